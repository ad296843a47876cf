(* Counts the words of generated pages of text in a hash table with chaining, then ranks the
   words by frequency. *)

let seed = ref 42
let random bound = seed := !seed * 48271 mod 2147483647; !seed mod bound

type 'a entry = { key : string; value : 'a }
type 'a table = { mutable buckets : 'a entry list array; mutable size : int }

let create_table () = { buckets = Array.make 16 []; size = 0 }

let hash text =
  let rec loop h i =
    if i = String.length text then h
    else loop ((h * 31 + Char.code text.[i]) land 0x3fffffff) (i + 1) in
  loop 7 0

let slot buckets key = hash key land (Array.length buckets - 1)

let link buckets entry =
  let i = slot buckets entry.key in
  buckets.(i) <- entry :: buckets.(i)

let lookup table key =
  let rec search = function
    | [] -> None
    | entry :: rest -> if entry.key = key then Some entry.value else search rest in
  search table.buckets.(slot table.buckets key)

let insert table key value =
  if table.size >= 2 * Array.length table.buckets then begin
    let larger = Array.make (2 * Array.length table.buckets) [] in
    Array.iter (List.iter (link larger)) table.buckets;
    table.buckets <- larger
  end;
  link table.buckets { key; value };
  table.size <- table.size + 1

let entries table =
  Array.fold_left (fun all bucket -> List.rev_append bucket all) [] table.buckets

let syllables =
  Array.of_list
    (String.split_on_char ' ' "ka lo mi ne su ta ver on ist ar pre du sha qui el bo ry")

let random_word _ =
  String.concat ""
    (List.init (1 + random 5) (fun _ -> syllables.(random (Array.length syllables))))

let vocabulary = Array.init 100000 random_word

(* Words early in the vocabulary are much more common than late ones. *)
let random_token _ =
  let word = vocabulary.(random (1 + random (1 + random (Array.length vocabulary)))) in
  match random 12 with
  | 0 -> String.capitalize_ascii word
  | 1 -> word ^ ","
  | 2 -> word ^ ".\n"
  | _ -> word

let random_page () = String.concat " " (List.init 1000 random_token)

let is_letter c = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z')

let iter_words action text =
  let length = String.length text in
  let rec word_end i = if i < length && is_letter text.[i] then word_end (i + 1) else i in
  let rec scan i =
    if i >= length then ()
    else if is_letter text.[i] then begin
      let stop = word_end i in
      action (String.sub text i (stop - i));
      scan stop
    end else scan (i + 1) in
  scan 0

let count_word counts token =
  let word = String.lowercase_ascii token in
  match lookup counts word with
  | Some counter -> incr counter
  | None -> insert counts word (ref 1)

let by_rank a b =
  if !(a.value) <> !(b.value) then compare !(b.value) !(a.value) else compare a.key b.key

let () =
  let counts = create_table () in
  for _ = 1 to 1500 do iter_words (count_word counts) (random_page ()) done;
  let ranking = List.sort by_rank (entries counts) in
  let mix sum entry = (sum * 31 + hash entry.key + !(entry.value)) mod 1000000007 in
  Printf.printf "words: %d\n" (List.fold_left (fun sum entry -> sum + !(entry.value)) 0 ranking);
  Printf.printf "distinct: %d\n" counts.size;
  List.iteri (fun i entry -> if i < 3 then Printf.printf "%s: %d\n" entry.key !(entry.value))
    ranking;
  Printf.printf "checksum: %d\n" (List.fold_left mix 0 ranking)
