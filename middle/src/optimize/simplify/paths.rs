//! Follows control through the blocks of one function body.
//!
//! A path is one way of arriving at a point of the old function. Paths that meet are usually
//! merged, with a parameter for each variable on which they differ. But a path stays apart for a
//! few instructions when it knows a value that they inspect. That one rule gives jump threading,
//! case-of-case, and direct calls where each branch has made a different closure.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::{Outcomes, Simplifier};
use crate::lifted::{Block, Function, Instruction, Op};
use crate::optimize::summary::Summary;
use crate::place::Place;
use crate::ssa::{Atom, Atoms, BlockId, Case, Exit, ExitKind, FunctionId, Position, Var};

/// How many instructions a path may copy to reach one that it can simplify.
const LOOKAHEAD: usize = 6;
/// How many instructions a path may copy to reach a return.
const MAX_EPILOGUE: usize = 2;
/// Limits on paths that stay apart, which keep the walk linear.
const MAX_PATHS: usize = 64;
const MAX_BINDINGS: usize = 24;

#[derive(Clone)]
struct Path {
    /// The unfinished new block in which it has arrived.
    block: BlockId,
    /// The old variables whose values may be different on other paths.
    bindings: SmallVec<[(Var, Atom); 2]>,
}

type Paths = SmallVec<[Path; 1]>;

/// The walk through one body.
struct Frame<'f> {
    function: &'f Function,
    summary: &'f Summary,
    /// Those of the call that the body replaces.
    position: Position,
    place: Place,
    /// The values of the old variables on which all paths agree.
    values: SecondaryMap<Var, Atom>,
    arrivals: SecondaryMap<BlockId, Vec<Path>>,
    /// The new block for each old one that heads a loop.
    headers: SecondaryMap<BlockId, Option<BlockId>>,
    returns: Outcomes,
}

impl Path {
    fn get(&self, var: Var) -> Option<Atom> {
        self.bindings.iter().find(|binding| binding.0 == var).map(|binding| binding.1)
    }
}

impl Frame<'_> {
    fn translate(&self, path: &Path, operands: &[Atom]) -> Atoms {
        let value =
            |atom: Atom| atom.var().map_or(atom, |var| path.get(var).unwrap_or(self.values[var]));
        operands.iter().copied().map(value).collect()
    }

    fn send(&mut self, mut path: Path, target: BlockId, arguments: &[Atom]) {
        path.bindings.retain(|binding| self.summary.lifetimes[binding.0].1 >= target.as_u32());
        let parameters = &self.function.blocks[target].parameters;
        path.bindings.extend(parameters.iter().copied().zip(arguments.iter().copied()));
        self.arrivals[target].push(path);
    }

    /// On the only path through a block, the variables that the block defines have one value.
    fn settle(&mut self, path: &mut Path, block: BlockId) {
        path.bindings.retain(|&mut (var, value)| {
            let local = self.summary.lifetimes[var].0 == block.as_u32();
            if local {
                self.values[var] = value;
            }
            !local
        });
    }
}

impl Simplifier<'_, '_> {
    /// Copies the body of a function into the current block, and gives the ways it returns.
    pub(super) fn walk(
        &mut self,
        id: FunctionId,
        arguments: &[Atom],
        position: Position,
    ) -> Outcomes {
        let function = &self.functions[id];
        let mut frame = Frame {
            function,
            summary: &self.summaries[id],
            position,
            place: self.new.place,
            values: SecondaryMap::with_default(Atom::UNIT),
            arrivals: SecondaryMap::new(),
            headers: SecondaryMap::new(),
            returns: Outcomes::new(),
        };
        frame.values.resize(function.vars.len());
        let start = Path { block: self.new.block, bindings: SmallVec::new() };
        frame.send(start, BlockId::ENTRY, arguments);
        for block in function.blocks.keys() {
            let paths = Paths::from_vec(std::mem::take(&mut frame.arrivals[block]));
            if !paths.is_empty() {
                self.block(&mut frame, block, paths);
            }
        }
        frame.returns
    }

    fn block(&mut self, frame: &mut Frame, id: BlockId, mut paths: Paths) {
        let block = &frame.function.blocks[id];
        if frame.summary.loop_headers.contains(id) {
            paths = [self.enter_loop(frame, id, paths)].into();
        }
        for (index, instruction) in block.instructions.iter().enumerate() {
            for path in self.converge(frame, id, index, std::mem::take(&mut paths)) {
                self.instruction(frame, instruction, path, &mut paths);
            }
        }
        for path in self.converge(frame, id, block.instructions.len(), paths) {
            self.leave(frame, block, path);
        }
    }

    fn enter_loop(&mut self, frame: &mut Frame, id: BlockId, paths: Paths) -> Path {
        let mut path = self.merge(frame, paths);
        frame.settle(&mut path, id);
        let header = self.new_block([path.block].into_iter());
        let mut arguments = Atoms::new();
        for &old in &frame.function.blocks[id].parameters {
            arguments.push(frame.values[old]);
            frame.values[old] = Atom::Var(self.new.parameter(header, frame.function.vars[old]));
        }
        self.jump(path.block, header, &arguments);
        frame.headers[id] = Some(header);
        Path { block: header, ..path }
    }

    fn instruction(&mut self, frame: &Frame, old: &Instruction, path: Path, after: &mut Paths) {
        (self.new.block, self.new.place) = (path.block, old.place.within(frame.place));
        let operands = frame.translate(&path, &old.operands);
        let position = old.position.within(frame.position);
        for (block, results) in self.operation(old.op, &operands, position) {
            let mut bindings = path.bindings.clone();
            for (&var, value) in old.results.iter().zip(results) {
                if let (Atom::Var(new), Some(name)) = (value, frame.function.vars[var].name) {
                    self.new.function.vars[new].name.get_or_insert(name);
                }
                bindings.push((var, value));
            }
            after.push(Path { block, bindings });
        }
    }

    fn leave(&mut self, frame: &mut Frame, block: &Block, path: Path) {
        (self.new.block, self.new.place) = (path.block, block.exit.place.within(frame.place));
        let operands = frame.translate(&path, &block.exit.operands);
        match &block.exit.kind {
            ExitKind::Return => frame.returns.push((path.block, operands)),
            ExitKind::Jump(target) => match frame.headers[*target] {
                Some(header) => self.jump(path.block, header, &operands),
                None => frame.send(path, *target, &operands),
            },
            ExitKind::Branch(cases) => self.branch(frame, path, operands[0], cases),
            ExitKind::Unreachable => {}
        }
    }

    fn branch(&mut self, frame: &mut Frame, path: Path, subject: Atom, cases: &[(Case, BlockId)]) {
        let possible = self.possible_cases(subject, cases);
        match possible[..] {
            [] => {}
            [(_, target)] => frame.send(path, target, &[]),
            _ => {
                let blocks = self.new.branch(subject, possible.iter().map(|case| case.0));
                for (block, &(case, target)) in blocks.into_iter().zip(&possible) {
                    self.dominators.push([path.block].into_iter());
                    self.new.block = block;
                    self.learn(subject, case, &possible);
                    frame.send(Path { block, bindings: path.bindings.clone() }, target, &[]);
                }
            }
        }
    }

    /// Merges the paths at a position of a block, except those that gain by staying apart.
    fn converge(
        &mut self,
        frame: &mut Frame,
        id: BlockId,
        index: usize,
        mut paths: Paths,
    ) -> Paths {
        let block = &frame.function.blocks[id];
        let returning =
            index == block.instructions.len() && matches!(block.exit.kind, ExitKind::Return);
        // Some paths may end in tail calls, which nothing but the return can follow.
        if paths.len() > 1
            && !(returning && (block.tail_call().is_some() || paths.len() <= MAX_PATHS))
        {
            let few = paths.len() <= MAX_PATHS;
            let may_copy_calls = paths.len() == 2 || self.has_room();
            let (mut apart, together): (Paths, Paths) = paths.into_iter().partition(|path| {
                few && self.gains_apart(
                    path,
                    &block.instructions[index..],
                    &block.exit,
                    may_copy_calls,
                )
            });
            if !together.is_empty() {
                apart.push(self.merge(frame, together));
            }
            paths = apart;
        }
        if let [only] = &mut paths[..] {
            frame.settle(only, id);
        }
        paths
    }

    fn gains_apart(
        &self,
        path: &Path,
        rest: &[Instruction],
        exit: &Exit,
        may_copy_calls: bool,
    ) -> bool {
        if path.bindings.len() > MAX_BINDINGS {
            return false;
        }
        let bound = path.bindings.iter().filter(|binding| self.is_known(binding.1));
        let mut known: SmallVec<[Atom; 8]> = bound.map(|binding| Atom::Var(binding.0)).collect();
        for (distance, Instruction { op, operands, results, .. }) in rest.iter().enumerate() {
            let first_known = operands.first().is_some_and(|first| known.contains(first));
            if distance == LOOKAHEAD {
                return false;
            }
            let gains = op.inspects() && first_known;
            if op.is_call() || gains {
                return gains && (may_copy_calls || !op.is_call());
            }
            let others_known = operands.iter().skip(1).all(|operand| operand.var().is_none());
            if matches!(op, Op::Primitive(_)) && first_known && others_known {
                known.push(Atom::Var(results[0]));
            }
        }
        match exit.kind {
            ExitKind::Branch(_) => known.contains(&exit.operands[0]),
            ExitKind::Return => rest.len() <= MAX_EPILOGUE,
            ExitKind::Jump(_) | ExitKind::Unreachable => rest.is_empty(),
        }
    }

    fn merge(&mut self, frame: &Frame, mut paths: Paths) -> Path {
        if paths.len() == 1 {
            return paths.remove(0);
        }
        let block = self.new_block(paths.iter().map(|path| path.block));
        let mut merged = Path { block, bindings: SmallVec::new() };
        let mut arguments = vec![Atoms::new(); paths.len()];
        for &(var, first) in &paths[0].bindings {
            // A variable that some path lacks is not in scope here.
            let Some(values) = paths.iter().map(|path| path.get(var)).collect::<Option<Atoms>>()
            else {
                continue;
            };
            let mut value = first;
            if values.iter().any(|&other| other != first) {
                value = Atom::Var(self.new.parameter(block, frame.function.vars[var]));
                arguments.iter_mut().zip(values).for_each(|(list, value)| list.push(value));
            }
            merged.bindings.push((var, value));
        }
        for (path, arguments) in paths.iter().zip(arguments) {
            self.jump(path.block, block, &arguments);
        }
        merged
    }

    fn new_block(&mut self, predecessors: impl Iterator<Item = BlockId>) -> BlockId {
        self.dominators.push(predecessors);
        self.new.new_block()
    }

    fn jump(&mut self, source: BlockId, target: BlockId, arguments: &[Atom]) {
        self.new.block = source;
        self.new.exit(ExitKind::Jump(target), arguments);
    }
}
