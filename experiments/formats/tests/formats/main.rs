//! The readers and writers, on small files of our own.

mod accounting;
mod damage;
mod dialects;
mod formats;
mod layouts;
mod round_trips;
mod specifications;
mod tables;
mod tools;

use std::collections::BTreeSet;
use std::io::Cursor;

use pdmlab_formats::{GraphFile, ReadOptions, Text};
use pdmlab_graph::Edge;
use pdmlab_simulator::Result;

/// A graph under its own labels.
#[derive(Debug, PartialEq)]
struct Read {
    vertices: u32,
    /// `u v weight`, with the lesser label first.
    edges: BTreeSet<String>,
}

fn graph(vertices: u32, edges: &str) -> Read {
    Read { vertices, edges: edges.split(", ").filter(|edge| !edge.is_empty()).map(String::from).collect() }
}

fn text(name: &str, bytes: impl AsRef<[u8]>) -> Result<Text> {
    Text::new(name, Cursor::new(bytes.as_ref().to_vec()))
}

/// Every graph of a file, each read in a stage on a tiny machine.
fn read_with(name: &str, bytes: impl AsRef<[u8]>, options: ReadOptions) -> Result<Vec<Read>> {
    let (mut file, mut graphs) = (GraphFile::new(text(name, bytes)?, options)?, Vec::new());
    while file.has_graph()? {
        let machine = pdmlab_testkit::tiny();
        let loaded = machine.stage("load", || file.load::<f64>(&machine))?;
        let show = |Edge { u, v, weight }: Edge<f64>| {
            let (u, v) = (loaded.labels.name(u)?, loaded.labels.name(v)?);
            Ok(format!("{} {} {weight}", (&u).min(&v), (&u).max(&v)))
        };
        let edges = loaded.list.edges.to_vec()?.into_iter().map(show).collect::<Result<_>>()?;
        graphs.push(Read { vertices: loaded.list.vertices, edges });
    }
    Ok(graphs)
}

fn read(bytes: impl AsRef<[u8]>) -> Result<Vec<Read>> {
    read_with("input", bytes, ReadOptions::default())
}

/// How many cases a seeded test tries.
fn cases(usual: u64) -> u64 {
    std::env::var("PDMLAB_TEST_CASES").map_or(usual, |cases| cases.parse().unwrap())
}

/// The notes on the first graph.
fn notes(bytes: impl AsRef<[u8]>) -> Vec<String> {
    let mut file = GraphFile::new(text("input", bytes).unwrap(), ReadOptions::default()).unwrap();
    file.load::<f64>(&pdmlab_testkit::tiny()).unwrap().notes
}

#[track_caller]
fn assert_noted(bytes: impl AsRef<[u8]>, words: &str) {
    let notes = notes(bytes);
    assert!(notes.iter().any(|note| note.contains(words)), "expected `{words}`, got {notes:?}");
}

fn options(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    change(&mut options);
    options
}

/// Checks that each file holds just the graph with these vertices and edges.
#[track_caller]
fn assert_all_read(files: &[&str], vertices: u32, edges: &str) {
    let is_wrong = |file: &&&str| read(file).ok() != Some(vec![graph(vertices, edges)]);
    let wrong: Vec<_> =
        files.iter().filter(is_wrong).map(|file| (file, read(file).map_err(|error| error.to_string()))).collect();
    assert!(wrong.is_empty(), "{}", wrong.iter().map(|wrong| format!("{wrong:?}\n")).collect::<String>());
}

/// Checks that each file is refused with its words.
#[track_caller]
fn assert_all_refused(cases: &[(&str, &str)]) {
    let outcomes = cases.iter().map(|&(file, words)| (file, words, read(file).map_err(|error| error.to_string())));
    let wrong: Vec<_> =
        outcomes.filter(|(_, words, outcome)| !outcome.as_ref().is_err_and(|error| error.contains(words))).collect();
    assert!(wrong.is_empty(), "{}", wrong.iter().map(|wrong| format!("{wrong:?}\n")).collect::<String>());
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: Result<T>, cause: &str) {
    let message = outcome.expect_err(cause).to_string();
    assert!(message.contains(cause), "expected `{cause}`, got `{message}`");
}

/// A file in each format: its kind, its bytes, and its vertices and edges.
const SAMPLES: &[(&str, &[u8], u32, &str)] = &[
    ("edges", b"# a comment\n1 2 0.5\n2 3\n3 1 2\n3 40 1e1\n2 1 7\n3 3\n", 4, "1 2 0.5, 2 3 1, 1 3 2, 3 40 10"),
    ("networkx", b"a b {'weight': 0.5}\nb c {}\nc a {'x': 1, 'weight': 2}\n", 3, "a b 0.5, b c 1, a c 2"),
    ("graph6", b">>graph6<<Dx?\n", 5, "0 1 1, 0 2 1, 1 2 1, 2 3 1"),
    // The example of the specification.
    ("sparse6", b":Fa@x^", 7, "0 1 1, 0 2 1, 1 2 1, 5 6 1"),
    ("gr", b"c roads\np sp 5 4\nc\na 1 2 5\na 2 3 0\na 3 1 2\na 3 4 1\n", 5, "1 2 5, 2 3 0, 1 3 2, 3 4 1"),
    ("col", b"p edge 5 4\ne 1 2\ne 2 3\ne 3 1\ne 3 4", 5, "1 2 1, 2 3 1, 1 3 1, 3 4 1"),
    ("mtx", b"%%MatrixMarket matrix coordinate real symmetric\n%\n5 5 5\n1 1 9\n2 1 .5\n3 2 1\n3 1 2\n4 3 1\n", 5, "1 2 0.5, 2 3 1, 1 3 2, 3 4 1"),
    ("dense mtx", b"%%MatrixMarket matrix array integer general\n3 3\n0\n4\n0\n0\n0\n6\n0\n0\n0\n", 3, "1 2 4, 2 3 6"),
    ("metis", b"% c\n5 4 11\n7 2 5 3 2\n7 1 5 3 1\n7 1 2 2 1 4 1\n7 3 1\n7\n", 5, "1 2 5, 2 3 1, 1 3 2, 3 4 1"),
    ("plain metis", b"5 2\n2\n1\n\n5\n4\n", 5, "1 2 1, 4 5 1"),
    ("boyer", b"N=5\n1: 2 3 0\n2: 1 3 0\n3: 1 2 4 0\n4: 3 0\n5: 0\n", 5, "1 2 1, 2 3 1, 1 3 1, 3 4 1"),
    ("boyer from 0", b"N=3\n0: 1 -1\n1: 0 -1\n2: -1\n", 3, "0 1 1"),
    ("planar_code", b">>planar_code<<\x04\x02\x03\0\x03\x01\0\x01\x02\x04\0\x03\0", 4, "1 2 1, 2 3 1, 1 3 1, 3 4 1"),
    ("wide planar_code", b">>planar_code le<<\0\x02\0\x02\0\0\0\x01\0\0\0", 2, "1 2 1"),
    ("off", b"OFF\n# c\n4 1 0\n0 0 0\n1 0 0\n0 1 0\n5 5 5\n3 0 1 2 255 0 0\n", 4, "0 1 1, 1 2 1, 0 2 1"),
    ("obj", b"o x\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2//1 -1\nv 5 5 5\nl 3 4\n", 4, "1 2 1, 2 3 1, 1 3 1, 3 4 1"),
    ("rna", b">x (y)\nGAC\nU&A\n(A.\n)&a (-1.20)\n", 5, "1 2 1, 2 3 1, 3 4 1, 1 4 1, 2 5 1"),
    ("matrix", b"0 2 0\n2 0 0.5\n0 0.5 0\n", 3, "0 1 2, 1 2 0.5"),
    ("named matrix", b",a,b,c\na,0,2,\nb,2,0,1\nc,,1,0\n", 3, "a b 2, b c 1"),
    ("adjacency lists", b"a: b c\nb: a\nc: a\nd:\n", 4, "a b 1, a c 1"),
    ("counted edges", b"4 2\n1 2 0.5\n2 3 2\n", 4, "1 2 0.5, 2 3 2"),
    ("r", b"\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n", 3, "a b 1, b c 1"),
    ("pace", b"c x\np tw 4 2\n1 2\nc y\n2 3\n", 4, "1 2 1, 2 3 1"),
    ("ct", b"4 dG = -1 x\n1 G 0 2 4 1\n2 A 1 0 0 2\n3 A 0 4 0 3\n4 C 3 0 1 4\n", 4, "1 2 1, 3 4 1, 1 4 1"),
    ("bpseq", b"Filename: x\n1 G 4\n2 A 0\n3 A 0\n4 C 1\n", 4, "1 2 1, 2 3 1, 3 4 1, 1 4 1"),
    (
        "json",
        br#"{"graph": {"x": [1, {"y": null}]}, "links": [{"source": "\u00e9\"", "target": 2, "weight": 0.5}],
"nodes": [{"id": 2, "size": NaN}, {"id": "\u00e9\""}, {"id": [0, 1]}]}"#,
        3,
        "2 \u{e9}\" 0.5",
    ),
    (
        "gml",
        b"Creator \"x [\"\ngraph [ meta [ id 9 ] edge [ source 1 target 2 weight 0.5 ]\nnode [ id 1 label \"a\nb\" ] node [id 2] node [ id 7 ] ]",
        3,
        "1 2 0.5",
    ),
    (
        "graphml",
        br#"<?xml version="1.0"?><!DOCTYPE graphml SYSTEM "graphml.dtd">
<graphml><key id="d" for="edge" attr.name="weight"><default>3</default></key><graph>
<node id="a&amp;"/><node id="b"><data key="d"><edge/></data></node><node id="c"/><node id="d"/>
<edge source="a&amp;" target="b"><data key="d"> 0.5 </data></edge><edge source="b" target="c"/></graph></graphml>"#,
        4,
        "a& b 0.5, b c 3",
    ),
];
