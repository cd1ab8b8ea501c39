//! The algorithms that the lab itself has a use for. It is handed them, so that it depends on no paper.

use anyhow::Result;
use pdmlab_graph::Vertex;
use pdmlab_planarity::Rotation;
use pdmlab_primitives::arrange::Embedder;

use crate::{Picture, Placement};

type PlanarEmbedder = fn(u32, &[(Vertex, Vertex)]) -> Option<Rotation>;

/// What the stages `embed` and `draw` run.
#[derive(Clone, Copy)]
pub struct Helpers {
    /// Embeds an outerplanar graph, on the machine.
    pub embed_outerplanar: Embedder,
    /// Embeds a planar graph with these vertices and edges, in memory.
    pub embed_planar: PlanarEmbedder,
    /// Decides where the vertices of a picture go.
    pub place: fn(&Picture) -> Result<Placement>,
}
