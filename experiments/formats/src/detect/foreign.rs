//! Common formats that are not read. Many would pass for an edge list, so each is known, and refused by its name.

use super::content;
use crate::number::is_number;

/// The start of a file.
pub(super) struct Start<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) text: &'a str,
}

pub(super) struct Foreign {
    name: &'static str,
    /// They count only where the content is not plainly an edge list.
    extensions: &'static [&'static str],
    is_it: fn(&Start) -> bool,
    remedy: &'static str,
}

impl Start<'_> {
    /// The first line that is no comment, in lower case.
    fn first_line(&self) -> String {
        content(self.text, &['#', '%', '/', '`']).next().unwrap_or_default().to_ascii_lowercase()
    }

    fn has_line(&self, test: impl Fn(&str) -> bool) -> bool {
        self.text.lines().take(100).map(str::trim).any(test)
    }

    /// Whether it is XML with this root.
    fn has_root(&self, root: &str) -> bool {
        let mut tags = self.text.split('<').skip(1).filter(|tag| !tag.starts_with(['?', '!']));
        let name = tags.next().and_then(|tag| tag.split([' ', '\n', '\t', '>']).next());
        self.text.trim_start().starts_with('<') && name.is_some_and(|name| name.eq_ignore_ascii_case(root))
    }
}

fn is_pajek(start: &Start) -> bool {
    ["*vertices", "*network", "*edges", "*arcs"].iter().any(|word| start.first_line().starts_with(word))
}

fn is_dot(start: &Start) -> bool {
    let mut text = start.text.trim_start();
    if let Some((_, after)) = text.strip_prefix("/*").and_then(|comment| comment.split_once("*/")) {
        text = after;
    }
    let head = content(text, &['#', '/', '`']).take(2).collect::<Vec<_>>().join(" ").to_ascii_lowercase();
    head.split_once('{').is_some_and(|(opening, rest)| {
        let opening = opening.strip_prefix("strict").unwrap_or(opening).trim();
        let (keyword, name) = opening.split_once([' ', '\t']).unwrap_or((opening, ""));
        let is_one_name = name.trim().starts_with('"') || !name.trim().contains([' ', '[']);
        matches!(keyword, "graph" | "digraph") && is_one_name && !rest.starts_with(['\'', '}'])
    })
}

fn is_tsplib(start: &Start) -> bool {
    let has_key = |key: &str| {
        start.has_line(|line| line.strip_prefix(key).is_some_and(|rest| rest.trim_start().starts_with(':')))
    };
    has_key("DIMENSION") && (has_key("TYPE") || has_key("NAME") || has_key("EDGE_WEIGHT_TYPE"))
}

/// Whether a word is made of SMILES' atoms and bonds, and closes each ring.
fn is_molecule(word: &str) -> bool {
    let mut outside = word.split(['[', ']']).step_by(2).collect::<String>();
    outside = outside.replace("Cl", "C").replace("Br", "C");
    let closes_rings = ('0'..='9').all(|ring| outside.matches(ring).count() % 2 == 0);
    word.contains(char::is_alphabetic)
        && !word.contains(['{', '"'])
        && word.matches('[').count() == word.matches(']').count()
        && closes_rings
        && outside.chars().all(|c| "BCNOPSFIbcnops0123456789%=#-+()/\\.:@*".contains(c))
}

fn is_smiles(start: &Start) -> bool {
    let rows = || content(start.text, &['#']).take(100).map(|line| line.split([' ', '\t', ',']));
    let is_telling = |word: &str| word.matches(['C', 'c']).count() > 2 && word.contains(['1', '=', '(']);
    rows().all(|mut words| words.next().is_some_and(is_molecule) && !words.next().is_some_and(is_molecule))
        && rows().any(|mut words| words.next().is_some_and(is_telling))
}

/// igraph's `# vertex` lines, each above its neighbours, would pass for comments.
fn is_lgl(start: &Start) -> bool {
    let rows = || content(start.text, &[]).map(|line| line.split_whitespace().collect::<Vec<_>>());
    let is_head = |words: &Vec<&str>| matches!(words[..], ["#", _]);
    let is_neighbour = |words: &Vec<&str>| {
        !words[0].contains([',', ';']) && words.len() <= 2 && words[1..].iter().all(|word| is_number(word))
    };
    let listed: std::collections::HashSet<_> = rows().filter(|words| !is_head(words)).map(|words| words[0]).collect();
    rows().next().is_some_and(|first| is_head(&first))
        && rows().all(|words| is_head(&words) || is_neighbour(&words))
        && rows().skip_while(is_head).any(|words| is_head(&words) && listed.contains(words[1]))
}

/// The Trivial Graph Format has a lone `#` between its vertices and its edges.
fn is_tgf(start: &Start) -> bool {
    let Some((vertices, edges)) = start.text.split_once("\n#\n") else { return false };
    let is_vertex = |(line, number): (&str, u32)| line.split_whitespace().next() == Some(&number.to_string());
    let has_names = vertices.lines().any(|line| !line.split_whitespace().nth(1).is_some_and(is_number));
    vertices.lines().zip(1..).all(is_vertex) && has_names && !edges.trim().is_empty()
}

fn is_digraph6(start: &Start) -> bool {
    let is_graph =
        |line: &str| line.strip_prefix('&').is_some_and(|data| data.bytes().all(|byte| (63..=126).contains(&byte)));
    start.text.starts_with(">>digraph6<<")
        || start.text.starts_with('&') && content(start.text, &[]).take(9).all(is_graph)
}

/// Such as `4 bcd,adc,abd,acb`.
fn is_ascii_code(start: &Start) -> bool {
    start.first_line().split_once(' ').is_some_and(|(count, lists)| {
        count.parse() == Ok(lists.split(',').count())
            && lists.contains(',')
            && !lists.contains(|c: char| c == ' ' || c.is_numeric())
    })
}

/// The third line gives the type of the matrix, and the fourth Fortran's formats.
fn is_harwell_boeing(start: &Start) -> bool {
    let line = |at: usize| start.text.lines().nth(at).unwrap_or_default().to_ascii_lowercase();
    let has_type = matches!(line(2).as_bytes(), [b'r' | b'c' | b'p' | b'i' | b'q', _, b'a' | b'e', b' ', ..]);
    has_type && line(3).trim_start().starts_with('(') && line(3).contains('i')
}

/// What `print` shows of an array. NumPy's has no commas, which tells it from JSON.
fn is_printed_array(start: &Start) -> bool {
    let line = start.first_line();
    ["tensor([", "array([", "<coordinate ", "<compressed sparse ", "[,1] "].iter().any(|head| line.starts_with(head))
        || line.starts_with("[[")
            && !line.contains(',')
            && line.split([' ', '[', ']']).filter(|word| is_number(word)).count() > 1
}

const GEPHI: &str = "open it in Gephi and export GraphML";
const TRIMESH: &str = "convert it with trimesh: `trimesh.load(FILE).export('mesh.off')`";
const RDKIT: &str =
    "write its bonds with RDKit: `for b in mol.GetBonds(): print(b.GetBeginAtomIdx(), b.GetEndAtomIdx())`";

/// Each row: the name, extensions, test and remedy.
macro_rules! formats {
    ($($name:literal, $extensions:expr, $is_it:expr, $remedy:expr;)*) => {
        &[$(Foreign { name: $name, extensions: &$extensions, is_it: $is_it, remedy: $remedy }),*]
    };
}

const FORMATS: &[Foreign] = formats! {
    "Pajek's format", ["net", "paj"], is_pajek,
        "convert it with networkx: `nx.write_graphml(nx.read_pajek(FILE), 'graph.graphml')`";
    "Graphviz's DOT", ["dot", "gv"], is_dot, "convert it with Graphviz: `gv2gml FILE > graph.gml`";
    "GEXF", ["gexf"], |start| start.has_root("gexf"),
        "convert it with networkx: `nx.write_graphml(nx.read_gexf(FILE), 'graph.graphml')`";
    "TSPLIB", ["tsp", "atsp", "hcp", "vrp"], is_tsplib,
        "convert it with tsplib95: `nx.write_weighted_edgelist(tsplib95.load(FILE).get_graph(), 'graph.edges')`";
    "Cytoscape's SIF", ["sif"], |_| false,
        "with one target a line, give --columns 1,3; else export GraphML from Cytoscape";
    "SMILES", ["smi", "smiles"], is_smiles, RDKIT;
    "a molfile or SDF", ["mol", "sdf"],
        |start| start.has_line(|line| line.ends_with(" V2000") || line.ends_with(" V3000") || line == "M  END"), RDKIT;
    "a Tripos mol2 file", ["mol2"], |start| start.first_line().starts_with("@<tripos>"), RDKIT;
    "a PLY mesh", ["ply"], |start| start.first_line() == "ply", TRIMESH;
    "an STL mesh", ["stl"], |start| start.first_line().starts_with("solid") && start.has_line(|line| line.starts_with("facet ")), TRIMESH;
    "Parquet", ["parquet"], |start| start.bytes.starts_with(b"PAR1") && start.bytes.contains(&0),
        "convert it with pandas: `pd.read_parquet(FILE).to_csv('edges.csv', index=False)`";
    "Arrow's Feather", ["feather", "arrow"], |start| start.bytes.starts_with(b"ARROW1\0"),
        "convert it with pandas: `pd.read_feather(FILE).to_csv('edges.csv', index=False)`";
    "an Excel workbook", [], |start| start.bytes.starts_with(b"\xd0\xcf\x11\xe0"), "save it as CSV";
    "a NumPy array", [], |start| start.bytes.starts_with(b"\x93NUMPY"), "write it with `np.savetxt`";
    "an array as NumPy, SciPy, PyTorch or R print it", [], is_printed_array,
        "save it with `np.savetxt`, `scipy.io.mmwrite` or `write.csv`, as a square matrix or with an edge in each row";
    "igraph's summary of a graph", [], |start| start.text.starts_with("IGRAPH "), "save the graph with `write_graphml`";
    "HDF5 or a MATLAB file", [], |start| start.bytes.starts_with(b"\x89HDF") || start.bytes.starts_with(b"MATLAB "),
        "write its matrix with `scipy.io.mmwrite`";
    "R's own data format", ["rds", "rda", "rdata"], |start| start.bytes.starts_with(b"X\n\0\0") || start.bytes.starts_with(b"RDX"),
        "write it with `write.csv`";
    "a Python pickle", ["pkl", "pickle", "gpickle"], |start| matches!(start.bytes, [0x80, 2..=5, ..]), "write it with `nx.write_graphml`";
    "a tar archive", [], |start| start.bytes.get(257..262) == Some(b"ustar"), "unpack it with `tar -xf`";
    "LGL", ["lgl"], is_lgl, "convert it with igraph: `ig.Graph.Read_Lgl(FILE).write_graphml('graph.graphml')`";
    "the Trivial Graph Format", ["tgf"], is_tgf, "keep only its edges: `sed '1,/^#/d' FILE`";
    "LEDA's format", ["gw", "lgr"], |start| start.first_line() == "leda.graph",
        "convert it with networkx: `nx.write_graphml(nx.read_leda(FILE), 'graph.graphml')`";
    "SteinLib's STP", ["stp"], |start| start.first_line().starts_with("33d32945") || start.first_line().starts_with("section ") && start.has_line(|line| line.starts_with("Nodes ")),
        "keep only its edges: `sed -n 's/^E //p' FILE`";
    "UCINET's DL", ["dl"], |start| start.first_line() == "dl" || start.first_line().replace(' ', "").starts_with("dln="), GEPHI;
    "GUESS's GDF", ["gdf"], |start| start.first_line().starts_with("nodedef>"), GEPHI;
    "Tulip's format", ["tlp"], |start| start.first_line().starts_with("(tlp "), GEPHI;
    "XGMML", ["xgmml"], |start| start.has_root("graph"), "export GraphML from Cytoscape";
    "a Stockholm alignment", ["sto", "stk"], |start| start.text.starts_with("# STOCKHOLM"),
        "save its line `SS_cons` alone, as dot-bracket notation";
    "nauty's digraph6", ["d6"], is_digraph6, "drop its directions with `underlyingg FILE graph.g6`";
    "the output of nauty's listg or showg", [], |start| start.first_line().starts_with("graph ") && start.first_line().contains(", order "),
        "give the graph6 file that it was made from";
    "plantri's ASCII code", [], is_ascii_code, "run plantri without -a, for planar_code";
    "a Harwell-Boeing or Rutherford-Boeing matrix", ["hb", "rb", "rua", "rsa", "psa", "pua"], is_harwell_boeing,
        "convert it with SciPy: `scipy.io.mmwrite('graph.mtx', scipy.io.hb_read(FILE))`";
    "a web page", [], |start| start.has_root("html") || start.has_root("table"), "download the raw file, or save it as CSV";
    "a pointer of Git LFS", [], |start| start.text.starts_with("version https://git-lfs"), "fetch the file with `git lfs pull`";
};

impl Foreign {
    pub(super) fn by_content(start: &Start) -> Option<&'static Self> {
        FORMATS.iter().find(|format| (format.is_it)(start))
    }

    pub(super) fn by_extension(extension: &str) -> Option<&'static Self> {
        FORMATS.iter().find(|format| format.extensions.contains(&extension))
    }

    pub(super) fn refusal(&self, file: &str) -> String {
        format!(
            "{file} seems to be {}, which is not read; {}. If it is an edge list, give --format edges",
            self.name, self.remedy
        )
    }
}
