//! Represents a value of a type with one constructor and one field by that field alone.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::erased::{Family, Tag};
use crate::flow::Flow;
use crate::lifted::{Census, Fact, Op, Program, Slot};
use crate::ssa::{Atom, Atoms, Head, Substitution};

pub(super) fn unwrap(program: &mut Program) {
    let census = Census::of(program);
    let mut private = Flow::of(program, &census).private_constructors();
    // Forcing a wrapper does nothing, which would change if it were the suspension inside.
    private.retain(|tag, field| {
        tag.arity == 1 && tag.family.is_some_and(Family::is_single) && !field.suspended
    });
    let wrappers: FxHashSet<Tag> = private.into_keys().collect();
    if wrappers.is_empty() {
        return;
    }
    let is_wrapper = |head| matches!(head, Head::Constructor(tag) if wrappers.contains(&tag));
    let mut constants = FxHashMap::<Atom, Atom>::default();
    for old in census.constants.iter().map(Atom::Constant) {
        let Some((head, fields)) = program.constants.view(old) else { continue };
        let fields: Atoms =
            fields.iter().map(|field| *constants.get(field).unwrap_or(field)).collect();
        let new =
            if is_wrapper(head) { fields[0] } else { program.constants.object(head, &fields) };
        constants.insert(old, new);
    }
    for id in census.functions {
        let mut function = std::mem::take(&mut program.functions[id]);
        let mut substitution = Substitution::new();
        function.rewrite(|builder, instruction| {
            if let Op::Allocate(head) | Op::Load(Slot::Position(head, _)) = instruction.op
                && is_wrapper(head)
            {
                builder.rely_on(instruction.operands[0], Fact::NoSuspension, program);
                substitution[instruction.results[0]] = Some(instruction.operands[0]);
            } else {
                builder.push(instruction);
            }
        });
        function.map_operands(|operand| {
            let operand = operand.under(&substitution);
            *constants.get(&operand).unwrap_or(&operand)
        });
        program.functions[id] = function;
    }
}

#[cfg(test)]
mod tests {
    use super::unwrap;
    use crate::optimize::tests::Trial;

    #[test]
    fn a_wrapper_is_its_field() {
        let source =
            "data Age = Age Nat; def get (a: Age) : Nat = case a of Age k => k; get (Age n);";
        Trial::resolved(source).rewrites(unwrap, "Age(v)", "get(a); return a");
    }

    #[test]
    fn a_wrapper_that_is_printed_stays() {
        let source = "data Age = Age Nat; Age n;";
        Trial::resolved(source).keeps(unwrap, "Age(v)");
    }
}
