//! The grammar of patterns and literals.

use super::{Form, Parsed, Parser, T};
use crate::primitive::{INT_MAX, INT_MIN};
use crate::source::Span;
use crate::syntax::SyntaxError;
use crate::syntax::ast::{Pattern, PatternKind};
use crate::syntax::lexer::unescape;
use crate::typed::Literal;

impl Parser<'_> {
    pub(super) fn pattern(&mut self) -> Parsed<Pattern> {
        let first = self.single_pattern()?;
        let (start, mut alternatives) = (first.span, vec![first]);
        while self.eat_bar() {
            alternatives.push(self.single_pattern()?);
        }
        Ok(match alternatives.len() {
            1 => alternatives.remove(0),
            _ => self.recorded_node(
                Form::Alternatives,
                start,
                PatternKind::Alternatives(alternatives),
            ),
        })
    }

    fn single_pattern(&mut self) -> Parsed<Pattern> {
        self.nested(|parser| {
            let first = if parser.at(T::Lower) && parser.peek(1) == T::At {
                return parser.named_pattern(Self::single_pattern);
            } else if parser.peek(0).is_capitalised() {
                parser.constructor_pattern()?
            } else {
                parser.atomic_pattern()?
            };
            let symbol = parser.here();
            Ok(match parser.after(T::DoubleColon, Self::single_pattern)? {
                Some(rest) => {
                    parser.record(Form::Cons, first.span);
                    parser.cons(symbol, first, rest)
                }
                None => first,
            })
        })
    }

    fn named_pattern(&mut self, inner: fn(&mut Self) -> Parsed<Pattern>) -> Parsed<Pattern> {
        let name = self.binder_name();
        self.advance();
        let inner = self.nested(inner)?;
        Ok(self.recorded_node(Form::Words, name.span, PatternKind::Named(name, inner)))
    }

    fn constructor_pattern(&mut self) -> Parsed<Pattern> {
        let (constructor, mut fields) = (self.name(), Vec::new());
        while self.at_atomic_pattern() {
            fields.push(self.atomic_pattern()?);
        }
        self.record(Form::Application, constructor.span);
        Ok(self.node(constructor.span, PatternKind::Constructor(constructor, fields)))
    }

    fn at_atomic_pattern(&self) -> bool {
        let kind = self.peek(0);
        self.at_literal()
            || kind.is_capitalised()
            || matches!(kind, T::Lower | T::Underscore | T::Minus)
            || matches!(kind, T::OpenParen | T::OpenBrace | T::OpenBracket | T::Less)
    }

    fn atomic_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.here();
        let kind = match self.peek(0) {
            T::Lower if self.peek(1) == T::At => return self.named_pattern(Self::atomic_pattern),
            T::Lower | T::Underscore => PatternKind::Name(self.binder_name()),
            kind if kind.is_capitalised() => PatternKind::Constructor(self.name(), Vec::new()),
            T::OpenBracket => return self.list(Self::pattern),
            _ if self.empty_parentheses().is_some() => PatternKind::Literal(Literal::Unit),
            T::OpenParen => {
                self.advance();
                let inner = self.pattern()?;
                self.expect(T::CloseParen, "`)`")?;
                self.record(Form::Bracketed, start);
                *inner.kind
            }
            T::OpenBrace => {
                self.advance();
                let fields = self.fields(T::Equals, Self::pattern)?;
                self.record(Form::Elements, start);
                PatternKind::Record(fields)
            }
            T::Less => {
                self.advance();
                let label = self.label()?;
                self.expect(T::Equals, "`=`")?;
                let payload = self.pattern()?;
                self.record(Form::Field, label.span);
                self.close_variant()?;
                self.record(Form::Bracketed, start);
                PatternKind::Variant(label, payload)
            }
            T::Minus => self.recorded(Form::Tight, |parser| {
                parser.advance();
                parser.negative_literal().map(PatternKind::Literal)
            })?,
            _ if self.at_literal() => PatternKind::Literal(self.literal()?),
            _ => return self.unexpected("a pattern"),
        };
        Ok(self.node(start, kind))
    }

    pub(super) fn at_literal(&self) -> bool {
        matches!(
            self.peek(0),
            T::Integer | T::Decimal | T::Text | T::Character | T::True | T::False | T::Unit
        )
    }

    pub(super) fn literal(&mut self) -> Parsed<Literal> {
        match self.peek(0) {
            T::Integer => self.magnitude(INT_MAX).map(Literal::Nat),
            T::Decimal => self.decimal().map(Literal::Float),
            T::Text => Ok(Literal::String(self.string()?.into())),
            T::Character => Ok(Literal::Nat(self.character()?.into())),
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

    fn character(&mut self) -> Parsed<u32> {
        let (span, text) = (self.here(), self.string()?);
        let mut characters = text.chars();
        match (characters.next(), characters.next()) {
            (Some(only), None) => Ok(only.into()),
            _ => Err(Box::new((span, SyntaxError::BadEscape))),
        }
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
