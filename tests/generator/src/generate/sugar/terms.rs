//! Pipes, updates, indices, and the short forms of `if`, `let` and `lambda`.

use super::super::terms::Fit;
use super::super::types::LABELS;
use super::super::{Generator, Value};
use crate::Feature;
use crate::model::{self, Cell, Fields, Type, joined};
use crate::names::Name;

impl Generator<'_> {
    /// `x |> f` or `x |> f |> g`.
    pub(super) fn pipeline(&mut self, goal: &Type, fit: Fit) -> String {
        let mut types: Vec<_> = (0..1 + self.choices.below(2)).map(|_| self.ty(1)).collect();
        types.push(goal.clone());
        let start = self.small_term(&types[0], Fit::Exact);
        let mut sugar = self.traced(&start);
        let mut expansion = sugar.clone();
        for step in types.windows(2) {
            let ty = Type::arrow(step[0].clone(), step[1].clone());
            let function =
                self.part(self.choices.fuel() / 2, |this| this.introduction(&ty, fit.unchecked()));
            let function = self.traced(&function);
            sugar += &format!(" |> {function}");
            expansion = format!("({function} {expansion})");
        }
        self.sugared(Feature::Pipe, format!("({sugar})"), expansion)
    }

    pub(super) fn one_armed_conditional(&mut self) -> String {
        let (condition, effect) = (self.sized_term(1, &Type::BOOL, Fit::Checked), self.effect());
        let start = format!("if {} then {effect}", self.traced(&condition));
        self.sugared(Feature::IfWithoutElse, format!("({start})"), format!("({start} else unit)"))
    }

    /// Outside a `try` it seldom fails, since that ends the program.
    pub(super) fn assertion(&mut self) -> String {
        let mut condition = self.sized_term(1, &Type::BOOL, Fit::Checked);
        if !self.is_guarded && !self.choices.percent(10) {
            condition = format!("({condition} || iszero (argumentCount unit))");
        }
        let condition = self.traced(&condition);
        let expansion = format!("(if {condition} then unit else fail [Unit] \"assertion failed\")");
        self.sugared(Feature::Assert, format!("(assert {condition})"), expansion)
    }

    /// `let binder = value in body`, where the variables of `binder` are in scope.
    pub(in crate::generate) fn let_in(
        &mut self,
        binder: &str,
        value: &str,
        goal: &Type,
        fit: Fit,
    ) -> String {
        let start = format!("let {binder} = {value}");
        if !self.uses_sugar(50) {
            return format!("({start} in {})", self.main_term(goal, fit));
        }
        let rest = format!("{}; {}", self.effect(), self.main_term(goal, fit));
        let expansion = format!("({start} in ({rest}))");
        self.sugared(Feature::LetInSequence, format!("({start}; {rest})"), expansion)
    }

    /// A parameter of the type `Unit`.
    pub(in crate::generate) fn unit_parameter(&mut self) -> &'static str {
        self.sugared(Feature::UnitParameter, "()", "(_: Unit)")
    }

    pub(in crate::generate) fn element(&mut self, array: &str, contents: &Type) -> String {
        let index = self.index();
        let [array, index] = [array, &index].map(|it| self.traced(it));
        let expansion = format!("(arrayGet [{contents}] {array} {index})");
        self.sugared(Feature::Index, format!("({array}.[{index}])"), expansion)
    }

    pub(in crate::generate) fn element_store(
        &mut self,
        array: &str,
        contents: &Type,
        stored: &str,
    ) -> String {
        let index = self.index();
        let [array, index, stored] = [array, &index, stored].map(|it| self.traced(it));
        let expansion = format!("(arraySet [{contents}] {array} {index} {stored})");
        self.sugared(
            Feature::IndexAssignment,
            format!("({array}.[{index}] := {stored})"),
            expansion,
        )
    }

    /// Writes an element of a new array, and prints one.
    pub(super) fn use_of_elements(&mut self) -> String {
        let contents = self.ty(0);
        let ty = Type::Cell(Cell::Array, contents.clone().into());
        let array = Value { text: self.small_term(&ty, Fit::Exact), ty };
        self.naming(&array, |this, name| {
            let (name, stored) = (name.to_string(), this.small_term(&contents, Fit::Checked));
            let store = this.element_store(&name, &contents, &stored);
            let read = Value { text: this.element(&name, &contents), ty: contents };
            format!("({store}; {})", this.observation(&read, 1))
        })
    }

    /// Prints an updated record, and goes on with it in scope.
    pub(super) fn use_of_update(&mut self, goal: &Type, fit: Fit) -> String {
        let known = self.some_variable().and_then(|it| match it.ty.exposed() {
            Type::Record(fields) => Some((it.text.clone(), fields.clone())),
            _ => None,
        });
        let (record, mut fields) = known.unwrap_or_else(|| {
            let fields = self.labelled(&LABELS, 0);
            (self.small_term(&Type::Record(fields.clone()), Fit::Exact), fields)
        });
        let changes = self.labelled(&LABELS, 1);
        let text = self.update(&record, &mut fields, &changes, Fit::Exact);
        let value = Value { text, ty: Type::Record(fields) };
        self.naming(&value, |this, name| {
            let shown = this.observation(&Value::named(name, &value.ty), 2);
            format!("({shown}; {})", this.term(goal, fit))
        })
    }

    /// A record with the fields `wanted`, made from one in which some are missing or of other types.
    pub(in crate::generate) fn record_by_update(
        &mut self,
        wanted: &Fields,
        fit: Fit,
    ) -> Option<String> {
        let (mut changes, mut old) = (Vec::new(), Vec::new());
        for (label, ty) in wanted {
            if !LABELS.contains(label) || self.choices.percent(40) {
                old.push((*label, ty.clone()));
                continue;
            }
            changes.insert(self.choices.below(changes.len() + 1), (*label, ty.clone()));
            old.extend(self.choices.percent(70).then(|| (*label, self.ty(0))));
        }
        (!changes.is_empty()).then(|| {
            let record = self.term(&Type::Record(old.clone()), Fit::Exact);
            self.update(&record, &mut old, &changes, fit)
        })
    }

    /// `{record with ...}`. It changes `fields` from those of `record` to those of the result.
    fn update(&mut self, record: &str, fields: &mut Fields, changes: &Fields, fit: Fit) -> String {
        let (record, whole) = (self.traced(record), Name::fresh('g'));
        let mut parts: Vec<_> =
            fields.iter().map(|it| (it.0, format!("{whole}.{}", it.0))).collect();
        let (mut written, mut bindings) = (Vec::new(), format!("let {whole} = {record} in "));
        for (label, ty) in changes {
            let (term, name) = (self.small_term(ty, fit), Name::fresh('g'));
            let term = self.traced(&term);
            let annotation = if fit == Fit::Checked { format!(" : {ty}") } else { String::new() };
            written.push(format!("{label}={term}"));
            bindings += &format!("let {name}{annotation} = {term} in ");
            set(&mut parts, label, name.to_string());
            set(fields, label, ty.clone());
        }
        let sugar = format!("{{{record} with {}}}", joined(written, ", "));
        let expansion = format!("({bindings}{{{}}})", model::fields(&parts, '='));
        self.sugared(Feature::Update, sugar, expansion)
    }
}

fn set<T>(fields: &mut Vec<(&'static str, T)>, label: &'static str, new: T) {
    match fields.iter_mut().find(|field| field.0 == label) {
        Some(field) => field.1 = new,
        None => fields.push((label, new)),
    }
}
