//! Theorem 3: outerplanarity testing and embedding (section 4).
//!
//! The paper treats one block after another, which costs an I/O for each even if it is a triangle. Here all blocks
//! share every pass.

mod boundary;
mod diagonals;
mod linear;
mod perm;
mod walk;

use boundary::{ALL_EARS, boundary_edges, first_misfit};
use pdmlab_graph::{Crossing, Edge, EdgeList, Embedded, Forbidden, Obstruction, Vertex, Weight};
use pdmlab_primitives::Workspace;
use pdmlab_primitives::arrange::{Embeddable, embed_with};
use pdmlab_primitives::blocks::Ears;
use pdmlab_primitives::join::{Cursor, rename_ends};
use pdmlab_simulator::{Machine, Result, Source, Stream, source};
pub(crate) use perm::Method;
pub use perm::{embed_on_pager, embed_within_perm};

/// An outerplanar embedding of any simple graph, or a subgraph that is exactly a subdivision of K4 or K2,3.
///
/// Algorithms 2, 3 and 4. O(sort(N)) I/Os in expectation on an outerplanar graph, and O(N/B) blocks. On another, the
/// spanning forests may add a factor of log(n/M): see [`pdmlab_primitives::connectivity`].
pub fn embed<W: Weight>(machine: &Machine, graph: &EdgeList<W>) -> Result<Result<Embedded<W>, Obstruction>> {
    embed_with(machine, graph, boundary_order)
}

/// The steps of [`embed`], none of which looks at a weight.
#[doc(hidden)]
pub fn boundary_order(machine: &Machine, graph: &mut dyn Embeddable) -> Result<Result<Stream<Vertex>, Obstruction>> {
    let ears = Ears::of(machine, graph.vertices(), graph.edges(), graph.plain_edges()?)?;

    let work = Workspace::new(machine, 2);
    let removals = machine.phase("boundary cycles", || {
        walk::splice_out(&work, graph.vertices(), boundary_edges(&work, &ears, ALL_EARS)?)
    })?;
    let Some(removals) = removals else {
        return machine.phase("extract K2,3", || extract_k23(machine, &ears)).map(Err);
    };
    let positions = machine.phase("join at cutpoints", move || walk::put_back(machine, &removals))?;

    match diagonals::place(machine, graph, &ears, &positions)? {
        (order, None) => Ok(Ok(order)),
        (order, Some(crossing)) => {
            machine.phase("extract K4", || extract_k4(machine, &ears, &order, crossing)).map(Err)
        }
    }
}

/// The boundary edges, up to the ear `last`, of the block of the tree edge above `node`, with their vertices' own
/// numbers.
fn block_of(machine: &Machine, ears: &Ears, last: u32, node: u32) -> Result<impl Source<Item = Edge> + use<>> {
    let (block, vertices) = (ears.blocks.get(node.into())?, ears.forest.vertices(machine)?);
    let (work, last_node) = (Workspace::new(machine, 2), vertices.len() - 1);
    let mut blocks = Cursor::new(&ears.blocks.reversed())?;
    let edges = boundary_edges(&work, ears, last)?
        .try_map(move |edge| Ok((edge, blocks.at(last_node - u64::from(edge.v))?)))
        .filter_map(move |(edge, own)| (Some(own) == block).then_some(edge));
    rename_ends(&work, edges, &vertices)
}

/// The first ear that does not fit, with the cycle that it finds (Lemma 5).
fn extract_k23(machine: &Machine, ears: &Ears) -> Result<Obstruction> {
    let misfit = first_misfit(machine, ears)?.ok_or_else(diagonals::not_simple)?;
    let node = ears.closing.get(u64::from(misfit) - ears.forest.nodes.len())?.map_or(0, |edge| edge.v);
    Ok(Obstruction { kind: Forbidden::K23, edges: block_of(machine, ears, misfit, node)?.store(machine)? })
}

/// Two diagonals that cross, with the boundary cycle of their block (Lemma 8).
fn extract_k4(machine: &Machine, ears: &Ears, order: &Stream<Vertex>, crossing: Crossing) -> Result<Obstruction> {
    let mut corners = [0; 4];
    for (corner, position) in corners.iter_mut().zip(crossing.0) {
        *corner = order.get(position.into())?.unwrap_or_default();
    }
    let nodes = ears.forest.nodes.scan()?.numbered();
    let latest =
        nodes.fold(0, |latest, (number, node)| if corners.contains(&node.vertex) { number } else { latest })?;
    let [a, b, c, d] = corners;
    let edges = block_of(machine, ears, ALL_EARS, latest)?.chain(source::iter([Edge::new(a, c), Edge::new(b, d)]));
    Ok(Obstruction { kind: Forbidden::K4, edges: edges.store(machine)? })
}
