//! A graph and a result on it, as SVG.

use std::f64::consts::{PI, TAU};
use std::fmt::{self, Write};

use pdmlab_formats::xml_text;
use pdmlab_formula::count::vertices_and_edges;
use pdmlab_graph::Vertex;
use pdmlab_lab::Layout;

/// From Okabe and Ito's palette, which stays distinct with any colour blindness.
const MARK: &str = "#d55e00";
const PARTS: [&str; 5] = ["#0072b2", "#009e73", "#e69f00", "#cc79a7", "#56b4e9"];
const PLAIN: &str = "#8c8c8c";
const CENTRE: [f64; 2] = [500.0, 550.0];
const RADIUS: f64 = 390.0;
/// With more vertices, only some are labelled. Every label still shows when the pointer rests on its vertex.
const MOST_LABELS: usize = 130;

pub(super) struct Drawing {
    pub(super) title: String,
    /// What the marks show.
    pub(super) meaning: String,
    pub(super) layout: Layout,
    pub(super) labels: Vec<String>,
    pub(super) edges: Vec<(Vertex, Vertex)>,
    pub(super) marked_edges: Vec<(Vertex, Vertex)>,
    pub(super) is_marked: Vec<bool>,
    pub(super) parts: Vec<Option<usize>>,
    /// For each vertex.
    pub(super) distances: Vec<Option<String>>,
    /// For each edge, or none at all.
    pub(super) weights: Vec<String>,
}

fn short(text: &str, most: usize) -> String {
    xml_text(&String::from_iter(text.chars().take(most).chain(text.chars().nth(most).map(|_| '…'))))
}

fn on_circle(angle: f64, radius: f64) -> [f64; 2] {
    [CENTRE[0] + radius * angle.sin(), CENTRE[1] - radius * angle.cos()]
}

/// Maps a grid with these corners onto the page, with y upward.
fn fit(corners: impl Iterator<Item = [u32; 2]>) -> impl Fn([f64; 2]) -> [f64; 2] {
    let [width, height] = corners.fold([1, 1], |most, [x, y]| [most[0].max(x), most[1].max(y)]).map(f64::from);
    move |[x, y]| [50.0 + 880.0 * x / width, 990.0 - 880.0 * y / height]
}

impl Drawing {
    /// Lines and dots get finer as the graph grows.
    fn scale(&self) -> f64 {
        (40.0 / self.labels.len().max(1) as f64).powf(0.3).clamp(0.2, 1.0)
    }

    fn colour(&self, vertex: usize) -> Option<&'static str> {
        self.parts[vertex].map(|part| PARTS[part % PARTS.len()])
    }

    /// `segment` writes the path of one edge.
    fn draw_edges(&self, svg: &mut String, segment: impl Fn(&mut String, usize, usize) -> fmt::Result) -> fmt::Result {
        let colour = |&(u, v): &(Vertex, Vertex)| {
            self.colour(u as usize).filter(|_| !self.is_marked[v as usize]).unwrap_or(PLAIN)
        };
        let layers = [PLAIN]
            .iter()
            .chain(&PARTS)
            .map(|&own| (own, 1.4, Vec::from_iter(self.edges.iter().filter(|edge| colour(edge) == own))));
        for (colour, width, edges) in
            layers.chain([(MARK, 3.0, Vec::from_iter(&self.marked_edges))]).filter(|layer| !layer.2.is_empty())
        {
            write!(svg, r#"<path fill="none" stroke="{colour}" stroke-width="{:.2}" d=""#, width * self.scale())?;
            edges.into_iter().try_for_each(|&(u, v)| segment(svg, u as usize, v as usize))?;
            writeln!(svg, "\"/>")?;
        }
        Ok(())
    }

    fn draw_vertices(&self, svg: &mut String, place: impl Fn(usize) -> [f64; 2]) -> fmt::Result {
        let (marked, plain): (Vec<_>, Vec<_>) = (0..self.labels.len()).partition(|&vertex| self.is_marked[vertex]);
        let large = if marked.len() > MOST_LABELS { 6.0 * self.scale() } else { (9.0 * self.scale()).max(5.0) };
        plain.into_iter().chain(marked).try_for_each(|vertex| {
            let ([x, y], label) = (place(vertex), xml_text(&self.labels[vertex]));
            let (radius, fill) = if self.is_marked[vertex] {
                (large, MARK)
            } else {
                (5.0 * self.scale(), self.colour(vertex).unwrap_or("#333"))
            };
            writeln!(
                svg,
                r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius:.1}" fill="{fill}"><title>{label}</title></circle>"#
            )
        })
    }

    /// A vertex's label, cut short, with its distance.
    fn caption(&self, vertex: usize) -> String {
        match &self.distances[vertex] {
            Some(distance) => format!(
                r#"{} <tspan fill="{}" font-weight="bold">{distance}</tspan>"#,
                short(&self.labels[vertex], 8),
                PARTS[0]
            ),
            None => short(&self.labels[vertex], 12),
        }
    }

    /// `middle` gives the middle of an edge.
    fn draw_weights(&self, svg: &mut String, middle: impl Fn(usize, usize) -> [f64; 2]) -> fmt::Result {
        self.edges.iter().zip(&self.weights).try_for_each(|(&(u, v), weight)| {
            let ([x, y], width) = (middle(u as usize, v as usize), 9.0 * weight.len() as f64 + 4.0);
            write!(
                svg,
                r#"<rect x="{:.1}" y="{:.1}" width="{width}" height="16" fill="white"/>"#,
                x - width / 2.0,
                y - 8.0
            )?;
            writeln!(svg, r#"<text x="{x:.1}" y="{y:.1}" dy="0.35em" text-anchor="middle">{weight}</text>"#)
        })
    }

    fn draw_circle(&self, svg: &mut String, order: &[Vertex]) -> fmt::Result {
        let (n, mut positions) = (order.len(), vec![0; order.len()]);
        order.iter().enumerate().for_each(|(position, &vertex)| positions[vertex as usize] = position);
        let angle = |position: usize| TAU * position as f64 / n as f64;
        // A chord meets the circle at right angles. Such arcs cross only if the chords do, and short ones stay visible.
        let shorter_way = |u: usize, v: usize| {
            let steps = (positions[v] + n - positions[u]) % n;
            if 2 * steps <= n { (positions[u], steps) } else { (positions[v], n - steps) }
        };
        self.draw_edges(svg, |svg, u, v| {
            let (first, steps) = shorter_way(u, v);
            let [[x0, y0], [x1, y1]] = [first, first + steps].map(|position| on_circle(angle(position), RADIUS));
            let (radius, sweep) =
                if steps == 1 { (RADIUS, 1) } else { (RADIUS * (angle(steps) / 2.0).tan().min(1e4), 0) };
            write!(svg, "M{x0:.2} {y0:.2}A{radius:.2} {radius:.2} 0 0 {sweep} {x1:.2} {y1:.2}")
        })?;
        self.draw_weights(svg, |u, v| {
            let (first, steps) = shorter_way(u, v);
            let half = angle(steps) / 2.0;
            on_circle(angle(first) + half, if steps == 1 { RADIUS } else { RADIUS * half.cos() / (1.0 + half.sin()) })
        })?;
        self.draw_vertices(svg, |vertex| on_circle(angle(positions[vertex]), RADIUS))?;

        // Marked vertices are labelled first, and no label crowds another.
        let (gap, mut taken) = (n.div_ceil(MOST_LABELS), Vec::<usize>::new());
        let stride = if gap <= 1 { 1 } else { n.div_ceil(36) };
        for position in
            (0..n).filter(|&position| self.is_marked[order[position] as usize]).chain((0..n).step_by(stride))
        {
            if taken.iter().all(|&other| (gap..=n - gap).contains(&position.abs_diff(other))) {
                taken.push(position);
                let (vertex, [x, y]) = (order[position] as usize, on_circle(angle(position), RADIUS + 14.0));
                let (turn, anchor) = if angle(position) <= PI { (-90.0, "start") } else { (90.0, "end") };
                let (turn, fill) =
                    (angle(position).to_degrees() + turn, if self.is_marked[vertex] { MARK } else { "#222" });
                write!(
                    svg,
                    r#"<text transform="translate({x:.1} {y:.1}) rotate({turn:.1})" dy="0.35em" text-anchor="{anchor}""#
                )?;
                writeln!(svg, r#" fill="{fill}">{}</text>"#, self.caption(vertex))?;
            }
        }
        Ok(())
    }

    fn draw_labels(&self, svg: &mut String, anchor: &str, place: impl Fn(usize) -> [f64; 2]) -> fmt::Result {
        (0..self.labels.len()).filter(|_| self.labels.len() <= MOST_LABELS).try_for_each(|vertex| {
            let [x, y] = place(vertex);
            writeln!(
                svg,
                r#"<text x="{x:.1}" y="{y:.1}" dy="0.35em" text-anchor="{anchor}">{}</text>"#,
                self.caption(vertex)
            )
        })
    }

    fn draw_points(&self, svg: &mut String, points: &[[u32; 2]]) -> fmt::Result {
        let to_page = fit(points.iter().copied());
        let place = |vertex: usize| to_page(points[vertex].map(f64::from));
        self.draw_edges(svg, |svg, u, v| {
            write!(svg, "M{:.2} {:.2}L{:.2} {:.2}", place(u)[0], place(u)[1], place(v)[0], place(v)[1])
        })?;
        self.draw_weights(svg, |u, v| [0, 1].map(|axis| place(u)[axis].midpoint(place(v)[axis])))?;
        self.draw_vertices(svg, place)?;
        self.draw_labels(svg, "start", |vertex| [place(vertex)[0] + 8.0, place(vertex)[1] - 9.0])
    }

    /// Boxes may touch, so each is drawn a little smaller than it is, and each segment a little longer.
    fn draw_boxes(&self, svg: &mut String, boxes: &[[u32; 4]], segments: &[[f64; 4]]) -> fmt::Result {
        const INSET: f64 = 0.2;
        let to_page = fit(boxes.iter().map(|&[_, _, x, y]| [x, y]));
        write!(svg, r#"<path fill="none" stroke="{MARK}" stroke-width="{:.2}" d=""#, 2.0 * self.scale())?;
        for &[x0, y0, x1, y1] in segments {
            let [dx, dy] = if x0.fract() == 0.0 { [INSET, 0.0] } else { [0.0, INSET] };
            let [[x0, y0], [x1, y1]] =
                [[x0.min(x1) - dx, y0.min(y1) - dy], [x0.max(x1) + dx, y0.max(y1) + dy]].map(&to_page);
            write!(svg, "M{x0:.2} {y0:.2}L{x1:.2} {y1:.2}")?;
        }
        writeln!(svg, "\"/>")?;
        let corners = |vertex: usize| {
            let [x0, y0, x1, y1] = boxes[vertex].map(f64::from);
            [[x0 + INSET, y1 - INSET], [x1 - INSET, y0 + INSET]].map(&to_page)
        };
        for (vertex, label) in self.labels.iter().enumerate() {
            let [[x, y], [right, bottom]] = corners(vertex);
            write!(svg, r#"<rect x="{x:.2}" y="{y:.2}" width="{:.2}" height="{:.2}""#, right - x, bottom - y)?;
            writeln!(svg, r#" fill="{}"><title>{}</title></rect>"#, PARTS[4], xml_text(label))?;
        }
        self.draw_labels(svg, "middle", |vertex| {
            [0, 1].map(|axis| corners(vertex)[0][axis].midpoint(corners(vertex)[1][axis]))
        })
    }

    pub(super) fn svg(&self) -> Result<String, fmt::Error> {
        let mut svg = String::from(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="1000" height="1050" viewBox="0 0 1000 1050""#,
        );
        writeln!(svg, r#" font-family="sans-serif" font-size="14" stroke-linecap="round">"#)?;
        writeln!(svg, r#"<rect width="1000" height="1050" fill="white"/>"#)?;
        writeln!(svg, r#"<text x="16" y="26" font-size="18">{}</text>"#, short(&self.title, 100))?;
        write!(
            svg,
            r#"<text x="16" y="48">{}"#,
            vertices_and_edges(self.labels.len() as u64, self.edges.len() as u64)
        )?;
        if !self.meaning.is_empty() {
            write!(svg, r#". <tspan fill="{MARK}">Marked: {}</tspan>"#, xml_text(&self.meaning))?;
        }
        if self.distances.iter().any(Option::is_some) {
            write!(svg, r#". <tspan fill="{}" font-weight="bold">Distances</tspan> follow the labels"#, PARTS[0])?;
        }
        writeln!(svg, "</text>")?;
        match &self.layout {
            Layout::Circle(order) => self.draw_circle(&mut svg, order)?,
            Layout::Points(points) => self.draw_points(&mut svg, points)?,
            Layout::Boxes(boxes, segments) => self.draw_boxes(&mut svg, boxes, segments)?,
        }
        Ok(svg + "</svg>\n")
    }
}
