//! Lipton and Tarjan, *A separator theorem for planar graphs*, in memory.
//!
//! Nothing is contracted or triangulated: the cycle is found in the whole component, by one walk round its BFS tree,
//! and only its vertices between the two levels are used.

use pdmlab_graph::NONE;

use super::map::Map;

/// At most √(8n) of the n vertices, without which no component has over two thirds of the weight.
pub(super) fn separator(map: &Map, weight: &dyn Fn(u32) -> u32) -> Vec<u32> {
    let Some(start) = vertex_of_heavy_component(map, weight) else { return Vec::new() };
    // From a far vertex the levels are many, and so thin.
    let far = Levels::from(map, start).order.pop().unwrap_or(start);
    let levels = Levels::from(map, far);
    let guaranteed = levels.two_levels_and_cycle(map, weight);
    let level = levels.best_level(weight);
    if level.len() <= guaranteed.len() { level.to_vec() } else { guaranteed }
}

fn vertex_of_heavy_component(map: &Map, weight: &dyn Fn(u32) -> u32) -> Option<u32> {
    let components = map.components(&[], weight);
    let total = components.weights.iter().copied().map(u64::from).sum::<u64>();
    let is_heavy = |component: u32| 3 * u64::from(components.weights[component as usize]) > 2 * total;
    (0..map.vertices()).find(|&vertex| is_heavy(components.of[vertex as usize]))
}

/// A BFS tree of one component.
struct Levels {
    /// The vertices, level after level.
    order: Vec<u32>,
    /// Where each level starts in `order`, and where the last ends.
    starts: Vec<u32>,
    /// The dart from each vertex's parent.
    entries: Vec<u32>,
}

impl Levels {
    fn from(map: &Map, root: u32) -> Self {
        let (mut order, mut starts) = (Vec::with_capacity(map.vertices() as usize), vec![0]);
        let mut entries = vec![NONE; map.vertices() as usize];
        order.push(root);
        let mut done = 0;
        while done < order.len() {
            starts.push(order.len() as u32);
            for index in std::mem::replace(&mut done, order.len())..done {
                for dart in map.around(order[index]) {
                    let head = map.head(dart);
                    if head != root && entries[head as usize] == NONE {
                        entries[head as usize] = dart;
                        order.push(head);
                    }
                }
            }
        }
        Self { order, starts, entries }
    }

    /// The vertices of a level. Beyond the first and the last there are none.
    fn level(&self, depth: isize) -> &[u32] {
        let bounds = usize::try_from(depth).ok().and_then(|depth| self.starts.get(depth..depth + 2));
        bounds.map_or(&[], |bounds| &self.order[bounds[0] as usize..bounds[1] as usize])
    }

    fn count(&self) -> isize {
        self.starts.len() as isize - 1
    }

    /// Each level's depth, with the weights before and after it.
    fn cuts(&self, weight: &dyn Fn(u32) -> u32) -> impl Iterator<Item = (isize, u64, u64)> {
        let (mut before, mut after) = (0, total(&self.order, weight));
        (0..self.count()).map(move |depth| {
            let own = total(self.level(depth), weight);
            (before, after) = (before + own, after - own);
            (depth, before - own, after)
        })
    }

    /// Of the levels that are separators by themselves, the one that is smallest for the evenness of its sides. The
    /// median level is always among them, but it may be large.
    fn best_level(&self, weight: &dyn Fn(u32) -> u32) -> &[u32] {
        let all = total(&self.order, weight);
        let cost = |&(depth, before, after): &(isize, u64, u64)| {
            self.level(depth).len() as f64 / ((before + 1) * (after + 1)) as f64
        };
        let balanced = self.cuts(weight).filter(|&(_, before, after)| 3 * before.max(after) <= 2 * all);
        balanced.min_by(|one, other| cost(one).total_cmp(&cost(other))).map_or(&[], |(depth, ..)| self.level(depth))
    }

    /// A thin level on each side of the median, and what lies between them of a balanced cycle.
    fn two_levels_and_cycle(&self, map: &Map, weight: &dyn Fn(u32) -> u32) -> Vec<u32> {
        let all = total(&self.order, weight);
        let median = self.cuts(weight).find(|&(_, _, after)| 2 * after <= all).map_or(0, |(depth, ..)| depth);
        // The cycle has at most two vertices in each level between.
        let cost = |&depth: &isize| self.level(depth).len() + 2 * depth.abs_diff(median);
        let upper = (-1..=median).min_by_key(cost).unwrap_or(median);
        let lower = (median + 1..=self.count()).min_by_key(cost).unwrap_or(median);

        let mut separator = [self.level(upper), self.level(lower)].concat();
        let parent = |&vertex: &u32| Some(self.entries[vertex as usize]).filter(|&d| d != NONE).map(|d| map.tail(d));
        for end in self.balanced_chord(map, weight) {
            let path = || std::iter::successors(Some(end), parent);
            let depths = (0..path().count() as isize).rev();
            separator.extend(path().zip(depths).filter(|&(_, depth)| upper < depth && depth < lower).map(|(v, _)| v));
        }
        separator.sort_unstable();
        separator.dedup();
        separator
    }

    /// Two vertices of one face, whose paths to the root leave at most two thirds of the weight on either side.
    ///
    /// On a walk round the tree the other edges nest, and the walk is always in the face of the innermost open one.
    /// It stops when it has met a third of the weight since that edge opened. Its last step added a vertex, which is
    /// then on a path, or closed an edge with less than a third under it.
    fn balanced_chord(&self, map: &Map, weight: &dyn Fn(u32) -> u32) -> [u32; 2] {
        let (root, all) = (self.order[0], total(&self.order, weight));
        let (mut dart, mut met, mut open) = (map.first(root), weight(root), Vec::<(u32, u32)>::new());
        loop {
            let (corner, met_before) = open.last().map_or((root, 0), |&(opened, met)| (map.tail(opened), met));
            if 3 * u64::from(met - met_before) >= all {
                return [corner, map.tail(dart)];
            }
            if self.entries[map.head(dart) as usize] == dart {
                met += weight(map.head(dart));
                dart ^= 1;
            } else if self.entries[map.tail(dart) as usize] == dart ^ 1 {
                dart ^= 1;
            } else if open.pop_if(|&mut (opened, _)| opened == dart ^ 1).is_none() {
                open.push((dart, met));
            }
            dart = map.next(dart);
            if dart == map.first(root) {
                // Only where edges cross is one of them still open.
                return [root; 2];
            }
        }
    }
}

fn total(vertices: &[u32], weight: &dyn Fn(u32) -> u32) -> u64 {
    vertices.iter().map(|&vertex| u64::from(weight(vertex))).sum()
}

#[cfg(test)]
mod tests {
    use pdmlab_planarity::generate::Planar;
    use pdmlab_testkit::rng;
    use rand::RngExt;

    use super::*;
    use crate::division::map::Held;

    /// The guarantee must hold by itself, whether or not a single level does better, and from any root.
    #[test]
    fn two_levels_and_a_cycle_are_small_and_balanced() {
        for (seed, &family) in (0..600).zip(Planar::ALL.iter().cycle()) {
            let (rotation, mut rng) = (family.rotation(4 + seed as u32, seed), rng(seed));
            let key = |u, v| rotation.around(u).iter().position(|&other| other == v).unwrap() as u32;
            let kept = rotation.arcs().filter(|&(u, v)| u < v && (u == 0 || seed % 3 != 0 || rng.random_bool(0.8)));
            let held = |(u, v)| Held { ends: [u, v], keys: [key(u, v), key(v, u)], is_shared: [false; 2], payload: () };
            let map = Map::of(&Vec::from_iter(kept.map(held)));
            let weights = Vec::from_iter((0..map.vertices()).map(|_| u32::from(seed % 2 == 0 || rng.random_bool(0.1))));
            let weight = |vertex: u32| weights[vertex as usize];

            let levels = Levels::from(&map, rng.random_range(0..map.vertices()));
            let separator = levels.two_levels_and_cycle(&map, &weight);
            assert!(separator.len().pow(2) <= 8 * levels.order.len(), "{family:?} {seed}");
            let parts = map.components(&separator, &weight);
            let part_weights = levels.order.iter().filter_map(|&v| parts.weights.get(parts.of[v as usize] as usize));
            let heaviest = part_weights.max().copied().unwrap_or(0);
            assert!(3 * u64::from(heaviest) <= 2 * total(&levels.order, &weight), "{family:?} {seed}");
        }
    }
}
