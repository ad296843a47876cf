//! A thread that is running machine code, as seen from a fault or an interrupt.

use std::cell::Cell;

use crate::abi::{Context, Exit, REGION_BYTES, STACK_GUARD_BYTES};
use crate::layout::Word;
use crate::object::load;

thread_local! {
    pub static RUNNING: Cell<Option<Running>> = const { Cell::new(None) };
}

#[derive(Clone, Copy)]
pub struct Running {
    pub context: *mut Context,
    pub stack_start: Word,
    pub stack_end: Word,
    /// The stub that leaves generated code.
    pub leave: Word,
}

/// The registers of a thread that has been stopped.
#[derive(Clone, Copy)]
pub struct Registers {
    pub instruction: Word,
    pub stack_pointer: Word,
    /// Where generated code keeps the heap pointer.
    pub pinned: Word,
}

impl Running {
    fn is_on_stack(self, registers: Registers) -> bool {
        (self.stack_start - STACK_GUARD_BYTES..=self.stack_end).contains(&registers.stack_pointer)
    }

    /// If the thread was in generated code, notes where and why it stops, and gives the address at
    /// which it must go on.
    ///
    /// # Safety
    /// The thread is stopped, with these registers.
    pub unsafe fn abandon(self, registers: Registers, exit: Exit) -> Option<Word> {
        // Only generated code touches the guard, though a new frame may reach beyond it.
        let is_on_stack = exit == Exit::StackExhausted || self.is_on_stack(registers);
        // Another handler can borrow the stack, and then the heap pointer may be lost.
        let has_heap = registers.pinned & !(REGION_BYTES - 1) == self.context as Word;
        (is_on_stack && has_heap).then(|| {
            // SAFETY: no Rust code uses the context while the program's stack is the current one.
            let context = unsafe { &mut *self.context };
            context.program_counter = registers.instruction;
            context.innermost = registers.stack_pointer;
            context.exit = exit;
            self.leave
        })
    }

    /// The instruction that is running, or that called the helper which is.
    ///
    /// # Safety
    /// As for [`Running::abandon`].
    pub unsafe fn position(self, registers: Registers) -> Option<Word> {
        if self.is_on_stack(registers) {
            return Some(registers.instruction);
        }
        // SAFETY: the context outlives the run, and the stack is mapped as far as it has been used.
        unsafe {
            let link = (&raw const (*self.context).innermost).read_volatile();
            (self.stack_start..self.stack_end).contains(&link).then(|| load(link).wrapping_sub(1))
        }
    }
}
