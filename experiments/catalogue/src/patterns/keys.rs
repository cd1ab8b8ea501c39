//! Keys from one or two strands, each of which rises, falls, stands still or is random.

use anyhow::Result;
use pdmlab_graph::generate::scramble;
use pdmlab_lab::{Family, Parameter, Request};
use pdmlab_simulator::source::{self, Boxed};

use super::{Course, length, strided};

pub(super) const FAMILY: Family = Family::keys("keys-pattern", "sorted, repeated, interleaved or equal keys", generate)
    .parameters(&[
        Parameter::choice(
            "first",
            &["rising", "falling", "constant", "random", "zigzag", "organ-pipe"],
            "the course of the first strand of keys",
        ),
        Parameter::choice("second", &["none", "rising", "falling", "constant", "random"], "that of a second strand"),
        Parameter::choice(
            "join",
            &["alternate", "append", "sprinkle"],
            "what follows a run of the first strand: as many keys of the second, all the rest, or one",
        ),
        length("run", "1", "the keys in a run of the first strand"),
        Parameter::choice(
            "level",
            &["among", "above", "below"],
            "where the second strand's keys lie beside the first's",
        ),
        length("period", "n", "a strand starts again after so many of its keys"),
        Parameter::flag("mirror", "every second period runs backward"),
        length("stride", "1", "a strand takes so many steps at a time, and then goes back for the rest"),
        length("distinct", "4*n", "the number of values that the keys are rounded to"),
        Parameter::choice(
            "spread",
            &["even", "small", "largest", "shifted", "exponential", "outlier"],
            "where those values lie among the 64-bit numbers",
        ),
    ])
    .only_for_the_search();

/// A strand's heights are below this. With one strand above the other, all are below twice as much.
const TOP: u64 = 1 << 62;

struct Strand {
    /// `None` if it is constant or random.
    course: Option<Course>,
    /// Of a random one.
    seed: Option<u64>,
    period: u64,
    stride: u64,
    is_mirrored: bool,
    base: u64,
}

impl Strand {
    fn new(wanted: &Request, name: &str, is_raised: bool) -> Result<Self> {
        let course: String = wanted.param(name)?;
        Ok(Self {
            course: Course::named(&course),
            seed: (course == "random").then(|| scramble(name.len() as u64, wanted.seed)),
            period: wanted.param::<u64>("period")?.min(wanted.n),
            stride: wanted.param("stride")?,
            is_mirrored: wanted.param("mirror")?,
            base: if is_raised { TOP } else { 0 },
        })
    }

    fn height(&self, index: u64) -> u64 {
        let (round, place) = (index / self.period, index % self.period);
        let place = if self.is_mirrored && round % 2 == 1 { self.period - 1 - place } else { place };
        let on =
            |course: Course| course.at(strided(place, self.stride, self.period), self.period) * (TOP / self.period);
        self.base + self.course.map(on).or(self.seed.map(|seed| scramble(place, seed) % TOP)).unwrap_or(TOP / 2)
    }
}

/// The key of a rank below `count`. It never falls as the rank rises.
fn spread(name: &str) -> fn(u64, u64) -> u64 {
    match name {
        "even" => |rank, count| rank * (u64::MAX / count),
        "largest" => |rank, count| u64::MAX - (count - 1 - rank),
        "shifted" => |rank, count| rank << (count - 1).leading_zeros().min(63),
        "exponential" => |rank, count| (1 << (u128::from(rank) * 63 / u128::from(count))) + rank,
        _ => |rank, _| rank,
    }
}

fn generate(wanted: &Request) -> Result<Boxed<'static, u64>> {
    let [second, join, level, layout] = ["second", "join", "level", "spread"].map(|name| wanted.param::<String>(name));
    let (has_second, level, layout, n) = (second? != "none", level?, layout?, wanted.n);
    let strands = [
        Strand::new(wanted, "first", has_second && level == "below")?,
        Strand::new(wanted, "second", level == "above")?,
    ];
    let run = if has_second { wanted.param::<u64>("run")?.min(n) } else { n };
    let other_run = match &*join? {
        "alternate" => run,
        "append" => n,
        _ => 1,
    };
    let top = if has_second && level != "among" { 2 * TOP } else { TOP };
    let (count, key_of) = (wanted.param::<u64>("distinct")?.min(TOP), spread(&layout));
    let outlier = (layout == "outlier").then_some(n / 2);
    Ok(Box::new(source::iter((0..n).map(move |index| {
        let (round, place) = (index / (run + other_run), index % (run + other_run));
        let height = match place.checked_sub(run) {
            None => strands[0].height(round * run + place),
            Some(place) => strands[1].height(round * other_run + place),
        };
        let rank = ((u128::from(height) * u128::from(count)) >> top.ilog2()) as u64;
        if outlier == Some(index) { u64::MAX } else { key_of(rank, count) }
    }))))
}
