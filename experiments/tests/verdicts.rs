//! The judge on real runs: claims that are easy to get wrong, and algorithms as students write them.

use pdmlab::graph::generate::scramble;
use pdmlab::simulator::{Machine, Sink, Source, Stream, Writer};
use pdmlab::{Algorithm, InputKind, Job, Judgement, Registry, Result, Sweep, Trial, Verdict};

/// Quickselect for the median, with one random pivot in each round.
fn quickselect(job: &mut Job) -> Result<()> {
    let mut keys = job.load_keys()?;
    job.solve(|machine| {
        let mut rank = keys.len() / 2;
        while keys.len() > machine.params().memory() as u64 / 2 {
            let pivot = keys.get(scramble(rank, keys.get(0)?.unwrap_or(0)) % keys.len())?.unwrap_or(0);
            let less = keys.scan()?.fold(0, |less, key| less + u64::from(key < pivot))?;
            let is_below = rank < less;
            rank -= if is_below { 0 } else { less };
            keys =
                keys.scan()?.filter(|&key| (key < pivot) == is_below && (key != pivot || rank == 0)).store(machine)?;
            rank = rank.saturating_sub(u64::from(!is_below));
        }
        keys.to_vec().map(drop)
    })
}

fn merged(machine: &Machine, first: &Stream<u64>, second: &Stream<u64>) -> pdmlab::simulator::Result<Stream<u64>> {
    let (mut sources, mut out) = ([first.scan()?, second.scan()?], Writer::new(machine)?);
    let mut heads = [sources[0].pull()?, sources[1].pull()?];
    while let Some((key, from)) = (0..2).filter_map(|from| Some((heads[from]?, from))).min() {
        out.push(key)?;
        heads[from] = sources[from].pull()?;
    }
    out.finish()
}

/// Mergesort with runs of M/8, which merges two at a time.
fn two_way(machine: &Machine, keys: &Stream<u64>) -> pdmlab::simulator::Result<Stream<u64>> {
    let (count, half) = (keys.len(), keys.len() / 2);
    if count > machine.params().memory() as u64 / 8 {
        return merged(machine, &two_way(machine, &keys.slice(0..half))?, &two_way(machine, &keys.slice(half..count))?);
    }
    let mut run = keys.to_vec()?;
    run.sort_unstable();
    Stream::from_slice(machine, &run)
}

fn lab() -> Registry {
    let of_keys = |name, run| Algorithm::new(name, "", InputKind::Keys, run).least_memory(4, 0);
    Registry::standard().with(of_keys("quickselect", quickselect).claims("scan(N)")).with(
        of_keys("two-way", |job| {
            job.load_keys().and_then(|keys| job.solve(|machine| two_way(machine, &keys).map(drop)))
        })
        .claims("sort(N)"),
    )
}

fn judged(trial: Trial, bounds: &[&str]) -> Vec<Judgement> {
    lab().judge_each(&trial, &Vec::from_iter(bounds.iter().map(|bound| bound.to_string())), &(), None).unwrap()
}

/// Each claim is a bound, and the first letter of its verdict.
#[track_caller]
fn check(trial: Trial, claims: &[(&str, char)]) {
    let all = judged(trial, &Vec::from_iter(claims.iter().map(|&(bound, _)| bound)));
    for (judgement, &(_, right)) in all.iter().zip(claims) {
        assert!(judgement.verdict.name().starts_with(right), "{}", judgement.json());
        assert!(judgement.verdict != Verdict::Consistent || judgement.heap_share().unwrap() <= 1.25);
    }
}

#[test]
fn a_verdict_does_not_turn_on_what_dominates_a_bound_in_the_range_that_is_run() {
    let holds =
        ["scan(N)+1e6", "scan(N)+B^4", "scan(N)/1000+M", "max(scan(N),M^3)", "scan(N+M^3)", "scan(N)/1e9", "N^2/M"];
    let fails = ["min(scan(N),M^3)", "N^2/(D*B^2*M)", "scan(N)/log(D)", "N^1.5/(D*B*M)", "scan(N)*M/B^2"];
    let claims = [&holds.map(|bound| (bound, 'c'))[..], &fails.map(|bound| (bound, 'e'))].concat();
    check(Trial::new("scan").effort(0.05), &claims);

    let beyond = &judged(Trial::new("scan").effort(0.05), &["min(scan(N),1e9)"])[0];
    assert!(beyond.verdict == Verdict::Inconclusive && beyond.findings.reason().contains("that would take N ≈"));
}

#[test]
fn a_direction_that_the_assumptions_pin_needs_no_verdict() {
    let found = &judged(Trial::new("sort-striped").assume("D = 1").effort(0.05), &["sort(N)"])[0];
    assert_eq!((found.verdict, found.findings.verdict_on("D")), (Verdict::Consistent, Verdict::Untested));
    assert!(found.findings.untested().is_empty() && found.rows.iter().all(|row| row.disks == 1));
    check(Trial::new("sort").assume("N <= M^2/B"), &[("scan(N)", 'c')]);
    check(Trial::new("scan").assume("N <= 16*M").effort(0.05), &[("M/(D*B)", 'c'), ("M/B^2", 'e')]);
}

#[test]
fn cheap_regimes_and_bases_of_logarithms_are_seen() {
    check(Trial::new("transpose-naive").effort(0.05), &[("N", 'c'), ("N/B", 'e')]);
    check(Trial::new("permute").effort(0.1), &[("N", 'c')]);
    check(Trial::new("search-binary"), &[("queries*log(N)", 'c'), ("queries*log(B, N)", 'e')]);
    let found = &judged(Trial::new("paged-dijkstra").family("path").effort(0.1), &[])[0];
    assert_eq!((found.verdict, found.tight, found.fitted.as_ref().unwrap().text()), (Verdict::Consistent, false, "N"));
}

#[test]
fn parameters_and_density_are_directions() {
    let found = judged(Trial::new("search-binary").effort(0.05), &["log(N)"]).remove(0);
    assert_eq!(found.findings.verdict_on("queries"), Verdict::Exceeds);
    check(Trial::new("search-binary").param("queries", 500).effort(0.05), &[("log(N)", 'c')]);
    let found = judged(Trial::new("time-forward-dag").family("gnm").effort(0.1), &["sort(V)"]).remove(0);
    assert_eq!(found.findings.verdict_on("E"), Verdict::Exceeds);
}

#[test]
fn a_two_way_merge_passes_at_no_effort() {
    check(Trial::new("two-way").effort(1.0 / 32.0), &[("sort(N)", 'e'), ("scan(N)*log(N/M)", 'c')]);
    for effort in [1e-9, 0.004] {
        assert_ne!(judged(Trial::new("two-way").effort(effort), &[])[0].verdict, Verdict::Consistent);
    }
}

#[test]
fn a_randomised_algorithm_gets_the_seeds_that_it_needs() {
    for seed in [1, 1001] {
        let found = &judged(Trial::new("quickselect").family("keys").seed(seed), &[])[0];
        assert_eq!(found.verdict, Verdict::Consistent, "{}", found.json());
        assert!(found.rows.iter().any(|row| row.seed >= seed + 30));
    }
    assert!(judged(Trial::new("scan").effort(0.05), &[])[0].rows.iter().all(|row| row.seed <= 4));
}

#[test]
fn a_sweep_names_no_bound_that_its_machine_cannot_tell_and_trusts_no_run_beyond_memory() {
    let fit = |memory: u64| {
        let sizes = format!("n = {{ from = '4*M', to = '256*M' }}\nD = 1\nB = 'M/8'\nM = {memory}");
        let config = format!("[[experiment]]\nname = 'x'\nalgorithms = 'sort'\nfamilies = 'keys'\n{sizes}");
        lab().sweep(&Sweep::from_toml(&config)).unwrap().fits.remove(0)
    };
    let (roomy, tiny) = (fit(2048), fit(256));
    assert_eq!((roomy.verdict(), roomy.ratios.unwrap().best_bound, roomy.fitted), (Verdict::Consistent, None, None));
    assert_eq!((tiny.verdict(), tiny.ios.verdict_on("N")), (Verdict::Inconclusive, Verdict::Consistent));
    assert!(tiny.reason().contains("× M of heap"), "{}", tiny.reason());
}
