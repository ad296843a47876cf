(* Recognises random arithmetic expressions, some of them damaged, with Earley's algorithm
   on an ambiguous grammar. Capital letters are nonterminals. *)

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let mix hash value = (hash * 31 + value) mod 1000000007

type rule = { left : char; right : string }
type item = { rule : int; dot : int; origin : int }
type column = { mutable items : item list; pending : item Stack.t; seen : (int, unit) Hashtbl.t }

let grammar =
  "E:E+E E:T T:T*F T:F F:n F:x F:-F F:(E) F:f(A) A:E A:A,E"
  |> String.split_on_char ' '
  |> List.map (fun text -> { left = text.[0]; right = String.sub text 2 (String.length text - 2) })
  |> Array.of_list

let next_symbol item =
  let right = grammar.(item.rule).right in
  if item.dot < String.length right then Some right.[item.dot] else None

let advance item = { item with dot = item.dot + 1 }

let add column item =
  let key = (item.origin * 16 + item.rule) * 8 + item.dot in
  if not (Hashtbl.mem column.seen key) then begin
    Hashtbl.add column.seen key ();
    column.items <- item :: column.items;
    Stack.push item column.pending
  end

let predict column symbol origin =
  Array.iteri (fun rule r -> if r.left = symbol then add column { rule; dot = 0; origin }) grammar

let complete chart column item =
  let left = grammar.(item.rule).left in
  List.iter
    (fun parent ->
      match next_symbol parent with
      | Some symbol when symbol = left -> add column (advance parent)
      | _ -> ())
    chart.(item.origin).items

(* Whether the text is an expression, and the number of items in the chart. *)
let recognise text =
  let size = String.length text in
  let chart =
    Array.init (size + 1) (fun _ ->
        { items = []; pending = Stack.create (); seen = Hashtbl.create 16 }) in
  predict chart.(0) 'E' 0;
  for pos = 0 to size do
    let column = chart.(pos) in
    while not (Stack.is_empty column.pending) do
      let item = Stack.pop column.pending in
      match next_symbol item with
      | None -> complete chart column item
      | Some ('A' .. 'Z' as symbol) -> predict column symbol pos
      | Some symbol -> if pos < size && text.[pos] = symbol then add chart.(pos + 1) (advance item)
    done
  done;
  let finished item =
    item.origin = 0 && grammar.(item.rule).left = 'E' && next_symbol item = None in
  (List.exists finished chart.(size).items,
   Array.fold_left (fun sum column -> sum + Hashtbl.length column.seen) 0 chart)

let rec generate out depth =
  let emit = Buffer.add_string out and operand () = generate out (depth - 1) in
  if depth = 0 then emit (match random 200 with 0 -> "+" | k -> if k < 100 then "n" else "x")
  else
    match random 8 with
    | 0 -> emit "("; operand (); emit ")"
    | 1 -> emit "f("; operand (); emit ","; operand (); emit ")"
    | 2 -> emit "-"; operand ()
    | k -> operand (); emit (if k < 5 then "*" else "+"); operand ()

let sentences = 2200

let () =
  let accepted = ref 0 and checksum = ref 0 in
  for _ = 1 to sentences do
    let out = Buffer.create 16 in
    generate out 7;
    let valid, items = recognise (Buffer.contents out) in
    if valid then incr accepted;
    checksum := mix !checksum items
  done;
  Printf.printf "accepted %d\nchecksum %d\n" !accepted !checksum
