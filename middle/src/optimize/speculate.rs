//! Avoids the partial application in `f a (g x)`, where `f` is unknown.
//!
//! `f a` must run before `g x`. But if `f` waits for a further argument, `f a` does nothing, and
//! can be put off until all arguments are there. A test of the arity decides which way to go.

use cranelift_entity::SecondaryMap;
use fsub_frontend::primitive::Comparison;
use rustc_hash::FxHashMap;

use super::tidy::tidy;
use crate::erased::Primitive;
use crate::flow::Flow;
use crate::lifted::{Builder, Census, Function, Instruction, Op, Program};
use crate::ssa::{Atom, Atoms, FunctionId, MAX_ARITY, Substitution, Var};

pub(super) fn speculate(program: &mut Program) {
    let census = Census::of(program);
    let flow = Flow::of(program, &census);
    for id in census.functions {
        let consumers = consumers(&program.functions[id]);
        if consumers.is_empty() {
            continue;
        }
        let mut function = std::mem::take(&mut program.functions[id]);
        let mut speculator = Speculator {
            id,
            program,
            flow: &flow,
            consumers,
            postponed: FxHashMap::default(),
            substitution: Substitution::new(),
        };
        function.rewrite(|builder, instruction| speculator.instruction(builder, instruction));
        function.substitute(&speculator.substitution);
        tidy(&mut function);
        program.functions[id] = function;
    }
}

/// An application or a force that is the only use of its callee.
#[derive(Clone, Copy)]
struct Consumer {
    arguments: usize,
    result: Var,
}

fn consumers(function: &Function) -> SecondaryMap<Var, Option<Consumer>> {
    let uses = function.use_counts();
    let mut consumers = SecondaryMap::new();
    for Instruction { op, operands, results, .. } in function.instructions() {
        if let (Op::Apply | Op::Force, &[Atom::Var(callee), ..]) = (op, &operands[..])
            && uses[callee] == 1
        {
            consumers[callee] =
                Some(Consumer { arguments: operands.len() - 1, result: results[0] });
        }
    }
    consumers
}

/// An application that has perhaps been put off.
struct Postponed {
    /// Whether it has, or `None` if that is certain. Its result is then the function itself.
    condition: Option<Atom>,
    arguments: Atoms,
    /// How many arguments are put off in all.
    planned: usize,
}

struct Speculator<'f> {
    id: FunctionId,
    program: &'f Program,
    flow: &'f Flow,
    consumers: SecondaryMap<Var, Option<Consumer>>,
    postponed: FxHashMap<Atom, Postponed>,
    substitution: Substitution,
}

impl Speculator<'_> {
    fn instruction(&mut self, builder: &mut Builder, call: Instruction) {
        let (Op::Apply | Op::Force, &[callee, ref arguments @ ..]) = (call.op, &call.operands[..])
        else {
            return builder.push(call);
        };
        let Some(mut postponed) =
            self.postponed.remove(&callee).or_else(|| self.start(builder, &call))
        else {
            return builder.push(call);
        };
        postponed.arguments.extend_from_slice(arguments);
        let last = postponed.arguments.len() > postponed.planned;
        let mut operands = Atoms::from_elem(callee, 1);
        if last {
            operands.extend_from_slice(&postponed.arguments);
        }
        let result = call.results[0];
        match postponed.condition {
            Some(condition) => {
                let arms = [
                    (last.then_some(Op::Apply), &operands[..]),
                    (Some(call.op), &call.operands[..]),
                ];
                // A function that has had its arguments may be done with them.
                let kept = if last { &mut [] } else { &mut postponed.arguments[..] };
                builder.choose(&call, condition, arms, kept);
            }
            None if last => builder.push(Instruction { operands, ..call }),
            None => self.substitution[result] = Some(callee),
        }
        if !last {
            self.postponed.insert(Atom::Var(result), postponed);
        }
    }

    /// Plans for the chain of applications that starts with `call`, if there is one.
    fn start(&self, builder: &mut Builder, call: &Instruction) -> Option<Postponed> {
        let callee = call.operands[0];
        let kind = self.flow.kind(self.id, callee);
        let (fewest, most) = kind.arities().unwrap_or((1, MAX_ARITY));
        let (mut planned, mut passed) = (0, call.operands.len() - 1);
        let chain =
            std::iter::successors(self.consumers[call.results[0]], |it| self.consumers[it.result]);
        for consumer in chain.take(2 * MAX_ARITY).filter(|consumer| consumer.arguments > 0) {
            if passed >= most.min(MAX_ARITY) {
                break;
            }
            (planned, passed) = (passed, passed + consumer.arguments);
        }
        if call.op == Op::Force || planned == 0 {
            return None;
        }
        if let Some(arity) = kind.arity_fact() {
            builder.rely_on(callee, arity, self.program);
        }
        let condition = (fewest <= planned).then(|| {
            let arity = builder.compute(Op::Arity, &[callee]);
            let greater = Op::Primitive(Primitive::CompareInts(Comparison::Greater));
            builder.compute(greater, &[arity, Atom::Int(planned as i64)])
        });
        Some(Postponed { condition, arguments: Atoms::new(), planned })
    }
}

#[cfg(test)]
mod tests {
    use super::speculate;
    use crate::optimize::tests::Trial;

    #[test]
    fn a_function_that_waits_gets_its_arguments_together() {
        let source = "def use (f: Nat -> Nat -> Nat) : Nat = f 1 (n + 1); use (lambda a b. a);";
        Trial::resolved(source).rewrites(speculate, "apply f(1);", "apply f(1, v)");
    }

    #[test]
    fn a_function_that_may_not_wait_is_asked() {
        let source = "def use (f: Nat -> Nat -> Nat) : Nat = f 1 (n + 1);
            use (lambda a b. a) + use (lambda a. (println \"\"; lambda b. a));";
        Trial::resolved(source).rewrites(speculate, "use(f); v = apply", "arity(f)");
    }
}
