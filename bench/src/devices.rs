//! Predicted against measured time, on the device of the temporary folder.

use anyhow::{Context, Result};

use crate::shell::Shell;

/// Each makes enough I/Os to be timed, with blocks of any of the sizes.
const WORK: [(&str, &str); 6] = [
    ("scan", "--gen keys -n 2^25"),
    ("sort", "--gen keys -n 2^25"),
    ("search-binary", "--gen keys -n 2^25 --param queries=500"),
    ("outerplanar-sssp", "--gen maximal -n 2^23"),
    ("list-rank", "--gen list -n 2^22"),
    ("outerplanar-embed", "--gen maximal -n 2^20"),
];
const BLOCKS: [(&str, &str); 4] = [("4 KiB", "512"), ("32 KiB", "4Ki"), ("256 KiB", "32Ki"), ("4 MiB", "512Ki")];

/// Prints `results/devices.csv`. The computing time is that of the same run with its disks in RAM.
pub(crate) fn run(shell: &Shell) -> Result<()> {
    shell.install("time")?;
    eprint!("{}", shell.run("$SELF calibrate . --out device.toml")?);
    println!(
        "algorithm,block,ios,seeking_ios,device_seconds,computing_seconds,predicted_seconds,measured_seconds,measured_over_predicted"
    );
    for (algorithm, input) in WORK {
        for (bytes, block) in BLOCKS {
            let line = format!(
                "$SELF run {algorithm} {input} -D 1 -B {block} -M 'max(2^20, 32*B)' --device device.toml --json"
            );
            let (in_ram, direct) =
                (shell.measure(&line)?, shell.measure(&format!("{line} --backend direct --scratch ."))?);
            let on_device =
                direct.report["device_seconds"].as_f64().context("the report has no seconds on the device")?;
            let (ios, seeking) = (&direct.report["ios"], &direct.report["seeking_ios"]);
            let (computing, predicted, measured) = (in_ram.seconds, on_device + in_ram.seconds, direct.seconds);
            let ratio = measured / predicted;
            println!(
                "{algorithm},{bytes},{ios},{seeking},{on_device:.2},{computing:.2},{predicted:.2},{measured:.2},{ratio:.2}"
            );
        }
    }
    Ok(())
}
