//! Subtyping in F∧, which is decidable and has no distributivity.
//!
//! It does not use the front end's subtyping, so that a fault there cannot hide itself here.

use fsub_frontend::names::Symbol;
use fsub_frontend::source::Span;
use fsub_frontend::stack::deep;
use fsub_frontend::types::{Access, Fields, Node, Type, Types, Variance};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

/// Whether `sub <: sup`, for F∧ types.
pub fn is_subtype(types: &mut Types, sub: Type, sup: Type) -> bool {
    Subtyping::default().holds(types, sub, sup)
}

#[derive(Clone, Default)]
pub struct Subtyping {
    known: FxHashMap<(Type, Type), bool>,
    /// The variable that stands in the first recursive type while it is compared with the second.
    labels: FxHashMap<(Type, Type), Type>,
    labelled: FxHashMap<Type, (Type, Type)>,
    /// The pairs of recursive types that are being compared, and all that has held since the first.
    assumed: Vec<(Type, Type)>,
}

/// The types, none of them a meet, whose meet is `ty`. Those in `seen` are left out, and all that
/// is met is added to it.
fn conjuncts(types: &mut Types, ty: Type, seen: &mut FxHashSet<Type>) -> SmallVec<[Type; 4]> {
    let (mut found, mut pending): (_, SmallVec<[Type; 4]>) = (SmallVec::new(), smallvec![ty]);
    while let Some(next) = pending.pop() {
        let next = types.unfold(next);
        // A type that is too large is never granted, even by itself.
        if next == Type::TOP || (!seen.insert(next) && next != Type::TOO_LARGE) {
            continue;
        }
        if let Node::Meet(left, right) = *types.node(next) {
            pending.extend([right, left]);
        } else {
            found.push(next);
        }
    }
    found
}

impl Subtyping {
    pub fn holds(&mut self, types: &mut Types, sub: Type, sup: Type) -> bool {
        if sub == sup && sub != Type::TOO_LARGE {
            return true;
        } else if let Some(&known) = self.known.get(&(sub, sup)) {
            return known;
        }
        // A meet on the right is split first, and then any conjunct on the left may serve.
        let mut granted = FxHashSet::default();
        let mut offered = conjuncts(types, sub, &mut granted);
        offered.retain(|ty| {
            !matches!(types.node(*ty), Node::Var(_)) || self.labelled.contains_key(ty)
        });
        let holds = (offered.contains(&Type::BOT) && sup != Type::TOO_LARGE)
            || conjuncts(types, sup, &mut granted).into_iter().all(|wanted| {
                offered.iter().any(|&own| deep(|| self.structural(types, own, wanted)))
            });
        self.known.insert((sub, sup), holds);
        if holds && !self.assumed.is_empty() {
            self.assumed.push((sub, sup));
        }
        holds
    }

    fn is_equivalent(&mut self, types: &mut Types, one: Type, other: Type) -> bool {
        self.holds(types, one, other) && self.holds(types, other, one)
    }

    /// Nominal unfolding. Each side's variable is the label of that side, and to compare the two labels
    /// is to compare the two types again. That is assumed to hold while it is under way.
    fn recursive(&mut self, types: &mut Types, sub: Type, sup: Type) -> bool {
        if let Some(&known) = self.known.get(&(sub, sup)) {
            return known;
        }
        let [s, t] = [(sub, sup), (sup, sub)].map(|pair| {
            let declare = || {
                let var = types.declare_var(Symbol::unnamed(), Type::TOP, Span::default());
                types.var(var)
            };
            let label = *self.labels.entry(pair).or_insert_with(declare);
            self.labelled.insert(label, pair);
            types.instantiate(types.parts(pair.0)[0].ty, &[label])
        });
        let outer = self.assumed.len();
        self.assumed.push((sub, sup));
        self.known.insert((sub, sup), true);
        let holds = self.holds(types, s, t);
        if !holds {
            self.assumed.drain(outer..).for_each(|goal| _ = self.known.remove(&goal));
            self.known.insert((sub, sup), false);
        } else if outer == 0 {
            self.assumed.clear();
        }
        holds
    }

    fn structural(&mut self, types: &mut Types, sub: Type, sup: Type) -> bool {
        match (types.node(sub).clone(), types.node(sup).clone()) {
            (Node::Base(s), Node::Base(t)) => s.is_below(t),
            (Node::Arrow(s0, s1), Node::Arrow(t0, t1)) => {
                self.holds(types, t0, s0) && self.holds(types, s1, t1)
            }
            (Node::Quantified(s), Node::Quantified(t))
                if (s.quantifier, s.bound) == (t.quantifier, t.bound) =>
            {
                let var = types.scratch_var(s.name, s.bound, &[sub, sup]);
                let (s, t) = (types.open(s.body, var), types.open(t.body, var));
                self.holds(types, s, t)
            }
            (Node::Operator(s), Node::Operator(t)) if s.kind == t.kind => {
                let var = types.scratch_var(s.name, s.kind.top(), &[sub, sup]);
                let (s, t) = (types.open(s.body, var), types.open(t.body, var));
                self.holds(types, s, t)
            }
            (Node::Applied(own, s), Node::Applied(other, t)) if own == other => {
                s.iter().zip(&*t).all(|(&s, &t)| self.is_equivalent(types, s, t))
            }
            (Node::Recursive(..), Node::Recursive(..)) => self.recursive(types, sub, sup),
            (Node::Var(_), Node::Var(_)) => match self.labelled.get(&sub).copied() {
                Some((s, t)) if self.labelled.get(&sup) == Some(&(t, s)) => {
                    self.recursive(types, s, t)
                }
                Some(_) | None => false,
            },
            (Node::Record(s), Node::Record(t)) => {
                all_labels(&t, &s, |t, s| self.holds(types, s, t))
            }
            (Node::Variant(s), Node::Variant(t)) => {
                all_labels(&s, &t, |s, t| self.holds(types, s, t))
            }
            (Node::Cell(own, s), Node::Cell(wanted, t)) if own == wanted => match own.access {
                Access::Read => self.holds(types, s, t),
                Access::Write => self.holds(types, t, s),
                Access::Both => false,
            },
            (Node::Data(data, s), Node::Data(other, t)) if data == other => {
                (0..s.len()).all(|at| match types.data(data).parameters[at].variance {
                    Variance::Covariant => self.holds(types, s[at], t[at]),
                    Variance::Contravariant => self.holds(types, t[at], s[at]),
                    Variance::Fixed => self.is_equivalent(types, s[at], t[at]),
                    Variance::Invariant | Variance::Unused => false,
                })
            }
            (Node::Top | Node::Base(_) | Node::Var(_) | Node::Bound(_), _)
            | (Node::Arrow(..) | Node::Quantified(_) | Node::Meet(..), _)
            | (Node::Record(_) | Node::Variant(_) | Node::Cell(..) | Node::Data(..), _)
            | (Node::Bot | Node::Recursive(..) | Node::Operator(_) | Node::Applied(..), _)
            | (Node::Alias(..) | Node::Hole | Node::Error, _) => false,
        }
    }
}

/// Whether each label of `fewer` is in `more`, with types that are `related`.
fn all_labels(fewer: &Fields, more: &Fields, mut related: impl FnMut(Type, Type) -> bool) -> bool {
    fewer.iter().all(|&(label, ty)| more.get(label).is_some_and(|other| related(ty, other)))
}
