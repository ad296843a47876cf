//! The limits that keep every input from hanging the compiler or exhausting its memory.

use std::fmt;

/// How deeply terms, types and patterns may nest. Each operator or argument in a chain counts.
pub const NESTING: u32 = 50_000;
/// The steps that one subtyping question may take before its answer is "unknown".
pub const SUBTYPING_STEPS: u64 = 4_000_000;
/// The same under a rule that easily makes a search endless. It should give up without a wait.
pub const REBOUNDING_STEPS: u64 = 200_000;
/// The distinct types that one command may build.
pub(crate) const TYPES_PER_COMMAND: usize = 2_000_000;
/// The parts of a type that one substitution may visit.
pub(crate) const SUBSTITUTION: u64 = 250_000;
/// The parts that unfolding abbreviations may build in one command. Its subtyping questions are
/// given up at half of that, in time for their answer to be "unknown".
pub(crate) const UNFOLDING: u64 = 500_000;
/// The distinct types that one program may build.
pub(crate) const TYPES: usize = 30_000_000;
/// The steps of the search for missing cases and unreachable arms in one `case`.
pub(crate) const COVERAGE_STEPS: usize = 30_000_000;
/// The parts that one pattern may have once its alternatives are multiplied out.
pub(crate) const EXPANDED_PATTERN: usize = 200_000;
/// The parts of types for which one `==` or `show` may need code.
pub(crate) const DERIVED_PARTS: usize = 200_000;
/// The bytes of source that inference may type again in a command of `bytes`.
pub(crate) fn revisits(bytes: usize) -> usize {
    2_000_000 + 20 * bytes
}
/// The further bytes for rounds that are nested, or that pass a type along a wide record, and so take
/// time quadratic in the command.
pub(crate) fn quadratic_revisits(bytes: usize) -> usize {
    bytes.min(6_000).pow(2)
}
/// How often such rounds may come back to one term. Each takes a few bytes of the command to cause.
pub(crate) fn returns(bytes: usize) -> usize {
    bytes.min(6_000) / 4
}
/// The steps of evaluation for one `#normalize` or `#equal`.
pub const NORMALIZATION_STEPS: u64 = 30_000_000;
/// The words, symbols and spaces in the printed form of a program.
pub(crate) const PRINTED_PIECES: usize = 40_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Source,
    Nesting,
    Types,
    Coverage,
    Alternatives,
    Derived,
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
                "the types here exceed the size limit of {SUBSTITUTION} parts in a substitution, \
                 {UNFOLDING} unfolded from abbreviations, {TYPES_PER_COMMAND} in a command, \
                 or {TYPES} in a program"
            ),
            Limit::Coverage => write!(
                f,
                "finding what these patterns cover exceeds the limit of {COVERAGE_STEPS} steps; \
                 split the `case`"
            ),
            Limit::Alternatives => write!(
                f,
                "with its alternatives multiplied out, this pattern exceeds the limit of \
                 {EXPANDED_PATTERN} parts; test some of them in a guard"
            ),
            Limit::Derived => {
                write!(f, "the code for this type exceeds the limit of {DERIVED_PARTS} parts")
            }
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
