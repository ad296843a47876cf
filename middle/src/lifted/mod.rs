//! The IR that the optimiser works on: lambda-lifted functions in SSA form.
//!
//! No function has free variables. A function value is a function together with its first few
//! arguments, so a closure is an object like a record, and one mechanism sees through both. A
//! closure that already has all its arguments is a suspension.
//!
//! Every operation keeps its operands in one list, so most passes need not tell them apart.

mod build;
mod census;
mod constants;
mod graph;
mod op;
mod print;
mod verify;

use crate::place::Place;
use cranelift_entity::{PrimaryMap, SecondaryMap};
use fsub_frontend::names::Symbol;
use fsub_frontend::primitive::Arithmetic::Add;
use smallvec::SmallVec;

pub use crate::closures::{BlockId, FunctionId, Repr, Shape, Var, Variable};
use crate::erased::{Global, Linkage, Primitive, Tag};
pub(crate) use build::Builder;
pub(crate) use census::Census;
pub use constants::{Constant, ConstantId, Constants};
pub(crate) use graph::Definitions;
pub(crate) use op::{Effect, operand_repr, result_repr};
pub use op::{Fact, Head, Op, Slot};
pub use print::print;
pub use verify::verify;

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// Includes functions that are no longer reachable, which every pass ignores.
    pub functions: PrimaryMap<FunctionId, Function>,
    /// The top level, in pieces to be called in order. They have no parameters and no results.
    pub entries: Vec<FunctionId>,
    pub constants: Constants,
    pub shapes: Shapes,
    pub globals: PrimaryMap<Global, Symbol>,
    pub linkage: Linkage,
    /// Whether a pass that relies on the flow analysis leaves an [`Op::Assert`] where it does.
    pub asserts_facts: bool,
}

/// The labels of each record layout, sorted.
pub type Shapes = PrimaryMap<Shape, Vec<Symbol>>;

#[derive(Clone, Debug, Default)]
pub struct Function {
    pub name: Option<Symbol>,
    pub place: Place,
    /// No variable has [`Repr::Int`] yet: closure conversion finds those.
    pub vars: PrimaryMap<Var, Variable>,
    /// The first block is the entry, and nothing jumps to it. Every block is reachable, and every
    /// edge leads to a later block unless it closes a loop.
    pub blocks: PrimaryMap<BlockId, Block>,
    pub results: Vec<Repr>,
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub parameters: Vec<Var>,
    pub instructions: Vec<Instruction>,
    pub exit: Exit,
}

#[derive(Clone, Debug)]
pub struct Instruction {
    pub results: SmallVec<[Var; 2]>,
    pub op: Op,
    pub operands: Atoms,
    /// It means nothing except for a call.
    pub position: Position,
    pub place: Place,
}

/// How many frames of the unoptimised program a call stands on, from its function's own onwards.
/// Passes keep track of this, so that an endless recursion still exhausts the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Position {
    /// None. The call is the last instruction of a block that returns its results.
    Tail,
    Inner,
    /// Several: it is an inner call of a function that was copied to an inner position.
    Nested,
}

impl Position {
    /// The position of a call once its function's body has replaced a call at `outer`.
    pub(crate) fn within(self, outer: Position) -> Position {
        match (self, outer) {
            (Position::Tail, other) | (other, Position::Tail) => other,
            _ => Position::Nested,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Exit {
    pub kind: ExitKind,
    pub operands: Atoms,
    pub place: Place,
}

#[derive(Clone, Debug, Default)]
pub enum ExitKind {
    Return,
    Jump(BlockId),
    /// Takes the first case that fits its one operand. The targets have no parameters and no
    /// other predecessors.
    Branch(Vec<(Case, BlockId)>),
    #[default]
    Unreachable,
}

/// The cases of one branch are of one sort, and a default comes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    /// A branch on a truth value has the case for `true`, then the one for `false`.
    Bool(bool),
    Int(i64),
    Tag(Tag),
    Default,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Var(Var),
    Int(i64),
    /// The bits of an unboxed float.
    Float(u64),
    Constant(ConstantId),
}

pub type Atoms = SmallVec<[Atom; 3]>;

/// Atoms that replace some of a function's variables.
pub(crate) type Substitution = SecondaryMap<Var, Option<Atom>>;

impl Atom {
    pub const UNIT: Atom = Atom::Int(0);

    pub fn var(self) -> Option<Var> {
        match self {
            Atom::Var(var) => Some(var),
            _ => None,
        }
    }

    /// What the atom stands for, once all replacements are made.
    pub(crate) fn under(mut self, substitution: &Substitution) -> Atom {
        while let Some(replacement) = self.var().and_then(|var| substitution[var]) {
            self = replacement;
        }
        self
    }
}

pub(crate) fn atoms(vars: &[Var]) -> Atoms {
    vars.iter().copied().map(Atom::Var).collect()
}

impl Function {
    pub const ENTRY: BlockId = crate::closures::Function::ENTRY;

    pub fn parameters(&self) -> &[Var] {
        &self.blocks[Function::ENTRY].parameters
    }

    pub fn repr(&self, atom: Atom) -> Repr {
        match atom {
            Atom::Var(var) => self.vars[var].repr,
            Atom::Float(_) => Repr::Float,
            Atom::Int(_) | Atom::Constant(_) => Repr::Value,
        }
    }

    /// The measure in which the optimiser's budgets are stated.
    pub(crate) fn size(&self) -> usize {
        let instructions =
            self.instructions().map(|instruction| 1 + instruction.operands.len() / 4);
        self.blocks.len() + instructions.sum::<usize>()
    }

    pub(crate) fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.blocks.values().flat_map(|block| &block.instructions)
    }

    pub(crate) fn operands(&self) -> impl Iterator<Item = Atom> {
        self.blocks.values().flat_map(Block::operands)
    }

    pub(crate) fn use_counts(&self) -> SecondaryMap<Var, u32> {
        let mut counts = SecondaryMap::with_capacity(self.vars.len());
        self.operands().filter_map(Atom::var).for_each(|var| counts[var] += 1);
        counts
    }

    pub(crate) fn map_operands(&mut self, mut replace: impl FnMut(Atom) -> Atom) {
        for block in self.blocks.values_mut() {
            block.operands_mut().for_each(|operand| *operand = replace(*operand));
        }
    }

    pub(crate) fn substitute(&mut self, substitution: &Substitution) {
        self.map_operands(|operand| operand.under(substitution));
    }
}

impl Block {
    pub(crate) fn operands(&self) -> impl Iterator<Item = Atom> {
        let operands = self.instructions.iter().flat_map(|instruction| &instruction.operands);
        operands.chain(&self.exit.operands).copied()
    }

    pub(crate) fn operands_mut(&mut self) -> impl Iterator<Item = &mut Atom> {
        let operands = self.instructions.iter_mut().flat_map(|it| &mut it.operands);
        operands.chain(&mut self.exit.operands)
    }

    pub(crate) fn tail_call(&self) -> Option<&Instruction> {
        self.instructions.last().filter(|last| last.is_tail())
    }
}

impl Instruction {
    pub(crate) fn is_tail(&self) -> bool {
        self.position == Position::Tail
    }

    /// The operands of an addition of a literal that may overflow.
    pub(crate) fn checked_increment(&self) -> Option<(Atom, i64)> {
        use Primitive::{Int, Nat};
        match (self.op, &self.operands[..]) {
            (Op::Primitive(Int(Add) | Nat(Add)), &[start, Atom::Int(step)]) => Some((start, step)),
            _ => None,
        }
    }

    pub(crate) fn new(result: Var, op: Op, operands: Atoms, place: Place) -> Instruction {
        let results = [result].into_iter().collect();
        Instruction { results, op, operands, position: Position::Inner, place }
    }
}
