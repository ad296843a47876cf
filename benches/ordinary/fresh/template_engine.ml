(* Parses a template with variables, filters, loops and conditions,
   and renders it as HTML for many random invoices. *)

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let mix hash value = (hash * 31 + value) mod 1000000007

module Fields = Map.Make (String)

type value = Str of string | Num of int | Rows of value Fields.t list

type part =
  | Literal of string
  | Variable of string * string list
  | Each of string * part list
  | If of string * part list

(* The parts up to the end of the block, and the position after them. *)
let rec parse text pos parts =
  if pos = String.length text then (List.rev parts, pos)
  else if text.[pos] <> '{' then
    let stop = Option.value (String.index_from_opt text pos '{') ~default:(String.length text) in
    parse text stop (Literal (String.sub text pos (stop - pos)) :: parts)
  else
    let stop = String.index_from text pos '}' in
    let block make =
      let body, next = parse text (stop + 1) [] in
      parse text next (make body :: parts) in
    match String.split_on_char ' ' (String.sub text (pos + 1) (stop - pos - 1)) with
    | [ "end" ] -> (List.rev parts, stop + 1)
    | [ "each"; name ] -> block (fun body -> Each (name, body))
    | [ "if"; name ] -> block (fun body -> If (name, body))
    | name :: filters -> parse text (stop + 1) (Variable (name, filters) :: parts)
    | [] -> failwith "empty tag"

let rec lookup name = function
  | [] -> Str ""
  | scope :: outer ->
    (match Fields.find_opt name scope with Some value -> value | None -> lookup name outer)

let show = function Str s -> s | Num n -> string_of_int n | Rows r -> string_of_int (List.length r)
let is_true = function Str s -> s <> "" | Num n -> n <> 0 | Rows r -> r <> []

let escape text =
  let out = Buffer.create 16 in
  String.iter
    (function
      | '&' -> Buffer.add_string out "&amp;"
      | '<' -> Buffer.add_string out "&lt;"
      | '>' -> Buffer.add_string out "&gt;"
      | c -> Buffer.add_char out c)
    text;
  Buffer.contents out

let apply_filter text = function
  | "upper" -> String.uppercase_ascii text
  | "escape" -> escape text
  | "pad" -> String.make (max 0 (8 - String.length text)) ' ' ^ text
  | name -> failwith ("unknown filter " ^ name)

let rec render out scopes parts =
  List.iter
    (function
      | Literal text -> Buffer.add_string out text
      | Variable (name, filters) ->
        Buffer.add_string out (List.fold_left apply_filter (show (lookup name scopes)) filters)
      | If (name, body) -> if is_true (lookup name scopes) then render out scopes body
      | Each (name, body) ->
        (match lookup name scopes with
         | Rows rows -> List.iter (fun row -> render out (row :: scopes) body) rows
         | _ -> failwith "not a list"))
    parts

let source =
  "<h1>{customer upper escape}</h1><p>{items} items</p><table>{each items}<tr>"
  ^ "<td>{name escape}</td><td>{price pad} {currency}</td>"
  ^ "{if discount}<td>{discount}% off for {customer escape}</td>{end}</tr>\n{end}</table>"

let words = [| "nuts&bolts"; "<widget>"; "gadget"; "sprocket"; "flange"; "R&D" |]
let random_name () = let word = words.(random 6) in Str (word ^ "-" ^ string_of_int (random 100))

let random_item _ =
  let fields = Fields.singleton "name" (random_name ()) in
  let fields = Fields.add "price" (Num (random 100000)) fields in
  Fields.add "discount" (Num (5 * random 3)) fields

let random_invoice () =
  let fields = Fields.singleton "customer" (random_name ()) in
  let fields = Fields.add "currency" (Str "EUR") fields in
  Fields.add "items" (Rows (List.init (random 30) random_item)) fields

let invoices = 20000

let () =
  let template, _ = parse source 0 [] in
  let size = ref 0 and checksum = ref 0 in
  for _ = 1 to invoices do
    let out = Buffer.create 16 in
    render out [ random_invoice () ] template;
    let page = Buffer.contents out in
    size := !size + String.length page;
    String.iter (fun c -> checksum := mix !checksum (Char.code c)) page
  done;
  Printf.printf "characters %d\nchecksum %d\n" !size !checksum
