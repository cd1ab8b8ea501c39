//! The families that are not outerplanar, or almost never.

use pdmlab_simulator::{Machine, Result};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Outerplanar;
use super::outerplanar::Emit;
use crate::Vertex;

/// A family of graphs without an embedding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum General {
    /// K4, with each edge replaced by a random triangulated polygon that lacks that edge.
    K4Planted,
    /// Two vertices joined by three such polygons.
    K23Planted,
    /// A cycle with a uniformly random number of uniformly random chords, at most n − 3 (Deng, Algorithm 13).
    CycleChords,
    /// An [`Outerplanar::Dissection`] with two more diagonals that cross.
    NearMiss,
    /// A dissection with probability ½; otherwise `CycleChords` or `NearMiss`. All are biconnected.
    Mixed,
    /// This many uniformly random edges for each vertex.
    Gnm(u32),
}

impl General {
    /// The number of vertices of the graph that is made for `n`: no fewer than its shape needs.
    pub fn vertices(self, n: u32) -> u32 {
        n.max(match self {
            Self::K4Planted | Self::NearMiss | Self::Mixed => 4,
            Self::K23Planted => 5,
            Self::CycleChords => 3,
            Self::Gnm(_) => 2,
        })
    }

    /// Calls `emit(u, v)` for every edge, with `u ≠ v`. A random edge may be drawn twice.
    pub fn edges(self, machine: &Machine, n: u32, seed: u64, emit: Emit) -> Result<()> {
        let (n, mut rng) = (self.vertices(n), ChaCha8Rng::seed_from_u64(!seed));
        rng.set_stream(n.into());
        let random_edges = |count: u64, rng: &mut ChaCha8Rng, emit: Emit| {
            (0..count).try_for_each(|_| {
                let u = rng.random_range(0..n);
                emit(u, (u + rng.random_range(1..n)) % n)
            })
        };
        match self {
            Self::K4Planted => thicken(machine, &[(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)], 4..n, seed, emit),
            Self::K23Planted => thicken(machine, &[(0, 1); 3], 2..n, seed, emit),
            Self::CycleChords => {
                Outerplanar::Cycle.edges(machine, n, seed, emit)?;
                random_edges(rng.random_range(0..=n - 3).into(), &mut rng, emit)
            }
            Self::NearMiss => {
                Outerplanar::Dissection.edges(machine, n, seed, emit)?;
                let [a, b, c, d] = [0, 1, 2, 3].map(|quarter| quarter * (n / 4) + rng.random_range(0..n / 4));
                emit(a, c).and_then(|()| emit(b, d))
            }
            Self::Mixed => match rng.random_range(0..4) {
                0 => Self::CycleChords.edges(machine, n, rng.random(), emit),
                1 => Self::NearMiss.edges(machine, n, rng.random(), emit),
                _ => Outerplanar::Dissection.edges(machine, n, rng.random(), emit),
            },
            Self::Gnm(density) => random_edges(u64::from(density) * u64::from(n), &mut rng, emit),
        }
    }
}

/// Shares the vertices `inner` out among the edges of `core`.
fn thicken(
    machine: &Machine,
    core: &[(Vertex, Vertex)],
    mut inner: std::ops::Range<Vertex>,
    seed: u64,
    emit: Emit,
) -> Result<()> {
    (1..=core.len() as u32).rev().zip(core).try_for_each(|(left, &(from, to))| {
        let (first, count) = (inner.start, inner.len() as u32 / left);
        inner.start += count;
        let name = |corner| {
            if corner == 0 {
                from
            } else if corner > count {
                to
            } else {
                first + corner - 1
            }
        };
        Outerplanar::Maximal.edges(machine, count + 2, seed ^ u64::from(left) << 56, &mut |u, v| match v - u {
            span if span > count && count > 0 => Ok(()),
            _ => emit(name(u), name(v)),
        })
    })
}
