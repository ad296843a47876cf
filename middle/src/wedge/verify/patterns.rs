//! Patterns in F∧.

use fsub_frontend::decision::coverage;
use fsub_frontend::names::Symbol;
use fsub_frontend::stack::deep;
use fsub_frontend::typed::{Arm, Pattern};
use fsub_frontend::types::{Node, Type};

use super::{Failure, Judged, Typing};

impl Typing<'_> {
    /// Binds the variables of `pattern`, which matches a value of the type `ty`.
    pub(super) fn pattern(&mut self, pattern: &Pattern, ty: Type) -> Judged {
        let ty = if let Pattern::Var(_) = pattern { ty } else { self.types.contents(ty) };
        deep(|| match pattern {
            Pattern::Absurd(inner) => {
                self.subsume(ty, Type::BOT)?;
                inner.vars().into_iter().try_for_each(|var| self.bind(var, Type::BOT))
            }
            Pattern::Wildcard => Ok(()),
            Pattern::Var(var) => self.bind(*var, ty),
            Pattern::Literal(literal) => {
                self.literal(literal)?;
                self.subsume(ty, literal.matched_type())
            }
            Pattern::Constructor(id, fields) => {
                self.declared(*id)?;
                let instance = |shape: Node| shape.instance_of(id.data);
                let instances: Vec<_> =
                    self.types.shapes(ty).into_iter().filter_map(instance).collect();
                let types = self.types.common_field_types(*id, &instances);
                self.require(
                    !instances.is_empty() && types.len() == fields.len(),
                    "a constructor cannot match",
                )?;
                fields.iter().zip(types).try_for_each(|(field, ty)| self.pattern(field, ty))
            }
            Pattern::Record(fields) => {
                self.eliminate(ty, |_, shape| matches!(shape, Node::Record(_)).then_some(ty))?;
                self.distinct_labels(fields)?;
                fields.iter().try_for_each(|(label, field)| {
                    let ty = self.field(ty, *label)?;
                    self.pattern(field, ty)
                })
            }
            Pattern::Variant { label, payload, among } => {
                self.labels_are_among(ty, *among)?;
                let ty = self.eliminate(ty, |_, shape| shape.case(*label))?;
                self.pattern(payload, ty)
            }
        })
    }

    pub(super) fn exhaustive(&self, arms: &[Arm]) -> Judged {
        let covered = coverage(self.types, arms.iter().map(Arm::head));
        let covered = covered.map_err(|limit| Failure::Limit(self.span, limit))?;
        self.require(covered.missing.is_none(), "a case is missing")
    }

    pub(super) fn field(&mut self, record: Type, label: Symbol) -> Judged<Type> {
        self.eliminate(record, |_, shape| shape.field(label))
    }

    /// Erasure tests for no label outside `among`, so none may be able to arrive.
    fn labels_are_among(&mut self, ty: Type, among: Type) -> Judged {
        if self.context.known_labels.contains(&(ty, among)) {
            return Ok(());
        }
        let cases = |shape: Node| shape.as_variant();
        let variants: Vec<_> = self.types.shapes(ty).into_iter().filter_map(cases).collect();
        let can_arrive = |label: &Symbol| variants.iter().all(|cases| cases.get(*label).is_some());
        let is_covered = self.types.node(among).as_variant().zip(variants.first()).is_some_and(
            |(among, first)| {
                first
                    .iter()
                    .map(|case| case.0)
                    .filter(can_arrive)
                    .all(|label| among.get(label).is_some())
            },
        );
        self.require(is_covered, "a variant can have a label that its patterns do not know")?;
        self.context.known_labels.insert((ty, among));
        Ok(())
    }
}
