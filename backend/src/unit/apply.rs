//! The functions behind calls with too few or too many arguments.
//!
//! An unknown call goes straight to the closure's code if the arity matches, and otherwise to the
//! *adapter* for its number of arguments. A partial application is an ordinary closure whose code
//! completes the call. Both are written in the back end's own input language, and only for the
//! combinations that the program can bring about.

use cranelift_entity::EntityRef;
use fsub_middle::closures::{
    Atom, Block, BlockId, Callee, Case, ExitKind, Function, FunctionId, Head, Instruction,
    MAX_ARITY, Op, Place, Position, Repr,
};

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
        let subject = draft.emit(Op::Arity, &operands[..1], Repr::Int);
        let mut cases = Vec::new();
        for arity in members(arities).filter(|&arity| arity != count) {
            cases.push((Case::Int(arity as i64), draft.start_block()));
            if arity < count {
                let (now, later) = operands.split_at(1 + arity);
                let function = draft.emit(Op::Call(Callee::Exact), now, Repr::Value);
                draft.finish(
                    Op::Call(Callee::Unknown),
                    &[&[function], later].concat(),
                    Position::Tail,
                );
            } else {
                let role = Role::Partial { held: count, missing: arity - count };
                let code = self.find(role).expect("every shortfall has its code");
                draft.finish(Op::Allocate(Head::Closure(code)), &operands, Position::Inner);
            }
        }
        cases.last_mut().expect("an adapter has a mismatch to handle").0 = Case::Default;
        let exit = &mut draft.function.blocks[BlockId::ENTRY].exit;
        (exit.kind, exit.operands) = (ExitKind::Branch(cases), [subject][..].into());
        draft.function
    }
}

/// A partial application holds a function and then its first arguments.
fn partial(held: usize, missing: usize) -> Function {
    let (mut draft, parameters) = Draft::new(1 + missing);
    let capture = |index| draft.emit(Op::Capture(index), &parameters[..1], Repr::Value);
    let operands: Vec<_> = (0..=held as u32).map(capture).chain(parameters[1..].to_vec()).collect();
    draft.finish(Op::Call(Callee::Exact), &operands, Position::Tail);
    draft.function
}

/// Without 0: a suspension is never the target of an unknown call.
fn members(set: Counts) -> impl Iterator<Item = usize> {
    (1..=MAX_ARITY).filter(move |&count| set[count])
}

fn mismatches(calls: Counts, arities: Counts) -> impl Iterator<Item = (usize, usize)> {
    let pairs = members(calls).flat_map(move |count| members(arities).map(move |a| (count, a)));
    pairs.filter(|(count, arity)| count != arity)
}

/// A function under construction, and the block that is being written.
struct Draft {
    function: Function,
    block: BlockId,
}

impl Draft {
    fn new(parameter_count: usize) -> (Draft, Vec<Atom>) {
        let mut function = Function { results: vec![Repr::Value], ..Function::default() };
        let parameters: Vec<_> =
            (0..parameter_count).map(|_| function.new_var(Repr::Value)).collect();
        let operands = parameters.iter().copied().map(Atom::Var).collect();
        let block = function.blocks.push(Block { parameters, ..Block::default() });
        (Draft { function, block }, operands)
    }

    fn start_block(&mut self) -> BlockId {
        self.block = self.function.blocks.push(Block::default());
        self.block
    }

    fn emit(&mut self, op: Op, operands: &[Atom], repr: Repr) -> Atom {
        let result = self.function.new_var(repr);
        let instruction = Instruction::new(&[result], op, operands, Place::default());
        self.function.blocks[self.block].instructions.push(instruction);
        Atom::Var(result)
    }

    /// Ends the block by returning the result of an operation.
    fn finish(&mut self, op: Op, operands: &[Atom], position: Position) {
        let result = self.emit(op, operands, Repr::Value);
        let Block { instructions, exit, .. } = &mut self.function.blocks[self.block];
        instructions.last_mut().expect("it was just added").position = position;
        (exit.kind, exit.operands) = (ExitKind::Return, [result][..].into());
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
