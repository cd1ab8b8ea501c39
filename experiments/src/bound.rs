//! The bounds that measured I/Os are compared with.

use pdmlab_simulator::Params;

/// An I/O bound, without its constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bound {
    /// scan(N) = ⌈N/DB⌉.
    Scan,
    /// sort(N) = scan(N) · max(1, log_{M/B}(N/B)).
    Sort,
    /// perm(N) = min(N, sort(N)).
    Perm,
    /// sort(N) · max(1, log₂(N/M)).
    SortLog,
    /// N/√(DB) + sort(N): Mehlhorn and Meyer's BFS on a sparse graph.
    SquareRoot,
    /// N: an I/O for each step of a linear-time algorithm.
    Linear,
    /// N · log₂ N.
    LinearLog,
}

impl Bound {
    /// Every bound, with its name in configs and reports, and its formula.
    pub(crate) const ALL: [(Self, &str, &str); 7] = [
        (Self::Scan, "scan", "scan(N)"),
        (Self::Sort, "sort", "sort(N)"),
        (Self::Perm, "perm", "perm(N)"),
        (Self::SortLog, "sort-log", "sort(N)·log(N/M)"),
        (Self::SquareRoot, "sqrt", "(N/√(DB) + sort(N))"),
        (Self::Linear, "linear", "N"),
        (Self::LinearLog, "linear-log", "N·log N"),
    ];

    pub(crate) fn named(name: &str) -> anyhow::Result<Self> {
        crate::suggest::find("bound", name, Self::ALL.map(|(bound, name, _)| (name, bound)))
    }

    pub(crate) fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub(crate) fn formula(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    /// Its value for an input of size `n`.
    pub fn ios(self, params: Params, n: u64) -> f64 {
        let size = n as f64;
        match self {
            Self::Scan => params.scan(n),
            Self::Sort => params.sort(n),
            Self::Perm => params.perm(n),
            Self::SortLog => params.sort(n) * (size / params.memory() as f64).log2().max(1.0),
            Self::SquareRoot => size / ((params.disks() * params.block()) as f64).sqrt() + params.sort(n),
            Self::Linear => size,
            Self::LinearLog => size * size.log2().max(1.0),
        }
    }
}
