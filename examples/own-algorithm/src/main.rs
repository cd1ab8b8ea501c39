//! `pdmlab` with one more algorithm: the degree of every vertex.

use pdmlab::graph::{EdgeList, Unit};
use pdmlab::primitives::Workspace;
use pdmlab::primitives::join::gather;
use pdmlab::simulator::{self, Machine, Pair, Source, Stream};
use pdmlab::{Algorithm, Bound, Cell, Error, InputKind, Job, Registry, Result};

/// The algorithm: each arc sends a message to its tail, and one sort delivers them. O(sort(N)) I/Os.
fn degrees(machine: &Machine, graph: &EdgeList) -> simulator::Result<Stream<u32>> {
    let work = Workspace::new(machine, 1);
    let messages = graph.arcs()?.map(|arc| Pair(arc.u, Unit));
    let counts = machine.phase("send", || gather(&work, graph.vertices, messages, |_| 0, |count, _| count + 1))?;
    machine.phase("count", || counts.store(machine))
}

/// Its run: load, solve, write, verify.
fn run(job: &mut Job) -> Result<()> {
    let graph = job.load_edges()?;
    let found = job.solve(|machine| degrees(machine, &graph))?;
    job.write(|| Ok(found.scan()?.numbered().map(|(v, degree)| [Cell::Vertex(v), Cell::Integer(degree.into())])))?;
    job.verify(|_| {
        let mut expected = vec![0; graph.vertices as usize];
        for edge in graph.edges.to_vec()? {
            expected[edge.u as usize] += 1;
            expected[edge.v as usize] += 1;
        }
        if found.to_vec()? == expected { Ok(()) } else { Err(Error::msg("a degree is wrong")) }
    })
}

fn main() -> std::process::ExitCode {
    let algorithm = Algorithm::new("degrees", "the degree of every vertex", InputKind::Graph, run)
        .bound(Bound::Sort)
        .columns(&["graph", "vertex", "degree"]);
    pdmlab::main(Registry::standard().with(algorithm))
}
