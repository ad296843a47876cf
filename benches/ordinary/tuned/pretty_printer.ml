(* Lays out random JSON values at several page widths with a Wadler-style pretty printer. *)

type doc =
  | Empty
  | Text of string
  | Break of string  (* a new line, or this text if its group fits on the line *)
  | Beside of doc * doc
  | Nest of int * doc
  | Group of doc

type mode = Flat | Broken
type json = Number of int | Word of string | Items of json list | Fields of (string * json) list

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let mix hash value = (hash * 31 + value) mod 1000000007

(* Whether the pending documents fit in [room] columns, up to their first new line. *)
let rec fits room pending =
  room >= 0
  && match pending with
  | [] -> true
  | (indent, mode, doc) :: rest ->
    match doc with
    | Empty -> fits room rest
    | Text text -> fits (room - String.length text) rest
    | Break text -> mode = Broken || fits (room - String.length text) rest
    | Beside (left, right) -> fits room ((indent, mode, left) :: (indent, mode, right) :: rest)
    | Nest (extra, inner) -> fits room ((indent + extra, mode, inner) :: rest)
    | Group inner -> fits room ((indent, mode, inner) :: rest)

let render width doc =
  let out = Buffer.create 1024 in
  let rec layout column = function
    | [] -> ()
    | (indent, mode, doc) :: rest ->
      match (doc, mode) with
      | Empty, _ -> layout column rest
      | Text text, _ | Break text, Flat ->
        Buffer.add_string out text;
        layout (column + String.length text) rest
      | Break _, Broken ->
        Buffer.add_char out '\n';
        Buffer.add_string out (String.make indent ' ');
        layout indent rest
      | Beside (left, right), _ ->
        layout column ((indent, mode, left) :: (indent, mode, right) :: rest)
      | Nest (extra, inner), _ -> layout column ((indent + extra, mode, inner) :: rest)
      | Group inner, _ ->
        let flat = (indent, Flat, inner) :: rest in
        if mode = Flat || fits (width - column) flat then layout column flat
        else layout column ((indent, Broken, inner) :: rest)
  in
  layout 0 [ (0, Broken, doc) ];
  Buffer.contents out

let rec with_commas = function
  | [] -> Empty
  | [ doc ] -> doc
  | doc :: rest -> Beside (Beside (doc, Text ","), Beside (Break " ", with_commas rest))

let bracket opening closing docs =
  let contents = Nest (2, Beside (Break "", with_commas docs)) in
  Group (Beside (Beside (Text opening, contents), Beside (Break "", Text closing)))

let quoted word = Text ("\"" ^ word ^ "\"")

let rec to_doc = function
  | Number n -> Text (string_of_int n)
  | Word word -> quoted word
  | Items items -> bracket "[" "]" (List.map to_doc items)
  | Fields fields -> bracket "{" "}" (List.map field_to_doc fields)

and field_to_doc (name, value) = Beside (Beside (quoted name, Text ": "), to_doc value)

let words = [| "id"; "name"; "children"; "colour"; "x"; "position"; "tags"; "description" |]
let word () = words.(random (Array.length words))

let rec generate depth =
  match random (if depth = 0 then 2 else 6) with
  | 0 -> Number (random 100000)
  | 1 -> Word (word ())
  | 2 | 3 -> Items (List.init (random 7) (fun _ -> generate (depth - 1)))
  | _ ->
    let field _ = let name = word () in (name, generate (depth - 1)) in
    Fields (List.init (1 + random 5) field)

let () =
  let docs = List.init 75 (fun _ -> to_doc (generate 7)) in
  for step = 1 to 8 do
    let width = 20 * step in
    let lines = ref 0 and checksum = ref 0 in
    let scan c =
      if c = '\n' then incr lines;
      checksum := mix !checksum (Char.code c)
    in
    for margin = 0 to 9 do
      List.iter (fun doc -> String.iter scan (render (width - margin) doc)) docs
    done;
    Printf.printf "width %d lines %d checksum %d\n" width !lines !checksum
  done
