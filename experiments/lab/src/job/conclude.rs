//! From the ledger to the report, with what went round the model.

use anyhow::{Context, Result};
use pdmlab_formula::Sizes;
use pdmlab_formula::count::grouped;
use pdmlab_simulator::{Device, Machine, Phase};

use super::{Finished, Job};
use crate::{Claim, Report, Values};

/// The heap that an algorithm may bring into `solve`: the handles of its streams.
const CARRIED_HEAP_SLACK: u64 = 2 << 10;
/// What a thread may allocate merely to start and to wait.
const THREAD_HEAP_SLACK: u64 = 8 << 10;

/// The warning for a run during which another thread used the heap.
pub const OTHER_THREADS: &str = "another thread allocated memory, which is not counted against M; keep to one thread";

/// An entry for the transfers that no stage accounts for.
fn unstaged(machine: &Machine, stages: &[Phase]) -> Option<Phase> {
    let (mut rest, total) = (Phase::default(), machine.counts());
    let (seeks, seeking_ios) = machine.seeks_and_seeking_ios();
    rest.seeks = seeks - stages.iter().map(|stage| stage.seeks).sum::<u64>();
    rest.seeking_ios = seeking_ios - stages.iter().map(|stage| stage.seeking_ios).sum::<u64>();
    (rest.name, rest.ios) = ("outside any stage", total.ios - stages.iter().map(|stage| stage.ios).sum::<u64>());
    rest.blocks_read = total.blocks_read - stages.iter().map(|stage| stage.blocks_read).sum::<u64>();
    rest.blocks_written = total.blocks_written - stages.iter().map(|stage| stage.blocks_written).sum::<u64>();
    (rest.ios > 0).then_some(rest)
}

fn add_device_seconds(phases: &mut [Phase], device: Device, block_bytes: usize) {
    for phase in phases {
        phase.device_seconds = Some(device.seconds(phase.ios, phase.seeking_ios, block_bytes));
        add_device_seconds(&mut phase.phases, device, block_bytes);
    }
}

impl Job<'_> {
    pub(super) fn conclude(mut self, claim: &Claim) -> Result<Finished> {
        let (name, params, mut stages) = (self.task.algorithm.name, self.machine.params(), self.machine.stages());
        let solve = stages.iter().find(|stage| stage.name == "solve").cloned();
        let solve = solve.with_context(|| format!("{name} never called `Job::solve`"))?;
        let (count, edges) = self.size;
        let (size, vertices) = (count + edges.unwrap_or(0), edges.map(|_| count));
        let sizes = Sizes { n: self.n(), ..self.task.sizes };
        let answer = self.answer.iter().map(|(field, value)| (field, value.to_string())).collect();
        let values =
            Values { sizes, size: Some(size), vertices, edges, arguments: self.task.arguments.clone(), answer };
        let bound = claim.bound.as_ref().filter(|_| !solve.in_memory);
        // A run that was stopped has no answer.
        let has_value = !(self.machine.is_out_of_transfers() && claim.is_output_sensitive());
        let bound_ios = bound.filter(|_| has_value).and_then(|_| claim.bound_ios(&values).transpose()).transpose()?;

        let mut warnings = Vec::new();
        if let Some(rest) = unstaged(&self.machine, &stages) {
            let ios = grouped(rest.ios);
            warnings.push(format!("{ios} I/Os were made outside every stage, so the cost of `solve` leaves them out"));
            stages.push(rest);
        }
        let carried = solve.heap_at_start.map_or(0, |heap| (heap - self.own_heap.get()).max(0)) as u64;
        if carried > CARRIED_HEAP_SLACK && bound.is_some() {
            let bytes = grouped(carried);
            warnings.push(format!(
                "{bytes} bytes of heap were carried into `solve`, which must start with nothing in memory"
            ));
        }
        if self.heap_of_other_threads.get() > THREAD_HEAP_SLACK {
            warnings.push(OTHER_THREADS.into());
        }
        if !pdmlab_simulator::is_heap_counted() {
            self.note(
                "this program has no counting allocator, so its heap was not measured and only leases held it to M",
            );
        }
        self.notes.extend(self.machine.note_on_hosting());
        let named = self.task.options.device.as_ref();
        let device = named.map(|named| named.device);
        device.into_iter().for_each(|device| add_device_seconds(&mut stages, device, params.block_bytes()));
        let report = Report {
            algorithm: name,
            graph: self.index,
            vertices,
            edges,
            size,
            disks: params.disks(),
            block: params.block(),
            memory: params.memory(),
            seed: self.seed(),
            bound: bound.map(|bound| bound.text().into()),
            bound_ios,
            ios: bound.map(|_| solve.ios),
            ratio: bound_ios.filter(|&bound| bound > 0.0).map(|bound| solve.ios as f64 / bound),
            blocks_read: solve.blocks_read,
            blocks_written: solve.blocks_written,
            peak_heap_bytes: solve.peak_heap_bytes,
            peak_disk_blocks: solve.peak_disk_blocks,
            seconds: solve.seconds,
            stages,
            verified: self.verified,
            answer: self.answer,
            warnings,
            carried_heap_bytes: carried,
            broken_assumption: claim.broken_assumption(&values)?.map(|condition| condition.text().into()),
            params: values.arguments,
            seeks: solve.seeks,
            seeking_ios: solve.seeking_ios,
            device: named.map(|named| named.name.clone()),
            device_seconds: bound
                .and(device)
                .map(|device| device.seconds(solve.ios, solve.seeking_ios, params.block_bytes())),
        };
        Ok(Finished { report, notes: self.notes, picture: self.picture, saved: self.saved })
    }
}
