//! `error`, and the commands of a TAPL file, each of which an uncaught `error` ends alone.

use fsub_frontend::primitive::{Builtin, Comparison};
use fsub_frontend::source::Span;

use super::Erasure;
use crate::erased::{Expr, ExprKind, Family, Global, Primitive, Tag};

/// `error` is `fail` with this message.
const MESSAGE: &str = "error";

pub fn raise(span: Span) -> Expr {
    fail(Expr::new(span, ExprKind::String(MESSAGE.into())))
}

fn fail(message: Expr) -> Expr {
    Expr::new(message.span, ExprKind::Primitive(Primitive::Builtin(Builtin::Fail), vec![message]))
}

impl Erasure<'_> {
    /// An *outcome* is a value under this tag, or 0 for an `error`.
    fn value_tag(&self) -> Tag {
        Tag {
            name: self.value_name,
            number: 0,
            arity: 1,
            family: Some(Family { constants: 1, blocks: 1 }),
        }
    }

    pub(super) fn outcome(&mut self, expr: Expr) -> Expr {
        let (span, message) = (expr.span, self.fresh());
        let at = |kind| Expr::new(span, kind);
        let operands = vec![at(ExprKind::Var(message)), at(ExprKind::String(MESSAGE.into()))];
        let is_error = ExprKind::Primitive(Primitive::CompareStrings(Comparison::Equal), operands);
        let handler =
            at(ExprKind::If(at(is_error), at(ExprKind::Int(0)), fail(at(ExprKind::Var(message)))));
        at(ExprKind::Try {
            body: at(ExprKind::Construct(self.value_tag(), vec![expr])),
            message,
            handler,
        })
    }

    /// The value of a global that holds an outcome. As in TAPL, each use of an `error` is one again.
    pub(super) fn value_of_outcome(&mut self, global: Global, span: Span) -> Expr {
        let (subject, at) = (self.fresh(), |kind| Expr::new(span, kind));
        let cases = vec![(self.value_tag(), at(ExprKind::Field(subject, 0)))];
        let choice = at(ExprKind::Match { subject, cases, default: Some(raise(span)) });
        at(ExprKind::Let(subject, at(ExprKind::Global(global)), choice))
    }
}
