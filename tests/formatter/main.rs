//! `fsub fmt`. Its promises are also tried on random input, in `tests/generated`.

mod files;
mod layout;
#[path = "../scratch/mod.rs"]
mod scratch;
