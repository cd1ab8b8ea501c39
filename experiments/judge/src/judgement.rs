//! What the judge answers.

use std::path::Path;

use anyhow::Result;
use pdmlab_formula::Formula;
use pdmlab_points::{Fit, Row, remarks, write_csv};
use pdmlab_verdict::{Assessment, Verdict, simplest_formula};
use serde_json::{Value, json};

use crate::inquiry::Inquiry;

/// What the judge found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Judgement {
    /// The verdict on the bound.
    pub verdict: Verdict,
    /// For each of N, D, B and M, the least favourable finding on any family.
    pub findings: Assessment,
    /// The greatest ratio of I/Os to the bound.
    pub constant: Option<f64>,
    /// The family that it was met on.
    pub worst_family: String,
    /// Whether the bound holds, and on some family the ratio never falls away.
    pub tight: bool,
    /// The simplest formula that the counts on the worst family follow, whatever the claim.
    pub fitted: Option<Formula>,
    /// After `Exceeds`, two runs. The ratio of the second is at least 1.5 times that of the first.
    pub witness: Option<[Row; 2]>,
    /// The least favourable verdict on the blocks in use.
    pub space: Verdict,
    /// All of this and more, for each family.
    pub fits: Vec<Fit>,
    /// Every run.
    pub rows: Vec<Row>,
    /// For each of N, D, B and M, the runs that its verdicts rest on.
    pub lines: [Vec<Row>; 4],
}

impl Judgement {
    pub(crate) fn of(inquiries: &[Inquiry]) -> Self {
        let fits = Vec::from_iter(inquiries.iter().map(Inquiry::fit));
        let constant = |at: usize| fits[at].ratios.as_ref().map(|ratios| ratios.greatest);
        let worst = (0..fits.len())
            .max_by(|&a, &b| constant(a).unwrap_or(0.0).total_cmp(&constant(b).unwrap_or(0.0)))
            .unwrap_or(0);
        let finding = |axis: usize| {
            fits.iter().map(|fit| &fit.ios.findings[axis]).max_by_key(|finding| finding.verdict.gravity())
        };
        let findings = Assessment { findings: (0..4).filter_map(finding).cloned().collect() };
        let witness = inquiries.iter().zip(&fits).filter(|(_, fit)| fit.verdict() == Verdict::Exceeds).find_map(
            |(inquiry, fit)| {
                Some(
                    fit.ios
                        .decisive()?
                        .witness
                        .as_ref()?
                        .each_ref()
                        .map(|point| inquiry.records[&point.sizes.into()].row.clone()),
                )
            },
        );
        let (verdict, telling) = (findings.verdict(), Vec::from_iter(inquiries.iter().map(Inquiry::telling_rows)));
        Self {
            verdict,
            findings,
            constant: constant(worst),
            worst_family: fits[worst].family.clone(),
            tight: verdict == Verdict::Consistent
                && fits.iter().any(|fit| fit.ios.findings.iter().all(|one| !one.falls_away)),
            fitted: simplest_formula(&inquiries[worst].costs()),
            witness,
            space: fits
                .iter()
                .map(|fit| fit.space.verdict())
                .max_by_key(|verdict| verdict.gravity())
                .unwrap_or_default(),
            rows: inquiries.iter().flat_map(Inquiry::rows).cloned().collect(),
            lines: [0, 1, 2, 3].map(|axis| telling.iter().flat_map(|lines| lines[axis].clone()).collect()),
            fits,
        }
    }

    /// Warnings, and whether the answers went unchecked.
    pub fn remarks(&self) -> Vec<String> {
        remarks(&self.rows)
    }

    /// The greatest peak heap ÷ M.
    pub fn heap_share(&self) -> Option<f64> {
        self.fits.iter().filter_map(|fit| fit.heap_share).reduce(f64::max)
    }

    /// What `pdmlab judge --json` prints.
    pub fn json(&self) -> Value {
        let of_each = |value: fn(&pdmlab_verdict::Finding) -> &str| {
            Value::from_iter(self.findings.findings.iter().map(|finding| (finding.axis.name(), value(finding))))
        };
        let run = |row: &Row| {
            let Row { family, n, disks, block, memory, seed, ios, ratio, .. } = row;
            json!({"family": family, "n": n, "D": disks, "B": block, "M": memory, "seed": seed, "ios": ios, "ratio": ratio, "params": row.arguments()})
        };
        let Fit { algorithm, bound, space_bound, .. } = &self.fits[0];
        json!({
            "algorithm": algorithm, "bound": bound, "verdict": self.verdict.name(),
            "verdicts": of_each(|finding| finding.verdict.name()), "reasons": of_each(|finding| &finding.reason),
            "constant": self.constant, "family": self.worst_family, "heap_share": self.heap_share(), "tight": self.tight,
            "fitted": self.fitted.as_ref().map(Formula::text), "witness": Vec::from_iter(self.witness.iter().flatten().map(run)),
            "space": {"bound": space_bound, "verdict": self.space.name()},
            "families": Vec::from_iter(self.fits.iter().map(|fit| &fit.family)), "runs": self.rows.len(), "remarks": self.remarks(),
        })
    }

    /// Writes `results.csv` and `fits.csv`, as a sweep does.
    #[doc(hidden)]
    pub fn write_tables(&self, folder: &Path) -> Result<()> {
        write_csv(&folder.join("results.csv"), Row::HEADER, &self.rows)?;
        write_csv(&folder.join("fits.csv"), Fit::HEADER, self.fits.iter().map(Fit::cells))
    }
}
