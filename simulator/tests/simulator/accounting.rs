use std::hint::black_box;

use pdmlab_simulator::{Backend, Error, ErrorKind, Machine, Params, Result, Source, Writer, source};

use crate::machine;

#[test]
fn bounds_follow_their_definitions() {
    let params = Params::new(4, 256, 1 << 16).unwrap();
    assert_eq!((params.scan(0), params.scan(1024), params.scan(1025)), (0.0, 1.0, 2.0));
    assert_eq!(params.sort(1 << 12), 4.0);
    assert!((params.sort(1 << 24) - 2.0 * 16384.0).abs() < 1e-6);
    assert_eq!(Params::new(1, 1, 4).unwrap().perm(1000), 1000.0);
}

#[test]
fn impossible_machines_are_refused() {
    for (d, b, m) in [(0, 1, 1), (1, 0, 1), (1, 1, 0), (1 << 16, 1 << 27, 1), (1, 1, u64::MAX)] {
        assert_eq!(Params::new(d, b, m).unwrap_err().kind(), ErrorKind::Parameters);
    }
}

#[test]
fn phases_nest_and_repeated_names_add_up() -> Result<()> {
    let machine = machine(2, 4, 1024);
    machine.stage("solve", || {
        let keys = machine.phase("write", || source::iter(0..76u64).store(&machine))?;
        machine.phase("read", || (0..3).try_for_each(|_| machine.phase("once", || keys.to_vec().map(drop))))
    })?;
    let [solve] = &machine.stages()[..] else { panic!("one stage") };
    assert_eq!((solve.ios, solve.blocks_read, solve.blocks_written, solve.peak_disk_blocks), (40, 57, 19, 19));
    let by_disk: Vec<_> = solve.disks.iter().map(|disk| (disk.blocks_read, disk.blocks_written)).collect();
    assert_eq!(by_disk, [(30, 10), (27, 9)]);
    let phases: Vec<_> = solve.phases.iter().map(|phase| (phase.name, phase.ios, phase.phases.len())).collect();
    assert_eq!(phases, [("write", 10, 0), ("read", 30, 1)]);
    assert_eq!(machine.blocks_in_use(), 0);
    Ok(())
}

#[test]
fn an_overdraft_names_who_holds_what() {
    let machine = machine(1, 8, 16);
    let _table = machine.lease("table", 100).unwrap();
    let error = Writer::<u64>::new(&machine).err().unwrap();
    assert_eq!(error.kind(), ErrorKind::Budget);
    assert!(error.to_string().contains("stream writer needs 64 bytes") && error.to_string().contains("table: 100"));
}

#[test]
fn an_unleased_vector_fails_the_stage_unless_it_is_marked() {
    let machine = machine(1, 8, 1024);
    let hoard = |bytes| Ok::<_, Error>(black_box(vec![1u8; bytes]).len());
    assert!(machine.stage("at the limit", || hoard(8192 + 65536)).is_ok());
    let error = machine.stage("over", || machine.phase("hoard", || hoard(8192 + 65537))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Heap);
    assert!(error.to_string().contains("`hoard`"));
    let marked = machine.stage("marked", || {
        machine.mark_in_memory();
        hoard(1 << 20)
    });
    assert!(marked.is_ok());
    let stage = machine.stages().pop().unwrap();
    assert_eq!((stage.in_memory, stage.peak_heap_bytes), (true, 1 << 20));
}

#[test]
fn disks_and_block_tables_are_not_heap_and_freeing_them_earns_no_credit() -> Result<()> {
    let machine = machine(1, 1, 16);
    let keys = machine.stage("load", || source::iter(0..100_000u64).store(&machine))?;
    assert!(machine.stages()[0].peak_heap_bytes < 512);
    let outcome = machine.stage("solve", || {
        drop(keys);
        Ok::<_, Error>(black_box(vec![1u8; 100_000]).len())
    });
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Heap);
    Ok(())
}

#[test]
fn other_threads_do_not_count() {
    let machine = machine(1, 8, 1024);
    let elsewhere = || std::thread::spawn(|| black_box(vec![1u8; 1 << 20]).len()).join().unwrap();
    assert_eq!(machine.stage("solve", || Ok::<_, Error>(elsewhere())).unwrap(), 1 << 20);
}

#[test]
fn a_stage_starts_with_nothing_cached() {
    let machine = machine(1, 8, 1024);
    let nothing = || Ok::<_, Error>(());
    let writer = machine.stage("load", || Writer::<u64>::new(&machine)).unwrap();
    assert_eq!(machine.stage("solve", nothing).unwrap_err().kind(), ErrorKind::Misuse);
    drop(writer);
    assert_eq!(machine.stage("outer", || machine.stage("inner", nothing)).unwrap_err().kind(), ErrorKind::Misuse);
}

#[test]
fn both_backends_count_alike_and_files_have_no_names() -> Result<()> {
    let folders = [tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap()];
    let on_files = Backend::File(folders.iter().map(|folder| folder.path().to_owned()).collect());
    let mut counts = Vec::new();
    for backend in [Backend::Memory, on_files] {
        let machine = Machine::with_backend(Params::new(3, 7, 1024)?, &backend, 0)?;
        let records = source::iter((0..5000).map(crate::record)).store(&machine)?;
        assert!(records.reversed().to_vec()?.into_iter().eq((0..5000).rev().map(crate::record)));
        assert!(folders.iter().all(|folder| folder.path().read_dir().unwrap().next().is_none()));
        counts.push(machine.counts());
    }
    assert_eq!(counts[0], counts[1]);
    Ok(())
}

#[test]
fn a_missing_scratch_folder_is_named() {
    let backend = Backend::File(vec!["no/such/folder".into()]);
    let error = Machine::with_backend(Params::new(1, 1, 8).unwrap(), &backend, 0).err().unwrap();
    assert_eq!(error.kind(), ErrorKind::Disk);
    assert!(error.to_string().contains("no/such/folder"));
}

#[test]
fn a_trace_lists_every_transfer_until_it_is_cut() -> Result<()> {
    use pdmlab_simulator::Event::{Enter, Free, Leave, Read, Step, Write};
    let events = [
        Enter("solve"),
        Step(16),
        Write(0, 0),
        Write(1, 0),
        Step(16),
        Read(0, 0),
        Read(1, 0),
        Free(0, 0),
        Free(1, 0),
        Leave,
    ];
    for (most, kept) in [(100, 10), (3, 4)] {
        let machine = machine(2, 1, 64);
        machine.start_trace(most);
        machine.stage("solve", || source::iter(0..2u64).store(&machine)?.to_vec())?;
        let trace = machine.trace().unwrap();
        assert_eq!((&trace.events[..], trace.is_cut), (&events[..kept], kept < 10));
    }
    Ok(())
}
