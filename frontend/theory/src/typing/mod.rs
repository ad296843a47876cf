//! The paper's typing rules on explicit terms, with a derivation, under any quantifier rule.

mod as_top;
mod extensions;

use fsub_frontend::derivation::{Derivation, Obstacle, Outcome, Statement};
use fsub_frontend::errors::Shape;
use fsub_frontend::stack::deep;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{Assumption, Term, TermKind, TermVar};
use fsub_frontend::types::subtyping::{Goal, QuantifierRule, Rules};
use fsub_frontend::types::{Binder, Decoration, Node, Quantified, Type};
use rustc_hash::FxHashMap;

/// The type of each term variable. Every binder has a variable of its own, so none is removed.
pub type Context = FxHashMap<TermVar, Type>;

pub struct Typing<'t> {
    tables: &'t mut Tables,
    context: &'t Context,
    locals: Context,
    rules: Rules,
    steps: u64,
    abstraction: Decoration,
    /// Present if every quantifier of the program is read as `All^T`: the types so read.
    as_top: Option<FxHashMap<Type, Type>>,
}

type Premises<'a> = Vec<Derivation<'a>>;
/// The error is the outcome of the conclusion.
type Derived<T = Type> = Result<T, Outcome>;

fn add<'a>(premises: &mut Premises<'a>, premise: Derivation<'a>) -> Derived {
    let (outcome, ty) = (premise.outcome, premise.ty());
    premises.push(premise);
    match outcome {
        Outcome::Holds => Ok(ty),
        Outcome::Fails(_) => Err(Outcome::Fails(None)),
        Outcome::Unknown => Err(Outcome::Unknown),
    }
}

fn blocked(obstacle: Obstacle) -> Outcome {
    Outcome::Fails(Some(obstacle))
}

fn conclude<'a>(
    term: &'a Term,
    ty: Type,
    rule: &'static str,
    premises: Premises<'a>,
    outcome: Outcome,
) -> Derivation<'a> {
    let statement = Statement::Typing(term, ty);
    Derivation {
        assumes: Vec::new(),
        statement,
        rule: Some(rule),
        premises,
        outcome,
        is_elided: false,
    }
}

fn rule_name(kind: &TermKind) -> &'static str {
    match kind {
        TermKind::Literal(fsub_frontend::typed::Literal::Top) => "top",
        TermKind::Var(_) => "var",
        TermKind::Lambda(..) => "→-i",
        TermKind::Apply(..) => "→-e",
        TermKind::TypeLambda(..) => "∀-i",
        TermKind::Instantiate(..) => "∀-e",
        TermKind::Literal(_) | TermKind::Predefined(_) | TermKind::Inert(_) | TermKind::Error => {
            "const"
        }
        TermKind::Constructor(_) => "constructor",
        TermKind::Ascribe(..) => "as",
        TermKind::Let(..) => "let",
        TermKind::Fix(..) => "fix",
        TermKind::Sequence(..) => "sequence",
        TermKind::If { .. } => "if",
        TermKind::Record(_) => "record-i",
        TermKind::Project(..) => "record-e",
        TermKind::Variant(..) => "variant-i",
        TermKind::Case { .. } => "case",
        TermKind::Pack { .. } => "∃-i",
        TermKind::Unpack { .. } => "∃-e",
        TermKind::Operate(..) => "operator",
    }
}

impl<'t> Typing<'t> {
    /// Each subtyping premise may take `steps`. A type abstraction gets `abstraction`.
    pub fn new(
        tables: &'t mut Tables,
        context: &'t Context,
        rules: Rules,
        steps: u64,
        abstraction: Decoration,
    ) -> Self {
        Typing {
            tables,
            context,
            locals: Context::default(),
            rules,
            steps,
            abstraction,
            as_top: None,
        }
    }

    /// Reads every written quantifier as `All^T`, as the paper does to type the terms of F<:⊤.
    pub fn reading_as_top(self) -> Self {
        Typing { as_top: Some(FxHashMap::default()), ..self }
    }

    pub fn minimal<'a>(&mut self, term: &'a Term) -> Derivation<'a> {
        self.derive(term, None)
    }

    /// `ty` is a type of the program.
    pub fn check_written<'a>(&mut self, term: &'a Term, ty: Type) -> Derivation<'a> {
        let ty = self.read(ty);
        self.check(term, ty)
    }

    fn check<'a>(&mut self, term: &'a Term, ty: Type) -> Derivation<'a> {
        // F<:⊤ has no minimal types, so there an abstraction needs to know which type is wanted.
        let wanted = (self.rules == Rules::Always(QuantifierRule::Top)).then_some(ty);
        let own = self.derive(term, wanted);
        self.subsume(term, own, ty)
    }

    fn subsume<'a>(&mut self, term: &'a Term, own: Derivation<'a>, sup: Type) -> Derivation<'a> {
        if own.outcome == Outcome::Holds
            && self.tables.types.unfold(own.ty()) == self.tables.types.unfold(sup)
        {
            return Derivation { statement: Statement::Typing(term, sup), ..own };
        }
        let mut premises = Vec::new();
        let outcome = add(&mut premises, own).and_then(|sub| self.subtype(&mut premises, sub, sup));
        conclude(term, sup, "sub", premises, outcome.err().unwrap_or(Outcome::Holds))
    }

    fn subtype(&mut self, premises: &mut Premises, sub: Type, sup: Type) -> Derived {
        add(
            premises,
            Derivation::subtyping(
                &mut self.tables.types,
                self.rules,
                Goal { sub, sup },
                self.steps,
            ),
        )
    }

    fn derive<'a>(&mut self, term: &'a Term, wanted: Option<Type>) -> Derivation<'a> {
        let mut premises = Vec::new();
        let wanted = wanted.map(|ty| self.tables.types.view(ty));
        let derived = deep(|| self.rule(term, wanted, &mut premises)).and_then(|ty| {
            let summary = self.tables.types.summary(ty);
            let obstacle = if let TermKind::Unpack { .. } = *term.kind {
                Obstacle::Escape
            } else {
                Obstacle::Untyped
            };
            if summary.has_error || summary.has_hole { Err(blocked(obstacle)) } else { Ok(ty) }
        });
        let outcome = derived.err().unwrap_or(Outcome::Holds);
        conclude(term, derived.unwrap_or(Type::ERROR), rule_name(&term.kind), premises, outcome)
    }

    /// A premise about `term` under further assumptions, at the type `wanted` if there is one.
    fn under<'a>(
        &mut self,
        premises: &mut Premises<'a>,
        assumes: Vec<Assumption>,
        term: &'a Term,
        wanted: Option<Type>,
    ) -> Derived {
        self.locals.extend(assumes.iter().filter_map(|assumption| assumption.as_term()));
        let premise = match wanted {
            Some(ty) => self.check(term, ty),
            None => self.minimal(term),
        };
        add(premises, Derivation { assumes, ..premise })
    }

    fn premise<'a>(
        &mut self,
        premises: &mut Premises<'a>,
        term: &'a Term,
        wanted: Option<Type>,
    ) -> Derived {
        self.under(premises, Vec::new(), term, wanted)
    }

    fn rule<'a>(
        &mut self,
        term: &'a Term,
        wanted: Option<Node>,
        premises: &mut Premises<'a>,
    ) -> Derived {
        match &*term.kind {
            TermKind::Literal(literal) => Ok(literal.ty()),
            TermKind::Var(var) => Ok(self.type_of(*var)),
            TermKind::Lambda(var, domain, body) => {
                let (domain, wanted) =
                    (self.read(*domain), wanted.and_then(|shape| Some(shape.as_arrow()?.1)));
                let result =
                    self.under(premises, vec![Assumption::Term(*var, domain)], body, wanted)?;
                Ok(self.tables.types.arrow(domain, result))
            }
            TermKind::Apply(function, argument) => {
                let arrows = self.eliminate(premises, function, Shape::Function, Node::as_arrow)?;
                self.accept(premises, argument, &arrows)
            }
            TermKind::TypeLambda(var, body) => {
                let var = self.read_var(*var);
                let wanted = wanted.and_then(|shape| {
                    Some(self.tables.types.open(shape.as_universal()?.body, var))
                });
                let result = self.under(premises, vec![Assumption::Type(var)], body, wanted)?;
                Ok(self.tables.types.generalize(&[Binder::Type(var)], result, self.abstraction))
            }
            TermKind::Instantiate(function, argument) => {
                let quantifiers =
                    self.eliminate(premises, function, Shape::Polymorphic, Node::as_universal)?;
                let argument = self.read(*argument);
                let instance = |all: &Quantified| {
                    (all.bound, self.tables.types.instantiate(all.body, &[argument]))
                };
                let instances: Vec<_> = quantifiers.iter().map(instance).collect();
                self.meet_of_fitting(premises, argument, &instances)
            }
            _ => self.extension(term, wanted, premises),
        }
    }

    /// Types `term` for a use that needs what `select` finds, after promoting variables.
    fn eliminate<'a, Part>(
        &mut self,
        premises: &mut Premises<'a>,
        term: &'a Term,
        wanted: Shape,
        select: impl Fn(&Node) -> Option<Part>,
    ) -> Derived<Vec<Part>> {
        let own = self.minimal(term);
        let mut fitting = self.tables.types.expose(own.ty());
        fitting.retain(|ty| select(self.tables.types.node(*ty)).is_some());
        let premise = match fitting[..] {
            [only] => self.subsume(term, own, only),
            _ => own,
        };
        add(premises, premise)?;
        let parts: Vec<Part> =
            fitting.iter().filter_map(|&ty| select(self.tables.types.node(ty))).collect();
        if parts.is_empty() { Err(blocked(Obstacle::Shape(wanted))) } else { Ok(parts) }
    }

    /// Each choice is a type that `argument` may have, and the result if it does.
    fn accept<'a>(
        &mut self,
        premises: &mut Premises<'a>,
        argument: &'a Term,
        choices: &[(Type, Type)],
    ) -> Derived {
        if let [(domain, result)] = *choices {
            return self.premise(premises, argument, Some(domain)).map(|_| result);
        }
        let found = self.premise(premises, argument, None)?;
        self.meet_of_fitting(premises, found, choices)
    }

    fn meet_of_fitting(
        &mut self,
        premises: &mut Premises,
        found: Type,
        choices: &[(Type, Type)],
    ) -> Derived {
        let (mut results, mut failed) = (Vec::new(), Vec::new());
        for &(limit, result) in choices {
            match self.subtype(premises, found, limit) {
                Ok(_) => results.push(result),
                Err(Outcome::Unknown) => return Err(Outcome::Unknown),
                Err(_) => failed.extend(premises.pop()),
            }
        }
        self.tables.types.meet_all(results).ok_or_else(|| {
            premises.extend(failed);
            Outcome::Fails(None)
        })
    }

    fn type_of(&mut self, var: TermVar) -> Type {
        match (self.locals.get(&var), self.context.get(&var)) {
            (Some(&ty), _) => ty,
            (None, Some(&ty)) => self.read(ty),
            (None, None) => Type::ERROR,
        }
    }
}
