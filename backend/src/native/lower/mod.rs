//! Translating one function into Cranelift IR.
//!
//! The translation is a single pass over the blocks, dominators first. It decides for itself what
//! is kept in the frame during a call (`variables`), so Cranelift never holds a pointer across a
//! collection and needs to know nothing of the collector.

mod allocation;
mod calls;
mod control;
mod division;
mod effects;
mod floats;
mod flow;
mod forms;
mod integers;
mod low;
mod merges;
mod objects;
mod primitives;
mod residents;
mod sites;
mod strings;
mod variables;

use cranelift_codegen::ir::types::{F64, F64X2, I64};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, TrapCode, Type, Value};
use cranelift_codegen::isa::TargetIsa;
use cranelift_entity::{EntitySet, SecondaryMap};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use fsub_middle::closures::{
    Atom, Block, BlockId, Function, FunctionId, Head, Instruction, Op, Repr, Var,
};
use fsub_runtime::abi::{Helper, PENDING_LEVELS_OFFSET, REGION_BYTES};
use fsub_runtime::layout::{HEADED_TAG, encode_int};
use smallvec::SmallVec;

use crate::image::Fault;
use crate::liveness::{Liveness, Residents};
use crate::native::code::Transfer;
use crate::native::symbol::Symbol;
use crate::unit::Unit;
use crate::unit::layout::{Layout, field_offset};
use allocation::Reservation;
use calls::Imports;
pub use calls::SUSPENSION_CODE_OFFSET;
use flow::Flow;
use merges::Arrivals;
use objects::InRange;
pub use sites::{Sites, frame_bytes};
use variables::Variables;

type Values = SmallVec<[Value; 6]>;

/// Loads and stores cannot fault. None is marked as movable: a collection may move its object.
const MEMORY: MemFlagsData = MemFlagsData::trusted();

const UNREACHABLE: TrapCode = TrapCode::unwrap_user(1);
const FALSE_FACT: TrapCode = TrapCode::unwrap_user(2);

pub fn fault_of(code: TrapCode) -> Fault {
    match code {
        TrapCode::INTEGER_OVERFLOW | TrapCode::BAD_CONVERSION_TO_INTEGER => Fault::Overflow,
        TrapCode::INTEGER_DIVISION_BY_ZERO => Fault::DivisionByZero,
        TrapCode::HEAP_OUT_OF_BOUNDS => Fault::IndexOutOfRange,
        FALSE_FACT => Fault::FalseFact,
        _ => Fault::Unreachable,
    }
}

/// Writes the function `id` into the empty function `out`.
pub fn lower(
    unit: &Unit<'_>,
    id: FunctionId,
    isa: &dyn TargetIsa,
    out: &mut ir::Function,
    scratch: &mut FunctionBuilderContext,
) -> Sites {
    let function = unit.function(id);
    out.name = ir::UserFuncName::User(Symbol::Function(id).to_name());
    out.signature = calls::signature_of(function);
    let mut builder = FunctionBuilder::new(out, scratch);
    let liveness = Liveness::new(function);
    let flow = Flow::new(function, &liveness);
    let residents = Residents::new(function, &liveness.residents);
    let mut lowering = Lowering {
        unit,
        function,
        isa,
        variables: Variables::new(&mut builder, &residents),
        residents: &residents,
        liveness: &liveness,
        flow: &flow,
        builder,
        imports: Imports::default(),
        arrivals: SecondaryMap::new(),
        reservation: None,
        conditions: SmallVec::new(),
        in_range: InRange::new(),
        floats: EntitySet::new(),
        sites: Sites::default(),
    };
    lowering.enter_function();
    for (id, block) in &function.blocks {
        // The arms of a branch that became a conditional move are never reached.
        if lowering.arrivals[id].is_reached() {
            lowering.block(id, block);
        }
    }
    lowering.finish()
}

struct Lowering<'a> {
    unit: &'a Unit<'a>,
    function: &'a Function,
    isa: &'a dyn TargetIsa,
    liveness: &'a Liveness,
    flow: &'a Flow,
    residents: &'a Residents,
    builder: FunctionBuilder<'a>,
    variables: Variables,
    imports: Imports,
    arrivals: SecondaryMap<BlockId, Arrivals>,
    /// Nursery memory that has been claimed for the allocations ahead.
    reservation: Option<Reservation>,
    /// The latest comparisons with their machine-level truth values, for a branch to fuse with.
    conditions: SmallVec<[(Var, Value); 4]>,
    in_range: InRange,
    /// The values that are known to be floats.
    floats: EntitySet<Var>,
    sites: Sites,
}

/// What an operation yields.
enum Yield {
    Value(Value),
    /// A truth value that is zero or not, still to be made a Boolean.
    Condition(Value),
    Unit,
}

impl<'a> Lowering<'a> {
    fn block(&mut self, id: BlockId, block: &'a Block) {
        self.note_last_uses(id, block);
        self.enter_block(id);
        self.conditions.clear();
        for (index, instruction) in block.instructions.iter().enumerate() {
            self.start_site(instruction.place);
            if let (Op::Call(callee), true) = (instruction.op, instruction.is_tail()) {
                return self.tail_call(callee, &instruction.operands);
            }
            self.instruction(instruction, &block.instructions[index + 1..]);
            self.advance();
        }
        self.start_site(block.exit.place);
        self.exit(&block.exit);
    }

    /// `ahead` is the rest of the block.
    fn instruction(&mut self, instruction: &Instruction, ahead: &[Instruction]) {
        let Instruction { results, op, operands, .. } = instruction;
        let outcome = if let Some(layout) = self.unit.layout_of(*op) {
            Yield::Value(self.allocate(layout, operands, ahead))
        } else if let Op::Call(callee) = *op {
            let values = self.call(callee, operands);
            return results.iter().zip(values).for_each(|(&var, value)| self.define(var, value));
        } else {
            self.operation(*op, operands)
        };
        let Some(&result) = results.first() else { return };
        if *op == Op::Allocate(Head::Float) {
            self.floats.insert(result);
        }
        let value = match outcome {
            Yield::Value(value) => value,
            Yield::Unit => self.int(0),
            Yield::Condition(condition) => {
                self.conditions.push((result, condition));
                let bit = self.builder.ins().uextend(I64, condition);
                self.tag(bit)
            }
        };
        self.define(result, value);
    }

    fn operation(&mut self, op: Op, operands: &[Atom]) -> Yield {
        let [first, second] =
            [0, 1].map(|index| operands.get(index).copied().unwrap_or(Atom::UNIT));
        Yield::Value(match op {
            Op::Primitive(primitive) => return self.primitive(primitive, operands),
            Op::Unchecked(arithmetic) => self.unchecked(arithmetic, first, second),
            Op::Low(low) => return self.low(low, operands),
            Op::FloatField(index) => {
                let object = self.operand(first);
                self.builder.ins().load(F64, MEMORY, object, field_offset(HEADED_TAG, index))
            }
            Op::Allocate(Head::Float) => self.box_float(first),
            Op::UnboxFloat => self.unbox_float(first),
            Op::Project(label, None) => self.look_up(first, label),
            Op::Project(_, Some(index)) | Op::Capture(index) => {
                self.load(first, field_offset(HEADED_TAG, index))
            }
            Op::Field(tag, index) => {
                self.load(first, field_offset(Layout::constructed(tag).tag, index))
            }
            Op::Arity => self.arity(first),
            Op::IsSuspension => return Yield::Condition(self.is_suspension(first)),
            Op::IsImmediate => return Yield::Condition(self.is_integer(first)),
            Op::HasHead(head) => return Yield::Condition(self.has_head(first, head)),
            Op::IsTooDeep(words) => return Yield::Condition(self.is_too_deep(first, words)),
            Op::AssertSame => return self.assert_same(first, second),
            Op::Fill(tag, index) => {
                return self.complete(
                    first,
                    field_offset(Layout::constructed(tag).tag, index),
                    second,
                );
            }
            Op::GetPendingLevels => self.runtime_word(PENDING_LEVELS_OFFSET, 0),
            Op::SetPendingLevels => {
                let (levels, region) = (self.operand(first), self.region());
                self.builder.ins().store(MEMORY, levels, region, PENDING_LEVELS_OFFSET as i32);
                return Yield::Unit;
            }
            Op::GetGlobal(global) => self.global(global),
            Op::SetGlobal(global) => self.hand_over(Helper::SetGlobal, global.as_u32(), first),
            Op::Report(number) => self.hand_over(Helper::Report, number, first),
            Op::Call(_) | Op::Allocate(_) => {
                unreachable!("`instruction` handles calls and objects")
            }
        })
    }

    fn finish(mut self) -> Sites {
        self.builder.seal_all_blocks();
        self.sites.slots = Some(self.variables.finish(self.builder.func, self.residents));
        self.builder.finalize(self.isa.frontend_config());
        self.sites
    }

    fn word(&mut self, word: u64) -> Value {
        self.builder.ins().iconst(I64, word as i64)
    }

    fn int(&mut self, number: i64) -> Value {
        self.word(encode_int(number))
    }

    /// Encodes a machine integer that is known to fit.
    fn tag(&mut self, number: Value) -> Value {
        self.builder.ins().iadd(number, number)
    }

    fn untag(&mut self, int: Value) -> Value {
        self.builder.ins().sshr_imm_s(int, 1)
    }

    /// The address that the runtime's offsets count from.
    fn region(&mut self) -> Value {
        let heap_pointer = self.builder.ins().get_pinned_reg(I64);
        self.builder.ins().band_imm_s(heap_pointer, -(REGION_BYTES as i64))
    }

    fn cold_block(&mut self) -> ir::Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }
}

fn type_of(repr: Repr) -> Type {
    match repr {
        Repr::Value | Repr::Int => I64,
        Repr::Float => F64,
        Repr::Pair => F64X2,
    }
}
