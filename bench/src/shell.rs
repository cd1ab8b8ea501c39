//! Runs and times command lines in a scratch folder.

use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// In its lines, `$SELF` is this program.
pub(crate) struct Shell(tempfile::TempDir);

pub(crate) struct Measured {
    /// What the command reported on its last line.
    pub(crate) report: Value,
    /// As reported; for a command without a report, from start to end.
    pub(crate) seconds: f64,
    pub(crate) resident_mib: f64,
}

impl Shell {
    pub(crate) fn new() -> Result<Self> {
        Ok(Self(tempfile::tempdir()?))
    }

    pub(crate) fn write(&self, name: &str, contents: &str) -> Result<()> {
        Ok(std::fs::write(self.0.path().join(name), contents)?)
    }

    /// Returns what the line prints.
    pub(crate) fn run(&self, line: &str) -> Result<String> {
        let mut command = Command::new("sh");
        command
            .args(["-c", line])
            .current_dir(&self.0)
            .env("SELF", std::env::current_exe()?)
            .env("OMP_NUM_THREADS", "1");
        let output = command.stdin(Stdio::inherit()).output()?;
        ensure!(output.status.success(), "`{line}` failed: {}", String::from_utf8_lossy(&output.stderr));
        Ok(String::from_utf8(output.stdout)?)
    }

    /// Installs the Debian packages that are missing.
    pub(crate) fn install(&self, packages: &str) -> Result<()> {
        if self.run(&format!("dpkg -s {packages}")).is_err() {
            eprintln!("installing {packages}");
            let apt = if self.run("id -u")?.trim() == "0" { "apt-get" } else { "sudo apt-get" };
            self.run(&format!("{apt} update && {apt} install -y {packages}"))?;
        }
        Ok(())
    }

    pub(crate) fn measure(&self, line: &str) -> Result<Measured> {
        let started = Instant::now();
        let printed = self.run(&format!("/usr/bin/time -f %M -o resident {line}"))?;
        let elapsed = started.elapsed().as_secs_f64();
        let mut reports = printed.lines().rev().filter_map(|line| serde_json::from_str::<Value>(line).ok());
        let report = reports.next().with_context(|| format!("`{line}` printed no report"))?;
        let resident_kib: f64 = std::fs::read_to_string(self.0.path().join("resident"))?.trim().parse()?;
        Ok(Measured {
            seconds: report["seconds"].as_f64().unwrap_or(elapsed),
            report,
            resident_mib: resident_kib / 1024.0,
        })
    }

    /// Runs the lines in turn, three times over, and returns each one's run of median time.
    pub(crate) fn alternate<const N: usize>(&self, lines: [&str; N]) -> Result<[Measured; N]> {
        let mut runs = lines.map(|_| Vec::new());
        for _ in 0..3 {
            runs.iter_mut().zip(lines).try_for_each(|(runs, line)| self.measure(line).map(|run| runs.push(run)))?;
        }
        Ok(runs.map(|mut runs| {
            runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
            runs.swap_remove(1)
        }))
    }
}
