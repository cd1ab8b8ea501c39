//! Pages: the nodes of static search structures.

use std::marker::PhantomData;

use pdmlab_simulator::{BlockFile, Machine, Record, Result, Source};

/// A page starts with the number of its records.
pub const HEADER_BYTES: usize = size_of::<u32>();

/// The size of a page that holds at least this many bytes of records: one stripe, unless that is too small.
pub fn page_bytes(machine: &Machine, least: usize) -> usize {
    (HEADER_BYTES + least).next_multiple_of(machine.params().stripe_bytes())
}

/// Numbered pages of records, which are written once. A page moves in one I/O, if it is one stripe.
///
/// It holds no memory. While it reads or writes a page, it takes two pages' worth, which the caller leases.
pub struct PageFile<T> {
    file: BlockFile,
    page_bytes: usize,
    record: PhantomData<T>,
}

impl<T: Record> PageFile<T> {
    /// An empty file, whose pages hold at least `least` records.
    pub fn new(machine: &Machine, least: usize) -> Self {
        Self {
            file: BlockFile::new(machine),
            page_bytes: page_bytes(machine, least * size_of::<T>()),
            record: PhantomData,
        }
    }

    /// The size of a page.
    pub fn page_bytes(&self) -> usize {
        self.page_bytes
    }

    /// The most records in a page.
    pub fn capacity(&self) -> usize {
        (self.page_bytes - HEADER_BYTES) / size_of::<T>()
    }

    fn blocks_of_a_page(&self) -> u64 {
        (self.page_bytes / self.file.machine().params().block_bytes()) as u64
    }

    /// The number of pages.
    pub fn pages(&self) -> u64 {
        self.file.blocks() / self.blocks_of_a_page()
    }

    /// Adds a page with these records, which must fit, and returns its number.
    pub fn append(&mut self, records: &[T]) -> Result<u64> {
        let (mut page, bytes) = (vec![0; self.page_bytes], bytemuck::cast_slice(records));
        page[..HEADER_BYTES].copy_from_slice(&(records.len() as u32).to_ne_bytes());
        page[HEADER_BYTES..][..bytes.len()].copy_from_slice(bytes);
        self.file.append(&page).map(|()| self.pages() - 1)
    }

    /// Adds all records, `each` to a page, and shows every page to `written`.
    pub fn append_all(
        &mut self,
        mut records: impl Source<Item = T>,
        each: usize,
        mut written: impl FnMut(&[T]) -> Result<()>,
    ) -> Result<()> {
        let mut page = Vec::with_capacity(each);
        loop {
            while page.len() < each
                && let Some(record) = records.pull()?
            {
                page.push(record);
            }
            if page.is_empty() {
                return Ok(());
            }
            self.append(&page)?;
            written(&page)?;
            page.clear();
        }
    }

    /// The records of a page.
    pub fn read(&self, page: u64) -> Result<Vec<T>> {
        let mut bytes = vec![0; self.page_bytes];
        self.file.read(page * self.blocks_of_a_page(), &mut bytes)?;
        let count: u32 = bytemuck::pod_read_unaligned(&bytes[..HEADER_BYTES]);
        Ok(bytemuck::pod_collect_to_vec(&bytes[HEADER_BYTES..][..count as usize * size_of::<T>()]))
    }

    /// The records of all pages, in order.
    pub fn scan(&self) -> impl Source<Item = T> {
        pdmlab_simulator::source::iter(0..self.pages()).try_map(|page| self.read(page)).flat_map(|records| records)
    }
}
