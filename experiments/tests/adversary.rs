//! The search for the worst input, on algorithms that are right or cheap only on friendly ones.

use pdmlab::simulator::{Source, Stream, source};
use pdmlab::{Algorithm, Family, InputKind, Job, Judgement, Parameter, Registry, Result, Run, Trial, Verdict, ensure};

/// Finds the median's neighbourhood with the first key as each pivot. Unless it `drops_ties`, equal keys never leave.
fn select(job: &mut Job, drops_ties: bool) -> Result<()> {
    let mut keys = job.load_keys()?;
    job.solve(|machine| {
        while keys.len() > machine.params().memory() as u64 / 2 {
            let sample = keys.slice(0..15).to_vec()?.select_nth_unstable(7).1.to_owned();
            let pivot = if drops_ties { sample } else { keys.get(keys.len() / 2)?.unwrap_or(0) };
            let is_below = 2 * keys.scan()?.fold(0, |less, key| less + u64::from(key < pivot))? > keys.len();
            keys = keys
                .scan()?
                .filter(|&key| (key < pivot) == is_below && (key != pivot || !drops_ties))
                .store(machine)?;
        }
        Ok(())
    })
}

/// Scans the rest of the keys again whenever `is_hard` holds of two that follow each other.
fn rescan(job: &mut Job, is_hard: fn(u64, u64) -> bool) -> Result<()> {
    let keys = job.load_keys()?;
    job.solve(|machine| {
        let step = machine.params().memory();
        (0..keys.len() - 1).step_by(step).try_for_each(|at| match keys.slice(at..at + 2).to_vec()?[..] {
            [first, second] if at == 0 || is_hard(first, second) => keys.scan()?.for_each(|_| Ok(())),
            _ => Ok(()),
        })
    })
}

/// Takes the keys to differ.
fn count_distinct(job: &mut Job) -> Result<()> {
    let keys: Stream<u64> = job.load_keys()?;
    let count = job.solve(|_| keys.scan()?.fold(0, |count, _| count + 1))?;
    job.verify(|_| {
        ensure!(std::collections::BTreeSet::from_iter(keys.to_vec()?).len() == count, "some keys are equal");
        Ok(())
    })
}

/// Reads the edges once for each vertex's worth of them that a vertex has.
fn by_density(job: &mut Job) -> Result<()> {
    let graph = job.load_edges::<pdmlab::graph::Unit>()?;
    let rounds = graph.edges.len().div_ceil(graph.vertices.into());
    job.solve(|_| (0..rounds).try_for_each(|_| graph.edges.scan()?.for_each(|_| Ok(()))))
}

const MAGIC: u64 = 0x5EED_1234_5678;

fn lab() -> Registry {
    let of_keys = |name, run| Algorithm::new(name, "", InputKind::Keys, run).claims("scan(N)").least_memory(8, 1024);
    let salted = Family::keys("salted", "", |wanted| {
        let salt =
            if wanted.param::<String>("salt")? == "much" && wanted.param::<u64>("grain")? > 5 { MAGIC } else { 1 };
        Ok(Box::new(source::iter((0..wanted.n).map(move |at| at << 48 | salt))))
    });
    const SALT: &[Parameter] =
        &[Parameter::choice("salt", &["little", "much"], ""), Parameter::integer("grain", "1", 1..=9, "")];
    const ORDER: &[Parameter] =
        &[Parameter::integer("order", "3", 1..=9, ""), Parameter::integer("density", "50", 1..=99, "")];
    [
        of_keys("first-pivot", |job| select(job, true)),
        of_keys("first-pivot-on-average", |job| select(job, true)).average_case(),
        of_keys("endless-on-ties", |job| select(job, false)),
        of_keys("allergic", |job| rescan(job, |key, _| key % (1 << 48) == MAGIC)),
        of_keys("count-distinct", count_distinct),
        Algorithm::new("by-density", "", InputKind::Graph, by_density).claims("scan(N)").families(&["path"]),
        Algorithm::new("own-order", "", InputKind::Graph, by_density).claims("scan(N)").parameters(ORDER),
    ]
    .into_iter()
    .fold(Registry::standard().with_family(salted.parameters(SALT)), Registry::with)
}

fn judged(trial: Trial) -> Judgement {
    lab().judge(&trial.effort(0.1)).unwrap()
}

#[test]
fn a_claim_that_holds_on_random_keys_only_is_refuted_unless_it_is_made_for_those() {
    let found = judged(Trial::new("first-pivot"));
    assert_eq!((found.verdict, &*found.witness.unwrap()[1].family), (Verdict::Exceeds, "keys-pattern"));
    for (trial, scope) in [
        (Trial::new("first-pivot").family("keys"), "these families only"),
        (Trial::new("first-pivot-on-average"), "average"),
    ] {
        let found = judged(trial);
        assert!(found.verdict != Verdict::Exceeds && found.scope.contains(scope), "{}", found.scope);
    }
}

#[test]
fn a_run_that_never_ends_is_stopped_and_named() {
    let found = judged(Trial::new("endless-on-ties"));
    assert!(found.verdict != Verdict::Consistent && found.rows.iter().any(|row| row.is_stopped()));
    let found = judged(Trial::new("endless-on-ties").family("keys-pattern").param("first", "constant"));
    assert!(found.findings.findings[0].reason.contains("--param first=constant"), "{}", found.findings.reason());
}

#[test]
fn a_programs_own_family_is_searched_through_its_parameters() {
    let found = judged(Trial::new("allergic"));
    assert_eq!((found.verdict, &*found.worst_family), (Verdict::Exceeds, "salted"), "{}", found.scope);
}

#[test]
fn answers_are_checked_on_what_the_search_tries() {
    let error = lab().judge(&Trial::new("count-distinct").effort(0.01)).err().unwrap().to_string();
    assert!(error.contains("some keys are equal") && error.contains("run count-distinct --gen"), "{error}");
}

#[test]
fn a_dense_graph_is_found_and_judged() {
    let found = judged(Trial::new("by-density"));
    assert_eq!((found.verdict, &*found.worst_family), (Verdict::Exceeds, "clique"), "{}", found.scope);
    let found = judged(Trial::new("by-density").family("clique").bound("scan(N)*V"));
    assert!(found.verdict != Verdict::Exceeds && found.fitted.unwrap().text() == "N^1.5/(D*B)");
}

#[test]
fn the_search_beats_every_plain_family_and_does_not_depend_on_the_cores() {
    let search =
        |jobs| lab().worst(&Trial::new("buffer-tree").effort(0.03).jobs(jobs), ["2^14", "1", "32", "2048"], &());
    let [one, several] = [1, 3].map(|jobs| search(jobs).unwrap());
    assert_eq!(one.json(), several.json());
    assert!(one.row.ratio.unwrap() > 1.2 * one.usual.ratio.unwrap() && one.command.contains(&"--param".into()));
}

#[test]
fn an_algorithms_parameter_hides_that_of_a_family() {
    let edges = |run: Run| lab().run(&run.machine(1, 32, 1024)).unwrap().report.edges;
    let own = Run::generated("own-order", "gnm", 999).param("order", 5).param("density", 70);
    assert_eq!(edges(own), edges(Run::generated("by-density", "gnm", 999)));
}
