//! Searching a fixed set of keys without knowing `B`. Both searches compare the same keys as a balanced binary tree;
//! they differ in where those keys lie.

use pdmlab_simulator::{PagedArray, Pager, Result, Stream};

use crate::cut;

/// How many of the `sorted` keys are smaller than `key`.
///
/// O(log(N/B)) I/Os: each probe lies in a new block, until the range has shrunk to one.
pub fn binary_search(sorted: &PagedArray<u64>, key: u64) -> Result<u64> {
    let (mut low, mut high) = (0, sorted.len());
    while low < high {
        let middle = low.midpoint(high);
        if sorted.get(middle)? < key { low = middle + 1 } else { high = middle }
    }
    Ok(low)
}

/// A perfect binary search tree in the van Emde Boas layout (Prokop, *Cache-oblivious algorithms*).
///
/// The tree is cut at half its height. The top tree is stored first and then each bottom tree, all in the same way.
/// Whatever `B` is, some level of this recursion has trees of √B to B keys, and a search crosses O(log_B N) of them.
///
/// ```
/// use pdmlab_simulator::{Machine, Pager, Params, Replacement, Stream};
/// use pdmlab_textbook::VebTree;
///
/// let machine = Machine::new(Params::new(1, 4, 1024)?);
/// let pager = Pager::new(&machine, 4096, Replacement::Lru)?;
/// let tree = VebTree::build(&pager, &Stream::from_slice(&machine, &[2, 3, 5, 5, 7])?)?;
/// assert_eq!(tree.open(&pager)(6)?, 4);
/// # Ok::<(), pdmlab_simulator::Error>(())
/// ```
#[derive(Clone)]
pub struct VebTree {
    nodes: Stream<u64>,
    height: u32,
}

/// The nodes of a perfect tree of this height.
fn size(height: u32) -> u64 {
    (1 << height) - 1
}

impl VebTree {
    /// Lays out keys that are in ascending order. Copies of the greatest possible key fill the tree up, which at
    /// most doubles it and changes no rank.
    pub fn build(pager: &Pager, sorted: &Stream<u64>) -> Result<Self> {
        let height = (u64::BITS - sorted.len().leading_zeros()).max(1);
        let (sorted, mut nodes) = (pager.open(sorted.clone()), pager.filled(size(height), u64::MAX)?);
        let mut next = 0;
        lay_out(height, 0, 1, &mut |rank| {
            next += 1;
            if rank < sorted.len() { nodes.set(next - 1, sorted.get(rank)?) } else { Ok(()) }
        })?;
        Ok(Self { nodes: nodes.into_stream()?, height })
    }

    /// The function that says how many keys are smaller than a given one, in O(log_B N) I/Os.
    pub fn open(&self, pager: &Pager) -> impl Fn(u64) -> Result<u64> + use<> {
        let (nodes, height) = (pager.open(self.nodes.clone()), self.height);
        move |key| descend(&nodes, 0, height, key)
    }
}

/// Visits in layout order the tree whose keys have the ranks `first`, `first + stride`, and so on.
fn lay_out(height: u32, first: u64, stride: u64, visit: &mut impl FnMut(u64) -> Result<()>) -> Result<()> {
    if height == 1 {
        return visit(first);
    }
    let (top, bottom) = cut(height);
    lay_out(top, first + size(bottom) * stride, stride << bottom, visit)?;
    (0..1 << top).try_for_each(|tree| lay_out(bottom, first + (tree << bottom) * stride, stride, visit))
}

/// How many keys of the tree that is stored from `start` on are smaller than `key`. That is also the number of the
/// branch by which the search leaves the tree.
fn descend(nodes: &PagedArray<u64>, start: u64, height: u32, key: u64) -> Result<u64> {
    if height == 1 {
        return Ok(u64::from(nodes.get(start)? < key));
    }
    let (top, bottom) = cut(height);
    let tree = descend(nodes, start, top, key)?;
    Ok((tree << bottom) + descend(nodes, start + size(top) + tree * size(bottom), bottom, key)?)
}
