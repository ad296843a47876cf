//! Putting a program in executable memory.

use std::{io, mem};

use cranelift_codegen::ir::Signature;
use cranelift_codegen::isa::CallConv;
use cranelift_entity::PrimaryMap;
use cranelift_jit::{BranchProtection, JITBuilder, JITMemoryKind, JITMemoryProvider, JITModule};
use cranelift_module::{
    DataDescription, DataId, FuncId, Linkage, Module, ModuleError, ModuleReloc, ModuleRelocTarget,
    ModuleResult, default_libcall_names,
};
use fsub_middle::closures::FunctionId;
use fsub_runtime::abi::Stub;
use fsub_runtime::layout::{CODE_ARITY_OFFSET, CODE_FIELDS_OFFSET, WORD_BYTES, Word};
use fsub_runtime::{CodeSpace, Room};

use crate::error::Error;
use crate::image::{Routine, Routines};
use crate::native::code::{CODE_ALIGNMENT, Code};
use crate::native::codegen::Target;
use crate::native::lower::SUSPENSION_CODE_OFFSET;
use crate::native::processor;
use crate::native::symbol::{Symbol, stub_for};
use crate::unit::Unit;
use crate::unit::statics::Constant;

/// References within an image have 32 bits.
const MAX_IMAGE_BYTES: u64 = 1 << 30;

pub fn link(
    unit: &Unit<'_>,
    codes: PrimaryMap<FunctionId, Code>,
    target: &Target,
    space: &mut CodeSpace,
) -> Result<Routines, Error> {
    // Each function has room for a prefix and for alignment, as does the data.
    let room = |code: &Code| {
        code.bytes.len() + 2 * CODE_ALIGNMENT + code.references.len() * processor::VENEER_BYTES
    };
    let code_bytes: usize = codes.values().map(room).sum();
    let data_bytes = unit.statics.bytes() as usize + 2 * WORD_BYTES as usize;
    let what = "bytes of machine code and constants";
    Error::check_limit(code_bytes + data_bytes, MAX_IMAGE_BYTES, what)?;

    let link = |room| {
        let mut builder = JITBuilder::with_isa(target.isa.clone(), default_libcall_names());
        builder.memory_provider(Box::new(Provider(room)));
        builder
            .symbols(Stub::ALL.map(|stub| (format!("{stub:?}"), processor::stubs::address(stub))));
        Linker::declare(unit, &mut JITModule::new(builder))?.define(codes)
    };
    space.fill(code_bytes as u64, data_bytes as u64, link).ok_or(Error::OutOfMemory)?
}

/// Hands out room in a [`CodeSpace`], which itself protects the memory and frees it.
struct Provider(Room);

impl JITMemoryProvider for Provider {
    fn allocate(&mut self, size: usize, align: u64, kind: JITMemoryKind) -> io::Result<*mut u8> {
        let free = match kind {
            JITMemoryKind::Executable => &mut self.0.code,
            JITMemoryKind::ReadOnly => &mut self.0.data,
            JITMemoryKind::Writable => return Err(io::ErrorKind::Unsupported.into()),
        };
        let start = free.start.next_multiple_of(align);
        free.start = start + size as u64;
        if free.start > free.end {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        Ok(start as *mut u8)
    }

    #[expect(unsafe_code, reason = "the trait declares it so")]
    unsafe fn free_memory(&mut self) {}

    fn finalize(&mut self, _: BranchProtection) -> ModuleResult<()> {
        Ok(())
    }
}

struct Linker<'a> {
    unit: &'a Unit<'a>,
    module: &'a mut JITModule,
    functions: PrimaryMap<FunctionId, FuncId>,
    stubs: Vec<FuncId>,
    statics: DataId,
}

impl<'a> Linker<'a> {
    fn declare(unit: &'a Unit<'a>, module: &'a mut JITModule) -> Result<Linker<'a>, Error> {
        // The code is compiled already, so the module has no use for signatures.
        let signature = Signature::new(CallConv::Tail);
        let functions =
            unit.function_ids().map(|_| Ok(module.declare_anonymous_function(&signature)?));
        let functions = functions.collect::<Result<_, Error>>()?;
        let stubs = Stub::ALL.iter().map(|stub| {
            Ok(module.declare_function(&format!("{stub:?}"), Linkage::Import, &signature)?)
        });
        let stubs = stubs.collect::<Result<_, Error>>()?;
        let statics = module.declare_anonymous_data(false, false)?;
        Ok(Linker { unit, module, functions, stubs, statics })
    }

    fn define(mut self, mut codes: PrimaryMap<FunctionId, Code>) -> Result<Routines, Error> {
        for (id, code) in &mut codes {
            self.define_function(id, code)?;
        }
        self.define_statics()?;
        self.module.finalize_definitions()?;
        let start = |id| {
            let blob = self.module.get_finalized_function(self.functions[id]);
            blob as Word + self.prefix_bytes(id) as Word
        };
        let routine = |(id, Code { bytes, frames, traps, places, place, .. })| Routine {
            start: start(id),
            bytes: bytes.len() as u32,
            frames,
            traps,
            places,
            place,
        };
        Ok(codes.into_iter().map(routine).collect())
    }

    fn define_function(&mut self, id: FunctionId, code: &mut Code) -> Result<(), Error> {
        let prefix = self.prefix_bytes(id);
        let mut bytes = vec![0; prefix];
        if let Some((fields, arity)) = self.unit.closure_info(id) {
            for (offset, number) in [(CODE_FIELDS_OFFSET, fields), (CODE_ARITY_OFFSET, arity)] {
                let at = prefix - offset.unsigned_abs() as usize;
                bytes[at..at + 4].copy_from_slice(&(number as u32).to_le_bytes());
            }
        }
        bytes.extend(&code.bytes);
        let relocations = mem::take(&mut code.references).into_iter().map(|reference| {
            let (name, addend) = self.resolve(reference.symbol);
            let (offset, kind) = (prefix as u32 + reference.offset, reference.kind);
            ModuleReloc { offset, kind, name, addend: addend + reference.addend }
        });
        let relocations: Vec<_> = relocations.collect();
        let alignment = CODE_ALIGNMENT as u64;
        Ok(self.module.define_function_bytes(
            self.functions[id],
            alignment,
            &bytes,
            &relocations,
        )?)
    }

    fn define_statics(&mut self) -> Result<(), Error> {
        let mut data = DataDescription::new();
        let mut bytes = Vec::new();
        for constant in &self.unit.statics.words {
            let (word, reference) = match *constant {
                Constant::Word(word) => (word, None),
                Constant::Pointer(offset) => (offset, Some(Symbol::Statics)),
                Constant::Code(function) => (0, Some(Symbol::Function(function))),
            };
            if let Some((name, addend)) = reference.map(|symbol| self.resolve(symbol)) {
                let target = data.import_global_value(name);
                data.write_data_addr(bytes.len() as u32, target, addend + word as i64);
            }
            bytes.extend(word.to_le_bytes());
        }
        data.define(bytes.into());
        data.set_align(WORD_BYTES);
        Ok(self.module.define_data(self.statics, &data)?)
    }

    fn resolve(&self, symbol: Symbol) -> (ModuleRelocTarget, i64) {
        match symbol {
            Symbol::Function(id) => (self.functions[id].into(), self.prefix_bytes(id) as i64),
            Symbol::Statics => (self.statics.into(), 0),
            Symbol::Stub(stub) => (self.stubs[stub as usize].into(), 0),
            Symbol::Helper(helper) => self.resolve(Symbol::Stub(stub_for(helper))),
        }
    }

    /// The room before a function's code for what describes its closures.
    fn prefix_bytes(&self, id: FunctionId) -> usize {
        match self.unit.closure_info(id) {
            None => 0,
            Some((_, 0)) => SUSPENSION_CODE_OFFSET as usize,
            Some(_) => CODE_ALIGNMENT,
        }
    }
}

impl From<ModuleError> for Error {
    fn from(error: ModuleError) -> Error {
        if let ModuleError::Allocation { .. } = error {
            Error::OutOfMemory
        } else {
            Error::internal(error)
        }
    }
}
