(* Hindley-Milner type inference with mutable unification variables and levels, on generated
   programs. Each program keeps those of its random definitions that have a small type. *)

module Env = Map.Make (String)

type term =
  | Number of int
  | Name of string
  | Lambda of string * term
  | Apply of term * term
  | Let of string * term * term

type ty = Con of string * ty list | Arrow of ty * ty | Var of var | Generic of int
and var = { id : int; mutable level : int; mutable link : ty option }

let seed = ref 42
let random bound = seed := !seed * 48271 mod 2147483647; !seed mod bound

let variables = ref 0
let fresh level = incr variables; Var { id = !variables; level; link = None }

let rec resolve ty =
  match ty with
  | Var ({ link = Some target; _ } as v) ->
    let root = resolve target in v.link <- Some root; root
  | _ -> ty

(* Whether v occurs in the type. Also lowers the levels in the type to that of v. *)
let rec occurs v ty =
  match resolve ty with
  | Var w -> if w.level > v.level then w.level <- v.level; w.id = v.id
  | Arrow (a, b) -> occurs v a || occurs v b
  | Con (_, args) -> List.exists (occurs v) args
  | Generic _ -> false

let bind v ty = not (occurs v ty) && (v.link <- Some ty; true)

let rec unify a b =
  match resolve a, resolve b with
  | Var v, Var w -> v.id = w.id || bind v (Var w)
  | Var v, ty | ty, Var v -> bind v ty
  | Arrow (a1, a2), Arrow (b1, b2) -> unify a1 b1 && unify a2 b2
  | Con (m, xs), Con (n, ys) -> m = n && List.for_all2 unify xs ys
  | _ -> false

let rec generalize level ty =
  match resolve ty with
  | Var v when v.level > level -> Generic v.id
  | Arrow (a, b) -> Arrow (generalize level a, generalize level b)
  | Con (name, args) -> Con (name, List.map (generalize level) args)
  | other -> other

let instantiate level scheme =
  let copies = ref [] in
  let rec copy ty =
    match resolve ty with
    | Generic id ->
      (match List.find_opt (fun (key, _) -> key = id) !copies with
       | Some (_, var) -> var
       | None -> let var = fresh level in copies := (id, var) :: !copies; var)
    | Arrow (a, b) -> let a = copy a in Arrow (a, copy b)
    | Con (name, args) -> Con (name, List.map copy args)
    | other -> other in
  copy scheme

let int_type = Con ("int", [])
let ( let* ) = Option.bind

let rec infer env level = function
  | Number _ -> Some int_type
  | Name name -> Option.map (instantiate level) (Env.find_opt name env)
  | Lambda (name, body) ->
    let parameter = fresh level in
    let* result = infer (Env.add name parameter env) level body in
    Some (Arrow (parameter, result))
  | Apply (callee, argument) ->
    let* callee_type = infer env level callee in
    let* argument_type = infer env level argument in
    let result = fresh level in
    if unify callee_type (Arrow (argument_type, result)) then Some result else None
  | Let (name, value, body) ->
    let* value_type = infer env (level + 1) value in
    infer (Env.add name (generalize level value_type) env) level body

let primitives =
  let a = Generic (-1) and b = Generic (-2) in
  let list t = Con ("list", [t]) and pair = Con ("pair", [a; b]) in
  let binary x y result = Arrow (x, Arrow (y, result)) in
  [| "pair", binary a b pair; "first", Arrow (pair, a); "second", Arrow (pair, b);
     "cons", binary a (list a) (list a); "single", Arrow (a, list a); "choose", binary a a a;
     "map", binary (Arrow (a, b)) (list a) (list b); "add", binary int_type int_type int_type |]

(* A term that may use the definitions d0, d1, ... and the local variables x0, x1, ... *)
let rec generate definitions locals depth =
  let local = "x" ^ string_of_int locals in
  let subterm locals = generate definitions locals (depth - 1) in
  let kind = if depth = 0 then random 4 else 3 + random 7 in
  if kind = 0 then Number (random 100)
  else if kind = 1 && locals > 0 then Name ("x" ^ string_of_int (random locals))
  else if kind = 2 && definitions > 0 then Name ("d" ^ string_of_int (random definitions))
  else if kind < 4 then Name (fst primitives.(random 8))
  else if kind < 6 then Lambda (local, subterm (locals + 1))
  else if kind < 7 then let value = subterm locals in Let (local, value, subterm (locals + 1))
  else if kind < 9 then let callee = subterm locals in Apply (callee, subterm locals)
  else let left = subterm locals in Apply (Apply (Name "pair", left), subterm locals)

let rec size = function
  | Arrow (a, b) -> 1 + size a + size b
  | Con (_, args) -> List.fold_left (fun total arg -> total + size arg) 1 args
  | _ -> 1

let rejected = ref 0
let checksum = ref 0

let rec extend env definitions =
  if definitions < 200 then
    match Option.map (generalize 0) (infer env 1 (generate definitions 0 5)) with
    | Some scheme when size scheme <= 150 ->
      checksum := (!checksum * 31 + size scheme) mod 1000000007;
      extend (Env.add ("d" ^ string_of_int definitions) scheme env) (definitions + 1)
    | _ -> incr rejected; extend env definitions

let () =
  let initial = Array.fold_left (fun env (name, ty) -> Env.add name ty env) Env.empty primitives in
  for _ = 1 to 250 do extend initial 0 done;
  Printf.printf "rejected definitions: %d\n" !rejected;
  Printf.printf "type variables: %d\n" !variables;
  Printf.printf "checksum: %d\n" !checksum
