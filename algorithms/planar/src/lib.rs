//! External depth-first search in planar graphs, after Arge, Meyer, Toma and Zeh.
