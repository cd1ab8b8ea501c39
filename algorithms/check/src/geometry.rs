//! Checkers of crossings and range queries. A segment or range is its least and greatest x, and then y.

use crate::{Verdict, require};

type Extent = [[f64; 2]; 2];

fn within([least, greatest]: [f64; 2], value: f64) -> bool {
    least <= value && value <= greatest
}

/// A point counts as vertical.
fn is_horizontal([[left, right], _]: &Extent) -> bool {
    left < right
}

/// By a sweep upward, with the open vertical segments in a Fenwick tree over their x.
fn count_crossings(segments: &[Extent]) -> i64 {
    let mut xs = Vec::from_iter(segments.iter().filter(|segment| !is_horizontal(segment)).map(|[x, _]| x[0]));
    xs.sort_by(f64::total_cmp);
    // At one height, segments open (1), then are crossed (0), and then close (−1).
    let mut events = Vec::new();
    for segment @ &[x, [bottom, top]] in segments {
        match is_horizontal(segment) {
            true => events.push((bottom + 0.0, 0, x)),
            false => events.extend([(bottom + 0.0, 1, x), (top + 0.0, -1, x)]),
        }
    }
    events.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
    let (mut open, mut crossings) = (vec![0i64; xs.len() + 1], 0);
    for (_, change, [left, right]) in events {
        let (before, through) = (xs.partition_point(|&x| x < left), xs.partition_point(|&x| x <= right));
        if change == 0 {
            let parts = |end: usize| std::iter::successors(Some(end), |&at| at.checked_sub(1).map(|less| at & less));
            let open_before = |end| parts(end).map(|at| open[at]).sum::<i64>();
            crossings += open_before(through) - open_before(before);
        } else {
            let covering = std::iter::successors(Some(before + 1), |&at| Some(at + (1 << at.trailing_zeros())));
            covering.take_while(|&at| at <= xs.len()).for_each(|at| open[at] += change);
        }
    }
    crossings
}

/// Checks that `pairs` are the positions of every horizontal and vertical segment that share a point, each once.
pub fn crossings(segments: &[Extent], mut pairs: Vec<[u64; 2]>) -> Verdict {
    for pair in &pairs {
        let cross = match pair.map(|position| segments.get(position as usize)) {
            [Some(flat), Some(upright)] if is_horizontal(flat) && !is_horizontal(upright) => {
                within(flat[0], upright[0][0]) && within(upright[1], flat[1][0])
            }
            _ => false,
        };
        require!(cross, "segments {} and {} do not cross", pair[0], pair[1]);
    }
    pairs.sort_unstable();
    require!(pairs.windows(2).all(|two| two[0] != two[1]), "a crossing is reported twice");
    let expected = count_crossings(segments);
    require!(pairs.len() as i64 == expected, "there are {expected} crossings, not {}", pairs.len());
    Ok(())
}

/// A hash of a point. The wrapping sum of these stands for a set that is too large to keep.
pub fn fingerprint(point: [f64; 2]) -> u64 {
    point.iter().fold(1, |hash: u64, coordinate| {
        let mixed = (hash ^ coordinate.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        mixed ^ mixed >> 29
    })
}

/// Checks for each range how many points were reported, and the wrapping sum of their [`fingerprint`]s.
pub fn range_reports(mut points: Vec<[f64; 2]>, ranges: &[Extent], reports: &[[u64; 2]]) -> Verdict {
    require!(ranges.len() == reports.len(), "{} queries have {} answers", ranges.len(), reports.len());
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    for (query, (&[x, y], &[count, sum])) in ranges.iter().zip(reports).enumerate() {
        let strip =
            points[points.partition_point(|point| point[0] < x[0])..].iter().take_while(|point| point[0] <= x[1]);
        let inside = strip.filter(|point| within(y, point[1]));
        let expected = inside.fold((0, 0u64), |(count, sum), &point| (count + 1, sum.wrapping_add(fingerprint(point))));
        require!(count == expected.0, "range {query} holds {} points, not {count}", expected.0);
        require!(sum == expected.1, "a wrong point is reported for range {query}");
    }
    Ok(())
}
