//! Calls of the standard library, often with nothing written but the terms.

use super::super::terms::Fit;
use super::super::{Generator, Value};
use crate::library::{Function, Library};
use crate::model::{Type, Var, Variance, joined};
use crate::names::Name;
use crate::{Annotations, Feature};

/// The later ones import more, and so take longer to check.
const MODULES: [(usize, &str); 11] = [
    (6, "std/option"),
    (24, "std/list"),
    (4, "std/result"),
    (2, "std/math"),
    (5, "std/array"),
    (1, "std/vector"),
    (1, "std/string"),
    (1, "std/buffer"),
    (1, "std/table"),
    (1, "std/map"),
    (1, "std/set"),
];

impl Generator<'_> {
    pub(super) fn library_commands(&mut self) -> String {
        let module = self.choices.weighted(&MODULES);
        self.library = Library::of(module);
        self.data.extend_from_slice(&self.library.data);
        let count = 1 + self.choices.below(2);
        let commands = self.parts(count, self.settings.size.min(6), |this| {
            let (name, goal) = (Name::fresh('x'), this.ty(1));
            let Value { text, ty } = this.library_call(&goal);
            match this.choices.percent(40) {
                true => format!("{text};\n"),
                false => this.define(format!("{name} = {text};\n"), Value::named(name, &ty)),
            }
        });
        format!("import \"{module}\";\n{}", commands.concat())
    }

    pub(in crate::generate) fn use_of_library(&mut self, goal: &Type, fit: Fit) -> String {
        let call = self.library_call(goal);
        self.use_of(call, goal, fit)
    }

    /// A call with all its arguments, which often has the type `goal`.
    fn library_call(&mut self, goal: &Type) -> Value {
        let (function, instance) = self.library_function(goal);
        let ty = function.result.substitute(&instance);
        let is_determined = instance.iter().all(|(_, ty)| self.is_inferred_as_it_is(ty))
            && function.type_parameters.iter().all(|var| determines(&function, var));
        let is_inferred = !instance.is_empty() && self.omits(is_determined);
        self.note(Feature::LibraryCall);
        self.note_if(is_inferred, Feature::InferredLibraryCall);
        let is_guess = self.settings.annotations == Annotations::Few;
        let fit = if is_inferred && !is_guess { Fit::Exact } else { Fit::Checked };
        let terms = self.scoped(|this| {
            this.is_inferring |= is_inferred;
            let argument = |parameter: &Type| match parameter {
                Type::Arrow(..) if is_inferred => this.bare_lambda(parameter, &instance, fit),
                _ => this.library_argument(&parameter.substitute(&instance), fit),
            };
            joined(function.parameters.iter().map(argument), " ")
        });
        let types = joined(instance.iter().map(|(_, ty)| format!("[{ty}]")), " ");
        let text = match is_inferred {
            true if is_guess => format!("({} {terms})", function.name),
            true => format!("(({} {terms}) as {ty})", function.name),
            false => format!("({} {types} {terms})", function.name),
        };
        Value { text, ty }
    }

    /// A function with its type arguments. Those that take functions or give `goal` are favoured.
    fn library_function(&mut self, goal: &Type) -> (Function, Vec<(Name, Type)>) {
        let library = self.library.clone();
        let weight = |function: &Function| {
            let is_higher = function.parameters.iter().any(|it| matches!(it, Type::Arrow(..)));
            let fits = can_be(&function.result, goal, &mut Vec::new());
            (1 + 3 * usize::from(is_higher)) * (1 + 5 * usize::from(fits))
        };
        let weighted: Vec<_> = library.functions.iter().map(|it| (weight(it), it)).collect();
        let (function, mut wanted) = (self.choices.weighted(&weighted).clone(), Vec::new());
        can_be(&function.result, goal, &mut wanted);
        let argument = |var: &Var| match wanted.iter().find(|it| it.0 == var.name) {
            Some(found) => found.clone(),
            None if matches!(*var.bound, Type::Top) => {
                let fuel = self.choices.pick(&[0, 0, 1, 2]);
                (var.name, self.ty(fuel))
            }
            None => (var.name, self.subtype(&var.bound)),
        };
        let instance = function.type_parameters.iter().map(argument).collect();
        (function, instance)
    }

    /// Data is often given more fuel than its share, or most lists would be empty. But a bare `Nil`
    /// leaves inference the most to guess.
    fn library_argument(&mut self, ty: &Type, fit: Fit) -> String {
        if matches!(ty, Type::Data(..)) && self.choices.percent(50) {
            let is_bare = self.settings.annotations == Annotations::Few && self.choices.percent(70);
            let fuel = if is_bare { 0 } else { self.choices.fuel().min(3) };
            return self.part(fuel, |this| this.introduction(ty, fit));
        }
        self.term(ty, fit)
    }

    /// A lambda without annotations, with a parameter for each arrow that the library writes.
    fn bare_lambda(&mut self, declared: &Type, instance: &[(Name, Type)], fit: Fit) -> String {
        let Type::Arrow(domain, result) = declared else {
            return self.term(&declared.substitute(instance), fit);
        };
        self.scoped(|this| {
            let name = this.bind(&domain.substitute(instance));
            format!("(lambda {name}. {})", this.bare_lambda(result, instance, fit))
        })
    }
}

/// Whether an argument that is no lambda shows what `var` is, or else only the body of one does.
fn determines(function: &Function, var: &Var) -> bool {
    let (lambdas, others): (Vec<_>, Vec<_>) =
        function.parameters.iter().partition(|it| matches!(it, Type::Arrow(..)));
    let variance = |types: &[&Type]| {
        types.iter().map(|it| it.variance_in(var)).fold(Variance::UNUSED, Variance::and)
    };
    variance(&others).positive || variance(&lambdas) == Variance::COVARIANT
}

/// Whether some instance of `declared` looks like `goal`. Adds what its variables must be.
fn can_be(declared: &Type, goal: &Type, wanted: &mut Vec<(Name, Type)>) -> bool {
    match (declared, goal.unfolded()) {
        (Type::Var(var), _) if goal.is_below(&var.bound) => {
            wanted.push((var.name, goal.clone()));
            true
        }
        (Type::Data(own, parts), Type::Data(other, goals)) if own == other => {
            parts.iter().zip(goals).all(|(part, goal)| can_be(&part.1, &goal.1, wanted))
        }
        (Type::Cell(own, part), Type::Cell(other, goal)) if own == other => {
            can_be(part, goal, wanted)
        }
        _ => declared.equals(goal),
    }
}
