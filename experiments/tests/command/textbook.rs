//! The textbook structures from outside, and their agreement with published figures.

use crate::course::number;
use crate::{Desk, Row};

/// The value of one name in a cell of `name=value` pairs.
pub(crate) fn field(row: &Row, column: &str, name: &str) -> f64 {
    row[column].split(' ').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('=')).unwrap().parse().unwrap()
}

#[test]
fn the_published_figures_are_met() {
    let desk = Desk::new();
    desk.run("sweep published --out out");
    let rows = desk.table("out/results.csv");
    let of = |experiment: &str| {
        let found = Vec::from_iter(rows.iter().filter(|row| row["experiment"] == experiment));
        assert!(found.len() >= 3 && found.iter().all(|row| row["status"] == "ok"), "{experiment}");
        found
    };
    for row in of("yao") {
        let block = number(row, "B");
        let harmonic: f64 = (block as u32 / 2 + 1..=block as u32).map(|keys| 1.0 / f64::from(keys)).sum();
        assert!((field(row, "answer", "fill") - block / (block - 1.0) * harmonic).abs() < 0.01, "{row:?}");
    }
    for row in of("runs") {
        let at_twice_the_heap = number(row, "N") / (2.0 * field(row, "answer", "heap_items"));
        assert!((0.0..=2.0).contains(&(field(row, "answer", "runs") - at_twice_the_heap)), "{row:?}");
    }
    for row in of("paging") {
        let (references, frames) = (number(row, "N"), field(row, "params", "frames"));
        let expected = if row["replacement"] == "optimal" { references * (33.0 - frames) / 32.0 } else { references };
        assert!((field(row, "answer", "misses") - expected).abs() <= 32.0, "{row:?}");
    }
    for row in of("passes") {
        let [size, block, memory] = ["N", "B", "M"].map(|column| number(row, column));
        let stxxl = 2.0 * size / block * (1.0 + (2.0 * size / memory).log(memory / block).ceil());
        let one_merge = 2.0 * size / memory <= memory / block;
        assert!(number(row, "ios") <= stxxl && (number(row, "ios") == stxxl || !one_merge), "{row:?}");
    }
    let counts = |experiment, algorithm: &str| {
        Vec::from_iter(
            of(experiment).into_iter().filter(|row| row["algorithm"] == algorithm).map(|row| number(row, "ios")),
        )
    };
    assert_eq!(counts("pages", "sort-textbook"), [7, 4, 3, 2, 1].map(|passes| f64::from(2 * 108 * passes)));
    assert_eq!(counts("joins", "join-block-loops"), [16, 6, 5, 2].map(|chunks| f64::from(500 + 1000 * chunks)));
    assert_eq!(counts("joins", "join-sort-merge"), [7500.0; 4]);
    assert!(counts("joins", "join-hash").iter().all(|ios| (4500.0..4600.0).contains(ios)));
    assert!(of("counting").iter().all(|row| number(row, "ratio") > 1.0));
    assert!(of("volume").iter().all(|row| (28.0..=30.0).contains(&field(row, "answer", "words_per_symbol"))));
    let fills = Vec::from_iter(of("buckets").into_iter().map(|row| field(row, "answer", "fill")));
    assert!((fills.iter().sum::<f64>() / fills.len() as f64 - std::f64::consts::LN_2).abs() < 0.01, "{fills:?}");
    assert!(of("buckets").iter().all(|row| field(row, "answer", "ios_per_query") <= 2.0));
    for row in of("filters") {
        assert!(
            (field(row, "answer", "false_positives") / field(row, "answer", "sum_of_rates") - 1.0).abs() < 0.02,
            "{row:?}"
        );
    }
    for row in of("cycling") {
        let constant = (1.0 - field(row, "answer", "busy_share")) * field(row, "params", "queued") / number(row, "D");
        assert!((0.3..0.7).contains(&constant), "{row:?}");
    }
    for row in of("product") {
        let least = 2.0 * number(row, "N").powf(1.5) / (number(row, "B") * number(row, "M").sqrt());
        assert!((1.0..6.0).contains(&(number(row, "ios") / least)), "{row:?}");
    }
}

#[test]
fn half_of_the_queries_are_absent() {
    let desk = Desk::new();
    desk.write("keys.txt", String::from_iter((0..3000).map(|key| format!("{}\n", key / 2 * 10))));
    for layout in ["binary", "btree", "veb"] {
        desk.run(&format!("run search-{layout} keys.txt --param queries=200 -D 3 -B 7 -M 1024 --verify --out t.csv"));
        let keys = Vec::from_iter(desk.table("t.csv").iter().map(|row| number(row, "key") as u64));
        assert_eq!(keys.iter().filter(|&key| key % 10 == 0).count(), 100);
        assert!(keys.len() == 200 && keys.iter().all(|&key| key < 15_000));
    }
}

#[test]
fn a_matrix_file_is_read_or_refused_with_its_line() {
    let desk = Desk::new();
    desk.write("m.txt", "# two rows\n1, 2.5,3\n\n-4 5\t6 # the last\n");
    let transposed = "row,column,value\n0,0,1\n0,1,-4\n1,0,2.5\n1,1,5\n2,0,3\n2,1,6\n";
    assert_eq!(desk.run("run transpose-tiled m.txt --verify --out -"), transposed);
    desk.refuses("run multiply-naive m.txt", 1, "2 × 3 is not square");
    for (text, cause) in [
        ("1 2\n3\n", "line 2: this row has 1 numbers"),
        ("1 2\n3 nan\n", "line 2: `nan` is not a finite number"),
        ("1,,2\n", "line 1: `` is not"),
        ("# nothing\n", "no rows"),
    ] {
        desk.write("m.txt", text);
        desk.refuses("run transpose-naive m.txt", 1, cause);
    }
}

#[test]
fn a_trace_of_addresses_is_replayed_in_the_frames_that_fit() {
    let desk = Desk::new();
    desk.write(
        "trace.txt",
        String::from_iter([1u64, 2, 3, 4, 1, 2, 5, 1, 2, 3, 4, 5].map(|page| format!("{}\n", page << 60))),
    );
    for (policy, misses) in [("lru", 10), ("fifo", 9), ("optimal", 7)] {
        let report = desk.json(&format!("run paged-replay trace.txt --param frames=3 --replacement {policy} --verify"));
        assert_eq!(report["answer"]["misses"], misses);
    }
    desk.refuses("run paged-replay trace.txt --param frames=64 -D 1 -B 16 -M 1024", 1, "M holds 49 frames");
}
