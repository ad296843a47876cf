//! The systems of bounded quantification that can be compared.

use std::str::FromStr;

use fsub_frontend::system::{QuantifierRule, System};

/// A system in which a judgment can be tried. All but the first ignore decorations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Calculus {
    /// FK-⊤, or F∧ for a program written or encoded in it.
    Unified,
    Kernel,
    /// F<:⊤, of Castagna and Pierce.
    Top,
    Full,
    /// F<: with ∀-Loc as its only rule.
    Loc,
    /// Strong Kernel F<:, of Hu and Lhoták.
    Strong,
}

impl Calculus {
    pub const ALL: [Calculus; 6] = [
        Calculus::Unified,
        Calculus::Kernel,
        Calculus::Top,
        Calculus::Full,
        Calculus::Loc,
        Calculus::Strong,
    ];

    pub fn name(self) -> &'static str {
        self.system().name()
    }

    pub fn system(self) -> System {
        System::Plain(match self {
            Calculus::Unified => return System::Unified,
            Calculus::Kernel => QuantifierRule::Fun,
            Calculus::Top => QuantifierRule::Top,
            Calculus::Full => QuantifierRule::Orig,
            Calculus::Loc => QuantifierRule::Loc,
            Calculus::Strong => QuantifierRule::Strong,
        })
    }
}

impl FromStr for Calculus {
    type Err = String;

    fn from_str(name: &str) -> Result<Calculus, String> {
        let found = Calculus::ALL.into_iter().find(|calculus| calculus.name() == name);
        found.ok_or_else(|| {
            format!("the rules are those of {}", Calculus::ALL.map(Calculus::name).join(", "))
        })
    }
}
