//! Each threshold, with a cost on either side of it.

use pdmlab_formula::Formula;
use pdmlab_verdict::thresholds::*;
use pdmlab_verdict::{Assessment, Measurement, Orders, Terms, Verdict};

/// A setting, as a cost sees it.
#[derive(Clone, Copy)]
struct At {
    /// N/M.
    memories: f64,
    disks: f64,
    block: f64,
    memory: f64,
}

impl At {
    fn size(self) -> f64 {
        self.memories * self.memory
    }

    fn scan(self) -> f64 {
        self.size() / self.disks / self.block
    }

    /// After runs of M, if a run that is merged takes a buffer of this size.
    fn passes(self, buffer: f64) -> f64 {
        self.memories.log(self.memory / buffer)
    }
}

/// N/M, D, B and M: a line in N up to `deepest`, three edges, smaller blocks, and one stripe on few disks and on many.
fn design(deepest: u64, depth_of_twins: u64) -> Vec<[u64; 4]> {
    let sizes = (2..=deepest.ilog2()).map(|power| [1 << power, 1, 128, 1024]);
    let edges = [2, 4, 8, 16, 32].map(|x| [[4, x, 128, 1024 * x], [4, 1, 128 * x, 1024 * x], [4, 1, 128, 1024 * x]]);
    let pairs = [[deepest, 1, 16, 1024], [depth_of_twins, 1, 1024, 8192], [depth_of_twins, 64, 16, 8192]];
    sizes.chain(edges.concat()).chain(pairs).collect()
}

fn measured(settings: &[[u64; 4]], cost: impl Fn(At) -> f64) -> Vec<Measurement> {
    let measure = |&setting: &[u64; 4]| {
        let [memories, disks, block, memory] = setting.map(|count| count as f64);
        let (at, sizes) =
            (At { memories, disks, block, memory }, [setting[0] * setting[3], setting[1], setting[2], setting[3]]);
        Measurement { sizes, size: at.size(), cost: cost(at), ..Measurement::default() }
    };
    settings.iter().map(measure).collect()
}

fn assessed(settings: &[[u64; 4]], cost: impl Fn(At) -> f64, bound: &str) -> Assessment {
    Assessment::of(&measured(settings, cost), &Formula::bound(bound).unwrap(), &[])
}

fn passes(cost: impl Fn(At) -> f64, bound: &str) -> bool {
    assessed(&design(4096, 128), cost, bound).verdict() == Verdict::Consistent
}

/// The formulas that are left, the best first.
fn orders(settings: &[[u64; 4]], cost: impl Fn(At) -> f64) -> Vec<String> {
    let orders = Orders::of(&measured(settings, cost), &Terms::default()).unwrap();
    orders.best().into_iter().chain(orders.rivals()).map(|order| order.text().into()).collect()
}

#[test]
fn the_manual_has_each_with_its_value() {
    let (source, manual) = (include_str!("../src/thresholds.rs"), include_str!("../../../docs/verdicts.md"));
    let declared = Vec::from_iter(source.lines().filter_map(|line| line.strip_prefix("pub const ")?.strip_suffix(';')));
    for line in &declared {
        let (name, value) = (line.split(':').next().unwrap(), line.split("= ").nth(1).unwrap());
        let row = format!("| `{name}` | {} |", value.replace(".0 / ", "/").trim_end_matches(".0"));
        assert!(manual.contains(&row), "{row}");
    }
    assert_eq!(
        manual.lines().filter(|line| line.starts_with("| `") && line[3..].starts_with(char::is_uppercase)).count(),
        declared.len()
    );
}

#[test]
fn small_inputs_and_short_lines_do_not_count() {
    let free_up_to = |memories: u64| {
        let cost = |at: At| at.scan() * if at.memories <= memories as f64 { 0.1 } else { 1.0 };
        assessed(&[&design(64, 64)[..], &[[2, 1, 128, 1024]]].concat(), cost, "scan").verdict()
    };
    assert_eq!([LEAST_MEMORIES - 1, LEAST_MEMORIES].map(|most| free_up_to(most) == Verdict::Consistent), [true, false]);

    let with_disks = |disks: f64| {
        let settings =
            Vec::from_iter((2..12).flat_map(|power| [4, disks as u64].map(|disks| [1 << power, disks, 16, 1024])));
        assessed(&settings, |at| at.scan() * at.disks, "scan").verdict_on("D")
    };
    assert_eq!([4.0 * LEAST_SPAN - 1.0, 4.0 * LEAST_SPAN].map(with_disks), [Verdict::Inconclusive, Verdict::Exceeds]);
}

#[test]
fn a_late_rise_is_seen_from_a_few_points_on() {
    let rising = |drift: f64| move |at: At| at.scan() * (drift * (at.memories / 256.0).log2().max(0.0) / 4.0).exp();
    assert!(passes(rising(RESOLUTION), "scan") && !passes(rising(8.0 * RESOLUTION), "scan"));
}

#[test]
fn the_worse_the_best_fit_the_more_rivals_are_kept_until_none_is_believed() {
    let dented = |depth: f64| move |at: At| at.scan() * if at.block == 16.0 { depth } else { 1.0 };
    assert_eq!(orders(&design(64, 64), dented(1.0)), ["scan(N)"]);
    assert!(LENIENCY > 1.0 && orders(&design(64, 64), dented(0.5)).len() > 1);

    let power = |exponent: f64| assessed(&design(4096, 128), |at| at.size().powf(exponent), "N^9");
    assert_eq!(power(3.0).verdict(), Verdict::Consistent);
    assert!(power(3.0 + RESOLUTION * WORST_FIT).reason().contains("no formula"));
}

#[test]
fn a_cheap_regime_is_forgiven_and_a_dear_one_is_not() {
    let with_much_memory =
        |factor: f64| move |at: At| at.size() * if at.memory / at.disks / at.block >= 128.0 { factor } else { 1.0 };
    assert_eq!(orders(&design(4096, 128), with_much_memory(CHEAP_FACTOR.powi(-4))), ["N"]);
    let far = (4.0 * CHEAP_REGIME * RESOLUTION).exp();
    assert!(passes(with_much_memory(far.recip()), "N") && !passes(with_much_memory(far), "N"));
}

#[test]
fn a_cost_may_warm_up() {
    let streaming = |free: f64| passes(|at| at.scan() * (1.0 - free / at.memories), "scan");
    assert_eq!([FREE_MEMORIES, 3.9].map(streaming), [true, false]);
    assert!(passes(|at| at.size() * (1.0 - CACHED_MEMORIES / at.memories), "N"));
    let fading = |power: f64| passes(|at| at.size() * (1.0 - at.memories.powf(-power)), "N");
    assert_eq!([2.0 * SLOWEST_WARMING, SLOWEST_WARMING / 4.0].map(fading), [true, false]);
}

#[test]
fn a_constant_may_settle_and_tiny_blocks_may_be_wasteful() {
    let settling = |drift: f64| passes(|at| at.scan() * (drift * at.disks.log2() / 5.0).exp(), "scan");
    assert_eq!([0.8 * SETTLING, 4.0 * SETTLING].map(settling), [true, false]);

    let settings = [design(4096, 128), [1, 2, 4].map(|block| [4, 1, block, 1024]).into()].concat();
    let padded_to = |full: f64| orders(&settings, |at| at.scan() * (full / at.block).max(1.0));
    assert!(padded_to(FULL_BLOCK) == ["scan(N)"] && padded_to(64.0 * FULL_BLOCK) != ["scan(N)"]);
}

#[test]
fn a_sort_is_known_by_its_passes() {
    let slower = |factor: f64| orders(&design(4096, 128), |at| at.scan() * (1.0 + factor * at.passes(at.block)));
    assert_eq!([slower(FAN_IN_SLACK), slower(FAN_IN_SLACK.recip())], [["sort(N)"]; 2]);

    let among = |scans: f64| passes(|at| at.scan() * (scans + 1.0 + at.passes(at.block)), "scan");
    assert_eq!([MOST_SCANS_FOR_A_PASS, 20.0 * MOST_SCANS_FOR_A_PASS].map(among), [false, true]);

    // With 8 and 512 blocks in memory, the passes differ by 2/9 for each doubling of N/M.
    let enough = (MOST_OF_A_PASS * 4.5).ceil() as u32;
    let striped = |doublings: u32| {
        orders(&design(4096, 1 << doublings), |at| at.scan() * (1.0 + at.passes(at.disks * at.block)))
            .contains(&"sort(N)".into())
    };
    assert_eq!([enough - 1, enough].map(striped), [true, false]);
}

#[test]
fn a_second_term_must_earn_its_price() {
    let beside_a_sort = |weight: f64| {
        let cost = |at: At| at.scan() * (1.0 + at.passes(at.block) + weight * (at.disks * at.block).sqrt());
        orders(&design(4096, 128), cost)[0].contains(" + ")
    };
    assert_eq!([PRICE_OF_TWO_TERMS * RESOLUTION / 64.0, 0.1].map(beside_a_sort), [false, true]);
}

#[test]
fn more_scatter_needs_more_seeds() {
    let needed = |scatter: f64| {
        let runs = [-1.0, 0.0, 1.0].map(|luck| measured(&design(64, 64), |at| at.scan() * (1.0 + luck * scatter)));
        Orders::of(&runs.concat(), &Terms::default()).unwrap().seeds_needed()
    };
    // Student's t for 6 degrees of freedom is 3.707 at that confidence.
    assert_eq!((CONFIDENCE, needed(0.0), needed(10.0 * RESOLUTION / 3.707)), (0.99, 1, 100));
}

#[test]
fn a_false_bound_is_exceeded_only_if_two_runs_show_it() {
    let growing =
        |factor: f64| assessed(&design(64, 64)[..20], |at| at.scan(), &format!("scan(N)/D^{}", factor.log(32.0)));
    let verdicts = [0.95, 1.05].map(|share| growing(share * WITNESS_GROWTH).verdict());
    assert_eq!(verdicts, [Verdict::Inconclusive, Verdict::Exceeds]);
}

#[test]
fn an_assumption_that_cannot_be_read_refutes_nothing() {
    let terms = Terms { assumptions: vec![pdmlab_formula::Condition::parse("M >= 2^D").unwrap()], ..Terms::default() };
    let orders = Orders::of(&measured(&design(4096, 128), At::scan), &terms).unwrap();
    let verdicts = ["scan", "scan(N)/D"].map(|bound| orders.assess(&Formula::bound(bound).unwrap(), &[]).verdict());
    assert_eq!(verdicts, [Verdict::Consistent, Verdict::Inconclusive]);
}
