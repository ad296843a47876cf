//! The parts of judgments, each in a context.

use super::Generator;
use super::related::UP;
use crate::model::{Decoration, Quantifier, Type, Var};
use crate::{Seed, Settings};

/// Separates texts whose names must be spelled together.
const BETWEEN: &str = "\0";

/// Three types, of which each is often below the next, and otherwise nearly so.
pub struct Chain {
    /// The commands that must come first: the system, and the declarations of data types.
    pub prelude: String,
    /// The type variables, each as `X`, `X <: T` or `X :: K`. There is at least one.
    pub context: Vec<String>,
    pub types: [String; 3],
    /// Whether the type at the first index is below that at the second.
    pub is_below: [[bool; 3]; 3],
    /// The types with the last variable replaced by a subtype of its bound.
    pub instances: [String; 3],
    /// Whether that variable is an operator.
    pub replaces_operator: bool,
}

pub fn chain(settings: Settings, seed: &Seed) -> Chain {
    let mut generator = Generator::new(settings, seed);
    let (prelude, context) = generator.context();
    let first = match generator.choices.percent(35) {
        true => generator.part(2, Generator::telling_quantifier),
        false if generator.uses_family(40) => generator.part(3, Generator::recursive_type),
        false => generator.ty(settings.size.min(8)),
    };
    let second = generator.moved(&first, UP);
    let third = generator.moved(&second, UP);
    let types = [first, second, third];
    let last = generator.type_vars.pop().expect("a context is not empty");
    let replacement = generator.subtype(&last.bound);
    let instances = types.each_ref().map(|ty| ty.with(&last, &replacement));
    let shown = types.iter().chain(&instances).map(Type::to_string);
    let mut texts = generator.finish_all([prelude].into_iter().chain(context).chain(shown));
    let mut last_three = || texts.split_off(texts.len() - 3).try_into().expect("there are three");
    Chain {
        replaces_operator: last.bound.is_operator(),
        instances: last_three(),
        types: last_three(),
        is_below: types.each_ref().map(|sub| types.each_ref().map(|sup| sub.is_below(sup))),
        context: texts.split_off(1),
        prelude: texts.concat(),
    }
}

/// A well-typed term.
pub struct Typing {
    /// The commands that must come first: the system, and the declarations of data types.
    pub prelude: String,
    /// The assumptions, each as `X`, `X <: T`, `X :: K` or `x : T`. There is at least one.
    pub context: Vec<String>,
    pub term: String,
    /// The minimal type of the term.
    pub ty: String,
    /// A type near `ty`, and whether the term has that as well.
    pub other: (String, bool),
}

pub fn typing(settings: Settings, seed: &Seed) -> Typing {
    let mut generator = Generator::new(Settings { sugar: false, ..settings }, seed);
    let (prelude, mut context) = generator.context();
    context.push(generator.source_of_anything());
    context.extend(generator.parts(3, 0, |this| {
        let ty = this.some_type();
        format!("{} : {ty}", this.bind(&ty))
    }));
    let value = generator.part(settings.size * 2, Generator::new_value);
    let other = generator.moved(&value.ty, UP);
    let shown = [value.text, value.ty.to_string(), other.to_string()];
    let mut texts = generator.finish_all([prelude].into_iter().chain(context).chain(shown));
    let mut last = || texts.pop().expect("each text comes back");
    Typing {
        other: (last(), value.ty.is_below(&other)),
        ty: last(),
        term: last(),
        context: texts.split_off(1),
        prelude: texts.concat(),
    }
}

/// A top quantifier with a bound, of which every part is well formed.
pub struct TopQuantifier {
    /// The commands that must come first: the system, and the declarations of data types.
    pub prelude: String,
    /// The type variables, as in a [`Chain`].
    pub context: Vec<String>,
    /// The type and its kernel form, the lower one first.
    pub types: [String; 2],
    /// Whether its variable has a polarity wherever it stands.
    pub is_well_formed: bool,
}

pub fn top_quantifier(settings: Settings, seed: &Seed) -> TopQuantifier {
    let mut generator = Generator::new(Settings { family: true, ..settings }, seed);
    let (prelude, context) = generator.context();
    let var = generator.part(0, Generator::type_variable);
    let body = generator.part(2, |this| this.type_around(&var));
    let quantifier = generator.choices.pick(&[Quantifier::All, Quantifier::Some]);
    let [kernel, top] = [Decoration::Kernel, Decoration::Top].map(|decoration| {
        Type::Quantified(quantifier, decoration, var.clone(), body.clone().into())
    });
    let is_well_formed = !top.is_ill_formed();
    let types = if quantifier == Quantifier::All { [kernel, top] } else { [top, kernel] };
    let shown = types.iter().map(Type::to_string);
    let mut texts = generator.finish_all([prelude].into_iter().chain(context).chain(shown));
    TopQuantifier {
        is_well_formed,
        types: texts.split_off(texts.len() - 2).try_into().expect("there are two"),
        context: texts.split_off(1),
        prelude: texts.concat(),
    }
}

impl Generator<'_> {
    /// A type on which the rules for quantifiers easily disagree: its bound has room to move, and
    /// its body soon comes to its variable.
    fn telling_quantifier(&mut self) -> Type {
        if self.uses_family(60) {
            let var = self.type_variable();
            let body = self.type_around(&var);
            let quantifier =
                self.choices.pick(&[Quantifier::All, Quantifier::All, Quantifier::Some]);
            let decoration = self.decoration();
            return self.well_formed(quantifier, decoration, var, body);
        }
        let var = Var::fresh(if self.choices.percent(50) { Type::Top } else { self.inner_type() });
        let body = if self.choices.percent(50) {
            Type::arrow(self.inner_type(), var.ty())
        } else {
            var.ty()
        };
        let is_package = !self.settings.core_only && self.choices.percent(25);
        let quantifier = if is_package { Quantifier::Some } else { Quantifier::All };
        Type::Quantified(quantifier, self.decoration(), var, body.into())
    }

    /// A prelude, and some type variables.
    fn context(&mut self) -> (String, Vec<String>) {
        let declarations =
            if self.settings.core_only { String::new() } else { self.declarations() };
        self.allows_empty_types = true;
        let variable = |_| {
            let var = self.part(0, Self::type_variable);
            self.type_vars.push(var);
        };
        (0..3).for_each(variable);
        (
            self.settings.header().to_owned() + &declarations,
            self.type_vars.iter().map(Var::to_string).collect(),
        )
    }

    fn finish_all(&mut self, texts: impl Iterator<Item = String>) -> Vec<String> {
        let finished = self.finish(&texts.collect::<Vec<_>>().join(BETWEEN));
        finished.split(BETWEEN).map(String::from).collect()
    }
}
