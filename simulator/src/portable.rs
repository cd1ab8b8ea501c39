//! What decides a count must come out the same on every host.
//!
//! The standard library's logarithms and powers are the platform's, whose last digits differ. `size_of` differs for any
//! type that holds a pointer.

/// The logarithm of `number` to `base`.
pub fn log(number: f64, base: f64) -> f64 {
    libm::log2(number) / libm::log2(base)
}

/// `base` to the power of `exponent`.
pub fn pow(base: f64, exponent: f64) -> f64 {
    libm::pow(base, exponent)
}

/// What a `T` is charged against M on every host: `bytes`. As a constant, it does not compile where a `T` is larger.
pub const fn charge<T>(bytes: usize) -> usize {
    assert!(size_of::<T>() <= bytes, "the type has outgrown its charge");
    bytes
}
