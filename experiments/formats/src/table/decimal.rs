//! Which decimal mark a table uses.

use super::Doubt;
use super::split::Separator;
use crate::text::quoted;
use crate::{DecimalMark, number};

/// The decimal mark that `values` show, or that a spreadsheet with this separator uses.
pub(super) fn decimal_mark<'a>(
    values: impl Iterator<Item = (u64, &'a str)> + Clone,
    separator: Separator,
) -> Result<Option<DecimalMark>, Doubt> {
    let numbers = values.filter(|(_, value)| number::is_number(value));
    let any = |test: &dyn Fn(&str) -> bool| numbers.clone().any(|(_, value)| test(value));
    let has_semicolons = separator == Separator::Char(';');
    if let Some(evident) = numbers.clone().find_map(|(_, value)| number::evident_mark(value)) {
        return Ok(Some(evident));
    } else if has_semicolons && any(&|value| value.contains(',')) {
        return Ok(Some(DecimalMark::Comma));
    }
    // Whatever writes 850 without decimals would write 1.14, not 1.140.
    let mixes_styles = any(&|value| !value.contains('.')) && any(&|value| value.contains('.') && value.ends_with('0'));
    match numbers.clone().find(|(_, value)| number::is_grouped(value, '.')) {
        Some((line, value)) if has_semicolons || mixes_styles && separator == Separator::Char('\t') => Err(Doubt::new(
            line,
            format!("{} may have a decimal point or thousands; give --decimal point or comma", quoted(value)),
        )),
        _ => Ok(None),
    }
}
