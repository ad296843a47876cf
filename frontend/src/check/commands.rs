//! What is done with each kind of command.

use rustc_hash::FxHashSet;

use super::infer::Typed;
use super::scope::TermMeaning;
use super::{Checker, Unanswered, traps};
use crate::errors::{Advice, Problem};
use crate::source::Span;
use crate::syntax::Dialect;
use crate::syntax::ast::{self, CommandKind as Syntax};
use crate::typed::{Command, CommandKind, Definition, Origin, Question, Term, TermKind};
use crate::types::Type;

impl Checker<'_> {
    /// Checks one command, or one run of `def` or `data`. `previous` has the parameters of the command
    /// before it, if there is one.
    pub(super) fn check_group(
        &mut self,
        group: Vec<ast::Command>,
        previous: Option<Vec<ast::Name>>,
    ) {
        let span = group[0].span;
        let kind = match &*group[0].kind {
            Syntax::Def(_) => return self.check_defs(group),
            Syntax::Data(_) => return self.check_data(&group),
            Syntax::Broken(_) => return,
            Syntax::System(_) if previous.is_none() && self.file.is_overruled => return,
            Syntax::System(system) if previous.is_none() => return self.set_system(*system),
            Syntax::System(_) => {
                self.findings.report(span, Problem::MisplacedSystem);
                None
            }
            Syntax::Destructure(pattern, annotation, value) => {
                return self.destructure(span, pattern, annotation.as_ref(), value);
            }
            Syntax::Import(path, name) => {
                self.import(span, path, *name);
                None
            }
            Syntax::Evaluate(term) => {
                let kind = self.evaluate(term);
                self.findings.advise(&previous.unwrap_or_default(), Advice::EndedDef);
                Some(kind)
            }
            Syntax::Define(name, annotation, value) => {
                Some(CommandKind::Define(self.definition(span, *name, annotation.as_ref(), value)))
            }
            Syntax::Assume(assumption) => Some(self.assume(span, assumption)),
            Syntax::Abbreviate(name, parameters, body) => {
                self.resolver().abbreviate(span, *name, parameters, body)
            }
            Syntax::Open(opening) => Some(self.open(span, opening)),
            Syntax::Judgment(context, question) => {
                Some(self.inference().judgment(span, context, question))
            }
        };
        let is_open = kind.as_ref().is_some_and(|kind| self.note_openness(kind));
        kind.iter().for_each(|kind| self.env.context.admit(kind));
        let first_diagnostic = self.findings.diagnostics.len();
        let (true, Some(kind)) = (self.conclude(span), kind) else { return };
        let (origin, command) = (self.file.origin, self.commands.len());
        let is_unanswered =
            matches!(kind, CommandKind::Judgment(_, Question::Normalize(..) | Question::Equal(..)));
        // The judgments of an imported file are not shown.
        if origin == Origin::Main || is_unanswered || !matches!(kind, CommandKind::Judgment(..)) {
            let survives_error = self.file.dialect == Dialect::Tapl && self.findings.has_raise;
            self.accept(Command { span, origin, is_open, survives_error, kind });
        }
        if is_unanswered && self.commands.len() > command {
            let warnings = first_diagnostic..self.findings.diagnostics.len();
            self.unanswered.push(Unanswered { command, system: self.file.system, warnings });
        }
    }

    fn check_data(&mut self, run: &[ast::Command]) {
        let span = run[0].span.to(run[run.len() - 1].span);
        let kind = CommandKind::Data(self.resolver().data_types(span, run));
        if self.conclude(span) {
            self.accept(Command::new(span, self.file.origin, kind));
        }
    }

    fn evaluate(&mut self, term: &ast::Term) -> CommandKind {
        let Typed { term, ty } = self.inference().expression(term);
        CommandKind::Evaluate(term, ty)
    }

    fn definition(
        &mut self,
        span: Span,
        name: ast::Name,
        annotation: Option<&ast::Type>,
        value: &ast::Term,
    ) -> Definition {
        let expected = annotation.map(|syntax| self.inference().annotation(syntax));
        let Typed { term, ty } = self.inference().defined_value(value, expected);
        self.findings.advise(&[name], Advice::NotRecursiveValue);
        let var = self.resolver().declare_var(name);
        self.resolver().define_var(var, ty, span);
        Definition { span, var, ty, is_declared: expected.is_some(), value: term }
    }

    /// `p = t` defines `parts = let p = t in {x = x, ...}`, and then each `x` as `parts.x`.
    fn destructure(
        &mut self,
        span: Span,
        pattern: &ast::Pattern,
        annotation: Option<&ast::Type>,
        value: &ast::Term,
    ) {
        let mut seen = FxHashSet::from_iter(self.tables.names.get("_"));
        let names: Vec<_> = pattern.variables().filter(|name| seen.insert(name.symbol)).collect();
        let fields =
            names.iter().map(|&name| (name, ast::Term::new(name.span, ast::TermKind::Name(name))));
        let (pattern, annotation, value) = (pattern.clone(), annotation.cloned(), value.clone());
        let body = ast::Term::new(Span::default(), ast::TermKind::Record(fields.collect()));
        let whole = ast::Term::new(span, ast::TermKind::Let { pattern, annotation, value, body });
        let Typed { term: value, ty } = self.inference().defined_value(&whole, None);

        let (parts, at) =
            (self.tables.declare_var("parts", Span::default()), |kind| Term::new(span, kind));
        let mut commands = vec![(
            self.implied_origin(),
            Definition { span, var: parts, ty, is_declared: false, value },
        )];
        for name in names {
            let unknown = if ty == Type::BOT { ty } else { Type::ERROR };
            let (var, ty) = (
                self.resolver().declare_var(name),
                self.tables.types.view(ty).field(name.symbol).unwrap_or(unknown),
            );
            self.resolver().define_var(var, ty, span);
            let value = at(TermKind::Project(at(TermKind::Var(parts)), name.symbol));
            commands
                .push((self.file.origin, Definition { span, var, ty, is_declared: false, value }));
        }
        let command = |(origin, definition)| {
            let kind = CommandKind::Define(definition);
            self.env.context.admit(&kind);
            Command { is_open: self.note_openness(&kind), ..Command::new(span, origin, kind) }
        };
        let commands: Vec<_> = commands.into_iter().map(command).collect();
        if self.conclude(span) {
            commands.into_iter().for_each(|command| self.accept(command));
        }
    }

    fn assume(&mut self, span: Span, syntax: &ast::Assumption) -> CommandKind {
        // `Nil;` looks like the assumption of a type.
        if let ast::Assumption::Type(ast::TypeBinder { name, bound: None }) = syntax
            && let Some(TermMeaning::Constructor(_)) = self.env.scope.terms.get(&name.symbol)
        {
            return self.evaluate(&ast::Term::new(span, ast::TermKind::Name(*name)));
        }
        // TAPL has no questions, and its files declare one name again and again.
        let trap = traps::in_assumption(self.tables, &self.env.scope, syntax, |it| {
            self.env.open.contains(&it)
        });
        if let Some(trap) = trap.filter(|_| self.file.dialect != Dialect::Tapl) {
            self.findings.report(span, Problem::Trap(trap));
        }
        let (assumption, binding) = self.resolver().assumption(syntax);
        self.resolver().define(binding, span.start);
        CommandKind::Assume(assumption)
    }

    fn open(&mut self, span: Span, syntax: &ast::Opening) -> CommandKind {
        let (opening, bindings) = self.inference().top_level_opening(span, syntax);
        bindings.into_iter().for_each(|binding| self.resolver().define(binding, span.start));
        CommandKind::Open(opening)
    }

    /// Whether a command depends on an assumed term. If so, what it defines does too.
    pub(super) fn note_openness(&mut self, kind: &CommandKind) -> bool {
        let mut is_open = matches!(kind, CommandKind::Assume(_));
        let can_be_open = self.findings.has_inert || !self.env.open.is_empty();
        for term in kind.terms().into_iter().filter(|_| can_be_open) {
            term.for_each_subterm(|part| {
                is_open |= matches!(*part.kind, TermKind::Inert(_))
                    || matches!(*part.kind, TermKind::Var(var) if self.env.open.contains(&var));
            });
        }
        if is_open {
            self.env.open.extend(kind.defined().map(|(var, _)| var));
            self.findings.note_never_runs();
        }
        is_open
    }
}
