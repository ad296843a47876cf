//! Local inference of type arguments.
//!
//! The missing type arguments of one application are its unknowns. Each argument is typed with
//! what is known so far as a hint, and its type bounds the unknowns. Once a type is chosen
//! between those bounds, the application is elaborated as if that type had been written.

use super::Inference;
use super::attempt::Fitting;
use super::functions::lacks_annotation;
use super::hints::{Expected, Hint, Typed};
use super::passes::Defaults;
use super::rounds::Operand;
use crate::errors::{Problem, Reason};
use crate::syntax::ast::{self, Argument};
use crate::typed::{Term, TermKind};
use crate::types::{Kind, Node, Quantified, Type, TypeVar};

/// One step of an application.
enum Slot<'a> {
    Unknown,
    /// An operator, if one was found, for the variable of this quantifier.
    Operator(Quantified, Option<Type>),
    Argument(Box<Operand<'a>>),
}

fn operands<'s, 'a>(slots: &'s mut [Slot<'a>]) -> Vec<&'s mut Operand<'a>> {
    let operand = |slot: &'s mut Slot<'a>| match slot {
        Slot::Argument(operand) => Some(&mut **operand),
        Slot::Unknown | Slot::Operator(..) => None,
    };
    slots.iter_mut().filter_map(operand).collect()
}

impl Inference<'_> {
    /// Instantiates a polymorphic term where the hint asks for something that is not polymorphic.
    pub(super) fn instantiate_to_fit(&mut self, typed: Typed, hint: Hint) -> Typed {
        if !self.may_infer() || !self.wants_instance(typed.ty, hint) {
            return typed;
        }
        self.pass.note_choice();
        self.pass.has_completed |= matches!(*typed.term.kind, TermKind::Constructor(_));
        self.infer_application(typed, &[], hint).0
    }

    fn wants_instance(&mut self, ty: Type, hint: Hint) -> bool {
        let types = &mut self.tables.types;
        let (Some(wanted), Some(mut all)) =
            (hint.ty().map(|it| types.contents(it)), types.view(ty).as_universal())
        else {
            return false;
        };
        if wanted == Type::HOLE {
            // A polymorphic function is worth passing as it is. `Nil` hardly ever is.
            while let Some(inner) = types.node(all.body).as_universal() {
                all = inner;
            }
            let is_named = matches!(
                types.node(all.body),
                Node::Data(..) | Node::Alias(..) | Node::Applied(..)
            );
            return is_named && types.summary(all.body).loose > 0;
        }
        // The wanted type may have quantifiers of its own, as a Church encoding does.
        let mut wanted_quantifiers =
            types.shapes(wanted).into_iter().find_map(|shape| shape.as_universal());
        let mut own = Some(all);
        while let (Some(found), Some(expected)) = (own, wanted_quantifiers) {
            own = types.view(found.body).as_universal();
            wanted_quantifiers = types.view(expected.body).as_universal();
        }
        own.is_some() && !self.tables.solver().is_subtype(ty, wanted)
    }

    /// Applies `function` to as many `arguments` as its type shows, and returns the others.
    pub(super) fn infer_application<'a>(
        &mut self,
        function: Typed,
        arguments: &'a [Argument],
        hint: Hint,
    ) -> (Typed, &'a [Argument]) {
        let (mut slots, vars, result, rest) = self.plan(function.ty, arguments, hint);
        let hint = if rest.is_empty() { hint } else { Hint::None };
        let mut operands = operands(&mut slots);
        let has_lambda = operands.iter().any(|operand| lacks_annotation(operand.syntax));
        let unknowns = self.unknowns(vars, result, hint, has_lambda);
        operands
            .retain(|operand| self.tables.types.has_unknowns(operand.parameter, &unknowns.vars));
        // A lambda without annotations has the most to learn from the other arguments.
        operands.sort_by_key(|operand| lacks_annotation(operand.syntax));

        let parameters = operands.iter().map(|operand| operand.parameter);
        let solution = unknowns
            .dictated(&self.tables.types, parameters)
            .unwrap_or_else(|| self.solve_in_rounds(&unknowns, &mut operands));
        (self.apply_solution(function.term, slots, &unknowns.vars, &solution, result), rest)
    }

    /// Matches the type of a function with its arguments, and makes an unknown of each type
    /// argument that is missing.
    fn plan<'a>(
        &mut self,
        mut ty: Type,
        mut arguments: &'a [Argument],
        hint: Hint,
    ) -> (Vec<Slot<'a>>, Vec<TypeVar>, Type, &'a [Argument]) {
        let (mut slots, mut vars) = (Vec::new(), Vec::new());
        // What each new unknown must be younger than.
        let mut youngest = ty;
        loop {
            let is_unknown =
                matches!(self.tables.types.view(ty), Node::Var(var) if vars.contains(&var));
            let shapes = self.tables.types.shapes(ty);
            let ([shape], false) = (&shapes[..], is_unknown) else { break };
            match (shape.as_universal(), shape, arguments) {
                (None, &Node::Arrow(parameter, result), [Argument::Term(syntax), rest @ ..]) => {
                    slots.push(Slot::Argument(Box::new(Operand::new(syntax, parameter))));
                    (ty, arguments) = (result, rest);
                }
                (Some(_), _, []) if !self.wants_instance(ty, hint) => break,
                (Some(all), _, [] | [Argument::Term(_), ..])
                    if self.tables.types.kind_of(all.bound) != Kind::STAR =>
                {
                    let may_default = self.pass.defaults == Defaults::Everywhere
                        && !self.tables.types.has_unknowns(all.bound, &vars);
                    let operator = self
                        .operator_argument(all, arguments, hint)
                        .or(may_default.then_some(all.bound));
                    ty = self.tables.types.instantiate(all.body, &[operator.unwrap_or(Type::HOLE)]);
                    slots.push(Slot::Operator(all, operator));
                }
                (Some(all), _, [] | [Argument::Term(_), ..]) => {
                    let var = self.tables.types.scratch_var(all.name, all.bound, &[ty, youngest]);
                    youngest = self.tables.types.var(var);
                    ty = self.tables.types.open(all.body, var);
                    slots.push(Slot::Unknown);
                    vars.push(var);
                }
                _ => break,
            }
        }
        (slots, vars, ty, arguments)
    }

    /// Checks an operand at the type that the result dictates. As when the other operands choose the
    /// type, any polymorphic term is instantiated to fit.
    fn check_dictated(&mut self, term: &ast::Term, expected: Expected) -> Term {
        let (checked, problems) = self.tentatively(|this| this.check(term, expected));
        let is_too_general = problems.iter().any(|(_, problem)| {
            matches!(*problem, Problem::Mismatch { found, expected: wanted, .. }
                if wanted == expected.ty && self.tables.types.summary(found).has_universal)
        });
        if is_too_general && self.pass.allowance.may_revisit(term.span) {
            let attempt = self.attempt_fitting(Fitting::Whole, term, Hint::Below(expected.ty));
            if self.tables.solver().is_subtype(attempt.ty(), expected.ty) {
                return self.commit(attempt).term;
            }
        }
        self.findings.problems.extend(problems);
        checked
    }

    /// Builds the explicit application, checking it as if it had been written.
    fn apply_solution(
        &mut self,
        head: Term,
        slots: Vec<Slot>,
        vars: &[TypeVar],
        solution: &[Type],
        result: Type,
    ) -> Typed {
        let callee = head.span;
        let mut result = self.tables.types.substitute(result, vars, solution);
        let mut chosen = vars.iter().zip(solution).enumerate();
        let term = slots.into_iter().fold(head, |function, slot| match slot {
            Slot::Unknown => {
                let Some((position, (&var, &argument))) = chosen.next() else { return function };
                let info = self.tables.types.var_info(var);
                let ty = self.tables.types.substitute(info.bound, vars, solution);
                let reason = Reason::Bound { variable: info.name, is_inferred: true };
                self.require_subtype(callee, argument, Expected { ty, reason });
                if self.tables.types.summary(argument).has_hole {
                    let variables =
                        vars.iter().map(|&var| self.tables.types.var_info(var).name).collect();
                    self.report(callee, Problem::UndeterminedTypeArgument { variables, position });
                }
                Term::new(function.span, TermKind::Instantiate(function, argument))
            }
            Slot::Operator(all, operator) => {
                let ty = self.tables.types.substitute(all.bound, vars, solution);
                let reason = Reason::Bound { variable: all.name, is_inferred: true };
                match operator {
                    Some(operator) => {
                        self.require_subtype(callee, operator, Expected { ty, reason })
                    }
                    None => self.report(
                        callee,
                        Problem::UndeterminedTypeArgument {
                            variables: vec![all.name],
                            position: 0,
                        },
                    ),
                }
                Term::new(
                    function.span,
                    TermKind::Instantiate(function, operator.unwrap_or(Type::HOLE)),
                )
            }
            Slot::Argument(operand) => {
                let ty = self.tables.types.substitute(operand.parameter, vars, solution);
                let expected = Expected { ty, reason: Reason::Argument(callee) };
                let argument = match operand.attempt {
                    Some(attempt) => {
                        let argument = self.commit_at(attempt, operand.syntax, expected);
                        // The solution lacks what this argument would have said.
                        if self.tables.types.summary(argument.ty).has_error {
                            result = Type::ERROR;
                        }
                        argument.term
                    }
                    None if self.tables.types.has_unknowns(operand.parameter, vars) => {
                        self.check_dictated(operand.syntax, expected)
                    }
                    None => self.check(operand.syntax, expected),
                };
                Term::new(function.span.to(argument.span), TermKind::Apply(function, argument))
            }
        });
        Typed { term, ty: result }
    }
}
