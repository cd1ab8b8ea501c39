//! Embedding in O(perm(N)) I/Os: the better of a linear-time algorithm on the pager and the one that sorts.

use pdmlab_graph::{Edge, EdgeList, Embedded, Embedding, NONE, Obstruction, Unit, Vertex, Weight};
use pdmlab_internal::recognisers::{Recogniser, list_arcs};
use pdmlab_internal::{Array, Graph, Storage};
use pdmlab_primitives::arrange::deciding_part;
use pdmlab_simulator::{Machine, Pager, Pair, Record, Replacement, Result, Source, source};

use super::diagonals::not_simple;
use super::embed;
use super::linear::find_obstruction;

/// Measured on `maximal`, with the small blocks at which the choice is close: [`embed`] takes this many times sort(N),
/// and the pager about N · (a + b/B) I/Os.
const SORTS_TO_EMBED: f64 = 30.0;
const PAGED_IOS: [f64; 2] = [12.5, 21.0];

/// Runs a recogniser on the pager, and returns its embedding if there is one. O(N) I/Os.
pub fn embed_on_pager(pager: &Pager, graph: &Graph<Pager>, recogniser: Recogniser) -> Result<Option<Embedded>> {
    let mut order = Storage::filled(pager, graph.vertices(), 0)?;
    if !recogniser.boundary_order(pager, graph, &mut order)? {
        return Ok(None);
    }
    let mut arcs = pager.filled(2 * graph.edges(), Edge::new(0, 0))?;
    list_arcs(pager, graph, &order, &mut arcs)?;
    let embedding = Embedding::from_arcs_unchecked(graph.vertices(), arcs.into_stream()?);
    Ok(Some(Embedded { order: order.into_stream()?, embedding }))
}

/// As [`embed`], in O(perm(N)) I/Os: by sorting, or in linear time on the pager.
///
/// The costs of both methods are known in advance, so this runs the cheaper. Either gives an obstruction.
pub fn embed_within_perm(machine: &Machine, graph: &EdgeList) -> Result<Result<Embedded, Obstruction>> {
    Method::cheaper(machine, graph).embed(machine, graph)
}

/// One of the two terms of perm(N) = min(N, sort(N)).
#[derive(Clone, Copy)]
pub(crate) enum Method {
    Paging,
    Sorting,
}

impl Method {
    pub(crate) fn cheaper<W: Weight>(machine: &Machine, graph: &EdgeList<W>) -> Self {
        let (params, vertices) = (machine.params(), u64::from(graph.vertices));
        let size = vertices + graph.edges.len().min(2 * vertices);
        // The arrays take about four items for each vertex and edge. If they fit, a block misses only once.
        let misses = if 4 * size <= params.memory() as u64 { 0.0 } else { PAGED_IOS[0] };
        let paged = size as f64 * (misses + PAGED_IOS[1] / params.block() as f64);
        if paged < SORTS_TO_EMBED * params.sort(size) { Self::Paging } else { Self::Sorting }
    }

    pub(crate) fn embed<W: Weight>(
        self,
        machine: &Machine,
        graph: &EdgeList<W>,
    ) -> Result<Result<Embedded<W>, Obstruction>> {
        match self {
            Self::Paging => machine.phase("on the pager", || embed_in_linear_time(machine, &deciding_part(graph)?)),
            Self::Sorting => machine.phase("by sorting", || embed(machine, graph)),
        }
    }

    /// A pager that leaves room for a stream and a stack.
    pub(crate) fn pager(machine: &Machine) -> Result<Pager> {
        let beside = 3 * machine.params().stripe_bytes() + 64;
        Pager::new(machine, machine.available().saturating_sub(beside), Replacement::Lru)
    }
}

#[inline(never)]
fn embed_in_linear_time<W: Weight>(machine: &Machine, graph: &EdgeList<W>) -> Result<Result<Embedded<W>, Obstruction>> {
    let (n, pager) = (graph.vertices, Method::pager(machine)?);
    let ends = graph.edges.scan()?.map(|edge| edge.with_weight(Unit)).store(machine)?;
    let arrays = Graph::from_edges(&pager, n, &pager.open(ends))?;
    let mut order = pager.filled(n.into(), 0)?;
    if !Recogniser::TsinLin.boundary_order(&pager, &arrays, &mut order)? {
        return find_obstruction(machine, &pager, &arrays)?.map(Err).ok_or_else(not_simple);
    }
    drop(arrays);

    let (order, mut positions) = (order.into_stream()?, pager.filled(n.into(), 0)?);
    order.scan()?.numbered().for_each(|(position, vertex)| positions.set(vertex.into(), position))?;
    let rename =
        move |edge: Edge<W>| Ok(Edge { u: positions.at(edge.u)?, v: positions.at(edge.v)?, ..edge }.ascending());
    let by_earlier_end = bucket_sort(machine, &pager, n, graph.edges.scan()?.try_map(rename), |edge| edge.u)?;
    let unwinding = bucket_sort(machine, &pager, n, by_earlier_end, |edge| edge.v)?;
    let embedding = Embedding::from_unwinding_edges(machine, n, unwinding)?.map_err(|_| not_simple())?;
    Ok(Ok(Embedded { order, embedding }))
}

/// The records by descending key, and those of one key in the reverse of their order. O(N) accesses.
fn bucket_sort<T: Record, S: Source<Item = T>>(
    machine: &Machine,
    pager: &Pager,
    keys: u32,
    records: S,
    key: fn(&T) -> Vertex,
) -> Result<impl Source<Item = T> + use<T, S>> {
    let mut heads = pager.filled(keys.into(), NONE)?;
    let link = |(number, record)| Ok(Pair(record, heads.update(key(&record), |head| std::mem::replace(head, number))?));
    let linked = pager.open(records.numbered().try_map(link).store(machine)?);
    let (mut unseen, mut next) = (0..keys, NONE);
    Ok(source::from_fn(move || {
        while next == NONE {
            let Some(key) = unseen.next_back() else { return Ok(None) };
            next = heads.at(key)?;
        }
        let Pair(record, onward) = linked.at(next)?;
        next = onward;
        Ok(Some(record))
    }))
}
