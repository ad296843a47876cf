//! The patterns of a `case` as tests on the parts of a value.
//!
//! A [`Matrix`] flattens each pattern to a list of tests. Erasure turns its [`Decision`] into
//! code, and the checkers read missing cases and unreachable arms from its [`Coverage`].

mod coverage;
mod plan;
mod search;

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

pub use coverage::{Coverage, coverage};
pub use plan::Decision;

use crate::names::Symbol;
use crate::stack::deep;
use crate::typed::{Literal, Pattern, TermVar};
use crate::types::{ConstructorId, DataId, Node, Type, Types};

/// A part of the value being matched.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place(u32);
entity_impl!(Place, "place");

impl Place {
    pub const WHOLE: Place = Place(0);
}

/// The question which head the value at a place has.
///
/// Only a meet of different kinds of value lets one place have several choices. No value has such
/// a type, so they can be taken as independent.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Choice(u32);
entity_impl!(Choice, "choice");

/// One answer to a [`Choice`] that some pattern asks for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Test(u32);
entity_impl!(Test, "test");

/// The outermost layer of a value that is no record.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Constructor(ConstructorId),
    Variant(Symbol),
    Bool(bool),
    Int(i64),
    /// The number's bits.
    Float(u64),
    String(Arc<str>),
}

/// All the heads that a choice is between.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Domain {
    Data(DataId),
    /// The labels of this variant type.
    Variant(Type),
    Bool,
    Int,
    Float,
    String,
}

#[derive(Default)]
struct PlaceInfo {
    /// The record that has this place as a field, and the label.
    owner: Option<(Place, Symbol)>,
    /// The fields that patterns name, if this place holds a record.
    fields: Vec<(Symbol, Place)>,
}

struct ChoiceInfo {
    place: Place,
    domain: Domain,
    tests: Vec<Test>,
}

struct TestInfo {
    choice: Choice,
    /// Its position among the tests of its choice.
    position: usize,
    head: Head,
    fields: Vec<Place>,
}

#[derive(Default)]
struct Arm {
    /// A test comes before those on its fields.
    tests: Vec<Test>,
    bindings: Vec<(TermVar, Place)>,
    /// The number of parts of the pattern.
    size: usize,
    is_guarded: bool,
}

/// The flattened patterns of one `case`.
#[derive(Default)]
pub struct Matrix {
    arms: Vec<Arm>,
    places: PrimaryMap<Place, PlaceInfo>,
    choices: PrimaryMap<Choice, ChoiceInfo>,
    tests: PrimaryMap<Test, TestInfo>,
    place_of_field: FxHashMap<(Place, Symbol), Place>,
    choice_at: FxHashMap<(Place, Domain), Choice>,
    test_for: FxHashMap<(Choice, Head), Test>,
    test_of_arm: FxHashMap<(usize, Choice), Test>,
}

impl Matrix {
    /// The patterns must be well typed. Each comes with whether it has a guard.
    pub fn new<'a>(heads: impl IntoIterator<Item = (&'a Pattern, bool)>) -> Matrix {
        let mut matrix = Matrix::default();
        matrix.places.push(PlaceInfo::default());
        for (arm, (pattern, is_guarded)) in heads.into_iter().enumerate() {
            matrix.arms.push(Arm { is_guarded, ..Arm::default() });
            matrix.add(arm, Place::WHOLE, pattern);
        }
        matrix
    }

    /// The variables of an arm from left to right, each with its place.
    pub fn bindings(&self, arm: usize) -> &[(TermVar, Place)] {
        &self.arms[arm].bindings
    }

    /// The record that has `place` as a field, and the label.
    pub fn owner(&self, place: Place) -> Option<(Place, Symbol)> {
        self.places[place].owner
    }

    pub fn place(&self, choice: Choice) -> Place {
        self.choices[choice].place
    }

    pub fn head(&self, test: Test) -> &Head {
        &self.tests[test].head
    }

    /// The places of the fields of a value that has passed `test`.
    pub fn fields(&self, test: Test) -> &[Place] {
        &self.tests[test].fields
    }

    fn choice(&self, test: Test) -> Choice {
        self.tests[test].choice
    }

    fn add(&mut self, arm: usize, place: Place, pattern: &Pattern) {
        self.arms[arm].size += 1;
        let (domain, head, parts): (_, _, &[Pattern]) = match pattern {
            Pattern::Wildcard | Pattern::Literal(Literal::Unit | Literal::Top) => return,
            Pattern::Var(var) => return self.arms[arm].bindings.push((*var, place)),
            Pattern::Absurd(inner) => {
                return self.arms[arm]
                    .bindings
                    .extend(inner.vars().into_iter().map(|it| (it, place)));
            }
            Pattern::Record(fields) => {
                for (label, part) in fields {
                    let field = self.field(place, *label);
                    deep(|| self.add(arm, field, part));
                }
                return;
            }
            Pattern::Constructor(id, fields) => {
                (Domain::Data(id.data), Head::Constructor(*id), fields)
            }
            Pattern::Variant { label, payload, among } => {
                (Domain::Variant(*among), Head::Variant(*label), std::slice::from_ref(payload))
            }
            Pattern::Literal(Literal::Bool(value)) => (Domain::Bool, Head::Bool(*value), &[]),
            Pattern::Literal(Literal::Nat(value) | Literal::Int(value)) => {
                (Domain::Int, Head::Int(*value), &[])
            }
            // Adding zero makes -0.0 and 0.0 one case.
            Pattern::Literal(Literal::Float(value)) => {
                (Domain::Float, Head::Float((value + 0.0).to_bits()), &[])
            }
            Pattern::Literal(Literal::String(value)) => {
                (Domain::String, Head::String(value.clone()), &[])
            }
        };
        let test = self.test(place, domain, head, parts.len());
        self.arms[arm].tests.push(test);
        self.test_of_arm.insert((arm, self.choice(test)), test);
        for (index, part) in parts.iter().enumerate() {
            deep(|| self.add(arm, self.fields(test)[index], part));
        }
    }

    fn field(&mut self, record: Place, label: Symbol) -> Place {
        *self.place_of_field.entry((record, label)).or_insert_with(|| {
            let field =
                self.places.push(PlaceInfo { owner: Some((record, label)), fields: Vec::new() });
            self.places[record].fields.push((label, field));
            field
        })
    }

    fn test(&mut self, place: Place, domain: Domain, head: Head, arity: usize) -> Test {
        let new_choice = || self.choices.push(ChoiceInfo { place, domain, tests: Vec::new() });
        let choice = *self.choice_at.entry((place, domain)).or_insert_with(new_choice);
        *self.test_for.entry((choice, head.clone())).or_insert_with(|| {
            let fields = (0..arity).map(|_| self.places.push(PlaceInfo::default())).collect();
            let siblings = &mut self.choices[choice].tests;
            let test = self.tests.push(TestInfo { choice, position: siblings.len(), head, fields });
            siblings.push(test);
            test
        })
    }

    /// A head for `choice` that passes none of the tests for which `is_made` holds.
    fn other_head(
        &self,
        types: &Types,
        choice: Choice,
        is_made: impl Fn(Test) -> bool,
    ) -> Option<Head> {
        let is_other = |head: &Head| {
            !self.test_for.get(&(choice, head.clone())).is_some_and(|&test| is_made(test))
        };
        match self.choices[choice].domain {
            Domain::Data(data) => types.constructors(data).map(Head::Constructor).find(is_other),
            Domain::Variant(among) => {
                let Node::Variant(cases) = types.node(among) else { return None };
                cases.iter().map(|case| Head::Variant(case.0)).find(is_other)
            }
            Domain::Bool => [false, true].map(Head::Bool).into_iter().find(is_other),
            Domain::Int => (0..).map(Head::Int).find(is_other),
            Domain::Float => (0u32..).map(|n| Head::Float(f64::from(n).to_bits())).find(is_other),
            Domain::String => (0..).map(|n| Head::String("a".repeat(n).into())).find(is_other),
        }
    }
}
