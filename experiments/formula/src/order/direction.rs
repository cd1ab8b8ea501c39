//! The ways in which machines and inputs can run off to infinity.

use super::domain::{Vector, dot};
use super::rays::{NEGLIGIBLE, is_same, share_a_piece};
use super::series::{Branch, Rank};

/// A direction mixes no more rays than this. The model has four coordinates.
const MOST_RAYS: usize = 4;

/// Each coordinate is `fast`·t² + `steady`·t + `slow`·log t, for a growing t. In words, x is 2^t.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Direction {
    pub(super) fast: Vector,
    pub(super) steady: Vector,
    pub(super) slow: Vector,
}

fn plus(a: &Vector, b: &Vector) -> Vector {
    std::array::from_fn(|at| a[at] + b[at])
}

impl Direction {
    /// Standing still, and each mixture of the rays of one piece, at one of two speeds each. A power shows along a
    /// single ray, but a quotient of logarithms may need several.
    pub(super) fn all(rays: &[Vector], planes: &[Vector]) -> Vec<Self> {
        let mut mixtures = vec![(Self::default(), Vec::<&Vector>::new())];
        for ray in rays {
            for at in 0..mixtures.len() {
                let (mixture, mut members) = mixtures[at].clone();
                if members.len() < MOST_RAYS && members.iter().all(|member| share_a_piece(member, ray, planes)) {
                    members.push(ray);
                    mixtures.push((Self { steady: plus(&mixture.steady, ray), ..mixture }, members.clone()));
                    mixtures.push((Self { fast: plus(&mixture.fast, ray), ..mixture }, members));
                }
            }
        }
        // With nothing steady, it is another direction under a new name for t.
        let is_new = |one: &Self| one.steady != Vector::default() || one.fast == Vector::default();
        mixtures.into_iter().map(|(mixture, _)| mixture).filter(is_new).collect()
    }

    /// This direction, moved slowly along a ray until two sides that differ only by logarithms are equal. That is where
    /// perm(N) changes branch: at DB ∝ log N.
    pub(super) fn balancing(self, branch: &Branch, ray: &Vector) -> Option<Self> {
        let distance = -branch.gap.power_of_logarithm()? / dot(&branch.plane, ray);
        let moved = Self { slow: ray.map(|at| at * distance), ..self };
        (NEGLIGIBLE..1.0 / NEGLIGIBLE).contains(&distance).then_some(moved)
    }

    /// How a product grows, of these powers of the coordinates and of t, log t and log log t.
    pub(super) fn rank(&self, powers: &Vector, [of_t, of_log, of_log_log]: [f64; 3]) -> Rank {
        let [fast, steady, slow] = [&self.fast, &self.steady, &self.slow].map(|speed| dot(speed, powers));
        Rank::new([fast, steady, slow + of_t, of_log, of_log_log])
    }

    pub(super) fn is_along(&self, ray: &Vector) -> bool {
        self.fast == Vector::default() && is_same(&self.steady, ray)
    }

    /// The three speeds as one, for a range that can be run.
    pub(super) fn pace(&self) -> Vector {
        std::array::from_fn(|at| 4.0 * self.fast[at] + self.steady[at] + self.slow[at] / 4.0)
    }

    /// Sorts first those that move few coordinates, then those of one speed, and then those with small exponents.
    pub(super) fn intricacy(&self) -> f64 {
        let moving = self.pace().iter().filter(|&&pace| pace > 0.0).count();
        let speeds = [self.fast, self.slow].iter().filter(|&&speed| speed != Vector::default()).count();
        1e6 * moving as f64 + 1e3 * speeds as f64 + self.pace().iter().sum::<f64>().min(999.0)
    }
}
