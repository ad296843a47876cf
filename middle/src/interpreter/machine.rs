//! An abstract machine whose continuation is a stack of frames on the heap.
//!
//! Every expression runs in two stages. Its [`operand`]s are evaluated from left to right onto a
//! stack of values. Then [`Machine::reduce`] consumes them and gives either a value or an
//! expression to go on with. That expression replaces the frame, so tail calls take no space.

use cranelift_entity::SecondaryMap;

use super::primitives::World;
use super::value::{Environment, Shape, Value};
use super::{Error, ErrorKind, Host, Outcome};
use crate::erased::{Expr, ExprKind, Global, Item, Label, Program, Tag, Var};
use crate::place::Place;

/// Room for recursion ten million calls deep, at up to three frames a call.
const MAX_FRAMES: usize = 1 << 25;

pub(super) struct Machine<'p, 'h> {
    program: &'p Program,
    world: World<'h>,
    globals: SecondaryMap<Global, Option<Value<'p>>>,
    /// The parameters and target of each join point met so far.
    join_points: SecondaryMap<Label, Option<(&'p [Var], &'p Expr)>>,
    values: Vec<Value<'p>>,
}

/// An expression under evaluation.
struct Frame<'p> {
    expr: &'p Expr,
    environment: Environment<'p>,
    operands_started: usize,
    place: Place,
}

enum Reduct<'p> {
    Value(Value<'p>),
    Continue(&'p Expr, Environment<'p>),
}

impl<'p, 'h> Machine<'p, 'h> {
    pub fn new(program: &'p Program, host: &'h mut dyn Host, steps_left: u64) -> Self {
        Machine {
            program,
            world: World { host, steps_left },
            globals: SecondaryMap::new(),
            join_points: SecondaryMap::new(),
            values: Vec::new(),
        }
    }

    pub fn run(&mut self, item: &'p Item) -> Result<(), Error> {
        match item {
            Item::Define(global, expr) => self.globals[*global] = Some(self.evaluate(expr)?),
            Item::DefineRecursive(group) => {
                for (global, function) in group {
                    self.globals[*global] = Some(self.evaluate(function)?);
                }
            }
            Item::Report(number, expr) => {
                let value = self.evaluate(expr)?;
                self.world.host.report(*number, &value);
            }
        }
        Ok(())
    }

    fn evaluate(&mut self, expr: &'p Expr) -> Result<Value<'p>, Error> {
        let first = self.frame(expr, Environment::EMPTY, Place::default());
        let whole = first.place;
        let mut frames = vec![first];
        while let Some(mut frame) = frames.pop() {
            let place = frame.place;
            if frames.len() > MAX_FRAMES {
                return Err(Error { kind: ErrorKind::StackExhausted, place });
            }
            if let Some(next) = operand(&frame.expr.kind, frame.operands_started) {
                frame.operands_started += 1;
                let inner = self.frame(next, frame.environment.clone(), place);
                frames.extend([frame, inner]);
                continue;
            }
            let reduct = self.reduce(frame).or_else(|kind| self.catch(kind, &mut frames));
            match reduct.map_err(|kind| Error { kind, place })? {
                Reduct::Value(value) => self.values.push(value),
                Reduct::Continue(expr, environment) => {
                    frames.push(self.frame(expr, environment, place))
                }
            }
        }
        self.values.pop().ok_or(Error { kind: ErrorKind::Stuck, place: whole })
    }

    /// Abandons the frames up to the innermost `try`, if there is one and it catches this error.
    fn catch(&mut self, error: ErrorKind, frames: &mut Vec<Frame<'p>>) -> Outcome<Reduct<'p>> {
        let ErrorKind::Failed(text) = &error else { return Err(error) };
        while let Some(frame) = frames.pop() {
            // Its last operand has no value yet.
            self.values.truncate(self.values.len() + 1 - frame.operands_started);
            if let ExprKind::Try { message, handler, .. } = &*frame.expr.kind {
                let scope = frame.environment.bind(*message, Value::string(text.chars()));
                return Ok(Reduct::Continue(handler, scope));
            }
        }
        Err(error)
    }

    /// A frame for an expression that evaluation has reached from another.
    fn frame(&self, expr: &'p Expr, environment: Environment<'p>, from: Place) -> Frame<'p> {
        let place = self.program.place(expr.span).within(from);
        Frame { expr, environment, operands_started: 0, place }
    }

    fn reduce(&mut self, frame: Frame<'p>) -> Outcome<Reduct<'p>> {
        self.world.spend(1)?;
        let operands = self.values.split_off(self.values.len() - frame.operands_started);
        if let ExprKind::Primitive(primitive, _) = *frame.expr.kind {
            return self.world.primitive(primitive, &operands).map(Reduct::Value);
        }
        self.rule(&frame.expr.kind, operands, frame.environment).ok_or(ErrorKind::Stuck)
    }

    /// The rules that have no effect and cannot fail.
    fn rule(
        &mut self,
        kind: &'p ExprKind,
        mut operands: Vec<Value<'p>>,
        scope: Environment<'p>,
    ) -> Option<Reduct<'p>> {
        use Reduct::{Continue, Value as Done};
        Some(match kind {
            ExprKind::Var(var) => Done(scope.look_up(*var)?),
            ExprKind::Global(global) => Done(self.globals[*global].clone()?),
            ExprKind::Int(number) => Done(Value::int(*number)),
            ExprKind::Nullary(value) => Done(Value::int(value.number())),
            ExprKind::Float(number) => Done(Value::float(*number)),
            ExprKind::String(text) => Done(Value::string(text.chars())),
            ExprKind::Lambda(var, body) => Done(scope.close(Shape::Function(*var, body))),
            ExprKind::Apply(..) => {
                let (argument, function) = (operands.pop()?, operands.pop()?);
                let Shape::Function(parameter, body) = function.shape()? else { return None };
                Continue(body, function.environment()?.bind(parameter, argument))
            }
            ExprKind::Suspend(body) => Done(scope.close(Shape::Suspension(body))),
            ExprKind::Force(_) => match operands[0].shape() {
                Some(Shape::Suspension(body)) => Continue(body, operands[0].environment()?),
                _ => Done(operands.pop()?),
            },
            ExprKind::Let(var, _, body) => Continue(body, scope.bind(*var, operands.pop()?)),
            ExprKind::LetRecursive(group, body) => Continue(body, scope.bind_recursively(group)),
            ExprKind::Record(fields) => Done(Value::object(Shape::Record(fields), operands)),
            ExprKind::Project(_, label) => Done(operands[0].project(*label)?),
            ExprKind::Construct(tag, _) => Done(Value::object(Shape::Constructed(tag), operands)),
            ExprKind::Field(var, index) => Done(scope.look_up(*var)?.field(*index)?),
            ExprKind::If(_, yes, no) => {
                Continue(if operands[0].as_int()? == 0 { no } else { yes }, scope)
            }
            ExprKind::Switch { subject, cases, default } => {
                let number = scope.look_up(*subject)?.as_int()?;
                let case = cases.iter().find(|(key, _)| *key == number);
                Continue(case.map_or(default, |(_, arm)| arm), scope)
            }
            ExprKind::Match { subject, cases, default } => {
                let value = scope.look_up(*subject)?;
                let case = cases.iter().find(|(tag, _)| has_tag(&value, tag));
                Continue(case.map(|(_, arm)| arm).or(default.as_ref())?, scope)
            }
            ExprKind::Join { label, parameters, target, body } => {
                self.join_points[*label] = Some((parameters, target));
                Continue(body, scope)
            }
            ExprKind::Jump(label, arguments) => self.jump(*label, arguments, scope)?,
            ExprKind::Try { .. } => Done(operands.pop()?),
            ExprKind::Primitive(..) => return None,
        })
    }

    /// The jump's environment extends the join point's, and no variable is bound twice, so the
    /// target can run in it.
    fn jump(&self, label: Label, arguments: &[Var], scope: Environment<'p>) -> Option<Reduct<'p>> {
        let (parameters, target) = self.join_points[label]?;
        let mut inner = scope.clone();
        for (parameter, argument) in parameters.iter().zip(arguments) {
            inner = inner.bind(*parameter, scope.look_up(*argument)?);
        }
        Some(Reduct::Continue(target, inner))
    }
}

/// The parts of an expression that are evaluated before it, in order.
fn operand(kind: &ExprKind, index: usize) -> Option<&Expr> {
    match kind {
        ExprKind::Apply(function, argument) => [function, argument].get(index).copied(),
        ExprKind::Force(only)
        | ExprKind::Let(_, only, _)
        | ExprKind::Project(only, _)
        | ExprKind::Try { body: only, .. }
        | ExprKind::If(only, ..) => (index == 0).then_some(only),
        ExprKind::Record(fields) => fields.get(index).map(|(_, value)| value),
        ExprKind::Construct(_, all) | ExprKind::Primitive(_, all) => all.get(index),
        ExprKind::Var(_) | ExprKind::Global(_) | ExprKind::Field(..) => None,
        ExprKind::Int(_) | ExprKind::Nullary(_) | ExprKind::Float(_) | ExprKind::String(_) => None,
        ExprKind::Lambda(..) | ExprKind::Suspend(_) | ExprKind::LetRecursive(..) => None,
        ExprKind::Switch { .. } | ExprKind::Match { .. } => None,
        ExprKind::Join { .. } | ExprKind::Jump(..) => None,
    }
}

fn has_tag(value: &Value<'_>, tag: &Tag) -> bool {
    if tag.arity == 0 {
        value.as_int() == Some(tag.number.into())
    } else {
        value.tag().is_some_and(|found| found.number == tag.number)
    }
}
