//! Building and rewriting functions.

use crate::place::Place;
use fsub_frontend::names::Symbol;

use super::{Block, Fact, Function, Instruction, Op, Program};
use crate::ssa::{
    Atom, Atoms, BlockId, Case, Exit, ExitKind, FunctionId, Head, Position, Repr, Var, Variable,
    atoms,
};

/// A function, and the place in it where the next instruction goes.
pub(crate) struct Builder {
    pub function: Function,
    pub block: BlockId,
    /// The place of whatever is added next.
    pub place: Place,
}

impl Builder {
    pub fn new(name: Option<Symbol>, place: Place, results: Vec<Repr>) -> Builder {
        let mut function = Function { name, place, results, ..Function::default() };
        let block = function.blocks.push(Block::default());
        Builder { function, block, place }
    }

    pub fn new_block(&mut self) -> BlockId {
        self.function.blocks.push(Block::default())
    }

    pub fn parameter(&mut self, block: BlockId, variable: Variable) -> Var {
        let var = self.function.vars.push(variable);
        self.function.blocks[block].parameters.push(var);
        var
    }

    pub fn push(&mut self, instruction: Instruction) {
        self.function.blocks[self.block].instructions.push(instruction);
    }

    /// Adds the instructions and the exit of a block.
    pub fn append(&mut self, block: Block) {
        let current = &mut self.function.blocks[self.block];
        current.instructions.extend(block.instructions);
        current.exit = block.exit;
    }

    /// Adds a block, but where it would return, has `then` go on with its results instead.
    pub fn append_then(&mut self, mut block: Block, then: impl FnOnce(&mut Builder, &[Atom])) {
        for instruction in &mut block.instructions {
            instruction.position = instruction.position.within(Position::Inner);
        }
        let ExitKind::Return = block.exit.kind else { return self.append(block) };
        let exit = std::mem::take(&mut block.exit);
        self.append(block);
        self.place = exit.place;
        then(self, &exit.operands);
    }

    /// Adds an operation with results of these representations.
    pub fn emit(&mut self, op: Op, operands: Atoms, results: &[Repr], position: Position) -> Atoms {
        let results = results.iter().map(|&repr| self.function.new_var(repr)).collect();
        let instruction = Instruction { results, op, operands, position, place: self.place };
        let results = atoms(&instruction.results);
        self.push(instruction);
        results
    }

    /// Adds an operation that is no direct call, and gives its result, or unit if it has none.
    pub fn compute(&mut self, op: Op, operands: &[Atom]) -> Atom {
        let results = self.emit(op, operands.into(), op.result().as_slice(), Position::Inner);
        results.first().copied().unwrap_or(Atom::UNIT)
    }

    /// Marks that what follows is right only if a fact from the flow analysis holds.
    pub fn rely_on(&mut self, value: Atom, fact: Fact, program: &Program) {
        if program.asserts_facts {
            self.compute(Op::Assert(fact), &[value]);
        }
    }

    /// Loads every field of an object that is known to have this head and size.
    pub fn take_apart(
        &mut self,
        object: Atom,
        head: Head,
        size: usize,
        program: &Program,
    ) -> Atoms {
        self.rely_on(object, Fact::Object(head, size as u32), program);
        let load = |index| self.compute(Op::Load(head.slot(index, &program.shapes)), &[object]);
        (0..size).map(load).collect()
    }

    pub fn exit(&mut self, kind: ExitKind, operands: &[Atom]) {
        let exit = Exit { kind, operands: operands.into(), place: self.place };
        self.function.blocks[self.block].exit = exit;
    }

    pub fn tail_call(&mut self, op: Op, operands: Atoms) {
        let results = self.emit(op, operands, &self.function.results.clone(), Position::Tail);
        self.exit(ExitKind::Return, &results);
    }

    /// Goes on where the condition holds, and gives the block for where it does not.
    pub fn test(&mut self, condition: Atom) -> BlockId {
        let targets = self.branch(condition, [Case::Bool(true), Case::Bool(false)].into_iter());
        self.block = targets[0];
        targets[1]
    }

    /// Goes on where the `message` of an [`Op::Catch`] says that nothing failed, and gives the block for
    /// where something did.
    pub fn test_for_failure(&mut self, message: Atom) -> BlockId {
        let is_done = self.compute(Op::IsNoMessage, &[message]);
        self.test(is_done)
    }

    /// Ends the block with a branch, and gives a new block for each case.
    pub fn branch(&mut self, subject: Atom, cases: impl Iterator<Item = Case>) -> Vec<BlockId> {
        let cases: Vec<_> = cases.map(|case| (case, self.new_block())).collect();
        let targets = cases.iter().map(|case| case.1).collect();
        self.exit(ExitKind::Branch(cases), &[subject]);
        targets
    }

    /// Stands in for `call` with a choice between two ways to get its one result: each is an
    /// atom, or an operation to be done on some. Afterwards the atoms in `kept` have their values
    /// if the first way was taken, and are unit if not.
    pub fn choose(
        &mut self,
        call: &Instruction,
        condition: Atom,
        arms: [(Option<Op>, &[Atom]); 2],
        kept: &mut [Atom],
    ) {
        let otherwise = self.test(condition);
        let after = self.new_block();
        self.function.blocks[after].parameters.push(call.results[0]);
        let ways = [
            (self.block, Atoms::from(&*kept)),
            (otherwise, Atoms::from_elem(Atom::UNIT, kept.len())),
        ];
        for ((target, kept), (op, operands)) in ways.into_iter().zip(arms) {
            self.block = target;
            let mut results = match op {
                Some(op) => self.emit(op, operands.into(), &[Repr::Value], call.position),
                None => operands.into(),
            };
            results.extend(kept);
            self.exit(
                if call.is_tail() { ExitKind::Return } else { ExitKind::Jump(after) },
                &results,
            );
        }
        kept.fill_with(|| Atom::Var(self.parameter(after, Variable::VALUE)));
        self.block = after;
    }

    pub fn finish(mut self) -> Function {
        self.function.reorder();
        self.function
    }
}

impl Function {
    pub(crate) fn add_parameter(&mut self) -> Atom {
        let parameter = self.new_var(Repr::Value);
        self.blocks[BlockId::ENTRY].parameters.push(parameter);
        Atom::Var(parameter)
    }

    /// A function with the same signature, which only tail-calls `target`.
    pub(crate) fn forwarder(&self, target: FunctionId) -> Function {
        let mut builder = Builder::new(self.name, self.place, self.results.clone());
        let copy = |&var| Atom::Var(builder.parameter(BlockId::ENTRY, self.vars[var]));
        let arguments = self.parameters().iter().map(copy).collect();
        builder.tail_call(Op::Call(target), arguments);
        builder.finish()
    }

    /// Replaces each instruction by what `replace` builds for it, which may be several blocks.
    pub(crate) fn rewrite(&mut self, mut replace: impl FnMut(&mut Builder, Instruction)) {
        self.rewrite_blocks(|builder, block| {
            for instruction in block.instructions {
                builder.place = instruction.place;
                replace(builder, instruction);
            }
            builder.function.blocks[builder.block].exit = block.exit;
        });
    }

    /// Has `refill` build each block anew, given what it held. Only its parameters are left in.
    pub(crate) fn rewrite_blocks(&mut self, mut refill: impl FnMut(&mut Builder, Block)) {
        let (count, place) = (self.blocks.len(), self.place);
        let mut builder = Builder { function: std::mem::take(self), block: BlockId::ENTRY, place };
        for id in builder.function.blocks.keys() {
            let block = std::mem::take(&mut builder.function.blocks[id]);
            builder.function.blocks[id].parameters.clone_from(&block.parameters);
            builder.block = id;
            refill(&mut builder, block);
        }
        *self = if builder.function.blocks.len() == count {
            builder.function
        } else {
            builder.finish()
        };
    }
}
