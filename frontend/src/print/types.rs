//! Writing types.

use super::operators::contracted;
use super::writer::{Annotations, Entity, Manner, Piece, Writer};
use super::{ELIDED_TYPE, WHOLE_TYPE};
use crate::limits;
use crate::names::Symbol;
use crate::source::Span;
use crate::stack::deep;
use crate::syntax::Taken;
use crate::types::{
    Base, Decoration, Fields, Node, Operator, Quantified, Quantifier, Type, TypeName,
};

/// What a place in a type can hold without parentheses, the most permissive first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Any,
    /// The bound of a quantifier, where another quantifier would be hard to read.
    Bound,
    Conjunct,
    Argument,
}

/// How many more nodes of a type may be written. `u32::MAX` never runs out.
struct Fuel(u32);

/// How many parts of a type come after the one that is being written.
const LAST: usize = 0;
const LAST_BUT_ONE: usize = 1;

impl Fuel {
    /// Splits off the fuel for a part of `size` nodes, keeping half for any later parts.
    fn take(&mut self, size: u32, parts_after: usize) -> u32 {
        if self.0 == u32::MAX {
            return u32::MAX;
        }
        let share = size.min(if parts_after == 0 { self.0 } else { self.0.div_ceil(2) });
        self.0 -= share;
        if share == size { u32::MAX } else { share }
    }
}

impl Writer<'_> {
    pub fn elided_type(&mut self, ty: Type, nodes: u32) {
        let fuel = Fuel(nodes).take(self.tables.types.summary(ty).size, LAST);
        self.ty(ty, Place::Any, fuel);
    }

    /// Writes a type that is part of a term or a command.
    pub fn annotation(&mut self, ty: Type, place: Place) {
        let is_huge = self.tables.types.summary(ty).size > WHOLE_TYPE;
        match &mut self.annotations {
            Annotations::Collected(types) => {
                let name = |binder: &(Entity, Span)| {
                    if let Entity::Bound(_, name) = binder.0 { Some(name) } else { None }
                };
                types.push((ty, self.bound.iter().filter_map(name).collect()));
            }
            Annotations::Brief => self.part(ty, place, &mut Fuel(ELIDED_TYPE), LAST),
            Annotations::Elided if is_huge => self.ty(ty, place, ELIDED_TYPE),
            Annotations::Elided => self.ty(ty, place, u32::MAX),
            Annotations::Shared(shared) => {
                let ty = shared.get(&ty).copied().unwrap_or(ty);
                self.ty(ty, place, u32::MAX);
            }
        }
    }

    /// Binds a variable of a type, whose scope the caller starts and ends.
    pub fn bound_variable(&mut self, name: Symbol) -> Entity {
        let entity = Entity::Bound(self.pieces.len(), name);
        self.binder(entity);
        entity
    }

    fn ty(&mut self, ty: Type, place: Place, fuel: u32) {
        let types = &self.tables.types;
        if (fuel <= 1 && types.summary(ty).size > 1) || self.pieces.len() > limits::PRINTED_PIECES {
            return self.text("...");
        }
        let node = types.node(ty);
        if let Some((body, omitted)) =
            matches!(node, Node::Operator(_)).then(|| contracted(types, ty)).flatten()
        {
            return deep(|| self.partial_application(body, omitted, place, Fuel(fuel)));
        }
        let loosest = match node {
            Node::Recursive(..) | Node::Operator(_) => Place::Any,
            Node::Quantified(Quantified { quantifier: Quantifier::All, .. }) => Place::Any,
            Node::Arrow(..) => Place::Bound,
            Node::Meet(..) | Node::Cell(..) | Node::Applied(..) => Place::Conjunct,
            Node::Data(_, arguments) | Node::Alias(_, arguments) if !arguments.is_empty() => {
                Place::Conjunct
            }
            Node::Top
            | Node::Bot
            | Node::Base(_)
            | Node::Var(_)
            | Node::Bound(_)
            | Node::Quantified(_)
            | Node::Record(_)
            | Node::Variant(_)
            | Node::Data(..)
            | Node::Alias(..)
            | Node::Hole
            | Node::Error => Place::Argument,
        };
        let fuel = Fuel(if fuel == u32::MAX { fuel } else { fuel.saturating_sub(1) });
        self.parenthesised_if(place > loosest, |writer| deep(|| writer.node(node, fuel)));
    }

    fn part(&mut self, ty: Type, place: Place, fuel: &mut Fuel, parts_after: usize) {
        self.ty(ty, place, fuel.take(self.tables.types.summary(ty).size, parts_after));
    }

    fn node(&mut self, node: &Node, mut fuel: Fuel) {
        match node {
            Node::Top => self.notation("Top", "⊤"),
            // Only a refused term has these. In a program, the place needs some type.
            Node::Hole | Node::Error if matches!(self.annotations, Annotations::Shared(_)) => {
                self.text("Top")
            }
            Node::Hole | Node::Error => self.text("?"),
            Node::Bot => self.name(Entity::Type(TypeName::Bot)),
            Node::Recursive(name, body) => self.group(2, |writer| {
                writer.pieces.push(Piece::Reserve(Taken::REC));
                writer.notation("Rec ", "μ");
                let variable = writer.bound_variable(*name);
                writer.text(".");
                writer.body(variable, Span::default(), *body, &mut fuel);
            }),
            &Node::Operator(Operator { name, kind, body }) => self.group(2, |writer| {
                writer.notation("lambda ", "λ");
                let variable = writer.bound_variable(name);
                writer.has_kind(kind);
                writer.text(".");
                writer.body(variable, Span::default(), body, &mut fuel);
            }),
            Node::Base(Base::Int) => self.name(Entity::Type(TypeName::Base(Base::Int))),
            Node::Base(base) => self.text(base.name()),
            Node::Var(var) => self.name(Entity::Type(TypeName::Var(*var))),
            Node::Bound(index) => match self.bound.iter().rev().nth(*index as usize) {
                Some(&(entity, _)) => self.name(entity),
                None => self.text("?"),
            },
            Node::Arrow(domain, result) => {
                self.infix(*domain, (" ->", " →"), *result, Place::Any, fuel)
            }
            Node::Meet(left, right) => {
                let binder = self.written_binder(*left);
                self.pieces.extend(binder.map(Piece::Bound));
                self.infix(*left, (" /\\", " ∧"), *right, Place::Conjunct, fuel);
                self.pieces.extend(binder.map(|_| Piece::End));
            }
            Node::Quantified(quantified) => {
                self.group(2, |writer| writer.quantified(quantified, fuel))
            }
            Node::Record(fields) => self.record_type(fields, fuel),
            Node::Variant(cases) => self.variant_type(cases, &mut fuel),
            Node::Cell(..) | Node::Data(..) | Node::Alias(..) | Node::Applied(..) => {
                self.applied(node, 0, fuel)
            }
        }
    }

    /// The binder `X <: S` in the source, if `ty` is such a variable or its encoding.
    fn written_binder(&self, ty: Type) -> Option<Span> {
        let node = self.tables.types.node(ty);
        let name = if let Node::Bound(index) = *node {
            self.bound.iter().rev().nth(index as usize)?.1
        } else {
            let Node::Var(var) = *node else { return None };
            self.tables.types.var_info(var).span
        };
        self.tables.bounded_binders.get(&name).copied()
    }

    fn infix(
        &mut self,
        left: Type,
        symbol: (&'static str, &'static str),
        right: Type,
        place: Place,
        mut fuel: Fuel,
    ) {
        self.part(left, Place::Conjunct, &mut fuel, LAST_BUT_ONE);
        self.notation(symbol.0, symbol.1);
        self.group(2, Self::space);
        self.part(right, place, &mut fuel, LAST);
    }

    fn quantified(&mut self, quantified: &Quantified, mut fuel: Fuel) {
        let is_package = quantified.quantifier == Quantifier::Some;
        match is_package {
            true => self.notation("{Some", "{∃"),
            false => self.notation("All", "∀"),
        }
        let system = self.style.system;
        match quantified.decoration {
            _ if !system.has_decorations() => self.notation(" ", ""),
            plain if plain == system.plain_decoration() && self.manner == Manner::Source => {
                self.notation(" ", "")
            }
            Decoration::Kernel => self.text("^K "),
            Decoration::Top => self.notation("^T ", "^⊤ "),
        }
        let is_bounded = quantified.bound != Type::TOP;
        let variable = self.around_binder(is_bounded, |writer| {
            let variable = writer.bound_variable(quantified.name);
            if let Some(kind) = writer.tables.types.as_kind(quantified.bound) {
                writer.has_kind(kind);
            } else {
                writer.text("<:");
                writer.part(quantified.bound, Place::Bound, &mut fuel, LAST_BUT_ONE);
            }
            variable
        });
        self.text(if is_package { "," } else { "." });
        self.body(variable, quantified.origin, quantified.body, &mut fuel);
        self.text(if is_package { "}" } else { "" });
    }

    /// Writes the part of a type in which `variable` is bound.
    fn body(&mut self, variable: Entity, origin: Span, body: Type, fuel: &mut Fuel) {
        self.group(0, Self::space);
        self.enter(variable);
        self.bound.push((variable, origin));
        self.part(body, Place::Any, fuel, LAST);
        self.bound.pop();
        self.leave(1);
    }

    /// The fields for which there is fuel, and whether there are others.
    fn affordable<'f>(fields: &'f Fields, fuel: &Fuel) -> (&'f [(Symbol, Type)], bool) {
        let count = fields.len().min(fuel.0 as usize / 2 + 1);
        (&fields[..count], count < fields.len())
    }

    fn record_type(&mut self, fields: &Fields, mut fuel: Fuel) {
        let (shown, is_cut) = Self::affordable(fields, &fuel);
        let mut left = shown.len();
        self.record(":", shown.iter().map(|(label, ty)| (*label, ty)), |writer, &ty| {
            left -= 1;
            writer.part(ty, Place::Any, &mut fuel, left);
            writer.text(if is_cut && left == 0 { ", ..." } else { "" });
        });
    }

    fn variant_type(&mut self, cases: &Fields, fuel: &mut Fuel) {
        let (shown, is_cut) = Self::affordable(cases, fuel);
        self.text("<");
        self.group(1, |writer| {
            for (index, &(label, ty)) in shown.iter().enumerate() {
                if index > 0 {
                    writer.pieces.extend([Piece::Text(",".into()), Piece::Space]);
                }
                writer.symbol(label);
                writer.text(":");
                writer.part(ty, Place::Any, fuel, shown.len() - index - 1);
            }
        });
        self.text(if is_cut { ", ...>" } else { ">" });
    }

    /// Writes the `body` of an operator without the parameters that it ends in.
    fn partial_application(&mut self, body: Type, omitted: usize, place: Place, fuel: Fuel) {
        let (node, outer) = (self.tables.types.node(body), self.bound.len());
        let heads = usize::from(matches!(node, Node::Applied(..)));
        let has_arguments = self.tables.types.parts(body).len() > heads + omitted;
        let unused = (Entity::Bound(0, Symbol::unnamed()), Span::default());
        self.bound.resize(outer + omitted, unused);
        self.parenthesised_if(has_arguments && place > Place::Conjunct, |it| {
            it.applied(node, omitted, fuel)
        });
        self.bound.truncate(outer);
    }

    /// Writes a name and all but the last `omitted` of its arguments.
    fn applied(&mut self, node: &Node, omitted: usize, mut fuel: Fuel) {
        let (head, arguments) = match node {
            Node::Cell(cell, contents) => {
                (Ok(TypeName::Cell(*cell)), std::slice::from_ref(contents))
            }
            Node::Data(data, arguments) => (Ok(TypeName::Data(*data)), &arguments[..]),
            Node::Alias(alias, arguments) => (Ok(TypeName::Alias(*alias)), &arguments[..]),
            Node::Applied(variable, arguments) => (Err(*variable), &arguments[..]),
            Node::Top
            | Node::Bot
            | Node::Base(_)
            | Node::Var(_)
            | Node::Bound(_)
            | Node::Arrow(..)
            | Node::Quantified(_)
            | Node::Meet(..)
            | Node::Record(_)
            | Node::Variant(_)
            | Node::Recursive(..)
            | Node::Operator(_)
            | Node::Hole
            | Node::Error => return self.node(node, fuel),
        };
        match head {
            Ok(name) => self.name(Entity::Type(name)),
            Err(variable) => self.ty(variable, Place::Argument, u32::MAX),
        }
        let arguments = &arguments[..arguments.len() - omitted];
        for (index, &argument) in arguments.iter().enumerate() {
            self.group(2, Self::space);
            self.part(argument, Place::Argument, &mut fuel, arguments.len() - index - 1);
        }
    }
}
