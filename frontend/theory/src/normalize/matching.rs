//! Taking packages and data apart.

use std::cmp::Ordering;

use fsub_frontend::typed::{Arm, Literal, Opening, Pattern, Term, TermKind};

use fsub_frontend::types::Type;

use super::evaluate::{Evaluated, Evaluator, Next, fault};
use super::operators::order;
use super::value::{Binding, Elimination, Environment, Head, Thunk, Value};

impl<'a> Evaluator<'a, '_> {
    pub(super) fn unpack(
        &mut self,
        term: &'a Term,
        environment: Environment,
        opening: &'a Opening,
        body: &'a Term,
    ) -> Evaluated<Next<'a>> {
        let package = self.share(&opening.package, environment)?;
        let Value::Built(pack, inside, parts) = self.force(package)? else {
            return Ok(self.stuck(term, environment, &[package]));
        };
        let TermKind::Pack { witness, .. } = *pack.kind else {
            return fault("what is opened is no package");
        };
        let hidden = Binding::Type(opening.type_var, self.resolve(witness, inside));
        let environment = self.bind(hidden, environment);
        Ok(Next::Evaluate(
            body,
            self.bind(Binding::Term(opening.var, self.heap.parts[parts][0]), environment),
        ))
    }

    pub(super) fn case(
        &mut self,
        term: &'a Term,
        outer: Environment,
        (subject, ty): (&'a Term, Type),
        arms: &'a [Arm],
    ) -> Evaluated<Next<'a>> {
        let subject = self.share(subject, outer)?;
        // The arms for `Bot` need not have the type of the whole.
        let is_empty = self.tables.types.is_empty(ty);
        for Arm { pattern, guard, body } in arms.iter().filter(|_| !is_empty) {
            let mut environment = outer;
            let mut is_taken = self.matches(pattern, subject, &mut environment)?;
            if let (Some(true), Some(guard)) = (is_taken, guard) {
                let condition = self.share(guard, environment)?;
                let holds = Pattern::Literal(Literal::Bool(true));
                is_taken = self.matches(&holds, condition, &mut environment)?;
            }
            match is_taken {
                Some(true) => {
                    self.take_as_value(subject);
                    return Ok(Next::Evaluate(body, environment));
                }
                Some(false) => {}
                None => break,
            }
        }
        Ok(self.stuck(term, outer, &[subject]))
    }

    /// `None` if that depends on a free variable.
    fn matches(
        &mut self,
        pattern: &Pattern,
        mut subject: Thunk,
        environment: &mut Environment,
    ) -> Evaluated<Option<bool>> {
        // A pattern sees through `fold`. It may have to see through a neutral term too, but an `unfold`
        // of that would need its type.
        if self.tables.types.has_recursive()
            && !matches!(pattern, Pattern::Wildcard | Pattern::Var(_))
        {
            while let Value::Built(term, _, parts) = self.force(subject)?
                && let TermKind::Fold(..) = *term.kind
            {
                subject = self.heap.parts[parts][0];
            }
            if let (Pattern::Record(_), Value::Rigid(..)) = (pattern, self.force(subject)?) {
                return Ok(None);
            }
        }
        let parts: Vec<(&Pattern, Thunk)> = match pattern {
            Pattern::Wildcard | Pattern::Literal(Literal::Unit) => Vec::new(),
            Pattern::Absurd(_) => return Ok(None),
            Pattern::Var(var) => {
                *environment = self.bind(Binding::Term(*var, subject), *environment);
                Vec::new()
            }
            Pattern::Literal(wanted) => {
                let value = self.force(subject)?;
                return Ok(self
                    .literal(value)
                    .map(|found| order(found, wanted) == Some(Ordering::Equal)));
            }
            Pattern::Constructor(wanted, fields) => {
                let Value::Rigid(Head::Constructor(id), spine) = self.force(subject)? else {
                    return Ok(None);
                };
                if *wanted != id {
                    return Ok(Some(false));
                }
                fields.iter().zip(self.heap.arguments(spine)).collect()
            }
            Pattern::Variant { label, payload, .. } => {
                let Value::Built(term, _, parts) = self.force(subject)? else { return Ok(None) };
                if !matches!(*term.kind, TermKind::Variant(own, _) if own == *label) {
                    return Ok(Some(false));
                }
                vec![(payload, self.heap.parts[parts][0])]
            }
            Pattern::Record(fields) => {
                let (record, mut parts) = (self.force(subject)?, Vec::new());
                for (label, field) in fields {
                    let value = self.eliminate(record, Elimination::Project(*label))?;
                    parts.push((field, self.known(value)));
                }
                parts
            }
        };
        let mut outcome = Some(true);
        for (part, value) in parts {
            match self.nested(|evaluator| evaluator.matches(part, value, environment))? {
                Some(true) => {}
                Some(false) => return Ok(Some(false)),
                None => outcome = None,
            }
        }
        Ok(outcome)
    }
}
