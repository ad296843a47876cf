//! What a listing of generated code is to show.

use fsub_middle::closures::FunctionId;

#[derive(Clone, Copy)]
pub struct Contents<'a> {
    /// What to call each of the program's functions. The back end names those that it adds.
    pub name: &'a dyn Fn(FunctionId) -> String,
    /// The functions to list, unless all are wanted.
    pub only: Option<&'a [FunctionId]>,
}
