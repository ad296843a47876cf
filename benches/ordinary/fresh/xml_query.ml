(* Generates XML documents, parses them into trees, and runs path queries
   with child, descendant and attribute steps over them. *)

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let mix hash value = (hash * 31 + value) mod 1000000007

type node = Text of string | Element of string * (string * string) list * node list
type step = Child of string | Descendant of string | Having of string * string

let tags = [| "section"; "item"; "title"; "note"; "price" |]
let colours = [| "red"; "green"; "blue" |]

let rec generate out depth =
  let tag = tags.(random 5) in
  Buffer.add_string out ("<" ^ tag ^ " id=\"" ^ string_of_int (random 1000) ^ "\"");
  if random 2 = 0 then Buffer.add_string out (" colour=\"" ^ colours.(random 3) ^ "\"");
  Buffer.add_string out ">";
  if depth = 0 then Buffer.add_string out (string_of_int (random 10000))
  else for _ = 1 to 2 + random 4 do generate out (depth - 1) done;
  Buffer.add_string out ("</" ^ tag ^ ">")

let parse text =
  let pos = ref 0 in
  let read_while test =
    let start = !pos in
    while !pos < String.length text && test text.[!pos] do incr pos done;
    String.sub text start (!pos - start) in
  let expect c = if text.[!pos] = c then incr pos else failwith "unexpected character" in
  let name () = read_while (fun c -> c >= 'a' && c <= 'z') in
  let rec attributes () =
    if text.[!pos] <> ' ' then []
    else begin
      incr pos;
      let key = name () in
      expect '='; expect '"';
      let value = read_while (fun c -> c <> '"') in
      expect '"';
      (key, value) :: attributes ()
    end in
  let rec node () =
    if text.[!pos] <> '<' then Text (read_while (fun c -> c <> '<'))
    else begin
      incr pos;
      let tag = name () in
      let attrs = attributes () in
      expect '>';
      let body = nodes [] in
      expect '<'; expect '/';
      if name () <> tag then failwith "mismatched tag";
      expect '>';
      Element (tag, attrs, body)
    end
  and nodes found =
    if text.[!pos] = '<' && text.[!pos + 1] = '/' then List.rev found
    else nodes (node () :: found) in
  node ()

let children = function Text _ -> [] | Element (_, _, body) -> body
let has_tag tag = function Text _ -> false | Element (name, _, _) -> name = tag

let has_attribute key value = function
  | Text _ -> false
  | Element (_, attrs, _) -> List.exists (fun (k, v) -> k = key && v = value) attrs

let rec descendants tag found node =
  List.fold_left
    (fun found child ->
      descendants tag (if has_tag tag child then child :: found else found) child)
    found (children node)

let apply nodes = function
  | Child tag -> List.concat_map (fun node -> List.filter (has_tag tag) (children node)) nodes
  | Descendant tag -> List.rev (List.fold_left (descendants tag) [] nodes)
  | Having (key, value) -> List.filter (has_attribute key value) nodes

let rec total = function
  | Text digits -> int_of_string digits
  | Element (_, _, body) -> List.fold_left (fun sum node -> sum + total node) 0 body

let random_step _ =
  match random 4 with
  | 0 -> Child tags.(random 5)
  | 1 -> Having ("colour", colours.(random 3))
  | _ -> Descendant tags.(random 5)

let documents = 75

let () =
  let size = ref 0 and matches = ref 0 and checksum = ref 0 in
  for _ = 1 to documents do
    let out = Buffer.create 16 in
    generate out 6;
    size := !size + Buffer.length out;
    let root = parse (Buffer.contents out) in
    for _ = 1 to 40 do
      let found = List.fold_left apply [ root ] (List.init 3 random_step) in
      matches := !matches + List.length found;
      List.iter (fun node -> checksum := mix !checksum (total node)) found
    done
  done;
  Printf.printf "characters %d\nmatches %d\nchecksum %d\n" !size !matches !checksum
