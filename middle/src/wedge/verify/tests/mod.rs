//! Damaged encodings, each of which the verifier must refuse.
//!
//! A test starts from a program that verifies, changes one thing as a fault in the compiler might,
//! and states the complaint.

mod patterns;
mod scopes;
mod terms;
mod types;

use fsub_frontend::names::Symbol;
use fsub_frontend::print::{Style, show_term, show_types};
use fsub_frontend::source::Span;
use fsub_frontend::system::System;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{self, CommandKind, Rewrite, Term, TermKind, TermVar};
use fsub_frontend::types::{Type, TypeVar};

use crate::tests::check;
use crate::wedge::{Encoder, Failure, Program, Verifier};

const NO_SUBTYPE: &str = "a subtyping does not hold";
const NO_CONJUNCT: &str = "no conjunct fits this use";
const UNBOUND: &str = "a name is not in scope";
const UNBOUND_TYPE: &str = "a type variable is not in scope";

const STYLE: Style = Style { system: System::Wedge, unicode: false };

#[derive(Clone)]
struct Encoded {
    tables: Tables,
    program: typed::Program,
}

#[track_caller]
fn encoded(text: &str) -> Encoded {
    let mut tables = Tables::default();
    let source = check(&mut tables, text);
    let Program(program) = Encoder::default().encode(&mut tables, source).unwrap();
    let intact = Encoded { tables, program };
    assert_eq!(intact.clone().complaint(), None, "{text}");
    intact
}

struct EachType<'a, Edit>(&'a mut Tables, Edit);

impl<Edit: FnMut(&mut Tables, Type) -> Type> Rewrite for EachType<'_, Edit> {
    fn ty(&mut self, ty: Type) -> Type {
        self.1(self.0, ty)
    }
}

struct EachTerm<'a, Edit>(&'a mut Tables, Edit);

impl<Edit: FnMut(&mut Tables, &mut Term)> Rewrite for EachTerm<'_, Edit> {
    fn ty(&mut self, ty: Type) -> Type {
        ty
    }

    fn replace(&mut self, term: &mut Term) -> bool {
        self.1(self.0, term);
        false
    }
}

impl Encoded {
    fn complaint(mut self) -> Option<&'static str> {
        match Verifier::default().verify(&mut self.tables, Program(self.program)) {
            Ok(_) => None,
            Err(Failure::IllTyped(_, complaint)) => Some(complaint),
            Err(limit) => panic!("{limit:?}"),
        }
    }

    #[track_caller]
    fn assert_refused(self, complaint: &str) {
        assert_eq!(self.complaint(), Some(complaint));
    }

    fn each_type(mut self, edit: impl FnMut(&mut Tables, Type) -> Type) -> Self {
        let mut walk = EachType(&mut self.tables, edit);
        self.program.commands.iter_mut().for_each(|command| command.kind.rewrite(&mut walk));
        self
    }

    fn each_term(mut self, edit: impl FnMut(&mut Tables, &mut Term)) -> Self {
        let mut walk = EachTerm(&mut self.tables, edit);
        self.program.commands.iter_mut().for_each(|command| command.kind.rewrite(&mut walk));
        self
    }

    /// Edits the first annotation that prints as `text`.
    #[track_caller]
    fn edit_type(self, text: &str, edit: impl FnOnce(&mut Tables, Type) -> Type) -> Self {
        let mut edit = Some(edit);
        let edited = self.each_type(|tables, ty| {
            let is_it = show_types(tables, STYLE, &[ty]).texts == [text];
            edit.take_if(|_| is_it).map_or(ty, |edit| edit(tables, ty))
        });
        assert!(edit.is_none(), "no annotation is `{text}`");
        edited
    }

    /// Edits the first term whose text starts with `start`.
    #[track_caller]
    fn edit_term(self, start: &str, edit: impl FnOnce(&mut Tables, &mut TermKind)) -> Self {
        let mut edit = Some(edit);
        let edited = self.each_term(|tables, term| {
            if let Some(edit) = edit.take_if(|_| show_term(tables, STYLE, term).starts_with(start))
            {
                edit(tables, &mut term.kind);
            }
        });
        assert!(edit.is_none(), "no term starts with `{start}`");
        edited
    }

    #[track_caller]
    fn with_type(self, old: &str, new: &str) -> Self {
        self.edit_type(old, |tables, _| closed_type(tables, new))
    }

    #[track_caller]
    fn with_term(self, old: &str, new: &str) -> Self {
        self.edit_term(old, |tables, kind| *kind = closed_term(tables, new))
    }

    fn without_command(mut self, index: usize) -> Self {
        self.program.commands.remove(index);
        self
    }

    fn command(&mut self, index: usize) -> &mut CommandKind {
        &mut self.program.commands[index].kind
    }
}

fn closed_type(tables: &mut Tables, text: &str) -> Type {
    let program = check(tables, &format!("#system wedge; assumed : {text};"));
    program.commands[0].kind.defined().next().unwrap().1
}

fn closed_term(tables: &mut Tables, text: &str) -> TermKind {
    let program = check(tables, &format!("#system wedge; {text};"));
    (*program.commands[0].kind.terms()[0].kind).clone()
}

fn label(tables: &mut Tables, text: &str) -> Symbol {
    tables.names.intern(text)
}

fn term_var(tables: &Tables, name: &str) -> TermVar {
    tables.vars.keys().rfind(|&var| tables.var_name(var) == name).unwrap()
}

fn new_type_var(tables: &mut Tables, bound: Type) -> TypeVar {
    tables.types.declare_var(tables.names.intern("Stray"), bound, Span::default())
}
