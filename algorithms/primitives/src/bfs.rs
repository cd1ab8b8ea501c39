//! Breadth-first search in any undirected graph. Both searches give a row for each vertex, in order.

use pdmlab_graph::{Adjacency, Edge, EdgeList, NONE, TreeRow, Vertex, check_source};
use pdmlab_simulator::{Machine, Pager, Pair, Queue, Replacement, Result, Sink, Source, Stream, Writer, source};

use crate::Workspace;
use crate::connectivity::spanning_forest;
use crate::forest::Forest;
use crate::join::{distinct, gather, rename_ends};

/// Builds level after level: the neighbours of one, less that level and the one before, are the next.
///
/// `expand` gets a level in ascending order, and pushes the arcs that leave it. The result has, for each vertex that
/// is reached, the edge from its parent with the distance; the source is its own parent.
fn search_by_levels(
    work: &Workspace,
    source: Vertex,
    mut expand: impl FnMut(&mut dyn Source<Item = Vertex>, &mut dyn Sink<Edge>) -> Result<()>,
) -> Result<Stream<Edge<u32>>> {
    let machine = work.machine();
    // The level to expand; and, ascending, each of the last two levels' vertices with whether it is in the last.
    let (mut frontier, mut recent) = (Queue::new(machine)?, Queue::new(machine)?);
    let mut tree = Writer::new(machine)?;
    frontier.push(source)?;
    recent.push(Pair(source, 1u8))?;
    tree.push(Edge { u: source, v: source, weight: 0 })?;
    let mut distance = 0;
    while !frontier.is_empty() {
        distance += 1;
        let mut arcs = work.sorter(|arc: &Edge| (arc.v, arc.u))?;
        expand(&mut source::from_fn(|| frontier.pop()), &mut arcs)?;
        let mut arcs = distinct(arcs.finish()?, |arc| arc.v).peekable();
        for left in (0..=recent.len()).rev() {
            let Pair(known, is_last) = if left > 0 { recent.pop()?.unwrap_or(Pair(NONE, 0)) } else { Pair(NONE, 0) };
            while let Some(arc) = arcs.pull_if(|arc| arc.v < known)? {
                frontier.push(arc.v)?;
                recent.push(Pair(arc.v, 1))?;
                tree.push(arc.with_weight(distance))?;
            }
            arcs.pull_if(|arc| arc.v == known)?;
            if is_last == 1 {
                recent.push(Pair(known, 0))?;
            }
        }
    }
    tree.finish()
}

fn rows(work: &Workspace, vertices: u32, tree: impl Source<Item = Edge<u32>>) -> Result<Stream<TreeRow<u32>>> {
    let reach = |row: TreeRow<u32>, Pair(parent, distance)| TreeRow {
        parent: if distance == 0 { NONE } else { parent },
        distance,
        ..row
    };
    gather(work, vertices, tree.map(|edge| Pair(edge.v, Pair(edge.u, edge.weight))), TreeRow::unreached, reach)?
        .store(work.machine())
}

/// Munagala and Ranade, *I/O-complexity of graph algorithms*. O(n + sort(N)) I/Os: each adjacency list is fetched.
pub fn munagala_ranade(machine: &Machine, graph: &EdgeList, source: Vertex) -> Result<Stream<TreeRow<u32>>> {
    check_source(graph.vertices, source)?;
    let work = Workspace::new(machine, 2);
    let adjacency = machine.phase("adjacency lists", || {
        Adjacency::from_sorted_arcs(
            machine,
            graph.vertices,
            Workspace::new(machine, 1).sort(graph.arcs()?, |arc| arc.u)?,
        )
    })?;
    let tree = machine.phase("levels", || {
        // A level is fetched in ascending order, so lists that share a block share its I/O.
        let pager = Pager::new(machine, work.part() / 2, Replacement::Lru)?;
        let (offsets, neighbours) = (pager.open(adjacency.offsets.clone()), pager.open(adjacency.neighbours.clone()));
        search_by_levels(&work, source, |level, arcs| {
            level.for_each(|u| {
                let range = offsets.get(u.into())?..offsets.get(u64::from(u) + 1)?;
                if (range.end - range.start) as usize > machine.params().block_bytes() / size_of::<Vertex>() {
                    return adjacency.neighbours.slice(range).scan()?.for_each(|Pair(v, _)| arcs.push(Edge::new(u, v)));
                }
                range.into_iter().try_for_each(|position| arcs.push(Edge::new(u, neighbours.get(position)?.0)))
            })
        })
    })?;
    machine.phase("rows", || rows(&Workspace::new(machine, 1), graph.vertices, tree.scan()?))
}

/// The arcs in preorder numbers, sorted by tail, and for each vertex the range of its cluster's arcs.
struct Clusters {
    arcs: Stream<Edge>,
    ranges: Stream<[u64; 2]>,
}

/// Cuts the Euler tour into pieces of `diameter` steps. A vertex joins the piece in which it first appears, so a
/// cluster is a range of preorder numbers.
fn clusters(
    machine: &Machine,
    graph: &EdgeList,
    forest: &Forest,
    numbers: &Stream<u32>,
    diameter: u64,
) -> Result<Clusters> {
    let work = Workspace::new(machine, 2);
    let renamed = rename_ends(&work, graph.edges.scan()?, numbers)?.flat_map(|edge| [edge, edge.reversed()]);
    let mut sorted = work.sort(renamed, |arc| arc.u)?.peekable();
    let (mut arcs, mut ranges) = (Writer::new(machine)?, Writer::new(machine)?);
    let piece = |(number, node): (u32, crate::forest::TreeNode)| {
        (number, (2 * u64::from(number) - u64::from(node.depth)) / diameter)
    };
    let (mut nodes, mut start) = (forest.nodes.scan()?.numbered().map(piece).peekable(), 0);
    while let Some((number, piece)) = nodes.pull()? {
        source::from_fn(|| sorted.pull_if(|arc| arc.u == number)).feed(&mut arcs)?;
        if nodes.peek()?.is_none_or(|(_, next)| next != piece) {
            (ranges.len()..=number.into()).try_for_each(|_| ranges.push([start, arcs.len()]))?;
            start = arcs.len();
        }
    }
    Ok(Clusters { arcs: arcs.finish()?, ranges: ranges.finish()? })
}

/// The arcs of the clusters that the search has entered, less those that it has used.
struct HotPool {
    /// Both are sorted by tail. The arcs fetched for one level join the others during the next.
    older: Queue<Edge>,
    newer: Queue<Edge>,
    missing: Queue<Vertex>,
}

impl HotPool {
    fn expand(
        &mut self,
        clusters: &Clusters,
        level: &mut dyn Source<Item = Vertex>,
        leaving: &mut dyn Sink<Edge>,
    ) -> Result<()> {
        // The older arcs are rotated: those that stay go round to the back of their queue.
        let mut unseen = self.older.len();
        let mut level = level.peekable();
        let mut newer = source::from_fn(|| self.newer.pop()).peekable();
        let (mut old, mut found) = (None, NONE);
        loop {
            if old.is_none() && unseen > 0 {
                (old, unseen) = (self.older.pop()?, unseen - 1);
            }
            let arc = newer.pull_if(|new| old.is_none_or(|old: Edge| new.u < old.u))?.or_else(|| old.take());
            while let Some(u) = level.pull_if(|&u| arc.is_none_or(|arc| u <= arc.u))? {
                if arc.is_some_and(|arc| arc.u == u) { found = u } else { self.missing.push(u)? }
            }
            match arc {
                Some(arc) if arc.u == found => leaving.push(arc)?,
                Some(arc) => self.older.push(arc)?,
                None => break,
            }
        }
        drop(newer);

        let mut missing = source::from_fn(|| self.missing.pop()).peekable();
        while let Some(first) = missing.peek()? {
            let [start, end] = clusters.ranges.get(first.into())?.unwrap_or_default();
            let mut wanted = missing.pull()?;
            clusters.arcs.slice(start..end).scan()?.for_each(|arc| {
                wanted = missing.pull_if(|&u| u == arc.u)?.or(wanted);
                if wanted == Some(arc.u) { leaving.push(arc) } else { self.newer.push(arc) }
            })?;
        }
        Ok(())
    }
}

/// Mehlhorn and Meyer, *External-memory breadth-first search with sublinear I/O*, with their deterministic clusters.
///
/// O(√(n · scan(N)) + sort(N)) I/Os beside a spanning forest. A cluster of diameter μ is fetched once, and stays in
/// a pool that each level scans for at most μ levels.
pub fn mehlhorn_meyer(machine: &Machine, graph: &EdgeList, source: Vertex) -> Result<Stream<TreeRow<u32>>> {
    check_source(graph.vertices, source)?;
    let n = graph.vertices;
    let (forest, clusters, start) = machine.phase("cluster", || {
        let forest =
            Forest::root(machine, &spanning_forest(machine, n, graph.edges.scan()?)?, &Stream::empty(machine))?;
        let numbers = forest.preorder_numbers(machine)?;
        // The 2n/μ clusters take two I/Os each. The arcs, 2m items, are read and written for some μ/4 levels.
        let diameter = (4.0 * f64::from(n) / machine.params().scan(graph.edges.len().max(1))).sqrt().ceil() as u64;
        let clusters = clusters(machine, graph, &forest, &numbers, diameter)?;
        numbers.get(source.into()).map(|start| (forest, clusters, start.unwrap_or_default()))
    })?;
    let tree = machine.phase("levels", || {
        let mut pool =
            HotPool { older: Queue::new(machine)?, newer: Queue::new(machine)?, missing: Queue::new(machine)? };
        search_by_levels(&Workspace::new(machine, 1), start, |level, leaving| pool.expand(&clusters, level, leaving))
    })?;
    machine.phase("rows", || {
        let work = Workspace::new(machine, 2);
        rows(&work, n, rename_ends(&work, tree.scan()?, &forest.vertices(machine)?)?)
    })
}
