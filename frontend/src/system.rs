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
    /// A system with one quantifier, compared by this rule. Decorations are ignored, and no term runs.
    Plain(QuantifierRule),
}

/// The ways to derive `All X<:S0. S1 <: All X<:T0. T1`. Those for `Some` are their duals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum QuantifierRule {
    Fun,
    Loc,
    Top,
    /// The undecidable rule of full F<:.
    Orig,
    /// The rule of Strong Kernel F<:, which has a context for each side.
    Strong,
}

impl System {
    /// F<:⊤, of Castagna and Pierce.
    pub const TOP: System = System::Plain(QuantifierRule::Top);
    /// The original F<:.
    pub const FULL: System = System::Plain(QuantifierRule::Orig);

    /// Those that a file can name.
    pub(crate) const ALL: [System; 5] =
        [System::Unified, System::Kernel, System::Wedge, System::TOP, System::FULL];

    pub fn name(self) -> &'static str {
        match self {
            System::Unified => "unified",
            System::Kernel | System::Plain(QuantifierRule::Fun) => "kernel",
            System::Wedge => "wedge",
            System::Plain(QuantifierRule::Top) => "top",
            System::Plain(QuantifierRule::Orig) => "full",
            System::Plain(QuantifierRule::Loc) => "loc",
            System::Plain(QuantifierRule::Strong) => "strong",
        }
    }

    pub fn sole_rule(self) -> Option<QuantifierRule> {
        if let System::Plain(rule) = self { Some(rule) } else { None }
    }

    /// Whether it is FK-⊤.
    pub fn has_decorations(self) -> bool {
        matches!(self, System::Unified | System::Kernel)
    }

    /// What a plain `All` or `Some` means. Without bounds the rules ∀-Top and ∀-Fun agree, so
    /// either decoration could stand for the quantifier of F∧.
    pub(crate) fn plain_decoration(self) -> Decoration {
        match self {
            System::Unified | System::Wedge | System::TOP => Decoration::Top,
            System::Kernel | System::Plain(_) => Decoration::Kernel,
        }
    }

    /// The quantifier in the type of a type abstraction.
    pub fn abstraction_decoration(self) -> Decoration {
        match self {
            System::Unified | System::Kernel | System::Plain(_) => Decoration::Kernel,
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
    /// The program has `Bot`, exceptions, `Rec` or type operators, of which the paper says nothing.
    Extended,
}

impl Fragment {
    pub(crate) fn add(&mut self, decoration: Decoration) {
        let is_uniform = *self == Fragment::Either || *self == Fragment::Uniform(decoration);
        if *self != Fragment::Extended {
            *self = if is_uniform { Fragment::Uniform(decoration) } else { Fragment::Mixed };
        }
    }

    /// Whether every search for a subtyping is known to end.
    pub fn is_decidable(self, system: System) -> bool {
        !matches!(self, Fragment::Mixed | Fragment::Extended) && system != System::FULL
    }

    /// Its name for a program in `system`.
    pub fn name(self, system: System) -> &'static str {
        match (self, system) {
            (Fragment::Mixed, _) => "mixed",
            (Fragment::Extended, _) => "extended",
            (_, System::Wedge | System::Plain(_)) => system.name(),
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
        found.ok_or_else(|| {
            "the systems are `unified`, `kernel`, `wedge`, `top` and `full`".to_owned()
        })
    }
}
