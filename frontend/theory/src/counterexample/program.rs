//! A counterexample as a program that prints what becomes of each side.

use fsub_frontend::listing::Listing;
use fsub_frontend::print::show_model;
use fsub_frontend::source::Span;
use fsub_frontend::system::System;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{
    Assumption, Command, CommandKind, Definition, Origin, Program, Question, Term, TermKind,
};
use fsub_frontend::types::{Type, TypeVar};

use super::Counterexample;
use super::inhabit::Inhabitants;
use super::meanings::meaning;
use super::measure::Use;
use crate::normalize::Equation;
use crate::systems::Calculus;

/// `earlier` are the commands before the equation, and `own` is its context.
pub fn program(
    tables: &mut Tables,
    earlier: &[&Command],
    own: &[Assumption],
    equation: Equation,
    found: Counterexample,
    unicode: bool,
) -> Option<Listing> {
    let mut model = Model { tables, found: &found, commands: Vec::new(), meanings: Vec::new() };
    for command in earlier {
        match &command.kind {
            CommandKind::Assume(assumption) => model.realise(*assumption),
            // The counterexample does not depend on what is in the package.
            CommandKind::Open(opening) => {
                model.realise(Assumption::Type(opening.type_var));
                model.realise(Assumption::Term(opening.var, opening.contents));
            }
            CommandKind::Define(_) | CommandKind::DefineRecursive(_) => {
                if command
                    .kind
                    .defined()
                    .any(|(var, _)| equation.definitions.values.contains_key(&var))
                {
                    model.add(command.kind.clone());
                }
            }
            CommandKind::Abbreviate(_) | CommandKind::Data(_) => model.add(command.kind.clone()),
            CommandKind::Evaluate(..) | CommandKind::Judgment(..) => {}
        }
    }
    own.iter().for_each(|assumption| model.realise(*assumption));
    let Model { tables, mut commands, meanings, .. } = model;

    let results = match &found.uses[..] {
        [] => equation.sides.map(|side| TermKind::Ascribe(side.clone(), equation.ty)),
        uses => {
            let (var, value) =
                (tables.declare_var("use", Span::default()), function(tables, equation.ty, uses));
            let definition =
                Definition { span: Span::default(), var, ty: Type::TOP, is_declared: false, value };
            commands.push(made(CommandKind::Define(definition), Origin::Main));
            equation.sides.map(|side| TermKind::Apply(Term::made(TermKind::Var(var)), side.clone()))
        }
    };
    let show = |result| match found.runs && equation.system.sole_rule().is_none() {
        true => CommandKind::Evaluate(result, Type::TOP),
        false => CommandKind::Judgment(Vec::new(), Question::Normalize(result, Type::TOP, None)),
    };
    commands.extend(results.map(|result| made(show(Term::made(result)), Origin::Main)));
    // No file can name `loc`, and full F<: types all that it does.
    let system =
        if equation.system == Calculus::Loc.system() { System::FULL } else { equation.system };
    show_model(tables, &Program { system, commands }, unicode, &meanings).ok()
}

fn function(tables: &mut Tables, domain: Type, uses: &[Use]) -> Term {
    let side = tables.declare_var("side", Span::default());
    let body = uses.iter().fold(Term::made(TermKind::Var(side)), |subject, step| {
        Term::made(match step {
            Use::Apply(argument) => TermKind::Apply(subject, argument.clone()),
            Use::Instantiate(ty) => TermKind::Instantiate(subject, *ty),
            Use::Unfold(ty) => TermKind::Unfold(*ty, subject),
            Use::Project(label) => TermKind::Project(subject, *label),
            Use::PassTo(function) if let TermKind::Lambda(var, _, body) = &*function.kind => {
                TermKind::Let(*var, subject, body.clone())
            }
            Use::PassTo(function) => TermKind::Apply(function.clone(), subject),
        })
    });
    Term::made(TermKind::Lambda(side, domain, body))
}

fn made(kind: CommandKind, origin: Origin) -> Command {
    Command { span: Span::default(), origin, is_open: false, survives_error: false, kind }
}

struct Model<'m> {
    tables: &'m mut Tables,
    found: &'m Counterexample,
    commands: Vec<Command>,
    meanings: Vec<(TypeVar, Type)>,
}

impl Model<'_> {
    /// Adds a command that is printed only if it is needed.
    fn add(&mut self, kind: CommandKind) {
        self.commands.push(made(kind, Origin::Implied));
    }

    fn realise(&mut self, assumption: Assumption) {
        match assumption {
            Assumption::Type(var) => {
                let ty = self.tables.types.var(var);
                self.meanings.push((var, meaning(self.tables, ty, &[])));
                self.add(CommandKind::Assume(assumption));
            }
            Assumption::Term(var, ty) => {
                let value = self
                    .found
                    .values
                    .iter()
                    .find(|value| value.0 == var)
                    .map(|value| value.1.clone());
                let value =
                    value.unwrap_or_else(|| Inhabitants::new(self.tables, &[], 0).stand_in(ty));
                self.add(CommandKind::Define(Definition {
                    span: Span::default(),
                    var,
                    ty,
                    is_declared: true,
                    value,
                }));
            }
        }
    }
}
