(* Normalises lambda terms with de Bruijn indices by substitution, in normal order.
   The terms are random arithmetic expressions over Church numerals. *)

type term = Var of int | Lam of term | App of term * term

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let mix hash value = (hash * 31 + value) mod 1000000007

(* Adds [amount] to each variable that is at least [cutoff]. *)
let rec shift amount cutoff term =
  match term with
  | Var index -> if index >= cutoff then Var (index + amount) else term
  | Lam body -> Lam (shift amount (cutoff + 1) body)
  | App (f, x) -> App (shift amount cutoff f, shift amount cutoff x)

(* Puts [value] in the place of the variable [depth], whose binder goes away. *)
let rec substitute value depth term =
  match term with
  | Var index ->
    if index = depth then shift depth 0 value
    else if index > depth then Var (index - 1)
    else term
  | Lam body -> Lam (substitute value (depth + 1) body)
  | App (f, x) -> App (substitute value depth f, substitute value depth x)

let steps = ref 0

let rec weak_head term =
  match term with
  | App (f, x) ->
    (match weak_head f with
     | Lam body -> incr steps; weak_head (substitute x 0 body)
     | stuck -> App (stuck, x))
  | _ -> term

let rec normalise term =
  match weak_head term with
  | Lam body -> Lam (normalise body)
  | stuck -> normalise_arguments stuck

and normalise_arguments = function
  | App (f, x) -> App (normalise_arguments f, normalise x)
  | head -> head

let rec size = function
  | Var _ -> 1
  | Lam body -> 1 + size body
  | App (f, x) -> 1 + size f + size x

let rec hash_term hash = function
  | Var index -> mix hash (index + 2)
  | Lam body -> hash_term (mix hash 0) body
  | App (f, x) -> hash_term (hash_term (mix hash 1) f) x

let rec lams count body = if count = 0 then body else Lam (lams (count - 1) body)
let app2 f x y = App (App (f, x), y)

let numeral n =
  let rec body n = if n = 0 then Var 0 else App (Var 1, body (n - 1)) in
  lams 2 (body n)

let plus = lams 4 (app2 (Var 3) (Var 1) (app2 (Var 2) (Var 1) (Var 0)))
let times = lams 3 (App (Var 2, App (Var 1, Var 0)))
let square = Lam (app2 times (Var 0) (Var 0))

let predecessor =
  let step = lams 2 (App (Var 0, App (Var 1, Var 3))) in
  lams 3 (App (app2 (Var 2) step (Lam (Var 1)), Lam (Var 0)))

let minus = lams 2 (app2 (Var 0) predecessor (Var 1))

(* A random expression, and the number that it stands for. *)
let rec expression depth =
  if depth = 0 then
    let n = 1 + random 4 in
    (numeral n, n)
  else
    let left, a = expression (depth - 1) in
    let right, b = expression (depth - 1) in
    match random 4 with
    | 0 when a * b <= 60 -> (app2 times left right, a * b)
    | 1 when a <= 6 -> (app2 plus (App (square, left)) right, (a * a) + b)
    | 2 when a > b && b <= 4 -> (app2 minus left right, a - b)
    | _ -> (app2 plus left right, a + b)

let () =
  let correct = ref 0 and nodes = ref 0 and checksum = ref 0 in
  for _ = 1 to 5000 do
    let term, value = expression 3 in
    let normal = normalise term in
    if hash_term 0 normal = hash_term 0 (numeral value) then incr correct;
    nodes := !nodes + size normal;
    checksum := hash_term !checksum normal
  done;
  Printf.printf "correct %d\nsteps %d\nnodes %d\nchecksum %d\n" !correct !steps !nodes !checksum
