//! Existential packages.

use super::Inference;
use super::hints::{Expected, Hint, Mode, Typed};
use crate::check::scope::Binding;
use crate::errors::{Missing, Problem, Reason};
use crate::source::Span;
use crate::syntax::ast;
use crate::typed::{Opening, Term, TermKind};
use crate::types::{Node, Quantified, Quantifier, Shape, Type, TypeVar, Variance};

fn existential(shape: Node) -> Option<Quantified> {
    shape.as_quantified(Quantifier::Some)
}

impl Inference<'_> {
    /// Without an annotation, the package has the type that its surroundings give it.
    pub(super) fn pack(
        &mut self,
        span: Span,
        witness: &ast::Type,
        contents: &ast::Term,
        annotation: Option<&ast::Type>,
        hint: Hint,
    ) -> Typed {
        let witness = (self.resolver().resolve_at(witness, None), witness.span);
        let (ty, stated) = match annotation {
            Some(annotation) => (self.resolver().resolve_type(annotation), annotation.span),
            None => (self.expected_package(span, hint), span),
        };
        if self.may_infer()
            && let Some(inside) = self.tables.types.unrolled(ty)
            && existential(self.tables.types.view(inside)).is_some()
        {
            self.pass.note_fold();
            let package = self.pack_at(span, witness, contents, (inside, stated));
            return Typed::new(span, TermKind::Fold(ty, package.term), ty);
        }
        self.pack_at(span, witness, contents, (ty, stated))
    }

    fn expected_package(&mut self, span: Span, hint: Hint) -> Type {
        self.pass.note_necessary();
        self.pass.has_completed = true;
        let ty =
            hint.ty().filter(|&ty| self.tables.types.unfold(ty) != Type::TOP).unwrap_or(Type::HOLE);
        if self.tables.types.summary(ty).has_hole {
            self.report(span, Problem::Undetermined(Missing::Package));
        }
        ty
    }

    /// Each type comes with the place where it is written.
    fn pack_at(
        &mut self,
        span: Span,
        (mut witness, hidden): (Type, Span),
        contents: &ast::Term,
        (ty, annotation): (Type, Span),
    ) -> Typed {
        // A variable does not count by its bound here: the package is not of every such type.
        let inside = match existential(self.tables.types.view(ty)) {
            Some(some) => {
                let reason = Reason::Bound { variable: some.name, is_inferred: false };
                let kind = self.tables.types.kind_of(some.bound);
                witness = self.resolver().require_kind(hidden, witness, kind);
                self.require_subtype(hidden, witness, Expected { ty: some.bound, reason });
                self.tables.types.instantiate(some.body, &[witness])
            }
            None => {
                if !ty.is_unknown() {
                    self.report(
                        annotation,
                        Problem::WrongShape { wanted: Shape::Package, found: ty },
                    );
                }
                if ty == Type::HOLE { ty } else { Type::ERROR }
            }
        };
        let contents =
            self.check(contents, Expected { ty: inside, reason: Reason::Annotation(annotation) });
        Typed::new(span, TermKind::Pack { witness, contents, ty }, ty)
    }

    pub(super) fn opening(&mut self, syntax: &ast::Opening) -> (Opening, [Binding; 2]) {
        let (package, types) = self.package(&syntax.package);
        self.open_at(syntax, package, types[0])
    }

    /// A package with the types at which it can be opened, a least one first. The conjuncts of a
    /// meet need not hide the same type, so only one can be opened at a time.
    fn package(&mut self, syntax: &ast::Term) -> (Term, Vec<Type>) {
        let Typed { term, ty } = self.used(syntax, Shape::Package);
        let found = self.eliminate(term.span, ty, Shape::Package, existential);
        let types = &mut self.tables.types;
        let mut conjuncts: Vec<Type> = match found {
            Ok(found) => found.into_iter().map(|it| types.intern(Node::Quantified(it))).collect(),
            Err(unknown) => vec![unknown],
        };
        let (mut least, mut solver) = (0, self.tables.solver());
        for (index, &ty) in conjuncts.iter().enumerate() {
            if solver.is_subtype(ty, conjuncts[least]) && !solver.is_subtype(conjuncts[least], ty) {
                least = index;
            }
        }
        conjuncts[..=least].rotate_right(1);
        (term, conjuncts)
    }

    fn open_at(
        &mut self,
        syntax: &ast::Opening,
        package: Term,
        package_type: Type,
    ) -> (Opening, [Binding; 2]) {
        let (bound, body) = existential(self.tables.types.view(package_type))
            .map_or((package_type, package_type), |some| (some.bound, some.body));
        let (type_var, type_binding) = self.resolver().bounded_type_binder(syntax.type_name, bound);
        let contents = self.tables.types.open(body, type_var);
        let (var, binding) = self.resolver().term_binder(syntax.name, contents);
        (Opening { type_var, var, contents, package, package_type }, [type_binding, binding])
    }

    pub(super) fn unpack(
        &mut self,
        span: Span,
        syntax: &ast::Opening,
        body: &ast::Term,
        mode: Mode,
    ) -> Typed {
        let (package, types) = self.package(&syntax.package);
        // A hole would fit the abstract type, and so hide that it escapes.
        let expects_hole = matches!(mode, Mode::Check(Expected { ty: Type::HOLE, .. }));
        let mode = if expects_hole { Mode::Synth(Hint::Like(Type::HOLE)) } else { mode };
        let elaborate = |this: &mut Self, package_type| {
            // The package can be large, so it is put in only once a type is chosen.
            let (opening, bindings) =
                this.open_at(syntax, Term::made(TermKind::Error), package_type);
            if package_type == Type::BOT {
                return (
                    opening,
                    this.with(&bindings, |this| this.synth(body, mode.hint())).term,
                    Type::BOT,
                );
            }
            let body = this.with(&bindings, |this| this.elaborate(body, mode));
            let ty = this.without_mention(body.ty, opening.type_var).unwrap_or_else(|| {
                let escape = Problem::Escape { var: opening.type_var, ty: body.ty };
                this.report(body.term.span, escape);
                Type::ERROR
            });
            (opening, body.term, ty)
        };
        let (opening, body, ty) = self.first_that_works(body.span, &types, elaborate, |_, _| true);
        Typed::new(span, TermKind::Unpack { opening: Opening { package, ..opening }, body, ty }, ty)
    }

    /// `ty` written without `var`. That is possible if only abbreviations that ignore it have it.
    fn without_mention(&mut self, ty: Type, var: TypeVar) -> Option<Type> {
        let types = &mut self.tables.types;
        let is_ignored = types.variances(ty, &[var]) == [Variance::Unused];
        let top = types.kind_of(types.var_info(var).bound).top();
        is_ignored.then(|| types.substitute(ty, &[var], &[top]))
    }
}
