//! Repeats every run of `results/pins`, and fails if a count differs. It needs no files, clock or threads.

use pdmlab::{Registry, Result, Row, Run, ensure};

const PINS: &str = include_str!("../../results/pins/results.csv");

fn repeat(registry: &Registry, pin: &Row) -> Result<()> {
    let run = Run::generated(&pin.algorithm, &pin.family, pin.n).machine(pin.disks, pin.block, pin.memory);
    let report = registry.run(&run.seed(pin.seed))?.report;
    let found = [
        report.ios,
        Some(report.blocks_read),
        Some(report.blocks_written),
        Some(report.peak_disk_blocks),
        Some(report.seeks),
    ];
    let pinned = [pin.ios, pin.blocks_read, pin.blocks_written, pin.peak_disk_blocks, pin.seeks];
    ensure!(found == pinned, "{} counts {found:?}, and {pinned:?} is pinned", pin.algorithm);
    ensure!(report.bound_ios == pin.bound_ios, "the bound of {} is {:?}", pin.algorithm, report.bound_ios);
    Ok(())
}

fn main() -> Result<()> {
    let registry = Registry::standard();
    let pins: Vec<Row> = csv::Reader::from_reader(PINS.as_bytes()).deserialize().collect::<Result<_, _>>()?;
    ensure!(!pins.is_empty(), "there are no pins");
    pins.iter().try_for_each(|pin| repeat(&registry, pin))
}
