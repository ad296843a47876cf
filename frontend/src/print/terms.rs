//! Writing terms.

use std::fmt::Write;

use super::operators::has_written_operator;
use super::types::Place as TypePlace;
use super::writer::{Entity, Manner, Piece, Writer};
use crate::limits;
use crate::primitive::Arithmetic;
use crate::stack::deep;
use crate::syntax::Taken;
use crate::typed::{Arm, Literal, Opening, Operator, Term, TermKind, TermVar};
use crate::types::{Node, Type, TypeName, TypeVar};

/// How tightly a term holds together, the loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    /// Extends as far to the right as it can.
    Open,
    Assignment,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Negation,
    Application,
    Dereference,
    Path,
}

/// Where a term is written.
#[derive(Clone, Copy)]
pub struct Place {
    /// Anything looser needs parentheses.
    level: Level,
    /// Whether an arm follows, which a `case` would take for its own.
    before_arm: bool,
    /// Whether a reader of the text will know the expected type, and so need no join.
    is_checked: bool,
}

impl Place {
    pub const ANY: Place = Place::at(Level::Open);
    pub const CHECKED: Place = Place { is_checked: true, ..Place::ANY };

    /// `x < a = ...` would read as the start of a variant.
    pub const BEFORE_EQUALS: Place = Place { level: Level::Sum, ..Place::CHECKED };

    const fn at(level: Level) -> Place {
        Place { level, before_arm: false, is_checked: false }
    }
}

/// `text` as a string literal.
pub fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\t' | '\r' => quoted.extend(character.escape_default()),
            _ if character.is_control() => drop(write!(quoted, "{}", character.escape_unicode())),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

/// The level of an infix operator, and those that its operands need.
struct Infix {
    left: Level,
    own: Level,
    right: Level,
}

fn infix(operator: Operator) -> Option<Infix> {
    let levels = |left, own, right| Infix { left, own, right };
    Some(match operator {
        Operator::Assign => levels(Level::Or, Level::Assignment, Level::Assignment),
        Operator::Or => levels(Level::Or, Level::Or, Level::And),
        Operator::And => levels(Level::And, Level::And, Level::Comparison),
        Operator::Compare(..) => levels(Level::Sum, Level::Comparison, Level::Sum),
        Operator::Concat | Operator::Arithmetic(Arithmetic::Add | Arithmetic::Subtract, _) => {
            levels(Level::Sum, Level::Sum, Level::Product)
        }
        Operator::Arithmetic(..) => levels(Level::Product, Level::Product, Level::Negation),
        Operator::Succ
        | Operator::Pred
        | Operator::IsZero
        | Operator::TimesFloat
        | Operator::Negate(_)
        | Operator::Dereference => return None,
    })
}

fn level(term: &Term) -> Level {
    match &*term.kind {
        TermKind::Literal(Literal::Int(_)) | TermKind::Operate(Operator::Negate(_), _) => {
            Level::Negation
        }
        TermKind::Literal(Literal::Float(value)) if value.is_sign_negative() => Level::Negation,
        TermKind::Operate(Operator::Dereference, _) => Level::Dereference,
        TermKind::Operate(operator, _) => {
            infix(*operator).map_or(Level::Application, |infix| infix.own)
        }
        TermKind::Apply(..)
        | TermKind::Instantiate(..)
        | TermKind::Fix(..)
        | TermKind::Fold(..)
        | TermKind::Unfold(..) => Level::Application,
        TermKind::Lambda(..)
        | TermKind::TypeLambda(..)
        | TermKind::Ascribe(..)
        | TermKind::Let(..)
        | TermKind::If { .. }
        | TermKind::Case { .. }
        | TermKind::Pack { .. }
        | TermKind::Try { .. }
        | TermKind::Unpack { .. } => Level::Open,
        TermKind::Var(_)
        | TermKind::Literal(_)
        | TermKind::Predefined(_)
        | TermKind::Constructor(_)
        | TermKind::Sequence(..)
        | TermKind::Record(_)
        | TermKind::Project(..)
        | TermKind::Variant(..)
        | TermKind::Inert(_)
        | TermKind::Raise
        | TermKind::Error => Level::Path,
    }
}

impl Writer<'_> {
    pub fn term(&mut self, term: &Term) {
        self.term_at(term, Place::ANY);
    }

    pub fn term_at(&mut self, term: &Term, place: Place) {
        let Some(left) = self
            .subterms_left
            .checked_sub(1)
            .filter(|_| self.pieces.len() <= limits::PRINTED_PIECES)
        else {
            return self.text("...");
        };
        self.subterms_left = left;
        if let Some(ty) = self.type_to_state(term).filter(|_| !place.is_checked) {
            return self
                .parenthesised_if(place.level > Level::Open, |writer| writer.ascription(term, ty));
        }
        let is_case = matches!(*term.kind, TermKind::Case { .. });
        let enclosed = level(term) < place.level || (is_case && place.before_arm);
        let inner =
            Place { level: Level::Open, before_arm: place.before_arm && !enclosed, ..place };
        self.parenthesised_if(enclosed, |writer| {
            writer.from(term.span, |writer| deep(|| writer.bare_term(term, inner)));
        });
    }

    /// The type that a term carries, unless any reader would arrive at it anyway.
    fn type_to_state(&self, term: &Term) -> Option<Type> {
        let (ty, is_join) = match &*term.kind {
            TermKind::Case { arms, .. } if arms.len() == 1 => return None,
            TermKind::If { ty, .. } | TermKind::Case { ty, .. } | TermKind::Try { ty, .. } => {
                (*ty, true)
            }
            TermKind::Unpack { ty, .. } => (*ty, false),
            TermKind::Var(_)
            | TermKind::Literal(_)
            | TermKind::Predefined(_)
            | TermKind::Constructor(_)
            | TermKind::Lambda(..)
            | TermKind::TypeLambda(..)
            | TermKind::Apply(..)
            | TermKind::Instantiate(..)
            | TermKind::Ascribe(..)
            | TermKind::Let(..)
            | TermKind::Fix(..)
            | TermKind::Sequence(..)
            | TermKind::Record(_)
            | TermKind::Project(..)
            | TermKind::Variant(..)
            | TermKind::Pack { .. }
            | TermKind::Inert(_)
            | TermKind::Operate(..)
            | TermKind::Fold(..)
            | TermKind::Unfold(..)
            | TermKind::Raise
            | TermKind::Error => return None,
        };
        let is_obvious = is_join && matches!(self.tables.types.node(ty), Node::Base(_));
        (!is_obvious && !self.tables.types.summary(ty).has_error).then_some(ty)
    }

    fn bare_term(&mut self, term: &Term, place: Place) {
        match &*term.kind {
            TermKind::Var(var) => self.name(Entity::Term(*var)),
            TermKind::Literal(literal) => self.literal(literal),
            TermKind::Predefined(predefined) => self.name(Entity::Predefined(predefined.name())),
            TermKind::Constructor(id) => self.name(Entity::Constructor(*id)),
            TermKind::Error if self.manner != Manner::Source => self.text("..."),
            // It stands in a `#check` whose answer is "no", which must stay so.
            TermKind::Error => self.text("(unit unit)"),
            TermKind::Lambda(..) | TermKind::TypeLambda(..) => self.abstractions(term, place),
            TermKind::Apply(..) | TermKind::Instantiate(..) => self.application(term),
            TermKind::Ascribe(inner, ty) => self.ascription(inner, *ty),
            TermKind::Let(..) => self.group(0, |writer| writer.bindings(term, place)),
            TermKind::Fix(var, ty, body) => self.group(2, |writer| {
                writer.text("fix (");
                writer.lambda(*var, *ty);
                writer.space();
                writer.term(body);
                writer.leave(1);
                writer.text(")");
            }),
            TermKind::Sequence(..) => {
                self.parenthesised_if(true, |writer| writer.sequence(term, place))
            }
            TermKind::If { .. } => self.group(0, |writer| writer.conditional(term, place)),
            TermKind::Record(fields) => {
                self.record(" = ", fields.iter().map(|(label, field)| (*label, field)), Self::term);
            }
            TermKind::Project(record, label) => {
                self.term_at(record, Place::at(Level::Path));
                self.text(".");
                self.symbol(*label);
            }
            TermKind::Variant(label, payload) => {
                self.text("<");
                self.symbol(*label);
                self.text("=");
                self.term_at(payload, Place::at(Level::Sum));
                self.text(">");
            }
            TermKind::Case { subject, arms, .. } => {
                self.group(0, |writer| writer.case(subject, arms, place))
            }
            TermKind::Pack { witness, contents, ty } => self.pack(*witness, contents, *ty),
            TermKind::Unpack { opening, body, .. } => self.group(0, |writer| {
                writer.text("let ");
                writer.opening(opening).into_iter().for_each(|entity| writer.enter(entity));
                writer.text(" in");
                writer.space();
                writer.term_at(body, place);
                writer.leave(2);
            }),
            TermKind::Fold(ty, inner) => self.folding("fold", *ty, inner),
            TermKind::Unfold(ty, inner) => self.folding("unfold", *ty, inner),
            TermKind::Raise => self.name(Entity::Predefined("error")),
            TermKind::Try { body, message, handler, .. } => {
                self.group(0, |writer| writer.handling(body, *message, handler, place))
            }
            TermKind::Inert(ty) => {
                self.text("inert");
                self.type_argument(*ty);
            }
            TermKind::Operate(operator, operands) => self.operation(*operator, operands),
        }
    }

    pub fn literal(&mut self, literal: &Literal) {
        match literal {
            Literal::Top => self.name(Entity::Predefined("top")),
            Literal::Unit => self.text("unit"),
            Literal::Bool(value) => self.text(value.to_string()),
            Literal::Int(0) => self.text("-0"),
            Literal::Nat(value) | Literal::Int(value) => self.text(value.to_string()),
            Literal::Float(value) => self.text(format!("{value:?}")),
            Literal::String(value) => self.text(quote(value)),
        }
    }

    /// Writes `X` or `X<:T`.
    pub fn type_binder(&mut self, var: TypeVar) -> Entity {
        let (entity, bound) =
            (Entity::Type(TypeName::Var(var)), self.tables.types.var_info(var).bound);
        self.binder(entity);
        if let Some(kind) = self.tables.types.as_kind(bound) {
            self.has_kind(kind);
        } else {
            self.text("<:");
            self.annotation(bound, TypePlace::Bound);
        }
        entity
    }

    /// Writes a variable, `separator` and a type.
    pub fn term_binder(&mut self, var: TermVar, separator: &'static str, ty: Type) -> Entity {
        self.binder(Entity::Term(var));
        self.text(separator);
        self.annotation(ty, TypePlace::Any);
        Entity::Term(var)
    }

    /// Writes `lambda x:T.` and starts the scope of `x`.
    fn lambda(&mut self, var: TermVar, ty: Type) {
        self.notation("lambda ", "λ");
        let entity = self.around_binder(true, |writer| writer.term_binder(var, ":", ty));
        self.text(".");
        self.enter(entity);
    }

    fn abstractions(&mut self, mut term: &Term, place: Place) {
        self.group(2, |writer| {
            let mut scopes = 0;
            while let TermKind::Lambda(_, _, body) | TermKind::TypeLambda(_, body) = &*term.kind {
                if scopes > 0 {
                    writer.group(2, Self::space);
                }
                if let TermKind::Lambda(var, ty, _) = *term.kind {
                    writer.lambda(var, ty);
                } else if let TermKind::TypeLambda(var, _) = *term.kind {
                    writer.notation("lambda ", "Λ");
                    let is_bounded = writer.tables.types.var_info(var).bound != Type::TOP;
                    let entity = writer.around_binder(is_bounded, |writer| writer.type_binder(var));
                    writer.text(".");
                    writer.enter(entity);
                }
                (term, scopes) = (body, scopes + 1);
            }
            writer.space();
            writer.term_at(term, Place { is_checked: false, ..place });
            writer.leave(scopes);
        });
    }

    /// Follows last arguments in a loop, since a normal form can be a million deep there.
    fn application(&mut self, mut term: &Term) {
        let mut open = 0;
        loop {
            self.pieces.push(Piece::Group(2));
            let Some(argument) = self.all_but_nested_argument(term) else { break };
            self.pieces.extend([Piece::Text("(".into()), Piece::Origin(argument.span)]);
            (term, open) = (argument, open + 1);
        }
        self.pieces.push(Piece::End);
        for _ in 0..open {
            self.pieces.extend([Piece::End, Piece::Text(")".into()), Piece::End]);
        }
    }

    /// Writes an application, but returns its last argument instead if that is an application too.
    fn all_but_nested_argument<'t>(&mut self, mut head: &'t Term) -> Option<&'t Term> {
        let mut steps = Vec::new();
        while let TermKind::Apply(function, _) | TermKind::Instantiate(function, _) = &*head.kind {
            steps.push(&*head.kind);
            head = function;
        }
        self.term_at(head, Place::at(Level::Path));
        while let Some(step) = steps.pop() {
            if let TermKind::Apply(_, argument) = step {
                self.space();
                if steps.is_empty()
                    && self.subterms_left > 0
                    && matches!(*argument.kind, TermKind::Apply(..))
                {
                    return Some(argument);
                }
                self.term_at(argument, Place::at(Level::Path));
            } else if let (TermKind::Instantiate(_, ty), Manner::Paper) = (step, self.manner) {
                self.text("{");
                self.annotation(*ty, TypePlace::Any);
                self.text("}");
            } else if let TermKind::Instantiate(_, ty) = step {
                self.group(0, Self::space);
                self.type_argument(*ty);
            }
        }
        None
    }

    fn folding(&mut self, word: &'static str, ty: Type, inner: &Term) {
        self.group(2, |writer| {
            writer.name(Entity::Predefined(word));
            writer.text(" ");
            writer.type_argument(ty);
            writer.space();
            writer.term_at(inner, Place { level: Level::Path, ..Place::CHECKED });
        });
    }

    fn handling(&mut self, body: &Term, message: Option<TermVar>, handler: &Term, place: Place) {
        self.pieces.extend([Taken::TRY, Taken::WITH].map(Piece::Reserve));
        self.group(2, |writer| {
            writer.text("try ");
            writer.term_at(body, Place { before_arm: false, ..place });
        });
        self.space();
        self.group(2, |writer| {
            writer.text("with");
            if let Some(entity) = message.map(Entity::Term) {
                writer.text(" ");
                writer.binder(entity);
                writer.text(" =>");
                writer.enter(entity);
            }
            writer.space();
            writer.term_at(handler, place);
            writer.leave(message.iter().len());
        });
    }

    fn type_argument(&mut self, ty: Type) {
        self.text("[");
        self.annotation(ty, TypePlace::Any);
        self.text("]");
    }

    fn ascription(&mut self, term: &Term, ty: Type) {
        self.term_at(term, Place { level: Level::Path, ..Place::CHECKED });
        self.as_type(ty);
    }

    fn as_type(&mut self, ty: Type) {
        self.group(2, |writer| {
            writer.space();
            writer.text("as ");
            // In `t as F (lambda X. Int)`, the operator would read as a further term.
            let is_ambiguous = has_written_operator(&writer.tables.types, ty);
            writer.parenthesised_if(is_ambiguous, |writer| writer.annotation(ty, TypePlace::Any));
        });
    }

    fn pack(&mut self, witness: Type, contents: &Term, ty: Type) {
        self.group(2, |writer| {
            writer.text("{*");
            writer.annotation(witness, TypePlace::Any);
            writer.text(",");
            writer.space();
            writer.term_at(contents, Place::CHECKED);
            writer.text("}");
        });
        self.as_type(ty);
    }

    /// Writes ` = value`, on the next line if need be.
    pub fn bound_value(&mut self, value: &Term, place: Place) {
        self.group(2, |writer| {
            writer.text(" =");
            writer.space();
            writer.term_at(value, place);
        });
    }

    /// Writes `{X, x} = package`, and returns what it binds.
    pub fn opening(&mut self, opening: &Opening) -> [Entity; 2] {
        let entities = [Entity::Type(TypeName::Var(opening.type_var)), Entity::Term(opening.var)];
        for (before, entity) in ["{", ", "].into_iter().zip(entities) {
            self.text(before);
            self.binder(entity);
        }
        self.text("}");
        self.bound_value(&opening.package, Place::ANY);
        entities
    }

    fn bindings(&mut self, mut term: &Term, place: Place) {
        let mut scopes = 0;
        while let TermKind::Let(var, value, body) = &*term.kind {
            self.pieces.push(Piece::Origin(value.span));
            if let TermKind::Fix(inner, ty, value) = &*value.kind
                && inner == var
            {
                self.text("letrec ");
                self.term_binder(*var, ":", *ty);
                self.enter(Entity::Term(*var));
                self.bound_value(value, Place::ANY);
            } else {
                self.text("let ");
                self.binder(Entity::Term(*var));
                self.bound_value(value, Place::ANY);
                self.enter(Entity::Term(*var));
            }
            self.pieces.extend([Piece::End, Piece::Text(" in".into()), Piece::Space]);
            (term, scopes) = (body, scopes + 1);
        }
        self.term_at(term, place);
        self.leave(scopes);
    }

    fn sequence(&mut self, mut term: &Term, place: Place) {
        while let TermKind::Sequence(first, rest) = &*term.kind {
            // A reader would take a bare `let` to hold for the later steps too.
            let is_let = matches!(*first.kind, TermKind::Let(..));
            self.parenthesised_if(is_let, |writer| writer.term_at(first, Place::CHECKED));
            self.text(";");
            self.space();
            term = rest;
        }
        self.term_at(term, Place { before_arm: false, ..place });
    }

    fn conditional(&mut self, mut term: &Term, place: Place) {
        while let TermKind::If { condition, consequent, alternative, .. } = &*term.kind {
            self.group(2, |writer| {
                writer.text("if ");
                writer.term_at(condition, Place::CHECKED);
                writer.text(" then");
                writer.space();
                writer.term_at(consequent, Place { before_arm: false, ..place });
            });
            self.space();
            self.text("else ");
            term = alternative;
            if !place.is_checked && self.type_to_state(term).is_some() {
                break;
            }
        }
        self.group(2, |writer| writer.term_at(term, place));
    }

    fn case(&mut self, subject: &Term, arms: &[Arm], place: Place) {
        self.text("case ");
        self.term(subject);
        self.text(" of");
        for (index, Arm { pattern, guard, body }) in arms.iter().enumerate() {
            self.space();
            self.group(4, |writer| {
                writer.text("| ");
                writer.pattern(pattern);
                let entities: Vec<Entity> = pattern.vars().into_iter().map(Entity::Term).collect();
                entities.iter().for_each(|&entity| writer.enter(entity));
                if let Some(guard) = guard {
                    writer.text(" if ");
                    writer.term_at(guard, Place { level: Level::Assignment, ..Place::CHECKED });
                }
                writer.text(" =>");
                writer.space();
                writer.term_at(body, Place { before_arm: index + 1 < arms.len(), ..place });
                writer.leave(entities.len());
            });
        }
    }

    fn operation(&mut self, operator: Operator, operands: &[Term]) {
        let Some(Infix { left, right, .. }) = infix(operator) else {
            let is_word = !matches!(operator, Operator::Negate(_) | Operator::Dereference);
            self.text(operator.symbol());
            for operand in operands {
                self.text(if is_word { " " } else { "" });
                self.term_at(operand, Place::at(Level::Path));
            }
            return;
        };
        self.term_at(&operands[0], Place::at(left));
        self.group(2, |writer| {
            writer.space();
            writer.text(operator.symbol());
            writer.text(" ");
            writer.term_at(&operands[1], Place::at(right));
        });
    }
}
