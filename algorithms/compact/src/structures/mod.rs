//! The data structures of section 2, apart from rank and select.

mod choice;
mod ragged;
mod static_allocation;

pub use choice::ChoiceDictionary;
pub(crate) use choice::ChoiceFamily;
pub use ragged::RaggedDictionary;
pub use static_allocation::StaticAllocation;
