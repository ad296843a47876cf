//! Terms that build a value of the form of their goal.

use super::Generator;
use super::eliminations::Argument;
use super::terms::Fit;
use super::types::sampled;
use crate::Feature;
use crate::model::{self, Cell, Decoration, Fields, Quantifier, Type, Var, Variance};
use crate::names::Name;

impl Generator<'_> {
    pub(super) fn introduction(&mut self, goal: &Type, fit: Fit) -> String {
        let is_exact = fit == Fit::Exact;
        match goal.unfolded() {
            Type::Top if is_exact || self.choices.fuel() == 0 => "top".to_owned(),
            Type::Top => self.new_value().text,
            Type::Base(base) => self.primitive(*base, fit),
            Type::Bot => self.raising(),
            Type::Var(_) => self.value_in_scope(goal, fit),
            Type::Applied(operator, arguments, _) => self
                .abstract_value(operator, &arguments[0])
                .unwrap_or_else(|| self.value_in_scope(goal, fit)),
            Type::Rec(var, body) => self.folding(goal, var, body, fit),
            Type::Arrow(domain, result) => self.function(domain, result, fit),
            Type::Quantified(Quantifier::All, Decoration::Top, ..) if is_exact => {
                self.ascription(goal)
            }
            Type::Quantified(Quantifier::All, decoration, var, body) => {
                self.type_abstraction(*decoration, var, body, fit)
            }
            Type::Quantified(Quantifier::Some, decoration, var, body) => {
                let is_kernel = *decoration == Decoration::Kernel;
                self.note(if is_kernel { Feature::KernelPackage } else { Feature::TopPackage });
                self.note_if(var.bound.is_operator(), Feature::HiddenOperator);
                let witness = self.subtype(&var.bound);
                let contents = self.main_term(&body.with(var, &witness), Fit::Checked);
                let bare = format!("{{*{witness}, {contents}}}");
                let whole = format!("({bare} as {goal})");
                match fit == Fit::Checked && self.uses_sugar(70) {
                    true => self.sugared(Feature::BarePackage, bare, whole),
                    false => whole,
                }
            }
            Type::Record(fields) => self.record(fields, fit),
            Type::Variant(_) | Type::Cell(Cell::Source | Cell::Sink, _) if is_exact => {
                self.ascription(goal)
            }
            Type::Variant(cases) => {
                self.note(Feature::Variant);
                let (label, payload) = self.choices.pick(cases);
                format!("(<{label}={}>)", self.main_term(&payload, fit))
            }
            Type::Cell(cell, contents) => self.cell(*cell, contents, fit),
            Type::Data(name, arguments) => {
                let wants_list = self.choices.fuel() > 0 && self.uses_sugar(80);
                let list = if wants_list { self.list(goal) } else { None };
                list.unwrap_or_else(|| self.construction(*name, arguments, fit))
            }
            Type::Alias(..) | Type::Labelled(..) | Type::Lambda(..) => {
                unreachable!("the goal is unfolded, and is the type of a term")
            }
        }
    }

    /// A term of a type about which too little is known to build a value.
    fn value_in_scope(&mut self, goal: &Type, fit: Fit) -> String {
        match self.variable(goal, fit) {
            Some(variable) => variable,
            None if fit == Fit::Exact => self.ascription(goal),
            None => self.failure(goal),
        }
    }

    fn function(&mut self, domain: &Type, result: &Type, fit: Fit) -> String {
        if domain.equals(&Type::UNIT) && self.uses_sugar(70) {
            return format!("(lambda {}. {})", self.unit_parameter(), self.body(result, fit));
        }
        let is_inferred = self.omits(fit == Fit::Checked);
        self.note_if(is_inferred, Feature::InferredParameter);
        let may_widen = fit != Fit::Exact && !is_inferred && sampled(domain).is_none();
        let domain = if may_widen && self.choices.percent(20) {
            self.supertype(domain)
        } else {
            domain.clone()
        };
        let (name, body) = self.scoped(|this| {
            this.is_inferring |= is_inferred;
            (this.bind(&domain), this.body(result, fit))
        });
        let annotation = if is_inferred { String::new() } else { format!(":{domain}") };
        format!("(lambda {name}{annotation}. {body})")
    }

    /// The body of an abstraction. A curried function usually takes all its arguments at once.
    fn body(&mut self, goal: &Type, fit: Fit) -> String {
        if matches!(goal.unfolded(), Type::Arrow(..)) && !self.choices.percent(15) {
            return self.introduction(goal, fit);
        }
        self.main_term(goal, fit)
    }

    fn type_abstraction(
        &mut self,
        decoration: Decoration,
        var: &Var,
        body: &Type,
        fit: Fit,
    ) -> String {
        let is_bounded = var.is_bounded();
        self.note_if(is_bounded && var.bound.is_operator(), Feature::BoundedOperator);
        self.note_if(
            is_bounded && decoration == Decoration::Kernel,
            Feature::BoundedKernelQuantifier,
        );
        self.note_if(is_bounded && decoration == Decoration::Top, Feature::BoundedTopQuantifier);
        let loosens = decoration == Decoration::Top && self.choices.percent(20);
        let bound = if loosens { self.supertype(&var.bound) } else { (*var.bound).clone() };
        self.scoped(|this| {
            let (own, body) = this.bind_type(&Var { name: var.name, bound: bound.into() }, body);
            if this.settings.core_only || this.choices.fuel() == 0 || !this.choices.percent(20) {
                return format!("(lambda {own}. {})", this.body(&body, fit));
            }
            this.note(Feature::SuspendedAbstraction);
            format!("(lambda {own}. ({}; {}))", this.effect(), this.body(&body, fit))
        })
    }

    fn record(&mut self, wanted: &Fields, fit: Fit) -> String {
        let wants_update = self.choices.fuel() > 0 && self.uses_sugar(30);
        if wants_update && let Some(update) = self.record_by_update(wanted, fit) {
            return update;
        }
        let mut fields = wanted.clone();
        if fit != Fit::Exact {
            self.add_field(&mut fields);
        }
        let field = |(label, ty): &(&'static str, Type)| {
            let is_wanted = wanted.iter().any(|field| field.0 == *label);
            (*label, self.term(ty, if is_wanted { fit } else { Fit::Below }))
        };
        format!("{{{}}}", model::fields(&fields.iter().map(field).collect::<Vec<_>>(), '='))
    }

    fn cell(&mut self, cell: Cell, contents: &Type, fit: Fit) -> String {
        let mut arguments =
            vec![Argument::Type(contents.clone()), Argument::Term(contents.clone())];
        if cell != Cell::Array {
            return self.call("ref", &arguments, fit != Fit::Exact);
        }
        self.note(Feature::Array);
        let length = self.choices.weighted(&[(30, "3"), (10, "4"), (3, "300"), (1, "0")]);
        arguments.insert(1, Argument::Given(length));
        self.call("arrayMake", &arguments, fit != Fit::Exact)
    }

    fn construction(&mut self, data: Name, arguments: &[(Variance, Type)], fit: Fit) -> String {
        let constructors = self.constructors(data, arguments);
        let index = match self.choices.fuel() {
            0 => 0,
            _ => self.choices.below(constructors.len() + 1).min(constructors.len() - 1),
        };
        let constructor = &constructors[index];
        let types = arguments.iter().map(|argument| Argument::Type(argument.1.clone()));
        let fields = constructor.fields.iter().cloned().map(Argument::Term);
        let arguments: Vec<_> = types.chain(fields).collect();
        self.call(&constructor.name.to_string(), &arguments, fit == Fit::Checked)
    }
}
