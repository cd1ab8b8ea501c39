//! Theorem 2: simple cycle ⅔-separators, of many biconnected graphs at once.
//!
//! The separator is the boundary of a set of faces that is connected in the dual, as is its complement (Lemma 2).
//! Faces are named by their preorder numbers in a spanning forest T* of the dual, which has a tree for each graph.

mod split;

use std::cmp::Reverse;

use bytemuck::{Pod, Zeroable};
use pdmlab_graph::{Edge, NONE, Vertex};
use pdmlab_primitives::Workspace;
use pdmlab_primitives::connectivity::spanning_forest;
use pdmlab_primitives::forest::Forest;
use pdmlab_primitives::join::{lookup, scatter};
use pdmlab_primitives::list::rank_lists_and_cycles;
use pdmlab_simulator::{Error, Machine, Pair, Result, Sink, Source, Stack, Stream, source};

use crate::faces::{by_edge, darts, edges_with};
use crate::{Faces, Keyed, Plane};

/// Which step of section 3.2 found a separator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    /// A face with a third of the vertices.
    HeavyFace,
    /// A subtree of T* whose faces have from one to two thirds of them.
    HeavySubtree,
    /// A face with some of its subtrees, glued on in the order σ.
    SplitSubtree,
}

/// A simple cycle with at most two thirds of the vertices on each side.
pub struct CycleSeparator {
    /// Its vertices, in order.
    pub cycle: Stream<Vertex>,
    /// The numbers of vertices strictly inside and outside.
    pub sides: [u32; 2],
    /// How it was found.
    pub case: Case,
}

/// Why a graph need not have a cycle separator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotBiconnected {
    /// It has fewer than three vertices.
    TooSmall,
    /// It has several components.
    Disconnected,
    /// This vertex separates it.
    Cutpoint(Vertex),
}

/// T*, and the graph in its terms.
struct Dual {
    tree: Forest,
    /// The face of each dart.
    faces: Stream<u32>,
    sizes: Stream<Sizes>,
}

/// The numbers of vertices of a face v*, and of the union G(v) of the faces in its subtree.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Sizes {
    face: u32,
    subtree: u32,
}

/// What is taken of one graph: the faces `face..end`, or if it splits, `face` and some of the subtrees in that range.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Choice {
    face: u32,
    end: u32,
    splits: u32,
    /// The vertices of the graph, and of the chosen faces; if it splits, of `face` alone until that is done.
    vertices: u32,
    covered: u32,
}

impl Dual {
    fn of(machine: &Machine, faces: &Faces) -> Result<Self> {
        let (tree, numbers) = machine.phase("dual tree", || {
            let tree = Forest::root(
                machine,
                &spanning_forest(machine, faces.count(), faces.dual()?)?,
                &Stream::empty(machine),
            )?;
            let (numbers, of_darts) =
                (tree.preorder_numbers(machine)?, faces.corners.scan()?.map(|corner| corner.face));
            lookup(&Workspace::new(machine, 2), of_darts, &numbers)?.store(machine).map(|numbers| (tree, numbers))
        })?;
        let sizes = machine.phase("subtree sizes", || subtree_sizes(machine, &tree, &numbers, &faces.sizes))?;
        Ok(Self { tree, faces: numbers, sizes })
    }

    /// Steps 1 to 3 for each graph, as far as one scan can decide.
    fn choose(&self, machine: &Machine) -> Result<Stream<Choice>> {
        let mut faces = self.tree.nodes.scan()?.zip(self.sizes.scan()?).numbered().peekable();
        let choices = source::from_fn(|| {
            let Some((_, (root, Sizes { subtree: vertices, .. }))) = faces.peek()? else { return Ok(None) };
            let thirds = |count: u32| 3 * u64::from(count);
            let (mut heavy_face, mut heavy_subtree, mut too_heavy) = (None, None, None);
            for _ in 0..root.size {
                let (face, (node, sizes)) = faces.expect_next()?;
                let choice = Choice { face, end: face + node.size, splits: 0, vertices, covered: sizes.face };
                if thirds(sizes.face) >= vertices.into() {
                    heavy_face = Some(Choice { end: face + 1, ..choice });
                } else if thirds(sizes.subtree) > 2 * u64::from(vertices) {
                    too_heavy = Some(Choice { splits: 1, ..choice });
                } else if thirds(sizes.subtree) >= vertices.into() {
                    heavy_subtree = Some(Choice { covered: sizes.subtree, ..choice });
                }
            }
            Ok(heavy_face.or(heavy_subtree).or(too_heavy))
        });
        choices.store(machine)
    }

    /// Scans each face with the choice whose range holds it, if any.
    fn faces_with(&self, choices: &Stream<Choice>) -> Result<impl Source<Item = (u32, Option<Choice>)> + use<>> {
        let mut choices = choices.scan()?.peekable();
        Ok(source::iter(0..self.tree.nodes.len() as u32).try_map(move |face| {
            choices.pull_if(|choice| choice.end <= face)?;
            Ok((face, choices.peek()?.filter(|choice| choice.face <= face)))
        }))
    }
}

/// Lemma 3: |G(v)| = |v*| + Σ|G(w)| − c_v, where the overcount c_v is 2|E(v)| − |V′(v)|.
///
/// E(v) are the edges whose two faces have the lowest common ancestor v. V′(v) are the vertices that they enclose:
/// by Euler's formula one for each of them but the tree edges, and one more when the last face closes the sphere.
fn subtree_sizes(
    machine: &Machine,
    tree: &Forest,
    of_darts: &Stream<u32>,
    face_sizes: &Stream<u32>,
) -> Result<Stream<Sizes>> {
    let work = Workspace::new(machine, 2);
    let face_sizes = lookup(&work, tree.nodes.scan()?.map(|node| node.vertex), face_sizes)?.store(machine)?;
    let dual_edges = by_edge(of_darts.scan()?).map(|[one, other]| Edge::new(one, other).ascending());
    let mut dual_edges = work.sort(dual_edges, |edge| Reverse(edge.u))?.peekable();
    let (mut open, mut subtrees) =
        (work.priority_queue::<u32, pdmlab_graph::Unit>()?, Stack::<[u32; 2]>::new(machine)?);
    let sizes = tree.scan_backward()?.zip(face_sizes.reversed().scan()?).try_map(|((number, node), face)| {
        source::from_fn(|| dual_edges.pull_if(|edge| edge.u == number))
            .for_each(|edge| open.push(Pair(edge.v, edge.weight)))?;
        let shared =
            source::from_fn(|| open.pop_if(|later| later < number + node.size)).fold(0i64, |count, _| count + 1)?;
        let below = source::from_fn(|| subtrees.pop_if(|&[parent, _]| parent == number));
        let (children, sum) =
            below.fold((0, i64::from(face)), |(count, sum), [_, size]| (count + 1, sum + i64::from(size)))?;
        let enclosed = shared - children + i64::from(node.parent == NONE);
        let subtree = (sum - (2 * shared - enclosed)) as u32;
        if node.parent != NONE {
            subtrees.push([node.parent, subtree])?;
        }
        Ok(Sizes { face, subtree })
    });
    Ok(sizes.store(machine)?.reversed())
}

/// The separators of a disjoint union of biconnected graphs.
pub(crate) struct Separators {
    /// The edges of all cycles, each directed round its cycle.
    pub(crate) arcs: Stream<Edge>,
    choices: Stream<Choice>,
}

pub(crate) fn separators(machine: &Machine, graph: &Keyed, faces: &Faces) -> Result<Separators> {
    let dual = Dual::of(machine, faces)?;
    let mut choices = machine.phase("heavy faces and subtrees", || dual.choose(machine))?;
    let mut glued = Stream::empty(machine);
    if choices.scan()?.filter(|choice| choice.splits == 1).pull()?.is_some() {
        (choices, glued) =
            machine.phase("split subtrees", || split::glue_subtrees(machine, graph, faces, &dual, &choices))?;
    }
    let arcs = machine.phase("boundary", || {
        let mut glued = glued.scan()?.peekable();
        let is_inside = dual.faces_with(&choices)?.try_map(move |(face, choice)| {
            glued.pull_if(|&[_, end]| end <= face)?;
            let is_glued = glued.peek()?.is_some_and(|[start, _]| start <= face);
            Ok(u8::from(is_glued || choice.is_some_and(|choice| choice.splits == 0 || choice.face == face)))
        });
        let of_darts =
            lookup(&Workspace::new(machine, 2), dual.faces.scan()?, &is_inside.store(machine)?)?.store(machine)?;
        let on_boundary = edges_with(graph, &of_darts)?.filter(|(_, [one, other])| one != other);
        on_boundary
            .map(|(edge, [one, _])| if one == 1 { Edge::new(edge.u, edge.v) } else { Edge::new(edge.v, edge.u) })
            .store(machine)
    })?;
    Ok(Separators { arcs, choices })
}

/// A connected plane graph is biconnected if and only if no face has a vertex twice.
fn why_not_biconnected(machine: &Machine, graph: &Keyed, faces: &Faces) -> Result<Option<NotBiconnected>> {
    let incidences = darts(graph)?.zip(faces.corners.scan()?).map(|((tail, _), corner)| Edge::new(tail, corner.face));
    let (mut last, mut touched, mut cutpoint) = (Edge::new(NONE, NONE), 0, None);
    Workspace::new(machine, 1).sort(incidences, |edge| edge.ends())?.for_each(|edge| {
        touched += u32::from(edge.u != last.u);
        cutpoint =
            cutpoint.or((std::mem::replace(&mut last, edge) == edge).then_some(NotBiconnected::Cutpoint(edge.u)));
        Ok(())
    })?;
    let is_connected =
        touched == graph.vertices && u64::from(graph.vertices) + u64::from(faces.count()) == graph.edges.len() + 2;
    Ok(if graph.vertices < 3 {
        Some(NotBiconnected::TooSmall)
    } else if is_connected {
        cutpoint
    } else {
        Some(NotBiconnected::Disconnected)
    })
}

/// A simple cycle ⅔-separator of a biconnected plane graph.
///
/// Theorem 2. O(sort(N)) I/Os in expectation, O(N/B) blocks.
pub fn cycle_separator(machine: &Machine, plane: &Plane) -> Result<Result<CycleSeparator, NotBiconnected>> {
    let graph = machine.phase("pair arcs", || plane.keyed(machine))?;
    let faces = machine.phase("faces", || Faces::of(machine, &graph))?;
    if let Some(reason) = machine.phase("check biconnected", || why_not_biconnected(machine, &graph, &faces))? {
        return Ok(Err(reason));
    }
    let Separators { arcs, choices } = separators(machine, &graph, &faces)?;
    let (choice, length) = (choices.scan()?.expect_next()?, arcs.len() as u32);
    let cycle = machine.phase("order the cycle", || {
        let ranks = rank_lists_and_cycles(machine, graph.vertices, arcs.scan()?)?;
        let ranks = ranks.map_err(|_| Error::input("the embedding is not planar"))?;
        let on_cycle = ranks.get(arcs.scan()?.expect_next()?.u.into())?.map(|place| place.list);
        let places = ranks
            .scan()?
            .numbered()
            .filter_map(|(vertex, place)| (Some(place.list) == on_cycle).then_some(Pair(place.rank, vertex)));
        scatter(&Workspace::new(machine, 1), places)
    })?;
    let case = match choice.end - choice.face {
        _ if choice.splits == 1 => Case::SplitSubtree,
        1 => Case::HeavyFace,
        _ => Case::HeavySubtree,
    };
    Ok(Ok(CycleSeparator {
        cycle,
        sides: [choice.covered.saturating_sub(length), graph.vertices - choice.covered],
        case,
    }))
}
