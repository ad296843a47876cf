//! What generated code and the interpreter may rely on.
//!
//! The pinned register holds the heap pointer, and nothing else is needed to find the runtime:
//! the nursery ends an aligned *region* that starts with the context and the globals.
//!
//! ```text
//! | context | field columns | arguments | globals | ... nursery |
//! ^ heap pointer & !(REGION_BYTES - 1)                          ^ the bit REGION_BYTES is set
//! ```
//!
//! A word is young if it differs from the heap pointer only below that bit.

use std::mem::offset_of;
use std::sync::atomic::AtomicBool;

use crate::layout::{WORD_BYTES, Word};
pub use crate::shapes::Shapes;

/// A browser on a phone may have little address space to give.
pub const REGION_BYTES: u64 = if usize::BITS < u64::BITS { 1 << 25 } else { 1 << 27 };

/// The most that one request may take from the nursery.
pub const MAX_ALLOCATION_BYTES: u64 = REGION_BYTES / 4;

/// Where [`Stub::Reserve`] finds the values that the caller holds in registers, and their limit.
pub const ROOTS_OFFSET: u64 = offset_of!(Context, roots) as u64;
pub const MAX_ROOTS: usize = 64;

/// Where generated code counts the levels of recursions that its unfinished loops stand for.
pub const PENDING_LEVELS_OFFSET: u64 = offset_of!(Context, pending_levels) as u64;

/// One word for each column: the address of a table that gives, for each shape, the offset of a
/// label's field in bytes as a 32-bit number.
pub const COLUMNS_OFFSET: u64 = 4096;
pub const MAX_COLUMNS: u64 = (ARGUMENTS_OFFSET - COLUMNS_OFFSET) / WORD_BYTES;

/// Where a call passes the arguments that do not fit in registers. None go on the stack, so a
/// frame's size is fixed.
pub const ARGUMENTS_OFFSET: u64 = REGION_BYTES / 16;
pub const MAX_ARGUMENTS: u64 = (GLOBALS_OFFSET - ARGUMENTS_OFFSET) / WORD_BYTES;

pub const GLOBALS_OFFSET: u64 = REGION_BYTES / 8;
pub const MAX_GLOBALS: u64 = (NURSERY_OFFSET - GLOBALS_OFFSET) / WORD_BYTES;

pub(crate) const NURSERY_OFFSET: u64 = REGION_BYTES / 2;

/// The inaccessible memory below the stack.
pub const STACK_GUARD_BYTES: u64 = 1 << 16;

/// The frame of a handler. From its stack pointer up, it holds what [`Context::pending_levels`],
/// [`Context::handler`] and the frame pointer were before it.
pub const HANDLER_BYTES: u32 = 3 * WORD_BYTES as u32;

/// The entry points of the runtime.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stub {
    /// `(bytes, roots)`: makes room in the nursery, and updates that many words at
    /// [`ROOTS_OFFSET`]. Preserves all other registers.
    Reserve,
    /// `(slot)`: the write barrier, called *before* a young value is stored in the slot.
    /// Preserves all registers and never collects.
    Remember,
    /// `(helper, a, b, c) -> word`, by the C convention: runs a [`Helper`]. May collect.
    Help,
    /// `(suspension) -> (value, message)`, by the C convention: runs it under a [handler](HANDLER_BYTES).
    /// One of the two results is 0.
    Catch,
    /// As `Help`, for [`Helper::Fail`]. It returns from the innermost `Catch`, or stops the program.
    Fail,
}

impl Stub {
    pub const ALL: [Stub; 5] = [Stub::Reserve, Stub::Remember, Stub::Help, Stub::Catch, Stub::Fail];
}

/// The operations that are not worth generating inline. Floats pass as their bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u32)]
pub enum Helper {
    Print,
    PrintLine,
    ReadLine,
    ReadAll,
    ArgumentCount,
    Argument,
    /// `(message) -> message`: stops the program, or if there is a handler, forgets the return
    /// barriers on the way to it.
    Fail,
    /// `(number, value)`
    Report,
    /// `(number, value)`
    SetGlobal,

    FloatRemainder,
    Floor,
    Exp,
    Log,
    Sin,
    Cos,
    Atan2,
    Pow,

    ShowInt,
    ShowFloat,
    ShowFixed,
    ReadFloat,
    FromCodeArray,
    Substring,
    Concat,
    ConcatArray,

    ArrayMake,
    /// As `ArrayMake`, for an array of unboxed floats.
    RawArrayMake,
    /// Makes such an array one of values, in place.
    BoxElements,

    /// The slow path of [`Stub::Reserve`].
    Collect,
    /// The slow path of [`Stub::Remember`].
    GrowRemembered,

    /// `(address) -> limit`: makes the stack usable down to an address, and says how far it is.
    /// Machine code has no need of this, as it runs into a guard instead.
    GrowStack,
    /// The bytes that have been allocated so far.
    CountAllocated,
}

impl Helper {
    /// Each is at the index of its number.
    pub const ALL: [Helper; Helper::CountAllocated as usize + 1] = [
        Helper::Print,
        Helper::PrintLine,
        Helper::ReadLine,
        Helper::ReadAll,
        Helper::ArgumentCount,
        Helper::Argument,
        Helper::Fail,
        Helper::Report,
        Helper::SetGlobal,
        Helper::FloatRemainder,
        Helper::Floor,
        Helper::Exp,
        Helper::Log,
        Helper::Sin,
        Helper::Cos,
        Helper::Atan2,
        Helper::Pow,
        Helper::ShowInt,
        Helper::ShowFloat,
        Helper::ShowFixed,
        Helper::ReadFloat,
        Helper::FromCodeArray,
        Helper::Substring,
        Helper::Concat,
        Helper::ConcatArray,
        Helper::ArrayMake,
        Helper::RawArrayMake,
        Helper::BoxElements,
        Helper::Collect,
        Helper::GrowRemembered,
        Helper::GrowStack,
        Helper::CountAllocated,
    ];
}

/// `(helper, a, b, c, context) -> word`
pub type Dispatch = unsafe extern "C" fn(Helper, Word, Word, Word, *mut Context) -> Word;

/// A frame during one call. Offsets count bytes up from its stack pointer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FrameMap {
    /// Where its own return address lies.
    pub size: u32,
    /// One bit for each slot from `offset` on, set if it holds a value.
    pub live: u64,
    pub offset: u32,
    /// Further slots that all hold values, in a function with very many variables.
    pub residents: u32,
    pub resident_offset: u32,
}

/// The state that the stubs share with the rest of the runtime.
#[repr(C)]
pub struct Context {
    /// The pinned register, while generated code is not running.
    pub heap_pointer: Word,
    pub host_stack: Word,
    pub program_stack: Word,
    /// Where the return address of the latest call from generated code lies, or else the stack
    /// pointer at a signal. It is 0 while the stack is clear.
    pub innermost: Word,
    /// The instruction that a signal stopped.
    pub program_counter: Word,
    /// The free part of the remembered set.
    pub remembered_next: Word,
    pub remembered_end: Word,
    /// Just past the return address that the innermost return barrier replaced.
    pub barrier_top: Word,
    /// No return barrier lies below this address.
    pub lowest_barrier: Word,
    /// The frame of the innermost handler, or 0.
    pub handler: Word,
    pub pending_levels: Word,
    /// The running `Session`.
    pub session: *mut (),
    pub roots: [Word; MAX_ROOTS],
    /// What the stubs call to run a [`Helper`]: a [`Dispatch`], by the System V convention on x86-64.
    pub dispatch: *const (),
    /// Says whether an interrupt is waiting.
    pub interrupted: *const AtomicBool,
    /// It is [`Exit::Returned`] until the program must stop.
    pub exit: Exit,
}

/// How generated code was left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Exit {
    Returned,
    /// A helper failed, and its session knows why.
    Failed,
    Trapped,
    StackExhausted,
    Interrupted,
}
