//! What plots, tables and `summary.csv` show.

use crate::{Desk, in_project};

const RACE: &str = r#"seeds = [1, 2, 3]
[[experiment]]
name = "race"
algorithms = ["list-rank", "paged-list-rank"]
families = ["list"]
n = [2048, 4096]
D = 1
B = 16
M = 1024
"#;

/// A scan of n keys reads n/10 blocks here, and writes none.
const SCAN: &str =
    "[[experiment]]\nname = 'a'\nalgorithms = 'scan'\nfamilies = 'keys'\nn = [400, 800]\nD = 1\nB = 10\nM = 100\n";

/// Runs a command that must succeed, and returns what it says on standard error.
#[track_caller]
fn notes(desk: &Desk, line: &str) -> String {
    let output = desk.attempt(line, "");
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{line}: {said}");
    said
}

/// Sweeps a config into `out`, and writes its figures for print into `print`.
fn printed(config: &str) -> Desk {
    let desk = Desk::new();
    desk.write("c.toml", config);
    desk.run("sweep c.toml --out out");
    desk.run("plot out --format svg,pdf,tex,table --out print");
    desk
}

/// For each panel of a pgfplots figure, each curve's marks: x, y, and how far a bar reaches up and down.
fn panels(tex: &str) -> Vec<Vec<Vec<Vec<f64>>>> {
    let mark = |line: &str| {
        let numbers = line.replace("(0,", "(");
        numbers.split(['(', ',', ')']).filter_map(|number| number.parse().ok()).collect()
    };
    let curve = |text: &str| text.lines().skip(1).take_while(|line| *line != "};").map(mark).collect();
    tex.split(r"\begin{axis}").skip(1).map(|panel| panel.split(r"\addplot").skip(1).map(curve).collect()).collect()
}

/// The texts of an SVG, in the order in which they are drawn. Only the start is given of one with scripts.
fn texts(svg: &str) -> Vec<&str> {
    svg.split("<text").skip(1).map(|rest| rest.split(['>', '<']).nth(1).unwrap()).collect()
}

/// The corners of each line of a colour in an SVG.
fn polylines(svg: &str, colour: &str) -> Vec<Vec<[f64; 2]>> {
    let corner = |pair: &str| <[_; 2]>::from(pair.split_once(',').unwrap()).map(|number| number.parse().unwrap());
    let lines = svg.lines().filter(|line| line.starts_with("<polyline") && line.contains(colour));
    lines.map(|line| line.split('"').nth(1).unwrap().split(' ').map(corner).collect()).collect()
}

#[test]
fn the_summary_and_the_bars_are_students_intervals() {
    let desk = printed(&format!("{RACE}y = 'ios'\nreferences = []"));
    let (rows, summary) = (desk.table("out/results.csv"), desk.table("out/summary.csv"));
    let marks = panels(&desk.read("print/race.tex"))[0].concat();
    assert_eq!((summary.len(), marks.len()), (4, 4));
    for ((setting, seeds), mark) in summary.iter().zip(rows.chunks(3)).zip(marks) {
        assert!(["algorithm", "family", "n", "M"].iter().all(|&column| setting[column] == seeds[0][column]));
        let ios = Vec::from_iter(seeds.iter().map(|row| row["ios"].parse::<f64>().unwrap()));
        let mean = ios.iter().sum::<f64>() / 3.0;
        let variance = ios.iter().map(|ios| (ios - mean).powi(2)).sum::<f64>() / 2.0;
        // Student's t at 97.5%, with two degrees of freedom.
        let reach = 4.302653 * (variance / 3.0).sqrt();
        let found = ["seeds", "ios_mean", "ios_low", "ios_high"].map(|column| setting[column].parse::<f64>().unwrap());
        let right = [3.0, mean, mean - reach, mean + reach, mean, reach, reach];
        assert!(found.iter().chain(&mark[1..]).zip(right).all(|(found, right)| (found - right).abs() < 0.01));
    }
    for figure in ["out/race.svg", "print/race.tex"] {
        assert!(desk.read(figure).replace('\\', "").contains("95% confidence interval of the mean of 3 seeds"));
    }
}

#[test]
fn marks_and_bars_are_drawn_at_their_values() {
    // The means are 2 and 4, and their bars reach 4.303/√3 and twice that.
    let desk = printed(&format!("{SCAN}seeds = [1, 2, 3]\ny = 'seed * n / 400'"));
    let svg = desk.read("print/a.svg");
    let grid = Vec::from_iter(polylines(&svg, "#e4e4e4").into_iter().filter(|line| line[0][1] == line[1][1]));
    assert!(texts(&svg).join(" ").contains(" 0 2 4 6 8 "), "{svg}");
    let (zero, two) = (grid[0][0][1], grid[1][0][1]);
    let drawn = polylines(&svg, "#0072b2");
    let values = |line: &Vec<[f64; 2]>| Vec::from_iter(line.iter().map(|[_, y]| 2.0 * (y - zero) / (two - zero)));
    // The curve, and then each bar's two caps and stem. A bar ends at the axis.
    for (line, right) in [(0, [2.0, 4.0]), (3, [0.0, 4.484]), (6, [0.0, 8.968])] {
        let found = values(&drawn[line]);
        assert!(found.iter().zip(right).all(|(found, right)| (found - right).abs() < 0.02), "{found:?}");
    }
    assert_eq!(svg.matches("<circle").count(), 3, "two markers, and one in the legend");
}

#[test]
fn the_summary_stays_current_and_spares_a_users_file() {
    let desk = Desk::new();
    desk.write("=keys.txt", "3\n1\n2\n");
    desk.write("c.toml", "[[experiment]]\nname = 'a'\nalgorithms = 'scan'\nfiles = '=keys.txt'\nD = 1\nB = 2\nM = 64");
    desk.run("sweep c.toml --out out");
    let summary = desk.read("out/summary.csv");
    assert_eq!(summary.lines().nth(1), Some("a,scan,'=keys.txt,3,1,2,64,,,1,2,,"));
    assert!(!desk.read("out/a.svg").contains("95%"));
    desk.run("merge out --out merged");
    assert_eq!(desk.read("merged/summary.csv"), summary);

    desk.write("out/summary.csv", "my,own\n");
    desk.refuses("plot out", 1, "a summary.csv that no sweep wrote");
    std::fs::remove_file(desk.path("out/summary.csv")).unwrap();
    desk.run("plot out");
    assert_eq!(desk.read("out/summary.csv"), summary);

    desk.write("summary.csv", "my,own\n");
    desk.refuses("sweep c.toml --out .", 1, "summary.csv that no sweep here wrote");
    desk.write("c.toml", SCAN);
    desk.run("sweep c.toml --out out --fresh");
    assert_eq!(Vec::from_iter(desk.table("out/summary.csv").iter().map(|row| &row["ios_mean"])), ["40", "80"]);
}

#[test]
fn with_grids_the_ios_come_first_beside_scan_and_sort() {
    let grids = "[[grid.g]]\nn = [1000, 10000]\nD = 1\n[[grid.g]]\nn = 2000\nD = [1, 2]\n";
    let experiment = "[[experiment]]\nname = 'a'\nalgorithms = 'scan'\nfamilies = 'keys'\ngrid = 'g'\nB = 10\nM = 100";
    let desk = printed(&format!("{grids}{experiment}"));
    let panels = panels(&desk.read("print/a.tex"));
    let ends = Vec::from_iter(panels[0].iter().map(|curve| [curve[0][1], curve[2][1]]));
    assert_eq!(ends, [[100.0, 1000.0], [200.0, 3000.0], [100.0, 1000.0]]);
    assert_eq!(panels[1..], [[[[1e3, 1.0], [2e3, 1.0], [1e4, 1.0]].as_slice()], [&[[1.0, 1.0], [2.0, 1.0]]]]);
    assert!(texts(&desk.read("out/a.svg")).ends_with(&["scan", "scan(N)", "sort(N)"]));
}

#[test]
fn names_replace_algorithms_and_paths() {
    let desk = printed(&format!(
        "names = {{ list-rank = 'Same', paged-list-rank = 'x' }}\n{RACE}names.paged-list-rank = 'Same'"
    ));
    let svg = desk.read("out/race.svg");
    assert!(!svg.contains("list-rank") && !desk.read("print/race-table.tex").contains("list-rank"));
    assert_eq!(texts(&svg).iter().filter(|&&text| text == "Same").count(), 2, "equal names merge no curves");

    let files = ["far/away/x.txt", "one/y.txt", "two/y.txt", "far/z.txt"];
    for file in files {
        std::fs::create_dir_all(desk.path(file).parent().unwrap()).unwrap();
        desk.write(file, "1\n2\n");
    }
    let rest = "algorithms = 'scan'\ny = 'ios'\nx = 'B'\nB = [2, 4]\nnames = { 'z.txt' = 'Zed', ios = 'cost' }";
    desk.write("c.toml", format!("[[experiment]]\nname = 'a'\nfiles = {files:?}\n{rest}"));
    desk.run("sweep c.toml --out files");
    let svg = desk.read("files/a.svg");
    let captions = texts(&svg).into_iter().filter_map(|text| Some(text.split_once(", n = ")?.0));
    assert_eq!(Vec::from_iter(captions), ["x.txt", "one/y.txt", "two/y.txt", "Zed"]);
    assert!(texts(&svg).contains(&"cost"));
}

#[test]
fn references_replace_the_grey_curves_and_y_takes_formulas() {
    let curves = |keys: &str| {
        let panels = panels(&printed(&format!("{SCAN}{keys}")).read("print/a.tex")).concat();
        Vec::from_iter(panels.iter().map(|curve| [curve[0][1], curve[1][1]]))
    };
    assert_eq!(curves("y = 'ios'\nreferences = []"), [[40.0, 80.0]]);
    assert_eq!(curves("y = 'ios'\nreferences = ['N/4', 7]"), [[100.0, 200.0], [7.0, 7.0], [40.0, 80.0]]);
    assert_eq!(curves("y = 'ratio'\nreferences = 2"), [[2.0, 2.0], [1.0, 1.0]]);
    assert_eq!(curves("y = ['3*blocks_read / scan(N)', 'ios - N/8']"), [[3.0, 3.0], [-10.0, -20.0]]);

    let config = SCAN.replace("'scan'", "'outerplanar-separator'").replace("'keys'", "'fan'").replace("100", "4000");
    let desk = printed(&format!("{config}epsilon = 0.25\ny = 'answer.size / epsilon + V'"));
    let marks = panels(&desk.read("print/a.tex")).concat().concat();
    for (row, mark) in desk.table("out/results.csv").iter().zip(&marks) {
        let size = row["answer"].split(' ').find_map(|pair| pair.strip_prefix("size=")).unwrap();
        assert_eq!(mark[1], 4.0 * size.parse::<f64>().unwrap() + row["n"].parse::<f64>().unwrap());
    }
    assert!(marks.len() == 2 && texts(&desk.read("out/a.svg")).contains(&"size/epsilon + V"));
}

#[test]
fn what_cannot_be_plotted_gets_a_note() {
    let cases = [
        ("y = '1/(n - 400)'", "leaves out 1 value"),
        ("y = '10^(n/4)'", "leaves out 1 value"),
        ("y = 'answer.nothing / N'", "no answer of `a` has the field `nothing`"),
        ("y = 'edges'", "no value of `edges`"),
        ("references = ['-N']", "no value to plot for the curve `−N`"),
    ];
    let desk = Desk::new();
    for (key, note) in cases {
        desk.write("c.toml", format!("{SCAN}{key}"));
        let said = notes(&desk, "sweep c.toml --out out");
        assert!(said.contains(note), "{key}: {said}");
    }
}

#[test]
fn a_bad_name_reference_or_formula_is_refused_before_any_work() {
    let cases = [
        (
            "names = { list-rnak = 'x' }",
            "line 10: `names`: unknown algorithm, family or file `list-rnak`; did you mean `list-rank`",
        ),
        ("[experiment.names]\nlist = 'x'\nlist-rank = ' '", "line 12: `names`: the name for `list-rank` is empty"),
        ("names = { list = 3 }", "line 10: `names`: expected a name in quotes"),
        ("names = { roads.txt = 'x' }", "line 10: `names`: a key with a dot needs quotes"),
        ("names = ['x']", "line 10"),
        ("[names]\nfan = 'x'", "line 11: `names`: unknown algorithm, family or file `fan`"),
        ("references = false", "line 10: `references` is a list of formulas"),
        ("references = ['sort(N']", "line 10: the formula ends where `)` should come"),
        ("references = ['E/B']", "line 10: unknown name `E`"),
        ("y = 'blocks_red / N'", "line 10: unknown name `blocks_red`; did you mean `blocks_read`"),
        ("y = 'bits-per-vertx'", "line 10: unknown measure `bits-per-vertx`; did you mean `bits-per-vertex`"),
        ("y = 'ios /'", "line 10: the formula ends"),
    ];
    let desk = Desk::new();
    for (key, cause) in cases {
        desk.write("c.toml", format!("{RACE}{key}"));
        desk.refuses("sweep c.toml --out nowhere", 1, &format!("c.toml, {cause}"));
    }
    assert!(!desk.path("nowhere").exists());
}

#[test]
fn latex_gets_constants_and_escaped_names() {
    let names = "names = { scan = '[a_1] & 5%', keys = 'k#' }\nreferences = ['N^1.5']\nbound = 'N/40'";
    let desk = printed(&format!("{SCAN}{names}"));
    let row = r"{}[a\_1] \& 5\% & k\# & N/40 & 4.00 & 4.00 & 4.00 & inconclusive \\";
    assert!(desk.read("print/a-table.tex").lines().any(|line| line == row), "{}", desk.read("print/a-table.tex"));
    let tex = desk.read("print/a.tex");
    assert!(tex.contains(r"~[a\_1]~\&~5\%\quad") && tex.contains(r"~N\raisebox{0.8ex}{\scriptsize 1.5}\quad"));
    desk.run("plot out --format table --out only");
    assert_eq!(desk.path("only").read_dir().unwrap().count(), 1);
}

#[test]
fn a_character_gets_a_font_or_a_note() {
    let desk = Desk::new();
    // Unicode has not assigned U+0378, so no font has it.
    desk.write("c.toml", format!("{SCAN}title = \"a \\u0378\""));
    assert!(notes(&desk, "sweep c.toml --out out").contains("no font on this computer has \u{378} (U+0378)"));

    desk.write("c.toml", format!("{SCAN}title = '图'"));
    desk.run("sweep c.toml --out out");
    let said = notes(&desk, "plot out --format pdf,svg,tex --out print");
    let pdf = String::from_utf8_lossy(&std::fs::read(desk.path("print/a.pdf")).unwrap()).into_owned();
    assert_eq!(pdf.matches("/FontFile").count(), if said.contains("no font") { 1 } else { 2 });
    assert!(said.contains("pdfTeX lacks 图") && texts(&desk.read("print/a.svg")).contains(&"图"));
}

#[test]
fn a_trimmed_folder_is_redrawn_with_notes_on_what_it_lacks() {
    let desk = printed(&format!("{SCAN}y = ['ios', 'seconds']"));
    std::fs::create_dir(desk.path("kept")).unwrap();
    for file in ["manifest.json", "results.csv"] {
        desk.write(&format!("kept/{file}"), desk.read(&format!("out/{file}")));
    }
    let said = notes(&desk, "plot kept --format tex --out again");
    assert!(said.contains("no timings.csv") && !said.contains("phases.csv"), "{said}");
    assert_eq!(panels(&desk.read("again/a.tex"))[0], panels(&desk.read("print/a.tex"))[0]);
    assert_eq!(desk.path("kept").read_dir().unwrap().count(), 2, "--out leaves the folder alone");
    assert!(notes(&desk, "plot kept").contains("no phases.csv"));
    assert_eq!(desk.json("compare kept out")["same"], 2);
}

#[test]
fn a_legend_names_at_most_a_hundred_curves() {
    let config = "[[experiment]]\nname = 'a'\nalgorithms = 'paged-bfs'\nfamilies = 'path'\nn = 200\ny = 'ratio'\n";
    let sources = Vec::from_iter(0..120);
    let desk = printed(&format!("{config}source = {sources:?}\nD = 1\nB = 8\nM = 1024"));
    let svg = desk.read("out/a.svg");
    assert_eq!(texts(&svg).iter().filter(|text| text.starts_with("paged-bfs")).count(), 100);
    assert!(svg.contains("the first 100 of 120 curves"));
}

#[test]
fn every_published_folder_is_redrawn_in_full() {
    let desk = Desk::new();
    assert!(in_project("results/paper/report.html").exists());
    for folder in
        in_project("results").read_dir().unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_dir())
    {
        let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_pdmlab"));
        let output = command.arg("plot").arg(&folder).args(["--format", "svg", "--out"]).arg(desk.path("all")).output();
        let output = output.unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && !said.contains("note:"), "{}: {said}", folder.display());
    }
}
