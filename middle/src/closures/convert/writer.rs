//! Adds instructions to a block, with the run-time checks of a program that asserts its facts.
//!
//! Some facts of the flow analysis were left by the optimiser's passes. The others are those that
//! closure conversion itself relies on.

use fsub_frontend::primitive::Comparison;

use crate::closures::{Callee, Function, Instruction, Op};
use crate::erased::Primitive;
use crate::lifted::Fact;
use crate::place::Place;
use crate::ssa::{Atom, BlockId, Low, Repr, Var};

const TRUE: Atom = Atom::Int(1);

pub(super) struct Writer<'f> {
    pub function: &'f mut Function,
    pub block: BlockId,
    pub place: Place,
    pub asserts_facts: bool,
}

impl Writer<'_> {
    pub fn push(&mut self, instruction: Instruction) {
        self.function.blocks[self.block].instructions.push(instruction);
    }

    pub fn compute(&mut self, op: Op, operands: &[Atom]) -> Atom {
        let result = self.function.new_var(Repr::Value);
        self.push(Instruction::new(&[result], op, operands, self.place));
        Atom::Var(result)
    }

    pub fn assert(&mut self, fact: Fact, value: Atom) {
        match fact {
            Fact::Object(head, _) => self.expect(Op::HasHead(head), &[value], TRUE),
            Fact::Below(bound) => {
                self.expect(Op::IsImmediate, &[value], TRUE);
                self.expect_order(value, Comparison::GreaterOrEqual, 0);
                self.expect_order(value, Comparison::Less, bound);
            }
            Fact::NoSuspension => self.expect(Op::IsSuspension, &[value], Atom::Int(0)),
            Fact::Raw(is_raw) => {
                self.expect(Op::Low(Low::IsRaw), &[value], Atom::Int(is_raw.into()))
            }
            Fact::WaitsFor(count) => {
                let arity = self.compute(Op::Arity, &[value]);
                self.expect_order(arity, Comparison::GreaterOrEqual, count);
            }
        }
    }

    /// Checks the offset at which an operation reads a label, or the arity of its exact call.
    pub fn assert_premises(&mut self, op: Op, operands: &[Atom]) {
        if let (true, Op::Project(label, Some(_))) = (self.asserts_facts, op) {
            let by_shape = self.compute(Op::Project(label, None), operands);
            self.expect(op, operands, by_shape);
        } else if self.asserts_facts && op == Op::Call(Callee::Exact) {
            self.expect(Op::Arity, &operands[..1], Atom::Int(operands.len() as i64 - 1));
        }
    }

    /// Checks those of the variables that the collector will not look at.
    pub fn assert_integers(&mut self, vars: &[Var]) {
        for &var in vars {
            if self.asserts_facts && self.function.vars[var].repr == Repr::Int {
                self.expect(Op::IsImmediate, &[Atom::Var(var)], TRUE);
            }
        }
    }

    fn expect_order(&mut self, left: Atom, comparison: Comparison, right: u32) {
        let compare = Op::Primitive(Primitive::CompareInts(comparison));
        self.expect(compare, &[left, Atom::Int(right.into())], TRUE);
    }

    fn expect(&mut self, op: Op, operands: &[Atom], expected: Atom) {
        let actual = self.compute(op, operands);
        self.push(Instruction::new(&[], Op::AssertSame, &[actual, expected], self.place));
    }
}
