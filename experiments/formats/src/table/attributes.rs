//! The dictionary that networkx writes after an edge: `{'weight': 3}`.

use super::split::group_length;

/// The text of a Python value up to the next `stop` outside strings and brackets, and the rest after that.
fn split_value(text: &str, stop: char) -> Option<(&str, &str)> {
    let mut at = 0;
    while let Some(next) = text[at..].chars().next().filter(|&next| next != stop) {
        let rest = &text[at..];
        at += match next {
            '(' | '[' | '{' => group_length(rest)?,
            '\'' | '"' => {
                let mut escaped = false;
                let closes = |c: char| {
                    let was_escaped = std::mem::take(&mut escaped);
                    escaped = c == '\\' && !was_escaped;
                    c == next && !was_escaped
                };
                2 + rest[1..].find(closes)?
            }
            _ => next.len_utf8(),
        };
    }
    Some((text[..at].trim(), text.get(at + 1..).unwrap_or_default()))
}

/// A value without its quotes, or the type that NumPy 2 puts round it: `np.float64(2.5)`.
fn bare(value: &str) -> &str {
    let call = value.strip_suffix(')').and_then(|call| call.split_once('(')).filter(|(name, _)| !name.is_empty());
    call.map_or(value, |(_, argument)| argument).trim_matches(['\'', '"'])
}

/// Calls `each` with the name and value of every attribute that has one. Returns `None` for a broken dictionary.
pub(crate) fn for_each_attribute<'a>(dictionary: &'a str, mut each: impl FnMut(&'a str, &'a str)) -> Option<()> {
    let mut rest = dictionary.strip_prefix('{')?.strip_suffix('}')?;
    while !rest.trim().is_empty() {
        let (name, after) = split_value(rest, ':')?;
        let (value, after) = split_value(after, ',').filter(|(value, _)| !value.is_empty())?;
        if value != "None" {
            each(bare(name), bare(value));
        }
        rest = after;
    }
    Some(())
}
