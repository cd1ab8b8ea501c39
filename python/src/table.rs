//! The rows of a result, as columns for pandas.

use numpy::IntoPyArray;
use pdmlab::Entry;
use pyo3::prelude::*;

/// The cells of one column. A mask is true where one is empty.
pub(crate) enum Column {
    Counts(Vec<u64>, Vec<bool>),
    /// NaN is empty.
    Numbers(Vec<f64>),
    IntegerLabels(Vec<i64>, Vec<bool>),
    Labels(Vec<Option<String>>),
}

/// A label that is an integer as it is written, so not `007`.
fn integer(label: &str) -> Option<i64> {
    let is_plain =
        label == "0" || label.strip_prefix('-').unwrap_or(label).starts_with(|first| ('1'..='9').contains(&first));
    label.parse().ok().filter(|_| is_plain)
}

/// One such label makes text of all columns, so that they can be matched with each other.
pub(crate) fn has_text_label(rows: &[Vec<Entry>]) -> bool {
    rows.iter().flatten().any(|cell| matches!(cell, Entry::Label(label) if integer(label).is_none()))
}

impl Column {
    /// Column number `at`. With `as_text`, no label is taken for an integer.
    pub(crate) fn of(rows: &[Vec<Entry>], at: usize, as_text: bool) -> Self {
        let cells = || rows.iter().map(|row| &row[at]);
        let mask = || cells().map(|cell| matches!(cell, Entry::Empty)).collect();
        let label =
            |cell: &Entry| if let Entry::Label(label) | Entry::Text(label) = cell { Some(label.clone()) } else { None };
        if cells().any(|cell| matches!(cell, Entry::Text(_))) {
            Self::Labels(cells().map(label).collect())
        } else if cells().any(|cell| matches!(cell, Entry::Label(_))) {
            let integers = cells().map(|cell| match cell {
                Entry::Label(label) => integer(label).filter(|_| !as_text),
                _ => Some(0),
            });
            match integers.collect() {
                Some(integers) => Self::IntegerLabels(integers, mask()),
                None => Self::Labels(cells().map(label).collect()),
            }
        } else if cells().any(|cell| matches!(cell, Entry::Number(_))) {
            let number = |cell: &Entry| match *cell {
                Entry::Number(number) => number,
                Entry::Integer(count) => count as f64,
                _ => f64::NAN,
            };
            Self::Numbers(cells().map(number).collect())
        } else {
            Self::Counts(
                cells().map(|cell| if let &Entry::Integer(count) = cell { count } else { 0 }).collect(),
                mask(),
            )
        }
    }

    /// An array, or a list of labels; and the mask.
    pub(crate) fn into_python(self, py: Python) -> PyResult<(Bound<PyAny>, Option<Bound<PyAny>>)> {
        let mask = |mask: Vec<bool>| mask.contains(&true).then(|| mask.into_pyarray(py).into_any());
        Ok(match self {
            Self::Counts(counts, empty) => (counts.into_pyarray(py).into_any(), mask(empty)),
            Self::Numbers(numbers) => (numbers.into_pyarray(py).into_any(), None),
            Self::IntegerLabels(labels, empty) => (labels.into_pyarray(py).into_any(), mask(empty)),
            Self::Labels(labels) => (labels.into_pyobject(py)?, None),
        })
    }
}
