//! Section 8: list ranking reduces to embedding and to BFS, so both need Ω(perm(N)) I/Os.
//!
//! Each reduction takes one list, and gives every node with its distance to the tail, in no particular order. The
//! problem that it reduces to is one phase; all other phases together take O(scan(N)) I/Os.

use pdmlab_graph::generate::scramble;
use pdmlab_graph::{Edge, EdgeList, Length, Vertex};
use pdmlab_simulator::{Machine, Pair, Result, Source, Stream, source};

use crate::{embed, embed_and_search};

/// Each node with its rank.
pub type Ranks = Stream<Pair<Vertex, u32>>;

/// The tail, if one node has no link out, one has no link in, and all others have one of each. The links are then a
/// list, and perhaps cycles. Sums of hashes test that in one scan, and err with a probability of about 2^-64.
fn tail_of(nodes: u32, links: &Stream<Edge>) -> Result<Option<Vertex>> {
    let add = |(xor, sum): (Vertex, u64), node: Vertex| (xor ^ node, sum.wrapping_add(scramble(node.into(), 0)));
    let all = (0..nodes).fold((0, 0), add);
    let seen = links.scan()?.fold([(0, 0); 2], |[from, to], link| [add(from, link.u), add(to, link.v)])?;
    let [tail, head] = seen.map(|seen| Some(seen.0 ^ all.0).filter(|&lacking| add(seen, lacking) == all));
    Ok(tail.filter(|_| head.is_some() && links.len() + 1 == nodes.into()))
}

/// Runs an algorithm for simple graphs on what may have a cycle of one or two links, and so not be simple.
fn unless_malformed<R>(outcome: Result<Option<R>>) -> Result<Option<R>> {
    outcome.or_else(|error| if error.kind() == pdmlab_simulator::ErrorKind::Input { Ok(None) } else { Err(error) })
}

/// Lemma 19: the fan over the list has only one embedding, in which the list runs round the boundary.
///
/// `None` if the links are not one list.
pub fn rank_by_embedding(machine: &Machine, nodes: u32, links: &Stream<Edge>) -> Result<Option<Ranks>> {
    let Some(tail) = machine.phase("find tail", || tail_of(nodes, links))? else { return Ok(None) };
    let (hub, n) = (nodes, nodes + 1);
    let spokes = source::iter((0..nodes).map(|node| Edge::new(hub, node)));
    let edges =
        machine.phase("build fan", || links.scan()?.filter(|link| link.u != link.v).chain(spokes).store(machine))?;
    let embedded = machine
        .phase("embed", || unless_malformed(embed(machine, &EdgeList { vertices: n, edges }).map(Result::ok)))?;
    let Some(fan) = embedded.filter(|fan| fan.embedding.edges() == 2 * u64::from(nodes) - 1) else { return Ok(None) };

    machine.phase("read ranks", || {
        let find = |[at_hub, at_tail]: [u32; 2], (position, vertex)| {
            [if vertex == hub { position } else { at_hub }, if vertex == tail { position } else { at_tail }]
        };
        let [at_hub, at_tail] = fan.order.scan()?.numbered().fold([0; 2], find)?;
        // The embedding may be flipped. The list leads away from the hub.
        let rank = |position: u32| {
            if (at_hub + 1) % n == at_tail { (position + n - at_tail) % n } else { (at_tail + n - position) % n }
        };
        let ranks = fan
            .order
            .scan()?
            .numbered()
            .filter_map(|(position, node)| (node != hub).then(|| Pair(node, rank(position))));
        ranks.store(machine).map(Some)
    })
}

/// Lemma 20: the ranks are the distances from the tail in the path. The search is Theorems 3 and 7.
///
/// `None` if the links are not one list.
pub fn rank_by_bfs(machine: &Machine, nodes: u32, links: &Stream<Edge>) -> Result<Option<Ranks>> {
    let Some(tail) = machine.phase("find tail", || tail_of(nodes, links))? else { return Ok(None) };
    let edges = machine.phase("build path", || links.scan()?.filter(|link| link.u != link.v).store(machine))?;
    let search = || embed_and_search(machine, &EdgeList { vertices: nodes, edges }, tail).map(Result::ok);
    let Some(tree) = machine.phase("bfs", || unless_malformed(search()))? else { return Ok(None) };
    machine.phase("read ranks", || {
        let reached = tree.scan()?.filter(|row| row.distance != u32::INFINITE);
        let ranks = reached.map(|row| Pair(row.vertex, row.distance)).store(machine)?;
        Ok((ranks.len() == nodes.into()).then_some(ranks))
    })
}
