//! Checks the invariants that the back end relies on.

use fsub_frontend::source::Span;

use super::{
    Block, BlockId, Call, Callee, Closure, Function, MAX_ARITY, MAX_RESULTS, Op, Operand, Program,
    Repr, Static, Terminator, Var,
};
use crate::erased::{Malformed, Verdict, require};
use crate::lifted::{operand_repr, result_repr};
use crate::scoping::Scoping;

/// Checks that every function is in SSA form, that floats appear exactly where they are expected,
/// and that calls and closures fit the calling convention.
pub fn verify(program: &Program) -> Result<(), Malformed> {
    for (id, value) in &program.statics {
        let (Static::Record(_, fields)
        | Static::Construct(_, fields)
        | Static::Closure(Closure { captures: fields, .. })) = value
        else {
            continue;
        };
        let earlier = |field: &Operand| {
            matches!(*field, Operand::Int(_))
                || matches!(*field, Operand::Static(other) if other < id)
        };
        require(fields.iter().all(earlier), Span::default(), || {
            format!("{id} has a field that is not constant")
        })?;
        if let Static::Closure(closure) = value {
            check_closure(program, closure, Span::default())?;
        }
    }
    program.functions.values().try_for_each(|function| {
        require(function.results.len() <= MAX_RESULTS, function.place.span, || {
            "too many results".to_owned()
        })?;
        let successors = |block: BlockId| function.blocks[block].terminator.successors();
        let scoping = Scoping::new(function.blocks.len(), successors, function.place.span)?;
        let mut verifier = Verifier { program, function, scoping };
        function.blocks.iter().try_for_each(|(id, block)| verifier.block(id, block))
    })
}

fn check_closure(program: &Program, closure: &Closure, span: Span) -> Verdict {
    let code = &program.functions[closure.function];
    let parameters = floats(code, code.parameters());
    let fits = (1..=MAX_ARITY + 1).contains(&parameters.len()) && !parameters.contains(&true);
    let plain_result = matches!(code.results[..], [Repr::Value | Repr::Int]);
    require(fits && plain_result, span, || {
        format!("{} cannot be a closure's code", closure.function)
    })
}

/// For each of a list of values, whether it is an unboxed float.
type Floats = Vec<bool>;

fn floats(function: &Function, vars: &[Var]) -> Floats {
    vars.iter().map(|&var| function.vars[var].repr == Repr::Float).collect()
}

fn result_floats(function: &Function) -> Floats {
    function.results.iter().map(|&repr| repr == Repr::Float).collect()
}

struct Verifier<'p> {
    program: &'p Program,
    function: &'p Function,
    scoping: Scoping,
}

impl Verifier<'_> {
    fn block(&mut self, id: BlockId, block: &Block) -> Verdict {
        self.scoping.define(&block.parameters, id, block.place.span)?;
        for instruction in &block.instructions {
            let mut operands = Vec::new();
            instruction.op.for_each_operand(|operand| operands.push(operand));
            let (expected, results) =
                self.signature(&instruction.op, operands.len(), instruction.place.span)?;
            self.operands(&operands, &expected, id, instruction.place.span)?;
            let agree = floats(self.function, &instruction.results) == results;
            require(agree, instruction.place.span, || {
                format!("wrong results of {:?}", instruction.op)
            })?;
            self.scoping.define(&instruction.results, id, instruction.place.span)?;
        }
        let mut operands = Vec::new();
        block.terminator.for_each_operand(|operand| operands.push(operand));
        let expected = match &block.terminator {
            Terminator::Return(_) => result_floats(self.function),
            Terminator::TailCall(call) => {
                let (expected, results) = self.call(call, block.place.span)?;
                require(results == result_floats(self.function), block.place.span, || {
                    "a tail call with other results".to_owned()
                })?;
                expected
            }
            Terminator::Jump(target, _) => {
                floats(self.function, &self.function.blocks[*target].parameters)
            }
            _ => vec![false; operands.len()],
        };
        self.operands(&operands, &expected, id, block.place.span)
    }

    /// Which operands and which results of an operation are floats.
    fn signature(
        &self,
        op: &Op,
        operands: usize,
        span: Span,
    ) -> Result<(Floats, Floats), Malformed> {
        let plain = |count| vec![false; count];
        Ok(match op {
            Op::Call(call) => self.call(call, span)?,
            Op::Primitive(primitive, _) => {
                let expected =
                    (0..operands).map(|index| operand_repr(*primitive, index) == Repr::Float);
                (expected.collect(), vec![result_repr(*primitive) == Repr::Float])
            }
            Op::BoxFloat(_) => (vec![true], plain(1)),
            Op::UnboxFloat(_) => (plain(1), vec![true]),
            Op::Record(shape, _) => (plain(self.program.shapes[*shape].len()), plain(1)),
            Op::Construct(tag, _) => (plain(tag.arity as usize), plain(1)),
            Op::Closure(closure) => {
                check_closure(self.program, closure, span)?;
                (plain(operands), plain(1))
            }
            Op::SetGlobal(..) | Op::Report(..) | Op::SetField(..) | Op::AssertSame(..) => {
                (plain(operands), plain(0))
            }
            _ => (plain(operands), plain(1)),
        })
    }

    fn call(&self, call: &Call, span: Span) -> Result<(Floats, Floats), Malformed> {
        let count = call.arguments.len();
        let fewest = match call.callee {
            Callee::Direct(callee) => {
                let callee = &self.program.functions[callee];
                return Ok((floats(callee, callee.parameters()), result_floats(callee)));
            }
            Callee::Exact(_) => 0,
            Callee::Unknown(_) => 1,
        };
        require((fewest..=MAX_ARITY).contains(&count), span, || {
            format!("an indirect call of {count} arguments")
        })?;
        Ok((vec![false; count + 1], vec![false]))
    }

    fn operands(
        &self,
        operands: &[Operand],
        expected: &[bool],
        block: BlockId,
        span: Span,
    ) -> Verdict {
        let vars = operands.iter().filter_map(|operand| match operand {
            Operand::Var(var) => Some(*var),
            _ => None,
        });
        self.scoping.check(vars, block, span)?;
        let actual = operands.iter().map(|&operand| self.function.repr(operand) == Repr::Float);
        require(actual.eq(expected.iter().copied()), span, || format!("wrong operands in {block}"))
    }
}
