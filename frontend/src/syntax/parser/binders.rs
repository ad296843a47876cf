//! The grammar of the terms that bind names, and their sugar.

use super::{AfterType, Form, Greater, Parsed, Parser, T, With};
use crate::source::Span;
use crate::syntax::ast::{
    Opening, Parameter, Pattern, PatternKind, Term, TermKind, Type, TypeKind,
};
use crate::types::{Base, Quantifier};

fn abstract_over(parameters: Vec<Parameter>, body: Term) -> Term {
    parameters.into_iter().rfold(body, |body, parameter| {
        Term::new(parameter.name().span.to(body.span), TermKind::Lambda(parameter, body))
    })
}

fn function_type(parameters: &[Parameter], result: Type) -> Type {
    parameters.iter().rfold(result, |result, parameter| {
        let span = parameter.name().span.to(result.span);
        match parameter {
            Parameter::Type(binder) => {
                Type::new(span, TypeKind::Quantified(Quantifier::All, None, binder.clone(), result))
            }
            Parameter::Term(_, Some(domain)) => {
                Type::new(span, TypeKind::Arrow(domain.clone(), result))
            }
            Parameter::Term(_, None) => result,
        }
    })
}

impl Parser<'_> {
    pub(super) fn lambda(&mut self) -> Parsed<TermKind> {
        let (first, is_parenthesised) = (self.here(), self.at(T::OpenParen));
        let (parameter, pattern) = match self.unit_parameter() {
            Some(parameter) => (parameter, None),
            None => self.parenthesised_or_not(Self::lambda_parameter)?,
        };
        self.record(Form::Parameter, first);
        // After `x:T`, a name is more likely a missing dot than a further parameter.
        let may_go_on = is_parenthesised || !matches!(parameter, Parameter::Term(_, Some(_)));
        let mut body = if may_go_on
            && matches!(
                self.peek(0),
                T::Lower | T::Underscore | T::Upper | T::OpenParen | T::OpenBrace
            ) {
            let start = self.here();
            let rest = self.nested(Self::lambda)?;
            self.node(start, rest)
        } else {
            self.expect(T::Dot, "`.`")?;
            self.term()?
        };
        if let Some(pattern) = pattern {
            self.grow()?;
            let value = Term::new(pattern.span, TermKind::Name(parameter.name()));
            body = Term::new(
                pattern.span.to(body.span),
                TermKind::Let { pattern, annotation: None, value, body },
            );
        }
        Ok(TermKind::Lambda(parameter, body))
    }

    /// A record pattern stands for a parameter called `_`, which no written term can mention.
    fn lambda_parameter(&mut self) -> Parsed<(Parameter, Option<Pattern>)> {
        let (name, pattern) = match self.peek(0) {
            T::Upper => {
                return Ok((
                    Parameter::Type(self.followed_by(AfterType::Parameter, Self::type_binder)?),
                    None,
                ));
            }
            T::OpenBrace => {
                let pattern = self.pattern()?;
                (self.made_name("_", pattern.span), Some(pattern))
            }
            _ => (self.term_name()?, None),
        };
        Ok((Parameter::Term(name, self.after(T::Colon, Self::ty)?), pattern))
    }

    /// Reads `()`, which is `(_: Unit)`.
    pub(super) fn unit_parameter(&mut self) -> Option<Parameter> {
        let span = self.empty_parentheses()?;
        let ty = Type::new(span, TypeKind::Base(Base::Unit));
        Some(Parameter::Term(self.made_name("_", span), Some(ty)))
    }

    pub(super) fn empty_parentheses(&mut self) -> Option<Span> {
        let is_empty = self.at(T::OpenParen) && self.peek(1) == T::CloseParen;
        let span = is_empty.then(|| self.advance().to(self.advance()))?;
        self.record(Form::Tight, span);
        Some(span)
    }

    /// Reads `s with t` or `s with m => t`, after `try`.
    pub(super) fn handling(&mut self) -> Parsed<TermKind> {
        let body = self.enclosed(Greater::Compares, |parser| {
            parser.with = With::EndsAttempt;
            let body = parser.term()?;
            if parser.at_with() { Ok(body) } else { parser.unexpected("`with`") }
        })?;
        self.advance();
        let mut message = None;
        if matches!(self.peek(0), T::Lower | T::Underscore) && self.peek(1) == T::FatArrow {
            message = Some(self.binder_name());
            self.advance();
        }
        Ok(TermKind::Try { body, message, handler: self.term()? })
    }

    pub(super) fn binding(&mut self) -> Parsed<TermKind> {
        let is_step = self.has_begun_step();
        if self.at_opening() {
            return Ok(TermKind::Unpack(self.opening()?, self.body(is_step)?));
        }
        let pattern = self.pattern()?;
        let parameters =
            if let PatternKind::Name(_) = *pattern.kind { self.parameters()? } else { Vec::new() };
        let mut annotation = self.after(T::Colon, Self::ty)?;
        let mut value = self.bound_value()?;
        if let Some(result) = annotation.take_if(|_| !parameters.is_empty()) {
            value = Term::new(value.span, TermKind::Ascribe(value, result));
        }
        Ok(TermKind::Let {
            pattern,
            annotation,
            value: abstract_over(parameters, value),
            body: self.body(is_step)?,
        })
    }

    pub(super) fn recursive_binding(&mut self) -> Parsed<TermKind> {
        let is_step = self.has_begun_step();
        let (name, parameters, result) = self.parenthesised_or_not(|parser| {
            let (name, parameters) = (parser.term_name()?, parser.parameters()?);
            parser.expect(T::Colon, "`:` and a type")?;
            Ok((name, parameters, parser.ty()?))
        })?;
        let annotation = function_type(&parameters, result);
        let value = abstract_over(parameters, self.bound_value()?);
        Ok(TermKind::LetRec { name, annotation, value, body: self.body(is_step)? })
    }

    fn bound_value(&mut self) -> Parsed<Term> {
        self.expect(T::Equals, "`=`")?;
        self.enclosed(Greater::Compares, Self::term)
    }

    /// Whether the word just read is the first of a step in a sequence.
    fn has_begun_step(&self) -> bool {
        self.step_start == Some(self.position - 1)
    }

    /// A binding that is a step of a sequence may hold for the rest of that.
    fn body(&mut self, is_step: bool) -> Parsed<Term> {
        if is_step && self.eat_step_separator() {
            return self.nested(Self::sequence);
        }
        self.expect(T::In, "`in`")?;
        self.term()
    }

    pub(super) fn at_opening(&self) -> bool {
        matches!(
            [0, 1, 2, 3, 4, 5].map(|ahead| self.peek(ahead)),
            [T::OpenBrace, T::Upper, T::Comma, T::Lower | T::Underscore, T::CloseBrace, T::Equals]
        )
    }

    pub(super) fn opening(&mut self) -> Parsed<Opening> {
        self.advance();
        let type_name = self.binder_name();
        self.advance();
        let name = self.binder_name();
        self.advance();
        Ok(Opening { type_name, name, package: self.bound_value()? })
    }
}
