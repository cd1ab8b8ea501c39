//! Merging sorted sources, and what follows from sorted order.

use std::cmp::Ordering;

use pdmlab_simulator::{Result, Source, source};

/// Stands for a source that has ended.
const ENDED: u32 = u32::MAX;

/// A knock-out tournament among numbered sources, whose heads the caller keeps. Of equal heads, the earlier source's wins.
pub(crate) struct Bracket {
    /// Node i holds the winner of nodes 2i and 2i + 1. The second half are the sources.
    nodes: Vec<u32>,
}

impl Bracket {
    /// `has_head` tells of each source whether it has a record at all.
    pub(crate) fn new(
        has_head: impl ExactSizeIterator<Item = bool>,
        mut compare: impl FnMut(usize, usize) -> Result<Ordering>,
    ) -> Result<Self> {
        let count = has_head.len();
        let sources = (0..).zip(has_head).map(|(number, has_head)| if has_head { number } else { ENDED });
        let mut bracket = Self { nodes: std::iter::repeat_n(ENDED, count).chain(sources).collect() };
        (1..count).rev().try_for_each(|node| bracket.play(node, &mut compare))?;
        Ok(bracket)
    }

    #[inline]
    fn play(&mut self, node: usize, compare: &mut impl FnMut(usize, usize) -> Result<Ordering>) -> Result<()> {
        let (left, right) = (self.nodes[2 * node], self.nodes[2 * node + 1]);
        let (earlier, later) = (left.min(right), left.max(right));
        let later_wins = later != ENDED && compare(earlier as usize, later as usize)?.is_gt();
        self.nodes[node] = if later_wins { later } else { earlier };
        Ok(())
    }

    /// The source with the least head, unless all have ended.
    #[inline]
    pub(crate) fn winner(&self) -> Option<usize> {
        self.nodes.get(1).filter(|&&winner| winner != ENDED).map(|&winner| winner as usize)
    }

    /// Plays the matches of a source again, after its head has changed.
    #[inline]
    pub(crate) fn replay(
        &mut self,
        source: usize,
        has_head: bool,
        mut compare: impl FnMut(usize, usize) -> Result<Ordering>,
    ) -> Result<()> {
        let mut node = self.nodes.len() / 2 + source;
        if !has_head {
            self.nodes[node] = ENDED;
        }
        while node > 1 {
            node /= 2;
            self.play(node, &mut compare)?;
        }
        Ok(())
    }
}

/// Merges sources that are each sorted by `compare`. Of equal records, that of the earlier source comes first.
///
/// It makes no I/O of its own, and holds one record of each source.
///
/// ```
/// use pdmlab_primitives::merge::merge_by;
/// use pdmlab_simulator::{Source, source};
///
/// let sources = vec![source::iter(vec![1, 4]), source::iter(vec![2, 3])];
/// assert_eq!(merge_by(sources, i32::cmp)?.into_vec()?, [1, 2, 3, 4]);
/// # Ok::<(), pdmlab_simulator::Error>(())
/// ```
pub fn merge_by<S: Source, C: Fn(&S::Item, &S::Item) -> Ordering>(
    mut sources: Vec<S>,
    compare: C,
) -> Result<impl Source<Item = S::Item> + use<S, C>> {
    let mut heads = Vec::with_capacity(sources.len());
    sources.iter_mut().try_for_each(|source| source.pull().map(|head| heads.push(head)))?;
    let compare_heads = move |heads: &[Option<S::Item>], one: usize, other: usize| {
        Ok(heads[one].as_ref().zip(heads[other].as_ref()).map_or(Ordering::Equal, |(one, other)| compare(one, other)))
    };
    let mut bracket = Bracket::new(heads.iter().map(Option::is_some), |one, other| compare_heads(&heads, one, other))?;
    Ok(source::from_fn(move || {
        let Some(winner) = bracket.winner() else { return Ok(None) };
        let least = std::mem::replace(&mut heads[winner], sources[winner].pull()?);
        bracket.replay(winner, heads[winner].is_some(), |one, other| compare_heads(&heads, one, other))?;
        Ok(least)
    }))
}

/// For each stretch of records with one key: that key, and `add` folded over them, starting from `empty`.
///
/// It makes no I/O of its own, and a group may be of any size. Sort by the key first, to get one group for each.
///
/// ```
/// use pdmlab_primitives::merge::group_by;
/// use pdmlab_simulator::{Source, source};
///
/// let sales = source::iter([("figs", 2), ("figs", 3), ("nuts", 4)]);
/// let totals = group_by(sales, |sale| sale.0, 0, |total, sale| total + sale.1);
/// assert_eq!(totals.into_vec()?, [("figs", 5), ("nuts", 4)]);
/// # Ok::<(), pdmlab_simulator::Error>(())
/// ```
pub fn group_by<S: Source<Item: Copy>, K: PartialEq, A: Clone>(
    sorted: S,
    key: impl Fn(&S::Item) -> K,
    empty: A,
    mut add: impl FnMut(A, S::Item) -> A,
) -> impl Source<Item = (K, A)> {
    let mut sorted = sorted.peekable();
    source::from_fn(move || {
        let Some(first) = sorted.pull()? else { return Ok(None) };
        let (shared, mut total) = (key(&first), add(empty.clone(), first));
        while let Some(record) = sorted.pull_if(|record| key(record) == shared)? {
            total = add(total, record);
        }
        Ok(Some((shared, total)))
    })
}
