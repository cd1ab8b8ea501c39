//! Records of any length, sorting by a comparator, and merging.

use pdmlab_check as check;
use pdmlab_primitives::Workspace;
use pdmlab_primitives::merge::{group_by, merge_by};
use pdmlab_primitives::sort::sort_by;
use pdmlab_primitives::strings::StringWriter;
use pdmlab_simulator::{Source, source};
use pdmlab_testkit::{rng, smallest_machines, solve, store};
use rand::RngExt;

#[test]
fn strings_sort_whether_empty_equal_or_longer_than_memory() {
    let mut rng = rng(1);
    for machine in smallest_machines() {
        for (count, alike, tail) in [(0, 0, 0), (5000, 0, 0), (5000, 0, 30), (600, 300, 3), (40, 30_000, 2)] {
            let string = |_| {
                let (alike, tail) = (alike * rng.random_range(0..=2) / 2, rng.random_range(0..=tail));
                Vec::from_iter(
                    std::iter::repeat_n(0, alike).chain((0..tail).map(|_| [0, 1, 255][rng.random_range(0..3)])),
                )
            };
            let (strings, mut writer) = (Vec::from_iter((0..count).map(string)), StringWriter::new(&machine).unwrap());
            strings.iter().try_for_each(|string| writer.push(string)).unwrap();
            let stored = writer.finish().unwrap();
            let (sorted, _) = solve(&machine, || stored.sorted(&machine));
            check::sorted_strings(strings, &sorted.to_vec().unwrap()).unwrap();
        }
    }
}

#[test]
fn a_comparator_orders_what_no_key_can() {
    let (mut rng, by_value) = (rng(2), |[a, b]: &[u32; 2], [c, d]: &[u32; 2]| (a * d).cmp(&(c * b)));
    for (machine, count) in smallest_machines().into_iter().zip([30_000, 30_000, 0, 1, 30_000]) {
        let mut fractions = Vec::from_iter((0..count).map(|_| [rng.random_range(0..99), rng.random_range(1..99)]));
        let stored = store(&machine, fractions.clone());
        let (sorted, _) = solve(&machine, || sort_by(&Workspace::new(&machine, 1), stored.scan()?, by_value));
        let mut sorted = sorted.to_vec().unwrap();
        assert!(sorted.is_sorted_by(|a, b| by_value(a, b).is_le()));
        sorted.sort_unstable();
        fractions.sort_unstable();
        assert_eq!(sorted, fractions);
    }
}

#[test]
fn any_number_of_sources_merge_and_group() {
    for count in 0..20u64 {
        let multiples = (0..count).map(|step| source::iter((0..step * step).map(move |times| times * step)));
        let merged = merge_by(multiples.collect(), u64::cmp).unwrap();
        let groups = group_by(merged, |&number| number, 0, |size, _| size + 1).into_vec().unwrap();
        let divisors =
            |number: u64| (1..count).filter(|step| number.is_multiple_of(*step) && number < step.pow(3)).count();
        let expected = (0..count.pow(3)).map(|number| (number, divisors(number))).filter(|&(_, size)| size > 0);
        assert_eq!(groups, Vec::from_iter(expected));
    }
}
