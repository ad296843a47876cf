(* Corrects misspelt words against a dictionary in a trie. The search carries a row of edit
   distances down the trie, and picks the nearest word, and of those the most frequent. *)

module Children = Map.Make (Char)

let seed = ref 26
let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

type trie = { frequency : int; children : trie Children.t }
type candidate = { word : string; distance : int; uses : int }

let empty = { frequency = 0; children = Children.empty }
let max_distance = 2

let insert trie word =
  let rec descend node i =
    if i = String.length word then { node with frequency = node.frequency + 1 }
    else
      let child = Option.value (Children.find_opt word.[i] node.children) ~default:empty in
      { node with children = Children.add word.[i] (descend child (i + 1)) node.children }
  in
  descend trie 0

let contains trie word =
  let rec descend node i =
    if i = String.length word then node.frequency > 0
    else
      match Children.find_opt word.[i] node.children with
      | Some child -> descend child (i + 1)
      | None -> false
  in
  descend trie 0

let rec count_nodes node = Children.fold (fun _ child n -> n + count_nodes child) node.children 1

let next_row word previous letter =
  let row = Array.make (Array.length previous) (previous.(0) + 1) in
  for i = 1 to String.length word do
    let replace = previous.(i - 1) + if word.[i - 1] = letter then 0 else 1 in
    row.(i) <- Int.min replace (1 + Int.min row.(i - 1) previous.(i))
  done;
  row

let improves distance uses = function
  | None -> distance <= max_distance
  | Some best -> distance < best.distance || (distance = best.distance && uses > best.uses)

let correct trie word =
  let rec search node path row best =
    let distance = row.(String.length word) in
    let best =
      if node.frequency > 0 && improves distance node.frequency best then
        let word = String.of_seq (List.to_seq (List.rev path)) in
        Some { word; distance; uses = node.frequency }
      else best
    in
    if Array.fold_left Int.min max_int row > max_distance then best
    else
      Children.fold
        (fun letter child best -> search child (letter :: path) (next_row word row letter) best)
        node.children best
  in
  search trie [] (Array.init (String.length word + 1) Fun.id) None

let letter_from letters = String.sub letters (random (String.length letters)) 1

let random_word _ =
  let syllable _ =
    let consonant = letter_from "bcdfghklmnprstvw" in
    consonant ^ letter_from "aeiou"
  in
  String.concat "" (List.init (2 + random 4) syllable)

let misspell word =
  let at = random (String.length word) in
  let before = String.sub word 0 at and from i = String.sub word i (String.length word - i) in
  let letter = letter_from "abcdefghijklmnopqrstuvwxyz" in
  match random 3 with
  | 0 -> before ^ from (at + 1)
  | 1 -> before ^ letter ^ from at
  | _ -> before ^ letter ^ from (at + 1)

let () =
  let words = Array.init 30000 random_word in
  let trie = Array.fold_left insert empty words in
  let known = ref 0 and restored = ref 0 and hopeless = ref 0 and digest = ref 0 in
  for _ = 1 to 1000 do
    let original = words.(random (Array.length words)) in
    let rec garble edits word = if edits = 0 then word else garble (edits - 1) (misspell word) in
    let typed = garble (random 4) original in
    if contains trie typed then incr known
    else
      match correct trie typed with
      | None -> incr hopeless
      | Some { word; _ } ->
        if word = original then incr restored;
        String.iter (fun c -> digest := ((!digest * 31) + Char.code c) mod 1000000007) word
  done;
  Printf.printf "nodes %d\nknown %d\nrestored %d\n" (count_nodes trie) !known !restored;
  Printf.printf "hopeless %d\ncorrections %d\n" !hopeless !digest
