//! A graph that a program holds in arrays. It is loaded like a file, without the detour through text.

use std::sync::Arc;

use pdmlab_simulator::{Error, Result};

use crate::builder::Builder;
use crate::parse::Parser;
use crate::{Label, Text, number};

/// What the ends of the edges in [`EdgeArrays`] stand for.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Vertices {
    /// Integer labels. The vertices are those that occur.
    #[default]
    Occurring,
    /// Numbers below this count.
    Counted(u64),
    /// Places in this list of distinct labels.
    Named(Vec<String>),
}

/// A graph, or linked lists, in memory. See [`crate::GraphFile::of_arrays`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EdgeArrays {
    /// What the ends stand for.
    pub vertices: Vertices,
    /// The ends of each edge.
    pub ends: Vec<[i64; 2]>,
    /// The weights of the edges. Those beyond its end weigh 1.
    pub weights: Vec<f64>,
    /// Whether an edge can be used in both directions, even if the graph is read as directed.
    pub is_undirected: bool,
}

pub(crate) struct Arrays(pub(crate) Arc<EdgeArrays>);

impl Parser for Arrays {
    fn read(&mut self, text: &mut Text, graph: &mut Builder) -> Result<()> {
        let EdgeArrays { vertices, ends, weights, is_undirected } = &*self.0;
        let mut named = Vec::new();
        match vertices {
            Vertices::Occurring => graph.has_integer_labels = true,
            Vertices::Counted(count) => graph.declare(0, *count, text)?,
            Vertices::Named(names) => {
                graph.machine.mark_in_memory();
                named = names.iter().map(|name| graph.label(name, text)).collect::<Result<_>>()?;
                named.iter().try_for_each(|&label| graph.vertex(label))?;
            }
        }
        let label = |end: i64| match vertices {
            Vertices::Occurring => Label::number(0).0.checked_add_signed(end).map(Label),
            Vertices::Counted(count) => (0..*count as i64).contains(&end).then(|| Label::number(end as u32)),
            Vertices::Named(_) => named.get(usize::try_from(end).ok()?).copied(),
        };
        let shown = |end: i64| match vertices {
            Vertices::Named(names) if label(end).is_some() => names[end as usize].clone(),
            _ => end.to_string(),
        };
        for (at, &[u, v]) in ends.iter().enumerate() {
            let refuse = |cause: String| {
                Error::input(format!("{}, edge {at}, from {} to {}: {cause}", text.name(), shown(u), shown(v)))
            };
            let (u, v) = label(u).zip(label(v)).ok_or_else(|| refuse("an end is out of range".into()))?;
            let weight = match weights.get(at).filter(|_| graph.weighted) {
                None => 1.0,
                Some(&weight) if weight.is_finite() && weight.is_sign_positive() => weight,
                Some(weight) => number::weight(&weight.to_string(), None).map_err(refuse)?,
            };
            if *is_undirected { graph.edge(u, v, weight, text) } else { graph.arc(u, v, weight, text) }?;
        }
        Ok(())
    }
}
