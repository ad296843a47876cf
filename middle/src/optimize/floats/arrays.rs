//! Arrays of unboxed floats.
//!
//! An array is made *raw* if its first element is a float. That says nothing of later ones, since it
//! may be an `Array Top`, so storing anything else first boxes all its elements. An operation tests
//! which sort of array it has, unless the flow analysis or the use of an element settles that.

use cranelift_entity::EntitySet;
use fsub_frontend::primitive::Builtin;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Site, boxed};
use crate::erased::Primitive;
use crate::lifted::{Block, Builder, Fact, Function, Instruction, Op, Slot};
use crate::ssa::{Atom, BlockId, Dominators, ExitKind, Index, Low, Repr, Var, Variable};

const GET: Op = Op::Primitive(Primitive::Builtin(Builtin::ArrayGet));
/// How many of the blocks that read floats from one array are remembered.
const MAX_PROOFS: usize = 8;

/// What one function shows of its arrays.
pub(super) struct Arrays {
    /// The results of the operations whose array has an element type below `Float`.
    of_floats: EntitySet<Var>,
}

#[derive(Clone, Copy)]
enum Answer {
    No,
    Yes,
    Unknown,
}

impl Arrays {
    /// If one element is a `Float` by its type, all of that array are, and always will be.
    pub fn new(function: &Function) -> Arrays {
        let mut proofs = FxHashMap::<Atom, SmallVec<[BlockId; 2]>>::default();
        let (mut of_floats, mut dominators) = (EntitySet::new(), None::<Dominators>);
        for (id, block) in &function.blocks {
            let reads = reads_of_floats(block);
            for Instruction { op, operands, results, .. } in &block.instructions {
                if *op == GET && reads.contains(&results[0]) {
                    let blocks = proofs.entry(operands[0]).or_default();
                    blocks.truncate(MAX_PROOFS - 1);
                    blocks.insert(0, id);
                    blocks.dedup();
                }
                if let Op::Primitive(Primitive::Builtin(Builtin::ArrayGet | Builtin::ArraySet)) = op
                    && let Some(blocks) = proofs.get(&operands[0])
                    && let dominators = dominators.get_or_insert_with(|| function.dominators())
                    && blocks.iter().any(|&proof| dominators.dominates(proof, id))
                {
                    of_floats.insert(results[0]);
                }
            }
        }
        Arrays { of_floats }
    }

    pub fn rewrite(&self, builder: &mut Builder, site: Site, old: &Instruction) -> Option<Atom> {
        let Op::Primitive(Primitive::Builtin(builtin)) = old.op else { return None };
        let Site { flow, id, program } = site;
        let is_float = |value| match flow.kind(id, value) {
            kind if flow.is_float(kind) => Answer::Yes,
            kind if kind.floats => Answer::Unknown,
            _ => Answer::No,
        };
        if let (Builtin::ArrayMake, &[length, value]) = (builtin, &old.operands[..]) {
            flow.kind(id, value).floats.then_some(())?;
            let raw = |builder: &mut Builder| {
                let float = site.unboxed(builder, value);
                builder.compute(Op::Low(Low::MakeRaw), &[length, float])
            };
            return Some(choose(
                builder,
                (is_float(value), Low::IsFloat, value),
                raw,
                as_it_is(old),
            ));
        }
        let (Builtin::ArrayGet | Builtin::ArraySet, &[array, index, ..]) =
            (builtin, &old.operands[..])
        else {
            return None;
        };
        let is_raw = if !flow.kind(id, array).raw_arrays {
            Answer::No
        } else if self.of_floats.contains(old.results[0]) || flow.is_float(flow.elements(id, array))
        {
            Answer::Yes
        } else {
            Answer::Unknown
        };
        if matches!(is_raw, Answer::No) && !program.asserts_facts {
            return None;
        }
        let raw = |builder: &mut Builder| {
            let Some(&value) = old.operands.get(2) else {
                return boxed(
                    builder,
                    Op::Low(Low::Get(Repr::Float, Index::Checked)),
                    &[array, index],
                );
            };
            let store = |builder: &mut Builder| {
                let float = site.unboxed(builder, value);
                builder
                    .compute(Op::Low(Low::Set(Repr::Float, Index::Checked)), &[array, index, float])
            };
            let box_first = |builder: &mut Builder| {
                builder.compute(Op::Low(Low::BoxElements), &[array]);
                as_it_is(old)(builder)
            };
            let is_float = if let Answer::Yes = is_raw { is_raw } else { is_float(value) };
            choose(builder, (is_float, Low::IsFloat, value), store, box_first)
        };
        let result = choose(builder, (is_raw, Low::IsRaw, array), raw, as_it_is(old));
        // An empty array is of either sort, so this waits until the index has passed its check.
        if let Answer::Yes | Answer::No = is_raw {
            builder.rely_on(array, Fact::Raw(matches!(is_raw, Answer::Yes)), program);
        }
        Some(result)
    }
}

/// The elements that a block reads and goes on to unbox.
///
/// What follows a call, or a read of another array, does not count. It may be the body of the only
/// function that this could give, which says nothing of types if it fails to give any.
fn reads_of_floats(block: &Block) -> FxHashSet<Var> {
    // For each variable, the array that is read between here and its unboxing, if one is.
    let mut unboxed = FxHashMap::<Var, Option<Atom>>::default();
    let mut reads = FxHashSet::default();
    for Instruction { op, operands, results, .. } in block.instructions.iter().rev() {
        if *op == Op::Load(Slot::FLOAT) {
            unboxed.extend(operands[0].var().map(|var| (var, None)));
        } else if *op == GET {
            let array = operands[0];
            unboxed.retain(|_, passed| *passed.get_or_insert(array) == array);
            reads.extend(unboxed.remove_entry(&results[0]).map(|entry| entry.0));
        } else if op.is_call() {
            unboxed = FxHashMap::default();
        }
    }
    reads
}

fn as_it_is(old: &Instruction) -> impl FnOnce(&mut Builder) -> Atom {
    |builder| builder.compute(old.op, &old.operands)
}

/// The result of `yes` or of `no`. If the answer is not known, a test of the subject gives it.
fn choose(
    builder: &mut Builder,
    (answer, test, subject): (Answer, Low, Atom),
    yes: impl FnOnce(&mut Builder) -> Atom,
    no: impl FnOnce(&mut Builder) -> Atom,
) -> Atom {
    match answer {
        Answer::Yes => yes(builder),
        Answer::No => no(builder),
        Answer::Unknown => {
            let holds = builder.compute(Op::Low(test), &[subject]);
            let (otherwise, after) = (builder.test(holds), builder.new_block());
            let result = yes(builder);
            builder.exit(ExitKind::Jump(after), &[result]);
            builder.block = otherwise;
            let result = no(builder);
            builder.exit(ExitKind::Jump(after), &[result]);
            builder.block = after;
            Atom::Var(builder.parameter(after, Variable::VALUE))
        }
    }
}
