//! A first-fit allocator that resizes blocks where they lie.
//!
//! The free memory is a list of holes in address order, and a block in use has no header. The
//! usual allocators for boards resize by copying, which needs the old size and the new one free at
//! once. Here shrinking cannot fail, which the VM counts on when it tidies up a full heap.

use core::ptr;

/// The start of a free block.
struct Hole {
    size: usize,
    next: *mut Hole,
}

/// Sizes and addresses are multiples of this, so whatever is left over can be a hole.
pub const GRAIN: usize = size_of::<Hole>();

/// Every hole of the list is valid, aligned memory that nothing else uses.
pub struct Holes {
    first: *mut Hole,
    /// The bytes of all holes.
    pub free: usize,
}

impl Holes {
    pub const NONE: Holes = Holes { first: ptr::null_mut(), free: 0 };

    /// A block of `size` bytes, a multiple of [`GRAIN`], or null. It lies at `place` if that is
    /// given. `align` is a power of two.
    pub fn take(&mut self, size: usize, align: usize, place: Option<usize>) -> *mut u8 {
        let mut link = &raw mut self.first;
        // SAFETY: the links and holes are those of the list, and what is written lies in a hole.
        unsafe {
            while !(*link).is_null() {
                let hole = *link;
                let gap = hole.addr().wrapping_neg() & (align - 1);
                if let Some(rest) = (*hole).size.checked_sub(gap + size)
                    && place.is_none_or(|place| place == hole.addr())
                {
                    let (block, mut next) = (hole.byte_add(gap), (*hole).next);
                    if rest > 0 {
                        block.byte_add(size).write(Hole { size: rest, next });
                        next = block.byte_add(size);
                    }
                    match gap {
                        0 => *link = next,
                        _ => hole.write(Hole { size: gap, next }),
                    }
                    self.free -= size;
                    return block.cast();
                }
                link = &raw mut (*hole).next;
            }
        }
        ptr::null_mut()
    }

    /// Makes a hole of `block`, joined to its neighbours.
    ///
    /// # Safety
    ///
    /// The `size` bytes must be part of the heap's memory, in whole grains, and no longer in use.
    pub unsafe fn give(&mut self, block: *mut u8, mut size: usize) {
        self.free += size;
        let block = block.cast::<Hole>();
        let (mut before, mut next) = (ptr::null_mut::<Hole>(), self.first);
        // SAFETY: the holes are those of the list, and the caller vouches for `block`.
        unsafe {
            while !next.is_null() && next < block {
                (before, next) = (next, (*next).next);
            }
            if next.addr() == block.addr() + size {
                size += (*next).size;
                next = (*next).next;
            }
            block.write(Hole { size, next });
            if before.is_null() {
                self.first = block;
            } else if before.addr() + (*before).size == block.addr() {
                before.write(Hole { size: (*before).size + size, next });
            } else {
                (*before).next = block;
            }
        }
    }
}
