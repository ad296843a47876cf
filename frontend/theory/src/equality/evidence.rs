//! Evidence that an equation is not derivable.
//!
//! Different normal forms are no evidence, since ⊤ and app2 equate terms whose erasures differ.
//! But every rule holds of what a well-typed program can observe. So this makes up well-typed
//! values for the assumptions and a well-typed use of both sides, and looks for first-order
//! results that differ.

use fsub_frontend::limits;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::TermKind;
use fsub_frontend::types::{Node, Type};

use super::Equation;
use super::inhabit::{Inhabitants, Use, model_shapes};
use crate::normalize::{
    Defined, Definitions, Elimination, Evaluated, Evaluator, Fault, Head, Thunk, Value,
    within_budget,
};

const TRIALS: u64 = 300;
const STEPS_PER_FIELD: u64 = 30;

pub fn tell_apart(
    tables: &mut Tables,
    definitions: &Definitions,
    equation: Equation,
) -> Result<bool, Fault> {
    let mut steps = limits::NORMALIZATION_STEPS;
    for seed in 0..TRIALS {
        if trial(tables, definitions, equation, seed, &mut steps)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether the sides differ in one made-up world. It may spend half of the `steps` that are left.
fn trial(
    tables: &mut Tables,
    definitions: &Definitions,
    equation: Equation,
    seed: u64,
    steps: &mut u64,
) -> Result<bool, Fault> {
    let mut inhabitants = Inhabitants::new(tables, seed);
    // An assumption whose type is empty stays a free variable.
    let inhabit = |&var| Some((var, inhabitants.closed_term(definitions.types.type_of(var)?)?));
    let values: Vec<_> = definitions.assumed.iter().filter_map(inhabit).collect();
    let (uses, ty) = inhabitants.observation(equation.ty);

    let mut world = definitions.clone();
    for (var, value) in &values {
        world.values.insert(*var, Defined { value, is_recursive: false });
    }
    let allowed = *steps / 2;
    let mut evaluator = Evaluator::new(tables, &world, allowed);
    let mut observe = |term| {
        let whole = evaluator.suspend(term, None);
        let mut value = evaluator.force(whole)?;
        for step in &uses {
            let elimination = match step {
                Use::Apply(argument) => Elimination::Apply(evaluator.suspend(argument, None)),
                Use::Instantiate(ty) => Elimination::Instantiate(*ty),
                Use::Project(label) => Elimination::Project(*label),
            };
            value = evaluator.eliminate(value, elimination)?;
        }
        Ok(evaluator.known(value))
    };
    let results = observe(equation.left).and_then(|left| Ok((left, observe(equation.right)?)));
    let differs = results.and_then(|(left, right)| differ(&mut evaluator, left, right, ty));
    *steps -= allowed - evaluator.steps;
    Ok(within_budget(differs)? == Some(true))
}

/// Whether two values differ in a part that their type shows.
fn differ(evaluator: &mut Evaluator, left: Thunk, right: Thunk, ty: Type) -> Evaluated<bool> {
    let mut pending = vec![(left, right, ty)];
    while let Some((left, right, ty)) = pending.pop() {
        evaluator.spend(1)?;
        for shape in model_shapes(evaluator.tables, ty, &[]) {
            let (s, t) = (evaluator.force(left)?, evaluator.force(right)?);
            let heap = &evaluator.heap;
            match (shape, s, t) {
                (_, Value::Rigid(Head::Var(_), _), _) | (_, _, Value::Rigid(Head::Var(_), _)) => {}
                (Node::Base(_), Value::Constant(s), Value::Constant(t))
                    if !heap.constants[s].is_same_value(&heap.constants[t]) =>
                {
                    return Ok(true);
                }
                (Node::Record(fields), ..) => {
                    for &(label, ty) in fields.iter() {
                        evaluator.spend(STEPS_PER_FIELD)?;
                        let [s, t] =
                            evaluator.eliminate_both([s, t], Elimination::Project(label))?;
                        pending.push((s, t, ty));
                    }
                }
                (
                    Node::Variant(cases),
                    Value::Built(s, _, s_parts),
                    Value::Built(t, _, t_parts),
                ) => {
                    let (TermKind::Variant(label, _), TermKind::Variant(other, _)) =
                        (&*s.kind, &*t.kind)
                    else {
                        continue;
                    };
                    if label != other {
                        return Ok(true);
                    }
                    let (s, t) = (heap.parts[s_parts][0], heap.parts[t_parts][0]);
                    pending.extend(cases.get(*label).map(|ty| (s, t, ty)));
                }
                (
                    Node::Data(_, arguments),
                    Value::Rigid(Head::Constructor(id), s),
                    Value::Rigid(Head::Constructor(other), t),
                ) => {
                    if id != other {
                        return Ok(true);
                    }
                    let pairs = heap.arguments(s).into_iter().zip(heap.arguments(t));
                    let fields = evaluator.tables.types.field_types(id, &arguments);
                    pending.extend(pairs.zip(fields).map(|((s, t), ty)| (s, t, ty)));
                }
                (
                    Node::Top
                    | Node::Base(_)
                    | Node::Var(_)
                    | Node::Bound(_)
                    | Node::Arrow(..)
                    | Node::Quantified(_)
                    | Node::Meet(..)
                    | Node::Variant(_)
                    | Node::Cell(..)
                    | Node::Data(..)
                    | Node::Alias(..)
                    | Node::Hole
                    | Node::Error,
                    ..,
                ) => {}
            }
        }
    }
    Ok(false)
}
