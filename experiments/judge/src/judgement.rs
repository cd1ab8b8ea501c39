//! What the judge answers.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use pdmlab_formula::Formula;
use pdmlab_formula::count::brief;
use pdmlab_lab::shell;
use pdmlab_points::{Fit, Point, Record, Row, remarks, write_csv};
use pdmlab_verdict::{Assessment, Axis, Finding, Measurement, Orders, Verdict, group_by};
use serde_json::{Value, json};

use crate::inquiry::{Inquiry, Run};

/// What the judge found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Judgement {
    /// The verdict on the bound.
    pub verdict: Verdict,
    /// For N, D, B, M and each other direction, the least favourable finding on any family.
    pub findings: Assessment,
    /// The greatest ratio of I/Os to the bound.
    pub constant: Option<f64>,
    /// The family that it was met on.
    pub worst_family: String,
    /// Whether the bound holds, and on some family is of the order that fits best.
    pub tight: bool,
    /// The formula that the counts follow best, whatever the bound. Where families differ, one that no other outgrows.
    pub fitted: Option<Formula>,
    /// Formulas of other orders that those counts cannot rule out, the likeliest first.
    pub rivals: Vec<Formula>,
    /// After `Exceeds`, two runs. The ratio of the second is at least 1.5 times that of the first.
    pub witness: Option<[Row; 2]>,
    /// The least favourable verdict on the blocks in use.
    pub space: Verdict,
    /// All of this and more, for each family.
    pub fits: Vec<Fit>,
    /// Every run.
    pub rows: Vec<Row>,
    /// For each of N, D, B and M, the runs of its longest line on each family.
    pub lines: [Vec<Row>; 4],
    /// Likewise for E and for each parameter that was varied.
    pub other_lines: Vec<(String, Vec<Row>)>,
    /// Which inputs the verdict is for, and what the search for a worse one found, in sentences.
    pub scope: String,
}

/// More would tell a reader nothing.
const MOST_RIVALS: usize = 3;

/// A run that was stopped may cost any amount, so no bound is consistent with it.
fn doubt_after(stopped: &Row) -> String {
    let ratio = stopped.ratio.map_or(String::new(), |ratio| format!(" at {} times the bound", brief(ratio)));
    let command = shell::line(&stopped.command());
    format!("a run was stopped{ratio}, and may never end; mend that, or give more effort. It is: {command}")
}

/// What the runs on one family say of one bound.
struct Case {
    rows: Vec<Row>,
    fit: Fit,
    orders: Orders,
}

impl Case {
    /// `place` is that of the bound among those of the trial.
    fn of(inquiry: &Inquiry, place: usize, bound: &Formula) -> Result<Self> {
        let mut claim = (*inquiry.bench.claim).clone();
        claim.bound = Some(bound.clone());
        let (claim, experiment) = (Arc::new(claim), Judgement::name(place));
        let row = |(run, record): (&Run, &Record)| {
            let task = inquiry.bench.task(&run.0, run.1)?;
            let point = Point::generated(&experiment, task, claim.clone());
            Ok(record.clone().for_point(&point).row)
        };
        let measured = |setting: &_| {
            let row = &inquiry.records[&(Clone::clone(setting), 0)].row;
            row.ios.filter(|_| row.shows_the_order()).map(|ios| row.measurement(ios))
        };
        let probes = inquiry.probes[place].iter();
        let probes = probes.filter_map(|(axis, [low, high])| Some((axis.clone(), [measured(low)?, measured(high)?])));
        let evidence = inquiry.evidence().map(row).collect::<Result<Vec<_>>>()?;
        let rows = inquiry.records.iter().map(row).collect::<Result<Vec<_>>>()?;
        // If no run stayed within memory, the fit is to say so.
        let counted = Vec::from_iter(if evidence.is_empty() { &rows } else { &evidence });
        let mut fit = Fit::of(&counted, inquiry.bench.family.name, &inquiry.terms(), &Vec::from_iter(probes));
        fit.is_given = inquiry.bench.claim.bound.as_ref().map(Formula::math) != Some(bound.math());
        if let Some(stopped) =
            rows.iter().find(|row| inquiry.stopped().is_some_and(|one| one.sizes() == row.sizes() && row.is_stopped()))
        {
            let doubted =
                fit.ios.findings.iter_mut().filter(|one| one.axis == Axis::Size && one.verdict != Verdict::Exceeds);
            doubted.for_each(|one| {
                *one = Finding::without_points(&Axis::Size, Verdict::Inconclusive, doubt_after(stopped))
            });
        }
        Ok(Self { rows, fit, orders: inquiry.orders()? })
    }

    /// The runs of a setting.
    fn rows_at<'a>(&'a self, setting: &'a Measurement) -> impl Iterator<Item = &'a Row> {
        self.rows.iter().filter(move |row| row.is_ok() && row.measurement(0).has_setting_of(setting))
    }

    /// Where a setting has several seeds, the means show the growth, and so do the least and the greatest run.
    fn witness(&self) -> Option<[Row; 2]> {
        let [low, high] = self.fit.ios.decisive().filter(|one| one.verdict == Verdict::Exceeds)?.witness.as_ref()?;
        let by_ratio = |a: &&Row, b: &&Row| a.ratio.unwrap_or(0.0).total_cmp(&b.ratio.unwrap_or(0.0));
        Some([self.rows_at(low).min_by(by_ratio)?.clone(), self.rows_at(high).max_by(by_ratio)?.clone()])
    }

    fn lines(&self) -> Vec<(Axis, Vec<Row>)> {
        let rows =
            |line: Vec<&Measurement>| line.into_iter().flat_map(|setting| self.rows_at(setting)).cloned().collect();
        self.orders.longest_lines().into_iter().map(|(axis, line)| (axis, rows(line))).collect()
    }

    fn constant(&self) -> Option<f64> {
        self.fit.ratios.as_ref().map(|ratios| ratios.greatest)
    }
}

impl Judgement {
    /// What the rows of the bound at this place in a trial have as their `experiment`.
    fn name(place: usize) -> String {
        if place == 0 { "judge".into() } else { format!("judge-{}", place + 1) }
    }

    pub(crate) fn of(inquiries: &[Inquiry], place: usize, bound: &Formula, scope: &str) -> Result<Self> {
        let cases = inquiries.iter().map(|inquiry| Case::of(inquiry, place, bound)).collect::<Result<Vec<_>>>()?;
        let worst = cases.iter().max_by(|a, b| a.constant().unwrap_or(0.0).total_cmp(&b.constant().unwrap_or(0.0)));
        let worst = worst.unwrap_or(&cases[0]);
        let dearest =
            cases.iter().fold(worst, |so_far, case| if case.orders.outgrow(&so_far.orders) { case } else { so_far });
        let findings =
            group_by(cases.iter().flat_map(|case| case.fit.ios.findings.clone()), |one| one.axis.name().to_string());
        let findings = Assessment { findings: findings.into_iter().filter_map(Finding::combined).collect() };
        let lines = group_by(cases.iter().flat_map(Case::lines), |(axis, _)| axis.name().to_string());
        let mut lines = Vec::from_iter(lines.into_iter().map(|alike| {
            (alike[0].0.name().to_string(), Vec::from_iter(alike.into_iter().flat_map(|(_, rows)| rows)))
        }));
        let verdict = findings.verdict();
        Ok(Self {
            verdict,
            findings,
            constant: worst.constant(),
            worst_family: worst.fit.family.clone(),
            tight: verdict == Verdict::Consistent && cases.iter().any(|case| case.orders.is_tight(bound)),
            fitted: dearest.orders.best().cloned(),
            rivals: dearest.orders.rivals().take(MOST_RIVALS).cloned().collect(),
            witness: cases.iter().find_map(Case::witness),
            space: cases
                .iter()
                .map(|case| case.fit.space.verdict())
                .max_by_key(|one| one.gravity())
                .unwrap_or_default(),
            rows: cases.iter().flat_map(|case| case.rows.clone()).collect(),
            lines: Axis::OF_THE_MODEL
                .map(|axis| lines.extract_if(.., |(name, _)| name == axis.name()).flat_map(|(_, rows)| rows).collect()),
            other_lines: lines,
            scope: scope.into(),
            fits: cases.into_iter().map(|case| case.fit).collect(),
        })
    }

    /// Warnings, whether the answers went unchecked, and any runs that failed without ending the trial.
    pub fn remarks(&self) -> Vec<String> {
        let failed = Vec::from_iter(self.rows.iter().filter(|row| !row.is_ok()));
        let note = failed.first().map(|row @ Row { algorithm, params, status, .. }| {
            let (count, place) = (failed.len(), format!("{} {params}", row.sizes()));
            format!(
                "note: {algorithm}: no verdict rests on {count} runs that failed, such as at {}: {status}",
                place.trim()
            )
        });
        remarks(&self.rows).into_iter().chain(note).collect()
    }

    /// The greatest peak heap ÷ M.
    pub fn heap_share(&self) -> Option<f64> {
        self.fits.iter().filter_map(|fit| fit.heap_share).reduce(f64::max)
    }

    /// What `pdmlab judge --json` prints.
    pub fn json(&self) -> Value {
        let of_each = |value: fn(&Finding) -> &str| {
            Value::from_iter(self.findings.findings.iter().map(|finding| (finding.axis.name(), value(finding))))
        };
        let run = |row: &Row| {
            let Row { family, n, disks, block, memory, seed, ios, ratio, .. } = row;
            json!({
                "family": family, "n": n, "D": disks, "B": block, "M": memory, "seed": seed, "ios": ios, "ratio": ratio,
                "params": row.arguments(), "command": row.command(),
            })
        };
        let Fit { algorithm, bound, space_bound, .. } = &self.fits[0];
        json!({
            "algorithm": algorithm, "bound": bound, "verdict": self.verdict.name(),
            "verdicts": of_each(|finding| finding.verdict.name()), "reasons": of_each(|finding| &finding.reason),
            "constant": self.constant, "family": self.worst_family, "heap_share": self.heap_share(), "tight": self.tight,
            "fitted": self.fitted.as_ref().map(Formula::text), "rivals": Vec::from_iter(self.rivals.iter().map(Formula::text)),
            "witness": Vec::from_iter(self.witness.iter().flatten().map(run)),
            "space": {"bound": space_bound, "verdict": self.space.name()},
            "families": Vec::from_iter(self.fits.iter().map(|fit| &fit.family)), "runs": self.rows.len(),
            "scope": self.scope, "remarks": self.remarks(),
        })
    }

    /// Writes `results.csv` and `fits.csv`, as a sweep does.
    #[doc(hidden)]
    pub fn write_tables(all: &[Self], folder: &Path) -> Result<()> {
        write_csv(&folder.join("results.csv"), Row::HEADER, all.iter().flat_map(|one| &one.rows))?;
        write_csv(&folder.join("fits.csv"), Fit::HEADER, all.iter().flat_map(|one| &one.fits).map(Fit::cells))
    }
}
