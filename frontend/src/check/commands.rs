//! The commands of a file, one after another.

use std::collections::VecDeque;
use std::time::Instant;

use super::scope::{Binding, TermMeaning, TypeMeaning};
use super::terms::{Expected, Hint, Typed};
use super::{Checker, Unanswered};
use crate::errors::{Advice, Problem, Reason};
use crate::limits::Limit;
use crate::source::Span;
use crate::syntax::ast::{self, CommandKind as Syntax};
use crate::syntax::parse;
use crate::typed::{Command, CommandKind, Definition, Origin, Question, TermKind, TermVar};
use crate::types::Type;

impl Checker<'_> {
    pub(super) fn check_file(&mut self) {
        let started = Instant::now();
        let (commands, errors) = parse(&self.tables.sources, self.file.id, &mut self.tables.names);
        self.parse_time += started.elapsed();
        let mut errors = errors.into_iter();
        // Syntax is freed as it is checked, so that the typed program can take its memory.
        let mut rest = VecDeque::from(commands);
        let mut last_parameters: Option<Vec<ast::Name>> = None;
        while let Some(first) = rest.front()
            && !self.tables.is_interrupted()
        {
            // A command with a syntax error may have been meant as one of a run.
            let run = |is_member: fn(&Syntax) -> bool| {
                let continues =
                    |kind: &Syntax| is_member(kind) || matches!(kind, Syntax::Broken(_));
                rest.iter().take_while(|command| continues(&command.kind)).count()
            };
            let length = match &*first.kind {
                Syntax::Def(_) => run(|kind| matches!(kind, Syntax::Def(_))),
                Syntax::Data(_) => run(|kind| matches!(kind, Syntax::Data(_))),
                _ => 1,
            };
            let group: Vec<ast::Command> = rest.drain(..length).collect();
            for command in &group {
                if let Syntax::Broken(broken) = &*command.kind {
                    self.define_broken(broken, command.span);
                    self.problems
                        .extend(errors.next().map(|(at, error)| (at, Problem::Syntax(error))));
                    self.conclude(command.span);
                }
            }
            let parameters = match &*group[length - 1].kind {
                Syntax::Def(def) => def.parameters.iter().map(ast::Parameter::name).collect(),
                _ => Vec::new(),
            };
            self.check_group(group, last_parameters.replace(parameters));
        }
    }

    /// Checks one command, or one run of `def` or `data`. `previous` has the parameters of the command
    /// before it, if there is one.
    fn check_group(&mut self, group: Vec<ast::Command>, previous: Option<Vec<ast::Name>>) {
        let span = group[0].span;
        let kind = match &*group[0].kind {
            Syntax::Def(_) => return self.check_defs(group),
            Syntax::Data(_) => return self.check_data(&group),
            Syntax::Broken(_) => return,
            Syntax::System(system) if previous.is_none() => return self.file.system = *system,
            Syntax::System(_) => {
                self.report(span, Problem::MisplacedSystem);
                None
            }
            Syntax::Import(path) => {
                self.import(span, path);
                None
            }
            Syntax::Evaluate(term) => {
                let kind = self.evaluate(term);
                self.advise(&previous.unwrap_or_default(), Advice::EndedDef);
                Some(kind)
            }
            Syntax::Define(name, annotation, value) => {
                Some(CommandKind::Define(self.definition(span, *name, annotation.as_ref(), value)))
            }
            Syntax::Assume(assumption) => Some(self.assume(span, assumption)),
            Syntax::Abbreviate(name, parameters, body) => {
                self.abbreviate(span, *name, parameters, body)
            }
            Syntax::Open(opening) => Some(self.open(span, opening)),
            Syntax::Judgment(context, question) => Some(self.judgment(span, context, question)),
        };
        let is_open = kind.as_ref().is_some_and(|kind| self.note_openness(kind));
        kind.iter().for_each(|kind| self.env.context.admit(kind));
        let first_diagnostic = self.diagnostics.len();
        let (true, Some(kind)) = (self.conclude(span), kind) else { return };
        let (origin, command) = (self.file.origin, self.commands.len());
        let is_unanswered =
            matches!(kind, CommandKind::Judgment(_, Question::Normalize(..) | Question::Equal(..)));
        if origin == Origin::Main || is_unanswered || !matches!(kind, CommandKind::Judgment(..)) {
            self.accept(Command { span, origin, is_open, kind });
        }
        if is_unanswered && self.commands.len() > command {
            let warnings = first_diagnostic..self.diagnostics.len();
            self.unanswered.push(Unanswered { command, system: self.file.system, warnings });
        }
    }

    fn define_broken(&mut self, broken: &ast::Broken, span: Span) {
        self.env.scope.is_incomplete |= broken.is_import;
        for name in &broken.terms {
            self.define(Binding::Term(name.symbol, TermMeaning::Broken), span.end);
        }
        for name in &broken.types {
            self.define(Binding::Type(name.symbol, TypeMeaning::Broken), span.end);
        }
    }

    fn evaluate(&mut self, term: &ast::Term) -> CommandKind {
        let Typed { term, ty } =
            self.settle(term.span, |checker| checker.synth(term, Hint::None), |_, _| true);
        CommandKind::Evaluate(term, ty)
    }

    fn definition(
        &mut self,
        span: Span,
        name: ast::Name,
        annotation: Option<&ast::Type>,
        value: &ast::Term,
    ) -> Definition {
        let expected = annotation.map(|syntax| Expected {
            ty: self.resolve_type(syntax),
            reason: Reason::Annotation(syntax.span),
        });
        let Typed { term, ty } = self.defined_value(value, expected);
        let var = self.declare_var(name);
        self.define_var(var, ty, span);
        Definition { span, var, ty, is_declared: expected.is_some(), value: term }
    }

    /// Elaborates what a name is defined as. Later commands will depend on its type, so no part of
    /// that type is chosen arbitrarily.
    pub(super) fn defined_value(&mut self, value: &ast::Term, expected: Option<Expected>) -> Typed {
        let elaborate = |checker: &mut Self| match expected {
            Some(expected) => Typed { term: checker.check(value, expected), ty: expected.ty },
            None => checker.synth(value, Hint::None),
        };
        self.settle(value.span, elaborate, |types, typed| !types.summary(typed.ty).has_hole)
    }

    pub(super) fn define_var(&mut self, var: TermVar, ty: Type, command: Span) {
        self.index_type(self.tables.vars[var].span, ty);
        let summary = self.tables.types.summary(ty);
        let is_broken = summary.has_hole || summary.has_error;
        let meaning = if is_broken { TermMeaning::Broken } else { TermMeaning::Var(var, ty) };
        self.define(Binding::Term(self.tables.vars[var].name, meaning), command.end);
    }

    fn assume(&mut self, span: Span, syntax: &ast::Assumption) -> CommandKind {
        if let ast::Assumption::Type(ast::TypeBinder { name, bound: None }) = syntax
            && let Some(TermMeaning::Constructor(_)) = self.env.scope.terms.get(&name.symbol)
        {
            return self.evaluate(&ast::Term::new(span, ast::TermKind::Name(*name)));
        }
        let (assumption, binding) = self.assumption(syntax);
        self.define(binding, span.start);
        CommandKind::Assume(assumption)
    }

    fn open(&mut self, span: Span, syntax: &ast::Opening) -> CommandKind {
        let (opening, bindings) =
            self.settle(span, |checker| checker.opening(syntax), |_, _| false);
        bindings.into_iter().for_each(|binding| self.define(binding, span.start));
        CommandKind::Open(opening)
    }

    /// Whether a command depends on an assumed term. If so, what it defines does too.
    pub(super) fn note_openness(&mut self, kind: &CommandKind) -> bool {
        let mut is_open = matches!(kind, CommandKind::Assume(_));
        let can_be_open = self.met_inert || !self.env.open.is_empty();
        for term in kind.terms().into_iter().filter(|_| can_be_open) {
            term.for_each_subterm(|part| match &*part.kind {
                TermKind::Var(var) => is_open |= self.env.open.contains(var),
                TermKind::Inert(_) => is_open = true,
                _ => {}
            });
        }
        if is_open {
            self.env.open.extend(kind.defined().map(|(var, _)| var));
            self.problems.retain(|(_, problem)| !problem.concerns_running());
        }
        is_open
    }

    /// Turns the problems of the command at `span` into diagnostics, and says whether it is sound.
    pub(super) fn conclude(&mut self, span: Span) -> bool {
        if self.tables.types.renew_allowance() {
            self.problems = vec![(span, Problem::Limit(Limit::Types))];
        }
        // A type that is too large has been reported by the command that built it.
        self.problems.retain(|(_, problem)| {
            !matches!(*problem, Problem::Undecided { found, expected }
                if found == Type::TOO_LARGE || expected == Type::TOO_LARGE)
        });
        let mut problems = std::mem::take(&mut self.problems);
        problems.sort_by_key(|(span, _)| span.start);
        // Sugar can have one piece of source checked twice.
        problems.dedup_by_key(|(span, problem)| (*span, std::mem::discriminant(problem)));
        let has_errors = problems.iter().any(|(_, problem)| problem.is_error());
        for (span, problem) in problems {
            self.diagnostics.push(problem.diagnose(span, self.tables, self.file.system));
            // An explanation that is cut short is no fault of the next command.
            let _ = self.tables.types.renew_allowance();
        }
        !std::mem::take(&mut self.met_broken_name) && !has_errors
    }
}
