//! The evidence that decides a table's layout.

use pdmlab_formats::{DecimalMark, Format};

use crate::{assert_all_read, assert_all_refused, assert_noted, graph, notes, options, read, read_with};

#[test]
fn numbered_ends_are_found_among_other_columns() {
    let forms = [
        "\"\",\"a\",\"b\",\"km\"\n\"1\",10,20,2.5\n\"2\",20,30,4\n\"3\",30,10,1\n",
        "\"V1\" \"V2\" \"V3\"\n\"4\" 10 20 2,5\n\"7\" 20 30 4\n\"9\" 30 10 1\n",
        "\"1\" 10 20 2.5\n\"2\" 20 30 4\n\"3\" 30 10 1\n",
        "from\tto\tweight\n1\t10\t20\t2.5\n2\t20\t30\t4\n3\t30\t10\t1\n",
        ",Unnamed: 0,p,q,km\n0,0,10,20,2.5\n1,1,20,30,4\n2,2,30,10,1\n",
        "id,p,q,km\n1,10,20,2.5\n2,20,30,4\n3,30,10,1\n",
        "0,1,2\n10,20,2.5\n20,30,4.0\n30,10,1.0\n",
        "p,q,year,weight\n10,20,1999,2.5\n20,30,2001,4\n30,10,2001,1\n",
        "weight,p,q\n2.5,10,20\n4,20,30\n1,30,10\n",
        "p,q,start,end,cost\n10,20,1999,2003,2.5\n20,30,2001,2004,4\n30,10,2001,2005,1\n",
        "line,from_stop,to_stop,km\nA,10,20,2.5\nA,20,30,4\nB,30,10,1\n",
        "# weight source target\n2.5 10 20\n4 20 30\n1 30 10\n",
        "10 -> 20 2.5\n20 -> 30 4\n30 -> 10 1\n",
        "10 20 2.5 # a, b\n20 30 4# c, d\n30 10 1 #e, f\n",
        "10,20,2.5 # a, b\n20,30,4\n#40,50,1\n30,10,1\n",
        "1.0e+01 2.0e+01 2.5e+00\n2.0e+01 3.0e+01 4.0e+00\n3.0e+01 1.0e+01 1.0e+00\n",
        "10 20 {'note': \"it's, {\", 'w': np.float32(2.5)}\n20 30 {'w': 4, 'at': (1, 2)}\n30 10 {'w': None}\n",
        "| from | to | weight |\n|---|---|---|\n| 10 | 20 | 2.5 |\n| 20 | 30 | 4 |\n| 30 | 10 | 1 |\n",
        ",,,\n,10,20,2.5\n,20,30,4\n,30,10,1\n",
        "Exported:,2024\nBy:,Ann\n\n10,20,2.5\n20,30,4\n30,10,1\n",
        "from,to,weight\n-,-,km\n10,20,2.5\n20,30,4\n30,10,1\n",
        "weight,to,from,\n2.5,20,10,0\n4,30,20,1\n1,10,30,2\n",
        "3\n10 20 2.5\n20 30 4\n30 10 1\n",
    ];
    assert_all_read(&forms, 3, "10 20 2.5, 20 30 4, 10 30 1");
}

#[test]
fn a_header_is_told_from_text_labels() {
    let forms = [
        "0,1\nAnn,Bob\nBob,Cy\n",
        "person1,person2\nAnn,Bob\nBob,Cy\n",
        "sender,receiver\nAnn,Bob\nBob,Cy\n",
        "\"p\" \"q\"\n\"1\" \"Ann\" \"Bob\"\n\"2\" \"Bob\" \"Cy\"\n",
        "0,Ann,Bob\n1,Bob,Cy\n",
        "Who,Whom,Year\nAnn,Bob,1999\nBob,Cy,2001\n",
        "source,interaction,target\nAnn,knows,Bob\nBob,knows,Cy\n",
        "My two friends\n\nAnn Bob\nBob Cy\n",
        "#source\ttarget\nAnn\tBob\nBob\tCy\n",
        "from,to\nAnn,Bob\n#Ann,Cy\nBob,Cy\n",
    ];
    assert_all_read(&forms, 3, "Ann Bob 1, Bob Cy 1");
    assert_all_read(&["source,target\nsource,a\na,target\n", "source a\na target\n"], 3, "a source 1, a target 1");
    assert_all_read(&["node1 node2\nnode2 node3\n"], 3, "node1 node2 1, node2 node3 1");
    assert_all_read(&["BRCA1 BRCA2\nTP53 MDM2\n"], 4, "BRCA1 BRCA2 1, MDM2 TP53 1");
    assert_all_read(&["a b\nu v\nb c\n"], 5, "a b 1, u v 1, b c 1");
    assert_all_read(&["from,to\n#a,x\n#b,x\n", "#a x\nx #b\n"], 3, "#a x 1, #b x 1");
    assert_all_read(&["\"a\" \"say \\\"hi\\\"\"\n"], 2, "a say \"hi\" 1");
    assert_all_read(&["1e+05 1\n1 2\n"], 3, "1 100000 1, 1 2 1");
    assert_all_read(&["NA,ZA\nZA,BW\n"], 3, "NA ZA 1, BW ZA 1");
}

#[test]
fn plain_edge_lists_that_resemble_something_else_stay_edge_lists() {
    for (file, vertices, edges) in [
        ("0 1 2\n1 2 3\n2 0 1\n", 3, "0 1 2, 1 2 3, 0 2 1"),
        ("1 2 3\n2 3 1\n3 1 2\n", 3, "1 2 3, 2 3 1, 1 3 2"),
        ("1 2\n2 3\n", 3, "1 2 1, 2 3 1"),
        ("0,1\n1,2\n2,0\n", 3, "0 1 1, 1 2 1, 0 2 1"),
        ("0 1 2\n0 2 3\n0 3 1\n", 4, "0 1 2, 0 2 3, 0 3 1"),
        ("1 2 1\n2 3 2\n3 4 3\n4 1 4\n", 4, "1 2 1, 2 3 2, 3 4 3, 1 4 4"),
        ("5 6\n0 1\n1 2\n", 5, "5 6 1, 0 1 1, 1 2 1"),
        ("1 a 5\n2 c 3\n3 a 4\n", 5, "1 a 5, 2 c 3, 3 a 4"),
        ("1.1 1.2\n1.2 2.1\n", 3, "1.1 1.2 1, 1.2 2.1 1"),
    ] {
        assert_all_read(&[file], vertices, edges);
    }
    assert_eq!(notes("1 2 5\n2 3 4\n3 1 2\n"), [""; 0]);
}

#[test]
fn what_is_left_out_or_guessed_is_noted() {
    assert_noted("1 2 5 1700000000\n2 3 4 1700000060\n", "column 4 is not used");
    assert_noted("u,v,weight,year\n1,2,5,1999\n", "column `year` is not used");
    assert_noted("u,v,km\n1,2,5\n", "every edge has weight 1");
    assert_noted("1 2 1700000000\n2 3 1700000060\n", "look like timestamps");
    assert_noted("source,target,from,to\na,b,1,2\n", "give --columns 3,4");
    assert_noted("a b\n#c d\nb c\n", "skipped 1 comment with the form of a row, from line 2");
    assert_noted("BRCA1 BRCA2\nTP53 MDM2\nMDM2 ATM\n", "if it is a header");
}

#[test]
fn a_count_line_is_known_by_the_rows_below() {
    assert_all_read(
        &["3 4\n0 1\n1 2\n2 0\n1 0\n", "3\n3\n0 1\n1 2\n2 0\n", "3\n0 1\n1 2\n2 0\n0 2\n"],
        3,
        "0 1 1, 1 2 1, 0 2 1",
    );
    assert_all_read(&["7 7 2\n1 2\n2 3\n", "7 2\n1 2 1\n2 3 1\n"], 7, "1 2 1, 2 3 1");
    let tree = "4 3\n1 2\n2 3\n2 4\n";
    assert_all_refused(&[(tree, "--header no reads it as an edge"), ("9\na b\nb c\n", "nor does it count")]);
    let with_header = |header| read_with("input", tree, options(|options| options.header = Some(header))).unwrap();
    assert_eq!(with_header(true), [graph(4, "1 2 1, 2 3 1, 2 4 1")]);
    assert_eq!(with_header(false), [graph(4, "3 4 1, 1 2 1, 2 3 1, 2 4 1")]);

    // Beyond the sample, only the last row tells.
    let rows: String = (0..999).map(|v| format!("{v} {}\n{v} {}\n", v + 1, (v + 7) % 1000)).collect();
    let size =
        |first: &str| read(format!("{first}\n{rows}")).map(|read| (read[0].vertices, read[0].edges.len())).unwrap();
    assert_eq!((size("1000 1998"), size("1000 1999")), ((1000, 1998), (1002, 1999)));
}

#[test]
fn matrices_are_read_with_or_without_names() {
    let named = [
        ",a,b,c\na,0.0,2.0,0.0\nb,2.0,0.0,1.0\nc,0.0,1.0,0.0\n",
        "\"a\" \"b\" \"c\"\n\"a\" 0 2 0\n\"b\" 2 0 1\n\"c\" 0 1 0\n",
        "a,b,c\n0,2,0\n2,0,1\n0,1,0\n",
        "3\na 0 2 0\nb 2 0 1\nc 0 1 0\n",
        "town;a;b;c\nc;;;-\na;-;2\nb;;-;1\n",
        "\ta\tb\tc\na\t0\t2\tInf\nb\t2\t0\tTRUE\nc\tInf\t1\t0\n",
    ];
    assert_all_read(&named, 3, "a b 2, b c 1");
    let numbered = [
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,2,0\n\"2\",2,0,1\n\"3\",0,1,0\n",
        ",3,1,2\n3,0,0,1\n1,0,0,2\n2,1,2,0\n",
        "1,2,3\n0,2,0\n2,0,1\n0,1,0\n",
    ];
    assert_all_read(&numbered, 3, "1 2 2, 2 3 1");
    assert_all_read(&[",0,1,2\n0,0,2,0\n1,2,0,1\n2,0,1,0\n"], 3, "0 1 2, 1 2 1");

    // The sample holds only some of its rows.
    let row =
        |u: usize| (0..600).map(|v: usize| if u.abs_diff(v) == 1 { "1 " } else { "0 " }).collect::<String>() + "\n";
    let path = &read((0..600).map(row).collect::<String>()).unwrap()[0];
    assert_eq!((path.vertices, path.edges.len()), (600, 599));
}

#[test]
fn two_plausible_readings_are_refused_with_the_flag_that_settles_it() {
    assert_all_refused(&[
        ("0 5 2\n3 0 4\n1 6 0\n", "--format matrix or --format edges"),
        ("0 1 1 0\n1 0 1 1\n1 1 0 1\n", "not square"),
        (",x,y,z\na,1,0,1\nb,0,1,1\nc,1,1,0\n", "no adjacency matrix"),
        ("0 1 1 0\n1 0 x 1\n1 1 0 1\n0 1 1 0\n", "line 2: the entry `x` is not a number"),
        ("0 1 1 0\n1 0 NA 1\n1 NA 0 1\n0 1 1 0\n", "line 2: the entry `NA` is not a number"),
        ("1 2 3 4\n2 3\n3 4\n", "--format adjlist"),
        ("1 2\n2 1 3\n3 2\n", "--format adjlist"),
        ("0,10,20\n1,20,30\n2,30,10\n", "--columns 1,2 or --columns 2,3"),
        ("1700000000 1 2\n1700000020 2 3\n1700000040 3 1\n", "--columns 2,3"),
        ("from,to\n1,2,5\n2,3,4\n3,1,7\n", "one field more than the header"),
        ("0,1,2\n10,20,3\n20,30,4\n", "--header yes or --header no"),
        ("start,end,p1,p2\n1999,2003,10,20\n2001,2004,20,30\n", "--columns 1,2 or --columns 3,4"),
        ("a,b,about 5\nb,c,1\nc,a,2\n", "line 1: the weight `about 5`"),
        (",a,b,c,note\na,0,1,1,x\nb,1,0,1,y\nc,1,1,0,z\n", "stray rows or columns"),
        ("0.5 1.25\n2.5 0.75\n", "fractions"),
        ("New York Boston 3\nBoston Salem 2\n", "put labels with spaces in quotes"),
        ("from,to\nBoston,Salem\nSalem,Troy\nWashington, DC,Boston\n", "line 4: this row has 3 fields"),
        ("from,to,weight\na,b,1\nb,c,1\nc,a,2,5\n", "line 4: this row has 4 fields"),
        ("Id,Label\n1,Ann\n2,Bob\n", "table of vertices"),
        ("from,to\n1,2\n2,NA\n", "line 3: an edge needs two ends"),
        ("a\tb\t850\nb\tc\t1.140\n", "--decimal"),
    ]);
    let edges = options(|options| options.format = Some(Format::Edges));
    assert_eq!(read_with("input", "0 5 2\n3 0 4\n1 6 0\n", edges.clone()).unwrap(), [graph(5, "0 5 2, 0 3 4, 1 6 0")]);
    assert_eq!(read_with("x.sif", "a pp\n", edges).unwrap(), [graph(2, "a pp 1")]);
    let comma = options(|options| options.decimal = Some(DecimalMark::Comma));
    assert_eq!(read_with("input", "a;b;1.140\n", comma).unwrap(), [graph(2, "a b 1140")]);
    let outer = options(|options| options.columns = Some(vec!["1".into(), "3".into()]));
    assert_eq!(read_with("x.sif", "a pp b\n", outer).unwrap(), [graph(2, "a b 1")]);
    let km = options(|options| options.columns = Some(["source", "target", "km"].map(Into::into).into()));
    assert_eq!(read_with("input", "1 2 {'weight': 2, 'km': 7}\n", km).unwrap(), [graph(2, "1 2 7")]);
}
