//! Syntax, types and type checking for the fsub compiler.

pub mod listing;
pub mod names;
pub mod primitive;
pub mod source;
pub mod stack;
