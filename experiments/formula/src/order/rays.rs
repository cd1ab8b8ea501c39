//! The edges of the pieces into which planes through the origin cut the domain.

use super::domain::{Vector, dot, ones};

/// Rounding errors in exponents are far smaller, and exponents that anyone writes differ by far more.
pub(super) const NEGLIGIBLE: f64 = 1e-7;

/// The multiple of a vector whose least entry, zeros apart, is 1 in size.
fn scaled(vector: Vector) -> Vector {
    let least = vector.iter().map(|entry| entry.abs()).filter(|&size| size > NEGLIGIBLE).fold(f64::MAX, f64::min);
    vector.map(|entry| if entry.abs() > NEGLIGIBLE { entry / least } else { 0.0 })
}

pub(super) fn is_same(a: &Vector, b: &Vector) -> bool {
    a.iter().zip(b).all(|(a, b)| (a - b).abs() <= NEGLIGIBLE)
}

/// Adds the plane with this normal, if it is new and passes through the inside of the domain.
pub(super) fn add_plane(planes: &mut Vec<Vector>, normal: Vector, free: &[usize]) {
    let normal = scaled(std::array::from_fn(|at| if free.contains(&at) { normal[at] } else { 0.0 }));
    let cuts = normal.iter().any(|&entry| entry > 0.0) && normal.iter().any(|&entry| entry < 0.0);
    if cuts && !planes.iter().any(|known| is_same(known, &normal) || is_same(known, &normal.map(|entry| -entry))) {
        planes.push(normal);
    }
}

/// Whether no plane has one ray on each side, so that both are edges of one piece.
pub(super) fn share_a_piece(a: &Vector, b: &Vector, planes: &[Vector]) -> bool {
    planes.iter().all(|plane| dot(plane, a) * dot(plane, b) > -NEGLIGIBLE)
}

/// Cuts by one plane after another. Each makes a new ray wherever it passes between two neighbours.
pub(super) fn rays(free: &[usize], planes: &[Vector]) -> Vec<Vector> {
    let walls = Vec::from_iter(free.iter().map(|&coordinate| ones(&[coordinate])));
    let mut rays = walls.clone();
    for (done, plane) in planes.iter().enumerate() {
        let earlier = &planes[..done];
        let lies_on = |ray: &Vector, wall: &Vector| dot(wall, ray).abs() <= NEGLIGIBLE;
        // Two rays are neighbours if no third of their piece lies on all walls and planes that both lie on.
        let are_neighbours = |a: &Vector, b: &Vector| {
            let common =
                Vec::from_iter(walls.iter().chain(earlier).filter(|wall| lies_on(a, wall) && lies_on(b, wall)));
            let middle = std::array::from_fn(|at| a[at] + b[at]);
            let is_of_face =
                |ray: &&Vector| common.iter().all(|wall| lies_on(ray, wall)) && share_a_piece(ray, &middle, earlier);
            share_a_piece(a, b, earlier) && rays.iter().filter(is_of_face).count() == 2
        };
        let mut new = Vec::new();
        for above in rays.iter().filter(|ray| dot(plane, ray) > NEGLIGIBLE) {
            for below in rays.iter().filter(|ray| dot(plane, ray) < -NEGLIGIBLE && are_neighbours(above, ray)) {
                let (up, down) = (dot(plane, above), -dot(plane, below));
                new.push(scaled(std::array::from_fn(|at| down * above[at] + up * below[at])));
            }
        }
        rays.extend(new);
    }
    rays
}
