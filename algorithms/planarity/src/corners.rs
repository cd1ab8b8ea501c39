//! Rotation systems from the corners of faces.

use crate::groups::Groups;
use crate::{NONE, Rotation};

impl Rotation {
    /// Builds the rotation in which, for each corner `[a, v, b]`, the neighbour `b` follows `a` round `v`.
    ///
    /// Where corners are missing, as on the boundary of a mesh, the fans round a vertex are chained in the order of
    /// the edges. The input is not trusted: the result is `None` if the graph is not simple, if corners conflict or
    /// name what is no edge, or if the rotation is not planar. O(n + m + corners) time.
    pub fn from_corners(vertices: u32, edges: &[(u32, u32)], corners: &[[u32; 3]]) -> Option<Rotation> {
        let mut named = edges.iter().flat_map(|&(u, v)| [u, v]).chain(corners.as_flattened().iter().copied());
        if edges.len() >= 1 << 31 || corners.len() >= NONE as usize || named.any(|v| v >= vertices) {
            return None;
        }
        Self::chain_corners(vertices, edges, corners).filter(Self::is_planar)
    }

    /// Orders the neighbours of each vertex, and does not ask whether the result is planar.
    pub(crate) fn chain_corners(vertices: u32, edges: &[(u32, u32)], corners: &[[u32; 3]]) -> Option<Rotation> {
        let mut rings = Groups::neighbours(vertices, edges);
        let corners = Groups::new(vertices, corners.iter().map(|&[a, v, b]| (v, [a, b])));
        let mut fans = Fans { place: vec![NONE; vertices as usize], ..Fans::default() };
        for v in 0..vertices {
            let ring = rings.range(v);
            fans.arrange(&mut rings.items[ring], corners.of(v))?;
        }
        Some(Rotation { rings })
    }
}

/// Working space for one vertex at a time.
#[derive(Default)]
struct Fans {
    /// Where a vertex is in the ring. Entries that earlier rings left are told apart by looking there.
    place: Vec<u32>,
    after: Vec<Option<usize>>,
    before: Vec<Option<usize>>,
    ordered: Vec<u32>,
}

impl Fans {
    fn arrange(&mut self, ring: &mut [u32], corners: &[[u32; 2]]) -> Option<()> {
        let Self { place, after, before, ordered } = self;
        ring.iter().zip(0..).for_each(|(&w, index)| place[w as usize] = index);
        let find = |w: u32| Some(place[w as usize] as usize).filter(|&index| ring.get(index) == Some(&w));
        for links in [&mut *after, &mut *before] {
            links.clear();
            links.resize(ring.len(), None);
        }
        for &[a, b] in corners {
            let (a, b) = (find(a)?, find(b)?);
            if *after[a].get_or_insert(b) != b || *before[b].get_or_insert(a) != a {
                return None;
            }
        }

        ordered.clear();
        let is_closed = before.iter().all(Option::is_some);
        for first in (0..ring.len()).filter(|&index| before[index].is_none() || (is_closed && index == 0)) {
            let fan = std::iter::successors(Some(first), |&index| after[index].filter(|&next| next != first));
            ordered.extend(fan.map(|index| ring[index]));
        }
        // A fan that closes on itself leaves no room for the other neighbours.
        (ordered.len() == ring.len()).then(|| ring.copy_from_slice(ordered))
    }
}
