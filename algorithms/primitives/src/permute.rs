//! Permuting.

use pdmlab_simulator::{Error, Machine, Record, Result, Source, Stream};

use crate::Workspace;
use crate::join::lookup;

/// The stream whose record number `i` is `records[sources[i]]`.
///
/// O(perm(N)) I/Os (Aggarwal and Vitter): it fetches the records one by one, or sorts, whichever should be cheaper.
pub fn permute<T: Record>(machine: &Machine, records: &Stream<T>, sources: &Stream<u32>) -> Result<Stream<T>> {
    let (params, work) = (machine.params(), Workspace::new(machine, 2));
    // Two sorts write and read each source number with its place, and each record with its place.
    let by_sorting = 2.0 * params.sort(sources.len() * (20 + size_of::<T>() as u64) / 8);
    let one_by_one = sources.len() as f64 * size_of::<T>().div_ceil(params.stripe_bytes()) as f64;
    if by_sorting <= one_by_one || records.bytes() <= work.part() as u64 {
        return machine.phase("by sorting", || lookup(&work, sources.scan()?, records)?.store(machine));
    }
    let fetch =
        |source: u32| records.get(source.into())?.ok_or_else(|| Error::input(format!("there is no record {source}")));
    machine.phase("one by one", || sources.scan()?.try_map(fetch).store(machine))
}
