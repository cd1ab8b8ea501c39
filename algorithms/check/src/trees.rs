//! Checkers of search trees. They check a certificate, and run no search of the kind they check.

use crate::{Graph, TOLERANCE, Verdict, Wrong, require};

/// A vertex of a search tree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TreeRow {
    /// The vertex.
    pub vertex: u32,
    /// Its parent, unless it is the source or not reached.
    pub parent: Option<u32>,
    /// Its distance from the source, if it is reached.
    pub distance: Option<f64>,
}

/// A tree that spans exactly what the source reaches.
struct SpanningTree {
    distance: Vec<Option<f64>>,
    /// When a walk round the tree enters and leaves each vertex.
    visit: Vec<(usize, usize)>,
}

fn spanning_tree(graph: &Graph, source: u32, rows: &[TreeRow]) -> Verdict<SpanningTree> {
    let mut rows = rows.to_vec();
    rows.sort_unstable_by_key(|row| row.vertex);
    require!(rows.iter().map(|row| row.vertex).eq(0..graph.len() as u32), "there is not one row for each vertex");
    let is_root = |row: &TreeRow| row.parent.is_none() && row.distance == Some(0.0);
    require!(rows.get(source as usize).is_some_and(is_root), "the source is not the root");

    let mut tree_arcs = Vec::new();
    for row in &rows {
        let Some(parent) = row.parent else { continue };
        let v = row.vertex;
        let length = graph.length(parent, v).ok_or_else(|| Wrong(format!("the tree edge {parent}-{v} is no edge")))?;
        let expected = rows[parent as usize].distance.map(|distance| distance + length);
        let follows = expected.zip(row.distance).is_some_and(|(a, b)| (a - b).abs() <= TOLERANCE * a);
        require!(follows, "the distance of {v} does not follow from its parent's");
        tree_arcs.push((parent, v, length));
    }

    let children = Graph::directed(graph.len() as u32, tree_arcs);
    let (mut visit, mut clock) = (vec![(0, 0); graph.len()], 0);
    let mut walk = vec![(source, true)];
    while let Some((u, entering)) = walk.pop() {
        clock += 1;
        if entering {
            visit[u as usize].0 = clock;
            walk.push((u, false));
            walk.extend(children.neighbours(u).map(|child| (child, true)));
        } else {
            visit[u as usize].1 = clock;
        }
    }
    for (row, (entered, _)) in rows.iter().zip(&visit) {
        require!(row.distance.is_none() || *entered > 0, "the parents of {} do not lead to the source", row.vertex);
    }
    for &(u, v, _) in graph.arcs() {
        require!(visit[u as usize].0 == 0 || visit[v as usize].0 > 0, "{v} can be reached and is not in the tree");
    }
    Ok(SpanningTree { distance: rows.iter().map(|row| row.distance).collect(), visit })
}

/// Checks a tree of shortest paths from `source`: no arc is a shortcut. With unit lengths, that is a BFS tree.
pub fn shortest_path_tree(graph: &Graph, source: u32, rows: &[TreeRow]) -> Verdict {
    let tree = spanning_tree(graph, source, rows)?;
    for &(u, v, length) in graph.arcs() {
        if let Some((to_u, to_v)) = tree.distance[u as usize].zip(tree.distance[v as usize]) {
            require!(to_v <= (to_u + length) * (1.0 + TOLERANCE), "the path to {v} is shorter through {u}");
        }
    }
    Ok(())
}

/// Checks a DFS tree of an undirected graph with unit lengths: every edge joins a vertex to an ancestor.
pub fn dfs_tree(graph: &Graph, source: u32, rows: &[TreeRow]) -> Verdict {
    let tree = spanning_tree(graph, source, rows)?;
    for &(u, v, _) in graph.arcs() {
        require!(tree.visit[u as usize].1 >= tree.visit[v as usize].0, "{u}-{v} is a cross edge");
    }
    Ok(())
}
