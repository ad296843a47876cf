//! The paper's typing rules on explicit terms, with a derivation, under any quantifier rule.

use rustc_hash::FxHashMap;

use super::derivation::{Derivation, Obstacle, Outcome, Statement};
use crate::decision::decide;
use crate::errors::Shape;
use crate::stack::deep;
use crate::tables::Tables;
use crate::typed::{Assumption, Opening, Operator, Pattern, Term, TermKind, TermVar};
use crate::types::subtyping::{Goal, QuantifierRule, Rules};
use crate::types::{
    Access, Binder, Decoration, Node, Quantified, Quantifier, Type, TypeVar, Types,
};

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
        TermKind::Literal(crate::typed::Literal::Top) => "top",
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

    /// The rules for what the paper's calculus does not have.
    fn extension<'a>(
        &mut self,
        term: &'a Term,
        wanted: Option<Node>,
        premises: &mut Premises<'a>,
    ) -> Derived {
        match &*term.kind {
            TermKind::Predefined(predefined) => {
                Ok(self.tables.predefined_type(*predefined, self.abstraction))
            }
            TermKind::Constructor(id) => {
                let ty = self.tables.types.constructor_type(*id, self.abstraction);
                Ok(self.read(ty))
            }
            TermKind::Inert(ty) => Ok(self.read(*ty)),
            TermKind::Ascribe(inner, ty) => self.at_written(premises, Vec::new(), inner, *ty),
            TermKind::Let(var, value, body) => {
                let value = self.premise(premises, value, None)?;
                self.under(premises, vec![Assumption::Term(*var, value)], body, None)
            }
            TermKind::Fix(var, declared, body) => {
                let declared = self.read(*declared);
                let ty =
                    self.under(premises, vec![Assumption::Term(*var, declared)], body, None)?;
                self.subtype(premises, ty, declared).map(|_| ty)
            }
            TermKind::Sequence(first, rest) => {
                self.premise(premises, first, Some(Type::UNIT))?;
                self.premise(premises, rest, None)
            }
            TermKind::If { condition, consequent, alternative, ty } => {
                self.premise(premises, condition, Some(Type::BOOL))?;
                self.at_written(premises, Vec::new(), consequent, *ty)?;
                self.at_written(premises, Vec::new(), alternative, *ty)
            }
            TermKind::Record(fields) => {
                let wanted = |label| wanted.as_ref()?.field(label);
                let field = |(label, value): &'a (_, Term)| {
                    Ok((*label, self.premise(premises, value, wanted(*label))?))
                };
                let fields = fields.iter().map(field).collect::<Derived<Vec<_>>>()?;
                Ok(self.tables.types.record(fields))
            }
            TermKind::Project(record, label) => {
                let fields = self.eliminate(premises, record, Shape::Field(*label), |shape| {
                    shape.field(*label)
                })?;
                Ok(self.tables.types.meet_all(fields).unwrap_or(Type::ERROR))
            }
            TermKind::Variant(label, payload) => {
                let payload =
                    self.premise(premises, payload, wanted.and_then(|shape| shape.case(*label)))?;
                Ok(self.tables.types.variant([(*label, payload)]))
            }
            TermKind::Case { subject, arms, ty, .. } => self.case(premises, subject, arms, *ty),
            TermKind::Pack { witness, contents, ty } => {
                let (witness, ty) = (self.read(*witness), self.read(*ty));
                let some = self.existential(ty)?;
                self.subtype(premises, witness, some.bound)?;
                let inside = self.tables.types.instantiate(some.body, &[witness]);
                self.premise(premises, contents, Some(inside)).map(|_| ty)
            }
            TermKind::Unpack { opening, body, ty } => {
                let assumes = self.open(premises, opening)?;
                self.at_written(premises, assumes, body, *ty)
            }
            TermKind::Operate(operator, operands) => self.operation(premises, *operator, operands),
            _ => Err(blocked(Obstacle::Untyped)),
        }
    }

    /// A premise at a type that the term carries. Where the checker found none, shows why.
    fn at_written<'a>(
        &mut self,
        premises: &mut Premises<'a>,
        assumes: Vec<Assumption>,
        term: &'a Term,
        ty: Type,
    ) -> Derived {
        let ty = self.read(ty);
        let wanted = Some(ty).filter(|&ty| !self.tables.types.summary(ty).has_error);
        self.under(premises, assumes, term, wanted).map(|_| ty)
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

    fn existential(&mut self, ty: Type) -> Derived<Quantified> {
        self.tables
            .types
            .view(ty)
            .as_quantified(Quantifier::Some)
            .ok_or(blocked(Obstacle::Shape(Shape::Package)))
    }

    fn open<'a>(
        &mut self,
        premises: &mut Premises<'a>,
        opening: &'a Opening,
    ) -> Derived<Vec<Assumption>> {
        let package =
            self.at_written(premises, Vec::new(), &opening.package, opening.package_type)?;
        self.existential(package)?;
        let (var, contents) = (self.read_var(opening.type_var), self.read(opening.contents));
        Ok(vec![Assumption::Type(var), Assumption::Term(opening.var, contents)])
    }

    fn case<'a>(
        &mut self,
        premises: &mut Premises<'a>,
        subject: &'a Term,
        arms: &'a [(Pattern, Term)],
        ty: Type,
    ) -> Derived {
        let subject = self.premise(premises, subject, None)?;
        for (pattern, body) in arms {
            let mut assumes = Vec::new();
            self.pattern(pattern, subject, &mut assumes)?;
            self.at_written(premises, assumes, body, ty)?;
        }
        match decide(&self.tables.types, arms.iter().map(|arm| &arm.0)) {
            Ok(decision) if decision.uncovered().is_some() => Err(blocked(Obstacle::MissingCase)),
            Ok(_) => Ok(self.read(ty)),
            Err(_) => Err(Outcome::Unknown),
        }
    }

    fn pattern<'p>(
        &mut self,
        pattern: &'p Pattern,
        ty: Type,
        assumes: &mut Vec<Assumption>,
    ) -> Derived<()> {
        let types = &mut self.tables.types;
        let shapes = types.shapes(ty);
        let component = |types: &mut Types, wanted, select: &dyn Fn(&Node) -> Option<Type>| {
            types.meet_all(shapes.iter().filter_map(select)).ok_or(blocked(Obstacle::Shape(wanted)))
        };
        let parts: Vec<(&Pattern, Type)> = match pattern {
            Pattern::Wildcard => return Ok(()),
            Pattern::Var(var) => {
                assumes.push(Assumption::Term(*var, ty));
                return Ok(());
            }
            Pattern::Literal(literal) if types.is_subtype(ty, literal.matched_type()) => {
                return Ok(());
            }
            Pattern::Literal(_) => return Err(blocked(Obstacle::Shape(Shape::Literal))),
            Pattern::Record(fields) => {
                let field = |(label, part): &'p (_, _)| {
                    Ok((
                        part,
                        component(types, Shape::Field(*label), &|shape| shape.field(*label))?,
                    ))
                };
                fields.iter().map(field).collect::<Derived<_>>()?
            }
            Pattern::Variant { label, payload, .. } => {
                vec![(payload, component(types, Shape::Case(*label), &|shape| shape.case(*label))?)]
            }
            Pattern::Constructor(id, fields) => {
                let instances: Vec<_> =
                    shapes.iter().filter_map(|shape| shape.instance_of(id.data)).collect();
                if instances.is_empty() {
                    return Err(blocked(Obstacle::Shape(Shape::Constructor(*id))));
                }
                fields.iter().zip(types.common_field_types(*id, &instances)).collect()
            }
        };
        parts.into_iter().try_for_each(|(part, ty)| {
            let ty = self.read(ty);
            deep(|| self.pattern(part, ty, assumes))
        })
    }

    fn operation<'a>(
        &mut self,
        premises: &mut Premises<'a>,
        operator: Operator,
        operands: &'a [Term],
    ) -> Derived {
        if let Some((operand, result)) = operator.signature() {
            operands.iter().try_for_each(|term| {
                self.premise(premises, term, Some(Type::base(operand))).map(drop)
            })?;
            return Ok(Type::base(result));
        }
        let Some(value) = operands.get(1) else {
            let read = self.eliminate(premises, &operands[0], Shape::Readable, |shape| {
                shape.reference(Access::Read)
            })?;
            return Ok(self.tables.types.meet_all(read).unwrap_or(Type::ERROR));
        };
        let choice = |shape: &Node| Some((shape.reference(Access::Write)?, Type::UNIT));
        let choices = self.eliminate(premises, &operands[0], Shape::Writable, choice)?;
        self.accept(premises, value, &choices)
    }

    fn type_of(&mut self, var: TermVar) -> Type {
        match (self.locals.get(&var), self.context.get(&var)) {
            (Some(&ty), _) => ty,
            (None, Some(&ty)) => self.read(ty),
            (None, None) => Type::ERROR,
        }
    }

    fn read_var(&mut self, var: TypeVar) -> TypeVar {
        let ty = self.tables.types.var(var);
        let read = self.read(ty);
        if let Node::Var(read) = *self.tables.types.node(read) { read } else { var }
    }

    /// A type of the program, as this system reads it.
    fn read(&mut self, ty: Type) -> Type {
        let Some(done) = &self.as_top else { return ty };
        if let Some(&known) = done.get(&ty) {
            return known;
        }
        let open = self.tables.types.unfold(ty);
        let parts: Vec<Type> =
            self.tables.types.parts(open).iter().map(|part| deep(|| self.read(part.ty))).collect();
        let mut read = self.tables.types.with_parts(open, &parts);
        match *self.tables.types.node(read) {
            Node::Quantified(quantified) => {
                read = self.tables.types.intern(Node::Quantified(Quantified {
                    decoration: Decoration::Top,
                    ..quantified
                }));
            }
            Node::Var(_) if open != ty => read = self.read(open),
            Node::Var(var) => {
                let info = self.tables.types.var_info(var);
                let bound = deep(|| self.read(info.bound));
                let var = self.tables.types.declare_var(info.name, bound, info.span);
                read = self.tables.types.var(var);
            }
            _ => {}
        }
        self.as_top.iter_mut().for_each(|done| done.extend([(ty, read), (read, read)]));
        read
    }
}
