use pdmlab_formats::{DecimalMark, GraphFile, Labels, ReadOptions, read_keys, read_vertex_weights};
use pdmlab_testkit::tiny;

use crate::{assert_refused, graph, notes, read, read_with, text};

#[test]
fn untidy_edge_lists_read_as_the_clean_one() {
    let forms: [&[u8]; 11] = [
        b"Z\xc3\xbcrich,New York,2.5,caf\xe9\nNew York,Bern,1\n",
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
    for form in [
        "\"key\"\n\"1\" 31\n\"2\" 1e+05\n",
        "\"x\"\n\"1\" 31\n\"2\" 100000\n",
        "\"\",\"x\"\n\"1\",31\n\"2\",1e+05\n",
        "\"1\" 31\n\"2\" 100000\n",
        "key\n1\t31\n2\t100000\n",
        ",0\n0,31\n1,100000\n",
        "id,key\n7,31.0\n9,100000.0\n",
        "3.100000000000000000e+01\n1.000000000000000000e+05\n",
        "key,\n31,\n100000,\n",
        "31 # first\n100000\n",
    ] {
        assert_eq!(keys(form).unwrap_or_else(|error| panic!("{form}: {error}")), [31, 100_000], "{form}");
    }
    assert_refused(keys("a,b\n5,31\n2,4\n"), "--columns picks one");
    assert_refused(keys("1\n1.5\n"), "`1.5` is not an unsigned");
    assert_refused(keys("1\n1e19\n"), "`1e19` is not an unsigned");
    assert_refused(keys("1\n-2\n"), "keys, line 2: `-2` is not an unsigned");
    assert_refused(keys("1\n2\n3\n4 5\n"), "line 4");
}

#[test]
fn a_tail_may_be_spelled_in_many_ways() {
    for form in [
        "1 2\n2 3\n",
        "1 2\n2 3\n3\n",
        "1 2\n2 3\n3 -1\n",
        "node,successor\n1,2.0\n2,3.0\n3,\n",
        ",a,b\n0,1,2.0\n1,2,3.0\n2,3,\n",
        ",next\n1,2.0\n2,3.0\n3,\n",
        "\"node\",\"successor\"\n1,2\n2,3\n3,NA\n",
        "\"node\" \"successor\"\n\"1\" 1 2\n\"2\" 2 3\n\"3\" 3 NA\n",
        "next\tid\n2\t1\n3\t2\nNULL\t3\n",
        "a b\n1 2\n2 3\n3 None\n",
    ] {
        let mut file = GraphFile::of_lists(text("list", form).unwrap(), ReadOptions::default()).unwrap();
        let list = file.load_list(&tiny()).unwrap_or_else(|error| panic!("{form}: {error}"));
        let name = |node| list.labels.name(node).unwrap();
        let links: Vec<_> = list.links.to_vec().unwrap().iter().map(|link| name(link.u) + &name(link.v)).collect();
        assert_eq!((list.labels.count(), links.join(" ")), (3, "12 23".into()), "{form}");
    }
}

#[test]
fn vertex_weights() {
    let weights = |bytes: &str| {
        read_vertex_weights(&tiny(), &mut text("weights", bytes)?, &ReadOptions::default(), &Labels::from_zero(3))?
            .0
            .to_vec()
    };
    for form in [
        "2 0.5\n0 3\n",
        "2 0,5\n0 3\n",
        "Weight;Vertex\n0,5;2\n3;0\n",
        ",0\n2,0.5\n0,3.0\n",
        ",v,kg\n0,2,0.5\n1,0,3\n",
        "\"x\"\n\"2\" 0.5\n\"0\" 3\n",
    ] {
        assert_eq!(weights(form).unwrap(), [3.0, 0.0, 0.5], "{form}");
    }
    assert_refused(weights("0 1\n9 1\n"), "weights, line 2: the graph has no vertex `9`");
    assert_refused(weights("0 1\n1 1\n0 2\n"), "line 3: 0 has a weight already");
    assert_refused(weights("0 0\n"), "cannot be scaled");
}

#[test]
fn guesses_and_stray_text_labels_are_reported() {
    assert!(notes("Bern,Basel\nBern,Zürich\n".as_bytes()).is_empty());
    assert!(notes(b"Bern,Basel\nBern,Z\xfcrich\n")[0].starts_with("line 2 is not UTF-8"));
    assert!(notes(b"1,2\n2.0,3\n")[0].ends_with("1 text label, such as `2.0`"));
    assert_eq!(notes(b"Town,Other\nA,B\nB,C\n"), ["line 1 is read as an edge; if it is a header, say --header yes"]);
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
