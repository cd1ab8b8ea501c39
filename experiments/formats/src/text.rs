//! The one place where input is opened and decoded, and where lines are counted.

use std::borrow::Cow;
use std::cell::Cell;
use std::fmt::Display;
use std::io::{self, BufRead, Cursor, Read};
use std::path::Path;

use encoding_rs::WINDOWS_1252;
use pdmlab_simulator::{Error, Machine, Result};

use crate::layers::{self, Packing};

/// How far ahead detection can look.
const BUFFER_BYTES: usize = 128 << 10;
/// The longest line of a table, and the longest word, string or tag of any other format.
pub(crate) const MAX_LINE_BYTES: usize = 1 << 20;

/// The contents of a file: unpacked, and as UTF-8 if it marks another encoding. Lines may end in LF, CRLF or CR.
///
/// Its buffers have a fixed size and are made here, before any stage starts.
pub struct Text {
    name: String,
    source: Box<dyn Read>,
    packing: Option<Packing>,
    reading: Option<String>,
    buffer: Box<[u8]>,
    start: usize,
    end: usize,
    exhausted: bool,
    /// The line of the next byte, and of what was read last.
    line: u64,
    last_line: u64,
    /// The last line or word.
    piece: Vec<u8>,
    /// The first line that was not UTF-8, until the user is told.
    legacy_line: Cell<Option<u64>>,
}

/// Bytes as text: UTF-8 as far as they are valid as that, and else Windows-1252.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let mixed = || bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect();
    std::str::from_utf8(bytes).map_or_else(|_| Cow::Owned(mixed()), Cow::Borrowed)
}

/// A piece of the input, quoted and cut short for a message.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(60).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(60).is_some() { "…" } else { "" })
}

/// `1 loop`, `2 loops`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn ends_line(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

impl Text {
    /// Opens a file, or standard input for the path `-`.
    pub fn open(path: &Path) -> Result<Self> {
        let (name, source) = Self::open_bytes(path)?;
        Self::new(&name, source)
    }

    /// The name and the bytes of a file, as they are.
    #[doc(hidden)]
    pub fn open_bytes(path: &Path) -> Result<(String, Box<dyn Read>)> {
        if path == Path::new("-") {
            return Ok(("standard input".into(), Box::new(io::stdin())));
        }
        let name = path.display().to_string();
        let file = std::fs::File::open(path).map_err(|cause| Error::input(format!("cannot read {name}: {cause}")))?;
        Ok((name, Box::new(file)))
    }

    /// Reads from any source. Errors call it `name`.
    pub fn new(name: &str, source: impl Read + 'static) -> Result<Self> {
        let (source, packing) =
            layers::unwrap(Box::new(source)).map_err(|cause| Error::input(format!("cannot read {name}: {cause}")))?;
        Ok(Self {
            source,
            packing,
            reading: None,
            name: name.into(),
            buffer: vec![0; BUFFER_BYTES].into(),
            start: 0,
            end: 0,
            exhausted: false,
            line: 1,
            last_line: 1,
            piece: Vec::with_capacity(MAX_LINE_BYTES),
            legacy_line: Cell::new(None),
        })
    }

    /// The name of the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The format and the columns that were used, in one line, once a reader has been through it.
    pub fn reading(&self) -> Option<&str> {
        self.reading.as_deref()
    }

    pub(crate) fn set_reading(&mut self, format: &str, columns: Option<String>) {
        let packing = self.packing.map(|packing| format!(" in {}", packing.name())).unwrap_or_default();
        let columns = columns.map(|columns| format!(": {columns}")).unwrap_or_default();
        self.reading = Some(format!("{format}{packing}{columns}"));
    }

    /// Whether unpacking takes memory by the file's choice, so that a stage that reads it is an in-memory one.
    pub fn unpacks_in_memory(&self) -> bool {
        self.packing.is_some_and(|packing| packing != Packing::Gzip)
    }

    pub(crate) fn mark_if_packed(&self, machine: &Machine) {
        if self.unpacks_in_memory() {
            machine.mark_in_memory();
        }
    }

    /// The unread bytes, for another parser.
    pub fn into_reader(self) -> impl Read {
        Cursor::new(self.buffer[self.start..self.end].to_vec()).chain(self.source)
    }

    /// The whole text, for a small file such as a config. At most 16 MiB.
    pub fn into_string(mut self) -> Result<String> {
        let mut all = String::new();
        while self.next_line()? {
            all += &self.piece();
            all.push('\n');
            if all.len() > 16 * MAX_LINE_BYTES {
                return Err(self.error("the file is over the limit of 16 MiB"));
            }
        }
        Ok(all)
    }

    /// The line of what was read last.
    pub(crate) fn line_number(&self) -> u64 {
        self.last_line
    }

    /// An error at the line of what was read last.
    pub(crate) fn error(&self, cause: impl Display) -> Error {
        self.error_at(self.last_line, cause)
    }

    pub(crate) fn error_at(&self, line: u64, cause: impl Display) -> Error {
        Error::input(format!("{}, line {line}: {cause}", self.name))
    }

    /// The unread bytes in the buffer: at least `wanted`, unless the file ends first or the buffer is full.
    #[inline]
    pub(crate) fn ahead(&mut self, wanted: usize) -> Result<&[u8]> {
        if self.end - self.start < wanted {
            self.refill(wanted)?;
        }
        Ok(&self.buffer[self.start..self.end])
    }

    #[cold]
    fn refill(&mut self, wanted: usize) -> Result<()> {
        if !self.exhausted {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        while !self.exhausted && self.end < wanted.min(BUFFER_BYTES) {
            match self.source.read(&mut self.buffer[self.end..]) {
                Ok(read) => (self.end, self.exhausted) = (self.end + read, read == 0),
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(self.error_at(self.line, format!("cannot read on: {cause}"))),
            }
        }
        Ok(())
    }

    /// The whole lines at the start of what is unread, and whether they are all of it.
    pub(crate) fn sample(&mut self) -> Result<(String, bool)> {
        let mut head = self.ahead(BUFFER_BYTES)?;
        let complete = head.len() < BUFFER_BYTES;
        if let Some(last) = head.iter().rposition(|&byte| ends_line(byte)).filter(|_| !complete) {
            head = &head[..last];
        }
        Ok((decode(head).replace("\r\n", "\n").replace('\r', "\n"), complete))
    }

    /// The rest of the line, as far as the buffer holds it. It stays unread.
    pub(crate) fn peek_line(&mut self) -> Result<&[u8]> {
        let mut wanted = 256;
        let length = loop {
            let ahead = self.ahead(wanted)?;
            match ahead.iter().position(|&byte| ends_line(byte)) {
                None if ahead.len() >= wanted => wanted = 2 * ahead.len(),
                end => break end.unwrap_or(ahead.len()),
            }
        };
        Ok(&self.buffer[self.start..][..length])
    }

    /// Skips `prefix` if it comes next.
    pub(crate) fn skip_prefix(&mut self, prefix: &str) -> Result<bool> {
        let found = self.ahead(prefix.len())?.starts_with(prefix.as_bytes());
        self.start += if found { prefix.len() } else { 0 };
        Ok(found)
    }

    /// The next byte of a binary file.
    pub(crate) fn raw_byte(&mut self) -> Result<Option<u8>> {
        let byte = self.ahead(1)?.first().copied();
        self.start += usize::from(byte.is_some());
        Ok(byte)
    }

    /// The next byte, which stays unread. Every line ending shows as LF.
    #[inline]
    pub(crate) fn peek(&mut self) -> Result<Option<u8>> {
        Ok(self.ahead(1)?.first().map(|&byte| if byte == b'\r' { b'\n' } else { byte }))
    }

    /// The next byte if it passes `test`. Every line ending is one LF.
    #[inline]
    pub(crate) fn byte_if(&mut self, test: impl FnOnce(u8) -> bool) -> Result<Option<u8>> {
        let Some(byte) = self.peek()?.filter(|&byte| test(byte)) else { return Ok(None) };
        self.last_line = self.line;
        if byte == b'\n' {
            self.skip_line_ending()?;
        } else {
            self.start += 1;
        }
        Ok(Some(byte))
    }

    #[inline(never)]
    fn skip_line_ending(&mut self) -> Result<()> {
        self.line += 1;
        if !self.skip_prefix("\r\n")? {
            self.start += 1;
        }
        Ok(())
    }

    /// Skips spaces and tabs, and says whether the line has more.
    pub(crate) fn line_has_more(&mut self) -> Result<bool> {
        while self.byte_if(|byte| byte == b' ' || byte == b'\t')?.is_some() {}
        Ok(self.peek()?.is_some_and(|byte| byte != b'\n'))
    }

    /// Skips to the start of the next line.
    pub(crate) fn skip_line(&mut self) -> Result<()> {
        while self.byte_if(|_| true)?.is_some_and(|byte| byte != b'\n') {}
        Ok(())
    }

    /// Skips white space, and lines that start with one of `comment_marks`. Says whether the file has more.
    pub(crate) fn skip_to_content(&mut self, comment_marks: &[u8]) -> Result<bool> {
        loop {
            // 0x1a is the end-of-file mark of DOS.
            while self.byte_if(|byte| byte.is_ascii_whitespace() || byte == 0x1a)?.is_some() {}
            match self.peek()? {
                Some(byte) if comment_marks.contains(&byte) => self.skip_line()?,
                next => return Ok(next.is_some()),
            }
        }
    }

    /// Reads up to the first byte that passes `stop`, as the new piece or onto the last one.
    #[inline]
    pub(crate) fn read_until(&mut self, extend: bool, stop: impl Fn(u8) -> bool) -> Result<()> {
        if !extend {
            self.piece.clear();
        }
        while !self.ahead(1)?.is_empty() {
            self.last_line = self.line;
            let unread = &self.buffer[self.start..self.end];
            let size = unread.iter().position(|&byte| ends_line(byte) || stop(byte)).unwrap_or(unread.len());
            if self.piece.len() + size >= MAX_LINE_BYTES {
                return Err(self.error("a line or word is over the limit of 1 MiB"));
            }
            self.piece.extend_from_slice(&unread[..size]);
            self.start += size;
            if self.start < self.end {
                break;
            }
        }
        Ok(())
    }

    /// Adds the next `count` bytes of the line to the piece, whatever they are.
    pub(crate) fn extend_piece(&mut self, count: usize) -> Result<()> {
        for _ in 0..count {
            let byte = self.byte_if(|byte| byte != b'\n')?;
            self.piece.extend(byte);
        }
        Ok(())
    }

    /// Reads a line as the new piece, unless the file has ended.
    pub(crate) fn next_line(&mut self) -> Result<bool> {
        let more = self.peek()?.is_some();
        self.read_until(false, |_| false)?;
        self.skip_line()?;
        Ok(more)
    }

    /// Adds the next line to the piece, after a space, unless the file has ended.
    pub(crate) fn extend_line(&mut self) -> Result<bool> {
        let more = self.peek()?.is_some();
        self.piece.push(b' ');
        self.read_until(true, |_| false)?;
        self.skip_line()?;
        Ok(more)
    }

    /// Reads a word as the new piece, unless the line has ended.
    pub(crate) fn next_word(&mut self) -> Result<bool> {
        let more = self.line_has_more()?;
        self.read_until(false, |byte| byte == b' ' || byte == b'\t')?;
        Ok(more)
    }

    /// The next word of the line, which must be there.
    pub(crate) fn word(&mut self, what: &str) -> Result<Cow<'_, str>> {
        if self.next_word()? { Ok(self.piece()) } else { Err(self.error(format!("{what} is missing"))) }
    }

    /// The last line or word.
    pub(crate) fn piece(&self) -> Cow<'_, str> {
        self.decode(&self.piece)
    }

    /// Bytes of the line that was read last, as text.
    pub(crate) fn decode<'a>(&self, bytes: &'a [u8]) -> Cow<'a, str> {
        let text = decode(bytes);
        if matches!(text, Cow::Owned(_)) && self.legacy_line.get().is_none() {
            self.legacy_line.set(Some(self.last_line));
        }
        text
    }

    /// No file says which code page it uses, so the guess is reported.
    pub(crate) fn take_encoding_note(&mut self) -> Option<String> {
        let line = self.legacy_line.take()?;
        Some(format!("line {line} is not UTF-8, and is read as Windows-1252; for another code page, save it as UTF-8"))
    }

    /// The next word of the line, as a whole number.
    pub(crate) fn integer<T: std::str::FromStr>(&mut self, what: &str) -> Result<T> {
        self.word(what)?;
        self.piece_as_integer(what)
    }

    /// The last word, as a whole number.
    pub(crate) fn piece_as_integer<T: std::str::FromStr>(&self, what: &str) -> Result<T> {
        let number = self.piece().parse();
        number.map_err(|_| self.error(format!("{what} is {}, not a whole number in range", quoted(&self.piece()))))
    }
}

/// For the XML parser. It counts lines too.
pub(crate) struct Buffered<'a> {
    pub(crate) text: &'a mut Text,
    /// How much more may be read, so that one endless tag cannot fill the memory.
    pub(crate) allowance: usize,
}

impl Read for Buffered<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let size = self.fill_buf()?.read(into)?;
        self.consume(size);
        Ok(size)
    }
}

impl BufRead for Buffered<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.allowance == 0 {
            return Err(io::Error::other("a tag or text is over the limit of 16 MiB"));
        }
        self.text.ahead(1).map_err(io::Error::other)
    }

    fn consume(&mut self, size: usize) {
        let text = &mut *self.text;
        text.line += text.buffer[text.start..][..size].iter().filter(|&&byte| byte == b'\n').count() as u64;
        text.last_line = text.line;
        text.start += size;
        self.allowance = self.allowance.saturating_sub(size);
    }
}
