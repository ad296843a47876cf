//! The list of pieces that the printers of types, terms and commands all add to.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::Style;
use crate::names::Symbol;
use crate::source::Span;
use crate::tables::Tables;
use crate::typed::{Assumption, TermVar};
use crate::types::{ConstructorId, Type, TypeName, TypeVar};

/// Something with a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Entity {
    Type(TypeName),
    /// A variable bound inside a type, told apart by the position of its binder among the pieces.
    Bound(usize, Symbol),
    Term(TermVar),
    Constructor(ConstructorId),
    Predefined(&'static str),
}

impl From<&Assumption> for Entity {
    fn from(assumption: &Assumption) -> Entity {
        match *assumption {
            Assumption::Type(var) => Entity::Type(TypeName::Var(var)),
            Assumption::Term(var, _) => Entity::Term(var),
        }
    }
}

impl Entity {
    pub fn is_type(self) -> bool {
        matches!(self, Entity::Type(_) | Entity::Bound(..))
    }

    pub fn type_name(self) -> Option<TypeName> {
        if let Entity::Type(name) = self { Some(name) } else { None }
    }

    /// The name that it was given.
    pub fn given_name(self, tables: &Tables) -> &str {
        match self {
            Entity::Type(name) => tables.type_name(name),
            Entity::Bound(_, name) => &tables.names[name],
            Entity::Term(var) => tables.var_name(var),
            Entity::Constructor(id) => &tables.names[tables.types.constructor(id).name],
            Entity::Predefined(name) => name,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Piece<'a> {
    Text(Cow<'a, str>),
    /// A use of a name.
    Name(Entity),
    /// A name where it is bound.
    Binder(Entity),
    /// A name that is bound here, in a part that is not printed.
    Hidden(Entity),
    /// Starts a scope that lasts until the matching [`Piece::Leave`].
    Enter(Entity),
    Leave,
    /// Starts a scope that lasts to the end.
    Declare(Entity),
    /// Demands that a name mean this here, without printing it.
    Visible(Entity),
    /// Demands that nothing be named by this word, which the text uses as a keyword.
    Reserve(&'static str),
    /// A space, or a new line if the enclosing group does not fit on one.
    Space,
    NewLine,
    /// Starts a group whose further lines are indented by this much.
    Group(u8),
    /// Starts text that came from this source.
    Origin(Span),
    /// Starts a meet that stands for the variable of this binder.
    Bound(Span),
    End,
    /// Separates texts that are printed apart but share their spellings.
    Separator,
}

impl Piece<'_> {
    /// What it names, if it is a use of a name.
    pub fn used(&self) -> Option<Entity> {
        if let Piece::Name(entity) = *self { Some(entity) } else { None }
    }
}

pub struct Writer<'a> {
    pub tables: &'a Tables,
    pub style: Style,
    pub manner: Manner,
    /// Whether patterns have brackets and `::` for `Nil` and `Cons`.
    pub writes_lists: bool,
    /// The assumed type variables that are to be declared as abbreviations, with their meanings.
    pub meanings: &'a [(TypeVar, Type)],
    pub pieces: Vec<Piece<'a>>,
    /// The variables bound around the part of a type that is being written, the innermost last,
    /// each with the origin of its quantifier.
    pub bound: Vec<(Entity, Span)>,
    pub annotations: Annotations<'a>,
    /// How many more terms are written before the rest is elided.
    pub subterms_left: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    /// As a user would write it.
    Source,
    /// With every decoration, since the rules turn on them.
    Derivation,
    /// The same, and with the paper's `∀(X<:S).T`, `λ(x:T).t` and `t{T}`.
    Paper,
}

/// What becomes of the types in a term or a command.
pub enum Annotations<'a> {
    /// They are written, and elided if they are huge.
    Elided,
    /// They are written, and elided if they are long.
    Brief,
    /// They are only noted, with the names of the variables bound around them.
    Collected(Vec<(Type, Vec<Symbol>)>),
    /// They are written in full, with these abbreviations for their parts.
    Shared(&'a FxHashMap<Type, Type>),
}

impl<'a> Writer<'a> {
    pub fn new(tables: &'a Tables, style: Style) -> Self {
        Writer {
            tables,
            style,
            manner: Manner::Source,
            writes_lists: false,
            meanings: &[],
            pieces: Vec::new(),
            bound: Vec::new(),
            annotations: Annotations::Elided,
            subterms_left: usize::MAX,
        }
    }

    pub fn for_derivation(tables: &'a Tables, style: Style, manner: Manner) -> Self {
        Writer { manner, annotations: Annotations::Brief, ..Writer::new(tables, style) }
    }

    pub fn text(&mut self, text: impl Into<Cow<'a, str>>) {
        self.pieces.push(Piece::Text(text.into()));
    }

    pub fn symbol(&mut self, symbol: Symbol) {
        self.text(&self.tables.names[symbol]);
    }

    pub fn notation(&mut self, ascii: &'static str, unicode: &'static str) {
        self.text(if self.style.unicode { unicode } else { ascii });
    }

    pub fn name(&mut self, entity: Entity) {
        self.pieces.push(Piece::Name(entity));
    }

    pub fn binder(&mut self, entity: Entity) {
        self.pieces.push(Piece::Binder(entity));
    }

    pub fn space(&mut self) {
        self.pieces.push(Piece::Space);
    }

    pub fn group(&mut self, indent: u8, inside: impl FnOnce(&mut Self)) {
        self.pieces.push(Piece::Group(indent));
        inside(self);
        self.pieces.push(Piece::End);
    }

    pub fn from(&mut self, origin: Span, inside: impl FnOnce(&mut Self)) {
        self.pieces.push(Piece::Origin(origin));
        inside(self);
        self.pieces.push(Piece::End);
    }

    pub fn enter(&mut self, entity: Entity) {
        self.pieces.push(Piece::Enter(entity));
    }

    pub fn leave(&mut self, scopes: usize) {
        self.pieces.extend(std::iter::repeat_n(Piece::Leave, scopes));
    }

    pub fn parenthesised_if(&mut self, needed: bool, inside: impl FnOnce(&mut Self)) {
        if !needed {
            return inside(self);
        }
        self.text("(");
        self.group(1, inside);
        self.text(")");
    }

    /// The paper puts a binder in parentheses if it has a bound or a type.
    pub fn around_binder(
        &mut self,
        is_annotated: bool,
        binder: impl FnOnce(&mut Self) -> Entity,
    ) -> Entity {
        if !is_annotated || self.manner != Manner::Paper {
            return binder(self);
        }
        self.text("(");
        let entity = binder(self);
        self.text(")");
        entity
    }

    /// Writes `{a SEPARATOR x, y}`, without the labels that are their field's position.
    pub fn record<'f, Field: 'f>(
        &mut self,
        separator: &'static str,
        fields: impl IntoIterator<Item = (Symbol, &'f Field)>,
        mut write: impl FnMut(&mut Self, &Field),
    ) {
        self.text("{");
        self.group(1, |writer| {
            for (index, (label, field)) in fields.into_iter().enumerate() {
                if index > 0 {
                    writer.text(",");
                    writer.space();
                }
                if !is_position(&writer.tables.names[label], index) {
                    writer.symbol(label);
                    writer.text(separator);
                }
                write(writer, field);
            }
        });
        self.text("}");
    }
}

/// Whether `label` is the one that the field at `index` of a tuple has.
pub fn is_position(label: &str, index: usize) -> bool {
    !label.starts_with('0') && label.parse() == Ok(index + 1)
}
