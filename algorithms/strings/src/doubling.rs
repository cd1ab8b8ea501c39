//! Prefix doubling (Arge, Ferragina, Grossi and Vitter, after Karp, Miller and Rosenberg).

use pdmlab_primitives::Workspace;
use pdmlab_simulator::{Machine, Pair, Result, Sink, Source, Stream, Writer};

use crate::{Namer, Sorts, SuffixArray, length_of, padded};

/// Names the first 2, 4, 8, … symbols of every suffix, each from two names of the round before, until all names differ.
///
/// A round takes two sorts, and there are about log₂ of the longest repeat's length of them: O(sort(N) log N) I/Os.
pub fn doubling(machine: &Machine, text: &Stream<u8>) -> Result<SuffixArray> {
    let length = length_of(text)?;
    let mut names = text.scan()?.map(|byte| u32::from(byte) + 1).store(machine)?;
    let (mut rounds, sorts) = (0, Sorts::default());
    loop {
        let (work, named_length) = (Workspace::new(machine, 2), 1 << rounds);
        let pairs = names.scan()?.zip(padded(names.slice(named_length..u64::MAX).scan()?));
        let pairs = pairs.numbered().map(|(position, (first, second))| [first, second, position]);
        let by_prefix = machine.phase("sort by prefix", || {
            work.sort(pairs.map(|pair| sorts.note(pair)), |&[first, second, _]| (first, second))
        })?;

        let (mut namer, mut positions) = (Namer::default(), Writer::new(machine)?);
        let mut by_position = work.sorter(|&Pair(position, _): &Pair<u32, u32>| position)?;
        machine.phase("name", || {
            by_prefix.for_each(|[first, second, position]| {
                by_position.push(sorts.note(Pair(position, namer.name((first, second)))))?;
                positions.push(position)
            })
        })?;
        rounds += 1;
        let positions = positions.finish()?;
        if namer.names == length {
            return Ok(SuffixArray { positions, rounds, sorted_words: sorts.words.get() });
        }
        names = machine.phase("sort by position", || by_position.finish()?.map(|Pair(_, name)| name).store(machine))?;
    }
}
