//! The grammar of terms, loosest construct first.

use super::{AfterType, Greater, Parsed, Parser, T};
use crate::primitive::{Arithmetic, Comparison};
use crate::source::Span;
use crate::syntax::SyntaxError;
use crate::syntax::ast::{Argument, Binary, Name, Term, TermKind, Unary};
use crate::syntax::lexer::Token;

/// The precedence of `==` and its kin, which do not associate.
const COMPARISON: u8 = 4;

impl Parser<'_> {
    pub(super) fn term(&mut self) -> Parsed<Term> {
        self.nested(|parser| parser.operators(0))
    }

    /// Reads a term between brackets, where `>` has a meaning of its own and `with` has none.
    pub(super) fn enclosed<Tree>(
        &mut self,
        greater: Greater,
        part: impl FnOnce(&mut Self) -> Parsed<Tree>,
    ) -> Parsed<Tree> {
        let outer = std::mem::replace(&mut self.greater, greater);
        let awaits_with = std::mem::take(&mut self.awaits_with);
        let tree = part(self);
        (self.greater, self.awaits_with) = (outer, awaits_with);
        tree
    }

    /// Reads operands joined by operators that bind tighter than `above`.
    fn operators(&mut self, above: u8) -> Parsed<Term> {
        let mut left = self.operand()?;
        let mut previous = 0;
        while let Some((operator, precedence)) = self.operator().filter(|&(_, p)| p > above) {
            if precedence == COMPARISON && previous == COMPARISON {
                return Err(Box::new((self.here(), SyntaxError::ChainedComparison)));
            }
            self.advance();
            self.grow()?;
            let right = match operator {
                Binary::Assign => self.term()?,
                _ => self.nested(|parser| parser.operators(precedence))?,
            };
            left = self.node(left.span, TermKind::Binary(operator, left, right));
            previous = precedence;
        }
        Ok(left)
    }

    fn operator(&self) -> Option<(Binary, u8)> {
        let compare = |comparison| (Binary::Compare(comparison), COMPARISON);
        Some(match self.peek(0) {
            T::Assign => (Binary::Assign, 1),
            T::Or => (Binary::Or, 2),
            T::And => (Binary::And, 3),
            T::Equal => compare(Comparison::Equal),
            T::NotEqual => compare(Comparison::NotEqual),
            T::Less => compare(Comparison::Less),
            T::LessOrEqual => compare(Comparison::LessOrEqual),
            T::Greater if self.greater == Greater::Compares => compare(Comparison::Greater),
            T::GreaterOrEqual if self.greater == Greater::Compares => {
                compare(Comparison::GreaterOrEqual)
            }
            T::Plus => (Binary::Arithmetic(Arithmetic::Add), 5),
            T::Minus => (Binary::Arithmetic(Arithmetic::Subtract), 5),
            T::Concat => (Binary::Concat, 5),
            T::Star => (Binary::Arithmetic(Arithmetic::Multiply), 6),
            T::Slash => (Binary::Arithmetic(Arithmetic::Divide), 6),
            T::Percent => (Binary::Arithmetic(Arithmetic::Remainder), 6),
            _ => return None,
        })
    }

    fn operand(&mut self) -> Parsed<Term> {
        let start = self.here();
        let rest: fn(&mut Self) -> Parsed<TermKind> = match self.peek(0) {
            T::Lambda => Self::lambda,
            T::If => Self::conditional,
            T::Let => Self::binding,
            T::LetRec => Self::recursive_binding,
            T::Case => Self::case,
            T::Minus => Self::negation,
            T::Lower if self.at_try() => Self::handling,
            _ => return self.application(),
        };
        self.advance();
        let kind = rest(self)?;
        Ok(self.node(start, kind))
    }

    fn negation(&mut self) -> Parsed<TermKind> {
        if matches!(self.peek(0), T::Integer | T::Decimal) && self.peek(1) != T::As {
            return self.negative_literal().map(TermKind::Literal);
        }
        Ok(TermKind::Unary(Unary::Negate, self.nested(Self::operand)?))
    }

    fn conditional(&mut self) -> Parsed<TermKind> {
        let condition = self.enclosed(Greater::Compares, Self::term)?;
        self.expect(T::Then, "`then`")?;
        let consequent = self.enclosed(Greater::Compares, Self::term)?;
        self.expect(T::Else, "`else`")?;
        Ok(TermKind::If(condition, consequent, self.term()?))
    }

    fn case(&mut self) -> Parsed<TermKind> {
        let subject = self.enclosed(Greater::Compares, Self::term)?;
        self.expect(T::Of, "`of`")?;
        self.eat_bar();
        let mut arms = Vec::new();
        loop {
            let pattern = self.pattern()?;
            self.expect(T::FatArrow, "`=>`")?;
            arms.push((pattern, self.term()?));
            if !self.eat_bar() {
                return Ok(TermKind::Case(subject, arms));
            }
        }
    }

    /// Reads the `|` before an arm, which the lexer joins to the sign of a negative pattern.
    fn eat_bar(&mut self) -> bool {
        let span = self.here();
        if self.slice(span) != "|-" {
            return self.eat(T::Bar);
        }
        let sign = Span { start: span.start + 1, end: span.end };
        self.tokens[self.position] = Token { kind: T::Minus, span: sign };
        true
    }

    fn application(&mut self) -> Parsed<Term> {
        let head = self.head()?;
        let mut arguments = Vec::new();
        while (self.at_path() || matches!(self.peek(0), T::OpenBracket | T::Lambda))
            && !self.at_unmistakable_command()
            && !self.at_with()
        {
            self.grow()?;
            let start = self.here();
            arguments.push(if self.eat(T::OpenBracket) {
                let ty = self.ty()?;
                Argument::Type(start.to(self.expect(T::CloseBracket, "`]`")?), ty)
            } else if self.at(T::Lambda) {
                Argument::Term(self.term()?)
            } else if self.at(T::OpenBrace) {
                self.braced_argument()?
            } else {
                Argument::Term(self.path()?)
            });
        }
        if arguments.is_empty() {
            return Ok(head);
        }
        Ok(self.node(head.span, TermKind::Apply(head, arguments)))
    }

    /// The paper's `t{T}` is an instantiation if the braces hold no term. Whether a name is a term's
    /// is not known here, so a type that consists of names is left to the checker.
    fn braced_argument(&mut self) -> Parsed<Argument> {
        let (start, position) = (self.here(), self.position);
        self.path().map(Argument::Term).or_else(|error| {
            let stopped = std::mem::replace(&mut self.position, position + 1);
            let ty = self.ty().and_then(|ty| {
                Ok(Argument::Type(start.to(self.expect(T::CloseBrace, "`}`")?), ty))
            });
            ty.map_err(|_| {
                self.position = stopped;
                error
            })
        })
    }

    fn head(&mut self) -> Parsed<Term> {
        let start = self.here();
        let rest: fn(&mut Self) -> Parsed<TermKind> = match self.peek(0) {
            T::Succ => |parser| Ok(TermKind::Unary(Unary::Succ, parser.path()?)),
            T::Pred => |parser| Ok(TermKind::Unary(Unary::Pred, parser.path()?)),
            T::IsZero => |parser| Ok(TermKind::Unary(Unary::IsZero, parser.path()?)),
            T::Fix => |parser| match parser.peek(0) {
                T::Lambda => parser.term().map(TermKind::Fix),
                _ => parser.path().map(TermKind::Fix),
            },
            T::TimesFloat => {
                |parser| Ok(TermKind::Binary(Binary::TimesFloat, parser.path()?, parser.path()?))
            }
            _ => return self.path(),
        };
        self.advance();
        let kind = rest(self)?;
        Ok(self.node(start, kind))
    }

    fn at_path(&self) -> bool {
        match self.peek(0) {
            T::Lower | T::Upper | T::OpenParen | T::OpenBrace | T::Inert | T::Bang => true,
            T::Less => self.peek(1).is_label() && self.peek(2) == T::Equals,
            _ => self.at_literal(),
        }
    }

    fn path(&mut self) -> Parsed<Term> {
        let start = self.here();
        if self.eat(T::Bang) {
            let cell = self.nested(Self::path)?;
            return Ok(self.node(start, TermKind::Unary(Unary::Dereference, cell)));
        }
        let mut path = self.atom()?;
        loop {
            if self.eat(T::As) {
                let ty = self.followed_by(AfterType::Term, Self::ty)?;
                path = self.node(start, TermKind::Ascribe(path, ty));
            } else if self.eat(T::Dot) {
                for label in self.projections()? {
                    path = Term::new(start.to(label.span), TermKind::Project(path, label));
                }
            } else {
                return Ok(path);
            }
            self.grow()?;
        }
    }

    /// The label after a dot, or two: the lexer reads the end of `r.1.2` as one number.
    fn projections(&mut self) -> Parsed<Vec<Name>> {
        if !matches!(self.peek(0), T::Integer | T::Decimal) {
            return Ok(vec![self.label()?]);
        }
        let span = self.advance();
        let mut start = span.start;
        let positions = self.slice(span).split('.').map(|digits| {
            let span = Span { start, end: start + digits.len() as u32 };
            start = span.end + 1;
            Name { symbol: self.intern(digits), span }
        });
        Ok(positions.collect())
    }

    fn atom(&mut self) -> Parsed<Term> {
        let start = self.here();
        let kind = match self.peek(0) {
            T::Lower | T::Upper => TermKind::Name(self.name()),
            T::OpenParen => {
                self.advance();
                let inner = self.enclosed(Greater::Compares, Self::sequence)?;
                self.expect(T::CloseParen, "`)`")?;
                *inner.kind
            }
            T::OpenBrace => self.enclosed(Greater::Compares, Self::braced_term)?,
            T::Less => {
                self.advance();
                let label = self.label()?;
                self.expect(T::Equals, "`=`")?;
                let payload = self.enclosed(Greater::ClosesVariant, Self::term)?;
                self.close_variant()?;
                TermKind::Variant(label, payload)
            }
            T::Inert => {
                self.advance();
                self.expect(T::OpenBracket, "`[`")?;
                let ty = self.ty()?;
                self.expect(T::CloseBracket, "`]`")?;
                TermKind::Inert(ty)
            }
            _ if self.at_literal() => TermKind::Literal(self.literal()?),
            _ => return self.unexpected("a term"),
        };
        Ok(self.node(start, kind))
    }

    fn sequence(&mut self) -> Parsed<Term> {
        let first = self.term()?;
        let continues = self.at(T::Semicolon) && {
            self.advance();
            // Where a command follows, the fault is a missing `)` before the `;`.
            let ends = self.at(T::End) || self.at_unmistakable_command();
            self.position -= usize::from(ends);
            !ends
        };
        if !continues {
            return Ok(first);
        }
        let rest = self.nested(Self::sequence)?;
        Ok(self.node(first.span, TermKind::Sequence(first, rest)))
    }

    fn braced_term(&mut self) -> Parsed<TermKind> {
        self.advance();
        if !self.eat(T::Star) {
            return self.fields(T::Equals, Self::term).map(TermKind::Record);
        }
        let witness = self.ty()?;
        self.expect(T::Comma, "`,`")?;
        let contents = self.term()?;
        self.expect(T::CloseBrace, "`}`")?;
        self.expect(T::As, "`as` and the package's type")?;
        Ok(TermKind::Pack {
            witness,
            contents,
            annotation: self.followed_by(AfterType::Term, Self::ty)?,
        })
    }
}
