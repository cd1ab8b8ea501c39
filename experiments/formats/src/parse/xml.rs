//! XML as a sequence of tags and text.
//!
//! The parser skips a DOCTYPE and knows only character references and the five predefined entities, so nothing is
//! ever fetched or expanded.

use std::ops::Range;

use pdmlab_simulator::Result;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::nodes::MAX_DEPTH;
use crate::Text;
use crate::text::{Buffered, MAX_LINE_BYTES, quoted};

#[derive(PartialEq, Eq)]
pub(super) enum Item {
    Open,
    Close,
    End,
}

/// Its buffers are used again for each tag.
#[derive(Default)]
pub(super) struct Xml {
    /// The names of the open elements, joined, and where each starts.
    path: String,
    starts: Vec<usize>,
    /// Whether the last tag was an empty element, whose end is still to be reported.
    closes_itself: bool,
    /// The names and values of the last tag's attributes.
    attribute_text: String,
    attributes: Vec<[Range<usize>; 2]>,
    buffer: Vec<u8>,
}

impl Xml {
    /// The number of open elements.
    pub(super) fn depth(&self) -> usize {
        self.starts.len()
    }

    /// The innermost open element, without its namespace.
    pub(super) fn name(&self) -> &str {
        &self.path[self.starts.last().copied().unwrap_or(0)..]
    }

    /// An attribute of the element that was just opened.
    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes().find(|[key, _]| *key == name).map(|[_, value]| value)
    }

    /// Each name with its value.
    pub(super) fn attributes(&self) -> impl Iterator<Item = [&str; 2]> {
        self.attributes.iter().map(|ranges| ranges.clone().map(|range| &self.attribute_text[range]))
    }

    fn open(&mut self, tag: &BytesStart, text: &Text) -> Result<(), String> {
        if self.depth() == MAX_DEPTH {
            return Err(format!("it is nested deeper than the limit of {MAX_DEPTH}"));
        }
        self.starts.push(self.path.len());
        self.path += &text.decode(tag.local_name().as_ref());
        self.attribute_text.clear();
        self.attributes.clear();
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|cause| cause.to_string())?;
            let (key, value) = (text.decode(attribute.key.as_ref()), text.decode(&attribute.value));
            let value = match unescape(&value) {
                Ok(value) => value,
                Err(cause) if matches!(&*key, "id" | "source" | "target") => return Err(cause.to_string()),
                Err(_) => continue,
            };
            let ranges = [&*key, &*value].map(|part| {
                self.attribute_text += part;
                self.attribute_text.len() - part.len()..self.attribute_text.len()
            });
            self.attributes.push(ranges);
        }
        Ok(())
    }

    fn close(&mut self) -> Item {
        self.path.truncate(self.starts.pop().unwrap_or(0));
        Item::Close
    }

    /// Moves to the next tag. Any text before it is added to `content`.
    fn advance(&mut self, text: &mut Text, mut content: Option<&mut String>) -> Result<Item> {
        if std::mem::take(&mut self.closes_itself) {
            return Ok(self.close());
        }
        let mut buffer = std::mem::take(&mut self.buffer);
        let item = loop {
            if content.as_ref().is_some_and(|content| content.len() > MAX_LINE_BYTES) {
                return Err(text.error("a label or weight is over the limit of 1 MiB"));
            }
            if text.peek()?.is_some_and(|byte| byte != b'<') {
                match &mut content {
                    Some(content) => {
                        text.read_until(false, |byte| byte == b'<')?;
                        **content +=
                            &unescape(&text.piece()).map_err(|cause| text.error(format!("malformed XML: {cause}")))?;
                        content.extend(text.byte_if(|byte| byte == b'\n')?.map(char::from));
                    }
                    None => while text.byte_if(|byte| byte != b'<')?.is_some() {},
                }
                continue;
            }
            // A reader for each tag, since the text is borrowed only for one graph at a time.
            let mut reader = quick_xml::Reader::from_reader(Buffered { text, allowance: 16 * MAX_LINE_BYTES });
            reader.config_mut().allow_unmatched_ends = true;
            buffer.clear();
            let event = reader.read_event_into(&mut buffer);
            let malformed = |cause: String| text.error(format!("malformed XML: {cause}"));
            match event.map_err(|cause| malformed(cause.to_string()))? {
                ref event @ (Event::Start(ref tag) | Event::Empty(ref tag)) => {
                    self.open(tag, text).map_err(malformed)?;
                    self.closes_itself = matches!(event, Event::Empty(_));
                    break Item::Open;
                }
                Event::End(tag) => match text.decode(tag.local_name().as_ref()) {
                    name if self.depth() > 0 && name == self.name() => break self.close(),
                    name => return Err(malformed(format!("the end tag {} has no start", quoted(&name)))),
                },
                Event::CData(data) => content.iter_mut().for_each(|content| **content += &text.decode(&data)),
                Event::Eof if self.depth() == 0 => break Item::End,
                Event::Eof => {
                    return Err(text.error(format!("the file ends inside {}; is it truncated?", quoted(self.name()))));
                }
                _ => {}
            }
        };
        self.buffer = buffer;
        Ok(item)
    }

    pub(super) fn next(&mut self, text: &mut Text) -> Result<Item> {
        self.advance(text, None)
    }

    /// Reads to the end of the element that was just opened. All text in it is added to `content`.
    pub(super) fn finish_element(&mut self, text: &mut Text, mut content: Option<&mut String>) -> Result<()> {
        let depth = self.depth();
        while self.depth() >= depth {
            self.advance(text, content.as_deref_mut())?;
        }
        Ok(())
    }
}
