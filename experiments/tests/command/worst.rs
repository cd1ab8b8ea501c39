//! `pdmlab worst`, and the families that it searches.

use std::collections::BTreeSet;

use crate::Desk;

fn numbers(desk: &Desk, family: &str, n: u64, parameters: &str) -> Vec<u64> {
    let flags = String::from_iter(parameters.split_whitespace().map(|one| format!(" --param {one}")));
    desk.run(&format!("gen {family} -n {n}{flags} --out -"))
        .split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect()
}

#[test]
fn keys_follow_their_pattern() {
    let desk = Desk::new();
    let keys = |parameters: &str| numbers(&desk, "keys-pattern", 8, &format!("spread=small distinct=8 {parameters}"));
    assert_eq!(keys(""), [0, 1, 2, 3, 4, 5, 6, 7]);
    assert_eq!(keys("first=organ-pipe"), [0, 2, 4, 6, 7, 5, 3, 1]);
    assert_eq!(keys("stride=3"), [0, 3, 6, 1, 4, 7, 2, 5]);
    assert_eq!(keys("period=4 mirror=true"), [0, 2, 4, 6, 6, 4, 2, 0]);
    assert_eq!(keys("first=falling second=rising"), [7, 0, 6, 1, 5, 2, 4, 3]);
    assert_eq!(keys("first=constant second=rising join=append run=2 level=below"), [6, 6, 0, 0, 1, 1, 2, 2]);
    assert_eq!(numbers(&desk, "keys-pattern", 2, "distinct=2 spread=largest"), [u64::MAX - 1, u64::MAX]);
}

#[test]
fn lists_and_graphs_follow_theirs() {
    let desk = Desk::new();
    assert_eq!(numbers(&desk, "list-pattern", 6, "stride=2 length=3 order=natural"), [0, 2, 2, 4, 1, 3, 3, 5]);
    let edges = |family, n, parameters: &str| {
        let all = numbers(&desk, family, n, &format!("order=natural weights=equal {parameters}"));
        String::from_iter(all.chunks(2).map(|edge| format!("{}{} ", edge[0], edge[1])))
    };
    assert_eq!(edges("clique", 4, ""), "01 02 03 12 13 23 ");
    assert_eq!(edges("grid", 4, ""), "01 02 13 23 ");
    assert_eq!(edges("graph-pattern", 5, "core=3 rest=tail"), "01 02 12 23 34 ");
    assert_eq!(edges("graph-pattern", 6, "shape=hubs degree=1 part=3"), "01 02 34 35 ");
    assert_eq!(edges("outerplanar-pattern", 6, "motif=path spacing=2"), "02 24 ");
    assert_eq!(edges("outerplanar-pattern", 6, "part=3 nest=true"), "04 05 12 13 23 45 ");
    assert_eq!(edges("planar-pattern", 4, "diagonals=true"), "01 02 03 13 23 ");
    let ends = numbers(&desk, "rmat", 1024, "order=natural");
    assert!(ends.chunks(3).filter(|edge| edge[0] == 0).count() > 200 && BTreeSet::from_iter(&ends).len() > 900);
}

/// Each search checks its answers on hundreds of patterns, and `run` refuses an input that is not of its kind.
#[test]
fn the_command_and_the_file_of_a_find_repeat_it() {
    let desk = Desk::new();
    for (algorithm, n, file) in [
        ("sort-distribution", 5000, "keys.txt"),
        ("list-rank", 1501, "list.txt"),
        ("transpose-tiled", 70, "matrix.txt"),
        ("outerplanar-sssp", 1501, "graph.gr --embedded"),
    ] {
        let (machine, name) = ("-D 1 -B 16 -M 1024", file.split(' ').next().unwrap());
        let found = desk.json(&format!("worst {algorithm} -n {n} {machine} --effort 0.03 --out {name}"));
        let command = Vec::from_iter(
            found["command"].as_array().unwrap().iter().map(|word| word.as_str().unwrap().replace(' ', "")),
        );
        assert_eq!(desk.json(&command.join(" "))["ios"], found["ios"]);
        assert_eq!(desk.json(&format!("run {algorithm} {file} {machine}"))["ios"], found["ios"], "{found}");
        assert!(found["ratio"].as_f64() >= found["usual_ratio"].as_f64());
    }
    desk.refuses("worst wiegers -n 9", 2, "works in memory");
    desk.refuses("worst components -n 9 --out a.docx", 2, "a.docx");
    desk.refuses("worst sort -n 9 --bound V", 2, "`V`");
}

#[test]
fn a_transposition_keeps_its_bound_on_any_aspect() {
    let desk = Desk::new();
    for shape in ["width=1", "width=3", "width=1 --param wide=true", "width=5 --param wide=true", "width=222"] {
        let report = desk.json(&format!(
            "run transpose-tiled --gen matrix-pattern -n 512 --param {shape} -D 1 -B 128 -M 2^16 --verify"
        ));
        assert!(report["ratio"].as_f64().unwrap() < 8.0, "{shape}: {report}");
    }
}
