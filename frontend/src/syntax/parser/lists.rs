//! Lists, which in terms and in patterns stand for the `Nil` and the `Cons` that are in scope.

use super::{Form, Parsed, Parser, T};
use crate::source::Span;
use crate::syntax::ast::{CONS, Constructs, NIL, Spanned};

impl Parser<'_> {
    /// Reads `[a, b]`.
    pub(super) fn list<Kind: Constructs>(
        &mut self,
        element: fn(&mut Self) -> Parsed<Spanned<Kind>>,
    ) -> Parsed<Spanned<Kind>> {
        let (open, mut elements) = (self.advance(), Vec::new());
        while !self.at(T::CloseBracket) {
            elements.push(element(self)?);
            self.grow()?;
            if !self.eat(T::Comma) {
                break;
            }
        }
        let close = self.expect(T::CloseBracket, "`,` or `]`")?;
        self.record(Form::Elements, open);
        // One missing import is then one error, at the opening bracket.
        let nil = self.made_name(NIL, if elements.is_empty() { open.to(close) } else { open });
        let end = Kind::construct(close, nil, Vec::new());
        let list = elements.into_iter().rfold(end, |rest, first| self.cons(open, first, rest));
        Ok(Spanned { span: open.to(close), ..list })
    }

    /// `symbol` is the text that stands for the constructor.
    pub(super) fn cons<Kind: Constructs>(
        &mut self,
        symbol: Span,
        first: Spanned<Kind>,
        rest: Spanned<Kind>,
    ) -> Spanned<Kind> {
        Kind::construct(first.span.to(rest.span), self.made_name(CONS, symbol), vec![first, rest])
    }
}
