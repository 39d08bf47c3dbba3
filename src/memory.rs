//! The allocator: mimalloc, with huge pages only where they pay.
//!
//! Results are many small values, made on one thread and freed on another; the system's allocator is slow at that. Huge
//! pages make much memory several times cheaper to touch. But on a virtual machine a fresh one can take milliseconds, so
//! the first small values of a run go without.
#![allow(unsafe_code, reason = "an allocator cannot be written without")]

use mimalloc::MiMalloc;
use std::alloc::{GlobalAlloc, Layout};
use std::ffi::{c_int, c_void};

// mimalloc has these, but its Rust crate does not export them.
unsafe extern "C" {
    safe fn mi_malloc(bytes: usize) -> *mut c_void;
    safe fn mi_process_init();
    safe fn mi_reserve_os_memory(bytes: usize, commit: bool, huge_pages: bool) -> c_int;
}

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// The loader runs this, since Rust allocates before `main`.
#[cfg_attr(target_os = "linux", unsafe(link_section = ".init_array"))]
#[used]
static START: extern "C" fn() = start_with_small_pages;

extern "C" fn start_with_small_pages() {
    /// The least that mimalloc reserves. If this fails, or once it is full, mimalloc reserves huge pages.
    const BYTES: usize = 32 << 20;
    mi_process_init();
    mi_reserve_os_memory(BYTES, true, false);
}

/// Asks for huge pages under a large block, wherever it lies.
#[inline]
fn advised(block: *mut u8, bytes: usize) -> *mut u8 {
    const HUGE_PAGE: usize = 2 << 20;
    #[cfg(target_os = "linux")]
    if bytes >= 2 * HUGE_PAGE && !block.is_null() {
        let skipped = block.align_offset(HUGE_PAGE);
        let advice = rustix::mm::Advice::LinuxHugepage;
        let whole_pages = (bytes - skipped) / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: the range is within the block, and the advice leaves its content as it is.
        unsafe { rustix::mm::madvise(block.add(skipped).cast(), whole_pages, advice) }.ok();
    }
    block
}

// SAFETY: every block comes from mimalloc and goes back to it, and `mi_malloc` aligns at least to a word.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let is_plain = layout.align() <= align_of::<usize>();
        advised(
            if is_plain {
                mi_malloc(layout.size()).cast()
            } else {
                unsafe { MiMalloc.alloc(layout) }
            },
            layout.size(),
        )
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { MiMalloc.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        advised(unsafe { MiMalloc.realloc(block, layout, bytes) }, bytes)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}
