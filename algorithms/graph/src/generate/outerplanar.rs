//! The outerplanar families.

use pdmlab_simulator::{Error, Machine, Result, Sink, Source, Stack, Writer};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::edge_weight;
use crate::{Crossing, Edge, Embedding, Vertex, Weight};

/// A family of outerplanar graphs, with the vertices numbered in boundary order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outerplanar {
    /// A path.
    Path,
    /// Vertex 0 joined to all others.
    Star,
    /// A uniformly random plane tree.
    Tree,
    /// A cycle.
    Cycle,
    /// Vertex 0 joined to all vertices of a path.
    Fan,
    /// A zigzag of triangles.
    Strip,
    /// A uniformly random triangulated polygon.
    Maximal,
    /// A `Maximal` graph in which each edge is kept with probability 3/4.
    Sparse,
    /// A random tree of bridges, triangles and squares.
    Cactus,
    /// A polygon with a uniformly random share of the diagonals of a `Maximal` graph.
    Dissection,
    /// Each vertex `v` joined to `n - 1 - v`: every edge lies inside the one before.
    NestedMatching,
    /// A `Maximal` graph in which each edge is kept with probability 1/1000.
    AlmostEmpty,
}

pub(super) type Emit<'a> = &'a mut dyn FnMut(Vertex, Vertex) -> Result<()>;

impl Outerplanar {
    /// Every family.
    pub const ALL: &[Self] = {
        use Outerplanar::*;
        &[Path, Star, Tree, Cycle, Fan, Strip, Maximal, Sparse, Cactus, Dissection, NestedMatching, AlmostEmpty]
    };

    /// Calls `emit(u, v)` for every edge of the graph on `n` vertices, with `u < v`, by ascending `v` and then
    /// descending `u`. The random families keep a stack on the machine.
    pub fn edges(self, machine: &Machine, n: u32, seed: u64, emit: Emit) -> Result<()> {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        match self {
            Self::Path => path_with_chords(n, emit, |_| [None; 2]),
            Self::Star => (1..n).try_for_each(|v| emit(0, v)),
            Self::Cycle => path_with_chords(n, emit, |v| [(v == n - 1).then_some(0), None]),
            Self::Fan => path_with_chords(n, emit, |_| [Some(0), None]),
            Self::Strip => path_with_chords(n, emit, |v| [Some(n - v), Some(n - 1 - v)]),
            Self::NestedMatching => (n.div_ceil(2)..n).try_for_each(|v| emit(n - 1 - v, v)),
            Self::Tree => tree(machine, n, &mut rng, emit),
            Self::Maximal => maximal(machine, n, &mut rng, emit),
            Self::Sparse | Self::AlmostEmpty | Self::Dissection => {
                let mut coins = rng.clone();
                coins.set_stream(n.into());
                let share = match self {
                    Self::Sparse => 0.75,
                    Self::AlmostEmpty => 0.001,
                    _ => coins.random(),
                };
                let is_fixed = |u, v| self == Self::Dissection && (v - u == 1 || v - u == n - 1);
                maximal(machine, n, &mut rng, &mut |u, v| {
                    if is_fixed(u, v) || coins.random_bool(share) { emit(u, v) } else { Ok(()) }
                })
            }
            Self::Cactus => cactus(machine, n, &mut rng, emit),
        }
    }

    /// The graph on `n` vertices with its embedding, weighted by [`edge_weight`].
    pub fn embedding<W: Weight>(self, machine: &Machine, n: u32, seed: u64) -> Result<Embedding<W>> {
        embedding_of(machine, n, seed, |emit| self.edges(machine, n, seed, emit))?
            .map_err(|crossing| Error::misuse(format!("the generator of {self:?} made a {crossing:?}")))
    }
}

/// The embedding of the edges that `generate` emits in the order of [`Outerplanar::edges`], weighted by
/// [`edge_weight`].
pub fn embedding_of<W: Weight>(
    machine: &Machine,
    n: u32,
    seed: u64,
    generate: impl FnOnce(Emit) -> Result<()>,
) -> Result<Result<Embedding<W>, Crossing>> {
    weighted_embedding_of(machine, n, &|u, v| edge_weight(u, v, seed), generate)
}

/// As [`embedding_of`], with these weights.
#[doc(hidden)]
pub fn weighted_embedding_of<W: Weight>(
    machine: &Machine,
    n: u32,
    weight: &dyn Fn(Vertex, Vertex) -> f64,
    generate: impl FnOnce(Emit) -> Result<()>,
) -> Result<Result<Embedding<W>, Crossing>> {
    let mut edges = Writer::new(machine)?;
    generate(&mut |u, v| edges.push(Edge::new(u, v)))?;
    let weigh = |edge: Edge| edge.with_weight(W::of_two_way_edge(weight(edge.u, edge.v)));
    Embedding::from_unwinding_edges(machine, n, edges.finish()?.reversed().scan()?.map(weigh))
}

/// The path `0..n`, and from each vertex the chords back to those of `chords(v)` that lie before `v - 1`.
fn path_with_chords(n: u32, emit: Emit, chords: impl Fn(Vertex) -> [Option<Vertex>; 2]) -> Result<()> {
    (1..n).try_for_each(|v| {
        emit(v - 1, v)?;
        chords(v).into_iter().flatten().filter(|&u| u < v - 1).try_for_each(|u| emit(u, v))
    })
}

/// A uniformly random balanced string of `pairs` pairs of brackets, a step at a time: `true` opens.
///
/// Arnold and Sleep, *Uniform random generation of balanced parenthesis strings*.
fn dyck_word(pairs: u32, rng: &mut ChaCha8Rng) -> impl Iterator<Item = bool> {
    let mut height = 0;
    (1..=2 * u64::from(pairs)).rev().map(move |left| {
        let closes = rng.random_range(0..2 * left * (height + 1)) < height * (left + height + 2);
        height = if closes { height - 1 } else { height + 1 };
        !closes
    })
}

fn tree(machine: &Machine, n: u32, rng: &mut ChaCha8Rng, emit: Emit) -> Result<()> {
    let mut ancestors = Stack::new(machine)?;
    let (mut current, mut newest) = (0, 0);
    for opens in dyck_word(n.saturating_sub(1), rng) {
        if opens {
            newest += 1;
            emit(current, newest)?;
            ancestors.push(std::mem::replace(&mut current, newest))?;
        } else {
            current = ancestors.expect_pop()?;
        }
    }
    Ok(())
}

/// An opening bracket adds a boundary edge; a closing one puts a triangle over the last two uncovered edges.
fn maximal(machine: &Machine, n: u32, rng: &mut ChaCha8Rng, emit: Emit) -> Result<()> {
    if n < 2 {
        return Ok(());
    }
    let mut uncovered = Stack::new(machine)?;
    let (mut before, mut newest) = (0, 1);
    emit(before, newest)?;
    for opens in dyck_word(n - 2, rng) {
        if opens {
            uncovered.push(before)?;
            (before, newest) = (newest, newest + 1);
        } else {
            before = uncovered.expect_pop()?;
        }
        emit(before, newest)?;
    }
    Ok(())
}

/// Blocks have two new vertices on average and a vertex has half a block below it, so the tree is critical: neither
/// a path nor a star.
fn cactus(machine: &Machine, n: u32, rng: &mut ChaCha8Rng, emit: Emit) -> Result<()> {
    let mut unfinished = Stack::<[u32; 3]>::new(machine)?;
    let [mut first, mut current, mut missing] = [0; 3];
    let mut next = 1;
    while next < n {
        if unfinished.is_empty() || rng.random_ratio(1, 3) {
            unfinished.push([first, current, missing])?;
            (first, missing) = (current, rng.random_range(1..=3));
        } else if missing == 0 {
            [first, current, missing] = unfinished.expect_pop()?;
            continue;
        }
        emit(current, next)?;
        missing -= 1;
        if missing == 0 && current != first {
            emit(first, next)?;
        }
        (current, next) = (next, next + 1);
    }
    Ok(())
}
