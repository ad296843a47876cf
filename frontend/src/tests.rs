//! What the tests beside each part share: a way from source text to a typed program, and back.

use crate::check::{Checked, Environment, Imported, Loader, Options};
use crate::errors::Diagnostic;
use crate::print::{Style, show_types};
use crate::source::{FileId, Sources};
use crate::system::System;
use crate::tables::Tables;
use crate::typed::{CommandKind, Program, Question};
use crate::types::Type;

pub const STYLE: Style = Style { system: System::Unified, unicode: false };

pub struct NoImports;

impl Loader for NoImports {
    fn resolve(&mut self, _: &Sources, _: FileId, _: &str) -> Result<Imported, String> {
        Err("there are no files".into())
    }

    fn read(
        &mut self,
        _: &mut Sources,
        _: &Imported,
    ) -> Result<(FileId, Option<Diagnostic>), String> {
        Err("there are no files".into())
    }

    fn library_defining(&self, _: &str) -> Option<&'static str> {
        None
    }
}

pub fn check(text: &str) -> (Tables, Checked) {
    let mut tables = Tables::default();
    let file = tables.sources.add("test.fsub", text).unwrap();
    let mut environment = Environment::new(&mut tables, Options::default());
    let checked = environment.check(&mut tables, file, "", &mut NoImports);
    (tables, checked)
}

#[track_caller]
pub fn program(text: &str) -> (Tables, Program) {
    let (tables, checked) = check(text);
    assert!(!checked.has_errors(), "{text}: {:?}", checked.diagnostics);
    (tables, checked.program)
}

/// Two types, as they read after the commands `before`.
#[track_caller]
pub fn two_types(before: &str, left: &str, right: &str) -> (Tables, Type, Type) {
    let (tables, mut program) = program(&format!("{before} #sub {left} <: {right};"));
    let kind = program.commands.pop().unwrap().kind;
    let CommandKind::Judgment(_, Question::Subtype(left, right, _)) = kind else { panic!() };
    (tables, left, right)
}

pub fn show(tables: &Tables, ty: Type) -> String {
    show_types(tables, STYLE, &[ty]).texts.remove(0)
}
