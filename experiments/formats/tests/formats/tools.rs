//! Files as other tools write them. `files/expected.csv` has the size and total weight of the first graph in each.
//! One that is ambiguous or foreign may instead be refused or get a note, with the word in the column `naming`.

use std::path::{Path, PathBuf};

use pdmlab_formats::{GraphFile, Text};
use pdmlab_testkit::tiny;

use crate::{assert_all_refused, assert_refused, options, read};

pub(crate) fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files")
}

#[test]
fn each_is_read_rightly_or_refused_by_name() {
    for row in std::fs::read_to_string(folder().join("expected.csv")).unwrap().lines().skip(1) {
        let [name, _, vertices, edges, weight, flags, may, naming] = row.split(',').collect::<Vec<_>>()[..] else {
            panic!("{row}");
        };
        let flag = |flag: &str| flags.split(' ').skip_while(|&word| word != flag).nth(1);
        let options = options(|options| options.labels = flag("--labels").map(Into::into));
        let (machine, text) = (tiny(), Text::open(&folder().join(name)).unwrap());
        let load = |mut file: GraphFile| machine.stage("load", || file.load::<f64>(&machine));
        match GraphFile::new(text, options).and_then(load) {
            Err(error) => {
                let cause = error.to_string().split_once(name).unwrap().1.to_owned();
                assert!(!may.is_empty() && cause.contains(naming), "{error}");
            }
            Ok(loaded) if may == "note" && loaded.notes.iter().any(|note| note.contains(naming)) => {}
            Ok(loaded) => {
                let found = loaded.list.edges.to_vec().unwrap();
                assert_eq!(
                    [loaded.list.vertices as usize, found.len()].map(|n| n.to_string()),
                    [vertices, edges],
                    "{name}"
                );
                let total: f64 = found.iter().map(|edge| edge.weight).sum();
                assert!(weight.is_empty() || weight.parse() == Ok(total), "{name} weighs {total}");
                assert!(flag("--source").is_none_or(|label| loaded.labels.find(label).unwrap().is_some()), "{name}");
            }
        }
    }
}

/// Each of the packed files is two that were joined.
#[test]
fn a_packed_file_that_is_cut_or_damaged_is_refused() {
    for name in ["edges.txt.bz2", "edges.txt.xz", "edges.txt.zst"] {
        let mut bytes = std::fs::read(folder().join(name)).unwrap();
        assert_refused(read(&bytes[..bytes.len() - 3]), "cannot unpack it");
        let near_the_end = bytes.len() - 6;
        bytes[near_the_end] ^= 1;
        assert_refused(read(bytes), "cannot unpack it");
    }
}

#[test]
fn foreign_formats_are_known_without_their_extension() {
    assert_all_refused(&[
        ("% by hand\n*Network x\n*Vertices 2\n*Arcs\n1 2\n", "Pajek"),
        ("/* a\nb */\ndigraph \"my graph\"\n{\ngraph [rankdir=LR]\na -> b\n}\n", "DOT"),
        ("<?xml version=\"1.0\"?>\n<!-- x -->\n<gexf><graph/></gexf>", "GEXF"),
        ("NAME: x\nDIMENSION: 2\n1 2 3\n", "TSPLIB"),
        ("a pp b\nb pp c\nc pd a\n", "SIF"),
        ("hub\tpp\ta\nhub\tpp\tb\nhub\tpp\tc\n", "SIF"),
        ("1 pp 2\n2 pp 3\n3 pp 1\n", "SIF"),
        ("CC(=O)O acid\nCCO ethanol\nc1ccccc1Cl x\n", "SMILES"),
        ("name,smiles\nethanol,CCO\n", "SMILES"),
        ("x\n\n\n  0  0  0     0  0            999 V3000\n", "molfile"),
        ("ply\nformat binary_little_endian 1.0\n", "PLY"),
        ("PAR1\x15\x04\0\x15", "Parquet"),
        ("# a\nb 2\nc 1\n# b\nc 3\n", "LGL"),
        ("1 a\n2 b\n#\n1 2\n", "Trivial Graph Format"),
        ("<!DOCTYPE html>\n<html lang=\"en\">", "web page"),
        ("p cnf 3 1\n1 2 0\n", "not a graph"),
        ("{\"adjacency\": [[{\"id\": 1}]]}", "no list `edges` or `links`"),
    ]);
}
