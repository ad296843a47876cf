//! A program in executable memory.

use std::{io, mem};

use cranelift_codegen::ir::Signature;
use cranelift_codegen::isa::CallConv;
use cranelift_entity::PrimaryMap;
use cranelift_jit::{BranchProtection, JITBuilder, JITMemoryKind, JITMemoryProvider, JITModule};
use cranelift_module::{
    DataDescription, DataId, FuncId, Linkage, Module, ModuleError, ModuleReloc, ModuleRelocTarget,
    ModuleResult, default_libcall_names,
};
use fsub_middle::closures::{FunctionId, Place};
use fsub_runtime::abi::{FrameMap, Stub};
use fsub_runtime::layout::{CODE_ARITY_OFFSET, CODE_FIELDS_OFFSET, WORD_BYTES, Word};
use fsub_runtime::{CodeSpace, Room};

use crate::code::{CODE_ALIGNMENT, Code, Trap};
use crate::codegen::Target;
use crate::error::Error;
use crate::lower::SUSPENSION_CODE_OFFSET;
use crate::profile::Counters;
use crate::statics::Constant;
use crate::symbol::Symbol;
use crate::unit::Unit;

/// References within an image have 32 bits.
const MAX_IMAGE_BYTES: u64 = 1 << 30;

pub struct Image {
    /// With their addresses.
    functions: PrimaryMap<FunctionId, (Word, Code)>,
    entries: Vec<FunctionId>,
    pub counters: Option<Counters>,
}

impl Image {
    pub fn link(
        unit: Unit<'_>,
        codes: PrimaryMap<FunctionId, Code>,
        target: &Target,
        space: &mut CodeSpace,
    ) -> Result<Image, Error> {
        // Each function has room for a prefix and for alignment, as does the data.
        let code_bytes: usize = codes.values().map(|c| c.bytes.len() + 2 * CODE_ALIGNMENT).sum();
        let data_bytes = unit.statics.bytes() as usize + 2 * WORD_BYTES as usize;
        let what = "bytes of machine code and constants";
        Error::check_limit(code_bytes + data_bytes, MAX_IMAGE_BYTES, what)?;

        let link = |room| {
            let mut builder = JITBuilder::with_isa(target.isa.clone(), default_libcall_names());
            builder.memory_provider(Box::new(Provider(room)));
            builder.symbols(
                Stub::ALL.map(|stub| (format!("{stub:?}"), fsub_runtime::stub_address(stub))),
            );
            Linker::declare(&unit, &mut JITModule::new(builder))?.define(codes)
        };
        let functions = space.fill(code_bytes as u64, data_bytes as u64, link);
        let functions = functions.ok_or(Error::OutOfMemory)??;
        Ok(Image { functions, entries: unit.program.entries.clone(), counters: unit.counters })
    }

    pub fn entries(&self) -> impl Iterator<Item = *const u8> {
        self.entries.iter().map(|&entry| self.functions[entry].0 as *const u8)
    }

    /// By return address.
    pub fn frame_maps(&self) -> impl Iterator<Item = (Word, FrameMap)> {
        self.functions.values().flat_map(|(start, code)| {
            code.frames.iter().map(move |&(offset, map)| (start + Word::from(offset), map))
        })
    }

    pub fn trap_at(&self, address: Word) -> Option<Trap> {
        let (code, offset) = self.locate(address)?;
        code.trap_at(offset)
    }

    pub fn place_at(&self, address: Word) -> Option<Place> {
        let (code, offset) = self.locate(address)?;
        code.place_at(offset).or(Some(code.place).filter(|&place| place != Place::default()))
    }

    /// As [`Image::place_at`], but an instruction without a place belongs with the one before it.
    pub fn place_near(&self, address: Word) -> Option<Place> {
        let (code, offset) = self.locate(address)?;
        let before =
            &code.places[..code.places.partition_point(|(range, _)| range.start <= offset)];
        let mut places = before.iter().rev().map(|&(_, place)| place);
        Some(places.find(|&place| place != Place::default()).unwrap_or(code.place))
    }

    fn locate(&self, address: Word) -> Option<(&Code, u32)> {
        self.functions.values().find_map(|(start, code)| {
            let offset = u32::try_from(address.checked_sub(*start)?).ok()?;
            ((offset as usize) < code.bytes.len()).then_some((code, offset))
        })
    }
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

    fn define(
        mut self,
        mut codes: PrimaryMap<FunctionId, Code>,
    ) -> Result<PrimaryMap<FunctionId, (Word, Code)>, Error> {
        for (id, code) in &mut codes {
            self.define_function(id, code)?;
        }
        self.define_statics()?;
        self.module.finalize_definitions()?;
        let start = |id| {
            let blob = self.module.get_finalized_function(self.functions[id]);
            blob as Word + self.prefix_bytes(id) as Word
        };
        Ok(codes.into_iter().map(|(id, code)| (start(id), code)).collect())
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
