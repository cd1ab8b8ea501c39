//! Numbers as people and spreadsheets write them.

use crate::DecimalMark;
use crate::text::quoted;

/// Whether `text` is digits in groups of three after the first, such as `1,234`.
fn is_grouped(text: &str, separator: char) -> bool {
    let mut groups = text.split(separator);
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let leads = |first: &str| (1..=3).contains(&first.len()) && !first.starts_with('0') && is_digits(first);
    text.contains(separator) && groups.next().is_some_and(leads) && groups.all(|g| g.len() == 3 && is_digits(g))
}

/// The decimal mark that a number shows beyond doubt.
pub(crate) fn evident_mark(text: &str) -> Option<DecimalMark> {
    let at = text.rfind(['.', ','])?;
    let (last, this, other) = match text.as_bytes()[at] {
        b'.' => ('.', DecimalMark::Point, DecimalMark::Comma),
        _ => (',', DecimalMark::Comma, DecimalMark::Point),
    };
    match is_grouped(text, last) {
        true => (text.matches(last).count() > 1).then_some(other),
        false => Some(this),
    }
}

/// A number with either decimal mark, and perhaps groups of thousands. `mark` settles the likes of `1,234`.
pub(crate) fn parse(text: &str, mark: Option<DecimalMark>) -> Result<f64, String> {
    if let Some(plain) = text.parse().ok().filter(|_| mark != Some(DecimalMark::Comma) || !is_grouped(text, '.')) {
        return Ok(plain);
    }
    let (decimal, group) = match evident_mark(text).or(mark) {
        Some(DecimalMark::Comma) => (',', '.'),
        None if is_grouped(text, ',') => {
            return Err(format!(
                "{} may have a decimal comma or thousands; give --decimal comma or point",
                quoted(text)
            ));
        }
        _ => ('.', ','),
    };
    let (whole, fraction) = text.split_once(decimal).unwrap_or((text, ""));
    let separator = [group, ' ', '\u{a0}', '\u{202f}', '\''].into_iter().find(|&c| is_grouped(whole, c));
    let whole = separator.map_or(whole.into(), |separator| whole.replace(separator, ""));
    let has_digits = text.bytes().any(|byte| byte.is_ascii_digit());
    let number = format!("{}.{fraction}", whole.replace('\u{2212}', "-")).parse().ok().filter(|_| has_digits);
    number.ok_or_else(|| format!("{} is not a number", quoted(text)))
}

pub(crate) fn is_number(text: &str) -> bool {
    parse(text, Some(DecimalMark::Point)).is_ok_and(|_| text.bytes().any(|byte| byte.is_ascii_digit()))
}

/// A weight: finite and not negative.
pub(crate) fn weight(text: &str, mark: Option<DecimalMark>) -> Result<f64, String> {
    match parse(text, mark).map_err(|cause| format!("the weight {cause}"))? {
        weight if !weight.is_finite() => Err(format!("the weight {} is not a finite number", quoted(text))),
        weight if weight < 0.0 => Err(format!("the weight {} is negative", quoted(text))),
        // -0 becomes 0.
        weight => Ok(weight.abs()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use DecimalMark::{Comma, Point};

    #[test]
    fn marks_and_groups() {
        let cases = [
            ("2,5", None, 2.5),
            ("0,250", None, 0.25),
            ("1.234", None, 1.234),
            ("1.234", Some(Comma), 1234.0),
            ("1,234", Some(Comma), 1.234),
            ("1,234", Some(Point), 1234.0),
            ("1,234.5", None, 1234.5),
            ("1.234,5", None, 1234.5),
            ("1,234,567", None, 1_234_567.0),
            ("1 234,5", None, 1234.5),
            ("1,5e3", None, 1500.0),
            ("-.25", None, -0.25),
        ];
        for (text, mark, value) in cases {
            assert_eq!(parse(text, mark), Ok(value), "{text}");
        }
        assert!(parse("1,234", None).unwrap_err().contains("--decimal"));
        for text in ["", ",", "1,2,3", "1.2.3", "12a", "1 2"] {
            assert!(parse(text, None).is_err(), "{text}");
        }
    }
}
