//! Sorting by trees, by replacement selection and by funnels; and one pass of a distribution.

use anyhow::{Result, ensure};
use pdmlab_lab::{Algorithm, Assumption, Bound, Cell, Feature, InputKind, Job, Parameter};
use pdmlab_simulator::{Source, WritePool, Writer, source};
use pdmlab_textbook::{BTree, BufferTree, Runs, funnelsort};

use crate::{STRIPED_SORT, all_but, conclude_sort};

/// What a finished bucket takes in memory, while its pool still exists.
const BYTES_OF_A_STREAM: u64 = 192;
const TALL_CACHE: Assumption = Assumption::new("M >= B^2");

const fn sorter(name: &'static str, problem: &'static str, run: fn(&mut Job) -> Result<()>) -> Algorithm {
    Algorithm::new(name, problem, InputKind::Keys, run).columns(&["key"])
}

pub(crate) const ALGORITHMS: &[Algorithm] = &[
    sorter("btree-insert", "sorts by inserting one key at a time into a B+-tree", btree)
        .answers(&["fill", "height"])
        .claims("N*log(max(4, D*B/4), N/M)")
        .theorem("Bayer and McCreight"),
    sorter("buffer-tree", "sorts by inserting into a buffer tree", buffer_tree)
        .answers(&["height"])
        .claims(STRIPED_SORT)
        .theorem("Arge"),
    sorter("sort-replacement", "mergesort with runs from replacement selection", replacement)
        .answers(&["runs", "heap_items", "heaps_per_run"])
        .claims(STRIPED_SORT)
        .least_memory(8, 128)
        .theorem("Knuth"),
    sorter("sort-funnel", "cache-oblivious funnelsort", funnel)
        .claims("N/B*log(M/B, N/B)")
        .assumes(&[TALL_CACHE])
        .theorem("Frigo et al.; Brodal and Fagerberg")
        .features(&[Feature::Paging]),
    Algorithm::new(
        "distribute",
        "deals keys into buckets by remainder, with randomised cycling",
        InputKind::Keys,
        deal,
    )
    .answers(&["busy_share"])
    .parameters(&[
        Parameter::integer("buckets", "M/(4*(B + 6))", 1..=1 << 32, "how many buckets there are"),
        Parameter::integer("queued", "2*D", 1..=1 << 32, "how many full blocks may wait for their disks"),
    ])
    .bound(Bound::Scan)
    .assumes(&[Assumption::new("N >= buckets*B and queued >= D")])
    .theorem("Vitter and Hutchinson")
    .columns(&["bucket", "key"]),
];

fn btree(job: &mut Job) -> Result<()> {
    let keys = job.load_keys()?;
    let (fill, height, sorted) = job.solve(|machine| {
        let mut tree = BTree::new(machine, all_but(1, machine))?;
        machine.phase("insert", || keys.scan()?.feed(&mut tree))?;
        Ok((tree.fill(), tree.height(), machine.phase("read the leaves", || tree.range(..)?.store(machine))?))
    })?;
    job.answer("fill", fill);
    job.answer("height", height);
    conclude_sort(job, &keys, &sorted)
}

fn buffer_tree(job: &mut Job) -> Result<()> {
    let keys = job.load_keys()?;
    let (height, sorted) = job.solve(|machine| {
        let mut tree = BufferTree::new(machine, all_but(1, machine))?;
        machine.phase("insert", || keys.scan()?.feed(&mut tree))?;
        let (height, mut sorted) = (tree.height(), Writer::new(machine)?);
        Ok((height, machine.phase("empty all buffers", || tree.drain(&mut sorted).and_then(|()| sorted.finish()))?))
    })?;
    job.answer("height", height);
    conclude_sort(job, &keys, &sorted)
}

fn replacement(job: &mut Job) -> Result<()> {
    let keys = job.load_keys()?;
    let heap_items = Runs::largest_heap(job.machine());
    let (runs, sorted) = job.solve(|machine| {
        let runs = machine.phase("form runs", || Runs::by_replacement_selection(machine, &keys, heap_items))?;
        Ok((runs.lengths().len(), machine.phase("merge", || runs.merge(machine))?))
    })?;
    job.answer("runs", runs);
    job.answer("heap_items", heap_items);
    job.answer("heaps_per_run", keys.len() as f64 / runs.max(1) as f64 / heap_items as f64);
    conclude_sort(job, &keys, &sorted)
}

fn funnel(job: &mut Job) -> Result<()> {
    let keys = job.load_keys()?;
    let sorted = job.solve_paged(|pager| funnelsort(pager, &keys))?;
    conclude_sort(job, &keys, &sorted)
}

fn deal(job: &mut Job) -> Result<()> {
    let (keys, count, queued): (_, u64, _) = (job.load_keys()?, job.param("buckets")?, job.param("queued")?);
    let (before, params) = (job.machine().counts(), job.machine().params());
    let most = params.memory_bytes() as u64 / BYTES_OF_A_STREAM;
    ensure!(count <= most, "out of memory: M holds the lists of {most} finished buckets, not of {count}; raise M");
    let buckets = job.solve(|machine| {
        let mut pool = WritePool::new(machine, queued)?;
        (0..count).try_for_each(|_| pool.open().map(drop))?;
        keys.scan()?.for_each(|key| pool.push((key % count) as usize, key))?;
        pool.finish()
    })?;
    // The input is read in whole stripes, and all other I/Os write.
    let after = job.machine().counts();
    let writes = after.ios - before.ios - (after.blocks_read - before.blocks_read).div_ceil(params.disks() as u64);
    let written = after.blocks_written - before.blocks_written;
    job.answer("busy_share", written as f64 / (writes.max(1) * params.disks() as u64) as f64);
    job.write(|| {
        let (mut later, mut reader) = (buckets.iter(), None::<pdmlab_simulator::Reader<u64>>);
        Ok(source::from_fn(move || {
            loop {
                if let Some(key) = reader.as_mut().map(Source::pull).transpose()?.flatten() {
                    return Ok(Some([key % count, key].map(Cell::Integer)));
                }
                let Some(bucket) = later.next() else { return Ok(None) };
                reader = Some(bucket.scan()?);
            }
        }))
    })?;
    job.verify(|_| {
        let mut expected = vec![Vec::new(); count as usize];
        keys.to_vec()?.into_iter().for_each(|key| expected[(key % count) as usize].push(key));
        ensure!(buckets.len() == expected.len(), "there are {} buckets", buckets.len());
        for (number, (bucket, expected)) in buckets.iter().zip(expected).enumerate() {
            ensure!(bucket.to_vec()? == expected, "bucket {number} does not have its keys in input order");
        }
        Ok(())
    })
}
