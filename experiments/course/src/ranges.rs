//! Points, and range queries on them one at a time.

use std::any::Any;
use std::io::Write;

use anyhow::{Context, Result};
use pdmlab_check as check;
use pdmlab_formats::{RowFile, number_text};
use pdmlab_geometry::{BoxTree, Point, PrioritySearchTree, Rectangle, Report};
use pdmlab_lab::{Algorithm, Cell, Data, Family, InputKind, Job, Parameter, Request};
use pdmlab_primitives::sort::{Disks, sort_stream};
use pdmlab_simulator::{self as simulator, Machine, Sink, Source, Stream, Writer, source};

use crate::Dice;

const POINTS: InputKind = InputKind::own_of_rows("points", &["x", "y"], read).with_writer(write_rows);
const SIDE: u64 = 1 << 40;
const QUERIES: Parameter = Parameter::integer("queries", "100", 1..=1 << 32, "how many ranges are asked for");
const WIDTH: Parameter =
    Parameter::integer("width", "D*B", 1..=1 << 40, "how many points lie between a range's left and right, on average");

pub(crate) const FAMILIES: &[Family] = &[
    Family::own("points", "n random points in a square", POINTS, |wanted| generate(wanted, 1, "square")),
    Family::own("points-pattern", "n points in a tall box, on a line or on a grid", POINTS, |wanted| {
        generate(wanted, wanted.param("aspect")?, &wanted.param::<String>("layout")?)
    })
    .parameters(&[
        Parameter::integer("aspect", "1", 1..=u64::MAX, "the height of their box, divided by its width"),
        Parameter::choice("layout", &["square", "diagonal", "row", "grid", "valley"], "where in the box they lie"),
    ])
    .only_for_the_search(),
];

const fn index(name: &'static str, problem: &'static str, run: fn(&mut Job) -> Result<()>) -> Algorithm {
    Algorithm::new(name, problem, POINTS, run)
        .parameters(&const { [QUERIES, WIDTH, Parameter::flag("open", "the ranges are open at the top")] })
        .claims("queries*sqrt(N/(D*B)) + scan(reported)")
        .space("(N + queries)/B")
        .answers(&["reported", "ios_per_query"])
        .columns(&["x1", "x2", "y1", "y2", "count"])
}

pub(crate) const ALGORITHMS: &[Algorithm] = &[
    index("range-kd", "the points in rectangles, from a kd-tree", |job| {
        search(job, job.param("open")?, BoxTree::kd, BoxTree::query)
    })
    .theorem("Bentley; Lee and Wong"),
    index("range-rtree", "the points in rectangles, from a bulk-loaded R-tree", |job| {
        search(job, job.param("open")?, BoxTree::hilbert, BoxTree::query)
    })
    .average_case()
    .theorem("Kamel and Faloutsos"),
    index("range-priority", "the points in three-sided ranges, from a priority search tree", |job| {
        search(job, true, PrioritySearchTree::new, |tree, range, report| tree.query(range.x, range.y[0], report))
    })
    .parameters(&[QUERIES, WIDTH])
    .claims("queries*log(max(4, D*B/8), N) + scan(reported)")
    .theorem("Arge, Samoladas and Vitter"),
];

fn data(points: Stream<Point>) -> Data {
    let size = points.len();
    Data::new(points, size)
}

fn generate(wanted: &Request, aspect: u64, layout: &str) -> Result<Data> {
    let (mut dice, step) = (Dice::new(wanted.seed), SIDE / wanted.n.isqrt());
    let point = |_| {
        let (x, y) = (dice.below(SIDE), dice.below(SIDE));
        let (x, y) = match layout {
            "diagonal" => (x, x),
            "row" => (x, 0),
            "grid" => (x - x % step, y - y % step),
            "valley" => (x, (2 * x).abs_diff(SIDE)),
            _ => (x, y),
        };
        Point { x: x as f64 / aspect as f64, y: y as f64 }
    };
    Ok(data(source::iter(0..wanted.n).map(point).store(wanted.machine)?))
}

fn read(machine: &Machine, rows: &mut RowFile) -> Result<Data> {
    let mut points = Writer::new(machine)?;
    while rows.advance()? {
        points.push(Point { x: rows.number(0)?, y: rows.number(1)? })?;
    }
    Ok(data(points.finish()?))
}

fn write_rows(points: &dyn Any, out: &mut dyn Write) -> Result<()> {
    let mut points = points.downcast_ref::<Stream<Point>>().context("they are not points")?.scan()?;
    writeln!(out, "x,y")?;
    while let Some(Point { x, y }) = points.pull()? {
        writeln!(out, "{},{}", number_text(x), number_text(y))?;
    }
    Ok(())
}

/// Upright strips whose sides go through points. They are thin, so that the search costs more than the report.
fn draw_ranges(job: &Job, points: &Stream<Point>, is_open: bool) -> Result<Stream<Rectangle>> {
    let (count, width): (u64, u64) = (job.param(QUERIES.name)?, job.param(WIDTH.name)?);
    let (machine, mut dice, size) = (job.machine(), Dice::new(!job.seed()), points.len());
    let draw = || {
        let by_x = sort_stream(machine, points, Disks::Independent, |point| point.x)?;
        let at = |place: u64| simulator::Result::Ok(by_x.get(place)?.unwrap_or(Point { x: 0.0, y: 0.0 }));
        let range = |_| {
            let left = dice.below(size);
            let right = (left + dice.below(2 * width)).min(size.saturating_sub(1));
            let (one, other) = (at(dice.below(size))?.y, at(dice.below(size))?.y);
            let top = if is_open { f64::INFINITY } else { one.max(other) };
            Ok(Rectangle { x: [at(left)?.x, at(right)?.x], y: [one.min(other), top] })
        };
        source::iter(0..count).try_map(range).store(machine)
    };
    Ok(machine.stage("load", draw)?)
}

fn search<Tree>(
    job: &mut Job,
    is_open: bool,
    build: fn(&Machine, &Stream<Point>) -> simulator::Result<Tree>,
    query: fn(&Tree, Rectangle, Report) -> simulator::Result<()>,
) -> Result<()> {
    job.check_queries(2 * job.param::<u64>(QUERIES.name)?)?;
    let points: Stream<Point> = job.load()?;
    let (ranges, machine) = (draw_ranges(job, &points, is_open)?, job.machine());
    let tree = machine.stage("build", || build(machine, &points))?;
    let (start, mut reported) = (machine.counts().ios, 0u64);
    // Each answer is how many points were reported, and a checksum of them.
    let answers = job.solve(|machine| {
        let answer = |range| {
            let (mut count, mut sum) = (0, 0u64);
            query(&tree, range, &mut |Point { x, y }| {
                (count, sum) = (count + 1, sum.wrapping_add(check::fingerprint([x, y])));
                Ok(())
            })?;
            reported += count;
            Ok([count, sum])
        };
        ranges.scan()?.try_map(answer).store(machine)
    })?;
    job.answer("ios_per_query", (job.machine().counts().ios - start) as f64 / ranges.len() as f64);
    job.answer("reported", reported);
    let cells = |(Rectangle { x, y }, [count, _]): (Rectangle, [u64; 2])| {
        let [x1, x2, y1, y2] = [x[0], x[1], y[0], y[1]].map(|end| Cell::Number(end.is_finite().then_some(end)));
        [x1, x2, y1, y2, Cell::Integer(count)]
    };
    job.write(|| Ok(ranges.scan()?.zip(answers.scan()?).map(cells)))?;
    job.verify(|_| {
        let points = points.scan()?.map(|Point { x, y }| [x, y]).into_vec()?;
        let ranges = ranges.scan()?.map(|Rectangle { x, y }| [x, y]).into_vec()?;
        Ok(check::range_reports(points, &ranges, &answers.to_vec()?)?)
    })
}
