//! Makes up uses of a value, whose results depend on what its type lets a program see.

use fsub_frontend::names::Symbol;
use fsub_frontend::primitive::{Arithmetic, Comparison};
use fsub_frontend::source::Span;
use fsub_frontend::typed::{Arm, Opening, Operator, Pattern, Term, TermKind, TermVar};
use fsub_frontend::types::{Base, Node, Quantified, Quantifier, Type};

use super::inhabit::{Inhabitants, nat};
use super::meanings::model_shapes;

/// A record type can be exponentially large.
const MAX_USES: usize = 400;

/// One step in the use of a value.
pub enum Use {
    Apply(Term),
    Instantiate(Type),
    Project(Symbol),
    Unfold(Type),
    PassTo(Term),
}

/// One form of a value: the types of its fields, and its pattern given theirs.
type Form = (Vec<Type>, Box<dyn FnOnce(Vec<Pattern>) -> Pattern>);

fn arithmetic(operation: Arithmetic, left: Term, right: Term) -> Term {
    Term::made(TermKind::Operate(Operator::Arithmetic(operation, Base::Nat), vec![left, right]))
}

fn var(var: TermVar) -> Term {
    Term::made(TermKind::Var(var))
}

impl Inhabitants<'_> {
    /// A way to use a value of `ty`, and the type of the result.
    pub fn observation(&mut self, mut ty: Type) -> (Vec<Use>, Type) {
        let mut uses = Vec::new();
        while uses.len() < MAX_USES {
            let shapes = model_shapes(self.tables, ty, &[]);
            let Some(shape) = self.pick(&shapes) else { break };
            let next = if let Some((domain, result)) = shape.as_arrow() {
                self.closed_term(domain).map(|argument| (Use::Apply(argument), result))
            } else if let Some(all) = shape.as_universal() {
                let argument = self.type_below(all.bound);
                Some((
                    Use::Instantiate(argument),
                    self.tables.types.instantiate(all.body, &[argument]),
                ))
            } else if let Node::Recursive(..) = shape {
                let recursive = self.tables.types.intern(shape);
                let inside = self
                    .tables
                    .types
                    .unrolled(recursive)
                    .filter(|_| uses.is_empty() || self.below(8) > 0);
                inside.map(|inside| (Use::Unfold(recursive), inside))
            } else if let Node::Record(fields) = &shape
                && self.below(3) > 0
            {
                self.pick(fields).map(|(label, ty)| (Use::Project(label), ty))
            } else if matches!(shape, Node::Quantified(_))
                || (matches!(shape, Node::Variant(_) | Node::Data(..)) && self.below(2) == 0)
            {
                let subject = self.variable();
                self.refuel();
                let body = self
                    .with(&[(subject, ty)], |this| this.measure(var(subject), ty, this.depth + 1));
                body.map(|body| {
                    (Use::PassTo(Term::made(TermKind::Lambda(subject, ty, body))), Type::NAT)
                })
            } else {
                None
            };
            let Some((step, result)) = next else { break };
            uses.push(step);
            ty = result;
        }
        (uses, ty)
    }

    /// A number that depends on some of the variables in scope.
    pub fn measure_scope(&mut self, depth: u32) -> Option<Term> {
        let parts = self.scope.iter().map(|&(own, ty)| (var(own), ty)).collect();
        let measure = self.measure_some(parts, depth)?;
        // A function that only passes its argument on would hide how often it is applied.
        Some(match self.below(4) {
            0 => measure,
            offset => arithmetic(Arithmetic::Add, measure, nat(offset)),
        })
    }

    pub fn test_of_scope(&mut self, depth: u32) -> Option<Term> {
        let (own, ty) = self.pick(&self.scope.clone())?;
        if let [Node::Base(base)] = model_shapes(self.tables, ty, &self.abstracted)[..] {
            return self.test(var(own), base);
        }
        let number = self.measure_scope(depth)?;
        self.test(number, Base::Nat)
    }

    fn test(&mut self, term: Term, base: Base) -> Option<Term> {
        let (left, right) = match base {
            Base::Unit => return None,
            Base::Bool => return Some(term),
            Base::Nat | Base::Int if self.below(3) == 0 => {
                (arithmetic(Arithmetic::Remainder, term, nat(2)), nat(1))
            }
            Base::Nat | Base::Int | Base::Float | Base::String => (term, self.literal(base)),
        };
        let comparison = self.pick(&[Comparison::Equal, Comparison::Equal, Comparison::Less])?;
        Some(Term::made(TermKind::Operate(Operator::Compare(comparison, base), vec![left, right])))
    }

    /// Measures one of `parts` that has anything to show, or else all of them.
    fn measure_some(&mut self, mut parts: Vec<(Term, Type)>, depth: u32) -> Option<Term> {
        let (start, takes_all) = (self.below(parts.len()), self.below(2) == 0);
        parts.rotate_left(start);
        let measures = parts.into_iter().filter_map(|(part, ty)| self.measure(part, ty, depth));
        let weighted = |sum, next| {
            arithmetic(Arithmetic::Add, arithmetic(Arithmetic::Multiply, sum, nat(3)), next)
        };
        measures.take(if takes_all { usize::MAX } else { 1 }).reduce(weighted)
    }

    /// A `Nat` that depends on `term`.
    fn measure(&mut self, term: Term, ty: Type, depth: u32) -> Option<Term> {
        self.fuel = self.fuel.checked_sub(1)?;
        let shapes = model_shapes(self.tables, ty, &self.abstracted);
        match self.pick(&shapes)? {
            Node::Base(Base::Nat) => Some(term),
            Node::Base(base) => {
                let condition = self.test(term, base)?;
                Some(Term::made(TermKind::If {
                    condition,
                    consequent: nat(1),
                    alternative: nat(0),
                    ty: Type::NAT,
                }))
            }
            Node::Arrow(domain, result) => {
                let argument = self.term(domain, depth.checked_sub(1)?)?;
                self.measure(Term::made(TermKind::Apply(term, argument)), result, depth)
            }
            Node::Quantified(all) if all.quantifier == Quantifier::All => {
                let argument = self.type_below(all.bound);
                let instance = self.tables.types.instantiate(all.body, &[argument]);
                self.measure(Term::made(TermKind::Instantiate(term, argument)), instance, depth)
            }
            Node::Quantified(some) => self.measure_contents(term, some, depth),
            Node::Record(fields) => {
                let field = |&(label, ty): &(_, _)| {
                    (Term::made(TermKind::Project(term.clone(), label)), ty)
                };
                self.measure_some(fields.iter().map(field).collect(), depth)
            }
            Node::Variant(cases) => {
                let form = |&(label, payload): &(Symbol, Type)| -> Form {
                    (
                        vec![payload],
                        Box::new(move |mut parts| Pattern::Variant {
                            label,
                            payload: Box::new(parts.remove(0)),
                            among: ty,
                        }),
                    )
                };
                self.measure_forms(term, ty, cases.iter().map(form).collect(), depth)
            }
            Node::Data(data, arguments) => {
                let constructors = self.tables.types.constructors(data);
                let form = |id| -> Form {
                    (
                        self.tables.types.field_types(id, &arguments),
                        Box::new(move |parts| Pattern::Constructor(id, parts)),
                    )
                };
                let forms = constructors.map(form).collect();
                self.measure_forms(term, ty, forms, depth.checked_sub(1)?)
            }
            recursive @ Node::Recursive(..) => {
                let recursive = self.tables.types.intern(recursive);
                let inside = self.tables.types.unrolled(recursive)?;
                self.measure(
                    Term::made(TermKind::Unfold(recursive, term)),
                    inside,
                    depth.checked_sub(1)?,
                )
            }
            Node::Top
            | Node::Bot
            | Node::Operator(_)
            | Node::Applied(..)
            | Node::Var(_)
            | Node::Bound(_)
            | Node::Meet(..)
            | Node::Cell(..)
            | Node::Alias(..)
            | Node::Hole
            | Node::Error => None,
        }
    }

    fn measure_contents(&mut self, package: Term, some: Quantified, depth: u32) -> Option<Term> {
        let types = &mut self.tables.types;
        let type_var = types.declare_var(some.name, some.bound, Span::default());
        let (contents, package_type) =
            (types.open(some.body, type_var), types.intern(Node::Quantified(some)));
        let own = self.variable();
        self.abstracted.push(type_var);
        let body = self.with(&[(own, contents)], |this| this.measure(var(own), contents, depth))?;
        let opening = Opening { type_var, var: own, contents, package, package_type };
        Some(Term::made(TermKind::Unpack { opening, body, ty: Type::NAT }))
    }

    /// A `case` that gives each form of `subject` a number of its own, and adds the measure of its fields.
    fn measure_forms(
        &mut self,
        subject: Term,
        subject_type: Type,
        forms: Vec<Form>,
        depth: u32,
    ) -> Option<Term> {
        let arm = |(number, (fields, pattern)): (usize, Form)| {
            let outer = self.scope.len();
            for ty in fields {
                let field = self.variable();
                self.scope.push((field, ty));
            }
            let bound = self.scope[outer..].to_vec();
            let measure = self
                .measure_some(bound.iter().map(|&(field, ty)| (var(field), ty)).collect(), depth);
            self.scope.truncate(outer);
            let body =
                measure.map_or(nat(number), |it| arithmetic(Arithmetic::Add, nat(number), it));
            Arm::unguarded(pattern(bound.iter().map(|field| Pattern::Var(field.0)).collect()), body)
        };
        let arms: Vec<_> = forms.into_iter().enumerate().map(arm).collect();
        (!arms.is_empty())
            .then(|| Term::made(TermKind::Case { subject, subject_type, arms, ty: Type::NAT }))
    }
}
