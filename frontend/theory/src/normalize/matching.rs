//! Taking packages and data apart.

use fsub_frontend::typed::{Literal, Opening, Pattern, Term, TermKind};

use super::evaluate::{Evaluated, Evaluator, Exhausted, Next};
use super::value::{Binding, Elimination, Environment, Head, Thunk, Value};

impl<'a> Evaluator<'a, '_> {
    pub(super) fn unpack(
        &mut self,
        term: &'a Term,
        environment: Environment,
        opening: &'a Opening,
        body: &'a Term,
    ) -> Evaluated<Next<'a>> {
        let package = self.share(&opening.package, environment);
        let Value::Built(pack, inside, parts) = self.force(package)? else {
            return Ok(self.stuck(term, environment, &[package]));
        };
        let TermKind::Pack { witness, .. } = *pack.kind else { return Err(Exhausted) };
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
        subject: &'a Term,
        arms: &'a [(Pattern, Term)],
    ) -> Evaluated<Next<'a>> {
        let subject = self.share(subject, outer);
        for (pattern, body) in arms {
            let mut environment = outer;
            match self.matches(pattern, subject, &mut environment)? {
                Some(true) => return Ok(Next::Evaluate(body, environment)),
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
        subject: Thunk,
        environment: &mut Environment,
    ) -> Evaluated<Option<bool>> {
        if let Pattern::Var(var) = pattern {
            *environment = self.bind(Binding::Term(*var, subject), *environment);
        }
        if matches!(pattern, Pattern::Var(_) | Pattern::Wildcard | Pattern::Literal(Literal::Unit))
        {
            return Ok(Some(true));
        }
        let parts: Vec<(&Pattern, Thunk)> = match (pattern, self.force(subject)?) {
            (Pattern::Literal(wanted), value) => {
                return Ok(self.literal(value).map(|found| {
                    super::operators::order(found, wanted).is_some_and(|o| o.is_eq())
                }));
            }
            (Pattern::Constructor(wanted, _), Value::Rigid(Head::Constructor(id), _))
                if *wanted != id =>
            {
                return Ok(Some(false));
            }
            (Pattern::Constructor(_, fields), Value::Rigid(Head::Constructor(_), spine)) => {
                fields.iter().zip(self.heap.arguments(spine)).collect()
            }
            (Pattern::Variant { label, payload, .. }, Value::Built(term, _, parts)) => {
                match *term.kind {
                    TermKind::Variant(own, _) if own == *label => {
                        vec![(payload, self.heap.parts[parts][0])]
                    }
                    _ => return Ok(Some(false)),
                }
            }
            (Pattern::Record(fields), record) => {
                let field = |(label, _): &(_, Pattern)| {
                    let value = self.eliminate(record, Elimination::Project(*label))?;

                    Ok(self.known(value))
                };
                let values = fields.iter().map(field).collect::<Evaluated<Vec<_>>>()?;
                fields.iter().map(|field| &field.1).zip(values).collect()
            }
            _ => return Ok(None),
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
