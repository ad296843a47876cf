//! A `case` on strings: switches on the length and on single characters, until only one literal is
//! left to compare with.

use std::collections::BTreeMap;
use std::sync::Arc;

use fsub_frontend::primitive::{Builtin, Comparison};
use fsub_frontend::source::Span;
use fsub_frontend::stack::deep;

use super::Erasure;
use crate::erased::{Expr, ExprKind, Label, Primitive, Var};

/// So few literals are compared one after another.
const MAX_CHAIN: usize = 3;
/// How many of the positions at which literals differ are weighed against each other.
const MAX_POSITIONS: usize = 8;

struct Arm {
    text: Arc<str>,
    characters: Vec<char>,
    body: Expr,
}

impl Erasure<'_> {
    /// The literals are distinct.
    pub(super) fn string_case(
        &mut self,
        span: Span,
        subject: Var,
        cases: Vec<(Arc<str>, Expr)>,
        default: Expr,
    ) -> Expr {
        let arm =
            |(text, body): (Arc<str>, _)| Arm { characters: text.chars().collect(), text, body };
        let arms: Vec<Arm> = cases.into_iter().map(arm).collect();
        if arms.len() <= MAX_CHAIN {
            return chain(span, subject, arms, default);
        }
        let label = self.label();
        let body = Dispatch { erasure: self, span, subject, default: label }.by_length(arms);
        Expr::new(span, ExprKind::Join { label, parameters: Vec::new(), target: default, body })
    }
}

fn chain(span: Span, subject: Var, arms: Vec<Arm>, default: Expr) -> Expr {
    let expr = |kind| Expr::new(span, kind);
    arms.into_iter().rfold(default, |otherwise, Arm { text, body, .. }| {
        let operands = vec![expr(ExprKind::Var(subject)), expr(ExprKind::String(text))];
        let equal = ExprKind::Primitive(Primitive::CompareStrings(Comparison::Equal), operands);
        expr(ExprKind::If(expr(equal), body, otherwise))
    })
}

struct Dispatch<'a, 'e> {
    erasure: &'a mut Erasure<'e>,
    span: Span,
    subject: Var,
    default: Label,
}

impl Dispatch<'_, '_> {
    fn by_length(&mut self, arms: Vec<Arm>) -> Expr {
        self.switch(Builtin::StringLength, None, arms, |arm| arm.characters.len() as i64)
    }

    /// The subject has the length of all the literals.
    fn by_character(&mut self, arms: Vec<Arm>) -> Expr {
        let variety = |&position: &usize| {
            let mut found: Vec<char> = arms.iter().map(|arm| arm.characters[position]).collect();
            found.sort_unstable();
            found.dedup();
            found.len()
        };
        let positions = (0..arms[0].characters.len()).filter(|position| variety(position) > 1);
        match positions.take(MAX_POSITIONS).max_by_key(variety) {
            Some(position) if arms.len() > MAX_CHAIN => {
                let code = |arm: &Arm| u32::from(arm.characters[position]).into();
                self.switch(Builtin::CodeAt, Some(position), arms, code)
            }
            Some(_) | None => chain(self.span, self.subject, arms, self.jump_to_default()),
        }
    }

    /// Divides the arms by what `read` gives for the subject, which is `key` for each literal.
    fn switch(
        &mut self,
        read: Builtin,
        position: Option<usize>,
        arms: Vec<Arm>,
        key: impl Fn(&Arm) -> i64,
    ) -> Expr {
        let mut groups = BTreeMap::<i64, Vec<Arm>>::new();
        arms.into_iter().for_each(|arm| groups.entry(key(&arm)).or_default().push(arm));
        let cases = groups.into_iter().map(|(key, arms)| (key, deep(|| self.by_character(arms))));
        let (cases, default) = (cases.collect(), self.jump_to_default());

        let (subject, expr) = (self.erasure.fresh(), |kind| Expr::new(self.span, kind));
        let position = position.map(|position| ExprKind::Int(position as i64));
        let operands =
            [ExprKind::Var(self.subject)].into_iter().chain(position).map(expr).collect();
        let value = expr(ExprKind::Primitive(Primitive::Builtin(read), operands));
        expr(ExprKind::Let(subject, value, expr(ExprKind::Switch { subject, cases, default })))
    }

    fn jump_to_default(&self) -> Expr {
        Expr::new(self.span, ExprKind::Jump(self.default, Vec::new()))
    }
}
