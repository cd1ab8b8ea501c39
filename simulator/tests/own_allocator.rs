//! Without the default feature a program picks its own allocator. `.ci/run` builds this test so.

#![cfg(not(feature = "counting-allocator"))]

use std::alloc::System;

use pdmlab_simulator::{CountingAllocator, Error, ErrorKind, Machine, Params};

#[global_allocator]
static ALLOCATOR: CountingAllocator<System> = CountingAllocator(System);

#[test]
fn a_wrapped_allocator_holds_a_stage_to_its_memory() {
    let machine = Machine::new(Params::new(1, 16, 1024).unwrap());
    let hoard = || Ok::<_, Error>(std::hint::black_box(vec![1u8; 1 << 20]).len());
    assert_eq!(machine.stage("solve", hoard).unwrap_err().kind(), ErrorKind::Heap);
}
