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

use super::equality::Equation;
use super::inhabit::{Inhabitants, Use};
use super::normalize::{Definitions, Elimination, Evaluator, Exhausted, Head, Thunk, Value};

const TRIALS: u64 = 300;
const STEPS_PER_FIELD: u64 = 30;

pub fn tell_apart(tables: &mut Tables, definitions: &Definitions, equation: Equation) -> bool {
    let mut steps = limits::NORMALIZATION_STEPS;
    (0..TRIALS).any(|seed| {
        // No one trial may take all that is left.
        let allowed = steps / 2;
        let (differs, left) = trial(tables, definitions, equation, seed, allowed);
        steps -= allowed - left;
        differs
    })
}

/// Whether the sides differ in one made-up world, and how many of `steps` are left.
fn trial(
    tables: &mut Tables,
    definitions: &Definitions,
    equation: Equation,
    seed: u64,
    steps: u64,
) -> (bool, u64) {
    let mut inhabitants = Inhabitants::new(tables, seed);
    // An assumption whose type is empty stays a free variable.
    let inhabit = |&var| Some((var, inhabitants.closed_term(definitions.types[&var])?));
    let values: Vec<_> = definitions.assumed.iter().filter_map(inhabit).collect();
    let (uses, ty) = inhabitants.observation(equation.ty);

    let mut world = definitions.clone();
    world.values.extend(values.iter().map(|(var, term)| (*var, (term, false))));
    let mut evaluator = Evaluator::new(tables, &world, steps);
    let mut observe = |term| {
        let whole = evaluator.suspend_root(term);
        let mut value = evaluator.force(whole)?;
        for step in &uses {
            let elimination = match step {
                Use::Apply(argument) => Elimination::Apply(evaluator.suspend_root(argument)),
                Use::Instantiate(ty) => Elimination::Instantiate(*ty),
                Use::Project(label) => Elimination::Project(*label),
            };
            value = evaluator.eliminate(value, elimination)?;
        }
        Ok(evaluator.known(value))
    };
    let results = observe(equation.left).and_then(|left| Ok((left, observe(equation.right)?)));
    let differs = results.and_then(|(left, right)| differ(&mut evaluator, left, right, ty));
    (differs.unwrap_or(false), evaluator.steps)
}

/// Whether two values differ in a part that their type shows.
fn differ(
    evaluator: &mut Evaluator,
    left: Thunk,
    right: Thunk,
    ty: Type,
) -> Result<bool, Exhausted> {
    let mut pending = vec![(left, right, ty)];
    while let Some((left, right, ty)) = pending.pop() {
        evaluator.spend(1)?;
        for shape in super::inhabit::model_shapes(evaluator.tables, ty, &[]) {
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
                        let (s, t) = (
                            evaluator.eliminate(s, Elimination::Project(label))?,
                            evaluator.eliminate(t, Elimination::Project(label))?,
                        );
                        pending.push((evaluator.known(s), evaluator.known(t), ty));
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
                    pending.extend(
                        cases
                            .get(*label)
                            .map(|ty| (heap.parts[s_parts][0], heap.parts[t_parts][0], ty)),
                    );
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
                _ => {}
            }
        }
    }
    Ok(false)
}
