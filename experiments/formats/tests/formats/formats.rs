use std::io::Write;

use pdmlab_formats::{GraphFile, OutputFormat, ReadOptions, write_graph};
use pdmlab_graph::{TwoWay, Unit};
use pdmlab_testkit::tiny;

use crate::{SAMPLES, assert_noted, assert_refused, graph, notes, read, read_with, text};

#[test]
fn every_format_is_recognised_by_its_content() {
    for &(kind, bytes, vertices, edges) in SAMPLES {
        assert_eq!(read(bytes).unwrap_or_else(|error| panic!("{kind}: {error}")), [graph(vertices, edges)], "{kind}");
    }
}

#[test]
fn compression_encodings_and_line_endings_change_nothing() {
    for &(kind, bytes, vertices, edges) in SAMPLES {
        let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        zipped.write_all(bytes).unwrap();
        let mut forms = vec![zipped.finish().unwrap()];
        if let Some(plain) = std::str::from_utf8(bytes).ok().filter(|_| !kind.contains("planar_code")) {
            let marked = format!("\u{feff}{plain}");
            forms.extend(
                [plain.replace('\n', "\r\n"), plain.replace('\n', "\r"), marked.clone()].map(String::into_bytes),
            );
            forms.push(marked.encode_utf16().flat_map(u16::to_be_bytes).collect());
            forms.push(plain.encode_utf16().flat_map(u16::to_le_bytes).collect());
        }
        for (index, form) in forms.iter().enumerate() {
            assert_eq!(
                read(form).unwrap_or_else(|error| panic!("{kind} {index}: {error}")),
                [graph(vertices, edges)],
                "{kind} {index}"
            );
        }
    }
}

#[test]
fn a_file_may_hold_several_graphs() {
    for several in ["A_\nBw\n\n:An\n", ">a\n()\n>b\nACG\n...\n>c\n.\n", "graph [ ] graph [ node [ id 1 ] ] graph [ ]"] {
        assert_eq!(read(several).unwrap().len(), 3, "{several}");
    }
}

#[test]
fn bad_files_are_refused_with_their_line_and_cause() {
    let cases = [
        ("1 2 1\n2 3 -1\n", "input, line 2: the weight `-1` is negative"),
        ("1 2 1\n\n2 3 NaN\n", "line 3: the weight `NaN` is not a finite"),
        ("1 2 1\n2 3 heavy\n", "line 2: the weight `heavy` is not a number"),
        ("1 2 1e300\n2 3 1e300\n", "line 2: the weights add up"),
        ("1 2\n2 3\n3\n", "line 3: an edge needs two ends"),
        ("a,b\nb,\"c\nc,d\n", "line 2: a quotation mark is never closed"),
        ("", "input is empty"),
        ("# nothing\n", "holds no vertices"),
        (">x\nACGU\n((.)\n", "line 3: unbalanced brackets"),
        (">x\nACGU\n(.))\n", "line 3: `)` at base 4 is unbalanced"),
        (">x\nACGU\n(.)\n>y\n", "line 3: the sequence has 4 bases and the structure 3"),
        ("p sp 99999999999999 1\na 1 2 1\n", "line 1: 99999999999999 vertices are over the limit"),
        ("p sp 3 2\na 1 2 1\n", "declares 2 edges, and the file has 1; is it truncated?"),
        ("p sp 3 1\na 1 4 1\n", "line 2: vertex 4 is out of the range 1 to 3"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 0\n", "line 2: the matrix is 2 × 3"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n", "truncated"),
        ("Dx?\nDx\n", "line 2: the line ends before its graph does"),
        ("Dx?\nDx??\n", "line 2: the line is longer"),
        (":~~~~~~~~\n", "over the limit"),
        ("N=3\n1: 2 0\n2: 1", "line 3: the next neighbour or the end of the list is missing"),
        (">>planar_code<<\x03\x02\0\x01", "graph 0: the file is truncated"),
        ("OFF\n3 1 0\n0 0 0\n0 0 0\n0 0 0\n3 0 1 3\n", "line 6: vertex 3 is out of the range 0 to 2"),
        ("v 0 0 0\nf 1 2 3\n", "line 2: vertex 2 is out of the range"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]", "line 3: an edge names `2`, which is no node"),
        ("graph [ node [ id 1 ]", "truncated"),
        ("<graphml><graph>\n<node id='a'/>\n<node id='a'/>", "line 3: the node `a` is declared twice"),
        ("<graphml><graph><node id='a'/></graph>", "truncated"),
        (
            "<!DOCTYPE x [<!ENTITY e SYSTEM 'secret.txt'>]><graphml><graph><node id='&e;'/></graph></graphml>",
            "malformed XML",
        ),
        ("3 3\n2 3\n1 3\n1 2\n", "give --format metis or --format edges"),
    ];
    for (bytes, cause) in cases {
        assert_refused(read(bytes), cause);
    }
    assert_refused(read_with("x.graph", "3 2\n2 3\n3\n1\n", ReadOptions::default()), "only one of its ends");
    assert_refused(read(format!("graph [ {}", "x [ ".repeat(300))), "nested deeper");
    assert_refused(read(format!("<graphml>{}", "<a>".repeat(300))), "nested deeper");
    assert_refused(read(format!("1 2\n{}", "7".repeat(2 << 20))), "line 2: a line or word is over the limit");
}

#[test]
fn weights_and_directions_matter_only_where_they_are_used() {
    let open = |bytes: &str| GraphFile::new(text("input", bytes).unwrap(), ReadOptions::default()).unwrap();
    assert_eq!(open("1 2 -1\n2 3 x\n").load::<Unit>(&tiny()).unwrap().list.edges.len(), 2);
    let loaded = open("2 1 5\n1 2 3\n1 2 4\n3 2 1\n").load::<TwoWay<f64>>(&tiny()).unwrap();
    let weights: Vec<_> =
        loaded.list.edges.to_vec().unwrap().iter().map(|edge| (edge.weight.along, edge.weight.against)).collect();
    assert_eq!((weights, loaded.first), (vec![(f64::INFINITY, 1.0), (3.0, 5.0)], 1));
    assert_eq!(loaded.notes, ["dropped 0 loops and 1 parallel edge"]);
}

#[test]
fn files_far_larger_than_memory_are_read_within_it() {
    let edges: String = (0..60_000u64).map(|v| format!("{} {}\n", v * v, (v + 1) * (v + 1))).collect();
    let hairpin = format!("{}{}\n", "(".repeat(30_000), ")".repeat(30_000));
    for (bytes, size) in [(edges, (60_001, 60_000)), (hairpin, (60_000, 89_998))] {
        let (machine, mut file) =
            (tiny(), GraphFile::new(text("input", bytes).unwrap(), ReadOptions::default()).unwrap());
        let loaded = machine.stage("load", || file.load::<Unit>(&machine)).unwrap();
        assert_eq!((loaded.list.vertices, loaded.list.edges.len()), size);
        assert!(!machine.stages()[0].in_memory);
    }
}

#[test]
fn an_attribute_is_the_weight_by_its_name_or_by_choice() {
    let gml: fn(&str) -> String =
        |name| format!("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 lanes 4 {name} 7 ] ]");
    let graphml: fn(&str) -> String = |name| {
        format!(
            r#"<graphml><key id="a" attr.name="lanes"/><key id="b" for="edge" attr.name="{name}"/><graph>
            <node id="1"/><node id="2"/><edge source="1" target="2"><data key="a">4</data><data key="b">7</data></edge>
            </graph></graphml>"#
        )
    };
    for file in [gml, graphml] {
        let with = |columns: &str| {
            let mut options = ReadOptions::default();
            options.columns = Some(columns.split(',').map(String::from).collect());
            read_with("input", file("Length"), options)
        };
        assert_eq!(read(file("Length")).unwrap(), [graph(2, "1 2 7")]);
        assert_eq!(with("source,target,lanes").unwrap(), [graph(2, "1 2 4")]);
        assert_eq!(with("source,target").unwrap(), [graph(2, "1 2 1")]);
        assert_refused(with("source,target,km"), "no attribute `km`");
        let mut unnamed = GraphFile::new(text("input", file("km")).unwrap(), ReadOptions::default()).unwrap();
        let notes = unnamed.load::<f64>(&tiny()).unwrap().notes;
        assert!(notes[0].contains("every edge has weight 1"), "{notes:?}");
    }
}

#[test]
fn what_is_lost_in_reading_is_noted() {
    assert_noted("Z\u{fc}rich Bern\nZu\u{308}rich Bern\n", "Unicode normalisation");
    assert_noted("1 2 9007199254740993\n", "rounded, such as `9007199254740993` on line 1");
    assert_noted("p sp 2 1\na 1 2 18446744073709551615\n", "rounded");
    assert_noted(b">>planar_code<<\x02\x02\x02\0\x01\x01\0", "dropped 0 loops and 1 parallel edge");
    assert_noted(b">>planar_code<<\x02\x02\x01\x01\0\x01\0", "dropped 1 loop and 0 parallel edges");
    assert_noted("3 2 1\n2 5\n1 7 3 1\n2 1\n", "the weights differ at the two ends of 1 edge");
    assert_noted(",a,b\na,0,2\nb,3,0\n", "the weights differ at the two ends of 1 edge");
    assert_noted("1 2 {'weight': 2}\n2 3 {'length': 4}\n", "its `weight` or `length`");
    for faithful in ["1 2 9007199254740992\n", "1 2 1e299\n", "3 2 1\n2 5\n1 5 3 1\n2 1\n", "Zu\u{308}rich Bern\n"] {
        assert_eq!(notes(faithful), [""; 0], "{faithful}");
    }
}

#[test]
fn a_label_is_found_in_either_normalisation() {
    let mut file = GraphFile::new(text("input", "Bern Zu\u{308}rich\n").unwrap(), ReadOptions::default()).unwrap();
    assert_eq!(file.load::<Unit>(&tiny()).unwrap().labels.find("Z\u{fc}rich").unwrap(), Some(1));
}

#[test]
fn text_labels_of_any_length_are_numbered_without_a_sort() {
    let label = |v: usize| format!("{}{v}", "x".repeat(1 + v % 20));
    let path: String = (0..5000).map(|v| format!("{} {}\n", label(v), label(v + 1))).collect();
    let (machine, mut file) = (tiny(), GraphFile::new(text("input", path).unwrap(), ReadOptions::default()).unwrap());
    let labels = machine.stage("load", || file.load::<Unit>(&machine)).unwrap().labels;
    assert_eq!(labels.count(), 5001);
    assert!((0..=5000).all(|v| labels.find(&label(v)).unwrap() == Some(v as u32)));
    let numbering = machine.stages()[0].phases.iter().find(|phase| phase.name == "number vertices").cloned();
    assert_eq!(numbering.unwrap().blocks_written, 0);
}

#[test]
fn extreme_weights_are_written_with_an_exponent() {
    let (machine, mut out) = (tiny(), Vec::new());
    let edges = "1 2 1e299\n1 3 2.5e-300\n1 4 1e20\n1 5 0\n";
    let loaded = GraphFile::new(text("input", edges).unwrap(), ReadOptions::default()).unwrap().load(&machine).unwrap();
    write_graph(&machine, &loaded.list, &loaded.labels, OutputFormat::Edges, &mut out).unwrap().unwrap();
    assert_eq!(String::from_utf8(out).unwrap(), "1 5 0\n1 4 100000000000000000000\n1 3 2.5e-300\n1 2 1e299\n");
}

#[test]
fn the_reading_names_the_format_and_the_columns() {
    for (bytes, reading) in [
        ("km,to,from,weight\n1,a,b,2\n", "edge list: ends from columns `from` and `to`, weights from column `weight`"),
        ("1 2\n", "edge list: ends from columns 1 and 2"),
        ("1 2 {'length': 3}\n", "edge list: ends from columns 1 and 2, weights from attribute `length`"),
        ("0 1 1\n1 0 0\n1 0 0\n", "adjacency matrix: vertices numbered from 0"),
        ("p edge 2 1\ne 1 2\n", "DIMACS"),
    ] {
        let mut file = GraphFile::new(text("input", bytes).unwrap(), ReadOptions::default()).unwrap();
        file.load::<f64>(&tiny()).unwrap();
        assert_eq!(file.reading(), Some(reading));
    }
}
