//! Values, errors and printing.

use pdmlab_formula::{Condition, Formula, Script, scripts};

const AT: [(&str, f64); 4] = [("N", 4096.0), ("D", 2.0), ("B", 4.0), ("M", 128.0)];

fn value(text: &str) -> anyhow::Result<f64> {
    let formula = Formula::bound(text)?;
    formula.check_names(&["N", "V", "D", "B", "M", "tile"])?;
    formula.positive_value(&AT)
}

#[test]
fn a_name_may_have_a_dot() {
    let formula = Formula::parse("answer.size/2.5 - answer.p99").unwrap();
    assert_eq!(Vec::from_iter(formula.names()), ["answer.size", "answer.p99"]);
    assert_eq!(formula.value(&[("answer.size", 10.0), ("answer.p99", 1.0)]).unwrap(), 3.0);
    assert!(["answer.", "answer.2", "a.b.c"].iter().all(|text| Formula::parse(text).is_err()));
}

#[test]
fn values_follow_the_usual_rules() {
    let cases = [
        ("1 + 2*3 - 4/8", 6.5),
        ("2^3^2", 512.0),
        ("-2^2 + 5", 1.0),
        ("2^-1*N", 2048.0),
        ("12/3/2", 2.0),
        ("64Ki/1_024 + 1e3 + 25e-2 + .5", 1064.75),
        ("scan(N + 1)", 513.0),
        ("sort", 1024.0),
        ("perm(2)", 1.0),
        ("sort-log", 5120.0),
        ("log(1) + log(8) + log(100, 10) + log(4, 16)", 7.0),
        ("min(3, D, 7) + max(1, 2) + ceil(0.1) + sqrt(16)", 9.0),
    ];
    for (text, right) in cases {
        assert!((value(text).unwrap() - right).abs() < 1e-9, "{text}");
    }
    assert_eq!(value(&format!("{}N{}", "(".repeat(64), ")".repeat(64))).unwrap(), 4096.0);
}

#[test]
fn errors_show_the_formula_the_place_and_the_cure() {
    let cases = [
        ("N/tiel", "did you mean `tile`? (one of: N, V, D, B, M, tile)\n    N/tiel\n      ^"),
        ("N/epsilon", "unknown name `epsilon` (one of"),
        ("N/DB", "did you mean `D*B`?"),
        ("srot(N)", "did you mean `sort`?"),
        ("sotr", "did you mean `sort`?"),
        ("N/(B", "ends where `)` should come\n    N/(B\n        ^"),
        ("N log(N)", "written with `*`"),
        ("2N", "written with `*`"),
        ("N*log N", "write `log(…)`"),
        ("sqrt(1, 2)", "takes one argument"),
        ("", "ends where a number or a name"),
        ("N ? é", "found `?`"),
        ("N - N", "must be positive"),
        ("N/0", "finite"),
        ("V", "no value for this input"),
        (&"(".repeat(10_000), "nest 64 deep"),
        (&"-".repeat(10_000), "operands"),
        (&"N+".repeat(10_000), "operands"),
    ];
    for (text, cause) in cases {
        let message = value(text).unwrap_err().to_string();
        assert!(message.contains(cause) && message.len() < 400, "{message}");
    }
}

#[test]
fn every_short_text_is_read_or_refused() {
    let pieces = ["N", "é", "2", ".", "e", "-", "^", "(", ")", ",", "log", " ", "≥", "or"];
    let texts =
        (0..pieces.len().pow(4)).map(|code| [0, 1, 2, 3].map(|at| pieces[code / 14usize.pow(at) % 14]).concat());
    let (mut formulas, mut conditions) = (0, 0);
    for text in texts {
        formulas += usize::from(Formula::parse(&text).is_ok_and(|formula| !formula.math().is_empty()));
        conditions += usize::from(Condition::parse(&text).is_ok());
    }
    assert!(formulas > 500 && conditions > 50);
}

#[test]
fn conditions_join_comparisons() {
    let holds = |text| Condition::parse(text).unwrap().holds(&AT).unwrap();
    assert!(holds("M >= B^2") && holds("D = 1 or B > 3 and M <= 128") && !holds("D = 1 or B > 3 and M < 128"));
    assert_eq!(Condition::parse("D=1 or M>=64*(D*B)^2").unwrap().math(), "D = 1, or M ≥ 64·(DB)²");
    assert!(Condition::parse("M").unwrap_err().to_string().contains("a comparison"));
}

#[test]
fn formulas_print_as_mathematics() {
    let cases = [
        ("sqrt", "N/√(DB) + sort(N)"),
        ("32*D*B", "32·DB"),
        ("N/(D*B)*log(M/B, N/B)", "(N/DB)·log_{M/B}(N/B)"),
        ("N - (D - 1)*2^-1", "N − (D − 1)·2⁻¹"),
        ("ceil(N^(2/3))*log(10, N)", "⌈N^{2/3}⌉·log₁₀(N)"),
    ];
    for (text, right) in cases {
        assert_eq!(Formula::bound(text).unwrap().math(), right);
    }
    assert_eq!(scripts("log_{B}(N)"), [(Script::Plain, "log"), (Script::Lowered, "B"), (Script::Plain, "(N)")]);
}

#[test]
fn readings_take_sums_and_minima_apart() {
    let values =
        |readings: Vec<pdmlab_formula::Reading>| Vec::from_iter(readings.iter().flat_map(|one| one.value(&AT)));
    let formula = Formula::parse("(N + M)/(D + 2)").unwrap();
    assert_eq!(values(formula.parts()), [1056.0, 1024.0, 32.0]);
    assert_eq!(values(Formula::bound("perm").unwrap().equivalents()), [1024.0, 1024.0, 4096.0]);
}
