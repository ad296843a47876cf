(* Generates sales records as CSV with quoted fields, parses them, groups them by region
   and product, and formats the totals as a table of text. *)

module Groups = Map.Make (String)

let seed = ref 2024
let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let regions = [| "north"; "south"; "east"; "west"; "centre"; "coast"; "islands"; "hills" |]
let products = [| "bolt"; "nut"; "washer"; "hinge"; "bracket"; "spring"; "rivet" |]
let pick choices = choices.(random (Array.length choices))
let money cents = Printf.sprintf "%d.%02d" (cents / 100) (cents mod 100)

let generate rows =
  let out = Buffer.create 16 in
  let field text = Buffer.add_string out text; Buffer.add_char out ',' in
  Buffer.add_string out "id,region,product,quantity,price,note\n";
  for id = 1 to rows do
    field (string_of_int id);
    field (pick regions);
    let product = pick products in
    field (product ^ "-" ^ string_of_int (random 40));
    field (string_of_int (1 + random 50));
    field (money (random 20000));
    Buffer.add_string out (if random 4 = 0 then "\"urgent, \"\"fragile\"\"\"\n" else "regular\n")
  done;
  Buffer.contents out

let parse_fields line =
  let size = String.length line and field = Buffer.create 16 in
  let rec plain i fields =
    if i >= size then List.rev (Buffer.contents field :: fields)
    else
      match line.[i] with
      | ',' ->
        let text = Buffer.contents field in
        Buffer.clear field;
        plain (i + 1) (text :: fields)
      | '"' -> plain (quoted (i + 1)) fields
      | c -> Buffer.add_char field c; plain (i + 1) fields
  and quoted i =
    if line.[i] <> '"' then (Buffer.add_char field line.[i]; quoted (i + 1))
    else if i + 1 < size && line.[i + 1] = '"' then (Buffer.add_char field '"'; quoted (i + 2))
    else i + 1
  in
  plain 0 []

type sale = { region : string; product : string; quantity : int; cents : int; urgent : bool }
type total = { orders : int; units : int; revenue : int; rushed : int }

let parse_money text =
  match String.split_on_char '.' text with
  | [ whole; cents ] -> (int_of_string whole * 100) + int_of_string cents
  | _ -> failwith "bad price"

let parse_sale line =
  match parse_fields line with
  | [ _; region; product; quantity; price; note ] ->
    Some { region; product; quantity = int_of_string quantity; cents = parse_money price;
           urgent = String.starts_with ~prefix:"urgent" note }
  | _ -> None

let add_sale groups sale =
  let add present =
    let t = Option.value present ~default:{ orders = 0; units = 0; revenue = 0; rushed = 0 } in
    Some { orders = t.orders + 1; units = t.units + sale.quantity;
           revenue = t.revenue + (sale.quantity * sale.cents);
           rushed = (t.rushed + if sale.urgent then 1 else 0) }
  in
  Groups.update (sale.region ^ "/" ^ sale.product) add groups

let format_row (key, t) =
  Printf.sprintf "%-20s%6d%8d%14s%5d" (String.uppercase_ascii key) t.orders t.units
    (money t.revenue) t.rushed

let report csv =
  let sales = List.filter_map parse_sale (List.tl (String.split_on_char '\n' csv)) in
  let groups = Groups.bindings (List.fold_left add_sale Groups.empty sales) in
  List.map format_row (List.stable_sort (fun (_, a) (_, b) -> compare b.revenue a.revenue) groups)

let () =
  let digest = ref 0 and characters = ref 0 and best = ref "" in
  for _ = 1 to 12 do
    let csv = generate 20000 in
    let rows = report csv in
    let text = String.concat "\n" rows in
    String.iter (fun c -> digest := ((!digest * 31) + Char.code c) mod 1000000007) text;
    characters := !characters + String.length csv;
    best := List.hd rows
  done;
  Printf.printf "characters %d\nreport %d\n%s\n" !characters !digest !best
