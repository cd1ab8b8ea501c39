//! A bound with other constants before its terms, branches and counts of passes. No verdict rests on these: see
//! [`crate::order`] for whether two formulas are the same bound.

use crate::tree::{Function, Node, Operator};
use crate::{Formula, Scope, Stairs};

/// A formula with a way to count passes.
#[derive(Clone, Debug)]
pub struct Reading {
    tree: Node,
    stairs: Stairs,
}

impl Reading {
    /// The same with other stairs.
    pub fn with(&self, stairs: Stairs) -> Self {
        Self { tree: self.tree.clone(), stairs }
    }

    /// Its value, if that is positive and finite.
    pub fn value(&self, scope: &dyn Scope) -> Option<f64> {
        self.tree.value(scope, self.stairs).ok().filter(|value| value.is_finite() && *value > 0.0)
    }
}

impl Node {
    /// Every tree that `rewrite` makes at one place where a larger value makes the whole larger.
    fn rewritten(&self, rewrite: &dyn Fn(&Self, &[Self]) -> Vec<Self>) -> Vec<Self> {
        let (operands, rising) = match self {
            Self::Call(Function::Perm, size) => {
                let branches = vec![size[0].clone(), Self::Call(Function::Sort, size.clone())];
                return Self::Call(Function::Min, branches).rewritten(rewrite);
            }
            Self::Binary(Operator::Plus | Operator::Times, sides) => (&sides[..], 2),
            Self::Binary(Operator::Over, sides) => (&sides[..], 1),
            Self::Call(Function::Log, arguments) => (&arguments[..], 0),
            Self::Call(_, arguments) => (&arguments[..], arguments.len()),
            _ => return Vec::new(),
        };
        let inner = (0..rising).flat_map(|index| {
            operands[index].rewritten(rewrite).into_iter().map(move |operand| self.with_operand(index, operand))
        });
        rewrite(self, operands).into_iter().chain(inner).collect()
    }

    fn with_operand(&self, index: usize, operand: Self) -> Self {
        let mut copy = self.clone();
        match &mut copy {
            Self::Binary(_, sides) => sides[index] = operand,
            Self::Call(_, arguments) => arguments[index] = operand,
            _ => {}
        }
        copy
    }

    fn is_sum(&self) -> bool {
        matches!(self, Self::Binary(Operator::Plus, _) | Self::Call(Function::Max, _))
    }
}

impl Formula {
    fn readings(&self, rewrite: &dyn Fn(&Node, &[Node]) -> Vec<Node>) -> Vec<Reading> {
        let trees = std::iter::once(self.tree.clone()).chain(self.tree.rewritten(rewrite));
        trees.map(|tree| Reading { tree, stairs: Stairs::Smooth }).collect()
    }

    /// The formula as it is written.
    pub fn reading(&self) -> Reading {
        Reading { tree: self.tree.clone(), stairs: Stairs::Smooth }
    }

    /// The formula, and it with a sum or maximum cut down to one term, or with a logarithm left out. What is O(one of
    /// these) is O(the formula).
    pub fn parts(&self) -> Vec<Reading> {
        self.readings(&|node, operands| match node {
            Node::Call(Function::Sort, size) => vec![Node::Call(Function::Scan, size.clone())],
            Node::Call(Function::Log, _) => vec![Node::Number(1.0)],
            _ if node.is_sum() => operands.to_vec(),
            _ => Vec::new(),
        })
    }

    /// The formula, and it with one term or branch weighing 64 times as much, or with a constant divisor inside a binary
    /// logarithm. These are all the same bound.
    pub fn equivalents(&self) -> Vec<Reading> {
        self.readings(&|node, operands| {
            let scaled = |at: usize, factor: f64| {
                node.with_operand(at, Node::binary(Operator::Times, Node::Number(factor), operands[at].clone()))
            };
            match node {
                Node::Call(Function::Log, _) if operands.len() == 1 => {
                    (1..=10).map(|step| scaled(0, 0.25f64.powi(step))).collect()
                }
                _ if node.is_sum() || matches!(node, Node::Call(Function::Min, _)) => {
                    (0..operands.len()).map(|at| scaled(at, 64.0)).collect()
                }
                _ => Vec::new(),
            }
        })
    }
}
