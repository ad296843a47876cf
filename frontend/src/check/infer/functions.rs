//! Abstraction over terms and over types.

use super::Inference;
use super::hints::{Expected, Hint, Typed};
use crate::check::scope::Binding;
use crate::errors::{Problem, Reason};
use crate::limits;
use crate::source::Span;
use crate::syntax::ast::{self, Name};
use crate::system::System;
use crate::typed::{Assumption, Term, TermKind, TermVar};
use crate::types::{Binder, Decoration, Node, Quantified, Quantifier, Type, TypeVar};

/// What one abstraction binds, and where it starts.
#[derive(Clone, Copy)]
pub struct Parameter {
    binds: Assumption,
    start: Span,
}

impl Parameter {
    fn around(self, body: Term) -> TermKind {
        match self.binds {
            Assumption::Type(var) => TermKind::TypeLambda(var, body),
            Assumption::Term(var, ty) => TermKind::Lambda(var, ty, body),
        }
    }
}

/// All of a `def` but its body.
pub struct Header {
    pub var: TermVar,
    pub parameters: Vec<Parameter>,
    pub bindings: Vec<Binding>,
    pub result: Option<Expected>,
}

/// Whether `term` is a chain of abstractions in which some parameter has no type.
pub fn lacks_annotation(mut term: &ast::Term) -> bool {
    while let ast::TermKind::Lambda(parameter, body) = &*term.kind {
        if matches!(parameter, ast::Parameter::Term(_, None)) {
            return true;
        }
        term = body;
    }
    false
}

pub fn abstract_over(parameters: &[Parameter], body: Term) -> Term {
    parameters.iter().rfold(body, |body, &parameter| {
        Term::new(parameter.start.to(body.span), parameter.around(body))
    })
}

impl Inference<'_> {
    /// Types a whole chain of abstractions.
    pub(super) fn abstraction(&mut self, term: &ast::Term, mut hint: Hint) -> Typed {
        self.scoped(|this| {
            let (mut parameters, mut rest) = (Vec::new(), term);
            while let ast::TermKind::Lambda(syntax, body) = &*rest.kind {
                let mut domains = hint.domains(&mut this.tables.types);
                if domains.len() > 1 && !this.pass.may_venture() {
                    domains.truncate(1);
                }
                let domain = this.tables.solver().upper_bound_of(System::Wedge, &domains);
                let (parameter, _) = this.bind_parameter(syntax, domain);
                hint = hint.part(&mut this.tables.types, |types, shape| {
                    match (parameter.binds, shape) {
                        (Assumption::Term(..), Node::Arrow(_, result)) => Some(result),
                        (Assumption::Type(var), Node::Quantified(all)) => {
                            let own = types.kind_of(types.var_info(var).bound);
                            (own == types.kind_of(all.bound)).then(|| types.open(all.body, var))
                        }
                        _ => None,
                    }
                });
                parameters.push(parameter);
                rest = body;
            }
            let outer = this.pass.is_under_hole;
            this.pass.is_under_hole |= parameters.iter().any(|parameter| {
                matches!(parameter.binds, Assumption::Term(_, ty) if this.tables.types.summary(ty).has_hole)
            });
            let body = this.synth(rest, hint);
            this.pass.is_under_hole = outer;
            let ty = this.abstraction_type(&parameters, body.ty);
            Typed { term: Term { span: term.span, ..abstract_over(&parameters, body.term) }, ty }
        })
    }

    pub fn header(&mut self, def: &ast::Def) -> Header {
        self.scoped(|this| {
            let parameter = |syntax| this.bind_parameter(syntax, None);
            let (parameters, bindings) = def.parameters.iter().map(parameter).unzip();
            let result = def.result.as_ref().map(|syntax| Expected {
                ty: this.resolver().resolve_type(syntax),
                reason: Reason::Result(syntax.span),
            });
            Header { var: this.resolver().declare_var(def.name), parameters, bindings, result }
        })
    }

    pub fn abstraction_type(&mut self, parameters: &[Parameter], result: Type) -> Type {
        let binders: Vec<Binder> = parameters.iter().map(|each| each.binds.binder()).collect();
        self.tables.types.generalize(&binders, result, self.file.system.abstraction_decoration())
    }

    /// Brings a parameter into scope. `domain` is its type if it has no annotation.
    pub(super) fn bind_parameter(
        &mut self,
        syntax: &ast::Parameter,
        domain: Option<Type>,
    ) -> (Parameter, Binding) {
        let (binds, binding) = match syntax {
            ast::Parameter::Type(binder) => {
                let (var, binding) = self.resolver().type_binder(binder);
                (Assumption::Type(var), binding)
            }
            ast::Parameter::Term(name, annotation) => {
                let ty = self.parameter_type(*name, annotation.as_ref(), domain);
                let (var, binding) = self.resolver().term_binder(*name, ty);
                // An inferred type comes from the other arguments, with the views that they have.
                if annotation.is_none() && self.findings.library_views > 0 {
                    self.tables.library_views.insert(var);
                }
                (Assumption::Term(var, ty), binding)
            }
        };
        self.scope.bind_local(binding);
        (Parameter { binds, start: syntax.name().span }, binding)
    }

    pub(super) fn parameter_type(
        &mut self,
        name: Name,
        annotation: Option<&ast::Type>,
        domain: Option<Type>,
    ) -> Type {
        if let Some(annotation) = annotation {
            return self.resolver().resolve_type(annotation);
        } else if !self.may_infer() {
            self.report(name.span, Problem::ExplicitParameter(name.symbol));
            return Type::ERROR;
        }
        self.pass.note_necessary();
        self.tables.unannotated.insert(name.span);
        let ty = domain.unwrap_or(Type::HOLE);
        if self.tables.types.summary(ty).has_hole {
            self.report(name.span, Problem::UndeterminedParameter(name.symbol));
        }
        ty
    }

    /// Takes the expected type under an abstraction, if the parameter agrees with it.
    pub(super) fn check_abstraction(
        &mut self,
        syntax: &ast::Parameter,
        body: &ast::Term,
        shape: Node,
        expected: Expected,
    ) -> Option<TermKind> {
        let reported = self.findings.problems.len();
        let checked = self.scoped(|this| {
            let domain = shape.as_arrow().map(|arrow| arrow.0);
            let (parameter, _) = this.bind_parameter(syntax, domain);
            let result = match (parameter.binds, shape) {
                (Assumption::Term(_, own), Node::Arrow(domain, result)) => {
                    this.tables.solver().is_subtype(domain, own).then_some(result)?
                }
                (Assumption::Type(var), Node::Quantified(all)) if this.bounds_agree(var, all) => {
                    this.tables.types.open(all.body, var)
                }
                _ => return None,
            };
            Some(parameter.around(this.check(body, expected.part(result))))
        });
        if checked.is_none() {
            self.findings.problems.truncate(reported);
        }
        checked
    }

    /// Whether an abstraction over `var` has the type `expected` as soon as its body has the body
    /// of that type.
    pub(super) fn bounds_agree(&mut self, var: TypeVar, expected: Quantified) -> bool {
        let bound = self.tables.types.var_info(var).bound;
        let own = Quantified { decoration: Decoration::Kernel, bound, ..expected };
        let mut solver = self.tables.solver();
        let budget = solver.budget(limits::SUBTYPING_STEPS);
        expected.quantifier == Quantifier::All
            && solver.binders_agree(own, expected, budget).unwrap_or(false)
    }
}
