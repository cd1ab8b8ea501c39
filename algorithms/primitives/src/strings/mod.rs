//! Records of any length, as strings of bytes. One may be longer than the memory.
//!
//! ```
//! use pdmlab_primitives::strings::StringWriter;
//! use pdmlab_simulator::{Machine, Params};
//!
//! let machine = Machine::new(Params::new(1, 16, 1024)?);
//! let mut writer = StringWriter::new(&machine)?;
//! ["pear", "fig", ""].iter().try_for_each(|word| writer.push(word.as_bytes()))?;
//! assert_eq!(writer.finish()?.sorted(&machine)?.to_vec()?, [&b""[..], b"fig", b"pear"]);
//! # Ok::<(), pdmlab_simulator::Error>(())
//! ```

mod sort;

use pdmlab_simulator::{Error, Machine, Reader, Result, Sink, Source, Stream, Writer};

/// A finished sequence of strings on disk. Each costs its bytes, and four more for its length.
#[derive(Clone)]
pub struct Strings {
    bytes: Stream<u8>,
    lengths: Stream<u32>,
}

impl Strings {
    /// The length of each.
    pub fn lengths(&self) -> &Stream<u32> {
        &self.lengths
    }

    /// What they take on disk.
    pub fn bytes(&self) -> u64 {
        self.bytes.bytes() + self.lengths.bytes()
    }

    /// Reads them in order, through two stripes.
    pub fn scan(&self) -> Result<StringReader> {
        Ok(StringReader { bytes: self.bytes.scan()?, lengths: self.lengths.scan()?, unread: 0 })
    }

    /// All of them in memory, outside the budget: for checkers and tests.
    pub fn to_vec(&self) -> Result<Vec<Vec<u8>>> {
        let mut reader = self.scan()?;
        std::iter::from_fn(|| reader.pull().transpose()).collect()
    }
}

/// Writes [`Strings`], through two stripes.
pub struct StringWriter {
    bytes: Writer<u8>,
    lengths: Writer<u32>,
    /// Where the string that is being written starts.
    start: u64,
}

impl StringWriter {
    /// Starts a new sequence.
    pub fn new(machine: &Machine) -> Result<Self> {
        Ok(Self { bytes: Writer::new(machine)?, lengths: Writer::new(machine)?, start: 0 })
    }

    /// Adds a string, or the last part of one that [`StringWriter::extend`] has begun. It must be shorter than 4 GiB.
    pub fn push(&mut self, string: &[u8]) -> Result<()> {
        self.extend(string)?;
        let length = self.bytes.len() - std::mem::replace(&mut self.start, self.bytes.len());
        self.lengths.push(length.try_into().map_err(|_| Error::input("a string has 4 GiB or more"))?)
    }

    /// Adds a part of a string, which then need not be in memory at once.
    pub fn extend(&mut self, part: &[u8]) -> Result<()> {
        self.bytes.push_bytes(part)
    }

    /// Whether a string is begun, and has some bytes.
    pub fn is_inside_a_string(&self) -> bool {
        self.bytes.len() > self.start
    }

    /// Ends any string that is begun, writes what is still buffered, and gives back the memory.
    pub fn finish(mut self) -> Result<Strings> {
        if self.is_inside_a_string() {
            self.push(&[])?;
        }
        Ok(Strings { bytes: self.bytes.finish()?, lengths: self.lengths.finish()? })
    }
}

/// Scans [`Strings`]. As a [`Source`] it gives each whole, in memory that the caller must have room for.
pub struct StringReader {
    bytes: Reader<u8>,
    lengths: Reader<u32>,
    /// Of the current string.
    unread: usize,
}

impl StringReader {
    /// Moves to the next string, and returns its length.
    pub fn advance(&mut self) -> Result<Option<usize>> {
        self.copy_rest(|_| Ok(()))?;
        let length = self.lengths.pull()?.map(|length| length as usize);
        self.unread = length.unwrap_or(0);
        Ok(length)
    }

    /// Reads on in the current string, as far as it and `buffer` go. Returns what it has read.
    pub fn read<'a>(&mut self, buffer: &'a mut [u8]) -> Result<&'a [u8]> {
        let size = self.unread.min(buffer.len());
        self.unread -= size;
        self.bytes.pull_bytes(&mut buffer[..size])?;
        Ok(&buffer[..size])
    }

    /// Hands the rest of the current string to `take`, in pieces.
    fn copy_rest(&mut self, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        while self.unread > 0 {
            take(self.read(&mut [0; 256])?)?;
        }
        Ok(())
    }
}

impl Source for StringReader {
    type Item = Vec<u8>;

    fn pull(&mut self) -> Result<Option<Vec<u8>>> {
        let Some(length) = self.advance()? else { return Ok(None) };
        let mut string = vec![0; length];
        self.read(&mut string)?;
        Ok(Some(string))
    }
}
