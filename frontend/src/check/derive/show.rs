//! The code of `show`. It writes what the top level would print of a value of the same type.

use super::build::{
    self, Form, abstracted, builtin, call, case, conditional, lets, operate, project, sequence,
    string, var, when,
};
use super::{Built, Deriver, Operation};
use crate::primitive::{Builtin, Comparison};
use crate::print::{is_position, placeholder};
use crate::typed::{Arm, Operator, Term};
use crate::types::{Base, Fields, Node, Type};

/// The operands of a function that shows a value.
#[derive(Clone, Copy)]
struct Operands<'a> {
    put: &'a Term,
    is_nested: &'a Term,
    value: &'a Term,
}

impl<'a> Operands<'a> {
    fn of(terms: &'a [Term]) -> Self {
        Operands { put: &terms[0], is_nested: &terms[1], value: &terms[2] }
    }

    fn put(self, text: Term) -> Term {
        call(self.put.clone(), [text])
    }

    fn text(self, text: &str) -> Term {
        self.put(string(text))
    }

    /// The operands for showing a part of the value.
    fn part(self, is_nested: bool, value: Term) -> Vec<Term> {
        vec![self.put.clone(), build::bool(is_nested), value]
    }
}

fn number_printer(shape: Option<&Node>) -> Option<Term> {
    match shape {
        Some(Node::Base(Base::Nat | Base::Int)) => Some(builtin(Builtin::ShowInt)),
        Some(Node::Base(Base::Float)) => Some(builtin(Builtin::ShowFloat)),
        _ => None,
    }
}

impl Deriver<'_> {
    pub fn show(mut self, ty: Type, value: Term) -> Built {
        if let Some(printer) = number_printer(self.tables.types.shapes(ty).first()) {
            return Ok(call(printer, [value]));
        }
        let ([name, put], collect) =
            (["value", "put"].map(|name| self.fresh(name)), self.collect());
        self.derive(Operation::Show, |this| {
            let body = this.apply(ty, vec![var(put), build::bool(false), var(name)])?;
            Ok(lets(
                vec![(name, value)],
                call(collect, [abstracted(&[(put, this.put_type())], body)]),
            ))
        })
    }

    /// Shows a value that has no parts, or none that may be seen.
    pub(super) fn show_plain(
        &mut self,
        ty: Type,
        shape: Option<Node>,
        operands: Vec<Term>,
    ) -> Term {
        let it = Operands::of(&operands);
        if let Some(printer) = number_printer(shape.as_ref()) {
            let text = self.fresh("text");
            let first = call(builtin(Builtin::CodeAt), [var(text), build::nat(0)]);
            let is_negative = operate(
                Operator::Compare(Comparison::Equal, Base::Nat),
                [first, build::nat(b'-'.into())],
            );
            let needs_parentheses = operate(Operator::And, [it.is_nested.clone(), is_negative]);
            let enclosed = sequence([it.text("("), it.put(var(text)), it.text(")")]);
            let body = conditional(needs_parentheses, enclosed, it.put(var(text)), Type::UNIT);
            return lets(vec![(text, call(printer, [it.value.clone()]))], body);
        }
        match shape {
            Some(Node::Base(Base::Bool)) => {
                it.put(conditional(it.value.clone(), string("true"), string("false"), Type::STRING))
            }
            Some(Node::Base(Base::String)) => {
                call(self.quote(), [it.put.clone(), it.value.clone()])
            }
            _ => it.text(placeholder(self.tables, ty)),
        }
    }

    pub(super) fn show_record(&mut self, fields: &Fields, operands: &[Term]) -> Built {
        let (it, mut steps) = (Operands::of(operands), Vec::new());
        for (index, &(label, ty)) in fields.iter().enumerate() {
            let (before, name) = (if index == 0 { "{" } else { ", " }, &self.tables.names[label]);
            steps.push(it.text(&if is_position(name, index) {
                before.to_owned()
            } else {
                format!("{before}{name}=")
            }));
            steps.push(self.apply(ty, it.part(false, project(it.value, label)))?);
        }
        steps.push(it.text(if fields.is_empty() { "{}" } else { "}" }));
        Ok(sequence(steps))
    }

    pub(super) fn show_cases(
        &mut self,
        ty: Type,
        forms: Vec<(Form, Vec<Type>)>,
        operands: &[Term],
    ) -> Built {
        let (it, mut arms) = (Operands::of(operands), Vec::new());
        for (form, fields) in forms {
            let names = self.field_names("x", fields.len());
            let steps = match form {
                Form::Variant(label, _) => vec![
                    it.text(&format!("<{}=", &self.tables.names[label])),
                    self.apply(fields[0], it.part(false, var(names[0])))?,
                    it.text(">"),
                ],
                Form::Constructor(id) => {
                    let mut steps =
                        vec![it.text(&self.tables.names[self.tables.types.constructor(id).name])];
                    for (&ty, &name) in fields.iter().zip(&names) {
                        steps.extend([it.text(" "), self.apply(ty, it.part(true, var(name)))?]);
                    }
                    if !fields.is_empty() {
                        steps.insert(0, when(it.is_nested.clone(), it.text("(")));
                        steps.push(when(it.is_nested.clone(), it.text(")")));
                    }
                    steps
                }
            };
            arms.push(Arm::unguarded(form.pattern(&names), sequence(steps)));
        }
        Ok(case((it.value, ty), arms, Type::UNIT))
    }

    /// The library's list, as `[1, 2]` and in a loop. `forms` are its `Nil` and its `Cons`.
    pub(super) fn show_list(
        &mut self,
        ty: Type,
        forms: Vec<(Form, Vec<Type>)>,
        operands: &[Term],
    ) -> Built {
        let (it, (nil, _), (cons, fields)) = (Operands::of(operands), &forms[0], &forms[1]);
        let [from, before, list, first, rest] =
            ["from", "before", "list", "first", "rest"].map(|name| self.fresh(name));
        let element = self.apply(fields[0], it.part(false, var(first)))?;
        let go_on =
            sequence([it.put(var(before)), element, call(var(from), [string(", "), var(rest)])]);
        let arms = vec![
            Arm::unguarded(nil.pattern(&[]), it.text("]")),
            Arm::unguarded(cons.pattern(&[first, rest]), go_on),
        ];
        let value = abstracted(
            &[(before, Type::STRING), (list, ty)],
            case((&var(list), ty), arms, Type::UNIT),
        );
        let on_list = self.tables.types.arrow(ty, Type::UNIT);
        let start = sequence([it.text("["), call(var(from), [string(""), it.value.clone()])]);
        Ok(build::letrec(from, self.tables.types.arrow(Type::STRING, on_list), value, start))
    }
}
