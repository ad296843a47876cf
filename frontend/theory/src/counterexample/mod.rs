//! Evidence that an equation is not derivable.
//!
//! Different normal forms are no evidence, since ⊤ and app2 equate terms whose erasures differ.
//! But every rule holds of what a well-typed program can observe. So this makes up well-typed
//! values for the assumptions and a well-typed use of both sides, and looks for first-order
//! results that differ.

mod inhabit;
mod meanings;
mod measure;
mod program;

use fsub_frontend::limits;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{Literal, Pattern, Term, TermKind, TermVar};
use fsub_frontend::types::{Node, Type};

use crate::normalize::{
    Defined, Definitions, Elimination, Equation, Evaluated, Evaluator, Fault, Head, Thunk, Value,
    within_budget,
};
use inhabit::Inhabitants;
use meanings::model_shapes;
use measure::Use;
pub use program::program;

const TRIALS: u64 = 600;
const STEPS_PER_FIELD: u64 = 30;
/// How many counterexamples that would not run are passed over, and the steps for seeing whether one would.
const MAX_FLAWED: usize = 12;
const RUNNING_STEPS: u64 = 300_000;
/// The steps for finding the literals of a side.
const SKETCH_STEPS: u64 = 20_000;

pub struct Counterexample {
    /// An assumption whose type is empty has none.
    values: Vec<(TermVar, Term)>,
    uses: Vec<Use>,
    /// Whether it can be evaluated by value. If not, a part that the difference does not need fails or
    /// does not end.
    runs: bool,
}

impl Counterexample {
    /// One side is `error`, and the other a value.
    pub fn of_failure() -> Counterexample {
        Counterexample { values: Vec::new(), uses: Vec::new(), runs: false }
    }
}

pub fn find(tables: &mut Tables, equation: Equation) -> Result<Option<Counterexample>, Fault> {
    let (literals, mut steps, mut found) =
        (literals(tables, equation), limits::NORMALIZATION_STEPS, Vec::new());
    let definitions = equation.definitions;
    for seed in 0..TRIALS {
        let mut inhabitants = Inhabitants::new(tables, &literals, seed);
        let inhabit = |&var| Some((var, inhabitants.closed_term(definitions.types.type_of(var)?)?));
        let values = definitions.assumed.iter().filter_map(inhabit).collect();
        let (uses, ty) = inhabitants.observation(equation.ty);
        let candidate = Counterexample { values, uses, runs: false };
        let mut world = definitions.clone();
        world.values.extend(
            candidate
                .values
                .iter()
                .map(|(var, value)| (*var, Defined { value, is_recursive: false })),
        );

        // A trial may spend half of the steps that are left.
        let mut evaluator = Evaluator::new(tables, &world, steps / 2);
        let [left, right] = results(&mut evaluator, equation, &candidate.uses);
        let differs = within_budget(differ(&mut evaluator, left, right, ty))? == Some(true);
        steps -= steps / 2 - evaluator.steps;
        if differs && runs(tables, &world, equation, &candidate.uses)? {
            return Ok(Some(Counterexample { runs: true, ..candidate }));
        }
        found.extend(differs.then_some(candidate));
        if found.len() == MAX_FLAWED {
            break;
        }
    }
    Ok(found.into_iter().next())
}

/// Those in the normal forms of the sides, which tests are best made of.
fn literals(tables: &mut Tables, equation: Equation) -> Vec<Literal> {
    let mut evaluator = Evaluator::new(tables, equation.definitions, 0);
    let forms = equation.sides.map(|side| {
        let thunk = evaluator.suspend(side, None);
        let (Ok(form) | Err(form)) = evaluator.sketch(thunk, SKETCH_STEPS);
        form
    });
    let mut literals = Vec::new();
    for term in forms.iter().map(|form| form.term()) {
        term.for_each_subterm(|part| {
            if let TermKind::Literal(literal) = &*part.kind {
                literals.push(literal.clone());
            } else if let TermKind::Case { arms, .. } = &*part.kind {
                let parts = arms.iter().flat_map(|arm| arm.pattern.parts());
                literals.extend(parts.filter_map(|it| {
                    if let Pattern::Literal(it) = it { Some(it.clone()) } else { None }
                }));
            }
        });
    }
    literals
}

fn results<'a>(
    evaluator: &mut Evaluator<'a, '_>,
    equation: Equation<'a>,
    uses: &'a [Use],
) -> [Thunk; 2] {
    equation.sides.map(|side| {
        let whole = evaluator.suspend(side, None);
        uses.iter().fold(whole, |subject, step| {
            let (subject, elimination) = match step {
                Use::Apply(argument) => {
                    (subject, Elimination::Apply(evaluator.suspend(argument, None)))
                }
                Use::Instantiate(ty) => (subject, Elimination::Instantiate(*ty)),
                Use::Unfold(ty) => (subject, Elimination::Unfold(*ty)),
                Use::Project(label) => (subject, Elimination::Project(*label)),
                Use::PassTo(function) => {
                    (evaluator.suspend(function, None), Elimination::Apply(subject))
                }
            };
            evaluator.postpone(subject, elimination)
        })
    })
}

fn runs(
    tables: &mut Tables,
    world: &Definitions,
    equation: Equation,
    uses: &[Use],
) -> Result<bool, Fault> {
    let mut evaluator = Evaluator::new(tables, world, RUNNING_STEPS);
    evaluator.is_strict = true;
    let values = world.values.values().map(|defined| defined.value).chain(equation.sides);
    let mut thunks: Vec<Thunk> = values.map(|value| evaluator.suspend(value, None)).collect();
    thunks.extend(results(&mut evaluator, equation, uses));
    let ends =
        within_budget(thunks.into_iter().try_for_each(|thunk| evaluator.force(thunk).map(drop)))?;
    Ok(ends.is_some() && !evaluator.events.failure)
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
                (recursive @ Node::Recursive(..), Value::Built(_, _, s), Value::Built(_, _, t)) => {
                    let (s, t, types) =
                        (heap.parts[s][0], heap.parts[t][0], &mut evaluator.tables.types);
                    let recursive = types.intern(recursive);
                    pending.extend(types.unrolled(recursive).map(|inside| (s, t, inside)));
                }
                (Node::Record(fields), ..) => {
                    for &(label, ty) in fields.iter() {
                        evaluator.spend(STEPS_PER_FIELD)?;
                        let [s, t] = [left, right]
                            .map(|it| evaluator.postpone(it, Elimination::Project(label)));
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
                    | Node::Recursive(..)
                    | Node::Bot
                    | Node::Operator(_)
                    | Node::Applied(..)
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
