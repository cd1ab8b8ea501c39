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

/// Checks a forest in preorder, given as `[vertex, parent's number or u32::MAX, subtree size, depth]`.
pub fn rooted_forest(forest: &Graph, nodes: &[[u32; 4]]) -> Verdict {
    let mut vertices: Vec<_> = nodes.iter().map(|node| node[0]).collect();
    vertices.sort_unstable();
    require!(vertices.into_iter().eq(0..forest.len() as u32), "there is not one node for each vertex");
    let (mut path, mut sizes, mut edges) = (Vec::<u32>::new(), vec![1; nodes.len()], 0);
    for (number, &[vertex, parent, _, depth]) in (0..).zip(nodes) {
        while path.pop_if(|last| *last != parent).is_some() {}
        require!(path.is_empty() == (parent == u32::MAX), "the nodes are not in preorder at {vertex}");
        require!(depth as usize == path.len(), "the depth of {vertex} is wrong");
        require!(
            path.is_empty() || forest.length(nodes[parent as usize][0], vertex).is_some(),
            "{vertex} has no edge to its parent"
        );
        edges += usize::from(depth > 0);
        path.push(number);
    }
    require!(2 * edges == forest.arcs().len(), "an edge is in no tree");
    for (number, &[vertex, parent, size, _]) in nodes.iter().enumerate().rev() {
        require!(size == sizes[number], "the size of the subtree of {vertex} is wrong");
        sizes.get_mut(parent as usize).into_iter().for_each(|total| *total += size);
    }
    Ok(())
}

/// Checks the answer to each query, in a forest that [`rooted_forest`] accepts. `None` is for different trees.
pub fn lowest_common_ancestors(nodes: &[[u32; 4]], queries: &[(u32, u32)], answers: &[Option<u32>]) -> Verdict {
    require!(queries.len() == answers.len(), "there is not one answer for each query");
    let mut number = vec![0; nodes.len()];
    (0..).zip(nodes).for_each(|(index, node)| number[node[0] as usize] = index);
    // Roots are the children of one more node.
    let above = nodes.len() as u32;
    let children = Graph::directed(above + 1, (0..).zip(nodes).map(|(index, node)| (node[1].min(above), index, 1.0)));
    for (&(u, v), answer) in queries.iter().zip(answers) {
        let top = answer.map_or(Some(above), |vertex| number.get(vertex as usize).copied());
        let top = top.ok_or_else(|| Wrong(format!("the ancestor of {u} and {v} is no vertex")))?;
        let [u_at, v_at] = [u, v].map(|vertex| number[vertex as usize]);
        let holds =
            |node: u32| nodes.get(top as usize).is_none_or(|&[_, _, size, _]| (top..top + size).contains(&node));
        let branch = |node: u32| children.arcs_from(top).partition_point(|arc| arc.1 <= node);
        let is_lowest = u_at == top || v_at == top || branch(u_at) != branch(v_at);
        require!(holds(u_at) && holds(v_at) && is_lowest, "the ancestor of {u} and {v} is wrong");
    }
    Ok(())
}
