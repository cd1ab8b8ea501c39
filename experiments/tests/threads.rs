//! An algorithm that keeps its input on another thread. This is the only test here, since the watch is on all threads.

use pdmlab::simulator::Source;
use pdmlab::{Algorithm, InputKind, Job, Registry, Result};

fn hoard(job: &mut Job) -> Result<()> {
    let (keys, (sender, receiver)) = (job.load_keys()?, std::sync::mpsc::sync_channel(8));
    let worker = std::thread::spawn(move || Vec::from_iter(receiver).len());
    job.solve(|_| {
        keys.scan()?.fold(sender, |sender, key| sender.send(key).map(|()| sender).unwrap()).map(drop)?;
        Ok(worker.join().unwrap())
    })
    .map(drop)
}

#[test]
fn under_the_command_it_gets_a_warning_and_its_neighbours_in_a_sweep_do_not() {
    let folder = tempfile::tempdir().unwrap();
    let (config, out) = (folder.path().join("x.toml"), folder.path().join("x"));
    let experiment = "name = 'x'\nalgorithms = ['hoard', 'sort']\nfamilies = 'keys'\nn = [30000, 40000, 50000]";
    std::fs::write(&config, format!("[[experiment]]\n{experiment}\nD = 1\nB = 32\nM = 1024")).unwrap();
    let registry = Registry::standard().with(Algorithm::new("hoard", "", InputKind::Keys, hoard).claims("scan(N)"));
    let words = ["pdmlab", "sweep", config.to_str().unwrap(), "--jobs", "6", "--out", out.to_str().unwrap()];
    pdmlab::main_with(registry, words.map(Into::into));
    let table = std::fs::read_to_string(out.join("results.csv")).unwrap();
    let warned = Vec::from_iter(table.lines().skip(1).map(|row| row.contains("another thread")));
    assert_eq!(warned, [true, true, true, false, false, false]);
}
