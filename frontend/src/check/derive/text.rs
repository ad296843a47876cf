//! The two functions on text that `show` needs. They are not the library's, which may not be imported.

use super::Deriver;
use super::build::{
    self, abstracted, builtin, call, case, instance, lets, nat, operate, sequence, string, var,
    when,
};
use crate::primitive::{Arithmetic, Builtin, Comparison};
use crate::print::quote;
use crate::source::Span;
use crate::typed::{Arm, Definition, Literal, Operator, Pattern, Predefined, Term, TermKind};
use crate::types::{Base, Cell, Node, Type};

/// No character from here on is written as an escape.
const FIRST_PLAIN: char = '\u{a0}';

impl Deriver<'_> {
    pub(super) fn put_type(&mut self) -> Type {
        self.tables.types.arrow(Type::STRING, Type::UNIT)
    }

    fn helper(&mut self, name: &'static str, define: fn(&mut Self) -> (Term, Type)) -> Term {
        if !self.derived.helpers.contains_key(name) {
            let (own, (value, ty)) = (self.fresh(name), define(self));
            self.derived.helpers.insert(name, own);
            self.derived.pending.push(Definition {
                span: Span::default(),
                var: own,
                ty,
                is_declared: true,
                value,
            });
        }
        var(self.derived.helpers[name])
    }

    /// `((String -> Unit) -> Unit) -> String` joins the pieces that its argument puts, in linear time.
    /// Whenever its array is full, all the pieces become the first of one twice as long.
    pub(super) fn collect(&mut self) -> Term {
        self.helper("collectText", |this| {
            let [write, pieces, count, piece, joined] =
                ["write", "pieces", "count", "piece", "joined"].map(|name| this.fresh(name));
            let read = |cell| operate(Operator::Dereference, [var(cell)]);
            let assign = |cell, value| operate(Operator::Assign, [var(cell), value]);
            let on_strings = |function| instance(builtin(function), Type::STRING);
            let blank = |length| call(on_strings(Builtin::ArrayMake), [length, string("")]);
            let store =
                |index, text| call(on_strings(Builtin::ArraySet), [read(pieces), index, var(text)]);
            let join = || call(builtin(Builtin::ConcatArray), [read(pieces)]);

            let length = call(on_strings(Builtin::ArrayLength), [read(pieces)]);
            let is_full =
                operate(Operator::Compare(Comparison::Equal, Base::Nat), [read(count), length]);
            let twice = operate(
                Operator::Arithmetic(Arithmetic::Multiply, Base::Nat),
                [nat(2), read(count)],
            );
            let grow = sequence([
                assign(pieces, blank(twice)),
                store(nat(0), joined),
                assign(count, nat(1)),
            ]);
            let advance = assign(count, operate(Operator::Succ, [read(count)]));
            let add = sequence([
                when(is_full, lets(vec![(joined, join())], grow)),
                store(read(count), piece),
                advance,
            ]);

            let (put, array) =
                (this.put_type(), this.tables.types.intern(Node::Cell(Cell::ARRAY, Type::STRING)));
            let cell = |ty, value| {
                call(instance(Term::made(TermKind::Predefined(Predefined::Ref)), ty), [value])
            };
            let cells =
                vec![(pieces, cell(array, blank(nat(8)))), (count, cell(Type::NAT, nat(0)))];
            let body =
                sequence([call(var(write), [abstracted(&[(piece, Type::STRING)], add)]), join()]);
            let writer = this.tables.types.arrow(put, Type::UNIT);
            (
                abstracted(&[(write, writer)], lets(cells, body)),
                this.tables.types.arrow(writer, Type::STRING),
            )
        })
    }

    /// `(String -> Unit) -> String -> Unit` puts a string as a literal.
    pub(super) fn quote(&mut self) -> Term {
        self.helper("quoteText", |this| {
            let [put, text, from, index, code] =
                ["put", "text", "from", "index", "code"].map(|name| this.fresh(name));
            let escape = |character: char| {
                let quoted = quote(&character.to_string());
                let pattern = Pattern::Literal(Literal::Nat(u32::from(character).into()));
                quoted
                    .contains('\\')
                    .then(|| Arm::unguarded(pattern, string(&quoted[1..quoted.len() - 1])))
            };
            let plain =
                Arm::unguarded(Pattern::Var(code), call(builtin(Builtin::FromCode), [var(code)]));
            let arms = ('\0'..FIRST_PLAIN).filter_map(escape).chain([plain]).collect();
            let character = call(builtin(Builtin::CodeAt), [var(text), var(index)]);
            let piece = case((&character, Type::NAT), arms, Type::STRING);

            let length = call(builtin(Builtin::StringLength), [var(text)]);
            let is_inside =
                operate(Operator::Compare(Comparison::Less, Base::Nat), [var(index), length]);
            let next = call(var(from), [operate(Operator::Succ, [var(index)])]);
            let step = abstracted(
                &[(index, Type::NAT)],
                when(is_inside, sequence([call(var(put), [piece]), next])),
            );
            let mark = || call(var(put), [string("\"")]);
            let whole = sequence([mark(), call(var(from), [nat(0)]), mark()]);

            let put_type = this.put_type();
            let body =
                build::letrec(from, this.tables.types.arrow(Type::NAT, Type::UNIT), step, whole);
            (
                abstracted(&[(put, put_type), (text, Type::STRING)], body),
                this.tables.types.arrow(put_type, put_type),
            )
        })
    }
}
