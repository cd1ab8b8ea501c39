//! Orderly spanning trees, a succinct planar encoding and compact drawings, after Chiang, Lin and Lu.
