//! A wrong algorithm is caught. This program is its own `pdmlab`, with such algorithms registered, when it is given a
//! command; otherwise it is the test.

use std::process::{Command, ExitCode};

use pdmlab::{Algorithm, Bound, InputKind, Job, Registry, Result};

fn leaves_keys_unsorted(job: &mut Job) -> Result<()> {
    let keys = job.load_keys()?;
    let unchanged = job.solve(|_| Ok(keys.clone()))?;
    job.verify(|_| Ok(pdmlab::check::sorted(keys.to_vec()?, &unchanged.to_vec()?)?))
}

fn sorts_in_ram(job: &mut Job) -> Result<()> {
    let keys = job.load_keys()?;
    job.solve(|_| keys.to_vec().map(|mut all| all.sort_unstable()))
}

fn main() -> ExitCode {
    if std::env::args().nth(1).is_some_and(|command| command == "sweep") {
        let wrong = Algorithm::new("wrong", "sorting", InputKind::Keys, leaves_keys_unsorted).bound(Bound::Sort);
        let cheat = Algorithm::new("cheat", "sorting", InputKind::Keys, sorts_in_ram).bound(Bound::Sort);
        return pdmlab::main(Registry::standard().with(wrong).with(cheat));
    }
    let folder = tempfile::tempdir().unwrap();
    let config = "[[experiment]]\nname = 'x'\nalgorithms = ['wrong', 'cheat', 'sort']\nfamilies = 'keys'\nn = 1e5\nB = 8\nM = 1024\n";
    std::fs::write(folder.path().join("x.toml"), config).unwrap();
    let sweep =
        Command::new(std::env::current_exe().unwrap()).args(["sweep", "x.toml"]).current_dir(&folder).output().unwrap();
    assert_eq!(sweep.status.code(), Some(1));
    let results = std::fs::read_to_string(folder.path().join("sweeps/x/results.csv")).unwrap();
    for (row, status) in results.lines().skip(1).zip(["wrong result from wrong", "bytes of heap", "ok,true"]) {
        assert!(row.contains(status), "{row}");
    }
    ExitCode::SUCCESS
}
