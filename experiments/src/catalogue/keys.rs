//! Scanning and sorting.

use anyhow::{Result, ensure};
use pdmlab_check as check;
use pdmlab_primitives::sort::{Disks, sort_stream};
use pdmlab_simulator::{Machine, Source, Stream};

use crate::{Algorithm, Bound, Cell, InputKind, Job};

const fn sorter(name: &'static str, problem: &'static str, run: fn(&mut Job) -> Result<()>) -> Algorithm {
    Algorithm::new(name, problem, InputKind::Keys, run).bound(Bound::Sort).columns(&["key"]).least_memory(4, 0)
}

pub(super) const ALGORITHMS: &[Algorithm] = &[
    Algorithm::new("scan", "reads its keys once", InputKind::Keys, scan).bound(Bound::Scan).least_memory(1, 0),
    sorter("sort-striped", "mergesort over striped disks", |job| {
        sort(job, |machine, keys| sort_stream(machine, keys, Disks::Striped, |&key| key))
    })
    .theorem("Aggarwal and Vitter"),
    sorter("sort", "mergesort over independent disks", |job| {
        sort(job, |machine, keys| sort_stream(machine, keys, Disks::Independent, |&key| key))
    })
    .theorem("Hutchinson, Sanders and Vitter"),
];

fn scan(job: &mut Job) -> Result<()> {
    let keys = job.load_keys()?;
    let checksum = job.solve(|_| keys.scan()?.fold(0, u64::wrapping_add))?;
    job.answer("checksum", checksum);
    job.verify(|_| {
        let sum: u128 = keys.to_vec()?.into_iter().map(u128::from).sum();
        ensure!(sum as u64 == checksum, "the checksum is not the sum of the keys modulo 2^64");
        Ok(())
    })
}

fn sort(job: &mut Job, method: fn(&Machine, &Stream<u64>) -> pdmlab_simulator::Result<Stream<u64>>) -> Result<()> {
    let keys = job.load_keys()?;
    let sorted = job.solve(|machine| method(machine, &keys))?;
    job.write(|| Ok(sorted.scan()?.map(|key| [Cell::Integer(key)])))?;
    job.verify(|_| Ok(check::sorted(keys.to_vec()?, &sorted.to_vec()?)?))
}
