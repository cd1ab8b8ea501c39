//! The lessons: each exercise is run, and its answer must state what was measured.

use crate::textbook::field;
use crate::{Desk, Row, in_project};

/// A lesson, with only the experiment of its solution run.
struct Exercise {
    desk: Desk,
    answer: String,
    rows: Vec<Row>,
}

impl Exercise {
    fn of(lesson: &str) -> Self {
        let (desk, text) =
            (Desk::new(), std::fs::read_to_string(in_project(&format!("configs/lesson-{lesson}.toml"))).unwrap());
        let parts = text.split("[[experiment]]").enumerate();
        let kept = parts.filter(|(index, part)| *index == 0 || part.contains("name = \"exercise\""));
        desk.write("lesson.toml", Vec::from_iter(kept.map(|(_, part)| part)).join("[[experiment]]"));
        desk.run("sweep lesson.toml --out out");
        let rows = desk.table("out/results.csv");
        assert!(rows.iter().all(|row| row["status"] == "ok" && row["warnings"].is_empty()), "{rows:?}");
        for command in text.lines().filter_map(|line| line.strip_prefix("$ pdmlab run ")) {
            desk.run(&format!("run {command}"));
        }
        let answer = text.split("answer = \"\"\"").nth(1).unwrap().split("\"\"\"").next().unwrap();
        Self { desk, answer: Vec::from_iter(answer.split_whitespace()).join(" "), rows }
    }

    /// The row of an algorithm in which a column has this value.
    fn row(&self, algorithm: &str, column: &str, value: u64) -> &Row {
        self.rows.iter().find(|row| row["algorithm"] == algorithm && row[column] == value.to_string()).unwrap()
    }

    fn ios(&self, algorithm: &str, column: &str, value: u64) -> f64 {
        number(self.row(algorithm, column, value), "ios")
    }

    fn scans(&self, algorithm: &str, column: &str, value: u64) -> f64 {
        let row = self.row(algorithm, column, value);
        number(row, "ios") / (number(row, "N") / number(row, "D") / number(row, "B")).ceil()
    }

    /// A column, or a field of the answer, in each row of an algorithm.
    fn series(&self, algorithm: &str, name: &str) -> Vec<f64> {
        let figure = |row: &Row| if row.contains_key(name) { number(row, name) } else { field(row, "answer", name) };
        self.rows.iter().filter(|row| row["algorithm"] == algorithm).map(figure).collect()
    }

    /// The least B at which `winner` is cheaper. It must stay so.
    fn overtakes(&self, winner: &str, loser: &str) -> u64 {
        let mut blocks = Vec::from_iter(self.rows.iter().map(|row| number(row, "B") as u64));
        blocks.sort_unstable();
        let wins = |block: u64| self.ios(winner, "B", block) < self.ios(loser, "B", block);
        assert!(blocks.is_sorted_by_key(|&block| wins(block)) && !wins(blocks[0]));
        blocks.into_iter().find(|&block| wins(block)).unwrap()
    }

    #[track_caller]
    fn says(&self, measured: String) {
        assert!(self.answer.contains(&measured), "the answer should say `{measured}`: {}", self.answer);
    }
}

/// A number from 1,000 to 999,999.
fn grouped(number: f64) -> String {
    format!("{},{:03}", number.round() as u64 / 1000, number.round() as u64 % 1000)
}

pub(crate) fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

#[test]
fn scan() {
    let lesson = Exercise::of("scan");
    let [one, four] = [1, 4].map(|disks| lesson.ios("paged-scan", "D", disks) / 8192.0);
    lesson.says(format!("about {one:.1} I/Os"));
    lesson.says(format!("from {} to {} I/Os", lesson.ios("scan", "D", 1), lesson.ios("scan", "D", 4)));
    assert!(four >= one);
}

#[test]
fn search() {
    let lesson = Exercise::of("search");
    let each = |algorithm, memory| lesson.ios(algorithm, "M", memory) / 4000.0;
    lesson.says(format!(
        "from {:.1} I/Os at M = 2,048 to {:.1}",
        each("search-btree", 2048),
        each("search-btree", 16384)
    ));
    lesson.says(format!("from {:.1} to {:.1}", each("search-binary", 2048), each("search-binary", 16384)));
}

#[test]
fn staircase() {
    let lesson = Exercise::of("staircase");
    let scans = |keys| lesson.scans("sort-striped", "n", keys);
    lesson.says(format!("takes {} scans, and just beyond it {}", scans(992), scans(1024)));
    lesson.says(format!("{:.1} scans at N = 27,000, and {:.1} at", scans(27_000), scans(65_536)));
}

#[test]
fn disks() {
    let lesson = Exercise::of("disks");
    let [six, eight, sixteen] = [6, 8, 16].map(|disks| lesson.scans("sort-striped", "D", disks));
    lesson.says(format!("{six:.1} scans up to D = 6, {eight:.1} at D = 8 and {sixteen:.1} at D = 16"));
    lesson.says(format!("Independent disks take {:.1}", lesson.scans("sort", "D", 16)));
}

#[test]
fn perm() {
    let lesson = Exercise::of("perm");
    let each = |algorithm| [4096, 65_536].map(|keys| lesson.ios(algorithm, "n", keys) / keys as f64);
    let [sorting, fetching, chosen] = ["permute-sorting", "paged-scan", "permute"].map(each);
    lesson.says(format!("take {:.1} I/Os a key", sorting[0]));
    assert!(sorting[0] < fetching[0] && sorting[1] > 1.0 && fetching[1] <= 1.0);
    assert!(chosen[0] == sorting[0] && chosen[1] < sorting[1], "{chosen:?}");
}

#[test]
fn batching() {
    let lesson = Exercise::of("batching");
    let gain = |algorithm| lesson.ios(algorithm, "B", 16) / lesson.ios(algorithm, "B", 128);
    lesson.says(format!("B-tree gains a factor of {:.1}", gain("btree-insert")));
    lesson.says(format!("buffer tree gains a factor of {:.1}", gain("buffer-tree")));
}

#[test]
fn matrices() {
    let lesson = Exercise::of("matrices");
    let ios = |tile| lesson.rows.iter().find(|row| row["params"] == format!("tile={tile}")).unwrap()["ios"].clone();
    let [small, large] = [16, 32].map(ios).map(|ios| format!("{},{}", &ios[..2], &ios[2..]));
    lesson.says(format!("{small} and {large} I/Os"));
    lesson.desk.refuses("run multiply-tiled --gen matrix -n 128 -D 1 -B 8 -M 4096 --param tile=64", 1, "too large");
}

#[test]
fn oblivious() {
    let lesson = Exercise::of("oblivious");
    let [tall, flat] = [8, 64].map(|block| lesson.scans("transpose-recursive", "B", block));
    lesson.says(format!("{tall} scans at B = 8, and {flat} at B = 64"));
    assert_eq!(lesson.row("transpose-recursive", "B", 64)["broken_assumption"], "M >= 4*B^2");
}

#[test]
fn queue() {
    let lesson = Exercise::of("queue");
    let ratio = |block| lesson.ios("time-forward-dag", "B", block) / lesson.ios("paged-longest-paths", "B", block);
    let level = [1, 2, 4, 8, 16, 32].into_iter().find(|&block| ratio(block) < 1.1).unwrap();
    lesson.says(format!("level at about B = {level},"));
    assert!(ratio(level) > 0.9 && ratio(2 * level) < 0.9);
    lesson.says(format!("about {:.0} times", ratio(1)));
}

#[test]
fn paging() {
    let lesson = Exercise::of("paging");
    lesson.says(format!("wins from B = {} on", lesson.overtakes("list-rank", "paged-list-rank")));
    lesson.says(format!("about {:.0} I/Os a node", lesson.ios("paged-list-rank", "B", 16) / 32_768.0));
}

#[test]
fn judge() {
    let lesson = Exercise::of("judge");
    assert_eq!([512, 1024, 2048].map(|keys| lesson.scans("sort-striped", "n", keys)), [4.0; 3]);
    lesson.says(format!("takes {:.1} scans", lesson.scans("sort-striped", "n", 1 << 18)));
    lesson.says(format!("in N is `{}`", lesson.desk.table("out/fits.csv")[0]["verdict_N"]));
}

#[test]
fn embedding() {
    let lesson = Exercise::of("embedding");
    let [small, large] = [4, 16].map(|block| {
        let ios = |algorithm| lesson.ios(algorithm, "B", block);
        (ios("outerplanar-embed") / (ios("paged-dijkstra") - ios("outerplanar-sssp"))).ceil()
    });
    lesson.says(format!("with source number {small}. With B = 16 it is number {large}"));
}

#[test]
fn lower_bound() {
    let lesson = Exercise::of("lower-bound");
    let [large, small] = [64, 1].map(|block| number(lesson.row("sort", "B", block), "bound_ios") / 131_072.0);
    lesson.says(format!("{large:.2} I/Os a key, and at B = 1 it is {small:.2},"));
    assert!(lesson.ios("permute", "B", 1) < lesson.ios("sort", "B", 1));
}

#[test]
fn selection() {
    let lesson = Exercise::of("selection");
    let [sorting, selecting] =
        ["sort-textbook", "select"].map(|name| [256, 16_384].map(|memory| lesson.scans(name, "M", memory)));
    lesson.says(format!(
        "from {} scans to {}. Selection goes from {:.1} to {:.1},",
        sorting[0], sorting[1], selecting[0], selecting[1]
    ));
}

#[test]
fn joins() {
    let lesson = Exercise::of("joins");
    let hundreds = Vec::from_iter(lesson.series("join-hash", "ios").into_iter().map(|ios| ios / 100.0));
    let (least, most) =
        (hundreds.iter().copied().fold(f64::MAX, f64::min), hundreds.iter().copied().fold(0.0, f64::max));
    lesson.says(format!("from {} to {} I/Os", grouped(100.0 * least.floor()), grouped(100.0 * most.ceil())));
    for other in ["join-block-loops", "join-sort-merge"] {
        assert!(lesson.series(other, "ios").windows(2).all(|two| two[0] == two[1]));
    }
}

#[test]
fn maps() {
    let lesson = Exercise::of("maps");
    let [each, errors] = ["ios_per_query", "false_positives"].map(|name| lesson.series("map-lsm", name));
    lesson.says(format!("from {:.1} I/Os to {:.1}.", each[0], each[3]));
    lesson.says(format!("{:.1} levels with one bit and {:.1} with eight", errors[0], errors[3]));
}

#[test]
fn sweeping() {
    let lesson = Exercise::of("sweeping");
    let [ios, crossings] = ["ios", "crossings"].map(|name| lesson.series("segment-crossings", name));
    lesson.says(format!("About {:.2} I/Os", (ios[3] - ios[0]) / (crossings[3] - crossings[0])));
}

#[test]
fn ranges() {
    let lesson = Exercise::of("ranges");
    let [rtree, kd, priority] =
        ["range-rtree", "range-kd", "range-priority"].map(|name| lesson.series(name, "ios_per_query"));
    lesson.says(format!("from {:.0} I/Os to {}.", rtree[0], grouped(rtree[4])));
    lesson.says(format!("stays at {:.0} and the priority search tree at {:.0},", kd[4], priority[4]));
    assert_eq!((kd[0], priority[0]), (kd[4], priority[4]));
}

#[test]
fn strings() {
    let lesson = Exercise::of("strings");
    let [dc3, doubling] = ["suffix-array", "suffix-array-doubling"]
        .map(|name| ["rounds", "ios"].map(|figure| lesson.series(name, figure)[2]));
    lesson.says(format!("{} rounds,", doubling[0]));
    lesson.says(format!("after {} levels, and doubling still costs {:.1} times", dc3[0], doubling[1] / dc3[1]));
}

#[test]
fn forests() {
    let lesson = Exercise::of("forests");
    let [least, most] = [2048, 1 << 17].map(|memory| lesson.scans("components", "M", memory));
    lesson.says(format!("From {least:.0} scans to {most:.1}."));
}

#[test]
fn bfs() {
    let lesson = Exercise::of("bfs");
    let names @ [plain, clustered] = ["bfs-munagala-ranade", "bfs-mehlhorn-meyer"];
    lesson.says(format!("From B = {} on", lesson.overtakes(clustered, plain)));
    let [plain, clustered] = names.map(|name| lesson.ios(name, "B", 1024) / 32_768.0);
    lesson.says(format!("at {plain:.1} I/Os a vertex. With clusters the cost goes on falling, to {clustered:.2}."));
}

#[test]
fn dijkstra() {
    let lesson = Exercise::of("dijkstra");
    lesson.says(format!("From B = {} on", lesson.overtakes("sssp-kumar-schwabe", "paged-dijkstra")));
}

#[test]
fn a_lessons_page_leads_with_its_plot_and_hides_its_answer() {
    let desk = Desk::new();
    let experiment =
        |name| format!("[[experiment]]\nname = '{name}'\nalgorithms = 'scan'\nfamilies = 'keys'\nn = [9, 99]\n");
    let text = "[lesson]\nquestion = 'Is 1 < `N`?'\nexplanation = \"Yes.\\n\\n$ pdmlab list\"\nexercise = 'Try.'\nanswer = 'So.'\n";
    let config = |solution| format!("{text}solution = ['{solution}']\n{}{}", experiment("shown"), experiment("hidden"));
    desk.write("lesson.toml", config("hidden"));
    desk.run("sweep lesson.toml --out out");
    let page = desk.read("out/report.html");
    let question = "Is 1 &lt; <code>N</code>?";
    let in_order = [
        question,
        "<svg",
        "<pre>pdmlab list</pre>",
        "Try.",
        "<details id=answer>",
        "So.",
        "<svg",
        "</details>",
        "<table",
    ];
    in_order.into_iter().fold(&*page, |rest, piece| rest.split_once(piece).expect(piece).1);
    assert_eq!(page.matches("<svg").count(), 2);
    desk.write("lesson.toml", config("hiden"));
    desk.refuses("sweep lesson.toml --dry-run", 1, "`hidden`");
}
