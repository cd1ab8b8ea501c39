//! Maps: every key is put in with its row number as the value, and then some are looked up.

use anyhow::Result;
use pdmlab_check as check;
use pdmlab_lab::{Algorithm, Assumption, Cell, InputKind, Job, Parameter};
use pdmlab_maps::{BTreeMap, BufferedMap, HashMap, LsmMap, Map};
use pdmlab_simulator::{self as simulator, Machine, Source, source};

use crate::all_but;
use crate::searching::Problem;

/// By default so few that the insertions decide the cost, even where those take only scans.
const QUERIES: Parameter = Parameter::integer("queries", "M/(D*B)", 1..=1 << 32, "how many keys are looked up");
/// No row has this number.
const ABSENT: u64 = u64::MAX;

const fn map(name: &'static str, problem: &'static str, run: fn(&mut Job) -> Result<()>) -> Algorithm {
    let algorithm = Algorithm::new(name, problem, InputKind::Keys, run).columns(&["key", "value"]);
    algorithm.parameters(&[QUERIES]).answers(&["ios_per_insert", "ios_per_query"]).space("(N + queries)/B")
}

pub(crate) const ALGORITHMS: &[Algorithm] = &[
    map("map-btree", "insertions and queries in a B+-tree", |job| exercise(job, BTreeMap::new, |_| vec![]))
        .claims("(N + queries)*log(max(4, D*B/4), N/M)")
        .theorem("Bayer and McCreight"),
    map("map-hash", "insertions and queries by extendible hashing", |job| {
        exercise(job, HashMap::new, |map| vec![("fill", map.fill())])
    })
    .claims("N + queries")
    .answers(&["ios_per_insert", "ios_per_query", "fill"])
    .theorem("Fagin, Nievergelt, Pippenger and Strong"),
    map("map-lsm", "insertions and queries in an LSM tree with Bloom filters", lsm)
        .parameters(&[
            QUERIES,
            Parameter::integer("growth", "4", 2..=1 << 10, "how many times larger a level is than the last"),
            Parameter::integer("bits", "10", 0..=64, "the size of a Bloom filter for each key, as far as M allows"),
        ])
        .claims("(growth*scan(N) + queries*log(max(4, D*B), N/M))*log(growth, N/M)")
        .answers(&["ios_per_insert", "ios_per_query", "false_positives", "sum_of_rates"])
        .theorem("O'Neil, Cheng, Gawlick and O'Neil"),
    map("map-betree", "insertions and queries in a Bᵋ-tree", |job| {
        let fan_out = job.param("fanout")?;
        exercise(job, |machine, memory| BufferedMap::new(machine, memory, fan_out), |_| vec![])
    })
    .parameters(&[
        QUERIES,
        Parameter::integer("fanout", "max(4, sqrt(D*B/2))", 4..=1 << 20, "the most children of a node"),
    ])
    .claims("(fanout*scan(N) + queries)*log(fanout, N/M)")
    .assumes(&[Assumption::our_limit("D*B >= 128")])
    .theorem("Brodal and Fagerberg"),
];

fn lsm(job: &mut Job) -> Result<()> {
    let (growth, bits) = (job.param("growth")?, job.param("bits")?);
    let figures = |map: &LsmMap<u64, u64>| {
        let counts = map.filter_counts();
        let false_positives = counts.wasted_searches as f64 / counts.absent_queries.max(1) as f64;
        vec![("false_positives", false_positives), ("sum_of_rates", counts.sum_of_rates)]
    };
    exercise(job, |machine, memory| LsmMap::new(machine, memory, growth, bits), figures)
}

/// `figures` gives the fields of the answer that only this map has.
fn exercise<M: Map<u64, u64>>(
    job: &mut Job,
    create: impl FnOnce(&Machine, usize) -> simulator::Result<M>,
    figures: impl FnOnce(&M) -> Vec<(&'static str, f64)>,
) -> Result<()> {
    let problem = Problem::load(job)?;
    let Problem { keys, queries, .. } = &problem;
    let (values, figures) = job.solve(|machine| {
        let (start, mut map) = (machine.counts().ios, create(machine, all_but(2, machine))?);
        machine.phase("insert", || {
            keys.scan()?.zip(source::iter(0..)).for_each(|(key, row)| map.insert(key, row))?;
            map.flush()
        })?;
        let filled = machine.counts().ios;
        let values = machine.phase("query", || problem.ask(machine, |key| Ok(map.get(key)?.unwrap_or(ABSENT))))?;
        let costs = [
            ("ios_per_insert", (filled - start) as f64 / keys.len().max(1) as f64),
            ("ios_per_query", (machine.counts().ios - filled) as f64 / queries.len() as f64),
        ];
        Ok((values, [costs.into(), figures(&map)].concat()))
    })?;
    figures.into_iter().for_each(|(field, figure)| job.answer(field, figure));
    let found = || simulator::Result::Ok(values.scan()?.map(|value| (value != ABSENT).then_some(value)));
    let cells =
        |(key, value): (u64, Option<u64>)| [Cell::Integer(key), value.map_or(Cell::Number(None), Cell::Integer)];
    job.write(|| Ok(queries.scan()?.zip(found()?).map(cells)))?;
    job.verify(|_| Ok(check::last_rows(&keys.to_vec()?, &queries.to_vec()?, &found()?.into_vec()?)?))
}
