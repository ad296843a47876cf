//! Whole derivations, of a size that can be read.

mod rounds;
mod subtyping;

use std::collections::{BTreeMap, VecDeque};

use fsub_frontend::limits::Limit;
use fsub_frontend::solver::{Rules, Verdict};
use fsub_frontend::system::System;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{Assumption, TermKind};
use fsub_frontend::types::{Node, Type};
use fsub_frontend::typing::{
    Claim, Context, Derivation, Form, Refusal, Statement, Typing, Variant,
};

use crate::earlier::Earlier;
use subtyping::Steps;

#[derive(Clone, Copy)]
pub struct Detail {
    pub form: Form,
    /// About how many steps are shown.
    pub size: usize,
}

pub struct Deriver<'a> {
    pub system: System,
    pub context: &'a Context,
    pub earlier: &'a Earlier<'a>,
}

impl<'a> Deriver<'a> {
    /// `own` is the context that is written in the command.
    pub fn derive(
        &self,
        tables: &mut Tables,
        own: &[Assumption],
        claim: Claim<'a>,
        detail: Detail,
    ) -> Derivation<'a> {
        let mut derivation =
            Typing::new(tables, self.context, Variant::of(self.system)).derive(claim, detail.form);
        // An endless search has used it up.
        tables.types.restore_allowance();
        unfold(
            &mut derivation,
            &mut Steps::new(tables.solver(), Rules::of(self.system), detail.form),
            detail.size,
        );
        if tables.types.renew_allowance() {
            derivation.premises.clear();
            derivation.refusal = Some(Refusal::Limit(Limit::Types));
            derivation.is_elided = true;
        }
        self.in_context(tables, own, derivation)
    }

    /// Has `root` assume what it uses of earlier commands, in their order, and then `own`.
    pub fn in_context<'d>(
        &self,
        tables: &Tables,
        own: &[Assumption],
        mut root: Derivation<'d>,
    ) -> Derivation<'d> {
        root.assumes = own.to_vec();
        let (mut used, mut types) = (BTreeMap::new(), Vec::new());
        // The root has all the terms but those of the definitions that are unfolded.
        let mut pending = vec![(&root, true)];
        while let Some((step, has_new_terms)) = pending.pop() {
            types.extend(step.statement.types().into_iter().map(|(_, ty)| ty));
            types.extend(step.assumes.iter().map(|assumption| declared_type(tables, *assumption)));
            for term in step.statement.terms().into_iter().filter(|_| has_new_terms) {
                term.for_each_subterm(|part| {
                    if let TermKind::Var(var) = *part.kind
                        && let (Some(position), Some(ty)) =
                            (self.earlier.position_of_term(var), self.context.type_of(var))
                    {
                        used.insert((position, Some(var)), Assumption::Term(var, ty));
                    }
                });
            }
            let shows_new_terms =
                step.rule == Some("def") || matches!(step.statement, Statement::Equal(..));
            pending.extend(step.premises.iter().map(|premise| (premise, shows_new_terms)));
        }
        types.extend(used.values().map(|assumption| declared_type(tables, *assumption)));
        tables.types.for_each_reached(types, |node| {
            if let Node::Var(var) = *node
                && let Some(position) = self.earlier.position_of_type(var)
            {
                used.insert((position, None), Assumption::Type(var));
            }
        });
        root.assumes.splice(..0, used.into_values());
        root
    }
}

fn declared_type(tables: &Tables, assumption: Assumption) -> Type {
    match assumption {
        Assumption::Type(var) => tables.types.var_info(var).bound,
        Assumption::Term(_, ty) => ty,
    }
}

/// Fills in the derivations of subtypings and cuts the whole to about `size` steps. A failing branch is
/// served first, and then the steps nearest the root.
fn unfold(root: &mut Derivation, steps: &mut Steps, mut size: usize) {
    // Each node comes with whether it lies on an undecided search that has been followed already.
    let mut pending = VecDeque::from([(root, false)]);
    while let Some((node, mut is_followed)) = pending.pop_front() {
        if matches!(node.statement, Statement::Subtype(_))
            && node.rule.is_none()
            && size > 0
            && !is_followed
        {
            is_followed = node.verdict() == Verdict::Unknown;
            if is_followed {
                rounds::follow(steps, node, size)
            } else {
                steps.take(node, steps.rules.steps())
            }
        }
        if node.premises.len() > size {
            // Only the last premise can be one that does not hold.
            let last = node.premises.pop().filter(|last| last.refusal.is_some() && size > 0);
            node.premises.truncate(size.saturating_sub(1).min(3));
            node.premises.extend(last);
            node.is_elided = true;
        }
        size -= node.premises.len();
        for premise in &mut node.premises {
            match premise.refusal {
                None => pending.push_back((premise, false)),
                Some(_) => pending.push_front((premise, is_followed)),
            }
        }
    }
}
