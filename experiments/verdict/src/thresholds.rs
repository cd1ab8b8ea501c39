//! Every number that a verdict turns on. `docs/verdicts.md` has the same table, and tests hold costs on either side of each.
//!
//! A *drift* is how far the logarithm of a cost moves along a stretch of a line, so 0.04 is about 4%.

/// Below this multiple of M, in-memory base cases decide the cost.
pub const LEAST_MEMORIES: u64 = 4;
/// A line over a smaller factor says nothing of its parameter.
pub const LEAST_SPAN: f64 = 2.0;
/// A formula gets a point of misfit for each such drift that it misses, beyond the noise.
pub const RESOLUTION: f64 = 0.04;
/// A formula is ruled out if it has more than one point beyond this multiple of the best one's misfit.
pub const LENIENCY: f64 = 1.25;
/// If the best formula has more points, the cost is of no order that is known here.
pub const WORST_FIT: f64 = 20.0;
/// A run whose ratio to a formula is this many times below the greatest may be in a cheap regime.
pub const CHEAP_FACTOR: f64 = 2.0;
/// Beyond these points, a cost that falls short of a formula counts ever less: it may be in a cheap regime.
pub const CHEAP_REGIME: f64 = 4.0;
/// Along N, a cost may rise beyond its formula as if this many memories of the input came free.
pub const FREE_MEMORIES: f64 = 2.0;
/// Where each item costs an I/O unless it is cached, as many as this many memories of them may hit.
pub const CACHED_MEMORIES: f64 = 3.0;
/// Or the share of hits may fade as slowly as this power of M/N.
pub const SLOWEST_WARMING: f64 = 1.0 / 3.0;
/// Over a factor of 32 in D, B or M, or at the end of a line in a parameter, a constant may drift by this much on its way to a limit.
pub const SETTLING: f64 = 0.3;
/// In a smaller block, headers and padding may cost as much as the items.
pub const FULL_BLOCK: f64 = 16.0;
/// Passes may come this many times faster or slower than a logarithm says, since no merge has a fan-in of all of M/B.
pub const FAN_IN_SLACK: f64 = 1.33;
/// Two machines must differ by so much of a pass before one has to be cheaper. Along N it is a whole pass.
pub const MOST_OF_A_PASS: f64 = 0.8;
/// A logarithm is looked for beside up to this many scans for each pass.
pub const MOST_SCANS_FOR_A_PASS: f64 = 6.0;
/// The points that a sum or a minimum starts with, since its second constant lets it fit more by chance.
pub const PRICE_OF_TWO_TERMS: f64 = 2.0;
/// How sure it must be that a drift is not the luck of the seeds.
pub const CONFIDENCE: f64 = 0.99;
/// The ratio to the bound must grow by this factor between the two runs that show `exceeds`.
pub const WITNESS_GROWTH: f64 = 1.5;
/// `consistent` rests on no run that held more heap than this, as a multiple of M.
pub const MOST_HEAP: f64 = 1.25;
/// An input from the search is judged in full if its lead over the usual ones grows by this factor at a larger size,
pub const GROWING_LEAD: f64 = 1.3;
/// or is so large.
pub const LARGE_LEAD: f64 = 4.0;
