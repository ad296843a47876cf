(* Optimises random expressions by constant folding, propagation, algebraic rewriting and
   removal of dead bindings, and checks that their values stay the same. *)

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let mix hash value = (hash * 31 + value) mod 1000000007

module Env = Map.Make (Int)

type expr =
  | Const of int
  | Var of int
  | Add of expr * expr
  | Mul of expr * expr
  | IfZero of expr * expr * expr
  | Let of int * expr * expr

let modulus = 10007

(* The variables in scope are numbered from 0 up to, but without, scope. *)
let rec generate scope depth =
  if depth = 0 then (if random 2 = 0 then Const (random 4) else Var (random scope))
  else
    let kind = random 8 in
    let a = generate scope (depth - 1) in
    let b = generate (if kind < 2 then scope + 1 else scope) (depth - 1) in
    if kind < 2 then Let (scope, a, b)
    else if kind = 2 then IfZero (a, b, generate scope (depth - 1))
    else if kind < 6 then Add (a, b)
    else Mul (a, b)

let rec eval env = function
  | Const n -> n
  | Var v -> Env.find v env
  | Add (a, b) -> (eval env a + eval env b) mod modulus
  | Mul (a, b) -> eval env a * eval env b mod modulus
  | IfZero (test, a, b) -> if eval env test = 0 then eval env a else eval env b
  | Let (v, a, b) -> eval (Env.add v (eval env a) env) b

let rec size = function
  | Const _ | Var _ -> 1
  | Add (a, b) | Mul (a, b) | Let (_, a, b) -> 1 + size a + size b
  | IfZero (test, a, b) -> 1 + size test + size a + size b

let rec occurs v = function
  | Const _ -> false
  | Var w -> v = w
  | Add (a, b) | Mul (a, b) | Let (_, a, b) -> occurs v a || occurs v b
  | IfZero (test, a, b) -> occurs v test || occurs v a || occurs v b

let rec add a b =
  match a, b with
  | Const m, Const n -> Const ((m + n) mod modulus)
  | Const 0, _ -> b
  | _, Const _ -> add b a
  | Const m, Add (Const n, rest) -> add (Const ((m + n) mod modulus)) rest
  | Var v, Var w when v = w -> Mul (Const 2, a)
  | _ -> Add (a, b)

let rec mul a b =
  match a, b with
  | Const m, Const n -> Const (m * n mod modulus)
  | Const 0, _ -> a
  | Const 1, _ -> b
  | _, Const _ -> mul b a
  | Const m, Mul (Const n, rest) -> mul (Const (m * n mod modulus)) rest
  | Const m, Add (Const n, rest) -> add (Const (m * n mod modulus)) (mul a rest)
  | _ -> Mul (a, b)

let rec optimise known expr =
  match expr with
  | Const _ -> expr
  | Var v -> Option.value (Env.find_opt v known) ~default:expr
  | Add (a, b) -> add (optimise known a) (optimise known b)
  | Mul (a, b) -> mul (optimise known a) (optimise known b)
  | IfZero (test, a, b) ->
    (match optimise known test with
     | Const n -> optimise known (if n = 0 then a else b)
     | test -> IfZero (test, optimise known a, optimise known b))
  | Let (v, a, b) ->
    (match optimise known a with
     | (Const _ | Var _) as atom -> optimise (Env.add v atom known) b
     | value ->
       let body = optimise known b in
       if occurs v body then Let (v, value, body) else body)

let expressions = 1600

let () =
  let before = ref 0 and after = ref 0 and checksum = ref 0 in
  for _ = 1 to expressions do
    let expr = generate 1 10 in
    let better = optimise Env.empty expr in
    before := !before + size expr;
    after := !after + size better;
    for input = 0 to 2 do
      let env = Env.singleton 0 input in
      let value = eval env better in
      if value <> eval env expr then failwith "the value changed";
      checksum := mix !checksum value
    done
  done;
  Printf.printf "before %d\nafter %d\nchecksum %d\n" !before !after !checksum
