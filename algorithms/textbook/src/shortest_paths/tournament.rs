//! Kumar and Schwabe's tournament tree: a priority queue of vertices in which a priority can be lowered.
//!
//! It is a complete binary tree over the vertices, and each node takes a constant share of M. A node holds the least offers
//! of its subtree. Operations that concern the others wait there as *signals*, and go down in batches. So an operation costs
//! O(log₂(V/M) / DB) I/Os, amortised.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use bytemuck::{Pod, Zeroable};
use foldhash::HashMap;
use pdmlab_graph::Vertex;
use pdmlab_primitives::Key;
use pdmlab_primitives::sort::Order;
use pdmlab_simulator::{BlockFile, Lease, Machine, Result};

/// The memory that it takes for each offer that a node holds: the root, two more nodes, and their images on disk.
const BYTES_FOR_AN_OFFER: usize = 512;
const LEAST_CAPACITY: usize = 4;
/// A node has fewer signals than its capacity, until a batch of that many each make two.
const MOST_SIGNALS_FOR_AN_OFFER: usize = 3;
/// A node's limit while nothing is below it.
const UNLIMITED: u128 = u128::MAX;
/// Stands for a child that was never written.
const ABSENT: u64 = u64::MAX;

/// A path to a vertex.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(super) struct Offer {
    pub(super) distance: f64,
    pub(super) edges: u32,
    pub(super) vertex: Vertex,
    pub(super) parent: Vertex,
}

impl Offer {
    fn priority(&self) -> u128 {
        (self.distance, self.edges, self.vertex).pack()
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Signal {
    offer: Offer,
    kind: u8,
}

/// Keeps the lesser of this offer and any that its vertex has.
const UPDATE: u8 = 0;
/// Likewise, where it is known to have none.
const INSERT: u8 = 1;
const DELETE: u8 = 2;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Header {
    /// The node's offers are all below this priority, and those in its subtrees and its signals are not.
    limit: u128,
    /// Their first blocks.
    children: [u64; 2],
    offers: u32,
    signals: u32,
}

struct Node {
    limit: u128,
    children: [u64; 2],
    offers: HashMap<Vertex, Offer>,
    /// For its children. Of those for one vertex, the oldest is first.
    signals: Vec<Signal>,
}

impl Default for Node {
    fn default() -> Self {
        Self { limit: UNLIMITED, children: [ABSENT; 2], offers: HashMap::default(), signals: Vec::new() }
    }
}

impl Node {
    fn apply(&mut self, signal @ Signal { offer, kind }: Signal) {
        let vertex = offer.vertex;
        match self.offers.get_mut(&vertex) {
            Some(_) if kind == DELETE => drop(self.offers.remove(&vertex)),
            Some(held) if offer.priority() < held.priority() => *held = offer,
            Some(_) => {}
            None if kind != DELETE && offer.priority() < self.limit => {
                self.offers.insert(vertex, offer);
                self.signals
                    .extend((kind == UPDATE && self.limit != UNLIMITED).then_some(Signal { offer, kind: DELETE }));
            }
            None => self.signals.extend((self.limit != UNLIMITED).then_some(signal)),
        }
    }

    /// The least first, and so in an order that no hash decides.
    fn sorted_offers(&self) -> Vec<Offer> {
        let mut offers = Vec::from_iter(self.offers.values().copied());
        Offer::priority.sort_records(&mut offers);
        offers
    }

    /// Leaves for each vertex at most a deletion and then an offer, which together do what all its signals did.
    fn fuse_signals(&mut self) {
        (|signal: &Signal| signal.offer.vertex).sort_records(&mut self.signals);
        let mut kept = 0usize;
        for at in 0..self.signals.len() {
            let signal = self.signals[at];
            let last = self.signals[..kept].last().copied().filter(|last| last.offer.vertex == signal.offer.vertex);
            let next = match (last, signal.kind) {
                (None, _) => signal,
                (Some(Signal { kind: DELETE, .. }), DELETE) => continue,
                (Some(Signal { kind: DELETE, .. }), _) => Signal { kind: INSERT, ..signal },
                // Below an insertion there is nothing to delete.
                (Some(Signal { kind: INSERT, .. }), DELETE) => {
                    kept -= 1;
                    continue;
                }
                (Some(_), DELETE) => {
                    kept -= 1;
                    signal
                }
                (Some(earlier), _) => {
                    kept -= 1;
                    Signal { offer: std::cmp::min_by_key(earlier.offer, signal.offer, Offer::priority), ..earlier }
                }
            };
            self.signals[kept] = next;
            kept += 1;
        }
        self.signals.truncate(kept);
    }

    /// Sends all but the least `kept` offers down.
    fn trim(&mut self, kept: usize) {
        if self.offers.len() <= kept {
            return;
        }
        let offers = self.sorted_offers();
        self.limit = offers[kept].priority();
        for &offer in &offers[kept..] {
            self.offers.remove(&{ offer.vertex });
            self.signals.push(Signal { offer, kind: INSERT });
        }
    }
}

/// Where a node is, and how many levels are below it.
#[derive(Clone, Copy)]
struct Place {
    /// `None` for the root, which stays in memory.
    block: Option<u64>,
    height: u32,
}

pub(super) struct TournamentTree {
    root: Node,
    /// The priorities of the root's offers, among outdated ones.
    order: BinaryHeap<Reverse<u128>>,
    height: u32,
    /// The most offers in a node, and the vertices of a leaf.
    capacity: usize,
    file: BlockFile,
    _lease: Lease,
}

impl TournamentTree {
    pub(super) fn new(machine: &Machine, vertices: u32, memory: usize) -> Result<Self> {
        let for_nodes = memory.saturating_sub(machine.params().stripe_bytes());
        let capacity = (for_nodes / BYTES_FOR_AN_OFFER).max(LEAST_CAPACITY);
        Ok(Self {
            root: Node::default(),
            order: BinaryHeap::new(),
            height: (vertices as usize).div_ceil(capacity).next_power_of_two().ilog2(),
            capacity,
            file: BlockFile::new(machine),
            _lease: machine.lease("tournament tree", memory)?,
        })
    }

    fn load(&mut self, place: Place) -> Result<Node> {
        let Some(first) = place.block else { return Ok(std::mem::take(&mut self.root)) };
        if first == ABSENT {
            return Ok(Node::default());
        }
        // The first stripe says how much more there is.
        let params = self.file.machine().params();
        let mut image = vec![0; size_of::<Header>().next_multiple_of(params.stripe_bytes())];
        self.file.read(first, &mut image)?;
        let Header { limit, children, offers, signals } = bytemuck::pod_read_unaligned(&image[..size_of::<Header>()]);
        let (known, signals_start) = (image.len(), size_of::<Header>() + offers as usize * size_of::<Offer>());
        let end = signals_start + signals as usize * size_of::<Signal>();
        image.reserve_exact(end.saturating_sub(known));
        image.resize(end, 0);
        self.file.read(first + (known / params.block_bytes()) as u64, &mut image[known.min(end)..])?;
        let offers: &[Offer] = bytemuck::cast_slice(&image[size_of::<Header>()..signals_start]);
        let offers = offers.iter().map(|&offer| (offer.vertex, offer)).collect();
        Ok(Node { limit, children, offers, signals: bytemuck::cast_slice(&image[signals_start..]).to_vec() })
    }

    /// Returns where it now is. A node that was absent gets room for its greatest size.
    fn store(&mut self, place: Place, node: Node) -> Result<u64> {
        let Some(first) = place.block else {
            self.root = node;
            return Ok(ABSENT);
        };
        let Node { limit, children, offers, signals } = node;
        let header = Header { limit, children, offers: offers.len() as u32, signals: signals.len() as u32 };
        let offers = Vec::from_iter(offers.into_values());
        let mut image =
            [bytemuck::bytes_of(&header), bytemuck::cast_slice(&offers), bytemuck::cast_slice(&signals)].concat();
        drop((offers, signals));
        if first != ABSENT {
            return self.file.rewrite(first, &image).map(|()| first);
        }
        let for_an_offer =
            size_of::<Offer>() + usize::from(place.height > 0) * MOST_SIGNALS_FOR_AN_OFFER * size_of::<Signal>();
        let most = (size_of::<Header>() + self.capacity * for_an_offer)
            .next_multiple_of(self.file.machine().params().stripe_bytes());
        image.reserve_exact(most - image.len());
        image.resize(most, 0);
        let first = self.file.blocks();
        self.file.append(&image).map(|()| first)
    }

    fn child(place: Place, block: u64) -> Place {
        Place { block: Some(block), height: place.height - 1 }
    }

    /// Sends a node's signals down in batches, until fewer than `fewest` are left. Returns its children.
    ///
    /// A child that fills up is flushed in turn, while this node is on disk.
    fn flush(&mut self, place: Place, fewest: usize) -> Result<[u64; 2]> {
        loop {
            let (mut node, mut is_full) = (self.load(place)?, [false; 2]);
            let (count, capacity) =
                (if node.signals.len() < fewest { 0 } else { node.signals.len().min(self.capacity) }, self.capacity);
            for (side, is_full) in is_full.iter_mut().enumerate() {
                let is_its =
                    |signal: &&Signal| (signal.offer.vertex as usize / capacity) >> (place.height - 1) & 1 == side;
                if node.signals[..count].iter().any(|signal| is_its(&signal)) {
                    let at = Self::child(place, node.children[side]);
                    let mut child = self.load(at)?;
                    node.signals[..count].iter().filter(is_its).for_each(|&signal| child.apply(signal));
                    child.trim(capacity);
                    child.fuse_signals();
                    *is_full = child.signals.len() >= capacity;
                    node.children[side] = self.store(at, child)?;
                }
            }
            node.signals.drain(..count);
            let (children, is_done) = (node.children, node.signals.len() < fewest);
            self.store(place, node)?;
            for side in (0..2).filter(|&side| is_full[side]) {
                self.flush(Self::child(place, children[side]), capacity)?;
            }
            if is_done {
                return Ok(children);
            }
        }
    }

    /// Moves the least offers of its subtrees up into a node, until that is at least half full or they are empty.
    fn fill(&mut self, place: Place) -> Result<()> {
        let places = self.flush(place, 1)?.map(|block| Self::child(place, block));
        for at in places {
            let child = self.load(at)?;
            if child.limit != UNLIMITED && child.offers.len() < self.capacity / 2 {
                drop(child);
                self.fill(at)?;
            }
        }
        let mut children = [self.load(places[0])?, self.load(places[1])?];
        let (mut node, mut limit) = (self.load(place)?, children[0].limit.min(children[1].limit));
        let mut offers = Vec::from_iter(children.iter().flat_map(|child| child.offers.values().copied()));
        offers.retain(|offer| offer.priority() < limit);
        Offer::priority.sort_records(&mut offers);
        // The root keeps room for what will be offered before it is trimmed again.
        let room =
            (if place.block.is_none() { self.root_kept() } else { self.capacity }).saturating_sub(node.offers.len());
        limit = offers.get(room).map_or(limit, Offer::priority);
        for offer in offers.into_iter().take(room) {
            children.iter_mut().for_each(|child| _ = child.offers.remove(&{ offer.vertex }));
            node.offers.insert(offer.vertex, offer);
        }
        node.limit = limit;
        self.store(place, node)?;
        let mut stored = places.into_iter().zip(children).filter(|(at, _)| at.block != Some(ABSENT));
        stored.try_for_each(|(at, child)| self.store(at, child).map(drop))
    }

    fn root_kept(&self) -> usize {
        self.capacity * 3 / 4
    }

    fn reorder(&mut self) {
        self.order.clear();
        self.order.extend(self.root.offers.values().map(|offer| Reverse(offer.priority())));
    }

    fn send(&mut self, signal: Signal) -> Result<()> {
        self.root.apply(signal);
        if self.root.offers.len() > self.capacity {
            self.root.trim(self.root_kept());
        }
        if self.root.signals.len() >= 2 * self.capacity {
            self.root.fuse_signals();
            self.flush(Place { block: None, height: self.height }, self.capacity)?;
        }
        Ok(())
    }

    /// Gives a vertex this offer, unless it has a lesser one.
    pub(super) fn offer(&mut self, offer: Offer) -> Result<()> {
        if self.order.len() >= 2 * self.capacity {
            self.reorder();
        }
        if offer.priority() < self.root.limit {
            self.order.push(Reverse(offer.priority()));
        }
        self.send(Signal { offer, kind: UPDATE })
    }

    /// Takes a vertex's offer away, if it has one.
    pub(super) fn remove(&mut self, vertex: Vertex) -> Result<()> {
        self.send(Signal { offer: Offer { vertex, ..Offer::zeroed() }, kind: DELETE })
    }

    /// The least offer, which stays in the tree.
    pub(super) fn least(&mut self) -> Result<Option<Offer>> {
        if self.root.offers.is_empty() && self.root.limit != UNLIMITED {
            self.fill(Place { block: None, height: self.height })?;
            self.reorder();
        }
        while let Some(&Reverse(priority)) = self.order.peek() {
            if let Some(&offer) =
                self.root.offers.get(&(priority as Vertex)).filter(|offer| offer.priority() == priority)
            {
                return Ok(Some(offer));
            }
            self.order.pop();
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use rand::RngExt;

    use super::*;

    #[test]
    fn agrees_with_a_map_under_any_order_of_operations() -> Result<()> {
        let (machine, mut rng) = (pdmlab_testkit::tiny(), pdmlab_testkit::rng(1));
        for (vertices, memory) in [(3, 0), (200, 0), (3000, 6000)] {
            let (mut tree, mut model) = (TournamentTree::new(&machine, vertices, memory)?, BTreeMap::new());
            for turn in 0..40_000 {
                let offer = Offer {
                    distance: rng.random_range(0..50).into(),
                    edges: 1,
                    vertex: rng.random_range(0..vertices),
                    parent: 0,
                };
                // It grows and shrinks in turn.
                match rng.random_range(0..10) + turn / 4000 % 2 * 5 {
                    0..=6 => {
                        tree.offer(offer)?;
                        model
                            .entry(offer.vertex)
                            .and_modify(|held: &mut u128| *held = offer.priority().min(*held))
                            .or_insert(offer.priority());
                    }
                    7 | 8 => tree.remove(offer.vertex).map(|()| _ = model.remove(&{ offer.vertex }))?,
                    _ => {
                        let least = tree.least()?;
                        assert_eq!(least.map(|offer| offer.priority()), model.values().min().copied());
                        least
                            .map(|offer| tree.remove(offer.vertex).map(|()| model.remove(&{ offer.vertex })))
                            .transpose()?;
                    }
                }
            }
        }
        Ok(())
    }
}
