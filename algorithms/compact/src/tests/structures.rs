use std::collections::BTreeSet;

use pdmlab_testkit::rng;
use rand::RngExt;

use crate::structures::ChoiceFamily;
use crate::{ArrayGraph, ChoiceDictionary, StaticAllocation};

fn sorted(keys: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut keys: Vec<_> = keys.collect();
    keys.sort_unstable();
    keys
}

#[test]
fn choice_dictionary_agrees_with_a_set() {
    assert_eq!(ChoiceDictionary::new(0).choice(), None);
    let mut rng = rng(1);
    for universe in [1, 63, 64, 65, 128, 129, 1000, 20_000] {
        let (mut set, mut model) = (ChoiceDictionary::new(universe), BTreeSet::new());
        for step in 0..6000 {
            let key = rng.random_range(0..universe);
            if rng.random_bool([0.7, 0.2][step / 500 % 2]) {
                assert_eq!(set.insert(key), model.insert(key));
            } else if let Some(chosen) = set.choice().filter(|_| step % 4 > 0) {
                assert!(set.remove(chosen) && model.remove(&chosen));
            } else {
                assert_eq!(set.remove(key), model.remove(&key));
            }
            assert_eq!(set.contains(key + 1), model.contains(&(key + 1)));
            assert_eq!(sorted(set.iter()), Vec::from_iter(model.iter().copied()));
        }
    }
}

#[test]
fn choice_dictionaries_that_share_words_stay_apart() {
    let bounds = [0, 3, 3, 64, 256, 260, 700, 701, 705, 1000, 1024];
    let (mut family, mut model) = (ChoiceFamily::new(1024), BTreeSet::new());
    let mut rng = rng(2);
    for step in 0..6000 {
        let key = rng.random_range(0..1024);
        let insert = rng.random_bool([0.6, 0.3][step / 200 % 2]);
        let key = if insert { key } else { model.range(key..).chain(&model).next().copied().unwrap_or(key) };
        let owner = bounds.partition_point(|&bound| bound <= key);
        if insert {
            model.insert(key);
            family.insert(bounds[owner - 1]..bounds[owner], key);
        } else if model.remove(&key) {
            family.remove(bounds[owner - 1]..bounds[owner], key);
        }
        for range in bounds.windows(2).map(|pair| pair[0]..pair[1]) {
            assert_eq!(sorted(family.members(range.clone())), Vec::from_iter(model.range(range).copied()));
        }
    }
}

#[test]
fn static_allocation_agrees_with_an_array() {
    let mut rng = rng(3);
    for (count, widest) in [(1, 0), (100, 0), (5000, 3), (3000, 63)] {
        let widths: Vec<usize> = (0..count).map(|_| rng.random_range(0..=widest)).collect();
        let (mut numbers, mut model) = (StaticAllocation::new(count, |k| widths[k]), vec![0; count]);
        for _ in 0..3 * count {
            let k = rng.random_range(0..count);
            model[k] = rng.random_range(0..1u64 << widths[k]);
            numbers.set(k, model[k]);
        }
        assert_eq!(Vec::from_iter((0..count).map(|k| numbers.get(k))), model);
    }
}

#[test]
#[should_panic(expected = "4 does not fit in 2 bits")]
fn static_allocation_refuses_a_wide_value() {
    StaticAllocation::new(2, |_| 2).set(0, 4);
}

#[test]
fn adjacency_arrays_keep_the_order_of_the_edges() {
    let graph = ArrayGraph::from_edges(5, &[(1, 3), (0, 1), (1, 2)]);
    assert_eq!((graph.vertices(), graph.edges(), graph.neighbours(4).len()), (5, 3, 0));
    assert_eq!(Vec::from_iter(graph.neighbours(1)), [3, 0, 2]);
}

#[test]
fn a_graph_that_is_not_simple_is_refused() {
    for (edge, complaint) in [((2, 2), "is a loop"), ((1, 0), "is repeated"), ((1, 3), "outside 0..3")] {
        let panic = std::panic::catch_unwind(|| ArrayGraph::from_edges(3, &[(0, 1), edge])).unwrap_err();
        assert!(panic.downcast_ref::<String>().unwrap().contains(complaint));
    }
}
