(* Parses regular expressions and matches them against generated lines of text by taking
   Brzozowski derivatives. *)

let seed = ref 42
let random bound = seed := !seed * 48271 mod 2147483647; !seed mod bound

type regex =
  | Nothing
  | Empty
  | Range of char * char
  | Seq of regex * regex
  | Alt of regex * regex
  | Star of regex

let rec equal a b =
  match a, b with
  | Nothing, Nothing | Empty, Empty -> true
  | Range (low1, high1), Range (low2, high2) -> low1 = low2 && high1 = high2
  | Seq (a1, a2), Seq (b1, b2) | Alt (a1, a2), Alt (b1, b2) -> equal a1 b1 && equal a2 b2
  | Star a, Star b -> equal a b
  | _ -> false

let rec has_choice choice = function
  | Alt (first, rest) -> equal choice first || has_choice choice rest
  | other -> equal choice other

(* These two constructors simplify, which keeps the derivatives small. *)
let seq a b =
  match a, b with
  | Nothing, _ | _, Nothing -> Nothing
  | Empty, other | other, Empty -> other
  | _ -> Seq (a, b)

let rec alt a b =
  match a, b with
  | Nothing, other | other, Nothing -> other
  | Alt (first, rest), _ -> alt first (alt rest b)
  | _ -> if has_choice a b then b else Alt (a, b)

let rec nullable = function
  | Nothing | Range _ -> false
  | Empty | Star _ -> true
  | Seq (a, b) -> nullable a && nullable b
  | Alt (a, b) -> nullable a || nullable b

let rec derive c regex =
  match regex with
  | Nothing | Empty -> Nothing
  | Range (low, high) -> if low <= c && c <= high then Empty else Nothing
  | Seq (a, b) ->
    let within_first = seq (derive c a) b in
    if nullable a then alt within_first (derive c b) else within_first
  | Alt (a, b) -> alt (derive c a) (derive c b)
  | Star body -> seq (derive c body) regex

let matches regex text =
  let rec loop regex i =
    match regex with
    | Nothing -> false
    | _ -> if i = String.length text then nullable regex else loop (derive text.[i] regex) (i + 1)
  in
  loop regex 0

(* Each parser takes a position, and returns a regex and the position after it. *)
let rec parse_choice pattern i =
  let first, i = parse_sequence pattern i in
  if i < String.length pattern && pattern.[i] = '|' then
    let rest, i = parse_choice pattern (i + 1) in (alt first rest, i)
  else (first, i)

and parse_sequence pattern i =
  if i = String.length pattern || pattern.[i] = '|' || pattern.[i] = ')' then (Empty, i)
  else
    let atom, i = parse_atom pattern i in
    let first, i = parse_suffix pattern atom i in
    let rest, i = parse_sequence pattern i in
    (seq first rest, i)

and parse_atom pattern i =
  match pattern.[i] with
  | '(' -> let inner, i = parse_choice pattern (i + 1) in (inner, i + 1)
  | '[' -> (Range (pattern.[i + 1], pattern.[i + 3]), i + 5)
  | '.' -> (Range (' ', '~'), i + 1)
  | c -> (Range (c, c), i + 1)

and parse_suffix pattern atom i =
  if i = String.length pattern then (atom, i)
  else match pattern.[i] with
    | '*' -> (Star atom, i + 1)
    | '+' -> (seq atom (Star atom), i + 1)
    | '?' -> (alt Empty atom, i + 1)
    | _ -> (atom, i)

let alphabet = "aaabbbccde012@-"
let random_line _ = String.init (10 + random 50) (fun _ -> alphabet.[random 15])

let () =
  let lines = List.init 30000 random_line in
  let report pattern =
    let regex, _ = parse_choice pattern 0 in
    Printf.printf "%s: %d\n" pattern (List.length (List.filter (matches regex) lines)) in
  report ".*(abc|bca|cab|dead).*";
  report ".*[a-e]+@[a-e]+-[a-e][a-e]+.*";
  report ".*a.....b..";
  report "([a-e]+[0-9]*(@|-)?)*";
  report ".*[0-9]+(-[0-9]+)?e-?[0-9].*";
  report ".*a(a|b)*c.*b(b|c)*d.*0.*"
