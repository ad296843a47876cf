//! Checks the invariants of a function, given the signatures of its operations.

use std::fmt::Debug;

use cranelift_entity::{EntitySet, SecondaryMap};
use fsub_frontend::source::Span;

use super::{
    Atom, Block, BlockId, Case, Dominators, Exit, ExitKind, Function, FunctionId, Head, Low,
    Program, Repr, Var, atoms, operand_repr, result_repr,
};
use crate::erased::{Malformed, Primitive, Verdict, require};

/// What the verifier needs to know of an IR's operations.
pub(crate) trait Typed: Copy + Debug {
    fn is_call(self) -> bool;

    /// The signature that comes nearest to having so many operands.
    fn signature(self, operands: usize, program: &Program<Self>) -> Signature;
}

/// How an operation's operands and results are held. Integers and values are not told apart.
pub(crate) struct Signature {
    pub operands: Vec<Repr>,
    pub results: Vec<Repr>,
}

impl Signature {
    pub fn values(operands: usize, results: usize) -> Signature {
        Signature { operands: vec![Repr::Value; operands], results: vec![Repr::Value; results] }
    }

    pub fn of_function<Op>(function: &Function<Op>) -> Signature {
        Signature { operands: reprs(function, BlockId::ENTRY), results: function.results.clone() }
    }

    /// `captures` is the number of fields, should the object be a closure.
    pub fn of_object<Op>(head: Head, captures: usize, program: &Program<Op>) -> Signature {
        let fields = match head {
            Head::Record(shape) => program.shapes[shape].len(),
            Head::Constructor(tag) => tag.arity as usize,
            Head::Closure(_) => captures,
            Head::Float => 1,
            Head::Floats(count) => count as usize,
        };
        Signature { operands: vec![head.field_repr(); fields], results: vec![Repr::Value] }
    }

    pub fn of_low(low: Low) -> Signature {
        Signature { operands: low.operands(), results: vec![low.result()] }
    }

    pub fn of_primitive(primitive: Primitive, operands: usize) -> Signature {
        let operands = (0..operands).map(|index| operand_repr(primitive, index)).collect();
        Signature { operands, results: vec![result_repr(primitive)] }
    }
}

/// Checks that the function is in SSA form, that the numbers of operands and results agree, that
/// floats appear exactly where they are expected, and that tail calls are in tail position.
pub(crate) fn verify<Op: Typed>(program: &Program<Op>, id: FunctionId) -> Verdict {
    let function = &program.functions[id];
    let mut verifier = Verifier {
        program,
        function,
        dominators: function.dominators(),
        homes: SecondaryMap::new(),
        branch_targets: EntitySet::new(),
    };
    verifier
        .order()
        .and_then(|()| function.blocks.iter().try_for_each(|(id, block)| verifier.block(id, block)))
        .map_err(|error| Malformed { message: format!("in {id}: {}", error.message), ..error })
}

struct Verifier<'p, Op> {
    program: &'p Program<Op>,
    function: &'p Function<Op>,
    dominators: Dominators,
    /// The block that defines each variable met so far.
    homes: SecondaryMap<Var, Option<BlockId>>,
    branch_targets: EntitySet<BlockId>,
}

impl<Op: Typed> Verifier<'_, Op> {
    /// Checks that every block is reached from an earlier one, and that other edges close loops.
    fn order(&self) -> Verdict {
        let mut reached = EntitySet::new();
        reached.insert(BlockId::ENTRY);
        for (id, block) in &self.function.blocks {
            let span = block.exit.place.span;
            require(reached.contains(id), span, || format!("{id} is not reached"))?;
            for next in block.exit.successors() {
                let closes_loop = || next != BlockId::ENTRY && self.dominators.dominates(next, id);
                require(next > id || closes_loop(), span, || format!("{id} leads back to {next}"))?;
                reached.insert(next);
            }
        }
        Ok(())
    }

    fn block(&mut self, id: BlockId, block: &Block<Op>) -> Verdict {
        let Block { parameters, instructions, exit } = block;
        self.define(parameters, id, exit.place.span)?;
        for (index, instruction) in instructions.iter().enumerate() {
            let (op, span, results) =
                (instruction.op, instruction.place.span, atoms(&instruction.results));
            let expected = op.signature(instruction.operands.len(), self.program);
            self.operands(&instruction.operands, &expected.operands, id, span, &op)?;
            require(self.agree(&results, &expected.results), span, || {
                format!("wrong results of {op:?}")
            })?;
            self.define(&instruction.results, id, span)?;
            let is_returned = matches!(exit.kind, ExitKind::Return) && exit.operands == results;
            let may_be_tail = op.is_call() && index + 1 == instructions.len() && is_returned;
            require(may_be_tail || !instruction.is_tail(), span, || {
                format!("a misplaced tail call in {id}")
            })?;
        }
        let expected = self.exit(exit)?;
        self.operands(&exit.operands, &expected, id, exit.place.span, &exit.kind)
    }

    /// Gives what the exit's operands must be.
    fn exit(&mut self, exit: &Exit) -> Result<Vec<Repr>, Malformed> {
        let span = exit.place.span;
        Ok(match &exit.kind {
            ExitKind::Return => self.function.results.clone(),
            ExitKind::Jump(target) => {
                require(!self.branch_targets.contains(*target), span, || {
                    format!("{target} is shared")
                })?;
                reprs(self.function, *target)
            }
            ExitKind::Branch(cases) => {
                for (index, &(case, target)) in cases.iter().enumerate() {
                    let is_in_order = match case {
                        Case::Bool(value) => cases.len() == 2 && value == (index == 0),
                        Case::Default => index + 1 == cases.len(),
                        Case::Int(_) | Case::Tag(_) => true,
                    };
                    let is_own = self.branch_targets.insert(target)
                        && self.function.blocks[target].parameters.is_empty();
                    require(is_in_order && is_own, span, || {
                        format!("a malformed case for {target}")
                    })?;
                }
                vec![Repr::Value]
            }
            ExitKind::Unreachable => Vec::new(),
        })
    }

    fn define(&mut self, vars: &[Var], block: BlockId, span: Span) -> Verdict {
        vars.iter().try_for_each(|&var| {
            let is_new = self.homes[var].replace(block).is_none();
            require(is_new, span, || format!("{var} is defined twice"))
        })
    }

    fn operands(
        &self,
        operands: &[Atom],
        expected: &[Repr],
        block: BlockId,
        span: Span,
        user: &dyn Debug,
    ) -> Verdict {
        for var in operands.iter().filter_map(|operand| operand.var()) {
            let in_scope =
                self.homes[var].is_some_and(|home| self.dominators.dominates(home, block));
            require(in_scope, span, || format!("{var} is not in scope in {block}"))?;
        }
        require(self.agree(operands, expected), span, || format!("wrong operands for {user:?}"))
    }

    fn agree(&self, operands: &[Atom], expected: &[Repr]) -> bool {
        let found = operands.iter().map(|&operand| self.function.repr(operand).widened());
        found.eq(expected.iter().map(|repr| repr.widened()))
    }
}

fn reprs<Op>(function: &Function<Op>, block: BlockId) -> Vec<Repr> {
    function.blocks[block].parameters.iter().map(|&var| function.vars[var].repr).collect()
}
