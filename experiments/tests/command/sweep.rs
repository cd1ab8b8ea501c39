use std::collections::BTreeSet;

use crate::{Desk, in_project, read_csv};

const SMALL: &str = r#"title = "<i>small</i>"
seeds = [1, 2]
[[experiment]]
name = "paths"
algorithms = ["outerplanar-sssp", "paged-dijkstra"]
families = ["maximal"]
n = { from = "2^8", to = "2^10", factor = 2 }
D = [1, 4]
B = 16
M = "2Ki"
"#;

fn desk_with_config() -> Desk {
    let desk = Desk::new();
    desk.write("small.toml", SMALL);
    desk
}

#[test]
fn jobs_shards_and_resuming_all_give_the_same_bytes() {
    let desk = desk_with_config();
    desk.run("sweep small.toml --out one --jobs 1");
    let whole = desk.read("one/results.csv");
    assert_eq!(whole.matches(",ok,true,").count(), 24);
    assert!(!desk.read("one/report.html").contains("<i>") && desk.read("one/paths.svg").contains("sort(N)"));

    (1..=2).for_each(|shard| drop(desk.run(&format!("sweep small.toml --shard {shard}/2 --out part{shard} --jobs 3"))));
    assert_eq!(desk.table("part1/results.csv").len(), 12);
    desk.refuses("merge part1 --out all", 1, "shard 2 of 2 is missing");
    desk.refuses("merge part1 part1 --out all", 1, "both shard 1");
    desk.refuses("merge part1 one --out all", 1, "another number of shards");
    desk.run("merge part2 part1 --out all");
    assert_eq!(desk.read("all/results.csv"), whole);

    // What a kill leaves: some lines of the journal, the last of them torn.
    let journal = desk.read("one/points.jsonl");
    let kept = journal.match_indices('\n').nth(9).unwrap().0 + 1;
    desk.write("one/points.jsonl", &journal[..kept + 20]);
    desk.run("sweep small.toml --out one");
    assert_eq!(desk.read("one/results.csv"), whole);
    assert!(desk.read("one/points.jsonl").starts_with(&journal[..kept]), "finished points keep their times");

    let plot = desk.read("one/paths.svg");
    std::fs::remove_file(desk.path("one/paths.svg")).unwrap();
    desk.run("plot one");
    assert_eq!(desk.read("one/paths.svg"), plot);
}

#[test]
fn a_folder_takes_one_sweep_at_a_time_and_one_program() {
    let desk = desk_with_config();
    desk.write("small.toml", SMALL.replace("D = [1, 4]", "D = 1"));
    desk.run("sweep small.toml --out here");
    let journal = std::fs::File::open(desk.path("here/points.jsonl")).unwrap();
    journal.lock().unwrap();
    desk.refuses("sweep small.toml --out here", 1, "in use");
    journal.unlock().unwrap();
    desk.write("small.toml", SMALL.replace("D = [1, 4]", "D = 2").replace("paths", "other"));
    desk.write("here/manifest.json", desk.read("here/manifest.json").replace("\"0.1.0\"", "\"0.0.9\""));
    desk.refuses("sweep small.toml --out here", 1, "another version of pdmlab");
    desk.run("sweep small.toml --out here --fresh");
    assert!(desk.table("here/results.csv").iter().all(|row| row["D"] == "2") && !desk.path("here/paths.png").exists());
    desk.write("results.csv", "mine");
    desk.refuses("sweep small.toml --out .", 1, "no sweep here wrote");
}

#[test]
fn a_bad_config_is_refused_before_any_work() {
    let desk = Desk::new();
    let cases = [
        ("families", "famlies", "line 6: unknown key `famlies`; did you mean `families`"),
        (
            "paged-dijkstra",
            "paged-dijsktra",
            "line 5: unknown algorithm `paged-dijsktra`; did you mean `paged-dijkstra`",
        ),
        ("maximal", "maximum", "line 6: unknown family `maximum`; did you mean `maximal`"),
        ("maximal", "keys", "the family `keys` is not"),
        ("[[experiment]]", "[[grid.a]]\nparms = 1\n[[experiment]]", "unknown key `parms`; did you mean `params`"),
        ("[[experiment]]", "[lesson]\nanwser = 1\n[[experiment]]", "unknown key `anwser`; did you mean `answer`"),
        ("[[experiment]]", "titel = 1\n[[experiment]]", "unknown key `titel`; did you mean `title`"),
        ("factor", "facter", "line 7: unknown key `facter`"),
        ("factor = 2", "factor = 1", "`factor` must be above 1"),
        ("\"2^10\", factor = 2", "\"2^29\", step = 1", "limit of 100000 points"),
        ("B = 16", "B = 0", "line 9: n, D, B and M must be positive"),
        ("B = 16", "B = [16", "line 10"),
        ("B = 16", "B =\u{a0}16", "U+00A0, which is not a plain space"),
        ("B = 16", "B = 'n/B'", "line 9: circular reference: B → B"),
        ("B = 16", "bound = 'N/(B'", "line 9: the formula ends where `)` should come"),
        ("B = 16", "bound = 'N - N'", "line 9: the bound `N - N` must be positive"),
        ("B = 16", "params = { sorce = 1 }", "line 9: unknown parameter `sorce`; did you mean `source`"),
        ("B = 16", "x = 'epsilon'", "line 9: unknown axis `epsilon`"),
        ("B = 16", "y = 'ratios'", "line 9: unknown measure `ratios`"),
        ("B = 16", "directed = true", "line 9: paged-dijkstra does not take `directed`"),
        ("\"paths\"", "\"../paths\"", "file name"),
        ("seeds = [1, 2]", "version = 2", "upgrade"),
    ];
    for (right, wrong, cause) in cases {
        desk.write("bad.toml", SMALL.replace(right, wrong));
        desk.refuses("sweep bad.toml --out nowhere", 1, cause);
    }
    desk.refuses("sweep papr", 1, "did you mean `paper`");
    assert!(!desk.path("nowhere").exists());
}

#[test]
fn a_small_machine_is_a_row_and_a_failure_is_an_exit_status() {
    let desk = Desk::new();
    let config = "[[experiment]]\nname = 'x'\nalgorithms = 'outerplanar-bfs'\nfiles = 'cloverleaf.dbn'\nD = 1\nB = 8\nM = [64, 1024]\n";
    desk.write(
        "x.toml",
        format!("\u{feff}{config}").replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    assert_eq!(desk.run("sweep x.toml --dry-run").lines().count(), 3);
    desk.run("sweep x.toml");
    let rows = desk.table("sweeps/x/results.csv");
    assert!(rows[0]["status"].starts_with("memory too small") && rows[1]["status"] == "ok" && rows[1]["n"] == "76");
    desk.write("y.toml", config.replace("cloverleaf.dbn", "cube.edges"));
    desk.refuses("sweep y.toml", 1, "1 points failed");
}

#[test]
fn verdicts_can_say_no() {
    let desk = Desk::new();
    let claims = [
        ("sort", "keys", "sort", 14..=20, "consistent"),
        ("sort", "keys", "scan", 14..=21, "exceeds"),
        ("sort", "keys", "scan", 14..=15, "inconclusive"),
        ("paged-list-rank", "list", "sort", 14..=17, "exceeds"),
        ("outerplanar-bfs", "maximal", "scan", 14..=19, "consistent"),
    ];
    let experiments = claims.iter().enumerate().map(|(index, (algorithm, family, bound, powers, _))| {
        let claim =
            format!("name = 'claim-{index}'\nalgorithms = '{algorithm}'\nfamilies = '{family}'\nbound = '{bound}'");
        let sizes = format!("n = {{ from = '2^{}', to = '2^{}' }}", powers.start(), powers.end());
        let blocks = if *algorithm == "sort" { "[16, 64, 256]" } else { "[16, 128]" };
        format!("[[experiment]]\n{claim}\n{sizes}\nD = 1\nB = {blocks}\nM = 4096\n")
    });
    desk.write("claims.toml", experiments.collect::<String>());
    desk.run("sweep claims.toml --out claims");
    let fits = desk.table("claims/fits.csv");
    assert_eq!(Vec::from_iter(fits.iter().map(|fit| &*fit["verdict"])), claims.map(|claim| claim.4));
    assert_eq!([&fits[1]["best_bound"], &fits[4]["best_bound"]], ["sort", "scan"]);
    let exponent = |name: &str| fits[4][name].parse::<f64>().unwrap();
    assert!((exponent("exponent_N") - 1.0).abs() < 0.05 && (exponent("exponent_B") + 1.0).abs() < 0.15);
}

#[test]
fn every_built_in_config_is_valid() {
    let desk = Desk::new();
    let listed = desk.json("list");
    let names = BTreeSet::from_iter(
        listed["configs"].as_array().unwrap().iter().map(|config| format!("{}.toml", config["name"].as_str().unwrap())),
    );
    assert_eq!(
        names,
        in_project("configs")
            .read_dir()
            .unwrap()
            .map(|file| file.unwrap().file_name().into_string().unwrap())
            .collect()
    );
    for name in names {
        assert!(desk.run(&format!("sweep {} --dry-run", name.trim_end_matches(".toml"))).lines().count() > 2);
    }
}

/// After a deliberate change in cost, run `pdmlab sweep pins --out results/pins --fresh`.
#[test]
fn every_external_algorithm_reproduces_its_published_count() {
    let desk = Desk::new();
    desk.run("sweep pins --out pins");
    let (found, published) = (desk.table("pins/results.csv"), read_csv(&in_project("results/pins/results.csv")));
    let counts = |row: &crate::Row| {
        ["algorithm", "verified", "ios", "blocks_read", "blocks_written", "peak_disk_blocks", "seeks"]
            .map(|key| row[key].clone())
    };
    assert_eq!(found.len(), published.len());
    found.iter().zip(&published).for_each(|(found, published)| assert_eq!(counts(found), counts(published)));
    for entry in desk.json("list")["algorithms"].as_array().unwrap().iter().filter(|entry| !entry["bound"].is_null()) {
        assert!(found.iter().any(|row| entry["name"] == *row["algorithm"]), "{} is not pinned", entry["name"]);
    }
}

#[test]
fn sizes_follow_each_other_and_parameters_are_plotted() {
    let desk = Desk::new();
    let config = "[[experiment]]\nname = 'cut'\nalgorithms = 'outerplanar-separator'\nfamilies = 'fan'\nD = [1, 2]\nB = 32\n\
        M = '32*D*B'\nn = '2*M'\nparams = { epsilon = { from = 0.1, to = 0.3, step = 0.1 } }\ny = 'answer.size'\nsource = 1\n";
    desk.write("cut.toml", config);
    let said = String::from_utf8(desk.attempt("sweep cut.toml --out cut", "").stderr).unwrap();
    assert!(said.contains("line 11: `source` has no effect"), "{said}");
    let points =
        desk.table("cut/results.csv").into_iter().map(|row| format!("{} {} {}", row["params"], row["n"], row["M"]));
    let right = ["0.1", "0.2", "0.3"]
        .map(|epsilon| [1024, 2048].map(|memory| format!("epsilon={epsilon} {} {memory}", 2 * memory)));
    assert_eq!(Vec::from_iter(points), right.concat());
    assert!(desk.read("cut/cut.svg").contains("epsilon") && desk.read("cut/cut.svg").contains("size"));
}

#[test]
fn a_finished_point_outlasts_edits_and_damage() {
    let desk = desk_with_config();
    let timings = || {
        BTreeSet::from_iter(
            desk.read("kept/timings.csv").lines().map(|line| line.split_once(',').unwrap().1.to_string()),
        )
    };
    desk.run("sweep small.toml --out kept");
    let first = timings();
    let journal = desk.read("kept/points.jsonl");
    desk.write("kept/points.jsonl", journal.replacen("\"row\"", "\u{0}", 1));
    assert!(
        String::from_utf8(desk.attempt("sweep small.toml --out kept", "").stderr)
            .unwrap()
            .contains("line 1 is damaged")
    );
    assert!(first.difference(&timings()).count() <= 1 && timings().len() == first.len());

    let second = timings();
    desk.write(
        "small.toml",
        SMALL.replace("paths", "other").replace("2^10", "2^11").replace("[1, 4]", "1") + "bound = 'V'",
    );
    desk.run("sweep small.toml --out kept");
    assert_eq!((timings().len(), timings().intersection(&second).count()), (17, 13));
    assert!(desk.table("kept/results.csv").iter().all(|row| row["bound_ios"] == format!("{}.0", row["n"])));
    desk.run("merge kept --out copy");
    assert!(desk.read("copy/results.csv") == desk.read("kept/results.csv") && !desk.path("kept/paths.svg").exists());
    desk.write("small.toml", SMALL);
    desk.run("sweep small.toml --out kept");
    assert_eq!(timings(), second);
}

#[test]
fn files_are_fitted_together_with_their_notes_and_commands() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("in")).unwrap();
    for power in [12, 14, 16, 17] {
        desk.run(&format!("gen path -n 2^{power} --out in/={power}.edges"));
    }
    desk.write("in/=12.edges", desk.read("in/=12.edges") + "7 7 1\n");
    let files = "files = ['=12.edges', '=14.edges', '=16.edges', '=17.edges']";
    desk.write(
        "in/x.toml",
        format!("[[experiment]]\nname = 'x'\nalgorithms = 'outerplanar-bfs'\n{files}\nD = 1\nB = 32\nM = 1024"),
    );
    assert!(String::from_utf8(desk.attempt("sweep in/x.toml --out x", "").stderr).unwrap().contains("1 loop"));
    let (fits, page) = (desk.table("x/fits.csv"), desk.read("x/report.html"));
    assert_eq!(
        [&fits[0]["family"], &fits[0]["settings"], &fits[4]["family"], &fits[4]["settings"]],
        ["'=12.edges", "1", "all files", "4"]
    );
    assert!(page.contains("1 loop") && page.contains("pdmlab run outerplanar-bfs in/=12.edges -D 1"));
}

#[test]
fn a_point_too_large_for_the_host_is_foreseen_and_costs_only_itself() {
    let desk = Desk::new();
    desk.write("wide.toml", "[[experiment]]\nname = 'x'\nalgorithms = 'sort'\nfamilies = 'keys'\nn = [9, '2^40']\n");
    assert!(
        String::from_utf8(desk.attempt("sweep wide.toml --dry-run", "").stderr)
            .unwrap()
            .contains("of which 1 will not run")
    );
    desk.refuses("sweep wide.toml --out wide", 1, "which this host lacks");
    assert_eq!(desk.table("wide/results.csv")[0]["status"], "ok");
}

#[test]
fn plots_are_written_for_print() {
    let desk = desk_with_config();
    desk.write(
        "small.toml",
        SMALL.replace("name = \"paths\"", "name = 'paths'\ntitle = '50% of \\input{x}'\nbound = 'N^1.5/log(B, N)'"),
    );
    desk.run("sweep small.toml --out all");
    desk.run("plot all --format pdf,tex --format svg --width 8.5cm --out print");
    let (pdf, tex, svg) = (
        std::fs::read(desk.path("print/paths.pdf")).unwrap(),
        desk.read("print/paths.tex"),
        desk.read("print/paths.svg"),
    );
    let pdf = String::from_utf8_lossy(&pdf);
    assert!(
        pdf.contains("/FontFile2") && pdf.contains("/MediaBox [0 0 240.9") && !desk.path("print/paths.png").exists()
    );
    assert!(tex.contains(r"50\% of $\backslash$input\{x\}") && tex.contains(r"{\scriptsize 1.5}") && tex.is_ascii());
    assert_eq!(tex.matches(r"\begin{axis}").count(), 4);
    // The sheet has 1.5 units in a point.
    let sizes =
        svg.split("font-size=\"").skip(1).map(|rest| rest.split('"').next().unwrap().parse::<f64>().unwrap() / 1.5);
    assert!(svg.contains("viewBox=\"0 0 362 ") && sizes.fold(f64::MAX, f64::min) >= 7.0);
    assert!(svg.contains("50% of") && !svg.contains("maximal"));
    desk.run("plot all --format svg --no-title --out print");
    assert!(!desk.read("print/paths.svg").contains("50% of"));
    desk.refuses("plot all --width 8.5", 2, "in cm");
}

#[test]
fn compare_names_the_points_and_phases_that_changed() {
    let desk = desk_with_config();
    desk.run("sweep small.toml --out old");
    desk.write("small.toml", SMALL.replace("2^10", "2^11").replace("2^8", "2^9"));
    desk.run("sweep small.toml --out new");
    let phase = desk
        .table("old/phases.csv")
        .into_iter()
        .find(|row| row["n"] == "512" && row["phase"].starts_with("solve/"))
        .unwrap();
    let row = desk.table("old/results.csv").into_iter().find(|row| row["n"] == "512").unwrap();
    for (table, cells) in [
        ("phases", format!("512,1,16,2048,1,,{},", phase["phase"])),
        ("results", format!("512,{},1,16,2048,1,ok,true,", row["N"])),
    ] {
        let path = format!("old/{table}.csv");
        desk.write(&path, desk.read(&path).replacen(&cells, &format!("{cells}9"), 1));
    }
    let found = desk.json("compare old new");
    assert_eq!(
        ["same", "better", "worse", "only_old", "only_new"].map(|key| found[key].as_u64().unwrap()),
        [15, 1, 0, 8, 8]
    );
    assert_eq!(found["changes"][0]["phases"][0]["phase"], *phase["phase"]);
    assert!(
        desk.run("compare new old").contains("WORSE  paths: outerplanar-sssp")
            && desk.path("sweeps/compare/changes.png").exists()
    );
}

#[test]
fn compare_sees_a_file_that_began_to_fail() {
    let (desk, config) = (Desk::new(), "[[experiment]]\nname = 'a'\nalgorithms = 'outerplanar-bfs'\nfiles = 'g.txt'\n");
    desk.write("c.toml", config);
    desk.write("g.txt", "0 2\n1 3\n0 1\n");
    desk.run("sweep c.toml --out old");
    desk.write("c.toml", format!("{config}embedded = true"));
    desk.refuses("sweep c.toml --out new", 1, "1 points failed");
    assert_eq!(desk.json("compare old new")["worse"], 1);
}

#[test]
fn the_bound_of_one_experiment_cannot_fail_another() {
    let (desk, rest) = (Desk::new(), "algorithms = 'components'\nfiles = 'cube.edges'\n");
    desk.write(
        "c.toml",
        format!("[[experiment]]\nname = 'a'\nbound = 'N-100'\n{rest}[[experiment]]\nname = 'b'\n{rest}"),
    );
    desk.run("sweep c.toml --out both");
    let rows = desk.table("both/results.csv");
    assert_eq!([0, 1].map(|at| (&*rows[at]["status"], rows[at]["ratio"].is_empty())), [("ok", true), ("ok", false)]);
}

#[test]
fn a_value_that_differs_between_grids_is_swept() {
    let desk = Desk::new();
    let grids = [1, 4].map(|disks| format!("[[grid.g]]\nn = 20000\nD = {disks}\nB = 8\nM = 1024\n")).concat();
    desk.write("c.toml", grids + "[[experiment]]\nname = 'a'\nalgorithms = 'scan'\nfamilies = 'keys'\ngrid = 'g'");
    desk.run("sweep c.toml --out out");
    assert!(desk.read("out/a.svg").contains("disks"), "{}", desk.read("out/a.svg"));
}
