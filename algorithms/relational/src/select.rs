//! Selection by the median of medians (Blum, Floyd, Pratt, Rivest and Tarjan), with groups as large as the memory.

use pdmlab_primitives::sort::Order;
use pdmlab_simulator::{Error, Machine, Result, Sink, Source, Stream, Writer, require_memory};

/// With smaller groups, finding the median of their medians would cost too much.
const LEAST_GROUP: usize = 8;

/// The key that has this `rank` in ascending order, counted from 0. It uses all free memory, four stripes or more.
///
/// O(scan(N)) I/Os on any input: a round takes three scans, and keeps at most about three quarters of the keys.
pub fn select(machine: &Machine, keys: &Stream<u64>, mut rank: u64) -> Result<u64> {
    if rank >= keys.len() {
        return Err(Error::input(format!("there is no rank {rank} among {} keys; ranks count from 0", keys.len())));
    }
    let stripe = machine.params().stripe_bytes();
    require_memory("selection", 3 * stripe + stripe.max(LEAST_GROUP * size_of::<u64>()), machine.available())?;
    let group = (machine.available() - 2 * stripe) / size_of::<u64>();
    let mut keys = keys.clone();
    while keys.len() > group as u64 {
        let medians = machine.phase("medians", || medians(machine, &keys, group))?;
        let pivot = select(machine, &medians, medians.len() / 2)?;
        let [less, greater] = machine.phase("partition", || partition(machine, &keys, pivot))?;
        let not_greater = keys.len() - greater.len();
        (keys, rank) = match rank {
            _ if rank < less.len() => (less, rank),
            _ if rank < not_greater => return Ok(pivot),
            _ => (greater, rank - not_greater),
        };
    }
    let _lease = machine.lease("group", keys.bytes() as usize)?;
    Ok(in_memory(&mut keys.to_vec()?, rank as usize))
}

fn in_memory(keys: &mut [u64], rank: usize) -> u64 {
    (|&key: &u64| key).sort_records(keys);
    keys[rank]
}

/// The median of each whole group. The keys that are left over have no say.
fn medians(machine: &Machine, keys: &Stream<u64>, group: usize) -> Result<Stream<u64>> {
    let _lease = machine.lease("group", group * size_of::<u64>())?;
    let mut held = Vec::with_capacity(group);
    let median_of_a_full_group = |key| {
        held.push(key);
        let median = (held.len() == group).then(|| in_memory(&mut held, group / 2))?;
        held.clear();
        Some(median)
    };
    let in_groups = keys.slice(0..keys.len() / group as u64 * group as u64);
    in_groups.scan()?.filter_map(median_of_a_full_group).store(machine)
}

/// The keys below the pivot, and those above it.
fn partition(machine: &Machine, keys: &Stream<u64>, pivot: u64) -> Result<[Stream<u64>; 2]> {
    let mut sides = [Writer::new(machine)?, Writer::new(machine)?];
    keys.scan()?.filter(|&key| key != pivot).for_each(|key| sides[usize::from(key > pivot)].push(key))?;
    let [less, greater] = sides;
    Ok([less.finish()?, greater.finish()?])
}
