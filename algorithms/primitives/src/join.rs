//! The vocabulary of external graph algorithms: Arge, Meyer, Toma and Zeh, section 2.
//!
//! Every operation takes sources and gives a source, so nothing is written between a scan and a sort. A *table* is
//! a stream with one record for each vertex, in order.

use pdmlab_graph::{Edge, Vertex, Weight};
use pdmlab_simulator::source::Boxed;
use pdmlab_simulator::{Error, Pair, Reader, Record, Result, Source, Stream, source};

use crate::{Key, Workspace};

/// Reads a table at ascending positions, in one scan.
pub struct Cursor<T> {
    table: Reader<T>,
    current: T,
    read: u64,
}

impl<T: Record> Cursor<T> {
    /// Starts at the beginning of a table.
    pub fn new(table: &Stream<T>) -> Result<Self> {
        Ok(Self { table: table.scan()?, current: T::zeroed(), read: 0 })
    }

    /// The record at `position`, which must not be before the last one asked for.
    #[inline]
    pub fn at(&mut self, position: impl Into<u64>) -> Result<T> {
        let position = position.into();
        while self.read <= position {
            self.current = self.table.expect_next()?;
            self.read += 1;
        }
        if self.read - 1 == position { Ok(self.current) } else { Err(Error::misuse("a cursor cannot go back")) }
    }
}

/// Whether a table fits in one part of the workspace, so that it can be looked up without sorting.
fn fits<T: Record>(work: &Workspace, table: &Stream<T>) -> bool {
    table.bytes() <= work.part() as u64
}

fn look_up_in_memory<T: Record>(work: &Workspace, table: &Stream<T>) -> Result<impl Fn(Vertex) -> Result<T> + use<T>> {
    let lease = work.machine().lease("table", table.bytes() as usize)?;
    let table = table.to_vec()?;
    Ok(move |vertex| {
        let _held = &lease;
        table.get(vertex as usize).copied().ok_or_else(|| Error::input(format!("vertex {vertex} is not in the table")))
    })
}

/// Pairs each record with the table's entry for `vertex(record)`. The result is sorted by that vertex.
///
/// One sort, in one part of `work`.
pub fn attach<S: Source<Item: Record>, L: Record, F: Fn(&S::Item) -> Vertex + Copy>(
    work: &Workspace,
    records: S,
    vertex: F,
    table: &Stream<L>,
) -> Result<impl Source<Item = Pair<S::Item, L>> + use<S, L, F>> {
    let sorted = work.sort(records, vertex)?;
    let mut table = Cursor::new(table)?;
    Ok(sorted.try_map(move |record| Ok(Pair(record, table.at(vertex(&record))?))))
}

/// The table's entry for each of a sequence of vertices, in the order of that sequence.
///
/// Two sorts, in two parts of `work`; none if the table fits in one.
pub fn lookup<'a, L: Record>(
    work: &Workspace,
    vertices: impl Source<Item = Vertex> + 'a,
    table: &Stream<L>,
) -> Result<Boxed<'a, L>> {
    if fits(work, table) {
        return Ok(Box::new(vertices.try_map(look_up_in_memory(work, table)?)));
    }
    let mut place = 0u64;
    let placed = vertices.map(move |vertex| {
        place += 1;
        Pair(vertex, place)
    });
    let found =
        attach(work, placed, |&Pair(vertex, _)| vertex, table)?.map(|Pair(Pair(_, place), entry)| Pair(place, entry));
    Ok(Box::new(work.sort(found, |&Pair(place, _)| place)?.map(|Pair(_, entry)| entry)))
}

/// Copies labels from vertices to edges: each edge with the table's entries for `u` and `v`, in no particular order.
///
/// Two sorts, in two parts of `work`; none if the table fits in one.
pub fn label_ends<'a, W: Record, L: Record>(
    work: &Workspace,
    edges: impl Source<Item = Edge<W>> + 'a,
    table: &Stream<L>,
) -> Result<Boxed<'a, (Edge<W>, [L; 2])>> {
    if fits(work, table) {
        let entry = look_up_in_memory(work, table)?;
        let label = move |edge: Edge<W>| Ok((edge, [entry(edge.u)?, entry(edge.v)?]));
        return Ok(Box::new(edges.try_map(label)));
    }
    let half = attach(work, edges, |edge| edge.u, table)?;
    let both = attach(work, half, |&Pair(edge, _)| edge.v, table)?;
    Ok(Box::new(both.map(|Pair(Pair(edge, of_u), of_v)| (edge, [of_u, of_v]))))
}

/// Replaces both ends of each edge by their entries in the table. The order is not kept.
///
/// As [`label_ends`], but the old ends are not carried along, so the sorts move less.
pub fn rename_ends<'a, W: Record>(
    work: &Workspace,
    edges: impl Source<Item = Edge<W>> + 'a,
    table: &Stream<Vertex>,
) -> Result<Boxed<'a, Edge<W>>> {
    rename_ends_by(work, edges, table, |name| name)
}

/// As [`rename_ends`], where the new name is one field of an entry.
pub(crate) fn rename_ends_by<'a, W: Record, L: Record>(
    work: &Workspace,
    edges: impl Source<Item = Edge<W>> + 'a,
    table: &Stream<L>,
    name: impl Fn(L) -> Vertex + Copy + 'a,
) -> Result<Boxed<'a, Edge<W>>> {
    if fits(work, table) {
        let labelled = label_ends(work, edges, table)?;
        return Ok(Box::new(labelled.map(move |(edge, [u, v])| Edge { u: name(u), v: name(v), ..edge })));
    }
    let half = attach(work, edges, |edge| edge.u, table)?.map(move |Pair(edge, u)| Edge { u: name(u), ..edge });
    Ok(Box::new(attach(work, half, |edge| edge.v, table)?.map(move |Pair(edge, v)| Edge { v: name(v), ..edge })))
}

/// Copies labels from edges to vertices: for each of `0..vertices` in order, `combine` folded over the values that
/// are sent to it, starting from `initial(vertex)`.
///
/// One sort, in one part of `work`.
pub fn gather<S, V, A, I, C>(
    work: &Workspace,
    vertices: u32,
    messages: S,
    mut initial: I,
    mut combine: C,
) -> Result<impl Source<Item = A> + use<S, V, A, I, C>>
where
    S: Source<Item = Pair<Vertex, V>>,
    V: Record,
    I: FnMut(Vertex) -> A,
    C: FnMut(A, V) -> A,
{
    let (mut messages, mut vertices) = (work.sort(messages, |&Pair(to, _)| to)?.peekable(), 0..vertices);
    Ok(source::from_fn(move || {
        let Some(vertex) = vertices.next() else { return Ok(None) };
        let mut total = initial(vertex);
        while let Some(Pair(_, value)) = messages.pull_if(|&Pair(to, _)| to == vertex)? {
            total = combine(total, value);
        }
        Ok(Some(total))
    }))
}

/// The table that has each value at the position it is paired with. If positions are skipped, it closes up.
///
/// One sort, in one part of `work`.
pub fn scatter<V: Record>(work: &Workspace, entries: impl Source<Item = Pair<Vertex, V>>) -> Result<Stream<V>> {
    work.sort(entries, |&Pair(position, _)| position)?.map(|Pair(_, value)| value).store(work.machine())
}

/// Duplicate removal: the first record of each run of equal keys.
pub fn distinct<S: Source, K: PartialEq>(sorted: S, key: impl Fn(&S::Item) -> K) -> impl Source<Item = S::Item> {
    let mut last = None;
    sorted.filter(move |record| {
        let before = last.replace(key(record));
        before != last
    })
}

/// Pairs each record with whether its key is in `set`. Both must be sorted by that key.
pub fn mark_members<S: Source, K: Key + Copy>(
    mut sorted: S,
    key: impl Fn(&S::Item) -> K,
    set: impl Source<Item = K>,
) -> impl Source<Item = (S::Item, bool)> {
    let mut set = set.peekable();
    source::from_fn(move || {
        let Some(record) = sorted.pull()? else { return Ok(None) };
        let wanted = key(&record).pack();
        while set.pull_if(|member| member.pack() < wanted)?.is_some() {}
        Ok(Some((record, set.peek()?.is_some_and(|member| member.pack() == wanted))))
    })
}

/// Set difference: the records whose key is not in `set`. Both must be sorted by that key.
pub fn difference<S: Source, K: Key + Copy>(
    sorted: S,
    key: impl Fn(&S::Item) -> K,
    set: impl Source<Item = K>,
) -> impl Source<Item = S::Item> {
    mark_members(sorted, key, set).filter_map(|(record, is_member)| (!is_member).then_some(record))
}

/// The edges with exactly one end in a set of vertices, given in ascending order.
///
/// Two sorts, in two parts of `work`.
pub fn incident_edges<S: Source<Item = Edge<W>>, W: Weight>(
    work: &Workspace,
    edges: S,
    set: &Stream<Vertex>,
) -> Result<impl Source<Item = Edge<W>> + use<S, W>> {
    let by_u = mark_members(work.sort(edges, |edge| edge.u)?, |edge| edge.u, set.scan()?);
    let by_v = work.sort(by_u.map(|(edge, has_u)| Pair(edge, u8::from(has_u))), |&Pair(edge, _)| edge.v)?;
    let marked = mark_members(by_v, |&Pair(edge, _)| edge.v, set.scan()?);
    Ok(marked.filter_map(|(Pair(edge, has_u), has_v)| ((has_u == 1) != has_v).then_some(edge)))
}
