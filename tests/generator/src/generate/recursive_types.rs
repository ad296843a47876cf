//! Recursive types: lists, streams and objects, and their folds and unfolds.

use std::rc::Rc;

use super::terms::Fit;
use super::{Generator, Value};
use crate::Feature;
use crate::model::{self, Type, Var};
use crate::names::Name;

/// A recursive function that builds a value of a recursive type from a counter.
struct Builder<'a> {
    function: Name,
    counter: Name,
    whole: &'a Type,
    /// What stands for `whole` in its body.
    var: &'a Var,
}

impl Generator<'_> {
    /// Unless empty types are allowed, the variable is behind a function or has a case beside it.
    pub(super) fn recursive_type(&mut self) -> Type {
        let var = Var::fresh(Type::Top);
        let own = var.ty();
        let body = match self.choices.below(if self.allows_empty_types { 8 } else { 4 }) {
            0 => {
                let link = Type::tuple(vec![self.inner_type(), own]);
                Type::Variant(vec![("a", self.ty(0)), ("b", link)])
            }
            1 => Type::arrow(Type::UNIT, Type::tuple(vec![self.inner_type(), own])),
            2 => Type::Record(vec![("a", self.inner_type()), ("b", Type::arrow(self.ty(0), own))]),
            3 => {
                let result = if self.choices.percent(40) { own.clone() } else { self.ty(0) };
                Type::Record(vec![("a", self.inner_type()), ("c", Type::arrow(own, result))])
            }
            4 | 5 => self.with_variable(&var, |this| {
                Type::Record(vec![("a", this.inner_type()), ("b", this.surrounded(own))])
            }),
            _ => self.with_variable(&var, |this| this.ty(this.choices.fuel() * 2 / 3 + 1)),
        };
        Type::Rec(var, Rc::new(body))
    }

    /// A value of `whole`, which is `Rec var. body`.
    pub(super) fn folding(&mut self, whole: &Type, var: &Var, body: &Type, fit: Fit) -> String {
        // A term made at random could apply a binary method to its own object, and never end.
        let is_binary = body.variance_in(var).negative;
        self.note_if(is_binary, Feature::BinaryMethod);
        if !is_binary && self.choices.fuel() > 0 && self.choices.percent(40) {
            let (unfolding, is_omitted) = (body.with(var, whole), self.omits(fit == Fit::Checked));
            let contents = self.main_term(&unfolding, Fit::Checked);
            return self.folded(whole, contents, is_omitted);
        }
        let (function, counter) = (Name::fresh('f'), Name::fresh('n'));
        let contents = self.scoped(|this| {
            this.provide(Value::named(counter, &Type::NAT));
            this.built(&Builder { function, counter, whole, var }, body)
        });
        let is_omitted = self.omits(true);
        format!(
            "(letrec {function} : Nat -> {whole} = lambda {counter}:Nat. {} in {function} {})",
            self.folded(whole, contents, is_omitted),
            self.choices.pick(&[0, 1, 2, 5])
        )
    }

    fn folded(&mut self, whole: &Type, contents: String, is_omitted: bool) -> String {
        self.note(if is_omitted { Feature::InferredFold } else { Feature::Fold });
        if is_omitted { contents } else { format!("(fold [{whole}] {contents})") }
    }

    /// A term for one part of the body of a recursive type.
    fn built(&mut self, builder: &Builder, part: &Type) -> String {
        let Builder { function, counter, whole, var } = *builder;
        match part.unfolded() {
            _ if !part.mentions(var) => self.small_term(&part.with(var, whole), Fit::Checked),
            Type::Var(_) => format!("({function} (pred {counter}))"),
            Type::Record(fields) => {
                let field = |(label, ty): &(_, Type)| (*label, self.built(builder, ty));
                format!("{{{}}}", model::fields(&fields.iter().map(field).collect::<Vec<_>>(), '='))
            }
            Type::Arrow(domain, result) => self.scoped(|this| {
                let parameter = this.method_parameter(builder, domain);
                let domain = domain.with(var, whole);
                format!("(lambda {parameter}:{domain}. {})", this.built(builder, result))
            }),
            Type::Variant(cases) => {
                let [base, step] = [false, true].map(|recurs| {
                    match cases.iter().find(|case| case.1.mentions(var) == recurs) {
                        Some((label, ty)) => format!("(<{label}={}>)", self.built(builder, ty)),
                        None => self.failure(&part.with(var, whole)),
                    }
                });
                format!("(if iszero {counter} then {base} else {step})")
            }
            _ => self.failure(&part.with(var, whole)),
        }
    }

    /// Brings a parameter into scope. Of another object, a method may use only the plain fields.
    fn method_parameter(&mut self, builder: &Builder, domain: &Type) -> Name {
        let Builder { whole, var, .. } = *builder;
        if !domain.mentions(var) {
            return self.bind(&domain.with(var, whole));
        }
        let name = Name::fresh('x');
        if let Type::Rec(_, body) = whole.unfolded()
            && let Type::Record(fields) = body.unfolded()
            && domain.is_var(var)
        {
            for (label, ty) in fields.iter().filter(|field| !field.1.mentions(var)) {
                let text = format!("(unfold [{whole}] {name}).{label}");
                self.provide(Value { text, ty: ty.with(var, whole) });
            }
        }
        name
    }

    /// The contents of `value`, whose type is recursive. If it `is_taken_apart` at once, that use
    /// calls for the `unfold`.
    pub(super) fn unfolding(&mut self, value: &Value, is_taken_apart: bool) -> Value {
        let whole = value.ty.exposed();
        let Type::Rec(var, body) = whole else { unreachable!("{whole} is not recursive") };
        let (ty, is_omitted) = (body.with(var, whole), self.omits(true));
        self.note(if is_omitted { Feature::InferredUnfold } else { Feature::Unfold });
        let text = match (is_omitted, is_taken_apart) {
            (true, true) => value.text.clone(),
            (true, false) => format!("({} as {ty})", value.text),
            (false, _) => format!("(unfold [{whole}] {})", value.text),
        };
        Value { text, ty }
    }
}
