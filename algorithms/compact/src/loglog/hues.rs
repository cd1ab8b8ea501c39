//! The hue of each vertex, and tables over the vertices of one hue.

use crate::bits::{low_mask, width_for};
use crate::graph::Vertex;

/// The number of a run of vertices in the order of discovery. Hues never fall from the bottom of a stack to its top.
pub(super) type Hue = usize;

/// The hues, in O(log log n) bits a vertex.
pub(super) struct Hues {
    /// For each 64 vertices, a word for each bit of the hue. That finds all of one hue in a few operations.
    planes: Vec<u64>,
    width: usize,
    pub(super) vertices: usize,
    /// The most vertices that share a hue.
    pub(super) segment_size: usize,
}

impl Hues {
    pub(super) fn new(vertices: usize, count: usize) -> Self {
        let width = width_for(count);
        Self { planes: vec![0; vertices.div_ceil(64) * width], width, vertices, segment_size: vertices.div_ceil(count) }
    }

    #[inline]
    pub(super) fn get(&self, vertex: Vertex) -> Hue {
        let planes = &self.planes[vertex as usize / 64 * self.width..][..self.width];
        planes.iter().rev().fold(0, |hue, plane| hue << 1 | (plane >> (vertex % 64) & 1) as Hue)
    }

    /// Gives a vertex its hue. A vertex never changes hue.
    #[inline]
    pub(super) fn set(&mut self, vertex: Vertex, hue: Hue) {
        let planes = &mut self.planes[vertex as usize / 64 * self.width..][..self.width];
        for (bit, plane) in planes.iter_mut().enumerate() {
            *plane |= (hue as u64 >> bit & 1) << (vertex % 64);
        }
    }

    /// Which of the 64 vertices of a block have a hue.
    #[inline]
    fn members(&self, block: usize, hue: Hue) -> u64 {
        let planes = self.planes[block * self.width..][..self.width].iter().enumerate();
        planes.fold(u64::MAX, |members, (bit, plane)| members & (plane ^ (hue as u64 >> bit & 1).wrapping_sub(1)))
    }
}

/// A depth for each vertex of one hue, addressed by the vertex: the paper's arrays A and B.
pub(super) struct DepthTable {
    hue: Hue,
    depths: Vec<u32>,
    members_before_block: Vec<u32>,
}

impl DepthTable {
    /// A table that is not yet laid out for any hue.
    pub(super) fn new(hues: &Hues) -> Self {
        Self { hue: 0, depths: vec![0; hues.segment_size], members_before_block: vec![0; hues.vertices.div_ceil(64)] }
    }

    pub(super) fn lay_out(&mut self, hues: &Hues, hue: Hue) {
        self.hue = hue;
        for block in 1..self.members_before_block.len() {
            let members = hues.members(block - 1, hue).count_ones();
            self.members_before_block[block] = self.members_before_block[block - 1] + members;
        }
    }

    #[inline]
    pub(super) fn get(&self, hues: &Hues, vertex: Vertex) -> u32 {
        self.depths[self.place(hues, vertex)]
    }

    #[inline]
    pub(super) fn set(&mut self, hues: &Hues, vertex: Vertex, depth: u32) {
        let place = self.place(hues, vertex);
        self.depths[place] = depth;
    }

    #[inline]
    fn place(&self, hues: &Hues, vertex: Vertex) -> usize {
        let block = vertex as usize / 64;
        let earlier = hues.members(block, self.hue) & low_mask(vertex as usize % 64);
        (self.members_before_block[block] + earlier.count_ones()) as usize
    }
}
