//! A record of every transfer, for replaying a small run.

use serde::Serialize;

use crate::heap;

/// Something that happened on the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Event {
    /// A stage or phase begins.
    Enter(&'static str),
    /// The innermost one ends.
    Leave,
    /// An I/O begins, while this many bytes of memory are leased.
    Step(usize),
    /// That I/O reads this disk's block with this number.
    Read(u32, u32),
    /// That I/O writes it.
    Write(u32, u32),
    /// It is freed.
    Free(u32, u32),
}

/// The events of a run, in order. See [`crate::Machine::start_trace`].
#[derive(Clone, Debug, Default, Serialize)]
pub struct Trace {
    /// The events.
    pub events: Vec<Event>,
    /// Whether later events were left out.
    pub is_cut: bool,
}

pub(crate) struct Recorder {
    pub(crate) trace: Trace,
    pub(crate) most_events: usize,
}

impl Recorder {
    /// A trace is cut before an I/O or a phase, so that its last I/O is whole.
    pub(crate) fn note(&mut self, event: Event) {
        let is_full = self.trace.events.len() >= self.most_events;
        self.trace.is_cut |= is_full && matches!(event, Event::Step(_) | Event::Enter(_));
        if !self.trace.is_cut {
            heap::exempt(|| self.trace.events.push(event));
        }
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        heap::exempt(|| self.trace = Trace::default());
    }
}
