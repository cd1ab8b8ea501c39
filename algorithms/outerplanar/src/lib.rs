//! Maheshwari and Zeh, *I/O-Optimal Algorithms for Outerplanar Graphs* (2004).
//!
//! The algorithms on an [`Embedding`](pdmlab_graph::Embedding) take O(scan(N)) I/Os, and the [`DistanceOracle`] that
//! many for each of its levels. They use streams, stacks and a constant number of records, and never sort. The graph
//! may be disconnected, and its order may be any in which no two edges cross. [`embed()`] finds such an order in
//! O(sort(N)) I/Os, and [`embed_within_perm`] in O(perm(N)).
//!
//! ```
//! use pdmlab_graph::generate::Outerplanar;
//! use pdmlab_simulator::{Machine, Params};
//!
//! let machine = Machine::new(Params::new(2, 16, 1024)?);
//! let graph = Outerplanar::Maximal.embedding::<f64>(&machine, 10_000, 1)?;
//! let tree = pdmlab_outerplanar::shortest_paths(&machine, &graph, 5_000)?;
//! assert_eq!(tree.len(), 10_000);
//! # Ok::<(), pdmlab_simulator::Error>(())
//! ```

mod dual_tree;
mod embed;
pub mod lower_bound;
mod oracle;
mod paths;
mod separator;
mod span;
mod triangulate;
mod unembedded;

#[doc(hidden)]
pub use embed::boundary_order;
pub use embed::{embed, embed_on_pager, embed_within_perm};
pub use oracle::DistanceOracle;
pub use paths::{depth_first_search, shortest_paths};
pub use pdmlab_graph::{Embedded, Forbidden, Obstruction};
pub use separator::separator;
pub use triangulate::triangulate;
pub use unembedded::{depth_first_search_within_perm, embed_and_search, shortest_paths_within_perm};
