(* Edits a spreadsheet of random formulas. Each edit invalidates the cells that depend on it,
   and values are recomputed on demand. *)

module Ints = Set.Make (Int)

type operator = Add | Subtract | Multiply | Divide
type aggregate = Sum | Largest

type formula =
  | Literal of int
  | Reference of int
  | Binary of operator * formula * formula
  | Range of aggregate * int * int  (* so many cells down from an address *)
  | If_positive of formula * formula * formula

type value = Number of int | Division_error
type cell = { mutable formula : formula; mutable cached : value option; mutable readers : Ints.t }

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let mix hash value = (hash * 31 + value) mod 1000000007

let rows = 200
let columns = 26

let sheet =
  Array.init (rows * columns) (fun _ ->
      { formula = Literal 0; cached = None; readers = Ints.empty })

let range_addresses start count = List.init count (fun i -> start + (i * columns))

let rec inputs = function
  | Literal _ -> []
  | Reference address -> [ address ]
  | Binary (_, left, right) -> inputs left @ inputs right
  | Range (_, start, count) -> range_addresses start count
  | If_positive (test, yes, no) -> inputs test @ inputs yes @ inputs no

let lift f left right = match (left, right) with Number a, Number b -> f a b | _ -> Division_error

let arithmetic operator a b =
  match operator with
  | Add -> Number (a + b)
  | Subtract -> Number (a - b)
  | Multiply -> Number (a * b mod 10007)
  | Divide -> if b = 0 then Division_error else Number (a / b)

(* Aggregates skip the cells that hold errors. *)
let accumulate aggregate total value =
  match (aggregate, value) with
  | _, Division_error -> total
  | Sum, Number n -> (total + n) mod 10007
  | Largest, Number n -> Int.max total n

let evaluations = ref 0

let rec value_at address =
  let cell = sheet.(address) in
  match cell.cached with
  | Some value -> value
  | None ->
    let value = evaluate cell.formula in
    incr evaluations;
    cell.cached <- Some value;
    value

and evaluate = function
  | Literal n -> Number n
  | Reference address -> value_at address
  | Binary (operator, left, right) -> lift (arithmetic operator) (evaluate left) (evaluate right)
  | Range (aggregate, start, count) ->
    let add total address = accumulate aggregate total (value_at address) in
    Number (List.fold_left add 0 (range_addresses start count))
  | If_positive (test, yes, no) ->
    (match evaluate test with
     | Number n -> evaluate (if n > 0 then yes else no)
     | Division_error -> evaluate no)

let rec invalidate address =
  let cell = sheet.(address) in
  if Option.is_some cell.cached then begin
    cell.cached <- None;
    Ints.iter invalidate cell.readers
  end

let set_formula address formula =
  let cell = sheet.(address) in
  let update change input = sheet.(input).readers <- change address sheet.(input).readers in
  List.iter (update Ints.remove) (inputs cell.formula);
  List.iter (update Ints.add) (inputs formula);
  cell.formula <- formula;
  invalidate address

let operators = [| Add; Add; Subtract; Subtract; Multiply; Multiply; Add; Divide |]

(* A formula that reads only the rows above [row], so that there are no cycles. *)
let rec random_formula row depth =
  let above distance = ((row - distance) * columns) + random columns in
  let operand () = random_formula row (depth - 1) in
  match if row < 8 then 0 else random (if depth = 0 then 4 else 9) with
  | 0 -> Literal (1 + random 999)
  | 1 | 2 -> Reference (above (1 + random 8))
  | 3 ->
    let count = 2 + random 7 in
    let aggregate = if random 3 = 0 then Largest else Sum in
    Range (aggregate, above count, count)
  | 4 ->
    let test = operand () in
    let yes = operand () in
    If_positive (test, yes, operand ())
  | _ ->
    let operator = operators.(random 8) in
    let left = operand () in
    Binary (operator, left, operand ())

let edit address = set_formula address (random_formula (address / columns) 2)

let () =
  for address = 0 to (rows * columns) - 1 do edit address done;
  let checksum = ref 0 and errors = ref 0 in
  for _ = 1 to 1100 do
    edit (random (rows * columns));
    for address = 0 to (rows * columns) - 1 do
      match value_at address with
      | Number n -> checksum := mix !checksum (abs n)
      | Division_error -> incr errors
    done
  done;
  Printf.printf "evaluations %d\nerrors %d\nchecksum %d\n" !evaluations !errors !checksum
