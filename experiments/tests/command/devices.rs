use serde_json::Value;

use crate::Desk;

const DEVICE: &str = "request_seconds = 0.001\nseek_seconds = 0.01\nbytes_per_second = 1e6\n";

fn counts(report: &Value) -> Vec<[&Value; 4]> {
    let stages = report["stages"].as_array().unwrap();
    stages.iter().map(|stage| ["ios", "seeks", "seeking_ios", "peak_disk_blocks"].map(|field| &stage[field])).collect()
}

#[test]
fn no_count_depends_on_the_backend_or_the_threads() {
    let desk = Desk::new();
    for work in ["sort --gen keys -n 2^19", "sort-heap --gen keys -n 2^18", "outerplanar-embed --gen maximal -n 2^15"] {
        let line = format!("run {work} -D 3 -B 500 -M 2^16 --verify");
        let plain = desk.json(&line);
        for flags in ["--threads 3", "--backend direct --scratch . --threads 2"] {
            let report = desk.json(&format!("{line} {flags}"));
            assert_eq!((counts(&report), &report["warnings"]), (counts(&plain), &plain["warnings"]), "{work} {flags}");
        }
    }
    desk.refuses("run sort --gen keys -n 9 --threads 0", 2, "--threads");
}

#[test]
fn a_device_turns_counts_into_seconds() {
    let desk = Desk::new();
    desk.write("slow.toml", DEVICE);
    // 100 I/Os of 4 blocks of 512 bytes. Only in the first do the disks go back to the start of the keys.
    let line = "run scan --gen keys -n 25600 -D 4 -B 64 -M 4096";
    let report = desk.json(&format!("{line} --device slow.toml"));
    assert_eq!(["ios", "seeks", "seeking_ios"].map(|field| report[field].as_u64().unwrap()), [100, 4, 1]);
    assert!((report["device_seconds"].as_f64().unwrap() - 0.1612).abs() < 1e-9);
    assert!(desk.run(&format!("{line} --device slow.toml")).contains("on slow.toml: 0.16 s"));
    assert!(desk.json(line)["device_seconds"].is_null());
    desk.refuses(&format!("{line} --device floppy"), 1, "none of hdd, ssd, nvme");
}

#[test]
fn a_sweep_follows_its_device_without_running_again() {
    let desk = Desk::new();
    let experiment =
        "[[experiment]]\nname = 'a'\nalgorithms = 'scan'\nfamilies = 'keys'\nn = 25600\nD = 4\nB = 64\nM = 4096\n";
    desk.write("a.toml", format!("device = 'slow.toml'\n{experiment}"));
    let seconds = |flags: &str| {
        let said = desk.attempt(&format!("sweep a.toml --out a{flags}"), "").stderr;
        (
            desk.table("a/results.csv")[0]["device_seconds"].clone(),
            String::from_utf8(said).unwrap().contains("resuming"),
        )
    };
    desk.write("slow.toml", DEVICE);
    assert_eq!(seconds(""), ("0.1612".into(), false));
    assert!(desk.read("a/a.svg").contains("seconds on slow.toml"));
    desk.write("slow.toml", DEVICE.replace("0.01\n", "1\n"));
    assert_eq!(seconds(""), ("1.1512".into(), true));
    assert_eq!(seconds(" --device hdd"), ("0.0135526".into(), true));

    desk.write("a.toml", format!("{experiment}y = 'device_seconds'\n"));
    desk.refuses("sweep a.toml --out a", 1, "line 9: `device_seconds` needs the key `device`");
    desk.write("a.toml", format!("{experiment}device = 'absent.toml'\n"));
    desk.refuses("sweep a.toml --out a", 1, "line 9: the device `absent.toml`");
}

#[test]
fn calibrate_writes_a_device_that_run_takes() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("disk")).unwrap();
    assert!(desk.run("calibrate disk --size 16Mi --out mine.toml").contains("95%"));
    assert!(desk.json("run scan --gen keys -n 9999 --device mine.toml")["device_seconds"].as_f64().unwrap() > 0.0);
    assert_eq!(desk.path("disk").read_dir().unwrap().count(), 0);
    desk.refuses("calibrate nowhere", 1, "cannot measure in nowhere");
}

#[test]
#[cfg(target_os = "linux")]
fn a_write_that_fails_behind_the_computation_fails_the_run() {
    let desk = Desk::new();
    let line =
        format!("ulimit -f 64; {} run scan --gen keys -n 2^14 -D 1 --backend direct", env!("CARGO_BIN_EXE_pdmlab"));
    let output = std::process::Command::new("sh").args(["-c", &line]).current_dir(desk.path("")).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write to disk 0"));
}
