//! The allocator of the compiler's own data.

use std::alloc::{GlobalAlloc, Layout};
use std::sync::Once;

use crate::platform::{self, SystemAllocator};

/// The fastest allocator that the system has, fitted to the process's limits before its first use. That comes before `main`.
pub struct Allocator;

impl Allocator {
    #[inline]
    fn fitted() -> SystemAllocator {
        static FITTED: Once = Once::new();
        FITTED.call_once(platform::restrain_allocators);
        SystemAllocator
    }
}

// SAFETY: each method only passes its call on.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        unsafe { Allocator::fitted().alloc(layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        unsafe { Allocator::fitted().alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promise.
        unsafe { SystemAllocator.realloc(block, layout, size) }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe { SystemAllocator.dealloc(block, layout) }
    }
}
