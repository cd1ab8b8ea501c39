//! What a plot can have on its axes.

use std::rc::Rc;

use anyhow::{Result, bail};
use pdmlab_formula::{Formula, Scope, suggest};
use pdmlab_sweep::Row;

/// A number of a row, if the row has what it is made of. It need not be finite.
pub(super) type Quantity = Rc<dyn Fn(&Row) -> Option<f64>>;

/// The horizontal axis.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    Size,
    Vertices,
    Edges,
    Disks,
    Block,
    Memory,
    Parameter(String),
}

impl Axis {
    pub(super) const FIXED: [(Self, &str, &str); 6] = [
        (Self::Size, "N", "input size N"),
        (Self::Vertices, "vertices", "vertices"),
        (Self::Edges, "edges", "edges"),
        (Self::Disks, "D", "disks D"),
        (Self::Block, "B", "block size B (items)"),
        (Self::Memory, "M", "memory M (items)"),
    ];

    /// Any other name is a parameter's, or `answer.FIELD`.
    pub(crate) fn named(name: &str) -> Self {
        let fixed = Self::FIXED.into_iter().find(|&(_, known, _)| known == name || (known, name) == ("N", "n"));
        fixed.map_or_else(|| Self::Parameter(name.into()), |(axis, ..)| axis)
    }

    pub(super) fn label(&self) -> String {
        let Self::Parameter(name) = self else {
            return Self::FIXED.iter().filter(|(axis, ..)| axis == self).map(|&(.., label)| label).collect();
        };
        field_in(name).unwrap_or(name).into()
    }

    /// The direction in which a setting moves along it.
    pub(super) fn direction(&self) -> pdmlab_verdict::Axis {
        match self {
            Self::Size | Self::Vertices | Self::Edges => pdmlab_verdict::Axis::Size,
            Self::Disks => pdmlab_verdict::Axis::Disks,
            Self::Block => pdmlab_verdict::Axis::Block,
            Self::Memory => pdmlab_verdict::Axis::Memory,
            Self::Parameter(name) => pdmlab_verdict::Axis::Parameter(name.clone()),
        }
    }

    /// Whether it follows the config's `n`.
    pub(super) fn is_size(&self) -> bool {
        self.direction() == pdmlab_verdict::Axis::Size
    }

    pub(super) fn of(&self, row: &Row) -> Option<f64> {
        Some(match self {
            Self::Size => row.size? as f64,
            Self::Vertices => row.vertices? as f64,
            Self::Edges => row.edges? as f64,
            Self::Disks => row.disks as f64,
            Self::Block => row.block as f64,
            Self::Memory => row.memory as f64,
            Self::Parameter(name) => match field_in(name) {
                Some(field) => row.answer(field)?.parse().ok()?,
                None => row.arguments().get(name)?,
            },
        })
    }
}

type Reading = fn(&Row) -> Option<f64>;

/// The numbers of a report that a formula may name, besides the sizes, the parameters and the answer's fields.
pub(super) const REPORTED: [(&str, Reading); 14] = [
    ("ios", |row| Some(row.ios? as f64)),
    ("blocks_read", |row| Some(row.blocks_read? as f64)),
    ("blocks_written", |row| Some(row.blocks_written? as f64)),
    ("bound_ios", |row| row.bound_ios),
    ("ratio", |row| row.ratio),
    ("peak_heap_bytes", |row| Some(row.peak_heap_bytes? as f64)),
    ("peak_disk_blocks", |row| Some(row.peak_disk_blocks? as f64)),
    ("vertices", |row| Some(row.vertices? as f64)),
    ("edges", |row| Some(row.edges? as f64)),
    ("seed", |row| Some(row.seed as f64)),
    ("seconds", |row| row.seconds),
    ("seeks", |row| Some(row.seeks? as f64)),
    ("seeking_ios", |row| Some(row.seeking_ios? as f64)),
    ("device_seconds", |row| row.device_seconds),
];

/// The field of the answer that a name such as `answer.size` stands for.
pub(super) fn field_in(name: &str) -> Option<&str> {
    name.strip_prefix(pdmlab_formula::ANSWER)
}

fn field(row: &Row, name: &str) -> Option<f64> {
    row.answer(name)?.parse().ok()
}

/// What the names of a formula stand for at one row.
struct Numbers<'a>(&'a Row);

impl Numbers<'_> {
    fn reported(&self, name: &str) -> Option<f64> {
        let Self(row) = *self;
        match field_in(name) {
            Some(wanted) => field(row, wanted),
            None => REPORTED.iter().find(|(known, _)| *known == name).and_then(|(_, read)| read(row)),
        }
    }
}

impl Scope for Numbers<'_> {
    fn get(&self, name: &str) -> Option<f64> {
        let Self(row) = *self;
        let count = match name {
            "N" => row.size?,
            "V" => row.vertices?,
            "E" => row.edges?,
            "n" | "D" | "B" | "M" => row.sizes().get(name)?,
            // A parameter means here what it means in a bound, whatever it is called.
            _ => return row.arguments().get(name).or_else(|| self.reported(name)).or_else(|| field(row, name)),
        };
        Some(count as f64)
    }
}

fn quantity_of(formula: Formula) -> Quantity {
    Rc::new(move |row| {
        let numbers = Numbers(row);
        let has_names = || formula.names().all(|name| numbers.get(name).is_some());
        formula.value(&numbers).ok().or_else(|| has_names().then_some(f64::NAN))
    })
}

/// The vertical axis of a panel.
#[derive(Clone)]
pub(crate) struct Measure {
    pub(super) name: String,
    pub(super) label: String,
    /// From the config's `names`.
    pub(super) given_label: Option<String>,
    pub(super) of: Quantity,
    /// Otherwise it is linear from 0, unless the values are too far apart for that.
    pub(super) logarithmic: bool,
    /// Whether it is a field of the answer or a formula, rather than built in.
    pub(super) is_users_own: bool,
    /// Curves to compare with.
    pub(super) references: Vec<(String, Quantity)>,
    /// Names that it and those curves are computed from, so that a note can say which is absent.
    pub(super) needs: Vec<String>,
}

fn measure(name: &str, label: &str, of: impl Fn(&Row) -> Option<f64> + 'static) -> Measure {
    Measure::new(name, label, Rc::new(of))
}

fn in_units_of(name: &str, bound: &str) -> Result<Measure> {
    let bound = Formula::bound(bound)?;
    Ok(measure(name, &format!("I/Os ÷ {}", bound.math()), move |row| Some(row.ios? as f64 / row.value_of(&bound)?)))
}

/// Both arcs of each edge and an offset for each vertex, in as few bits as each needs.
fn adjacency_bits(row: &Row) -> Option<f64> {
    let (n, m) = (row.vertices? as f64, row.edges? as f64);
    Some(2.0 * n.log2().ceil() + n / m * (2.0 * m + 1.0).log2().ceil())
}

/// n × ⌊(2n + 1)/3⌋ for a visibility drawing, and (n − 1)² for Schnyder's.
fn area_bound(row: &Row) -> Option<f64> {
    let n = row.vertices? as f64;
    Some(if row.algorithm == "schnyder-drawing" { (n - 1.0).powi(2) } else { n * ((2.0 * n + 1.0) / 3.0).floor() })
}

fn built_in() -> Result<Vec<Measure>> {
    Ok(vec![
        measure("ios", "I/Os", |row| Some(row.ios? as f64))
            .logarithmic()
            .beside("scan(N)", quantity_of(Formula::bound("scan")?))
            .beside("sort(N)", quantity_of(Formula::bound("sort")?)),
        measure("ratio", "I/Os ÷ bound", |row| row.ratio),
        in_units_of("scans", "scan")?,
        in_units_of("sorts", "sort")?,
        measure("space", "blocks in use ÷ (N/B)", |row| {
            Some(row.peak_disk_blocks? as f64 * row.block as f64 / row.size? as f64)
        }),
        measure("seconds", "seconds", |row| row.seconds).logarithmic(),
        measure("device_seconds", "seconds on the device", |row| row.device_seconds).logarithmic(),
        measure("heap", "working space (bytes)", |row| Some(row.peak_heap_bytes? as f64)).logarithmic(),
        measure("bits-per-vertex", "working space (bits a vertex)", |row| {
            Some(8.0 * row.peak_heap_bytes? as f64 / row.vertices? as f64)
        }),
        measure("bits-per-edge", "bits an edge, index included", |row| {
            Some((field(row, "code_bits")? + field(row, "index_bits")?) / row.edges? as f64)
        })
        .logarithmic()
        .beside("adjacency arrays", Rc::new(adjacency_bits))
        .beside("lower bound for plane graphs (3.58)", Rc::new(|_| Some(3.58))),
        measure("area", "area ÷ its bound", |row| {
            Some(field(row, "width")? * field(row, "height")? / area_bound(row)?)
        })
        .beside("the bound on the area", Rc::new(|_| Some(1.0))),
    ])
}

/// Whether it could be a name like `bits-per-edge`, although it also reads as a difference.
fn is_one_word(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c))
}

impl Measure {
    fn new(name: &str, label: &str, of: Quantity) -> Self {
        Self {
            name: name.into(),
            label: label.into(),
            given_label: None,
            of,
            logarithmic: false,
            is_users_own: false,
            references: Vec::new(),
            needs: vec![name.into()],
        }
    }

    fn logarithmic(self) -> Self {
        Self { logarithmic: true, ..self }
    }

    fn beside(mut self, label: &str, reference: Quantity) -> Self {
        self.references.push((label.into(), reference));
        self
    }

    /// Adds a grey curve, unless one has this label.
    pub(super) fn add_reference(&mut self, label: String, formula: Formula) {
        if self.references.iter().all(|(known, _)| *known != label) {
            self.needs.extend(formula.names().map(String::from));
            self.references.push((label, quantity_of(formula)));
        }
    }

    /// The formula that an entry of `y` is, or `None` if it may be a measure's or a field's name. A word that is neither,
    /// and is not made of `known` names, is refused as a misspelt measure.
    pub(super) fn formula_in(text: &str, known: &[&str]) -> Result<Option<Formula>> {
        let built_in = built_in()?;
        let mut names = Vec::from_iter(built_in.iter().map(|measure| measure.name.as_str()));
        if names.contains(&text) || is_one_word(text) && field_in(text).is_some_and(|field| !field.is_empty()) {
            return Ok(None);
        }
        let formula = Formula::parse(text);
        let is_known = |name: &str| known.contains(&name) || field_in(name).is_some();
        if is_one_word(text) && !formula.as_ref().is_ok_and(|formula| formula.names().all(is_known)) {
            names.extend(
                REPORTED
                    .map(|(name, _)| name)
                    .into_iter()
                    .filter(|name| !["ios", "ratio", "seconds", "device_seconds"].contains(name)),
            );
            names.push("answer.FIELD");
            bail!("{}; or write a formula", suggest::unknown("measure", text, &names));
        }
        formula.map(Some)
    }

    /// A built-in measure, a field of these rows' answers, or a formula.
    pub(crate) fn read(text: &str, rows: &[&Row]) -> Result<Self> {
        if let Some(found) = built_in()?.into_iter().find(|measure| measure.name == text) {
            let device =
                rows.iter().map(|row| &row.device).find(|device| !device.is_empty() && text == "device_seconds");
            return Ok(Self { label: device.map_or(found.label, |device| format!("seconds on {device}")), ..found });
        }
        // A field's name may hold what a formula would take for an operator.
        let is_answered = |wanted: &str| rows.iter().any(|row| row.answer(wanted).is_some());
        let own = match (field_in(text), Formula::parse(text)) {
            (Some(wanted), formula) if is_answered(wanted) || formula.is_err() => {
                let wanted = wanted.to_string();
                measure(text, &wanted.clone(), move |row| field(row, &wanted))
            }
            (_, formula) => {
                let formula = formula?;
                let (label, needs) =
                    (formula.math().replace("answer.", ""), formula.names().map(String::from).collect());
                Self { needs, ..Self::new(text, &label, quantity_of(formula)) }
            }
        };
        Ok(Self { is_users_own: true, ..own })
    }
}
