use bytemuck::{Pod, Zeroable};
use pdmlab_graph::generate::{Outerplanar, scramble};
use pdmlab_primitives::reroot::reroot;
use pdmlab_primitives::time_forward::{DirectedNode, Node, bottom_up, mixed, top_down};
use pdmlab_simulator::{Sink, Source, Writer, source};
use pdmlab_testkit::{Sample, solve, store, tiny};

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
struct Numbered {
    id: u32,
    children: u32,
}

impl Node for Numbered {
    fn children(&self) -> u32 {
        self.children
    }
}

/// The value of a node is its own number plus those of all nodes with a directed path to it.
impl DirectedNode for Numbered {
    type Value = u64;

    fn points_up(&self) -> bool {
        scramble(self.id.into(), 0).is_multiple_of(2)
    }

    fn initial(&self) -> u64 {
        self.id.into()
    }

    fn absorb(&self, value: u64, _: &Self, input: u64) -> u64 {
        value + input
    }
}

/// A tree numbered in preorder, and the parent of each node after the root.
fn tree(family: Outerplanar, n: u32, seed: u64) -> (Vec<Numbered>, Vec<(usize, usize)>) {
    let edges: Vec<_> = Sample::of(family, n, seed).edges.iter().map(|e| (e.u as usize, e.v as usize)).collect();
    let mut nodes: Vec<_> = (0..n).map(|id| Numbered { id, children: 0 }).collect();
    edges.iter().for_each(|&(parent, _)| nodes[parent].children += 1);
    (nodes, edges)
}

#[test]
fn all_three_directions_match_direct_evaluation_in_linear_io() {
    for family in [Outerplanar::Tree, Outerplanar::Path, Outerplanar::Star] {
        let (machine, (nodes, edges)) = (tiny(), tree(family, 30_000, 1));
        let preorder = store(&machine, nodes.iter().copied());
        let scan = machine.params().scan(30_000) as u64;

        let (depths, ios) = solve(&machine, || {
            let mut depths = Writer::new(&machine)?;
            top_down(&machine, preorder.scan()?, 0u32, |node, depth, outbox| {
                (0..node.children).try_for_each(|_| outbox.send(depth + 1))?;
                depths.push(depth)
            })?;
            depths.finish()
        });
        let depths = depths.to_vec().unwrap();
        assert!(depths[0] == 0 && edges.iter().all(|&(parent, child)| depths[child] == depths[parent] + 1));
        assert!(ios <= 3 * scan);

        let (size, ios) = solve(&machine, || {
            bottom_up(&machine, preorder.reversed().scan()?, |node, inbox| {
                (0..node.children).try_fold(1u32, |size, _| Ok(size + inbox.receive()?))
            })
        });
        assert_eq!(size, Some(30_000));
        assert!(ios <= 2 * scan);

        let (values, ios) = solve(&machine, || mixed(&machine, preorder.reversed().scan()?));
        let mut expected: Vec<u64> = (0..30_000).collect();
        for &(parent, child) in edges.iter().rev().filter(|&&(_, child)| nodes[child].points_up()) {
            expected[parent] += expected[child];
        }
        for &(parent, child) in edges.iter().filter(|&&(_, child)| !nodes[child].points_up()) {
            expected[child] += expected[parent];
        }
        assert_eq!(values.reversed().to_vec().unwrap(), expected);
        assert!(ios <= 14 * scan);
    }
}

#[test]
fn malformed_trees_and_lost_messages_are_errors() {
    let machine = tiny();
    for counts in [&[2, 0][..], &[0, 0], &[1, 0, 0]] {
        let nodes = counts.iter().map(|&children| Numbered { id: 0, children });
        let down = top_down(&machine, source::iter(nodes.clone()), 0u8, |node, _, outbox| {
            (0..node.children).try_for_each(|_| outbox.send(0))
        });
        assert!(down.is_err() && mixed(&machine, source::iter(nodes.rev())).is_err());
    }
    let (nodes, _) = tree(Outerplanar::Path, 3, 0);
    assert!(top_down(&machine, source::iter(nodes), 0u8, |_, _, _| Ok(())).is_err());
}

#[test]
fn rerooting_at_every_appearance_matches_a_recursive_walk() {
    fn postorder(around: &[Vec<u32>], node: u32, parent: Option<u32>, first: usize, out: &mut Vec<(u32, Option<u32>)>) {
        let ring = &around[node as usize];
        for &next in ring.iter().cycle().skip(first).take(ring.len()).filter(|&&next| Some(next) != parent) {
            let back = around[next as usize].iter().position(|&other| other == node).unwrap();
            postorder(around, next, Some(node), back, out);
        }
        out.push((node, parent));
    }
    let machine = tiny();
    for seed in 0..200 {
        let (nodes, edges) = tree(Outerplanar::Tree, 1 + seed as u32 % 12, seed);
        let mut around = vec![Vec::new(); nodes.len()];
        edges.iter().for_each(|&(parent, child)| around[parent].push(child as u32));
        edges.iter().for_each(|&(parent, child)| around[child].push(parent as u32));
        let preorder = store(&machine, nodes.iter().copied());
        for (root, skipped) in nodes.iter().flat_map(|node| (0..=node.children).map(|done| (node.id, done))) {
            let rerooted = reroot(&machine, &preorder, |node, done| (node.id, done) == (root, skipped)).unwrap();
            let found = rerooted.map(|(node, parent)| (node.id, parent.map(|parent| parent.id))).into_vec().unwrap();
            let mut expected = Vec::new();
            postorder(&around, root, None, skipped as usize, &mut expected);
            assert_eq!(found, expected);
        }
        assert!(reroot(&machine, &preorder, |_, _| false).is_err());
    }
}
