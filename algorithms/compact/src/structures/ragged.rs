//! The ragged dictionary.

use std::cmp::Ordering;

use crate::bits::Bits;

/// The keys that share a tree.
const BUCKET: u32 = 64;
const NIL: u32 = u32::MAX;
const LEFT: usize = 0;
const RIGHT: usize = 1;

/// A map from a few keys of `0..universe` to words, in 1.5 bits a key and 128 bits an entry.
///
/// Theorem 2.2: O(n) bits while it holds O(n / log n) entries. Each run of 64 keys has its own AVL tree, so an
/// operation takes O(log log n) time, and a miss constant time. The pool of nodes grows by doubling.
///
/// ```
/// let mut map = pdmlab_compact::RaggedDictionary::new(1000);
/// map.insert(700, 5);
/// assert_eq!((map.get(700), map.get(701)), (Some(5), None));
/// ```
#[derive(Clone, Debug)]
pub struct RaggedDictionary {
    present: Bits,
    roots: Vec<u32>,
    nodes: Vec<Node>,
    /// The unused nodes, chained through their left children.
    free: u32,
    len: usize,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    /// The key's place in its bucket.
    offset: u8,
    height: u8,
    children: [u32; 2],
    value: u32,
}

fn bucket_and_offset(key: u32) -> (usize, u8) {
    ((key / BUCKET) as usize, (key % BUCKET) as u8)
}

impl RaggedDictionary {
    /// An empty map on the keys `0..universe`.
    pub fn new(universe: u32) -> Self {
        let roots = vec![NIL; universe.div_ceil(BUCKET) as usize];
        Self { present: Bits::zeros(universe as usize), roots, nodes: Vec::new(), free: NIL, len: 0 }
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The value of `key`.
    #[inline]
    pub fn get(&self, key: u32) -> Option<u32> {
        self.find(key).map(|node| self.nodes[node].value)
    }

    /// Sets the value of `key`, and returns the old one. Panics if `key` is outside the universe.
    pub fn insert(&mut self, key: u32, value: u32) -> Option<u32> {
        if let Some(node) = self.find(key) {
            return Some(std::mem::replace(&mut self.nodes[node].value, value));
        }
        self.present.set(key as usize, true);
        self.len += 1;
        let (bucket, offset) = bucket_and_offset(key);
        let leaf = self.allocate(Node { offset, height: 1, children: [NIL; 2], value });
        self.roots[bucket] = self.attach(self.roots[bucket], leaf);
        None
    }

    /// Removes `key`, and returns its value.
    #[inline]
    pub fn remove(&mut self, key: u32) -> Option<u32> {
        let value = self.get(key)?;
        self.present.set(key as usize, false);
        self.len -= 1;
        let (bucket, offset) = bucket_and_offset(key);
        self.roots[bucket] = self.detach(self.roots[bucket], offset);
        Some(value)
    }

    #[inline]
    fn find(&self, key: u32) -> Option<usize> {
        if self.is_empty() || key as usize >= self.present.len() || !self.present.get(key as usize) {
            return None;
        }
        let (bucket, offset) = bucket_and_offset(key);
        let mut node = self.roots[bucket];
        while let Some(side) = self.side_of(node, offset) {
            node = self.child(node, side);
        }
        Some(node as usize)
    }

    fn allocate(&mut self, node: Node) -> u32 {
        if self.free == NIL {
            self.nodes.push(node);
            return self.nodes.len() as u32 - 1;
        }
        let index = self.free;
        self.free = std::mem::replace(&mut self.nodes[index as usize], node).children[LEFT];
        index
    }

    /// The side of `node` on which `offset` belongs, unless it is the node's own.
    fn side_of(&self, node: u32, offset: u8) -> Option<usize> {
        match offset.cmp(&self.nodes[node as usize].offset) {
            Ordering::Less => Some(LEFT),
            Ordering::Equal => None,
            Ordering::Greater => Some(RIGHT),
        }
    }

    fn child(&self, node: u32, side: usize) -> u32 {
        self.nodes[node as usize].children[side]
    }

    fn height(&self, node: u32) -> u8 {
        if node == NIL { 0 } else { self.nodes[node as usize].height }
    }

    fn child_heights(&self, node: u32) -> [u8; 2] {
        self.nodes[node as usize].children.map(|child| self.height(child))
    }

    fn set_child(&mut self, node: u32, side: usize, child: u32) {
        self.nodes[node as usize].children[side] = child;
        let [left, right] = self.child_heights(node);
        self.nodes[node as usize].height = 1 + left.max(right);
    }

    /// Adds a leaf to a subtree, and returns the new root. A tree of 64 nodes is at most 8 calls deep.
    fn attach(&mut self, root: u32, leaf: u32) -> u32 {
        if root == NIL {
            return leaf;
        }
        let side = self.side_of(root, self.nodes[leaf as usize].offset).expect("the key is new");
        let child = self.attach(self.child(root, side), leaf);
        self.rebalance(root, side, child)
    }

    /// Removes an offset from a subtree that holds it, and returns the new root.
    fn detach(&mut self, root: u32, offset: u8) -> u32 {
        if let Some(side) = self.side_of(root, offset) {
            let child = self.detach(self.child(root, side), offset);
            return self.rebalance(root, side, child);
        }
        let [left, right] = self.nodes[root as usize].children;
        if left == NIL || right == NIL {
            self.nodes[root as usize].children[LEFT] = std::mem::replace(&mut self.free, root);
            return if left == NIL { right } else { left };
        }
        let mut successor = right;
        while self.child(successor, LEFT) != NIL {
            successor = self.child(successor, LEFT);
        }
        let Node { offset, value, .. } = self.nodes[successor as usize];
        self.nodes[root as usize] = Node { offset, value, ..self.nodes[root as usize] };
        let right = self.detach(right, offset);
        self.rebalance(root, RIGHT, right)
    }

    /// Replaces a child of `root`, restores the balance, and returns the new root.
    fn rebalance(&mut self, root: u32, side: usize, child: u32) -> u32 {
        self.set_child(root, side, child);
        let [left, right] = self.child_heights(root);
        if left.abs_diff(right) < 2 {
            return root;
        }
        let heavy = if left > right { LEFT } else { RIGHT };
        let grandchildren = self.child_heights(self.child(root, heavy));
        if grandchildren[1 - heavy] > grandchildren[heavy] {
            let inner = self.raise(self.child(root, heavy), 1 - heavy);
            self.set_child(root, heavy, inner);
        }
        self.raise(root, heavy)
    }

    /// Rotates a child of `root` into its place, and returns it.
    fn raise(&mut self, root: u32, side: usize) -> u32 {
        let child = self.child(root, side);
        self.set_child(root, side, self.child(child, 1 - side));
        self.set_child(child, 1 - side, root);
        child
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use rand::RngExt;

    use super::*;

    fn balanced_height(map: &RaggedDictionary, node: u32) -> u8 {
        if node == NIL {
            return 0;
        }
        let [left, right] = [LEFT, RIGHT].map(|side| balanced_height(map, map.child(node, side)));
        assert!(left.abs_diff(right) < 2);
        1 + left.max(right)
    }

    #[test]
    fn agrees_with_a_map_stays_balanced_and_reuses_nodes() {
        let mut rng = pdmlab_testkit::rng(1);
        for universe in [1, 64, 65, 300] {
            let (mut map, mut model, mut most) = (RaggedDictionary::new(universe), BTreeMap::new(), 0);
            for step in 0..20_000 {
                let key = if step < universe { step } else { rng.random_range(0..universe) };
                if rng.random_bool([0.95, 0.5, 0.05][step as usize / 2000 % 3]) {
                    assert_eq!(map.insert(key, step), model.insert(key, step));
                } else {
                    assert_eq!(map.remove(key), model.remove(&key));
                }
                let probe = rng.random_range(0..universe + 2);
                assert_eq!((map.get(probe), map.len()), (model.get(&probe).copied(), model.len()));
                assert!(balanced_height(&map, map.roots[bucket_and_offset(key).0]) <= 8);
                most = most.max(model.len());
            }
            assert_eq!(map.nodes.len(), most);
        }
    }
}
