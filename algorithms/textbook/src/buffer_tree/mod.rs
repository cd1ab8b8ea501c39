//! The buffer tree (Arge, *The buffer tree: a technique for designing batched external data structures*).

mod buffer;
mod extents;
mod leaves;

use buffer::{Buffer, Stamped, Update};
use bytemuck::{Pod, Zeroable};
use extents::{Extent, Extents};
use pdmlab_simulator::{ITEM_BYTES, Lease, Machine, Pair, Result, Sink, Source, source};

/// Two readers and a writer.
const STREAM_STRIPES: usize = 3;
/// A quarter of this must still branch.
const LEAST_FAN_OUT: usize = 8;
const LEAST_BUFFER: usize = 32;

/// A multiset of keys on which N insertions and deletions cost O((N/DB) log_{M/DB}(N/DB)) I/Os together.
///
/// It is an (m/4, m)-tree with m = Θ(M/DB), and every node has a buffer of Θ(M) updates. An update waits until its
/// buffer is full, and then moves one level down with all the others, so it pays only O(1/DB) for the step. The price
/// is that nothing can be asked before the buffers are emptied.
///
/// It departs from the paper in three ways. The root's buffer is in memory. An insertion and a deletion of one key
/// cancel in the leaves, and not on their way. Two nodes are fused before the buffer of the second is emptied, which
/// is needed only if they must then be split again.
///
/// ```
/// use pdmlab_simulator::{Machine, Params, Writer};
/// use pdmlab_textbook::BufferTree;
///
/// let machine = Machine::new(Params::new(1, 16, 1024)?);
/// let mut keys = Writer::new(&machine)?;
/// let mut tree = BufferTree::new(&machine, machine.available())?;
/// (0..10_000).try_for_each(|key| tree.insert(key / 2))?;
/// (3..10_000).try_for_each(|key| tree.remove(key / 2))?;
/// tree.drain(&mut keys)?;
/// assert_eq!(keys.finish()?.to_vec()?, [0, 0, 1]);
/// # Ok::<(), pdmlab_simulator::Error>(())
/// ```
pub struct BufferTree {
    extents: Extents,
    root: Node,
    /// The level of the root. The nodes of level 0 have leaves below them.
    top: usize,
    root_buffer: Vec<Stamped>,
    /// The updates that fill a buffer, and the most items in the leaves of one node.
    capacity: u64,
    fan_out: u64,
    _lease: Lease,
}

/// A node, as its parent's table has it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Node {
    /// The greatest key that belongs to it.
    limit: u64,
    /// Its leaves, or the table of its children.
    below: Extent,
    buffer: Buffer,
}

impl Node {
    fn new(limit: u64, below: Extent) -> Self {
        Self { limit, below, buffer: Buffer::default() }
    }

    /// The items of its leaves, or its children.
    fn size(self, level: usize) -> u64 {
        self.below.bytes / if level == 0 { ITEM_BYTES } else { size_of::<Self>() } as u64
    }
}

impl BufferTree {
    /// An empty tree that holds `memory` bytes.
    pub fn new(machine: &Machine, memory: usize) -> Result<Self> {
        let stripe = machine.params().stripe_bytes();
        let fixed = STREAM_STRIPES * stripe + LEAST_FAN_OUT * size_of::<Node>();
        pdmlab_simulator::require_memory(
            "a buffer tree",
            fixed + stripe.max(LEAST_BUFFER * size_of::<Stamped>()),
            memory,
        )?;
        // A full buffer has a stripe or more for each child. A table may triple before it is cut, but not while a
        // buffer is in memory.
        let free = memory - STREAM_STRIPES * stripe;
        let fan_out = (free / (2 * stripe + 8 * size_of::<Node>())).max(LEAST_FAN_OUT);
        let capacity = ((free - fan_out * size_of::<Node>()) / size_of::<Stamped>()).min(Stamped::TIMES);
        Ok(Self {
            extents: Extents::new(machine),
            root: Node::new(u64::MAX, Extent::default()),
            top: 0,
            root_buffer: Vec::new(),
            capacity: capacity as u64,
            fan_out: fan_out as u64,
            _lease: machine.lease("buffer tree", memory)?,
        })
    }

    /// Adds a key, or another copy of it.
    pub fn insert(&mut self, key: u64) -> Result<()> {
        self.update(Update::insertion(key))
    }

    /// Removes one copy of a key, if there is one after the earlier updates.
    pub fn remove(&mut self, key: u64) -> Result<()> {
        self.update(Update::deletion(key))
    }

    /// The number of levels of nodes.
    pub fn height(&self) -> usize {
        self.top + 1
    }

    /// Empties all buffers, and pushes the keys to `sink` in ascending order.
    pub fn drain(mut self, sink: &mut impl Sink<u64>) -> Result<()> {
        let updates = buffer::in_order(std::mem::take(&mut self.root_buffer));
        self.drain_below(self.root, self.top, Box::new(updates), sink)
    }

    fn update(&mut self, update: Update) -> Result<()> {
        let (waiting, capacity) = (self.root_buffer.len(), self.capacity as usize);
        if waiting == self.root_buffer.capacity() {
            self.root_buffer.reserve_exact(waiting.max(LEAST_BUFFER).min(capacity - waiting));
        }
        self.root_buffer.push(Stamped::new(update, waiting));
        if waiting + 1 == capacity { self.empty_root() } else { Ok(()) }
    }

    fn empty_root(&mut self) -> Result<()> {
        let updates = buffer::in_order(std::mem::take(&mut self.root_buffer));
        let mut roots = self.pass_down(self.root, self.top, self.capacity, updates)?;
        loop {
            match roots[..] {
                [_, _, ..] => (roots, self.top) = (self.split(&roots)?, self.top + 1),
                // A child that has become the root has brought a buffer on disk along.
                [root] if root.buffer.updates > 0 => roots = self.empty_buffer(root, self.top)?,
                [root] if self.top > 0 && root.size(self.top) == 1 => {
                    (roots, self.top) = (self.extents.read_all(root.below)?, self.top - 1);
                }
                _ => break,
            }
        }
        self.root = roots[0];
        Ok(())
    }

    /// The buffer-emptying process. Returns the one or more nodes, with empty buffers, that replace `node`.
    fn empty_buffer(&self, node: Node, level: usize) -> Result<Vec<Node>> {
        self.pass_down(node, level, node.buffer.updates, node.buffer.into_sorted(&self.extents)?)
    }

    fn pass_down(
        &self,
        node: Node,
        level: usize,
        count: u64,
        updates: impl Source<Item = Update>,
    ) -> Result<Vec<Node>> {
        if level == 0 {
            return self.update_leaves(node, count, updates);
        }
        let children = self.distribute(node, updates)?;
        self.split(&self.settle(children, level - 1)?)
    }

    /// Appends each update to the buffer of its child, and returns the children.
    fn distribute(&self, node: Node, updates: impl Source<Item = Update>) -> Result<Vec<Node>> {
        let (mut children, mut updates) = (self.extents.read_all::<Node>(node.below)?, updates.peekable());
        for Node { limit, buffer, .. } in &mut children {
            if updates.peek()?.is_some_and(|update| update.key <= *limit) {
                buffer.append(&self.extents, source::from_fn(|| updates.pull_if(|update| update.key <= *limit)))?;
            }
        }
        Ok(children)
    }

    /// Empties the full buffers among siblings, and fuses those that are less than a quarter full.
    fn settle(&self, mut siblings: Vec<Node>, level: usize) -> Result<Vec<Node>> {
        let most = if level == 0 { self.capacity } else { self.fan_out };
        let mut index = 0;
        while let Some(&node) = siblings.get(index) {
            let is_small = node.size(level) < most / 4 && siblings.len() > 1;
            if node.buffer.updates >= self.capacity || node.size(level) > most || is_small && node.buffer.updates > 0 {
                // The siblings wait on disk, or the tables along a path would add up in memory.
                let waiting = self.extents.write_all(&std::mem::take(&mut siblings))?;
                let replacements = self.empty_buffer(node, level)?;
                siblings = self.extents.read_all(waiting)?;
                siblings.reserve_exact(replacements.len() - 1);
                siblings.splice(index..=index, replacements);
            } else if is_small {
                index = index.saturating_sub(1);
                let right = siblings.remove(index + 1);
                siblings[index] = self.fuse(siblings[index], right)?;
            } else {
                index += 1;
            }
        }
        Ok(siblings)
    }

    /// One node in place of two neighbours, of which at most one has updates waiting.
    fn fuse(&self, left: Node, right: Node) -> Result<Node> {
        let items = |node: Node| self.extents.read(node.below).records::<u64>();
        let below = self.extents.write(|writer| items(left).chain(items(right)).for_each(|item| writer.put(item)))?;
        Ok(Node { limit: right.limit, below, buffer: if left.buffer.updates > 0 { left.buffer } else { right.buffer } })
    }

    /// The fewest parents for these children, all of about one size.
    fn split(&self, children: &[Node]) -> Result<Vec<Node>> {
        let parents = children.len().div_ceil(self.fan_out as usize);
        let family =
            |parent: usize| &children[parent * children.len() / parents..(parent + 1) * children.len() / parents];
        let parent_of =
            |family: &[Node]| Ok(Node::new(family[family.len() - 1].limit, self.extents.write_all(family)?));
        (0..parents).map(family).map(parent_of).collect()
    }

    /// Merges `count` updates into the leaves, and splits those among nodes of about one size.
    fn update_leaves(&self, node: Node, count: u64, updates: impl Source<Item = Update>) -> Result<Vec<Node>> {
        let expected = (node.size(0) + count).max(1);
        let each = expected.div_ceil(expected.div_ceil(self.capacity - leaves::MOST_ITEMS_A_KEY)) * ITEM_BYTES as u64;
        let mut keys = leaves::updated(self.extents.read(node.below), updates).peekable();
        let mut nodes = Vec::new();
        loop {
            let mut greatest = 0;
            let below = self.extents.write(|writer| {
                while let Some(copies) = keys.pull_if(|_| writer.bytes() < each)? {
                    greatest = copies.key;
                    copies.put(writer)?;
                }
                Ok(())
            })?;
            if keys.peek()?.is_none() {
                nodes.push(Node::new(node.limit, below));
                return Ok(nodes);
            }
            nodes.push(Node::new(greatest, below));
        }
    }

    fn drain_below(
        &self,
        node: Node,
        level: usize,
        updates: source::Boxed<Update>,
        sink: &mut impl Sink<u64>,
    ) -> Result<()> {
        if level == 0 {
            let keys = leaves::updated(self.extents.read(node.below), updates);
            return keys.for_each(|copies| (0..copies.count).try_for_each(|_| sink.push(copies.key)));
        }
        // As in `settle`, the children wait on disk: here in a linked list, as none of them changes any more.
        let mut next = Extent::default();
        for child in self.distribute(node, updates)?.into_iter().rev() {
            next = self.extents.write_all(&[Pair(child, next)])?;
        }
        while next.bytes > 0 {
            let Pair::<Node, Extent>(child, later) = self.extents.read(next).records().expect_next()?;
            self.drain_below(child, level - 1, Box::new(child.buffer.into_sorted(&self.extents)?), sink)?;
            next = later;
        }
        Ok(())
    }
}

impl Sink<u64> for BufferTree {
    fn push(&mut self, key: u64) -> Result<()> {
        self.insert(key)
    }
}
