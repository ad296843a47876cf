//! The contexts of a derivation, with names for those that are too long to repeat on every line.

use super::writer::{Entity, Manner, Piece, Writer};
use crate::typed::Assumption;
use crate::types::Type;

/// About how many characters of a context a conclusion spells out.
const WIDTH: usize = 40;

/// A context is its last entry, and `None` is the empty one.
pub type Context = Option<usize>;

struct Entry {
    assumption: Assumption,
    earlier: Context,
    /// That of the entries since the last one that has a name.
    width: usize,
    /// The number in the name of the context that ends here, if later conclusions use one.
    name: Option<usize>,
}

#[derive(Default)]
pub struct Contexts {
    entries: Vec<Entry>,
    /// In the order of their names.
    named: Vec<usize>,
}

impl Contexts {
    /// `context` and then `added`, which stays in view unless it is long itself.
    pub fn extend(
        &mut self,
        writer: &Writer,
        mut context: Context,
        added: &[Assumption],
    ) -> Context {
        let widths: Vec<usize> = added.iter().map(|assumption| width(writer, assumption)).collect();
        let total: usize = widths.iter().sum();
        if total > 0 && total <= WIDTH && self.width(context) + total > WIDTH {
            self.give_name(context);
        }
        for (&assumption, width) in added.iter().zip(widths) {
            let width = self.width(context) + width;
            self.entries.push(Entry { assumption, earlier: context, width, name: None });
            context = Some(self.entries.len() - 1);
        }
        if total > WIDTH {
            self.give_name(context);
        }
        context
    }

    fn width(&self, context: Context) -> usize {
        context
            .map(|last| &self.entries[last])
            .filter(|entry| entry.name.is_none())
            .map_or(0, |entry| entry.width)
    }

    fn give_name(&mut self, context: Context) {
        if let Some(last) = context {
            self.named.push(last);
            self.entries[last].name = Some(self.named.len());
        }
    }

    /// The entries of `context`, the last first.
    fn entries(&self, context: Context) -> impl Iterator<Item = &Entry> {
        std::iter::successors(context, |&at| self.entries[at].earlier).map(|at| &self.entries[at])
    }

    /// Writes `context` and starts the scopes of its variables. Gives their number.
    pub fn write(&self, writer: &mut Writer, context: Context) -> usize {
        self.write_from(writer, context, 0)
    }

    /// Writes each name with what it stands for, as a text of its own.
    pub fn write_names(&self, writer: &mut Writer) {
        for (number, &last) in (1..).zip(&self.named) {
            writer.text(format!("Θ{number} = "));
            let scopes = self.write_from(writer, Some(last), 1);
            writer.leave(scopes);
            writer.pieces.push(Piece::Separator);
        }
    }

    /// The last `spelled_out` entries are written even if they have a name.
    fn write_from(&self, writer: &mut Writer, context: Context, spelled_out: usize) -> usize {
        let entries: Vec<&Entry> = self.entries(context).collect();
        let named = (spelled_out..entries.len()).find_map(|at| Some((at, entries[at].name?)));
        if let Some((_, number)) = named {
            writer.text(format!("Θ{number}"));
        }
        for (at, Entry { assumption, .. }) in entries.iter().enumerate().rev() {
            let entity = Entity::from(assumption);
            if named.is_some_and(|(last, _)| at >= last) {
                writer.pieces.push(Piece::Hidden(entity));
            } else {
                if at + 1 < entries.len() {
                    writer.text(",");
                    writer.space();
                }
                write_entry(writer, assumption);
            }
            writer.enter(entity);
        }
        entries.len()
    }
}

fn write_entry(writer: &mut Writer, assumption: &Assumption) {
    writer.assumption(assumption, ":");
    let types = &writer.tables.types;
    let is_unbounded =
        matches!(*assumption, Assumption::Type(var) if types.var_info(var).bound == Type::TOP);
    if is_unbounded && writer.manner == Manner::Paper {
        writer.text("<:⊤");
    }
}

fn width(like: &Writer, assumption: &Assumption) -> usize {
    let mut writer = Writer::for_derivation(like.tables, like.style, like.manner);
    write_entry(&mut writer, assumption);
    let width = |piece: &Piece| {
        if let Piece::Name(entity) | Piece::Binder(entity) = *piece {
            entity.given_name(like.tables).chars().count()
        } else if let Piece::Text(text) = piece {
            text.chars().count()
        } else {
            usize::from(matches!(piece, Piece::Space))
        }
    };
    writer.pieces.iter().map(width).sum::<usize>() + ", ".len()
}
