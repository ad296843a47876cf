//! Existential packages.

use super::Checker;
use super::scope::Binding;
use super::terms::{Expected, Hint, Mode, Typed};
use crate::errors::{Problem, Reason, Shape};
use crate::source::Span;
use crate::syntax::ast;
use crate::typed::{Opening, TermKind};
use crate::types::{Node, Quantified, Quantifier, Type, TypeVar, Variance};

fn existential(shape: Node) -> Option<Quantified> {
    shape.as_quantified(Quantifier::Some)
}

impl Checker<'_> {
    pub(super) fn pack(
        &mut self,
        span: Span,
        witness_syntax: &ast::Type,
        contents: &ast::Term,
        annotation: &ast::Type,
    ) -> Typed {
        let (witness, ty) = (self.resolve_type(witness_syntax), self.resolve_type(annotation));
        // A variable does not count by its bound here: the package is not of every such type.
        let inside = match existential(self.tables.types.view(ty)) {
            Some(some) => {
                let reason = Reason::Bound { variable: some.name, is_inferred: false };
                self.require_subtype(
                    witness_syntax.span,
                    witness,
                    Expected { ty: some.bound, reason },
                );
                self.tables.types.instantiate(some.body, &[witness])
            }
            None => {
                if ty != Type::ERROR {
                    self.report(
                        annotation.span,
                        Problem::WrongShape { wanted: Shape::Package, found: ty },
                    );
                }
                Type::ERROR
            }
        };
        let contents = self
            .check(contents, Expected { ty: inside, reason: Reason::Annotation(annotation.span) });
        Typed::new(span, TermKind::Pack { witness, contents, ty }, ty)
    }

    pub(super) fn opening(&mut self, syntax: &ast::Opening) -> (Opening, [Binding; 2]) {
        let package = self.synth(&syntax.package, Hint::None);
        let found = self.eliminate(package.term.span, package.ty, Shape::Package, existential);
        let (package_type, bound, body) = match found {
            Ok(conjuncts) => self.most_informative(conjuncts),
            Err(unknown) => (unknown, unknown, unknown),
        };
        let (type_var, type_binding) = self.bounded_type_binder(syntax.type_name, bound);
        let contents = self.tables.types.open(body, type_var);
        let (var, binding) = self.term_binder(syntax.name, contents);
        (
            Opening { type_var, var, contents, package: package.term, package_type },
            [type_binding, binding],
        )
    }

    /// The conjuncts of a meet need not hide the same type, so only one can be opened.
    /// Gives that one with its bound and its body.
    fn most_informative(&mut self, conjuncts: Vec<Quantified>) -> (Type, Type, Type) {
        let types = &mut self.tables.types;
        let mut best = (Type::TOP, Type::ERROR, Type::ERROR);
        for some in conjuncts.into_iter().rev() {
            let ty = types.intern(Node::Quantified(some));
            if types.is_subtype(ty, best.0) || !types.is_subtype(best.0, ty) {
                best = (ty, some.bound, some.body);
            }
        }
        best
    }

    pub(super) fn unpack(
        &mut self,
        span: Span,
        syntax: &ast::Opening,
        body: &ast::Term,
        mode: Mode,
    ) -> Typed {
        let (opening, bindings) = self.opening(syntax);
        // A hole would fit the abstract type, and so hide that it escapes.
        let mode = match mode {
            Mode::Check(Expected { ty: Type::HOLE, .. }) => Mode::Synth(Hint::Like(Type::HOLE)),
            _ => mode,
        };
        let body = self.with(&bindings, |checker| checker.elaborate(body, mode));
        let ty = self.without_mention(body.ty, opening.type_var).unwrap_or_else(|| {
            self.report(body.term.span, Problem::Escape { var: opening.type_var, ty: body.ty });
            Type::ERROR
        });
        Typed::new(span, TermKind::Unpack { opening, body: body.term, ty }, ty)
    }

    /// `ty` written without `var`. That is possible if only abbreviations that ignore it have it.
    fn without_mention(&mut self, ty: Type, var: TypeVar) -> Option<Type> {
        let types = &mut self.tables.types;
        let is_ignored = types.variances(ty, &[var]) == [Variance::Unused];
        is_ignored.then(|| types.substitute(ty, &[var], &[Type::TOP]))
    }
}
