//! Subtyping, straight from the rules and without any sharing.

use super::{Base, Cell, Decoration, Fields, Quantifier, Type, Var, Variance};

/// Mixed decorations are not known to terminate. The types made here come nowhere near this.
const DEPTH: u32 = 500;

impl Type {
    pub fn is_below(&self, sup: &Type) -> bool {
        below(self, sup, 0)
    }

    /// Equality up to renaming, abbreviations and the order of labels.
    pub fn equals(&self, other: &Type) -> bool {
        match (self.unfolded(), other.unfolded()) {
            (Type::Top, Type::Top) => true,
            (Type::Base(s), Type::Base(t)) => s == t,
            (Type::Var(s), Type::Var(t)) => s.name == t.name,
            (Type::Arrow(s0, s1), Type::Arrow(t0, t1)) => s0.equals(t0) && s1.equals(t1),
            (Type::Quantified(q, d, x, s), Type::Quantified(r, e, y, t)) => {
                let shared = Var::fresh(Type::Top).ty();
                (q, d) == (r, e)
                    && x.bound.equals(&y.bound)
                    && s.with(x, &shared).equals(&t.with(y, &shared))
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
        (!variance.positive || below(s, t)) && (!variance.negative || below(t, s))
    };
    match (sub.unfolded(), sup.unfolded()) {
        (_, Type::Top) => true,
        (Type::Var(var), _) => sup.is_var(var) || below(&var.bound, sup),
        (Type::Base(s), Type::Base(t)) => s == t || (*s, *t) == (Base::Nat, Base::Int),
        (Type::Arrow(s0, s1), Type::Arrow(t0, t1)) => below(t0, s0) && below(s1, t1),
        (Type::Quantified(q, d, x, s), Type::Quantified(r, e, y, t)) if q == r => {
            let ((d, left), (e, right)) = match q {
                Quantifier::All => ((d, &x.bound), (e, &y.bound)),
                Quantifier::Some => ((e, &y.bound), (d, &x.bound)),
            };
            let assumed = match (d, e) {
                (Decoration::Kernel, Decoration::Kernel) if left.equals(right) => left,
                (Decoration::Kernel, Decoration::Top) if below(right, left) => left,
                (Decoration::Top, Decoration::Top) if below(right, left) => &Type::Top,
                _ => return false,
            };
            let shared = Var::fresh(assumed.clone()).ty();
            below(&s.with(x, &shared), &t.with(y, &shared))
        }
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

/// Whether each label of `fewer` is in `more`, with types that are `related`.
fn are_among(fewer: &Fields, more: &Fields, related: impl Fn(&Type, &Type) -> bool) -> bool {
    fewer.iter().all(|own| more.iter().any(|other| own.0 == other.0 && related(&own.1, &other.1)))
}
