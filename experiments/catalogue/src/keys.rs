//! Scanning, sorting and permuting.

use anyhow::{Result, ensure};
use pdmlab_course::{STRIPED_SORT, conclude_sort};
use pdmlab_graph::Unit;
use pdmlab_graph::generate::Shuffle;
use pdmlab_lab::{Algorithm, Bound, Cell, Feature, InputKind, Job};
use pdmlab_primitives::join::lookup;
use pdmlab_primitives::sort::{Disks, distribution_sort, sort_stream};
use pdmlab_primitives::{PriorityQueue, Workspace};
use pdmlab_simulator::{Machine, Pair, Source, Stream, source};

use crate::INDEPENDENT_DISKS;

const fn sorter(name: &'static str, problem: &'static str, run: fn(&mut Job) -> Result<()>) -> Algorithm {
    Algorithm::new(name, problem, InputKind::Keys, run).bound(Bound::Sort).columns(&["key"]).least_memory(4, 0)
}

pub(crate) const ALGORITHMS: &[Algorithm] = &[
    Algorithm::new("scan", "reads its keys once", InputKind::Keys, scan).bound(Bound::Scan).least_memory(1, 0),
    Algorithm::new("paged-scan", "reads its keys once, in random order", InputKind::Keys, scan_at_random)
        .bound(Bound::Linear)
        .features(&[Feature::Paging]),
    sorter("sort-striped", "mergesort over striped disks", |job| {
        sort(job, |machine, keys| sort_stream(machine, keys, Disks::Striped, |&key| key))
    })
    .claims(STRIPED_SORT)
    .theorem("Aggarwal and Vitter"),
    sorter("sort", "mergesort over independent disks", |job| {
        sort(job, |machine, keys| sort_stream(machine, keys, Disks::Independent, |&key| key))
    })
    .assumes(INDEPENDENT_DISKS)
    .theorem("Hutchinson, Sanders and Vitter"),
    sorter("sort-distribution", "distribution sort", |job| {
        sort(job, |machine, keys| distribution_sort(machine, keys, |&key| key))
    })
    .assumes(INDEPENDENT_DISKS)
    .theorem("Aggarwal and Vitter; Vitter and Hutchinson"),
    sorter("sort-heap", "heapsort with an external priority queue", |job| sort(job, heapsort))
        .assumes(INDEPENDENT_DISKS)
        .theorem("Brodal and Katajainen; Vitter and Hutchinson"),
    Algorithm::new("permute", "a random permutation of the keys", InputKind::Keys, |job| {
        permute(job, pdmlab_primitives::permute)
    })
    .bound(Bound::Perm)
    .assumes(INDEPENDENT_DISKS)
    .theorem("Aggarwal and Vitter")
    .columns(&["key"]),
    Algorithm::new("permute-sorting", "a random permutation of the keys, always by sorting", InputKind::Keys, |job| {
        permute(job, |machine, keys, sources| {
            lookup(&Workspace::new(machine, 2), sources.scan()?, keys)?.store(machine)
        })
    })
    .bound(Bound::Sort)
    .assumes(INDEPENDENT_DISKS)
    .theorem("Aggarwal and Vitter")
    .columns(&["key"]),
];

fn scan(job: &mut Job) -> Result<()> {
    let keys = job.load_keys()?;
    let checksum = job.solve(|_| keys.scan()?.fold(0, u64::wrapping_add))?;
    check_sum(job, &keys, checksum)
}

fn shuffle(job: &Job, keys: &Stream<u64>) -> Result<impl Iterator<Item = u32> + Clone + use<>> {
    let count = u32::try_from(keys.len()).map_err(|_| job.refuse("a random order takes fewer than 2^32 keys"))?;
    let shuffle = Shuffle::new(count, job.seed());
    Ok((0..count).map(move |place| shuffle.apply(place)))
}

fn scan_at_random(job: &mut Job) -> Result<()> {
    let keys = job.load_keys()?;
    let places = shuffle(job, &keys)?;
    let checksum = job.solve_paged(|pager| {
        let array = pager.open(keys.clone());
        source::iter(places.clone()).try_map(|place| array.get(place.into())).fold(0, u64::wrapping_add)
    })?;
    check_sum(job, &keys, checksum)
}

fn check_sum(job: &mut Job, keys: &Stream<u64>, checksum: u64) -> Result<()> {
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
    conclude_sort(job, &keys, &sorted)
}

fn heapsort(machine: &Machine, keys: &Stream<u64>) -> pdmlab_simulator::Result<Stream<u64>> {
    let mut queue = PriorityQueue::new(machine, machine.available() - machine.params().stripe_bytes())?;
    machine.phase("push", || keys.scan()?.map(|key| Pair(key, Unit)).feed(&mut queue))?;
    machine.phase("pop", || queue.map(|Pair(key, _)| key).store(machine))
}

type Permute = fn(&Machine, &Stream<u64>, &Stream<u32>) -> pdmlab_simulator::Result<Stream<u64>>;

fn permute(job: &mut Job, method: Permute) -> Result<()> {
    let keys = job.load_keys()?;
    let (machine, places) = (job.machine(), shuffle(job, &keys)?);
    let sources = machine.stage("load", || source::iter(places).store(machine))?;
    let permuted = job.solve(|machine| method(machine, &keys, &sources))?;
    job.write(|| Ok(permuted.scan()?.map(|key| [Cell::Integer(key)])))?;
    job.verify(|_| {
        let keys = keys.to_vec()?;
        ensure!(
            sources.to_vec()?.into_iter().map(|source| keys[source as usize]).eq(permuted.to_vec()?),
            "a key is misplaced"
        );
        Ok(())
    })
}
