//! Types, terms and programs as text that reads back.
//!
//! Printing has three steps. A [`Writer`] turns trees into a flat list of pieces in which names are
//! still identities, `naming` gives each identity a spelling that captures nothing, and `layout`
//! breaks the lines.

mod contexts;
mod derivation;
#[expect(clippy::wildcard_enum_match_arm, reason = "the other pieces print nothing")]
mod formula;
#[expect(clippy::wildcard_enum_match_arm, reason = "the pieces that only `naming` reads are empty")]
mod layout;
mod naming;
mod operators;
mod patterns;
mod program;
mod sharing;
mod terms;
mod types;
mod writer;

pub use derivation::{Figure, Proof, show_derivation};
pub use formula::{Formula, Token};
pub use operators::show_kind;
pub(crate) use patterns::show_pattern;
pub use program::{show_excerpt, show_model, show_program};
pub use terms::quote;
pub use writer::{Manner, is_position};

use rustc_hash::FxHashMap;

use crate::source::Span;
use crate::system::System;
use crate::tables::Tables;
use crate::typed::Term;
use crate::types::{Base, Container, Node, Quantifier, Type, TypeName, Types};
use naming::Spellings;
use writer::{Entity, Piece, Writer};

/// A type with more nodes than this is elided in a result.
const WHOLE_TYPE: u32 = 200_000;
/// How many nodes an elided type keeps, and how many a type in a message may have.
const ELIDED_TYPE: u32 = 150;

#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    /// Decides which decoration goes without saying.
    pub system: System,
    pub unicode: bool,
}

/// `ty` on one line, as it would be written at `position` in the main file.
pub fn show_type(tables: &mut Tables, style: Style, mut ty: Type, position: u32) -> String {
    let Tables { types, shadowed, .. } = tables;
    if !shadowed.is_empty() {
        let is_shadowed = |types: &Types, ty| {
            let Node::Alias(alias, _) = *types.node(ty) else { return false };
            shadowed.get(&TypeName::Alias(alias)).is_some_and(|&from| from <= position)
        };
        // Past the limit on types, the abbreviation has to do.
        let unfolded = types.unfold_where(ty, &is_shadowed);
        ty = if types.renew_allowance() { ty } else { unfolded };
    }
    let mut writer = Writer::new(tables, style);
    let is_huge = tables.types.summary(ty).size > WHOLE_TYPE;
    writer.elided_type(ty, if is_huge { ELIDED_TYPE } else { u32::MAX });
    layout::one_line(&writer.pieces, &Spellings::choose(tables, &writer.pieces, position))
}

/// The declaration of a type name on one line, and the type that it has as its bound or meaning.
pub fn show_declaration(
    tables: &Tables,
    style: Style,
    declared: TypeName,
) -> (String, Option<String>) {
    let mut writer = Writer::new(tables, style);
    match declared {
        TypeName::Var(var) => drop(writer.type_binder(var)),
        TypeName::Alias(alias) => writer.abbreviation(alias),
        TypeName::Data(data) => writer.data(data),
        TypeName::Bot | TypeName::Base(_) | TypeName::Cell(_) => {
            writer.name(Entity::Type(declared))
        }
    }
    let text = layout::one_line(&writer.pieces, &Spellings::choose(tables, &writer.pieces, 0));
    let ty = match declared {
        TypeName::Var(_) => text.split_once("<:"),
        TypeName::Alias(_) => text.split_once(" = "),
        TypeName::Data(_) | TypeName::Bot | TypeName::Base(_) | TypeName::Cell(_) => None,
    };
    (text.clone(), ty.map(|(_, ty)| ty.to_owned()))
}

/// What is printed for every value of a type that shows nothing of its values.
pub fn placeholder(tables: &mut Tables, ty: Type) -> &'static str {
    match tables.types.shapes(ty).first() {
        None if tables.solver().is_subtype(Type::TOP, ty) => "top",
        Some(Node::Base(Base::Unit)) => "unit",
        Some(Node::Quantified(some)) if some.quantifier == Quantifier::Some => "<package>",
        Some(Node::Arrow(..) | Node::Quantified(_)) => "<fun>",
        Some(Node::Cell(cell, _)) if cell.container == Container::Ref => "<ref>",
        Some(Node::Cell(..)) => "<array>",
        _ => "<abstract>",
    }
}

/// `term` on one line, with the types in it elided if they are huge.
pub fn show_term(tables: &Tables, style: Style, term: &Term) -> String {
    let mut writer = Writer::new(tables, style);
    writer.term(term);
    layout::one_line(&writer.pieces, &Spellings::choose(tables, &writer.pieces, 0))
}

/// The terms of one message, each on one line and elided if it is long.
pub fn show_brief_terms(tables: &Tables, style: Style, terms: &[&Term]) -> Vec<String> {
    let mut writer = Writer::new(tables, style);
    for term in terms {
        writer.subterms_left = ELIDED_TYPE as usize;
        writer.term(term);
        writer.pieces.push(Piece::Separator);
    }
    lines(&writer.pieces, &Spellings::choose(tables, &writer.pieces, 0))
}

fn lines(pieces: &[Piece], spellings: &Spellings) -> Vec<String> {
    let parts = pieces.split_inclusive(|piece| matches!(piece, Piece::Separator));
    parts.map(|part| layout::one_line(part, spellings)).collect()
}

/// Several types, printed so that no two among them share a name.
pub struct ShownTypes {
    pub texts: Vec<String>,
    /// The names that had to change, each with the place where it is declared.
    pub renamed: Vec<(String, Span)>,
    /// How each name is spelled that is not bound inside the types.
    spellings: FxHashMap<TypeName, String>,
}

impl ShownTypes {
    /// The spelling of a name that is in the types, or was given with them.
    pub(crate) fn name(&self, name: TypeName) -> &str {
        &self.spellings[&name]
    }

    /// Whether `spelling` stands for some type here.
    pub(crate) fn uses(&self, spelling: &str) -> bool {
        self.spellings.values().any(|own| own == spelling)
    }
}

/// `types`, each on one line and elided if it is long.
pub fn show_types(tables: &Tables, style: Style, types: &[Type]) -> ShownTypes {
    show_in_message(tables, style, types, &[], 0)
}

/// As [`show_types`], for a message about `position` whose words may also use `names`.
pub(crate) fn show_in_message(
    tables: &Tables,
    style: Style,
    types: &[Type],
    names: &[TypeName],
    position: u32,
) -> ShownTypes {
    let mut writer = Writer::new(tables, style);
    for &ty in types {
        writer.elided_type(ty, ELIDED_TYPE);
        writer.pieces.push(Piece::Separator);
    }
    let end = writer.pieces.len();
    names.iter().for_each(|&name| writer.name(Entity::Type(name)));
    let spellings = Spellings::choose(tables, &writer.pieces, position);
    let declared = |(entity, name): (Entity, &str)| {
        Some((name.to_owned(), tables.declared_at(entity.type_name()?)?))
    };
    let mut renamed: Vec<_> = spellings.renamed().filter_map(declared).collect();
    // A qualified name says for itself what it is.
    renamed.retain(|(name, _)| !name.contains('.'));
    renamed.sort();
    let spelled = |entity: Entity| Some((entity.type_name()?, spellings.of(entity).to_owned()));
    ShownTypes {
        texts: lines(&writer.pieces[..end], &spellings),
        renamed,
        spellings: writer.pieces.iter().filter_map(Piece::used).filter_map(spelled).collect(),
    }
}
