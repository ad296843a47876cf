(* Generates large JSON documents, prints each as text, parses the text back and compares the
   digests of the two trees. All the parsed documents stay live until the end. *)

type json =
  | Null
  | Boolean of bool
  | Number of int
  | Text of string
  | Items of json list
  | Fields of (string * json) list

let seed = ref 42
let random bound = seed := !seed * 48271 mod 2147483647; !seed mod bound

let keys = [| "id"; "name"; "tags"; "owner"; "size"; "children"; "created"; "note" |]
let words = [| "alpha"; "beta"; "gamma ray"; "say \"hi\""; "two\nlines"; "a\\b"; "delta"; "" |]

let rec generate depth =
  match random (if depth = 0 then 6 else 12) with
  | 0 -> Null
  | 1 -> Boolean (random 2 = 0)
  | 2 | 3 -> Number (random 200000 - 100000)
  | 4 | 5 -> let word = words.(random 8) in Text (word ^ string_of_int (random 1000))
  | 6 | 7 | 8 -> Items (List.init (random 7) (fun _ -> generate (depth - 1)))
  | _ -> Fields (List.init (random 7) (fun i -> (keys.(i), generate (depth - 1))))

(* A text buffer holds its pieces in reverse order. *)
let add buffer piece = buffer := piece :: !buffer
let contents buffer = String.concat "" (List.rev !buffer)

let write_string buffer text =
  let rec scan start i =
    if i = String.length text then add buffer (String.sub text start (i - start))
    else match text.[i] with
      | '"' -> escape start i "\\\""
      | '\\' -> escape start i "\\\\"
      | '\n' -> escape start i "\\n"
      | _ -> scan start (i + 1)
  and escape start i code =
    add buffer (String.sub text start (i - start)); add buffer code; scan (i + 1) (i + 1) in
  add buffer "\""; scan 0 0; add buffer "\""

let write_all buffer write_one = function
  | [] -> ()
  | first :: rest -> write_one first; List.iter (fun x -> add buffer ", "; write_one x) rest

let rec write buffer = function
  | Null -> add buffer "null"
  | Boolean b -> add buffer (string_of_bool b)
  | Number n -> add buffer (string_of_int n)
  | Text text -> write_string buffer text
  | Items items -> add buffer "["; write_all buffer (write buffer) items; add buffer "]"
  | Fields fields -> add buffer "{"; write_all buffer (write_field buffer) fields; add buffer "}"
and write_field buffer (key, value) = write_string buffer key; add buffer ": "; write buffer value

type reader = { text : string; mutable position : int }

let peek r = if r.position < String.length r.text then r.text.[r.position] else '\000'
let advance r = r.position <- r.position + 1
let rec skip_spaces r = if peek r = ' ' then (advance r; skip_spaces r)
let accept r c = skip_spaces r; peek r = c && (advance r; true)
let expect r c = if not (accept r c) then failwith "unexpected character"
let keyword r word value = String.iter (expect r) word; value

let rec parse_digits r n =
  let c = peek r in
  if c >= '0' && c <= '9' then (advance r; parse_digits r (10 * n + Char.code c - 48)) else n

let parse_string r =
  expect r '"';
  let buffer = ref [] in
  let flush start = add buffer (String.sub r.text start (r.position - start)); advance r in
  let rec scan start =
    match r.text.[r.position] with
    | '"' -> flush start; contents buffer
    | '\\' ->
      flush start;
      add buffer (if peek r = 'n' then "\n" else String.make 1 (peek r));
      advance r; scan r.position
    | _ -> advance r; scan start in
  scan r.position

let parse_all r closer parse_one =
  let rec loop parsed =
    let parsed = parse_one r :: parsed in
    if accept r ',' then loop parsed else (expect r closer; List.rev parsed) in
  if accept r closer then [] else loop []

let rec parse r =
  skip_spaces r;
  match peek r with
  | 'n' -> keyword r "null" Null
  | 't' -> keyword r "true" (Boolean true)
  | 'f' -> keyword r "false" (Boolean false)
  | '"' -> Text (parse_string r)
  | '[' -> advance r; Items (parse_all r ']' parse)
  | '{' -> advance r; Fields (parse_all r '}' parse_field)
  | '-' -> advance r; Number (- parse_digits r 0)
  | c -> if c >= '0' && c <= '9' then Number (parse_digits r 0) else failwith "expected a value"
and parse_field r = let key = parse_string r in expect r ':'; (key, parse r)

let mix hash n = (hash * 31 + n + 100000) mod 1000000007
let hash_string hash text = String.fold_left (fun hash c -> mix hash (Char.code c)) hash text

let rec digest hash = function
  | Null -> mix hash 1
  | Boolean b -> mix hash (if b then 2 else 3)
  | Number n -> mix hash n
  | Text text -> hash_string hash text
  | Items items -> mix (List.fold_left digest hash items) 4
  | Fields fields ->
    mix (List.fold_left (fun h (key, value) -> digest (hash_string h key) value) hash fields) 5

let () =
  let characters = ref 0 and intact = ref 0 in
  let round_trip _ =
    let original = Items (List.init 400 (fun _ -> generate 5)) and buffer = ref [] in
    write buffer original;
    let text = contents buffer in
    let parsed = parse { text; position = 0 } in
    characters := !characters + String.length text;
    if digest 0 parsed = digest 0 original then incr intact;
    parsed in
  let documents = List.init 60 round_trip in
  Printf.printf "characters: %d\n" !characters;
  Printf.printf "intact documents: %d\n" !intact;
  Printf.printf "digest: %d\n" (List.fold_left digest 0 documents)
