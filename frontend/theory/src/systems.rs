//! The verdicts and derivations of each system of bounded quantification.

use std::str::FromStr;

use fsub_frontend::derivation::Derivation;
use fsub_frontend::limits;
use fsub_frontend::system::System;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{Assumption, CommandKind, Question, Term};
use fsub_frontend::types::Type;
use fsub_frontend::types::subtyping::{Goal, QuantifierRule, Rules, Verdict};

use super::typing::{Context, Typing};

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

/// What a command claims.
#[derive(Clone, Copy)]
enum Claim<'a> {
    Subtype(Goal),
    /// Without a type, that the term has some type.
    Typing(&'a Term, Option<Type>),
}

impl Judge {
    pub fn new(system: System) -> Judge {
        Judge { system, context: Context::default() }
    }

    /// Takes note of what a command defines and assumes, before it is judged.
    pub fn admit(&mut self, kind: &CommandKind) {
        self.context.extend(kind.defined());
        if let CommandKind::Judgment(context, _) = kind {
            self.context.extend(context.iter().filter_map(|assumption| assumption.as_term()));
        }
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
                Claim::Typing(term, Some(ty))
            }
            _ => return None,
        };
        let mut search = |calculus| self.search(tables, calculus, claim).verdict();
        let verdict = match (calculus, search(calculus), claim) {
            (_, Verdict::Yes, _) => Verdict::Yes,
            // Transitivity is not admissible, so a derivation may exist that the search misses.
            (Calculus::Loc, ..) if search(Calculus::Full) == Verdict::No => Verdict::No,
            (Calculus::Loc, ..) => Verdict::Unknown,
            // FK-⊤ types all that F<:⊤ does. On β-normal terms it types no more, and for those the
            // search has found a derivation if there is one.
            (Calculus::Top, _, Claim::Typing(term, Some(ty))) => {
                let mut typing = self.typing(tables, Calculus::Unified).reading_as_top();
                match typing.check_written(term, ty).verdict() {
                    Verdict::No => Verdict::No,
                    _ => Verdict::Unknown,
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
            let mut derivation =
                Derivation { assumes: assumes.to_vec(), ..self.search(tables, calculus, claim) };
            derivation.unfold(&mut tables.types, calculus.rules(), size);
            if tables.types.renew_allowance() {
                derivation.premises.clear();
                (derivation.outcome, derivation.is_elided) = (Verdict::Unknown.into(), true);
            }
            derivation
        };
        claims(kind).into_iter().map(derive).collect()
    }

    fn typing<'t>(&'t self, tables: &'t mut Tables, calculus: Calculus) -> Typing<'t> {
        Typing::new(
            tables,
            &self.context,
            calculus.rules(),
            calculus.steps(),
            self.system.abstraction_decoration(),
        )
    }

    fn search<'a>(
        &self,
        tables: &mut Tables,
        calculus: Calculus,
        claim: Claim<'a>,
    ) -> Derivation<'a> {
        match claim {
            Claim::Subtype(goal) => {
                Derivation::subtyping(&mut tables.types, calculus.rules(), goal, calculus.steps())
            }
            Claim::Typing(term, Some(ty)) => self.typing(tables, calculus).check_written(term, ty),
            Claim::Typing(term, None) => self.typing(tables, calculus).minimal(term),
        }
    }
}

fn claims(kind: &CommandKind) -> Vec<Claim<'_>> {
    match kind {
        CommandKind::Judgment(_, Question::Subtype(sub, sup, _)) => {
            vec![Claim::Subtype(Goal { sub: *sub, sup: *sup })]
        }
        CommandKind::Judgment(_, Question::Check(_, ty, _) | Question::Equal(_, _, ty, _)) => {
            kind.terms().into_iter().map(|term| Claim::Typing(term, Some(*ty))).collect()
        }
        CommandKind::Define(_) | CommandKind::DefineRecursive(_) => {
            let definitions = kind.definitions().iter();
            definitions
                .map(|each| Claim::Typing(&each.value, each.is_declared.then_some(each.ty)))
                .collect()
        }
        _ => kind.terms().into_iter().map(|term| Claim::Typing(term, None)).collect(),
    }
}
