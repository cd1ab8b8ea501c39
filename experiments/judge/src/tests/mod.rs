//! The laws of verdicts, and their error rates. The judge picks its runs as ever, and is told a known cost for each.
//!
//! `COSTS=400 cargo test -p pdmlab-judge -- --nocapture` prints the rates of `docs/verdicts.md`.

mod costs;

use std::time::Duration;

use costs::{Cost, ORDERS};
use pdmlab_formula::Formula;
use pdmlab_formula::order::Domain;
use pdmlab_lab::host::Host;
use pdmlab_lab::{Algorithm, InputKind, Registry};
use pdmlab_points::{PhaseCost, Record, Row};
use pdmlab_verdict::Verdict;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::bench::MOST_BYTES_OF_A_RUN;
use crate::inquiry::Inquiry;
use crate::rounds::judge_by;
use crate::{Judgement, Trial};

const EFFORTS: [f64; 2] = [1.0, 0.05];

fn registry() -> Registry {
    let host = Host { clock: || Duration::ZERO, cores: || None, free_bytes: |_| 0 };
    let mut registry = pdmlab_catalogue::registry(host);
    registry
        .algorithms
        .push(Algorithm::new("imagined", "", InputKind::Keys, |_| unreachable!()).claims("N").average_case());
    registry
}

fn judged(cost: &Cost, trial: &Trial, bounds: &[String]) -> Vec<Judgement> {
    let mut tell_costs = |inquiries: &mut [Inquiry]| {
        for run in inquiries[0].wanted().into_keys() {
            let (task, mut row) = (inquiries[0].bench.task(&run.0, run.1)?, Row::default());
            let (sizes, ios) = (task.sizes, cost.of(task.sizes, task.options.seed));
            assert!(task.estimated_bytes(sizes.n) <= MOST_BYTES_OF_A_RUN, "{sizes}");
            [row.n, row.disks, row.block, row.memory] = sizes.into();
            (row.size, row.ios, row.status) = (Some(sizes.n), Some(ios), "ok".into());
            let phases = vec![PhaseCost { phase: "solve".into(), ios, blocks_read: ios, blocks_written: 0 }];
            let record = Record { row, phases, ..Record::default() };
            inquiries[0].records.insert(run, record);
        }
        Ok(())
    };
    judge_by(trial, bounds, &registry(), &(), &mut tell_costs).unwrap()
}

fn verdicts(cost: &Cost, trial: &Trial, bounds: &[String]) -> Vec<Verdict> {
    judged(cost, trial, bounds).iter().map(|judgement| judgement.verdict).collect()
}

fn is_within(first: &str, second: &str) -> bool {
    let [first, second] = [first, second].map(|text| Formula::parse(text).unwrap());
    Domain::of_the_model().excesses(&first, &second).unwrap().is_empty()
}

fn random_bound(rng: &mut ChaCha8Rng) -> String {
    let mut pick = |all: &[&'static str]| all[rng.random_range(0..all.len())];
    let (first, second) = (pick(&ORDERS), pick(&ORDERS));
    let factor = pick(&["", "", "", "*log(N)", "/sqrt(D)", "/log(B)", "*sqrt(M)/B", "/log(N/M)", "*D"]);
    pick(&["F", "F", "F + G", "min(F, G)"]).replace('F', &format!("{first}{factor}")).replace('G', second)
}

/// The same order in other words.
fn respelled(bound: &str, rng: &mut ChaCha8Rng) -> String {
    let spellings =
        ["(F)/1000", "1e6*(F)", "max(F, (F)/log(N))", "(F) + (F)*M/N", "min(F, 7*(F))", "ceil(F)*(1 + 9/D)"];
    let usual = &spellings[..spellings.len() - usize::from(!is_within("1", bound))];
    usual[rng.random_range(0..usual.len())].replace('F', bound)
}

/// A count from the environment, and else one that keeps the tests quick.
fn costs(seed: u64, usual: u64) -> impl Iterator<Item = (Cost, ChaCha8Rng)> {
    let count = std::env::var("COSTS").map_or(usual, |count| count.parse().unwrap());
    (0..count).map(move |at| ChaCha8Rng::seed_from_u64(seed + at)).map(|mut rng| (Cost::random(&mut rng), rng))
}

#[test]
fn a_larger_bound_never_fares_worse_and_spelling_does_not_matter() {
    let mut compared = 0;
    for (cost, mut rng) in costs(1000, 10) {
        let mut bounds = vec![cost.order(), random_bound(&mut rng), random_bound(&mut rng), random_bound(&mut rng)];
        bounds.extend(bounds.clone().iter().map(|bound| respelled(bound, &mut rng)));
        bounds.push(format!("{} + {}", bounds[1], bounds[2]));
        let verdicts = verdicts(&cost, &Trial::new("imagined"), &bounds);
        for (smaller, its) in bounds.iter().zip(&verdicts) {
            for (larger, own) in
                bounds.iter().zip(&verdicts).filter(|(larger, _)| *larger != smaller && is_within(smaller, larger))
            {
                assert!(
                    own.gravity() <= its.gravity(),
                    "{cost:?} is {its:?} with {smaller}, and {own:?} with {larger}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared >= 100);
}

#[test]
fn less_effort_or_another_seed_never_reverses_a_verdict_and_few_are_wrong() {
    // For each effort; for true claims, false ones, and both again on costs that the judge has no formula for: right,
    // undecided and wrong.
    let (mut tally, mut reversed) = ([[[0; 3]; 4]; EFFORTS.len()], Vec::new());
    for (cost, mut rng) in costs(500_000, 20) {
        let bounds = [
            cost.order(),
            ORDERS[rng.random_range(0..ORDERS.len())].into(),
            random_bound(&mut rng),
            random_bound(&mut rng),
        ];
        let all =
            EFFORTS.map(|effort| judged(&cost, &Trial::new("imagined").effort(effort).seed(rng.random()), &bounds));
        for (at, bound) in bounds.iter().enumerate() {
            let holds = is_within(&cost.order(), bound);
            let is_foreign = ORDERS[ORDERS.len() - 2..].iter().any(|order| cost.order().contains(order));
            let outcomes = all.each_ref().map(|judgements| match judgements[at].verdict {
                Verdict::Inconclusive => 1,
                verdict => 2 * usize::from(holds != (verdict == Verdict::Consistent)),
            });
            for (effort, outcome) in outcomes.into_iter().enumerate() {
                tally[effort][usize::from(!holds) + 2 * usize::from(is_foreign)][outcome] += 1;
                if outcome == 2 {
                    println!("wrong at the effort {}: {} against {bound}", EFFORTS[effort], cost.order());
                }
            }
            reversed.extend((outcomes.contains(&0) && outcomes.contains(&2)).then(|| format!("{bound} for {cost:?}")));
        }
    }
    println!("right, undecided and wrong, of each kind of claim, at the efforts {EFFORTS:?}: {tally:?}");
    assert_eq!(reversed, [""; 0]);
    assert!(tally[0][..2].iter().all(|[right, undecided, wrong]| 3 * undecided <= *right && 25 * wrong <= *right));
}

#[test]
fn no_effort_makes_it_pick_a_run_past_its_limit() {
    let (cost, _) = costs(3000, 1).next().unwrap();
    let runs = &judged(&cost, &Trial::new("imagined").effort(1e12), &["N/M".into()])[0].rows;
    assert!(runs.iter().any(|row| row.n >= 1 << 24));
}
