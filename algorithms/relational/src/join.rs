//! Equijoins of two tables. Each uses all free memory, and returns the number of pairs of rows with equal keys.
//!
//! As in the textbooks, the output is counted and not written, and one buffer is set aside for it. A row is only its key,
//! so equal rows are counted together, and skew never makes a join read a table again for each.

use pdmlab_graph::generate::scramble;
use pdmlab_primitives::merge::group_by;
use pdmlab_primitives::sort::Order;
use pdmlab_simulator::{Machine, Pair, Result, Sink, Source, Stream, Writer, require_memory};
use rand::RngExt;

use crate::textbook_sort;

/// A hash join aims to fill this share of the memory with each partition, which allows for uneven ones.
const FILL: f64 = 0.8;
/// What is charged for a partition of both tables, beside the buffer that writes it.
const PARTITION_BYTES: usize = 512;
/// So many partitions count as state of constant size.
const UNLEASED_PARTITIONS: usize = 8;

/// The buffers that hold rows of the smaller table: all but one for input and one for output, in bytes.
fn room(machine: &Machine) -> Result<usize> {
    let page = machine.params().stripe_bytes();
    require_memory("a join", 3 * page, machine.available())?;
    Ok((machine.available() / page - 2) * page)
}

fn smaller_first<'a>(left: &'a Stream<u64>, right: &'a Stream<u64>) -> [&'a Stream<u64>; 2] {
    if left.len() <= right.len() { [left, right] } else { [right, left] }
}

/// Block nested loops: reads the smaller table once, m − 2 pages at a time, and the other once for each such chunk.
///
/// With R ≤ S pages and m buffers, that is R + S · ⌈R/(m − 2)⌉ I/Os.
pub fn block_loops(machine: &Machine, left: &Stream<u64>, right: &Stream<u64>) -> Result<u128> {
    let ([outer, inner], room) = (smaller_first(left, right), room(machine)?);
    let (_lease, chunk_len) = (machine.lease("chunk", room)?, (room / size_of::<u64>()) as u64);
    let mut matches = 0;
    for start in (0..outer.len()).step_by(chunk_len as usize) {
        let mut chunk = outer.slice(start..start + chunk_len).to_vec()?;
        (|&key: &u64| key).sort_records(&mut chunk);
        let equal = |key: u64| match chunk.partition_point(|&other| other < key) {
            first if chunk.get(first) == Some(&key) => chunk[first..].partition_point(|&other| other == key),
            _ => 0,
        };
        matches = inner.scan()?.fold(matches, |matches, key| matches + equal(key) as u128)?;
    }
    Ok(matches)
}

/// Sorts both tables by [`textbook_sort`], and then reads them side by side.
///
/// If each sorts in two passes, that is 5(R + S) I/Os.
pub fn sort_merge(machine: &Machine, left: &Stream<u64>, right: &Stream<u64>) -> Result<u128> {
    let sorted = |table| machine.phase("sort", || textbook_sort(machine, table));
    let ((left, _), (right, _)) = (sorted(left)?, sorted(right)?);
    machine.phase("join", || {
        let groups =
            |table: &Stream<u64>| Result::<_>::Ok(group_by(table.scan()?, |&key| key, 0u128, |rows, _| rows + 1));
        let (mut matches, mut others) = (0, groups(&right)?.peekable());
        groups(&left)?.for_each(|(key, rows)| {
            while let Some((other, other_rows)) = others.pull_if(|&(other, _)| other <= key)? {
                matches += if other == key { rows * other_rows } else { 0 };
            }
            Ok(())
        })?;
        Ok(matches)
    })
}

/// Grace hash join: deals both tables into partitions by a hash of the key, and joins each pair of those likewise, until the
/// smaller of a pair fits in memory.
///
/// If one level does, that is 3(R + S) I/Os, and a few more for the partitions' last pages. No hash parts equal keys, so a
/// partition that has hardly shrunk is joined by its distinct keys if those fit.
pub fn hash(machine: &Machine, left: &Stream<u64>, right: &Stream<u64>) -> Result<u128> {
    hash_partition(machine, [left, right], false)
}

fn hash_partition(machine: &Machine, [left, right]: [&Stream<u64>; 2], is_skewed: bool) -> Result<u128> {
    let ([build, probe], room) = (smaller_first(left, right), room(machine)?);
    if build.bytes() <= room as u64 {
        return machine.phase("probe", || block_loops(machine, build, probe));
    }
    if is_skewed && let Some(matches) = machine.phase("probe", || by_distinct_keys(machine, build, probe, room))? {
        return Ok(matches);
    }
    let page = machine.params().stripe_bytes();
    // The lists of partitions stay while deeper levels work, so each takes at most an eighth of the memory.
    let most = ((room + page) / (page + PARTITION_BYTES))
        .min(room / 8 / PARTITION_BYTES)
        .max(UNLEASED_PARTITIONS.min(room / page + 1));
    let count = ((build.bytes() as f64 / room as f64 / FILL).ceil() as usize).min(most);
    let _lease = machine.lease("partitions", if count > UNLEASED_PARTITIONS { count * PARTITION_BYTES } else { 0 })?;
    let seed = machine.rng().random();
    let partitioned = |table: &Stream<u64>| {
        let mut writers = (0..count).map(|_| Writer::new(machine)).collect::<Result<Vec<_>>>()?;
        table.scan()?.for_each(|key| writers[(scramble(key, seed) % count as u64) as usize].push(key))?;
        writers.into_iter().map(Writer::finish).collect::<Result<Vec<_>>>()
    };
    let (builds, probes) =
        machine.phase("partition", || Result::<_>::Ok((partitioned(build)?, partitioned(probe)?)))?;
    let join = |(own, other): (Stream<u64>, Stream<u64>)| {
        let is_skewed = own.len().min(other.len()) > build.len() / count as u64 * 3 / 2;
        hash_partition(machine, [&own, &other], is_skewed)
    };
    builds.into_iter().zip(probes).map(join).sum()
}

/// The matches, unless the distinct keys of `build` with their counts fill more than half the room.
fn by_distinct_keys(machine: &Machine, build: &Stream<u64>, probe: &Stream<u64>, room: usize) -> Result<Option<u128>> {
    let (_lease, capacity) = (machine.lease("chunk", room)?, (room / size_of::<Pair<u64, u64>>()).max(2));
    let (mut counts, mut keys) = (Vec::<Pair<u64, u64>>::with_capacity(capacity), build.scan()?.peekable());
    while keys.peek()?.is_some() {
        if counts.len() > capacity / 2 {
            return Ok(None);
        }
        while let Some(key) = keys.pull_if(|_| counts.len() < capacity)? {
            counts.push(Pair(key, 1));
        }
        (|&Pair(key, _): &Pair<u64, u64>| key).sort_records(&mut counts);
        counts.dedup_by(|&mut Pair(key, rows), kept| {
            let is_same = key == { kept.0 };
            kept.1 += if is_same { rows } else { 0 };
            is_same
        });
    }
    drop(keys);
    let rows = |key: u64| counts.binary_search_by_key(&key, |&Pair(key, _)| key).map_or(0, |at| counts[at].1);
    probe.scan()?.fold(0, |matches, key| matches + u128::from(rows(key))).map(Some)
}
