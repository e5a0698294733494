//! The firmware's allocator, on memory that a test lends it.

use std::alloc::{GlobalAlloc, Layout};
use std::mem::MaybeUninit;
use std::slice;

use min_core::host::Meter;
use min_embedded::Heap;

const SIZE: usize = 48 << 10;

fn heap() -> Heap {
    // SAFETY: each test keeps its heap to itself.
    let heap = unsafe { Heap::new() };
    // An odd start, which the heap must align.
    heap.fill(&mut vec![MaybeUninit::uninit(); SIZE + 1].leak()[1..]);
    heap
}

/// An allocation that is filled with one byte, and checks that it still is whenever it changes.
struct Block<'a> {
    heap: &'a Heap,
    start: *mut u8,
    layout: Layout,
    mark: u8,
}

impl Block<'_> {
    fn new(heap: &Heap, size: usize, align: usize, mark: u8) -> Option<Block<'_>> {
        let layout = Layout::from_size_align(size, align).unwrap();
        // SAFETY: no test asks for 0 bytes.
        let start = unsafe { heap.alloc(layout) };
        (!start.is_null()).then(|| {
            // SAFETY: the block has this size.
            unsafe { start.write_bytes(mark, size) };
            Block { heap, start, layout, mark }
        })
    }

    fn resize(&mut self, size: usize) -> bool {
        // SAFETY: the block is live, with this layout.
        let start = unsafe { self.heap.realloc(self.start, self.layout, size) };
        if !start.is_null() {
            self.start = start;
            self.check(size.min(self.layout.size()));
            self.layout = Layout::from_size_align(size, self.layout.align()).unwrap();
            // SAFETY: the block has this size now.
            unsafe { start.write_bytes(self.mark, size) };
        }
        !start.is_null()
    }

    fn check(&self, size: usize) {
        assert_eq!(self.start.addr() % self.layout.align(), 0);
        // SAFETY: these bytes of the block have been written.
        let bytes = unsafe { slice::from_raw_parts(self.start, size) };
        assert!(bytes.iter().all(|&byte| byte == self.mark), "a block was overwritten");
    }
}

impl Drop for Block<'_> {
    fn drop(&mut self) {
        self.check(self.layout.size());
        // SAFETY: the block is live, with this layout.
        unsafe { self.heap.dealloc(self.start, self.layout) };
    }
}

fn is_exhausted(heap: &Heap) -> bool {
    (&heap).used() >= heap.limits().memory - heap.limits().headroom
}

#[test]
fn blocks_never_overlap_and_all_memory_comes_back() {
    let heap = heap();
    let mut random = fastrand::Rng::with_seed(1);
    let mut blocks = Vec::new();
    for _ in 0..100_000 {
        let most = if random.u8(..8) == 0 { 3000 } else { 100 };
        let (size, index) = (random.usize(1..most), random.usize(..blocks.len().max(1)));
        match random.u8(..8) {
            0..2 if !blocks.is_empty() => drop(blocks.swap_remove(index)),
            2..4 if !blocks.is_empty() => _ = Block::resize(&mut blocks[index], size),
            4 => assert!((&heap).used() >= heap.size() - heap.free()),
            _ => blocks.extend(Block::new(&heap, size, 1 << random.u8(..8), random.u8(..))),
        }
    }
    blocks.clear();
    assert_eq!(((&heap).used(), heap.free()), (0, heap.size()));
    let whole = heap.size() - heap.limits().headroom;
    assert!(Block::new(&heap, whole, 1, 0).is_some(), "the free memory is not in one piece");
}

#[test]
fn a_block_grows_and_shrinks_where_it_lies() {
    let heap = heap();
    let mut block = Block::new(&heap, SIZE / 2, 8, 1).unwrap();
    assert!(block.resize(SIZE * 7 / 8));
    let _rest: Vec<_> = std::iter::from_fn(|| Block::new(&heap, 16, 8, 2)).collect();
    assert_eq!(heap.free(), 0);
    assert!(block.resize(SIZE / 4));
    assert_eq!(heap.free(), SIZE * 5 / 8);
}

#[test]
fn a_fragmented_heap_serves_small_blocks_from_its_reserve_and_shows_as_exhausted() {
    let heap = heap();
    let mut blocks = Vec::new();
    while !is_exhausted(&heap) {
        blocks.push(Block::new(&heap, 32, 8, 1));
    }
    blocks.iter_mut().step_by(2).for_each(|block| *block = None);
    assert!(!is_exhausted(&heap));

    let small = Block::new(&heap, 200, 8, 2);
    assert!(small.is_some() && is_exhausted(&heap));
    assert!(heap.free() > SIZE / 3);

    // The reserve is regained although the block that took its place lives on.
    blocks.truncate(blocks.len() - 100);
    assert!(!is_exhausted(&heap));
}

#[test]
fn a_large_request_is_refused_without_spending_the_reserve() {
    let heap = heap();
    assert!(Block::new(&heap, SIZE - 1024, 8, 1).is_none());
    assert!(Block::new(&heap, isize::MAX as usize, 1, 1).is_none());
    let _most = Block::new(&heap, heap.size() - heap.limits().headroom, 8, 1).unwrap();
    assert!(Block::new(&heap, 2000, 8, 2).is_none());
    assert!(Block::new(&heap, 200, 8, 2).is_some());
}
