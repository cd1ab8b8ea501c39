//! Writes a table.

use std::path::Path;

use anyhow::Result;
use pdmlab_lab::output::AtomicFile;
use serde::Serialize;

/// Writes a CSV file, atomically. The header is given apart, so that a table without rows has one too.
pub fn write_csv(path: &Path, header: &str, rows: impl IntoIterator<Item: Serialize>) -> Result<()> {
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(AtomicFile::create(path)?);
    writer.write_record(header.split(','))?;
    rows.into_iter().try_for_each(|row| writer.serialize(row))?;
    writer.into_inner().map_err(|cause| cause.into_error())?.commit()
}
