//! Hints that let cache misses overlap. They see only arrays in RAM, so they never change a count of I/Os.

use pdmlab_graph::Vertex;

use crate::{Array, Graph, Storage};

/// Starts to fetch a record that will be needed soon. An index out of range is ignored.
#[inline(always)]
pub(crate) fn record<T>(array: &impl Array<T>, index: impl Into<u64>) {
    if let Some(_record) = array.in_ram().get(index.into() as usize) {
        #[cfg(target_arch = "x86_64")]
        #[allow(unsafe_code, unused_unsafe, reason = "the benchmark against libplanarity is bound by cache misses")]
        // SAFETY: a prefetch changes nothing, and every x86-64 processor has the instruction.
        unsafe {
            std::arch::x86_64::_mm_prefetch(std::ptr::from_ref(_record).cast(), std::arch::x86_64::_MM_HINT_T0);
        }
    }
}

/// Starts to fetch the arcs of `u`. It reads where they start, which may itself miss.
#[inline(always)]
pub(crate) fn arcs<S: Storage>(graph: &Graph<S>, u: Vertex) {
    let (offsets, neighbours) = graph.arrays();
    if let Some(&start) = offsets.in_ram().get(u as usize) {
        record(neighbours, start);
    }
}

/// The heads of the first few arcs in a range.
#[inline(always)]
pub(crate) fn first_heads<S: Storage>(graph: &Graph<S>, [start, end]: [u32; 2]) -> impl Iterator<Item = Vertex> {
    let (_, neighbours) = graph.arrays();
    let arcs = neighbours.in_ram().get(start as usize..end as usize).unwrap_or_default();
    arcs.iter().take(16).map(|arc| arc.0)
}

/// For a loop that has reached `position` of `order`, and goes on in steps of `step`: fetches each coming vertex's
/// record in `table`, and its arcs.
#[inline(always)]
pub(crate) fn along<S: Storage, T>(
    graph: &Graph<S>,
    table: &impl Array<T>,
    order: &impl Array<Vertex>,
    position: u32,
    step: i32,
) {
    let ahead = |steps: i32| order.in_ram().get(position.wrapping_add_signed(steps * step) as usize).copied();
    if let Some(vertex) = ahead(32) {
        let (offsets, _) = graph.arrays();
        record(offsets, vertex);
        record(table, vertex);
    }
    if let Some(vertex) = ahead(16) {
        arcs(graph, vertex);
    }
}
