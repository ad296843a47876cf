//! The run-time checks of a program that asserts the facts of the flow analysis.
//!
//! Some were left by the optimiser's passes. The others are for the facts that closure conversion
//! itself relies on.

use crate::place::Place;
use fsub_frontend::primitive::Comparison;

use super::Converter;
use crate::closures::{
    Call, Callee, Form, Function, Instruction, Op, Operand, Primitive, Repr, Var, Variable,
};
use crate::lifted::{self, Fact, Head};

const TRUE: Operand = Operand::Int(1);

impl Converter<'_> {
    pub(super) fn assert_fact(
        &mut self,
        fact: Fact,
        source: &lifted::Instruction,
        function: &mut Function,
        block: &mut Vec<Instruction>,
    ) {
        let value = self.operand(source.operands[0]);
        let mut checks = Checks { function, block, place: source.place };
        match fact {
            Fact::Object(head, size) => {
                let test = match head {
                    Head::Record(shape) => Op::HasForm(value, Form::Record(self.shape(shape))),
                    Head::Constructor(tag) => Op::HasForm(value, Form::Constructed(tag)),
                    Head::Closure(code) => Op::HasCode(value, self.code(code, Some(size as usize))),
                    Head::Float => Op::HasForm(value, Form::Float),
                };
                checks.expect(test, TRUE);
            }
            Fact::Below(bound) => {
                checks.expect(Op::HasForm(value, Form::Immediate), TRUE);
                checks.expect(compare(value, Comparison::GreaterOrEqual, 0), TRUE);
                checks.expect(compare(value, Comparison::Less, bound), TRUE);
            }
            Fact::NoSuspension => checks.expect(Op::IsSuspension(value), Operand::Int(0)),
            Fact::WaitsFor(count) => {
                let arity = checks.compute(Op::Arity(value));
                checks.expect(compare(arity, Comparison::GreaterOrEqual, count), TRUE);
            }
        }
    }

    /// Checks the offset at which an operation reads a label, or the arity of its exact call.
    pub(super) fn assert_premises(
        &self,
        op: &Op,
        place: Place,
        function: &mut Function,
        block: &mut Vec<Instruction>,
    ) {
        if !self.source.asserts_facts {
            return;
        }
        let mut checks = Checks { function, block, place };
        if let Op::Project { record, label, offset: Some(_) } = *op {
            let by_shape = checks.compute(Op::Project { record, label, offset: None });
            checks.expect(op.clone(), by_shape);
        } else if let Op::Call(Call { callee: Callee::Exact(callee), arguments }) = op {
            checks.expect(Op::Arity(*callee), Operand::Int(arguments.len() as i64));
        }
    }

    /// Checks those of the variables that the collector will not look at.
    pub(super) fn assert_integers(
        &self,
        vars: &[Var],
        place: Place,
        function: &mut Function,
        block: &mut Vec<Instruction>,
    ) {
        let mut checks = Checks { function, block, place };
        for &var in vars {
            if self.source.asserts_facts && checks.function.vars[var].repr == Repr::Int {
                checks.expect(Op::HasForm(Operand::Var(var), Form::Immediate), TRUE);
            }
        }
    }
}

/// Where checks are added.
struct Checks<'c> {
    function: &'c mut Function,
    block: &'c mut Vec<Instruction>,
    place: Place,
}

impl Checks<'_> {
    fn compute(&mut self, op: Op) -> Operand {
        let result = self.function.vars.push(Variable::VALUE);
        self.block.push(Instruction { results: [result][..].into(), op, place: self.place });
        Operand::Var(result)
    }

    fn expect(&mut self, op: Op, expected: Operand) {
        let op = Op::AssertSame(self.compute(op), expected);
        self.block.push(Instruction { results: [][..].into(), op, place: self.place });
    }
}

fn compare(left: Operand, comparison: Comparison, right: u32) -> Op {
    Op::Primitive(Primitive::CompareInts(comparison), vec![left, Operand::Int(right.into())])
}
