//! The crates depend on each other as `docs/architecture.md` says, and the lab works with whatever host it is given.

use std::collections::BTreeSet;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::time::Duration;

use pdmlab::{Algorithm, Arguments, Bound, Failure, InputKind, Job, Registry, Result, Sweep, TooSmall, bail};
use pdmlab_lab::host::Host;
use pdmlab_lab::{Options, Task};
use pdmlab_points::{Point, Record, run_all};

const PAPERS: [&str; 5] =
    ["pdmlab-outerplanar", "pdmlab-planar", "pdmlab-internal", "pdmlab-compact", "pdmlab-orderly"];

/// The crates that a package is built from when it stands alone, without its default features.
fn dependencies(package: &str) -> BTreeSet<String> {
    let tree = Command::new(env!("CARGO"))
        .args(["tree", "--offline", "--edges=normal", "--prefix=none", "--no-default-features", "--package", package])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .unwrap();
    assert!(tree.status.success(), "{}", String::from_utf8_lossy(&tree.stderr));
    String::from_utf8(tree.stdout)
        .unwrap()
        .lines()
        .filter_map(|line| line.split(' ').next())
        .map(String::from)
        .collect()
}

#[test]
fn no_floor_below_the_catalogue_needs_a_paper() {
    for package in ["pdmlab-lab", "pdmlab-points", "pdmlab-judge", "pdmlab-sweep", "pdmlab-figures"] {
        let found = dependencies(package);
        assert!(found.contains("pdmlab-simulator"));
        assert_eq!(Vec::from_iter(PAPERS.into_iter().filter(|&paper| found.contains(paper))), [""; 0], "{package}");
    }
    assert!(PAPERS.iter().all(|&paper| dependencies("pdmlab-catalogue").contains(paper)));
}

#[test]
fn the_judge_needs_no_sweep_and_the_lab_no_terminal() {
    let found = dependencies("pdmlab-judge");
    for unwanted in ["pdmlab-sweep", "toml", "indicatif", "sysinfo", "ctrlc"] {
        assert!(!found.contains(unwanted), "{unwanted}");
    }
}

/// Runs `scan` on 640 keys, on this host.
fn scan_on(host: Host) -> Record {
    let registry = pdmlab_catalogue::registry(host);
    let (scan, keys) = (registry.algorithm("scan").unwrap(), registry.family("keys").unwrap());
    let sizes = Arguments::from_iter([("n", "640"), ("D", "1"), ("B", "32"), ("M", "1024")]);
    let task = Task::new(&registry, scan, Some(keys), &sizes, Options::default()).unwrap();
    let point = Point::generated("a", task.clone(), Arc::new(task.claim().unwrap()));
    let mut records = Vec::new();
    let mut keep = |_, record| {
        records.push(record);
        Ok(())
    };
    run_all(&[&point], &host, 4, &(), &mut keep).unwrap();
    records.pop().unwrap()
}

#[test]
fn the_lab_uses_the_clock_threads_and_ram_that_it_is_given() {
    thread_local!(static TICKS: AtomicU64 = const { AtomicU64::new(0) });
    let clock = || Duration::from_secs(TICKS.with(|ticks| ticks.fetch_add(1, SeqCst)));
    let bare = Host { clock, cores: || None, free_bytes: |_| u64::MAX };
    let record = scan_on(bare);
    assert_eq!((record.row.ios, record.seconds), (Some(20), Some((1.0, 2.0))));
    assert_eq!(TICKS.with(|ticks| ticks.load(SeqCst)), 4, "it ran on this thread");

    let starved = scan_on(Host { free_bytes: |_| 1000, ..bare });
    assert!(starved.row.status.starts_with("it needs about 4.0"), "{}", starved.row.status);
}

#[test]
fn a_failure_is_known_by_its_kind_and_not_by_its_words() {
    let failure = |run: fn(&mut Job) -> Result<()>, memory: u64| {
        let registry = Registry::standard().with(Algorithm::new("mine", "", InputKind::Keys, run).bound(Bound::Scan));
        let experiment = "name = 'a'\nalgorithms = 'mine'\nfamilies = 'keys'\nn = 9\nD = 1\nB = 8";
        let sweep = Sweep::from_toml(&format!("[[experiment]]\n{experiment}\nM = {memory}"));
        let row = registry.sweep(&sweep).unwrap().rows.remove(0);
        (row.failure, row.is_too_small())
    };
    assert_eq!(failure(|job| job.solve(|_| Ok(())), 1024), (None, false));
    assert_eq!(failure(|job| job.solve(|_| Ok(())), 1023), (Some(Failure::TooSmall), true));
    let in_context = |_: &mut Job| Err(pdmlab::Error::new(TooSmall("no tile fits".into())).context("while tiling"));
    assert_eq!(failure(in_context, 1024), (Some(Failure::TooSmall), true));
    assert_eq!(failure(|_| bail!("memory too small, I think"), 1024), (Some(Failure::Error), false));
    assert_eq!(failure(|job| job.verify(|_| bail!("no")), 1024), (Some(Failure::WrongAnswer), false));
}
