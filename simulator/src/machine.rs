//! The machine: disks, budget and ledger behind one handle.

use std::cell::{RefCell, RefMut};
use std::rc::Rc;
use std::sync::Arc;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::budget::Budget;
use crate::disks::Disks;
use crate::heap::{self, Exempt};
use crate::ledger::Ledger;
use crate::trace::{Event, Ownership, Recorder, Trace};
use crate::{Backend, Clock, Counts, Error, ErrorKind, Hosting, Lease, Params, Phase, Progress, Result};

/// The heap that a stage may hold beyond `M`, for state of constant size.
pub const HEAP_SLACK_BYTES: usize = 64 << 10;

/// A handle to a simulated machine. Clones refer to the same machine, which stays on the thread that made it.
#[derive(Clone)]
pub struct Machine(Rc<Parts>);

struct Parts {
    params: Params,
    disks: Exempt<RefCell<Disks>>,
    budget: RefCell<Budget>,
    ledger: RefCell<Ledger>,
    rng: RefCell<ChaCha8Rng>,
}

impl Machine {
    /// A machine with its disks in RAM and the seed 0.
    pub fn new(params: Params) -> Self {
        Self::with_backend(params, &Backend::Memory, 0).expect("disks in RAM always open")
    }

    /// A machine on the given backend. `seed` decides every random choice made through [`Machine::rng`].
    pub fn with_backend(params: Params, backend: &Backend, seed: u64) -> Result<Self> {
        Self::with_hosting(params, &backend.clone().into(), seed)
    }

    /// As [`Machine::with_backend`], with all that the host can do to be faster.
    pub fn with_hosting(params: Params, hosting: &Hosting, seed: u64) -> Result<Self> {
        if !hosting.is_in_ram() {
            heap::return_freed_memory();
        }
        let leased = Rc::default();
        let disks = heap::exempt(|| Disks::new(params, hosting, Rc::clone(&leased)))?;
        Ok(Self(Rc::new(Parts {
            params,
            disks: Exempt::new(RefCell::new(disks)),
            budget: RefCell::new(Budget::new(params.memory_bytes(), leased)),
            ledger: RefCell::new(Ledger::new()),
            rng: RefCell::new(ChaCha8Rng::seed_from_u64(seed)),
        })))
    }

    /// `D`, `B` and `M`.
    pub fn params(&self) -> Params {
        self.0.params
    }

    /// A new random generator, drawn from the machine's seed.
    pub fn rng(&self) -> ChaCha8Rng {
        ChaCha8Rng::from_rng(&mut *self.0.rng.borrow_mut())
    }

    /// Reserves `bytes` of memory. An overdraft is an error that says who holds what.
    pub fn lease(&self, holder: &'static str, bytes: usize) -> Result<Lease> {
        Lease::new(self, holder, bytes)
    }

    /// The bytes of memory that are not leased.
    pub fn available(&self) -> usize {
        self.budget().available()
    }

    /// Runs `work` as a stage: a top-level entry of the ledger.
    ///
    /// A stage starts with nothing in memory, so no lease may be held. It fails if its heap grows by more than
    /// `M` items plus [`HEAP_SLACK_BYTES`], leased or not.
    pub fn stage<R, E: From<Error>>(&self, name: &'static str, work: impl FnOnce() -> Result<R, E>) -> Result<R, E> {
        self.enter_stage(name)?;
        self.account(Some(name), work)
    }

    /// Runs `work` as a named phase of the current stage or phase. Outside any stage it only runs `work`.
    pub fn phase<R, E: From<Error>>(&self, name: &'static str, work: impl FnOnce() -> Result<R, E>) -> Result<R, E> {
        self.account(self.enter_phase(name), work)
    }

    /// Runs `work`, and leaves what was `entered` for it.
    ///
    /// Inlined, the work would be optimised once more for each caller around it, which slows the build and no run.
    #[inline(never)]
    fn account<R, E: From<Error>>(
        &self,
        entered: Option<&'static str>,
        work: impl FnOnce() -> Result<R, E>,
    ) -> Result<R, E> {
        let outcome = work();
        match self.leave(entered, outcome.is_ok()) {
            Ok(()) => outcome,
            Err(cause) => Err(cause.into()),
        }
    }

    // These are apart from the generic functions, so that they are compiled once.
    fn enter_stage(&self, name: &'static str) -> Result<()> {
        if let Some(outer) = self.ledger().open_stage() {
            return Err(Error::misuse(format!("stage `{name}` starts inside stage `{}`", outer.name)));
        }
        if self.available() < self.params().memory_bytes() {
            let held = self.budget().holdings();
            return Err(Error::misuse(format!("stage `{name}` starts with memory in use (bytes held: {held})")));
        }
        self.disks().progress.iter().for_each(|progress| progress.set_stage(name));
        crate::exhaustion::set_stage(name, true);
        crate::threads::set_for_sorting(self.disks().hosting.sorting_threads());
        self.enter(name);
        Ok(())
    }

    fn enter_phase(&self, name: &'static str) -> Option<&'static str> {
        let in_stage = self.ledger().open_stage().is_some();
        if in_stage {
            self.enter(name);
        }
        in_stage.then_some(name)
    }

    fn enter(&self, name: &'static str) {
        self.ledger().enter(name, &mut self.disks());
        self.disks().note(Event::Enter(name));
    }

    /// Work that has succeeded fails here if it outgrew the memory, or if a write that the host had put off fails.
    fn leave(&self, entered: Option<&'static str>, has_succeeded: bool) -> Result<()> {
        let Some(name) = entered else { return Ok(()) };
        self.disks().note(Event::Leave);
        let mut ledger = self.ledger();
        let limited = ledger.open_stage().is_some_and(|stage| !stage.in_memory);
        let ends_stage = ledger.depth() == 1;
        let settled = if ends_stage { self.disks().settle() } else { Ok(()) };
        let peak = ledger.leave(&mut self.disks());
        if ends_stage {
            crate::exhaustion::set_stage(name, false);
            crate::threads::set_for_sorting(1);
        }
        let limit = (self.params().memory_bytes() + HEAP_SLACK_BYTES) as u64;
        if has_succeeded && limited && peak > limit {
            let message = format!("`{name}` held {peak} bytes of heap; the memory M allows {limit}");
            return Err(Error::new(ErrorKind::Heap, message));
        }
        if has_succeeded { settled } else { Ok(()) }
    }

    /// Releases the current stage from the heap limit, and marks it so in the ledger.
    ///
    /// For work that is in-memory by nature, such as a checker or a table of text labels.
    pub fn mark_in_memory(&self) {
        if let Some(stage) = self.ledger().open_stage() {
            stage.in_memory = true;
        }
    }

    /// Times stages and phases by this clock, in place of the system's.
    pub fn set_clock(&self, clock: Clock) {
        self.ledger().clock = clock;
    }

    /// Keeps `progress` up to date, for another thread to show.
    pub fn report_to(&self, progress: Arc<Progress>) {
        self.disks().progress = Some(progress);
    }

    /// Makes every I/O fail once more than so many blocks have been moved, which ends a run that would take too long.
    #[doc(hidden)]
    pub fn limit_transfers(&self, blocks: u64) {
        self.disks().most_transfers = blocks;
    }

    /// Whether that has come to pass.
    #[doc(hidden)]
    pub fn is_out_of_transfers(&self) -> bool {
        self.disks().is_out_of_transfers()
    }

    /// Records what happens from now on, up to about `most_events` events.
    pub fn start_trace(&self, most_events: usize) {
        self.disks().recorder = Some(Recorder::new(most_events));
    }

    /// What was recorded since [`Machine::start_trace`].
    pub fn trace(&self) -> Option<Trace> {
        self.disks().recorder.as_ref().map(|recorder| recorder.trace.clone())
    }

    /// Whose the blocks and the memory of that trace are.
    pub fn ownership(&self) -> Option<Ownership> {
        self.disks().recorder.as_ref().map(|recorder| recorder.ownership.clone())
    }

    /// Whether the disks take up the host's RAM.
    pub fn is_in_ram(&self) -> bool {
        self.disks().hosting.is_in_ram()
    }

    /// What a user should know of how the host does its work, such as that it cannot bypass the page cache.
    pub fn note_on_hosting(&self) -> Option<String> {
        self.disks().note_on_hosting()
    }

    /// The ledger: every stage so far, with its phases.
    pub fn stages(&self) -> Vec<Phase> {
        self.ledger().stages().to_vec()
    }

    /// All transfers so far, inside stages or not.
    pub fn counts(&self) -> Counts {
        self.disks().counts()
    }

    /// Of all transfers so far, those that seek; and the I/Os that have one.
    #[doc(hidden)]
    pub fn seeks_and_seeking_ios(&self) -> (u64, u64) {
        let seeks = self.disks().seeks();
        (seeks.transfers, seeks.ios)
    }

    /// The bytes of heap that the machine's thread holds, without the simulator's own. Only differences mean anything.
    pub fn heap_in_use(&self) -> isize {
        heap::live()
    }

    /// Counts the peak of another heap, such as an interpreter's, against `M`, on top of what is held now.
    pub fn count_foreign_heap(&self, peak_bytes: usize) {
        heap::touch(peak_bytes);
    }

    /// Runs `work` outside `M`, for the table of files that the bindings to another language keep. What it allocates
    /// must be freed in the same way.
    #[doc(hidden)]
    pub fn keep_table<R>(work: impl FnOnce() -> R) -> R {
        heap::exempt(work)
    }

    /// The blocks in use now, on all disks together.
    pub fn blocks_in_use(&self) -> u64 {
        self.disks().blocks_in_use()
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    pub(crate) fn disks(&self) -> RefMut<'_, Disks> {
        self.0.disks.borrow_mut()
    }

    pub(crate) fn budget(&self) -> RefMut<'_, Budget> {
        self.0.budget.borrow_mut()
    }

    fn ledger(&self) -> RefMut<'_, Ledger> {
        self.0.ledger.borrow_mut()
    }
}
