//! Random costs whose order is known. Each is counted as its mechanism would, and none by the judge's own formulas.

use pdmlab_formula::Sizes;
use rand::{Rng, RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(super) const STRIPED: &str = "scan(N)*log(M/(D*B), N/(D*B))";

/// The order of each mechanism. The judge has no formula for the last two.
pub(super) const ORDERS: [&str; 12] = [
    "scan(N)",
    "N/B",
    "sort(N)",
    STRIPED,
    "scan(N)*log(N/M)",
    "N",
    "N*log(B, N/M)",
    "N^2/(M*B)",
    "N/sqrt(D*B)",
    "sort(N)*log(N/M)",
    "N/B^0.75",
    "scan(N)*(N/M)^0.2",
];

/// One mechanism, with its hidden constants.
#[derive(Clone, Debug)]
struct Term {
    mechanism: usize,
    weight: f64,
    /// It fills M/this with items.
    memory_divisor: f64,
    /// A run that is merged takes so many buffers.
    buffers: f64,
    /// Whether each pass is a whole one.
    is_wasteful: bool,
    /// The power of M/N that its share of cache hits fades with.
    warming: f64,
}

impl Term {
    fn cost(&self, Sizes { n, disks, block, memory }: Sizes) -> f64 {
        let [size, disks, block, memory] = [n, disks, block, memory].map(|count| count as f64);
        let (scan, loads) = ((size / disks / block).ceil(), size / (memory / self.memory_divisor));
        let levels = |fan_in: f64| {
            let levels = loads.log(fan_in.floor().max(2.0));
            if self.is_wasteful { levels.ceil() } else { levels }
        };
        let sort = |buffer: f64| 2.0 * scan * (1.0 + levels(memory / (self.buffers * buffer) - 1.0));
        self.weight
            * match ORDERS[self.mechanism] {
                "scan(N)" => scan + memory / self.memory_divisor / disks / block,
                "N/B" => (size / block).ceil(),
                "sort(N)" => sort(block),
                STRIPED => sort(disks * block),
                "scan(N)*log(N/M)" => sort(memory),
                "N" => size * (1.0 - loads.powf(-self.warming)),
                "N*log(B, N/M)" => size * levels(block / self.buffers),
                "N^2/(M*B)" => (1.0 + loads.ceil()) * size / block,
                "N/sqrt(D*B)" => size / (disks * block).sqrt().floor(),
                "sort(N)*log(N/M)" => sort(block) * loads.log2().ceil(),
                "N/B^0.75" => size / block.powf(0.75),
                _ => scan * loads.powf(0.2),
            }
    }
}

/// One or two mechanisms, and perhaps luck.
#[derive(Clone, Debug)]
pub(super) struct Cost {
    terms: Vec<Term>,
    /// The most that a seed moves it by, as a share.
    scatter: f64,
}

impl Cost {
    pub(super) fn random(rng: &mut impl Rng) -> Self {
        let count = if rng.random_bool(0.4) { 2 } else { 1 };
        let term = |_| Term {
            mechanism: rng.random_range(0..ORDERS.len()),
            weight: rng.random_range(0.0..3f64).exp2(),
            memory_divisor: rng.random_range(0.0..3f64).exp2(),
            buffers: rng.random_range(1.0..3.0),
            is_wasteful: rng.random(),
            warming: rng.random_range(0.3..1.0),
        };
        Self { terms: (0..count).map(term).collect(), scatter: [0.0, 0.0, 0.03, 0.3][rng.random_range(0..4)] }
    }

    pub(super) fn order(&self) -> String {
        Vec::from_iter(self.terms.iter().map(|term| ORDERS[term.mechanism])).join(" + ")
    }

    pub(super) fn of(&self, sizes: Sizes, seed: u64) -> u64 {
        let run = <[u64; 4]>::from(sizes).iter().fold(seed, |hash, size| hash.wrapping_mul(1_000_003) ^ size);
        let luck = 1.0 + self.scatter * ChaCha8Rng::seed_from_u64(run).random_range(-1.0..1.0);
        (luck * self.terms.iter().map(|term| term.cost(sizes)).sum::<f64>()).ceil() as u64
    }
}
