//! An allocator that counts, for tests that the audio thread never allocates or frees.
//!
//! A test binary installs it once:
//!
//! ```
//! use consort_tests::alloc::{self, Counting};
//!
//! #[global_allocator]
//! static ALLOCATOR: Counting = Counting;
//!
//! assert_eq!(alloc::count(|| drop(std::hint::black_box(vec![1_u8; 9]))).bytes, 9);
//! alloc::assert_none(|| [3, 1, 2].sort_unstable());
//! ```

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;

/// What one thread asked of the allocator. Growing a block is a free and an allocation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub allocations: u64,
    pub frees: u64,
    /// The sum of all allocations.
    pub bytes: u64,
    pub freed_bytes: u64,
}

thread_local! {
    static COUNTS: Cell<Counts> = const { Cell::new(Counts { allocations: 0, frees: 0, bytes: 0, freed_bytes: 0 }) };
}

fn record(allocations: u64, frees: u64, bytes: usize, freed_bytes: usize) {
    let old = COUNTS.get();
    COUNTS.set(Counts {
        allocations: old.allocations + allocations,
        frees: old.frees + frees,
        bytes: old.bytes.wrapping_add(bytes as u64),
        freed_bytes: old.freed_bytes.wrapping_add(freed_bytes as u64),
    });
}

/// The system's allocator, with counts for each thread.
pub struct Counting;

// SAFETY: every call goes to `System` unchanged, and counting neither allocates nor unwinds.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(1, 0, layout.size(), 0);
        // SAFETY: the caller keeps this method's contract, which is also `System`'s.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        record(1, 0, layout.size(), 0);
        // SAFETY: as for `alloc`.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        record(1, 1, size, layout.size());
        // SAFETY: as for `alloc`, and the block came from `System`.
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        record(0, 1, 0, layout.size());
        // SAFETY: as for `realloc`.
        unsafe { System.dealloc(block, layout) }
    }
}

/// What this thread allocates and frees during `work`. Fails unless [`Counting`] is installed.
#[track_caller]
pub fn count(work: impl FnOnce()) -> Counts {
    let unused = COUNTS.get();
    drop(black_box(Box::new(0_u8)));
    let before = COUNTS.get();
    assert_ne!(before, unused, "`Counting` is not this binary's #[global_allocator]");
    work();
    let after = COUNTS.get();
    Counts {
        allocations: after.allocations - before.allocations,
        frees: after.frees - before.frees,
        bytes: after.bytes.wrapping_sub(before.bytes),
        freed_bytes: after.freed_bytes.wrapping_sub(before.freed_bytes),
    }
}

/// Asserts that `work` neither allocates nor frees on this thread.
#[track_caller]
pub fn assert_none(work: impl FnOnce()) {
    assert_eq!(count(work), Counts::default(), "the heap was used");
}
