//! What generated code refers to by name.

use cranelift_codegen::ir::UserExternalName;
use cranelift_entity::EntityRef;
use fsub_middle::closures::FunctionId;
use fsub_runtime::abi::Stub;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Function(FunctionId),
    /// The start of the program's static data.
    Statics,
    Stub(Stub),
}

impl Symbol {
    pub fn to_name(self) -> UserExternalName {
        match self {
            Symbol::Function(function) => UserExternalName::new(0, function.as_u32()),
            Symbol::Statics => UserExternalName::new(1, 0),
            Symbol::Stub(stub) => UserExternalName::new(2, stub as u32),
        }
    }

    pub fn from_name(name: &UserExternalName) -> Symbol {
        match name.namespace {
            0 => Symbol::Function(FunctionId::new(name.index as usize)),
            1 => Symbol::Statics,
            _ => Symbol::Stub(Stub::ALL[name.index as usize]),
        }
    }
}
