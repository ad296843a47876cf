//! The rule for `case`, and the types of the variables in patterns.

use super::Typing;
use super::derivation::{Judged, Obstacle, Refusal};
use crate::decision::coverage;
use crate::stack::deep;
use crate::typed::{Arm, Assumption, Pattern, Term};
use crate::types::{Node, Shape, Type};

impl<'a> Typing<'_, 'a> {
    //  Θ ⊢ s : S    each pi fits S and binds Θi    under Θi, ti has the type T
    //  ───────────────────────────────────────────────────────────────────────  the pi cover S
    //                      Θ ⊢ case s of pi => ti | … : T
    //
    // A guard must have the type Bool under Θi, and its pattern does not count towards covering S.
    pub(super) fn case(
        &mut self,
        s: &'a Term,
        subject_type: Type,
        arms: &'a [Arm],
        ty: Type,
    ) -> Judged {
        let (subject, mut bound) = (self.minimal_type(s)?, Vec::new());
        for Arm { pattern, guard, body } in arms {
            bound.clear();
            self.pattern(pattern, subject, &mut bound)?;
            if let Some(guard) = guard {
                self.at_annotation(&bound, guard, Type::BOOL)?;
            }
            self.branch(subject, &bound, body, ty)?;
        }
        let patterns = arms.iter().map(Arm::head);
        if coverage(&self.tables.types, patterns).map_err(Refusal::Limit)?.missing.is_some() {
            return Err(Obstacle::MissingCase.into());
        }
        self.complete(subject_type).and(Ok(ty))
    }

    /// The variables of `pattern` with their types, if it fits values of the type `ty`.
    pub fn bound_by(&mut self, pattern: &Pattern, ty: Type) -> Option<Vec<Assumption>> {
        let mut bound = Vec::new();
        self.pattern(pattern, ty, &mut bound).ok().map(|()| bound)
    }

    /// `pattern` fits values of the type `ty`. Adds its variables to `bound`.
    fn pattern(&mut self, pattern: &Pattern, ty: Type, bound: &mut Vec<Assumption>) -> Judged<()> {
        // A pattern that looks inside a value of a recursive type sees its unrolling.
        let ty = if let Pattern::Var(_) = pattern { ty } else { self.tables.types.contents(ty) };
        deep(|| match pattern {
            _ if ty == Type::BOT
                || (!matches!(pattern, Pattern::Var(_)) && self.tables.types.is_empty(ty)) =>
            {
                bound
                    .extend(pattern.vars().into_iter().map(|var| Assumption::Term(var, Type::BOT)));
                Ok(())
            }
            Pattern::Absurd(_) => Err(Obstacle::Shape(Shape::Literal).into()),
            Pattern::Wildcard => Ok(()),
            Pattern::Var(var) => {
                bound.push(Assumption::Term(*var, ty));
                Ok(())
            }
            Pattern::Literal(literal) => {
                let fits = self.unrecorded(|typing| typing.subtype(ty, literal.matched_type()));
                let is_false = fits == Err(Refusal::FalsePremise);
                if is_false { Err(Obstacle::Shape(Shape::Literal).into()) } else { fits }
            }
            Pattern::Record(fields) if fields.is_empty() => {
                let record = |shape: &Node| matches!(shape, Node::Record(_)).then_some(ty);
                self.component(ty, Shape::Record, record).map(drop)
            }
            Pattern::Record(fields) => fields.iter().try_for_each(|(label, part)| {
                let field = self.component(ty, Shape::Field(*label), |it| it.field(*label))?;
                self.pattern(part, field, bound)
            }),
            Pattern::Variant { label, payload, .. } => {
                let case = self.component(ty, Shape::Case(*label), |shape| shape.case(*label))?;
                self.pattern(payload, case, bound)
            }
            Pattern::Constructor(id, parts) => {
                let shapes = self.tables.types.shapes(ty);
                let instances: Vec<_> =
                    shapes.iter().filter_map(|shape| shape.instance_of(id.data)).collect();
                let fields = self.tables.types.common_field_types(*id, &instances);
                if instances.is_empty() || fields.len() != parts.len() {
                    return Err(Obstacle::Shape(Shape::Constructor(*id)).into());
                }
                parts.iter().zip(fields).try_for_each(|(part, ty)| self.pattern(part, ty, bound))
            }
        })
    }

    /// What `select` finds in `Θ*(ty)`, or the meet of what it finds in each conjunct.
    fn component(
        &mut self,
        ty: Type,
        wanted: Shape,
        select: impl Fn(&Node) -> Option<Type>,
    ) -> Judged {
        let shapes = self.tables.types.shapes(ty);
        let found = self.tables.types.meet_all(shapes.iter().filter_map(select));
        found.ok_or(Obstacle::Shape(wanted).into())
    }
}
