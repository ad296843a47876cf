//! Minimal typing in F∧. A use of a term whose type is a meet takes every conjunct that fits.

use fsub_frontend::primitive::{INT_MAX, INT_MIN};
use fsub_frontend::stack::deep;
use fsub_frontend::typed::{Arm, Assumption, Literal, Opening, Operator, Term, TermKind};
use fsub_frontend::types::{Access, Base, Cell, Decoration, Node, Quantifier, Type};

use super::{Failure, Judged, Typing};

impl Typing<'_> {
    pub(super) fn check(&mut self, term: &Term, ty: Type) -> Judged {
        let found = self.type_of(term)?;
        self.subsume(found, ty)
    }

    fn type_of(&mut self, term: &Term) -> Judged<Type> {
        let outer = std::mem::replace(&mut self.span, term.span);
        let ty = deep(|| self.minimal_type(term))?;
        self.span = outer;
        Ok(ty)
    }

    fn minimal_type(&mut self, term: &Term) -> Judged<Type> {
        let unknown = Failure::IllTyped(term.span, "a name is not in scope");
        match &*term.kind {
            TermKind::Var(var) => self.context.vars[*var].ok_or(unknown),
            TermKind::Literal(literal) => self.literal(literal).map(|()| literal.ty()),
            TermKind::Predefined(predefined) => {
                self.context.predefined.get(predefined).copied().ok_or(unknown)
            }
            TermKind::Constructor(id) => {
                self.declared(*id).map(|()| self.types.constructor_type(*id, Decoration::Top))
            }
            TermKind::Error => Err(unknown),
            TermKind::Lambda(..) | TermKind::TypeLambda(..) => {
                self.scoped(|typing| typing.abstraction(term))
            }
            TermKind::Apply(function, argument) => {
                let (function, argument) = (self.type_of(function)?, self.type_of(argument)?);
                self.eliminate(function, |typing, shape| {
                    let (domain, result) = shape.as_arrow()?;
                    typing.holds(argument, domain).then_some(result)
                })
            }
            TermKind::Instantiate(function, argument) => {
                let function = self.type_of(function)?;
                let kind = self.types.kind_of(*argument);
                self.well_formed_under(&[], *argument, kind)?;
                self.eliminate(function, |typing, shape| {
                    let all = shape.as_universal().filter(|all| all.bound == kind.top())?;
                    Some(typing.types.instantiate(all.body, &[*argument]))
                })
            }
            TermKind::Ascribe(inner, ty) => self.check(inner, *ty).map(|()| *ty),
            TermKind::Let(var, value, body) => {
                let value = self.type_of(value)?;
                self.bind(*var, value)?;
                self.type_of(body).inspect(|_| self.unbind(*var))
            }
            TermKind::Fix(var, declared, body) => {
                self.bind(*var, *declared)?;
                let ty = self.type_of(body)?;
                self.unbind(*var);
                self.subsume(ty, *declared).map(|()| ty)
            }
            TermKind::Sequence(first, rest) => {
                self.check(first, Type::UNIT)?;
                self.type_of(rest)
            }
            TermKind::If { condition, consequent, alternative, ty } => {
                self.check(condition, Type::BOOL)?;
                self.check(consequent, *ty)?;
                self.check(alternative, *ty).map(|()| *ty)
            }
            TermKind::Record(fields) => {
                self.distinct_labels(fields)?;
                let field = |(label, value): &(_, Term)| Ok((*label, self.type_of(value)?));
                let fields = fields.iter().map(field).collect::<Judged<Vec<_>>>()?;
                Ok(self.types.record(fields))
            }
            TermKind::Project(record, label) => {
                let record = self.type_of(record)?;
                self.field(record, *label)
            }
            TermKind::Variant(label, payload) => {
                let payload = self.type_of(payload)?;
                Ok(self.types.variant([(*label, payload)]))
            }
            TermKind::Case { subject, subject_type, arms, ty } => {
                let is_empty = self.check_subject(subject, *subject_type)?;
                self.well_formed(*ty)?;
                for Arm { pattern, guard, body } in arms {
                    self.pattern(pattern, *subject_type)?;
                    guard.iter().try_for_each(|guard| self.check(guard, Type::BOOL))?;
                    self.check(body, if is_empty { Type::TOP } else { *ty })?;
                    pattern.vars().into_iter().for_each(|var| self.unbind(var));
                }
                self.exhaustive(arms).map(|()| *ty)
            }
            TermKind::Pack { witness, contents, ty } => {
                self.well_formed(*ty)?;
                let kind = self.types.kind_of(*witness);
                self.well_formed_under(&[], *witness, kind)?;
                let inside = self.package_contents(*ty, *witness)?;
                self.check(contents, inside).map(|()| *ty)
            }
            TermKind::Unpack { opening, body, ty } => {
                // Formed out here, the type cannot mention the abstract one.
                self.well_formed(*ty)?;
                let inside = if opening.package_type == Type::BOT { Type::TOP } else { *ty };
                self.scoped(|typing| {
                    typing.open(opening).and_then(|()| typing.check(body, inside))
                })?;
                self.unbind(opening.var);
                Ok(*ty)
            }
            TermKind::Fold(ty, inner) => {
                let inside = self.unrolled(*ty)?;
                self.check(inner, inside).map(|()| *ty)
            }
            TermKind::Unfold(ty, inner) => self.check(inner, *ty).and_then(|()| self.unrolled(*ty)),
            TermKind::Raise => Ok(Type::BOT),
            TermKind::Try { body, message, handler, ty } => {
                self.check(body, *ty)?;
                message.iter().try_for_each(|&var| self.bind(var, Type::STRING))?;
                self.check(handler, *ty)?;
                message.iter().for_each(|&var| self.unbind(var));
                Ok(*ty)
            }
            TermKind::Inert(ty) => self.well_formed(*ty).map(|()| *ty),
            TermKind::Operate(operator, operands) => self.operation(*operator, operands),
        }
    }

    /// Says whether the subject of a `case` is below `Bot`, so that no arm runs.
    fn check_subject(&mut self, subject: &Term, ty: Type) -> Judged<bool> {
        self.check(subject, ty).map(|()| self.types.is_empty(ty))
    }

    fn unrolled(&mut self, recursive: Type) -> Judged<Type> {
        self.well_formed(recursive)?;
        self.types
            .unrolled(recursive)
            .ok_or(Failure::IllTyped(self.span, "a type is not recursive"))
    }

    pub(super) fn literal(&self, literal: &Literal) -> Judged {
        let is_in_range = match *literal {
            Literal::Nat(value) => (0..=INT_MAX).contains(&value),
            Literal::Int(value) => (INT_MIN..=INT_MAX).contains(&value),
            Literal::Top
            | Literal::Unit
            | Literal::Bool(_)
            | Literal::Float(_)
            | Literal::String(_) => true,
        };
        self.require(is_in_range, "a number is outside its type")
    }

    fn abstraction(&mut self, mut term: &Term) -> Judged<Type> {
        let (mut binders, mut vars, mut last_type_var) = (Vec::new(), Vec::new(), None);
        while let Some((parameter, body)) = term.as_abstraction() {
            self.assume(&parameter)?;
            match parameter {
                Assumption::Term(var, _) => vars.push(var),
                // `generalize` finds the variables of a chain by their order.
                Assumption::Type(var) => {
                    let is_in_order = last_type_var.replace(var) < Some(var);
                    self.require(is_in_order, "type variables are bound out of order")?;
                }
            }
            binders.push(parameter.binder());
            term = body;
        }
        let result = self.type_of(term)?;
        vars.into_iter().for_each(|var| self.unbind(var));
        Ok(self.types.generalize(&binders, result, Decoration::Top))
    }

    pub(super) fn open(&mut self, opening: &Opening) -> Judged {
        self.check(&opening.package, opening.package_type)?;
        self.bind_type(opening.type_var)?;
        let hidden = self.types.var(opening.type_var);
        let contents = match opening.package_type {
            Type::BOT => Type::BOT,
            package => self.package_contents(package, hidden)?,
        };
        self.subsume(contents, opening.contents)?;
        self.bind(opening.var, opening.contents)
    }

    fn package_contents(&mut self, package: Type, hidden: Type) -> Judged<Type> {
        let (top, some) = (
            self.types.kind_of(hidden).top(),
            self.types.view(package).as_quantified(Quantifier::Some),
        );
        let body = some.filter(|some| some.bound == top).map(|some| some.body);
        let body = body.ok_or(Failure::IllTyped(self.span, "a type is no package type"))?;
        Ok(self.types.instantiate(body, &[hidden]))
    }

    fn operation(&mut self, operator: Operator, operands: &[Term]) -> Judged<Type> {
        self.require(operands.len() == arity(operator), "an operator has the wrong operands")?;
        if let Operator::Negate(base) | Operator::Arithmetic(_, base) = operator {
            let is_number = matches!(base, Base::Nat | Base::Int | Base::Float);
            self.require(is_number, "arithmetic is done on what is no number")?;
        }
        if let Some((operand_type, result)) = operator.signature() {
            operands
                .iter()
                .try_for_each(|operand| self.check(operand, Type::base(operand_type)))?;
            return Ok(Type::base(result));
        }
        let cell = self.type_of(&operands[0])?;
        let assigned = operands.get(1).map(|value| self.type_of(value)).transpose()?;
        self.eliminate(cell, |typing, shape| match (shape, assigned) {
            (Node::Cell(cell, contents), None) if cell == Cell::REF.with(Access::Read) => {
                Some(contents)
            }
            (Node::Cell(cell, contents), Some(value)) if cell == Cell::REF.with(Access::Write) => {
                typing.holds(value, contents).then_some(Type::UNIT)
            }
            _ => None,
        })
    }
}

fn arity(operator: Operator) -> usize {
    match operator {
        Operator::Succ
        | Operator::Pred
        | Operator::IsZero
        | Operator::Negate(_)
        | Operator::Dereference => 1,
        Operator::TimesFloat
        | Operator::Arithmetic(..)
        | Operator::Compare(..)
        | Operator::Concat
        | Operator::And
        | Operator::Or
        | Operator::Assign => 2,
    }
}
