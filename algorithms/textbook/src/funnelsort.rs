//! Funnelsort (Frigo, Leiserson, Prokop and Ramachandran, *Cache-oblivious algorithms*), in the lazy form of Brodal
//! and Fagerberg (*Cache oblivious distribution sweeping*).

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use pdmlab_simulator::{PagedArray, Pager, Result, Stream};

use crate::cut;

/// So few keys are sorted in registers. It is a constant, whatever `B` and `M` are.
const BASE_CASE: usize = 16;
const MERGER_ITEMS: usize = size_of::<Merger>() / size_of::<u64>();
/// The feeder of a buffer to which nothing more will come.
const EXHAUSTED: u64 = u64::MAX;

/// Sorts without knowing `B` or `M`, in O((N/B) log_{M/B}(N/B)) I/Os if M ≥ B².
///
/// It sorts N^⅓ segments recursively, and merges them in a funnel: a tree of binary mergers with buffers on its
/// edges. The funnel, too, is on the pager.
///
/// ```
/// use pdmlab_simulator::{Machine, Pager, Params, Replacement, Source, source};
///
/// let machine = Machine::new(Params::new(1, 16, 1024)?);
/// let keys = source::iter((0..10_000).rev()).store(&machine)?;
/// let pager = Pager::new(&machine, 4096, Replacement::Lru)?;
/// assert!(pdmlab_textbook::funnelsort(&pager, &keys)?.to_vec()?.is_sorted());
/// # Ok::<(), pdmlab_simulator::Error>(())
/// ```
pub fn funnelsort(pager: &Pager, keys: &Stream<u64>) -> Result<Stream<u64>> {
    let count = keys.len();
    let memory = pager.filled(2 * count + funnel_items(funnel_height(count)), 0)?;
    let mut sorter = Sorter { input: pager.open(keys.clone()), memory };
    sorter.sort(0..count, 0, count)?;
    Ok(sorter.memory.into_stream()?.slice(0..count))
}

/// A funnel of height h merges 2^h segments.
fn funnel_height(keys: u64) -> u32 {
    ((keys.max(1).ilog2() + 1) / 3).max(1)
}

/// In a funnel of k inputs, each buffer on the cut holds k^(3/2) keys.
fn buffer_items(height: u32) -> u64 {
    (1u64 << (3 * height)).isqrt()
}

/// The space of a funnel of k inputs, which is O(k²).
fn funnel_items(height: u32) -> u64 {
    if height == 1 {
        return MERGER_ITEMS as u64;
    }
    let (top, bottom) = cut(height);
    funnel_items(top) + ((buffer_items(height) + funnel_items(bottom)) << top)
}

/// The addresses `start..end`, of which `head..tail` hold keys.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Buffer {
    start: u64,
    head: u64,
    tail: u64,
    end: u64,
    /// The address of the merger that fills it.
    feeder: u64,
}

impl Buffer {
    fn empty(Range { start, end }: Range<u64>, feeder: u64) -> Self {
        Self { start, head: start, tail: start, end, feeder }
    }

    fn full(Range { start, end }: Range<u64>) -> Self {
        Self { start, head: start, tail: end, end, feeder: EXHAUSTED }
    }
}

/// A binary merger is its two inputs.
type Merger = [Buffer; 2];

struct Sorter {
    input: PagedArray<u64>,
    /// Two areas of N keys, between which the levels of the recursion alternate, and then the funnel at work.
    memory: PagedArray<u64>,
}

impl Sorter {
    /// Sorts these keys of the input into their places in the area `target`, by way of the area `spare`.
    fn sort(&mut self, keys: Range<u64>, target: u64, spare: u64) -> Result<()> {
        let count = keys.end - keys.start;
        if count <= BASE_CASE as u64 {
            return self.sort_few(keys, target);
        }
        let height = funnel_height(count);
        let border = |segment: u64| keys.start + ((u128::from(segment) * u128::from(count)) >> height) as u64;
        for segment in 0..1 << height {
            self.sort(border(segment)..border(segment + 1), spare, target)?;
        }
        let funnel = 2 * self.input.len();
        self.build(funnel, height, &|segment| Buffer::full(spare + border(segment)..spare + border(segment + 1)))?;
        self.fill(&mut Buffer::empty(target + keys.start..target + keys.end, funnel))
    }

    fn sort_few(&mut self, keys: Range<u64>, target: u64) -> Result<()> {
        let few = &mut [0; BASE_CASE][..(keys.end - keys.start) as usize];
        for (index, key) in keys.clone().zip(few.iter_mut()) {
            *key = self.input.get(index)?;
        }
        few.sort_unstable();
        keys.zip(few).try_for_each(|(index, key)| self.memory.set(target + index, *key))
    }

    /// Lays a funnel out at the address `at`, in van Emde Boas order: the top funnel, and then each bottom funnel
    /// after its buffer. So the root comes first, and every funnel within is contiguous.
    fn build(&mut self, at: u64, height: u32, input: &dyn Fn(u64) -> Buffer) -> Result<()> {
        if height == 1 {
            return self.store(at, [input(0), input(1)]);
        }
        let ((top, bottom), buffer) = (cut(height), buffer_items(height));
        let (first, each) = (at + funnel_items(top), buffer + funnel_items(bottom));
        let feeder = |index: u64| first + index * each + buffer;
        self.build(at, top, &|index| Buffer::empty(feeder(index) - buffer..feeder(index), feeder(index)))?;
        (0..1 << top).try_for_each(|index| self.build(feeder(index), bottom, &|leaf| input(index << bottom | leaf)))
    }

    /// Runs the merger of an empty buffer until the buffer is full, or the merger's inputs are exhausted.
    fn fill(&mut self, output: &mut Buffer) -> Result<()> {
        let merger = output.feeder;
        let mut inputs = self.load(merger)?;
        let mut fronts = [None; 2];
        (output.head, output.tail) = (output.start, output.start);
        while output.tail < output.end {
            for (front, input) in fronts.iter_mut().zip(&mut inputs).filter(|(front, _)| front.is_none()) {
                *front = self.front(input)?;
            }
            let (side, key) = match fronts {
                [Some(left), Some(right)] if right < left => (1, right),
                [Some(left), _] => (0, left),
                [None, Some(right)] => (1, right),
                [None, None] => {
                    output.feeder = EXHAUSTED;
                    break;
                }
            };
            self.memory.set(output.tail, key)?;
            (output.tail, inputs[side].head, fronts[side]) = (output.tail + 1, inputs[side].head + 1, None);
        }
        self.store(merger, inputs)
    }

    /// The first key of a buffer, which is filled only now that it is needed.
    fn front(&mut self, buffer: &mut Buffer) -> Result<Option<u64>> {
        if buffer.head == buffer.tail && buffer.feeder != EXHAUSTED {
            self.fill(buffer)?;
        }
        (buffer.head < buffer.tail).then(|| self.memory.get(buffer.head)).transpose()
    }

    fn load(&self, at: u64) -> Result<Merger> {
        let mut items = [0; MERGER_ITEMS];
        for (address, item) in (at..).zip(&mut items) {
            *item = self.memory.get(address)?;
        }
        Ok(bytemuck::cast(items))
    }

    fn store(&mut self, at: u64, merger: Merger) -> Result<()> {
        let items: [u64; MERGER_ITEMS] = bytemuck::cast(merger);
        (at..).zip(items).try_for_each(|(address, item)| self.memory.set(address, item))
    }
}
