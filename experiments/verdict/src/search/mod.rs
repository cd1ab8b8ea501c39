//! The search for the formulas with the least misfit: products of powers with at most one slow factor, and only if none
//! of those fits, formulas with two regimes.

mod factors;
mod powers;
mod regimes;

use pdmlab_formula::order::Order;
use pdmlab_formula::{Formula, Scope};
use powers::Powers;

use crate::evidence::Evidence;
use crate::frame::Frame;
use crate::stretch::Forecast;
use crate::thresholds::{LENIENCY, PRICE_OF_TWO_TERMS};
use crate::{Measurement, group_by};

const MERGE_PASSES: &str = "log(M/B, N/B)";
const STRIPED_PASSES: &str = "log(M/(D*B), N/(D*B))";
const ANY_DRIFT: Forecast = [f64::MIN, f64::MAX];

/// The greatest misfit that survives beside the best one.
fn limit(best: f64) -> f64 {
    LENIENCY * best + 1.0
}

fn parsed(text: &str) -> Formula {
    Formula::parse(text).expect("candidates are well formed")
}

fn distinct(texts: impl Iterator<Item = String>) -> impl Iterator<Item = String> {
    group_by(texts, String::clone).into_iter().flat_map(|mut alike| alike.pop())
}

struct Search<'a> {
    settings: &'a [Measurement],
    frame: &'a Frame,
    evidence: &'a Evidence,
    /// Whether each coordinate can grow.
    moves: &'a [bool],
    /// For each setting, the logarithm of each coordinate's variable.
    logarithms: Vec<Vec<f64>>,
    /// The least misfit so far.
    best: f64,
    /// The least of a single term, once all are tried. Two regimes must beat it.
    to_beat: f64,
    /// Each formula that survived when it was offered, with its misfit.
    found: Vec<(f64, String)>,
}

/// The least misfit, and the formulas that the evidence cannot rule out, the best first.
pub(crate) fn survivors(
    settings: &[Measurement],
    frame: &Frame,
    evidence: &Evidence,
    moves: &[bool],
) -> (f64, Vec<Formula>) {
    let axes = frame.axes();
    let variable = |setting: &Measurement, name: &str| match name {
        "E" => setting.get("V").map(|vertices| setting.size / vertices),
        _ => setting.get(name),
    };
    let logarithms = |setting| axes.iter().map(|axis| variable(setting, axis.name()).unwrap_or(1.0).ln()).collect();
    let logarithms = settings.iter().map(logarithms).collect();
    let (best, to_beat) = (f64::INFINITY, f64::INFINITY);
    let mut search = Search { settings, frame, evidence, moves, logarithms, best, to_beat, found: Vec::new() };
    search.try_single_terms();
    search.to_beat = search.best;
    if search.best > PRICE_OF_TWO_TERMS {
        search.try_minima();
        search.try_sums();
        search.try_envelopes();
    }
    let mut found = std::mem::take(&mut search.found);
    found.retain(|(misfit, _)| *misfit <= limit(search.best));
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    let texts = distinct(found.into_iter().map(|(_, text)| text)).map(|text| search.without_lower_term(text));
    (search.best, distinct(texts).map(|text| parsed(&text)).collect())
}

/// A cost that grows faster than N is too dear to be run until the base of its logarithm shows. This leaves out those of its
/// formulas that differ from one with the base M/B only in that.
pub(crate) fn keep_to_the_base_of_a_merge(survivors: &mut Vec<Formula>) {
    let texts = Vec::from_iter(survivors.iter().map(|formula| formula.text().to_string()));
    survivors.retain(|formula| {
        let powers =
            [STRIPED_PASSES, "log(N/M)", "log(N)"].iter().find_map(|factor| formula.text().strip_suffix(factor));
        powers.is_none_or(|powers| !powers.starts_with("N^") || !texts.contains(&format!("{powers}{MERGE_PASSES}")))
    });
}

impl Search<'_> {
    /// The value of a formula at each setting.
    fn values(&self, text: &str) -> Vec<f64> {
        let formula = parsed(text);
        self.settings.iter().map(|setting| formula.value(setting).unwrap_or(1.0)).collect()
    }

    fn without_lower_term(&self, text: String) -> String {
        let Some((first, second)) = text.split_once(" + ") else { return text };
        match self.frame.domain.order(&parsed(first), &parsed(second)) {
            Ok(Order::Larger) => first.into(),
            Ok(Order::Smaller | Order::Same) => second.into(),
            _ => text,
        }
    }

    /// Keeps a formula if it may survive, and then returns its misfit.
    fn offer(&mut self, price: f64, forecast: &dyn Fn(usize) -> Forecast, text: &dyn Fn() -> String) -> Option<f64> {
        let misfit = price + self.evidence.misfit(forecast, limit(self.best).min(self.to_beat) - price)?;
        self.best = self.best.min(misfit);
        self.found.push((misfit, text()));
        Some(misfit)
    }

    fn try_single_terms(&mut self) {
        let (frame, evidence, stretches, factors) =
            (self.frame, self.evidence, &self.evidence.stretches, self.factors());
        let constants = [false, true].map(|streams| self.of_a_constant(streams));
        let of_variables = |at: usize| {
            (0..self.moves.len()).map(|one| stretches[at].drift(|setting| self.logarithms[setting][one])).collect()
        };
        let drifts: Vec<Vec<f64>> = (0..stretches.len()).map(of_variables).collect();
        let widest = |at: usize| {
            let all = factors.iter().flat_map(|factor| &factor.forecasts).chain(&constants).map(|all| all[at]);
            all.fold([0.0; 2], |[least, greatest]: Forecast, [low, high]| [least.min(low), greatest.max(high)])
        };
        let of_any_factor = Vec::from_iter((0..stretches.len()).map(widest));

        for powers in Powers::all(self.moves, frame) {
            let forecast = |slow: &[Forecast], at: usize, may_waste: bool| {
                let slow = if may_waste { stretches[at].with_tiny_blocks(slow[at]) } else { slow[at] };
                slow.map(|drift| drift + powers.of(&drifts[at]))
            };
            let with = |slow: &[Forecast], at: usize| forecast(slow, at, powers.may_waste_tiny_blocks());
            if evidence.misfit(&|at| with(&of_any_factor, at), limit(self.best)).is_none() {
                continue;
            }
            let (constant, bare) = (&constants[usize::from(powers.streams)], || powers.text(frame, ""));
            self.offer(0.0, &|at| with(constant, at), &bare);

            // Much else may happen to suit a logarithm. So one is ruled out if the lines in N are better off without it,
            let along_size = |slow: &[Forecast], limit: f64| {
                evidence.misfit(&|at| if stretches[at].is_in_size { with(slow, at) } else { ANY_DRIFT }, limit)
            };
            let (most_along_size, mut least) = (along_size(constant, f64::INFINITY).map_or(0.0, limit), f64::INFINITY);
            for factor in factors.iter().filter(|factor| (factor.suits)(&powers)) {
                for slow in factor.forecasts.iter().filter(|slow| along_size(slow, most_along_size).is_some()) {
                    let may_waste = powers.may_waste_tiny_blocks() && !factor.is_in_block;
                    let misfit =
                        self.offer(0.0, &|at| forecast(slow, at, may_waste), &|| powers.text(frame, &factor.text));
                    least = least.min(misfit.unwrap_or(f64::INFINITY));
                }
            }
            // and it rules out the bare powers only by a rise that could go on for ever.
            let rises =
                |at: usize| if stretches[at].shows_a_trend { [f64::MIN, with(constant, at)[1]] } else { ANY_DRIFT };
            let misfit = evidence.misfit(&rises, limit(self.best)).filter(|_| least.is_finite());
            self.found.extend(misfit.map(|misfit| (misfit.max(least), bare())));
        }
    }
}
