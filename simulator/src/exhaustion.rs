//! What happens when the host has no more RAM. Rust would abort, with no word of where, and leave files behind.

use std::cell::Cell;
use std::sync::OnceLock;

static LAST_WORDS: OnceLock<fn(&'static str, bool) -> !> = OnceLock::new();

thread_local! {
    // Constant initialisers and no destructors: using them never allocates.
    static STAGE: Cell<(&'static str, bool)> = const { Cell::new(("", false)) };
    static MAY_FAIL: Cell<bool> = const { Cell::new(false) };
}

/// Has the [counting allocator](crate::CountingAllocator) call `last_words` when an allocation fails, with the name of the
/// last stage that this thread began, or an empty one, and whether it is still in it. It should not need the heap.
pub fn end_with(last_words: fn(&'static str, bool) -> !) {
    LAST_WORDS.get_or_init(|| last_words);
}

pub(crate) fn set_stage(name: &'static str, is_open: bool) {
    STAGE.set((name, is_open));
}

/// Runs `work`, which handles the failure of its allocations itself.
pub(crate) fn survive<R>(work: impl FnOnce() -> R) -> R {
    MAY_FAIL.set(true);
    let outcome = work();
    MAY_FAIL.set(false);
    outcome
}

#[cold]
pub(crate) fn note_failure() {
    if let Some(last_words) = LAST_WORDS.get().filter(|_| !MAY_FAIL.replace(true)) {
        let (stage, is_open) = STAGE.get();
        last_words(stage, is_open);
    }
}
