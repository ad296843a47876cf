/* A class in the style of TAPL's chapter on objects: `fix` of a function that is no lambda. */
Parity = {even: Nat -> Bool, odd: Nat -> Bool};
class = lambda self:Parity.
  {even = lambda n:Nat. if iszero n then true else self.odd (pred n),
   odd = lambda n:Nat. if iszero n then false else self.even (pred n)};
(fix class).odd 7;

step = lambda self:All X. Nat -> X -> X. lambda X. lambda n:Nat. lambda x:X.
  if iszero n then x else self [X] (pred n) x;
fix step [Bool] 3 true;

/* With the lambda in place it works at any type. */
(fix (lambda r:{size:Nat, get:Unit -> Nat}. {size = 3, get = lambda _:Unit. succ r.size})).get unit;
fix (lambda n:Nat. 5);

/* As in TAPL, a fixed point has the type of its body. */
letrec f:Nat -> Top = lambda n:Nat. n in f 1;

def = 1; data = succ def; case = succ data; of = succ case; ref = succ of;
ref;

lambda x:Array. lambda y:Ref. x;
