//! Section 4: the T-code and its queries.

mod code;
mod exits;
mod file;
mod matching;
mod scale;
mod symbols;
mod tree;
mod word;

use std::ops::Range;

use pdmlab_compact::bits::{Bits, RankSelect};
use pdmlab_planarity::Rotation;

pub use file::{DecodeError, MAGIC};

use code::Code;
use matching::Matching;
use scale::{Scale, ranked};
use symbols::Brackets;
use tree::Tree;

/// A planar graph in 2m + 2n + 2 bits and an index of o(n), which answers queries without being decoded (Theorem 4.1).
///
/// Its vertices are numbered from 0 in the preorder of an orderly spanning forest. Each further component takes two
/// more bits, and parallel edges take n more in all. A query about a vertex that does not exist returns `None`.
///
/// The times of the queries count steps. A step is a rank, a select or a match, and reads O(log log n) words.
#[derive(Clone, Debug)]
pub struct Encoding {
    tree: Tree,
    layout: RankSelect,
    brackets: Matching,
    repeats: Option<RankSelect>,
    edges: u64,
}

/// What an encoding's own fields are counted as, on every host.
const OWN_BYTES: usize = 872;
const _: () = assert!(size_of::<Encoding>() <= OWN_BYTES);

impl Encoding {
    /// Encodes any planar graph, and returns with it the number that each vertex has there. O(n) time.
    pub fn new(rotation: &Rotation) -> (Self, Vec<u32>) {
        Self::with_parallel_edges(rotation, |_, _| 0)
    }

    /// Encodes the multigraph in which each edge `u < v` of `rotation` appears `1 + extra_copies(u, v)` times.
    ///
    /// A connected one takes 2m + 3n + 2 bits. O(n + m) time. Panics if there are 2³² edges or more.
    pub fn with_parallel_edges(rotation: &Rotation, mut extra_copies: impl FnMut(u32, u32) -> u32) -> (Self, Vec<u32>) {
        let mut edges = rotation.edges();
        let (code, number) = Code::new(rotation, |u, v| {
            let extra = extra_copies(u, v);
            edges += u64::from(extra);
            extra
        });
        (Self::index(code, edges), number)
    }

    fn index(Code { tree, layout, repeats }: Code, edges: u64) -> Self {
        let (tree_scale, layout_scale) = (Scale::of(&tree), Scale::of(&layout));
        let layout = ranked(layout);
        let brackets = Matching::new(Brackets { tree: &tree, layout: &layout }, layout.bits().len(), layout_scale);
        let repeats = (!repeats.is_empty()).then(|| ranked(repeats));
        Self { tree: Tree::new(tree, tree_scale), layout, brackets, repeats, edges }
    }

    /// The vertices are `0..vertices()`.
    pub fn vertices(&self) -> u32 {
        (self.tree.bits().len() / 2) as u32
    }

    /// The number of edges, with every copy of a parallel one.
    pub fn edges(&self) -> u64 {
        self.edges
    }

    /// The length of the T-code: |S₁| + |S₂|, and |S₃| if there are parallel edges.
    pub fn code_bits(&self) -> u64 {
        self.with_strings(|strings| strings.iter().map(|bits| bits.len() as u64).sum())
    }

    /// All the other memory that the encoding holds: its directories, its own fields, and the padding of the code.
    pub fn index_bits(&self) -> u64 {
        let padding: usize = self.with_strings(|strings| strings.map(|s| 64 * s.words().len() - s.len())).iter().sum();
        let ranks = self.layout.index_bits() + self.repeats.as_ref().map_or(0, RankSelect::index_bits);
        (self.tree.index_bits() + ranks + self.brackets.bits() + padding + 8 * OWN_BYTES) as u64
    }

    /// The number of edges at `v`, with every copy of a parallel one. O(1) steps.
    pub fn degree(&self, v: u32) -> Option<u64> {
        let open = self.tree.place(v)?;
        let close = self.tree.close(open);
        let unrelated = zeros_after(&self.layout, open).len() + zeros_after(&self.layout, close).len();
        let repeated = self.repeats.as_ref().map_or(0, |repeats| zeros_after(repeats, v as usize).len());
        // As many parentheses have closed as opened before a root.
        let has_parent = open != 2 * v as usize;
        Some(u64::from(has_parent) + self.tree.count_children(open, close) + (unrelated + repeated) as u64)
    }

    /// Whether an edge joins `u` and `v`. O(1) steps.
    pub fn adjacent(&self, u: u32, v: u32) -> Option<bool> {
        let (earlier, later) = (self.tree.place(u.min(v))?, self.tree.place(u.max(v))?);
        let close = self.tree.close(earlier);
        if later < close {
            return Some(self.tree.parent(later) == Some(earlier));
        }
        // The edge is the outermost at one of its ends: otherwise the two that are would cross.
        let (starts, ends) = (zeros_after(&self.layout, close), zeros_after(&self.layout, later));
        if starts.is_empty() || ends.is_empty() {
            return Some(false);
        }
        // No edge from the earlier vertex reaches further than its outermost.
        let furthest = self.brackets.close(self.bracket_string(), starts.start);
        let is_last_end = || starts.contains(&self.brackets.open(self.bracket_string(), ends.end - 1));
        Some(furthest >= ends.start && (furthest < ends.end || is_last_end()))
    }

    /// The neighbours of `v`, each once, counterclockwise from its parent. O(degree) steps.
    pub fn neighbours(&self, v: u32) -> Option<impl Iterator<Item = u32>> {
        let open = self.tree.place(v)?;
        let (string, owner) = (self.bracket_string(), |bracket| self.layout.rank1(bracket) - 1);
        let earlier = zeros_after(&self.layout, open).map(move |end| owner(self.brackets.open(string, end)));
        let later = zeros_after(&self.layout, self.tree.close(open));
        let later = later.map(move |start| owner(self.brackets.close(string, start)));
        let places = self.tree.parent(open).into_iter().chain(earlier).chain(self.tree.children(open)).chain(later);
        let mut previous = None;
        Some(places.filter(move |&place| previous.replace(place) != Some(place)).map(|place| self.tree.vertex(place)))
    }

    /// Decodes the whole graph: each edge as `(u, v)` with `u < v`, and a parallel one as often as it appears.
    ///
    /// O(n + m) time, and much faster than asking for the neighbours of every vertex.
    pub fn to_edges(&self) -> Vec<(u32, u32)> {
        let mut edges = Vec::with_capacity(self.edges as usize);
        let collect = |u, v, copies| edges.extend(std::iter::repeat_n((u, v), copies as usize));
        self.with_strings(|strings| code::read_edges(strings, collect)).expect("an encoding is well formed");
        edges
    }

    fn bracket_string(&self) -> Brackets<'_> {
        Brackets { tree: self.tree.bits(), layout: &self.layout }
    }

    /// Lends S₁, S₂ and S₃ to `read`.
    fn with_strings<R>(&self, read: impl FnOnce([&Bits; 3]) -> R) -> R {
        read([self.tree.bits(), self.layout.bits(), self.repeats.as_ref().map_or(&Bits::new(), RankSelect::bits)])
    }
}

/// The places of the zeros that follow the one which has `k` ones before it.
fn zeros_after(string: &RankSelect, k: usize) -> Range<usize> {
    let (start, len) = (string.select1(k) + 1, string.bits().len());
    // Most runs are short, and end in the word where they start.
    let rest_of_word = string.bits().words().get(start / 64).map_or(0, |word| word >> (start % 64));
    match rest_of_word {
        0 if string.rank1(len) == k + 1 => start..len,
        0 => start..string.select1(k + 1),
        _ => start..start + rest_of_word.trailing_zeros() as usize,
    }
}
