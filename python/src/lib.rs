//! `pdmlab._native`: the library of pdmlab, and its simulator, for the Python package around it.

mod algorithm;
mod arrays;
mod calls;
mod files;
mod machine;
mod run;
mod table;
mod wait;

use pyo3::prelude::*;

pyo3::create_exception!(pdmlab, Error, pyo3::exceptions::PyException, "A refusal, with the command's message.");

/// The exception for an error and its causes.
fn refusal(cause: impl std::fmt::Display) -> PyErr {
    Error::new_err(format!("{cause:#}"))
}

#[pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use super::{
        Error,
        algorithm::register,
        calls::{columns_by_name, hosted_in, judge, listing, main, sweep, toml_of},
        machine::{File, Machine, Scan},
        run::run,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
