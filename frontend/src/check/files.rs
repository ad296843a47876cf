//! Going through the commands of a file.

use std::collections::VecDeque;

use super::Checker;
use super::scope::{Binding, TermMeaning, TypeMeaning};
use crate::errors::Problem;
use crate::source::Span;
use crate::stopwatch::Stopwatch;
use crate::syntax::ast::{self, CommandKind as Syntax, Visibility};
use crate::syntax::{Surroundings, SyntaxError, Taken, parse_with};
use crate::tables::Tables;

impl Checker<'_> {
    /// Adjacent `def`s form a *run*, whose members may use each other, and so do adjacent `data`s.
    pub(super) fn check_file(&mut self) {
        let mut taken = self.taken_words();
        // Syntax is freed as it is checked, so that the typed program can take its memory.
        let (mut rest, mut errors) = self.parse(taken, 0);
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
            let length = if let Syntax::Def(_) = *first.kind {
                run(|kind| matches!(kind, Syntax::Def(_)))
            } else if let Syntax::Data(_) = *first.kind {
                run(|kind| matches!(kind, Syntax::Data(_)))
            } else {
                1
            };
            let group: Vec<ast::Command> = rest.drain(..length).collect();
            for command in &group {
                if let Syntax::Broken(broken) = &*command.kind {
                    self.define_broken(broken, command.span);
                    self.findings
                        .problems
                        .extend(errors.pop_front().map(|(at, error)| (at, Problem::Syntax(error))));
                    self.conclude(command.span);
                }
            }
            let mut parameters = Vec::new();
            if let Syntax::Def(def) = &*group[length - 1].kind {
                parameters.extend(def.parameters.iter().map(ast::Parameter::name));
            }
            let is_import = matches!(*group[0].kind, Syntax::Import(..));
            let marked = group.iter().filter(|command| command.visibility != Visibility::Public);
            let marked: Vec<_> = marked.map(|command| (command.span, command.visibility)).collect();
            let exports = self.env.scope.exports.len();
            self.check_group(group, last_parameters.replace(parameters));
            self.withhold(exports, &marked);
            if let Some(next) = rest.front().filter(|_| is_import && self.taken_words() != taken) {
                taken = self.taken_words();
                (rest, errors) = self.parse(taken, next.span.start);
            }
        }
    }

    fn parse(
        &mut self,
        taken: Taken,
        from: u32,
    ) -> (VecDeque<ast::Command>, VecDeque<(Span, SyntaxError)>) {
        let (started, Tables { sources, names, .. }) = (Stopwatch::start(), &mut *self.tables);
        let surroundings = Surroundings { taken, modules: self.env.scope.modules.clone() };
        let (commands, errors) = parse_with(sources, self.file.id, names, &surroundings, from);
        self.parse_time += started.elapsed();
        (commands.into(), errors.into())
    }

    fn taken_words(&self) -> Taken {
        let (scope, names) = (&self.env.scope, &self.tables.names);
        let meaning = names.get(Taken::REC).and_then(|word| scope.types.get(&word));
        Taken {
            try_term: names.get(Taken::TRY).is_some_and(|word| scope.terms.contains_key(&word)),
            rec_type: meaning.is_some(),
        }
    }

    /// Defines what a command with a syntax error would have, so that its uses are no further errors.
    fn define_broken(&mut self, broken: &ast::Broken, span: Span) {
        self.env.scope.is_incomplete |= broken.is_import;
        for name in &broken.terms {
            self.resolver().define(Binding::Term(name.symbol, TermMeaning::Broken), span.end);
        }
        for name in &broken.types {
            self.resolver().define(Binding::Type(name.symbol, TypeMeaning::Broken), span.end);
        }
    }
}
