//! Keeps floats unboxed in the heap: in [`arrays`], in references, and in [`records`] of floats alone.
//!
//! Each store unboxes its float and each load boxes it again, and the simplifier cancels both against
//! their neighbours. In the REPL nothing is changed, since later entries must be able to read it all.

mod arrays;
mod records;

use crate::erased::{Linkage, Primitive};
use crate::flow::Flow;
use crate::lifted::{Builder, Census, Instruction, Op, Program};
use crate::ssa::{Atom, FunctionId, Head, Low, Substitution};
use arrays::Arrays;
use records::Records;

/// Says whether it changed anything.
pub(super) fn unbox_in_heap(program: &mut Program) -> bool {
    let census = Census::of(program);
    if program.linkage == Linkage::Open || !census.has_floats {
        return false;
    }
    let flow = Flow::of(program, &census);
    let records = Records::new(program, &census, &flow);
    let mut progress = records.has_constants();
    for id in census.functions {
        let mut function = std::mem::take(&mut program.functions[id]);
        let arrays = Arrays::new(&function);
        let (site, mut substitution) = (Site { program, flow: &flow, id }, Substitution::new());
        function.rewrite(|builder, instruction| {
            let result = arrays
                .rewrite(builder, site, &instruction)
                .or_else(|| records.rewrite(builder, site, &instruction))
                .or_else(|| rewrite_reference(builder, site, &instruction));
            progress |= result.is_some();
            match (result, instruction.results.first()) {
                (Some(result), Some(&var)) => substitution[var] = Some(result),
                (Some(_), None) => {}
                (None, _) => builder.push(instruction),
            }
        });
        function.map_operands(|operand| records.constant(operand.under(&substitution)));
        program.functions[id] = function;
    }
    progress
}

/// The function that is being rewritten, with what is known of its values.
#[derive(Clone, Copy)]
struct Site<'p> {
    program: &'p Program,
    flow: &'p Flow,
    id: FunctionId,
}

impl Site<'_> {
    fn unboxed(self, builder: &mut Builder, float: Atom) -> Atom {
        builder.take_apart(float, Head::Float, 1, self.program)[0]
    }
}

/// Adds an operation that gives an unboxed float, and boxes that.
fn boxed(builder: &mut Builder, op: Op, operands: &[Atom]) -> Atom {
    let float = builder.compute(op, operands);
    builder.compute(Op::Allocate(Head::Float), &[float])
}

fn rewrite_reference(builder: &mut Builder, site: Site, old: &Instruction) -> Option<Atom> {
    let Op::Primitive(primitive @ (Primitive::RefNew | Primitive::RefGet | Primitive::RefSet)) =
        old.op
    else {
        return None;
    };
    let cell =
        if primitive == Primitive::RefNew { Atom::Var(old.results[0]) } else { old.operands[0] };
    site.flow.is_float(site.flow.contents(site.id, cell)).then_some(())?;
    if primitive == Primitive::RefGet {
        return Some(boxed(builder, Op::Low(Low::ReadFloatRef), &[cell]));
    }
    let float = site.unboxed(builder, *old.operands.last()?);
    Some(match primitive == Primitive::RefNew {
        true => builder.compute(Op::Low(Low::NewFloatRef), &[float]),
        false => builder.compute(Op::Low(Low::WriteFloatRef), &[cell, float]),
    })
}

#[cfg(test)]
mod tests {
    use super::unbox_in_heap;
    use crate::optimize::tests::Trial;

    #[test]
    fn an_array_of_floats_is_raw_without_a_test() {
        let source = "a = arrayMake n 1.5; arraySet a 0 2.5; arrayGet a 1;";
        let listing = Trial::reduced(source).after(unbox_in_heap).listing();
        assert!(["rawMake", "rawSet", "rawGet"].iter().all(|name| listing.contains(name)));
        assert!(!listing.contains("isRaw"), "{listing}");
    }

    #[test]
    fn an_array_that_may_get_something_else_is_tested() {
        let source = "a = arrayMake [Top] n 1.5; arraySet a 0 2;";
        Trial::reduced(source).rewrites(unbox_in_heap, "arrayMake", "boxElements");
    }

    #[test]
    fn other_arrays_are_left_alone() {
        let source = "a = arrayMake n 1; b = arrayMake n 1.5; arraySet a 0 2; b;";
        let listing = Trial::reduced(source).after(unbox_in_heap).listing();
        assert!(listing.contains("arraySet") && !listing.contains("isRaw"), "{listing}");
    }

    #[test]
    fn a_reference_is_raw_if_it_only_holds_floats() {
        Trial::reduced("r = ref 1.5; r := !r + 1.0;").rewrites(unbox_in_heap, "get(", "rawRead(");
        Trial::reduced("r = ref [Top] 1.5; r := 1; !r;").keeps(unbox_in_heap, "get(");
    }

    #[test]
    fn a_record_of_floats_is_raw_unless_it_is_printed() {
        let source = "p = {x = toFloat n, y = 2.0}; p.x > p.y;";
        Trial::reduced(source).rewrites(unbox_in_heap, "{x = ", "floats(v, v)");
        Trial::reduced(&format!("{source} p;")).keeps(unbox_in_heap, "{x = ");
    }
}
