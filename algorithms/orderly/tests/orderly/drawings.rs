use pdmlab_check::plane;
use pdmlab_orderly::{VisibilityDrawing, schnyder_drawing, visibility_drawing};
use pdmlab_planarity::generate::Planar;

use crate::graphs::{all, model};

fn largest<const N: usize>(shapes: &[[u32; N]], coordinate: usize) -> u32 {
    shapes.iter().map(|shape| shape[coordinate]).max().unwrap_or(0)
}

#[test]
fn visibility_drawings_are_right_and_within_the_bound() {
    for rotation in all() {
        let VisibilityDrawing { width, height, boxes, segments } = visibility_drawing(rotation);
        let verdict = plane::visibility_drawing(&model(rotation), &boxes, &segments);
        verdict.unwrap_or_else(|wrong| panic!("{rotation:?}: {wrong}"));
        assert_eq!((width, height), (largest(&boxes, 2), largest(&boxes, 3)));
        assert!(width <= rotation.vertices() && height <= (2 * rotation.vertices() + 1) / 3);
    }
}

#[test]
fn every_tree_of_k4_has_more_than_two_thirds_of_its_vertices_as_leaves() {
    assert_eq!(visibility_drawing(&Planar::Wheel.rotation(4, 0)).height, 3);
}

#[test]
fn schnyder_drawings_have_no_crossings() {
    for rotation in all() {
        let drawing = schnyder_drawing(rotation);
        let verdict = plane::straight_line_drawing(&model(rotation), &drawing.points);
        verdict.unwrap_or_else(|wrong| panic!("{rotation:?}: {wrong}"));
        assert_eq!((drawing.width, drawing.height), (largest(&drawing.points, 0), largest(&drawing.points, 1)));
    }
}
