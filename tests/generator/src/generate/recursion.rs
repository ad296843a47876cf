//! Recursive functions that end: each counts its first argument down, or takes it apart.

use std::rc::Rc;

use super::terms::Fit;
use super::{Generator, Value};
use crate::Feature;
use crate::model::{Decoration, Quantifier, Type, Var, joined};
use crate::names::Name;

pub enum Parameter {
    Type(Var),
    Term(Name, Type),
}

/// The parameters and the result of a function.
pub struct Signature {
    pub parameters: Vec<Parameter>,
    pub result: Type,
}

impl Signature {
    pub fn ty(&self) -> Type {
        self.parameters.iter().rfold(self.result.clone(), |result, parameter| match parameter {
            Parameter::Type(var) => {
                Type::Quantified(Quantifier::All, Decoration::Kernel, var.clone(), Rc::new(result))
            }
            Parameter::Term(_, ty) => Type::arrow(ty.clone(), result),
        })
    }

    /// The parameters as a `def` has them.
    pub fn def_parameters(&self) -> String {
        let text = |parameter: &Parameter| match parameter {
            Parameter::Type(var) => format!("[{var}]"),
            Parameter::Term(name, ty) => format!("({name}: {ty})"),
        };
        joined(self.parameters.iter().map(text), " ")
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Scheme {
    /// One call, in tail position.
    Loop,
    /// One call, whose result is used.
    Linear,
    /// Any number of calls, made anywhere.
    Free,
    /// One call for each recursive field of a data value.
    Structural,
}

/// What the functions of one recursive group have in common.
pub struct Recursion {
    scheme: Scheme,
    /// The first parameter, which gets smaller.
    measure: Value,
    rest: Signature,
}

impl Recursion {
    fn ty(&self) -> Type {
        Type::arrow(self.measure.ty.clone(), self.rest.ty())
    }

    pub fn def(&self, name: Name, body: &str) -> String {
        let Recursion { measure: Value { text, ty }, rest, .. } = self;
        format!("def {name} ({text}: {ty}) {} : {} = {body};\n", rest.def_parameters(), rest.result)
    }

    fn lambda(&self, body: &str) -> String {
        let binder = |parameter: &Parameter| match parameter {
            Parameter::Type(var) => format!("lambda {var}. "),
            Parameter::Term(name, ty) => format!("lambda {name}:{ty}. "),
        };
        let binders = joined(self.rest.parameters.iter().map(binder), "");
        format!("(lambda {}:{}. {binders}{body})", self.measure.text, self.measure.ty)
    }
}

impl Generator<'_> {
    /// Makes up a signature, and brings its parameters into scope.
    pub(super) fn signature(&mut self, is_polymorphic: bool, result: Option<&Type>) -> Signature {
        let mut parameters = Vec::new();
        let mut add = |this: &mut Self, var: Option<Var>| {
            let ty = match &var {
                Some(var) => this.sample_type(var),
                None => this.some_type(),
            };
            let name = Name::fresh('a');
            this.provide(Value::named(name, &ty));
            parameters
                .extend(var.map(Parameter::Type).into_iter().chain([Parameter::Term(name, ty)]));
        };
        let quantifiers = if is_polymorphic { self.choices.pick(&[0, 1, 1, 2]) } else { 0 };
        self.parts(quantifiers, 0, |this| {
            let var = this.type_variable();
            add(this, Some(var));
        });
        let count = self.choices.weighted(&[(2, 0), (6, 1), (6, 2), (3, 3), (1, 7), (1, 10)]);
        self.parts(count, 0, |this| add(this, None));
        let accumulator = match parameters.last() {
            Some(Parameter::Term(_, ty)) if self.choices.percent(60) => Some(ty),
            _ => None,
        };
        let result = result.or(accumulator).cloned().unwrap_or_else(|| self.some_type());
        Signature { parameters, result }
    }

    /// Plans a recursive function, and brings its parameters into scope.
    pub(super) fn recursion(&mut self, is_polymorphic: bool, result: Option<&Type>) -> Recursion {
        let data = if self.choices.percent(30) { self.part(1, Self::data_type) } else { None };
        let counting = self.choices.pick(&[
            Scheme::Loop,
            Scheme::Loop,
            Scheme::Linear,
            Scheme::Linear,
            Scheme::Free,
        ]);
        let scheme = if data.is_some() { Scheme::Structural } else { counting };
        let measure = Value::named(Name::fresh('n'), &data.unwrap_or(Type::NAT));
        self.provide(measure.clone());
        let rest = self.signature(is_polymorphic, result);
        let is_function = |each: &Parameter| matches!(each, Parameter::Term(_, Type::Arrow(..)));
        self.note_if(rest.parameters.iter().any(is_function), Feature::HigherOrderRecursion);
        self.note_if(scheme == Scheme::Loop, Feature::Loop);
        self.note_if(scheme == Scheme::Structural, Feature::StructuralRecursion);
        Recursion { scheme, measure, rest }
    }

    /// The body of one function of a group, which calls `callee`.
    pub(super) fn recursive_body(&mut self, plan: &Recursion, callee: &str) -> String {
        let (measure, result) = (&plan.measure.text, &plan.rest.result);
        let smaller = format!("(pred {measure})");
        let step = self.scoped(|this| match plan.scheme {
            Scheme::Structural => this.fold(plan, callee),
            Scheme::Loop => {
                let effect =
                    if this.choices.percent(25) { this.effect() + "; " } else { String::new() };
                format!("({effect}{})", this.recursive_call(plan, callee, &smaller).text)
            }
            Scheme::Linear => this.after_calls(plan, callee, &[&smaller]),
            Scheme::Free => {
                let value = Value { text: format!("({callee} {smaller})"), ty: plan.rest.ty() };
                this.provide(value.clone());
                this.use_of(value, result, Fit::Exact)
            }
        });
        if plan.scheme == Scheme::Structural {
            return step;
        }
        format!("(if iszero {measure} then {} else {step})", self.small_term(result, Fit::Exact))
    }

    fn fold(&mut self, plan: &Recursion, callee: &str) -> String {
        let forms = self.forms(&plan.measure.ty);
        let arm = |form| {
            self.scoped(|this| {
                let pattern = this.form_pattern(form, Self::variable_pattern);
                let smaller =
                    pattern.variables.iter().filter(|each| each.ty.equals(&plan.measure.ty));
                let smaller: Vec<&str> = smaller.map(|each| &*each.text).collect();
                format!("{} => {}", pattern.text, this.after_calls(plan, callee, &smaller))
            })
        };
        format!("(case {} of {})", plan.measure.text, joined(forms.iter().map(arm), " | "))
    }

    /// Calls `callee` on each of `smaller`, and goes on with the results.
    fn after_calls(&mut self, plan: &Recursion, callee: &str, smaller: &[&str]) -> String {
        let [first, others @ ..] = smaller else { return self.term(&plan.rest.result, Fit::Exact) };
        let call = self.recursive_call(plan, callee, first);
        self.naming(&call, |this, _| this.after_calls(plan, callee, others))
    }

    /// Some parameters are passed on unchanged, which invites the optimiser to specialise.
    fn recursive_call(&mut self, plan: &Recursion, callee: &str, smaller: &str) -> Value {
        let argument = |parameter: &Parameter| match parameter {
            Parameter::Type(var) => format!("[{}]", var.name),
            Parameter::Term(name, _) if !self.choices.percent(60) => name.to_string(),
            Parameter::Term(_, ty) if plan.rest.parameters.len() > 4 => {
                self.small_term(ty, Fit::Checked)
            }
            Parameter::Term(_, ty) => self.term(ty, Fit::Checked),
        };
        let arguments = joined(plan.rest.parameters.iter().map(argument), " ");
        Value { text: format!("({callee} {smaller} {arguments})"), ty: plan.rest.result.clone() }
    }

    /// `function` as others may use it: with a counter that keeps the run short.
    pub(super) fn entry(&mut self, plan: &Recursion, function: &str) -> Value {
        let counts: &[u32] = match plan.scheme {
            Scheme::Structural => return Value { text: function.to_owned(), ty: plan.ty() },
            Scheme::Loop => &[1, 3, 3, 10, 10, 25, 120],
            Scheme::Linear => &[1, 2, 3, 5, 8, 8, 30, 30, 300],
            Scheme::Free => &[1, 2, 4],
        };
        Value { text: format!("({function} {})", self.choices.pick(counts)), ty: plan.rest.ty() }
    }

    pub(super) fn local_recursion(&mut self, goal: &Type, fit: Fit) -> String {
        use Feature::{Fix, FixOfFunction, Letrec, RecursiveRecord};
        let form = self.choices.weighted(&[
            (5, Letrec),
            (2, Fix),
            (2, FixOfFunction),
            (2, RecursiveRecord),
        ]);
        self.note(form);
        let name = Name::fresh('f');
        let callees = match form {
            RecursiveRecord => vec![format!("{name}.b"), format!("{name}.a")],
            _ => vec![name.to_string()],
        };
        let result = Some(goal).filter(|_| self.choices.percent(50));
        let (plan, functions) = self.scoped(|this| {
            let plan = this.recursion(false, result);
            let function = |callee: &String| plan.lambda(&this.recursive_body(&plan, callee));
            let functions: Vec<_> = callees.iter().map(function).collect();
            (plan, functions)
        });
        let (ty, first) = (plan.ty(), &functions[0]);
        let definition = match form {
            Letrec => format!("letrec {name} : {ty} = {first}"),
            Fix => format!("let {name} = fix (lambda {name}:{ty}. {first})"),
            FixOfFunction => {
                format!("let {name} = (let {name} = lambda {name}:{ty}. {first} in fix {name})")
            }
            _ => format!("letrec {name} : {{a:{ty}, b:{ty}}} = {{a={first}, b={}}}", functions[1]),
        };
        let entry = self.entry(&plan, &callees[0]);
        let body = self.part(self.choices.fuel() * 2 / 3, |this| this.use_of(entry, goal, fit));
        format!("({definition} in {body})")
    }
}
