//! Specialises functions on the closures that they are given.
//!
//! Where an argument is a known closure, or a known object with closures inside, the call goes to a
//! variant that takes only the unknown parts. A closure's captures are arguments too, so a closure
//! built by a combinator gets code of its own. A closure that would only pack its arguments into
//! another takes that one's arguments as well.

use cranelift_entity::SecondaryMap;

use super::variants::{Pattern, Request, Variants};
use crate::lifted::{Census, Definitions, Function, Op};
use crate::ssa::{Atom, Atoms, BlockId, Constants, FunctionId, Head, MAX_ARITY, Var};

/// How deep an argument is taken apart, and how many arguments that may make in all.
const MAX_DEPTH: usize = 4;
const MAX_ARGUMENTS: usize = 12;

/// Says whether it changed anything.
pub(super) fn specialise(
    function: &mut Function,
    variants: &mut Variants,
    census: &Census,
) -> bool {
    let mut specialiser = Specialiser {
        definitions: Definitions::of(function),
        uses: function.use_counts(),
        function,
        variants,
        census,
        progress: false,
    };
    // Backwards, so that a closure which a call has absorbed is not specialised in vain.
    for block in specialiser.function.blocks.keys().rev() {
        let mut operands = std::mem::take(&mut specialiser.function.blocks[block].exit.operands);
        specialiser.constants(&mut operands);
        specialiser.function.blocks[block].exit.operands = operands;
        for index in (0..specialiser.function.blocks[block].instructions.len()).rev() {
            specialiser.instruction(block, index);
        }
    }
    specialiser.progress
}

struct Specialiser<'s, 'w> {
    function: &'s mut Function,
    definitions: Definitions,
    uses: SecondaryMap<Var, u32>,
    variants: &'s mut Variants<'w>,
    census: &'s Census,
    progress: bool,
}

impl Specialiser<'_, '_> {
    fn instruction(&mut self, block: BlockId, index: usize) {
        let instruction = &self.function.blocks[block].instructions[index];
        let (op, old) = (instruction.op, instruction.operands.clone());
        if matches!(op, Op::Allocate(_)) && self.uses[instruction.results[0]] == 0 {
            return self.release(&old);
        }
        let replacement = if let Op::Call(callee) = op {
            self.call(callee, &old).map(|it| (Op::Call(it.0), it.1))
        } else if let Op::Allocate(Head::Closure(code)) = op {
            self.closure(code, &old).map(|it| (Op::Allocate(Head::Closure(it.0)), it.1))
        } else if let Op::SetGlobal(_) = op {
            // Whoever reads a constant global has the constant itself.
            return;
        } else {
            None
        };
        self.progress |= replacement.is_some();
        let (op, mut operands) = replacement.unwrap_or_else(|| (op, old.clone()));
        operands.iter().filter_map(|operand| operand.var()).for_each(|var| self.uses[var] += 1);
        self.release(&old);
        self.constants(&mut operands);
        let instruction = &mut self.function.blocks[block].instructions[index];
        (instruction.op, instruction.operands) = (op, operands);
    }

    fn release(&mut self, operands: &[Atom]) {
        operands.iter().filter_map(|operand| operand.var()).for_each(|var| self.uses[var] -= 1);
    }

    fn constants(&mut self, operands: &mut [Atom]) {
        for operand in operands {
            if let Some((Head::Closure(code), captures)) =
                self.variants.program.constants.view(*operand)
                && let Some((code, captures)) = self.closure(code, &Atoms::from(captures))
            {
                *operand = self.variants.program.constants.object(Head::Closure(code), &captures);
                self.progress = true;
            }
        }
    }

    fn closure(&mut self, code: FunctionId, captures: &[Atom]) -> Option<(FunctionId, Atoms)> {
        if self.census.opened.contains(code) {
            return None;
        }
        self.call(code, captures).or_else(|| {
            let arity = self.variants.program.functions[code].parameters().len() - captures.len();
            let (inner, more) = self.variants.summary(code).packs?;
            let is_suspension = arity == 0;
            // With more parameters it yields a partial application, which cannot be opened.
            if self.census.opened.contains(inner) || is_suspension || arity + more > MAX_ARITY {
                return None;
            }
            Some((self.variants.request(code, Request::Applied(more))?, captures.into()))
        })
    }

    /// The variant for these first arguments, and what is left to pass to it.
    fn call(&mut self, callee: FunctionId, arguments: &[Atom]) -> Option<(FunctionId, Atoms)> {
        let program = &*self.variants.program;
        let varying = &self.variants.summary(callee).varying;
        let mut splitter = Splitter {
            function: self.function,
            definitions: &self.definitions,
            constants: &program.constants,
            unknown: Atoms::new(),
            room: MAX_ARGUMENTS.saturating_sub(arguments.len()),
        };
        let pairs = program.functions[callee].parameters().iter().zip(arguments);
        let split = pairs.map(|(&parameter, &argument)| {
            if varying.contains(parameter) {
                splitter.leave(argument)
            } else {
                splitter.split(argument, 0)
            }
        });
        let mut patterns: Vec<_> = split.collect();
        patterns.truncate(patterns.iter().rposition(|pattern| *pattern != Pattern::Unknown)? + 1);
        let unknown = splitter.unknown;
        Some((self.variants.request(callee, Request::Specialised(patterns))?, unknown))
    }
}

/// Separates arguments into patterns and the atoms that the patterns leave unknown.
struct Splitter<'s> {
    function: &'s Function,
    definitions: &'s Definitions,
    constants: &'s Constants,
    unknown: Atoms,
    room: usize,
}

impl Splitter<'_> {
    fn split(&mut self, atom: Atom, depth: usize) -> Pattern {
        if self.constants.holds_closure(atom) {
            self.room += 1;
            return Pattern::Constant(atom);
        }
        let object = self.definitions.object(self.function, self.constants, atom);
        let Some((head, fields)) =
            object.filter(|it| depth < MAX_DEPTH && it.1.len() <= self.room + 1)
        else {
            return self.leave(atom);
        };
        let (before, room) = (self.unknown.len(), self.room);
        self.room = room + 1 - fields.len();
        let fields: Vec<_> = fields.iter().map(|&field| self.split(field, depth + 1)).collect();
        if matches!(head, Head::Closure(_)) || fields.iter().any(|field| *field != Pattern::Unknown)
        {
            return Pattern::Object(head, fields);
        }
        self.room = room;
        self.unknown.truncate(before);
        self.leave(atom)
    }

    fn leave(&mut self, atom: Atom) -> Pattern {
        self.unknown.push(atom);
        Pattern::Unknown
    }
}

#[cfg(test)]
mod tests {
    use crate::optimize::tests::{Trial, reduce};

    #[test]
    fn a_recursion_gets_a_copy_for_its_function() {
        let source =
            "def sum (f: Int -> Int) (k: Int) : Int = if k == 0 then 0 else f k + sum f (k - 1);
            sum (lambda x. x * x) n;";
        Trial::resolved(source).rewrites(reduce, "apply f(k)", "function sum(k)");
    }

    #[test]
    fn a_function_that_changes_at_each_level_is_left_unknown() {
        let source = "def go (f: Int -> Int) (k: Int) : Int = if k == 0 then f k else 1 + go (lambda x. f (x * k)) (k - 1);
            go (lambda x. x) n;";
        Trial::resolved(source).keeps(reduce, "function go(f, k)");
    }
}
