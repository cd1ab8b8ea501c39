//! Recursive descent, with errors that point at their place.

use anyhow::{Error, Result, anyhow};

use crate::tree::{Function, Node, Operator, Relation};
use crate::{Written, count, suggest};

const MOST_BRACKETS: usize = 64;
/// Bounds the depth of the tree, and so of every recursion over it.
const MOST_OPERANDS: usize = 300;

/// Shows the formula, or the part of it around the byte `at`, with a mark under that.
pub(crate) fn error_at(text: &str, at: usize, cause: impl std::fmt::Display) -> Error {
    const SHOWN: usize = 50;
    let plain = |c: char| if c.is_control() { ' ' } else { c };
    let skipped = text[..at].chars().count().saturating_sub(SHOWN);
    let before = String::from_iter((skipped > 0).then_some('…').into_iter().chain(text[..at].chars().skip(skipped)));
    let after = text[at..].chars().take(SHOWN).chain(text[at..].chars().nth(SHOWN).map(|_| '…'));
    let (line, indent) = (String::from_iter(before.chars().chain(after).map(plain)), before.chars().count());
    anyhow!("{cause}\n    {line}\n    {}^", " ".repeat(indent))
}

impl Written {
    pub(crate) fn missing(&self, name: &str) -> Error {
        let at = self.names.iter().find(|(known, _)| known == name).map_or(0, |&(_, at)| at);
        error_at(&self.text, at, format_args!("`{name}` has no value for this input"))
    }
}

pub(crate) struct Parser<'a> {
    text: &'a str,
    at: usize,
    brackets: usize,
    operands: usize,
    names: Vec<(String, usize)>,
}

/// Reads all of `text` by one rule of the grammar.
pub(crate) fn whole<'a, T>(text: &'a str, rule: fn(&mut Parser<'a>) -> Result<T>) -> Result<(T, Written)> {
    let mut parser = Parser { text, at: 0, brackets: 0, operands: 0, names: Vec::new() };
    let found = rule(&mut parser)?;
    match parser.rest().chars().next() {
        None => Ok((found, Written { text: text.into(), names: parser.names })),
        Some(_) => Err(parser.unexpected("an operator")),
    }
}

fn is_in_word(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '_'
}

impl<'a> Parser<'a> {
    /// What follows the next spaces.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn word(&mut self) -> &'a str {
        self.rest().split(|c| !is_in_word(c)).next().unwrap_or_default()
    }

    /// A word, or two with a dot between them, as in `answer.size`.
    fn name(&mut self) -> &'a str {
        let (rest, first) = (self.rest(), self.word());
        let after_dot = rest[first.len()..].strip_prefix('.').filter(|after| after.starts_with(char::is_alphabetic));
        match after_dot.and_then(|after| after.split(|c| !is_in_word(c)).next()) {
            Some(second) => &rest[..first.len() + 1 + second.len()],
            None => first,
        }
    }

    fn take(&mut self, token: &str) -> bool {
        let found = if token.starts_with(is_in_word) { self.word() == token } else { self.rest().starts_with(token) };
        self.at += if found { token.len() } else { 0 };
        found
    }

    fn take_one_of<T: Copy>(&mut self, spellings: &[(&str, T)]) -> Option<T> {
        spellings.iter().find(|(token, _)| self.take(token)).map(|&(_, meaning)| meaning)
    }

    fn unexpected(&mut self, wanted: &str) -> Error {
        let cause = match self.rest().chars().next() {
            None => format!("the formula ends where {wanted} should come"),
            Some(c) if is_in_word(c) || c == '(' => format!("expected {wanted}; a product is written with `*`"),
            Some(c) => format!("expected {wanted}, and found `{}`", c.escape_debug()),
        };
        error_at(self.text, self.at, cause)
    }

    fn separated<T>(&mut self, separator: &str, one: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut all = vec![one(self)?];
        while self.take(separator) {
            all.push(one(self)?);
        }
        Ok(all)
    }

    pub(crate) fn alternatives(&mut self) -> Result<Vec<Vec<(Node, Relation, Node)>>> {
        self.separated("or", |parser| parser.separated("and", Self::comparison))
    }

    fn comparison(&mut self) -> Result<(Node, Relation, Node)> {
        let left = self.sum()?;
        let relation =
            self.take_one_of(&Relation::SPELLINGS).ok_or_else(|| self.unexpected("a comparison, such as >="))?;
        Ok((left, relation, self.sum()?))
    }

    fn left_to_right(
        &mut self,
        operators: &[(&str, Operator)],
        operand: fn(&mut Self) -> Result<Node>,
    ) -> Result<Node> {
        let mut left = operand(self)?;
        while let Some(operator) = self.take_one_of(operators) {
            left = Node::binary(operator, left, operand(self)?);
        }
        Ok(left)
    }

    pub(crate) fn sum(&mut self) -> Result<Node> {
        self.left_to_right(&[("+", Operator::Plus), ("-", Operator::Minus), ("−", Operator::Minus)], Self::product)
    }

    fn product(&mut self) -> Result<Node> {
        let operators = [("*", Operator::Times), ("·", Operator::Times), ("×", Operator::Times), ("/", Operator::Over)];
        self.left_to_right(&operators, Self::signed_power)
    }

    fn signed_power(&mut self) -> Result<Node> {
        self.operands += 1;
        if self.operands > MOST_OPERANDS {
            return Err(error_at(self.text, self.at, format_args!("a formula has at most {MOST_OPERANDS} operands")));
        } else if self.take("-") {
            return Ok(Node::Negative(Box::new(self.signed_power()?)));
        }
        let base = self.operand()?;
        Ok(if self.take("^") { Node::binary(Operator::Power, base, self.signed_power()?) } else { base })
    }

    /// What `inside` reads after an opening bracket, with the closing one.
    fn bracketed<T>(&mut self, inside: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.brackets += 1;
        if self.brackets > MOST_BRACKETS {
            return Err(error_at(self.text, self.at - 1, format_args!("brackets may nest {MOST_BRACKETS} deep")));
        }
        let found = inside(self)?;
        self.brackets -= 1;
        if self.take(")") { Ok(found) } else { Err(self.unexpected("`)`")) }
    }

    fn operand(&mut self) -> Result<Node> {
        if self.take("(") {
            return self.bracketed(Self::sum);
        } else if self.rest().starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return self.number();
        }
        let (name, start, text) = (self.name(), self.at, self.text);
        self.at += name.len();
        let error = |cause: String| Err(error_at(text, start, cause));
        match (Function::named(name), !name.is_empty() && self.take("(")) {
            _ if name.is_empty() => Err(self.unexpected("a number or a name")),
            (None, true) => error(suggest::unknown("function", name, &Function::NAMES)),
            (Some(_), false) => error(format!("`{name}` is a function; write `{name}(…)`")),
            (None, false) => {
                self.names.push((name.into(), start));
                Ok(Node::Name(name.into()))
            }
            (Some(function), true) => {
                self.names.extend(function.implied_names().iter().map(|&name| (name.into(), start)));
                let arguments = self.bracketed(|parser| parser.separated(",", Self::sum))?;
                match function.refuses(arguments.len()) {
                    Some(takes) => error(format!("`{name}` takes {takes}")),
                    None => Ok(Node::Call(function, arguments)),
                }
            }
        }
    }

    fn number(&mut self) -> Result<Node> {
        let (rest, mut previous) = (self.rest(), ' ');
        let ends = |c: char| {
            let is_exponent_sign = "+-".contains(c) && "eE".contains(std::mem::replace(&mut previous, c));
            previous = c;
            !(is_in_word(c) || c == '.' || is_exponent_sign)
        };
        let token = rest.split(ends).next().unwrap_or_default();
        let value = count::parse(token).map(|count| count as f64).ok().or(token.replace('_', "").parse().ok());
        let cause =
            format!("`{}` is not a number; a product is written with `*`", String::from_iter(token.chars().take(30)));
        let value = value.filter(|value| value.is_finite()).ok_or_else(|| error_at(self.text, self.at, cause))?;
        self.at += token.len();
        Ok(Node::Number(value))
    }
}
