//! Answers against the checkers, and the page counts of the textbooks.

use pdmlab_check as check;
use pdmlab_relational::{join, select, textbook_sort};
use pdmlab_testkit::{machine, rng, smallest_machines, solve, store};
use rand::RngExt;

/// Random, few, one heavy among random, ascending and descending.
fn awkward_keys(count: u64, seed: u64) -> [Vec<u64>; 5] {
    let mut rng = rng(seed);
    let random = Vec::from_iter((0..count).map(|_| rng.random_range(0..2 * count)));
    let few = random.iter().map(|key| [0, 5, u64::MAX][(key % 3) as usize]).collect();
    let heavy = random.iter().map(|&key| if key % 2 == 0 { 7 } else { key << 40 }).collect();
    [random, few, heavy, (0..count).collect(), (0..count).rev().collect()]
}

#[test]
fn the_textbook_sort_reads_and_writes_every_page_in_each_pass() {
    for (pages, buffers, expected) in [(108, 5, 4), (108, 3, 7), (1000, 35, 2), (5, 5, 1), (20, 5, 2), (21, 5, 3)] {
        let (machine, [keys, ..]) = (machine(1, 16, 16 * buffers), awkward_keys(16 * pages, pages));
        let input = store(&machine, keys.clone());
        let ((sorted, passes), ios) = solve(&machine, || textbook_sort(&machine, &input));
        check::sorted(keys, &sorted.to_vec().unwrap()).unwrap();
        assert_eq!((passes, ios), (expected, 2 * pages * u64::from(expected)), "{pages} pages, {buffers} buffers");
    }
}

#[test]
fn selection_finds_every_rank_in_a_few_scans() {
    for machine in smallest_machines().into_iter().chain([machine(1, 32, 128), machine(1, 1, 128)]) {
        for keys in [1, 2, 700, 30_000].into_iter().flat_map(|count| awkward_keys(count, 1)) {
            let (input, count) = (store(&machine, keys.clone()), keys.len() as u64);
            for rank in [0, count / 3, count / 2, count - 1] {
                let (key, ios) = solve(&machine, || select(&machine, &input, rank));
                check::selection(&keys, rank, key).unwrap();
                let scans = if machine.params().memory() < 1024 { 30.0 } else { 14.0 };
                assert!(ios as f64 <= scans * machine.params().scan(count), "{ios} I/Os for {count} keys");
            }
            assert!(select(&machine, &input, count).is_err());
        }
    }
}

#[test]
fn joins_count_right_under_any_skew() {
    for machine in smallest_machines().into_iter().chain([machine(1, 32, 128)]) {
        for (rows, others) in [(0, 9), (9, 0), (300, 5), (9000, 5000)] {
            for (left, right) in awkward_keys(rows, 1).into_iter().zip(awkward_keys(others, 2)) {
                let tables = [&left, &right].map(|keys| store(&machine, keys.clone()));
                for join in [join::block_loops, join::sort_merge, join::hash] {
                    let (matches, _) = solve(&machine, || join(&machine, &tables[0], &tables[1]));
                    check::join_size(&left, right.clone(), matches).unwrap();
                }
            }
        }
    }
}

#[test]
fn joins_of_1000_and_500_pages_cost_what_the_books_say() {
    let costs = |buffers: u64| {
        let machine = machine(1, 64, 64 * buffers);
        let [left, right] =
            [1000, 500].map(|pages| store(&machine, awkward_keys(64 * pages, 1)[0].iter().map(|key| key % 64_000)));
        [join::block_loops, join::sort_merge, join::hash]
            .map(|join| solve(&machine, || join(&machine, &left, &right)).1)
    };
    let [loops, merge, hash] = costs(102);
    assert_eq!((loops, merge), (500 + 1000 * 5, 7500));
    assert!((4500..4600).contains(&hash), "{hash}");
    assert_eq!([35, 100, 300].map(|buffers| costs(buffers)[1]), [7500; 3]);
}

#[test]
fn one_heavy_key_does_not_make_hashing_quadratic() {
    let machine = machine(1, 32, 1024);
    let keys = store(&machine, awkward_keys(100_000, 1)[2].clone());
    let (_, ios) = solve(&machine, || join::hash(&machine, &keys, &keys));
    assert!(ios as f64 <= 10.0 * machine.params().scan(200_000), "{ios}");
}
