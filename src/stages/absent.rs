//! Why a stage has nothing to show of a definition that was asked for.

use std::collections::BTreeSet;

use fsub_frontend::typed;
use fsub_middle::ssa::{Function, FunctionId, Program};

use super::definitions::Definition;
use super::functions::{Owners, comes_from, has_code_of, is_top_level};
use super::reach::{self, Reached};
use crate::pipeline::Compiler;

/// The reason, if erasure leaves nothing of `definition`.
pub fn after_erasure(definition: &Definition) -> Option<String> {
    let reason = match definition {
        Definition { var: None, .. } => "is a type, and types have been erased",
        Definition { is_open: true, .. } => "rests on an assumption, so it has no code",
        Definition { .. } => return None,
    };
    Some(format!("`{}` {reason}", definition.name))
}

/// Accounts for the selected definitions of which the optimiser has left no function.
pub struct Absences<'a> {
    selection: &'a [Definition],
    owners: &'a Owners,
    used: Reached,
}

impl<'a> Absences<'a> {
    pub fn new(
        compiler: &Compiler,
        program: &typed::Program,
        selection: &'a [Definition],
        owners: &'a Owners,
    ) -> Absences<'a> {
        Absences { selection, owners, used: reach::by_running(compiler, program) }
    }

    /// A sentence for each definition from which none of the `functions` comes.
    pub fn notes<Op>(&self, program: &Program<Op>, functions: &[FunctionId]) -> Vec<String> {
        let functions: Vec<_> = functions.iter().map(|&id| &program.functions[id]).collect();
        let is_absent =
            |definition: &&Definition| !functions.iter().any(|it| comes_from(it, definition));
        let note = |definition: &Definition| {
            let optimised =
                || format!("`{}` {}", definition.name, self.fate(definition, &functions));
            after_erasure(definition).unwrap_or_else(optimised)
        };
        self.selection.iter().filter(is_absent).map(note).collect()
    }

    fn fate<Op>(&self, definition: &Definition, functions: &[&Function<Op>]) -> String {
        let hosts = functions.iter().filter(|function| has_code_of(function, definition));
        let hosts: BTreeSet<_> = hosts.map(|host| self.describe(host)).collect();
        if !hosts.is_empty() {
            let hosts = Vec::from_iter(hosts).join(" and ");
            format!("has no function of its own: it was inlined into {hosts}")
        } else if definition.var.is_none_or(|var| !self.used.contains(&var)) {
            "is never used, so it has no code".to_owned()
        } else if definition.is_derived() {
            // Its instructions have no place, by which to find where they went.
            "has no function of its own: it was inlined".to_owned()
        } else {
            "has no code left: it was inlined and simplified away, or computed at compile time"
                .to_owned()
        }
    }

    /// Where it can, this gives a name that the user can ask for next.
    fn describe<Op>(&self, host: &Function<Op>) -> String {
        match self.owners.of(host).filter(|_| !is_top_level(host)) {
            Some(name) => format!("`{name}`"),
            None => "the top level".to_owned(),
        }
    }
}
