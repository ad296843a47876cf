//! The grammar of patterns and literals.

use super::{Parsed, Parser, T};
use crate::primitive::{INT_MAX, INT_MIN};
use crate::source::Span;
use crate::syntax::SyntaxError;
use crate::syntax::ast::{Pattern, PatternKind};
use crate::syntax::lexer::unescape;
use crate::typed::Literal;

impl Parser<'_> {
    pub(super) fn pattern(&mut self) -> Parsed<Pattern> {
        self.nested(|parser| {
            if !parser.at(T::Upper) {
                return parser.atomic_pattern();
            }
            let constructor = parser.name();
            let mut fields = Vec::new();
            while parser.at_atomic_pattern() {
                fields.push(parser.atomic_pattern()?);
            }
            Ok(parser.node(constructor.span, PatternKind::Constructor(constructor, fields)))
        })
    }

    fn at_atomic_pattern(&self) -> bool {
        let kind = self.peek(0);
        self.at_literal()
            || matches!(kind, T::Lower | T::Underscore | T::Upper | T::Minus)
            || matches!(kind, T::OpenParen | T::OpenBrace | T::Less)
    }

    fn atomic_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.here();
        let kind = match self.peek(0) {
            T::Lower | T::Underscore => PatternKind::Name(self.binder_name()),
            T::Upper => PatternKind::Constructor(self.name(), Vec::new()),
            T::OpenParen => {
                self.advance();
                let inner = self.pattern()?;
                self.expect(T::CloseParen, "`)`")?;
                *inner.kind
            }
            T::OpenBrace => {
                self.advance();
                PatternKind::Record(self.fields(T::Equals, Self::pattern)?)
            }
            T::Less => {
                self.advance();
                let label = self.label()?;
                self.expect(T::Equals, "`=`")?;
                let payload = self.pattern()?;
                self.close_variant()?;
                PatternKind::Variant(label, payload)
            }
            T::Minus => {
                self.advance();
                PatternKind::Literal(self.negative_literal()?)
            }
            _ if self.at_literal() => PatternKind::Literal(self.literal()?),
            _ => return self.unexpected("a pattern"),
        };
        Ok(self.node(start, kind))
    }

    pub(super) fn at_literal(&self) -> bool {
        matches!(self.peek(0), T::Integer | T::Decimal | T::Text | T::True | T::False | T::Unit)
    }

    pub(super) fn literal(&mut self) -> Parsed<Literal> {
        match self.peek(0) {
            T::Integer => self.magnitude(INT_MAX).map(Literal::Nat),
            T::Decimal => self.decimal().map(Literal::Float),
            T::Text => Ok(Literal::String(self.string()?.into())),
            keyword => {
                self.advance();
                Ok(if keyword == T::Unit {
                    Literal::Unit
                } else {
                    Literal::Bool(keyword == T::True)
                })
            }
        }
    }

    /// Reads the number after a minus sign.
    pub(super) fn negative_literal(&mut self) -> Parsed<Literal> {
        match self.peek(0) {
            T::Integer => Ok(Literal::Int(-self.magnitude(-INT_MIN)?)),
            T::Decimal => Ok(Literal::Float(-self.decimal()?)),
            _ => self.unexpected("a number"),
        }
    }

    fn magnitude(&mut self, most: i64) -> Parsed<i64> {
        let span = self.advance();
        let value = self.slice(span).parse().ok().filter(|&value| value <= most);
        value.ok_or_else(|| Box::new((span, SyntaxError::IntegerTooLarge)))
    }

    fn decimal(&mut self) -> Parsed<f64> {
        let span = self.advance();
        let value = self.slice(span).parse().ok().filter(|value: &f64| value.is_finite());
        value.ok_or_else(|| Box::new((span, SyntaxError::FloatTooLarge)))
    }

    pub(super) fn string(&mut self) -> Parsed<String> {
        let quoted = self.advance();
        let start = quoted.start + 1;
        unescape(self.slice(Span { start, end: quoted.end - 1 })).map_err(|escape| {
            let span = Span { start: start + escape.start as u32, end: start + escape.end as u32 };
            Box::new((span, SyntaxError::BadEscape))
        })
    }
}
