(* Builds a positional inverted index of random documents,
   and answers phrase queries and ranked queries with it. *)

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let mix hash value = (hash * 31 + value) mod 1000000007

module Scores = Map.Make (Int)

(* Postings and positions are both kept in falling order. *)
type posting = { document : int; mutable positions : int list }

let syllables = [| "ka"; "lo"; "mi"; "ne"; "Ru"; "sha"; "ti"; "vo" |]
let rec spell n = if n < 8 then syllables.(n) else spell (n / 8) ^ syllables.(n mod 8)
let vocabulary = Array.init 8000 spell
let random_word () = vocabulary.(random (1 + random (1 + random 8000)))
let random_text words = String.concat " " (List.init words (fun _ -> random_word ()))
let tokenise text = String.split_on_char ' ' (String.lowercase_ascii text)
let documents = 2500
let queries = 1000
let index : (string, posting list) Hashtbl.t = Hashtbl.create 16
let postings word = Option.value (Hashtbl.find_opt index word) ~default:[]

let add_document document text =
  List.iteri
    (fun position word ->
      match postings word with
      | latest :: _ when latest.document = document ->
        latest.positions <- position :: latest.positions
      | older -> Hashtbl.replace index word ({ document; positions = [ position ] } :: older))
    (tokenise text)

(* The occurrences in the second list that come right after one in the first. *)
let rec followed_by first second =
  match first, second with
  | a :: first_rest, b :: second_rest ->
    if a.document > b.document then followed_by first_rest second
    else if a.document < b.document then followed_by first second_rest
    else begin
      let rest = followed_by first_rest second_rest in
      match List.filter (fun p -> List.exists (fun q -> q + 1 = p) a.positions) b.positions with
      | [] -> rest
      | positions -> { document = a.document; positions } :: rest
    end
  | _ -> []

let phrase text =
  match List.map postings (tokenise text) with
  | [] -> []
  | first :: others -> List.fold_left followed_by first others

(* The best document and its score. Rare words weigh more. *)
let best_match text =
  let add_word scores word =
    let found = postings word in
    let weight = 100 * documents / (1 + List.length found) in
    List.fold_left
      (fun scores posting ->
        let gain = weight * List.length posting.positions in
        let raise_score old = Some (Option.value old ~default:0 + gain) in
        Scores.update posting.document raise_score scores)
      scores found in
  let scores = List.fold_left add_word Scores.empty (tokenise text) in
  Scores.fold (fun d score best -> if score > snd best then (d, score) else best) scores (0, 0)

let () =
  for document = 0 to documents - 1 do
    add_document document (random_text (50 + random 200))
  done;
  let phrases = ref 0 and checksum = ref 0 in
  for _ = 1 to queries do
    phrases := !phrases + List.length (phrase (random_text 2));
    let document, score = best_match (random_text 3) in
    checksum := mix (mix !checksum document) score
  done;
  Printf.printf "words %d\nphrases %d\nchecksum %d\n" (Hashtbl.length index) !phrases !checksum
