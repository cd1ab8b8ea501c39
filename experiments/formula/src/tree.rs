//! What a formula is made of.

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Node {
    Number(f64),
    Name(String),
    Negative(Box<Node>),
    Binary(Operator, Box<[Node; 2]>),
    Call(Function, Vec<Node>),
}

impl Node {
    pub(crate) fn binary(operator: Operator, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new([left, right]))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operator {
    Plus,
    Minus,
    Times,
    Over,
    Power,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Function {
    Scan,
    Sort,
    Perm,
    Sqrt,
    Ceil,
    Log,
    Min,
    Max,
    LeastPerm,
}

impl Function {
    pub(crate) const NAMES: [&str; 9] = ["scan", "sort", "perm", "sqrt", "ceil", "log", "min", "max", "least_perm"];
    const ALL: [Self; 9] =
        [Self::Scan, Self::Sort, Self::Perm, Self::Sqrt, Self::Ceil, Self::Log, Self::Min, Self::Max, Self::LeastPerm];

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|function| function.name() == name)
    }

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// What it takes, if that is not this many arguments.
    pub(crate) fn refuses(self, arguments: usize) -> Option<&'static str> {
        match self {
            Self::Min | Self::Max => (arguments < 2).then_some("two or more arguments"),
            Self::Log => (arguments > 2).then_some("a number, or a base and a number"),
            _ => (arguments > 1).then_some("one argument"),
        }
    }

    /// The parameters of the machine that it depends on.
    pub(crate) fn implied_names(self) -> &'static [&'static str] {
        match self {
            Self::Scan => &["D", "B"],
            Self::Sort | Self::Perm | Self::LeastPerm => &["D", "B", "M"],
            _ => &[],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Relation {
    AtMost,
    AtLeast,
    Equal,
    Less,
    Greater,
}

impl Relation {
    /// A spelling comes before any that starts it.
    pub(crate) const SPELLINGS: [(&str, Self); 8] = [
        ("<=", Self::AtMost),
        ("≤", Self::AtMost),
        (">=", Self::AtLeast),
        ("≥", Self::AtLeast),
        ("==", Self::Equal),
        ("=", Self::Equal),
        ("<", Self::Less),
        (">", Self::Greater),
    ];

    pub(crate) fn sign(self) -> &'static str {
        ["≤", "≥", "=", "<", ">"][self as usize]
    }

    pub(crate) fn holds(self, left: f64, right: f64) -> bool {
        [left <= right, left >= right, left == right, left < right, left > right][self as usize]
    }
}
