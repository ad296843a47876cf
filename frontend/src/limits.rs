//! The limits that keep every input from hanging the compiler or exhausting its memory.

use std::fmt;

/// How deeply terms, types and patterns may nest. Each operator or argument in a chain counts.
pub const NESTING: u32 = 50_000;
/// The steps that one subtyping question may take before its answer is "unknown".
pub const SUBTYPING_STEPS: u64 = 4_000_000;
/// The distinct types that one command may build.
pub const TYPES_PER_COMMAND: usize = 2_000_000;
/// The distinct types that one program may build.
pub const TYPES: usize = 30_000_000;
/// The steps of the search for missing cases and unreachable arms in one `case`.
pub const COVERAGE_STEPS: usize = 30_000_000;
/// How often inference may revisit each byte of a command, beyond a fixed allowance.
pub const REVISITS_PER_BYTE: usize = 20;
pub const REVISITS: usize = 2_000_000;
/// The steps of evaluation for one `#normalize` or `#equal`.
pub const NORMALIZATION_STEPS: u64 = 30_000_000;
/// The words, symbols and spaces in the printed form of a program.
pub const PRINTED_PIECES: usize = 40_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Source,
    Nesting,
    Types,
    Coverage,
    Inference,
    Normalization,
    Printing,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Limit::Source => {
                let megabytes = crate::source::Sources::CAPACITY >> 20;
                write!(f, "the program exceeds the limit of {megabytes} MiB of source text")
            }
            Limit::Nesting => write!(f, "this exceeds the nesting limit of {NESTING} levels"),
            Limit::Types => write!(
                f,
                "the types here exceed the size limit of {TYPES_PER_COMMAND} distinct parts \
                 in a command, or {TYPES} in a program"
            ),
            Limit::Coverage => write!(
                f,
                "finding what these patterns cover exceeds the limit of {COVERAGE_STEPS} steps; \
                 split the `case`"
            ),
            Limit::Inference => {
                write!(f, "inference reached its limit of work here; add type annotations")
            }
            Limit::Normalization => write!(
                f,
                "no normal form was reached within the limit of {NORMALIZATION_STEPS} steps"
            ),
            Limit::Printing => {
                write!(f, "the program exceeds the printing limit of {PRINTED_PIECES} symbols here")
            }
        }
    }
}
