//! S₁: an ordered forest in 2n bits, with Lemma 3.3's count of children.

use std::ops::Range;

use pdmlab_compact::bits::{Bits, RankSelect};

use super::exits::PerSuperblock;
use super::matching::Matching;
use super::scale::{Scale, ranked};
use super::symbols::{places_before, plain_word};

/// A forest as balanced parentheses. A vertex is named by its number in preorder, or by the place where it opens.
#[derive(Clone, Debug)]
pub(super) struct Tree {
    parentheses: RankSelect,
    matching: Matching,
    /// For each block, how many of its places close down to its least depth.
    closings: Box<[u16]>,
    /// The vertices that have a child close in a superblock where they neither open nor close, under the one where they
    /// open. Such a superblock lies directly inside one vertex only, so there are fewer of these than superblocks.
    wide: PerSuperblock<Wide>,
}

#[derive(Clone, Copy, Debug)]
struct Wide {
    place_in_superblock: u32,
    children: u32,
}

impl Tree {
    /// Indexes a balanced string.
    pub(super) fn new(bits: Bits, scale: Scale) -> Self {
        let (matching, size) = (Matching::new(&bits, bits.len(), scale), 64 * scale.block_words);
        let blocks = matching.blocks().iter().enumerate();
        let closings = blocks
            .map(|(index, block)| {
                closings_in_words(&bits, index * size..(index + 1) * size, &mut block.closes.into()) as u16
            })
            .collect();
        let wide = wide_vertices(&bits, 64 * scale.superblock_words());
        Self { parentheses: ranked(bits), matching, closings, wide }
    }

    pub(super) fn bits(&self) -> &Bits {
        self.parentheses.bits()
    }

    pub(super) fn index_bits(&self) -> usize {
        self.parentheses.index_bits() + self.matching.bits() + 8 * size_of_val(&*self.closings) + self.wide.bits()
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
        // Subtrees of one or two vertices are common, and need no search.
        if close - open <= 3 {
            return (close - open) as u64 / 2;
        }
        let size = 64 * self.matching.scale().superblock_words();
        let (first_end, last_start) = ((open / size + 1) * size, close / size * size);
        if last_start <= first_end {
            return self.closings_to_zero(open + 1..close, 0);
        }
        let wide = self.wide.of(open / size);
        if let Ok(index) = wide.binary_search_by_key(&(open % size), |wide| wide.place_in_superblock as usize) {
            return wide[index].children.into();
        }
        let depth_at = |place: usize| 2 * self.parentheses.rank1(place) - place;
        let depth = (depth_at(last_start) - depth_at(open + 1)) as i32;
        self.closings_to_zero(open + 1..first_end, 0) + self.closings_to_zero(last_start..close, depth)
    }

    /// How many of `places` close down to zero, if the depth starts at `depth` and stays at least zero.
    fn closings_to_zero(&self, places: Range<usize>, mut depth: i32) -> u64 {
        let size = 64 * self.matching.scale().block_words;
        let whole = places.start.div_ceil(size)..places.end / size;
        if whole.is_empty() {
            return closings_in_words(self.bits(), places, &mut depth);
        }
        let mut count = closings_in_words(self.bits(), places.start..whole.start * size, &mut depth);
        for (block, &closings) in self.matching.blocks()[whole.clone()].iter().zip(&self.closings[whole.clone()]) {
            count += u64::from(depth == i32::from(block.closes)) * u64::from(closings);
            depth += block.change();
        }
        count + closings_in_words(self.bits(), whole.end * size..places.end, &mut depth)
    }
}

/// Moves `depth`, which stays at least zero, past `places`. Returns how many of them close down to zero.
fn closings_in_words(bits: &Bits, Range { start, end }: Range<usize>, depth: &mut i32) -> u64 {
    let word = |index| plain_word(bits, index).masked(places_before(end, index) & !places_before(start, index));
    (start / 64..end.div_ceil(64)).map(|index| word(index).closings_to_zero(depth)).sum()
}

/// The wide vertices, for superblocks of `size` places.
fn wide_vertices(bits: &Bits, size: usize) -> PerSuperblock<Wide> {
    struct Open {
        place: usize,
        children: u32,
        /// The first superblock after its own in which a child closes.
        later: Option<u32>,
    }
    let (mut path, mut wide) = (Vec::new(), Vec::new());
    for (superblock, start) in (0..).zip((0..bits.len()).step_by(size)) {
        for place in start..bits.len().min(start + size) {
            if bits.get(place) {
                path.push(Open { place, children: 0, later: None });
            } else if let Some(Open { place, children, later }) = path.pop() {
                if later.is_some_and(|later| later < superblock) {
                    wide.push((place / size, Wide { place_in_superblock: (place % size) as u32, children }));
                }
                if let Some(parent) = path.last_mut() {
                    parent.children += 1;
                    parent.later = parent.later.or((parent.place < start).then_some(superblock));
                }
            }
        }
    }
    #[expect(clippy::disallowed_methods, reason = "no two have one place")]
    wide.sort_unstable_by_key(|&(superblock, wide)| (superblock, wide.place_in_superblock));
    PerSuperblock::new(bits.len().div_ceil(size), wide)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    /// A forest whose depth drifts up and down in stretches, so that pairs of all lengths occur.
    fn random_forest(vertices: usize, seed: u64) -> Bits {
        let (mut rng, mut bits) = (pdmlab_testkit::rng(seed), Bits::new());
        let (mut opened, mut depth, mut bias) = (0, 0, 0.5);
        while opened < vertices || depth > 0 {
            if rng.random_ratio(1, 150) {
                bias = [0.0, 0.3, 0.5, 0.7, 1.0, -1.0][rng.random_range(0..6)];
            }
            // A negative bias stands for a row of leaves.
            let wants_open = if bias < 0.0 { depth > 0 && !bits.get(bits.len() - 1) } else { rng.random_bool(bias) };
            let opens = opened < vertices && (depth == 0 || wants_open);
            bits.push(opens);
            (opened, depth) = if opens { (opened + 1, depth + 1) } else { (opened, depth - 1) };
        }
        bits
    }

    #[test]
    fn every_scale_agrees_with_a_stack() {
        let mut wide = 0;
        for seed in 0..120 {
            let scale = Scale { block_words: 1 + seed as usize % 3, superblock_blocks: 1 + seed as usize % 4 };
            let tree = Tree::new(random_forest(32 * seed as usize + seed as usize % 5, seed), scale);
            let mut path: Vec<(usize, u64)> = Vec::new();
            for place in 0..tree.bits().len() {
                if tree.bits().get(place) {
                    assert_eq!(tree.parent(place), path.last().map(|&(open, _)| open));
                    path.last_mut().into_iter().for_each(|(_, children)| *children += 1);
                    path.push((place, 0));
                } else {
                    let (open, children) = path.pop().unwrap();
                    assert_eq!((tree.close(open), tree.place(tree.vertex(place))), (place, Some(open)));
                    assert_eq!(tree.count_children(open, place), children, "seed {seed}, place {open}");
                }
            }
            wide += tree.bits().len().checked_sub(1).map_or(0, |_| tree.wide.of(0).len());
        }
        assert!(wide > 10, "{wide}");
    }
}
