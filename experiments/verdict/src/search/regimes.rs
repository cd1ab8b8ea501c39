//! Formulas for a cost with two regimes: a sum, a minimum, or one term with cheap runs below it.

use std::ops::Add;

use super::powers::Powers;
use super::{MERGE_PASSES, STRIPED_PASSES, Search};
use crate::statistics::average;
use crate::stretch::Forecast;
use crate::thresholds::{CHEAP_FACTOR, FULL_BLOCK, MOST_SCANS_FOR_A_PASS, PRICE_OF_TWO_TERMS, WORST_FIT};

const MATRIX_PRODUCT: &str = "N^1.5/(B*sqrt(M))";

/// The constants to try before the second of two terms, in steps of √2. With each, it is a fifth of their sum somewhere,
/// and the first is two thirds of it somewhere.
fn weights(first: &[f64], second: &[f64]) -> impl Iterator<Item = f64> + use<> {
    let quotients = first.iter().zip(second).map(|(first, second)| (first / second).log2());
    let (least, greatest) = quotients.fold((f64::MAX, f64::MIN), |(low, high), one| (low.min(one), high.max(one)));
    ((2.0 * least).ceil() as i32 - 4..=(2.0 * greatest) as i32 - 2).map(|halves| (f64::from(halves) / 2.0).exp2())
}

impl Search<'_> {
    /// Offers a formula by the logarithm of its value at each setting. `beside` is what its constant may add.
    fn offer_values(&mut self, price: f64, logarithm: &dyn Fn(usize) -> f64, beside: &[Forecast], text: &str) {
        let stretches = &self.evidence.stretches;
        let forecast = |at: usize| {
            let drift = stretches[at].drift(logarithm);
            beside[at].map(|beside| drift + beside)
        };
        self.offer(price, &forecast, &|| text.into());
    }

    /// The costs of a sort, with few scans beside its passes and with many.
    fn sorts(&self, passes: &str) -> [Vec<f64>; 2] {
        [0.0, MOST_SCANS_FOR_A_PASS / 2.0].map(|scans| self.values(&format!("N/(D*B)*({scans} + {passes})")))
    }

    /// perm(N). A sort is never taken for it unless some runs with tiny stripes are on the branch N.
    pub(super) fn try_minima(&mut self) {
        let (sizes, stripes, beside) = (self.values("N"), self.values("D*B"), self.of_a_constant(false));
        for sorts in self.sorts(MERGE_PASSES) {
            for weight in weights(&sizes, &sorts) {
                let is_on_branch = |&at: &usize| stripes[at] <= FULL_BLOCK && sizes[at] < weight * sorts[at];
                if (0..sizes.len()).filter(is_on_branch).nth(1).is_some() {
                    let least = |at: usize| sizes[at].min(weight * sorts[at]).ln();
                    self.offer_values(PRICE_OF_TWO_TERMS, &least, &beside, "perm(N)");
                }
            }
        }
    }

    /// A term that most runs follow, while the others lie far below it, as a pager's do once a row or a column fits.
    pub(super) fn try_envelopes(&mut self) {
        let constants = [false, true].map(|streams| self.of_a_constant(streams));
        let costs = Vec::from_iter(self.settings.iter().map(|setting| setting.cost.ln()));
        for powers in Powers::all(self.moves, self.frame).filter(Powers::is_plain) {
            let ratios = Vec::from_iter(costs.iter().zip(&self.logarithms).map(|(cost, all)| cost - powers.of(all)));
            let floor = ratios.iter().copied().fold(f64::MIN, f64::max) - CHEAP_FACTOR.ln();
            let usual = Vec::from_iter(ratios.iter().copied().filter(|&ratio| ratio >= floor));
            let (level, cheap_share) = (average(&usual), 1.0 - usual.len() as f64 / ratios.len() as f64);
            if cheap_share < 0.5 {
                let followed = |at: usize| if ratios[at] < floor { costs[at] } else { costs[at] - ratios[at] + level };
                let (price, beside) =
                    (PRICE_OF_TWO_TERMS + WORST_FIT * cheap_share, &constants[usize::from(powers.streams)]);
                self.offer_values(price, &followed, beside, &powers.text(self.frame, ""));
            }
        }
    }

    /// The usual costs of streaming, each with its values. One on a single disk may have a part that uses all.
    fn streams(&self) -> Vec<(String, Vec<f64>)> {
        let mut all = vec![("scan(N)".to_string(), self.values("scan(N)"))];
        for text in ["N/B", MATRIX_PRODUCT] {
            all.extend([text, &format!("{text}*(1 + 1/D)")].map(|counted| (text.into(), self.values(counted))));
        }
        all.extend(self.sorts(MERGE_PASSES).map(|costs| ("sort(N)".into(), costs)));
        all.extend(self.sorts(STRIPED_PASSES).map(|costs| (format!("scan(N)*{STRIPED_PASSES}"), costs)));
        all
    }

    /// A plain term beside one of streaming, or the greater of the two.
    pub(super) fn try_sums(&mut self) {
        let (streams, constants) = (self.streams(), [false, true].map(|streams| self.of_a_constant(streams)));
        for powers in Powers::all(self.moves, self.frame).filter(Powers::is_plain) {
            let term = Vec::from_iter(self.logarithms.iter().map(|logarithms| powers.of(logarithms).exp()));
            for (name, stream) in &streams {
                let mut beside = constants[usize::from(powers.streams)].clone();
                if name.contains(STRIPED_PASSES) {
                    beside =
                        self.evidence.stretches.iter().zip(beside).map(|(one, drift)| one.if_striped(drift)).collect();
                }
                let text = format!("{} + {name}", powers.text(self.frame, ""));
                for weight in weights(&term, stream) {
                    for join in [f64::add, f64::max] {
                        let joined = |at: usize| join(term[at], weight * stream[at]).ln();
                        self.offer_values(PRICE_OF_TWO_TERMS, &joined, &beside, &text);
                    }
                }
            }
        }
    }
}
