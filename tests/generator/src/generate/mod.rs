//! Generation, directed by types.
//!
//! A term is made to fit a goal, and the type of every name in scope is known exactly. Each term
//! is an atom, in parentheses if need be. Recursion follows a counter or a data value, and every
//! type has a value that is easy to build, so nearly all programs run to their end.

mod bot;
mod commands;
mod declarations;
mod detours;
mod digests;
mod eliminations;
mod exceptions;
mod faults;
mod introductions;
mod judgments;
mod observation;
mod operators;
mod patterns;
mod primitives;
mod recursion;
mod recursive_types;
mod related;
mod sugar;
mod surroundings;
mod terms;
mod themes;
mod types;

use std::rc::Rc;

pub use commands::{Program, doubtful_program, expansion, ill_typed_program, program};
pub use faults::Fault;
pub use judgments::{Chain, TopQuantifier, Typing, chain, top_quantifier, typing};
pub use themes::WRONG_ARM;

use crate::choices::Choices;
use crate::library::Library;
use crate::model::{Data, Type, Var};
use crate::names::{Name, Spellings};
use crate::{Annotations, Feature, Features, Seed, Settings, System};
use declarations::Alias;
use faults::Pending;
use themes::Global;

struct Generator<'a> {
    settings: Settings,
    /// Whether to write the expansion of each piece of sugar in its place.
    expands: bool,
    choices: Choices<'a>,
    /// Whether types may be made of which no value can be built.
    allows_empty_types: bool,
    /// The values in scope, each with a key for choosing it.
    values: Vec<(u64, Value)>,
    /// The type variables that new types may mention.
    type_vars: Vec<Var>,
    aliases: Vec<Alias>,
    data: Vec<Data>,
    /// What the program has imported.
    library: Rc<Library>,
    /// What the files of a program of several have defined.
    globals: Vec<Global>,
    fault: Option<Pending>,
    /// Whether the term being made is inside one that lacks an annotation.
    is_inferring: bool,
    /// Whether the term being made is in the body of a `try`.
    is_guarded: bool,
    features: Features,
    /// The names bound around the term being made.
    enclosing: Vec<Name>,
    /// Each name with one that was bound around it, and the feature if it is spelled the same.
    nestings: Vec<(Name, Name, Feature)>,
}

/// A term with its minimal type.
#[derive(Clone)]
struct Value {
    text: String,
    ty: Type,
}

impl Value {
    fn named(name: Name, ty: &Type) -> Value {
        Value { text: name.to_string(), ty: ty.clone() }
    }
}

impl<'a> Generator<'a> {
    fn new(settings: Settings, seed: &'a Seed) -> Self {
        Generator {
            settings: Settings { family: settings.family && !settings.core_only, ..settings },
            expands: false,
            choices: Choices::new(seed),
            allows_empty_types: settings.core_only,
            values: Vec::new(),
            type_vars: Vec::new(),
            aliases: Vec::new(),
            data: Vec::new(),
            library: Rc::default(),
            globals: Vec::new(),
            fault: None,
            is_inferring: false,
            is_guarded: false,
            features: Features::new(),
            enclosing: Vec::new(),
            nestings: Vec::new(),
        }
    }

    /// Makes one part, which shrinks apart from its neighbours.
    fn part<R>(&mut self, fuel: u32, make: impl FnOnce(&mut Self) -> R) -> R {
        let inner = self.choices.part(fuel);
        let outer = std::mem::replace(&mut self.choices, inner);
        let made = make(self);
        self.choices = outer;
        made
    }

    /// Makes `count` parts, less those that shrinking has removed.
    fn parts<R>(
        &mut self,
        count: usize,
        fuel: u32,
        mut make: impl FnMut(&mut Self) -> R,
    ) -> Vec<R> {
        let mut kept = |this: &mut Self| (!this.choices.are_simplest()).then(|| make(this));
        (0..count).filter_map(|_| self.part(fuel, &mut kept)).collect()
    }

    /// Ends the scope of all that `make` binds.
    fn scoped<R>(&mut self, make: impl FnOnce(&mut Self) -> R) -> R {
        let (values, type_vars, names) =
            (self.values.len(), self.type_vars.len(), self.enclosing.len());
        let was_inferring = self.is_inferring;
        let made = make(self);
        self.is_inferring = was_inferring;
        self.values.truncate(values);
        self.type_vars.truncate(type_vars);
        self.enclosing.truncate(names);
        made
    }

    /// Lets the types that `make` makes mention `var`.
    fn with_variable<R>(&mut self, var: &Var, make: impl FnOnce(&mut Self) -> R) -> R {
        self.scoped(|this| {
            this.type_vars.push(var.clone());
            make(this)
        })
    }

    /// Brings a value into scope. A type variable becomes usable with its first sample.
    fn provide(&mut self, value: Value) {
        self.type_vars.extend(types::sampled(&value.ty).cloned());
        self.values.push((self.choices.bits(), value));
    }

    /// Brings a new variable into scope.
    fn bind(&mut self, ty: &Type) -> Name {
        let name = Name::fresh('x');
        self.enclose(name, Feature::ShadowedTerm);
        self.provide(Value::named(name, ty));
        name
    }

    /// Brings a new type variable into scope, and gives it with `body` about it instead of `var`.
    fn bind_type(&mut self, var: &Var, body: &Type) -> (Var, Type) {
        let own = Var::fresh((*var.bound).clone());
        self.enclose(own.name, Feature::ShadowedType);
        if self.allows_empty_types {
            self.type_vars.push(own.clone());
        }
        let body = body.with(var, &own.ty());
        (own, body)
    }

    fn enclose(&mut self, name: Name, shadowing: Feature) {
        let nearest = self.enclosing.iter().rev().take(3);
        self.nestings.extend(nearest.map(|&outer| (name, outer, shadowing)));
        self.enclosing.push(name);
    }

    fn note(&mut self, feature: Feature) {
        self.features.insert(feature);
    }

    fn note_if(&mut self, holds: bool, feature: Feature) {
        self.features.extend(holds.then_some(feature));
    }

    /// Whether to use the family here, which is so in `chance` percent of the places that may.
    fn uses_family(&mut self, chance: usize) -> bool {
        self.settings.family && self.choices.percent(chance)
    }

    /// Whether to leave out an annotation, which the checker must infer if it `is_determined`.
    fn omits(&mut self, is_determined: bool) -> bool {
        match self.settings.annotations {
            Annotations::All => false,
            Annotations::Needed => is_determined && self.choices.percent(60),
            Annotations::Few => self.choices.percent(if is_determined { 80 } else { 8 }),
        }
    }

    /// Spells the names in `text`, and leaves out the decoration that goes without saying.
    fn finish(&mut self, text: &str) -> String {
        let spellings = Spellings::choose(text);
        for &(inner, outer, feature) in &self.nestings {
            if !self.features.contains(&feature) && spellings.are_alike(inner, outer) {
                self.features.insert(feature);
            }
        }
        let plain = if self.settings.system == System::Kernel { "^K" } else { "^T" };
        spellings.to_string().replace(plain, "")
    }
}
