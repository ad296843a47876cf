//! The functions behind calls with too few or too many arguments.
//!
//! An unknown call goes straight to the closure's code if the arity matches, and otherwise to the
//! *adapter* for its number of arguments. A partial application is an ordinary closure whose code
//! completes the call. Both are written in the back end's own input language, and only for the
//! combinations that the program can bring about.

use cranelift_entity::{EntityRef, PrimaryMap};
use fsub_middle::closures::{
    Block, BlockId, Call, Callee, Closure, Function, FunctionId, Instruction, MAX_ARITY, Op,
    Operand, Repr, Terminator, Var, Variable,
};
use fsub_middle::place::Place;

/// A set of numbers of arguments.
pub type Counts = [bool; MAX_ARITY + 1];

#[derive(Default)]
pub struct Adapters {
    /// Numbered on from the program's own.
    pub functions: Vec<Function>,
    first: usize,
    roles: Vec<Role>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Applies a function to so many arguments, given that its arity is another.
    Apply(usize),
    Partial {
        held: usize,
        missing: usize,
    },
}

impl Adapters {
    /// The adapters for unknown `calls` to closures of some `arities`, numbered from `first`.
    pub fn new(first: usize, mut calls: Counts, mut arities: Counts) -> Adapters {
        // Too few arguments make a new arity, and too many a new call; each is smaller.
        for _ in 0..MAX_ARITY {
            for (count, arity) in mismatches(calls, arities) {
                let set = if count < arity { &mut arities } else { &mut calls };
                set[count.abs_diff(arity)] = true;
            }
        }
        let mut roles: Vec<Role> = mismatches(calls, arities).map(|m| Role::Apply(m.0)).collect();
        roles.dedup();
        let too_few = mismatches(calls, arities).filter(|(count, arity)| count < arity);
        roles.extend(too_few.map(|(held, arity)| Role::Partial { held, missing: arity - held }));

        let mut adapters = Adapters { functions: Vec::new(), first, roles };
        let build = |role: &Role| match *role {
            Role::Apply(count) => adapters.apply(count, arities),
            Role::Partial { held, missing } => partial(held, missing),
        };
        adapters.functions = adapters.roles.iter().map(build).collect();
        adapters
    }

    /// There is no adapter for a number of arguments that every closure takes.
    pub fn find(&self, role: Role) -> Option<FunctionId> {
        let index = self.roles.iter().position(|&other| other == role)?;
        Some(FunctionId::new(self.first + index))
    }

    pub fn role(&self, function: FunctionId) -> Option<Role> {
        self.roles.get(function.index().checked_sub(self.first)?).copied()
    }

    /// The number of fields in each kind of partial application.
    pub fn closure_fields(&self) -> impl Iterator<Item = (FunctionId, usize)> {
        self.roles.iter().zip(self.first..).filter_map(|(role, index)| match role {
            Role::Apply(_) => None,
            Role::Partial { held, .. } => Some((FunctionId::new(index), 1 + held)),
        })
    }

    fn apply(&self, count: usize, arities: Counts) -> Function {
        let (mut draft, operands) = Draft::new(1 + count);
        let (function, arguments) = (operands[0], &operands[1..]);
        let subject = draft.emit(Function::ENTRY, Op::Arity(function), Repr::Int);
        let mut cases = Vec::new();
        for arity in members(arities).filter(|&arity| arity != count) {
            let block = draft.block();
            cases.push((arity as i64, block));
            draft.0.blocks[block].terminator = if arity < count {
                let (now, later) = arguments.split_at(arity);
                let call = Call { callee: Callee::Exact(function), arguments: now.to_vec() };
                let callee = Callee::Unknown(draft.emit(block, Op::Call(call), Repr::Value));
                Terminator::TailCall(Call { callee, arguments: later.to_vec() })
            } else {
                let role = Role::Partial { held: count, missing: arity - count };
                let function = self.find(role).expect("every shortfall has its code");
                let closure = Op::Closure(Closure { function, captures: operands.clone() });
                Terminator::Return(vec![draft.emit(block, closure, Repr::Value)])
            };
        }
        let (_, default) = cases.pop().expect("an adapter has a mismatch to handle");
        draft.finish(Terminator::Switch { subject, cases, default })
    }
}

fn partial(held: usize, missing: usize) -> Function {
    let (mut draft, parameters) = Draft::new(1 + missing);
    let mut capture = |index: usize| {
        draft.emit(Function::ENTRY, Op::Capture(parameters[0], index as u32), Repr::Value)
    };
    let callee = Callee::Exact(capture(0));
    let arguments = (1..=held).map(capture).chain(parameters[1..].iter().copied()).collect();
    draft.finish(Terminator::TailCall(Call { callee, arguments }))
}

/// Without 0: a suspension is never the target of an unknown call.
fn members(set: Counts) -> impl Iterator<Item = usize> {
    (1..=MAX_ARITY).filter(move |&count| set[count])
}

fn mismatches(calls: Counts, arities: Counts) -> impl Iterator<Item = (usize, usize)> {
    let pairs = members(calls).flat_map(move |count| members(arities).map(move |a| (count, a)));
    pairs.filter(|(count, arity)| count != arity)
}

/// A function under construction.
struct Draft(Function);

impl Draft {
    fn new(parameter_count: usize) -> (Draft, Vec<Operand>) {
        let mut draft = Draft(Function {
            name: None,
            place: Place::default(),
            vars: PrimaryMap::new(),
            blocks: PrimaryMap::new(),
            results: vec![Repr::Value],
        });
        let entry = draft.block();
        let parameters: Vec<Var> = (0..parameter_count).map(|_| draft.var(Repr::Value)).collect();
        let operands = parameters.iter().copied().map(Operand::Var).collect();
        draft.0.blocks[entry].parameters = parameters;
        (draft, operands)
    }

    fn var(&mut self, repr: Repr) -> Var {
        self.0.vars.push(Variable { name: None, repr })
    }

    fn block(&mut self) -> BlockId {
        self.0.blocks.push(Block {
            parameters: Vec::new(),
            instructions: Vec::new(),
            terminator: Terminator::Unreachable,
            place: Place::default(),
        })
    }

    fn emit(&mut self, block: BlockId, op: Op, repr: Repr) -> Operand {
        let result = self.var(repr);
        let results = [result].into_iter().collect();
        self.0.blocks[block].instructions.push(Instruction {
            results,
            op,
            place: Place::default(),
        });
        Operand::Var(result)
    }

    fn finish(mut self, entry_terminator: Terminator) -> Function {
        self.0.blocks[Function::ENTRY].terminator = entry_terminator;
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn roles(calls: &[usize], arities: &[usize]) -> Vec<Role> {
        let set = |members: &[usize]| std::array::from_fn(|count| members.contains(&count));
        Adapters::new(0, set(calls), set(arities)).roles
    }

    #[test]
    fn matching_calls_need_no_adapter() {
        assert_eq!(roles(&[2], &[0, 2]), []);
    }

    #[test]
    fn partial_applications_can_be_partly_applied_again() {
        let partial = |missing| Role::Partial { held: 1, missing };
        assert_eq!(roles(&[1], &[3]), [Role::Apply(1), partial(1), partial(2)]);
    }
}
