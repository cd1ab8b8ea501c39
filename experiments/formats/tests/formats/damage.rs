//! A seeded fuzz run of every reader. `PDMLAB_TEST_CASES` makes it longer.

use pdmlab_formats::{Format, GraphFile, Labels, ReadOptions, read_keys, read_vertex_weights};
use pdmlab_graph::TwoWay;
use pdmlab_simulator::{ErrorKind, Result};
use pdmlab_testkit::{rng, tiny};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

use crate::{SAMPLES, cases, text, tools};

/// What readers look for, with a space between.
const SPLINTERS: &str = "\n \n\n \t \r 0 1 -1 \" ' [ ] { } ( ) < > ~ , ; : # % \\ & / . NA é \u{308} \0 1e999 0x1p9999 \
    4294967296 18446744073709551615 99999999999999999999 source,target\n \\u00 </ &#0; sep=";

fn damage(bytes: &mut Vec<u8>, other: &[u8], random: &mut impl Rng) {
    let mut span = |length: usize, most: usize| {
        let start = random.random_range(0..=length);
        start..length.min(start + random.random_range(0..=most))
    };
    let (short, long, borrowed) = (span(bytes.len(), 2), span(bytes.len(), 40), span(other.len(), 40));
    let splinters: Vec<_> = SPLINTERS.split(' ').chain([" ", ""]).collect();
    match random.random_range(0..10) {
        0 => bytes.truncate(short.start),
        1 => drop(bytes.drain(long)),
        2 => drop(bytes.splice(long.clone(), bytes[long].repeat(random.random_range(2..6)))),
        3 => drop(bytes.splice(short, other[borrowed].to_vec())),
        4 | 5 => drop(bytes.splice(short, [random.random()])),
        _ => drop(bytes.splice(short, splinters.choose(random).unwrap().bytes())),
    }
}

fn read_somehow(bytes: &[u8], random: &mut impl Rng) -> Result<()> {
    let mut options = ReadOptions::default();
    options.format = Format::NAMES.choose(random).map(|&(_, format)| format).filter(|_| random.random_bool(0.3));
    options.header = random.random_bool(0.1).then(|| random.random());
    options.labels = random.random_bool(0.2).then(|| "label".into());
    let columns = ["1,2", "2,3,1", "source,target,weight", "1", "1,18446744073709551615"].choose(random).unwrap();
    options.columns = random.random_bool(0.1).then(|| columns.split(',').map(Into::into).collect());
    let (machine, mut text) = (tiny(), text("input", bytes)?);
    match random.random_range(0..12) {
        0 => read_keys(&machine, &mut text, &options).map(drop),
        1 => read_vertex_weights(&machine, &mut text, &options, &Labels::from_zero(5)).map(drop),
        2 => GraphFile::of_lists(text, options)?.load_list(&machine).map(drop),
        kind => {
            let mut file = GraphFile::new(text, options)?;
            while file.has_graph()? {
                machine.stage("load", || match kind {
                    3..6 => file.load_with_corners(&machine).map(drop),
                    _ => {
                        let list = file.load::<TwoWay<f64>>(&machine)?.list;
                        assert!(list.edges.to_vec()?.iter().all(|edge| edge.u < edge.v && edge.v < list.vertices));
                        Ok(())
                    }
                })?;
            }
            Ok(())
        }
    }
}

#[test]
fn damage_gives_a_graph_or_an_error_that_names_the_file() {
    let mut paths: Vec<_> = std::fs::read_dir(tools::folder()).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let files = paths.iter().map(|path| std::fs::read(path).unwrap());
    let samples: Vec<_> = SAMPLES.iter().map(|sample| sample.1.to_vec()).chain(files).collect();
    for seed in 0..cases(8000) {
        let random = &mut rng(seed);
        let (mut bytes, other) = (samples.choose(random).unwrap().clone(), samples.choose(random).unwrap());
        (0..random.random_range(0..5)).for_each(|_| damage(&mut bytes, other, random));
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| read_somehow(&bytes, random)));
        if let Err(error) = outcome.unwrap_or_else(|_| panic!("seed {seed}: {}", bytes.escape_ascii())) {
            assert!(error.kind() == ErrorKind::Input && error.to_string().contains("input"), "seed {seed}: {error}");
        }
    }
}
