//! The nodes of a B+-tree on disk, behind a cache that prefers the top levels.

use std::collections::{BTreeMap, VecDeque};

use pdmlab_simulator::{BlockFile, Error, ErrorKind, Lease, Machine, Result};

use super::node::{Id, Level, NONE, Node, Shape};

/// A cached node's share of the map and the queues, when those are at their emptiest.
const BOOKKEEPING_BYTES: usize = 112;
/// A split or a merge holds this many nodes beside the cache.
const NODES_IN_HAND: usize = 2;

/// All nodes, on disk.
pub(super) struct NodeFile {
    blocks: BlockFile,
    pub(super) shape: Shape,
    /// The first of the free nodes, which are linked through the disk.
    free: Id,
}

impl NodeFile {
    pub(super) fn new(machine: &Machine) -> Self {
        Self { blocks: BlockFile::new(machine), shape: Shape::of(machine.params()), free: NONE }
    }

    /// The number that the next appended node gets.
    pub(super) fn next_id(&self) -> Result<Id> {
        let id = Id::try_from(self.blocks.blocks() / self.shape.blocks).ok().filter(|&id| id < NONE - 1);
        id.ok_or_else(|| Error::new(ErrorKind::Disk, "a B-tree is full at 2^32 nodes; raise B"))
    }

    pub(super) fn append(&mut self, node: &mut Node) -> Result<Id> {
        let id = self.next_id()?;
        node.encode(self.shape, |image| self.blocks.append(image))?;
        Ok(id)
    }

    fn read(&self, id: Id) -> Result<Node> {
        Node::decode(self.shape, |image| self.blocks.read(u64::from(id) * self.shape.blocks, image))
    }

    fn write(&mut self, id: Id, node: &mut Node) -> Result<()> {
        node.encode(self.shape, |image| self.blocks.rewrite(u64::from(id) * self.shape.blocks, image))
    }
}

struct Cached {
    node: Node,
    dirty: bool,
}

/// Every search passes the top levels, so a node leaves only when no lower level can spare one. LRU would let the
/// leaves, which are rarely used twice, push them out.
pub(super) struct Cache {
    file: NodeFile,
    nodes: BTreeMap<Id, Cached>,
    /// The cached nodes of each level, oldest first.
    levels: Vec<VecDeque<Id>>,
    capacity: usize,
    _lease: Lease,
}

impl Cache {
    pub(super) fn new(file: NodeFile, memory: usize) -> Result<Self> {
        let each = file.shape.bytes_in_memory() + BOOKKEEPING_BYTES;
        pdmlab_simulator::require_memory("a B-tree", (NODES_IN_HAND + 1) * each, memory)?;
        let lease = file.blocks.machine().lease("B-tree", memory)?;
        Ok(Self {
            file,
            nodes: BTreeMap::new(),
            levels: Vec::new(),
            capacity: memory / each - NODES_IN_HAND,
            _lease: lease,
        })
    }

    pub(super) fn shape(&self) -> Shape {
        self.file.shape
    }

    pub(super) fn get(&mut self, id: Id, level: Level) -> Result<&Node> {
        Ok(&self.fetch(id, level)?.node)
    }

    pub(super) fn get_mut(&mut self, id: Id, level: Level) -> Result<&mut Node> {
        let cached = self.fetch(id, level)?;
        cached.dirty = true;
        Ok(&mut cached.node)
    }

    /// A copy of a node, to be held beside another.
    pub(super) fn copy(&mut self, id: Id, level: Level) -> Result<Node> {
        let (mut copy, node) = (Node::empty(self.shape()), self.get(id, level)?);
        copy.insert(level, 0, node.entries());
        copy.next = node.next;
        Ok(copy)
    }

    /// The number that the next added node gets: a free one, or else the next of the file.
    pub(super) fn next_id(&self) -> Result<Id> {
        if self.file.free == NONE { self.file.next_id() } else { Ok(self.file.free) }
    }

    pub(super) fn add(&mut self, mut node: Node, level: Level) -> Result<Id> {
        if self.file.free == NONE {
            let id = self.file.append(&mut node)?;
            self.admit(id, level, node)?;
            return Ok(id);
        }
        let id = self.file.free;
        self.file.free = std::mem::replace(self.get_mut(id, level)?, node).next;
        Ok(id)
    }

    pub(super) fn free(&mut self, id: Id, level: Level) -> Result<()> {
        self.get_mut(id, level)?.next = self.file.free;
        self.file.free = id;
        Ok(())
    }

    /// Writes what has changed, and gives back the memory.
    pub(super) fn close(mut self) -> Result<NodeFile> {
        for (id, mut cached) in self.nodes.into_iter().filter(|(_, cached)| cached.dirty) {
            self.file.write(id, &mut cached.node)?;
        }
        Ok(self.file)
    }

    fn fetch(&mut self, id: Id, level: Level) -> Result<&mut Cached> {
        if !self.nodes.contains_key(&id) {
            let node = self.file.read(id)?;
            self.admit(id, level, node)?;
        }
        Ok(self.nodes.get_mut(&id).expect("a node never evicts itself"))
    }

    fn admit(&mut self, id: Id, level: Level, node: Node) -> Result<()> {
        self.levels.resize(self.levels.len().max(level + 1), VecDeque::new());
        self.levels[level].push_back(id);
        self.nodes.insert(id, Cached { node, dirty: false });
        if self.nodes.len() <= self.capacity {
            return Ok(());
        }
        // The newest node of each level stays if it can, so that a run of nearby keys finds its whole path cached.
        let spare = self.levels.iter().position(|ids| ids.len() > 1);
        let any = || self.levels.iter().position(|ids| ids.front().is_some_and(|&oldest| oldest != id));
        let lowest = spare.or_else(any).expect("the cache is over its capacity");
        let victim = self.levels[lowest].pop_front().expect("that level has a node");
        match self.nodes.remove(&victim) {
            Some(Cached { mut node, dirty: true }) => self.file.write(victim, &mut node),
            _ => Ok(()),
        }
    }
}
