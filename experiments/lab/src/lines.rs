//! A file as the reader of a program's own kind sees it.

use std::io::{BufRead, BufReader, Read};

use anyhow::Result;
use pdmlab_formats::Text;

/// Takes some bytes of a file.
type Take<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

/// The lines of a text file, unpacked and decoded.
pub struct Lines {
    pub(crate) name: String,
    pub(crate) number: u64,
    pub(crate) unpacks_in_memory: bool,
    reader: BufReader<Box<dyn Read>>,
    line: String,
}

impl Lines {
    pub(crate) fn new(text: Text) -> Self {
        let (name, unpacks_in_memory) = (text.name().into(), text.unpacks_in_memory());
        Self { unpacks_in_memory, ..Self::of_bytes(name, Box::new(text.into_reader())) }
    }

    /// Neither unpacked nor decoded.
    pub(crate) fn of_bytes(name: String, bytes: Box<dyn Read>) -> Self {
        // The buffers are made before the first stage, like those of every reader.
        let (reader, line) = (BufReader::new(bytes), String::with_capacity(1 << 20));
        Self { name, number: 0, unpacks_in_memory: false, reader, line }
    }

    /// Passes on the next line as it is, blank or of any length, without its LF, CRLF or CR. Says whether there was one.
    #[doc(hidden)]
    pub fn next_in_parts(&mut self, take: Take) -> Result<bool> {
        if self.reader.fill_buf()?.is_empty() {
            return Ok(false);
        }
        self.number += 1;
        loop {
            let unread = self.reader.fill_buf()?;
            let length = unread.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(unread.len());
            let (ending, is_last) = (unread.get(length).copied(), unread.is_empty());
            take(&unread[..length])?;
            self.reader.consume(length + usize::from(ending.is_some()));
            if ending == Some(b'\r') && self.reader.fill_buf()?.starts_with(b"\n") {
                self.reader.consume(1);
            }
            if ending.is_some() || is_last {
                return Ok(true);
            }
        }
    }

    /// Passes on all that is unread.
    #[doc(hidden)]
    pub fn rest_in_parts(&mut self, take: Take) -> Result<()> {
        while let unread @ [_, ..] = self.reader.fill_buf()? {
            let length = unread.len();
            take(unread)?;
            self.reader.consume(length);
        }
        Ok(())
    }

    /// The next line that is not blank, without the white space around it.
    pub fn next_line(&mut self) -> Result<Option<&str>> {
        loop {
            self.line.clear();
            if self.reader.read_line(&mut self.line)? == 0 {
                return Ok(None);
            }
            self.number += 1;
            if !self.line.trim().is_empty() {
                return Ok(Some(self.line.trim()));
            }
        }
    }
}
