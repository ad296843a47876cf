//! Polymorphic operands, and the instances that the other operands of a call ask of them.

use super::Inference;
use super::attempt::{Attempt, Fitting};
use super::functions::lacks_annotation;
use super::hints::Hint;
use super::passes::{Defaults, Instantiated};
use super::rounds::{FRESH_STARTS, Operand, constraints, copies};
use super::solve::Unknowns;
use crate::solver::Constraint;
use crate::source::Span;
use crate::syntax::ast;
use crate::types::Type;

impl Inference<'_> {
    /// An operand that was typed before anything was known has stayed polymorphic. Where the other
    /// operands or a bound call for something that is not, it takes that instance. If any does, the
    /// result is the operands as they were.
    pub(super) fn instantiate_operands<'a>(
        &mut self,
        unknowns: &Unknowns,
        operands: &mut [&mut Operand<'a>],
    ) -> Option<Vec<Operand<'a>>> {
        let mut before = None;
        for index in 0..operands.len() {
            let syntax = operands[index].syntax;
            let found = operands[index].attempt.as_ref().map_or(Type::HOLE, Attempt::ty);
            let is_settled = self.settled_instance(syntax.span).is_some();
            let types = &mut self.tables.types;
            if !types.summary(found).has_universal || lacks_annotation(syntax) || is_settled {
                continue;
            }
            let mut plain: Vec<Constraint> = constraints(operands).collect();
            plain.iter_mut().for_each(|each| each.ty = types.without_universals(each.ty));
            let mut solution =
                self.solve(unknowns, plain.into_iter().filter(|each| each.ty != Type::HOLE));
            self.guess_bounds(unknowns, &mut solution);
            let types = &mut self.tables.types;
            let wanted = types.substitute(operands[index].parameter, &unknowns.vars, &solution);
            if self.tables.solver().is_subtype(found, wanted)
                || !self.pass.may_venture()
                || !self.pass.allowance.may_revisit(syntax.span)
            {
                continue;
            }
            let instance = self
                .useful_instance(syntax, wanted)
                .filter(|instance| !self.fits_worse(unknowns, operands, index, instance));
            let record = self.pass.instances.entry(syntax.span).or_default();
            *record = Instantiated {
                times: record.times + 1,
                wanted: instance.is_some().then_some(wanted),
            };
            if instance.is_some() {
                before.get_or_insert_with(|| copies(operands));
                operands[index].attempt = instance;
                self.learn_from(unknowns, operands[index]);
            }
        }
        before
    }

    /// A type that gives a term no type arguments, as `Nat` gives a function none, is no use. Defaults
    /// would hide that, so they are left out of the test.
    fn useful_instance(&mut self, term: &ast::Term, wanted: Type) -> Option<Attempt> {
        let instance = self.attempt_fitting(Fitting::Whole, term, Hint::Like(wanted));
        if self.tables.solver().is_subtype(instance.ty(), wanted) {
            return Some(instance);
        }
        if !instance.is_well_typed() || self.pass.defaults == Defaults::Nowhere {
            return Some(instance).filter(Attempt::is_well_typed);
        }
        let defaults = std::mem::take(&mut self.pass.defaults);
        let strict = self.attempt_fitting(Fitting::Whole, term, Hint::Like(wanted));
        self.pass.defaults = defaults;
        strict.is_well_typed().then_some(instance)
    }

    /// Whether the parameter of an operand would have to be larger for `instance` than it is now.
    fn fits_worse(
        &mut self,
        unknowns: &Unknowns,
        operands: &[&mut Operand],
        index: usize,
        instance: &Attempt,
    ) -> bool {
        let mut changed = copies(operands);
        changed[index].attempt = Some(instance.clone());
        self.learn_from(unknowns, &mut changed[index]);
        let changed: Vec<_> = changed.iter_mut().collect();
        let [now, then] = [constraints(operands).collect(), constraints(&changed).collect()].map(
            |constraints: Vec<_>| {
                let solution = self.solve(unknowns, constraints.into_iter());
                self.tables.types.substitute(operands[index].parameter, &unknowns.vars, &solution)
            },
        );
        let solver = &mut self.tables.solver();
        operands[index].attempt.as_ref().is_some_and(|it| solver.is_subtype(it.ty(), now))
            && solver.is_subtype(now, then)
            && !solver.is_subtype(then, now)
    }

    /// What came of instantiating an operand, once it is time to rely on that.
    pub(super) fn settled_instance(&self, operand: Span) -> Option<Instantiated> {
        self.pass.instances.get(&operand).copied().filter(|earlier| earlier.times >= FRESH_STARTS)
    }
}
