//! The grammar of terms, loosest construct first.

use super::{AfterType, Form, Greater, Parsed, Parser, T, With};
use crate::primitive::{Arithmetic, Comparison};
use crate::source::Span;
use crate::syntax::SyntaxError;
use crate::syntax::ast::{Argument, Arm, Binary, Name, Term, TermKind, Unary};
use crate::syntax::lexer::Token;
use crate::typed::Literal;

/// The precedence of `==` and its kin, which do not associate.
const COMPARISON: u8 = 5;

#[derive(Clone, Copy)]
enum Infix {
    Binary(Binary),
    Pipe,
    Cons,
}

impl Infix {
    fn form(self) -> Form {
        match self {
            Infix::Binary(Binary::Assign) => Form::Assignment,
            Infix::Pipe | Infix::Binary(Binary::And | Binary::Or) => Form::Clauses,
            Infix::Cons => Form::Cons,
            Infix::Binary(_) => Form::Operators,
        }
    }
}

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
        let with = std::mem::replace(&mut self.with, With::IsAName);
        let tree = part(self);
        (self.greater, self.with) = (outer, with);
        tree
    }

    /// Reads operands joined by operators that bind tighter than `above`.
    fn operators(&mut self, above: u8) -> Parsed<Term> {
        let (start, mut left) = (self.here(), self.operand()?);
        let mut previous = 0;
        while let Some((operator, precedence)) = self.operator().filter(|&(_, p)| p > above) {
            if precedence == COMPARISON && previous == COMPARISON {
                return Err(Box::new((self.here(), SyntaxError::ChainedComparison)));
            }
            let (follows_bracket, symbol) =
                (self.previous().kind == T::CloseBracket, self.advance());
            self.grow()?;
            let right = match operator {
                Infix::Binary(Binary::Assign) => self.term()?,
                Infix::Cons => self.nested(|parser| parser.operators(precedence - 1))?,
                _ => self.nested(|parser| parser.operators(precedence))?,
            };
            left = match (operator, *left.kind) {
                // `(a.[i]) := x` assigns to a reference in the array.
                (Infix::Binary(Binary::Assign), TermKind::Index { array, index, value: None })
                    if follows_bracket =>
                {
                    self.node(left.span, TermKind::Index { array, index, value: Some(right) })
                }
                (_, kind) => self.infix(Term::new(left.span, kind), (operator, symbol), right),
            };
            previous = precedence;
            if self.is_outlining() && self.operator().is_none_or(|(_, next)| next != precedence) {
                self.record(operator.form(), start);
            }
        }
        Ok(left)
    }

    fn infix(&mut self, left: Term, (operator, symbol): (Infix, Span), right: Term) -> Term {
        let span = left.span.to(right.span);
        match (operator, *right.kind) {
            // As one call, its arguments all take part in inference together.
            (Infix::Pipe, TermKind::Apply(head, mut arguments)) => {
                arguments.push(Argument::Term(left));
                Term::new(span, TermKind::Apply(head, arguments))
            }
            (operator, kind) => {
                let right = Term::new(right.span, kind);
                match operator {
                    Infix::Pipe => {
                        Term::new(span, TermKind::Apply(right, vec![Argument::Term(left)]))
                    }
                    Infix::Cons => self.cons(symbol, left, right),
                    Infix::Binary(operator) => {
                        Term::new(span, TermKind::Binary(operator, left, right))
                    }
                }
            }
        }
    }

    fn operator(&self) -> Option<(Infix, u8)> {
        let compare = |comparison| (Binary::Compare(comparison), COMPARISON);
        let (operator, precedence) = match self.peek(0) {
            T::Assign => (Binary::Assign, 1),
            T::Pipe => return Some((Infix::Pipe, 2)),
            T::Or => (Binary::Or, 3),
            T::And => (Binary::And, 4),
            T::Equal => compare(Comparison::Equal),
            T::NotEqual => compare(Comparison::NotEqual),
            T::Less => compare(Comparison::Less),
            T::LessOrEqual => compare(Comparison::LessOrEqual),
            T::Greater if self.greater == Greater::Compares => compare(Comparison::Greater),
            T::GreaterOrEqual if self.greater == Greater::Compares => {
                compare(Comparison::GreaterOrEqual)
            }
            T::DoubleColon => return Some((Infix::Cons, 6)),
            T::Plus => (Binary::Arithmetic(Arithmetic::Add), 7),
            T::Minus => (Binary::Arithmetic(Arithmetic::Subtract), 7),
            T::Concat => (Binary::Concat, 7),
            T::Star => (Binary::Arithmetic(Arithmetic::Multiply), 8),
            T::Slash => (Binary::Arithmetic(Arithmetic::Divide), 8),
            T::Percent => (Binary::Arithmetic(Arithmetic::Remainder), 8),
            _ => return None,
        };
        Some((Infix::Binary(operator), precedence))
    }

    fn operand(&mut self) -> Parsed<Term> {
        let start = self.here();
        let (form, rest): (_, fn(&mut Self) -> _) = match self.peek(0) {
            T::Lambda => (Form::Binder, Self::lambda),
            T::If => (Form::If, Self::conditional),
            T::Let => (Form::Let, Self::binding),
            T::LetRec => (Form::Let, Self::recursive_binding),
            T::Case => (Form::Case, Self::case),
            T::Minus => (Form::Tight, Self::negation),
            T::Lower if self.at_try() => (Form::Try, Self::handling),
            _ => return self.application(),
        };
        self.advance();
        let kind = rest(self)?;
        Ok(self.recorded_node(form, start, kind))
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
        let outer = std::mem::replace(&mut self.greater, Greater::Compares);
        let consequent = self.term();
        self.greater = outer;
        Ok(TermKind::If(condition, consequent?, self.after(T::Else, Self::term)?))
    }

    fn case(&mut self) -> Parsed<TermKind> {
        let subject = self.enclosed(Greater::Compares, Self::term)?;
        self.expect(T::Of, "`of`")?;
        self.eat_bar();
        let mut arms = Vec::new();
        loop {
            let pattern = self.pattern()?;
            let guard = self.after(T::If, |it| it.enclosed(Greater::Compares, Self::term))?;
            self.expect(T::FatArrow, "`=>`")?;
            arms.push(Arm { pattern, guard, body: self.term()? });
            if !self.eat_bar() {
                return Ok(TermKind::Case(subject, arms));
            }
        }
    }

    /// Reads the `|` before an arm, which the lexer joins to the sign of a negative pattern.
    pub(super) fn eat_bar(&mut self) -> bool {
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
        while (self.at_path() || self.at(T::Lambda))
            && !self.at_unmistakable_command()
            && !self.at_with()
        {
            self.grow()?;
            arguments.push(if self.at(T::OpenBracket) {
                self.bracketed_argument()?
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
        Ok(self.recorded_node(Form::Application, head.span, TermKind::Apply(head, arguments)))
    }

    /// Brackets that hold one type are a type argument. The checker has the last word on `[Red]`.
    fn bracketed_argument(&mut self) -> Parsed<Argument> {
        let (start, position) = (self.advance(), self.position - 1);
        let ty = self.ty().and_then(|ty| Ok((self.expect(T::CloseBracket, "`]`")?, ty)));
        self.record(Form::Bracketed, start);
        ty.map(|(end, ty)| Argument::Type(start.to(end), ty)).or_else(|as_type| {
            self.forget_records(start);
            let reached = std::mem::replace(&mut self.position, position);
            self.path().map(Argument::Term).map_err(|as_list| {
                let is_further = self.position >= reached;
                self.position = self.position.max(reached);
                if is_further { as_list } else { as_type }
            })
        })
    }

    /// The paper's `t{T}` is an instantiation if the braces hold no term. Whether a name is a term's
    /// is not known here, so a type that consists of names is left to the checker.
    fn braced_argument(&mut self) -> Parsed<Argument> {
        let (start, position) = (self.here(), self.position);
        self.path().map(Argument::Term).or_else(|error| {
            self.forget_records(start);
            let stopped = std::mem::replace(&mut self.position, position + 1);
            let ty = self.ty().and_then(|ty| {
                Ok(Argument::Type(start.to(self.expect(T::CloseBrace, "`}`")?), ty))
            });
            self.record(Form::Bracketed, start);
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
        Ok(self.recorded_node(Form::Application, start, kind))
    }

    fn at_path(&self) -> bool {
        match self.peek(0) {
            T::OpenParen | T::OpenBrace | T::OpenBracket | T::Inert | T::Bang => true,
            kind if kind.is_name() => true,
            T::Less => self.peek(1).is_label() && self.peek(2) == T::Equals,
            _ => self.at_literal(),
        }
    }

    fn path(&mut self) -> Parsed<Term> {
        let start = self.here();
        if self.eat(T::Bang) {
            let cell = self.nested(Self::path)?;
            return Ok(self.recorded_node(
                Form::Tight,
                start,
                TermKind::Unary(Unary::Dereference, cell),
            ));
        }
        let mut path = self.atom()?;
        loop {
            if self.eat(T::As) {
                let ty = self.followed_by(AfterType::Term, Self::ty)?;
                path = self.recorded_node(Form::Ascription, start, TermKind::Ascribe(path, ty));
            } else if self.at(T::Dot) && self.peek(1) == T::OpenBracket {
                self.position += 2;
                let index = self.enclosed(Greater::Compares, Self::term)?;
                self.expect(T::CloseBracket, "`]`")?;
                self.record(Form::Tight, start);
                path = self.node(start, TermKind::Index { array: path, index, value: None });
            } else if self.eat(T::Dot) {
                for label in self.projections()? {
                    path = Term::new(start.to(label.span), TermKind::Project(path, label));
                }
                self.record(Form::Tight, start);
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
            kind if kind.is_name() => TermKind::Name(self.name()),
            T::OpenBracket => return self.enclosed(Greater::Compares, |it| it.list(Self::term)),
            _ if self.empty_parentheses().is_some() => TermKind::Literal(Literal::Unit),
            T::OpenParen => {
                self.advance();
                let inner = self.enclosed(Greater::Compares, Self::sequence)?;
                self.expect(T::CloseParen, "`)`")?;
                self.record(Form::Bracketed, start);
                *inner.kind
            }
            T::OpenBrace if self.peek(1) == T::Star => {
                self.enclosed(Greater::Compares, Self::package)?
            }
            T::OpenBrace => self
                .recorded(Form::Elements, |it| it.enclosed(Greater::Compares, Self::braced_term))?,
            T::Less => {
                self.advance();
                let label = self.label()?;
                self.expect(T::Equals, "`=`")?;
                let payload = self.enclosed(Greater::ClosesVariant, Self::term)?;
                self.record(Form::Field, label.span);
                self.close_variant()?;
                self.record(Form::Bracketed, start);
                TermKind::Variant(label, payload)
            }
            T::Inert => {
                self.advance();
                self.expect(T::OpenBracket, "`[`")?;
                let ty = self.ty()?;
                self.expect(T::CloseBracket, "`]`")?;
                self.record(Form::Tight, start);
                TermKind::Inert(ty)
            }
            _ if self.at_literal() => TermKind::Literal(self.literal()?),
            _ => return self.unexpected("a term"),
        };
        Ok(self.node(start, kind))
    }

    pub(super) fn sequence(&mut self) -> Parsed<Term> {
        self.step_start = Some(self.position);
        let (start, first) = (self.here(), self.term()?);
        if !self.eat_step_separator() {
            return Ok(first);
        }
        let rest = self.nested(Self::sequence)?;
        self.record(Form::Sequence, start);
        Ok(self.node(first.span, TermKind::Sequence(first, rest)))
    }

    /// Reads the `;` of a sequence. Where a command follows one, the fault is a missing `)` before it.
    pub(super) fn eat_step_separator(&mut self) -> bool {
        self.eat(T::Semicolon) && {
            let ends = self.at(T::End) || self.at_unmistakable_command();
            self.position -= usize::from(ends);
            !ends
        }
    }

    fn braced_term(&mut self) -> Parsed<TermKind> {
        self.advance();
        if self.at(T::CloseBrace) || self.at_label_then(0, T::Equals) {
            return self.fields(T::Equals, Self::term).map(TermKind::Record);
        }
        let label = self.made_name("1", self.here());
        self.with = With::MayBeginUpdate;
        let (first, is_update) = (self.term()?, self.at_with());
        self.with = With::IsAName;
        if is_update {
            return self.update(first);
        } else if !self.at(T::CloseBrace) {
            self.expect(T::Comma, "`,` or `}`")?;
        }
        self.more_fields(vec![(label, first)], T::Equals, Self::term).map(TermKind::Record)
    }

    /// Reads `with a = t, ...}`.
    fn update(&mut self, record: Term) -> Parsed<TermKind> {
        self.advance();
        let labelled = |parser: &mut Self| match parser.previous().kind {
            T::Equals => parser.term(),
            _ => parser.unexpected("a label and `=`"),
        };
        Ok(TermKind::Update(record, self.fields(T::Equals, labelled)?))
    }

    fn package(&mut self) -> Parsed<TermKind> {
        let start = self.advance().to(self.advance());
        let witness = self.ty()?;
        self.expect(T::Comma, "`,`")?;
        let contents = self.term()?;
        self.expect(T::CloseBrace, "`}`")?;
        self.record(Form::Elements, start);
        let annotation = self.after(T::As, |it| it.followed_by(AfterType::Term, Self::ty))?;
        self.record(Form::Ascription, start);
        Ok(TermKind::Pack { witness, contents, annotation })
    }
}
