//! JSON as a sequence of tokens, so that a large file is never held whole.
//!
//! It allows what Python's `json` writes beyond the standard: `NaN` and `Infinity`.

use pdmlab_simulator::Result;

use super::nodes::MAX_DEPTH;
use crate::Text;
use crate::text::quoted;

/// The start of a value.
pub(super) enum Value {
    Object,
    Array,
    Null,
    Text(String),
    /// A number or truth value, as it is written.
    Plain(String),
}

/// The next byte that is not white space or in a `//` comment. It stays unread.
fn peek(text: &mut Text) -> Result<u8> {
    text.skip_to_content(b"/")?;
    text.peek()?.ok_or_else(|| text.error("the file ends inside a JSON value; is it truncated?"))
}

fn unexpected(text: &mut Text, wanted: &str) -> Result<std::convert::Infallible> {
    text.next_word()?;
    Err(text.error(format!("malformed JSON: expected {wanted}, found {}", quoted(&text.piece()))))
}

/// Reads a string, from after its opening quotation mark.
fn string(text: &mut Text) -> Result<String> {
    text.read_until(false, |byte| byte == b'"' || byte == b'\\')?;
    let has_escapes = text.peek()? == Some(b'\\');
    while text.peek()? == Some(b'\\') {
        text.extend_piece(2)?;
        text.read_until(true, |byte| byte == b'"' || byte == b'\\')?;
    }
    if text.byte_if(|byte| byte == b'"')?.is_none() {
        return Err(text.error("malformed JSON: a string is never closed; is the file truncated?"));
    }
    let written = text.piece();
    if !has_escapes {
        return Ok(written.into());
    }
    unescape(&written).ok_or_else(|| text.error(format!("malformed JSON: {} has a wrong escape", quoted(&written))))
}

fn unescape(written: &str) -> Option<String> {
    let (mut units, mut rest) = (Vec::new(), written);
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let (unit, length) = match *escape.as_bytes().first()? {
            b'u' => (u16::from_str_radix(escape.get(1..5)?, 16).ok()?, 5),
            letter => (b"\"\\/\x08\x0c\n\r\t"[b"\"\\/bfnrt".iter().position(|&known| known == letter)?].into(), 1),
        };
        units.push(unit);
        rest = &escape[length..];
    }
    units.extend(rest.encode_utf16());
    Some(String::from_utf16_lossy(&units))
}

pub(super) fn value(text: &mut Text) -> Result<Value> {
    peek(text)?;
    Ok(match text.byte_if(|byte| b"{[\"".contains(&byte))? {
        Some(b'{') => Value::Object,
        Some(b'[') => Value::Array,
        Some(_) => Value::Text(string(text)?),
        None => {
            text.read_until(false, |byte| !byte.is_ascii_alphanumeric() && !b"+-.".contains(&byte))?;
            match &*text.piece() {
                "null" => Value::Null,
                "" => match unexpected(text, "a value")? {},
                word if matches!(word, "true" | "false") || word.parse::<f64>().is_ok() => Value::Plain(word.into()),
                word => return Err(text.error(format!("malformed JSON: {} is no value", quoted(word)))),
            }
        }
    })
}

/// Calls `each` at every item of a list that was just opened, and reads its end.
fn items(text: &mut Text, closer: u8, mut each: impl FnMut(&mut Text) -> Result<()>) -> Result<()> {
    while peek(text)? != closer {
        each(text)?;
        if peek(text)? != closer && text.byte_if(|byte| byte == b',')?.is_none() {
            unexpected(text, &format!("`,` or `{}`", char::from(closer)))?;
        }
    }
    text.byte_if(|_| true).map(drop)
}

/// Calls `each` with the start of every element of an array that was just opened. It must read the rest of it.
pub(super) fn elements(text: &mut Text, mut each: impl FnMut(&mut Text, Value) -> Result<()>) -> Result<()> {
    items(text, b']', |text| value(text).and_then(|value| each(text, value)))
}

/// The same for the members of an object.
pub(super) fn members(text: &mut Text, mut each: impl FnMut(&mut Text, String, Value) -> Result<()>) -> Result<()> {
    items(text, b'}', |text| {
        if text.byte_if(|byte| byte == b'"')?.is_none() {
            unexpected(text, "a name in double quotes")?;
        }
        let name = string(text)?;
        if peek(text)? != b':' {
            unexpected(text, "`:`")?;
        }
        text.byte_if(|_| true)?;
        value(text).and_then(|value| each(text, name, value))
    })
}

pub(super) fn check_depth(text: &Text, depth: usize) -> Result<()> {
    if depth < MAX_DEPTH {
        Ok(())
    } else {
        Err(text.error(format!("it is nested deeper than the limit of {MAX_DEPTH}")))
    }
}

/// Reads the rest of a value.
pub(super) fn skip(text: &mut Text, value: Value, depth: usize) -> Result<()> {
    check_depth(text, depth)?;
    match value {
        Value::Object => members(text, |text, _, value| skip(text, value, depth + 1)),
        Value::Array => elements(text, |text, value| skip(text, value, depth + 1)),
        Value::Null | Value::Text(_) | Value::Plain(_) => Ok(()),
    }
}
