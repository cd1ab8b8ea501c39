//! `pdmlab order`.

use std::io::{self, Write};

use anyhow::Result;
use clap::Args;
use pdmlab_formula::Condition;
use pdmlab_formula::order::{Domain, Excess, Order};
use serde_json::{Value, json};

use super::usage;
use crate::Formula;

const EXAMPLES: &str = "Examples:
  pdmlab order 'scan(N)*log(M/(D*B), N/(D*B))' 'sort(N)'                       where striping loses
  pdmlab order 'scan(N)*log(M/(D*B), N/(D*B))' 'sort(N)' --assume 'M >= D^2*B'  and where it does not
  pdmlab order 'V + sort(E)' N --json";

/// Compare how two formulas grow, exactly and with no run
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Compare {
    /// A formula in N, D, B, M, V, E and parameters, or a named bound
    #[arg(value_name = "F")]
    first: String,
    /// The one to compare it with
    #[arg(value_name = "G")]
    second: String,
    /// Keep to where this holds, up to constant factors
    #[arg(long, value_name = "COMPARISON")]
    assume: Vec<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// Two formulas, and the ways in which each outgrows the other.
struct Comparison {
    formulas: [Formula; 2],
    excesses: [Vec<Excess>; 2],
}

impl Comparison {
    fn order(&self) -> Order {
        Order::of(&self.excesses)
    }

    fn json(&self) -> Value {
        let ways =
            |all: &Vec<Excess>| Value::from_iter(all.iter().map(|one| json!({"along": one.along, "ratio": one.ratio})));
        let ([first, second], [ahead, behind]) =
            (self.formulas.each_ref().map(Formula::text), self.excesses.each_ref().map(ways));
        json!({"first": first, "second": second, "order": self.order().name(), "first_outgrows": ahead, "second_outgrows": behind})
    }

    fn summarise(&self, out: &mut dyn Write) -> io::Result<()> {
        let [first, second] = self.formulas.each_ref().map(Formula::math);
        let meaning = match self.order() {
            Order::Smaller => "F is O(G), and G is not O(F)",
            Order::Same => "each is O(the other)",
            Order::Larger => "G is O(F), and F is not O(G)",
            Order::Incomparable => "neither is O(the other)",
        };
        writeln!(out, "F = {first}\nG = {second}\n\n{}: {meaning}", self.order().name())?;
        for (quotient, excesses) in ["F/G", "G/F"].iter().zip(&self.excesses) {
            excesses
                .iter()
                .try_for_each(|one| writeln!(out, "  {quotient} grows as {} where {}", one.ratio, one.along))?;
        }
        Ok(())
    }
}

impl Compare {
    fn comparison(&self) -> Result<Comparison> {
        let (first, second) = (Formula::bound(&self.first)?, Formula::bound(&self.second)?);
        let assumptions = self.assume.iter().map(|text| Condition::parse(text)).collect::<Result<Vec<_>>>()?;
        let domain = Domain::of_names(&[&first, &second], &assumptions)?;
        let excesses = [domain.excesses(&first, &second)?, domain.excesses(&second, &first)?];
        Ok(Comparison { formulas: [first, second], excesses })
    }

    pub(super) fn execute(&self) -> Result<()> {
        let (comparison, out) = (self.comparison().map_err(usage)?, &mut io::stdout().lock());
        Ok(if self.json { writeln!(out, "{}", comparison.json()) } else { comparison.summarise(out) }?)
    }
}
