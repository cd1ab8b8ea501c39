//! In-memory planarity testing, rotation systems and planar generators.
