//! Runs of `def`.
//!
//! Every signature of a run is in scope in all its bodies. The run is then split into groups that
//! really are recursive, and each group is placed after the groups that it uses.

use rustc_hash::FxHashMap;

use super::Checker;
use super::functions::{Parameter, abstract_over};
use super::scope::Binding;
use super::terms::{Expected, Typed};
use crate::errors::{Advice, Problem, Reason, Repeated};
use crate::groups::recursive_groups;
use crate::source::Span;
use crate::syntax::ast;
use crate::typed::{Command, CommandKind, Definition, Term, TermKind, TermVar};
use crate::types::Type;

/// All of a `def` but its body.
struct Header {
    var: TermVar,
    parameters: Vec<Parameter>,
    bindings: Vec<Binding>,
    result: Option<Expected>,
}

/// A checked `def`, with what it has still to report.
struct Member {
    definition: Definition,
    problems: Vec<(Span, Problem)>,
    is_sound: bool,
}

impl Checker<'_> {
    pub(super) fn check_defs(&mut self, run: Vec<ast::Command>) {
        let start = run[0].span;
        let defs = run.into_iter().filter_map(|command| match *command.kind {
            ast::CommandKind::Def(def) => Some((command.span, def)),
            _ => None,
        });
        let defs: Vec<(Span, ast::Def)> = defs.collect();
        self.forbid_repeats(Repeated::Def, defs.iter().map(|(_, def)| def.name));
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
        for ((span, def), (header, is_sound)) in defs.into_iter().zip(headers) {
            if self.tables.is_interrupted() {
                return;
            }
            let member = self.check_def(span, &def, header, is_sound);
            uses.push(members_used(&member.definition.value, &positions));
            positions.insert(member.definition.var, members.len());
            members.push(Some(member));
        }
        for group in recursive_groups(&uses) {
            let is_recursive = group.len() > 1 || uses[group[0]].contains(&group[0]);
            self.add_group(group.iter().filter_map(|&index| members[index].take()), is_recursive);
        }
    }

    fn declare_def(&mut self, span: Span, def: &ast::Def) -> (Header, Type) {
        let header = self.header(def);
        let result = header.result.map_or(Type::ERROR, |result| result.ty);
        let ty = self.abstraction_type(&header.parameters, result);
        self.define_var(header.var, ty, span);
        (header, ty)
    }

    fn header(&mut self, def: &ast::Def) -> Header {
        self.scoped(|checker| {
            let parameter = |syntax| checker.bind_parameter(syntax, None);
            let (parameters, bindings) = def.parameters.iter().map(parameter).unzip();
            let result = def.result.as_ref().map(|syntax| Expected {
                ty: checker.resolve_type(syntax),
                reason: Reason::Result(syntax.span),
            });
            Header { var: checker.declare_var(def.name), parameters, bindings, result }
        })
    }

    fn check_def(
        &mut self,
        span: Span,
        def: &ast::Def,
        declared: Option<(Header, Type)>,
        is_sound: bool,
    ) -> Member {
        let declared_type = declared.as_ref().map(|(_, ty)| *ty);
        let header = declared.map_or_else(|| self.header(def), |(header, _)| header);
        let Typed { term, ty: result } =
            self.with(&header.bindings, |checker| checker.defined_value(&def.body, header.result));
        let ty = declared_type.unwrap_or_else(|| {
            let ty = self.abstraction_type(&header.parameters, result);
            self.define_var(header.var, ty, span);
            ty
        });
        self.advise(&[def.name], Advice::ResultType);
        // Whether these count depends on the whole group, which may turn out not to run.
        let problems = self.problems.extract_if(.., |(_, each)| each.concerns_running()).collect();
        let value = abstract_over(&header.parameters, term);
        let is_declared = declared_type.is_some();
        let definition = Definition { span, var: header.var, ty, is_declared, value };
        Member { definition, problems, is_sound: self.conclude(span) && is_sound }
    }

    fn add_group(&mut self, members: impl Iterator<Item = Member>, is_recursive: bool) {
        let (mut definitions, mut is_sound) = (Vec::new(), true);
        for member in members {
            self.problems.extend(member.problems);
            is_sound &= member.is_sound;
            definitions.push(member.definition);
        }
        let span = definitions[0].span.to(definitions[definitions.len() - 1].span);
        let kind = match is_recursive {
            true => CommandKind::DefineRecursive(definitions),
            false => CommandKind::Define(definitions.remove(0)),
        };
        let is_open = self.note_openness(&kind);
        self.env.context.admit(&kind);
        if self.conclude(span) && is_sound {
            self.accept(Command { span, origin: self.file.origin, is_open, kind });
        }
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
