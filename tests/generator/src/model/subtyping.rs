//! Subtyping, straight from the rules and without any sharing.

use std::rc::Rc;

use super::{Base, Cell, Decoration, Fields, Quantifier, Type, Var, Variance};

/// Mixed decorations are not known to terminate. The types made here come nowhere near this.
const DEPTH: u32 = 500;

impl Type {
    pub fn is_below(&self, sup: &Type) -> bool {
        below(self, sup, 0)
    }

    /// Equality up to renaming, abbreviations and the order of labels.
    pub fn equals(&self, other: &Type) -> bool {
        if self.is_operator() || other.is_operator() {
            return at_any_argument(self, other).is_some_and(|(s, t)| s.equals(&t));
        }
        match (self.unfolded(), other.unfolded()) {
            (Type::Top, Type::Top) | (Type::Bot, Type::Bot) => true,
            (Type::Base(s), Type::Base(t)) => s == t,
            (Type::Var(s), Type::Var(t)) => s.name == t.name,
            (Type::Arrow(s0, s1), Type::Arrow(t0, t1)) => s0.equals(t0) && s1.equals(t1),
            (Type::Quantified(q, d, x, s), Type::Quantified(r, e, y, t)) => {
                (q, d) == (r, e) && x.bound.equals(&y.bound) && are_equal_bodies((x, s), (y, t))
            }
            (Type::Rec(x, s), Type::Rec(y, t)) => are_equal_bodies((x, s), (y, t)),
            (Type::Labelled(k, s), Type::Labelled(l, t)) => k == l && s.equals(t),
            (Type::Applied(m, s, _), Type::Applied(n, t, _)) => {
                m.name == n.name && s.iter().zip(t).all(|(s, t)| s.equals(t))
            }
            (Type::Record(s), Type::Record(t)) | (Type::Variant(s), Type::Variant(t)) => {
                s.len() == t.len() && are_among(s, t, Type::equals)
            }
            (Type::Cell(c, s), Type::Cell(d, t)) => c == d && s.equals(t),
            (Type::Data(c, s), Type::Data(d, t)) => {
                c == d && s.iter().zip(t).all(|(s, t)| s.1.equals(&t.1))
            }
            _ => false,
        }
    }
}

fn below(sub: &Type, sup: &Type, depth: u32) -> bool {
    assert!(depth < DEPTH, "the search for {sub} <: {sup} does not end");
    let below = |sub: &Type, sup: &Type| below(sub, sup, depth + 1);
    let varies = |variance: Variance, s: &Type, t: &Type| {
        if variance.lacks_polarity {
            return s.equals(t);
        }
        (!variance.positive || below(s, t)) && (!variance.negative || below(t, s))
    };
    if sub.is_operator() || sup.is_operator() {
        return at_any_argument(sub, sup).is_some_and(|(s, t)| below(&s, &t));
    }
    match (sub.unfolded(), sup.unfolded()) {
        (_, Type::Top) | (Type::Bot, _) => true,
        (Type::Applied(_, _, bound), _) => sub.equals(sup) || below(bound, sup),
        (Type::Var(var), _) => sup.is_var(var) || below(&var.bound, sup),
        (Type::Base(s), Type::Base(t)) => s == t || (*s, *t) == (Base::Nat, Base::Int),
        (Type::Arrow(s0, s1), Type::Arrow(t0, t1)) => below(t0, s0) && below(s1, t1),
        (Type::Quantified(q, d, x, s), Type::Quantified(r, e, y, t))
            if q == r && x.kind() == y.kind() =>
        {
            let ((d, left), (e, right)) = match q {
                Quantifier::All => ((d, &x.bound), (e, &y.bound)),
                Quantifier::Some => ((e, &y.bound), (d, &x.bound)),
            };
            let top = x.kind().top();
            let assumed = match (d, e) {
                (Decoration::Kernel, Decoration::Kernel) if left.equals(right) => left,
                (Decoration::Kernel, Decoration::Top) if below(right, left) => left,
                (Decoration::Top, Decoration::Top) if below(right, left) => &top,
                _ => return false,
            };
            let shared = Var::fresh(assumed.clone()).ty();
            below(&s.with(x, &shared), &t.with(y, &shared))
        }
        (Type::Rec(x, s), Type::Rec(y, t)) => {
            let shared = Var::fresh(Type::Top);
            below(&nominal_unfolding(x, s, &shared), &nominal_unfolding(y, t, &shared))
        }
        (Type::Labelled(k, s), Type::Labelled(l, t)) => k == l && below(s, t),
        (Type::Record(s), Type::Record(t)) => are_among(t, s, |t, s| below(s, t)),
        (Type::Variant(s), Type::Variant(t)) => are_among(s, t, below),
        (Type::Cell(own, s), Type::Cell(wanted, t)) => {
            let allows = own == wanted || (*own == Cell::Ref && *wanted != Cell::Array);
            allows && varies(wanted.variance(), s, t)
        }
        (Type::Data(c, s), Type::Data(d, t)) => {
            c == d && s.iter().zip(t).all(|((variance, s), (_, t))| varies(*variance, s, t))
        }
        _ => false,
    }
}

fn are_equal_bodies((x, s): (&Var, &Type), (y, t): (&Var, &Type)) -> bool {
    let shared = x.unbounded().ty();
    s.with(x, &shared).equals(&t.with(y, &shared))
}

/// Two operators at one new variable, if they have the same kind.
fn at_any_argument(left: &Type, right: &Type) -> Option<(Type, Type)> {
    let argument = left.parameter().filter(|_| left.kind() == right.kind())?.unbounded().ty();
    Some((left.applied_to(&argument), right.applied_to(&argument)))
}

/// `body` with itself for `var`, under a label. In that inner copy `var` is `shared`.
fn nominal_unfolding(var: &Var, body: &Type, shared: &Var) -> Type {
    body.with(var, &Type::Labelled(shared.name, Rc::new(body.with(var, &shared.ty()))))
}

/// Whether each label of `fewer` is in `more`, with types that are `related`.
fn are_among(fewer: &Fields, more: &Fields, related: impl Fn(&Type, &Type) -> bool) -> bool {
    fewer.iter().all(|own| more.iter().any(|other| own.0 == other.0 && related(&own.1, &other.1)))
}
