//! Whether one formula is O(another). It is decided from the formulas alone, and needs no run.
//!
//! In the logarithms of its variables, a formula is piecewise linear, with its logarithmic factors on a second, smaller
//! scale. So F/G is bounded if it is bounded toward the corners of each piece. The pieces are found by evaluating: each
//! sum, minimum or assumption that is met on the way names the plane where it changes branch.
//!
//! ```
//! use pdmlab_formula::order::{Domain, Order};
//! use pdmlab_formula::{Condition, Formula};
//!
//! let (sort, scan) = (Formula::bound("sort")?, Formula::bound("scan")?);
//! let mut domain = Domain::of_the_model();
//! assert_eq!(domain.order(&sort, &scan)?, Order::Larger);
//! domain.assume(&Condition::parse("N <= M^2/B")?);
//! assert_eq!(domain.order(&sort, &scan)?, Order::Same);
//! # anyhow::Ok(())
//! ```

mod direction;
mod domain;
mod rays;
mod series;

use anyhow::{Result, anyhow, ensure};
use direction::Direction;
pub use domain::{BLOCK, DISKS, Domain, MEMORY, MOST_COORDINATES, SIZE, Vector};
use series::{Limit, Rank};

use crate::Formula;

/// With more planes, the corners are too many to visit.
const MOST_PLANES: usize = 24;

/// How one formula grows beside another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// It is O(the other), and not the reverse.
    Smaller,
    /// Each is O(the other).
    Same,
    /// The other is O(it), and not the reverse.
    Larger,
    /// Each outgrows the other somewhere.
    Incomparable,
}

impl Order {
    /// From the ways in which the first formula outgrows the second, and the second the first.
    pub fn of(excesses: &[Vec<Excess>; 2]) -> Self {
        match excesses.each_ref().map(Vec::is_empty) {
            [true, true] => Self::Same,
            [true, false] => Self::Smaller,
            [false, true] => Self::Larger,
            [false, false] => Self::Incomparable,
        }
    }

    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        ["smaller", "same", "larger", "incomparable"][self as usize]
    }
}

/// Machines and inputs along which one formula outgrows another.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Excess {
    /// How fast each coordinate of the [`Domain`] grows, roughly. It is 0 for those that stay.
    pub pace: Vector,
    /// The coordinate that it is blamed on: N only if nothing else has to grow.
    pub coordinate: usize,
    /// The variables in terms of a growing x, such as `D ∝ x, M ∝ x, N ∝ x²`.
    pub along: String,
    /// The ratio of the formulas there, such as `log x`.
    pub ratio: String,
    /// Whether that grows more slowly than any power of x.
    pub is_logarithmic: bool,
}

impl Domain {
    /// Calls `visit` toward each corner of each piece that lies within the assumptions. Returns the rays that span them.
    fn explore(&self, visit: &mut dyn FnMut(&Limit) -> Result<()>) -> Result<Vec<Vector>> {
        let mut planes = Vec::new();
        loop {
            let (known, rays) = (planes.len(), rays::rays(&self.free(), &planes));
            let mut directions = Direction::all(&rays, &planes);
            let (coarse, mut next) = (directions.len(), 0);
            while let Some(&direction) = directions.get(next) {
                let limit = Limit::new(self, direction);
                if limit.is_admitted()? {
                    visit(&limit)?;
                }
                for branch in limit.branches() {
                    rays::add_plane(&mut planes, branch.plane, &self.free());
                    if next < coarse {
                        directions.extend(rays.iter().filter_map(|ray| direction.balancing(&branch, ray)));
                    }
                }
                next += 1;
            }
            ensure!(planes.len() <= MOST_PLANES, "the formulas have too many terms and branches to be compared");
            if planes.len() == known {
                return Ok(rays);
            }
        }
    }

    /// The simplest ways in which `first` outgrows `second`. There is none if it is O(`second`).
    pub fn excesses(&self, first: &Formula, second: &Formula) -> Result<Vec<Excess>> {
        let (mut found, mut is_positive) = (Vec::<(Direction, Rank)>::new(), [false; 2]);
        self.explore(&mut |limit| {
            let ranks = [limit.rank_of(first)?, limit.rank_of(second)?];
            is_positive = [0, 1].map(|at| is_positive[at] || ranks[at].is_some());
            // Nothing is claimed where a formula is not positive.
            if let [Some(above), Some(below)] = ranks {
                found.extend(Some((limit.direction, above.over(below))).filter(|(_, ratio)| ratio.grows()));
            }
            Ok(())
        })?;
        if let Some(at) = is_positive.iter().position(|&is_positive| !is_positive) {
            return Err(anyhow!("`{}` is not positive anywhere within the assumptions", [first, second][at].text()));
        }
        found.sort_by(|a, b| a.0.intricacy().total_cmp(&b.0.intricacy()));
        let mut simplest = Vec::<Excess>::new();
        for (direction, ratio) in found {
            let pace = direction.pace();
            let moves_within = |other: &Excess| other.pace.iter().zip(pace).all(|(&its, own)| its == 0.0 || own > 0.0);
            if !simplest.iter().any(moves_within) {
                let (coordinate, along) = (domain::blamed(&pace), self.describe(&direction));
                let is_logarithmic = ratio.power_of_logarithm().is_some();
                simplest.push(Excess { pace, coordinate, along, ratio: ratio.math(), is_logarithmic });
            }
        }
        Ok(simplest)
    }

    /// How `first` grows beside `second`.
    pub fn order(&self, first: &Formula, second: &Formula) -> Result<Order> {
        Ok(Order::of(&[self.excesses(first, second)?, self.excesses(second, first)?]))
    }

    /// Its edges, each with the coordinate that it is named after. Every way to grow within the assumptions is a mixture
    /// of them. An assumption that holds only by a logarithmic factor is taken to hold.
    pub fn edges(&self) -> Result<Vec<(usize, Vector)>> {
        let mut admitted = Vec::new();
        let mut rays = self.explore(&mut |limit| {
            admitted.push(limit.direction);
            Ok(())
        })?;
        rays.retain(|ray| admitted.iter().any(|direction| direction.is_along(ray)));
        Ok(rays.into_iter().map(|ray| (domain::blamed(&ray), ray)).collect())
    }
}
