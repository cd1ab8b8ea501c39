//! Outerplanar graphs from a motif of chords, which is repeated side by side or one inside the other.

use pdmlab_graph::Vertex;
use pdmlab_graph::generate::{Outerplanar, scramble};
use pdmlab_lab::{Emit, Family, Parameter, Request};
use pdmlab_simulator::Result;

use super::length;

pub(super) const FAMILY: Family = Family::outerplanar("outerplanar-pattern", "a repeated motif of chords", generate)
    .parameters(&[
        Parameter::choice(
            "motif",
            &[
                "balanced",
                "maximal",
                "path",
                "strip",
                "fan",
                "last-fan",
                "star",
                "last-star",
                "nested-matching",
                "tree",
            ],
            "a perfectly balanced triangulation, or a family; `last-` puts the hub last",
        ),
        length("part", "n", "the vertices of the motif"),
        Parameter::number("keep", "1", 0.0..=1.0, "the share of the motif's edges that is kept"),
        Parameter::integer("variant", "0", 0..=16, "decides the random choices in the motif, with the seed"),
        length("spacing", "1", "the motif takes only every so many vertices"),
        Parameter::flag("nest", "each copy lies in the middle of the one before, and not after it"),
        Parameter::choice("boundary", &["none", "path", "cycle"], "edges that are added along the boundary"),
    ])
    .only_for_the_search();

struct Motif<'a> {
    wanted: &'a Request<'a>,
    name: String,
    vertices: u32,
    share_kept: f64,
    seed: u64,
}

impl Motif<'_> {
    /// By ascending second end and then descending first end, as in every outerplanar family.
    fn edges(&self, emit: Emit) -> Result<()> {
        let is_kept = |u, v| {
            let coin = scramble(u64::from(u) << 32 | u64::from(v), self.seed) >> 11;
            (coin as f64) < self.share_kept * (1u64 << 53) as f64
        };
        let emit = &mut |u, v| if is_kept(u, v) { emit(u, v) } else { Ok(()) };
        let last = self.vertices - 1;
        let family = match &*self.name {
            "balanced" => {
                return (1..=last).try_for_each(|v| (0..=v.trailing_zeros()).try_for_each(|at| emit(v - (1 << at), v)));
            }
            "last-fan" | "last-star" => {
                (1..last).filter(|_| self.name == "last-fan").try_for_each(|v| emit(v - 1, v))?;
                return (0..last).rev().try_for_each(|u| emit(u, last));
            }
            "maximal" => Outerplanar::Maximal,
            "path" => Outerplanar::Path,
            "strip" => Outerplanar::Strip,
            "fan" => Outerplanar::Fan,
            "star" => Outerplanar::Star,
            "tree" => Outerplanar::Tree,
            _ => Outerplanar::NestedMatching,
        };
        family.edges(self.wanted.machine, self.vertices, self.seed, emit)
    }

    fn side_by_side(&self, copies: u32, emit: Emit) -> Result<()> {
        let firsts = (0..copies).map(|copy| copy * self.vertices);
        firsts.into_iter().try_for_each(|first| self.edges(&mut |u, v| emit(first + u, first + v)))
    }

    /// The first halves of all copies come first, and then their second halves in the opposite order.
    fn nested(&self, copies: u32, emit: Emit) -> Result<()> {
        let (half, other_half) = (self.vertices / 2, self.vertices.div_ceil(2));
        let halves = (0..copies).map(|copy| (copy, true)).chain((0..copies).rev().map(|copy| (copy, false)));
        halves.into_iter().try_for_each(|(copy, is_first_half)| {
            let place = |vertex: Vertex| match vertex.checked_sub(half) {
                None => copy * half + vertex,
                Some(rest) => copies * half + (copies - 1 - copy) * other_half + rest,
            };
            self.edges(&mut |u, v| if (v < half) == is_first_half { emit(place(u), place(v)) } else { Ok(()) })
        })
    }
}

fn generate(wanted: &Request, emit: Emit) -> Result<()> {
    let (n, boundary) = (wanted.n as u32, wanted.param::<String>("boundary")?);
    let spacing = wanted.param::<u64>("spacing")?.min(wanted.n) as u32;
    let places = n.div_ceil(spacing);
    let motif = Motif {
        wanted,
        name: wanted.param("motif")?,
        vertices: wanted.param::<u64>("part")?.min(places.into()) as u32,
        share_kept: wanted.param("keep")?,
        seed: scramble(wanted.param("variant")?, wanted.seed),
    };
    let (has_path, has_cycle, mut path_end) = (boundary != "none", boundary == "cycle" && n > 2, 0);
    let mut extend_path = |to: Vertex, emit: Emit| {
        (std::mem::replace(&mut path_end, to)..to).filter(|_| has_path).try_for_each(|u| emit(u, u + 1))
    };
    let spaced: Emit = &mut |u, v| {
        let (u, v) = (u * spacing, v * spacing);
        extend_path(v, emit)?;
        if has_path && v - u == 1 || has_cycle && v - u == n - 1 { Ok(()) } else { emit(u, v) }
    };
    match wanted.param("nest")? {
        true => motif.nested(places / motif.vertices, spaced)?,
        false => motif.side_by_side(places / motif.vertices, spaced)?,
    }
    extend_path(n - 1, emit)?;
    if has_cycle { emit(0, n - 1) } else { Ok(()) }
}
