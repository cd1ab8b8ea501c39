//! `fits.csv`: what the rows of one algorithm on one family say of its bounds.

use pdmlab_formats::spreadsheet_safe;
use pdmlab_formula::count::brief;
use pdmlab_formula::{Formula, Scope};
use pdmlab_lab::{Arguments, Parameter};
use pdmlab_verdict::thresholds::MOST_HEAP;
use pdmlab_verdict::{Assessment, Axis, Description, Finding, Orders, Probe, Terms, Verdict, group_by};

use crate::record::{Row, rounded};

/// A row of `fits.csv`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// The name of its experiment.
    pub experiment: String,
    /// What ran.
    pub algorithm: String,
    /// The values of the parameters that are not numbers, such as the pager's policy.
    pub variant: Arguments,
    /// The family or file, or `all files`.
    pub family: String,
    /// Where the algorithm is published.
    pub theorem: String,
    /// The bound on I/Os, as it was given. It is empty for an in-memory algorithm.
    pub bound: String,
    /// Whether a user gave it, in place of the algorithm's own.
    pub is_given: bool,
    /// The verdicts on it.
    pub ios: Assessment,
    /// The ratios to it.
    pub ratios: Option<Description>,
    /// The formula that the I/Os follow best, whatever the bound, if N, D, B and M all varied.
    pub fitted: Option<Formula>,
    /// The bound on the blocks in use.
    pub space_bound: String,
    /// The verdicts on it.
    pub space: Assessment,
    /// The ratios to it.
    pub space_ratios: Option<Description>,
    /// The greatest peak heap ÷ M.
    pub heap_share: Option<f64>,
    /// How many of its points no checker saw.
    pub unchecked: usize,
    /// Which points bear on no verdict.
    left_out: Vec<String>,
}

impl Row {
    /// The values of its parameters that are no quantity, and so make a variant of the algorithm.
    pub fn variant(&self) -> Arguments {
        let all = self.arguments();
        all.iter().filter(|&(name, _)| all.get(name).is_none() || name == Parameter::SOURCE.name).collect()
    }
}

/// An algorithm's name with some of its parameters, such as `paged-bfs (fifo)`.
pub fn method(algorithm: &str, variant: &Arguments) -> String {
    let shown = |(name, value): (&str, &str)| match value {
        _ if name == Parameter::REPLACEMENT.name => value.into(),
        "true" => name.into(),
        _ => format!("{name} = {value}"),
    };
    let shown = Vec::from_iter(variant.iter().map(shown)).join(", ");
    if shown.is_empty() { algorithm.into() } else { format!("{algorithm} ({shown})") }
}

impl Row {
    /// The name of its algorithm, with those of its parameters that `is_shown` picks.
    #[doc(hidden)]
    pub fn method(&self, is_shown: impl Fn(&str) -> bool) -> String {
        method(&self.algorithm, &self.arguments().iter().filter(|(name, _)| is_shown(name)).collect())
    }
}

impl Fit {
    #[doc(hidden)]
    pub const HEADER: &str = "experiment,algorithm,family,bound,verdict,constant,constant_low,constant_high,\
        exponent_N,exponent_B,exponent_D,best_bound,settings,replacement,reason,verdict_N,verdict_D,verdict_B,verdict_M,\
        verdict_params,params,exponent_M,space_bound,verdict_space,space_constant,heap_share,unchecked,fitted";

    /// The algorithm with its variant.
    pub fn method(&self) -> String {
        method(&self.algorithm, &self.variant)
    }

    /// The verdict on the I/Os.
    pub fn verdict(&self) -> Verdict {
        self.ios.verdict()
    }

    /// Why, and what went untested or was left out.
    pub fn reason(&self) -> String {
        let reason = if self.ratios.is_some() { self.ios.reason() } else { "no I/Os bear on it".into() };
        [&[reason], &self.left_out[..]].concat().join("; ")
    }

    #[doc(hidden)]
    pub fn cells(&self) -> Vec<String> {
        let figure = |figure: Option<f64>| figure.map(|figure| rounded(figure).to_string()).unwrap_or_default();
        let ratios = self.ratios.as_ref();
        let [n, d, b, m] =
            [0, 1, 2, 3].map(|at| figure(ratios.and_then(|all| Some((all.exponents[at]? * 1e3).round() / 1e3 + 0.0))));
        let on_parameters =
            self.ios.findings.iter().skip(4).map(|finding| (finding.axis.name(), finding.verdict.name()));
        let text = |text: &str| spreadsheet_safe(text).into_owned();
        let mut cells =
            Vec::from([&self.experiment, &self.algorithm, &self.family, &self.bound, self.verdict().name()].map(text));
        cells.extend(
            [|all: &Description| all.constant, |all: &Description| all.least, |all: &Description| all.greatest]
                .map(|of| figure(ratios.map(of))),
        );
        cells.extend([n, b, d, ratios.and_then(|all| all.best_bound).unwrap_or_default().into()]);
        cells.push(ratios.map_or(0, |all| all.settings).to_string());
        cells.extend([self.variant.text(Parameter::REPLACEMENT.name).unwrap_or_default(), &self.reason()].map(text));
        cells.extend(["N", "D", "B", "M"].map(|name| self.ios.verdict_on(name).name().into()));
        cells.extend([
            Arguments::from_iter(on_parameters).to_string(),
            self.variant.to_string(),
            m,
            text(&self.space_bound),
        ]);
        cells.push(if self.space_bound.is_empty() { Verdict::Untested } else { self.space.verdict() }.name().into());
        cells.extend([figure(self.space_ratios.as_ref().map(|all| all.greatest)), figure(self.heap_share)]);
        cells.extend([self.unchecked.to_string(), text(self.fitted.as_ref().map_or("", Formula::text))]);
        cells
    }

    /// `probes` are pairs of further runs, which may show the bound on I/Os being exceeded.
    #[doc(hidden)]
    pub fn of(rows: &[&Row], family: &str, terms: &Terms, probes: &[Probe]) -> Self {
        let Row { experiment, algorithm, theorem, bound, space_bound, .. } = rows[0].clone();
        let counted = Vec::from_iter(rows.iter().filter(|row| row.shows_the_order()));
        let judged = |bound: &str, cost: fn(&Row) -> Option<u64>, probes| {
            let Ok(bound) = Formula::bound(bound) else { return Default::default() };
            let costs = Vec::from_iter(counted.iter().filter_map(|row| Some(row.measurement(cost(row)?))));
            match Orders::of(&costs, terms) {
                Ok(orders) => (orders.assess(&bound, probes), orders.describe(&bound), orders.best_in_full().cloned()),
                Err(cause) => (Assessment::without_orders(&cause), Description::of(&costs, &bound), None),
            }
        };
        let (mut ios, ratios, fitted) = judged(&bound, |row| row.ios, probes);
        let (space, space_ratios, _) = judged(&space_bound, |row| row.peak_disk_blocks, &[]);
        let heap_share = counted.iter().filter_map(|row| row.heap_share()).reduce(f64::max);
        if let Some(share) = heap_share.filter(|&share| share > MOST_HEAP && ios.verdict() == Verdict::Consistent) {
            let reason =
                format!("a run held {} × M of heap, and so had more memory than M; use a larger M", brief(share));
            let in_memory = ios.findings.iter_mut().filter(|finding| finding.axis == Axis::Memory);
            in_memory
                .for_each(|one| *one = Finding::without_points(&Axis::Memory, Verdict::Inconclusive, reason.clone()));
        }
        let cause = |row: &&Row| match &*row.broken_assumption {
            _ if row.ios.is_none() || row.shows_the_order() => None,
            _ if row.is_stopped() => Some("that were stopped".to_string()),
            _ if !row.warnings.is_empty() => Some("with a warning".to_string()),
            broken => Some(format!("outside {broken}")),
        };
        let left_out = group_by(rows.iter().filter_map(cause), String::clone);
        Self {
            variant: rows[0].variant(),
            family: family.into(),
            heap_share,
            is_given: false,
            unchecked: rows.iter().filter(|row| row.is_ok() && !row.verified).count(),
            left_out: left_out.iter().map(|alike| format!("points left out {}: {}", alike[0], alike.len())).collect(),
            experiment,
            algorithm,
            theorem,
            bound,
            ios,
            ratios,
            fitted,
            space_bound,
            space,
            space_ratios,
        }
    }
}
