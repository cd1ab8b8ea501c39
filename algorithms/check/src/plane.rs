//! Checkers of planar embeddings, orderly trees and drawings.
