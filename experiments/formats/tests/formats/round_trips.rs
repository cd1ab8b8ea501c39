//! Seeded property tests: what is written reads back the same.

use pdmlab_formats::{GraphFile, OutputFormat, ReadOptions, write_graph};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{read, text};

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

fn rewritten(bytes: &[u8], format: OutputFormat) -> Vec<u8> {
    let (machine, mut out) = (pdmlab_testkit::tiny(), Vec::new());
    let loaded = GraphFile::new(text("input", bytes).unwrap(), ReadOptions::default()).unwrap().load(&machine).unwrap();
    write_graph(&machine, &loaded.list, &loaded.labels, format, &mut out).unwrap().unwrap();
    out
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
