use std::collections::VecDeque;

use pdmlab_simulator::{Machine, Queue, Result, Sink, Source, Stack, source};
use rand::RngExt;

use crate::{SHAPES, machine, record};

#[test]
fn a_stream_costs_its_true_size_each_way() -> Result<()> {
    for (disks, block) in SHAPES {
        for len in [0, 1, 13, 14, 15, 1000] {
            let machine = machine(disks, block, 1024);
            let records: Vec<_> = (0..len).map(record).collect();
            let stream = source::iter(records.iter().copied()).store(&machine)?;
            assert_eq!(stream.to_vec()?, records);
            assert!(stream.reversed().to_vec()?.iter().eq(records.iter().rev()));
            let (blocks, counts) = ((12 * u64::from(len)).div_ceil(8 * block), machine.counts());
            assert_eq!((counts.blocks_written, counts.blocks_read), (blocks, 2 * blocks));
            assert_eq!(counts.ios, 3 * blocks.div_ceil(disks));
        }
    }
    Ok(())
}

#[test]
fn every_slice_reads_in_both_directions() -> Result<()> {
    for (disks, block) in SHAPES {
        let mut records: Vec<_> = (0..40).map(record).collect();
        let mut stream = source::iter(records.iter().copied()).store(&machine(disks, block, 1024))?;
        for _ in 0..2 {
            for (start, end) in (0..=40).flat_map(|end| (0..=end).map(move |start| (start, end))) {
                assert_eq!(stream.slice(start as u64..end as u64).to_vec()?, records[start..end]);
            }
            assert_eq!((stream.get(7)?, stream.get(40)?), (Some(records[7]), None));
            stream = stream.reversed();
            records.reverse();
        }
    }
    Ok(())
}

#[test]
fn stack_and_queue_match_their_models() -> Result<()> {
    for (disks, block) in SHAPES {
        let machine = machine(disks, block, 1024);
        let mut rng = machine.rng();
        let (mut stack, mut queue) = (Stack::new(&machine)?, Queue::new(&machine)?);
        let (mut stack_model, mut queue_model) = (Vec::new(), VecDeque::new());
        for step in 0..40_000 {
            if rng.random_bool(if step / 2000 % 2 == 0 { 0.7 } else { 0.25 }) {
                stack.push(record(step))?;
                queue.push(record(step))?;
                stack_model.push(record(step));
                queue_model.push_back(record(step));
            } else {
                assert_eq!((stack.pop()?, queue.pop()?), (stack_model.pop(), queue_model.pop_front()));
            }
            assert_eq!((stack.len(), queue.len()), (stack_model.len() as u64, queue_model.len() as u64));
        }
        while stack.pop()?.is_some() | queue.pop()?.is_some() {}
        assert_eq!(machine.blocks_in_use(), 0);
    }
    Ok(())
}

#[test]
fn a_stack_does_not_thrash_at_any_height() -> Result<()> {
    let machine = machine(3, 7, 1024);
    let mut stack = Stack::new(&machine)?;
    for height in 0..200 {
        let before = machine.counts().ios;
        for _ in 0..100 {
            (0..2).try_for_each(|_| stack.push(record(height)))?;
            (0..2).try_for_each(|_| stack.pop().map(drop))?;
        }
        assert!(machine.counts().ios - before <= 1);
        stack.push(record(height))?;
    }
    Ok(())
}

#[test]
fn stack_and_queue_move_full_stripes() -> Result<()> {
    let machine = machine(4, 8, 1024);
    let (mut stack, mut queue) = (Stack::new(&machine)?, Queue::new(&machine)?);
    (0..3200u64).try_for_each(|key| stack.push(key))?;
    while stack.pop()?.is_some() {}
    assert_eq!(machine.counts().ios, 2 * 98);
    (0..3200u64).try_for_each(|key| queue.push(key))?;
    while queue.pop()?.is_some() {}
    assert_eq!(machine.counts().ios, 2 * 98 + 2 * 99);
    Ok(())
}

#[test]
fn a_roomy_stack_saves_ios_on_a_random_walk() -> Result<()> {
    let walk = |open: fn(&Machine) -> Result<Stack<u64>>| {
        let machine = machine(1, 4, 1024);
        let (mut rng, mut stack, mut model) = (machine.rng(), open(&machine)?, Vec::new());
        for step in 0..200_000 {
            if rng.random_bool(0.5) {
                stack.push(step)?;
                model.push(step);
            } else {
                assert_eq!(stack.pop()?, model.pop());
            }
        }
        Ok::<_, pdmlab_simulator::Error>(machine.counts().ios)
    };
    assert!(10 * walk(Stack::roomy)? < walk(Stack::new)?);
    Ok(())
}
