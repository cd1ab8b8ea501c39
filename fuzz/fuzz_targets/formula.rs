//! Any text is a formula or a condition, or is refused. A formula can be shown and compared.

#![no_main]

use pdmlab_formula::order::Domain;
use pdmlab_formula::{Condition, Formula};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut domain = Domain::of_the_model();
    Condition::parse(text).iter().for_each(|condition| domain.assume(condition));
    let (Ok(formula), Ok(sort)) = (Formula::bound(text), Formula::bound("sort")) else { return drop(domain.edges()) };
    drop((formula.math(), formula.value(&[("N", 1e6), ("D", 2.0), ("B", 64.0), ("M", 4096.0)])));
    drop(domain.order(&formula, &sort));
});
