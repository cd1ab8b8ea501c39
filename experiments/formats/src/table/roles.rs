//! Which columns hold what: by the user's choice, by their names, or by what their rows show.

use super::evidence::Body;
use super::names::{Names, Naming, Pair, placeholder_base};
use super::{Doubt, Schema};
use crate::number;
use crate::text::quoted;

/// The columns of a table, and what is known of them.
pub(super) struct Columns<'a> {
    pub(super) body: Body<'a>,
    /// The header's fields; none if there is no header.
    pub(super) titles: &'a [String],
    pub(super) names: Names,
    /// Whether the user insists on an edge list, so that a doubt is no reason to refuse.
    pub(super) insists: bool,
    pub(super) notes: Vec<String>,
}

pub(super) struct Roles {
    pub(super) labels: Vec<usize>,
    /// The key or the weight.
    pub(super) value: Option<usize>,
    /// How many columns at the left are empty or number the rows.
    pub(super) margin: usize,
}

/// A column for a message: by its name, or by its number from 1.
pub(super) fn column_title(titles: &[String], column: usize) -> String {
    titles.get(column).filter(|title| !title.is_empty()).map_or_else(|| (column + 1).to_string(), |title| quoted(title))
}

/// The flag that picks these columns.
fn flag([u, v]: [usize; 2]) -> String {
    format!("--columns {},{}", u + 1, v + 1)
}

impl Columns<'_> {
    fn show(&self, pair: [usize; 2]) -> String {
        let [u, v] = pair.map(|column| column_title(self.titles, column));
        format!("columns {u} and {v}")
    }

    fn doubt(&self, cause: String) -> Doubt {
        Doubt::new(self.body.0.first().map_or(1, |row| row.line), cause)
    }

    /// Takes the first of two readings, and says so.
    fn prefer(&mut self, taken: [usize; 2], other: [usize; 2]) -> [usize; 2] {
        let (shown, other_shown) = (self.show(taken), self.show(other));
        self.notes.push(format!("the ends are taken from {shown}; for {other_shown}, give {}", flag(other)));
        taken
    }

    /// Refuses to choose between two readings.
    fn either(&mut self, one: [usize; 2], other: [usize; 2]) -> Result<[usize; 2], Doubt> {
        if self.insists {
            return Ok(self.prefer(one, other));
        }
        let (shown, flags) = ([one, other].map(|pair| self.show(pair)), [one, other].map(flag));
        let cause = format!("the ends may be in {} or in {}", shown[0], shown[1]);
        Err(self.doubt(format!("{cause}; give {} or {}, and then any weight's column", flags[0], flags[1])))
    }

    /// How many columns at the left are empty or are row names, as long as enough others remain.
    fn margin(&self, schema: Schema) -> usize {
        let body = self.body;
        let spare = usize::from(schema == Schema::Edges && self.names.weight().is_some());
        let most = body.width().max(self.titles.len()).saturating_sub(schema.required() + spare);
        let is_margin = |&column: &usize| {
            // Without a header, R still quotes its row names, and no number.
            let is_r_name = self.titles.is_empty()
                && body.is_quoted(column)
                && body.is_whole(column)
                && body.is_distinct(column)
                && (body.is_whole(column + 1) && !body.is_quoted(column + 1)
                    || body.is_counter(column) && body.is_text(column + 1));
            let is_numbering = self.names.may_number_rows(column)
                && body.is_counter(column)
                && (schema.labels() < 2
                    || body.are_alike([column + 1, column + 2]) && body.overlap([column + 1, column + 2]) > 0.0);
            let is_empty =
                body.0.iter().all(|row| row.fields.get(column).is_empty()) && self.names.get(column).is_empty();
            is_empty || self.names.is_blank(column) || is_r_name || is_numbering
        };
        // The ends themselves have no names where pandas had them as its index.
        let are_ends = schema == Schema::Edges && (0..=most).all(|column| self.names.is_blank(column));
        (0..most).take_while(is_margin).filter(|_| !are_ends).count()
    }

    /// The ends by their names, unless the rows speak for `first_two`.
    fn named_ends(&mut self, first_two: [usize; 2]) -> Result<Option<Pair>, Doubt> {
        let (body, pairs) = (self.body, self.names.pairs());
        let is_apart = |one: [usize; 2], other: [usize; 2]| !one.iter().any(|column| other.contains(column));
        let are_first = |pair: &&Pair| pair.columns.iter().all(|column| first_two.contains(column));
        let is_linked = |pair| body.overlap(pair) > 0.0;
        if let Some(&best) = pairs.first().filter(|pair| pair.naming == Naming::Firm) {
            let rival = pairs.iter().find(|pair| pair.naming == Naming::Firm && is_apart(pair.columns, best.columns));
            match rival.map(|rival| rival.columns) {
                Some(rival) if is_linked(rival) && !is_linked(best.columns) => drop(self.either(best.columns, rival)?),
                Some(rival) => drop(self.prefer(best.columns, rival)),
                None => {}
            }
            return Ok(Some(best));
        }
        if let Some(&first) = pairs.iter().find(are_first) {
            let is_rival = |pair: &&Pair| is_apart(pair.columns, first_two) && is_linked(pair.columns);
            if let Some(rival) =
                pairs.iter().find(is_rival).filter(|_| !is_linked(first_two) && !body.is_text(first_two[0]))
            {
                self.either(first.columns, rival.columns)?;
            }
            return Ok(Some(first));
        }
        let may_be_ends =
            |pair: &&Pair| pair.naming == Naming::Loose || is_linked(pair.columns) && !is_linked(first_two);
        let Some(&best) = pairs.iter().find(may_be_ends) else { return Ok(None) };
        if best.naming == Naming::Loose && is_apart(best.columns, first_two) && body.are_alike(first_two) {
            match (is_linked(best.columns), is_linked(first_two)) {
                (true, false) => {}
                (false, true) => {
                    self.prefer(first_two, best.columns);
                    return Ok(None);
                }
                _ => drop(self.either(best.columns, first_two)?),
            }
        }
        Ok(Some(best))
    }

    /// The ends where no name tells them: the first two columns, unless the rows speak against that.
    fn unnamed_ends(&mut self, free: &[usize]) -> Result<[usize; 2], Doubt> {
        let (body, first_two) = (self.body, [free[0], free[1]]);
        let [first, second] = first_two;
        let overlap = body.overlap(first_two);
        if let Some(&third) = free.get(2).filter(|&&third| body.values(third).next().is_some()) {
            let (later, outer) = ([second, third], [first, third]);
            if body.all(second, |arrow| matches!(arrow, "-" | "--" | "->" | "-->" | "<->" | "→")) {
                return Ok(outer);
            }
            if overlap == 0.0 && body.is_text(second) && body.are_alike(outer) && !self.insists {
                let has_few_kinds = 2 * body.labels(second).len() <= body.len();
                let is_linked = body.overlap(outer) > 0.0;
                let is_relation = match body.is_text(third) {
                    true => is_linked || has_few_kinds && body.labels(third).len() > body.labels(second).len(),
                    false => self.titles.is_empty() && is_linked && has_few_kinds && !body.has_loop(outer),
                };
                if is_relation {
                    let cause = "a relation seems to stand between the ends, as in Cytoscape's SIF";
                    return Err(self.doubt(format!("{cause}; give {} for that, or {}", flag(outer), flag(first_two))));
                }
            }
            if body.are_alike(later) && !body.all(third, |value| value.starts_with('{')) {
                let later_overlap = body.overlap(later);
                if body.is_text(second) {
                    match (overlap > 0.0, later_overlap > 0.0) {
                        (false, true) => return Ok(self.prefer(later, first_two)),
                        (false, false) if body.is_counter(first) => return self.either(first_two, later),
                        _ => {}
                    }
                } else if !body.has_loop(later) && body.len() >= 3 {
                    // A path or a tree also counts up in its first column, and its weights may look like labels.
                    let is_counter = body.is_counter(first);
                    // The sample of a large graph has few labels twice, while weights mostly repeat.
                    let is_varied = body.len() >= 16 && 2 * body.labels(third).len() > body.len();
                    let are_labels = later_overlap >= 0.25 || is_varied && later_overlap > 0.0;
                    let is_odd =
                        overlap == 0.0 || body.has_loop(first_two) || free.len() > 3 && later_overlap >= overlap;
                    let is_no_end = overlap == 0.0 && (body.is_clock(first) || !body.is_whole(first));
                    if are_labels && (is_counter && is_odd || is_no_end) {
                        return self.either(first_two, later);
                    }
                    let is_path = overlap > 0.8;
                    if is_counter && (later_overlap > overlap || are_labels && free.len() > 3 || is_varied && !is_path)
                        || overlap == 0.0 && are_labels && body.len() >= 8
                    {
                        return Ok(self.prefer(first_two, later));
                    }
                }
            }
        }
        let is_fraction =
            |value: &str| number::is_number(value) && value.contains(['.', ',']) && number::whole(value).is_none();
        if let Some(column) = first_two.into_iter().find(|&column| body.most(column, is_fraction))
            && overlap == 0.0
            && !self.insists
        {
            let column = column_title(self.titles, column);
            let cause = format!("column {column} has fractions, which are seldom labels");
            return Err(self.doubt(format!("{cause}; name the ends with --columns, or insist with --format edges")));
        }
        if overlap == 0.0
            && body.len() > 1
            && body.is_text(first) != body.is_text(second)
            && body.values(second).next().is_some()
        {
            let shown = self.show(first_two);
            self.notes
                .push(format!("{shown} are taken as the ends, though only one has numbers; --columns picks others"));
        }
        Ok(first_two)
    }

    /// `has_own_names` says that the header is a row of the table, and not a comment.
    pub(super) fn roles(&mut self, schema: Schema, has_own_names: bool) -> Result<Roles, Doubt> {
        let margin = self.margin(schema);
        if placeholder_base(self.titles.iter().skip(margin).map(|title| &**title)).is_some() {
            self.names = Names::default();
        }
        if schema.labels() < 2 {
            let in_order = || (margin..margin + schema.required()).collect();
            let mut labels = self.names.required(schema).map_or_else(in_order, |(columns, _)| columns);
            return Ok(Roles { value: labels.pop(), labels, margin });
        }
        let width = self.body.width().max(self.titles.len());
        let named_weight = self.names.weight();
        let mut free: Vec<_> = (margin..width).filter(|&column| Some(column) != named_weight).collect();
        if free.len() < 2 {
            free = vec![margin, margin + 1];
        }
        let named = self.named_ends([free[0], free[1]])?;
        let ends = named.map_or_else(|| self.unnamed_ends(&free), |pair| Ok(pair.columns))?;
        let is_known = has_own_names && named.is_some_and(|pair| pair.naming != Naming::Twins);
        let next = Some(ends[0].max(ends[1]) + 1)
            .filter(|&next| !is_known && !self.names.is_time(next) && !self.names.has_twin(next));
        let value = named_weight.filter(|column| !ends.contains(column)).or(next);
        Ok(Roles { labels: ends.into(), value: value.filter(|_| schema == Schema::Edges), margin })
    }
}
