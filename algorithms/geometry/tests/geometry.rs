//! Crossings and range queries against the checkers, and their costs.

use pdmlab_check as check;
use pdmlab_geometry::{BoxTree, Point, PrioritySearchTree, Rectangle, Report, crossings};
use pdmlab_simulator::{Machine, Result};
use pdmlab_testkit::{machine, rng, smallest_machines, solve, store, tiny};
use rand::RngExt;

/// Returns the number of crossings, and of I/Os.
fn check_crossings(machine: &Machine, segments: &[Rectangle]) -> (u64, u64) {
    let stored = store(machine, segments.iter().copied());
    let (found, ios) = solve(machine, || crossings(machine, &stored));
    let pairs = found.to_vec().unwrap().into_iter().map(|one| [one.horizontal.into(), one.vertical.into()]);
    check::crossings(&Vec::from_iter(segments.iter().map(|one| [one.x, one.y])), pairs.collect()).unwrap();
    (found.len(), ios)
}

/// With coordinates up to `sides` either way from 0, which is sometimes −0.
fn random_segments(count: usize, sides: [i32; 2], lengths: &[i32]) -> Vec<Rectangle> {
    let mut rng = rng(count as u64);
    let segment = |_| {
        let [x, y] = sides.map(|side| f64::from(rng.random_range(0..=side)) * if rng.random() { 1.0 } else { -1.0 });
        let length = f64::from(lengths[rng.random_range(0..lengths.len())]);
        let (width, height) = if rng.random() { (length, 0.0) } else { (0.0, length) };
        Rectangle { x: [x, x + width], y: [y, y + height] }
    };
    (0..count).map(segment).collect()
}

#[test]
fn every_three_segments_on_a_small_grid() {
    let spans = [[0.0, 0.0], [0.0, 1.0], [0.0, 2.0], [1.0, 2.0]];
    let lines = spans.into_iter().flat_map(|span| [0.0, 1.0].map(|at| (span, [at; 2])));
    let all = Vec::from_iter(lines.flat_map(|(span, at)| [Rectangle { x: span, y: at }, Rectangle { x: at, y: span }]));
    let machine = tiny();
    for choice in 0..all.len().pow(3) {
        check_crossings(&machine, &[1, all.len(), all.len().pow(2)].map(|unit| all[choice / unit % all.len()]));
    }
    assert!(crossings(&machine, &store(&machine, [Rectangle { x: [0.0, 1.0], y: [0.0, 1.0] }])).is_err());
}

#[test]
fn crossings_far_beyond_memory_with_ties() {
    for machine in smallest_machines() {
        check_crossings(&machine, &[]);
        check_crossings(&machine, &random_segments(6000, [1500, 1500], &[0, 1, 40, 40, 900]));
        check_crossings(&machine, &random_segments(3000, [0, 3000], &[0, 2, 90]));
        check_crossings(&machine, &random_segments(3000, [3000, 0], &[0, 2, 90]));
        check_crossings(&machine, &random_segments(700, [2, 2], &[0, 1, 3]));
    }
}

#[test]
fn a_crossing_costs_a_share_of_a_block() {
    let machine = machine(1, 64, 4096);
    let (count, ios) = check_crossings(&machine, &random_segments(4000, [1000, 1000], &[2000]));
    assert!(count > 500_000 && ios < 4 * count / 64, "{ios} I/Os for {count} crossings");
}

/// The I/Os of a kd-tree, an R-tree and a priority search tree, which gets the ranges without their tops.
fn check_ranges(machine: &Machine, points: &[[f64; 2]], ranges: &[Rectangle]) -> [u64; 3] {
    let stored = store(machine, points.iter().map(|&[x, y]| Point { x, y }));
    let ask = |ranges: &[Rectangle], query: &dyn Fn(Rectangle, Report) -> Result<()>| {
        let mut reports = vec![[0u64; 2]; ranges.len()];
        let ((), ios) = solve(machine, || {
            ranges.iter().zip(&mut reports).try_for_each(|(&range, [count, sum])| {
                query(range, &mut |Point { x, y }| {
                    (*count, *sum) = (*count + 1, sum.wrapping_add(check::fingerprint([x, y])));
                    Ok(())
                })
            })
        });
        check::range_reports(points.into(), &Vec::from_iter(ranges.iter().map(|one| [one.x, one.y])), &reports)
            .unwrap();
        ios
    };
    let [kd, hilbert] = [BoxTree::kd, BoxTree::hilbert].map(|build| {
        let (tree, _) = solve(machine, || build(machine, &stored));
        ask(ranges, &|range, report| tree.query(range, report))
    });
    let (tree, _) = solve(machine, || PrioritySearchTree::new(machine, &stored));
    let open = Vec::from_iter(ranges.iter().map(|&Rectangle { x, y }| Rectangle { x, y: [y[0], f64::INFINITY] }));
    [kd, hilbert, ask(&open, &|range, report| tree.query(range.x, range.y[0], report))]
}

#[test]
fn range_queries_report_the_right_points() {
    let mut rng = rng(1);
    for machine in smallest_machines() {
        for (count, sides) in
            [(0, [1, 1]), (1, [1, 1]), (50, [9, 9]), (3000, [0, 0]), (3000, [0, 99]), (9000, [60, 60])]
        {
            let mut point =
                || sides.map(|side| f64::from(rng.random_range(0..=side)) * if rng.random() { 1.0 } else { -1.0 });
            let points = Vec::from_iter((0..count).map(|_| point()));
            let between = |[a, b]: [[f64; 2]; 2]| Rectangle {
                x: [a[0].min(b[0]), a[0].max(b[0])],
                y: [a[1].min(b[1]), a[1].max(b[1])],
            };
            check_ranges(&machine, &points, &Vec::from_iter((0..60).map(|_| between([point(), point()]))));
        }
    }
}

#[test]
fn an_empty_strip_costs_a_root_or_a_logarithm_and_an_r_tree_may_read_all() {
    let (machine, mut rng, count) = (machine(1, 64, 4096), rng(2), 1 << 16);
    let points = Vec::from_iter((0..count).map(|_| [rng.random::<f64>(), rng.random()]));
    let (strip, leaves) = ([Rectangle { x: [0.3; 2], y: [0.0, f64::INFINITY] }], count / 32);
    let [kd, hilbert, priority] = check_ranges(&machine, &points, &strip);
    assert!(
        kd <= 3 * u64::isqrt(leaves) && hilbert <= 3 * u64::isqrt(leaves) && 2 * priority < kd,
        "{kd} {hilbert} {priority}"
    );
    let tall = Vec::from_iter(points.iter().map(|&[x, y]| [x, y * count as f64]));
    let [tall_kd, tall_hilbert, _] = check_ranges(&machine, &tall, &strip);
    assert!(tall_kd == kd && tall_hilbert >= leaves * 9 / 10, "{tall_kd} {tall_hilbert}");
}
