//! The three strings of the T-code: writing them, and reading them from end to end.

use pdmlab_compact::bits::Bits;
use pdmlab_planarity::Rotation;

use crate::forest::{Forest, Step, walk};
use crate::map::Map;

/// The most edges, parallel ones included, that a code holds.
const MOST_EDGES: u64 = u32::MAX as u64;

/// A T-code without its index.
pub(super) struct Code {
    /// S₁: the forest, as parentheses in which a one opens.
    pub(super) tree: Bits,
    /// S₂: a one for each parenthesis, followed by a zero for each unrelated edge that ends or starts there.
    pub(super) layout: Bits,
    /// S₃: a one for each vertex, followed by a zero for each edge at it that repeats a tree edge. It is empty if the
    /// graph is simple.
    pub(super) repeats: Bits,
}

impl Code {
    /// The code and each vertex's number in it. `extra_copies` is asked once for each edge.
    pub(super) fn new(rotation: &Rotation, mut extra_copies: impl FnMut(u32, u32) -> u32) -> (Self, Vec<u32>) {
        let mut map = Map::new(rotation);
        let forest = Forest::orderly(&mut map);
        let labels = map.edges().map(|arc| [map.tail(arc), map.head(arc)].map(|v| map.label[v as usize]));
        let extra: Vec<_> = labels.map(|[u, v]| extra_copies(u.min(v), u.max(v))).collect();
        let all_extra: u64 = extra.iter().copied().map(u64::from).sum();
        assert!(rotation.edges() + all_extra <= MOST_EDGES, "an encoding holds fewer than 2^32 edges");

        let mut code = Self { tree: Bits::new(), layout: Bits::new(), repeats: Bits::new() };
        let unrelated = forest.unrelated_edges(&map, |arc| 1 + extra[arc as usize / 2]);
        for step in walk(&forest.parent) {
            let (opens, edges) = match step {
                Step::Open(v) => (true, unrelated[v][0]),
                Step::Close(v) => (false, unrelated[v][1]),
            };
            code.tree.push(opens);
            push_unary(&mut code.layout, edges);
        }
        if all_extra > 0 {
            let mut repeats = vec![0; forest.order.len()];
            for arc in map.edges().filter(|&arc| forest.has_edge(&map, arc)) {
                forest.ends(&map, arc).into_iter().for_each(|v| repeats[v] += extra[arc as usize / 2]);
            }
            repeats.into_iter().for_each(|count| push_unary(&mut code.repeats, count));
        }
        let mut number = vec![0; forest.order.len()];
        map.label.iter().zip(forest.number).for_each(|(&label, place)| number[label as usize] = place);
        (code, number)
    }
}

fn push_unary(bits: &mut Bits, count: u32) {
    bits.push(true);
    (0..count).for_each(|_| bits.push(false));
}

/// The number of zeros after each one, if the string has `ones` of them and starts with one.
fn read_unary(bits: &Bits, ones: usize) -> Option<impl Iterator<Item = u64>> {
    let found: usize = bits.words().iter().map(|word| word.count_ones() as usize).sum();
    let mut place = 0;
    (found == ones && (bits.is_empty() || bits.get(0))).then_some((0..ones).map(move |_| {
        let zeros = (place + 1..bits.len()).take_while(|&next| !bits.get(next)).count();
        place += 1 + zeros;
        zeros as u64
    }))
}

/// Reports each pair of neighbours `u < v` with the number of its edges, and returns the number of all edges.
///
/// Fails, and says why, unless S₁, S₂ and S₃ are the code of a graph. The queries rely on what this checks.
pub(super) fn read_edges(
    [tree, layout, repeats]: [&Bits; 3],
    mut report: impl FnMut(u32, u32, u64),
) -> Result<u64, &'static str> {
    const BAD_REPEATS: &str = "the copies of the tree edges do not add up";
    let brackets = read_unary(layout, tree.len()).ok_or("the edges are not laid out along the tree")?;
    let is_simple = repeats.is_empty();
    let mut repeats = read_unary(repeats, if is_simple { 0 } else { tree.len() / 2 }).ok_or(BAD_REPEATS)?;
    // Vertices with a count: on the path, the repeats not yet put down to a child; else, the brackets still open.
    let (mut path, mut unfinished) = (Vec::<(u32, u64)>::new(), Vec::<(u32, u64)>::new());
    let (mut opened, mut edges) = (0, 0);
    let mut found = |u, v, copies| {
        edges += copies;
        report(u, v, copies);
    };
    for (place, mut brackets) in brackets.enumerate() {
        if tree.get(place) {
            path.push((opened, repeats.next().unwrap_or(0)));
            while brackets > 0 {
                let (u, open) = unfinished.last_mut().ok_or("an edge ends that never started")?;
                let copies = brackets.min(*open);
                if is_simple && copies > 1 {
                    return Err("a simple graph has parallel edges");
                }
                found(*u, opened, copies);
                (brackets, *open) = (brackets - copies, *open - copies);
                unfinished.pop_if(|(_, open)| *open == 0);
            }
            opened = opened.checked_add(1).ok_or("the tree is not balanced")?;
        } else {
            let (v, repeated) = path.pop().ok_or("the tree is not balanced")?;
            if brackets > 0 {
                unfinished.push((v, brackets));
            }
            match path.last_mut() {
                Some((parent, left)) => {
                    *left = left.checked_sub(repeated).ok_or(BAD_REPEATS)?;
                    found(*parent, v, 1 + repeated);
                }
                None if repeated > 0 => return Err(BAD_REPEATS),
                None if !unfinished.is_empty() => return Err("an edge starts that never ends"),
                None => (),
            }
        }
    }
    if path.is_empty() { Ok(edges) } else { Err("the tree is not balanced") }
}
