//! Numbers as people and spreadsheets write them.

use std::fmt;

use crate::DecimalMark;
use crate::text::quoted;

/// Below this, every integer is an `f64`.
pub(crate) const EXACT_INTEGERS: f64 = (1u64 << 53) as f64;

/// Whether `text` is digits in groups of three after the first, such as `1,234`.
pub(crate) fn is_grouped(text: &str, separator: char) -> bool {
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

/// The digits and marks of an East Asian keyboard.
fn is_full_width(c: char) -> bool {
    ('，'..='９').contains(&c)
}

/// C's `%a`, which graph-tool writes: `0x1.4p+1`.
fn hexadecimal(text: &str) -> Option<f64> {
    let (sign, size) = text.strip_prefix('-').map_or((1.0, text), |size| (-1.0, size));
    let (digits, exponent) = size.strip_prefix("0x").or(size.strip_prefix("0X"))?.split_once(['p', 'P'])?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mantissa = u128::from_str_radix(&format!("{whole}{fraction}"), 16).ok()?;
    let exponent = i32::from(exponent.parse::<i16>().ok()?) - 4 * fraction.len() as i32;
    // In two steps, since 2 to the whole exponent may be out of range where the number is not.
    Some(sign * mantissa as f64 * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2))
}

/// Fortran's double precision: `1.5D+03`.
fn fortran(text: &str) -> Option<f64> {
    let (mantissa, exponent) = text.split_once(['D', 'd']).filter(|(mantissa, _)| mantissa.contains('.'))?;
    format!("{mantissa}e{exponent}").parse().ok()
}

/// A number with either decimal mark, and perhaps groups of thousands. `mark` settles the likes of `1,234`.
pub(crate) fn parse(text: &str, mark: Option<DecimalMark>) -> Result<f64, String> {
    if let Some(plain) = text.parse().ok().filter(|_| mark != Some(DecimalMark::Comma) || !is_grouped(text, '.')) {
        return Ok(plain);
    }
    if text.contains(is_full_width) {
        let narrow = |c: char| if is_full_width(c) { char::from((u32::from(c) - 0xfee0) as u8) } else { c };
        return parse(&text.chars().map(narrow).collect::<String>(), mark);
    }
    if let Some(number) = hexadecimal(text).or_else(|| fortran(text)) {
        return Ok(number);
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
    text.contains(char::is_numeric) && parse(text, Some(DecimalMark::Point)).is_ok()
}

/// The integer that is written as `7`, `7.0` or `7e+00`, if floating point holds it exactly.
pub(crate) fn whole(text: &str) -> Option<i64> {
    let number: f64 = text.strip_suffix(",0").unwrap_or(text).parse().ok()?;
    (number.fract() == 0.0 && number.abs() < EXACT_INTEGERS).then_some(number as i64)
}

/// Whether `text` is an integer that `value` does not equal.
pub(crate) fn is_rounded(text: &str, value: f64) -> bool {
    let digits = text.split_once('.').filter(|(_, zeros)| zeros.bytes().all(|byte| byte == b'0'));
    let digits = digits.map_or(text, |(digits, _)| digits).trim_start_matches(['+', '0']);
    digits.bytes().all(|byte| byte.is_ascii_digit()) && format!("{value:.0}") != digits
}

/// A number in the fewest digits that read back the same, with an exponent where it is very large or small.
pub fn number_text(number: f64) -> impl fmt::Display {
    struct Shortest(f64);
    impl fmt::Display for Shortest {
        fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
            match self.0.abs() {
                0.0 | 1e-7..1e21 => self.0.fmt(out),
                _ => fmt::LowerExp::fmt(&self.0, out),
            }
        }
    }
    Shortest(number)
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
            ("１２．５", None, 12.5),
            ("0x1.4p+1", None, 2.5),
            ("0x1p-1074", None, 5e-324),
            ("0.15D+02", None, 15.0),
        ];
        for (text, mark, value) in cases {
            assert_eq!(parse(text, mark), Ok(value), "{text}");
        }
        assert!(parse("1,234", None).unwrap_err().contains("--decimal"));
        for text in ["", ",", "1,2,3", "1.2.3", "12a", "1 2", "0x12", "1d2"] {
            assert!(parse(text, None).is_err(), "{text}");
        }
    }
}
