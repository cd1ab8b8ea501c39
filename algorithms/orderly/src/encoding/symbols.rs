//! Strings of parentheses, read 64 places at a time.

use pdmlab_compact::bits::{Bits, RankSelect};

/// Words in a block. A query scans at most two blocks, and the indexes have a few entries for each.
pub(super) const BLOCK_WORDS: usize = 16;
/// Places in a block.
pub(super) const BLOCK: usize = 64 * BLOCK_WORDS;

/// 64 places, of which each opens, closes or does neither.
#[derive(Clone, Copy, Default)]
pub(super) struct Word {
    opens: u64,
    closes: u64,
}

/// What four places do to the depth.
#[derive(Clone, Copy)]
struct Nibble {
    change: i8,
    /// The least depth after any of the four.
    lowest: i8,
    /// How many of them close down to that depth.
    closings: u8,
}

/// Indexed by the opens, then the closes.
const NIBBLES: [Nibble; 256] = {
    let mut table = [Nibble { change: 0, lowest: i8::MAX, closings: 0 }; 256];
    let mut step = 0;
    while step < 4 * 256 {
        let (index, place) = (step / 4, step % 4);
        let (opens, closes, nibble) = (index >> (4 + place) & 1, index >> place & 1, &mut table[index]);
        nibble.change += opens as i8 - closes as i8;
        if nibble.change < nibble.lowest {
            (nibble.lowest, nibble.closings) = (nibble.change, 0);
        }
        if nibble.change == nibble.lowest {
            nibble.closings += closes as u8;
        }
        step += 1;
    }
    table
};

impl Word {
    /// Blanks the places outside `mask`.
    pub(super) fn masked(self, mask: u64) -> Self {
        Self { opens: self.opens & mask, closes: self.closes & mask }
    }

    fn nibbles(self) -> impl Iterator<Item = Nibble> {
        (0..16).map(move |i| NIBBLES[((self.opens >> (4 * i) & 15) << 4 | self.closes >> (4 * i) & 15) as usize])
    }

    /// The first place at which a positive `depth` falls to zero. If there is none, moves `depth` past the word.
    pub(super) fn reach_zero(self, depth: &mut i32) -> Option<usize> {
        let closes = self.closes.count_ones() as i32;
        if closes < *depth {
            *depth += self.opens.count_ones() as i32 - closes;
            return None;
        }
        for (index, nibble) in self.nibbles().enumerate() {
            if *depth + i32::from(nibble.lowest) <= 0 {
                return (4 * index..4 * index + 4).find(|place| {
                    *depth += (self.opens >> place & 1) as i32 - (self.closes >> place & 1) as i32;
                    *depth == 0
                });
            }
            *depth += i32::from(nibble.change);
        }
        None
    }

    /// Moves `depth` past the word, and returns the least depth on the way.
    pub(super) fn lowest(self, depth: &mut i32) -> i32 {
        self.nibbles().fold(*depth, |lowest, nibble| {
            let here = *depth + i32::from(nibble.lowest);
            *depth += i32::from(nibble.change);
            lowest.min(here)
        })
    }

    /// Moves `depth`, which stays at least zero, past the word. Returns how many places close down to zero.
    pub(super) fn closings_to_zero(self, depth: &mut i32) -> u64 {
        self.nibbles().fold(0, |closings, nibble| {
            let touches = *depth + i32::from(nibble.lowest) == 0;
            *depth += i32::from(nibble.change);
            closings + if touches { u64::from(nibble.closings) } else { 0 }
        })
    }
}

/// A balanced string, padded with blanks to whole blocks.
pub(super) trait Symbols: Copy {
    fn blocks(self) -> usize;
    fn word(self, index: usize) -> Word;
}

/// The places of word `index` that lie before `end`.
pub(super) fn places_before(end: usize, index: usize) -> u64 {
    match end.saturating_sub(64 * index) {
        count @ ..64 => (1 << count) - 1,
        _ => u64::MAX,
    }
}

fn word_or_zero(bits: &Bits, index: usize) -> u64 {
    bits.words().get(index).copied().unwrap_or(0)
}

/// S₁, in which a one opens.
impl Symbols for &Bits {
    fn blocks(self) -> usize {
        self.len().div_ceil(BLOCK)
    }

    fn word(self, index: usize) -> Word {
        let opens = word_or_zero(self, index);
        Word { opens, closes: !opens & places_before(self.len(), index) }
    }
}

/// The brackets of the paper's string S, worked out from S₁ and S₂. Its parentheses are blanks here.
#[derive(Clone, Copy)]
pub(super) struct Brackets<'a> {
    pub(super) tree: &'a Bits,
    pub(super) layout: &'a RankSelect,
}

impl Symbols for Brackets<'_> {
    fn blocks(self) -> usize {
        self.layout.bits().blocks()
    }

    fn word(self, index: usize) -> Word {
        let Word { opens: parentheses, closes: brackets } = self.layout.bits().word(index);
        if brackets == 0 {
            return Word::default();
        }
        let first = self.layout.rank1(64 * index);
        let [low, high] = [0, 1].map(|offset| u128::from(word_or_zero(self.tree, first / 64 + offset)));
        let open_parentheses = deposit(((high << 64 | low) >> (first % 64)) as u64, parentheses);
        // Brackets close after an open parenthesis. A carry that starts just behind it runs through all of them.
        let behind_open = open_parentheses << 1 | u64::from(first > 0 && self.tree.get(first - 1));
        let closes = brackets & !brackets.wrapping_add(behind_open & brackets);
        Word { opens: brackets & !closes, closes }
    }
}

/// Spreads the low bits of `source` over the ones of `places`.
fn deposit(mut source: u64, mut places: u64) -> u64 {
    let mut spread = 0;
    while places != 0 {
        spread |= (source & 1) << places.trailing_zeros();
        (source, places) = (source >> 1, places & (places - 1));
    }
    spread
}

/// A string read from its end, so that what closed opens.
#[derive(Clone, Copy)]
pub(super) struct Mirrored<S>(pub(super) S);

impl<S: Symbols> Symbols for Mirrored<S> {
    fn blocks(self) -> usize {
        self.0.blocks()
    }

    fn word(self, index: usize) -> Word {
        let Word { opens, closes } = self.0.word(self.blocks() * BLOCK_WORDS - 1 - index);
        Word { opens: closes.reverse_bits(), closes: opens.reverse_bits() }
    }
}
