(* A Prolog interpreter with unification and backtracking. It enumerates the paths
   of a random acyclic graph and the permutations of a list. *)

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let mix hash value = (hash * 31 + value) mod 1000000007

module Bindings = Map.Make (Int)

type term = Var of int | Struct of string * term list
type clause = { head : term; body : term list }

let variables_per_clause = 5

let rec walk bindings term =
  match term with
  | Var v -> (match Bindings.find_opt v bindings with Some t -> walk bindings t | None -> term)
  | Struct _ -> term

let rec unify bindings a b =
  match walk bindings a, walk bindings b with
  | Var v, Var w when v = w -> Some bindings
  | Var v, t | t, Var v -> Some (Bindings.add v t bindings)
  | Struct (f, xs), Struct (g, ys) -> if f = g then unify_all bindings xs ys else None

and unify_all bindings xs ys =
  match xs, ys with
  | [], [] -> Some bindings
  | x :: xs, y :: ys -> Option.bind (unify bindings x y) (fun next -> unify_all next xs ys)
  | _ -> None

let rec rename base = function
  | Var v -> Var (base + v)
  | Struct (f, args) -> Struct (f, List.map (rename base) args)

let predicate = function Struct (f, _) -> f | Var _ -> failwith "unbound goal"
let database : (string, clause list) Hashtbl.t = Hashtbl.create 16
let clauses name = Option.value (Hashtbl.find_opt database name) ~default:[]

let add_clause head body =
  Hashtbl.replace database (predicate head) (clauses (predicate head) @ [ { head; body } ])

let inferences = ref 0

let rec solve goals bindings base succeed =
  match goals with
  | [] -> succeed bindings
  | goal :: rest ->
    List.iter
      (fun clause ->
        match unify bindings (rename base clause.head) goal with
        | None -> ()
        | Some next ->
          incr inferences;
          let goals = List.map (rename base) clause.body @ rest in
          solve goals next (base + variables_per_clause) succeed)
      (clauses (predicate goal))

let rec fingerprint bindings hash term =
  match walk bindings term with
  | Var _ -> mix hash 0
  | Struct (f, args) -> List.fold_left (fingerprint bindings) (mix hash (Char.code f.[0])) args

let query goal =
  let answers = ref 0 and checksum = ref 0 in
  solve [ goal ] Bindings.empty variables_per_clause (fun bindings ->
      incr answers;
      checksum := fingerprint bindings !checksum goal);
  Printf.printf "%s %d %d\n" (predicate goal) !answers !checksum

let number n = Struct (string_of_int n, [])
let nil = Struct ("nil", [])
let binary f x y = Struct (f, [ x; y ])
let ternary f x y z = Struct (f, [ x; y; z ])
let cons = binary "cons"
let vertices = 24

let () =
  let a = Var 0 and b = Var 1 and c = Var 2 and d = Var 3 in
  add_clause (ternary "select" a (cons a b) b) [];
  add_clause (ternary "select" a (cons b c) (cons b d)) [ ternary "select" a c d ];
  add_clause (binary "permute" nil nil) [];
  add_clause (binary "permute" a (cons b c)) [ ternary "select" b a d; binary "permute" d c ];
  add_clause (ternary "path" a a nil) [];
  add_clause (ternary "path" a b (cons c d)) [ binary "edge" a c; ternary "path" c b d ];
  for source = 0 to vertices - 1 do
    for _ = 1 to 2 do
      add_clause (binary "edge" (number source) (number (source + 1 + random 3))) []
    done
  done;
  query (ternary "path" (number 0) b c);
  query (binary "permute" (List.fold_right cons (List.init 8 number) nil) a);
  Printf.printf "inferences %d\n" !inferences
