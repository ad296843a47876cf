//! The wording of a use that a term's type does not allow, such as applying a number.

use super::report::{INT, REF, Report, SINK, SOURCE, explain_names};
use super::{Code, Diagnostic, closest_name};
use crate::types::{Access, Base, Container, Node, Quantifier, Shape, Type, TypeName};

/// Many errors about one wide record would make the search for a likely spelling quadratic.
const LABELS_SEARCHED: usize = 100;

impl Report<'_> {
    pub(super) fn wrong_shape(&mut self, wanted: Shape, found: Type) -> Diagnostic {
        let shapes = self.tables.types.shapes(found);
        let exposed = self.tables.types.expose(found).first().copied().unwrap_or(Type::TOP);
        let is_variable = matches!(self.tables.types.view(found), Node::Var(_) | Node::Applied(..));
        let owner =
            if let Shape::Constructor(id) = wanted { Some(TypeName::Data(id.data)) } else { None };
        let (shown, names) = (self.show_with(&[found, exposed], owner), &self.tables.names);
        let [int, cell_name, source, sink] = [INT, REF, SOURCE, SINK].map(|name| shown.name(name));
        let ty = &shown.texts[0];
        let message = match wanted {
            Shape::Function => format!("expected a function, found `{ty}`"),
            Shape::Recursive => format!("expected a recursive type, found `{ty}`"),
            Shape::Polymorphic(_) => {
                format!("this is given a type argument, but its type `{ty}` is not polymorphic")
            }
            Shape::Package if shown.uses("X") || shown.uses("T") => {
                format!("expected a package type, found `{ty}`")
            }
            Shape::Package => format!("expected a package type `{{Some X, T}}`, found `{ty}`"),
            Shape::Field(label) => format!("`{ty}` has no field `{}`", &names[label]),
            Shape::Case(label) => format!("`{ty}` has no case `{}`", &names[label]),
            Shape::Constructor(id) => {
                let constructor = &names[self.tables.types.constructor(id).name];
                let data = shown.name(TypeName::Data(id.data));
                format!(
                    "`{constructor}` belongs to `{data}`, but the value matched has the type `{ty}`"
                )
            }
            Shape::Literal => format!("this literal cannot match a value of the type `{ty}`"),
            Shape::Record => format!("this pattern needs a record, found `{ty}`"),
            Shape::Updatable => format!("`with` needs a record before it, found `{ty}`"),
            Shape::Indexable(Access::Write) => {
                format!("expected an array that can be written, found `{ty}`")
            }
            Shape::Indexable(_) => format!("expected an array that can be read, found `{ty}`"),
            Shape::Readable => {
                format!("expected a `{cell_name}` or a `{source}` to read, found `{ty}`")
            }
            Shape::Writable => {
                format!("expected a `{cell_name}` or a `{sink}` to assign to, found `{ty}`")
            }
            Shape::Number => format!("expected a `Nat`, an `{int}` or a `Float`, found `{ty}`"),
            Shape::Comparable => format!("only base types have an order, and `{ty}` is none"),
        };
        let mut error = Diagnostic::error(Code::WrongShape, message).at(self.span, "");
        if is_variable {
            error = error
                .note(format!("all that is known of `{ty}` is its bound, `{}`", shown.texts[1]));
        } else if shown.texts[1] != *ty && shapes.len() == 1 {
            error = error.note(format!("`{ty}` stands for `{}`", shown.texts[1]));
        }
        let advice = match shapes.first() {
            Some(Node::Cell(cell, _))
                if cell.container == Container::Ref
                    && matches!(wanted, Shape::Readable | Shape::Writable) =>
            {
                Some(format!(
                    "a `{source}` can only be read, and a `{sink}` only written; a `{cell_name}` allows both"
                ))
            }
            Some(&Node::Cell(cell, contents))
                if cell.container == Container::Ref && cell.access != Access::Write =>
            {
                self.tables
                    .types
                    .has_shape(contents, wanted)
                    .then(|| "read the reference first: `(!r)`".to_owned())
            }
            found => self.shape_advice(wanted, found, is_variable),
        };
        error.notes.extend(advice);
        explain_names(error, shown)
    }

    fn shape_advice(
        &self,
        wanted: Shape,
        found: Option<&Node>,
        is_variable: bool,
    ) -> Option<String> {
        let names = &self.tables.names;
        Some(match (wanted, found) {
            (Shape::Field(label), Some(Node::Record(known)))
                if &names[label] == "1" && !known.is_empty() =>
            {
                let first = &names[known[0].0];
                format!("its fields have labels: write `.{first}`, or a pattern `{{{first} = x}}`")
            }
            (Shape::Field(label), Some(Node::Record(known)))
                if matches!(&names[label], "0" | "_1" | "_2" | "fst" | "snd")
                    && known.first().is_some_and(|it| &names[it.0] == "1") =>
            {
                "the parts of a tuple are `p.1`, `p.2` and so on".to_owned()
            }
            (Shape::Number, Some(Node::Arrow(..))) => {
                "this is a function: is an argument missing?".to_owned()
            }
            (Shape::Readable, Some(Node::Base(Base::Bool))) => {
                "negation is written `not b`".to_owned()
            }
            (Shape::Field(label), Some(Node::Record(known)))
            | (Shape::Case(label), Some(Node::Variant(known)))
                if known.len() <= LABELS_SEARCHED =>
            {
                format!(
                    "did you mean `{}`?",
                    &names[closest_name(names, label, known.iter().map(|each| each.0))?]
                )
            }
            (Shape::Field(_), Some(Node::Base(_) | Node::Data(..) | Node::Cell(..))) => {
                "only a record has fields: call a function, as in `length xs` or `stringLength s`,\nor take the value apart with `case`".to_owned()
            }
            (Shape::Field(label), None) if is_variable => {
                format!(
                    "give the variable a bound that has the field: `<: {{{}: TYPE}}`",
                    &names[label]
                )
            }
            (Shape::Recursive, Some(Node::Recursive(..))) => {
                "write that bound in the brackets; the operand may have any type below it"
                    .to_owned()
            }
            (_, Some(Node::Recursive(..))) => "unfold it first: `unfold [TYPE] t`".to_owned(),
            (_, Some(Node::Quantified(some))) if some.quantifier == Quantifier::Some => {
                "open the package first: `let {X, x} = package in ...`".to_owned()
            }
            (_, Some(Node::Quantified(_))) => {
                "give it a type argument first, as in `t [Nat]`".to_owned()
            }
            (Shape::Polymorphic(_), Some(&Node::Arrow(domain, _)))
                if matches!(*self.tables.types.node(domain), Node::Data(data, _) if Some(data) == self.tables.library_list) =>
            {
                "brackets that hold one type are a type argument; a list of one constructor is `([C])`".to_owned()
            }
            (Shape::Writable, _) if self.tables.sources.snippet(self.span).ends_with("])") => {
                "an element of an array is written without parentheses: `a.[i] := x`".to_owned()
            }
            (_, None) if !is_variable => {
                "a `Top` can only be passed on; it is also what branches with nothing in common are given".to_owned()
            }
            (Shape::Function, _) if !is_variable => {
                match self.tables.sources.snippet(self.span).contains(char::is_whitespace) {
                    true => "is there one argument too many, or a `;` too few?".to_owned(),
                    false => "a term that another follows is called, with that as its argument"
                        .to_owned(),
                }
            }
            (
                Shape::Readable | Shape::Writable,
                Some(Node::Base(_) | Node::Record(_) | Node::Data(..)),
            ) => "only a reference can change; make one with `ref t`".to_owned(),
            (Shape::Number, Some(Node::Data(..))) => {
                "take the value apart with `case`, or use a function such as `append`".to_owned()
            }
            (Shape::Number, Some(Node::Base(Base::String))) => {
                "strings have no arithmetic, and are joined with `++`".to_owned()
            }
            (Shape::Comparable, Some(Node::Data(..) | Node::Record(_) | Node::Variant(_))) => {
                "`==` and `!=` compare such values; for an order, write a function".to_owned()
            }
            (Shape::Indexable(_), Some(Node::Base(Base::String))) => {
                "`codeAt s i` gives a character of a string".to_owned()
            }
            _ => return None,
        })
    }
}
