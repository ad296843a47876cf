(* Levenshtein distance: corrects misspelt words against a dictionary with two rows of the table,
   and aligns long DNA strands with the full table. *)

let seed = ref 42
let random bound = seed := !seed * 48271 mod 2147483647; !seed mod bound

let random_text alphabet length =
  String.init length (fun _ -> alphabet.[random (String.length alphabet)])

(* Replaces, inserts or deletes a character, a number of times. *)
let rec mutate alphabet times text =
  if times = 0 then text
  else
    let i = random (String.length text) in
    let from start = String.sub text start (String.length text - start) in
    let rest =
      match random 3 with
      | 0 -> random_text alphabet 1 ^ from (i + 1)
      | 1 -> random_text alphabet 1 ^ from i
      | _ -> from (i + 1) in
    mutate alphabet (times - 1) (String.sub text 0 i ^ rest)

let cost a i b j = if a.[i - 1] = b.[j - 1] then 0 else 1

(* Computes row i of the table from the row above it. *)
let fill_row a b i above row =
  row.(0) <- i;
  for j = 1 to String.length b do
    row.(j) <- Int.min (above.(j - 1) + cost a i b j) (1 + Int.min above.(j) row.(j - 1))
  done

let distance a b =
  let width = String.length b + 1 in
  let rec loop i above row =
    if i > String.length a then above.(width - 1)
    else begin fill_row a b i above row; loop (i + 1) row above end in
  loop 1 (Array.init width (fun j -> j)) (Array.make width 0)

let closest dictionary word =
  let consider (best, least) candidate =
    let d = distance word candidate in
    if d < least then (candidate, d) else (best, least) in
  Array.fold_left consider ("", max_int) dictionary

type edit = Keep | Replace | Insert | Delete

let align a b =
  let table = Array.make_matrix (String.length a + 1) (String.length b + 1) 0 in
  for j = 0 to String.length b do table.(0).(j) <- j done;
  for i = 1 to String.length a do fill_row a b i table.(i - 1) table.(i) done;
  let rec trace i j edits =
    if i = 0 && j = 0 then edits
    else if i > 0 && j > 0 && table.(i).(j) = table.(i - 1).(j - 1) + cost a i b j then
      trace (i - 1) (j - 1) ((if cost a i b j = 0 then Keep else Replace) :: edits)
    else if i > 0 && table.(i).(j) = table.(i - 1).(j) + 1 then trace (i - 1) j (Delete :: edits)
    else trace i (j - 1) (Insert :: edits) in
  trace (String.length a) (String.length b) []

let edit_code = function Keep -> 0 | Replace -> 1 | Insert -> 2 | Delete -> 3

let letters = "abcdefghijklmnopqrstuvwxyz"
let bases = "ACGT"

let () =
  let dictionary = Array.init 3000 (fun _ -> random_text letters (4 + random 9)) in
  let corrected = ref 0 and total = ref 0 in
  for _ = 1 to 200 do
    let word = dictionary.(random (Array.length dictionary)) in
    let guess, d = closest dictionary (mutate letters (1 + random 3) word) in
    if guess = word then incr corrected;
    total := !total + d
  done;
  Printf.printf "corrected words: %d\n" !corrected;
  Printf.printf "total distance: %d\n" !total;
  let checksum = ref 0 in
  for _ = 1 to 25 do
    let strand = random_text bases 1000 in
    let edits = align strand (mutate bases 150 strand) in
    checksum :=
      List.fold_left (fun sum e -> (sum * 5 + edit_code e) mod 1000000007) !checksum edits
  done;
  Printf.printf "alignments: %d\n" !checksum
