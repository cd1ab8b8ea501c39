//! The vertices of formats that declare each by an id: GraphML, GML and JSON.

use foldhash::{HashMap, HashSet};
use pdmlab_simulator::Result;

use crate::builder::Builder;
use crate::text::{counted, quoted};
use crate::texts::Texts;
use crate::unused::Part;
use crate::{Label, Text};

/// The deepest nesting of elements or lists.
pub(super) const MAX_DEPTH: usize = 256;

/// Attributes that usually hold what people call a vertex.
const NAMES: [&str; 3] = ["name", "label", "shared name"];

#[derive(Default)]
struct LabelSet {
    texts: Vec<bool>,
    integers: HashSet<Label>,
}

impl LabelSet {
    fn contains(&self, label: Label) -> bool {
        label.text_index().map_or_else(|| self.integers.contains(&label), |index| self.texts.get(index) == Some(&true))
    }

    /// Says whether the label is new.
    fn insert(&mut self, label: Label) -> bool {
        let Some(index) = label.text_index() else { return self.integers.insert(label) };
        self.texts.resize(self.texts.len().max(index + 1), false);
        !std::mem::replace(&mut self.texts[index], true)
    }
}

/// Labels that come from an attribute. An edge may precede its ends, so edges hold the numbers of ids until the end.
struct Renaming {
    attribute: String,
    ids: Texts,
    labels: Vec<Label>,
    taken: LabelSet,
    /// Ids that only stand for another, each with that one.
    aliases: Vec<[usize; 2]>,
}

impl Renaming {
    fn assign(&mut self, node: usize, name: &str, graph: &mut Builder, text: &Text) -> Result<()> {
        self.labels[node] = graph.label(name, text)?;
        if self.taken.insert(self.labels[node]) {
            return Ok(());
        }
        let (attribute, name) = (quoted(&self.attribute), quoted(name));
        Err(text.error(format!("two nodes have the {attribute} {name}, so it cannot be their label")))
    }
}

/// Checks that every end of an edge is declared once, before or after the edge. It is a table in memory.
#[derive(Default)]
pub(super) struct Nodes {
    declared: LabelSet,
    count: u64,
    /// For an end that is not declared yet: where it was first used, and its id.
    awaited: HashMap<Label, (u64, Box<str>)>,
    /// The nodes in order, while edges may mean their places: no id is a number, and no edge has named one.
    in_order: Option<Vec<Label>>,
    renaming: Option<Renaming>,
    /// An attribute that names a vertex otherwise than its id does, and that name.
    unused_name: Option<(String, String)>,
}

impl Nodes {
    /// `labels` is the attribute that holds the labels, if the ids do not.
    pub(super) fn new(graph: &Builder, labels: Option<&str>) -> Self {
        graph.machine.mark_in_memory();
        let renaming = labels.map(|attribute| Renaming {
            attribute: attribute.into(),
            ids: Texts::default(),
            labels: Vec::new(),
            taken: LabelSet::default(),
            aliases: Vec::new(),
        });
        Self { renaming, in_order: Some(Vec::new()), ..Self::default() }
    }

    /// How many are declared.
    pub(super) fn count(&self) -> u64 {
        self.count
    }

    fn node(&mut self, id: &str, graph: &mut Builder, text: &Text) -> Result<Label> {
        let Some(renaming) = &mut self.renaming else { return graph.label(id, text) };
        let number = renaming.ids.intern(id).map_err(|cause| text.error(cause))?;
        renaming.labels.resize(renaming.ids.len(), Label::NONE);
        Ok(Label::number(number))
    }

    pub(super) fn declare(&mut self, id: &str, graph: &mut Builder, text: &Text) -> Result<()> {
        let node = self.node(id, graph, text)?;
        if !self.declared.insert(node) {
            return Err(text.error(format!("the node {} is declared twice", quoted(id))));
        }
        if self.awaited.remove(&node).is_some() || Label::integer(id).is_some() {
            self.in_order = None;
        }
        self.in_order.iter_mut().for_each(|nodes| nodes.push(node));
        self.count += 1;
        graph.vertex(node)
    }

    /// Whether an attribute of this name is worth reading.
    pub(super) fn wants(&self, attribute: &str) -> bool {
        match &self.renaming {
            Some(renaming) if renaming.attribute.eq_ignore_ascii_case(attribute) => true,
            _ => NAMES.iter().any(|name| name.eq_ignore_ascii_case(attribute)),
        }
    }

    /// Takes an attribute of a declared node.
    pub(super) fn describe(
        &mut self,
        id: &str,
        [attribute, value]: [&str; 2],
        graph: &mut Builder,
        text: &Text,
    ) -> Result<()> {
        if !self.wants(attribute) {
            graph.unused.add(Part::VertexAttribute, attribute);
            return Ok(());
        }
        let value = value.split(['\n', '\t']).map(str::trim).collect::<Vec<_>>().join(" ");
        let value = value.trim();
        match &mut self.renaming {
            _ if value.is_empty() => {}
            Some(renaming) if renaming.attribute.eq_ignore_ascii_case(attribute) => {
                let node = renaming.ids.find(id).map(|node| node as usize);
                if let Some(node) = node.filter(|&node| renaming.labels[node] == Label::NONE) {
                    renaming.assign(node, value, graph, text)?;
                }
            }
            _ if value == id => {}
            None if self.unused_name.as_ref().is_none_or(|(named, _)| named == attribute) => {
                self.unused_name.get_or_insert_with(|| (attribute.into(), value.into()));
            }
            _ => {
                self.unused_name.get_or_insert_with(|| (attribute.into(), value.into()));
                graph.unused.add(Part::VertexAttribute, attribute);
            }
        }
        Ok(())
    }

    pub(super) fn end_of_edge(&mut self, id: &str, graph: &mut Builder, text: &Text) -> Result<Label> {
        let node = self.node(id, graph, text)?;
        if self.declared.contains(node) {
            self.in_order = None;
        } else {
            self.awaited.entry(node).or_insert_with(|| (text.line_number(), id.into()));
        }
        Ok(node)
    }

    /// Lets the edges declare the nodes, in a file that lists none.
    pub(super) fn accept_all(&mut self) {
        self.count += std::mem::take(&mut self.awaited).len() as u64;
    }

    /// Takes the ends for places in the list of nodes, as networkx wrote them before version 2, if nothing else explains them.
    pub(super) fn accept_places(&mut self, graph: &mut Builder) {
        let Some(nodes) = self.in_order.take().filter(|_| !self.awaited.is_empty()) else { return };
        let node = |id: &str| nodes.get(usize::try_from(Label::integer(id)?.natural()?).ok()?).copied();
        if !self.awaited.values().all(|(_, id)| node(id).is_some()) {
            return;
        }
        graph.describe("ends by their places among the nodes".into());
        let places = self.awaited.drain().filter_map(|(end, (_, id))| Some((end.natural()?, node(&id)?.natural()?)));
        match &mut self.renaming {
            Some(renaming) => renaming.aliases.extend(places.map(|(end, node)| [end as usize, node as usize])),
            None => {
                drop(places);
                graph.late_labels = Some(nodes);
            }
        }
    }

    pub(super) fn finish(self, graph: &mut Builder, text: &Text) -> Result<()> {
        if let Some((line, id)) = self.awaited.into_values().min() {
            return Err(text.error_at(line, format!("an edge names {}, which is no node", quoted(&id))));
        }
        if self.count == 0 {
            return graph.declare(0, 0, text);
        }
        let advice = self.unused_name.map(|(attribute, name)| {
            let attribute = if attribute.contains(' ') { format!("'{attribute}'") } else { attribute };
            format!("--labels {attribute} gives names such as {}", quoted(&name))
        });
        let Some(mut renaming) = self.renaming else {
            graph.notes.extend(advice.map(|advice| format!("vertices are labelled by their ids; {advice}")));
            return Ok(());
        };
        let attribute = quoted(&renaming.attribute);
        renaming.aliases.iter().for_each(|&[alias, _]| renaming.labels[alias] = Label::number(0));
        let nameless: Vec<_> =
            (0..renaming.labels.len()).filter(|&node| renaming.labels[node] == Label::NONE).collect();
        if !renaming.attribute.eq_ignore_ascii_case("id") {
            if nameless.len() + renaming.aliases.len() == renaming.labels.len() {
                let advice = advice.map(|advice| format!("; {advice}")).unwrap_or_default();
                return Err(text.error(format!("no node has the attribute {attribute}{advice}")));
            } else if !nameless.is_empty() {
                let nameless = counted(nameless.len() as u64, "node");
                graph.notes.push(format!("the id is the label of {nameless} without the attribute {attribute}"));
            }
        }
        for node in nameless {
            let id = renaming.ids.get(node).unwrap_or_default().to_owned();
            renaming.assign(node, &id, graph, text)?;
        }
        renaming.aliases.iter().for_each(|&[alias, node]| renaming.labels[alias] = renaming.labels[node]);
        graph.describe(format!("labels from attribute {attribute}"));
        graph.late_labels = Some(renaming.labels);
        Ok(())
    }
}
