use std::cmp::Reverse;

use pdmlab_primitives::sort::{Disks, Order, Sorter, distribution_sort, sort_stream};
use pdmlab_primitives::{Key, Workspace, permute};
use pdmlab_simulator::{ErrorKind, Machine, Source, source};
use pdmlab_testkit::{machine, rng, smallest_machines, solve, store, tiny};
use rand::RngExt;

/// Sorts, checks the result, and returns the cost in scans.
fn scans_to_sort(machine: &Machine, disks: Disks, keys: Vec<u64>) -> f64 {
    let input = store(machine, keys.iter().copied());
    let (sorted, ios) = solve(machine, || sort_stream(machine, &input, disks, |&key| key));
    pdmlab_check::sorted(keys, &sorted.to_vec().unwrap()).unwrap();
    ios as f64 / machine.params().scan(input.len())
}

fn random_keys(count: usize) -> Vec<u64> {
    rng(count as u64).random_iter().take(count).collect()
}

/// Random, sorted, reversed, nearly all equal, and all equal to the greatest key.
fn awkward_keys(count: usize) -> [Vec<u64>; 5] {
    let few = random_keys(count).into_iter().map(|key| [0, 5, u64::MAX][key as usize % 3]).collect();
    [random_keys(count), (0..count as u64).collect(), (0..count as u64).rev().collect(), few, vec![u64::MAX; count]]
}

#[test]
fn sorts_from_the_least_memory_upward() {
    for (disks, block) in [(1, 1), (3, 7), (2, 32), (5, 33)] {
        for stripes in [4, 5, 6, 7, 8, 9, 13, 40] {
            let machine = machine(disks, block, stripes * disks * block + stripes % 2);
            for keys in [0, 1, 700, 30_000].into_iter().flat_map(awkward_keys) {
                scans_to_sort(&machine, Disks::Independent, keys);
            }
        }
    }
}

#[test]
fn ties_keep_their_order_through_both_kinds_of_merge() {
    for machine in smallest_machines().into_iter().chain([machine(8, 33, 4000)]) {
        let mut rng = rng(1);
        // These straddle blocks.
        let mut records: Vec<[u32; 5]> = (0..60_000).map(|id| [rng.random_range(0..500), !id, 1, 2, id]).collect();
        let input = store(&machine, records.iter().copied());
        let by_first = || Workspace::new(&machine, 1).sort(input.scan()?, |record| record[0])?.store(&machine);
        let output = solve(&machine, by_first).0.to_vec().unwrap();
        records.sort_by_key(|record| record[0]);
        assert_eq!(output, records);
    }
}

#[test]
fn records_of_any_size_are_sorted_stably() {
    fn check<const BYTES: usize>(count: usize) {
        let (machine, mut rng) = (machine(3, 33, 6000), rng(BYTES as u64));
        let mut records: Vec<[u8; BYTES]> = (0..count).map(|_| std::array::from_fn(|_| rng.random())).collect();
        let input = store(&machine, records.iter().copied());
        let (sorted, _) = solve(&machine, || sort_stream(&machine, &input, Disks::Independent, |record| record[0]));
        records.sort_by_key(|record| record[0]);
        assert!(sorted.to_vec().unwrap() == records, "{BYTES} bytes");
    }
    check::<1>(200_000);
    check::<7>(50_000);
    check::<24>(20_000);
    check::<513>(2000);
    check::<3000>(300);
}

#[test]
fn an_order_of_ones_own_is_stable_unless_it_sorts_in_its_own_way() {
    struct ByParity;
    impl Order<u64> for ByParity {
        fn rank(&self, record: &u64) -> u128 {
            u128::from(record % 2)
        }
    }
    struct ByParityThenSize;
    impl Order<u64> for ByParityThenSize {
        fn rank(&self, record: &u64) -> u128 {
            ByParity.rank(record)
        }

        fn sort(&self, records: &mut [u64]) {
            records.sort_by_key(|&record| (record % 2, record));
        }
    }
    fn sorted(order: impl Order<u64>, count: u64) -> Vec<u64> {
        let machine = machine(2, 16, 1 << 15);
        let sort = || {
            let mut sorter = Sorter::new(&machine, Workspace::new(&machine, 1).part(), Disks::Striped, order)?;
            source::iter((0..count).rev()).feed(&mut sorter)?;
            sorter.finish()?.store(&machine)
        };
        solve(&machine, sort).0.to_vec().unwrap()
    }
    let descending = |parity: u64| (0..100_000).rev().filter(move |key| key % 2 == parity);
    assert!(sorted(ByParity, 100_000).into_iter().eq(descending(0).chain(descending(1))));
    assert_eq!(sorted(ByParityThenSize, 6), [0, 2, 4, 1, 3, 5]);
}

#[test]
fn the_last_merge_reads_only_what_the_records_pulled_need() {
    let machine = machine(1, 16, 1024);
    let mut sorted = Workspace::new(&machine, 1).sort(source::iter(0..4000u64), |&key| key).unwrap();
    let before = machine.counts().ios;
    let mut reads_after = |records: usize| {
        (0..records).for_each(|_| assert!(sorted.pull().unwrap().is_some()));
        machine.counts().ios - before
    };
    assert_eq!([reads_after(16), reads_after(1), reads_after(15), reads_after(1)], [0, 1, 1, 2]);
}

#[test]
fn passes_cost_two_scans_each() {
    let machine = machine(2, 16, 32 * 9);
    let staircase = [256, 256 * 8, 256 * 64].map(|count| scans_to_sort(&machine, Disks::Striped, random_keys(count)));
    assert_eq!(staircase, [2.0, 4.0, 6.0]);
    // One run too many: only two of the nine are merged twice.
    assert_eq!(scans_to_sort(&machine, Disks::Striped, random_keys(256 * 9)), 4.0 + 2.0 * 2.0 / 9.0);
}

#[test]
fn independent_disks_save_passes_on_any_keys() {
    let machine = machine(16, 64, 8192);
    let striped = scans_to_sort(&machine, Disks::Striped, random_keys(1 << 18));
    for keys in awkward_keys(1 << 18) {
        let independent = scans_to_sort(&machine, Disks::Independent, keys);
        assert!(independent < 4.8 && striped > 5.5, "{independent} scans beside {striped}");
    }
}

#[test]
fn independent_disks_also_pay_in_small_blocks_and_few_stripes() {
    for (block, stripes) in [(16, 8), (32, 6), (8, 12)] {
        let machine = machine(64, block, stripes * 64 * block);
        let [independent, striped] =
            [Disks::Independent, Disks::Striped].map(|disks| scans_to_sort(&machine, disks, random_keys(1 << 19)));
        assert!(independent < 0.95 * striped, "B = {block}: {independent} scans beside {striped}");
    }
}

#[test]
fn the_schedule_of_many_disks_is_made_within_the_memory() {
    scans_to_sort(&machine(1024, 8, 1 << 16), Disks::Independent, random_keys(1 << 21));
}

#[test]
fn forecasts_keep_keys_of_every_width() {
    fn check<K: Key + Ord>(key: fn(&u64) -> K) {
        let machine = machine(16, 32, 8192);
        let mut keys = random_keys(1 << 17);
        let input = store(&machine, keys.iter().copied());
        let (sorted, ios) = solve(&machine, || sort_stream(&machine, &input, Disks::Independent, key));
        keys.sort_by_key(key);
        assert!(sorted.to_vec().unwrap() == keys);
        assert!(ios < 4 * 256 + 100, "{ios} I/Os");
    }
    check(|&key| key as u8);
    check(|&key| (key as u8, Reverse((key >> 8) as u32)));
    check(|&key| (key % 3 == 0, key));
    check(|&key| u128::from(key % 5) << 125 | u128::from(key));
}

#[test]
fn a_pipelined_sort_that_fits_makes_no_io() {
    let machine = tiny();
    let sort = || Workspace::new(&machine, 1).sort(source::iter(0..500u32), |&key| Reverse(key))?.into_vec();
    assert_eq!(solve(&machine, sort), ((0..500).rev().collect(), 0));
}

#[test]
fn too_little_memory_is_an_error() {
    let machine = machine(4, 16, 255);
    let error = sort_stream(&machine, &store(&machine, [1u64]), Disks::Striped, |&key| key).err().unwrap();
    assert_eq!(error.kind(), ErrorKind::Budget);
}

#[test]
fn packed_keys_keep_their_order() {
    assert!([f64::NEG_INFINITY, -2.0, -0.0, 0.0, 1e-300, 3.0].map(Key::pack).is_sorted_by(|a, b| a < b));
    let tuples = [(0u32, Reverse(9u64), true), (0, Reverse(0), false), (0, Reverse(0), true), (1, Reverse(9), false)];
    assert!(tuples.map(Key::pack).is_sorted_by(|a, b| a < b));
}

#[test]
fn distribution_sort_from_the_least_memory_upward() {
    for machine in smallest_machines().into_iter().chain([
        machine(1, 1, 4),
        machine(3, 7, 84),
        machine(1, 1, 20_000),
        machine(64, 5, 1280),
    ]) {
        for keys in [0, 1, 30_000].into_iter().flat_map(awkward_keys) {
            let input = store(&machine, keys.iter().copied());
            let (sorted, _) = solve(&machine, || distribution_sort(&machine, &input, |&key| key));
            pdmlab_check::sorted(keys, &sorted.to_vec().unwrap()).unwrap();
        }
    }
}

#[test]
fn distribution_sort_keeps_its_fan_out_on_many_disks() {
    // Sixteen stripes would take two levels of striped buckets.
    let machine = machine(32, 32, 1 << 14);
    for keys in awkward_keys(1 << 18) {
        let input = store(&machine, keys.iter().copied());
        let (sorted, ios) = solve(&machine, || distribution_sort(&machine, &input, |&key| key));
        pdmlab_check::sorted(keys, &sorted.to_vec().unwrap()).unwrap();
        let scans = ios as f64 / machine.params().scan(1 << 18);
        assert!(scans < 4.5, "{scans} scans");
    }
}

#[test]
fn permuting_takes_the_cheaper_way() {
    for (machine, way) in [(machine(1, 1, 1024), "one by one"), (machine(2, 32, 2048), "by sorting")] {
        let shuffle = pdmlab_graph::generate::Shuffle::new(20_000, 1);
        let (keys, sources) =
            (store(&machine, (0..20_000).map(|key| 3 * key)), store(&machine, (0..20_000).map(|i| shuffle.apply(i))));
        let (permuted, ios) = solve(&machine, || permute::<u64>(&machine, &keys, &sources));
        assert!(permuted.to_vec().unwrap().into_iter().eq((0..20_000).map(|i| 3 * u64::from(shuffle.apply(i)))));
        assert_eq!(machine.stages()[0].phases[0].name, way);
        assert!(ios as f64 <= 12.0 * machine.params().perm(20_000));
    }
}
