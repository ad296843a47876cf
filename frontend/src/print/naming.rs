//! Chooses the spelling of every name.
//!
//! A name stays as it was given unless that would mislead. Type variables that are in scope
//! together always differ. A data type or a predefined type that is used after another declaration
//! took its name gets a prime. Anything else changes only if it would capture a use of something else.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::writer::{Entity, Piece};
use crate::syntax::KEYWORDS;
use crate::tables::Tables;
use crate::types::TypeName;

/// A given name, and whether it names a type.
type Key<'a> = (&'a str, bool);

pub struct Spellings<'a> {
    tables: &'a Tables,
    renamed: FxHashMap<Entity, String>,
}

impl<'a> Spellings<'a> {
    /// The declarations that are shadowed at `position` in the main file lose their names.
    pub fn choose(tables: &'a Tables, pieces: &[Piece], position: u32) -> Self {
        let mut namer = Namer {
            spellings: Spellings { tables, renamed: FxHashMap::default() },
            taken: FxHashSet::default(),
            names: FxHashMap::default(),
            scopes: Vec::new(),
            reserved: FxHashSet::default(),
        };
        let free = namer.survey(pieces);
        namer.name_free(free, position);
        for part in pieces.split(|piece| matches!(piece, Piece::Separator)) {
            namer.name_bound(part);
        }
        namer.spellings
    }

    pub fn of(&self, entity: Entity) -> &str {
        self.renamed.get(&entity).map_or_else(|| entity.given_name(self.tables), String::as_str)
    }

    pub fn renamed(&self) -> impl Iterator<Item = (Entity, &str)> {
        self.renamed.iter().map(|(&entity, name)| (entity, name.as_str()))
    }

    /// The predefined types that go by another name, in the order of those names.
    pub fn renamed_predefined(&self) -> Vec<(TypeName, &str)> {
        let predefined = |(entity, name): (Entity, _)| {
            let given = entity.type_name()?;
            matches!(given, TypeName::Bot | TypeName::Base(_) | TypeName::Cell(_))
                .then_some((given, name))
        };
        let mut renamed: Vec<_> = self.renamed().filter_map(predefined).collect();
        renamed.sort_by_key(|&(_, name)| name);
        renamed
    }
}

/// All that goes by one given name.
#[derive(Default)]
struct Name {
    /// What is in scope under the name itself, the innermost last.
    holders: Vec<Entity>,
    /// How many free entities and enclosing type variables have the name or a variant of it.
    rank: usize,
    /// How many variables that the checker made to look under a quantifier have it.
    opened: usize,
    /// The variants for the ranks from 1 on.
    variants: Vec<String>,
    suffixes_tried: usize,
}

struct Namer<'a> {
    spellings: Spellings<'a>,
    taken: FxHashSet<std::borrow::Cow<'a, str>>,
    names: FxHashMap<Key<'a>, Name>,
    scopes: Vec<Entity>,
    reserved: FxHashSet<&'static str>,
}

impl<'a> Namer<'a> {
    fn key(&self, entity: Entity) -> Key<'a> {
        (entity.given_name(self.spellings.tables), entity.is_type())
    }

    fn name(&mut self, entity: Entity) -> &mut Name {
        self.names.entry(self.key(entity)).or_default()
    }

    /// Notes the names in use, and returns the entities that no piece binds.
    fn survey(&mut self, pieces: &[Piece]) -> Vec<Entity> {
        let (mut seen, mut free) = (FxHashSet::default(), Vec::new());
        for piece in pieces {
            if let Piece::Reserve(word) = *piece {
                self.reserved.insert(word);
            } else if let &(Piece::Name(entity)
            | Piece::Binder(entity)
            | Piece::Hidden(entity)
            | Piece::Declare(entity)) = piece
                && seen.insert(entity)
            {
                self.taken.insert(self.key(entity).0.into());
                free.extend(matches!(piece, Piece::Name(_)).then_some(entity));
            }
        }
        free
    }

    fn is_opened(&self, entity: Entity) -> bool {
        let is_written = |name| self.spellings.tables.declared_at(name).is_some();
        matches!(entity, Entity::Type(name @ TypeName::Var(_)) if !is_written(name))
    }

    /// Of several with one name, the latest that is not shadowed keeps it. An opened variable comes last, so
    /// that it is spelled like the quantifier that it came from.
    fn name_free(&mut self, mut free: Vec<Entity>, position: u32) {
        let tables = self.spellings.tables;
        let is_shadowed = |entity: Entity| {
            let from = entity.type_name().and_then(|name| tables.shadowed.get(&name));
            from.is_some_and(|&from| from <= position)
        };
        free.sort_by_key(|&entity| match entity.type_name() {
            Some(TypeName::Var(var)) if self.is_opened(entity) => (Some(var), false, Reverse(None)),
            Some(name) => (None, is_shadowed(entity), Reverse(tables.declared_at(name))),
            None => (None, false, Reverse(None)),
        });
        for entity in free {
            if let Some(&qualified) =
                entity.type_name().and_then(|name| tables.qualified.get(&name))
            {
                self.spellings.renamed.insert(entity, tables.names[qualified].to_owned());
                continue;
            }
            let is_opened = self.is_opened(entity);
            let name = self.name(entity);
            name.rank = name.rank.max(usize::from(is_shadowed(entity)));
            let rank = name.rank + name.opened;
            *(if is_opened { &mut name.opened } else { &mut name.rank }) += 1;
            self.spell(entity, rank);
        }
    }

    #[expect(clippy::wildcard_enum_match_arm, reason = "the other pieces are text and layout")]
    fn name_bound(&mut self, pieces: &[Piece]) {
        let opened = pieces.iter().filter_map(Piece::used).filter(|&used| self.is_opened(used));
        let opened: FxHashSet<Key> = opened.map(|entity| self.key(entity)).collect();
        for piece in pieces {
            match *piece {
                Piece::Enter(entity) => {
                    let avoids_opened = opened.contains(&self.key(entity));
                    let name = self.name(entity);
                    let rank = name.rank + if avoids_opened { name.opened } else { 0 };
                    name.rank += usize::from(entity.is_type());
                    self.spell(entity, if entity.is_type() { rank } else { 0 });
                    self.scopes.push(entity);
                }
                Piece::Leave => self.leave(),
                Piece::Declare(entity) => self.spell(entity, 0),
                Piece::Name(entity) | Piece::Visible(entity) => self.uncover(entity),
                _ => {}
            }
        }
    }

    fn leave(&mut self) {
        let Some(entity) = self.scopes.pop() else { return };
        let name = self.name(entity);
        name.rank -= usize::from(entity.is_type());
        name.holders.pop_if(|holder| *holder == entity);
    }

    fn spell(&mut self, entity: Entity, rank: usize) {
        let key = self.key(entity);
        if self.spellings.renamed.contains_key(&entity) {
            // Bound once more, as the variable of a `letrec` is.
        } else if KEYWORDS.contains(&key.0) || self.reserved.contains(key.0) {
            self.rename_apart(entity);
        } else if rank == 0 {
            self.name(entity).holders.push(entity);
        } else {
            while self.name(entity).variants.len() < rank {
                let variant = self.unused_variant(entity);
                self.name(entity).variants.push(variant);
            }
            let variant = self.name(entity).variants[rank - 1].clone();
            self.spellings.renamed.insert(entity, variant);
        }
    }

    /// Makes sure that a use of `entity` can be written here, by renaming it or whatever hides it.
    fn uncover(&mut self, entity: Entity) {
        if self.spellings.renamed.contains_key(&entity) {
            return;
        }
        if self.key(entity).0 == "_" {
            return self.rename_apart(entity);
        }
        if let Entity::Type(
            TypeName::Data(_) | TypeName::Bot | TypeName::Base(_) | TypeName::Cell(_),
        ) = entity
            && let Some(&hider) = self.name(entity).holders.last()
            && hider != entity
            && !self.scopes.contains(&hider)
        {
            return self.rename_apart(entity);
        }
        while let Some(hider) = self.name(entity).holders.pop_if(|holder| *holder != entity) {
            self.rename_apart(hider);
        }
    }

    fn rename_apart(&mut self, entity: Entity) {
        let variant = self.unused_variant(entity);
        self.spellings.renamed.insert(entity, variant);
    }

    fn unused_variant(&mut self, entity: Entity) -> String {
        let given = self.key(entity).0;
        loop {
            let tried = &mut self.name(entity).suffixes_tried;
            *tried += 1;
            let variant = match *tried {
                primes @ (1 | 2) => format!("{given}{}", "'".repeat(primes)),
                number => format!("{given}'{number}"),
            };
            if self.taken.insert(variant.clone().into()) {
                return variant;
            }
        }
    }
}
