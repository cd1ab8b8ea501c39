//! This build against an earlier one, on the same points.

use anyhow::{Context, Result};
use serde_json::Value;

use crate::shell::Shell;

/// The seconds that a command spends on a processor.
fn processor_seconds(shell: &Shell, line: &str) -> Result<f64> {
    let times = shell.run(&format!("/usr/bin/time -f '%U %S' -o times {line} > /dev/null && cat times"))?;
    times.split_whitespace().map(|seconds| Ok(seconds.parse::<f64>()?)).sum()
}

/// The suite is followed by the path of the earlier `pdmlab`. Both run that one's config `paper`.
pub(crate) fn run(shell: &Shell) -> Result<()> {
    let earlier = std::path::absolute(std::env::args().nth(2).context("give the path of an earlier pdmlab")?)?;
    let earlier = format!("'{}'", earlier.to_string_lossy().replace('\'', r"'\''"));
    shell.install("time")?;
    let theirs = processor_seconds(shell, &format!("{earlier} sweep paper --jobs 1 --out theirs"))?;
    let manifest: Value = serde_json::from_str(&shell.run("cat theirs/manifest.json")?)?;
    shell.write("paper.toml", manifest["config"].as_str().context("the manifest has no config")?)?;
    let ours = processor_seconds(shell, "$SELF sweep paper.toml --jobs 1 --out ours")?;
    let points = &manifest["points"];
    println!("`sweep paper`, {points} points: {ours:.0} s of CPU against {theirs:.0}, a ratio of {:.2}", ours / theirs);
    Ok(())
}
