//! Turns two common sorts of linear recursion into loops.
//!
//! If all that is left after the recursive call is to put its result in a constructor, the
//! constructor is allocated first and filled in later. If what is left is the same at every level,
//! one loop counts the levels on the way down and another repeats that work on the way up. Effects
//! keep their order.

mod depth;

use cranelift_entity::EntitySet;
use fsub_frontend::primitive::{Arithmetic, Comparison};
use rustc_hash::FxHashMap;

use super::loops::make_loop;
use super::simplify::{Inlining, Knowledge, simplify};
use super::tidy::tidy;
use crate::erased::{Primitive, Tag};
use crate::lifted::{Block, Builder, Function, Instruction, Op, Program};
use crate::place::Place;
use crate::ssa::{
    Atom, Atoms, BlockId, ExitKind, FunctionId, Head, Position, Var, Variable, atoms,
};
use depth::{Depth, deeper};

/// The loop is a second copy of the function, so a large one is left alone.
const MAX_SIZE: usize = 200;
/// Next to more work than this at each level, a call costs little.
const MAX_STEP: usize = 24;

/// Gives the recursive functions that it left as they were.
pub(super) fn loop_linear_recursion(program: &mut Program) -> Vec<FunctionId> {
    let (knowledge, census) = Knowledge::of(program);
    let mut looper = Looper { program, knowledge };
    let mut recursive = census.functions;
    recursive.retain(|&id| looper.knowledge.summaries[id].recursive && !looper.try_loop(id));
    recursive
}

/// The field of a constructor that the result of a recursive call goes to.
type Hole = (Tag, u32);

fn recursive_call(block: &Block, id: FunctionId) -> Option<usize> {
    block.instructions.iter().position(|instruction| instruction.op == Op::Call(id))
}

/// The hole that every recursive call fills, if there is one.
fn common_hole(function: &Function, id: FunctionId) -> Option<Hole> {
    let uses = function.use_counts();
    let mut holes = function.blocks.values().filter_map(|block| {
        let (call, rest) = block.instructions[recursive_call(block, id)?..].split_first()?;
        Some(hole(call, rest, block).filter(|_| uses[call.results[0]] == 1))
    });
    let first = holes.next()??;
    holes.all(|other| other == Some(first)).then_some(first)
}

fn hole(call: &Instruction, rest: &[Instruction], block: &Block) -> Option<Hole> {
    let (Op::Allocate(Head::Constructor(tag)), &[result]) = (rest.last()?.op, &call.results[..])
    else {
        return None;
    };
    let last = rest.last()?;
    let index = last.operands.iter().position(|&field| field == Atom::Var(result))?;
    let returned =
        matches!(block.exit.kind, ExitKind::Return) && block.exit.operands == atoms(&last.results);
    (returned && rest.iter().all(|it| it.op.is_harmless())).then_some((tag, index as u32))
}

/// At most how many words are allocated after a recursive call. The loop allocates them before it.
fn early_words(function: &Function, id: FunctionId) -> u32 {
    let words = |instruction: &Instruction| 1 + instruction.operands.len() as u32;
    let after_call = |block: &Block| {
        Some(block.instructions[recursive_call(block, id)? + 1..].iter().map(words).sum())
    };
    function.blocks.values().filter_map(after_call).max().unwrap_or(0)
}

/// What the function does after its only recursive call, as a function of its own parameters and
/// the call's results, provided that this uses nothing that differs between levels.
fn repeated_step(function: &Function, id: FunctionId) -> Option<Function> {
    let mut sites = function.blocks.iter().filter_map(|it| Some((it.0, recursive_call(it.1, id)?)));
    let (site, index) = sites.next().filter(|_| sites.next().is_none())?;
    let mut step = function.clone();
    let mut rest = std::mem::take(&mut step.blocks[site]);
    let call = rest.instructions.drain(..=index).next_back()?;
    let fixed =
        function.parameters().iter().zip(&call.operands).filter(|it| Atom::Var(*it.0) == *it.1);
    let mut known = EntitySet::<Var>::new();
    known.extend(fixed.map(|it| *it.0).chain(call.results.iter().copied()));
    if !leads_only_forward(function, site) {
        return None;
    }
    rest.parameters = [function.parameters(), &call.results].concat();
    step.blocks[BlockId::ENTRY] = rest;
    step.reorder();
    known.extend(step.blocks.values().skip(1).flat_map(|block| &block.parameters).copied());
    known.extend(step.instructions().flat_map(|instruction| &instruction.results).copied());
    let closed = step.operands().filter_map(Atom::var).all(|var| known.contains(var));
    (closed && step.size() <= MAX_STEP && step.instructions().all(|it| it.op != Op::Call(id)))
        .then_some(step)
}

/// The small constant that a step adds to the call's result, if that is all it does.
fn increment(step: &Function, fixed: usize) -> Option<(i16, Place)> {
    let block = step.blocks.values().next_back().filter(|_| step.blocks.len() == 1)?;
    let [addition] = &block.instructions[..] else { return None };
    let (Atom::Var(result), constant) = addition.checked_increment()? else { return None };
    let only =
        step.parameters()[fixed..] == [result] && block.exit.operands == atoms(&addition.results);
    Some((i16::try_from(constant).ok().filter(|_| only)?, addition.place))
}

/// Whether no path from `start` returns to it or to a block before it.
fn leads_only_forward(function: &Function, start: BlockId) -> bool {
    let mut reached = EntitySet::new();
    reached.insert(start);
    function.blocks.iter().all(|(id, block)| {
        !reached.contains(id)
            || block.exit.successors().all(|next| {
                reached.insert(next);
                next > start
            })
    })
}

struct Looper<'p> {
    program: &'p mut Program,
    knowledge: Knowledge,
}

impl Looper<'_> {
    /// Says whether the function has become a loop.
    fn try_loop(&mut self, id: FunctionId) -> bool {
        if self.knowledge.summaries[id].size > MAX_SIZE {
            return false;
        }
        let function = self.program.functions[id].clone();
        if let Some(hole) = common_hole(&function, id) {
            self.construct_first(id, function, hole);
        } else if let Some(step) = repeated_step(&function, id) {
            self.count_levels(id, function, step);
        } else {
            return false;
        }
        true
    }

    fn construct_first(&mut self, id: FunctionId, mut function: Function, (tag, index): Hole) {
        let depth = Depth::new(self.program, &mut self.knowledge, id, early_words(&function, id));
        let filler_id = self.program.functions.push(Function::default());
        let reserve = |builder: &mut Builder, Block { mut instructions, .. }, at: usize| {
            let call = instructions.remove(at);
            let last = instructions.len() - 1;
            instructions[last].op = Op::Reserve(tag, index);
            instructions[last].operands[index as usize] = Atom::UNIT;
            let object = Atom::Var(instructions[last].results[0]);
            instructions.into_iter().for_each(|instruction| builder.push(instruction));
            builder.place = call.place;
            (call.operands, object)
        };

        let mut filler = function.clone();
        let levels = depth.limit(&mut filler);
        filler.results.clear();
        let unfilled = filler.add_parameter();
        filler.rewrite_blocks(|builder, block| match recursive_call(&block, id) {
            Some(at) => {
                let (mut arguments, object) = reserve(builder, block, at);
                builder.compute(Op::Fill(tag, index), &[unfilled, object]);
                arguments.extend([deeper(builder, levels), object]);
                builder.tail_call(Op::Call(filler_id), arguments);
            }
            None => builder.append_then(block, |builder, results| {
                builder.compute(Op::Fill(tag, index), &[unfilled, results[0]]);
                builder.exit(ExitKind::Return, &[]);
            }),
        });
        self.install(filler_id, filler, &[]);

        function.rewrite_blocks(|builder, block| match recursive_call(&block, id) {
            Some(at) => {
                let (mut arguments, object) = reserve(builder, block, at);
                arguments.extend([Atom::Int(0), object]);
                depth.enter(
                    builder,
                    Instruction::new(&[], Op::Call(filler_id), &arguments, builder.place),
                );
                builder.exit(ExitKind::Return, &[object]);
            }
            None => builder.append(block),
        });
        self.install(id, function, &[filler_id]);
    }

    /// The outermost level stays as it is, so that a tail call at its end remains one.
    fn count_levels(&mut self, id: FunctionId, mut function: Function, step: Function) {
        let ascent = self.ascent(step, function.parameters().len());
        let descent_id = self.program.functions.push(Function::default());
        let parameters = atoms(function.parameters());
        let depth = Depth::new(self.program, &mut self.knowledge, id, 0);
        let mut descent = function.clone();
        let levels = depth.limit(&mut descent);
        descent.rewrite_blocks(|builder, mut block| match recursive_call(&block, id) {
            Some(at) => {
                let call = block.instructions.split_off(at).swap_remove(0);
                builder.append(block);
                builder.place = call.place;
                let deeper = deeper(builder, levels);
                builder.tail_call(
                    Op::Call(descent_id),
                    call.operands.into_iter().chain([deeper]).collect(),
                );
            }
            None => builder.append_then(block, |builder, results| {
                let arguments = parameters.iter().chain(results).chain([&levels]);
                builder.tail_call(Op::Call(ascent), arguments.copied().collect());
            }),
        });
        descent.reorder();
        self.install(descent_id, descent, &[ascent]);

        function.rewrite(|builder, mut instruction| {
            if instruction.op != Op::Call(id) {
                return builder.push(instruction);
            }
            instruction.op = Op::Call(descent_id);
            instruction.operands.push(Atom::Int(0));
            depth.enter(builder, instruction);
        });
        self.install(id, function, &[descent_id]);
    }

    /// Repeats a step, whose first parameters are `fixed`, once for each level of a depth.
    fn ascent(&mut self, step: Function, fixed: usize) -> FunctionId {
        let mut builder = Builder::new(step.name, step.place, step.results.clone());
        let copy = |&var| Atom::Var(builder.parameter(BlockId::ENTRY, step.vars[var]));
        let parameters: Atoms = step.parameters().iter().map(copy).collect();
        let depth = Atom::Var(builder.parameter(BlockId::ENTRY, Variable::VALUE));
        if let Some((increment, place)) = increment(&step, fixed) {
            builder.place = place;
            let sum = add_for_each_level(&mut builder, parameters[fixed], increment, depth);
            builder.exit(ExitKind::Return, &[sum]);
            return self.knowledge.add(self.program, builder.finish());
        }
        let id = self.program.functions.push(Function::default());
        let results = step.results.clone();
        let step = self.knowledge.add(self.program, step);

        let equal = Op::Primitive(Primitive::CompareInts(Comparison::Equal));
        let done = builder.compute(equal, &[depth, Atom::Int(0)]);
        let repeat = builder.test(done);
        builder.exit(ExitKind::Return, &parameters[fixed..]);
        builder.block = repeat;
        let mut arguments = Atoms::from(&parameters[..fixed]);
        arguments.extend(builder.emit(Op::Call(step), parameters, &results, Position::Inner));
        let subtract = Op::Unchecked(Arithmetic::Subtract);
        arguments.push(builder.compute(subtract, &[depth, Atom::Int(1)]));
        builder.tail_call(Op::Call(id), arguments);
        self.install(id, builder.finish(), &[step]);
        id
    }

    /// Stores a function, with the helpers inlined and its tail calls to itself as a loop.
    fn install(&mut self, id: FunctionId, mut function: Function, helpers: &[FunctionId]) {
        make_loop(&mut function, id);
        tidy(&mut function);
        self.knowledge.replace(self.program, id, function);
        let bodies: FxHashMap<_, _> = helpers.iter().map(|&helper| (helper, helper)).collect();
        let function = simplify(self.program, &mut self.knowledge, id, Inlining::Exactly(&bodies));
        self.knowledge.replace(self.program, id, function);
    }
}

/// The sum moves one way only, so it overflows at some level just if it does at the last.
fn add_for_each_level(builder: &mut Builder, start: Atom, increment: i16, depth: Atom) -> Atom {
    let multiply = Op::Unchecked(Arithmetic::Multiply);
    let total = builder.compute(multiply, &[depth, Atom::Int(increment.into())]);
    builder.compute(Op::Primitive(Primitive::Int(Arithmetic::Add)), &[start, total])
}

#[cfg(test)]
mod tests {
    use super::loop_linear_recursion;
    use crate::optimize::tests::Trial;
    use crate::tests::assert_has;

    #[test]
    fn a_constructor_is_made_first_and_filled_later() {
        let source =
            "def f (k: Nat) : List Nat = if k == 0 then Nil else Cons k (f (pred k)); f n;";
        let looped = Trial::resolved(source).after(loop_linear_recursion).listing();
        assert_has(&looped, "v = reserve Cons(k, 0); fill v[1] = v");
        assert_has(&looped, "isTooDeep(v)");
    }

    #[test]
    fn equal_steps_are_done_at_once() {
        let source = "def f (k: Nat) : Nat = if k == 0 then 0 else 3 + f (pred k); f n;";
        let looped = Trial::resolved(source).after(loop_linear_recursion).listing();
        assert_has(&looped, "unchecked v * 3");
    }

    #[test]
    fn a_step_that_differs_between_levels_stays_a_recursion() {
        let source = "def f (k: Nat) : Nat = if k == 0 then 0 else k + f (pred k); f n;";
        assert_eq!(loop_linear_recursion(&mut Trial::resolved(source).program).len(), 1);
    }
}
