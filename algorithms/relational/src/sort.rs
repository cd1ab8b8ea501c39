//! Mergesort as database textbooks count it.

use pdmlab_primitives::sort::{Order, merge_runs};
use pdmlab_simulator::{BlockFile, Machine, Result, Source, Stream, require_memory};

/// Sorts keys with all free memory, and returns them with the number of passes. Each pass reads and writes every page.
///
/// With m ≥ 3 buffers, pass 0 makes runs of m pages, and each later pass merges m − 1 runs at a time. So P pages take
/// 1 + ⌈log<sub>m−1</sub>⌈P/m⌉⌉ passes. Beyond 320 runs in one merge, their bookkeeping takes some of the buffers.
///
/// ```
/// use pdmlab_simulator::{Machine, Params, Source, source};
///
/// let machine = Machine::new(Params::new(1, 10, 5 * 10)?);
/// let keys = machine.stage("load", || source::iter((0..108 * 10).rev()).store(&machine))?;
/// let (_, passes) = machine.stage("solve", || pdmlab_relational::textbook_sort(&machine, &keys))?;
/// assert_eq!((passes, machine.stages()[1].ios), (4, 864));
/// # Ok::<(), pdmlab_simulator::Error>(())
/// ```
pub fn textbook_sort(machine: &Machine, keys: &Stream<u64>) -> Result<(Stream<u64>, u32)> {
    let page = machine.params().stripe_bytes();
    require_memory("the textbook sort", 3 * page, machine.available())?;
    let Some(input) = keys.blocks() else { return textbook_sort(machine, &keys.scan()?.store(machine)?) };
    let memory = machine.available();
    let run_len = (memory / page * page / size_of::<u64>()) as u64;
    let runs = machine.phase("form runs", || {
        // Reading and writing go straight through the buffers that sort.
        let _lease = machine.lease("sorter", memory)?;
        let (mut runs, mut run) = (BlockFile::new(machine), vec![0u64; run_len.min(keys.len()) as usize]);
        for start in (0..keys.len()).step_by(run_len as usize) {
            run.truncate(run_len.min(keys.len() - start) as usize);
            input.read(start / machine.params().block() as u64, bytemuck::cast_slice_mut(&mut run))?;
            (|&key: &u64| key).sort_records(&mut run);
            runs.append(bytemuck::cast_slice(&run))?;
        }
        Result::<_>::Ok(Stream::of_blocks(runs, keys.len()))
    })?;
    let (sorted, merges) = machine.phase("merge", || merge_runs(machine, runs, run_len, memory, u64::cmp))?;
    Ok((sorted, 1 + merges))
}
