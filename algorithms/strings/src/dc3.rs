//! The difference cover algorithm of Kärkkäinen and Sanders, pipelined.
//!
//! The *sample* is the suffixes that start at a position that 3 does not divide. They are sorted by a recursion on two thirds
//! of the text. Any two suffixes reach the sample together within two symbols, so those and two ranks compare them.

use std::cmp::Ordering;

use pdmlab_primitives::Workspace;
use pdmlab_primitives::merge::merge_by;
use pdmlab_simulator::source::Boxed;
use pdmlab_simulator::{Machine, Pair, Result, Sink, Source, Stream, source};

use crate::{Namer, Sorts, SuffixArray, length_of, padded};

/// Scans a text, whose symbols are all above 0.
type Text<'a> = &'a dyn Fn() -> Result<Boxed<'static, u32>>;

/// O(sort(N)) I/Os. A level of n symbols sorts 10n words, so all together sort at most 30N.
pub fn dc3(machine: &Machine, text: &Stream<u8>) -> Result<SuffixArray> {
    let (sorts, symbols) =
        (Sorts::default(), || Ok(Box::new(text.scan()?.map(|byte| u32::from(byte) + 1)) as Boxed<_>));
    let (positions, rounds) =
        Level { machine, sorts: &sorts, text: &symbols, length: length_of(text)? }.suffix_array()?;
    Ok(SuffixArray { positions, rounds, sorted_words: sorts.words.get() })
}

/// What decides a suffix's place: its first two symbols, and the ranks in the sample of itself and the next two.
///
/// What is not known is 0, and is never looked at.
#[derive(Clone, Copy)]
struct Suffix {
    position: u32,
    symbols: [u32; 2],
    ranks: [u32; 3],
}

impl Suffix {
    fn compare(&self, other: &Self) -> Ordering {
        let is_sampled = |suffix: &Self, step: usize| !(suffix.position + step as u32).is_multiple_of(3);
        let steps = (0..2).find(|&step| is_sampled(self, step) && is_sampled(other, step)).unwrap_or(2);
        (&self.symbols[..steps], self.ranks[steps]).cmp(&(&other.symbols[..steps], other.ranks[steps]))
    }
}

struct Level<'a> {
    machine: &'a Machine,
    sorts: &'a Sorts,
    text: Text<'a>,
    length: u32,
}

impl Level<'_> {
    /// How many suffixes of the sample start at 1, 4, 7, …. If the text ends at such a position, the empty suffix is one
    /// of them, so that the last of them has a name of its own.
    fn first_half(&self) -> u32 {
        self.length.div_ceil(3)
    }

    /// The suffix array, and the number of levels.
    fn suffix_array(&self) -> Result<(Stream<u32>, u32)> {
        let machine = self.machine;
        let (mut ranks, are_distinct) = machine.phase("name triples", || self.name_triples())?;
        let mut levels = 1;
        if !are_distinct {
            let names = || Ok(Box::new(ranks.scan()?) as Boxed<_>);
            let (order, deeper) = Level { text: &names, length: ranks.len() as u32, ..*self }.suffix_array()?;
            let placed = order.scan()?.numbered().map(|(rank, place)| Pair(place, rank + 1));
            ranks = machine.phase("rank the sample", || self.in_place_order(&Workspace::new(machine, 1), placed))?;
            levels += deeper;
        }
        Ok((machine.phase("merge", || self.merge(&ranks))?, levels))
    }

    fn in_place_order(&self, work: &Workspace, values: impl Source<Item = Pair<u32, u32>>) -> Result<Stream<u32>> {
        pdmlab_primitives::join::scatter(work, values.map(|value| self.sorts.note(value)))
    }

    /// The three symbols from each position on, with zeros beyond the text.
    fn triples(&self) -> Result<impl Source<Item = [u32; 3]> + use<>> {
        let mut symbols = padded((self.text)()?);
        let mut window = [0, symbols.expect_next()?, symbols.expect_next()?];
        Ok(symbols.map(move |next| {
            window = [window[1], window[2], next];
            window
        }))
    }

    /// The name of the first three symbols of each suffix in the sample: those at 1, 4, 7, …, and then those at 2, 5, 8, ….
    /// Also whether the names all differ.
    fn name_triples(&self) -> Result<(Stream<u32>, bool)> {
        let (work, end) = (Workspace::new(self.machine, 2), self.length + u32::from(self.length % 3 == 1));
        let sampled = source::iter(0..end).zip(self.triples()?).filter_map(|(position, [a, b, c])| {
            let place = position / 3 + if position % 3 == 2 { self.first_half() } else { 0 };
            (position % 3 != 0).then(|| self.sorts.note([a, b, c, place]))
        });
        let (sorted, mut namer) = (work.sort(sampled, |&[a, b, c, _]| (a, b, c))?, Namer::default());
        let names = self.in_place_order(&work, sorted.map(|[a, b, c, place]| Pair(place, namer.name([a, b, c]))))?;
        let are_distinct = u64::from(namer.names) == names.len();
        Ok((names, are_distinct))
    }

    /// Sorts the suffixes of each remainder apart, with just what comparing them needs, and merges the three.
    fn merge(&self, ranks: &Stream<u32>) -> Result<Stream<u32>> {
        let (work, half) = (Workspace::new(self.machine, 3), u64::from(self.first_half()));
        let mut at_zero = work.sorter(|&[_, symbol, _, next_rank, _]: &[u32; 5]| (symbol, next_rank))?;
        let mut at_one = work.sorter(|&[_, _, rank, _]: &[u32; 4]| rank)?;
        let mut at_two = work.sorter(|&[_, _, _, rank, _]: &[u32; 5]| rank)?;
        {
            let (mut ones, mut twos) =
                (padded(ranks.slice(0..half).scan()?), padded(ranks.slice(half..u64::MAX).scan()?));
            let (mut symbols, mut next_one) = (padded((self.text)()?), ones.expect_next()?);
            let mut first = symbols.expect_next()?;
            for position in (0..self.length).step_by(3) {
                let (second, third, fourth) = (symbols.expect_next()?, symbols.expect_next()?, symbols.expect_next()?);
                let (one, two) = (std::mem::replace(&mut next_one, ones.expect_next()?), twos.expect_next()?);
                at_zero.push(self.sorts.note([position, first, second, one, two]))?;
                if position + 1 < self.length {
                    at_one.push(self.sorts.note([position + 1, second, one, two]))?;
                }
                if position + 2 < self.length {
                    at_two.push(self.sorts.note([position + 2, third, fourth, two, next_one]))?;
                }
                first = fourth;
            }
        }
        let suffix = |position, symbols, ranks| Suffix { position, symbols, ranks };
        let sorted: Vec<Boxed<Suffix>> = vec![
            Box::new(at_zero.finish()?.map(move |[at, a, b, next, second]| suffix(at, [a, b], [0, next, second]))),
            Box::new(at_one.finish()?.map(move |[at, a, own, next]| suffix(at, [a, 0], [own, next, 0]))),
            Box::new(at_two.finish()?.map(move |[at, a, b, own, second]| suffix(at, [a, b], [own, 0, second]))),
        ];
        merge_by(sorted, Suffix::compare)?.map(|suffix| suffix.position).store(self.machine)
    }
}
