//! Counting sort into adjacent lists.

use std::ops::Range;

/// A list for each key in `0..keys`, all in one array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Groups<T> {
    pub(crate) starts: Vec<u32>,
    pub(crate) items: Vec<T>,
}

impl<T: Copy + Default> Groups<T> {
    /// Groups fewer than 2³² `(key, item)` pairs, and keeps their order within a group.
    pub(crate) fn new(keys: u32, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        // Shifted by one, so that filling a group moves its start to where the next group's start belongs.
        let mut starts = vec![0u32; keys as usize + 2];
        pairs.clone().for_each(|(key, _)| starts[key as usize + 2] += 1);
        (1..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
        let mut items = vec![T::default(); starts.pop().unwrap_or_default() as usize];
        pairs.for_each(|(key, item)| {
            let place = &mut starts[key as usize + 1];
            items[*place as usize] = item;
            *place += 1;
        });
        Self { starts, items }
    }

    pub(crate) fn keys(&self) -> u32 {
        (self.starts.len() - 1) as u32
    }

    pub(crate) fn range(&self, key: u32) -> Range<usize> {
        self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize
    }

    pub(crate) fn of(&self, key: u32) -> &[T] {
        &self.items[self.range(key)]
    }
}

impl Groups<u32> {
    /// Each vertex's neighbours, in the order of the edges.
    pub(crate) fn neighbours(vertices: u32, edges: &[(u32, u32)]) -> Self {
        assert!(edges.len() < 1 << 31, "arcs are numbered in 32 bits");
        Self::new(vertices, edges.iter().flat_map(|&(u, v)| [(u, v), (v, u)]))
    }
}
