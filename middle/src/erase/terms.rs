//! The erasure of terms.

use fsub_frontend::primitive::Builtin;
use fsub_frontend::primitive::{Arithmetic, Comparison};
use fsub_frontend::source::Span;
use fsub_frontend::stack::deep;
use fsub_frontend::typed::{Literal, Opening, Operator, Predefined, Term, TermKind, TermVar};
use fsub_frontend::types::{Base, ConstructorId};

use super::errors::raise;
use super::matching::variant_tag;
use super::recursion::is_function;
use super::{Erased, Erasure};
use crate::erased::{Expr, ExprKind, Nullary, Primitive};
use crate::wedge::Failure;

/// A function that the language provides, which is done in place once it has all its arguments.
#[derive(Clone, Copy)]
enum Known {
    Constructor(ConstructorId),
    Predefined(Predefined),
}

impl Erasure<'_> {
    pub(super) fn term(&mut self, term: &Term) -> Erased {
        deep(|| self.term_here(term))
    }

    fn term_here(&mut self, term: &Term) -> Erased {
        let kind = match &*term.kind {
            TermKind::Var(var) if let Some(&global) = self.eraser.outcomes.get(var) => {
                return Ok(self.value_of_outcome(global, term.span));
            }
            TermKind::Var(var) => return Ok(self.access(*var, term.span)?.expr(term.span)),
            TermKind::Literal(value) => literal(value),
            TermKind::Lambda(var, _, body) => ExprKind::Lambda(self.bind(*var), self.term(body)?),
            TermKind::TypeLambda(_, body) => match self.term(body)? {
                value if is_its_own_instance(&value, VALUE_DEPTH) => *value.kind,
                body => ExprKind::Suspend(body),
            },
            TermKind::Apply(..)
            | TermKind::Instantiate(..)
            | TermKind::Constructor(_)
            | TermKind::Predefined(_) => {
                return self.application(term);
            }
            TermKind::Ascribe(inner, _)
            | TermKind::Fold(_, inner)
            | TermKind::Unfold(_, inner)
            | TermKind::Pack { contents: inner, .. } => {
                return self.term(inner);
            }
            TermKind::Let(var, value, body)
            | TermKind::Unpack { opening: Opening { var, package: value, .. }, body, .. } => {
                self.binding(*var, value, body)?
            }
            TermKind::Fix(var, _, body) => self.fix(*var, body, term.span)?,
            TermKind::Sequence(first, rest) => {
                ExprKind::Let(self.fresh(), self.term(first)?, self.term(rest)?)
            }
            TermKind::If { condition, consequent, alternative, .. } => {
                ExprKind::If(self.term(condition)?, self.term(consequent)?, self.term(alternative)?)
            }
            TermKind::Record(fields) => {
                let field = |(label, value): &(_, Term)| Ok((*label, self.term(value)?));
                ExprKind::Record(fields.iter().map(field).collect::<Erased<_>>()?)
            }
            TermKind::Project(record, label) => match self.recursive_field(record, *label) {
                Some(function) => ExprKind::Var(function),
                None => ExprKind::Project(self.term(record)?, *label),
            },
            TermKind::Variant(label, payload) => {
                ExprKind::Construct(variant_tag(*label), vec![self.term(payload)?])
            }
            TermKind::Case { subject, arms, .. } => return self.case(term.span, subject, arms),
            TermKind::Operate(operator, operands) => {
                let operands =
                    operands.iter().map(|operand| self.term(operand)).collect::<Erased<_>>()?;
                operation(*operator, operands, term.span)
            }
            TermKind::Raise => return Ok(raise(term.span)),
            TermKind::Try { body, message, handler, .. } => ExprKind::Try {
                body: self.term(body)?,
                message: match *message {
                    Some(var) => self.bind(var),
                    None => self.fresh(),
                },
                handler: self.term(handler)?,
            },
            TermKind::Inert(_) | TermKind::Error => {
                return Err(Failure::IllTyped(term.span, "a term that runs has no value"));
            }
        };
        Ok(Expr::new(term.span, kind))
    }

    fn binding(&mut self, var: TermVar, value: &Term, body: &Term) -> Erased<ExprKind> {
        // A `letrec` needs no second name for its function.
        if let TermKind::Fix(inner, _, function) = &*value.kind
            && *inner == var
            && is_function(function)
        {
            let group = vec![(self.bind(var), self.term(function)?)];
            return Ok(ExprKind::LetRecursive(group, self.term(body)?));
        }
        let value = self.term(value)?;
        Ok(ExprKind::Let(self.bind(var), value, self.term(body)?))
    }

    fn application(&mut self, term: &Term) -> Erased {
        let (mut head, mut steps) = (term, Vec::new());
        while let TermKind::Apply(function, _) | TermKind::Instantiate(function, _) = &*head.kind {
            steps.push(head);
            head = function;
        }
        let mut applied = if let TermKind::Constructor(id) = *head.kind {
            self.call_known(Known::Constructor(id), head.span, &mut steps)?
        } else if let TermKind::Predefined(id) = *head.kind {
            self.call_known(Known::Predefined(id), head.span, &mut steps)?
        } else {
            self.term(head)?
        };
        while let Some(step) = steps.pop() {
            let kind = if let TermKind::Apply(_, argument) = &*step.kind {
                ExprKind::Apply(applied, self.term(argument)?)
            } else {
                ExprKind::Force(applied)
            };
            applied = Expr::new(step.span, kind);
        }
        Ok(applied)
    }

    /// Takes the type arguments of `known` from the end of `steps`, and its other arguments too if
    /// they are all there.
    fn call_known(&mut self, known: Known, mut span: Span, steps: &mut Vec<&Term>) -> Erased {
        while let Some(instance) =
            steps.pop_if(|step| matches!(*step.kind, TermKind::Instantiate(..)))
        {
            span = instance.span;
        }
        let arity = match known {
            Known::Constructor(id) => self.tag(id).arity as usize,
            Known::Predefined(Predefined::Builtin(builtin)) => builtin.parameters().len(),
            Known::Predefined(Predefined::Ref | Predefined::Not | Predefined::SinkLength) => 1,
        };
        let Some(rest) = steps.len().checked_sub(arity) else {
            let parameters: Vec<_> = (0..arity).map(|_| self.fresh()).collect();
            let operands =
                parameters.iter().map(|&var| Expr::new(span, ExprKind::Var(var))).collect();
            let body = self.saturated(known, span, operands);
            return Ok(parameters
                .into_iter()
                .rfold(body, |body, var| Expr::new(span, ExprKind::Lambda(var, body))));
        };
        let mut operands = Vec::new();
        for step in steps.drain(rest..).rev() {
            if let TermKind::Apply(_, argument) = &*step.kind {
                operands.push(self.term(argument)?);
                span = step.span;
            }
        }
        Ok(self.saturated(known, span, operands))
    }

    fn saturated(&mut self, known: Known, span: Span, mut operands: Vec<Expr>) -> Expr {
        let kind = match known {
            Known::Constructor(id) if operands.is_empty() => {
                ExprKind::Nullary(Nullary::Constructor(self.tag(id)))
            }
            Known::Constructor(id) => ExprKind::Construct(self.tag(id), operands),
            Known::Predefined(Predefined::Ref) => ExprKind::Primitive(Primitive::RefNew, operands),
            Known::Predefined(Predefined::Not) => {
                ExprKind::If(operands.remove(0), truth(false, span), truth(true, span))
            }
            Known::Predefined(Predefined::SinkLength) => {
                ExprKind::Primitive(Primitive::Builtin(Builtin::ArrayLength), operands)
            }
            Known::Predefined(Predefined::Builtin(builtin)) => {
                ExprKind::Primitive(Primitive::Builtin(builtin), operands)
            }
        };
        Expr::new(span, kind)
    }
}

/// Each type abstraction looks this far into its body, so that nested ones stay linear. Suspending
/// a value is never wrong.
const VALUE_DEPTH: u32 = 64;

/// Whether `expr` is a value that `Force` returns as it is. A variable could hold a suspension.
fn is_its_own_instance(expr: &Expr, depth: u32) -> bool {
    let Some(depth) = depth.checked_sub(1) else { return false };
    if let ExprKind::Let(_, value, body) = &*expr.kind {
        is_value(value, depth) && is_its_own_instance(body, depth)
    } else if let ExprKind::LetRecursive(group, body) = &*expr.kind {
        let is_member =
            matches!(*body.kind, ExprKind::Var(var) if group.iter().any(|it| it.0 == var));
        is_member || is_its_own_instance(body, depth)
    } else {
        !matches!(*expr.kind, ExprKind::Var(_) | ExprKind::Global(_) | ExprKind::Suspend(_))
            && is_value(expr, depth)
    }
}

fn is_value(expr: &Expr, depth: u32) -> bool {
    let Some(depth) = depth.checked_sub(1) else { return false };
    match &*expr.kind {
        ExprKind::Var(_) | ExprKind::Global(_) | ExprKind::Suspend(_) | ExprKind::Lambda(..) => {
            true
        }
        ExprKind::Int(_) | ExprKind::Nullary(_) | ExprKind::Float(_) | ExprKind::String(_) => true,
        ExprKind::Record(fields) => fields.iter().all(|(_, field)| is_value(field, depth)),
        ExprKind::Construct(_, fields) => fields.iter().all(|field| is_value(field, depth)),
        ExprKind::LetRecursive(_, body) => is_value(body, depth),
        ExprKind::Apply(..) | ExprKind::Force(_) | ExprKind::Primitive(..) => false,
        ExprKind::Let(..) | ExprKind::Project(..) | ExprKind::Field(..) => false,
        ExprKind::If(..) | ExprKind::Switch { .. } | ExprKind::Match { .. } => false,
        ExprKind::Join { .. } | ExprKind::Jump(..) | ExprKind::Try { .. } => false,
    }
}

fn literal(value: &Literal) -> ExprKind {
    match value {
        Literal::Top => ExprKind::Nullary(Nullary::Top),
        Literal::Unit => ExprKind::Nullary(Nullary::Unit),
        Literal::Bool(value) => ExprKind::Nullary(Nullary::Bool(*value)),
        Literal::Nat(value) | Literal::Int(value) => ExprKind::Int(*value),
        Literal::Float(value) => ExprKind::Float(*value),
        Literal::String(value) => ExprKind::String(value.clone()),
    }
}

fn truth(value: bool, span: Span) -> Expr {
    Expr::new(span, ExprKind::Nullary(Nullary::Bool(value)))
}

fn operation(operator: Operator, mut operands: Vec<Expr>, span: Span) -> ExprKind {
    let int = |value| Expr::new(span, ExprKind::Int(value));
    let primitive = match operator {
        Operator::And => {
            return ExprKind::If(operands.remove(0), operands.remove(0), truth(false, span));
        }
        Operator::Or => {
            return ExprKind::If(operands.remove(0), truth(true, span), operands.remove(0));
        }
        Operator::Succ => {
            operands.push(int(1));
            Primitive::Nat(Arithmetic::Add)
        }
        Operator::Pred => Primitive::Pred,
        Operator::IsZero => {
            operands.push(int(0));
            Primitive::CompareInts(Comparison::Equal)
        }
        Operator::TimesFloat => Primitive::Float(Arithmetic::Multiply),
        Operator::Negate(Base::Float) => Primitive::FloatNegate,
        Operator::Negate(_) => {
            operands.insert(0, int(0));
            Primitive::Int(Arithmetic::Subtract)
        }
        Operator::Arithmetic(arithmetic, Base::Float) => Primitive::Float(arithmetic),
        Operator::Arithmetic(arithmetic, Base::Nat) => Primitive::Nat(arithmetic),
        Operator::Arithmetic(arithmetic, _) => Primitive::Int(arithmetic),
        Operator::Compare(comparison, Base::Float) => Primitive::CompareFloats(comparison),
        Operator::Compare(comparison, Base::String) => Primitive::CompareStrings(comparison),
        Operator::Compare(comparison, _) => Primitive::CompareInts(comparison),
        Operator::Concat => Primitive::Concat,
        Operator::Dereference => Primitive::RefGet,
        Operator::Assign => Primitive::RefSet,
    };
    ExprKind::Primitive(primitive, operands)
}
