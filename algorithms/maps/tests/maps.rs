//! Every map against the standard library's, and the figures that are published for them.

use pdmlab_maps::{BTreeMap, BufferedMap, HashMap, LsmMap, Map};
use pdmlab_primitives::Key;
use pdmlab_simulator::{Machine, Record, Result};
use pdmlab_testkit::{machine, rng, smallest_machines, solve};
use rand::RngExt;

const KINDS: [&str; 4] = ["btree", "hash", "buffered", "lsm"];

fn create<K: Key + Record + 'static, V: Record + 'static>(kind: &str, machine: &Machine) -> Result<Box<dyn Map<K, V>>> {
    let memory = machine.available();
    Ok(match kind {
        "btree" => Box::new(BTreeMap::new(machine, memory)?),
        "hash" => Box::new(HashMap::new(machine, memory)?),
        "buffered" => Box::new(BufferedMap::new(machine, memory, 8)?),
        _ => Box::new(LsmMap::new(machine, memory, 4, 10)?),
    })
}

#[test]
fn insertions_removals_and_queries_in_any_mixture() {
    type Keys = fn(u32, u32) -> u32;
    let orders: [Keys; 4] =
        [|_, coin| coin % 9000, |_, coin| coin % 5, |step, coin| step - coin % 9, |step, coin| !step + coin % 9];
    for (seed, key_of) in orders.into_iter().enumerate() {
        let (mut rng, mut model) = (rng(seed as u64), std::collections::HashMap::new());
        // Each is a key, and then a value to put in, none to take it out, or what a query must find.
        let step = |step| {
            let key = key_of(step, rng.random());
            match rng.random_range(0..8) {
                0 | 1 => (key, Err(model.get(&key).copied())),
                2 => (key, Ok(model.remove(&key).and(None))),
                _ => (key, Ok(Some(*model.entry(key).insert_entry([step; 3]).get()))),
            }
        };
        let steps = Vec::from_iter((9..25_000).map(step));
        for (machine, kind) in smallest_machines().iter().flat_map(|machine| KINDS.map(|kind| (machine, kind))) {
            solve(machine, || {
                let mut map = create::<u32, [u32; 3]>(kind, machine)?;
                for &(key, action) in &steps {
                    match action {
                        Ok(Some(value)) => map.insert(key, value)?,
                        Ok(None) => map.remove(key)?,
                        Err(expected) => assert_eq!(map.get(key)?, expected, "{kind}"),
                    }
                }
                map.flush()?;
                steps.iter().step_by(7).try_for_each(|(key, _)| {
                    assert_eq!(map.get(*key)?, model.get(key).copied(), "{kind}");
                    Ok(())
                })
            });
        }
    }
}

#[test]
fn buffers_trade_queries_for_insertions() {
    let (machine, count) = (machine(1, 256, 1 << 13), 1 << 17);
    let costs = KINDS.map(|kind| {
        let (mut map, mut rng) = (create::<u64, u64>(kind, &machine).unwrap(), rng(1));
        let before = machine.counts().ios;
        (0..count).try_for_each(|row| map.insert(rng.random(), row)).and_then(|()| map.flush()).unwrap();
        let (filled, mut rng) = (machine.counts().ios, self::rng(1));
        (0..1000).for_each(|row| assert_eq!(map.get(rng.random()).unwrap(), Some(row)));
        [(filled - before) as f64 / count as f64, (machine.counts().ios - filled) as f64 / 1000.0]
    });
    let [btree, hash, buffered, lsm] = costs;
    assert!(4.0 * buffered[0] < btree[0] && 4.0 * lsm[0] < btree[0], "{costs:?}");
    assert!(hash[1] <= 2.0 && btree[1] < buffered[1], "{costs:?}");
}

#[test]
fn buckets_are_ln_2_full_over_a_doubling() {
    let (machine, mut rng) = (machine(1, 64, 1 << 16), rng(1));
    let (mut map, mut size) = (HashMap::<u64, u64>::new(&machine, machine.available()).unwrap(), 0);
    let fills = (0..16).map(|step| {
        while f64::from(size) < 30_000.0 * (f64::from(step) / 16.0).exp2() {
            map.insert(rng.random(), 0).unwrap();
            size += 1;
        }
        map.fill()
    });
    let mean = fills.sum::<f64>() / 16.0;
    assert!((mean - std::f64::consts::LN_2).abs() < 0.02, "{mean}");
}

#[test]
fn an_absent_key_costs_the_sum_of_the_false_positive_rates() {
    let (machine, mut rng) = (machine(1, 64, 1 << 14), rng(1));
    let mut map = LsmMap::<u64, u64>::new(&machine, machine.available(), 2, 3).unwrap();
    (0..60_000).try_for_each(|row| map.insert(rng.random(), row)).unwrap();
    (0..20_000).for_each(|_| assert_eq!(map.get(rng.random()).unwrap(), None));
    let counts = map.filter_counts();
    let measured = counts.wasted_searches as f64 / counts.absent_queries as f64;
    assert!(
        measured > 0.1 && (measured / counts.sum_of_rates - 1.0).abs() < 0.05,
        "{measured} {}",
        counts.sum_of_rates
    );
}
