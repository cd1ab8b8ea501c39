use pdmlab_check::plane;
use pdmlab_orderly::OrderlyPair;

use crate::graphs::{all, components, model};

#[test]
fn exactly_the_connected_graphs_have_an_orderly_pair() {
    for rotation in all() {
        let pair = OrderlyPair::new(rotation);
        assert_eq!(pair.is_some(), components(rotation) == 1);
        let Some(pair) = pair else { continue };
        let rows = pair.rows();
        plane::orderly_tree(&model(rotation), &rows).unwrap_or_else(|wrong| panic!("{rotation:?}: {wrong}"));
        assert_eq!(pair.root(), rows.first().map_or(0, |row| row.0));
        let below_root = rows.chunk_by(|a, b| a.0 == b.0).skip(1);
        let leaves = below_root.filter(|ring| ring[1..].iter().all(|row| !row.2)).count();
        assert_eq!(pair.leaves() as usize, leaves.max(1));
    }
}
