//! The front end of the fsub compiler: from text to explicitly typed FK-⊤.
//!
//! [`syntax`] parses, [`check`] types the tree with the judgments of [`types`], and the result is
//! a [`typed::Program`] or [`errors`]. [`print`] turns any of these back into text. This crate
//! performs no input or output.

pub mod check;
pub mod decision;
pub mod errors;
mod groups;
pub mod limits;
pub mod listing;
pub mod names;
pub mod primitive;
pub mod print;
pub mod solver;
pub mod source;
pub mod stack;
pub mod syntax;
pub mod system;
pub mod tables;
pub mod typed;
pub mod types;
pub mod typing;
