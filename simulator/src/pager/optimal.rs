//! Belady's optimal replacement, from a recording of the future.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use super::frames::Page;

/// Which page to evict at each miss of one run. It stands for an oracle, so no lease pays for it.
#[derive(Clone, Debug)]
pub struct Evictions(Rc<Vec<Page>>);

impl Evictions {
    pub(super) fn plan(uses: &[Page], frames: usize) -> Self {
        let (mut later, mut next_uses) = (HashMap::new(), vec![0; uses.len()]);
        for (time, &page) in uses.iter().enumerate().rev() {
            next_uses[time] = later.insert(page, time).unwrap_or(usize::MAX);
        }
        let (mut resident, mut victims) = (BTreeSet::new(), Vec::new());
        for (time, (&page, next_use)) in uses.iter().zip(next_uses).enumerate() {
            if !resident.remove(&(time, page)) && resident.len() == frames {
                victims.extend(resident.pop_last().map(|(_, victim)| victim));
            }
            resident.insert((next_use, page));
        }
        Self(Rc::new(victims))
    }

    pub(super) fn victim(&self, eviction: usize) -> Option<Page> {
        self.0.get(eviction).copied()
    }
}
