//! Algorithm 3: the order of the vertices, from a walk round the outer face.

use pdmlab_graph::{Edge, NONE, Vertex};
use pdmlab_primitives::Workspace;
use pdmlab_primitives::forest::Forest;
use pdmlab_primitives::join::{gather, scatter};
use pdmlab_primitives::list::{List, propagate};
use pdmlab_simulator::{Error, Machine, Pair, Result, Source, Stream, source};

/// The vertices in the order of their first appearance on the walk, with the isolated ones at the end.
///
/// Boundary edge number `e` has the arcs `2e` and `2e + 1`. Two arcs leave a vertex in each of its blocks. Round the
/// vertex, the second arc of each block is paired with the first of the next: a walk that comes in along one of a pair
/// goes out along the other. That joins the cycles of a component into two walks, one the reverse of the other, with
/// no need to know beforehand which way each cycle runs.
pub(super) fn boundary_order(
    machine: &Machine,
    forest: &Forest,
    boundaries: &Stream<Edge<u32>>,
) -> Result<Stream<Vertex>> {
    let arcs = u32::try_from(2 * boundaries.len()).map_err(|_| Error::input("the boundaries have too many edges"))?;
    let work = Workspace::new(machine, 2);
    let tails = boundaries.scan()?.flat_map(|edge| [(edge.u, edge.weight), (edge.v, edge.weight)]).numbered();
    let leaving = work.sort(tails.map(|(arc, (tail, block))| [tail, block, arc]), |&[tail, block, _]| (tail, block))?;
    let (mut leaving, mut first) = (leaving.peekable(), None);
    let pairs = source::from_fn(move || {
        let Some([vertex, _, arc]) = leaving.pull()? else { return Ok(None) };
        let (first_arc, [_, _, second]) = (*first.get_or_insert(arc), leaving.expect_next()?);
        let next = leaving.peek()?.filter(|&[tail, ..]| tail == vertex).map(|[_, _, next]| next);
        first = next.and(first);
        Ok(Some((second, next.unwrap_or(first_arc))))
    });
    let links = pairs.flat_map(|(one, other)| [Edge::new(one ^ 1, other), Edge::new(other ^ 1, one)]);

    // The greatest arcs of the two walks are twins. The walk with the even one is kept.
    let mut laid = 0;
    let last_step = |walk: List<u32>| {
        laid += if walk.greatest.is_multiple_of(2) { walk.length } else { 0 };
        Ok(if walk.greatest.is_multiple_of(2) { laid - 1 } else { NONE })
    };
    let steps = propagate(
        machine,
        arcs,
        links,
        last_step,
        |later, distance| if later == NONE { NONE } else { later - distance },
    )?;
    let steps =
        steps.map_err(|malformed| Error::misuse(format!("the walk round the outer face is broken: {malformed:?}")))?;

    machine.phase("first appearances", || {
        let tails = boundaries.scan()?.flat_map(|edge| [edge.u, edge.v]);
        let visits = tails.zip(steps.scan()?).filter_map(|(node, step)| (step != NONE).then_some(Pair(node, step)));
        let first_steps = gather(&work, forest.nodes.len() as u32, visits, |node| laid + node, u32::min)?;
        scatter(&work, first_steps.zip(forest.nodes.scan()?).map(|(step, node)| Pair(step, node.vertex)))
    })
}
