//! Programs of several files, which all give the same few names to what they define.
//!
//! The expansion is one file, in which no two of those names are alike and nothing is hidden.

use super::super::terms::Fit;
use super::super::{Generator, Value};
use crate::Feature;
use crate::files::comment_with_file;
use crate::model::{Type, Var};
use crate::names::{Name, first_name};

/// The stems of the names of terms, types and constructors.
const TERM: &str = "item";
const TYPE: &str = "Type";
const CONSTRUCTOR: &str = "Case";

/// A name that a file defines.
pub struct Global {
    name: Name,
    file: usize,
    stem: &'static str,
    word: String,
    is_public: bool,
}

impl Generator<'_> {
    pub(super) fn modules(&mut self) -> String {
        let (main, labels) = (self.choices.pick(&[1, 2, 2]), self.order_of_labels());
        let mut text = String::new();
        for file in 0..main {
            let start = if file == 0 { labels.clone() } else { String::new() };
            let commands = start + &self.module(file);
            let (name, header) = (self.file_name(file), self.settings.header());
            let whole = format!("{header}{}", self.in_file(file, None, &commands));
            let carried = comment_with_file(&name, &whole);
            text += &self.sugared(Feature::QualifiedImport, carried, commands);
        }
        let commands = match self.choices.percent(50) {
            true => self.contents(main, &mut Vec::new()) + &self.uses_of_globals(),
            false => self.parts(3, 2, |this| this.global_term(main)).concat(),
        };
        let own = self.in_file(main, None, &commands);
        text += &self.sugared(Feature::QualifiedImport, own, commands);
        text + &self.plain_import(main)
    }

    /// How the program's output spells `name`.
    pub(in crate::generate) fn word(&self, name: Name) -> String {
        let global = self.globals.iter().find(|global| global.name == name);
        global.map_or_else(|| name.to_string(), |global| global.word.clone())
    }

    /// The programs of many seeds may share a folder.
    fn file_name(&self, file: usize) -> String {
        format!("module-{}-{file}.fsub", self.choices.seed_number())
    }

    /// The commands of an imported file. Afterwards, only what it exports is in scope.
    fn module(&mut self, file: usize) -> String {
        let mut abstract_values = Vec::new();
        let commands = self.contents(file, &mut abstract_values);
        self.forget(|global| !global.is_public);
        abstract_values.into_iter().for_each(|value| self.provide(value));
        commands
    }

    fn contents(&mut self, file: usize, abstract_values: &mut Vec<Value>) -> String {
        let (count, fuel) = (2 + self.choices.below(2), self.settings.size.min(4));
        let forms = [(5, 0), (3, 1), (1, 2), (2, 3)];
        let command = |this: &mut Self| match this.choices.weighted(&forms) {
            0 => this.global_term(file),
            1 => this.global_types(file),
            2 => this.private_data(file),
            _ => this.opaque_data(file, abstract_values),
        };
        self.parts(count, fuel, command).concat()
    }

    fn name_global(&mut self, name: Name, file: usize, stem: &'static str, is_public: bool) {
        let count = self.globals.iter().filter(|it| (it.file, it.stem) == (file, stem)).count();
        self.note_if(
            self.globals.iter().any(|it| it.stem == stem && it.file != file),
            Feature::CollidingNames,
        );
        self.globals.push(Global { name, file, stem, word: format!("{stem}{count}"), is_public });
    }

    /// Takes out of scope the values that mention a global of which `is_lost` holds.
    fn forget(&mut self, is_lost: impl Fn(&Global) -> bool) {
        let lost: Vec<_> = self.globals.iter().filter(|it| is_lost(it)).collect();
        self.values
            .retain(|(_, value)| !lost.iter().any(|it| value.text.contains(&it.name.to_string())));
    }

    fn global_term(&mut self, file: usize) -> String {
        let text = self.choices.pick(&[Self::definition, Self::def, Self::recursive_defs])(self);
        let is_private = self.choices.percent(40);
        self.name_global(first_name(&text), file, TERM, !is_private);
        if is_private {
            self.sugared(Feature::Private, format!("private {text}"), text)
        } else {
            text
        }
    }

    fn global_types(&mut self, file: usize) -> String {
        if self.choices.percent(20) {
            let text = self.abbreviation();
            self.name_global(first_name(&text), file, TYPE, true);
            return text;
        }
        self.global_data(file, true, true)
    }

    fn global_data(&mut self, file: usize, shows_types: bool, shows_constructors: bool) -> String {
        let known = self.data.len();
        let text = if self.choices.percent(25) { self.nested_data() } else { self.data_group() };
        let declared = self.data[known..].to_vec();
        for data in declared {
            self.name_global(data.name, file, TYPE, shows_types);
            for constructor in data.constructors {
                self.name_global(constructor.name, file, CONSTRUCTOR, shows_constructors);
            }
        }
        text
    }

    /// `declarations` with `word` before each.
    fn marked(&mut self, feature: Feature, word: &str, declarations: String) -> String {
        let marked = declarations.lines().map(|line| format!("{word} {line}\n")).collect();
        self.sugared(feature, marked, declarations)
    }

    fn private_data(&mut self, file: usize) -> String {
        let (known, text) = (self.data.len(), self.global_data(file, false, false));
        let text = self.marked(Feature::Private, "private", text) + &self.printed_constant();
        self.data.truncate(known);
        text + ";\n"
    }

    /// Importers get a value of the type and two functions on it. To them it is like a variable.
    fn opaque_data(&mut self, file: usize, abstract_values: &mut Vec<Value>) -> String {
        let (known, text) = (self.data.len(), self.global_data(file, true, false));
        let (mut text, data) =
            (self.marked(Feature::Opaque, "opaque", text), self.data[known].clone());
        let arguments = data.parameters.iter().map(|it| (it.0, self.argument_for(&it.1))).collect();
        let (ty, mut name) = (Type::Data(data.name, arguments), data.name);
        if !data.parameters.is_empty() {
            name = Name::fresh('X');
            self.name_global(name, file, TYPE, true);
            text += &format!("{name} = {ty};\n");
        }
        let [sample, step, display] = ['x', 'f', 'f'].map(Name::fresh);
        text += &format!("{sample} : {name} = {};\n", self.main_term(&ty, Fit::Checked));
        text += &self.scoped(|this| {
            let parameter = this.bind(&ty);
            let (next, shown) =
                (this.term(&ty, Fit::Checked), this.observation(&Value::named(parameter, &ty), 3));
            format!(
                "def {step} ({parameter}: {name}) : {name} = {next};
def {display} ({parameter}: {name}) : Unit = {shown};\n"
            )
        });
        text += &format!("{};\n", self.printed_constant());
        self.data.truncate(known);
        let hidden = Var { name, bound: Type::Top.into() }.ty();
        let [to_itself, to_unit] =
            [&hidden, &Type::UNIT].map(|it| Type::arrow(hidden.clone(), it.clone()));
        for (name, ty) in [(sample, hidden), (step, to_itself), (display, to_unit)] {
            self.name_global(name, file, TERM, true);
            abstract_values.push(Value::named(name, &ty));
        }
        text
    }

    fn uses_of_globals(&mut self) -> String {
        let uses = self.parts(3, 4, |this| {
            let value = this.choices.pick_stably(this.values.iter(), |it| it.0).cloned();
            match value.filter(|_| this.choices.percent(65)) {
                Some((_, value)) => this.demonstration(&value, 1),
                None => this.sugary_effect() + ";\n",
            }
        });
        uses.concat()
    }

    /// Imports a file again, without `as`. Its public names hide those of `main`, and its others do not.
    fn plain_import(&mut self, main: usize) -> String {
        let opened = self.choices.below(main);
        let exports = self.globals.iter().filter(|it| it.file == opened && it.is_public);
        let words: Vec<_> = exports.map(|it| it.word.clone()).collect();
        let is_hidden = |it: &Global| it.file == main && words.contains(&it.word);
        // The types of the values in scope must still be writable.
        if self.globals.iter().any(|it| is_hidden(it) && it.stem != TERM) {
            return String::new();
        }
        self.forget(is_hidden);
        let commands = self.uses_of_globals();
        let own = self.in_file(main, Some(opened), &commands);
        self.sugared(Feature::PlainImport, own, commands)
    }

    /// `commands` as `file` writes them, after the import of `opened` or else of all earlier files.
    fn in_file(&self, file: usize, opened: Option<usize>, commands: &str) -> String {
        // Two importers call one file by different names.
        let qualifier = |other: usize| format!("Module{}", file - other);
        let import =
            |other| format!("import \"{}\" as {};\n", self.file_name(other), qualifier(other));
        let imports = match opened {
            Some(opened) => format!("import \"{}\";\n", self.file_name(opened)),
            None => (0..file).map(import).collect(),
        };
        self.globals.iter().fold(imports + commands, |text, global| {
            let spelling = match global.file == file || Some(global.file) == opened {
                true => global.word.clone(),
                false => format!("{}.{}", qualifier(global.file), global.word),
            };
            text.replace(&global.name.to_string(), &spelling)
        })
    }
}
