//! What generated code refers to by name.

use cranelift_codegen::ir::UserExternalName;
use cranelift_entity::EntityRef;
use fsub_middle::closures::FunctionId;
use fsub_runtime::abi::{Helper, Stub};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Function(FunctionId),
    /// The start of the program's static data.
    Statics,
    Stub(Stub),
    /// The stub that runs this helper. Many share one, but a listing can tell them apart.
    Helper(Helper),
}

pub fn stub_for(helper: Helper) -> Stub {
    if helper == Helper::Fail { Stub::Fail } else { Stub::Help }
}

impl Symbol {
    pub fn to_name(self) -> UserExternalName {
        match self {
            Symbol::Function(function) => UserExternalName::new(0, function.as_u32()),
            Symbol::Statics => UserExternalName::new(1, 0),
            Symbol::Stub(stub) => UserExternalName::new(2, stub as u32),
            Symbol::Helper(helper) => UserExternalName::new(3, helper as u32),
        }
    }

    pub fn from_name(name: &UserExternalName) -> Symbol {
        match name.namespace {
            0 => Symbol::Function(FunctionId::new(name.index as usize)),
            1 => Symbol::Statics,
            2 => Symbol::Stub(Stub::ALL[name.index as usize]),
            _ => Symbol::Helper(Helper::ALL[name.index as usize]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_runtimes_symbols_survive_cranelift() {
        let (stubs, helpers) = (Stub::ALL.map(Symbol::Stub), Helper::ALL.map(Symbol::Helper));
        for symbol in stubs.into_iter().chain(helpers) {
            assert_eq!(Symbol::from_name(&symbol.to_name()), symbol);
        }
    }
}
