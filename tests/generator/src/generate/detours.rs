//! Detours: a value is stored with others and taken out again, so that the optimiser knows only
//! which values it may be.

use super::Generator;
use super::terms::Fit;
use crate::Feature;
use crate::model::{Type, joined};
use crate::names::Name;

#[derive(Clone, Copy)]
enum Route {
    Array,
    Reference,
    Record,
    Case,
    /// Any route, taken by functions that compute the values.
    Delayed,
}

/// A place that holds several values.
pub struct Detour {
    name: Name,
    place: String,
    stores: Vec<String>,
    /// One of the values, at exactly their declared type.
    read: String,
}

impl Detour {
    pub fn into_term(self) -> String {
        let Detour { name, place, stores, read } = self;
        format!("(let {name} = {place} in ({}))", joined(stores.iter().chain([&read]), "; "))
    }

    /// Makes the place a global. The values must mention no local variable.
    pub fn into_commands(self, commands: &mut String) -> String {
        *commands += &format!("{} = {};\n", self.name, self.place);
        commands.extend(self.stores.iter().map(|store| format!("{store};\n")));
        self.read
    }
}

/// A function of `unit` that evaluates `term`.
pub fn delayed(term: &str) -> String {
    format!("(lambda {}:Unit. {term})", Name::fresh('u'))
}

impl Generator<'_> {
    /// A detour that gives the term at the index `chosen`. Each term must check at `ty`.
    pub(super) fn detour(&mut self, ty: &Type, terms: &[String], chosen: usize) -> Detour {
        use Route::{Array, Case, Delayed, Record, Reference};
        self.note(Feature::Detour);
        let (name, count) = (Name::fresh('g'), terms.len());
        let hidden = format!("(argumentCount unit + {chosen})");
        let others = terms.iter().enumerate().skip(1);
        let choices = usize::from(count > 1);
        let forms = [
            (2 + 2 * choices, Array),
            (6 - 4 * choices, Reference),
            (1, Record),
            (2 * choices, Case),
            (1, Delayed),
        ];
        let (place, stores, read) = match self.choices.weighted(&forms) {
            Array => {
                let index = if self.choices.percent(30) { hidden } else { chosen.to_string() };
                let store = |(index, term)| format!("arraySet [{ty}] {name} {index} {term}");
                let place = format!("arrayMake [{ty}] {count} {}", terms[0]);
                (place, others.map(store).collect(), format!("(arrayGet [{ty}] {name} {index})"))
            }
            Reference => {
                let store = |(index, term)| {
                    format!("(if {hidden} == {index} then {name} := {term} else unit)")
                };
                let place = format!("ref [{ty}] {}", terms[0]);
                (place, others.map(store).collect(), format!("(!{name})"))
            }
            Record => {
                let field = |(index, term)| format!("g{index}=ref [{ty}] {term}");
                let fields = joined(terms.iter().enumerate().map(field), ", ");
                (format!("{{{fields}}}"), Vec::new(), format!("(!{name}.g{chosen})"))
            }
            Case => {
                let arms = joined(others.map(|(index, term)| format!("{index} => {term} | ")), "");
                let choice = format!("(case {hidden} of {arms}_ => {}) as {ty}", terms[0]);
                (choice, Vec::new(), name.to_string())
            }
            Delayed => {
                let delayed: Vec<_> = terms.iter().map(|term| delayed(term)).collect();
                let ty = Type::arrow(Type::UNIT, ty.clone());
                let inner = self.detour(&ty, &delayed, chosen);
                return Detour { read: format!("({} unit)", inner.read), ..inner };
            }
        };
        Detour { name, place, stores, read }
    }

    pub(super) fn local_detour(&mut self, goal: &Type, _: Fit) -> String {
        let count = self.choices.pick(&[1, 2, 2, 3]);
        let terms: Vec<_> = (0..count).map(|_| self.small_term(goal, Fit::Checked)).collect();
        let chosen = self.choices.below(count);
        self.detour(goal, &terms, chosen).into_term()
    }
}
