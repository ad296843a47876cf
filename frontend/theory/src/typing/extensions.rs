//! The rules for the terms that the paper's calculus does not have.

use fsub_frontend::decision::coverage;
use fsub_frontend::derivation::{Obstacle, Outcome};
use fsub_frontend::errors::Shape;
use fsub_frontend::stack::deep;
use fsub_frontend::typed::{Assumption, Opening, Operator, Pattern, Term, TermKind};
use fsub_frontend::types::{Access, Node, Quantified, Quantifier, Type, Types};

use super::{Derived, Premises, Typing, blocked};

impl Typing<'_> {
    pub(super) fn extension<'a>(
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
        match coverage(&self.tables.types, arms.iter().map(|arm| &arm.0)) {
            Ok(covered) if covered.missing.is_some() => Err(blocked(Obstacle::MissingCase)),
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
        let is_record = |shape: &Node| matches!(shape, Node::Record(_));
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
            Pattern::Record(fields) if fields.is_empty() && !shapes.iter().any(is_record) => {
                return Err(blocked(Obstacle::Shape(Shape::Record)));
            }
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
}
