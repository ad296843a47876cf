//! Terms that use a value: by applying it, taking it apart, or naming it.

use super::terms::Fit;
use super::types::{LARGE, SAMPLE};
use super::{Generator, Value};
use crate::model::{Cell, Quantifier, Type, Var, joined};
use crate::names::Name;
use crate::{Annotations, Feature};

/// One argument of a call.
pub enum Argument {
    Type(Type),
    /// A term of this type, yet to be made.
    Term(Type),
    Given(&'static str),
}

impl Generator<'_> {
    /// A value in scope, often one of the latest.
    pub(super) fn some_variable(&mut self) -> Option<Value> {
        let reach = self.choices.pick(&[1, 3, 6, usize::MAX]);
        let found = self.choices.pick_stably(self.values.iter().rev().take(reach), |each| each.0);
        found.map(|each| each.1.clone())
    }

    pub(super) fn use_of_variable(&mut self, goal: &Type, fit: Fit) -> String {
        match self.some_variable() {
            Some(value) => self.use_of(value, goal, fit),
            None => self.introduction(goal, fit),
        }
    }

    /// A term that evaluates `value`, and goes on with what can be got from it.
    pub(super) fn use_of(&mut self, mut value: Value, goal: &Type, fit: Fit) -> String {
        let mut has_called = false;
        while !fit.admits(&value.ty, goal) && self.choices.percent(85) {
            let Some(next) = self.elimination(&value, goal) else { break };
            let is_call = matches!(value.ty.exposed(), Type::Arrow(..));
            self.note_if(
                is_call && std::mem::replace(&mut has_called, true),
                Feature::OverApplication,
            );
            value = next;
        }
        if fit.admits(&value.ty, goal) && !self.choices.percent(20) {
            return value.text;
        }
        match value.ty.exposed() {
            _ if self.settings.core_only => {
                let (name, body) =
                    self.scoped(|this| (this.bind(&Type::Top), this.term(goal, fit.unchecked())));
                format!("((lambda {name}:Top. {body}) {})", value.text)
            }
            Type::Quantified(Quantifier::Some, _, var, body) => self.scoped(|this| {
                let (binders, _) = this.open(var, body);
                // A type below the goal could be the hidden one.
                let fit = if fit == Fit::Checked { fit } else { Fit::Exact };
                this.let_in(&binders, &value.text, goal, fit)
            }),
            Type::Data(..) | Type::Variant(_) if self.choices.percent(80) => {
                self.case(&value, goal, fit)
            }
            Type::Record(_) | Type::Base(_) if self.choices.percent(20) => {
                self.case(&value, goal, fit)
            }
            _ => self.binding(&value, goal, fit),
        }
    }

    /// Brings the contents of a package into scope. Gives the binders, and the contents.
    pub(super) fn open(&mut self, var: &Var, body: &Type) -> (String, Value) {
        self.note(Feature::Unpacking);
        let (hidden, body) = self.bind_type(var, body);
        let name = self.bind(&body);
        if let Type::Record(fields) = body.unfolded()
            && let Some((_, ty)) = fields.iter().find(|field| field.0 == SAMPLE)
        {
            self.provide(Value { text: format!("{name}.{SAMPLE}"), ty: ty.clone() });
        }
        (format!("{{{}, {name}}}", hidden.name), Value::named(name, &body))
    }

    fn binding(&mut self, value: &Value, goal: &Type, fit: Fit) -> String {
        self.scoped(|this| {
            let binder = match this.choices.weighted(&[(6, 0), (1, 1), (2, 2)]) {
                0 => this.bind(&value.ty).to_string(),
                1 if this.may_write(&value.ty) => {
                    let declared = this.supertype(&value.ty);
                    format!("{} : {declared}", this.bind(&declared))
                }
                _ => this.irrefutable_pattern(&value.ty, 2).text,
            };
            this.let_in(&binder, &value.text, goal, fit)
        })
    }

    /// One step into `value`. Type arguments are chosen to lead to `goal` where they can.
    pub(super) fn elimination(&mut self, value: &Value, goal: &Type) -> Option<Value> {
        let subject = &value.text;
        let (text, ty) = match value.ty.exposed() {
            Type::Arrow(..) | Type::Quantified(Quantifier::All, ..) => {
                self.application(value, goal)
            }
            Type::Record(fields) if !fields.is_empty() => {
                let (label, ty) = self.choices.pick(fields);
                (format!("{subject}.{label}"), ty)
            }
            Type::Cell(Cell::Ref | Cell::Source, contents) => {
                (format!("(!{subject})"), (**contents).clone())
            }
            Type::Cell(Cell::Array, contents) if self.uses_sugar(70) => {
                (self.element(subject, contents), (**contents).clone())
            }
            Type::Cell(Cell::Array, contents) => (
                format!("(arrayGet [{contents}] {subject} {})", self.index()),
                (**contents).clone(),
            ),
            Type::Bot => (self.use_of_bot(subject), Type::Bot),
            Type::Rec(_, body) => {
                let has_use = matches!(body.unfolded(), Type::Arrow(..))
                    || matches!(body.unfolded(), Type::Record(fields) if !fields.is_empty());
                let contents = self.unfolding(value, has_use);
                return if has_use { self.elimination(&contents, goal) } else { Some(contents) };
            }
            _ => return None,
        };
        self.note_if(matches!(value.ty.unfolded(), Type::Var(_)), Feature::Promotion);
        Some(Value { text, ty })
    }

    /// An index that is within almost every array.
    pub(super) fn index(&mut self) -> String {
        let modulus = if self.choices.percent(3) { 5 } else { 3 };
        format!("({} % {modulus})", self.small_term(&Type::NAT, Fit::Below))
    }

    fn application(&mut self, function: &Value, goal: &Type) -> (String, Type) {
        let (mut arguments, mut ty) = (Vec::new(), function.ty.clone());
        while arguments.is_empty() || !(ty.is_below(goal) || self.choices.percent(8)) {
            let (argument, result) = match ty.exposed() {
                Type::Arrow(domain, result) => {
                    (Argument::Term((**domain).clone()), (**result).clone())
                }
                Type::Quantified(Quantifier::All, _, var, body) => {
                    self.note(Feature::Instantiation);
                    self.note_if(var.bound.is_operator(), Feature::OperatorArgument);
                    let suits = goal.size() * body.size() < 4 * LARGE && goal.is_below(&var.bound);
                    let argument = if suits && self.choices.percent(50) {
                        goal.clone()
                    } else {
                        self.subtype(&var.bound)
                    };
                    let result = body.with(var, &argument);
                    (Argument::Type(argument), result)
                }
                _ => break,
            };
            arguments.push(argument);
            ty = result;
        }
        self.note_if(arguments.len() > 6, Feature::ManyArguments);
        self.note_if(matches!(ty.exposed(), Type::Arrow(..)), Feature::PartialApplication);
        if self.determines_type_argument(&function.ty, &arguments) && self.omits(true) {
            self.note(Feature::InferredTypeArgument);
            let terms = self.arguments(&arguments[1..], Fit::Exact);
            return (format!("(({} {terms}) as {ty})", function.text), ty);
        }
        (self.call(&function.text, &arguments, false), ty)
    }

    /// Whether there is one type argument, and the argument after it has just that type.
    fn determines_type_argument(&self, function: &Type, arguments: &[Argument]) -> bool {
        let is_plain =
            |each: &Argument| matches!(each, Argument::Term(ty) if self.is_inferred_as_it_is(ty));
        let Type::Quantified(_, _, var, body) = function.exposed() else { return false };
        let Type::Arrow(domain, _) = body.unfolded() else { return false };
        domain.is_var(var)
            && arguments.len() > 1
            && arguments[1..].iter().all(is_plain)
            && self.may_write(body)
    }

    /// `function` with its arguments. With `goal_is_known`, the expected type gives the types.
    pub(super) fn call(
        &mut self,
        function: &str,
        arguments: &[Argument],
        goal_is_known: bool,
    ) -> String {
        let types = arguments.iter().take_while(|each| matches!(each, Argument::Type(_))).count();
        let is_plain = |each: &Argument| match each {
            Argument::Type(ty) | Argument::Term(ty) => self.is_inferred_as_it_is(ty),
            Argument::Given(_) => true,
        };
        let is_determined = goal_is_known && arguments.iter().all(is_plain);
        if types > 0 && self.omits(is_determined) {
            self.note(Feature::InferredTypeArgument);
            let is_guess = self.settings.annotations == Annotations::Few;
            let terms = self
                .arguments(&arguments[types..], if is_guess { Fit::Checked } else { Fit::Exact });
            return format!("({function} {terms})");
        }
        format!("({function} {})", self.arguments(arguments, Fit::Checked))
    }

    fn arguments(&mut self, arguments: &[Argument], fit: Fit) -> String {
        let text = |argument: &Argument| match argument {
            Argument::Type(ty) => format!("[{ty}]"),
            Argument::Term(ty) if arguments.len() > 3 => self.small_term(ty, fit),
            Argument::Term(ty) => self.term(ty, fit),
            Argument::Given(text) => (*text).to_owned(),
        };
        joined(arguments.iter().map(text), " ")
    }

    /// Names `value` for the extent of `inside`, so that it is evaluated once.
    pub(super) fn naming(
        &mut self,
        value: &Value,
        inside: impl FnOnce(&mut Self, Name) -> String,
    ) -> String {
        self.scoped(|this| {
            let name = this.bind(&value.ty);
            format!("(let {name} = {} in {})", value.text, inside(this, name))
        })
    }
}
