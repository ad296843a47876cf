//! The grammar of types.

use super::{AfterType, Form, Parsed, Parser, T};
use crate::source::Span;
use crate::syntax::ast::{Type, TypeBinder, TypeKind};
use crate::syntax::lexer::Token;
use crate::types::{Base, Decoration, Quantifier};

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Parsed<Type> {
        self.nested(|parser| {
            let (start, domain) = (parser.here(), parser.meet()?);
            Ok(match parser.after(T::Arrow, Self::ty)? {
                Some(result) => {
                    parser.recorded_node(Form::Arrow, start, TypeKind::Arrow(domain, result))
                }
                None => domain,
            })
        })
    }

    fn meet(&mut self) -> Parsed<Type> {
        let start = self.here();
        let left = match self.peek(0) {
            T::All | T::Some => {
                let kind = self.quantified(T::Dot, "`.`")?;
                self.recorded_node(Form::Binder, start, kind)
            }
            T::Lambda => {
                self.advance();
                let kind = self.type_operator()?;
                self.recorded_node(Form::Binder, start, kind)
            }
            _ if self.at_recursive_type(0) => {
                let kind = self.recursive_type()?;
                self.recorded_node(Form::Binder, start, kind)
            }
            T::Upper | T::QualifiedUpper => {
                let kind = TypeKind::Named(self.name(), self.type_arguments()?);
                self.recorded_node(Form::Application, start, kind)
            }
            T::OpenParen => self.parenthesised_head()?,
            _ => self.atomic_type()?,
        };
        Ok(match self.after(T::Wedge, |parser| parser.nested(Self::meet))? {
            Some(right) => self.recorded_node(Form::Meet, start, TypeKind::Meet(left, right)),
            None => left,
        })
    }

    /// A type in parentheses, with its arguments if it can be an operator.
    fn parenthesised_head(&mut self) -> Parsed<Type> {
        let head = self.atomic_type()?;
        let takes_arguments = match *head.kind {
            TypeKind::Operator(..) | TypeKind::Apply(..) => true,
            TypeKind::Named(..) => self.after_type == AfterType::Punctuation,
            _ => false,
        };
        let arguments = if takes_arguments { self.type_arguments()? } else { Vec::new() };
        Ok(if arguments.is_empty() {
            head
        } else {
            self.recorded_node(Form::Application, head.span, TypeKind::Apply(head, arguments))
        })
    }

    pub(super) fn followed_by<Tree>(
        &mut self,
        after: AfterType,
        part: fn(&mut Self) -> Parsed<Tree>,
    ) -> Parsed<Tree> {
        let outer = std::mem::replace(&mut self.after_type, after);
        let tree = part(self);
        self.after_type = outer;
        tree
    }

    fn quantified(&mut self, separator: T, expected: &'static str) -> Parsed<TypeKind> {
        let quantifier = if self.at(T::All) { Quantifier::All } else { Quantifier::Some };
        self.advance();
        let decoration = self.decoration();
        let binder =
            self.recorded(Form::Parameter, |it| it.parenthesised_or_not(Self::type_binder))?;
        self.expect(separator, expected)?;
        Ok(TypeKind::Quantified(quantifier, decoration, binder, self.ty()?))
    }

    /// Text that is copied from a typeset page has `K` or `⊤` without the caret, or a raised letter.
    fn decoration(&mut self) -> Option<Decoration> {
        let (span, is_before_binder) =
            (self.here(), matches!(self.peek(1), T::OpenParen | T::Upper));
        let word = self.slice(span);
        let decoration = match (self.peek(0), word) {
            (T::KernelMark, _) => Decoration::Kernel,
            (T::TopMark, _) | (T::Top, "⊤") => Decoration::Top,
            (T::Upper, "K") if is_before_binder => Decoration::Kernel,
            (T::Upper, "T") if is_before_binder => Decoration::Top,
            _ if word.starts_with('ᴷ') => Decoration::Kernel,
            _ if word.starts_with('ᵀ') => Decoration::Top,
            _ => return None,
        };
        // A raised letter is one word with a name that follows it at once.
        match word.strip_prefix(['ᴷ', 'ᵀ']).filter(|name| !name.is_empty()) {
            Some(name) => {
                let span = Span { start: span.end - name.len() as u32, end: span.end };
                self.tokens[self.position] = Token { kind: T::of_word(name), span };
            }
            None => self.position += 1,
        }
        Some(decoration)
    }

    pub(super) fn type_binder(&mut self) -> Parsed<TypeBinder> {
        let name = self.type_name()?;
        let bound = match self.after(T::DoubleColon, Self::kind)? {
            None => self.after(T::Subtype, Self::ty)?,
            kind => kind,
        };
        Ok(TypeBinder { name, bound })
    }

    pub(super) fn parenthesised_or_not<Tree>(
        &mut self,
        binder: fn(&mut Self) -> Parsed<Tree>,
    ) -> Parsed<Tree> {
        let parenthesised = self.eat(T::OpenParen);
        let tree = binder(self)?;
        if parenthesised {
            self.expect(T::CloseParen, "`)`")?;
        }
        Ok(tree)
    }

    pub(super) fn type_arguments(&mut self) -> Parsed<Vec<Type>> {
        let mut arguments = Vec::new();
        while self.at_type_argument() && !self.at_unmistakable_command() {
            arguments.push(self.atomic_type()?);
        }
        Ok(arguments)
    }

    /// Looks inside brackets, because in `f x as T (g y)` a term follows the type.
    fn at_type_argument(&self) -> bool {
        let mut ahead = 0;
        while matches!(self.peek(ahead), T::OpenParen | T::OpenBrace) {
            ahead += 1;
        }
        match self.peek(ahead) {
            T::Upper
            | T::QualifiedUpper
            | T::Top
            | T::Bool
            | T::Float
            | T::Nat
            | T::String
            | T::UnitType => true,
            T::All | T::Some | T::CloseBrace => ahead > 0,
            T::Less => {
                self.at_label_then(ahead + 1, T::Colon) || self.peek(ahead + 1) == T::Greater
            }
            _ => ahead > 0 && (self.at_label_then(ahead, T::Colon) || self.at_binding_type(ahead)),
        }
    }

    fn atomic_type(&mut self) -> Parsed<Type> {
        let start = self.here();
        let kind = match self.peek(0) {
            T::Upper | T::QualifiedUpper => TypeKind::Named(self.name(), Vec::new()),
            T::OpenParen => {
                self.advance();
                let inner = self.followed_by(AfterType::Punctuation, Self::ty)?;
                self.expect(T::CloseParen, "`)`")?;
                self.record(Form::Bracketed, start);
                *inner.kind
            }
            T::OpenBrace => self.recorded(Form::Elements, |it| {
                it.followed_by(AfterType::Punctuation, Self::braced_type)
            })?,
            T::Less => self.recorded(Form::Elements, |it| {
                it.followed_by(AfterType::Punctuation, Self::variant_type)
            })?,
            keyword => {
                let kind = match keyword {
                    T::Top => TypeKind::Top,
                    T::Bool => TypeKind::Base(Base::Bool),
                    T::Float => TypeKind::Base(Base::Float),
                    T::Nat => TypeKind::Base(Base::Nat),
                    T::String => TypeKind::Base(Base::String),
                    T::UnitType => TypeKind::Base(Base::Unit),
                    _ => return self.unexpected("a type"),
                };
                self.advance();
                kind
            }
        };
        Ok(self.node(start, kind))
    }

    fn braced_type(&mut self) -> Parsed<TypeKind> {
        self.advance();
        if !self.at(T::Some) {
            return self.fields(T::Colon, Self::ty).map(TypeKind::Record);
        }
        let package = self.quantified(T::Comma, "`,`")?;
        self.expect(T::CloseBrace, "`}`")?;
        Ok(package)
    }

    fn variant_type(&mut self) -> Parsed<TypeKind> {
        self.advance();
        let mut cases = Vec::new();
        while self.peek(0).is_label() {
            let label = self.name();
            self.expect(T::Colon, "`:` and a type")?;
            cases.push((label, self.ty()?));
            self.record(Form::Field, label.span);
            if !self.eat(T::Comma) {
                break;
            }
        }
        self.close_variant()?;
        Ok(TypeKind::Variant(cases))
    }
}
