//! The checkers of the course accept a right answer and reject a damaged one.

use pdmlab_check::{self as check, Eviction, page_misses, product, search_ranks, transpose};

#[test]
fn a_rank_counts_the_smaller_keys_only() {
    let check = |ranks: &[u64]| search_ranks(vec![7, 3, 3, 9], &[3, 4, 10], ranks).is_ok();
    assert!(check(&[0, 2, 4]));
    assert!(!check(&[1, 2, 4]) && !check(&[0, 1, 4]) && !check(&[0, 2, 5]) && !check(&[0, 2]));
}

#[test]
fn a_wrong_entry_or_shape_of_a_matrix_is_rejected() {
    let (wide, tall) = ([vec![1.0, 2.0]], [vec![1.0], vec![2.0]]);
    assert!(transpose(&wide, &tall).is_ok());
    assert!(transpose(&wide, &wide).is_err() && transpose(&wide, &[vec![2.0], vec![1.0]]).is_err());
    assert!(product(&tall, &wide, &[vec![1.0, 2.0], vec![2.0, 4.0]]).is_ok());
    assert!(product(&wide, &tall, &[vec![5.0]]).is_ok());
    for wrong in [vec![5.001], vec![f64::NAN], vec![5.0, 0.0]] {
        assert!(product(&wide, &tall, &[wrong]).is_err());
    }
}

#[test]
fn only_the_right_number_of_misses_passes() {
    let trace = [7, 0, 1, 2, 0, 3, 0, 4, 2, 3, 0, 3, 2, 1, 2, 0, 1, 7, 0, 1];
    for (eviction, right) in [(Eviction::Fifo, 15), (Eviction::Lru, 12), (Eviction::Clock, 14), (Eviction::Optimal, 9)]
    {
        let passing: Vec<_> = (0..=20).filter(|&misses| page_misses(&trace, 3, eviction, misses).is_ok()).collect();
        assert_eq!(passing, [right], "{eviction:?}");
    }
}

#[test]
fn only_the_right_key_count_and_values_pass() {
    assert_eq!(Vec::from_iter((0..9).filter(|&key| check::selection(&[7, 3, 3, 5], 1, key).is_ok())), [3]);
    assert_eq!(
        Vec::from_iter((0..9).filter(|&size| check::join_size(&[1, 2, 2], vec![2, 3, 2, 1], size).is_ok())),
        [5]
    );
    let values = |found: &[Option<u64>]| check::last_rows(&[4, 6, 4], &[4, 5], found).is_ok();
    assert!(
        values(&[Some(2), None]) && !values(&[Some(0), None]) && !values(&[Some(2), Some(1)]) && !values(&[Some(2)])
    );
}

#[test]
fn a_missing_repeated_or_false_crossing_is_rejected() {
    let segments =
        [[[0.0, 2.0], [1.0, 1.0]], [[2.0, 2.0], [0.0, 1.0]], [[1.0, 1.0], [1.0, 1.0]], [[1.0, 1.0], [2.0, 3.0]]];
    let passes = |pairs: &[[u64; 2]]| check::crossings(&segments, pairs.into()).is_ok();
    assert!(passes(&[[0, 2], [0, 1]]) && !passes(&[[0, 1]]));
    for wrong in [[0, 1], [0, 3], [2, 0], [0, 9]] {
        assert!(!passes(&[[0, 1], wrong]), "{wrong:?}");
    }
}

#[test]
fn a_wrong_count_or_point_of_a_range_is_rejected() {
    let (points, range) = ([[1.0, 2.0], [2.0, 1.0], [3.0, 2.0]], [[1.0, 2.0], [2.0, f64::INFINITY]]);
    let passes = |count, at: usize| {
        check::range_reports(points.into(), &[range], &[[count, check::fingerprint(points[at])]]).is_ok()
    };
    assert!(passes(1, 0) && !passes(2, 0) && !passes(1, 1) && !passes(1, 2));
}

#[test]
fn one_order_of_strings_and_of_suffixes_passes() {
    let strings = |all: [&str; 3]| Vec::from(all.map(|string| string.as_bytes().to_vec()));
    let passes = |output| check::sorted_strings(strings(["b", "", "ab"]), &strings(output)).is_ok();
    assert!(passes(["", "ab", "b"]) && !passes(["", "b", "ab"]) && !passes(["", "a", "b"]));
    let arrays = (0..625u32).map(|digits| [1, 5, 25, 125].map(|unit| digits / unit % 5));
    assert_eq!(Vec::from_iter(arrays.filter(|array| check::suffix_array(b"abab", array).is_ok())), [[2, 0, 3, 1]]);
}
