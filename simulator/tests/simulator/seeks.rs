use pdmlab_simulator::{Event, Machine, Result, Sink, Source, Stream, WritePool, Writer, source};

use crate::machine;

/// The transfers of a scan, and those of them that seek.
fn scanned(machine: &Machine, stream: &Stream<u64>) -> Result<(u64, u64)> {
    let before = (machine.counts().blocks_read, machine.seeks_and_seeking_ios().0);
    stream.to_vec()?;
    Ok((machine.counts().blocks_read - before.0, machine.seeks_and_seeking_ios().0 - before.1))
}

#[test]
fn a_stream_in_freed_room_is_scanned_without_seeks() -> Result<()> {
    let machine = machine(3, 4, 1024);
    drop(source::iter(0..12_000u64).store(&machine)?);
    let stream = source::iter(0..12_000u64).store(&machine)?;
    assert_eq!(scanned(&machine, &stream)?, (3000, 3));
    assert_eq!(scanned(&machine, &stream.reversed())?, (3000, 3000));
    Ok(())
}

#[test]
fn streams_and_buckets_that_grow_together_get_extents() -> Result<()> {
    let machine = machine(2, 4, 4096);
    let (mut writers, mut pool) = ([Writer::new(&machine)?, Writer::new(&machine)?], WritePool::new(&machine, 4)?);
    (0..5).try_for_each(|_| pool.open().map(drop))?;
    for key in 0..8000u64 {
        writers.iter_mut().try_for_each(|writer| writer.push(key))?;
        (0..5).try_for_each(|bucket| pool.push(bucket, key))?;
    }
    let [one, other] = writers;
    for stream in pool.finish()?.into_iter().chain([one.finish()?, other.finish()?]) {
        let (blocks, seeks) = scanned(&machine, &stream)?;
        assert!(blocks == 2000 && seeks <= 30, "{seeks} of {blocks}");
    }
    Ok(())
}

#[test]
fn the_seeks_are_those_that_the_trace_shows_and_gaps_stay_small() -> Result<()> {
    let machine = machine(3, 2, 4096);
    machine.start_trace(usize::MAX);
    machine.stage("solve", || {
        let mut stream = source::iter(0..3000u64).store(&machine)?;
        for round in 2..12 {
            let mut dropped = Writer::new(&machine)?;
            stream = stream.scan()?.try_map(|key| dropped.push(key % round).map(|()| key)).store(&machine)?.reversed();
        }
        stream.to_vec()
    })?;
    let (mut heads, mut seeks, mut seeking_ios, mut has_sought, mut highest) = ([None; 3], 0, 0, false, 0);
    for event in machine.trace().unwrap().events {
        has_sought &= !matches!(event, Event::Step(_));
        if let Event::Read(disk, slot) | Event::Write(disk, slot) = event
            && heads[disk as usize].replace(slot + 1) != Some(slot)
        {
            (seeks, seeking_ios, has_sought) = (seeks + 1, seeking_ios + u64::from(!has_sought), true);
            highest = highest.max(u64::from(slot));
        }
    }
    let stage = &machine.stages()[0];
    assert_eq!((stage.seeks, stage.seeking_ios), (seeks, seeking_ios));
    assert!(3 * highest <= 2 * stage.peak_disk_blocks, "{highest}");
    Ok(())
}
