//! What each name means at a point in a file.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::errors::Advice;
use crate::names::{Names, Symbol};
use crate::source::Span;
use crate::tables::Tables;
use crate::typed::{Predefined, TermVar};
use crate::types::{Base, Cell, ConstructorId, Kind, Type, TypeName};

#[derive(Clone, Copy, Debug)]
pub enum TermMeaning {
    Var(TermVar, Type),
    Constructor(ConstructorId),
    Predefined(Predefined),
    Top,
    /// `error`
    Raise,
    Word(Word),
    /// Its definition has an error.
    Broken,
}

/// A predefined name that stands for no one function.
#[derive(Clone, Copy, Debug)]
pub enum Word {
    Folding(Direction),
    Show,
    Assert,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Fold,
    Unfold,
}

#[derive(Clone, Copy, Debug)]
pub enum TypeMeaning {
    Named(TypeName),
    /// Bound at `binder` inside the type being resolved, where `level` other binders are around it.
    Bound {
        level: u32,
        binder: Span,
        kind: Kind,
    },
    /// Its declaration has an error.
    Broken,
}

#[derive(Clone, Copy, Debug)]
pub enum Binding {
    Term(Symbol, TermMeaning),
    Type(Symbol, TypeMeaning),
}

impl Binding {
    pub fn name(self) -> Symbol {
        let (Binding::Term(name, _) | Binding::Type(name, _)) = self;
        name
    }

    pub fn renamed(self, name: Symbol) -> Binding {
        match self {
            Binding::Term(_, meaning) => Binding::Term(name, meaning),
            Binding::Type(_, meaning) => Binding::Type(name, meaning),
        }
    }

    pub fn type_name(self) -> Option<TypeName> {
        if let Binding::Type(_, TypeMeaning::Named(name)) = self { Some(name) } else { None }
    }

    /// Unless it is predefined or has an error.
    pub fn declared_at(self, tables: &Tables) -> Option<Span> {
        match self {
            Binding::Term(_, TermMeaning::Var(var, _)) => Some(tables.vars[var].span),
            Binding::Term(_, TermMeaning::Constructor(id)) => {
                Some(tables.types.constructor(id).span)
            }
            Binding::Term(..) => None,
            Binding::Type(..) => tables.declared_at(self.type_name()?),
        }
    }
}

/// A file that has been imported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModuleId(pub usize);

/// What a file passes on to those that import it.
#[derive(Clone, Copy, Debug)]
pub enum Export {
    Binding(Binding),
    /// Importers learn only why they cannot use it.
    Withheld(Binding, Advice),
    Import(ModuleId),
}

#[derive(Clone, Copy)]
enum Shadowed {
    Term(Symbol, Option<TermMeaning>),
    Type(Symbol, Option<TypeMeaning>),
}

/// The local bindings in force at some moment.
#[derive(Clone, Copy)]
pub struct Mark(usize);

/// The global bindings and the imports at some moment between commands.
pub struct TopLevel {
    replaced: usize,
    exports: usize,
    modules: usize,
    included: FxHashSet<ModuleId>,
    is_incomplete: bool,
}

#[derive(Clone, Default)]
pub struct Scope {
    pub terms: FxHashMap<Symbol, TermMeaning>,
    pub types: FxHashMap<Symbol, TypeMeaning>,
    /// What each local binding hides.
    shadowed: Vec<Shadowed>,
    /// What each global binding hides.
    replaced: Vec<Shadowed>,
    pub exports: Vec<Export>,
    pub included: FxHashSet<ModuleId>,
    /// The names of the qualified imports.
    pub modules: Vec<String>,
    /// Why each name that an import withholds cannot be used, by whether it is that of a type.
    pub withheld: FxHashMap<(Symbol, bool), Advice>,
    /// For each definition that hides one from another file, where that other is. `None` stands for a
    /// predefined name.
    pub hiding: FxHashMap<Span, Option<Span>>,
    /// Whether an import failed, so that an unknown name may be no further fault.
    pub is_incomplete: bool,
}

impl Scope {
    pub fn predefined(names: &mut Names) -> Scope {
        let mut scope = Scope::default();
        let forms = [
            ("top", TermMeaning::Top),
            ("error", TermMeaning::Raise),
            ("fold", TermMeaning::Word(Word::Folding(Direction::Fold))),
            ("unfold", TermMeaning::Word(Word::Folding(Direction::Unfold))),
            ("show", TermMeaning::Word(Word::Show)),
            ("assert", TermMeaning::Word(Word::Assert)),
        ];
        scope.terms.extend(forms.map(|(name, meaning)| (names.intern(name), meaning)));
        for predefined in Predefined::all().filter(|&each| each != Predefined::SinkLength) {
            scope
                .terms
                .insert(names.intern(predefined.name()), TermMeaning::Predefined(predefined));
        }
        let cells = Cell::all().map(|cell| (cell.name(), TypeName::Cell(cell)));
        for (name, meaning) in
            cells.chain([(Base::Int.name(), TypeName::Base(Base::Int)), ("Bot", TypeName::Bot)])
        {
            scope.types.insert(names.intern(name), TypeMeaning::Named(meaning));
        }
        scope
    }

    /// Binds a name for the rest of the file, and returns the type that the name stood for.
    pub fn bind_global(&mut self, binding: Binding) -> Option<TypeName> {
        let shadowed = self.insert(binding);
        self.replaced.push(shadowed);
        let Shadowed::Type(_, Some(TypeMeaning::Named(previous))) = shadowed else { return None };
        Some(previous)
    }

    /// Binds a name until [`Scope::leave`].
    pub fn bind_local(&mut self, binding: Binding) {
        let shadowed = self.insert(binding);
        self.shadowed.push(shadowed);
    }

    fn insert(&mut self, binding: Binding) -> Shadowed {
        match binding {
            Binding::Term(name, meaning) => Shadowed::Term(name, self.terms.insert(name, meaning)),
            Binding::Type(name, meaning) => Shadowed::Type(name, self.types.insert(name, meaning)),
        }
    }

    pub fn mark(&self) -> Mark {
        Mark(self.shadowed.len())
    }

    /// Ends the local bindings made since `mark`.
    pub fn leave(&mut self, mark: Mark) {
        while let Some(shadowed) = pop_after(&mut self.shadowed, mark.0) {
            self.uncover(shadowed);
        }
    }

    fn uncover(&mut self, shadowed: Shadowed) {
        match shadowed {
            Shadowed::Term(name, Some(meaning)) => drop(self.terms.insert(name, meaning)),
            Shadowed::Type(name, Some(meaning)) => drop(self.types.insert(name, meaning)),
            Shadowed::Term(name, None) => drop(self.terms.remove(&name)),
            Shadowed::Type(name, None) => drop(self.types.remove(&name)),
        }
    }

    /// Its cost does not depend on the number of names.
    pub fn top_level(&self) -> TopLevel {
        TopLevel {
            replaced: self.replaced.len(),
            exports: self.exports.len(),
            modules: self.modules.len(),
            included: self.included.clone(),
            is_incomplete: self.is_incomplete,
        }
    }

    /// Takes back the definitions and imports made since `earlier`.
    pub fn return_to(&mut self, earlier: TopLevel) {
        while let Some(shadowed) = pop_after(&mut self.replaced, earlier.replaced) {
            self.uncover(shadowed);
        }
        self.exports.truncate(earlier.exports);
        self.modules.truncate(earlier.modules);
        (self.included, self.is_incomplete) = (earlier.included, earlier.is_incomplete);
    }
}

/// Pops an item, unless only the first `kept` are left.
fn pop_after(stack: &mut Vec<Shadowed>, kept: usize) -> Option<Shadowed> {
    if stack.len() > kept { stack.pop() } else { None }
}
