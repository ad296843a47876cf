//! Random types, programs and near misses, as source text.
//!
//! This crate shares no code with the compiler. `model` has types and subtyping of its own, and
//! `generate` builds terms to fit them, so it knows what the checker must answer. Whatever it makes
//! is a function of [`Settings`] and a [`Seed`], and is made smaller by [`Seed::shrink`].

mod choices;
mod features;
mod generate;
mod model;
mod names;
mod seed;

pub use features::{Feature, Features};
pub use generate::{Chain, Program, Typing, chain, ill_typed_program, program, typing};
pub use seed::Seed;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub system: System,
    pub quantifiers: Quantifiers,
    /// Only the paper's calculus: `Top`, variables, arrows and `All`.
    pub core_only: bool,
    pub annotations: Annotations,
    /// Roughly how many constructs a term has, beyond those that its type demands.
    pub size: u32,
}

/// The system in which the text is to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    Unified,
    Kernel,
}

/// The decorations of the quantifiers that are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifiers {
    Kernel,
    Top,
    Mixed,
}

/// Which type arguments and parameter types are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Annotations {
    All,
    /// Some are left out where an argument or the expected type determines them.
    Needed,
    /// Some are left out at random, so the checker may refuse the program.
    Few,
}

impl Settings {
    /// The whole language, with every annotation, and only the plain quantifiers of `system`.
    pub fn plain(system: System) -> Settings {
        let quantifiers = match system {
            System::Unified => Quantifiers::Top,
            System::Kernel => Quantifiers::Kernel,
        };
        Settings { system, quantifiers, core_only: false, annotations: Annotations::All, size: 12 }
    }

    /// The command that selects the system.
    pub fn header(&self) -> &'static str {
        match self.system {
            System::Unified => "#system unified;\n",
            System::Kernel => "#system kernel;\n",
        }
    }
}
