//! `summary.csv`: the I/Os of each setting, over its seeds.

use std::io::Read;
use std::path::Path;

use anyhow::{Result, ensure};
use pdmlab_formats::{Text, spreadsheet_safe};
use pdmlab_points::{Row, write_csv};
use pdmlab_verdict::{Estimate, group_by};

pub(crate) const NAME: &str = "summary.csv";
const HEADER: &str = "experiment,algorithm,family,n,D,B,M,replacement,params,seeds,ios_mean,ios_low,ios_high";

/// `rows` are those of one setting.
fn cells(rows: &[&Row]) -> Vec<String> {
    let Row { experiment, algorithm, family, n, disks, block, memory, replacement, params, .. } = rows[0];
    let finished = Vec::from_iter(rows.iter().filter(|row| row.is_ok()));
    let ios = Vec::from_iter(finished.iter().filter_map(|row| row.ios).map(|ios| ios as f64));
    let estimate = Estimate::of(&ios);
    let interval = estimate.and_then(|estimate| estimate.interval);
    let figures =
        [estimate.map(|estimate| estimate.mean), interval.map(|[low, _]| low), interval.map(|[_, high]| high)];

    let text = |text: &String| spreadsheet_safe(text).into_owned();
    let in_four_decimals = |figure: f64| ((figure * 1e4).round() / 1e4).to_string();
    let mut cells = Vec::from([experiment, algorithm, family].map(text));
    cells.extend([n, disks, block, memory].map(u64::to_string));
    cells.extend([replacement, params].map(text));
    cells.push(finished.len().to_string());
    cells.extend(figures.map(|figure| figure.map(in_four_decimals).unwrap_or_default()));
    cells
}

pub(crate) fn write(folder: &Path, rows: &[Row]) -> Result<()> {
    let settings = group_by(rows, |row| {
        (&row.experiment, &row.algorithm, &row.family, row.sizes(), &row.replacement, &row.params)
    });
    write_csv(&folder.join(NAME), HEADER, settings.iter().map(|rows| cells(rows)))
}

/// A folder from before sweeps wrote this table may hold a user's own file of its name.
pub(crate) fn check_replaceable(folder: &Path) -> Result<()> {
    let path = folder.join(NAME);
    if !path.is_file() {
        return Ok(());
    }
    let mut start = Vec::new();
    Text::open(&path)?.into_reader().take(2 * HEADER.len() as u64).read_to_end(&mut start)?;
    ensure!(
        start.is_empty() || String::from_utf8_lossy(&start).contains("ios_mean"),
        "{} holds a {NAME} that no sweep wrote; rename it, or give --out to write only the plots",
        folder.display()
    );
    Ok(())
}
