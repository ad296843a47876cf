//! What one system says of the commands of a program, and its evidence.
//!
//! A `yes` has a derivation in that system, definitions included. A `no` has been [refuted](crate::refute).

use fsub_frontend::listing::Listing;
use fsub_frontend::solver::{Goal, Verdict};
use fsub_frontend::system::{QuantifierRule, System};
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{Assumption, Command, CommandKind, Question, TermVar};
use fsub_frontend::typing::{Claim, Context, Derivation, Form, Typing, Variant};

use crate::counterexample;
use crate::derive::{Deriver, Detail};
use crate::earlier::Earlier;
use crate::equation::{Equation, Outcome};
use crate::normalize::Definitions;
use crate::refute::is_refuted;

/// Judges the commands of a program, which it must be shown in order. Their annotations should have
/// been inferred for its system.
pub struct Judge<'a> {
    system: System,
    /// Lacks the definitions that the system does not derive.
    context: Context,
    earlier: Earlier<'a>,
    /// What the latest command would define, if it was not derived. Its own derivation may need them.
    refused: Vec<TermVar>,
}

/// Why an equation holds, or why it does not.
pub enum Evidence {
    Proof(Derivation<'static>),
    /// A program that prints different results for the two sides.
    Counterexample(Listing),
}

impl<'a> Judge<'a> {
    pub fn new(system: System) -> Self {
        Judge {
            system,
            context: Context::default(),
            earlier: Earlier::default(),
            refused: Vec::new(),
        }
    }

    /// Takes note of a command, before it is asked about. Gives whether what it defines was derived.
    pub fn admit(&mut self, tables: &mut Tables, command: &'a Command) -> bool {
        self.refused.drain(..).for_each(|var| self.context.forget(var));
        let kind = &command.kind;
        self.context.admit(kind);
        self.earlier.push(command);
        let mut typings: Vec<_> =
            kind.definitions().iter().map(|each| (&each.value, each.ty)).collect();
        if let CommandKind::Open(opening) = kind {
            typings.push((&opening.package, opening.package_type));
        }
        let is_derived =
            typings.into_iter().all(|(term, ty)| self.derives(tables, Claim::HasType(term, ty)));
        if !is_derived {
            self.refused.extend(kind.defined().map(|(var, _)| var));
        } else if self.system == System::TOP {
            self.context.keep_value(kind);
        }
        is_derived
    }

    /// The answer to a `#sub` or a `#check`, if the system has such judgments.
    pub fn verdict(&self, tables: &mut Tables, kind: &CommandKind) -> Option<Verdict> {
        let CommandKind::Judgment(_, Question::Subtype(..) | Question::Check(..)) = kind else {
            return None;
        };
        let claim = self.claims(kind).pop()?;
        if self.derives(tables, claim) {
            return Some(Verdict::Yes);
        }
        let is_refuted = is_refuted(tables, self.system, &self.context, &self.earlier, claim);
        Some(if !tables.types.renew_allowance() && is_refuted {
            Verdict::No
        } else {
            Verdict::Unknown
        })
    }

    /// A derivation or a failed search for each claim of a command, with the form that it has.
    pub fn derivations<'s>(
        &'s self,
        tables: &mut Tables,
        kind: &'s CommandKind,
        detail: Detail,
    ) -> Vec<(Form, Derivation<'s>)> {
        let derive = |claim| {
            let form = match (self.system.sole_rule(), claim) {
                // The one has no algorithm for typing, and the other no transitivity.
                (Some(QuantifierRule::Top), Claim::HasType(..) | Claim::IsTypable(_)) => {
                    Form::Declarative
                }
                (Some(QuantifierRule::Strong), _) => Form::Algorithmic,
                // Only an algorithm can fail.
                _ if detail.form == Form::Algorithmic || !self.derives(tables, claim) => {
                    Form::Algorithmic
                }
                _ => Form::Declarative,
            };
            (
                form,
                self.deriver().derive(tables, own_context(kind), claim, Detail { form, ..detail }),
            )
        };
        self.claims(kind).into_iter().map(derive).collect()
    }

    /// For an `#equal` that is well typed and not unknown. A proof has about `size` steps at most.
    pub fn evidence(
        &self,
        tables: &mut Tables,
        kind: &CommandKind,
        size: usize,
        unicode: bool,
    ) -> Option<Evidence> {
        let CommandKind::Judgment(context, Question::Equal(left, right, ty, _)) = kind else {
            return None;
        };
        let claims = self.claims(kind);
        if claims.is_empty() || !claims.into_iter().all(|claim| self.derives(tables, claim)) {
            return None;
        }
        let definitions =
            Definitions::reached_from(&[left, right], context, |var| self.earlier.binder(var))
                .ok()?;
        let equation = Equation {
            system: self.system,
            definitions: &definitions,
            sides: [left, right],
            ty: *ty,
        };
        let evidence = match equation.settle(tables, size).ok()? {
            Outcome::Equal(proof) => proof
                .map(|proof| Evidence::Proof(self.deriver().in_context(tables, context, proof))),
            Outcome::Different(found) => counterexample::program(
                tables,
                &self.earlier.commands,
                context,
                equation,
                found,
                unicode,
            )
            .map(Evidence::Counterexample),
            Outcome::Unknown => None,
        };
        evidence.filter(|_| !tables.types.renew_allowance())
    }

    fn deriver(&self) -> Deriver<'_> {
        Deriver { system: self.system, context: &self.context, earlier: &self.earlier }
    }

    fn derives(&self, tables: &mut Tables, claim: Claim) -> bool {
        let holds =
            Typing::new(tables, &self.context, Variant::of(self.system)).judge(claim).is_ok();
        !tables.types.renew_allowance() && holds
    }

    fn claims<'k>(&self, kind: &'k CommandKind) -> Vec<Claim<'k>> {
        match kind {
            CommandKind::Judgment(_, Question::Subtype(sub, sup, _)) => {
                vec![Claim::Subtype(Goal { sub: *sub, sup: *sup })]
            }
            _ if self.system.sole_rule() == Some(QuantifierRule::Strong) => Vec::new(),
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
}

fn own_context(kind: &CommandKind) -> &[Assumption] {
    if let CommandKind::Judgment(context, _) = kind { context } else { &[] }
}
