//! What there is to say about each command of the main file, said in source order.
//!
//! Much of it is known before the program runs, but must wait its turn among the program's output.

use std::collections::VecDeque;
use std::io;
use std::sync::Arc;

use fsub_frontend::errors::Diagnostic;
use fsub_frontend::print::{Style, show_declaration, show_term, show_type};
use fsub_frontend::solver::Verdict;
use fsub_frontend::source::Span;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{
    Assumption, Command, CommandKind, Definition, NormalForm, Origin, Program, Question, TermVar,
};
use fsub_frontend::types::{Type, TypeName};
use rustc_hash::FxHashMap;

use super::{Event, Sink};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// Every command's type or answer.
    Types,
    /// Values and answers, for a program that runs.
    Results,
    /// Both, for a program that runs.
    Everything,
}

enum Item {
    /// An expression that does not run.
    Term(Type),
    Definition(TermVar, Type),
    Assumption(TermVar, Type),
    Declaration(TypeName),
    Verdict(Verdict),
    Type(Type),
    NormalForm(Arc<NormalForm>),
    Diagnostic(Box<Diagnostic>),
}

/// The text of the small types shown so far, since many definitions share one.
#[derive(Default)]
struct ShownTypes(FxHashMap<Type, String>);

impl ShownTypes {
    const SMALL: u32 = 40;

    fn show(&mut self, tables: &mut Tables, style: Style, ty: Type, position: u32) -> String {
        if tables.has_shadowed_types() || tables.types.summary(ty).size > Self::SMALL {
            return show_type(tables, style, ty, position);
        }
        self.0.entry(ty).or_insert_with(|| show_type(tables, style, ty, position)).clone()
    }
}

pub struct Agenda {
    shown: ShownTypes,
    style: Style,
    detail: Detail,
    /// Each with the position in the main file at which its turn comes.
    items: VecDeque<(u32, Span, Item)>,
}

impl Agenda {
    pub fn new(
        tables: &Tables,
        program: &Program,
        diagnostics: Vec<Diagnostic>,
        detail: Detail,
        unicode: bool,
    ) -> Agenda {
        let mut items = Vec::new();
        for command in program.commands.iter().filter(|command| command.origin == Origin::Main) {
            let about = about(tables, command, detail);
            items.extend(about.into_iter().map(|(span, item)| (span.start, span, item)));
        }
        // Imported files lie after the main one, and their faults are shown before its results.
        let file_of = |span| tables.sources.resolve(span).map(|(file, _)| file);
        let first = program.commands.iter().find(|command| command.origin == Origin::Main);
        let main_file = first.and_then(|command| file_of(command.span));
        for diagnostic in diagnostics {
            let span = diagnostic.span().unwrap_or_default();
            let position =
                if main_file.is_some() && file_of(span) == main_file { span.start } else { 0 };
            items.push((position, span, Item::Diagnostic(Box::new(diagnostic))));
        }
        items.sort_by_key(|&(position, span, _)| (position, span.start));
        Agenda {
            shown: ShownTypes::default(),
            style: Style { system: program.system, unicode },
            detail,
            items: items.into(),
        }
    }

    pub fn style(&self) -> Style {
        self.style
    }

    /// The positions at which there is something to say, in order.
    pub fn positions(&self) -> impl Iterator<Item = u32> {
        self.items.iter().map(|item| item.0)
    }

    /// Says all that comes before `position`.
    pub fn advance(
        &mut self,
        position: u32,
        tables: &mut Tables,
        sink: &mut dyn Sink,
    ) -> io::Result<()> {
        while let Some((_, span, item)) = self.items.pop_front_if(|item| item.0 < position) {
            let mut show = |ty| self.shown.show(tables, self.style, ty, span.start);
            let event = match &item {
                &Item::Term(ty) => {
                    let value = (self.detail != Detail::Types).then(|| "<open>".to_owned());
                    Event::Term { ty: show(ty), value, is_unit: tables.solver().is_unit(ty) }
                }
                &Item::Definition(var, ty) => {
                    Event::Definition { ty: show(ty), name: tables.var_name(var).to_owned() }
                }
                &Item::Assumption(var, ty) => {
                    let (ty, name) = (show(ty), tables.var_name(var).to_owned());
                    Event::Declaration { text: format!("{name} : {ty}"), name, ty: Some(ty) }
                }
                &Item::Declaration(declared) => {
                    let (text, ty) = show_declaration(tables, self.style, declared);
                    Event::Declaration { name: tables.type_name(declared).to_owned(), ty, text }
                }
                &Item::Verdict(verdict) => Event::Verdict(verdict),
                &Item::Type(ty) => Event::Type(show(ty)),
                Item::NormalForm(normal) => {
                    Event::NormalForm(show_term(tables, self.style, normal.term()))
                }
                Item::Diagnostic(diagnostic) => Event::Diagnostic(diagnostic),
            };
            sink.event(&tables.sources, span, event)?;
        }
        Ok(())
    }

    pub fn finish(&mut self, tables: &mut Tables, sink: &mut dyn Sink) -> io::Result<()> {
        self.advance(u32::MAX, tables, sink)
    }
}

fn about(tables: &Tables, command: &Command, detail: Detail) -> Vec<(Span, Item)> {
    let here = |item| vec![(command.span, item)];
    let defined = |definition: &Definition| {
        (definition.span, Item::Definition(definition.var, definition.ty))
    };
    match &command.kind {
        CommandKind::Evaluate(_, ty) if command.is_open || detail == Detail::Types => {
            here(Item::Term(*ty))
        }
        CommandKind::Evaluate(..) => Vec::new(),
        CommandKind::Judgment(
            _,
            Question::Subtype(.., verdict)
            | Question::Check(.., verdict)
            | Question::Equal(.., Some(verdict)),
        ) => here(Item::Verdict(*verdict)),
        CommandKind::Judgment(_, Question::Type(_, ty)) => here(Item::Type(*ty)),
        CommandKind::Judgment(_, Question::Normalize(.., Some(normal))) => {
            here(Item::NormalForm(normal.clone()))
        }
        CommandKind::Judgment(_, Question::Normalize(.., None) | Question::Equal(.., None)) => {
            Vec::new()
        }
        _ if detail == Detail::Results => Vec::new(),
        CommandKind::Define(definition) => vec![defined(definition)],
        CommandKind::DefineRecursive(group) => group.iter().map(defined).collect(),
        CommandKind::Assume(Assumption::Term(var, ty)) => here(Item::Assumption(*var, *ty)),
        CommandKind::Assume(Assumption::Type(var)) => here(Item::Declaration(TypeName::Var(*var))),
        CommandKind::Abbreviate(alias) => here(Item::Declaration(TypeName::Alias(*alias))),
        CommandKind::Data(group) => group
            .iter()
            .map(|&data| (tables.types.data(data).span, Item::Declaration(TypeName::Data(data))))
            .collect(),
        CommandKind::Open(opening) => {
            let items = [
                Item::Declaration(TypeName::Var(opening.type_var)),
                Item::Definition(opening.var, opening.contents),
            ];
            items.into_iter().map(|item| (command.span, item)).collect()
        }
    }
}
