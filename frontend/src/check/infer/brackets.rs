//! The arguments that the parser could not tell apart: the paper's `t{T}` from a tuple of one
//! constructor, and `t [T]` from a list of one.

use super::Inference;
use crate::check::scope::Scope;
use crate::names::Symbol;
use crate::print::is_position;
use crate::source::Span;
use crate::stack::deep;
use crate::syntax::ast::{self, Argument, CONS, Constructs, NIL, TermKind, TypeKind};

impl Inference<'_> {
    /// `arguments` as the names in them show that they are meant, if that changes any.
    pub(super) fn reread(&mut self, arguments: &[Argument]) -> Option<Vec<Argument>> {
        let mut other =
            |argument| self.braced_type(argument).or_else(|| self.bracketed_term(argument));
        arguments.iter().find_map(&mut other)?;
        Some(
            arguments
                .iter()
                .map(|argument| other(argument).unwrap_or_else(|| argument.clone()))
                .collect(),
        )
    }

    /// The list, if one of the names in the brackets is that of a constructor and of no type.
    fn bracketed_term(&mut self, argument: &Argument) -> Option<Argument> {
        let &Argument::Type(span, ref ty) = argument else { return None };
        (self.tables.sources.snippet(span).starts_with('[') && self.names_a_term(ty))
            .then_some(())?;
        let (element, open) = (as_term(ty)?, Span { end: span.start + 1, ..span });
        let [nil, cons] = [NIL, CONS]
            .map(|name| ast::Name { symbol: self.tables.names.intern(name), span: open });
        let end = TermKind::construct(Span { start: span.end - 1, ..span }, nil, Vec::new());
        Some(Argument::Term(TermKind::construct(span, cons, vec![element, end])))
    }

    fn names_a_term(&self, ty: &ast::Type) -> bool {
        let inside = |part| deep(|| self.names_a_term(part));
        if let TypeKind::Named(name, arguments) = &*ty.kind {
            let Scope { terms, types, .. } = &*self.scope;
            (!types.contains_key(&name.symbol) && terms.contains_key(&name.symbol))
                || arguments.iter().any(inside)
        } else {
            matches!(&*ty.kind, TypeKind::Record(fields) if fields.iter().any(|field| inside(&field.1)))
        }
    }

    fn braced_type(&self, argument: &Argument) -> Option<Argument> {
        let Argument::Term(term) = argument else { return None };
        let TermKind::Record(fields) = &*term.kind else { return None };
        let [(label, inside)] = &fields[..] else { return None };
        let is_tuple = is_position(&self.tables.names[label.symbol], 0);
        (is_tuple && self.starts_with_type(inside))
            .then(|| Some(Argument::Type(term.span, self.as_type(inside)?)))?
    }

    /// Whether the first name in `term` is that of a type, and of no term.
    fn starts_with_type(&self, mut term: &ast::Term) -> bool {
        let is_type = |name: Symbol| {
            self.scope.types.contains_key(&name) && !self.scope.terms.contains_key(&name)
        };
        loop {
            term = if let TermKind::Apply(head, _) = &*term.kind {
                head
            } else if let TermKind::Record(fields) = &*term.kind
                && let [(_, first), ..] = &fields[..]
            {
                first
            } else {
                return matches!(*term.kind, TermKind::Name(name) if is_type(name.symbol));
            };
        }
    }

    /// Names, their applications and tuples of those are written alike as terms and as types.
    fn as_type(&self, term: &ast::Term) -> Option<ast::Type> {
        let kind = deep(|| {
            if let TermKind::Name(name) = *term.kind {
                Some(TypeKind::Named(name, Vec::new()))
            } else if let TermKind::Apply(head, arguments) = &*term.kind
                && let TermKind::Name(name) = *head.kind
            {
                let argument = |argument: &Argument| match argument {
                    Argument::Term(term) => self.as_type(term),
                    Argument::Type(..) => None,
                };
                Some(TypeKind::Named(name, arguments.iter().map(argument).collect::<Option<_>>()?))
            } else if let TermKind::Record(fields) = &*term.kind {
                let field = |(index, (label, part)): (usize, &(ast::Name, ast::Term))| {
                    is_position(&self.tables.names[label.symbol], index)
                        .then(|| Some((*label, self.as_type(part)?)))?
                };
                Some(TypeKind::Record(fields.iter().enumerate().map(field).collect::<Option<_>>()?))
            } else {
                None
            }
        })?;
        Some(ast::Type::new(term.span, kind))
    }
}

/// The inverse of [`Inference::as_type`].
fn as_term(ty: &ast::Type) -> Option<ast::Term> {
    let part = |part| deep(|| as_term(part));
    if let TypeKind::Named(name, arguments) = &*ty.kind {
        return Some(TermKind::construct(
            ty.span,
            *name,
            arguments.iter().map(part).collect::<Option<_>>()?,
        ));
    }
    let TypeKind::Record(fields) = &*ty.kind else { return None };
    // A field without a label has the span of its first token.
    let field = |(label, ty): &'_ (ast::Name, ast::Type)| {
        (label.span.start == ty.span.start).then(|| Some((*label, deep(|| as_term(ty))?)))?
    };
    Some(ast::Term::new(
        ty.span,
        TermKind::Record(fields.iter().map(field).collect::<Option<_>>()?),
    ))
}
