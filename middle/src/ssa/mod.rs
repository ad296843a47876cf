//! The structure that the two first-order IRs share: functions of basic blocks, in SSA form.
//!
//! In static single assignment (SSA) form each variable is defined once, at a point that every path
//! to its uses passes through. Where paths meet, a block takes parameters. The two IRs, `lifted` and
//! `closures`, differ only in their operations, so the types here take those as a parameter.
//!
//! Every instruction keeps its operands in one list, so most passes need not tell operations apart.

mod constants;
mod dominators;
mod graph;
mod low;
mod primitives;
mod print;
mod verify;

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use fsub_frontend::names::Symbol;
use smallvec::SmallVec;

use crate::erased::{Global, Linkage, Tag};
use crate::place::Place;
pub use constants::{Constant, ConstantId, Constants};
pub(crate) use dominators::Dominators;
pub use low::{Index, Low};
pub(crate) use primitives::operand_repr;
pub use primitives::result_repr;
pub(crate) use print::{Notation, Printer, call, primitive, unchecked};
pub(crate) use verify::{Signature, Typed, verify};

/// The most arguments that a closure takes at once, and that an indirect call passes. With the
/// closure itself, they fit the argument registers. Direct calls have no limit.
pub const MAX_ARITY: usize = 5;

/// The most results that a function has.
pub const MAX_RESULTS: usize = 6;

#[derive(Clone, Debug)]
pub struct Program<Op> {
    pub functions: PrimaryMap<FunctionId, Function<Op>>,
    /// The top level, in pieces to be called in order. They have no parameters and no results.
    pub entries: Vec<FunctionId>,
    pub constants: Constants,
    pub shapes: Shapes,
    /// Under [`Linkage::Open`] the numbers mean the same in every program of the series.
    pub globals: PrimaryMap<Global, Symbol>,
    pub linkage: Linkage,
    /// Whether a pass that relies on the flow analysis leaves a run-time check where it does.
    pub asserts_facts: bool,
}

/// The labels of each record layout, sorted. A field's offset is the position of its label. No two
/// shapes are equal.
pub type Shapes = PrimaryMap<Shape, Vec<Symbol>>;

#[derive(Clone, Debug)]
pub struct Function<Op> {
    pub name: Option<Symbol>,
    pub place: Place,
    pub vars: PrimaryMap<Var, Variable>,
    /// The first block is the entry: its parameters are the function's, and nothing jumps to it.
    /// Every block is reachable, and every edge leads to a later block unless it closes a loop.
    pub blocks: PrimaryMap<BlockId, Block<Op>>,
    pub results: Vec<Repr>,
}

#[derive(Clone, Debug)]
pub struct Block<Op> {
    pub parameters: Vec<Var>,
    pub instructions: Vec<Instruction<Op>>,
    pub exit: Exit,
}

#[derive(Clone, Debug)]
pub struct Instruction<Op> {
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
    /// Control never gets here: it follows a failure, for instance.
    #[default]
    Unreachable,
}

/// The cases of one branch are of one sort, and a default comes last. Without one, they cover
/// every value that can arrive.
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
            Atom::Int(_) | Atom::Float(_) | Atom::Constant(_) => None,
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

/// What an immutable object is, apart from its fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Record(Shape),
    Constructor(Tag),
    /// A function value, or a suspension. The fields are what it has captured.
    Closure(FunctionId),
    /// The one field is an unboxed float.
    Float,
    /// So many unboxed floats, in the place of a record or a constructed value.
    Floats(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Variable {
    pub name: Option<Symbol>,
    pub repr: Repr,
}

/// How a variable or a result is held.
///
/// `Value` and `Int` have the same bits, so an operand of either may stand where the other is
/// expected. A `Float` becomes a value only as the field of a [`Head::Float`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repr {
    /// An immediate or a pointer: the collector must see it.
    Value,
    /// Certainly an immediate, so it needs no root and no write barrier. Only closure conversion
    /// gives a variable this.
    Int,
    /// An unboxed float.
    Float,
    /// Two unboxed floats in one register. It is never passed to a function or kept across a call.
    Pair,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(u32);
entity_impl!(FunctionId, "f");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockId(u32);
entity_impl!(BlockId, "block");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);
entity_impl!(Var, "v");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shape(u32);
entity_impl!(Shape, "shape");

impl BlockId {
    pub const ENTRY: BlockId = BlockId(0);
}

impl Variable {
    pub const VALUE: Variable = Variable { name: None, repr: Repr::Value };
}

impl Repr {
    /// The same, but that an integer counts as a value.
    pub(crate) fn widened(self) -> Repr {
        if self == Repr::Int { Repr::Value } else { self }
    }
}

impl Head {
    pub(crate) fn field_repr(self) -> Repr {
        if matches!(self, Head::Float | Head::Floats(_)) { Repr::Float } else { Repr::Value }
    }
}

impl<Op> Program<Op> {
    pub(crate) fn new(globals: PrimaryMap<Global, Symbol>, linkage: Linkage) -> Self {
        let (functions, entries, constants, shapes) = Default::default();
        Program { functions, entries, constants, shapes, globals, linkage, asserts_facts: false }
    }
}

// Deriving these would ask for a default operation.
impl<Op> Default for Function<Op> {
    fn default() -> Self {
        let (name, place, vars, blocks, results) = Default::default();
        Function { name, place, vars, blocks, results }
    }
}

impl<Op> Default for Block<Op> {
    fn default() -> Self {
        Block { parameters: Vec::new(), instructions: Vec::new(), exit: Exit::default() }
    }
}

impl<Op> Function<Op> {
    pub fn new_var(&mut self, repr: Repr) -> Var {
        self.vars.push(Variable { name: None, repr })
    }

    pub fn parameters(&self) -> &[Var] {
        &self.blocks[BlockId::ENTRY].parameters
    }

    pub fn repr(&self, atom: Atom) -> Repr {
        match atom {
            Atom::Var(var) => self.vars[var].repr,
            Atom::Float(_) => Repr::Float,
            Atom::Int(_) => Repr::Int,
            Atom::Constant(_) => Repr::Value,
        }
    }

    /// The measure in which the optimiser's budgets are stated.
    pub(crate) fn size(&self) -> usize {
        let instructions =
            self.instructions().map(|instruction| 1 + instruction.operands.len() / 4);
        self.blocks.len() + instructions.sum::<usize>()
    }

    pub fn instructions(&self) -> impl Iterator<Item = &Instruction<Op>> {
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

impl<Op> Block<Op> {
    pub(crate) fn operands(&self) -> impl Iterator<Item = Atom> {
        let operands = self.instructions.iter().flat_map(|instruction| &instruction.operands);
        operands.chain(&self.exit.operands).copied()
    }

    pub(crate) fn operands_mut(&mut self) -> impl Iterator<Item = &mut Atom> {
        let operands = self.instructions.iter_mut().flat_map(|it| &mut it.operands);
        operands.chain(&mut self.exit.operands)
    }

    pub fn tail_call(&self) -> Option<&Instruction<Op>> {
        self.instructions.last().filter(|last| last.is_tail())
    }
}

impl<Op> Instruction<Op> {
    pub fn new(results: &[Var], op: Op, operands: &[Atom], place: Place) -> Self {
        let (results, operands) = (results.into(), operands.into());
        Instruction { results, op, operands, position: Position::Inner, place }
    }

    pub fn is_tail(&self) -> bool {
        self.position == Position::Tail
    }
}
