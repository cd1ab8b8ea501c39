//! Whatever a file holds is used or named, and a reading that leaves its rows unexplained is refused.

use pdmlab_formats::{GraphFile, NumberFile, ReadOptions};
use pdmlab_graph::TwoWay;
use pdmlab_testkit::tiny;

use crate::{
    assert_all_read, assert_all_refused, assert_noted, assert_refused, graph, notes, options, read, read_with, text,
};

#[test]
fn what_is_not_used_is_named() {
    for (file, words) in [
        (
            r#"{"title": "x", "edges": [{"u": 1, "v": 2, "weight": 3, "style": {"width": 2}}]}"#,
            "`style.width`; keys `title`",
        ),
        (
            r#"{"nodes": [{"id": 1, "x": 5}, {"id": 2}], "edges": [{"u": 1, "v": 2, "cost": 3, "w": 4}]}"#,
            "`cost`; vertex attributes `x`",
        ),
        (r#"[{"u": 1, "v": 2, "kind": "road", "geo": {"km": 2}}]"#, "picks one, such as `geo.km`"),
        (
            "graph [ name 1 node [ id 1 graphics [ x 1 ] ] node [ id 2 ] edge [ source 1 target 2 ] ]",
            "`graphics.x`; keys `name`",
        ),
        (
            "<graphml><graph><node id='a' hue='1'/><node id='b'/><edge source='a' target='b' km='2'/></graph></graphml>",
            "`km`",
        ),
        (
            "<graphml><key id='km' for='edge'><default>3</default></key><graph><node id='a'/></graph></graphml>",
            "picks one, such as `km`",
        ),
        ("p sp 2 1\nn 1 5\na 1 2 3 4\n", "lines `n`; further fields, such as `4` on line 3"),
        ("a b {'weight': 1, 'colour': 'red'}\n", "edge attributes `colour`"),
        ("a:\nb:\n", "no edge was found"),
        ("x,y,0\na,b,1\nb,c,2\nc,a,3\n", "line 1 is read as an edge"),
    ] {
        assert_noted(file, words);
    }
    assert_eq!(notes(r#"{"directed": false, "multigraph": false, "graph": {}, "edges": [[1, 2, 3]]}"#), [""; 0]);
}

#[test]
fn lists_and_headers_in_other_dialects_are_read() {
    let files = [
        "a:\tb\tc\nb:\tc\n",
        "a : b c;\nb : c;\n",
        "a -> b, c\nb -> c\n",
        "a: {'b', 'c'}\nb: {'c'}\nc: {}\n",
        "a: b|c\nb: c\n",
        "a: b c -1\nb: c -1\nc: -1\n",
        "from;to;1999\na;b;4\na;c;5\nb;c;6\n",
        ",,0\na,b,1.0\na,c,1.0\nb,c,1.0\n",
        "src_host,dst_host,src_port,dst_port\na,b,80,1\na,c,80,2\nb,c,80,3\n",
        r#"{"links": [[0, 1], [0, 2], [1, 2]], "nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}]}"#,
    ];
    assert_all_read(&files, 3, "a b 1, a c 1, b c 1");
    let by_places = r#"{"links": [[1, 0]], "nodes": [{"id": "a", "name": "x"}, {"id": "b", "name": "y"}]}"#;
    let named = options(|options| options.labels = Some("name".into()));
    assert_eq!(read_with("input", by_places, named).unwrap(), [graph(2, "x y 1")]);
}

#[test]
fn lists_with_each_edge_at_both_ends_are_read_in_any_notation() {
    let files = [
        "a | b c d\nb | a c\nc | a b\nd | a\n",
        "a\tb,c,d\nb\ta,c\nc\ta,b\nd\ta\n",
        "a ['b', 'c', 'd']\nb ['a', 'c']\nc ['a', 'b']\nd ['a']\n",
        "a: ('b', 'c', 'd')\nb: ('a', 'c')\nc: ('a', 'b')\nd: ('a',)\n",
        "a:b,c,d.\nb:a,c.\nc:a,b.\nd:a.\n",
        "a->b->c->d->NULL\nb->a->c->NULL\nc->a->b->NULL\nd->a->NULL\n",
        "a: b c d 0\nb: a c 0\nc: a b 0\nd: a 0\n",
    ];
    assert_all_read(&files, 4, "a b 1, a c 1, a d 1, b c 1");
    assert_noted(files[6], "`0` is taken to end each list");
    assert_refused(read("a: b c d;\nb: a c;\nc: a b;\nd: a.\n$$\n"), "--format");
}

#[test]
fn weights_do_not_pass_for_neighbours_beyond_the_sample() {
    let row = |u: u32| format!("{u}: {}={u}.25, {}={u}.5\n", (u + 19_999) % 20_000, (u + 1) % 20_000);
    assert_refused(read((0..20_000).map(row).collect::<String>()), "`u v weight`");
}

#[test]
fn what_stands_above_the_edges_is_no_edge() {
    let above_names = ["exporter,importer,2020", "gene_a,gene_b,0", "0,1,weight", "3,3"];
    for top in above_names {
        assert_all_read(&[&format!("{top}\nAa,Bb,4\nAa,Cc,5\nBb,Cc,6\n")], 3, "Aa Bb 4, Aa Cc 5, Bb Cc 6");
    }
    let files = [
        "# weight,source,target\n4 1 2\n5 1 3\n6 2 3\n",
        "# weight source target\n4,1,2\n5,1,3\n6,2,3\n",
        "# weight source target\n# made today\n4 1 2\n5 1 3\n6 2 3\n",
        "# edge_id source target km\n11 1 2 4\n17 1 3 5\n19 2 3 6\n",
        "note,source,target,weight\n\"\n\",1,2,4\n\"\n\",1,3,5\n\"\n\",2,3,6\n",
    ];
    assert_all_read(&files, 3, "1 2 4, 1 3 5, 2 3 6");
    assert_noted("5 4\n1 2\n2 3\n3 4\n4 1\n1 3\n", "line 1 is read as an edge");
    assert_noted("Seller,Buyer,7\nAa,Bb,4\nAa,Cc,5\nBb,Cc,6\n", "line 1 is read as an edge");
}

#[test]
fn a_column_may_be_chosen_by_a_number_that_names_it() {
    for name in ["0", "2020"] {
        let chosen = options(|options| options.columns = Some(["source", "target", name].map(String::from).into()));
        assert_eq!(read_with("input", format!("source,target,{name}\na,b,4\n"), chosen).unwrap(), [graph(2, "a b 4")]);
    }
}

#[test]
fn a_reading_with_a_rival_is_refused_with_both() {
    assert_all_refused(&[
        ("0,0,1,2\n1,2,2,3\n", "all sources and all targets"),
        ("0 0 1 2 3\n1 2 2 3 4\n.5 .1 2 1 7\n", "all sources and all targets"),
        ("901 901 902 903 904 905 906 907\n902 903 903 904 905 906 907 901\n", "all sources and all targets"),
        ("source,a,a,b,c,d,e,f\ntarget,b,c,c,d,e,f,a\n", "all sources and all targets"),
        ("source,target\na,b;c\nb,c;d\nc,d\nd,e\n", "lists of neighbours"),
        (",0\na,\"['b', 'c', 'd']\"\nb,\"['a', 'c']\"\nc,\"['a', 'b']\"\nd,['a']\n", "lists of neighbours"),
        ("a 2\nb {}\nc {}\nb 1\nc {}\nc 0\n", "multiline"),
        ("[[0 0 1]\n [1 2 2]]\n", "np.savetxt"),
        ("tensor([[0, 0, 1],\n        [1, 2, 2]])\n", "np.savetxt"),
        ("1: 2:0.5 3:1\n2: 1:0.5\n3: 1:1\n", "neighbour with its weight"),
        ("a: [(b, 1), (c, 2)]\nb: [(a, 1)]\nc: [(a, 2)]\n", "neighbour with its weight"),
        ("plant,bee,fly,moth\nrose,3,0,1\nlily,0,2,5\n", "two sets of vertices"),
        ("source,3,5,8,All\n1,1,0,1,2\n2,0,1,1,2\nAll,1,1,2,4\n", "two sets of vertices"),
        ("4 5 2\n1 2 1\n2 3 1\n3 4 1\n4 1 1\n1 3 1\n", "--header yes"),
    ]);
}

#[test]
fn the_first_edges_show_what_the_file_says_of_directions() {
    for file in [
        "Source,Target,Type,Weight\nb,a,Undirected,2\nb,c,Directed,3\n",
        "from,to,is_directed,weight\nb,a,False,2\nb,c,True,3\n",
        "b -- a 2\nb -> c 3\n",
        r#"[{"from": "b", "to": "a", "directed": false, "weight": 2}, {"from": "b", "to": "c", "weight": 3}]"#,
    ] {
        let mut file = GraphFile::new(text("input", file).unwrap(), ReadOptions::default()).unwrap();
        file.load::<TwoWay<f64>>(&tiny()).unwrap();
        assert_eq!(file.first_edges(), Some("b – a (2), b → c (3)"));
    }
    let snap = text("input", "# Undirected graph: roads.txt\n# FromNodeId\tToNodeId\n1\t2\n").unwrap();
    let mut file = GraphFile::new(snap, ReadOptions::default()).unwrap();
    file.load::<TwoWay<f64>>(&tiny()).unwrap();
    assert_eq!(file.first_edges(), Some("1 – 2 (1)"));
}

#[test]
fn a_dense_matrix_is_read_as_any_table_is() {
    let read = |file: &str| {
        let numbers = NumberFile::new(text("input", file)?, &ReadOptions::default())?.load(&tiny())?;
        pdmlab_simulator::Result::Ok((numbers.columns, numbers.values.to_vec()?))
    };
    for file in [
        "1 2.5 # c\n\n3 4",
        "1;2,5\r\n3;4\r\n",
        "# x\na,b\n1,2.5\n3,4\n",
        ",0,1\n0,1,2.5\n1,3,4\n",
        "p\t1\t2.5\nq\t3\t4\n",
    ] {
        assert_eq!(read(file).unwrap(), (2, vec![1.0, 2.5, 3.0, 4.0]), "{file}");
    }
    assert_eq!(read(&("12345,".repeat(299_999) + "1\n").repeat(2)).unwrap().0, 300_000);
    let mut indexed = NumberFile::new(text("input", "0,5\n1,7\n2,4\n").unwrap(), &ReadOptions::default()).unwrap();
    assert!(indexed.load(&tiny()).unwrap().notes[0].contains("index=False"));
    assert_refused(read("#DIV/0!,2\n3,4\n"), "line 1: `#DIV/0!`");
    assert_refused(read("1,2,3\n4,,6\n"), "a field is empty");
    assert_refused(read("1 2\n3\n"), "line 2: this row has 1");
}
