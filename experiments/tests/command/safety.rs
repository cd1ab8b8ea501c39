//! No abort, no leftovers, and no damage that is trusted.

use crate::Desk;

const CONFIG: &str =
    "[[experiment]]\nname = 'x'\nalgorithms = 'sort'\nfamilies = 'keys'\nn = [99, 999]\nB = [16, '2^20']\n";

fn hidden_files(desk: &Desk) -> usize {
    desk.path("")
        .read_dir()
        .unwrap()
        .filter(|entry| entry.as_ref().unwrap().file_name().to_string_lossy().starts_with('.'))
        .count()
}

#[cfg(target_os = "linux")]
fn in_shell(desk: &Desk, line: &str) -> (Option<i32>, String) {
    let line = line.replace("pdmlab", env!("CARGO_BIN_EXE_pdmlab"));
    let output = std::process::Command::new("sh").args(["-c", &line]).current_dir(desk.path("")).output().unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stderr).into())
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_on_ram_or_on_files_is_an_error_that_leaves_nothing() {
    let desk = Desk::new();
    let run = "pdmlab run tsin-lin --gen strip -n 2e6 -M 2^16 --backend file --out a.csv";
    let (status, said) = in_shell(&desk, &format!("ulimit -d 60000; exec {run}"));
    assert!(status == Some(1) && said.contains("out of RAM") && said.contains("the stage `"), "{said}");
    let (status, said) = in_shell(&desk, "ulimit -f 100; exec pdmlab gen keys -n 1e6 --out a.csv");
    assert!(status == Some(1) && said.contains("cannot write"), "{said}");
    assert!(hidden_files(&desk) == 0 && !desk.path("a.csv").exists());
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_leaves_nothing_and_what_a_kill_leaves_goes_at_the_next_write() {
    let desk = Desk::new();
    let signalled = |signal: &str| {
        let wait = "until ls -a | grep -q '^[.]pdm'; do sleep 0.02; done";
        in_shell(
            &desk,
            &format!(
                "pdmlab gen keys -n 1e9 --out a & {wait}; pdmlab gen keys -n 1 --out b; kill -{signal} $!; wait $!"
            ),
        )
        .0
    };
    assert_eq!((signalled("TERM"), hidden_files(&desk)), (Some(143), 0));
    assert_eq!((signalled("KILL"), hidden_files(&desk)), (Some(137), 1));
    desk.run("gen keys -n 1 --out b");
    assert_eq!(hidden_files(&desk), 0);
}

#[test]
fn what_cannot_fit_is_refused_before_the_work() {
    let desk = Desk::new();
    desk.refuses("run sort --gen keys -n 2^39 --backend file --verify", 1, "leave out --verify");
    desk.refuses("run search-binary --gen keys -n 99 --param queries=4e9 --verify", 1, "asking 4000000000 queries");
}

#[test]
fn a_changed_digit_costs_its_point_and_a_cut_manifest_costs_none() {
    let desk = Desk::new();
    desk.write("x.toml", CONFIG);
    desk.run("sweep x.toml --out x");
    let (right, timings) = (desk.read("x/results.csv"), desk.read("x/timings.csv"));
    desk.write("x/manifest.json", &desk.read("x/manifest.json")[..50]);
    desk.refuses("sweep x.toml --out x", 0, "has lost its manifest.json");
    assert_eq!(desk.read("x/timings.csv"), timings);
    desk.write("x/points.jsonl", desk.read("x/points.jsonl").replace("\"ios\":", "\"ios\":9"));
    desk.refuses("sweep x.toml --out x", 0, "is damaged");
    assert_eq!(desk.read("x/results.csv"), right);
}

#[test]
fn the_judge_keeps_out_of_a_sweep_that_is_running() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("x")).unwrap();
    let journal = std::fs::File::create(desk.path("x/points.jsonl")).unwrap();
    journal.lock().unwrap();
    desk.refuses("judge scan --out x", 1, "another sweep has locked it");
}

#[test]
fn a_table_that_pandas_saved_again_is_compared() {
    let desk = Desk::new();
    desk.write("x.toml", CONFIG);
    desk.run("sweep x.toml --out x");
    let row = |line: &str| format!("0,{}\n", line.replace(",true,", ",True,").replace(",99,99,", ",99,99.0,"));
    desk.write("again.csv", String::from_iter(desk.read("x/results.csv").lines().map(row)));
    assert!(desk.run("compare x again.csv").contains("4 same"));
}

#[test]
fn a_config_takes_the_readers_flags_and_explains_its_traps() {
    let desk = Desk::new();
    desk.write("a.csv", "7;1;2;1,500\n7;2;3;2,500\n");
    let keys = "files = 'a.csv'\ncolumns = [2, 3, 4]\nheader = false\ndecimal = 'comma'\nseeds = { from = 1, to = 5 }";
    desk.write("x.toml", format!("[[experiment]]\nname = 'x'\nalgorithms = 'paged-dijkstra'\n{keys}"));
    desk.refuses("sweep x.toml --out x", 0, "the seeds are 1, 2, 4; `step = 1`");
    assert!(desk.table("x/results.csv")[0]["vertices"] == "3" && desk.read("x/report.html").contains("--header no"));
    desk.write("two.g6", "A_\nBw\n");
    desk.write("y.toml", "[[experiment]]\nname = 'y'\nalgorithms = 'paged-bfs'\nfiles = 'two.g6'\ngraph = 1");
    desk.run("sweep y.toml --out y");
    assert_eq!(desk.table("y/results.csv")[0]["edges"], "3");
    desk.write("z.toml", "[experiment]\nname = 'z'");
    desk.refuses("sweep z.toml", 1, "line 1: write [[experiment]]");
}

#[test]
fn an_output_that_ends_in_gz_is_packed() {
    let desk = Desk::new();
    desk.run("gen path -n 9 --param order=natural --param weights=equal --out a.graphml.gz");
    let summary = desk.run("run paged-dijkstra a.graphml.gz");
    assert!(summary.contains("GraphML in gzip") && summary.contains("first edges: 0 – 1 (1), 1 – 2 (1)"), "{summary}");
}
