//! The example gets a sweep, a verdict and plots.

#[test]
fn its_sweep_is_consistent_with_its_bound() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_own-algorithm"));
    assert!(command.args(["sweep", "degrees.toml", "--out"]).arg(folder.path()).output().unwrap().status.success());
    let fits = std::fs::read_to_string(folder.path().join("fits.csv")).unwrap();
    assert!(fits.contains("degrees,degrees,maximal,sort,consistent"), "{fits}");
    assert!(folder.path().join("degrees.png").exists());
}
