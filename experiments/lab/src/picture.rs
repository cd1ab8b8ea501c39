//! What a drawing of a result is to show.

use pdmlab_graph::Vertex;

/// Where the vertices of a drawing go.
#[derive(Clone, Debug)]
pub enum Layout {
    /// The vertices in their order round a circle.
    Circle(Vec<Vertex>),
    /// A grid point for each vertex.
    Points(Vec<[u32; 2]>),
    /// A box for each vertex and a segment for each edge, as `[x0, y0, x1, y1]`.
    Boxes(Vec<[u32; 4]>, Vec<[f64; 4]>),
}

/// What a result adds to the drawing of its graph. See [`crate::Job::draw`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Marks {
    /// What is marked, for the caption.
    pub meaning: String,
    /// The marked edges.
    pub edges: Vec<(Vertex, Vertex)>,
    /// The marked vertices.
    pub vertices: Vec<Vertex>,
    /// Whether each component of the unmarked vertices gets a colour.
    pub colours_parts: bool,
    /// Whether the vertices go on a circle even if the graph is planar.
    pub needs_circle: bool,
    /// The distance of vertices. A small drawing shows them, and the weights of its edges.
    pub distances: Vec<(Vertex, f64)>,
    /// Where the vertices go, if the result says.
    pub layout: Option<Layout>,
}

impl Marks {
    /// No marks yet. `meaning` says what is marked.
    pub fn new(meaning: &str) -> Self {
        Self { meaning: meaning.into(), ..Self::default() }
    }

    /// Marks these edges.
    pub fn edges(self, edges: Vec<(Vertex, Vertex)>) -> Self {
        Self { edges, ..self }
    }

    /// Marks these vertices.
    pub fn vertices(self, vertices: Vec<Vertex>) -> Self {
        Self { vertices, ..self }
    }

    /// Gives vertices their distances.
    pub fn distances(self, distances: Vec<(Vertex, f64)>) -> Self {
        Self { distances, ..self }
    }

    /// Marks the vertices, and colours the components of the rest.
    pub fn separator(self, vertices: Vec<Vertex>) -> Self {
        Self { vertices, colours_parts: true, ..self }
    }

    /// Marks the edges, and the vertices where three of them meet.
    pub fn obstruction(self, edges: Vec<(Vertex, Vertex)>) -> Self {
        let mut ends: Vec<_> = edges.iter().flat_map(|&(u, v)| [u, v]).collect();
        ends.sort_unstable();
        let branches = ends.chunk_by(|a, b| a == b).filter(|same| same.len() > 2).map(|same| same[0]).collect();
        Self { edges, vertices: branches, needs_circle: true, ..self }
    }

    /// Puts the vertices on a circle, in this order.
    pub fn on_circle(self, order: Vec<Vertex>) -> Self {
        self.laid_out(Layout::Circle(order))
    }

    /// Says where the vertices go.
    pub fn laid_out(self, layout: Layout) -> Self {
        Self { layout: Some(layout), ..self }
    }

    /// Whether they are all on a graph with this many vertices.
    pub(crate) fn fit(&self, count: usize) -> bool {
        let (places, order) = match &self.layout {
            None => (count, &[][..]),
            Some(Layout::Circle(order)) => (order.len(), &order[..]),
            Some(Layout::Points(points)) => (points.len(), &[][..]),
            Some(Layout::Boxes(boxes, _)) => (boxes.len(), &[][..]),
        };
        let ends = self.edges.iter().flat_map(|(u, v)| [u, v]);
        places == count
            && ends
                .chain(self.distances.iter().map(|(vertex, _)| vertex))
                .chain(&self.vertices)
                .chain(order)
                .all(|&vertex| (vertex as usize) < count)
    }
}

/// A graph with a result on it.
pub struct Picture {
    /// What ran on what.
    pub title: String,
    /// The label of each vertex.
    pub labels: Vec<String>,
    /// Each edge once, in ascending order.
    pub edges: Vec<(Vertex, Vertex)>,
    /// The length of each, from its first end and from its second. A missing arc is infinitely long.
    pub lengths: Vec<[f64; 2]>,
    /// Whether the vertices are numbered in a boundary order.
    pub is_embedded: bool,
    /// The result.
    pub marks: Marks,
}

/// How a [`Picture`] is laid out.
pub struct Placement {
    /// Where the vertices go.
    pub layout: Layout,
    /// The coloured part that each vertex belongs to, if any.
    pub parts: Vec<Option<usize>>,
}
