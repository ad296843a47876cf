/* The syntax of the fullfsub checker from "Types and Programming Languages". In a .f file, All and
   Some follow the kernel rule, and an undeclared type name is a base type. */

lambda x: A. x;

twice = lambda X. lambda f: X -> X. lambda x: X. f (f x);
twice [Nat] (lambda n: Nat. succ (succ n)) 3;

/* Subsumption forgets the label of a point; a bounded quantifier remembers it. */
forgetful = lambda p: {x: Nat}. {point = p, right = succ p.x};
careful = lambda P<:{x: Nat}. lambda p: P. {point = p, right = succ p.x};
(forgetful {x = 1, label = "here"}).point;
(careful [{x: Nat, label: String}] {x = 1, label = "here"}).point;

/* The branches of a conditional are joined. */
if true then {x = 1, y = 2} else {x = 3, z = false};

letrec double : Nat -> Nat = lambda n: Nat. if iszero n then 0 else succ (succ (double (pred n))) in
double 21;

/* A package hides how a switch is represented. */
{Switch, switch} =
  { *Nat,
    {off = 0, flip = lambda n: Nat. if iszero n then 1 else 0, isOff = lambda n: Nat. iszero n} }
  as {Some S, {off: S, flip: S -> S, isOff: S -> Bool}};
switch.isOff (twice [Switch] switch.flip switch.off);
switch.off;
