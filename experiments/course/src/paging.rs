//! A program's page references, and what it costs to evaluate a graph without time-forward processing.

use anyhow::{Result, ensure};
use pdmlab_check::{self as check, Eviction};
use pdmlab_graph::Unit;
use pdmlab_internal::Graph;
use pdmlab_lab::{Algorithm, Bound, Family, Feature, InputKind, Job, Parameter, TooSmall};
use pdmlab_simulator::{Pager, Source, source};
use pdmlab_textbook::PageTrace;

use crate::{all_but, write_counts};

pub(crate) const FAMILIES: &[Family] =
    &[Family::keys("page-cycle", "0, 1, 2, … up to `pages`, again and again", |wanted| {
        let pages: u64 = wanted.param("pages")?;
        Ok(Box::new(source::iter((0..wanted.n).map(move |time| time % pages))))
    })
    .parameters(&[Parameter::integer("pages", "M/B + 1", 1..=u64::MAX, "the length of the cycle")])];

pub(crate) const ALGORITHMS: &[Algorithm] = &[
    Algorithm::new("paged-replay", "the misses of a trace of page numbers", InputKind::Keys, replay)
        .answers(&["misses", "pages"])
        .parameters(&[Parameter::integer("frames", "M/(2*(B + 5))", 1..=1 << 31, "how many pages stay in memory")])
        .bound(Bound::Linear)
        .space("N")
        .families(&["page-cycle"])
        .theorem("Belady; Sleator and Tarjan")
        .features(&[Feature::Paging]),
    Algorithm::new("paged-longest-paths", "longest paths, with edges directed upward", InputKind::Graph, longest_paths)
        .bound(Bound::Linear)
        .theorem("textbook")
        .columns(&["graph", "vertex", "length"])
        .features(&[Feature::Paging]),
];

fn replay(job: &mut Job) -> Result<()> {
    let (pages, frames, machine): (_, usize, _) = (job.load_keys()?, job.param("frames")?, job.machine());
    let fitting = all_but(1, machine) / Pager::frame_bytes(machine);
    ensure!(
        frames <= fitting,
        TooSmall(format!("M holds {fitting} frames, and `frames` is {frames}; raise M or lower B"))
    );
    let room = if machine.is_in_ram() { job.free_ram() / 2 } else { u64::MAX };
    let trace = machine.stage("load", || PageTrace::new(machine, &pages, room / machine.params().block_bytes() as u64));
    let trace = trace.map_err(|cause| job.refuse(cause))?;
    let misses = job.solve_paged_within(frames * Pager::frame_bytes(machine), |pager| trace.misses(pager))?;
    job.answer("misses", misses);
    job.answer("pages", trace.pages());
    let eviction = match &*job.param::<String>(Parameter::REPLACEMENT.name)? {
        "fifo" => Eviction::Fifo,
        "clock" => Eviction::Clock,
        "optimal" => Eviction::Optimal,
        _ => Eviction::Lru,
    };
    job.verify(|_| Ok(check::page_misses(&pages.to_vec()?, frames, eviction, misses)?))
}

/// Each vertex fetches the lengths of its lower neighbours when it needs them.
fn longest_paths(job: &mut Job) -> Result<()> {
    let adjacency = job.load_adjacency::<Unit>()?;
    let lengths = job.solve_paged(|pager| {
        let graph = Graph::open(pager, &adjacency)?;
        let mut lengths = pager.filled(graph.vertices().into(), 0u32)?;
        for vertex in 0..graph.vertices() {
            let mut longest = 0;
            for arc in graph.arcs(vertex)? {
                let (neighbour, Unit) = graph.arc(arc)?;
                if neighbour < vertex {
                    longest = longest.max(lengths.get(neighbour.into())? + 1);
                }
            }
            lengths.set(vertex.into(), longest)?;
        }
        lengths.into_stream()
    })?;
    write_counts(job, &lengths)?;
    job.verify(|_| {
        let upward = adjacency.arcs()?.map(|arc| arc.ends()).filter(|(u, v)| u < v).into_vec()?;
        Ok(check::longest_paths(adjacency.offsets.len() as u32 - 1, &upward, &lengths.to_vec()?)?)
    })
}
