//! The stubs for 64-bit ARM, where the heap pointer is `x21`.
//!
//! A call leaves its return address in `x30`. A stub that may collect first stores that just below
//! the caller's frame, where a function would, so the collector sees the same stack as on x86-64.
//! Generated code keeps nothing in `x16` or `x17`, and `x18` belongs to the operating system. A
//! conditional branch never names another stub, which Apple's linker would refuse.

use std::arch::naked_asm;
use std::mem::offset_of;

use fsub_runtime::abi::{Context, Exit, Helper, REGION_BYTES, Stub};
use fsub_runtime::layout::{HEADER_OFFSET, TAG_MASK, Word};

/// Takes the heap pointer to the context.
const CONTEXT_MASK: i64 = -(REGION_BYTES as i64);

pub fn address(stub: Stub) -> *const u8 {
    match stub {
        Stub::Reserve => reserve as *const u8,
        Stub::Remember => remember as *const u8,
        Stub::Help => help as *const u8,
        Stub::Catch => catch as *const u8,
        Stub::Fail => fail as *const u8,
    }
}

/// Where the body of a `try` returns to: just after the call.
pub fn handler_return() -> Word {
    call_under_handler as *const () as Word + 4
}

/// Calls `code` on the stack that ends at `stack_top`.
#[unsafe(naked)]
pub unsafe extern "C" fn enter(context: *mut Context, code: Word, stack_top: Word) {
    naked_asm!(
        "stp x29, x30, [sp, #-160]!",
        "stp x19, x20, [sp, #16]",
        "stp x21, x22, [sp, #32]",
        "stp x23, x24, [sp, #48]",
        "stp x25, x26, [sp, #64]",
        "stp x27, x28, [sp, #80]",
        "stp d8, d9, [sp, #96]",
        "stp d10, d11, [sp, #112]",
        "stp d12, d13, [sp, #128]",
        "stp d14, d15, [sp, #144]",
        "mov x16, sp",
        "str x16, [x0, #{host_stack}]",
        "ldr x21, [x0, #{heap_pointer}]",
        "mov sp, x2",
        "ldr x16, [x0, #{flag}]",
        "ldrb w16, [x16]",
        "cbnz w16, 2f",
        "blr x1",
        "b {leave}",
        "2:",
        "b {interrupt}",
        host_stack = const offset_of!(Context, host_stack),
        heap_pointer = const offset_of!(Context, heap_pointer),
        flag = const offset_of!(Context, interrupted),
        interrupt = sym interrupt,
        leave = sym leave,
    )
}

#[unsafe(naked)]
unsafe extern "C" fn interrupt() {
    naked_asm!(
        "and x16, x21, #{context_mask}",
        "mov w17, #{interrupted}",
        "str w17, [x16, #{exit}]",
        "b {leave}",
        context_mask = const CONTEXT_MASK,
        exit = const offset_of!(Context, exit),
        interrupted = const Exit::Interrupted as u32,
        leave = sym leave,
    )
}

/// Returns from [`enter`].
#[unsafe(naked)]
pub unsafe extern "C" fn leave() {
    naked_asm!(
        "and x16, x21, #{context_mask}",
        "str x21, [x16, #{heap_pointer}]",
        "ldr x16, [x16, #{host_stack}]",
        "mov sp, x16",
        "ldp x19, x20, [sp, #16]",
        "ldp x21, x22, [sp, #32]",
        "ldp x23, x24, [sp, #48]",
        "ldp x25, x26, [sp, #64]",
        "ldp x27, x28, [sp, #80]",
        "ldp d8, d9, [sp, #96]",
        "ldp d10, d11, [sp, #112]",
        "ldp d12, d13, [sp, #128]",
        "ldp d14, d15, [sp, #144]",
        "ldp x29, x30, [sp], #160",
        "ret",
        context_mask = const CONTEXT_MASK,
        heap_pointer = const offset_of!(Context, heap_pointer),
        host_stack = const offset_of!(Context, host_stack),
    )
}

#[unsafe(naked)]
unsafe extern "C" fn help() {
    naked_asm!(
        "stp x29, x30, [sp, #-16]!",
        "add x5, sp, #8",
        "bl {call_rust}",
        "ldp x29, x30, [sp], #16",
        "ret",
        call_rust = sym call_rust,
    )
}

/// Runs [`Context::dispatch`] on the host's stack, for the call whose return address lies at `x5`.
#[unsafe(naked)]
unsafe extern "C" fn call_rust() {
    naked_asm!(
        "and x4, x21, #{context_mask}",
        "str x21, [x4, #{heap_pointer}]",
        "mov x16, sp",
        "str x16, [x4, #{program_stack}]",
        "str x5, [x4, #{innermost}]",
        "ldr x16, [x4, #{host_stack}]",
        "mov sp, x16",
        // A debugger that follows frame pointers goes on into the host's frames.
        "stp x29, x30, [sp, #-16]!",
        "mov x29, x16",
        "mov x21, x4",
        "ldr x16, [x4, #{dispatch}]",
        "blr x16",
        "ldp x29, x30, [sp], #16",
        "mov x4, x21",
        "ldr x21, [x4, #{heap_pointer}]",
        "ldr w16, [x4, #{exit}]",
        "cmp w16, #{returned}",
        "b.ne 2f",
        "ldr x16, [x4, #{program_stack}]",
        "mov sp, x16",
        // An interrupt that came while Rust was running could only set the flag.
        "ldr x16, [x4, #{flag}]",
        "ldrb w16, [x16]",
        "cbnz w16, 3f",
        "ret",
        "2:",
        "b {leave}",
        "3:",
        "b {interrupt}",
        context_mask = const CONTEXT_MASK,
        heap_pointer = const offset_of!(Context, heap_pointer),
        program_stack = const offset_of!(Context, program_stack),
        innermost = const offset_of!(Context, innermost),
        host_stack = const offset_of!(Context, host_stack),
        dispatch = const offset_of!(Context, dispatch),
        exit = const offset_of!(Context, exit),
        returned = const Exit::Returned as u32,
        flag = const offset_of!(Context, interrupted),
        interrupt = sym interrupt,
        leave = sym leave,
    )
}

/// As [`help`], with the helper in `w16` and its operands in `x0` and `x1`. Preserves the registers.
/// Generated code uses only the low half of a vector register across a call.
#[unsafe(naked)]
unsafe extern "C" fn help_preserving() {
    naked_asm!(
        "stp x29, x30, [sp, #-16]!",
        "sub sp, sp, #384",
        ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15",
        "str x\\n, [sp, #8 * \\n]",
        ".endr",
        ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31",
        "str d\\n, [sp, #128 + 8 * \\n]",
        ".endr",
        "mov x2, x1",
        "mov x1, x0",
        "mov w0, w16",
        "add x5, sp, #392",
        "bl {call_rust}",
        ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15",
        "ldr x\\n, [sp, #8 * \\n]",
        ".endr",
        ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31",
        "ldr d\\n, [sp, #128 + 8 * \\n]",
        ".endr",
        "add sp, sp, #384",
        "ldp x29, x30, [sp], #16",
        "ret",
        call_rust = sym call_rust,
    )
}

#[unsafe(naked)]
unsafe extern "C" fn reserve() {
    naked_asm!(
        "add x16, x21, x0",
        "tbnz x16, #{region_bit}, 2f",
        "ret",
        "2:",
        "mov w16, #{collect}",
        "b {help}",
        region_bit = const REGION_BYTES.ilog2(),
        collect = const Helper::Collect as u32,
        help = sym help_preserving,
    )
}

#[unsafe(naked)]
unsafe extern "C" fn remember() {
    naked_asm!(
        // A slot in a young object needs no record.
        "eor x16, x0, x21",
        "tst x16, #{context_mask}",
        "b.eq 4f",
        // One that holds a young pointer has a record already.
        "ldr x17, [x0]",
        "eor x16, x17, x21",
        "tst x16, #{context_mask}",
        "b.ne 2f",
        "tbz x17, #0, 2f",
        "add x17, x17, #1",
        "tst x17, #{tag_mask}",
        "b.ne 4f",
        "2:",
        "and x17, x21, #{context_mask}",
        "ldr x16, [x17, #{next}]",
        "ldr x17, [x17, #{end}]",
        "cmp x16, x17",
        "b.ne 3f",
        "stp x29, x30, [sp, #-16]!",
        "mov w16, #{grow}",
        "bl {help}",
        "ldp x29, x30, [sp], #16",
        "b 2b",
        "3:",
        "str x0, [x16], #8",
        "and x17, x21, #{context_mask}",
        "str x16, [x17, #{next}]",
        "4:",
        "ret",
        tag_mask = const TAG_MASK,
        context_mask = const CONTEXT_MASK,
        next = const offset_of!(Context, remembered_next),
        end = const offset_of!(Context, remembered_end),
        grow = const Helper::GrowRemembered as u32,
        help = sym help_preserving,
    )
}

/// Generated code has its first argument and its first result in `x2`.
#[unsafe(naked)]
unsafe extern "C" fn catch() {
    naked_asm!(
        "and x16, x21, #{context_mask}",
        "ldr x2, [x16, #{levels}]",
        "ldr x3, [x16, #{handler}]",
        "stp x29, x30, [sp, #-16]!",
        "stp x2, x3, [sp, #-16]!",
        "mov x17, sp",
        "str x17, [x16, #{handler}]",
        "mov x2, x0",
        "ldur x16, [x0, #{header}]",
        "b {call}",
        context_mask = const CONTEXT_MASK,
        handler = const offset_of!(Context, handler),
        levels = const offset_of!(Context, pending_levels),
        header = const HEADER_OFFSET,
        call = sym call_under_handler,
    )
}

#[unsafe(naked)]
unsafe extern "C" fn call_under_handler() {
    naked_asm!(
        "blr x16",
        "and x16, x21, #{context_mask}",
        "ldp x0, x1, [sp], #16",
        "str x1, [x16, #{handler}]",
        "mov x0, x2",
        "mov x1, #0",
        "ldp x29, x30, [sp], #16",
        "ret",
        context_mask = const CONTEXT_MASK,
        handler = const offset_of!(Context, handler),
    )
}

#[unsafe(naked)]
unsafe extern "C" fn fail() {
    naked_asm!(
        "2:",
        "and x16, x21, #{context_mask}",
        // The helper is needed if there is no handler, or a return barrier on the way to it.
        "ldr x17, [x16, #{handler}]",
        "ldr x2, [x16, #{lowest}]",
        "sub x3, x17, #1",
        "cmp x3, x2",
        "b.lo 3f",
        "stp x29, x30, [sp, #-16]!",
        "add x5, sp, #8",
        "bl {call_rust}",
        "ldp x29, x30, [sp], #16",
        "mov x1, x0",
        "b 2b",
        "3:",
        "mov sp, x17",
        "ldp x2, x3, [sp], #16",
        "str x2, [x16, #{levels}]",
        "str x3, [x16, #{handler}]",
        "mov x0, #0",
        "ldp x29, x30, [sp], #16",
        "ret",
        context_mask = const CONTEXT_MASK,
        handler = const offset_of!(Context, handler),
        lowest = const offset_of!(Context, lowest_barrier),
        levels = const offset_of!(Context, pending_levels),
        call_rust = sym call_rust,
    )
}

/// Is returned to, with results in any register but `x16` and `x17`.
#[unsafe(naked)]
pub unsafe extern "C" fn cross_barrier() {
    naked_asm!(
        "and x16, x21, #{context_mask}",
        "ldr x17, [x16, #{top}]",
        "ldr x30, [x17, #-8]!",
        "str x17, [x16, #{top}]",
        "ret",
        context_mask = const CONTEXT_MASK,
        top = const offset_of!(Context, barrier_top),
    )
}
