/* What TAPL's other checkers accept. */

/* The equi-recursive checker needs no folds, and calls these two types equal. */
Hungry = Rec A. Nat -> A;
Hungrier = Rec A. Nat -> Nat -> A;
eat = fix (lambda f:Nat -> Hungry. lambda n:Nat. f);
(lambda h:Hungrier. h 1 2 3) eat;

/* Nothing checks that a case is covered. */
NatList = Rec X. <nil:Unit, cons:{Nat, X}>;
hd = lambda l:NatList. case l of <cons=p> ==> p.1;
hd (<cons={4, <nil=unit> as NatList}> as NatList);

/* In the iso-recursive checker, fold and unfold are functions. */
wrap = fold [NatList];
unfold [NatList] (wrap (<nil=unit> as <nil:Unit, cons:{Nat, NatList}>));

/* Kinds, with and without bounds. */
Pair = lambda X::*. lambda Y. All R. (X -> Y -> R) -> R;
Twice F::*=>* X = F (F X);
G :: * => *;
H <: lambda X. {a:X};
lambda x:Twice H Nat. x.a.a;
{F, p} = {*(lambda X. {X}), lambda X. lambda x:X. {x}} as {Some F::*=>*, All X. X -> F X};
p [Nat] 1;

/* A fixed point at any type, which is never asked for. */
anyFix = lambda X. lambda f:X -> X. fix f;

hd (<nil=unit> as NatList);
