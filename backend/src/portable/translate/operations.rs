//! The instructions that are not calls.

use fsub_middle::closures::{
    Arithmetic, Atom, Builtin, Comparison, Head, Instruction, Low, Op, Primitive, Repr,
};
use fsub_runtime::abi::{COLUMNS_OFFSET, GLOBALS_OFFSET, Helper, PENDING_LEVELS_OFFSET};
use fsub_runtime::layout::{HEADED_TAG, WORD_BYTES};

use super::{Translator, second_half};
use crate::portable::bytecode::{Element, Operand, Operation, Step, Triple};
use crate::portable::frame::SCRATCH;
use crate::unit::helpers::helper_for;
use crate::unit::layout::{Layout, field_offset};
use crate::unit::statics::Constant;

impl Translator<'_> {
    pub(super) fn operation(&mut self, Instruction { results, op, operands, .. }: &Instruction) {
        let to = results.first().map_or(SCRATCH, |&var| self.frame.slot(var));
        if let Some(layout) = self.unit.layout_of(*op) {
            return self.allocate(to, layout, operands);
        }
        let [left, right] = [0, 1].map(|index| self.operand_or_unit(operands, index));
        let triple = Triple { to, left, right };
        let load = |tag, index| Step::Load { to, object: left, offset: field_offset(tag, index) };
        let read = |to, table, index| Step::ReadRegion {
            to,
            offset: (table + u64::from(index) * WORD_BYTES) as u32,
        };
        let step = match *op {
            Op::Primitive(primitive) => return self.primitive(primitive, triple, operands),
            Op::Low(low) => return self.low(low, triple, operands),
            Op::Unchecked(arithmetic) => compute(wrapping(arithmetic), triple),
            Op::Allocate(Head::Float) => Step::BoxFloat { to, float: left },
            Op::UnboxFloat => compute(Operation::UnboxFloat, triple),
            Op::Project(label, None) => {
                self.emit(read(SCRATCH, COLUMNS_OFFSET, self.unit.column(label)));
                compute(Operation::LookUp, Triple { right: SCRATCH, ..triple })
            }
            Op::Project(_, Some(index)) | Op::Capture(index) | Op::FloatField(index) => {
                load(HEADED_TAG, index)
            }
            Op::Field(tag, index) => load(Layout::constructed(tag).tag, index),
            Op::Fill(tag, index) => {
                let offset = field_offset(Layout::constructed(tag).tag, index);
                Step::Store { object: left, offset, contents: right, is_value: true }
            }
            Op::Arity => compute(Operation::Arity, triple),
            Op::IsSuspension => compute(Operation::IsSuspension, triple),
            Op::IsImmediate => compute(Operation::IsInteger, triple),
            Op::HasHead(head) => self.has_head(head, triple),
            Op::IsTooDeep(words) => {
                let right = self.operand(Atom::Int(self.unit.limits.most_levels(words)));
                compute(
                    Operation::CompareInts(Comparison::Greater.into()),
                    Triple { right, ..triple },
                )
            }
            Op::AssertSame => compute(Operation::AssertSame, triple),
            Op::GetPendingLevels => read(to, PENDING_LEVELS_OFFSET, 0),
            Op::SetPendingLevels => {
                Step::WriteRegion { offset: PENDING_LEVELS_OFFSET as u32, from: left }
            }
            Op::GetGlobal(global) => read(to, GLOBALS_OFFSET, global.as_u32()),
            Op::SetGlobal(global) => {
                self.help(Helper::SetGlobal, to, &[Atom::Int(global.as_u32().into()), operands[0]])
            }
            Op::Report(number) => {
                self.help(Helper::Report, to, &[Atom::Int(number.into()), operands[0]])
            }
            Op::Call(_) | Op::Allocate(_) => {
                unreachable!("calls and objects are translated already")
            }
        };
        self.emit(step);
    }

    fn primitive(&mut self, primitive: Primitive, triple: Triple, operands: &[Atom]) {
        let Triple { to, left, right } = triple;
        if let Some(helper) = helper_for(primitive) {
            let step = self.help(helper, to, operands);
            self.emit(step);
            return (helper == Helper::Fail)
                .then_some(Step::Raise(to))
                .into_iter()
                .for_each(|it| self.emit(it));
        }
        let step = match primitive {
            Primitive::Int(arithmetic) | Primitive::Nat(arithmetic) => {
                compute(checked(arithmetic), triple)
            }
            Primitive::Float(arithmetic) => compute(on_floats(arithmetic), triple),
            Primitive::FloatNegate => compute(Operation::FloatNegate, triple),
            Primitive::Pred => {
                compute(Operation::Monus, Triple { right: self.operand(Atom::Int(1)), ..triple })
            }
            Primitive::CompareInts(how) => compute(Operation::CompareInts(how.into()), triple),
            Primitive::CompareFloats(how) => compute(Operation::CompareFloats(how.into()), triple),
            Primitive::CompareStrings(how) => {
                compute(Operation::CompareStrings(how.into()), triple)
            }
            Primitive::RefGet | Primitive::Builtin(Builtin::ArrayLength) => first_field(to, left),
            Primitive::RefSet => return self.set_cell(to, left, right, Repr::Value),
            Primitive::Builtin(Builtin::ArrayGet) => return self.get(triple, Repr::Value),
            Primitive::Builtin(Builtin::ArraySet) => return self.set(triple, operands[2]),
            Primitive::Builtin(Builtin::FromCode) => {
                let right = self.constant(Constant::Pointer(self.unit.statics.characters));
                Step::FromCode(Triple { right, ..triple })
            }
            Primitive::Builtin(builtin) => compute(of_builtin(builtin), triple),
            Primitive::Concat | Primitive::RefNew => unreachable!("these allocate"),
        };
        self.emit(step);
    }

    fn low(&mut self, low: Low, triple: Triple, operands: &[Atom]) {
        let Triple { to, left, right } = triple;
        let step = match low {
            Low::IsFloat => compute(Operation::IsFloat, triple),
            Low::IsRaw => compute(Operation::IsRaw, triple),
            Low::IsIndex => compute(Operation::IsIndex, triple),
            Low::Fits(arithmetic) => compute(fits(arithmetic), triple),
            Low::CodeInRange => compute(Operation::CodeAt, triple),
            Low::MakeRaw => self.help(Helper::RawArrayMake, to, operands),
            Low::BoxElements => self.help(Helper::BoxElements, to, operands),
            Low::Get(element, _) => return self.get(triple, element),
            Low::Set(..) => return self.set(triple, operands[2]),
            Low::NewFloatRef => unreachable!("objects are translated already"),
            Low::ReadFloatRef => first_field(to, left),
            Low::WriteFloatRef => return self.set_cell(to, left, right, Repr::Float),
            Low::Duplicate => {
                self.emit(Step::Move { to, from: left });
                Step::Move { to: second_half(to), from: left }
            }
            Low::Pairs(arithmetic) => return self.on_pairs(on_floats(arithmetic), triple),
            Low::NegatePair => {
                return self.on_pairs(Operation::FloatNegate, Triple { right: left, ..triple });
            }
            Low::SqrtPair => {
                return self.on_pairs(Operation::Sqrt, Triple { right: left, ..triple });
            }
        };
        self.emit(step);
    }

    fn on_pairs(&mut self, operation: Operation, triple: Triple) {
        let [to, left, right] = [triple.to, triple.left, triple.right].map(second_half);
        self.emit(compute(operation, triple));
        self.emit(compute(operation, Triple { to, left, right }));
    }

    fn allocate(&mut self, to: Operand, layout: Layout, fields: &[Atom]) {
        let mut words = Vec::from_iter(layout.header.map(|header| self.constant(header.into())));
        words.extend((0..layout.fields).map(|index| self.operand_or_unit(fields, index)));
        let words = self.tables.list(&words);
        self.emit(Step::Allocate { to, words, offset: layout.pointer_offset() as u8 });
    }

    fn has_head(&mut self, head: Head, triple: Triple) -> Step {
        let layout = self.unit.layout(head);
        let (operation, right) = match layout.header {
            _ if head == Head::Float => (Operation::IsFloat, triple.right),
            Some(header) => (Operation::HasHeader, self.constant(header.into())),
            None => (Operation::HasPointerTag, self.tables.constant(layout.tag)),
        };
        compute(operation, Triple { right, ..triple })
    }

    fn get(&mut self, Triple { to, left: array, right: index }: Triple, repr: Repr) {
        let element = Element { array, index };
        self.emit(Step::Get { to, element, beyond: 0 });
        if repr == Repr::Pair {
            self.emit(Step::Get { to: second_half(to), element, beyond: 1 });
        }
    }

    fn set(&mut self, Triple { to, left: array, right: index }: Triple, contents: Atom) {
        let (element, is_value) =
            (Element { array, index }, self.function.repr(contents) == Repr::Value);
        for (contents, beyond) in self.words([contents]).into_iter().zip(0..) {
            self.emit(Step::Set { contents, element, beyond, is_value });
        }
        self.give_unit(to);
    }

    fn set_cell(&mut self, to: Operand, object: Operand, contents: Operand, repr: Repr) {
        let offset = field_offset(HEADED_TAG, 0);
        self.emit(Step::Store { object, offset, contents, is_value: repr == Repr::Value });
        self.give_unit(to);
    }

    fn give_unit(&mut self, to: Operand) {
        if to != SCRATCH {
            self.emit(Step::Clear { first: to, count: 1 });
        }
    }

    fn help(&mut self, helper: Helper, to: Operand, operands: &[Atom]) -> Step {
        Step::Help {
            helper,
            to,
            operands: [0, 1, 2].map(|index| self.operand_or_unit(operands, index)),
        }
    }

    fn operand_or_unit(&mut self, operands: &[Atom], index: usize) -> Operand {
        self.operand(operands.get(index).copied().unwrap_or(Atom::UNIT))
    }
}

#[expect(clippy::wildcard_enum_match_arm, reason = "every other operation has the general step")]
fn compute(operation: Operation, triple: Triple) -> Step {
    match operation {
        Operation::Add => Step::Add(triple),
        Operation::Subtract => Step::Subtract(triple),
        Operation::WrappingAdd => Step::WrappingAdd(triple),
        Operation::WrappingSubtract => Step::WrappingSubtract(triple),
        Operation::FloatAdd => Step::FloatAdd(triple),
        Operation::FloatSubtract => Step::FloatSubtract(triple),
        Operation::FloatMultiply => Step::FloatMultiply(triple),
        _ => Step::Compute(operation, triple),
    }
}

fn first_field(to: Operand, object: Operand) -> Step {
    Step::Load { to, object, offset: field_offset(HEADED_TAG, 0) }
}

fn checked(arithmetic: Arithmetic) -> Operation {
    match arithmetic {
        Arithmetic::Add => Operation::Add,
        Arithmetic::Subtract => Operation::Subtract,
        Arithmetic::Multiply => Operation::Multiply,
        Arithmetic::Divide => Operation::Divide,
        Arithmetic::Remainder => Operation::Remainder,
    }
}

fn wrapping(arithmetic: Arithmetic) -> Operation {
    match arithmetic {
        Arithmetic::Add => Operation::WrappingAdd,
        Arithmetic::Subtract => Operation::WrappingSubtract,
        Arithmetic::Multiply => Operation::WrappingMultiply,
        Arithmetic::Divide | Arithmetic::Remainder => checked(arithmetic),
    }
}

fn fits(arithmetic: Arithmetic) -> Operation {
    match arithmetic {
        Arithmetic::Add => Operation::SumFits,
        Arithmetic::Subtract => Operation::DifferenceFits,
        Arithmetic::Multiply => Operation::ProductFits,
        Arithmetic::Divide | Arithmetic::Remainder => unreachable!("a division has other checks"),
    }
}

fn on_floats(arithmetic: Arithmetic) -> Operation {
    match arithmetic {
        Arithmetic::Add => Operation::FloatAdd,
        Arithmetic::Subtract => Operation::FloatSubtract,
        Arithmetic::Multiply => Operation::FloatMultiply,
        Arithmetic::Divide => Operation::FloatDivide,
        Arithmetic::Remainder => unreachable!("a helper takes remainders"),
    }
}

fn of_builtin(builtin: Builtin) -> Operation {
    use Builtin as B;
    match builtin {
        // Its missing operand is 0.
        B::ToNat => Operation::Monus,
        B::BitAnd => Operation::BitAnd,
        B::BitOr => Operation::BitOr,
        B::BitXor => Operation::BitXor,
        B::ShiftLeft => Operation::ShiftLeft,
        B::ShiftRight => Operation::ShiftRight,
        B::ToFloat => Operation::ToFloat,
        B::Truncate => Operation::Truncate,
        B::Floor => Operation::Floor,
        B::Sqrt => Operation::Sqrt,
        B::StringLength => Operation::StringLength,
        B::CodeAt => Operation::CodeAt,
        B::FromCode | B::ArrayEmpty | B::ArrayLength | B::ArrayGet | B::ArraySet => {
            unreachable!("{builtin:?} has a step of its own")
        }
        B::Print
        | B::PrintLine
        | B::ReadLine
        | B::ReadAll
        | B::ArgumentCount
        | B::Argument
        | B::Fail
        | B::Exp
        | B::Log
        | B::Sin
        | B::Cos
        | B::Atan2
        | B::Pow
        | B::ShowInt
        | B::ShowFloat
        | B::ShowFixed
        | B::ReadFloat
        | B::FromCodeArray
        | B::Substring
        | B::ConcatArray
        | B::ArrayMake => unreachable!("{builtin:?} has a helper"),
    }
}
