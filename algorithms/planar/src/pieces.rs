//! The pieces of the recursion: those that fit in memory are searched at once, and the others are numbered anew.

use pdmlab_graph::{Edge, NONE, Vertex};
use pdmlab_primitives::Workspace;
use pdmlab_simulator::{Machine, Pair, Reader, Result, Sink, Source, Stream, Writer, source};

use crate::Keyed;

/// A disjoint union of connected graphs, each of which is to get a DFS tree.
pub(crate) struct Pieces {
    pub(crate) graph: Keyed,
    /// One in each, ascending.
    pub(crate) roots: Stream<Vertex>,
}

/// Edges that are sorted into groups, which may share vertices.
pub(crate) struct Groups {
    pub(crate) edges: Stream<Pair<Edge<[u32; 2]>, u32>>,
    /// Each group, ascending, with its root. A group without one is dropped.
    pub(crate) roots: Stream<Pair<u32, Vertex>>,
}

/// Tail, head and key.
type Arc = [u32; 3];

/// The size of a group.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Extent {
    root: Vertex,
    vertices: u32,
    arcs: u32,
}

impl Extent {
    fn bytes_to_search(self) -> usize {
        size_of::<u32>() * (4 * self.vertices as usize + self.arcs as usize + 1)
    }
}

/// The parent of each vertex of a group in a DFS tree, as `(vertex, parent)` in ascending order.
fn search_in_memory(arcs: &mut Reader<Arc>, extent: Extent) -> Result<impl Source<Item = (Vertex, Vertex)> + use<>> {
    let n = extent.vertices as usize;
    let (mut names, mut next_arc, mut heads) =
        (Vec::with_capacity(n), Vec::with_capacity(n), Vec::with_capacity(extent.arcs as usize));
    for _ in 0..extent.arcs {
        let [tail, head, _] = arcs.expect_next()?;
        if names.last() != Some(&tail) {
            names.push(tail);
            next_arc.push(heads.len() as u32);
        }
        heads.push(head);
    }
    let ends: Vec<u32> = next_arc[1..].iter().copied().chain([extent.arcs]).collect();
    let index = |name: Vertex| names.partition_point(|&other| other < name);
    let (mut parents, root) = (vec![NONE; n], index(extent.root));
    parents[root] = root as u32;
    let mut at = root;
    while at != root || next_arc[at] < ends[at] {
        if next_arc[at] == ends[at] {
            at = parents[at] as usize;
            continue;
        }
        let head = index(heads[next_arc[at] as usize]);
        next_arc[at] += 1;
        if parents[head] == NONE {
            (parents[head], at) = (at as u32, head);
        }
    }
    Ok(source::iter((0..n).map(move |vertex| (names[vertex], names[parents[vertex] as usize]))))
}

impl Groups {
    /// The arcs by group, tail and head, and the size of each group.
    fn lay_out(&self, machine: &Machine) -> Result<(Stream<Arc>, Stream<Extent>)> {
        let both_ways = |Pair(Edge { u, v, weight: [from_u, from_v] }, group): Pair<Edge<[u32; 2]>, u32>| {
            [[group, u, v, from_u], [group, v, u, from_v]]
        };
        let sorted = Workspace::new(machine, 1)
            .sort(self.edges.scan()?.flat_map(both_ways), |&[group, tail, head, _]| (group, tail, head))?;
        let (mut sorted, mut arcs, mut extents) = (sorted.peekable(), Writer::new(machine)?, Writer::new(machine)?);
        self.roots.scan()?.for_each(|Pair(wanted, root)| {
            while sorted.pull_if(|&[group, ..]| group < wanted)?.is_some() {}
            let (mut extent, mut last_tail) = (Extent { root, vertices: 0, arcs: 0 }, NONE);
            while let Some([_, tail, head, key]) = sorted.pull_if(|&[group, ..]| group == wanted)? {
                extent.vertices += u32::from(std::mem::replace(&mut last_tail, tail) != tail);
                extent.arcs += 1;
                arcs.push([tail, head, key])?;
            }
            if extent.arcs > 0 { extents.push(extent) } else { Ok(()) }
        })?;
        Ok((arcs.finish()?, extents.finish()?))
    }

    /// Searches each group that fits in memory, and pushes the keys of its tree's edges. Returns the others.
    pub(crate) fn into_large_pieces(self, machine: &Machine, tree: &mut Writer<u32>) -> Result<Pieces> {
        let (arcs, extents) = self.lay_out(machine)?;
        drop(self);
        let (mut rising, mut falling) = (Writer::new(machine)?, Writer::new(machine)?);
        let (mut roots, mut vertices) = (Writer::new(machine)?, 0);
        {
            // One reader is a group ahead of the other, so that the keys need not be held.
            let (extents, mut ahead, mut behind) = (extents.scan()?, arcs.scan()?, arcs.scan()?);
            let lease = machine.lease("small pieces", machine.available())?;
            extents.for_each(|extent| {
                let arcs = source::iter(0..extent.arcs).try_map(|_| behind.expect_next());
                if extent.bytes_to_search() <= lease.bytes() {
                    let mut parents = search_in_memory(&mut ahead, extent)?.peekable();
                    return arcs.for_each(|[tail, head, key]| {
                        parents.pull_if(|&(vertex, _)| vertex < tail)?;
                        if parents.peek()? == Some((tail, head)) { tree.push(key) } else { Ok(()) }
                    });
                }
                let (first, mut last_tail) = (vertices, NONE);
                arcs.zip(&mut ahead).for_each(|([tail, head, key], _)| {
                    if std::mem::replace(&mut last_tail, tail) != tail {
                        vertices += 1;
                        if tail == extent.root {
                            roots.push(vertices - 1)?;
                        }
                    }
                    if tail < head {
                        rising.push([vertices - 1, key])
                    } else {
                        falling.push([first, head, vertices - 1, key])
                    }
                })
            })?;
        }
        let (rising, falling, roots) = (rising.finish()?, falling.finish()?, roots.finish()?);
        // The rising arcs are in order already. A stable sort by head brings their twins into the same order.
        let twins = Workspace::new(machine, 1).sort(falling.scan()?, |&[piece, head, ..]| (piece, head))?;
        let edges = rising.scan()?.zip(twins).map(|([u, key], [.., v, back])| Edge { u, v, weight: [key, back] });
        let edges = edges.store(machine)?;
        Ok(Pieces { graph: Keyed { vertices, edges }, roots })
    }
}
