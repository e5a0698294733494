//! No everyday idiom is quadratic in the core as a board has it.

use min_conformance::{CountingHeap, growth};

#[global_allocator]
static HEAP: CountingHeap = CountingHeap;

#[test]
fn idioms_grow_in_proportion() {
    growth::assert_linear(false);
}
