//! The formats of the DIMACS and PACE challenges: a `p` line, and then an edge a line.
//!
//! Shortest paths have `a u v weight`, colouring has `e u v`, flows have `a u v capacity` or
//! `a u v least capacity cost`, and PACE has just `u v`.

use pdmlab_simulator::Result;

use super::check_count;
use crate::Text;
use crate::builder::Builder;
use crate::text::quoted;
use crate::unused::Part;

/// Reads the rest of the `p` line, and returns the kind of problem and the number of edges.
fn read_problem(text: &mut Text, graph: &mut Builder) -> Result<(String, u64)> {
    let problem = text.word("the kind of problem")?.to_ascii_lowercase();
    if matches!(&*problem, "cnf" | "wcnf" | "hs" | "htd") {
        return Err(text.error(format!("`p {problem}` starts a formula or a hypergraph, not a graph")));
    }
    let mut vertices: u64 = text.integer("the number of vertices")?;
    // One-sided crossing minimisation counts the two sides apart.
    if problem == "ocr" {
        vertices = vertices.saturating_add(text.integer("the number of free vertices")?);
    }
    graph.declare(1, vertices, text)?;
    match &*problem {
        "min" => graph.describe("weights are the costs".into()),
        "max" => graph.describe("weights are the capacities".into()),
        _ => {}
    }
    Ok((problem, text.integer("the number of edges")?))
}

pub(super) fn dimacs(text: &mut Text, graph: &mut Builder) -> Result<()> {
    if !text.skip_to_content(b"c#%`")? {
        return Err(text.error("there is no `p` line"));
    }
    if text.word("the kind of line")? != "p" {
        return Err(text.error("the `p` line must come first"));
    }
    let (problem, declared) = read_problem(text, graph)?;
    text.skip_line()?;
    let (mut arcs, mut edges) = (0, 0);
    while text.skip_to_content(b"c#%`")? {
        let is_bare = text.peek()?.is_some_and(|byte| byte.is_ascii_digit());
        match &*if is_bare { "e".into() } else { text.word("the kind of line")?.into_owned() } {
            "a" => {
                let (u, v) = (graph.read_vertex(text)?, graph.read_vertex(text)?);
                if problem == "min" {
                    text.word("the least flow")?;
                    text.word("the capacity")?;
                }
                let weight = graph.read_weight(text)?;
                graph.arc(u, v, weight, text)?;
                arcs += 1;
            }
            "e" => {
                let (u, v) = (graph.read_vertex(text)?, graph.read_vertex(text)?);
                let weight = text.line_has_more()?.then(|| graph.read_weight(text)).transpose()?;
                let weight = graph.weight_or_one(weight, text.line_number());
                graph.edge(u, v, weight, text)?;
                edges += 1;
            }
            "p" => return Err(text.error("there is a second `p` line")),
            // Vertex values, coordinates and parameters.
            kind @ ("n" | "v" | "d" | "x") => {
                graph.unused.add(Part::Line, kind);
                text.skip_line()?;
                continue;
            }
            _ => return Err(text.error(format!("{} starts no DIMACS line", quoted(&text.piece())))),
        }
        graph.end_line(text)?;
    }
    // Files for colouring disagree on whether an edge counts, and is listed, once or twice.
    if arcs == 0
        && edges > 0
        && matches!(&*problem, "edge" | "edges" | "col")
        && (declared == 2 * edges || edges == declared.saturating_mul(2))
    {
        let reason = if edges < declared {
            "counts both directions, unless the file is truncated"
        } else {
            "counts each pair once"
        };
        graph.notes.push(format!(
            "the header declares {declared} edges and the file has {edges}; it is taken that the header {reason}"
        ));
        return Ok(());
    }
    check_count(text, "edges", declared, arcs + edges)
}
