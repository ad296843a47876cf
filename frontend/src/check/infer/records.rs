//! Building records, reading their fields, and building them again with some fields changed.

use rustc_hash::FxHashMap;

use super::Inference;
use super::hints::{Expected, Hint, Mode, Typed};
use crate::errors::{Problem, Trap, closest_name};
use crate::source::Span;
use crate::syntax::ast::{self, Name};
use crate::typed::{Term, TermKind};
use crate::types::{Fields, Node, Shape, Type};

impl Inference<'_> {
    pub(super) fn record(&mut self, span: Span, fields: &[(Name, ast::Term)], hint: Hint) -> Typed {
        let distinct = self.resolver().distinct_labels(fields);
        let field = |(label, value): &(Name, ast::Term)| {
            let hint = hint.part(&mut self.tables.types, |_, shape| shape.field(label.symbol));
            let Typed { term, ty } = self.synth(value, hint);
            ((label.symbol, term), (label.symbol, ty))
        };
        let (terms, types): (Vec<_>, Vec<_>) = fields.iter().map(field).unzip();
        let ty = if distinct { self.tables.types.record(types) } else { Type::ERROR };
        Typed::new(span, TermKind::Record(terms), ty)
    }

    pub(super) fn check_record(
        &mut self,
        fields: &[(Name, ast::Term)],
        wanted: &Fields,
        expected: Expected,
    ) -> Option<TermKind> {
        let provided = fields.iter().filter(|(label, _)| wanted.get(label.symbol).is_some());
        if provided.count() != wanted.len() {
            return None;
        }
        self.resolver().distinct_labels(fields);
        let field = |(label, value): &(Name, ast::Term)| match wanted.get(label.symbol) {
            Some(ty) => (label.symbol, self.check(value, expected.part(ty))),
            None => (label.symbol, self.synth(value, Hint::None).term),
        };
        Some(TermKind::Record(fields.iter().map(field).collect()))
    }

    pub(super) fn projection(&mut self, span: Span, record: &ast::Term, label: Name) -> Typed {
        let record = self.used(record, Shape::Field(label.symbol));
        let ty = self.field_type(label, record.ty);
        Typed::new(span, TermKind::Project(record.term, label.symbol), ty)
    }

    /// `{r with a = t}` is `let r' = r in let a' = t in {a = a', b = r'.b}`, for each `b` that the type
    /// of `r` shows.
    pub(super) fn update(
        &mut self,
        span: Span,
        record: &ast::Term,
        changes: &[(Name, ast::Term)],
        mode: Mode,
    ) -> Typed {
        let record = self.synth(record, Hint::None);
        let inside =
            if self.may_infer() { self.tables.types.contents(record.ty) } else { record.ty };
        let as_record = |shape| if let Node::Record(fields) = shape { Some(fields) } else { None };
        let conjuncts = self.eliminate(record.term.span, inside, Shape::Updatable, as_record);
        let is_distinct = self.resolver().distinct_labels(changes);
        let old = self.tables.types.merged_fields(conjuncts.as_deref().unwrap_or_default());

        let (at, whole) =
            (|kind| Term::new(span, kind), self.tables.declare_var("record", Span::default()));
        // Each conjunct of a meet may have to be unfolded for its own fields.
        let kept = |&(symbol, _): &(_, Type)| {
            let owner = self
                .unfolded(Typed::new(span, TermKind::Var(whole), record.ty), Shape::Field(symbol));
            let ty = if owner.ty == inside { old.get(symbol) } else { None };
            let ty = ty.unwrap_or_else(|| self.field_type(Name { symbol, span }, owner.ty));
            (symbol, Typed::new(span, TermKind::Project(owner.term, symbol), ty))
        };
        let mut fields: Vec<_> = old.iter().map(kept).collect();
        let positions: FxHashMap<_, usize> = old.iter().map(|field| field.0).zip(0..).collect();
        let mut definitions = vec![(whole, record.term)];
        for (label, value) in changes {
            let former = conjuncts.as_ref().err().copied().or(old.get(label.symbol));
            let mut value = self.changed_field(*label, value, former, mode);
            if let (None, Mode::Check(expected)) = (former, mode)
                && let Node::Record(wanted) = self.tables.types.view(expected.ty)
                && wanted.get(label.symbol).is_none()
            {
                let similar =
                    closest_name(&self.tables.names, label.symbol, old.iter().map(|it| it.0));
                self.report(label.span, Problem::Trap(Trap::HiddenField(label.symbol, similar)));
            }
            // The new values are evaluated in the order in which they are written.
            if changes.len() > 1 && !matches!(*value.term.kind, TermKind::Literal(_)) {
                let var = self.tables.declare_var("field", Span::default());
                definitions.push((var, std::mem::replace(&mut value.term, at(TermKind::Var(var)))));
            }
            match positions.get(&label.symbol) {
                Some(&position) => fields[position].1 = value,
                None => fields.push((label.symbol, value)),
            }
        }
        let ty = match conjuncts {
            Ok(_) if is_distinct => {
                self.tables.types.record(fields.iter().map(|(label, it)| (*label, it.ty)))
            }
            Ok(_) => Type::ERROR,
            Err(unknown) => unknown,
        };
        let new =
            at(TermKind::Record(fields.into_iter().map(|(label, it)| (label, it.term)).collect()));
        let term = definitions
            .into_iter()
            .rfold(new, |body, (var, value)| at(TermKind::Let(var, value, body)));
        // The parts alone may be well typed, and would then pass the explicit checker.
        if ty == Type::ERROR { Typed::new(span, TermKind::Error, ty) } else { Typed { term, ty } }
    }

    /// Where nothing is expected of it, the new value is probably like the `former` one.
    fn changed_field(
        &mut self,
        label: Name,
        value: &ast::Term,
        former: Option<Type>,
        mode: Mode,
    ) -> Typed {
        let hint = mode.hint().part(&mut self.tables.types, |_, shape| shape.field(label.symbol));
        match (mode, hint.ty().filter(|&ty| ty != Type::HOLE)) {
            (Mode::Check(expected), Some(ty)) => {
                self.elaborate(value, Mode::Check(expected.part(ty)))
            }
            (_, wanted) => {
                let (choices, outer) =
                    (self.pass.choices, std::mem::take(&mut self.pass.has_completed));
                let mut attempt = self.attempt(value, wanted.or(former).map_or(hint, Hint::Like));
                let fits = former.map(|it| self.tables.solver().is_subtype(attempt.ty(), it));
                // So `None` gets the field's type, though it would check as a polymorphic value.
                if self.pass.has_completed && fits == Some(true) {
                    self.pass.insist_on_choices_since(choices);
                }
                // An instance that does not have the field's type is no gain on a polymorphic value.
                if (wanted, fits) == (None, Some(false))
                    && self.pass.choices != choices
                    && self.pass.allowance.may_revisit(value.span)
                {
                    let plain = self.attempt(value, hint);
                    if plain.is_well_typed() && self.tables.types.summary(plain.ty()).has_universal
                    {
                        attempt = plain;
                    }
                }
                self.pass.has_completed |= outer;
                self.commit(attempt)
            }
        }
    }
}
