//! The type systems in which a file can be written.

use std::str::FromStr;

use crate::types::Decoration;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum System {
    /// FK-⊤, where a plain `All` is `All^T`.
    #[default]
    Unified,
    /// FK-⊤, where a plain `All` is `All^K`.
    Kernel,
    /// F∧: meets, and no bounds.
    Wedge,
}

impl System {
    pub(crate) const ALL: [System; 3] = [System::Unified, System::Kernel, System::Wedge];

    pub fn name(self) -> &'static str {
        match self {
            System::Unified => "unified",
            System::Kernel => "kernel",
            System::Wedge => "wedge",
        }
    }

    /// What a plain `All` or `Some` means. Without bounds the rules ∀-Top and ∀-Fun agree, so
    /// either decoration could stand for the quantifier of F∧.
    pub(crate) fn plain_decoration(self) -> Decoration {
        match self {
            System::Kernel => Decoration::Kernel,
            System::Unified | System::Wedge => Decoration::Top,
        }
    }

    /// The quantifier in the type of a type abstraction.
    pub fn abstraction_decoration(self) -> Decoration {
        match self {
            System::Unified | System::Kernel => Decoration::Kernel,
            System::Wedge => Decoration::Top,
        }
    }
}

/// The decorations that a program has, other than the `All^K` of its minimal types.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Fragment {
    /// None, so that the program lies in both uniform fragments.
    #[default]
    Either,
    Uniform(Decoration),
    /// Both. A comparison of two types may then never end.
    Mixed,
}

impl Fragment {
    pub(crate) fn add(&mut self, decoration: Decoration) {
        let is_uniform = *self == Fragment::Either || *self == Fragment::Uniform(decoration);
        *self = if is_uniform { Fragment::Uniform(decoration) } else { Fragment::Mixed };
    }

    /// Its name for a program in `system`.
    pub fn name(self, system: System) -> &'static str {
        match (self, system) {
            (Fragment::Mixed, _) => "mixed",
            (_, System::Wedge) => "wedge",
            (Fragment::Uniform(Decoration::Kernel), _) | (Fragment::Either, System::Kernel) => {
                "kernel"
            }
            (Fragment::Uniform(Decoration::Top), _) | (Fragment::Either, System::Unified) => "top",
        }
    }
}

impl FromStr for System {
    type Err = String;

    fn from_str(name: &str) -> Result<System, String> {
        let found = System::ALL.into_iter().find(|system| system.name() == name);
        found.ok_or_else(|| "the systems are `unified`, `kernel` and `wedge`".to_owned())
    }
}
