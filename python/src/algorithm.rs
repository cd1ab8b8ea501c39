//! Python functions as algorithms of the registry.

use std::cell::RefCell;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pdmlab::graph::{Edge, Unit, Weight};
use pdmlab::simulator::Stream;
use pdmlab::{Algorithm, Assumption, Error, Formula, InputKind, Job, Parameter, Registry, Result, bail};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::Dtype;
use crate::files::{Open, Stored};
use crate::machine::{File, Machine};
use crate::refusal;

/// The fields of a `pdmlab._algorithms.Definition` that describe it.
#[derive(FromPyObject)]
struct Description {
    name: String,
    problem: String,
    input: String,
    weighted: bool,
    bound: String,
    space: String,
    assumptions: Vec<String>,
    families: Vec<String>,
    average_case: bool,
    least_stripes: Option<u64>,
    /// The name, type and default of each.
    parameters: Vec<(String, String, String)>,
}

struct Registered {
    algorithm: Algorithm,
    is_weighted: bool,
    definition: Py<PyAny>,
}

/// The output file of a Python algorithm as an array, and the input's label for each vertex if that names any.
pub(crate) type Output = (Py<PyAny>, Vec<String>);

thread_local! {
    /// Whether the run on this thread is to leave its output, and that output.
    static KEPT: RefCell<(bool, Option<Output>)> = const { RefCell::new((false, None)) };
}

/// Also returns the output, if `run` runs a Python algorithm on this thread and `is_wanted`.
pub(crate) fn with_output<R>(is_wanted: bool, run: impl FnOnce() -> R) -> (R, Option<Output>) {
    KEPT.set((is_wanted, None));
    (run(), KEPT.take().1)
}

fn registered() -> MutexGuard<'static, Vec<Arc<Registered>>> {
    static ALL: Mutex<Vec<Arc<Registered>>> = Mutex::new(Vec::new());
    ALL.lock().unwrap_or_else(PoisonError::into_inner)
}

/// pdmlab's own algorithms, and those that Python has registered.
pub(crate) fn registry() -> Registry {
    registered().iter().fold(Registry::standard(), |registry, one| registry.with(one.algorithm))
}

/// The registry takes only what lasts. A description is some hundred bytes.
fn lasting(text: String) -> &'static str {
    text.leak()
}

impl Description {
    fn into_algorithm(self) -> Result<Algorithm> {
        let kind = match &*self.input {
            "keys" => InputKind::Keys,
            "list" => InputKind::List,
            "graph" => InputKind::Graph,
            "outerplanar" => InputKind::Outerplanar,
            "planar" => InputKind::Planar,
            other => bail!("the input is `{other}`; it must be keys, list, graph, outerplanar or planar"),
        };
        if self.weighted && !matches!(kind, InputKind::Graph | InputKind::Outerplanar) {
            bail!("only the inputs graph and outerplanar can be weighted");
        }
        if Registry::standard().algorithms().iter().any(|other| other.name == self.name) {
            bail!("`{}` is one of pdmlab's own algorithms; choose another name", self.name);
        }
        Formula::bound(&self.bound).and(Formula::bound(&self.space))?;
        let parameter = |(name, kind, default): (String, String, String)| {
            let (name, default) = (lasting(name), lasting(default));
            let mut parameter = match &*kind {
                "int" => Parameter::integer(name, default, 0..=u64::MAX, ""),
                "float" => Parameter::number(name, default, f64::MIN..=f64::MAX, ""),
                "bool" => Parameter::flag(name, ""),
                _ => Parameter::text(name, default, ""),
            };
            parameter.default = default;
            parameter
        };
        let algorithm = Algorithm::new(lasting(self.name), lasting(self.problem), kind, run)
            .claims(lasting(self.bound))
            .space(lasting(self.space))
            .assumes(Vec::from_iter(self.assumptions.into_iter().map(lasting).map(Assumption::new)).leak())
            .families(Vec::from_iter(self.families.into_iter().map(lasting)).leak())
            .parameters(Vec::from_iter(self.parameters.into_iter().map(parameter)).leak())
            .volatile();
        let algorithm = if self.average_case { algorithm.average_case() } else { algorithm };
        // Keys need no memory to load, so they start where the sorts do. Anything else needs the default.
        Ok(match (kind, self.least_stripes) {
            (InputKind::Keys, stripes) => algorithm.least_memory(stripes.unwrap_or(4), 0),
            (_, Some(stripes)) => {
                let items = algorithm.least_memory_for(0);
                algorithm.least_memory(stripes.max(algorithm.least_memory_for(items) / items), items)
            }
            (_, None) => algorithm,
        })
    }
}

/// Adds a `pdmlab._algorithms.Definition`, in place of any with the same name.
#[pyfunction]
pub(crate) fn register(definition: Bound<PyAny>) -> PyResult<()> {
    let description: Description = definition.extract()?;
    let (is_weighted, algorithm) = (description.weighted, description.into_algorithm().map_err(refusal)?);
    let new = Arc::new(Registered { algorithm, is_weighted, definition: definition.unbind() });
    let mut all = registered();
    let old = all.iter().position(|other| other.algorithm.name == algorithm.name).map(|at| all.remove(at));
    all.push(new);
    // Dropping a function can run any Python code.
    drop((all, old));
    Ok(())
}

/// The input as a file, and the number of its vertices or nodes.
fn load<W: Weight>(job: &mut Job, kind: InputKind) -> Result<(Stored, Option<u32>)> {
    fn of_edges<W: Weight>(job: &Job, count: u32, edges: Stream<Edge<W>>) -> Result<(Stored, Option<u32>)> {
        Ok((Stored::input(job.machine(), edges)?, Some(count)))
    }
    match kind {
        InputKind::Keys => job.load_keys().and_then(|keys| Ok((Stored::input(job.machine(), keys)?, None))),
        InputKind::List => job.load_list().and_then(|(nodes, links)| of_edges(job, nodes, links)),
        InputKind::Planar => job.load_plane().and_then(|plane| of_edges::<Unit>(job, plane.vertices, plane.arcs)),
        InputKind::Outerplanar => {
            job.load_embedding::<W>().and_then(|found| of_edges(job, found.vertices(), found.arcs().clone()))
        }
        _ => job.load_edges::<W>().and_then(|list| of_edges(job, list.vertices, list.edges)),
    }
}

/// The run of every Python algorithm.
fn run(job: &mut Job) -> Result<()> {
    // tracemalloc has one count for the whole process, so only one function runs at a time.
    static TURN: Mutex<()> = Mutex::new(());

    let found = registered().iter().find(|one| one.algorithm.name == job.algorithm()).cloned();
    let Some(registered) = found else { bail!("{} is not a Python function", job.algorithm()) };
    let input = if registered.is_weighted { load::<f64> } else { load::<Unit> }(job, registered.algorithm.input)?;
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let open = Open::new(job.machine());
    Python::attach(|py| {
        let definition = registered.definition.bind(py);
        // The definition keeps the exception, for the caller to raise it again.
        let described = |exception: PyErr| match definition.call_method1("failed", (exception.into_value(py),)) {
            Ok(description) => Error::msg(description.to_string()),
            Err(interruption) => Error::msg(interruption.to_string()),
        };
        let attempt = Attempt::new(job, &registered.algorithm, definition, &open, input)?;
        attempt.map_err(described)?.complete(job, &described)
    })
}

/// One call of a Python function.
struct Attempt<'py> {
    machine: Bound<'py, Machine>,
    /// A `pdmlab._algorithms.Attempt`.
    python: Bound<'py, PyAny>,
    vertices: u32,
}

impl<'py> Attempt<'py> {
    fn new(
        job: &Job,
        algorithm: &Algorithm,
        definition: &Bound<'py, PyAny>,
        open: &Open,
        (input, vertices): (Stored, Option<u32>),
    ) -> Result<PyResult<Self>> {
        let (py, value) = (definition.py(), |one: Parameter| job.param(one.name).map(|text: String| (one.name, text)));
        let values = algorithm.all_parameters().map(value).collect::<Result<Vec<_>>>()?;
        let prepare = || {
            let meter = py.import("pdmlab._memory")?.call_method0("Meter")?;
            let machine = Machine::new(open.0, job.machine().params(), job.seed(), meter.clone().unbind());
            let machine = Bound::new(py, machine)?;
            let file = File::new(&machine, input, Dtype::new(&definition.getattr("dtype")?)?)?;
            let values = PyDict::from_sequence(&values.into_pyobject(py)?)?;
            let python = definition.call_method1("attempt", (meter, &machine, file, vertices, values))?;
            Ok(Self { machine, python, vertices: vertices.unwrap_or(0) })
        };
        Ok(prepare())
    }

    /// The stages `solve`, `write` and `verify`.
    fn complete(self, job: &mut Job, described: &dyn Fn(PyErr) -> Error) -> Result<()> {
        let call = |method: &str| self.python.call_method0(method).map_err(described);
        let is_true = |field: &str| self.python.getattr(field).and_then(|flag| flag.is_truthy()).map_err(described);
        let solved = job.solve(|machine| {
            let solved = self.python.call_method0("solve");
            let peak = self.machine.get().peak_bytes(self.python.py());
            Ok(peak.map(|peak| machine.count_foreign_heap(peak)).and(solved))
        })?;
        solved.map_err(described)?;
        let answer: serde_json::Map<_, _> = serde_json::from_str(&call("answer")?.to_string())?;
        answer.into_iter().for_each(|(field, value)| job.answer(&field, value));

        if KEPT.with_borrow(|&(is_wanted, _)| is_wanted) && is_true("has_output")? {
            let named = if is_true("names_vertices")? { self.vertices } else { 0 };
            let output = job.in_memory("write", || {
                let labels = (0..named).map(|vertex| job.name(vertex)).collect::<Result<_>>()?;
                call("output").map(|records| (records.unbind(), labels))
            })?;
            KEPT.set((true, Some(output)));
        }
        if is_true("has_checker")? { job.verify(|_| call("verify").map(drop)) } else { Ok(()) }
    }
}
