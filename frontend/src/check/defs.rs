//! Runs of adjacent `def`s.
//!
//! A `def` that states its result type is in scope in all the bodies of its run. The run is then
//! split into groups that really are recursive, and each group is placed after those that it uses.

use rustc_hash::FxHashMap;

use super::Checker;
use super::findings::Problems;
use super::infer::{Header, Typed, abstract_over};
use super::traps::new_cell_in;
use crate::errors::{Advice, Problem, Repeated, Trap};
use crate::groups::recursive_groups;
use crate::source::Span;
use crate::syntax::ast;
use crate::typed::{Command, CommandKind, Definition, Origin, Term, TermKind, TermVar};
use crate::types::Type;

/// A checked `def`, with what it has still to report.
struct Member {
    definition: Definition,
    problems: Problems,
    is_error_free: bool,
}

impl Checker<'_> {
    pub(super) fn check_defs(&mut self, run: Vec<ast::Command>) {
        let start = run[0].span;
        let defs = run.into_iter().filter_map(|command| {
            let ast::CommandKind::Def(def) = *command.kind else { return None };
            Some((command.span, def))
        });
        let defs: Vec<(Span, ast::Def)> = defs.collect();
        self.resolver().forbid_repeats(Repeated::Def, defs.iter().map(|(_, def)| def.name));
        self.conclude(start);

        let mut headers = Vec::with_capacity(defs.len());
        for &(span, ref def) in &defs {
            let header = def.result.as_ref().map(|_| self.declare_def(span, def));
            headers.push((header, self.conclude(span)));
        }
        let (mut members, mut uses) =
            (Vec::with_capacity(defs.len()), Vec::with_capacity(defs.len()));
        let declared = headers
            .iter()
            .enumerate()
            .filter_map(|(index, (header, _))| Some((header.as_ref()?.0.var, index)));
        let mut positions: FxHashMap<TermVar, usize> = declared.collect();
        for ((span, def), (header, is_error_free)) in defs.into_iter().zip(headers) {
            if self.tables.is_interrupted() {
                return;
            }
            let member = self.check_def(span, &def, header, is_error_free);
            uses.push(members_used(&member.definition.value, &positions));
            positions.insert(member.definition.var, members.len());
            members.push(Some(member));
        }
        for (group, is_recursive) in groups(&uses) {
            self.add_group(group.iter().filter_map(|&index| members[index].take()), is_recursive);
        }
    }

    /// Makes commands of the functions that were derived for the command at `span`.
    pub(super) fn add_derived(&mut self, span: Span) {
        let definitions = std::mem::take(&mut self.env.derived.pending);
        let positions = definitions.iter().map(|definition| definition.var).zip(0..).collect();
        let uses: Vec<_> =
            definitions.iter().map(|it| members_used(&it.value, &positions)).collect();
        let mut definitions: Vec<_> = definitions.into_iter().map(Some).collect();
        for (group, is_recursive) in groups(&uses) {
            let kind = defining(
                group.iter().filter_map(|&it| definitions[it].take()).collect(),
                is_recursive,
            );
            self.env.context.admit(&kind);
            self.accept(Command::new(span, self.implied_origin(), kind));
        }
    }

    /// That of a command that the current file needs and does not have.
    pub(super) fn implied_origin(&self) -> Origin {
        if self.file.origin == Origin::Main { Origin::Implied } else { self.file.origin }
    }

    fn declare_def(&mut self, span: Span, def: &ast::Def) -> (Header, Type) {
        let header = self.inference().header(def);
        let result = header.result.map_or(Type::ERROR, |result| result.ty);
        let ty = self.inference().abstraction_type(&header.parameters, result);
        self.resolver().define_var(header.var, ty, span);
        (header, ty)
    }

    fn check_def(
        &mut self,
        span: Span,
        def: &ast::Def,
        declared: Option<(Header, Type)>,
        is_error_free: bool,
    ) -> Member {
        let declared_type = declared.as_ref().map(|(_, ty)| *ty);
        let header = declared.map_or_else(|| self.inference().header(def), |(header, _)| header);
        let Typed { term, ty: result } = self
            .inference()
            .with(&header.bindings, |inference| inference.defined_value(&def.body, header.result));
        let ty = declared_type.unwrap_or_else(|| {
            let ty = self.inference().abstraction_type(&header.parameters, result);
            self.resolver().define_var(header.var, ty, span);
            ty
        });
        self.findings.advise(&[def.name], Advice::ResultType);
        // Whether these count depends on the whole group, which may turn out not to run.
        let problems =
            self.findings.problems.extract_if(.., |(_, each)| each.concerns_running()).collect();
        let value = abstract_over(&header.parameters, term);
        let is_declared = declared_type.is_some();
        let definition = Definition { span, var: header.var, ty, is_declared, value };
        Member { definition, problems, is_error_free: self.conclude(span) && is_error_free }
    }

    fn add_group(&mut self, members: impl Iterator<Item = Member>, is_recursive: bool) {
        let (mut definitions, mut is_error_free) = (Vec::new(), true);
        for member in members {
            self.findings.problems.extend(member.problems);
            is_error_free &= member.is_error_free;
            if let Some(cell) =
                is_recursive.then(|| new_cell_in(&member.definition.value)).flatten()
            {
                let name = self.tables.vars[member.definition.var].name;
                self.findings.report(cell, Problem::Trap(Trap::RecursiveState(name)));
            }
            definitions.push(member.definition);
        }
        let span = definitions[0].span.to(definitions[definitions.len() - 1].span);
        let kind = defining(definitions, is_recursive);
        let is_open = self.note_openness(&kind);
        self.env.context.admit(&kind);
        if self.conclude(span) && is_error_free {
            self.accept(Command { is_open, ..Command::new(span, self.file.origin, kind) });
        }
    }
}

/// The groups of members that reach each other, each with whether it is recursive.
fn groups(uses: &[Vec<usize>]) -> impl Iterator<Item = (Vec<usize>, bool)> {
    recursive_groups(uses).into_iter().map(|group| {
        let is_recursive = group.len() > 1 || uses[group[0]].contains(&group[0]);
        (group, is_recursive)
    })
}

fn defining(mut definitions: Vec<Definition>, is_recursive: bool) -> CommandKind {
    match is_recursive {
        true => CommandKind::DefineRecursive(definitions),
        false => CommandKind::Define(definitions.remove(0)),
    }
}

/// The positions in their run of the members that `term` mentions, in order.
fn members_used(term: &Term, positions: &FxHashMap<TermVar, usize>) -> Vec<usize> {
    let mut used = Vec::new();
    term.for_each_subterm(|part| {
        if let TermKind::Var(var) = &*part.kind {
            used.extend(positions.get(var));
        }
    });
    used.sort_unstable();
    used
}
