//! `pdmlab calibrate`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use clap::Args;
use pdmlab_formula::count::{self, brief};
use pdmlab_graph::generate::scramble;
use pdmlab_lab::host::bytes_text;
use pdmlab_lab::output::{AtomicFile, is_stdout, tell};
use pdmlab_simulator::{AlignedBuffer, DirectFile};
use pdmlab_verdict::Estimate;

use super::progress::Terminal;
use super::summary::{row, table};
use super::usage;
use crate::Watch;

/// The two sizes of a request. The time of the first is nearly all set-up, and that of the second nearly all transfer.
const SMALL: u64 = 4 << 10;
const LARGE: u64 = 4 << 20;
const LEAST_BYTES: u64 = 4 * LARGE;
/// Each round measures all three figures, so their intervals show how the device drifts.
const ROUNDS: usize = 7;
/// How long one kind of request is repeated in a round, for reading and again for writing.
const TURN: Duration = Duration::from_millis(100);

/// Measure a real device, for `--device`
#[derive(Args)]
#[command(
    after_help = "Example:\n  pdmlab calibrate /mnt/data --out mine.toml\n  pdmlab run sort --gen keys -n 2^24 --device mine.toml"
)]
pub(super) struct Calibrate {
    /// A folder on the device. It gets one file, which has no name and is gone afterwards
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Write the device file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// The bytes of that file. On a hard disk, a larger one shows longer seeks
    #[arg(long, value_parser = count::parse, default_value = "1Gi")]
    size: u64,
}

/// A file that is written throughout, and requests that move about in it.
struct Probe {
    file: DirectFile,
    bytes: u64,
    /// How many random numbers were drawn.
    draws: u64,
}

/// Bytes that a device cannot pack.
fn noise(bytes: u64) -> AlignedBuffer {
    let mut buffer = AlignedBuffer::new(bytes as usize);
    (0..).zip(buffer.chunks_mut(8)).for_each(|(place, word)| word.copy_from_slice(&scramble(place, 1).to_le_bytes()));
    buffer
}

impl Probe {
    fn new(folder: &Path, bytes: u64) -> io::Result<Self> {
        let (file, buffer) = (DirectFile::new(tempfile::tempfile_in(folder)?), noise(LARGE));
        (0..bytes / LARGE).try_for_each(|block| file.write(block * LARGE, &buffer))?;
        Ok(Self { file, bytes: bytes / LARGE * LARGE, draws: 0 })
    }

    /// The mean time of a request, over reading and writing. Each follows the last, unless it `seeks`.
    fn seconds(&mut self, size: u64, seeks: bool) -> io::Result<f64> {
        let (mut buffer, mut mean) = (noise(size), 0.0);
        for writes in [false, true] {
            let (start, mut requests, mut block) = (Instant::now(), 0, 0);
            while start.elapsed() < TURN {
                self.draws += 1;
                block = if seeks || requests == 0 { scramble(self.draws, 0) } else { block + 1 } % (self.bytes / size);
                if writes {
                    self.file.write(block * size, &buffer)
                } else {
                    self.file.read(block * size, &mut buffer)
                }?;
                requests += 1;
            }
            mean += start.elapsed().as_secs_f64() / f64::from(requests) / 2.0;
        }
        Ok(mean)
    }

    fn round(&mut self) -> io::Result<[f64; 3]> {
        Ok(figures(self.seconds(SMALL, false)?, self.seconds(SMALL, true)?, self.seconds(LARGE, false)?))
    }
}

/// The times of a request and of a seek, and the rate, from the times of three kinds of request.
fn figures(small: f64, small_with_seek: f64, large: f64) -> [f64; 3] {
    let seconds_per_byte = (large - small).max(large / 2.0) / (LARGE - SMALL) as f64;
    [small - SMALL as f64 * seconds_per_byte, small_with_seek - small, seconds_per_byte.recip()]
}

impl Calibrate {
    pub(super) fn execute(&self) -> Result<()> {
        if self.size < LEAST_BYTES {
            return Err(usage(format!("--size must be at least {}", bytes_text(LEAST_BYTES))));
        }
        let out = self.out.as_deref().map(AtomicFile::create).transpose()?;
        let (failure, terminal) = (|| format!("cannot measure in {}", self.folder.display()), Terminal::new()?);
        let mut probe = Probe::new(&self.folder, self.size).with_context(failure)?;
        let caveat = probe
            .file
            .refusal()
            .map(|cause| format!("direct I/O is refused ({cause}), so these figures are the page cache's"));
        let mut rounds = Vec::new();
        for round in 0..ROUNDS {
            terminal.progress(round, ROUNDS)?;
            rounds.push(probe.round().with_context(failure)?);
        }
        drop(terminal);

        let mut text =
            format!("# Means of {ROUNDS} rounds on a file of {}, with their 95% intervals.\n", bytes_text(probe.bytes));
        text.extend(caveat.iter().map(|caveat| format!("# Warning: {caveat}.\n")));
        text += "version = 1\n";
        let mut rows = vec![row(["", "mean", "95% from", "to"])];
        let shown_as = [
            ("request_seconds", "a request, µs", 1e6),
            ("seek_seconds", "a seek, µs", 1e6),
            ("bytes_per_second", "rate, MB/s", 1e-6),
        ];
        for (at, (key, label, scale)) in shown_as.into_iter().enumerate() {
            let estimate =
                Estimate::of(&Vec::from_iter(rounds.iter().map(|round| round[at]))).context("no round ran")?;
            let [low, high] = estimate.interval.context("an interval needs two rounds")?;
            // Noise can make a time that is in truth zero come out below it.
            let mean = estimate.mean.max(0.0);
            text += &format!("{key} = {mean:.3e} # {low:.3e} to {high:.3e}\n");
            let [mean, low, high] = [mean, low, high].map(|figure| brief(figure * scale));
            rows.push(row([label, &mean, &low, &high]));
        }
        caveat.iter().for_each(|caveat| tell(format_args!("warning: {}: {caveat}", self.folder.display())));
        if let Some(mut file) = out {
            file.write_all(text.as_bytes())?;
            file.commit()?;
        }
        let mut out: Box<dyn Write> =
            if self.out.as_deref().is_some_and(is_stdout) { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
        Ok(table(&mut out, &rows, 1)?)
    }
}

#[cfg(test)]
mod tests {
    use pdmlab_simulator::Device;

    use super::{LARGE, SMALL, figures};

    #[test]
    fn the_figures_of_a_known_device_are_found_again() {
        for (_, device) in Device::NAMED {
            let time = |seeks, bytes: u64| device.seconds(1, seeks, bytes as usize);
            let found = figures(time(0, SMALL), time(1, SMALL), time(0, LARGE));
            let right = [device.request_seconds, device.seek_seconds, device.bytes_per_second];
            assert!(found.iter().zip(right).all(|(found, right)| (found / right - 1.0).abs() < 1e-9), "{found:?}");
        }
    }
}
