(* Compresses generated messages with Huffman codes, packs the bits into bytes, and decodes them
   again. *)

let seed = ref 42
let random bound = seed := !seed * 48271 mod 2147483647; !seed mod bound

type tree = Leaf of int | Branch of tree * tree
type weighted = { weight : int; tree : tree }
type code = { bits : int; length : int }

let symbols = 256

(* Small symbols are much more common than large ones. *)
let random_message size = Array.init size (fun _ -> random (1 + random (1 + random symbols)))

let frequencies message =
  let counts = Array.make symbols 0 in
  Array.iter (fun symbol -> counts.(symbol) <- counts.(symbol) + 1) message;
  counts

let rec insert item = function
  | first :: rest when first.weight <= item.weight -> first :: insert item rest
  | heavier -> item :: heavier

(* Joins the two lightest trees of a sorted list until one is left. *)
let rec combine = function
  | [] -> failwith "empty message"
  | [only] -> only.tree
  | a :: b :: rest ->
    combine (insert { weight = a.weight + b.weight; tree = Branch (a.tree, b.tree) } rest)

let build_tree counts =
  List.init symbols (fun symbol -> { weight = counts.(symbol); tree = Leaf symbol })
  |> List.filter (fun leaf -> leaf.weight > 0)
  |> List.stable_sort (fun a b -> compare a.weight b.weight)
  |> combine

let code_table tree =
  let table = Array.make symbols { bits = 0; length = 0 } in
  let rec walk tree bits length =
    match tree with
    | Leaf symbol -> table.(symbol) <- { bits; length }
    | Branch (zero, one) ->
      walk zero (2 * bits) (length + 1);
      walk one (2 * bits + 1) (length + 1) in
  walk tree 0 0;
  table

(* A growing array of bytes, and the bits that do not yet fill a byte. *)
type writer = {
  mutable bytes : int array;
  mutable size : int;
  mutable pending : int;
  mutable pending_length : int;
}

let write_byte writer byte =
  if writer.size = Array.length writer.bytes then
    writer.bytes <- Array.append writer.bytes (Array.make writer.size 0);
  writer.bytes.(writer.size) <- byte;
  writer.size <- writer.size + 1

let write_code writer code =
  writer.pending <- (writer.pending lsl code.length) lor code.bits;
  writer.pending_length <- writer.pending_length + code.length;
  while writer.pending_length >= 8 do
    let remaining = writer.pending_length - 8 in
    write_byte writer (writer.pending lsr remaining);
    writer.pending <- writer.pending land ((1 lsl remaining) - 1);
    writer.pending_length <- remaining
  done

let encode table message =
  let writer = { bytes = Array.make 64 0; size = 0; pending = 0; pending_length = 0 } in
  Array.iter (fun symbol -> write_code writer table.(symbol)) message;
  write_code writer { bits = 0; length = 7 };  (* pads the last byte *)
  Array.sub writer.bytes 0 writer.size

let decode tree bytes size =
  let position = ref 0 in
  let read_bit () =
    let i = !position in
    incr position;
    (bytes.(i / 8) lsr (7 - i mod 8)) land 1 in
  let rec read_symbol = function
    | Leaf symbol -> symbol
    | Branch (zero, one) -> read_symbol (if read_bit () = 0 then zero else one) in
  Array.init size (fun _ -> read_symbol tree)

let () =
  let compressed = ref 0 and intact = ref 0 and checksum = ref 0 in
  for _ = 1 to 100 do
    let message = random_message 50000 in
    let tree = build_tree (frequencies message) in
    let bytes = encode (code_table tree) message in
    let decoded = decode tree bytes (Array.length message) in
    if Array.for_all2 Int.equal message decoded then incr intact;
    compressed := !compressed + Array.length bytes;
    checksum := Array.fold_left (fun sum byte -> (sum * 31 + byte) mod 1000000007) !checksum bytes
  done;
  Printf.printf "compressed bytes: %d\n" !compressed;
  Printf.printf "intact messages: %d\n" !intact;
  Printf.printf "checksum: %d\n" !checksum
