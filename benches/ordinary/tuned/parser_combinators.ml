(* Parses random arithmetic expressions with backtracking parser combinators,
   then measures and evaluates the syntax trees. *)

let seed = ref 7
let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

type 'a reply = Failed | Parsed of 'a * int
type 'a parser = string -> int -> 'a reply

let return x : 'a parser = fun _ at -> Parsed (x, at)

let bind (p : 'a parser) (next : 'a -> 'b parser) : 'b parser =
 fun text at -> match p text at with Failed -> Failed | Parsed (x, at) -> next x text at

let either (p : 'a parser) (q : 'a parser) : 'a parser =
 fun text at -> match p text at with Failed -> q text at | reply -> reply

let satisfy test : char parser =
 fun text at ->
  if at < String.length text && test text.[at] then Parsed (text.[at], at + 1) else Failed

let convert f p = bind p (fun x -> return (f x))
let keep_left p q = bind p (fun x -> convert (fun _ -> x) q)
let keep_right p q = bind p (fun _ -> q)
let rec many p = either (many1 p) (return [])
and many1 p = bind p (fun x -> convert (fun xs -> x :: xs) (many p))

let chain_left operand operator =
  let rec rest left =
    either (bind operator (fun f -> bind operand (fun right -> rest (f left right)))) (return left)
  in
  bind operand rest

type expr =
  | Literal of int
  | Variable of char
  | Negate of expr
  | Add of expr * expr
  | Subtract of expr * expr
  | Multiply of expr * expr

let spaces = many (satisfy (fun c -> c = ' '))
let token p = keep_left p spaces
let sign wanted = token (satisfy (fun c -> c = wanted))
let decimal digits = List.fold_left (fun n c -> (n * 10) + Char.code c - 48) 0 digits
let digit = satisfy (fun c -> c >= '0' && c <= '9')
let literal = token (convert (fun digits -> Literal (decimal digits)) (many1 digit))
let variable = token (convert (fun c -> Variable c) (satisfy (fun c -> c >= 'a' && c <= 'z')))
let times = keep_right (sign '*') (return (fun a b -> Multiply (a, b)))
let plus = keep_right (sign '+') (return (fun a b -> Add (a, b)))
let minus = keep_right (sign '-') (return (fun a b -> Subtract (a, b)))

let rec expression text at = chain_left term (either plus minus) text at
and term text at = chain_left factor times text at

and factor text at =
  let negation = keep_right (sign '-') (convert (fun e -> Negate e) factor) in
  let group = keep_right (sign '(') (keep_left expression (sign ')')) in
  either literal (either variable (either negation group)) text at

let rec evaluate = function
  | Literal n -> n
  | Variable c -> Char.code c - 96
  | Negate e -> -evaluate e
  | Add (a, b) -> (evaluate a + evaluate b) mod 1000003
  | Subtract (a, b) -> (evaluate a - evaluate b) mod 1000003
  | Multiply (a, b) -> evaluate a * evaluate b mod 1000003

let rec nodes = function
  | Literal _ | Variable _ -> 1
  | Negate e -> 1 + nodes e
  | Add (a, b) | Subtract (a, b) | Multiply (a, b) -> 1 + nodes a + nodes b

let rec generate out depth =
  let binary operator =
    generate out (depth - 1);
    Buffer.add_string out operator;
    generate out (depth - 1)
  in
  match if depth = 0 then random 2 else 2 + random 6 with
  | 0 -> Buffer.add_string out (string_of_int (random 10000))
  | 1 -> Buffer.add_char out (Char.chr (97 + random 26))
  | 2 -> Buffer.add_string out "-"; generate out (depth - 1)
  | 3 -> binary " + "
  | 4 -> binary " - "
  | 5 -> binary "*"
  | _ -> Buffer.add_string out "("; binary " + "; Buffer.add_string out ")"

let () =
  let values = ref 0 and size = ref 0 and rejected = ref 0 in
  for _ = 1 to 6000 do
    let out = Buffer.create 16 in
    generate out 8;
    if random 10 = 0 then Buffer.add_string out " * (1 +";
    let text = Buffer.contents out in
    match expression text 0 with
    | Parsed (tree, at) when at = String.length text ->
      values := ((!values * 31) + abs (evaluate tree)) mod 1000000007;
      size := !size + nodes tree
    | _ -> incr rejected
  done;
  Printf.printf "values %d\nnodes %d\nrejected %d\n" !values !size !rejected
