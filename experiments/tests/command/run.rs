use serde_json::{Value, json};

use crate::Desk;

#[test]
fn every_algorithm_runs_verified_at_its_least_memory_on_both_backends() {
    let desk = Desk::new();
    for entry in desk.json("list")["algorithms"].as_array().unwrap() {
        let name = entry["name"].as_str().unwrap();
        let family = match entry["input"].as_str().unwrap() {
            _ if ["root-forest", "lca", "time-forward-tree", "time-forward-messages"].contains(&name) => "tree -n 2000",
            "keys" => "keys -n 2000",
            "list" => "list -n 2000",
            "matrix" => "matrix -n 45",
            kind @ ("tables" | "segments" | "points" | "strings" | "text") => &format!("{kind} -n 2000"),
            "planar graph" => "delaunay -n 2000",
            _ => "maximal -n 2000",
        };
        let least = pdmlab::Formula::parse(&entry["least_memory"].as_str().unwrap().replace("DB", "35")).unwrap();
        let least = least.value(&[]).unwrap() as u32;
        let line = format!("run {name} --gen {family} -D 5 -B 7 --verify --out out.csv -M");
        let [in_ram, on_files] =
            ["memory", "file"].map(|backend| desk.json(&format!("{line} {least} --backend {backend}")));
        assert_eq!((&in_ram["verified"], &in_ram["warnings"]), (&json!(true), &json!([])), "{name}");
        assert_eq!((&in_ram["ios"], in_ram["ios"].is_null()), (&on_files["ios"], entry["bound"].is_null()), "{name}");
        desk.refuses(&format!("{line} {}", least - 1), 1, "memory too small");
    }
}

#[test]
fn every_graph_algorithm_answers_or_refuses_the_smallest_graphs() {
    let desk = Desk::new();
    for entry in desk.json("list")["algorithms"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|e| e["input"].as_str().unwrap().ends_with("graph"))
    {
        for graph in ["?", "@", "A?", "A_", "BG"] {
            let output = desk.attempt(
                &format!("run {} - --format graph6 --verify --out out.csv", entry["name"].as_str().unwrap()),
                graph,
            );
            let message = String::from_utf8_lossy(&output.stderr);
            let is_refusal = ["no vertex to start", "no vertices to ask for", "needs a"]
                .iter()
                .any(|reason| message.contains(reason));
            assert!(output.status.success() || is_refusal, "{} on {graph}: {message}", entry["name"]);
        }
    }
}

fn distances(desk: &Desk, line: &str) -> Value {
    desk.run(&format!("{line} --verify --out tree.csv"));
    Value::from_iter(
        desk.table("tree.csv")
            .iter()
            .map(|row| (row["vertex"].clone(), format!("{}:{}", row["parent"], row["distance"]))),
    )
}

#[test]
fn trees_come_back_under_the_files_labels() {
    let desk = Desk::new();
    let undirected = json!({"10": "20:1", "20": "40:0", "30": "40:1", "40": ":0", "50": "40:2", "60": "50:3"});
    for line in
        ["outerplanar-sssp hexagon.edges --embedded", "outerplanar-sssp hexagon.edges", "paged-dijkstra hexagon.edges"]
    {
        assert_eq!(distances(&desk, &format!("run {line} --source 40")), undirected);
    }
    desk.write("arcs.edges", "b a 2\nb c 1\nd c 1\n");
    assert_eq!(
        distances(&desk, "run outerplanar-sssp arcs.edges --directed"),
        json!({"a": "b:2", "b": ":0", "c": "b:1", "d": ":"})
    );
    assert_eq!(distances(&desk, "run outerplanar-sssp lakeside.csv")["Lighthouse"], "Beacon:5");
}

#[test]
fn mitchell_without_blocks_takes_only_biconnected_graphs() {
    let desk = Desk::new();
    for (family, answer) in [("dissection", true), ("near-miss", false)] {
        let report = desk.json(&format!("run mitchell-biconnected --gen {family} -n 500 --verify"));
        assert_eq!(report["answer"]["outerplanar"], answer);
    }
    desk.write("triangle-and-vertex.g6", "Cw\n");
    for file in ["lakeside.csv", "triangle-and-vertex.g6"] {
        desk.refuses(&format!("run mitchell-biconnected {file}"), 1, "needs a biconnected graph");
    }
}

#[test]
fn stages_show_where_an_embedding_was_needed() {
    let desk = Desk::new();
    desk.write("knot.dbn", "((..[..))..]\n");
    desk.write("kissing.dbn", "(.[.)&.]\n");
    let stages = |file| {
        Vec::from_iter(
            desk.json(&format!("run outerplanar-bfs {file}"))["stages"]
                .as_array()
                .unwrap()
                .iter()
                .map(|s| s["name"].clone()),
        )
    };
    assert_eq!(stages("cloverleaf.dbn"), ["load", "solve"]);
    assert_eq!(stages("kissing.dbn"), ["load", "embed", "solve"]);
    desk.refuses("run outerplanar-bfs knot.dbn", 1, "subdivision of K");
}

#[test]
fn vertex_weights_follow_their_vertices_through_the_embedding() {
    let desk = Desk::new();
    desk.write("weights.csv", "label,weight\nQuarry,100\nMill,1\n");
    desk.run(
        "run outerplanar-separator lakeside.csv --vertex-weights weights.csv --epsilon 0.5 --out cut.csv --verify",
    );
    assert_eq!(desk.read("cut.csv"), "graph,vertex\n0,Quarry\n");
}

#[test]
fn refusals_say_why_and_leave_outputs_alone() {
    let desk = Desk::new();
    desk.write("out.csv", "precious");
    desk.write("cycle.list", "a b\nx y\ny x\n");
    desk.write("fork.list", "a c\nb c\n");
    desk.write("k5.g6", "D~{\n");
    let cases = [
        ("outerplanar-ssp --gen fan -n 9", 2, "did you mean `outerplanar-sssp`"),
        ("sort --gen fan -n 9", 2, "kind `keys`"),
        ("outerplanar-dfs hexagon.edges --directed", 2, "does not take --directed"),
        ("outerplanar-bfs absent.dbn", 1, "absent.dbn"),
        ("outerplanar-bfs hexagon.edges --source 99", 1, "no vertex `99`"),
        ("outerplanar-bfs cube.edges --embedded", 1, "cross"),
        ("outerplanar-bfs lakeside.csv --embedded", 1, "`Harbour` is not one"),
        ("outerplanar-bfs hexagon.edges --scratch no/such", 1, "no/such"),
        ("list-rank cycle.list", 1, "node y is on a cycle"),
        ("paged-list-rank fork.list", 1, "node c has two predecessors"),
        ("list-rank-by-bfs fork.list", 1, "node c has two predecessors"),
        ("planar-dfs-levels k5.g6", 1, "not planar"),
        ("planar-cycle-separator lakeside.csv", 1, "Beacon is a cutpoint"),
        ("root-forest cube.edges", 1, "not a forest"),
        ("outerplanar-bfs out.csv", 2, "would be overwritten"),
    ];
    let files_before = desk.0.path().read_dir().unwrap().count();
    for (line, status, cause) in cases {
        desk.refuses(&format!("run {line} --out out.csv"), status, cause);
    }
    assert_eq!((desk.read("out.csv"), desk.0.path().read_dir().unwrap().count()), ("precious".into(), files_before));
}

#[test]
fn optimal_replacement_reads_the_fewest_blocks() {
    let desk = Desk::new();
    let reads = ["optimal", "lru", "fifo", "clock"].map(|policy| {
        desk.json(&format!(
                "run paged-bfs --gen maximal -n 3000 -D 1 -B 16 -M 1024 --verify --replacement {policy}"
            ))["blocks_read"]
                .as_u64()
    });
    assert!(
        reads[1..].iter().all(|other| reads[0] < *other) && reads[1] != reads[2] && reads[2] != reads[3],
        "{reads:?}"
    );
}

#[test]
fn a_closed_pipe_is_a_quiet_exit() {
    use std::process::{Command, Stdio};
    for line in ["gen keys -n 1e6 --out -", "gen fan -n 1e5 --out -", "run sort --gen keys -n 1e5 --out -"] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pdmlab"));
        let mut child = command.args(line.split(' ')).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{line}: {output:?}");
    }
}

#[test]
fn files_labels_and_oracles_are_not_taken_for_an_escape() {
    let desk = Desk::new();
    desk.write("long.csv", String::from_iter((0..3000).map(|at| format!("stop-{at},stop-{}\n", at + 1))));
    desk.write("weights.csv", "label,weight\nstop-1,100\n");
    for line in [
        "outerplanar-separator --vertex-weights weights.csv",
        "planar-dfs-levels",
        "paged-bfs --replacement optimal",
        "list-rank",
    ] {
        let report = desk.json(&format!("run {line} long.csv -D 1 -B 8 -M 1024 --verify"));
        assert_eq!(report["warnings"], json!([]), "{line}");
    }
}

#[test]
fn bounds_sizes_and_parameters_take_formulas() {
    let desk = Desk::new();
    let report = desk.json(
        "run outerplanar-separator --gen fan -n 2*M -D 2 -B 16 -M 32*D*B --param epsilon=1/B --bound V/B+epsilon",
    );
    assert_eq!((&report["vertices"], &report["params"]), (&json!(2048), &json!({"epsilon": 0.0625})));
    assert_eq!((&report["bound"], &report["bound_ios"]), (&json!("V/B+epsilon"), &json!(128.0625)));
    assert!(desk.run("run scan --gen keys -n 1e4 --bound N^1.5/B").contains("× (N¹·⁵/B); peak"));
    assert!(desk.run("run scan --gen keys -n 9").contains("\nunchecked\n"));
    let cases = [
        ("-n 9 --bound srot(N)", 2, "did you mean `sort`"),
        ("-n 9 --bound V", 2, "unknown name `V`"),
        ("-n 9 --bound N-N", 1, "must be positive"),
        ("-n 1.5", 2, "not a whole number"),
        ("-n 9 -B M/4 -M 8*B", 2, "circular reference: B → M → B"),
        ("-n 9 --param epsilon=0.5", 2, "unknown parameter `epsilon`"),
    ];
    cases
        .iter()
        .for_each(|(flags, status, cause)| desk.refuses(&format!("run scan --gen keys {flags}"), *status, cause));
}

#[test]
fn a_page_of_the_judge_tells_a_users_bound_from_the_theorem_and_its_links_lead_somewhere() {
    let desk = Desk::new();
    let line = "judge outerplanar-dfs --gen path --bound scan(N) --bound scan(N)/D --effort 0.01 --out page --json";
    let printed = String::from_utf8(desk.attempt(line, "").stdout).unwrap();
    let all = Vec::from_iter(printed.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()));
    let words = all[1]["witness"][1]["command"].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
    assert_eq!(desk.json(&Vec::from_iter(words).join(" "))["ratio"], all[1]["witness"][1]["ratio"]);

    let page = desk.read("page/report.html");
    let sources = Vec::from_iter(page.split("<td class=source>").skip(1).map(|rest| rest.split('<').next().unwrap()));
    assert!(sources.len() == 2 && sources[0].contains("Theorem 6") && sources[1].contains("user"), "{sources:?}");
    for target in page.split("href=\"#").skip(1).map(|rest| rest.split('"').next().unwrap()) {
        assert!(page.contains(&format!("id=\"{target}\"")), "{target}");
    }
}

#[test]
fn formulas_are_compared_with_no_run() {
    let (desk, striped) = (Desk::new(), "scan(N)*log(M/(D*B),N/(D*B))");
    assert!(desk.run(&format!("order {striped} sort")).contains("F/G grows as log x where D ∝ x"));
    assert_eq!(desk.json(&format!("order {striped} sort --assume M>=D^2*B"))["order"], "same");
    desk.refuses("order N/DB N", 2, "D*B");
}

#[test]
fn the_judge_says_its_verdict_in_its_status() {
    let desk = Desk::new();
    assert_eq!(desk.json("judge scan --effort 0.02")["fitted"], "scan(N)");
    let output = desk.attempt("judge scan --bound scan(N)/D --effort 0.02 --out page", "");
    let printed = String::from_utf8(output.stdout).unwrap();
    assert_eq!((output.status.code(), printed.matches("pdmlab run scan").count()), (Some(3), 2));
    assert!(
        desk.run(printed.lines().last().unwrap().trim().trim_start_matches("pdmlab ").replace('\'', "").as_str())
            .contains("32.0 ×")
    );
    assert!(desk.read("page/report.html").contains("D grows, and with it M, n"));
    desk.refuses("judge scan --bound scan --bound min(scan(N),1e9) --effort 0.02", 4, "");
    desk.refuses("judge wiegers", 2, "works in memory");
}

#[test]
fn nothing_that_was_asked_for_is_dropped_in_silence() {
    let desk = Desk::new();
    desk.refuses("run components cube.edges --param n=9", 2, "unknown parameter `n`");
    desk.refuses("gen list -n 3 --out list.graphml", 0, "written as plain lines");
    desk.refuses("run distribute --gen keys -n 50 -D 1 -B 8 -M 64Ki --param buckets=4000", 1, "finished buckets");
    desk.write("huge.txt", "1e200 1e200\n1e200 -1e200\n");
    desk.refuses("run multiply-tiled huge.txt --verify", 1, "line 1: `1e200` is beyond");
    let table_at = |path| desk.run(&format!("run components cube.edges --out {path}"));
    assert!(!cfg!(unix) || table_at("/dev/stdout") == table_at("-"));
}
