//! What a user can settle that a file leaves open.

/// A graph file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// An edge a line, separated by spaces, tabs, commas, semicolons or bars.
    Edges,
    /// nauty's graph6 and sparse6, a graph a line.
    Graph6,
    /// DIMACS `.gr` and `.col`.
    Dimacs,
    /// Matrix Market.
    MatrixMarket,
    /// METIS.
    Metis,
    /// GraphML.
    GraphMl,
    /// GML.
    Gml,
    /// The adjacency lists of Boyer's planarity suite.
    Boyer,
    /// plantri's planar_code.
    PlanarCode,
    /// An OFF mesh.
    Off,
    /// A Wavefront OBJ mesh.
    Obj,
    /// RNA secondary structure in dot-bracket notation.
    DotBracket,
    /// The succinct encoding of a planar graph that pdmlab saves.
    Pgc,
    /// An adjacency matrix, as a table with or without names.
    Matrix,
    /// A vertex and its neighbours on each line.
    AdjacencyLists,
    /// Node-link JSON.
    Json,
    /// RNA secondary structure as a connectivity table.
    Ct,
    /// RNA secondary structure as BPSEQ.
    Bpseq,
}

impl Format {
    /// Every name of a format. They are also the file extensions that hint at it.
    pub const NAMES: &[(&str, Self)] = &[
        ("edges", Self::Edges),
        ("edgelist", Self::Edges),
        ("csv", Self::Edges),
        ("tsv", Self::Edges),
        ("graph6", Self::Graph6),
        ("g6", Self::Graph6),
        ("sparse6", Self::Graph6),
        ("s6", Self::Graph6),
        ("dimacs", Self::Dimacs),
        ("gr", Self::Dimacs),
        ("col", Self::Dimacs),
        ("pace", Self::Dimacs),
        ("matrix-market", Self::MatrixMarket),
        ("mtx", Self::MatrixMarket),
        ("metis", Self::Metis),
        ("graph", Self::Metis),
        ("graphml", Self::GraphMl),
        ("gml", Self::Gml),
        ("boyer", Self::Boyer),
        ("planar_code", Self::PlanarCode),
        ("planar-code", Self::PlanarCode),
        ("off", Self::Off),
        ("obj", Self::Obj),
        ("dot-bracket", Self::DotBracket),
        ("dbn", Self::DotBracket),
        ("rna", Self::DotBracket),
        ("pgc", Self::Pgc),
        ("matrix", Self::Matrix),
        ("adjlist", Self::AdjacencyLists),
        ("json", Self::Json),
        ("cyjs", Self::Json),
        ("ct", Self::Ct),
        ("bpseq", Self::Bpseq),
    ];

    /// The format with this name, in any case.
    pub fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, format)| format)
    }

    /// What people call it.
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Edges => "edge list",
            Self::Graph6 => "graph6 or sparse6",
            Self::Dimacs => "DIMACS",
            Self::MatrixMarket => "Matrix Market",
            Self::Metis => "METIS",
            Self::GraphMl => "GraphML",
            Self::Gml => "GML",
            Self::Boyer => "Boyer's adjacency lists",
            Self::PlanarCode => "planar_code",
            Self::Off => "OFF",
            Self::Obj => "OBJ",
            Self::DotBracket => "dot-bracket",
            Self::Pgc => "pgc",
            Self::Matrix => "adjacency matrix",
            Self::AdjacencyLists => "adjacency lists",
            Self::Json => "node-link JSON",
            Self::Ct => "CT",
            Self::Bpseq => "BPSEQ",
        }
    }
}

/// What separates the whole part of a number from its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// How to read a file. What is `None` is worked out from the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format of a graph file.
    pub format: Option<Format>,
    /// Whether the first row of a table is a header.
    pub header: Option<bool>,
    /// The columns of an edge list that hold the two ends and, optionally, the weight: names, or numbers from 1.
    /// Where edges have named attributes, the third names the one that holds the weight.
    pub columns: Option<Vec<String>>,
    /// The decimal mark in tables.
    pub decimal: Option<DecimalMark>,
    /// In GraphML, GML and JSON, the attribute that holds a vertex's label. Without it, the label is the id.
    pub labels: Option<String>,
}
