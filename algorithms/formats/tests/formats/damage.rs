//! Seeded property tests: damaged files and round trips.

use pdmlab_formats::{Format, GraphFile, OutputFormat, ReadOptions, write_graph};
use pdmlab_simulator::ErrorKind;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::{SAMPLES, read, read_with, text};

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

fn rewritten(bytes: &[u8], format: OutputFormat) -> Vec<u8> {
    let (machine, mut out) = (pdmlab_testkit::tiny(), Vec::new());
    let loaded = GraphFile::new(text("input", bytes).unwrap(), ReadOptions::default()).unwrap().load(&machine).unwrap();
    write_graph(&machine, &loaded.list, &loaded.labels, format, &mut out).unwrap().unwrap();
    out
}

/// Something to put in place of a few bytes.
fn splinter() -> impl Strategy<Value = Vec<u8>> {
    let telling = [
        "",
        "\n",
        " ",
        "0",
        "-1",
        "\"",
        "[",
        "]",
        "<",
        ">",
        "~",
        ",",
        "99999999999999999999",
        "4294967296",
        "1e999",
        "é",
    ];
    prop_oneof![
        any::<u8>().prop_map(|byte| vec![byte]),
        prop::sample::select(telling.to_vec()).prop_map(|text| text.into())
    ]
}

proptest! {
    #![proptest_config(config(6000))]

    #[test]
    fn damage_gives_a_graph_or_an_error_that_names_the_file(
        sample in prop::sample::select(SAMPLES),
        edits in prop::collection::vec((any::<Index>(), 0..3usize, splinter()), 0..4),
        cut in prop::option::of(any::<Index>()),
        format in prop::option::weighted(0.3, prop::sample::select(Format::NAMES)),
    ) {
        let mut bytes = sample.1.to_vec();
        for (place, length, splinter) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..(start + length).min(bytes.len() - 1), splinter);
        }
        bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
        let mut options = ReadOptions::default();
        options.format = format.map(|(_, format)| format);
        if let Err(error) = read_with("input", &bytes, options) {
            prop_assert!(error.kind() == ErrorKind::Input && error.to_string().contains("input"), "{error}");
        }
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn numbered_formats_keep_the_graph(n in 1..70u32, pairs in prop::collection::vec(any::<(u32, u32)>(), 0..40)) {
        let lines: String = pairs.iter().map(|(u, v)| format!("e {} {}\n", 1 + u % n, 1 + v % n)).collect();
        let original = format!("p edge {n} {}\n{lines}", pairs.len());
        for format in [OutputFormat::Graph6, OutputFormat::Sparse6, OutputFormat::DimacsArcs, OutputFormat::GraphMl] {
            let back = rewritten(&rewritten(original.as_bytes(), format), OutputFormat::DimacsEdges);
            prop_assert_eq!(read(back).unwrap(), read(&original).unwrap(), "{:?}", format);
        }
    }

    #[test]
    fn labelled_formats_keep_labels_and_weights(
        labels in prop::collection::btree_set("[-=a-c0-9#<&é\"',;|]([ a-c0-9\",;]{0,3}[a-c.])?", 2..8),
        weights in prop::collection::vec(0.0..1e6f64, 8),
    ) {
        let quoted: Vec<_> = labels.iter().map(|label| format!("\"{}\"", label.replace('"', "\"\""))).collect();
        let rows: String = quoted.windows(2).zip(weights).map(|(pair, weight)| format!("{},{},{weight}\n", pair[0], pair[1])).collect();
        let original = format!("source,target,weight\n{rows}");
        for format in [OutputFormat::Edges, OutputFormat::Csv, OutputFormat::GraphMl] {
            let written = rewritten(original.as_bytes(), format);
            prop_assert_eq!(read(&written).unwrap(), read(&original).unwrap(), "{}", written.escape_ascii());
        }
    }
}
