//! Whether measurements support a bound. `docs/verdicts.md` explains the method.
//!
//! A bound holds if the ratio of I/Os to it stays level. The ways in which it usually fails are few: a missing
//! factor of merge passes, of log(N/M), of B or of D. For each such *gap*, the slope of log ratio against log gap is
//! 0 if the bound is right and 1 if it lacks that factor. The verdict asks on which side of ½ the slope lies.

use serde::Serialize;

use super::statistics::{Estimate, mean, scatter, slope, span};
use super::tables::{Row, group_by, method, rounded};
use crate::Bound;

/// Below this multiple of M, in-memory base cases decide the cost.
const LEAST_SIZE_IN_MEMORIES: u64 = 4;
const LEAST_SETTINGS: usize = 4;
const THRESHOLD: f64 = 0.5;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verdict {
    Consistent,
    Exceeds,
    #[default]
    Inconclusive,
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        ["consistent", "exceeds", "inconclusive"][self as usize]
    }
}

/// A row of `fits.csv`.
#[derive(Default, Serialize)]
pub(crate) struct Fit {
    pub(crate) experiment: String,
    algorithm: String,
    pub(crate) family: String,
    pub(crate) bound: String,
    pub(crate) verdict: Verdict,
    pub(crate) constant: Option<f64>,
    pub(super) constant_low: Option<f64>,
    pub(super) constant_high: Option<f64>,
    pub(super) exponent_n: Option<f64>,
    pub(super) exponent_b: Option<f64>,
    pub(super) exponent_d: Option<f64>,
    pub(super) best_bound: &'static str,
    settings: usize,
    replacement: String,
    pub(super) reason: String,
}

/// One size on one machine. Its seeds are averaged, since they share their step of the staircase.
struct Setting<'a> {
    rows: Vec<&'a Row>,
}

impl Setting<'_> {
    /// The mean over the seeds of the logarithm of a figure.
    fn log(&self, figure: impl Fn(&Row) -> Option<f64>) -> f64 {
        self.rows.iter().map(|row| figure(row).unwrap_or(1.0).ln()).sum::<f64>() / self.rows.len() as f64
    }
}

fn logs(settings: &[Setting], figure: impl Fn(&Row) -> Option<f64>) -> Vec<f64> {
    settings.iter().map(|setting| setting.log(&figure)).collect()
}

fn log_ratios(settings: &[Setting], bound: Bound) -> Vec<f64> {
    logs(settings, |row| Some(row.ios? as f64 / row.bound_at(bound)?))
}

fn memories(row: &Row) -> Option<f64> {
    Some(row.size? as f64 / row.memory as f64)
}

/// log_{M/B}(N/B), the factor between scan(N) and sort(N).
fn passes(row: &Row) -> Option<f64> {
    Some(row.bound_at(Bound::Sort)? / row.bound_at(Bound::Scan)?)
}

fn verdict(settings: &[Setting], bound: Bound) -> (Verdict, String) {
    if settings.len() < LEAST_SETTINGS {
        return (
            Verdict::Inconclusive,
            format!("fewer than {LEAST_SETTINGS} settings have N ≥ {LEAST_SIZE_IN_MEMORIES}M"),
        );
    }
    let ratios = log_ratios(settings, bound);
    let (blocks, disks) = (logs(settings, |row| Some(row.block as f64)), logs(settings, |row| Some(row.disks as f64)));
    let (passes, depths) = (logs(settings, passes), logs(settings, |row| Some(memories(row)?.log2())));
    // A sort moves the data once and then log_{M/B}(N/M) more times, one less than sort(N) says. An algorithm whose
    // cost is all in those passes climbs faster than sort(N) at first, so it is measured against them.
    let sorts = matches!(bound, Bound::Sort | Bound::Perm | Bound::SortLog | Bound::SquareRoot);
    let allowance = |passes: &f64| if sorts { (1.0 - (-passes).exp()).max(f64::EPSILON).ln() } else { 0.0 };
    let lenient: Vec<_> = ratios.iter().zip(&passes).map(|(ratio, passes)| ratio - allowance(passes)).collect();
    // Within one step of the staircase a sort looks like a scan, and across the edge of one it looks steeper than it is.
    let spans_a_pass = span(&passes.iter().map(|log| log.exp()).collect::<Vec<_>>()) >= 1.0;
    let is_wide = |logs: &[f64]| span(logs) >= 3.9f64.ln();
    let tests = [
        ("B", is_wide(&blocks).then(|| slope(&ratios, &blocks, &[&disks, &depths]))),
        ("D", is_wide(&disks).then(|| slope(&ratios, &disks, &[&blocks, &depths]))),
        ("the merge passes", spans_a_pass.then(|| slope(&lenient, &passes, &[&disks]))),
        ("log(N/M)", spans_a_pass.then(|| slope(&lenient, &depths, &[&blocks, &disks]))),
    ];
    let interval = |Estimate { value, margin }| margin.map(|margin| (value, margin));
    let slopes: Vec<_> = tests.into_iter().filter_map(|(gap, test)| Some((gap, interval(test??)?))).collect();
    let describe = |(gap, (value, margin)): &(&str, (f64, f64))| format!("{gap} (slope {value:.2} ± {margin:.2})");

    if let Some(steep) = slopes.iter().find(|(_, (value, margin))| value - margin > THRESHOLD) {
        (Verdict::Exceeds, format!("the ratio grows with {}", describe(steep)))
    } else if !spans_a_pass {
        (Verdict::Inconclusive, "the range is too narrow: it spans less than one merge pass".into())
    } else if let Some(unsure) = slopes.iter().find(|(_, (value, margin))| value + margin >= THRESHOLD) {
        (Verdict::Inconclusive, format!("the ratio may grow with {}", describe(unsure)))
    } else {
        let gaps: Vec<_> = slopes.iter().map(|(gap, _)| *gap).collect();
        (Verdict::Consistent, format!("the ratio does not follow {}", gaps.join(", ")))
    }
}

impl Fit {
    pub(super) const HEADER: &str = "experiment,algorithm,family,bound,verdict,constant,constant_low,constant_high,\
        exponent_N,exponent_B,exponent_D,best_bound,settings,replacement,reason";

    pub(crate) fn method(&self) -> String {
        method(&self.algorithm, &self.replacement)
    }

    fn of(rows: &[&Row]) -> Self {
        let Row { experiment, algorithm, family, bound, replacement, .. } = rows[0].clone();
        let fit = Self { experiment, algorithm, family, bound, replacement, ..Self::default() };
        let measured = rows.iter().copied().filter(|row| row.ios > Some(0) && row.bound_at(Bound::Scan) > Some(0.0));
        let settings = group_by(measured, |row| (row.n, row.disks, row.block, row.memory));
        let Some(bound) = Bound::named(&fit.bound).ok().filter(|_| !settings.is_empty()) else {
            return Self { reason: "no I/Os were measured".into(), ..fit };
        };
        let is_external = |setting: &Setting| setting.log(memories) >= (LEAST_SIZE_IN_MEMORIES as f64 - 0.1).ln();
        let (external, small): (Vec<_>, Vec<_>) =
            settings.into_iter().map(|rows| Setting { rows }).partition(is_external);
        let (verdict, reason) = verdict(&external, bound);
        let settings = if external.is_empty() { small } else { external };

        let constant = mean(&log_ratios(&settings, bound));
        let ios = logs(&settings, |row| row.ios.map(|ios| ios as f64));
        let figures: [fn(&Row) -> Option<u64>; 4] =
            [|row| row.size, |row| Some(row.block), |row| Some(row.disks), |row| Some(row.memory)];
        let [n, b, d, m] = figures.map(|figure| logs(&settings, |row| figure(row).map(|figure| figure as f64)));
        let exponent = |x: &[f64], controls: &[&[f64]]| {
            slope(&ios, x, controls).filter(|_| span(x) > 0.1).map(|slope| (slope.value * 1e3).round() / 1e3 + 0.0)
        };
        // The claimed bound comes first, so that it wins a tie.
        let misfit = |bound: &Bound| (scatter(&log_ratios(&settings, *bound)) * 1e6) as u64;
        let best = std::iter::once(bound).chain(Bound::ALL.map(|(bound, ..)| bound)).min_by_key(misfit);
        Self {
            verdict,
            constant: Some(rounded(constant.value.exp())),
            constant_low: constant.margin.map(|margin| rounded((constant.value - margin).exp())),
            constant_high: constant.margin.map(|margin| rounded((constant.value + margin).exp())),
            exponent_n: exponent(&n, &[&b, &d, &m]),
            exponent_b: exponent(&b, &[&n, &d, &m]),
            exponent_d: exponent(&d, &[&n, &b, &m]),
            best_bound: best.filter(|_| settings.len() >= LEAST_SETTINGS).map_or("", Bound::name),
            settings: settings.len(),
            reason,
            ..fit
        }
    }
}

/// A fit for each algorithm and family of each experiment.
pub(super) fn all(rows: &[Row]) -> Vec<Fit> {
    group_by(rows, |row| (&row.experiment, row.method(), &row.family)).iter().map(|rows| Fit::of(rows)).collect()
}
