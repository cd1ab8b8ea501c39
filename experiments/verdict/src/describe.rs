//! Constants, exponents and formulas that describe measurements. No verdict rests on them.

use pdmlab_formula::{Formula, NAMED_BOUNDS, Scope};

use crate::Measurement;
use crate::statistics::{average, deviation, slope, span};

/// The logarithm of each ratio of cost to a formula, if it has a value everywhere.
fn log_ratios(settings: &[Measurement], formula: &Formula) -> Option<Vec<f64>> {
    let reading = formula.reading();
    settings.iter().map(|setting| Some((setting.cost / reading.value(setting)?).ln())).collect()
}

/// How far the costs stray from a formula, if by no more than a factor of `widest`. Whatever the formula, the part of the
/// input that fits in memory may come free.
fn misfit(settings: &[Measurement], formula: &Formula, widest: f64) -> Option<f64> {
    let ratios = log_ratios(settings, formula)?;
    let with_free_part = |memories: f64| {
        let paid = |setting: &Measurement| 1.0 - (memories * setting.setting().memory as f64 / setting.size).min(0.5);
        Vec::from_iter(ratios.iter().zip(settings).map(|(ratio, setting)| ratio - paid(setting).ln()))
    };
    let close = [0.0, 0.7, 1.4].map(with_free_part).into_iter().filter(|ratios| span(ratios) <= widest.ln());
    close.map(|ratios| deviation(&ratios)).reduce(f64::min)
}

/// The settings with a cost that are well beyond memory; if there is none, the others.
fn telling(measurements: &[Measurement]) -> Vec<Measurement> {
    let settings = Measurement::averaged(measurements).into_iter().filter(|setting| setting.cost > 0.0);
    let (external, small): (Vec<_>, Vec<_>) = settings.partition(Measurement::is_external);
    if external.is_empty() { small } else { external }
}

/// Figures on the ratio of cost to bound.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Description {
    /// How many settings they come from.
    pub settings: usize,
    /// The geometric mean.
    pub constant: f64,
    /// The least.
    pub least: f64,
    /// The greatest.
    pub greatest: f64,
    /// The slope of log cost against the log of each of N, D, B and M that varied on its own.
    pub exponents: [Option<f64>; 4],
    /// The named bound that the cost follows clearly better than any other.
    pub best_bound: Option<&'static str>,
}

fn best_bound(settings: &[Measurement]) -> Option<&'static str> {
    let ratios = |name| log_ratios(settings, &Formula::bound(name).ok()?);
    // perm(N) is no rival where it is just one of its branches.
    let is_rival =
        |name: &&str| *name != "perm" || ["sort", "linear"].iter().all(|branch| ratios(branch) != ratios("perm"));
    let names = NAMED_BOUNDS.iter().map(|&(name, _)| name).filter(is_rival);
    let mut misfits = Vec::from_iter(
        names.filter_map(|name| Some((misfit(settings, &Formula::bound(name).ok()?, f64::INFINITY)?, name))),
    );
    misfits.sort_by(|a, b| a.0.total_cmp(&b.0));
    let [(best, name), (second, _), ..] = misfits[..] else { return None };
    (settings.len() >= 4 && best < 0.25 && second > 1.25 * best + 0.01).then_some(name)
}

impl Description {
    /// `None` if nothing had a cost.
    pub fn of(measurements: &[Measurement], bound: &Formula) -> Option<Self> {
        let settings = telling(measurements);
        let ratios = log_ratios(&settings, bound).filter(|ratios| !ratios.is_empty())?;
        let costs = Vec::from_iter(settings.iter().map(|setting| setting.cost.ln()));
        let logs =
            ["N", "D", "B", "M"].map(|name| Vec::from_iter(settings.iter().flat_map(|one| one.get(name)).map(f64::ln)));
        let exponent = |at: usize| {
            let controls = Vec::from_iter((0..4).filter(|&other| other != at).map(|other| &logs[other][..]));
            slope(&costs, &logs[at], &controls).filter(|_| span(&logs[at]) > 0.1)
        };
        Some(Self {
            settings: settings.len(),
            constant: average(&ratios).exp(),
            least: ratios.iter().copied().fold(f64::MAX, f64::min).exp(),
            greatest: ratios.iter().copied().fold(f64::MIN, f64::max).exp(),
            exponents: [0, 1, 2, 3].map(exponent),
            best_bound: best_bound(&settings),
        })
    }
}

/// Formulas of one term, each with how hard it is to read: a power of N, over powers of D, B and M, times logarithms.
fn candidates() -> Vec<(String, usize)> {
    let logs =
        ["", "log(M/B, N/B)", "log(M/(D*B), N/(D*B))", "log(N/M)", "log(N)", "log(B, N)", "log(M/B, N/B)*log(N/M)"];
    let divisors = ["D", "B", "M"].map(|name| [String::new(), name.into(), format!("sqrt({name})")]);
    let mut all = Vec::new();
    for (size, size_weight) in [("N", 0), ("1", 1), ("N^1.5", 1), ("N^2", 1), ("sqrt(N)", 2)] {
        for choice in (0..27).map(|code| [code % 3, code / 3 % 3, code / 9]) {
            let chosen = Vec::from_iter((0..3).map(|at| &*divisors[at][choice[at]]).filter(|part| !part.is_empty()));
            let term = match chosen[..] {
                [] => size.into(),
                ["D", "B"] if size == "N" => "scan(N)".into(),
                [only] => format!("{size}/{only}"),
                _ => format!("{size}/({})", chosen.join("*")),
            };
            for (log, log_weight) in logs.into_iter().zip([0, 1, 2, 1, 2, 2, 3]) {
                let text = if log.is_empty() { term.clone() } else { format!("{term}*{log}") };
                let text = text.replace("scan(N)*log(M/B, N/B)", "sort(N)");
                all.push((
                    text.trim_start_matches("1*").into(),
                    size_weight + choice.iter().sum::<usize>() + log_weight,
                ));
            }
        }
    }
    all.extend([("perm(N)".into(), 4), ("N/sqrt(D*B) + sort(N)".into(), 5)]);
    all
}

/// The simplest formula in N, D, B and M that the costs follow, within a factor of 4 between any two settings.
pub fn simplest_formula(measurements: &[Measurement]) -> Option<Formula> {
    /// How much closer a formula must fit to be worth one more symbol.
    const PRICE: f64 = 0.015;
    let settings = Some(telling(measurements)).filter(|settings| settings.len() >= 4)?;
    let scored = candidates().into_iter().filter_map(|(text, weight)| {
        let formula = Formula::parse(&text).ok()?;
        Some((misfit(&settings, &formula, 4.0)? + PRICE * weight as f64, formula))
    });
    scored.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, formula)| formula)
}
