//! Checks a derivation in the core calculus against the rules of one system: the paper's declarative
//! ones, or for the strong system those of Hu and Lhoták.
//!
//! It has types and substitution of its own, and decides nothing: it only matches each step against
//! its rule.

use fsub_frontend::system::{QuantifierRule, System};
use fsub_frontend::typed::{Assumption, Definition, Literal, Term, TermKind, TermVar};
use fsub_frontend::types::{self, Decoration, Node, TypeVar, Types};
use fsub_frontend::typing::{Derivation, Form, Statement};
use fsub_theory::{Detail, Judge};

#[derive(Clone, Debug, PartialEq)]
enum Type {
    Top,
    Var(TypeVar),
    Index(u32),
    Arrow(Box<Type>, Box<Type>),
    /// Only FK-⊤ has decorations.
    All(Option<Decoration>, Box<Type>, Box<Type>),
}

use Type::{All, Arrow, Top, Var};

impl Type {
    /// The body of a quantifier with `argument`, which has no loose index, for its variable.
    fn at(&self, argument: &Type, depth: u32) -> Type {
        let inside = |part: &Type, more| Box::new(part.at(argument, depth + more));
        match self {
            Type::Index(index) if *index == depth => argument.clone(),
            Arrow(domain, result) => Arrow(inside(domain, 0), inside(result, 0)),
            All(decoration, bound, body) => All(*decoration, inside(bound, 0), inside(body, 1)),
            other => other.clone(),
        }
    }
}

#[derive(Clone, PartialEq)]
enum Entry {
    Bound(TypeVar, Type),
    Has(TermVar, Type),
}

enum Judgment<'a> {
    Below(Type, Type),
    Has(&'a Term, Type),
    /// One that only the algorithmic rules have.
    Other,
}

use Judgment::{Below, Has};

/// `definitions` are the earlier ones that the system derives.
pub fn validate(
    types: &mut Types,
    system: System,
    definitions: &[&Definition],
    derivation: &Derivation,
) -> bool {
    let mut validator =
        Validator { types, rule: system.sole_rule(), definitions, twins: Vec::new() };
    let (context, _) = validator.read(derivation);
    match validator.rule {
        Some(QuantifierRule::Strong) => validator.is_strong(derivation, [&context, &context]),
        _ => validator.is_valid(derivation, &context),
    }
}

struct Validator<'t> {
    types: &'t mut Types,
    rule: Option<QuantifierRule>,
    definitions: &'t [&'t Definition],
    /// The second name that the strong system has for a variable, with the first.
    twins: Vec<(TypeVar, TypeVar)>,
}

impl Validator<'_> {
    fn ty(&mut self, ty: types::Type) -> Type {
        match self.types.view(ty) {
            Node::Var(var) => {
                Var(self.twins.iter().find(|pair| pair.0 == var).map_or(var, |pair| pair.1))
            }
            Node::Bound(index) => Type::Index(index),
            Node::Arrow(domain, result) => Arrow(self.ty(domain).into(), self.ty(result).into()),
            Node::Quantified(all) => All(
                Some(all.decoration).filter(|_| self.rule.is_none()),
                self.ty(all.bound).into(),
                self.ty(all.body).into(),
            ),
            Node::Top => Top,
            // What a failed search leaves for a type. No rule concludes it.
            _ => Type::Index(u32::MAX),
        }
    }

    fn bound(&mut self, var: TypeVar) -> Type {
        self.ty(self.types.var_info(var).bound)
    }

    /// What a step assumes beyond its parent, and what it concludes.
    fn read<'a>(&mut self, step: &Derivation<'a>) -> (Vec<Entry>, Judgment<'a>) {
        let entry = |assumption: &Assumption| match *assumption {
            Assumption::Type(var) => Entry::Bound(var, self.bound(var)),
            Assumption::Term(var, ty) => Entry::Has(var, self.ty(ty)),
        };
        let entries = step.assumes.iter().map(entry).collect();
        match step.statement {
            Statement::Subtype(goal) => (entries, Below(self.ty(goal.sub), self.ty(goal.sup))),
            Statement::Typing(term, ty) => (entries, Has(term, self.ty(ty))),
            Statement::Minimal(..) | Statement::Exposure(..) | Statement::Equal(..) => {
                (entries, Judgment::Other)
            }
        }
    }

    fn is_valid(&mut self, step: &Derivation, context: &[Entry]) -> bool {
        let (added, premises): (Vec<_>, Vec<_>) =
            step.premises.iter().map(|premise| self.read(premise)).unzip();
        let binds =
            matches!(step.rule, Some("→-i" | "∀-i" | "∀-Fun" | "∀-Loc" | "∀-Top" | "∀-Orig"));
        let assumed = added.last().and_then(|entries| entries.first());
        let fits = match self.read(step).1 {
            Below(sub, sup) => {
                subtyping_fits(self.rule, step.rule, context, (&sub, &sup), &premises, assumed)
            }
            Has(term, ty) => self.typing_fits(step.rule, context, (term, &ty), &premises, assumed),
            Judgment::Other => false,
        };
        fits && added.concat().len() == usize::from(binds)
            && step
                .premises
                .iter()
                .zip(&added)
                .all(|(premise, added)| self.is_valid(premise, &[context, added].concat()))
    }

    /// Each side has a context, and the two change places in a contravariant premise.
    fn is_strong(&mut self, step: &Derivation, [left, right]: [&[Entry]; 2]) -> bool {
        let Below(sub, sup) = self.read(step).1 else { return false };
        let mut holds = |premise: &Derivation, contexts: [&[Entry]; 2], sides: [&Type; 2]| {
            if let (Some(twin), [Assumption::Type(var)]) =
                (premise.strong.twin, &premise.assumes[..])
            {
                self.twins.push((twin, *var));
            }
            matches!(self.read(premise).1, Below(s, t) if [&s, &t] == sides)
                && self.is_strong(premise, contexts)
        };
        match (step.rule, &sub, &sup, &step.premises[..]) {
            (Some("Top"), _, Top, []) => true,
            (Some("Refl"), Var(_), _, []) => sub == sup,
            (Some("Var"), Var(var), _, [premise]) => left.iter().any(|entry| {
                matches!(entry, Entry::Bound(own, bound) if own == var && holds(premise, [left, right], [bound, &sup]))
            }),
            (Some("→"), Arrow(s0, s1), Arrow(t0, t1), [first, second]) => {
                holds(first, [right, left], [t0, s0]) && holds(second, [left, right], [s1, t1])
            }
            (Some("∀-Strong"), All(_, s0, s1), All(_, t0, t1), [first, second]) => {
                let [Assumption::Type(var)] = second.assumes[..] else { return false };
                let [inner_left, inner_right] = [(left, s0), (right, t0)].map(|(outer, bound)| [outer, &[Entry::Bound(var, (**bound).clone())]].concat());
                holds(first, [right, left], [t0, s0])
                    && holds(second, [&inner_left, &inner_right], [&s1.at(&Var(var), 0), &t1.at(&Var(var), 0)])
            }
            _ => false,
        }
    }

    fn typing_fits(
        &mut self,
        rule: Option<&str>,
        context: &[Entry],
        (term, ty): (&Term, &Type),
        premises: &[Judgment],
        assumed: Option<&Entry>,
    ) -> bool {
        let same = |one: &Term, other: &Term| std::ptr::eq(one, other);
        match (rule, &*term.kind, ty, premises) {
            (Some("top"), TermKind::Literal(Literal::Top), Top, []) => true,
            (Some("var"), TermKind::Var(var), _, []) => {
                context.contains(&Entry::Has(*var, ty.clone()))
            }
            // A definition that states no type stands for its value.
            (Some("def"), TermKind::Var(var), _, [Has(value, found)]) => {
                let stands_for = |it: &&Definition| {
                    it.var == *var && !it.is_declared && it.value.span == value.span
                };
                self.definitions.iter().any(stands_for) && found == ty
            }
            (Some("sub"), _, _, [Has(t, own), Below(sub, sup)]) => {
                same(t, term) && own == sub && sup == ty
            }
            (
                Some("→-i"),
                TermKind::Lambda(var, written, body),
                Arrow(domain, result),
                [Has(t, found)],
            ) => {
                let domain = (**domain).clone();
                self.ty(*written) == domain
                    && assumed == Some(&Entry::Has(*var, domain))
                    && same(t, body)
                    && *found == **result
            }
            (
                Some("→-e"),
                TermKind::Apply(function, argument),
                _,
                [Has(f, Arrow(domain, result)), Has(a, given)],
            ) => same(f, function) && same(a, argument) && *given == **domain && **result == *ty,
            (
                Some("∀-i"),
                TermKind::TypeLambda(var, body),
                All(None | Some(Decoration::Kernel), bound, result),
                [Has(t, found)],
            ) => {
                assumed == Some(&Entry::Bound(*var, (**bound).clone()))
                    && same(t, body)
                    && *found == result.at(&Var(*var), 0)
            }
            (
                Some("∀-e"),
                TermKind::Instantiate(function, written),
                _,
                [Has(f, All(None | Some(Decoration::Top), bound, body)), Below(argument, limit)],
            ) => {
                same(f, function)
                    && self.ty(*written) == *argument
                    && *limit == **bound
                    && body.at(argument, 0) == *ty
            }
            _ => false,
        }
    }
}

fn subtyping_fits(
    sole_rule: Option<QuantifierRule>,
    rule: Option<&str>,
    context: &[Entry],
    (sub, sup): (&Type, &Type),
    premises: &[Judgment],
    assumed: Option<&Entry>,
) -> bool {
    use Decoration::{Kernel, Top as Topmost};
    let is = |premise: &Judgment, sub: &Type, sup: &Type| matches!(premise, Below(s, t) if s == sub && t == sup);
    let bodies = |premise, bound: &Type, s: &Type, t: &Type| match assumed {
        Some(Entry::Bound(var, own)) => {
            let is_fresh =
                !context.iter().any(|entry| matches!(entry, Entry::Bound(old, _) if old == var));
            is_fresh && own == bound && is(premise, &s.at(&Var(*var), 0), &t.at(&Var(*var), 0))
        }
        _ => false,
    };
    match (rule, sub, sup, premises) {
        (Some("Refl"), _, _, []) => sub == sup,
        (Some("Top"), _, Top, []) => true,
        (Some("Var"), Var(var), _, []) => context.contains(&Entry::Bound(*var, sup.clone())),
        (Some("Trans"), _, _, [Below(own, middle), second]) => {
            own == sub && is(second, middle, sup)
        }
        (Some("→"), Arrow(s0, s1), Arrow(t0, t1), [first, second]) => {
            is(first, t0, s0) && is(second, s1, t1)
        }
        (Some(name), All(own, s0, s1), All(other, t0, t1), _) => {
            let allowed = match (own, other) {
                (Some(Kernel), Some(Kernel)) => Some(QuantifierRule::Fun),
                (Some(Kernel), Some(Topmost)) => Some(QuantifierRule::Loc),
                (Some(Topmost), Some(Topmost)) => Some(QuantifierRule::Top),
                _ => sole_rule,
            };
            match (name, allowed, premises) {
                ("∀-Fun", Some(QuantifierRule::Fun), [only]) => {
                    s0 == t0 && bodies(only, s0, s1, t1)
                }
                ("∀-Loc", Some(QuantifierRule::Loc), [first, second]) => {
                    is(first, t0, s0) && bodies(second, s0, s1, t1)
                }
                ("∀-Top", Some(QuantifierRule::Top), [first, second]) => {
                    is(first, t0, s0) && bodies(second, &Top, s1, t1)
                }
                ("∀-Orig", Some(QuantifierRule::Orig), [first, second]) => {
                    is(first, t0, s0) && bodies(second, t0, s1, t1)
                }
                _ => false,
            }
        }
        _ => false,
    }
}

#[test]
fn a_derivation_of_full_subtyping_is_not_one_of_another_system() {
    let text = "#sub A |- All^K X. X <: All^T X<:A. A;";
    let (mut compiler, program) = crate::paper::checked(text).ok().unwrap();
    let (judge, detail) = (Judge::new(System::FULL), Detail { form: Form::Declarative, size: 100 });
    let (_, mut derivation) =
        judge.derivations(&mut compiler.tables, &program.commands[0].kind, detail).remove(0);
    assert!(validate(&mut compiler.tables.types, System::FULL, &[], &derivation));
    for rule in ["∀-Orig", "∀-Fun", "∀-Loc", "∀-Top"] {
        derivation.rule = Some(rule);
        for system in [System::Unified, System::TOP, System::Plain(QuantifierRule::Loc)] {
            assert!(!validate(&mut compiler.tables.types, system, &[], &derivation), "{rule}");
        }
    }
}
