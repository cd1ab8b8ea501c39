//! Lists whose nodes are numbered along a course.

use anyhow::Result;
use pdmlab_graph::Edge;
use pdmlab_graph::generate::Shuffle;
use pdmlab_lab::{Family, Parameter, Request};
use pdmlab_simulator::{Source, Stream, source};

use super::{Course, length, strided};

pub(super) const FAMILY: Family = Family::list("list-pattern", "lists in order, in strides or in runs", generate)
    .parameters(&[
        Parameter::choice("course", &["rising", "falling", "zigzag", "organ-pipe"], "how the nodes are numbered"),
        length("stride", "1", "the list takes so many steps of that course at a time"),
        length("run", "n", "runs of so many nodes are put in a random order"),
        Parameter::integer("length", "n + 1", 2..=u64::MAX, "the list is cut after every so many nodes"),
        Parameter::choice("order", &["shuffled", "natural"], "of the links: random, or along the list"),
    ])
    .only_for_the_search();

fn generate(wanted: &Request) -> Result<Stream<Edge>> {
    let (n, course) = (wanted.n, Course::named(&wanted.param::<String>("course")?).unwrap_or(Course::Rising));
    let (stride, run, length): (u64, u64, u64) =
        (wanted.param("stride")?, wanted.param("run")?, wanted.param("length")?);
    let runs = Shuffle::new((n / run) as u32, wanted.seed);
    let node = |place: u64| {
        let place = u64::from(runs.apply((place / run) as u32)) * run + place % run;
        course.at(strided(place, stride, n), n) as u32
    };
    let is_shuffled = wanted.param::<String>("order")? == "shuffled";
    let order = Shuffle::new(if is_shuffled { n as u32 - 1 } else { 0 }, !wanted.seed);
    let places = (0..n as u32 - 1).map(|index| u64::from(order.apply(index)));
    // A file of links could not name a node that is alone.
    let places = places.filter(|place| (place + 1) % length != 0 || place + 2 == n);
    Ok(source::iter(places.map(|place| Edge::new(node(place), node(place + 1)))).store(wanted.machine)?)
}
