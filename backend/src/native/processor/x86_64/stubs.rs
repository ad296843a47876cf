//! The stubs for x86-64, where the heap pointer is `r15`. They use the System V convention on every
//! operating system.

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

/// Where the body of a `try` returns to: just after the two bytes of the call.
pub fn handler_return() -> Word {
    call_under_handler as *const () as Word + 2
}

/// Calls `code` on the stack that ends at `stack_top`.
#[unsafe(naked)]
pub unsafe extern "sysv64" fn enter(context: *mut Context, code: Word, stack_top: Word) {
    naked_asm!(
        ".irp register, rbp, rbx, r12, r13, r14, r15, rax",
        "push \\register",
        ".endr",
        "mov [rdi + {host_stack}], rsp",
        "mov r15, [rdi + {heap_pointer}]",
        "mov rsp, rdx",
        "mov rax, [rdi + {flag}]",
        "cmp byte ptr [rax], 0",
        "jne {interrupt}",
        "call rsi",
        "jmp {leave}",
        host_stack = const offset_of!(Context, host_stack),
        heap_pointer = const offset_of!(Context, heap_pointer),
        flag = const offset_of!(Context, interrupted),
        interrupt = sym interrupt,
        leave = sym leave,
    )
}

#[unsafe(naked)]
unsafe extern "sysv64" fn interrupt() {
    naked_asm!(
        "mov rcx, r15",
        "and rcx, {context_mask}",
        "mov dword ptr [rcx + {exit}], {interrupted}",
        "jmp {leave}",
        context_mask = const CONTEXT_MASK,
        exit = const offset_of!(Context, exit),
        interrupted = const Exit::Interrupted as u32,
        leave = sym leave,
    )
}

/// Returns from [`enter`].
#[unsafe(naked)]
pub unsafe extern "sysv64" fn leave() {
    naked_asm!(
        "mov rcx, r15",
        "and rcx, {context_mask}",
        "mov [rcx + {heap_pointer}], r15",
        "mov rsp, [rcx + {host_stack}]",
        ".irp register, rcx, r15, r14, r13, r12, rbx, rbp",
        "pop \\register",
        ".endr",
        "ret",
        context_mask = const CONTEXT_MASK,
        heap_pointer = const offset_of!(Context, heap_pointer),
        host_stack = const offset_of!(Context, host_stack),
    )
}

#[unsafe(naked)]
unsafe extern "sysv64" fn help() {
    naked_asm!("mov rax, rsp", "jmp {}", sym call_rust)
}

/// Runs [`Context::dispatch`] on the host's stack, for the call whose return address lies at `rax`.
#[unsafe(naked)]
unsafe extern "sysv64" fn call_rust() {
    naked_asm!(
        "mov r8, r15",
        "and r8, {context_mask}",
        "mov [r8 + {heap_pointer}], r15",
        "mov [r8 + {program_stack}], rsp",
        "mov [r8 + {innermost}], rax",
        "mov rsp, [r8 + {host_stack}]",
        "mov r15, r8",
        "call [r8 + {dispatch}]",
        "mov rcx, r15",
        "mov r15, [rcx + {heap_pointer}]",
        "cmp dword ptr [rcx + {exit}], {returned}",
        "jne {leave}",
        "mov rsp, [rcx + {program_stack}]",
        // An interrupt that came while Rust was running could only set the flag.
        "mov rdx, [rcx + {flag}]",
        "cmp byte ptr [rdx], 0",
        "jne {interrupt}",
        "ret",
        context_mask = const CONTEXT_MASK,
        heap_pointer = const offset_of!(Context, heap_pointer),
        program_stack = const offset_of!(Context, program_stack),
        innermost = const offset_of!(Context, innermost),
        host_stack = const offset_of!(Context, host_stack),
        exit = const offset_of!(Context, exit),
        returned = const Exit::Returned as u32,
        flag = const offset_of!(Context, interrupted),
        interrupt = sym interrupt,
        dispatch = const offset_of!(Context, dispatch),
        leave = sym leave,
    )
}

/// As [`call_rust`], with the helper in `r11` and its operands in `rdi` and `rsi`. Preserves all
/// registers but `rax`. Generated code uses only the low half of a vector register.
#[unsafe(naked)]
unsafe extern "sysv64" fn call_rust_preserving() {
    naked_asm!(
        ".irp register, rcx, rdx, rsi, rdi, r8, r9, r10",
        "push \\register",
        ".endr",
        "sub rsp, 128",
        ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15",
        "movsd [rsp + 8 * \\n], xmm\\n",
        ".endr",
        "mov rdx, rsi",
        "mov rsi, rdi",
        "mov edi, r11d",
        "call {call_rust}",
        ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15",
        "movsd xmm\\n, [rsp + 8 * \\n]",
        ".endr",
        "add rsp, 128",
        ".irp register, r10, r9, r8, rdi, rsi, rdx, rcx",
        "pop \\register",
        ".endr",
        "ret",
        call_rust = sym call_rust,
    )
}

#[unsafe(naked)]
unsafe extern "sysv64" fn reserve() {
    naked_asm!(
        "push rax",
        "lea rax, [r15 + rdi]",
        "xor rax, r15",
        "test eax, {region_bytes}",
        "jz 2f",
        "push r11",
        "lea rax, [rsp + 16]",
        "mov r11d, {collect}",
        "call {call_rust}",
        "pop r11",
        "2:",
        "pop rax",
        "ret",
        region_bytes = const REGION_BYTES,
        collect = const Helper::Collect as u32,
        call_rust = sym call_rust_preserving,
    )
}

#[unsafe(naked)]
unsafe extern "sysv64" fn remember() {
    naked_asm!(
        "push rax",
        // A slot in a young object needs no record.
        "mov rax, rdi",
        "xor rax, r15",
        "cmp rax, {region_bytes}",
        "jb 5f",
        // One that holds a young pointer has a record already.
        "mov rax, [rdi]",
        "xor rax, r15",
        "cmp rax, {region_bytes}",
        "jae 2f",
        "test al, 1",
        "jz 2f",
        "inc eax",
        "test al, {tag_mask}",
        "jnz 5f",
        "2:",
        "push r11",
        "3:",
        "mov r11, r15",
        "and r11, {context_mask}",
        "mov rax, [r11 + {next}]",
        "cmp rax, [r11 + {end}]",
        "jne 4f",
        "lea rax, [rsp + 16]",
        "mov r11d, {grow}",
        "call {call_rust}",
        "jmp 3b",
        "4:",
        "mov [rax], rdi",
        "add rax, 8",
        "mov [r11 + {next}], rax",
        "pop r11",
        "5:",
        "pop rax",
        "ret",
        region_bytes = const REGION_BYTES,
        tag_mask = const TAG_MASK,
        context_mask = const CONTEXT_MASK,
        next = const offset_of!(Context, remembered_next),
        end = const offset_of!(Context, remembered_end),
        grow = const Helper::GrowRemembered as u32,
        call_rust = sym call_rust_preserving,
    )
}

#[unsafe(naked)]
unsafe extern "sysv64" fn catch() {
    naked_asm!(
        "mov r11, r15",
        "and r11, {context_mask}",
        "push rbp",
        "push qword ptr [r11 + {handler}]",
        "push qword ptr [r11 + {levels}]",
        "mov [r11 + {handler}], rsp",
        "mov rax, [rdi + {header}]",
        "jmp {call}",
        context_mask = const CONTEXT_MASK,
        handler = const offset_of!(Context, handler),
        levels = const offset_of!(Context, pending_levels),
        header = const HEADER_OFFSET,
        call = sym call_under_handler,
    )
}

#[unsafe(naked)]
unsafe extern "sysv64" fn call_under_handler() {
    naked_asm!(
        "call rax",
        "mov r11, r15",
        "and r11, {context_mask}",
        "mov rdx, [rsp + 8]",
        "mov [r11 + {handler}], rdx",
        "add rsp, 24",
        "xor edx, edx",
        "ret",
        context_mask = const CONTEXT_MASK,
        handler = const offset_of!(Context, handler),
    )
}

#[unsafe(naked)]
unsafe extern "sysv64" fn fail() {
    naked_asm!(
        "2:",
        "mov r11, r15",
        "and r11, {context_mask}",
        // The helper is needed if there is no handler, or a return barrier on the way to it.
        "mov rax, [r11 + {handler}]",
        "dec rax",
        "cmp rax, [r11 + {lowest}]",
        "jb 3f",
        "mov rax, rsp",
        "call {call_rust}",
        "mov rsi, rax",
        "jmp 2b",
        "3:",
        "lea rsp, [rax + 1]",
        "pop qword ptr [r11 + {levels}]",
        "pop qword ptr [r11 + {handler}]",
        "pop rbp",
        "xor eax, eax",
        "mov rdx, rsi",
        "ret",
        context_mask = const CONTEXT_MASK,
        handler = const offset_of!(Context, handler),
        lowest = const offset_of!(Context, lowest_barrier),
        levels = const offset_of!(Context, pending_levels),
        call_rust = sym call_rust,
    )
}

/// Is returned to, with results in any register but `r11`.
#[unsafe(naked)]
pub unsafe extern "sysv64" fn cross_barrier() {
    naked_asm!(
        "mov r11, r15",
        "and r11, {context_mask}",
        "sub qword ptr [r11 + {top}], 8",
        "mov r11, [r11 + {top}]",
        "jmp [r11]",
        context_mask = const CONTEXT_MASK,
        top = const offset_of!(Context, barrier_top),
    )
}
