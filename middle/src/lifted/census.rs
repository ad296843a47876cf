//! What a program can reach, and how it uses each function.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::{Fact, Op, Program, Slot};
use crate::erased::Global;
use crate::ssa::{Atom, ConstantId, FunctionId, Head};

/// Each entry, followed by the functions that it is the first to reach.
pub fn reachable_functions(program: &Program) -> Vec<FunctionId> {
    Census::of(program).functions
}

#[derive(Default)]
pub(crate) struct Census {
    pub functions: Vec<FunctionId>,
    pub constants: EntitySet<ConstantId>,
    pub read_globals: EntitySet<Global>,
    /// How many direct calls there are to each function.
    pub calls: SecondaryMap<FunctionId, u32>,
    /// The functions of which closures are made.
    pub enclosed: EntitySet<FunctionId>,
    /// The functions whose closures are tested for or taken apart, and so must keep their fields.
    pub opened: EntitySet<FunctionId>,
    /// The most captures with which each function's closures are tested for.
    pub tested: SecondaryMap<FunctionId, u32>,
    pub has_floats: bool,
    reached: EntitySet<FunctionId>,
}

impl Census {
    pub fn of(program: &Program) -> Census {
        let mut census = Census::default();
        program.entries.iter().for_each(|&entry| census.include(program, entry));
        census
    }

    /// Counts `root` and all that it reaches.
    pub fn include(&mut self, program: &Program, root: FunctionId) {
        let mut next = self.functions.len();
        self.reach(root);
        while let Some(&id) = self.functions.get(next) {
            let function = &program.functions[id];
            function.instructions().for_each(|instruction| self.count(instruction.op));
            function.operands().for_each(|operand| self.include_constant(program, operand));
            next += 1;
        }
    }

    fn include_constant(&mut self, program: &Program, root: Atom) {
        let mut pending = Vec::new();
        let mut next = Some(root);
        while let Some(atom) = next {
            if matches!(atom, Atom::Constant(id) if self.constants.insert(id))
                && let Some((head, fields)) = program.constants.view(atom)
            {
                self.count(Op::Allocate(head));
                pending.extend(fields);
            }
            next = pending.pop();
        }
    }

    fn count(&mut self, op: Op) {
        match op {
            Op::Call(function) => {
                self.calls[function] += 1;
                self.reach(function);
            }
            Op::Allocate(Head::Closure(function)) => {
                self.enclosed.insert(function);
                self.reach(function);
            }
            Op::Load(Slot::Position(Head::Closure(function), _)) => {
                self.opened.insert(function);
            }
            Op::IsClosure(function, captures) => {
                self.tested[function] = self.tested[function].max(captures);
                self.count(Op::Assert(Fact::Object(Head::Closure(function), captures)));
            }
            Op::Assert(Fact::Object(Head::Closure(function), _)) => {
                self.opened.insert(function);
                self.count(Op::Allocate(Head::Closure(function)));
            }
            Op::Allocate(Head::Float) => self.has_floats = true,
            Op::GetGlobal(global) => _ = self.read_globals.insert(global),
            Op::Apply | Op::Force | Op::Resume | Op::Allocate(_) | Op::Load(_) | Op::Assert(_) => {}
            Op::Primitive(_) | Op::Unchecked(_) | Op::Arity | Op::IsSuspension => {}
            Op::GetPendingLevels
            | Op::SetPendingLevels
            | Op::Low(_)
            | Op::Catch
            | Op::IsNoMessage => {}
            Op::Reserve(..)
            | Op::Fill(..)
            | Op::IsTooDeep(_)
            | Op::SetGlobal(_)
            | Op::Report(_) => {}
        }
    }

    fn reach(&mut self, function: FunctionId) {
        if self.reached.insert(function) {
            self.functions.push(function);
        }
    }
}
