//! The verdicts and derivations of each system of bounded quantification.

use std::str::FromStr;

use fsub_frontend::limits::{self, Limit};
use fsub_frontend::solver::{Goal, QuantifierRule, Rules, Verdict};
use fsub_frontend::system::System;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{Assumption, CommandKind, Question};
use fsub_frontend::typing::{Claim, Context, Derivation, Refusal, Typing, Variant};

use crate::as_top::read_as_top;
use crate::derivations::unfold;

/// The steps given to a search that is not known to end. It should give up without a wait.
const SPECULATIVE_STEPS: u64 = 200_000;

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
        match self {
            Calculus::Unified => "unified",
            Calculus::Kernel => "kernel",
            Calculus::Top => "top",
            Calculus::Full => "full",
            Calculus::Loc => "loc",
            Calculus::Strong => "strong",
        }
    }

    fn rules(self) -> Rules {
        Rules::Always(match self {
            Calculus::Unified => return Rules::Unified,
            Calculus::Kernel => QuantifierRule::Fun,
            Calculus::Top => QuantifierRule::Top,
            Calculus::Full => QuantifierRule::Orig,
            Calculus::Loc => QuantifierRule::Loc,
            Calculus::Strong => QuantifierRule::Strong,
        })
    }

    fn steps(self) -> u64 {
        if matches!(self, Calculus::Full | Calculus::Loc) {
            SPECULATIVE_STEPS
        } else {
            limits::SUBTYPING_STEPS
        }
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

/// Judges the commands of a program, which it must be shown in order.
pub struct Judge {
    system: System,
    context: Context,
}

impl Judge {
    pub fn new(system: System) -> Judge {
        Judge { system, context: Context::default() }
    }

    /// Takes note of what a command defines and assumes, before it is judged.
    pub fn admit(&mut self, kind: &CommandKind) {
        self.context.admit(kind);
    }

    /// The answer of `calculus` to a `#sub` or a `#check`, if it has such judgments.
    pub fn verdict(
        &self,
        tables: &mut Tables,
        calculus: Calculus,
        question: &Question,
    ) -> Option<Verdict> {
        let claim = match *question {
            Question::Subtype(sub, sup, _) => Claim::Subtype(Goal { sub, sup }),
            Question::Check(ref term, ty, _) if calculus != Calculus::Strong => {
                Claim::HasType(term, ty)
            }
            Question::Check(..)
            | Question::Type(..)
            | Question::Normalize(..)
            | Question::Equal(..) => return None,
        };
        let mut ask = |calculus| search(tables, &self.context, self.variant(calculus), claim);
        let verdict = match (calculus, ask(calculus), claim) {
            (_, Verdict::Yes, _) => Verdict::Yes,
            // Transitivity is not admissible, so a derivation may exist that the search misses.
            (Calculus::Loc, ..) if ask(Calculus::Full) == Verdict::No => Verdict::No,
            (Calculus::Loc, ..) => Verdict::Unknown,
            // FK-⊤ types all that F<:⊤ does. On β-normal terms it types no more, and for those the
            // search has found a derivation if there is one.
            (Calculus::Top, _, Claim::HasType(term, ty)) => {
                let (context, term, ty) = read_as_top(&mut tables.types, &self.context, term, ty);
                let unified = self.variant(Calculus::Unified);
                match search(tables, &context, unified, Claim::HasType(&term, ty)) {
                    Verdict::No => Verdict::No,
                    Verdict::Yes | Verdict::Unknown => Verdict::Unknown,
                }
            }
            (_, verdict, _) => verdict,
        };
        Some(if tables.types.renew_allowance() { Verdict::Unknown } else { verdict })
    }

    /// A derivation or a failed search, of about `size` steps at most, for each claim of a command.
    pub fn derivations<'a>(
        &self,
        tables: &mut Tables,
        calculus: Calculus,
        kind: &'a CommandKind,
        size: usize,
    ) -> Vec<Derivation<'a>> {
        let assumes: &[Assumption] =
            if let CommandKind::Judgment(context, _) = kind { context } else { &[] };
        let derive = |claim| {
            let typing = Typing::new(tables, &self.context, self.variant(calculus));
            let mut derivation = Derivation { assumes: assumes.to_vec(), ..typing.derive(claim) };
            unfold(&mut derivation, &mut tables.solver(), calculus.rules(), size);
            if tables.types.renew_allowance() {
                derivation.premises.clear();
                derivation.refusal = Some(Refusal::Limit(Limit::Types));
                derivation.is_elided = true;
            }
            derivation
        };
        claims(kind).into_iter().map(derive).collect()
    }

    fn variant(&self, calculus: Calculus) -> Variant {
        let abstraction = self.system.abstraction_decoration();
        Variant { rules: calculus.rules(), steps: calculus.steps(), abstraction }
    }
}

fn search(tables: &mut Tables, context: &Context, variant: Variant, claim: Claim) -> Verdict {
    let result = Typing::new(tables, context, variant).judge(claim);
    result.map_or_else(|refusal| refusal.verdict(), |_| Verdict::Yes)
}

fn claims(kind: &CommandKind) -> Vec<Claim<'_>> {
    match kind {
        CommandKind::Judgment(_, Question::Subtype(sub, sup, _)) => {
            vec![Claim::Subtype(Goal { sub: *sub, sup: *sup })]
        }
        CommandKind::Judgment(_, Question::Check(_, ty, _) | Question::Equal(_, _, ty, _)) => {
            kind.terms().into_iter().map(|term| Claim::HasType(term, *ty)).collect()
        }
        CommandKind::Define(_) | CommandKind::DefineRecursive(_) => {
            let definitions = kind.definitions().iter();
            definitions
                .map(|each| match each.is_declared {
                    true => Claim::HasType(&each.value, each.ty),
                    false => Claim::IsTypable(&each.value),
                })
                .collect()
        }
        CommandKind::Evaluate(..)
        | CommandKind::Open(_)
        | CommandKind::Assume(_)
        | CommandKind::Abbreviate(_)
        | CommandKind::Data(_)
        | CommandKind::Judgment(_, Question::Type(..) | Question::Normalize(..)) => {
            kind.terms().into_iter().map(Claim::IsTypable).collect()
        }
    }
}
