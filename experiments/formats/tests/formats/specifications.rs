//! What the specifications allow, and what the usual writers add to them.

use pdmlab_formats::{GraphFile, ReadOptions};
use pdmlab_graph::TwoWay;
use pdmlab_testkit::tiny;

use crate::{
    assert_all_read, assert_all_refused, assert_noted, assert_refused, graph, notes, options, read, read_with, text,
};

#[test]
fn off_is_free_form() {
    let forms = [
        "OFF 3 1 0 0 0 0 1 0 0 0 1 0 3 0 1 2",
        "OFF\n3\n1\n0\n0 0\n0 1 0 0 0\n1 0\n3 0\n1 2\n",
        "OFF#c\n3 1#c\n0 0 0#c\n1 0 0\n0 1 0\n3 0 1 2 0.5 0.5 0.5\n",
        "OFF\n3 1 0\n0 0 0 9 9 9\n1 0 0 9 9 9\n0 1 0 9 9 9\n3 0 1 2\n",
        "OFF\n3 1 0\n0 0 0 1 0 0\n0 1 0\n3 0 1 2 255 0 0\n",
        "COFF\n3 1 0\n0 0 0 9 9 9\n1 0 0 9 9 9\n0 1 0 9 9 9\n3 0 1 2\n",
        "NOFF\n3 1 0\n0 0 0\n0 0 1\n1 0 0\n0 0 1\n0 1 0\n0 0 1\n3 0 1 2 7\n",
        "nOFF\n2\n3 1 0\n0 0\n1 0\n0 1\n3 0 1 2\n",
        "4OFF\n3 1 0\n0 0 0 1\n1 0 0 1\n0 1 0 1\n3 0 1 2\n",
    ];
    assert_all_read(&forms, 3, "0 1 1, 1 2 1, 0 2 1");
    assert_all_refused(&[("OFF\n3 2 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n", "truncated"), ("OFF BINARY\n", "binary")]);
}

#[test]
fn any_obj_statement_may_be_continued() {
    let forms = [
        "v 0 0 \\\n0\nv 1 0 0\nv 0 1 0#c\nf 1\\\n2 \\ \n3#c\n",
        "v 0 0 0\nv 1 0 0\ng a \\\nv\nv 0 1 0\n# c \\\nf 1 2 3\n",
    ];
    assert_all_read(&forms, 3, "1 2 1, 2 3 1, 1 3 1");
}

#[test]
fn dimacs_and_matrix_market_as_they_are_written() {
    let forms = [
        "p edge 3 1\ne 1 2 4\ne 2 1 4\n",
        "p max 3 1\nn 1 s\nn 2 t\na 1 2 4\n",
        "p min 3 1\na 1 2 0 9 4\n",
        "%%MatrixMarket matrix array real symmetric\n3 3\n0\n0.4D+01\n0\n0\n0.0D+00\n0\n",
    ];
    assert_all_read(&forms, 3, "1 2 4");
    assert_all_read(&["p ocr 1 2 1\n1 2\n", "p ds 3 1\n1 2\n"], 3, "1 2 1");
    assert_all_refused(&[("p tw 3 2\n1 2\n", "truncated"), ("p sp 3 2\na 1 2 1\n", "truncated")]);
    let dense = text("input", "%%MatrixMarket matrix array real general\n1 1\nzero\n").unwrap();
    let unweighted = GraphFile::new(dense, ReadOptions::default()).unwrap().load_to_copy(&tiny(), false);
    assert_refused(unweighted.map(drop), "line 3: the entry `zero` is not a number");
}

#[test]
fn the_vienna_package_adds_energies_and_remarks() {
    let forms = [
        ">x\nGAAC\n(..) ( -1.00)\n{,.} [ -1.20]\n.... {  0.00 d=0.47}\n(..) { -1.00 MEA=3.1}\n frequency of mfe structure in ensemble 0.6; ensemble diversity 0.6\n",
        "2 sequences; length of alignment 4.\nG_AC\n(..) ( -1.20 =  -1.00 +  -0.20) [sci = 0.9]\n(..) [ -1.30]\n",
        "length = 4\nGAAC\n(..)\n minimum free energy =  -1.00 kcal/mol\n",
        "GAAC   -100    100\n(..)  -1.00\n",
        "# x\n   4  ENERGY = -1\n1 G 0 2 4 11\n2 A 1 3 0 12\n3 A 2 4 0 13\n4 C 3 5 1 14\n",
        "4 circle\n1 G 4 2 0 1\n2 A 1 3 0 2\n3 A 2 4 0 3\n4 C 3 1 0 4\n",
    ];
    assert_all_read(&forms, 4, "1 2 1, 2 3 1, 3 4 1, 1 4 1");
    let bpseq = "1 G 3\n2 A 0\n3 C 1\n";
    let ct = "3 x\n1 G 0 2 3 1\n2 A 1 3 0 2\n3 C 2 0 1 3\n";
    for record in [forms[0], bpseq, ct] {
        assert_eq!(read(record.repeat(2)).unwrap().len(), 2, "{record}");
    }
    assert_all_refused(&[("1 G 9\n2 A 0\n3 C 0\n", "only one of its bases"), (&ct[..28], "truncated")]);
}

#[test]
fn node_link_json_in_its_dialects() {
    let forms = [
        r#"{"elements": {"nodes": [{"data": {"id": "0"}}, {"data": {"id": "1"}}],
            "edges": [{"data": {"id": "e", "source": "0", "target": "1", "weight": 2}}]}}"#,
        r#"{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": "b", "value": 2}]}"#,
        r#"{"nodes": [{"id": 0}, {"id": 1}], "links": [{"source": {"id": 0}, "target": {"id": 1}, "weight": "2"}]}"#,
        r#"{"nodes": [{"key": "0"}, {"key": "1"}], "edges": [{"source": "0", "target": "1", "attributes": {"w": 2}}]}"#,
        r#"{"graph": {"nodes": {"0": {}, "1": {}}, "edges": [[0, 1, 2e0]]}}"#,
        r#"[{"from": 0, "to": 1, "length": 2}]"#,
    ];
    assert_all_read(&forms, 2, "0 1 2");
    assert_all_refused(&[
        ("{\"nodes\": [{\"id\": 0}],\n\"links\": [{\"source\": 0, \"target\": 1}]}", "line 2: an edge names `1`"),
        ("{\"links\": [{\"source\": 0, \"target\": 1}", "truncated"),
        ("{\"links\": [[0, 1]]}\n{\"links\": []}", "more follows"),
        (&format!("{{\"links\": {}", "[".repeat(9999)), "nested deeper"),
    ]);
}

#[test]
fn gml_ids_are_numbers_and_xml_has_references_and_code_pages() {
    let forms = [
        "graph [ node [ id +1 ] node [ id 02 ] edge [ source 001 target 2 weight 25 ] ]",
        "<graphml><key id='weight'/><graph><node id='&#x31;'/><node id='2'/>
         <edge source='1' target='&#50;'><data key='weight'>&#50;<!-- c --><![CDATA[5]]></data></edge></graph></graphml>",
    ];
    assert_all_read(&forms, 2, "1 2 25");
    let cyrillic = b"<?xml version='1.0' encoding='windows-1251'?><graphml><graph><node id='\xff'/><node id='a'/>\
        <edge source='a' target='\xff'/></graph></graphml>";
    assert_eq!(read(cyrillic).unwrap(), [graph(2, "a \u{44f} 1")]);
}

#[test]
fn an_edge_that_is_called_undirected_goes_both_ways() {
    let graphml = |default: &str, edge: &str| {
        format!(
            "<graphml><graph {default}><node id='1'/><node id='2'/><edge source='1' target='2' {edge}/></graph></graphml>"
        )
    };
    let gml = |above: &str, last: &str| {
        format!("{above} graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] {last} ]")
    };
    for (file, is_two_way) in [
        (graphml("edgedefault='undirected'", ""), true),
        (graphml("edgedefault='undirected'", "directed='true'"), false),
        (graphml("edgedefault='directed'", "directed='false'"), true),
        (graphml("edgedefault='directed'", ""), false),
        (gml("", ""), true),
        (gml("", "directed 0"), true),
        (gml("", "directed 1"), false),
        (gml("directed 1", ""), false),
        (r#"{"links": [[1, 2]], "directed": false}"#.into(), true),
        (r#"{"links": [[1, 2]], "directed": true}"#.into(), false),
        ("% sym unweighted\n1 2\n".into(), true),
        (",a,b\na,0,1\nb,0,0\n".into(), false),
    ] {
        let mut opened = GraphFile::new(text("input", &file).unwrap(), ReadOptions::default()).unwrap();
        let TwoWay { along, against } =
            opened.load::<TwoWay<f64>>(&tiny()).unwrap().list.edges.to_vec().unwrap()[0].weight;
        assert_eq!((along, against == 1.0), (1.0, is_two_way), "{file}");
    }
}

#[test]
fn labels_come_from_an_attribute_if_asked() {
    let files = [
        "graph [ edge [ source 0 target 1 ] node [ id 0 name \"A &amp; B\" ] node [ name \"7\" id 1 ] node [ id 2 ] ]",
        "<graphml><key id='k' for='node' attr.name='name'/><graph><edge source='0' target='1'/><node id='2'/>
         <node id='0'><data key='k'>\n A &amp; B\n</data></node><node id='1'><data key='k'>7</data></node></graph></graphml>",
        r#"{"links": [[0, 1]], "nodes": [{"id": 0, "name": "A & B"}, {"name": 7, "id": 1}, {"id": 2}]}"#,
    ];
    for file in files {
        let with = |file: &str, labels: &str| {
            read_with("input", file, options(|options| options.labels = Some(labels.into())))
        };
        assert_eq!(with(file, "name").unwrap(), [graph(3, "7 A & B 1")], "{file}");
        assert_eq!(with(file, "id").unwrap(), read(file).unwrap());
        assert_noted(file, "--labels name gives names such as `A & B`");
        assert_refused(with(file, "title"), "no node has the attribute `title`; --labels name");
        assert_refused(with(&file.replace('7', "2"), "name"), "two nodes have the `name` `2`");
    }
    assert_eq!(notes("graph [ node [ id 0 label \"0\" ] ]"), [""; 0]);
}
