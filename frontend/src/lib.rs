//! The front end of the fsub compiler: from text to explicitly typed FK-⊤.
//!
//! [`syntax`] parses, and [`check`] resolves names and infers what was left out. The explicit
//! checker, [`typing`], then decides with the [`solver`] whether that is a [`typed::Program`].
//! [`print`] turns programs, [`types`] and [`errors`] into text, and [`mod@format`] lays out source
//! text. This crate performs no input or output.

#![deny(clippy::wildcard_enum_match_arm)]

pub mod check;
pub mod decision;
pub mod errors;
pub mod format;
mod groups;
pub mod limits;
pub mod listing;
pub mod names;
pub mod primitive;
pub mod print;
pub mod solver;
pub mod source;
pub mod stack;
pub mod stopwatch;
pub mod syntax;
pub mod system;
pub mod tables;
#[cfg(test)]
mod tests;
pub mod typed;
pub mod types;
pub mod typing;
