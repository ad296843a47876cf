//! Whole programs.

use super::faults::{Fault, Pending};
use super::terms::Fit;
use super::{Generator, Value};
use crate::model::{Base, Cell, Decoration, Quantifier, Type};
use crate::names::Name;
use crate::{Annotations, Feature, Features, Seed, Settings, Theme};

pub struct Program {
    pub text: String,
    pub theme: Theme,
    pub features: Features,
}

/// A well-typed program. One of the core calculus assumes `anything : All X. X`, and cannot run.
pub fn program(settings: Settings, seed: &Seed) -> Program {
    Generator::new(settings, seed).program()
}

/// The same program without its sugar, and in one file. It must print the same values and output.
pub fn expansion(settings: Settings, seed: &Seed) -> Program {
    Generator { expands: true, ..Generator::new(settings, seed) }.program()
}

/// A program with one fault, if a place was found for that. It has all annotations, so it is ill
/// typed unless the fault is an escape: an expected type can hide that.
pub fn ill_typed_program(settings: Settings, fault: Fault, seed: &Seed) -> Option<Program> {
    let settings = Settings { annotations: Annotations::All, ..settings.with_free_terms() };
    let mut generator = Generator::new(settings, seed);
    let wait = generator.choices.below(12);
    generator.fault = Some(Pending { fault, wait, awaits_inference: false });
    let program = generator.program();
    generator.fault.is_none().then_some(program)
}

/// A program with few annotations, and usually with a fault in a term that inference must type.
/// Inference may find other types under which it is right, so its verdict is not known.
pub fn doubtful_program(settings: Settings, seed: &Seed) -> Program {
    let settings = Settings { annotations: Annotations::Few, ..settings.with_free_terms() };
    let mut generator = Generator::new(settings, seed);
    let faults = [Fault::Misuse, Fault::Misuse, Fault::Escape, Fault::Pattern, Fault::Mismatch];
    let (fault, wait) = (generator.choices.pick(&faults), generator.choices.pick(&[0, 0, 1, 2, 4]));
    generator.fault = Some(Pending { fault, wait, awaits_inference: true });
    generator.program()
}

type Command<'a> = fn(&mut Generator<'a>) -> String;

impl<'a> Generator<'a> {
    fn program(&mut self) -> Program {
        let text = self.settings.header().to_owned() + &self.themed_commands();
        Program {
            text: self.finish(&text),
            theme: self.settings.theme,
            features: std::mem::take(&mut self.features),
        }
    }

    pub(super) fn general_commands(&mut self) -> String {
        let Settings { core_only, size, .. } = self.settings;
        let mut text = if core_only {
            self.source_of_anything() + ";\n"
        } else {
            self.order_of_labels() + &self.declarations_for_sugar() + &self.declarations()
        };
        let extended = usize::from(!core_only);
        let commands: [(usize, Command<'a>); 8] = [
            (3, Self::expression),
            (4, Self::definition),
            (2 * extended, Self::def),
            (3 * extended, Self::recursive_defs),
            (extended, Self::opening),
            (2 * extended, Self::overwritten_cell),
            (extended, Self::declaration),
            (8 * usize::from(self.settings.sugar), Self::sugary_command),
        ];
        let count = 1 + self.choices.below(2 + size as usize / 6);
        text.extend(self.parts(count, size, |this| this.choices.weighted(&commands)(this)));
        text
    }

    /// The assumption that gives every type of the core calculus a term.
    pub(super) fn source_of_anything(&mut self) -> String {
        let mark = if self.decoration() == Decoration::Kernel { "^K" } else { "^T" };
        format!("anything : All{mark} Any. Any")
    }

    pub(super) fn declarations(&mut self) -> String {
        let count = self.choices.below(4);
        self.parts(count, 0, Self::declaration).concat()
    }

    fn declaration(&mut self) -> String {
        if self.choices.percent(30) { self.abbreviation() } else { self.data_group() }
    }

    fn expression(&mut self) -> String {
        let ty = self.some_type();
        let value = Value { text: self.main_term(&ty, Fit::Exact), ty };
        let is_opaque = value
            .ty
            .any(&|part| matches!(part, Type::Arrow(..) | Type::Quantified(..) | Type::Cell(..)));
        if is_opaque && !self.settings.core_only {
            self.demonstration(&value, 1)
        } else {
            value.text + ";\n"
        }
    }

    /// Commands that show what `value` is or does.
    pub(super) fn demonstration(&mut self, value: &Value, count: usize) -> String {
        if self.settings.core_only {
            return String::new();
        }
        let command = |this: &mut Self| {
            if this.uses_family(60) {
                let observation = this.guarded(|this| this.observation(value, 4));
                return this.with_handler(&observation, |this| this.effect()) + ";\n";
            }
            // An imported file shows no values.
            let shows_value = this.choices.percent(40) && this.settings.theme != Theme::Modules;
            let result = if shows_value { this.elimination(value, &Type::UNIT) } else { None };
            result.map_or_else(|| this.observation(value, 4), |result| result.text) + ";\n"
        };
        self.parts(count, 4, command).concat()
    }

    /// Brings what `definition` defines into scope, and shows it at work.
    pub(super) fn define(&mut self, definition: String, value: Value) -> String {
        let count = 1 + usize::from(self.choices.percent(30));
        let shown = self.demonstration(&value, count);
        self.provide(value);
        definition + &shown
    }

    pub(super) fn definition(&mut self) -> String {
        let (name, ty) = (Name::fresh('x'), self.some_type());
        if self.choices.percent(40) {
            let term = self.main_term(&ty, Fit::Checked);
            return self.define(format!("{name} : {ty} = {term};\n"), Value::named(name, &ty));
        }
        let Value { text, ty } = self.value_of(ty);
        self.define(format!("{name} = {text};\n"), Value::named(name, &ty))
    }

    /// A cell that grows old, is given a young value, and is read after another allocation.
    fn overwritten_cell(&mut self) -> String {
        let (name, cell) = (Name::fresh('x'), self.choices.pick(&[Cell::Ref, Cell::Array]));
        let extra = self.some_type();
        let contents = Type::Record(vec![("a", Type::Base(Base::String)), ("b", extra.clone())]);
        let ty = Type::Cell(cell, contents.clone().into());
        let first = self.small_term(&ty, Fit::Checked);
        let young = format!("{{a={}, b={}}}", self.new_string(), self.term(&extra, Fit::Checked));
        let store = self.store(&name.to_string(), cell, &contents, &young);
        let (before, after) = (self.new_string(), self.new_string());
        let text = format!("{name} : {ty} = {first};\nprint {before};\n{store};\nprint {after};\n");
        self.define(text, Value::named(name, &ty))
    }

    fn opening(&mut self) -> String {
        let ty = self.part(2, |this| this.quantified_type(Quantifier::Some));
        let package = self.main_term(&ty, Fit::Exact);
        let Type::Quantified(_, _, var, body) = &ty else { unreachable!("it was made as one") };
        let (binders, contents) = self.open(var, body);
        format!("{binders} = {package};\n{}", self.demonstration(&contents, 1))
    }

    pub(super) fn def(&mut self) -> String {
        let (name, is_declared) = (Name::fresh('f'), self.choices.percent(70));
        let (signature, body) = self.scoped(|this| {
            let signature = this.signature(true, None);
            let body = this
                .main_term(&signature.result, if is_declared { Fit::Checked } else { Fit::Exact });
            (signature, body)
        });
        let result = if is_declared { format!(" : {}", signature.result) } else { String::new() };
        let text = format!("def {name} {}{result} = {body};\n", signature.def_parameters());
        self.define(text, Value::named(name, &signature.ty()))
    }

    pub(super) fn recursive_defs(&mut self) -> String {
        let names: Vec<_> =
            (0..self.choices.pick(&[1, 1, 1, 2, 3])).map(|_| Name::fresh('f')).collect();
        self.note_if(names.len() > 1, Feature::MutualDefs);
        let (plan, text) = self.scoped(|this| {
            let plan = this.recursion(true, None);
            let def = |(&name, callee): (&Name, &Name)| {
                plan.def(name, &this.recursive_body(&plan, &callee.to_string()))
            };
            let text = names.iter().zip(names.iter().cycle().skip(1)).map(def).collect();
            (plan, text)
        });
        let entry = self.entry(&plan, &names[0].to_string());
        self.define(text, entry)
    }
}
