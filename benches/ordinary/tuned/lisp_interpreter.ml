(* Tokenises, parses and evaluates a small Lisp with closures and chained environments.
   The Lisp program sorts random lists, folds over them and computes Fibonacci numbers. *)

module Names = Map.Make (String)

type value =
  | Number of int
  | Symbol of string
  | Items of value list
  | Closure of string list * value * env
  | Primitive of (value list -> value)

and env = Global | Frame of value Names.t * env

let seed = ref 42
let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let tokenise text =
  let size = String.length text in
  let is_atom c = c <> ' ' && c <> '\n' && c <> '(' && c <> ')' in
  let rec atom_end i = if i < size && is_atom text.[i] then atom_end (i + 1) else i in
  let rec scan i tokens =
    if i >= size then List.rev tokens
    else if text.[i] = ' ' || text.[i] = '\n' then scan (i + 1) tokens
    else
      let stop = if is_atom text.[i] then atom_end i else i + 1 in
      scan stop (String.sub text i (stop - i) :: tokens)
  in
  scan 0 []

let rec parse = function
  | [] -> failwith "unexpected end"
  | "(" :: rest -> parse_items rest []
  | atom :: rest ->
    ((match int_of_string_opt atom with Some n -> Number n | None -> Symbol atom), rest)

and parse_items tokens items =
  match tokens with
  | ")" :: rest -> (Items (List.rev items), rest)
  | _ ->
    let item, rest = parse tokens in
    parse_items rest (item :: items)

let globals : (string, value) Hashtbl.t = Hashtbl.create 16

let rec lookup name = function
  | Global ->
    (match Hashtbl.find_opt globals name with Some v -> v | None -> failwith ("unbound " ^ name))
  | Frame (names, outer) ->
    (match Names.find_opt name names with Some v -> v | None -> lookup name outer)

let number = function Number n -> n | _ -> failwith "expected a number"
let symbol = function Symbol name -> name | _ -> failwith "expected a symbol"
let truth b = Number (if b then 1 else 0)

let rec bind params args names =
  match (params, args) with
  | [], [] -> names
  | param :: params, arg :: args -> bind params args (Names.add param arg names)
  | _ -> failwith "wrong number of arguments"

let rec eval env = function
  | Symbol name -> lookup name env
  | Items [ Symbol "quote"; datum ] -> datum
  | Items [ Symbol "if"; test; yes; no ] ->
    eval env (if number (eval env test) <> 0 then yes else no)
  | Items [ Symbol "lambda"; Items params; body ] -> Closure (List.map symbol params, body, env)
  | Items [ Symbol "define"; Symbol name; body ] ->
    Hashtbl.replace globals name (eval env body);
    Symbol name
  | Items (operator :: operands) ->
    let callee = eval env operator in
    apply callee (List.map (eval env) operands)
  | constant -> constant

and apply callee args =
  match callee with
  | Primitive run -> run args
  | Closure (params, body, env) -> eval (Frame (bind params args Names.empty, env)) body
  | _ -> failwith "not a function"

let primitive name run = Hashtbl.replace globals name (Primitive run)
let arithmetic name op =
  primitive name (function [ a; b ] -> op (number a) (number b) | _ -> failwith name)

let () =
  arithmetic "+" (fun a b -> Number (a + b));
  arithmetic "-" (fun a b -> Number (a - b));
  arithmetic "*" (fun a b -> Number (a * b));
  arithmetic "mod" (fun a b -> Number (a mod b));
  arithmetic "<" (fun a b -> truth (a < b));
  primitive "cons" (function [ x; Items xs ] -> Items (x :: xs) | _ -> failwith "cons");
  primitive "car" (function [ Items (x :: _) ] -> x | _ -> failwith "car");
  primitive "cdr" (function [ Items (_ :: xs) ] -> Items xs | _ -> failwith "cdr");
  primitive "null?" (function [ Items [] ] -> truth true | _ -> truth false)

let run text = eval Global (fst (parse (tokenise text)))

let prelude =
  [ "(define fib (lambda (n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))))";
    "(define fold (lambda (f a xs) (if (null? xs) a (fold f (f a (car xs)) (cdr xs)))))";
    "(define insert (lambda (xs x) (if (null? xs) (cons x xs)"
    ^ " (if (< x (car xs)) (cons x xs) (cons (car xs) (insert (cdr xs) x))))))";
    "(define sort (lambda (xs) (fold insert (quote ()) xs)))";
    "(define mixer (lambda (k) (lambda (a x) (mod (+ (* a k) x) 1000003))))" ]

let () =
  List.iter (fun text -> ignore (run text)) prelude;
  let sorted = ref 0 and fibs = ref 0 in
  for _ = 1 to 220 do
    let numbers = String.concat " " (List.init 80 (fun _ -> string_of_int (random 1000))) in
    let digest = run ("(fold (mixer 31) 0 (sort (quote (" ^ numbers ^ "))))") in
    sorted := ((!sorted * 31) + number digest) mod 1000000007;
    fibs := !fibs + number (run ("(fib " ^ string_of_int (10 + random 10) ^ ")"))
  done;
  Printf.printf "sorted %d\nfibonacci %d\nglobals %d\n" !sorted !fibs (Hashtbl.length globals)
