//! Joins the entries into pieces of a size that suits the code generator, which has a fixed cost
//! for each function and a superlinear one for a large function.

use rustc_hash::FxHashMap;

use super::simplify::{Inlining, Knowledge, simplify};
use crate::lifted::{Builder, Op, Program};
use crate::ssa::{Atoms, ExitKind, FunctionId, Position};

const PIECE_SIZE: usize = 300;

pub(super) fn chunk(program: &mut Program) {
    let mut knowledge = Knowledge::of(program).0;
    let mut pieces = Vec::<Vec<FunctionId>>::new();
    let mut room = 0;
    for entry in std::mem::take(&mut program.entries) {
        let size = knowledge.summaries[entry].size;
        match pieces.last_mut() {
            Some(piece) if size <= room => piece.push(entry),
            _ => {
                pieces.push(vec![entry]);
                room = PIECE_SIZE;
            }
        }
        room = room.saturating_sub(size);
    }
    for piece in pieces {
        let entry = join(program, &mut knowledge, &piece);
        program.entries.push(entry);
    }
}

/// An entry with a loop stays a function of its own, since it is not code that runs only once.
fn join(program: &mut Program, knowledge: &mut Knowledge, entries: &[FunctionId]) -> FunctionId {
    let mut builder = Builder::new(None, program.functions[entries[0]].place, Vec::new());
    for &entry in entries {
        builder.place = program.functions[entry].place;
        builder.emit(Op::Call(entry), Atoms::new(), &[], Position::Inner);
    }
    builder.exit(ExitKind::Return, &[]);
    let id = knowledge.add(program, builder.finish());
    let straight = entries.iter().filter(|&&it| knowledge.summaries[it].loop_headers.is_empty());
    let bodies: FxHashMap<_, _> = straight.map(|&entry| (entry, entry)).collect();
    program.functions[id] = simplify(program, knowledge, id, Inlining::Exactly(&bodies));
    id
}

#[cfg(test)]
mod tests {
    use super::chunk;
    use crate::optimize::tests::Trial;

    #[test]
    fn small_entries_become_one() {
        let source = "n + 1; n + 2;";
        Trial::resolved(source).rewrites(chunk, "return; entry", "report 2: v; v = v + 2");
    }

    #[test]
    fn an_entry_with_a_loop_stays_a_function() {
        let source = "letrec f (k: Int) : Int = if k == 0 then 7 else f (k - 1) in f n;";
        Trial::reduced(source).rewrites(chunk, "return; entry", "f(); return; function f()");
    }
}
