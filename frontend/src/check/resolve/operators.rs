//! Kinds: the types that are applied to others, and the check that each gets the right arguments.

use super::Resolver;
use crate::check::scope::TypeMeaning;
use crate::errors::Problem;
use crate::source::Span;
use crate::syntax::ast::{self, Name, TypeBinder};
use crate::system::Fragment;
use crate::types::{Kind, Signature, Type, TypeName};

impl Resolver<'_> {
    /// `ty` if it has the kind `expected`, and otherwise an error.
    pub fn require_kind(&mut self, span: Span, ty: Type, expected: Kind) -> Type {
        let found = self.tables.types.kind_of(ty);
        if found == expected || ty == Type::ERROR {
            return ty;
        }
        self.findings.report(span, Problem::Kind { found, expected });
        Type::ERROR
    }

    /// The kind that a variable gets from its bound.
    pub(super) fn kind_from(&mut self, bound: Type) -> Kind {
        let kind = self.tables.types.kind_of(bound);
        if kind != Kind::STAR {
            self.findings.fragment = Fragment::Extended;
        }
        kind
    }

    pub(super) fn parameter(&mut self, binder: &TypeBinder) -> (Name, Kind) {
        let top = binder.bound.as_ref().map_or(Type::TOP, |kind| self.resolve_at(kind, None));
        (binder.name, self.kind_from(top))
    }

    pub(super) fn operator(&mut self, binder: &TypeBinder, body: &ast::Type) -> Type {
        let (name, kind) = self.parameter(binder);
        match self.under_binders(&[(name, kind)], |this| this.resolve_at(body, None)) {
            Type::ERROR => Type::ERROR,
            body => self.tables.types.operator(&[(name.symbol, kind)], body),
        }
    }

    /// `wanted` is only for the wording of an error.
    pub(super) fn named_type(
        &mut self,
        name: Name,
        given: &[ast::Type],
        wanted: Option<Kind>,
    ) -> Type {
        let meaning = self.type_meaning(name, given.len());
        let types = &mut self.tables.types;
        let (signature, is_declared) = match meaning {
            TypeMeaning::Named(named) => {
                (types.signature(named), !matches!(named, TypeName::Var(_)))
            }
            TypeMeaning::Bound { kind, .. } => (types.peel(kind.top()).0, false),
            TypeMeaning::Broken => (Signature::new(), false),
        };
        let arguments = self.arguments(&signature, given);
        let is_short = is_declared && wanted == Some(Kind::STAR) && given.len() < signature.len();
        match meaning {
            TypeMeaning::Broken => self.findings.uses_broken_name = true,
            _ if is_short || given.len() > signature.len() => {
                let (expected, given) = (signature.len(), given.len());
                let kinds = self.kinds_in_conflict(&signature, &arguments);
                let problem = Problem::TypeArity {
                    name: name.symbol,
                    expected,
                    given,
                    kinds,
                    is_variable: !is_declared,
                };
                self.findings.report(name.span, problem);
            }
            _ if signature
                .iter()
                .zip(&arguments)
                .any(|(it, &ty)| it.1 != Kind::STAR && ty == Type::ERROR) => {}
            TypeMeaning::Named(named) => return self.tables.types.named(named, &arguments),
            TypeMeaning::Bound { level, kind, .. } => {
                let head = self.tables.types.bound_var(self.binders - 1 - level, kind);
                return self.tables.types.apply(head, &arguments);
            }
        }
        Type::ERROR
    }

    pub(super) fn applied_type(&mut self, head: &ast::Type, given: &[ast::Type]) -> Type {
        let operator = self.resolve_at(head, None);
        let signature = self.tables.types.peel(operator).0;
        let arguments = self.arguments(&signature, given);
        if given.len() > signature.len() && operator != Type::ERROR {
            let [found, expected] = self.kinds_in_conflict(&signature, &arguments);
            self.findings.report(head.span, Problem::Kind { found, expected });
            return Type::ERROR;
        }
        self.tables.types.apply(operator, &arguments)
    }

    fn arguments(&mut self, signature: &Signature, given: &[ast::Type]) -> Vec<Type> {
        let kind = |position: usize| signature.get(position).map(|parameter| parameter.1);
        given.iter().enumerate().map(|(position, ty)| self.resolve_at(ty, kind(position))).collect()
    }

    /// The kind that an operator has, and the one that it would need to take just these arguments.
    fn kinds_in_conflict(&mut self, signature: &Signature, arguments: &[Type]) -> [Kind; 2] {
        let types = &mut self.tables.types;
        let own: Vec<Kind> = signature.iter().map(|parameter| parameter.1).collect();
        let given: Vec<Kind> = arguments.iter().map(|&ty| types.kind_of(ty)).collect();
        [own, given].map(|kinds| types.arrow_kind(&kinds, Kind::STAR))
    }

    /// Refuses a quantifier that has no encoding. The systems with one quantifier are never encoded.
    pub(super) fn require_polarity(&mut self, span: Span, ty: Type) -> Type {
        if !self.file.system.has_decorations() || !self.tables.types.lacks_polarity(ty) {
            return ty;
        }
        self.findings.report(span, Problem::NoPolarity(ty));
        Type::ERROR
    }
}
