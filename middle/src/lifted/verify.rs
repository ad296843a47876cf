//! Checks the invariants of the lifted IR that every pass relies on.

use cranelift_entity::EntitySet;

use super::{
    Atom, Block, BlockId, Case, Census, Exit, ExitKind, Function, Head, Instruction, Op, Program,
    Repr, atoms, operand_repr,
};
use crate::erased::{Malformed, Verdict, require};
use crate::place::Place;
use crate::scoping::Scoping;

/// Checks that every reachable function is in SSA form, that representations and the numbers of
/// operands and results agree, and that tail calls are in tail position.
pub fn verify(program: &Program) -> Result<(), Malformed> {
    Census::of(program).functions.into_iter().try_for_each(|id| {
        let function = &program.functions[id];
        let successors = |block: BlockId| function.blocks[block].exit.successors();
        let scoping = Scoping::new(function.blocks.len(), successors, function.place.span)?;
        let mut verifier =
            Verifier { program, function, scoping, branch_targets: EntitySet::new() };
        function
            .blocks
            .iter()
            .try_for_each(|(id, block)| verifier.block(id, block))
            .map_err(|error| Malformed { message: format!("in {id}: {}", error.message), ..error })
    })
}

struct Verifier<'p> {
    program: &'p Program,
    function: &'p Function,
    scoping: Scoping,
    branch_targets: EntitySet<BlockId>,
}

impl Verifier<'_> {
    fn block(&mut self, id: BlockId, block: &Block) -> Verdict {
        self.scoping.define(&block.parameters, id, block.exit.place.span)?;
        for (index, instruction) in block.instructions.iter().enumerate() {
            let Instruction { results, operands, .. } = instruction;
            let span = &instruction.place.span;
            self.scoping.check(operands.iter().filter_map(|it| it.var()), id, *span)?;
            self.instruction(instruction)?;
            self.scoping.define(results, id, *span)?;
            let returned = matches!(block.exit.kind, ExitKind::Return)
                && block.exit.operands == atoms(results);
            let in_place =
                instruction.op.is_call() && index + 1 == block.instructions.len() && returned;
            require(in_place || !instruction.is_tail(), *span, || {
                format!("a misplaced tail call in {id}")
            })?;
        }
        self.scoping.check(
            block.exit.operands.iter().filter_map(|it| it.var()),
            id,
            block.exit.place.span,
        )?;
        self.exit(&block.exit)
    }

    fn instruction(&self, instruction: &Instruction) -> Verdict {
        let &Instruction { op, ref operands, place: Place { span, .. }, .. } = instruction;
        let all = |repr, count| vec![repr; count];
        let expected = match op {
            Op::Call(callee) => reprs(&self.program.functions[callee], Function::ENTRY),
            Op::Apply => all(Repr::Value, operands.len().max(2)),
            Op::Allocate(head) => all(head.field_repr(), self.fields(head, operands.len())),
            Op::Primitive(primitive) => {
                (0..operands.len()).map(|it| operand_repr(primitive, it)).collect()
            }
            Op::Reserve(tag, _) => all(Repr::Value, tag.arity as usize),
            Op::Unchecked(_) | Op::Fill(..) => all(Repr::Value, 2),
            Op::GetGlobal(_) => Vec::new(),
            _ => all(Repr::Value, 1),
        };
        require(self.agree(operands, &expected), span, || format!("wrong operands for {op:?}"))?;
        let results = match op {
            Op::Call(callee) => self.program.functions[callee].results.clone(),
            _ => op.result().into_iter().collect(),
        };
        require(self.agree(&atoms(&instruction.results), &results), span, || {
            format!("wrong results of {op:?}")
        })
    }

    /// The number of fields, nearest to `given`, that an object with this head may have.
    fn fields(&self, head: Head, given: usize) -> usize {
        match head {
            Head::Record(shape) => self.program.shapes[shape].len(),
            Head::Constructor(tag) => tag.arity as usize,
            Head::Closure(code) => given.min(self.program.functions[code].parameters().len()),
            Head::Float => 1,
        }
    }

    fn exit(&mut self, exit: &Exit) -> Verdict {
        let expected = match &exit.kind {
            ExitKind::Return => self.function.results.clone(),
            ExitKind::Jump(target) => {
                require(!self.branch_targets.contains(*target), exit.place.span, || {
                    format!("{target} is shared")
                })?;
                reprs(self.function, *target)
            }
            ExitKind::Branch(cases) => {
                for (index, &(case, target)) in cases.iter().enumerate() {
                    let placed = match case {
                        Case::Bool(value) => cases.len() == 2 && value == (index == 0),
                        Case::Default => index + 1 == cases.len(),
                        Case::Int(_) | Case::Tag(_) => true,
                    };
                    let own = self.branch_targets.insert(target)
                        && self.function.blocks[target].parameters.is_empty();
                    require(placed && own, exit.place.span, || {
                        format!("a malformed case for {target}")
                    })?;
                }
                vec![Repr::Value]
            }
            ExitKind::Unreachable => Vec::new(),
        };
        require(self.agree(&exit.operands, &expected), exit.place.span, || {
            format!("wrong operands for {:?}", exit.kind)
        })
    }

    fn agree(&self, operands: &[Atom], expected: &[Repr]) -> bool {
        operands.iter().map(|&operand| self.function.repr(operand)).eq(expected.iter().copied())
    }
}

fn reprs(function: &Function, block: BlockId) -> Vec<Repr> {
    function.blocks[block]
        .parameters
        .iter()
        .map(|&parameter| function.vars[parameter].repr)
        .collect()
}
