//! What database courses teach: mergesort by the book, selection, and joins of two tables.

use std::any::Any;
use std::io::Write;

use anyhow::{Context, Result};
use pdmlab_check as check;
use pdmlab_formats::RowFile;
use pdmlab_lab::{Algorithm, Assumption, Bound, Data, Family, InputKind, Job, Parameter, Request};
use pdmlab_relational::{join, select, textbook_sort};
use pdmlab_simulator::{self as simulator, Machine, Sink, Source, Stream, Writer, source};

use crate::{Dice, STRIPED_SORT, conclude_sort};

/// The keys of R and of S.
type Tables = [Stream<u64>; 2];

const NAMES: [&str; 2] = ["R", "S"];
const TABLES: InputKind = InputKind::own_of_rows("tables", &["table", "key"], read).with_writer(write_rows);
const ROWS_OF_S: Parameter = Parameter::integer("s", "n/2", 0..=1 << 40, "the number of rows of S");
/// With less, the lists of partitions limit their number more than the buffers do.
const ROOM_FOR_PARTITIONS: Assumption = Assumption::our_limit("M >= 8192");

pub(crate) const FAMILIES: &[Family] = &[
    Family::own("tables", "n rows of R and s of S, with random keys below n", TABLES, |wanted| {
        generate(wanted, wanted.n, 0.0)
    })
    .parameters(&[ROWS_OF_S])
    .size("n + s"),
    Family::own("tables-pattern", "such tables with few keys, or with one heavy key", TABLES, |wanted| {
        generate(wanted, wanted.param("distinct")?, wanted.param("heavy")?)
    })
    .parameters(&[
        ROWS_OF_S,
        Parameter::integer("distinct", "n", 1..=u64::MAX, "the number of keys that are drawn from"),
        Parameter::number("heavy", "0", 0.0..=1.0, "the share of the rows that have one and the same key"),
    ])
    .size("n + s")
    .only_for_the_search(),
];

const fn joiner(name: &'static str, problem: &'static str, run: fn(&mut Job) -> Result<()>) -> Algorithm {
    let algorithm = Algorithm::new(name, problem, TABLES, run).claims(STRIPED_SORT);
    algorithm.answers(&["matches"]).least_memory(3, 0).theorem("textbook")
}

pub(crate) const ALGORITHMS: &[Algorithm] = &[
    Algorithm::new("sort-textbook", "mergesort with the page counts of database textbooks", InputKind::Keys, sort)
        .claims(STRIPED_SORT)
        .answers(&["passes"])
        .least_memory(3, 0)
        .theorem("textbook")
        .columns(&["key"]),
    Algorithm::new("select", "the key of a given rank", InputKind::Keys, selection)
        .parameters(&[Parameter::text("rank", "median", "how many keys come before it")])
        .bound(Bound::Scan)
        .least_memory(4, 128)
        .theorem("Blum, Floyd, Pratt, Rivest and Tarjan"),
    joiner("join-block-loops", "join by block nested loops", |job| count_matches(job, join::block_loops))
        .claims("scan(N)*ceil(N/M)"),
    joiner("join-sort-merge", "join by sorting both tables", |job| count_matches(job, join::sort_merge)),
    joiner("join-hash", "Grace hash join", |job| count_matches(job, join::hash))
        .least_memory(4, 128)
        .assumes(&[ROOM_FOR_PARTITIONS])
        .theorem("Kitsuregawa, Tanaka and Moto-Oka"),
];

fn data(tables: Tables) -> Data {
    let size = tables.iter().map(Stream::len).sum();
    Data::new(tables, size)
}

fn generate(wanted: &Request, distinct: u64, heavy: f64) -> Result<Data> {
    let mut dice = Dice::new(wanted.seed);
    let mut key = |_| if (dice.any() as f64) < heavy * u64::MAX as f64 { 0 } else { dice.below(distinct) };
    let mut table = |rows| source::iter(0..rows).map(&mut key).store(wanted.machine);
    Ok(data([table(wanted.n)?, table(wanted.param(ROWS_OF_S.name)?)?]))
}

fn read(machine: &Machine, rows: &mut RowFile) -> Result<Data> {
    let mut tables = [Writer::new(machine)?, Writer::new(machine)?];
    while rows.advance()? {
        tables[rows.choice(0, &NAMES)?].push(rows.key(1)?)?;
    }
    let [left, right] = tables.map(Writer::finish);
    Ok(data([left?, right?]))
}

fn write_rows(tables: &dyn Any, out: &mut dyn Write) -> Result<()> {
    let tables: &Tables = tables.downcast_ref().context("they are not tables")?;
    writeln!(out, "table,key")?;
    for (name, table) in NAMES.iter().zip(tables) {
        let mut keys = table.scan()?;
        while let Some(key) = keys.pull()? {
            writeln!(out, "{name},{key}")?;
        }
    }
    Ok(())
}

fn sort(job: &mut Job) -> Result<()> {
    let keys = job.load_keys()?;
    let (sorted, passes) = job.solve(|machine| textbook_sort(machine, &keys))?;
    job.answer("passes", passes);
    conclude_sort(job, &keys, &sorted)
}

fn selection(job: &mut Job) -> Result<()> {
    let (keys, typed) = (job.load_keys()?, job.param::<String>("rank")?);
    let last = keys.len().checked_sub(1).ok_or_else(|| job.refuse("there is no key to select"))?;
    let rank = if typed == "median" { Some(keys.len() / 2) } else { typed.parse().ok().filter(|&rank| rank <= last) };
    let rank =
        rank.ok_or_else(|| job.refuse(format!("`rank` must be `median` or from 0 to {last}, and is {typed}")))?;
    let key = job.solve(|machine| select(machine, &keys, rank))?;
    job.answer("key", key);
    job.verify(|_| Ok(check::selection(&keys.to_vec()?, rank, key)?))
}

fn count_matches(
    job: &mut Job,
    join: fn(&Machine, &Stream<u64>, &Stream<u64>) -> simulator::Result<u128>,
) -> Result<()> {
    let [left, right]: Tables = job.load()?;
    let matches = job.solve(|machine| join(machine, &left, &right))?;
    match u64::try_from(matches) {
        Ok(matches) => job.answer("matches", matches),
        Err(_) => job.answer("matches", matches.to_string()),
    }
    job.verify(|_| Ok(check::join_size(&left.to_vec()?, right.to_vec()?, matches)?))
}
