//! Trees, and time-forward processing.

use anyhow::{Result, ensure};
use bytemuck::{Pod, Zeroable};
use pdmlab_check as check;
use pdmlab_course::write_counts;
use pdmlab_graph::generate::scramble;
use pdmlab_graph::{Edge, EdgeList, Embedding, NONE, Unit, Vertex};
use pdmlab_lab::{Algorithm, Bound, Cell, Feature, InputKind, Job, Parameter};
use pdmlab_primitives::forest::Forest;
use pdmlab_primitives::time_forward::{DirectedNode, Node, mixed};
use pdmlab_primitives::{Workspace, dag, messages};
use pdmlab_simulator::{Error, Pair, Sink, Source, Stream, Writer, source};

use crate::results;

/// `count` seeded queries on two of `n` vertices.
pub(crate) fn random_pairs(n: u64, count: u64, seed: u64) -> impl Iterator<Item = (Vertex, Vertex)> {
    let vertex = move |draw| (scramble(draw, seed) % n) as Vertex;
    (0..count).map(move |index| (vertex(2 * index), vertex(2 * index + 1)))
}

const fn sort_bound(name: &'static str, problem: &'static str, run: fn(&mut Job) -> Result<()>) -> Algorithm {
    crate::connectivity::sort_bound(name, problem, run).theorem("Chiang et al.")
}

const TREES: &[&str] = &["tree", "path", "star"];

const LENGTH: Parameter = Parameter::integer("length", "8", 1..=1 << 24, "the items in a message, on average");

pub(crate) const ALGORITHMS: &[Algorithm] = &[
    sort_bound("root-forest", "preorder, depths and subtree sizes", root_forest)
        .columns(&["graph", "vertex", "parent", "preorder", "depth", "size"])
        .families(TREES)
        .features(&[Feature::Source]),
    sort_bound("lca", "lowest common ancestors of n random pairs", lowest_common_ancestors)
        .columns(&["graph", "u", "v", "ancestor"])
        .families(TREES)
        .features(&[Feature::Source]),
    sort_bound("time-forward-dag", "longest paths, with edges directed upward", longest_paths)
        .columns(&["graph", "vertex", "length"]),
    Algorithm::new(
        "time-forward-messages",
        "the same counts as time-forward-tree, each sent as many shares",
        InputKind::Outerplanar,
        reach_in_shares,
    )
    .claims("scan(N + E * length)")
    .space("(N + E * length) / B")
    .theorem("Maheshwari and Zeh, Theorem 2")
    .columns(&["graph", "vertex", "count"])
    .parameters(&[LENGTH])
    .families(TREES),
    Algorithm::new(
        "time-forward-tree",
        "counts who reaches each vertex, under random directions",
        InputKind::Outerplanar,
        reach,
    )
    .bound(Bound::Scan)
    .theorem("Maheshwari and Zeh, Theorem 2")
    .columns(&["graph", "vertex", "count"])
    .families(TREES),
];

fn checked_nodes(job: &Job, forest: &Forest) -> Result<Vec<[u32; 4]>> {
    let nodes = bytemuck::cast_vec(forest.nodes.to_vec()?);
    check::rooted_forest(&job.model()?, &nodes)?;
    Ok(nodes)
}

/// Roots a loaded forest at the source, and goes on with `then` in the same `solve`.
fn solve_rooted<R>(
    job: &Job,
    graph: &EdgeList,
    then: impl FnOnce(&Forest) -> pdmlab_simulator::Result<R>,
) -> Result<(Forest, R)> {
    let source = job.source()?;
    let roots = job.machine().stage("load", || Stream::from_slice(job.machine(), &[source]))?;
    let solved = job.solve(|machine| {
        Forest::root(machine, graph, &roots).and_then(|forest| then(&forest).map(|more| (forest, more)))
    });
    solved.map_err(|cause| job.refuse(cause))
}

fn root_forest(job: &mut Job) -> Result<()> {
    let graph = job.load_edges()?;
    let ((forest, ()), machine) = (solve_rooted(job, &graph, |_| Ok(()))?, job.machine().clone());
    job.write(|| {
        Ok(forest.scan_with_parents(&machine)?.numbered().map(|(number, (node, parent))| {
            let [number, depth, size] = [number, node.depth, node.size].map(|figure| Cell::Integer(figure.into()));
            [Cell::Vertex(node.vertex), Cell::Vertex(parent), number, depth, size]
        }))
    })?;
    job.verify(|job| checked_nodes(job, &forest).map(drop))
}

fn lowest_common_ancestors(job: &mut Job) -> Result<()> {
    let graph = job.load_edges()?;
    let (machine, n) = (job.machine(), u64::from(graph.vertices));
    let queries = source::iter(random_pairs(n, n, job.seed()).map(|(u, v)| Edge::new(u, v)));
    let queries = machine.stage("load", || queries.store(machine))?;
    let (forest, answers) = solve_rooted(job, &graph, |forest| {
        machine.phase("answer", || forest.lowest_common_ancestors(machine, &queries))
    })?;
    job.write(|| {
        Ok(queries.scan()?.zip(answers.scan()?).map(|(query, answer)| [query.u, query.v, answer].map(Cell::Vertex)))
    })?;
    job.verify(|job| {
        let answers = answers.scan()?.map(|vertex| (vertex != NONE).then_some(vertex)).into_vec()?;
        Ok(check::lowest_common_ancestors(&checked_nodes(job, &forest)?, &results::ends(&queries)?, &answers)?)
    })
}

fn longest_paths(job: &mut Job) -> Result<()> {
    let graph = job.load_edges::<Unit>()?;
    let arcs = || graph.edges.scan().map(|edges| edges.map(Edge::ascending));
    let lengths = job.solve(|machine| {
        dag::evaluate(
            &Workspace::new(machine, 2),
            graph.vertices,
            arcs()?,
            |_| Ok(0),
            |length, _| length + 1,
            u32::max,
        )?
        .store(machine)
    })?;
    write_counts(job, &lengths)?;
    job.verify(|_| Ok(check::longest_paths(graph.vertices, &arcs()?.map(Edge::ends).into_vec()?, &lengths.to_vec()?)?))
}

/// A node of a tree in preorder.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Reach {
    children: u32,
    points_up: u8,
}

impl Node for Reach {
    fn children(&self) -> u32 {
        self.children
    }
}

impl DirectedNode for Reach {
    type Value = u32;

    fn points_up(&self) -> bool {
        self.points_up == 1
    }

    fn initial(&self) -> u32 {
        1
    }

    fn absorb(&self, count: u32, _: &Self, input: u32) -> u32 {
        count + input
    }
}

fn points_up(vertex: Vertex, seed: u64) -> u8 {
    (scramble(vertex.into(), seed) % 2) as u8
}

/// In a boundary order where each vertex but the first has one earlier neighbour, that is its parent, and the order
/// is a preorder. Backward, the arcs give the nodes in the postorder that the evaluation takes.
fn postorder(job: &Job, tree: &Embedding) -> pdmlab_simulator::Result<impl Source<Item = Reach> + use<>> {
    let (mut arcs, seed, name) = (tree.arcs().reversed().scan()?.peekable(), job.seed(), job.algorithm());
    Ok(source::iter((0..tree.vertices()).rev()).try_map(move |vertex| {
        let count =
            |(earlier, later), arc: Edge| (earlier + u32::from(arc.v < vertex), later + u32::from(arc.v > vertex));
        let (parents, children) = source::from_fn(|| arcs.pull_if(|arc| arc.u == vertex)).fold((0, 0), count)?;
        match parents == vertex.min(1) {
            true => Ok(Reach { children, points_up: points_up(vertex, seed) }),
            false => Err(Error::input(format!("{name} needs a tree whose order is a preorder"))),
        }
    }))
}

fn check_reach(job: &Job, tree: &Embedding, counts: &[u32]) -> Result<()> {
    let edges = results::ends(tree.arcs())?.into_iter().filter(|(u, v)| u < v);
    let direct = |(parent, child)| if points_up(child, job.seed()) == 1 { (child, parent) } else { (parent, child) };
    Ok(check::reach_counts(tree.vertices(), &Vec::from_iter(edges.map(direct)), counts)?)
}

fn reach(job: &mut Job) -> Result<()> {
    let tree = job.load_embedding()?;
    let counts = job.solve(|machine| mixed(machine, postorder(job, &tree)?));
    let counts = counts.map_err(|cause| job.refuse(cause))?.reversed();
    write_counts(job, &counts)?;
    job.verify(|job| check_reach(job, &tree, &counts.to_vec()?))
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Named {
    vertex: Vertex,
    node: Reach,
}

impl Node for Named {
    fn children(&self) -> u32 {
        self.node.children
    }
}

/// Each message is a random number of random items that add up to the sender's count, so none can go astray unnoticed.
fn reach_in_shares(job: &mut Job) -> Result<()> {
    let (tree, length, seed) = (job.load_embedding()?, job.param::<u64>(LENGTH.name)?, job.seed());
    let mut draws = 0;
    let mut draw = move || {
        draws += 1;
        scramble(draws, !seed)
    };
    let counts = job.solve(|machine| {
        let named = |(index, node): (u32, Reach)| Named { vertex: tree.vertices() - 1 - index, node };
        let nodes = postorder(job, &tree)?.numbered().map(named).store(machine)?;
        let mut counts = Writer::new(machine)?;
        messages::evaluate(
            machine,
            &nodes,
            |named| named.node.points_up(),
            |named, inbox, outbox| {
                let mut count = 1;
                while inbox.open_next()?.is_some() {
                    count = inbox.fold(count, u64::wrapping_add)?;
                }
                while outbox.unsent() > 0 {
                    let mut rest = count;
                    for _ in 0..draw() % (2 * length - 1) {
                        let share = draw();
                        rest = rest.wrapping_sub(share);
                        outbox.push(share)?;
                    }
                    outbox.push(rest)?;
                    outbox.send()?;
                }
                counts.push(Pair(named.vertex, count as u32))
            },
        )?;
        counts.finish()
    });
    let counts = counts.map_err(|cause| job.refuse(cause))?;
    job.write(|| Ok(counts.scan()?.map(|Pair(vertex, count)| [Cell::Vertex(vertex), Cell::Integer(count.into())])))?;
    job.verify(|job| {
        let mut counts = counts.to_vec()?;
        counts.sort_unstable();
        ensure!(
            counts.iter().map(|&Pair(vertex, _)| vertex).eq(0..tree.vertices()),
            "there is not one row for each vertex"
        );
        check_reach(job, &tree, &Vec::from_iter(counts.iter().map(|&Pair(_, count)| count)))
    })
}
