//! What a plot can have on its axes.

use anyhow::Result;

use crate::sweep::tables::Row;
use crate::{Bound, suggest};

type Figure = fn(&Row) -> Option<f64>;

/// The horizontal axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    Size,
    Vertices,
    Edges,
    Disks,
    Block,
    Memory,
}

impl Axis {
    const ALL: [(Self, &str, &str); 6] = [
        (Self::Size, "N", "input size N"),
        (Self::Vertices, "vertices", "vertices"),
        (Self::Edges, "edges", "edges"),
        (Self::Disks, "D", "disks D"),
        (Self::Block, "B", "block size B (items)"),
        (Self::Memory, "M", "memory M (items)"),
    ];

    pub(crate) fn named(name: &str) -> Result<Self> {
        suggest::find("axis", name, Self::ALL.map(|(axis, name, _)| (name, axis)))
    }

    pub(super) fn label(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    /// Whether it follows the config's `n`.
    pub(super) fn is_size(self) -> bool {
        matches!(self, Self::Size | Self::Vertices | Self::Edges)
    }

    pub(super) fn of(self, row: &Row) -> Option<f64> {
        let value = match self {
            Self::Size => row.size?,
            Self::Vertices => row.vertices?,
            Self::Edges => row.edges?,
            Self::Disks => row.disks,
            Self::Block => row.block,
            Self::Memory => row.memory,
        };
        (value > 0).then_some(value as f64)
    }
}

/// The vertical axis of a panel.
#[derive(Clone, Copy)]
pub(crate) struct Measure {
    name: &'static str,
    pub(super) label: &'static str,
    pub(super) of: Figure,
    /// Otherwise it is linear from 0, unless the values are too far apart for that.
    pub(super) logarithmic: bool,
    /// Curves to compare with.
    pub(super) references: &'static [(&'static str, Figure)],
}

const fn measure(name: &'static str, label: &'static str, of: Figure) -> Measure {
    Measure { name, label, of, logarithmic: false, references: &[] }
}

fn in_units_of(row: &Row, bound: Bound) -> Option<f64> {
    Some(row.ios? as f64 / row.bound_at(bound)?)
}

fn field(row: &Row, name: &str) -> Option<f64> {
    row.answer(name)?.parse().ok()
}

/// Both arcs of each edge and an offset for each vertex, in as few bits as each needs.
fn adjacency_bits(row: &Row) -> Option<f64> {
    let (n, m) = (row.vertices? as f64, row.edges? as f64);
    Some(2.0 * n.log2().ceil() + n / m * (2.0 * m + 1.0).log2().ceil())
}

/// n × ⌊(2n + 1)/3⌋ for a visibility drawing, and (n − 1)² for Schnyder's.
fn area_bound(row: &Row) -> Option<f64> {
    let n = row.vertices? as f64;
    Some(if row.algorithm == "schnyder-drawing" { (n - 1.0).powi(2) } else { n * ((2.0 * n + 1.0) / 3.0).floor() })
}

impl Measure {
    pub(super) const IOS: Self = Self {
        logarithmic: true,
        references: &[("scan(N)", |row| row.bound_at(Bound::Scan)), ("sort(N)", |row| row.bound_at(Bound::Sort))],
        ..measure("ios", "I/Os", |row| Some(row.ios? as f64))
    };
    pub(super) const RATIO: Self = measure("ratio", "I/Os ÷ bound", |row| row.ratio);
    pub(super) const SECONDS: Self = Self { logarithmic: true, ..measure("seconds", "seconds", |row| row.seconds) };
    pub(super) const BITS: Self = measure("bits-per-vertex", "working space (bits a vertex)", |row| {
        Some(8.0 * row.peak_heap_bytes? as f64 / row.vertices? as f64)
    });

    const ALL: &[Self] = &[
        Self::IOS,
        Self::RATIO,
        measure("scans", "I/Os ÷ scan(N)", |row| in_units_of(row, Bound::Scan)),
        measure("sorts", "I/Os ÷ sort(N)", |row| in_units_of(row, Bound::Sort)),
        Self::SECONDS,
        Self { logarithmic: true, ..measure("heap", "working space (bytes)", |row| Some(row.peak_heap_bytes? as f64)) },
        Self::BITS,
        Self {
            logarithmic: true,
            references: &[
                ("adjacency arrays", adjacency_bits),
                ("lower bound for plane graphs (3.58)", |_| Some(3.58)),
            ],
            ..measure("bits-per-edge", "bits an edge, index included", |row| {
                Some((field(row, "code_bits")? + field(row, "index_bits")?) / row.edges? as f64)
            })
        },
        Self {
            references: &[("the bound on the area", |_| Some(1.0))],
            ..measure("area", "area ÷ its bound", |row| {
                Some(field(row, "width")? * field(row, "height")? / area_bound(row)?)
            })
        },
    ];

    pub(crate) fn named(name: &str) -> Result<Self> {
        suggest::find("measure", name, Self::ALL.iter().map(|measure| (measure.name, *measure)))
    }

    pub(super) fn is_ratio(self) -> bool {
        self.name == Self::RATIO.name
    }
}
