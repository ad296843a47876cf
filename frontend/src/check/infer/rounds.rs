//! The search for the type arguments of one application.
//!
//! Each argument is typed with the solution so far as its hint, and its type bounds the unknowns.
//! That may change the solution, so the arguments are typed in rounds until none has more to learn.

use rustc_hash::FxHashSet;

use super::Inference;
use super::attempt::{Attempt, Fitting, Outcome};
use super::functions::lacks_annotation;
use super::hints::Hint;
use super::passes::{Defaults, Solved};
use super::solve::Unknowns;
use crate::check::scope::{TermMeaning, TypeMeaning};
use crate::solver::{Constraint, Solver};
use crate::source::Span;
use crate::syntax::ast;
use crate::types::{Node, Type, TypeName, Types, Variance};

/// The rounds that any application may take, whether or not they seem to lead anywhere.
const FREE_ROUNDS: usize = 5;
/// How often an application is solved from nothing before it resumes from its last solution.
pub const FRESH_STARTS: u32 = 8;

/// What becomes of the holes in a solution.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Holes {
    Keep,
    Default,
}

/// How many rounds an application took after its first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rounds {
    None,
    Some,
    Endless,
}

/// An argument of the application, with the type of its parameter.
#[derive(Clone)]
pub struct Operand<'a> {
    pub syntax: &'a ast::Term,
    pub parameter: Type,
    /// `None` until it is typed, and for good if there is nothing to learn from it.
    pub attempt: Option<Attempt>,
    constraints: Vec<Constraint>,
}

impl<'a> Operand<'a> {
    pub fn new(syntax: &'a ast::Term, parameter: Type) -> Self {
        Operand { syntax, parameter, attempt: None, constraints: Vec::new() }
    }
}

impl Inference<'_> {
    pub(super) fn solve_in_rounds(
        &mut self,
        unknowns: &Unknowns,
        operands: &mut [&mut Operand],
    ) -> Vec<Type> {
        let site = operands.first().map(|operand| operand.syntax.span);
        let earlier = site.and_then(|site| self.recall(site, unknowns));
        self.first_round(unknowns, operands, earlier.as_ref());
        let polymorphic = self.instantiate_operands(unknowns, operands);

        let mut solution = self.solve(unknowns, constraints(operands));
        let first = self.pass.avoids_ventures.then(|| copies(operands));
        let mut rounds = self.further_rounds(unknowns, operands, &mut solution);
        // It is a venture to keep what has grown in rounds that would not end.
        let keeps_growth = rounds != Rounds::Endless || self.pass.may_venture();
        // Instances may have no type in common, as those of `id` and `const` have none.
        if let (false, Some(first)) = (keeps_growth, first) {
            restore(operands, first);
            solution = self.solve(unknowns, constraints(operands));
        } else if let (Rounds::Endless, Some(polymorphic)) = (rounds, polymorphic) {
            restore(operands, polymorphic);
            solution = self.solve(unknowns, constraints(operands));
            rounds = self.further_rounds(unknowns, operands, &mut solution).max(Rounds::Some);
        }
        let mut is_retyped = rounds != Rounds::None;
        let mut completed = solution.clone();
        // A default would stand in for what the error hid, and bring further errors.
        let has_failed = operands.iter().flat_map(|each| &each.attempt).any(Attempt::has_failed);
        let is_last_resort = self.is_judging && self.pass.defaults == Defaults::Everywhere;
        if (!has_failed || is_last_resort) && self.default_holes(unknowns, &mut completed) {
            is_retyped |= self.improve_operands(unknowns, operands, &mut completed, Holes::Default);
        }
        if let Some(site) = site.filter(|_| is_retyped) {
            let solved = self.pass.history.entry(site).or_default();
            *solved = Solved { times: solved.times + 1, solution, completed: completed.clone() };
        }
        completed
    }

    fn first_round(
        &mut self,
        unknowns: &Unknowns,
        operands: &mut [&mut Operand],
        earlier: Option<&Solved>,
    ) {
        for index in 0..operands.len() {
            let syntax = operands[index].syntax;
            let instance = self.settled_instance(syntax.span).and_then(|it| it.wanted);
            let attempt = if let Some(wanted) = instance {
                let wanted = self.in_present_scope(wanted);
                self.attempt_fitting(Fitting::Whole, syntax, Hint::Like(wanted))
            } else if self.ignores_hints(syntax) {
                self.attempt(syntax, Hint::None)
            } else {
                self.first_attempt(unknowns, operands, index, earlier)
            };
            operands[index].attempt = Some(attempt);
            self.learn_from(unknowns, operands[index]);
        }
    }

    fn first_attempt(
        &mut self,
        unknowns: &Unknowns,
        operands: &[&mut Operand],
        index: usize,
        earlier: Option<&Solved>,
    ) -> Attempt {
        let syntax = operands[index].syntax;
        let wanted = |this: &mut Self, unknowns: &Unknowns| {
            let mut solution = this.solve(unknowns, constraints(operands));
            if let Some(earlier) = earlier {
                earlier.resume(&mut this.tables.solver(), &mut solution, syntax);
            }
            this.parameter_hint(unknowns, operands[index], solution)
        };
        let best = wanted(self, unknowns);
        let vain_retries = self.pass.vain_retries;
        let mut attempt = self.attempt(syntax, Hint::Like(best));
        if attempt.outcome() == Outcome::Errors
            && self.pass.vain_retries == vain_retries
            && let Some(unled) = self.attempt_alone(unknowns, operands[index], best)
        {
            return unled;
        }
        // The best solution may ask too much. In `compose succ id` it has `id` accept anything and
        // give a number. Then the operand gets only what every solution needs as its hint.
        if !self.tables.solver().is_subtype(attempt.ty(), best) {
            let needed = wanted(self, &unknowns.tentative());
            if needed != best
                && !self.tables.solver().is_subtype(attempt.ty(), needed)
                && self.pass.may_venture()
            {
                self.improve(&mut attempt, syntax, needed);
            }
        }
        attempt
    }

    /// The earlier operands may have misled this one to the hint `refused`. In `mapGet 2 (foldl ...)`
    /// the key suggests a map of `Nat`s, which has no room for the `Int`s that the fold inserts.
    fn attempt_alone(
        &mut self,
        unknowns: &Unknowns,
        operand: &Operand,
        refused: Type,
    ) -> Option<Attempt> {
        let solution = self.solve(unknowns, std::iter::empty());
        let hint = self.parameter_hint(unknowns, operand, solution);
        let syntax = operand.syntax;
        if hint == refused
            || lacks_annotation(syntax)
            || !self.pass.allowance.may_revisit(syntax.span)
        {
            return None;
        }
        let attempt = Some(self.attempt(syntax, Hint::Like(hint))).filter(Attempt::is_well_typed);
        self.pass.vain_retries += usize::from(attempt.is_none());
        attempt
    }

    /// Goes on while some operand learns from `solution`.
    ///
    /// A solution may grow for ever, as the type of `acc` does in `lambda acc. Just acc`, or return
    /// to an earlier one. After the [`FREE_ROUNDS`], the rounds that do either are limited to the
    /// size of the first solution, since a change may have to pass through each of its parts in
    /// turn. Only text can move a change on, so the length of the operands also limits the number of
    /// rounds, and the factor by which the solution grows. Past a limit, everything after the free
    /// rounds is undone.
    fn further_rounds(
        &mut self,
        unknowns: &Unknowns,
        operands: &mut [&mut Operand],
        solution: &mut Vec<Type>,
    ) -> Rounds {
        let mut size = total_size(&self.tables.types, solution);
        let mut rounds_left = size + 1;
        for round in 0..FREE_ROUNDS {
            let (endless, before) = (self.pass.endless, total_size(&self.tables.types, solution));
            if !self.improve_operands(unknowns, operands, solution, Holes::Keep) {
                return if round == 0 { Rounds::None } else { Rounds::Some };
            }
            // What grows for ever in an operand would come back to it as a hint, and grow from there.
            if self.pass.endless > endless && total_size(&self.tables.types, solution) > before {
                return Rounds::Endless;
            }
        }
        let length: u32 = operands.iter().map(|it| it.syntax.span.end - it.syntax.span.start).sum();
        let grown = total_size(&self.tables.types, solution);
        // Sizes are not counted beyond 32 bits.
        let largest = grown.saturating_mul(length.into()).min(u32::MAX.into());
        let saved = copies(operands);
        let mut seen = FxHashSet::default();
        for _ in 0..length {
            if rounds_left == 0 || size.max(grown) >= largest {
                break;
            }
            if !self.improve_operands(unknowns, operands, solution, Holes::Keep) {
                return Rounds::Some;
            }
            let before = std::mem::replace(&mut size, total_size(&self.tables.types, solution));
            rounds_left -= u64::from(!seen.insert(solution.clone()) || size > before);
        }
        self.pass.endless += 1;
        restore(operands, saved);
        *solution = self.solve(unknowns, constraints(operands));
        Rounds::Endless
    }

    /// Gives each operand the chance to learn from `solution`, and says whether any did.
    fn improve_operands(
        &mut self,
        unknowns: &Unknowns,
        operands: &mut [&mut Operand],
        solution: &mut Vec<Type>,
        holes: Holes,
    ) -> bool {
        let mut improved = false;
        for index in 0..operands.len() {
            let wanted = self.parameter_hint(unknowns, operands[index], solution.clone());
            let Operand { syntax, attempt: Some(attempt), .. } = operands[index] else { continue };
            if self.improve(attempt, syntax, wanted) {
                self.learn_from(unknowns, operands[index]);
                *solution = self.solve(unknowns, constraints(operands));
                if holes == Holes::Default {
                    self.default_holes(unknowns, solution);
                }
                improved = true;
            }
        }
        improved
    }

    fn ignores_hints(&mut self, term: &ast::Term) -> bool {
        if let ast::TermKind::Name(name) = &*term.kind
            && let Some(&TermMeaning::Var(_, ty)) = self.scope.terms.get(&name.symbol)
        {
            return self.tables.types.view(ty).as_universal().is_none();
        }
        matches!(*term.kind, ast::TermKind::Literal(_))
    }

    /// The type of an operand's parameter as far as it is known.
    fn parameter_hint(
        &mut self,
        unknowns: &Unknowns,
        operand: &Operand,
        mut solution: Vec<Type>,
    ) -> Type {
        // A lambda has no type without a guess at its parameter. Anything else is better off free.
        if lacks_annotation(operand.syntax) {
            self.guess_bounds(unknowns, &mut solution);
        }
        self.tables.types.substitute(operand.parameter, &unknowns.vars, &solution)
    }

    /// Takes an unknown to be its bound, if it has one, where nothing better is known that fits it.
    pub(super) fn guess_bounds(&mut self, unknowns: &Unknowns, solution: &mut [Type]) {
        for (index, &var) in unknowns.vars.iter().enumerate() {
            let bound = self.tables.types.var_info(var).bound;
            if bound == Type::TOP {
                continue;
            }
            let (known, bound) =
                (solution[index], self.tables.types.substitute(bound, &unknowns.vars, solution));
            if known == Type::HOLE || !self.tables.solver().is_subtype(known, bound) {
                solution[index] = bound;
            }
        }
    }

    pub(super) fn learn_from(&mut self, unknowns: &Unknowns, operand: &mut Operand) {
        if let Some(attempt) = &operand.attempt {
            let mut solver = self.tables.solver();
            operand.constraints = solver.relate(
                self.file.system,
                &unknowns.vars,
                operand.parameter,
                attempt.ty(),
                Variance::Covariant,
            );
        }
    }

    /// The last solution at `site`, if it is time to resume from it.
    fn recall(&mut self, site: Span, unknowns: &Unknowns) -> Option<Solved> {
        let is_due = |solved: &&Solved| {
            solved.times >= FRESH_STARTS && solved.solution.len() == unknowns.vars.len()
        };
        let mut solved = self.pass.history.get(&site).filter(is_due)?.clone();
        for ty in solved.solution.iter_mut().chain(&mut solved.completed) {
            *ty = self.in_present_scope(*ty);
        }
        Some(solved)
    }

    /// A type from an attempt that is gone. Its errors went with it, and its type variables may
    /// have been declared anew.
    pub(super) fn in_present_scope(&mut self, ty: Type) -> Type {
        let (ty, scope) = (self.tables.types.without_errors(ty), &self.scope.types);
        self.tables.types.rewrite(ty, |types, part, _| {
            let Node::Var(old) = *types.node(part) else {
                return types.summary(part).youngest.is_none().then_some(part);
            };
            Some(match scope.get(&types.var_info(old).name) {
                Some(&TypeMeaning::Named(TypeName::Var(new)))
                    if types.var_info(new).span == types.var_info(old).span =>
                {
                    types.var(new)
                }
                _ => Type::HOLE,
            })
        })
    }
}

impl Solved {
    /// Advances `solution`, as the hint for `operand`, to where the rounds took it last time.
    fn resume(&self, solver: &mut Solver, solution: &mut [Type], operand: &ast::Term) {
        for (index, ty) in solution.iter_mut().enumerate() {
            if solver.is_subtype(*ty, self.solution[index]) {
                *ty = solver.types.fill_holes(self.solution[index], *ty);
            }
            if lacks_annotation(operand) {
                *ty = solver.types.fill_holes(*ty, self.completed[index]);
            }
        }
    }
}

pub fn constraints<'s>(operands: &'s [&mut Operand]) -> impl Iterator<Item = Constraint> + 's {
    operands.iter().flat_map(|operand| operand.constraints.iter().copied())
}

pub fn copies<'a>(operands: &[&mut Operand<'a>]) -> Vec<Operand<'a>> {
    operands.iter().map(|operand| (**operand).clone()).collect()
}

fn restore<'a>(operands: &mut [&mut Operand<'a>], copies: Vec<Operand<'a>>) {
    operands.iter_mut().zip(copies).for_each(|(operand, copy)| **operand = copy);
}

fn total_size(types: &Types, solution: &[Type]) -> u64 {
    solution.iter().map(|&ty| u64::from(types.summary(ty).size)).sum()
}
