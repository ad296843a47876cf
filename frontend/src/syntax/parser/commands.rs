//! The grammar of commands.

use super::{Form, Parsed, Parser, T};
use crate::source::Span;
use crate::syntax::SyntaxError;
use crate::syntax::ast::{
    Assumption, Command, CommandKind, Data, Def, Name, Parameter, Question, Type,
};
use crate::types::Variance;

impl Parser<'_> {
    pub(super) fn terminated_command(&mut self) -> Parsed<Command> {
        let start = self.here();
        self.height = 0;
        let (visibility, kind) = (self.visibility()?, Box::new(self.command()?));
        self.record(Form::of_command(&kind), start);
        let command = Command { span: start.to(self.previous().span), visibility, kind };
        if self.at_unmistakable_command() {
            let end = Span { start: command.span.end, end: command.span.end };
            return Err(Box::new((end, SyntaxError::MissingSemicolon)));
        }
        if !self.at(T::End) {
            self.expect(T::Semicolon, "`;`")?;
        }
        Ok(command)
    }

    fn command(&mut self) -> Parsed<CommandKind> {
        match (self.peek(0), self.peek(1)) {
            (T::Directive, _) => self.directive(),
            (T::Import, _) => {
                self.advance();
                if !self.at(T::Text) {
                    return self.unexpected("a file name in quotes");
                }
                Ok(CommandKind::Import(self.string()?, self.after(T::As, Self::type_name)?))
            }
            (T::Def, _) => self.def().map(CommandKind::Def),
            (T::Data, _) => self.data().map(CommandKind::Data),
            (T::Lower | T::Underscore, T::Equals | T::Colon) => self.term_command(),
            (T::Upper, _) if self.at_type_command() => self.type_command(),
            _ if self.at_opening() => self.opening().map(CommandKind::Open),
            _ if self.length_of_defined_pattern().is_some() => {
                let (pattern, annotation) = (self.pattern()?, self.after(T::Colon, Self::ty)?);
                self.expect(T::Equals, "`=`")?;
                Ok(CommandKind::Destructure(pattern, annotation, self.term()?))
            }
            _ => self.term().map(CommandKind::Evaluate),
        }
    }

    /// The number of its tokens, if the command ahead is `pattern = t` or `pattern : T = t`.
    pub(super) fn length_of_defined_pattern(&self) -> Option<usize> {
        // `f x = t` is an attempt at a function.
        if self.at(T::Lower) && !matches!(self.peek(1), T::At | T::DoubleColon) {
            return None;
        }
        let (mut open, mut length) = (0, None);
        for ahead in 0.. {
            let kind = self.peek(ahead);
            open += kind.nesting();
            match kind {
                T::Semicolon | T::End | T::Def | T::Directive => break,
                _ if open > 0 || kind.nesting() < 0 => {}
                T::Equals => return length.or(Some(ahead)).filter(|&length| length > 0),
                T::Colon => length = length.or(Some(ahead)),
                T::Underscore | T::At | T::DoubleColon => {}
                _ if kind.is_name() || length.is_some() => {}
                _ => break,
            }
        }
        None
    }

    fn term_command(&mut self) -> Parsed<CommandKind> {
        let name = self.name();
        match self.after(T::Colon, Self::ty)? {
            Some(ty) if !self.at(T::Equals) => Ok(CommandKind::Assume(Assumption::Term(name, ty))),
            annotation => {
                self.advance();
                Ok(CommandKind::Define(name, annotation, self.term()?))
            }
        }
    }

    /// Whether the capitalised name ahead is being declared, and does not start an expression.
    pub(super) fn at_type_command(&self) -> bool {
        let is_of_parameter = |kind: &T| {
            matches!(
                kind,
                T::Upper | T::DoubleColon | T::Star | T::KindArrow | T::OpenParen | T::CloseParen
            )
        };
        let past_parameters = (1..).map(|ahead| self.peek(ahead)).find(|it| !is_of_parameter(it));
        let after_colons = (2..).map(|ahead| self.peek(ahead)).find(|&it| it != T::OpenParen);
        matches!(self.peek(1), T::Semicolon | T::End | T::Subtype)
            || (self.peek(1) == T::DoubleColon && after_colons == Some(T::Star))
            || past_parameters == Some(T::Equals)
    }

    fn type_command(&mut self) -> Parsed<CommandKind> {
        if !matches!(self.peek(1), T::Upper | T::Equals | T::OpenParen) {
            return Ok(CommandKind::Assume(Assumption::Type(self.type_binder()?)));
        }
        let name = self.name();
        let mut parameters = Vec::new();
        while !self.eat(T::Equals) {
            parameters.push(self.kinded_parameter()?);
        }
        while self.at(T::Lambda) && self.peek(2) == T::Dot {
            self.advance();
            parameters.push(self.kinded_parameter()?);
            self.advance();
        }
        Ok(CommandKind::Abbreviate(name, parameters, self.ty()?))
    }

    fn def(&mut self) -> Parsed<Def> {
        self.advance();
        let name = self.term_name()?;
        let parameters = self.parameters()?;
        let result = self.after(T::Colon, Self::ty)?;
        let expected = match result {
            Some(_) => "`=`",
            None => "a parameter such as `(x: Nat)` or `[X]`, a result type, or `=`",
        };
        self.expect(T::Equals, expected)?;
        Ok(Def { name, parameters, result, body: self.term()? })
    }

    /// Reads the parameters of a `def`, such as `[X <: T] (x: X)`.
    pub(super) fn parameters(&mut self) -> Parsed<Vec<Parameter>> {
        let mut parameters = Vec::new();
        loop {
            let start = self.here();
            if self.eat(T::OpenBracket) {
                parameters.push(Parameter::Type(self.type_binder()?));
                self.expect(T::CloseBracket, "`]`")?;
            } else if let Some(parameter) = self.unit_parameter() {
                parameters.push(parameter);
            } else if self.eat(T::OpenParen) {
                let name = self.term_name()?;
                self.expect(T::Colon, "`:` and the parameter's type")?;
                parameters.push(Parameter::Term(name, Some(self.ty()?)));
                self.expect(T::CloseParen, "`)`")?;
            } else {
                break;
            }
            self.record(Form::Parameter, start);
            self.grow()?;
        }
        Ok(parameters)
    }

    fn data(&mut self) -> Parsed<Data> {
        self.advance();
        let name = self.type_name()?;
        let mut parameters = Vec::new();
        while !self.eat(T::Equals) {
            let variance = match self.peek(0) {
                T::Plus => Some(Variance::Covariant),
                T::Minus => Some(Variance::Contravariant),
                T::Upper | T::OpenParen => None,
                _ => return self.unexpected("a capitalised type parameter or `=`"),
            };
            self.position += usize::from(variance.is_some());
            parameters.push((self.kinded_parameter()?, variance));
        }
        self.eat(T::Bar);
        let mut constructors = vec![self.constructor()?];
        while self.eat(T::Bar) {
            constructors.push(self.constructor()?);
        }
        Ok(Data { name, parameters, constructors })
    }

    fn constructor(&mut self) -> Parsed<(Name, Vec<Type>)> {
        if !self.at(T::Upper) {
            return self.unexpected("a capitalised name");
        }
        self.recorded(Form::Application, |it| Ok((it.name(), it.type_arguments()?)))
    }

    fn directive(&mut self) -> Parsed<CommandKind> {
        let question: fn(&mut Self) -> Parsed<Question> = match self.slice(self.here()) {
            "#system" => return self.system(),
            "#sub" => |parser| {
                let sub = parser.ty()?;
                parser.expect(T::Subtype, "`<:`")?;
                Ok(Question::Subtype(sub, parser.ty()?))
            },
            "#check" => |parser| {
                let term = parser.term()?;
                parser.expect(T::Colon, "`:` and a type")?;
                Ok(Question::Check(term, parser.ty()?))
            },
            "#type" => |parser| parser.term().map(Question::Type),
            "#normalize" => |parser| parser.term().map(Question::Normalize),
            "#equal" => |parser| {
                let left = parser.term()?;
                parser.expect(T::Equals, "`=`")?;
                let right = parser.term()?;
                parser.expect(T::Colon, "`:` and a type")?;
                Ok(Question::Equal(left, right, parser.ty()?))
            },
            _ => {
                return self
                    .unexpected("`#sub`, `#check`, `#type`, `#normalize`, `#equal` or `#system`");
            }
        };
        self.advance();
        Ok(CommandKind::Judgment(self.context()?, question(self)?))
    }

    fn system(&mut self) -> Parsed<CommandKind> {
        self.advance();
        let Ok(system) = self.slice(self.here()).parse() else {
            return self.unexpected("`unified`, `kernel`, `wedge`, `top` or `full`");
        };
        self.advance();
        Ok(CommandKind::System(system))
    }

    /// Reads `CONTEXT |-`, if it is there.
    fn context(&mut self) -> Parsed<Vec<Assumption>> {
        let mut context = Vec::new();
        if self.eat(T::Turnstile) || !self.at_context() {
            return Ok(context);
        }
        loop {
            context.push(self.parenthesised_or_not(Self::assumption)?);
            if !self.eat(T::Comma) {
                self.expect(T::Turnstile, "`,` or `|-`")?;
                return Ok(context);
            }
        }
    }

    /// A context holds no `;` and no `case`, after which `|-` would begin a negative pattern.
    fn at_context(&self) -> bool {
        let decides = |kind: &T| {
            matches!(kind, T::Turnstile | T::Semicolon | T::FatArrow | T::Directive | T::End)
        };
        let mut ahead = (0..).map(|ahead| self.peek(ahead));
        ahead.find(decides) == Some(T::Turnstile)
    }

    fn assumption(&mut self) -> Parsed<Assumption> {
        if self.at(T::Upper) {
            return self.type_binder().map(Assumption::Type);
        }
        let name = self.term_name()?;
        self.expect(T::Colon, "`:` and a type")?;
        Ok(Assumption::Term(name, self.ty()?))
    }
}
