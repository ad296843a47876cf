//! The grammar of kinds, type operators and recursive types.

use super::{AfterType, Parsed, Parser, T};
use crate::names::Symbol;
use crate::source::Span;
use crate::syntax::Dialect;
use crate::syntax::ast::{Name, Type, TypeBinder, TypeKind};
use crate::syntax::lexer::Token;

impl Parser<'_> {
    /// A kind is read as its greatest type: `*` as `Top`, and `K1 => K2` as an operator.
    pub(super) fn kind(&mut self) -> Parsed<Type> {
        self.nested(|parser| {
            let start = parser.here();
            let from = if parser.eat(T::OpenParen) {
                let inner = parser.kind()?;
                parser.expect(T::CloseParen, "`)`")?;
                inner
            } else {
                Type::new(parser.expect(T::Star, "a kind, such as `*` or `* => *`")?, TypeKind::Top)
            };
            let Some(to) = parser.after(T::KindArrow, Self::kind)? else { return Ok(from) };
            let name = Name { symbol: Symbol::unnamed(), span: Span::default() };
            Ok(parser.node(start, TypeKind::Operator(TypeBinder { name, bound: Some(from) }, to)))
        })
    }

    /// `X` or `X::K`, perhaps in parentheses.
    pub(super) fn kinded_parameter(&mut self) -> Parsed<TypeBinder> {
        self.parenthesised_or_not(|parser| {
            let name = parser.type_name()?;
            Ok(TypeBinder { name, bound: parser.after(T::DoubleColon, Self::kind)? })
        })
    }

    /// Reads `X::K. T` after a `lambda`.
    pub(super) fn type_operator(&mut self) -> Parsed<TypeKind> {
        let parameter = self.kinded_parameter()?;
        if self.eat(T::Dot) {
            return Ok(TypeKind::Operator(parameter, self.ty()?));
        } else if !matches!(self.peek(0), T::Upper | T::OpenParen) {
            return self.unexpected("`.`");
        }
        let start = self.here();
        let rest = self.nested(Self::type_operator)?;
        Ok(TypeKind::Operator(parameter, self.node(start, rest)))
    }

    pub(super) fn recursive_type(&mut self) -> Parsed<TypeKind> {
        // In `μX`, the letter and the name are one word.
        let span = self.here();
        match self.slice(span).strip_prefix(['μ', 'µ']).filter(|name| !name.is_empty()) {
            Some(name) => {
                let span = Span { start: span.end - name.len() as u32, end: span.end };
                self.tokens[self.position] = Token { kind: T::of_word(name), span };
            }
            None => self.position += 1,
        }
        let name = self.type_name()?;
        self.expect(T::Dot, "`.`")?;
        Ok(TypeKind::Recursive(name, self.ty()?))
    }

    /// Whether the `lambda` or `μ` that lies `ahead`, inside brackets, begins a type. In `f x as T
    /// (lambda X. ...)` it may begin the next argument of `f`, so there the body decides.
    pub(super) fn at_binding_type(&self, mut ahead: usize) -> bool {
        if self.peek(ahead) != T::Lambda && !self.at_recursive_type(ahead) {
            return false;
        } else if self.after_type != AfterType::Term || self.peek(ahead) != T::Lambda {
            return true;
        }
        let variable = self.slice(self.token(ahead + 1).span);
        let (mut is_body, mut open) = (false, 0);
        while open >= 0 {
            ahead += 1;
            let kind = self.peek(ahead);
            match kind {
                T::Upper if is_body && self.slice(self.token(ahead).span) == variable => {
                    return true;
                }
                // A TAPL file has no constructors.
                T::Upper if is_body && self.dialect == Dialect::Tapl => return true,
                T::Arrow | T::All | T::Some | T::Top | T::Bool | T::Float | T::Nat => return true,
                T::String | T::UnitType => return true,
                T::Lower if matches!(self.peek(ahead - 1), T::OpenBrace | T::Comma | T::Less) => {
                    return self.peek(ahead + 1) == T::Colon;
                }
                T::Dot => is_body = true,
                T::Upper
                | T::QualifiedUpper
                | T::Lambda
                | T::DoubleColon
                | T::Star
                | T::KindArrow
                | T::Comma
                | T::Less => {}
                T::OpenParen | T::OpenBrace | T::CloseParen | T::CloseBrace => {
                    open += kind.nesting()
                }
                _ => return false,
            }
        }
        false
    }
}
