//! Suffix arrays against the checker, and DC3's published volume.

use pdmlab_check as check;
use pdmlab_simulator::Machine;
use pdmlab_strings::{SuffixArray, dc3, doubling};
use pdmlab_testkit::{machine, rng, smallest_machines, solve, store, tiny};
use rand::RngExt;

fn checked(machine: &Machine, text: &[u8]) -> [SuffixArray; 2] {
    let stored = store(machine, text.iter().copied());
    [dc3, doubling].map(|build| {
        let (array, _) = solve(machine, || build(machine, &stored));
        check::suffix_array(text, &array.positions.to_vec().unwrap()).unwrap();
        array
    })
}

#[test]
fn every_short_text_of_two_bytes() {
    let machine = tiny();
    for (length, bits) in (0..=10).flat_map(|length| (0..1u32 << length).map(move |bits| (length, bits))) {
        checked(&machine, &Vec::from_iter((0..length).map(|at| [0, 255][(bits >> at & 1) as usize])));
    }
}

#[test]
fn texts_far_larger_than_memory() {
    let mut rng = rng(1);
    let random = Vec::from_iter((0..20_000).map(|_| rng.random::<u8>()));
    let fibonacci = (0..19).fold((vec![0], vec![0, 1]), |(old, new), _| (new.clone(), [new, old].concat())).1;
    for machine in smallest_machines() {
        for text in [&random, &random[..7001].repeat(2), &fibonacci, &vec![0; 9002]] {
            checked(&machine, text);
        }
    }
}

#[test]
fn dc3_sorts_at_most_30_words_for_a_symbol_and_doubling_more() {
    let [by_dc3, by_doubling] = checked(&machine(1, 32, 4096), &[b'a'; 50_000]);
    assert!((29 * 50_000..=30 * 50_000).contains(&by_dc3.sorted_words), "{}", by_dc3.sorted_words);
    assert_eq!(by_doubling.rounds, 16);
    assert!(by_doubling.sorted_words > 2 * by_dc3.sorted_words);
}
