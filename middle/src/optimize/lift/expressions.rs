//! Lifts expressions into the blocks of the function under construction.

use fsub_frontend::names::Symbol;
use fsub_frontend::source::Span;
use fsub_frontend::stack::deep;

use super::{Lifter, is_lambda};
use crate::erased::{self, Expr, ExprKind, Family, Primitive};
use crate::lifted::{Op, Slot};
use crate::ssa::{
    Atom, Atoms, BlockId, Case, Constant, ExitKind, Head, Position, Repr, Variable, operand_repr,
};

/// Where the value of an expression goes.
#[derive(Clone, Copy)]
pub(super) enum Destination {
    Return,
    Block(BlockId),
}

impl Destination {
    fn exit(self) -> ExitKind {
        match self {
            Destination::Return => ExitKind::Return,
            Destination::Block(target) => ExitKind::Jump(target),
        }
    }
}

impl Lifter<'_> {
    /// Lifts the definitions at the start of an expression, and gives what follows them.
    fn definitions<'e>(&mut self, mut expr: &'e Expr) -> &'e Expr {
        loop {
            if let ExprKind::Let(var, bound, body) = &*expr.kind {
                let value = self.named(self.source.vars[*var], bound);
                self.bind(*var, value);
                expr = body;
            } else if let ExprKind::LetRecursive(group, body) = &*expr.kind {
                deep(|| self.recursive_group(group));
                expr = body;
            } else {
                return expr;
            }
        }
    }

    pub(super) fn value(&mut self, expr: &Expr) -> Atom {
        deep(|| {
            let expr = self.definitions(expr);
            self.operation(expr, Position::Inner)
        })
    }

    /// Lifts an expression that starts with no definition.
    fn operation(&mut self, expr: &Expr, position: Position) -> Atom {
        let span = expr.span;
        match &*expr.kind {
            ExprKind::Var(var) => self.variable(*var),
            ExprKind::Global(global) => self.global(*global, span),
            ExprKind::Int(value) => Atom::Int(*value),
            ExprKind::Nullary(value) => Atom::Int(value.number()),
            ExprKind::Float(value) => {
                self.allocate(Head::Float, &[Atom::Float(value.to_bits())], span)
            }
            ExprKind::String(text) => self.program.constants.intern(Constant::String(text.clone())),
            ExprKind::Lambda(..) | ExprKind::Suspend(_) => self.closure(expr, None),
            ExprKind::Apply(..) => self.application(expr, position),
            ExprKind::Force(operand) => {
                let operand = self.value(operand);
                self.at(span).emit(Op::Force, [operand][..].into(), &[Repr::Value], position)[0]
            }
            ExprKind::Record(fields) => self.record(fields, span),
            ExprKind::Project(record, label) => {
                let record = self.value(record);
                self.at(span).compute(Op::Load(Slot::Label(*label)), &[record])
            }
            ExprKind::Construct(tag, fields) => {
                let fields: Atoms = fields.iter().map(|field| self.value(field)).collect();
                self.allocate(Head::Constructor(*tag), &fields, span)
            }
            ExprKind::Field(subject, index) => {
                let slot = Slot::Position(Head::Constructor(self.settled[subject]), *index);
                let subject = self.variable(*subject);
                self.at(span).compute(Op::Load(slot), &[subject])
            }
            ExprKind::Primitive(primitive, operands) => self.primitive(*primitive, operands, span),
            ExprKind::Let(..) | ExprKind::LetRecursive(..) => self.value(expr),
            ExprKind::If(..)
            | ExprKind::Switch { .. }
            | ExprKind::Match { .. }
            | ExprKind::Join { .. }
            | ExprKind::Try { .. }
            | ExprKind::Jump(..) => {
                let after = self.scope.builder.new_block();
                let result = self.scope.builder.parameter(after, Variable::VALUE);
                self.deliver(expr, Destination::Block(after));
                self.scope.builder.block = after;
                Atom::Var(result)
            }
        }
    }

    /// Arguments join one application for as long as there is no work to do between them.
    fn application(&mut self, expr: &Expr, position: Position) -> Atom {
        let mut arguments = Vec::new();
        let mut function = expr;
        while let ExprKind::Apply(inner, argument) = &*function.kind {
            arguments.push((inner.span, argument));
            function = inner;
        }
        let mut operands = Atoms::from_elem(self.value(function), 1);
        for (span_so_far, argument) in arguments.into_iter().rev() {
            if operands.len() > 1 && !is_immediate(argument) {
                operands =
                    self.at(span_so_far).emit(Op::Apply, operands, &[Repr::Value], Position::Inner);
            }
            operands.push(self.value(argument));
        }
        self.at(expr.span).emit(Op::Apply, operands, &[Repr::Value], position)[0]
    }

    fn record(&mut self, fields: &[(Symbol, Expr)], span: Span) -> Atom {
        let mut fields: Vec<_> = fields.iter().map(|it| (it.0, self.named(it.0, &it.1))).collect();
        fields.sort_by_key(|field| field.0);
        let (labels, values): (Vec<_>, Atoms) = fields.into_iter().unzip();
        let shapes = &mut self.program.shapes;
        let shape = *self.shapes.entry(labels).or_insert_with_key(|it| shapes.push(it.clone()));
        self.allocate(Head::Record(shape), &values, span)
    }

    /// A function takes the name of the variable or the label that it is bound to.
    fn named(&mut self, name: Symbol, expr: &Expr) -> Atom {
        if is_lambda(expr) { deep(|| self.closure(expr, Some(name))) } else { self.value(expr) }
    }

    fn primitive(&mut self, primitive: Primitive, operands: &[Expr], span: Span) -> Atom {
        let mut operands: Atoms = operands.iter().map(|operand| self.value(operand)).collect();
        let builder = self.at(span);
        for (index, operand) in operands.iter_mut().enumerate() {
            if operand_repr(primitive, index) == Repr::Float {
                *operand = builder.compute(Op::Load(Slot::FLOAT), &[*operand]);
            }
        }
        let result = builder.compute(Op::Primitive(primitive), &operands);
        match builder.function.repr(result) {
            Repr::Float => builder.compute(Op::Allocate(Head::Float), &[result]),
            Repr::Value | Repr::Int | Repr::Pair => result,
        }
    }

    /// Lifts an expression and ends the block, sending its value to `destination`.
    pub(super) fn deliver(&mut self, expr: &Expr, destination: Destination) {
        deep(|| {
            let expr = self.definitions(expr);
            self.control(expr, destination);
        });
    }

    #[expect(clippy::wildcard_enum_match_arm, reason = "`operation` lists the other forms")]
    fn control(&mut self, expr: &Expr, destination: Destination) {
        match &*expr.kind {
            ExprKind::If(condition, yes, no) => {
                let condition = self.value(condition);
                let arms = [(Case::Bool(true), yes), (Case::Bool(false), no)];
                self.arms(expr.span, (condition, None), &arms, destination);
            }
            ExprKind::Switch { subject, cases, default } => {
                let cases = cases.iter().map(|(value, arm)| (Case::Int(*value), arm));
                let arms: Vec<_> = cases.chain([(Case::Default, default)]).collect();
                let subject = (self.variable(*subject), None);
                self.arms(expr.span, subject, &arms, destination);
            }
            ExprKind::Match { subject, cases, default } => {
                let cases = cases.iter().map(|(tag, arm)| (Case::Tag(*tag), arm));
                let arms: Vec<_> =
                    cases.chain(default.iter().map(|it| (Case::Default, it))).collect();
                let subject = (self.variable(*subject), Some(*subject));
                self.arms(expr.span, subject, &arms, destination);
            }
            ExprKind::Join { label, parameters, target, body } => {
                let block = self.scope.builder.new_block();
                parameters.iter().for_each(|&parameter| self.parameter(block, parameter));
                self.labels.insert(*label, block);
                self.deliver(body, destination);
                self.scope.builder.block = block;
                self.deliver(target, destination);
            }
            ExprKind::Try { body, message, handler } => {
                let suspension = [self.suspension(body)];
                let builder = self.at(expr.span);
                let results = builder.emit(
                    Op::Catch,
                    suspension[..].into(),
                    &[Repr::Value; 2],
                    Position::Inner,
                );
                let failed = builder.test_for_failure(results[1]);
                builder.exit(destination.exit(), &results[..1]);
                builder.block = failed;
                self.bind(*message, results[1]);
                self.deliver(handler, destination);
            }
            ExprKind::Jump(label, arguments) => {
                let arguments: Atoms = arguments.iter().map(|&var| self.variable(var)).collect();
                let target = self.labels[label];
                self.at(expr.span).exit(ExitKind::Jump(target), &arguments);
            }
            _ => {
                let is_tail = matches!(destination, Destination::Return);
                let value =
                    self.operation(expr, if is_tail { Position::Tail } else { Position::Inner });
                self.at(expr.span).exit(destination.exit(), &[value]);
            }
        }
    }

    fn arms(
        &mut self,
        span: Span,
        (subject, source): (Atom, Option<erased::Var>),
        arms: &[(Case, &Expr)],
        destination: Destination,
    ) {
        let targets = match arms {
            [_] => vec![self.scope.builder.block],
            [(Case::Tag(tag), _), ..] if tag.family.is_some_and(Family::is_single) => {
                vec![self.scope.builder.block]
            }
            _ => self.at(span).branch(subject, arms.iter().map(|arm| arm.0)),
        };
        for (target, &(case, arm)) in targets.into_iter().zip(arms) {
            self.scope.builder.block = target;
            let (Some(source), Case::Tag(tag)) = (source, case) else {
                self.deliver(arm, destination);
                continue;
            };
            let outer = self.settled.insert(source, tag);
            self.deliver(arm, destination);
            self.settled.extend(outer.map(|tag| (source, tag)));
        }
    }
}

/// Whether evaluating the expression does no work that could be observed.
fn is_immediate(expr: &Expr) -> bool {
    use ExprKind::*;
    matches!(
        *expr.kind,
        Var(_) | Global(_) | Int(_) | Nullary(_) | Float(_) | String(_) | Lambda(..) | Suspend(_)
    )
}
