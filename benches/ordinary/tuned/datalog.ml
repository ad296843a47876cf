(* Evaluates Datalog rules bottom-up (semi-naive, with hash indexes) on random facts:
   reachability in a graph, and cousins in a family tree. *)

module Bindings = Map.Make (String)

type term = Variable of string | Constant of int
type atom = { predicate : string; terms : term list }
type rule = { head : atom; body : atom list }

type relation = {
  facts : (int list, unit) Hashtbl.t;
  index : (int * int, int list list) Hashtbl.t;  (* the facts with a value in a column *)
}

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let mix hash value = (hash * 31 + value) mod 1000000007

let database : (string, relation) Hashtbl.t = Hashtbl.create 16

let relation name =
  match Hashtbl.find_opt database name with
  | Some found -> found
  | None ->
    let made = { facts = Hashtbl.create 16; index = Hashtbl.create 16 } in
    Hashtbl.add database name made;
    made

let lookup index key = Option.value (Hashtbl.find_opt index key) ~default:[]

(* Adds a fact, and tells whether it is new. *)
let insert (name, tuple) =
  let { facts; index } = relation name in
  if Hashtbl.mem facts tuple then false
  else begin
    Hashtbl.add facts tuple ();
    List.iteri
      (fun column value ->
         let key = (column, value) in
         Hashtbl.replace index key (tuple :: lookup index key))
      tuple;
    true
  end

let resolve bindings = function
  | Constant value -> Some value
  | Variable name -> Bindings.find_opt name bindings

let rec unify bindings terms tuple =
  match (terms, tuple) with
  | Constant wanted :: terms, value :: tuple ->
    if wanted = value then unify bindings terms tuple else None
  | Variable name :: terms, value :: tuple ->
    (match Bindings.find_opt name bindings with
     | None -> unify (Bindings.add name value bindings) terms tuple
     | Some bound -> if bound = value then unify bindings terms tuple else None)
  | _ -> Some bindings

(* The facts that agree with the first term whose value is known. *)
let rec candidates source bindings column = function
  | [] -> Hashtbl.fold (fun tuple () tuples -> tuple :: tuples) source.facts []
  | term :: rest ->
    (match resolve bindings term with
     | Some value -> lookup source.index (column, value)
     | None -> candidates source bindings (column + 1) rest)

let rec join atoms emit bindings =
  match atoms with
  | [] -> emit bindings
  | atom :: rest ->
    candidates (relation atom.predicate) bindings 0 atom.terms
    |> List.iter (fun tuple -> Option.iter (join rest emit) (unify bindings atom.terms tuple))

let derivations = ref 0

(* Everything that follows in one step with the help of a fresh fact. *)
let consequences rules fresh =
  let derived = ref [] in
  let apply (name, tuple) { head; body } =
    let emit bindings =
      let values = List.map (fun term -> Option.get (resolve bindings term)) head.terms in
      incr derivations;
      derived := (head.predicate, values) :: !derived
    in
    let rec try_each before = function
      | [] -> ()
      | atom :: after ->
        if atom.predicate = name then
          Option.iter (join (List.rev_append before after) emit)
            (unify Bindings.empty atom.terms tuple);
        try_each (atom :: before) after
    in
    try_each [] body
  in
  List.iter (fun fact -> List.iter (apply fact) rules) fresh;
  !derived

let rec saturate rules facts rounds =
  match List.filter insert facts with
  | [] -> rounds
  | fresh -> saturate rules (consequences rules fresh) (rounds + 1)

let parse_term word =
  match int_of_string_opt word with Some value -> Constant value | None -> Variable word

let parse_atom text =
  match String.split_on_char ' ' (String.trim text) with
  | predicate :: words -> { predicate; terms = List.map parse_term words }
  | [] -> failwith "empty atom"

let rule head body =
  { head = parse_atom head; body = List.map parse_atom (String.split_on_char ',' body) }

let rules =
  [ rule "path X Y" "edge X Y";
    rule "path X Z" "path X Y, edge Y Z";
    rule "mutual X Y" "path X Y, path Y X";
    rule "source X" "path X 1";
    rule "cousin X Y" "parent P X, parent P Y";
    rule "cousin X Y" "parent P X, cousin P Q, parent Q Y";
    rule "visits X Y" "cousin X Y, edge X Z, edge Z Y" ]

let () =
  let nodes = 180 in
  let edges = List.init (2 * nodes) (fun i -> ("edge", [ i / 2; random nodes ])) in
  let parents = List.init nodes (fun i -> ("parent", [ random (i + 1); i + 1 ])) in
  let rounds = saturate rules (edges @ parents) 0 in
  Printf.printf "rounds %d\nderivations %d\n" rounds !derivations;
  List.iter
    (fun name ->
       let { facts; _ } = relation name in
       let add tuple () sum = sum + List.fold_left mix 0 tuple in
       let checksum = Hashtbl.fold add facts 0 in
       Printf.printf "%s %d %d\n" name (Hashtbl.length facts) checksum)
    [ "path"; "mutual"; "source"; "cousin"; "visits" ]
