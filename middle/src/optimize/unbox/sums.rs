//! The values of one function that have been split into a number for their case and their fields.
//!
//! Building such a value again takes a branch, past which the simplifier cannot see. So each use is
//! given the parts, and only one that needs the whole builds it.

use rustc_hash::FxHashMap;

use super::split::Split;
use crate::lifted::{Builder, Instruction, Op, Slot};
use crate::ssa::{Atom, Atoms, BlockId, Case, ExitKind, Repr, Substitution, Var, atoms};

#[derive(Default)]
pub(super) struct Sums<'p> {
    parts: FxHashMap<Atom, (&'p Split, Atoms)>,
    /// The parts that loads have become.
    pub substitution: Substitution,
}

impl<'p> Sums<'p> {
    pub fn insert(&mut self, whole: Var, split: &'p Split, parts: &[Var]) {
        self.parts.insert(Atom::Var(whole), (split, atoms(parts)));
    }

    /// The parts of a value, if it has been split in this very way.
    pub fn parts(&self, value: Atom, wanted: &Split) -> Option<Atoms> {
        self.parts.get(&value).filter(|(split, _)| *split == wanted).map(|(_, parts)| parts.clone())
    }

    pub fn whole(&self, builder: &mut Builder, value: Atom) -> Atom {
        self.parts.get(&value).map_or(value, |(split, parts)| split.rebuild(builder, parts))
    }

    /// Adds an instruction that takes no parts.
    pub fn push(&mut self, builder: &mut Builder, mut instruction: Instruction) {
        if let Op::Load(Slot::Position(_, index)) = instruction.op
            && instruction.op.result() == Some(Repr::Value)
            && let Some((_, parts)) = self.parts.get(&instruction.operands[0])
        {
            // A field that no case has is read only by code that never runs.
            let field = parts.get(1 + index as usize).copied().unwrap_or(Atom::UNIT);
            return self.substitution[instruction.results[0]] = Some(field);
        }
        builder.place = instruction.place;
        instruction
            .operands
            .iter_mut()
            .for_each(|operand| *operand = self.whole(builder, *operand));
        builder.push(instruction);
    }

    pub fn branch(&self, builder: &mut Builder, subject: Atom, mut cases: Vec<(Case, BlockId)>) {
        let Some((split, parts)) = self.parts.get(&subject) else {
            return builder.exit(ExitKind::Branch(cases), &[subject]);
        };
        cases.retain_mut(|(case, _)| split.case_of_number(*case).map(|new| *case = new).is_some());
        match cases[..] {
            [] => builder.exit(ExitKind::Unreachable, &[]),
            [(_, only)] => builder.exit(ExitKind::Jump(only), &[]),
            _ => builder.exit(ExitKind::Branch(cases), &parts[..1]),
        }
    }
}
