//! Address space that is set aside for the moment when the system refuses a small block.
//!
//! Holes in the heap count against `ulimit -v`, but the meter cannot see them, so the system may
//! refuse before the budget does, and a small allocation cannot fail softly. Then a piece of the
//! reserve is given up for it, and the meter reads "full" until the script has freed some memory.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize};

use min_core::Limits;

const PIECES: usize = 8;

static HELD: [AtomicPtr<u8>; PIECES] = [const { AtomicPtr::new(ptr::null_mut()) }; PIECES];
/// It stays 0 in a process without a reserve.
static PIECE_SIZE: AtomicUsize = AtomicUsize::new(0);
/// The reading at which the budget starts to refuse.
static FULL: AtomicUsize = AtomicUsize::new(0);
/// Whether a piece is missing.
static IS_SHORT: AtomicBool = AtomicBool::new(false);
/// Whether a piece has gone since the last reading.
static IS_NEWLY_SHORT: AtomicBool = AtomicBool::new(false);
/// What is added to the count while a piece is missing.
static HOLES: AtomicUsize = AtomicUsize::new(0);
/// The count below which the missing pieces are asked for again.
static REFILL_BELOW: AtomicUsize = AtomicUsize::new(0);

/// Sets aside twice the headroom of `limits`. Only the first call counts. The pieces are never
/// written to, so they take no physical memory.
#[cfg_attr(not(unix), expect(dead_code))]
pub(super) fn set_aside(limits: &Limits) {
    if PIECE_SIZE.compare_exchange(0, 2 * limits.headroom / PIECES, Relaxed, Relaxed).is_ok() {
        FULL.store(limits.memory.saturating_sub(limits.headroom), Relaxed);
        refill();
    }
}

fn piece_layout() -> Option<Layout> {
    Layout::from_size_align(PIECE_SIZE.load(Relaxed), 1).ok().filter(|layout| layout.size() > 0)
}

fn missing() -> impl Iterator<Item = &'static AtomicPtr<u8>> {
    HELD.iter().filter(|piece| piece.load(Relaxed).is_null())
}

fn refill() {
    let Some(layout) = piece_layout() else { return };
    // SAFETY: the size is above zero.
    missing().for_each(|piece| piece.store(unsafe { System.alloc(layout) }, Relaxed));
}

/// The block of `size` bytes that `ask` gets from the system, at the cost of the reserve if need be.
#[inline(always)]
pub(super) fn drawing_on(size: usize, ask: impl Fn() -> *mut u8) -> *mut u8 {
    loop {
        let block = ask();
        if !block.is_null() || !give_up_piece(size) {
            return block;
        }
    }
}

/// A block that is larger than a piece gets no help: whoever asks for it can take a refusal.
#[cold]
fn give_up_piece(wanted: usize) -> bool {
    let Some(layout) = piece_layout().filter(|layout| wanted <= layout.size()) else {
        return false;
    };
    let mut pieces = HELD.iter().map(|piece| piece.swap(ptr::null_mut(), Relaxed));
    let Some(piece) = pieces.find(|piece| !piece.is_null()) else { return false };
    // SAFETY: `refill` got it with this layout, and the swap has made it ours alone.
    unsafe { System.dealloc(piece, layout) };
    IS_NEWLY_SHORT.store(true, Relaxed);
    IS_SHORT.store(true, Relaxed);
    true
}

/// The meter's reading for a `count` of bytes in use.
#[inline]
pub(super) fn with_holes(count: usize) -> usize {
    if IS_SHORT.load(Relaxed) { reading_in_shortage(count) } else { count }
}

#[cold]
fn reading_in_shortage(count: usize) -> usize {
    let piece = PIECE_SIZE.load(Relaxed);
    if IS_NEWLY_SHORT.swap(false, Relaxed) {
        // The reading passes through the headroom as the reserve goes, so the budget ends first.
        let reading = FULL.load(Relaxed) + missing().count() * piece / 2;
        HOLES.fetch_max(reading.saturating_sub(count), Relaxed);
        REFILL_BELOW.store(count.saturating_sub(PIECES * piece), Relaxed);
    } else if count < REFILL_BELOW.load(Relaxed) {
        REFILL_BELOW.store(count.saturating_sub(piece), Relaxed);
        refill();
        if missing().next().is_none() {
            HOLES.store(0, Relaxed);
            IS_SHORT.store(false, Relaxed);
        }
    }
    count.saturating_add(HOLES.load(Relaxed))
}
