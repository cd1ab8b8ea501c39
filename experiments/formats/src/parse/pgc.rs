//! pdmlab's own `.pgc` files: a succinct encoding, which is held in memory.

use pdmlab_orderly::Encoding;
use pdmlab_simulator::{Error, Result};

use crate::Text;
use crate::builder::Builder;

/// Reads a `.pgc` file. A truncated or damaged one is refused.
pub fn read_encoding(text: &mut Text) -> Result<Encoding> {
    let mut bytes = Vec::new();
    // Another kind of file is refused by its first bytes, however large it is.
    while (bytes.len() < pdmlab_orderly::MAGIC.len() || bytes.starts_with(pdmlab_orderly::MAGIC))
        && let Some(byte) = text.raw_byte()?
    {
        bytes.push(byte);
    }
    Encoding::from_bytes(&bytes).map_err(|cause| Error::input(format!("{}: {cause}", text.name())))
}

pub(super) fn pgc(text: &mut Text, graph: &mut Builder) -> Result<()> {
    graph.machine.mark_in_memory();
    let encoding = read_encoding(text)?;
    graph.declare(0, encoding.vertices().into(), text)?;
    encoding.to_edges().into_iter().try_for_each(|(u, v)| graph.plain_edge(u, v))
}
