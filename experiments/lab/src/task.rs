//! Everything that decides one run.

use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use pdmlab_formats::ReadOptions;
use pdmlab_formula::{Sizes, suggest};
use pdmlab_simulator::{Device, Hosting, ITEM_BYTES, Machine, Params};

use crate::host::{Host, bytes_text};
use crate::link::{self, SIZES, Variable};
use crate::{Algorithm, Arguments, Claim, Family, Helpers, InputKind, Parameter, Registry, Values};

/// A device, and what the user calls it.
#[derive(Clone, Debug)]
pub struct NamedDevice {
    /// Its name, or the path of its file.
    pub name: String,
    /// Its figures.
    pub device: Device,
}

/// What a user chooses beside sizes and parameters.
#[derive(Clone, Debug)]
pub struct Options {
    /// Decides every random choice.
    pub seed: u64,
    /// Whether a file's integer labels are a boundary order.
    pub embedded: bool,
    /// A file of `label weight` lines.
    pub vertex_weights: Option<PathBuf>,
    /// Whether the result is checked.
    pub verify: bool,
    /// Whether a picture is wanted.
    pub draw: bool,
    /// Whether what the algorithm can save is wanted.
    pub save: bool,
    /// How a file is read.
    pub read: ReadOptions,
    /// Which graph of a file, if not each.
    pub graph: Option<u64>,
    /// Where the disks live, and how many threads sort.
    pub hosting: Hosting,
    /// What turns the counts into seconds.
    pub device: Option<NamedDevice>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 1,
            embedded: false,
            vertex_weights: None,
            verify: false,
            draw: false,
            save: false,
            read: ReadOptions::default(),
            graph: None,
            hosting: Hosting::default(),
            device: None,
        }
    }
}

/// An algorithm with its input's family, its machine and its parameters.
#[derive(Clone)]
pub struct Task {
    /// What runs.
    pub algorithm: Algorithm,
    /// What it runs on, unless that is a file.
    pub family: Option<Family>,
    /// `n`, `D`, `B` and `M`. For a file, `n` is 0.
    pub sizes: Sizes,
    /// The numeric parameters, and the others that were given.
    pub arguments: Arguments,
    /// The rest.
    pub options: Options,
    pub(crate) helpers: Helpers,
    pub(crate) host: Host,
}

/// A variable for each parameter that has a value or needs one, and then for each size. `given` looks one up.
fn variables(
    declared: impl Iterator<Item = Parameter>,
    has_n: bool,
    given: impl Fn(Parameter) -> Option<Variable>,
) -> Result<Vec<Variable>> {
    let all = Vec::from_iter(declared.chain(SIZES.into_iter().skip(usize::from(!has_n))));
    for (at, Parameter { name, .. }) in all.iter().enumerate() {
        let is_word = name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        let is_free = !["N", "V", "E"].contains(name) && all[..at].iter().all(|other| other.name != *name);
        ensure!(is_word && is_free, "`{name}` cannot name a parameter: it is taken, or not one word");
    }
    let unset = |parameter: Parameter| parameter.is_numeric().then(|| Variable::unset(parameter));
    Ok(all.into_iter().filter_map(|parameter| given(parameter).or_else(|| unset(parameter))).collect())
}

/// The sizes, and the other values.
fn split(values: Arguments) -> (Sizes, Arguments) {
    let sizes = SIZES.map(|size| values.text(size.name).and_then(|text| text.parse().ok()).unwrap_or(0));
    (sizes.into(), values.0.into_iter().filter(|(name, _)| SIZES.iter().all(|size| size.name != name)).collect())
}

/// One value for each size and parameter, from those that were `typed`.
fn settle(declared: Vec<Parameter>, has_n: bool, typed: &Arguments) -> Result<(Sizes, Arguments)> {
    let names = Vec::from_iter(declared.iter().map(|parameter| parameter.name));
    for (at, (name, _)) in typed.iter().enumerate() {
        let is_known = names.contains(&name) || SIZES[usize::from(!has_n)..].iter().any(|size| size.name == name);
        ensure!(is_known, suggest::unknown("parameter", name, &names));
        ensure!(typed.iter().take(at).all(|other| other.0 != name), "`{name}` is given twice");
    }
    let given = |one: Parameter| typed.text(one.name).map(|text| Variable::fixed(one, text, one.name));
    let only = link::combinations(&variables(declared.into_iter(), has_n, given)?)?.pop();
    Ok(split(only.ok_or_else(|| anyhow!("a parameter has no value"))?.values))
}

impl Family {
    /// `n` and the arguments, from the values that were `typed`.
    #[doc(hidden)]
    pub fn settle(&self, typed: &Arguments) -> Result<(u64, Arguments)> {
        let (Sizes { n, .. }, arguments) = settle(self.all_parameters().collect(), true, typed)?;
        self.check_size(n).map(|()| (n, arguments))
    }
}

impl Task {
    /// The parameters of an algorithm, and then those of its family. One of the algorithm's hides one of the same name.
    pub fn declared(algorithm: &Algorithm, family: Option<&Family>) -> Vec<Parameter> {
        let of_family = family.into_iter().flat_map(Family::all_parameters);
        algorithm.all_parameters().chain(of_family.filter(|one| !algorithm.has_parameter(one.name))).collect()
    }

    /// The arguments as the family sees them: a parameter that is hidden has its default.
    #[doc(hidden)]
    pub fn arguments_of_family(&self) -> Result<Arguments> {
        let declared = Vec::from_iter(self.family.iter().flat_map(Family::all_parameters));
        if !declared.iter().any(|parameter| self.algorithm.has_parameter(parameter.name)) {
            return Ok(self.arguments.clone());
        }
        let visible = self.arguments.0.iter().filter(|(name, _)| !self.algorithm.has_parameter(name)).cloned();
        let sizes = self.sizes.named().map(|(name, size)| (name.to_string(), size.to_string()));
        Ok(settle(declared, true, &visible.chain(sizes).collect())?.1)
    }

    /// `typed` gives sizes and parameters their values, which may refer to each other.
    pub fn new(
        registry: &Registry,
        algorithm: Algorithm,
        family: Option<Family>,
        typed: &Arguments,
        options: Options,
    ) -> Result<Self> {
        family.iter().try_for_each(|family| family.check_suits(&algorithm))?;
        let (sizes, arguments) = settle(Self::declared(&algorithm, family.as_ref()), family.is_some(), typed)?;
        family.iter().try_for_each(|family| family.check_size(sizes.n))?;
        Ok(Self { algorithm, family, sizes, arguments, options, helpers: registry.helpers, host: registry.host })
    }

    /// A task for each combination of the values that `given` looks up. With each comes its choice of values for the
    /// algorithm's parameters.
    pub fn all(
        registry: &Registry,
        algorithm: Algorithm,
        family: Option<Family>,
        given: impl Fn(Parameter) -> Option<Variable>,
        options: &Options,
    ) -> Result<Vec<(Vec<usize>, Self)>> {
        let variables = variables(Self::declared(&algorithm, family.as_ref()).into_iter(), family.is_some(), given)?;
        let own = variables.iter().filter(|one| algorithm.all_parameters().any(|own| own == one.parameter)).count();
        let task = |link::Combination { choices, values }| {
            let (sizes, arguments) = split(values);
            let Registry { helpers, host, .. } = *registry;
            (
                choices[..own].to_vec(),
                Self { algorithm, family, sizes, arguments, options: options.clone(), helpers, host },
            )
        };
        Ok(link::combinations(&variables)?.into_iter().map(task).collect())
    }

    /// D, B and M, if they describe a machine that is large enough.
    pub fn params(&self) -> Result<Params> {
        let Sizes { disks, block, memory, .. } = self.sizes;
        let params = Params::new(disks, block, memory)?;
        self.algorithm.check_memory(params).map(|()| params)
    }

    /// A new machine for it.
    pub fn machine(&self) -> Result<Machine> {
        let (params, bytes) = (self.params()?, self.buffer_bytes());
        let fits = bytes <= 1 << 28 || bytes <= (self.host.free_bytes)(0);
        let needed = bytes_text(bytes);
        ensure!(fits, "buffers of whole stripes take up to {needed} of RAM, which is not free; lower D or B");
        let machine = Machine::with_hosting(params, &self.options.hosting, self.options.seed)?;
        machine.set_clock(self.host.clock);
        Ok(machine)
    }

    /// The algorithm's own claim.
    pub fn claim(&self) -> Result<Claim> {
        Claim::new(&self.algorithm, self.family.as_ref())
    }

    /// The values of a formula's names, with the size of a generated input estimated.
    pub fn foreseen(&self) -> Result<Values> {
        let mut values = Values { sizes: self.sizes, arguments: self.arguments_of_family()?, ..Values::default() };
        values.size = self.family.map(|family| family.estimated_size(&values)).transpose()?;
        values.arguments.clone_from(&self.arguments);
        if let Some(size) = values.size.filter(|_| self.algorithm.input.is_graph()) {
            (values.vertices, values.edges) = (Some(self.sizes.n), Some(size.saturating_sub(self.sizes.n)));
        }
        Ok(values)
    }

    /// The RAM that its buffers of a stripe or more take, however small the input is.
    pub fn buffer_bytes(&self) -> u64 {
        let Sizes { disks, block, memory, .. } = self.sizes;
        let stripes = self.algorithm.least_memory_for(disks.saturating_mul(block)).min(memory);
        let of_host = self.params().map_or(0, |params| self.options.hosting.buffer_bytes(params));
        stripes.saturating_mul(ITEM_BYTES as u64).saturating_add(of_host)
    }

    /// A generous estimate of the RAM that it takes on an input of about this size, its checker included.
    pub fn estimated_bytes(&self, size: u64) -> u64 {
        let (block, memory) = (self.sizes.block.max(1), self.sizes.memory.max(1));
        let is_flat = matches!(self.algorithm.input, InputKind::Keys | InputKind::Own(_));
        let (checker, on_disk) = if is_flat { (24, 24) } else { (96, 128) };
        // The simulator keeps an address for each block.
        let tables = 2 * on_disk / block;
        let recording = if self.arguments.text(Parameter::REPLACEMENT.name) == Some("optimal") { 2048 } else { 0 };
        let in_ram = u64::from(self.options.hosting.is_in_ram());
        let data = size.saturating_mul(checker + recording + tables + in_ram * on_disk);
        // Each of some dozens of streams ends in a block that is not full.
        let last_blocks = block.saturating_mul(in_ram * 32 * ITEM_BYTES as u64);
        let working = memory.saturating_mul(ITEM_BYTES as u64).min(data).max(self.buffer_bytes());
        [data, last_blocks, working, 4 << 20].into_iter().fold(0, u64::saturating_add)
    }
}
