//! The counting allocator, as this test's own global allocator.

use std::hint::black_box;
use std::thread;

use min_lang::CountingAllocator;

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

const MEGABYTE: usize = 1 << 20;

fn blocks() -> Vec<Vec<u8>> {
    (0..100_000).map(|index| vec![index as u8; index % 400]).collect()
}

fn assert_intact(blocks: &[Vec<u8>]) {
    for (index, block) in blocks.iter().enumerate() {
        assert!(block.len() == index % 400 && block.iter().all(|&byte| byte == index as u8));
    }
}

/// One test, because the count is shared by all threads.
#[test]
fn blocks_keep_their_bytes_and_the_count_follows_them() {
    CountingAllocator::favour_this_thread();
    let start = CountingAllocator::used();
    let growth = || CountingAllocator::used().abs_diff(start);

    let ours = blocks();
    assert!((20 * MEGABYTE..30 * MEGABYTE).contains(&growth()), "{}", growth());
    let theirs = thread::spawn(move || {
        assert_intact(&ours);
        drop(ours);
        blocks()
    });
    let theirs = theirs.join().unwrap();
    assert_intact(&theirs);
    assert!((20 * MEGABYTE..30 * MEGABYTE).contains(&growth()), "{}", growth());
    drop(theirs);
    assert!(growth() < 2 * MEGABYTE, "only the free lists may remain, not {}", growth());
    assert_intact(&blocks());

    // Through every size class and beyond, up and then down.
    let mut bytes = Vec::new();
    for length in 0..1000 {
        bytes.reserve_exact(1);
        bytes.push(length as u8);
    }
    while bytes.pop().is_some() {
        bytes.shrink_to_fit();
        assert!(bytes.iter().enumerate().all(|(index, &byte)| byte == index as u8));
    }

    #[repr(align(64))]
    struct Aligned(#[expect(dead_code)] u8);
    let aligned: Vec<_> = (0..100).map(|_| black_box(Box::new(Aligned(0)))).collect();
    assert!(aligned.iter().all(|block| (&raw const **block).is_aligned()));
}
