//! The name that a file gives one vertex.

use pdmlab_graph::MAX_VERTICES;

/// A label in 64 bits: an integer, or a place in the table of text labels. Integers come first, in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct Label(pub(crate) u64);

pub(crate) const ZERO: u64 = 1 << 32;
pub(crate) const FIRST_TEXT: u64 = u64::MAX - u32::MAX as u64;

impl Label {
    pub(crate) const NONE: Self = Self(u64::MAX);

    pub(crate) fn number(number: u32) -> Self {
        Self(ZERO + u64::from(number))
    }

    pub(crate) fn text(index: u32) -> Self {
        Self(FIRST_TEXT + u64::from(index))
    }

    /// Its place in the table of text labels, if it is text.
    pub(crate) fn text_index(self) -> Option<usize> {
        self.0.checked_sub(FIRST_TEXT).map(|index| index as usize)
    }

    /// The integer, if it is one and not negative.
    pub(crate) fn natural(self) -> Option<u64> {
        (ZERO..FIRST_TEXT).contains(&self.0).then(|| self.0 - ZERO)
    }

    pub(crate) fn plus(self, steps: u32) -> Self {
        Self(self.0 + u64::from(steps))
    }

    /// Only an integer that prints back as it was written counts as one, so `007` is text.
    pub(crate) fn integer(text: &str) -> Option<Self> {
        let digits = text.strip_prefix('-').unwrap_or(text);
        if text != "0" && !digits.starts_with(|c| ('1'..='9').contains(&c)) {
            return None;
        }
        let size = digits.parse().ok()?;
        let code = if digits.len() < text.len() { ZERO.checked_sub(size) } else { ZERO.checked_add(size) };
        code.filter(|&code| code < FIRST_TEXT).map(Self)
    }
}

/// Refuses more labels than a graph may have vertices.
pub(crate) fn within_limit(vertices: u64) -> Result<u32, String> {
    let count = u32::try_from(vertices).ok().filter(|&count| count <= MAX_VERTICES);
    count.ok_or_else(|| format!("{vertices} vertices are over the limit of {MAX_VERTICES}"))
}
