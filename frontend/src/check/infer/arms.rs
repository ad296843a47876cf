//! The arms of a `case`, up to their bodies.
//!
//! The typed core has neither `p | q` nor `x @ p`. Each alternative becomes an arm of its own, and
//! they share their guard and their body as local functions. The `x` is bound by matching the subject
//! once more, inside the arm.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Inference;
use super::alternatives::{expand, split_names};
use super::hints::{Expected, Typed};
use super::patterns::PatternFacts;
use crate::check::scope::{Binding, TermMeaning};
use crate::decision::coverage;
use crate::errors::{Problem, Reason, Repeated};
use crate::source::Span;
use crate::stack::deep;
use crate::syntax::ast::{self, Name, PatternKind};
use crate::typed::{Arm, Literal, Pattern, Term, TermKind, TermVar};
use crate::types::Type;

/// All of a `case` but the bodies of its arms.
pub struct Matching {
    pub subject: Typed,
    /// A variable for the subject, if it is none and an arm matches it again.
    name: Option<TermVar>,
    pub heads: Vec<Head>,
    /// Whether a missing case was deferred, and so needs an arm that fails.
    pub is_partial: bool,
}

pub struct Head {
    pub alternatives: Vec<Alternative>,
    pub guard: Option<Term>,
    /// If there are several alternatives.
    sharing: Option<Sharing>,
}

pub struct Alternative {
    pub span: Span,
    pub pattern: Pattern,
    pub facts: PatternFacts,
    /// For each `x @ p`, a pattern that binds just `x`, and whether that matches every value.
    paths: Vec<(Pattern, bool)>,
    /// Its own variables for the parameters of the [`Sharing`].
    arguments: Vec<TermVar>,
}

struct Sharing {
    /// One of the type `Unit`, if the alternatives bind nothing.
    parameters: Vec<(TermVar, Type)>,
    /// The names of the functions for the guard and the body.
    functions: [TermVar; 2],
}

impl Inference<'_> {
    /// Gives the variables of each arm too.
    pub(super) fn matching<'a>(
        &mut self,
        subject: Typed,
        arms: impl Iterator<Item = (&'a ast::Pattern, Option<&'a ast::Term>)> + Clone,
    ) -> (Matching, Vec<Vec<Binding>>) {
        let looks_inside = arms.clone().any(|arm| !matches!(*arm.0.kind, PatternKind::Name(_)));
        // A variable for the whole keeps the recursive type, and the other patterns see through it.
        // They could always do that, so this `unfold` is no choice of inference.
        let names_whole = arms.clone().any(|arm| self.names_whole(arm.0));
        let subject =
            if looks_inside && !names_whole { self.unfolded_for(subject, None) } else { subject };
        let (heads, bindings): (Vec<Head>, _) =
            arms.map(|(pattern, guard)| self.head(pattern, guard, subject.ty)).unzip();
        let matches_again =
            heads.iter().flat_map(|head| &head.alternatives).any(|it| !it.paths.is_empty());
        // Even a variable gets a name, since each use of a recursive one evaluates it again.
        let name = matches_again.then(|| self.tables.declare_var("subject", Span::default()));
        (Matching { subject, name, heads, is_partial: false }, bindings)
    }

    fn names_whole(&self, pattern: &ast::Pattern) -> bool {
        if let PatternKind::Alternatives(alternatives) = &*pattern.kind {
            return alternatives.iter().any(|it| deep(|| self.names_whole(it)));
        }
        matches!(*pattern.kind, PatternKind::Name(it) | PatternKind::Named(it, _) if !self.is_wildcard(it))
    }

    fn head(
        &mut self,
        syntax: &ast::Pattern,
        guard: Option<&ast::Term>,
        ty: Type,
    ) -> (Head, Vec<Binding>) {
        let mut alternatives = Vec::new();
        if !syntax.walk().any(|part| matches!(*part.kind, PatternKind::Alternatives(_))) {
            alternatives.push(self.alternative(syntax, ty));
        } else {
            match expand(syntax) {
                Ok(expanded) => {
                    alternatives.extend(expanded.iter().map(|it| self.alternative(it, ty)))
                }
                Err(limit) => {
                    self.report(syntax.span, Problem::Limit(limit));
                    alternatives.push(self.unchecked_alternative(syntax));
                }
            }
        }
        let (sharing, bindings) = match &mut alternatives[..] {
            [only] => (None, std::mem::take(&mut only.facts.bindings)),
            several => {
                let (sharing, bindings) = self.sharing(several);
                (Some(sharing), bindings)
            }
        };
        let expected = Expected { ty: Type::BOOL, reason: Reason::Guard };
        let guard = guard.map(|guard| self.with(&bindings, |this| this.check(guard, expected)));
        (Head { alternatives, guard, sharing }, bindings)
    }

    fn alternative(&mut self, syntax: &ast::Pattern, ty: Type) -> Alternative {
        let is_distinct = self.resolver().forbid_repeats(Repeated::Variable, syntax.variables());
        let split =
            syntax.walk().any(|part| matches!(*part.kind, PatternKind::Named(..))).then(|| {
                split_names(
                    syntax,
                    Name { symbol: self.tables.names.intern("_"), span: syntax.span },
                )
            });
        let (pattern, mut facts) = self.pattern(split.as_ref().map_or(syntax, |it| &it.0), ty);
        facts.is_doubtful |= !is_distinct;
        let mut paths = Vec::new();
        for path in split.iter().flat_map(|it| &it.1) {
            // Whatever is wrong with it is wrong with the whole too.
            let ((path, own), _) = self.tentatively(|this| this.pattern(path, ty));
            let is_total = !facts.is_doubtful
                && coverage(&self.tables.types, [(&path, false)])
                    .is_ok_and(|it| it.missing.is_none());
            facts.bindings.extend(own.bindings);
            paths.push((path, is_total));
        }
        Alternative { span: syntax.span, pattern, facts, paths, arguments: Vec::new() }
    }

    /// Stands for a pattern that has been refused, so that its variables are no further errors.
    fn unchecked_alternative(&mut self, syntax: &ast::Pattern) -> Alternative {
        let bindings =
            syntax.variables().map(|name| Binding::Term(name.symbol, TermMeaning::Broken));
        let facts = PatternFacts {
            bindings: bindings.collect(),
            is_doubtful: true,
            ..PatternFacts::default()
        };
        Alternative {
            span: syntax.span,
            pattern: Pattern::Wildcard,
            facts,
            paths: Vec::new(),
            arguments: Vec::new(),
        }
    }

    /// Each variable gets the join of the types that it has in the alternatives.
    fn sharing(&mut self, alternatives: &mut [Alternative]) -> (Sharing, Vec<Binding>) {
        let variables = |alternative: &Alternative| -> Vec<_> {
            let variable = |binding: &Binding| {
                let Binding::Term(name, TermMeaning::Var(var, ty)) = *binding else { return None };
                Some((name, (var, ty)))
            };
            alternative.facts.bindings.iter().filter_map(variable).collect()
        };
        let mut seen = FxHashSet::default();
        let mut all: Vec<_> = alternatives.iter().flat_map(variables).collect();
        all.retain(|it| seen.insert(it.0));
        let own: Vec<FxHashMap<_, _>> =
            alternatives.iter().map(|it| variables(it).into_iter().collect()).collect();

        let (mut parameters, mut bindings) = (Vec::new(), Vec::new());
        for (symbol, (first, _)) in all {
            let (name, mut types) =
                (Name { symbol, span: self.tables.vars[first].span }, Vec::new());
            for (alternative, own) in alternatives.iter_mut().zip(&own) {
                let Some(&(var, ty)) = own.get(&symbol) else {
                    self.report(
                        alternative.span,
                        Problem::UnboundInAlternative { name: symbol, bound_at: name.span },
                    );
                    continue;
                };
                if let Some(index) = self.index.as_mut().filter(|_| var != first) {
                    index.references.insert(self.tables.vars[var].span, name.span);
                }
                alternative.arguments.push(var);
                types.push(ty);
            }
            let ty = self.tables.solver().join_all(self.file.system, &types).unwrap_or(Type::TOP);
            let (var, binding) = self.resolver().term_binder(name, ty);
            parameters.push((var, ty));
            bindings.push(binding);
        }
        let mut declare = |name| self.tables.declare_var(name, Span::default());
        if parameters.is_empty() {
            parameters.push((declare("_"), Type::UNIT));
        }
        (Sharing { parameters, functions: ["guard", "arm"].map(declare) }, bindings)
    }
}

impl Matching {
    /// The whole, which has the type `ty`.
    pub fn with_bodies(self, span: Span, bodies: Vec<Term>, ty: Type) -> TermKind {
        let Matching {
            subject: Typed { term: mut subject, ty: subject_type },
            name,
            heads,
            is_partial,
        } = self;
        let (mut definitions, mut arms) = (Vec::new(), Vec::new());
        if let Some(name) = name {
            let var = Term::new(subject.span, TermKind::Var(name));
            definitions.push((name, std::mem::replace(&mut subject, var)));
        }
        for (Head { alternatives, guard, sharing }, body) in heads.into_iter().zip(bodies) {
            let mut add = |Alternative { pattern, paths, .. }, guard: Option<Term>, body| {
                let bind = |term, ty| {
                    let rematch = |term, path| rematch((&subject, subject_type), path, term, ty);
                    paths.iter().fold(term, rematch)
                };
                let guard = guard.map(|guard| bind(guard, Type::BOOL));
                arms.push(Arm { pattern, guard, body: bind(body, ty) });
            };
            let Some(sharing) = sharing else {
                alternatives
                    .into_iter()
                    .zip([(guard, body)])
                    .for_each(|(only, (guard, body))| add(only, guard, body));
                continue;
            };
            let guard =
                guard.map(|guard| sharing.share(guard, sharing.functions[0], &mut definitions));
            let body = sharing.share(body, sharing.functions[1], &mut definitions);
            for alternative in alternatives {
                let guard = guard.as_ref().map(|guard| guard.used_by(&alternative));
                let body = body.used_by(&alternative);
                add(alternative, guard, body);
            }
        }
        if is_partial {
            arms.push(Arm::unguarded(Pattern::Wildcard, Term::failure(span, ty, "no arm matches")));
        }
        let case = TermKind::Case { subject, subject_type, arms, ty };
        definitions
            .into_iter()
            .rfold(case, |body, (var, value)| TermKind::Let(var, value, Term::new(span, body)))
    }
}

/// `body` in the scope of the variable of a path, which the subject is known to match.
fn rematch(
    (subject, subject_type): (&Term, Type),
    (path, is_total): &(Pattern, bool),
    body: Term,
    ty: Type,
) -> Term {
    let (span, subject) = (body.span, subject.clone());
    if let Pattern::Var(var) = *path {
        return Term::new(span, TermKind::Let(var, subject, body));
    }
    let never = (!is_total).then(|| Arm::unguarded(Pattern::Wildcard, Term::made(TermKind::Raise)));
    let arms = [Arm::unguarded(path.clone(), body)].into_iter().chain(never).collect();
    Term::new(span, TermKind::Case { subject, subject_type, arms, ty })
}

/// A guard or a body that several alternatives use.
enum Shared {
    /// It is no larger than a call would be.
    Copied(Term),
    Function(Term),
}

impl Sharing {
    fn share(&self, term: Term, name: TermVar, definitions: &mut Vec<(TermVar, Term)>) -> Shared {
        let is_parameter = matches!(*term.kind, TermKind::Var(var) if self.parameters.iter().any(|it| it.0 == var));
        if term.parts().is_empty() && !is_parameter {
            return Shared::Copied(term);
        }
        let span = term.span;
        let lambda = |body, &(var, ty)| Term::new(span, TermKind::Lambda(var, ty, body));
        definitions.push((name, self.parameters.iter().rfold(term, lambda)));
        Shared::Function(Term::new(span, TermKind::Var(name)))
    }
}

impl Shared {
    fn used_by(&self, alternative: &Alternative) -> Term {
        let function = match self {
            Shared::Copied(term) => return term.clone(),
            Shared::Function(function) => function.clone(),
        };
        let (span, arguments) = (function.span, &alternative.arguments);
        let unit = arguments.is_empty().then_some(TermKind::Literal(Literal::Unit));
        let arguments = arguments.iter().map(|&var| TermKind::Var(var)).chain(unit);
        arguments.fold(function, |function, argument| {
            Term::new(span, TermKind::Apply(function, Term::new(alternative.span, argument)))
        })
    }
}
