use pdmlab_formats::{DecimalMark, GraphFile, Labels, ReadOptions, read_keys, read_vertex_weights};
use pdmlab_testkit::tiny;

use crate::{assert_refused, graph, read, read_with, text};

#[test]
fn untidy_edge_lists_read_as_the_clean_one() {
    let forms: [&[u8]; 10] = [
        "source,target,weight\nZürich,New York,2.5\nNew York,Bern,1\n".as_bytes(),
        b"source,target,weight\nZ\xfcrich,New York,2.5\nNew York,Bern,1\n",
        "Rail links\n\nFROM;TO;Length (km)\nZürich;New York;2,5\n;;\nNew York;Bern;1".as_bytes(),
        "sep=|\nZürich|New York|2.5\nNew York|Bern|1\n".as_bytes(),
        " Weight , \"Target\" , note, Source ID\n \"2,5\" , \" New York \" ,\"a,\nb\", Zürich\n1,Bern,,New York,,\n"
            .as_bytes(),
        "Zürich\tNew York\t2.5\t\nNew York\tBern\t1\t\n".as_bytes(),
        "Zürich \"New York\"  2,5\n\"New York\" Bern 1\n".as_bytes(),
        "city,other,km\nZürich,New York,2.5\nNew York,Bern,1\n".as_bytes(),
        "u,v,w\nZürich,New York,2.5\nu,v,w\nNew York,Bern,1\n".as_bytes(),
        "Links,,\n,,\nsource,target,weight\nZürich,New York,2.5\nNew York,Bern,\n".as_bytes(),
    ];
    for form in forms {
        assert_eq!(read(form).unwrap(), [graph(3, "New York Zürich 2.5, Bern New York 1")], "{}", form.escape_ascii());
    }
}

#[test]
fn labels_keep_their_spelling() {
    let expected = graph(6, "007 7 1, -7 7 1, 18446744073709551615 u 1, u v 1");
    assert_eq!(read("u v\n7 007\n-7 7\nu 18446744073709551615\n").unwrap(), [expected]);
}

#[test]
fn options_settle_what_is_ambiguous() {
    let with = |bytes: &str, change: &dyn Fn(&mut ReadOptions)| {
        let mut options = ReadOptions::default();
        change(&mut options);
        read_with("input", bytes, options)
    };
    assert_refused(read("1\t2\t1,234\n"), "give --decimal");
    assert_eq!(with("1\t2\t1,234\n", &|o| o.decimal = Some(DecimalMark::Point)).unwrap(), [graph(2, "1 2 1234")]);
    assert_refused(read("source,weight\n1,5\n2,7\n"), "only one end");
    assert_eq!(read("a b\n1 2\n").unwrap(), [graph(2, "1 2 1")]);
    assert_eq!(with("a b\n1 2\n", &|o| o.header = Some(false)).unwrap(), [graph(4, "a b 1, 1 2 1")]);
    assert_eq!(with("a b\nc d\n", &|o| o.header = Some(true)).unwrap(), [graph(2, "c d 1")]);
    for names in [["x", "Y", "km"], ["2", "3", "1"]] {
        let pick = |options: &mut ReadOptions| options.columns = Some(names.map(String::from).into());
        assert_eq!(with("km,x,y\n5,1,2\n", &pick).unwrap(), [graph(2, "1 2 5")]);
    }
}

#[test]
fn keys() {
    let keys = |bytes: &str| read_keys(&tiny(), &mut text("keys", bytes)?, &ReadOptions::default())?.0.to_vec();
    assert_eq!(keys("key\r\n5\r\n\r\n 18446744073709551615 \r\n").unwrap(), [5, u64::MAX]);
    assert_eq!(keys("").unwrap(), []);
    assert_refused(keys("1\n-2\n"), "keys, line 2: `-2` is not an unsigned");
    assert_refused(keys("1\n2\n3\n4 5\n"), "line 4");
}

#[test]
fn vertex_weights() {
    let weights = |bytes: &str| {
        read_vertex_weights(&tiny(), &mut text("weights", bytes)?, &ReadOptions::default(), &Labels::from_zero(3))?
            .0
            .to_vec()
    };
    for form in ["2 0.5\n0 3\n", "2 0,5\n0 3\n", "Weight;Vertex\n0,5;2\n3;0\n"] {
        assert_eq!(weights(form).unwrap(), [3.0, 0.0, 0.5], "{form}");
    }
    assert_refused(weights("0 1\n9 1\n"), "weights, line 2: the graph has no vertex `9`");
    assert_refused(weights("0 1\n1 1\n0 2\n"), "line 3: 0 has a weight already");
    assert_refused(weights("0 0\n"), "cannot be scaled");
}

#[test]
fn guesses_and_stray_text_labels_are_reported() {
    let notes = |bytes: &[u8]| {
        let mut file = GraphFile::new(text("towns", bytes).unwrap(), ReadOptions::default()).unwrap();
        file.load::<f64>(&tiny()).unwrap().notes
    };
    assert!(notes("Bern,Basel\nBern,Zürich\n".as_bytes()).is_empty());
    assert!(notes(b"Bern,Basel\nBern,Z\xfcrich\n")[0].starts_with("line 2 is not UTF-8"));
    assert!(notes(b"1,2\n2.0,3\n")[0].ends_with("1 text label, such as `2.0`"));
    assert_eq!(notes(b"town1,town2\nA,B\nB,C\n"), ["line 1 is read as an edge; if it is a header, say --header yes"]);
    assert!(notes(b"A,B\nC,D\n").is_empty());
    assert_eq!(notes(b"1,2,5\n2,3,\n3,4,\n"), ["some edges have no weight, the first on line 2; they weigh 1"]);
    for file in [
        "p edge 3 2\ne 1 2 5\ne 2 3",
        "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ]\nedge [ source 1 target 2 weight 5 ]\nedge [ source 2 target 3 ] ]",
        "<graphml><key id='weight'/><graph><node id='1'/><node id='2'/><node id='3'/>\n\
         <edge source='1' target='2'><data key='weight'>5</data></edge>\n<edge source='2' target='3'/></graph></graphml>",
    ] {
        assert_eq!(notes(file.as_bytes()), ["some edges have no weight, the first on line 3; they weigh 1"], "{file}");
    }
}
