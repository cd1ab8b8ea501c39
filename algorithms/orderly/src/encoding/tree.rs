//! S₁: an ordered forest in 2n bits, with Lemma 3.3's count of children in constant time.

use pdmlab_compact::bits::{Bits, RankSelect};

use super::matching::{Matching, PerBlock};
use super::symbols::{BLOCK, Symbols, places_before};

/// A forest as balanced parentheses. A vertex is named by its number in preorder, or by the place where it opens.
#[derive(Clone, Debug)]
pub(super) struct Tree {
    parentheses: RankSelect,
    matching: Matching,
    /// The vertices that have a child close in a block where they neither open nor close, under the block where they
    /// open. Such a block lies directly inside one vertex only, so there are fewer of these than blocks.
    wide: PerBlock<Wide>,
}

#[derive(Clone, Copy, Debug)]
struct Wide {
    place_in_block: u32,
    children: u32,
}

impl Tree {
    /// Indexes a balanced string.
    pub(super) fn new(bits: Bits) -> Self {
        Self { matching: Matching::new(&bits), wide: wide_vertices(&bits), parentheses: RankSelect::new(bits) }
    }

    pub(super) fn bits(&self) -> &Bits {
        self.parentheses.bits()
    }

    pub(super) fn index_bits(&self) -> usize {
        self.parentheses.index_bits() + self.matching.bits() + self.wide.bits()
    }

    /// Where `v` opens, if it is a vertex.
    pub(super) fn place(&self, v: u32) -> Option<usize> {
        ((v as usize) < self.bits().len() / 2).then(|| self.parentheses.select1(v as usize))
    }

    /// The vertex that opens or closes at `place`.
    pub(super) fn vertex(&self, place: usize) -> u32 {
        let open = if self.bits().get(place) { place } else { self.matching.open(self.bits(), place) };
        self.parentheses.rank1(open) as u32
    }

    pub(super) fn close(&self, open: usize) -> usize {
        self.matching.close(self.bits(), open)
    }

    pub(super) fn parent(&self, open: usize) -> Option<usize> {
        self.matching.enclosing(self.bits(), open)
    }

    pub(super) fn children(&self, open: usize) -> impl Iterator<Item = usize> {
        let child_at = |place: usize| self.bits().get(place).then_some(place);
        std::iter::successors(child_at(open + 1), move |&child| child_at(self.close(child) + 1))
    }

    pub(super) fn count_children(&self, open: usize, close: usize) -> u64 {
        let wide = self.wide.of(open / BLOCK);
        if let Ok(index) = wide.binary_search_by_key(&(open % BLOCK), |wide| wide.place_in_block as usize) {
            return wide[index].children.into();
        }
        let first_end = close.min((open + 1).next_multiple_of(BLOCK));
        let last_start = first_end.max(close / BLOCK * BLOCK);
        let depth_at = |place: usize| 2 * self.parentheses.rank1(place) - place;
        let depth = (depth_at(last_start) - depth_at(open + 1)) as i32;
        self.closings_to_zero(open + 1, first_end, 0) + self.closings_to_zero(last_start, close, depth)
    }

    fn closings_to_zero(&self, start: usize, end: usize, mut depth: i32) -> u64 {
        let word = |index| self.bits().word(index).masked(places_before(end, index) & !places_before(start, index));
        (start / 64..end.div_ceil(64)).map(|index| word(index).closings_to_zero(&mut depth)).sum()
    }
}

fn wide_vertices(bits: &Bits) -> PerBlock<Wide> {
    struct Open {
        place: usize,
        children: u32,
        /// The first block after its own in which a child closes.
        later_block: Option<u32>,
    }
    let (mut path, mut wide) = (Vec::new(), Vec::new());
    for place in 0..bits.len() {
        let block = (place / BLOCK) as u32;
        if bits.get(place) {
            path.push(Open { place, children: 0, later_block: None });
        } else if let Some(Open { place, children, later_block }) = path.pop() {
            if later_block.is_some_and(|later| later < block) {
                wide.push((place / BLOCK, Wide { place_in_block: (place % BLOCK) as u32, children }));
            }
            if let Some(parent) = path.last_mut() {
                parent.children += 1;
                parent.later_block = parent.later_block.or((parent.place / BLOCK < block as usize).then_some(block));
            }
        }
    }
    wide.sort_unstable_by_key(|&(block, wide)| (block, wide.place_in_block));
    PerBlock::new(bits.blocks(), wide)
}
