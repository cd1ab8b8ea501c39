//! The comparison of formulas, against orders that are known and against plain evaluation far out.

use pdmlab_formula::order::{Domain, Order};
use pdmlab_formula::{Condition, Formula};
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

const STRIPED: &str = "scan(N)*log(M/(D*B), N/(D*B))";

fn domain(formulas: [&Formula; 2], assumed: &str) -> anyhow::Result<Domain> {
    let assumptions = Vec::from_iter(assumed.split_terminator(';').map(|text| Condition::parse(text).unwrap()));
    Domain::of_names(&formulas, &assumptions)
}

fn order(first: &str, second: &str, assumed: &str) -> anyhow::Result<Order> {
    let [first, second] = [first, second].map(|text| Formula::bound(text).unwrap());
    domain([&first, &second], assumed)?.order(&first, &second)
}

#[test]
fn known_orders_are_found() {
    use Order::*;
    for (first, second, assumed, right) in [
        ("scan", "sort", "", Smaller),
        ("N/(D*B)*log(N/B)/log(M/B)", "sort(N)/1000 + 1", "", Same),
        (STRIPED, "sort", "", Larger),
        (STRIPED, "sort", "M >= D^2*B", Same),
        (STRIPED, "sort", "M >= D^1.01*B", Same),
        (STRIPED, "sort", "D <= 8", Same),
        (STRIPED, "sort", "D = 1 or B >= 16", Larger),
        ("N", "sort", "", Incomparable),
        ("N", "sort", "B >= log(N)", Larger),
        ("N/sqrt(M)", "N/B", "M >= B^2", Smaller),
        ("N/M^0.37", "N/B", "M >= B^2.7", Incomparable),
        ("N/M^0.37", "N/B", "M >= B^2.71", Smaller),
        ("sort", "scan", "N <= M^2/B", Same),
        ("sort", "scan", "N <= M^2", Larger),
        ("scan", "min(scan(N), 1e9)", "", Larger),
        ("scan", "min(scan(N), M^3)", "", Larger),
        ("scan", "scan(N + M^3)", "", Smaller),
        ("scan", "scan(N - M) + scan(M)", "", Same),
        ("scan", "N^2/(D*B^2*M)", "", Incomparable),
        ("log(N) - log(M)", "log(N/M)", "", Same),
        ("log(log(N))", "1", "", Larger),
        ("log(M/B - 1, N/M) + 1", "log(M/B, N/B)", "", Same),
        // These differ only where DB is near log N.
        ("N*log(M/B, N/B)/sqrt(D*B)", "N + sort(N)", "", Incomparable),
        ("perm", "sqrt(N*sort(N))", "", Smaller),
        ("N*log(B)/sqrt(M)", "N/B", "M >= B^2*log(B)^2", Smaller),
        ("N*log(B)^1.5/sqrt(M)", "N/B", "M >= B^2*log(B)^2", Incomparable),
        ("log(D)*log(B)*log(N/M)", "log(N)^2.5", "", Incomparable),
        ("sort(V)", "sort(E)", "", Smaller),
        ("V + sort(E)", "sort(N) + V", "", Same),
        ("E", "V^2", "", Smaller),
        ("queries*log(B, N)", "queries*log(N)", "", Smaller),
        ("scan(N)/epsilon", "scan", "", Larger),
    ] {
        assert_eq!(order(first, second, assumed).unwrap(), right, "{first} beside {second} under `{assumed}`");
    }
}

#[test]
fn it_says_where_striping_loses() {
    let [striped, sort] = [STRIPED, "sort"].map(|text| Formula::bound(text).unwrap());
    let found = Domain::of_the_model().excesses(&striped, &sort).unwrap();
    let said = Vec::from_iter(found.iter().map(|excess| (&*excess.along, &*excess.ratio)));
    assert_eq!(said, [("D ∝ x, M ∝ x, N ∝ x², with B constant", "log x")]);
}

#[test]
fn what_cannot_be_compared_is_refused() {
    for (formula, cause) in
        [("2^D", "only fixed powers"), ("N - N", "not positive"), ("NB", "`N*B`"), ("a*b*c*d*e", "too many")]
    {
        let message = format!("{:#}", order(formula, "N", "").unwrap_err());
        assert!(message.contains(cause), "{formula}: {message}");
    }
}

#[test]
fn an_assumption_moves_the_edges() {
    let edges = |assumed: &str| {
        let sort = Formula::bound("sort").unwrap();
        let edges = domain([&sort; 2], assumed).unwrap().edges().unwrap();
        Vec::from_iter(edges.iter().map(|(_, edge)| String::from_iter(edge[..4].iter().map(f64::to_string))))
    };
    assert_eq!(edges(""), ["1000", "0100", "0010", "0001"]);
    assert_eq!(edges("D = 1; M >= B^2"), ["1000", "0001", "0011"]);
    assert_eq!(edges("M >= (D*B)^2*log(D*B)^2"), ["1000", "0001", "0101", "0011"]);
}

/// The logarithm of a formula, as a function of those of N, D, B and M.
type Logarithm = Box<dyn Fn([f64; 4]) -> f64>;

/// A formula of powers, sums and branches.
fn random_formula(rng: &mut ChaCha8Rng, depth: u32) -> (String, Logarithm) {
    if depth == 0 {
        let (variable, power) = (rng.random_range(0..4), [-1.0, -0.5, 0.5, 1.0, 2.0][rng.random_range(0..5)]);
        return (format!("{}^{power}", ["N", "D", "B", "M"][variable]), Box::new(move |logs| power * logs[variable]));
    }
    let [(a, left), (b, right)] = [depth - 1, rng.random_range(0..depth)].map(|depth| random_formula(rng, depth));
    match rng.random_range(0..4) {
        0 => (format!("({a} + {b})"), Box::new(move |logs| left(logs).max(right(logs)))),
        1 => (format!("min({a}, {b})"), Box::new(move |logs| left(logs).min(right(logs)))),
        _ => (format!("({a}*{b})"), Box::new(move |logs| left(logs) + right(logs))),
    }
}

#[test]
fn random_formulas_agree_with_a_search_of_the_whole_grid() {
    let (mut rng, mut bounded) = (ChaCha8Rng::seed_from_u64(1), 0);
    let logs = |[size, disks, block, stripes]: [f64; 4]| {
        [size + stripes + disks + block, disks, block, stripes + disks + block]
    };
    let grid = Vec::from_iter((0..9u32.pow(4)).map(|code| [0, 1, 2, 3].map(|at| f64::from(code / 9u32.pow(at) % 9))));
    for _ in 0..300 {
        let [(first, above), (second, below)] = [3, 2].map(|depth| random_formula(&mut rng, depth));
        let formulas = [&first, &second].map(|text| Formula::parse(text).unwrap());
        let found = Domain::of_the_model().excesses(&formulas[0], &formulas[1]).unwrap();
        let grows = |point: [f64; 4]| above(logs(point)) > below(logs(point)) + 1e-9;
        // The grid may miss a narrow piece, but not hold a point that the comparison missed.
        assert!(!found.is_empty() || !grid.iter().copied().any(grows), "{first} beside {second}");
        assert!(found.iter().all(|excess| !excess.along.is_empty()));
        assert!(
            found.is_empty() || found.iter().any(|excess| grows([0, 1, 2, 3].map(|at| excess.pace[at]))),
            "{first} beside {second}"
        );
        bounded += usize::from(found.is_empty());
    }
    assert!((30..270).contains(&bounded), "{bounded}");
}
