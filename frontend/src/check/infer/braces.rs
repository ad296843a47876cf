//! The paper's `t{T}`, where the parser could not tell the type from a tuple of one constructor.

use super::Inference;
use crate::names::Symbol;
use crate::print::is_position;
use crate::stack::deep;
use crate::syntax::ast::{self, Argument, TermKind, TypeKind};

impl Inference<'_> {
    /// `arguments` with each `{T}` as a type argument, if there is any.
    pub(super) fn with_braced_types(&self, arguments: &[Argument]) -> Option<Vec<Argument>> {
        arguments.iter().find_map(|argument| self.braced_type(argument))?;
        let read = |argument| self.braced_type(argument).unwrap_or_else(|| argument.clone());
        Some(arguments.iter().map(read).collect())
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
