use pdmlab_simulator::{ErrorKind, Pager, Replacement, Result, Source, source};
use rand::RngExt;

use crate::{SHAPES, machine, record};

#[test]
fn arrays_that_share_a_pager_match_vectors() -> Result<()> {
    for ((disks, block), frames) in SHAPES.into_iter().zip([1, 2, 3, 20, 40]) {
        let machine = machine(disks, block, 4096);
        let (pager, mut rng) =
            (Pager::new(&machine, frames * Pager::frame_bytes(&machine), Replacement::Lru)?, machine.rng());
        let mut arrays = [pager.filled(300, record(0))?, pager.filled(300, record(0))?];
        let mut models = [vec![record(0); 300], vec![record(0); 300]];
        for step in 0..5000 {
            let (which, index) = (rng.random_range(0..2), rng.random_range(0..300));
            if rng.random() {
                arrays[which].set(index as u64, record(step))?;
                models[which][index] = record(step);
            } else {
                assert_eq!(arrays[which].get(index as u64)?, models[which][index]);
            }
        }
        for (array, model) in arrays.into_iter().zip(models) {
            assert_eq!(array.into_stream()?.to_vec()?, model);
        }
    }
    Ok(())
}

#[test]
fn faults_are_exactly_those_of_lru() -> Result<()> {
    let machine = machine(2, 4, 4096);
    let (pager, mut rng) = (Pager::new(&machine, 20 * Pager::frame_bytes(&machine), Replacement::Lru)?, machine.rng());
    let mut array = pager.filled(4 * 50, 0u64)?;
    let mut expected = machine.counts().ios;
    let mut by_age: Vec<(u64, bool)> = Vec::new();
    for _ in 0..5000 {
        let (index, write) = (rng.random_range(0..200), rng.random_bool(0.3));
        let dirty = match by_age.iter().position(|&(block, _)| block == index / 4) {
            Some(hit) => by_age.remove(hit).1,
            None => {
                expected += 1 + u64::from(by_age.len() == 20 && by_age.remove(0).1);
                false
            }
        };
        by_age.push((index / 4, dirty || write));
        if write {
            array.set(index, 1)?
        } else {
            array.get(index).map(drop)?
        }
        assert_eq!(machine.counts().ios, expected);
    }
    Ok(())
}

#[test]
fn a_shared_stream_is_read_only_and_bounds_are_checked() -> Result<()> {
    let machine = machine(2, 4, 4096);
    let stream = source::iter(0..100u64).store(&machine)?;
    let mut array = Pager::new(&machine, 1024, Replacement::Lru)?.open(stream.slice(10..50).reversed());
    assert_eq!((array.get(0)?, array.get(39)?), (49, 10));
    assert_eq!(array.get(40).unwrap_err().kind(), ErrorKind::Misuse);
    assert_eq!(array.set(0, 1).unwrap_err().kind(), ErrorKind::Misuse);
    Ok(())
}

/// The reference string of Silberschatz, Galvin and Gagne's *Operating System Concepts*, with three frames.
#[test]
fn each_policy_has_its_textbook_number_of_misses() -> Result<()> {
    let machine = machine(1, 1, 1024);
    let pages = source::iter(0..8u64).store(&machine)?;
    let work = |pager: &Pager| {
        let array = pager.open(pages.clone());
        let uses = [7, 0, 1, 2, 0, 3, 0, 4, 2, 3, 0, 3, 2, 1, 2, 0, 1, 7, 0, 1];
        uses.into_iter().try_for_each(|page| array.get(page).map(|value| assert_eq!(value, page)))
    };
    let pager = |policy| Pager::new(&machine, 3 * Pager::frame_bytes(&machine), policy);
    let optimal = Replacement::Optimal(pager(Replacement::Lru)?.record(work)?);
    for (policy, misses) in [(Replacement::Fifo, 15), (Replacement::Clock, 14), (Replacement::Lru, 12), (optimal, 9)] {
        let before = machine.counts().ios;
        work(&pager(policy)?)?;
        assert_eq!(machine.counts().ios - before, misses);
    }
    Ok(())
}
