//! Calls, to generated code and to the runtime.
//!
//! All generated functions use Cranelift's tail-call convention. A closure's header is the address
//! of its code, and its arity is stored just before that.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{
    AbiParam, ExtFuncData, ExternalName, FuncRef, GlobalValueData, InstBuilder, SigRef, Signature,
    Type, Value,
};
use cranelift_codegen::isa::CallConv;
use fsub_middle::closures::{Atom, Callee, Function, MAX_ARITY, Repr};
use fsub_runtime::abi::{ARGUMENTS_OFFSET, Helper, Stub};
use fsub_runtime::layout::{CODE_ARITY_OFFSET, HEADER_OFFSET, WORD_BYTES};
use rustc_hash::FxHashMap;

use super::{Lowering, MEMORY, Transfer, Values, type_of};
use crate::native::symbol::Symbol;
use crate::unit::apply::Role;
use crate::unit::statics::Constant;

/// A suspension's code starts this far into an aligned block, so that no other header has the
/// same low four bits.
pub const SUSPENSION_CODE_OFFSET: i64 = 8;

/// What the function under construction has declared already.
#[derive(Default)]
pub struct Imports {
    functions: FxHashMap<Symbol, FuncRef>,
    /// By arity.
    closures: [Option<SigRef>; MAX_ARITY + 1],
}

enum Target {
    Direct(FuncRef),
    Indirect(SigRef, Value),
}

/// How many arguments Cranelift passes in general registers, and in float registers.
const REGISTER_ARGUMENTS: [usize; 2] = [6, 8];

/// The type of each parameter, and whether it is passed in a register.
fn passing(function: &Function) -> impl Iterator<Item = (Type, bool)> {
    let mut left = REGISTER_ARGUMENTS;
    function.parameters().iter().map(move |&var| {
        let repr = function.vars[var].repr;
        let left = &mut left[usize::from(repr == Repr::Float)];
        let in_register = *left > 0;
        *left -= usize::from(in_register);
        (type_of(repr), in_register)
    })
}

fn argument_offset(position: usize) -> i32 {
    (ARGUMENTS_OFFSET + position as u64 * WORD_BYTES) as i32
}

pub fn signature_of(function: &Function) -> Signature {
    let in_registers = passing(function).filter(|&(_, in_register)| in_register);
    Signature {
        params: in_registers.map(|(kind, _)| AbiParam::new(kind)).collect(),
        returns: function.results.iter().map(|&repr| AbiParam::new(type_of(repr))).collect(),
        call_conv: CallConv::Tail,
    }
}

fn word_signature(parameters: usize, results: usize, call_conv: CallConv) -> Signature {
    let words = |count| vec![AbiParam::new(I64); count];
    Signature { params: words(parameters), returns: words(results), call_conv }
}

impl Lowering<'_> {
    pub(super) fn call(&mut self, callee: Callee, operands: &[Atom]) -> Values {
        let (target, arguments) = self.prepare(callee, operands);
        self.vacate_registers();
        self.note_call(&arguments);
        let instruction = match target {
            Target::Direct(function) => self.builder.ins().call(function, &arguments),
            Target::Indirect(signature, code) => {
                self.builder.ins().call_indirect(signature, code, &arguments)
            }
        };
        self.builder.inst_results(instruction).into()
    }

    pub(super) fn tail_call(&mut self, callee: Callee, operands: &[Atom]) {
        let (target, arguments) = self.prepare(callee, operands);
        self.note_call(&arguments);
        match target {
            Target::Direct(function) => self.builder.ins().return_call(function, &arguments),
            Target::Indirect(signature, code) => {
                self.builder.ins().return_call_indirect(signature, code, &arguments)
            }
        };
    }

    fn note_call(&mut self, arguments: &[Value]) {
        let is_word = |&&value: &&Value| self.builder.func.dfg.value_type(value) == I64;
        self.note_transfer(Transfer::Call(arguments.iter().filter(is_word).count()));
    }

    /// Stores the arguments that do not fit in registers, and returns the others.
    fn pass(&mut self, callee: &Function, arguments: &[Atom]) -> Values {
        let mut region = None;
        let mut in_registers = Values::new();
        for (position, (&argument, (_, fits))) in arguments.iter().zip(passing(callee)).enumerate()
        {
            let value = self.operand(argument);
            if fits {
                in_registers.push(value);
            } else {
                let region = *region.get_or_insert_with(|| self.region());
                self.builder.ins().store(MEMORY, value, region, argument_offset(position));
            }
        }
        in_registers
    }

    /// Defines the function's own parameters, given those in registers.
    pub(super) fn receive(&mut self, in_registers: Values) {
        let mut region = None;
        let mut in_registers = in_registers.into_iter();
        let parameters = self.function.parameters().iter().zip(passing(self.function));
        for (position, (&parameter, (kind, fits))) in parameters.enumerate() {
            let value = fits.then(|| in_registers.next()).flatten().unwrap_or_else(|| {
                let region = *region.get_or_insert_with(|| self.region());
                self.builder.ins().load(kind, MEMORY, region, argument_offset(position))
            });
            self.define(parameter, value);
        }
    }

    fn prepare(&mut self, callee: Callee, operands: &[Atom]) -> (Target, Values) {
        if let Callee::Direct(id) = callee {
            let arguments = self.pass(self.unit.function(id), operands);
            return (Target::Direct(self.import(Symbol::Function(id))), arguments);
        }
        if callee == Callee::Catching {
            return (
                Target::Direct(self.import(Symbol::Stub(Stub::Catch))),
                self.operands(operands),
            );
        }
        let count = operands.len() - 1;
        let adapter =
            self.unit.adapters.find(Role::Apply(count)).filter(|_| callee == Callee::Unknown);
        let mut arguments = self.operands(&operands[1..]);
        let closure = self.operand(operands[0]);
        arguments.insert(0, closure);
        let mut code = self.builder.ins().load(I64, MEMORY, closure, HEADER_OFFSET);
        if let Some(adapter) = adapter {
            // Choosing the target, rather than branching, leaves one call and one frame map.
            let arity = self.builder.ins().load(I32, MEMORY, code, CODE_ARITY_OFFSET);
            let is_exact = self.builder.ins().icmp_imm_s(IntCC::Equal, arity, count as i64);
            let adapter = self.constant(Constant::Code(adapter));
            code = self.builder.ins().select(is_exact, code, adapter);
        }
        let signature = *self.imports.closures[count].get_or_insert_with(|| {
            self.builder.import_signature(word_signature(1 + count, 1, CallConv::Tail))
        });
        (Target::Indirect(signature, code), arguments)
    }

    pub(super) fn arity(&mut self, closure: Atom) -> Value {
        let code = self.load(closure, HEADER_OFFSET);
        let arity = self.builder.ins().uload32(MEMORY, code, CODE_ARITY_OFFSET);
        self.tag(arity)
    }

    /// Each of the levels has allocated so many words.
    pub(super) fn is_too_deep(&mut self, levels: Atom, words: u32) -> Value {
        let most = Atom::Int(self.unit.limits.most_levels(words));
        let [levels, most] = [levels, most].map(|int| self.operand(int));
        self.builder.ins().icmp(IntCC::SignedGreaterThan, levels, most)
    }

    /// Runs a helper on up to three words.
    pub(super) fn help(&mut self, helper: Helper, operands: &[Value]) -> Value {
        let mut arguments = Values::from_elem(self.word(helper as u64), 4);
        arguments[1..=operands.len()].copy_from_slice(operands);
        self.vacate_registers();
        self.note_call(&arguments[..=operands.len()]);
        let stub = self.import(Symbol::Helper(helper));
        let instruction = self.builder.ins().call(stub, &arguments);
        self.builder.inst_results(instruction)[0]
    }

    /// Runs a helper on a number and a value.
    pub(super) fn hand_over(&mut self, helper: Helper, number: u32, value: Atom) -> Value {
        let operands = self.operands(&[Atom::Int(number.into()), value]);
        self.help(helper, &operands)
    }

    /// Calls a stub that preserves the registers.
    pub(super) fn call_stub(&mut self, stub: Stub, arguments: &[Value]) {
        self.note_transfer(Transfer::Stub(arguments.len()));
        let stub = self.import(Symbol::Stub(stub));
        self.builder.ins().call(stub, arguments);
    }

    pub(super) fn constant(&mut self, constant: Constant) -> Value {
        match constant {
            Constant::Word(word) => self.word(word),
            Constant::Code(function) => {
                let function = self.import(Symbol::Function(function));
                self.builder.ins().func_addr(I64, function)
            }
            Constant::Pointer(offset) => {
                let (name, offset) = (self.name(Symbol::Statics), (offset as i64).into());
                let data = GlobalValueData::Symbol { name, offset, colocated: true, tls: false };
                let global = self.builder.create_global_value(data);
                self.builder.ins().symbol_value(I64, global)
            }
        }
    }

    fn import(&mut self, symbol: Symbol) -> FuncRef {
        if let Some(&function) = self.imports.functions.get(&symbol) {
            return function;
        }
        let signature = match symbol {
            Symbol::Function(id) => signature_of(self.unit.function(id)),
            Symbol::Stub(Stub::Reserve) => word_signature(2, 0, CallConv::PreserveAll),
            Symbol::Stub(Stub::Remember) => word_signature(1, 0, CallConv::PreserveAll),
            Symbol::Helper(_) | Symbol::Stub(Stub::Help | Stub::Fail) => {
                word_signature(4, 1, CallConv::SystemV)
            }
            Symbol::Stub(Stub::Catch) => word_signature(1, 2, CallConv::SystemV),
            Symbol::Statics => unreachable!("static data is never called"),
        };
        let data = ExtFuncData {
            name: self.name(symbol),
            signature: self.builder.import_signature(signature),
            colocated: matches!(symbol, Symbol::Function(_)),
            patchable: false,
        };
        let function = self.builder.import_function(data);
        self.imports.functions.insert(symbol, function);
        function
    }

    fn name(&mut self, symbol: Symbol) -> ExternalName {
        ExternalName::user(self.builder.func.declare_imported_user_function(symbol.to_name()))
    }
}
