(* Compares successive versions of a document line by line, by longest common subsequence.
   Each edit script is formatted as text, and checked by applying it to the old version. *)

let seed = ref 1976
let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

type edit = Keep of string | Delete of string | Insert of string

let vocabulary =
  Array.of_list (String.split_on_char ' ' "let if then else match with count index total next")

let random_line _ =
  let word _ = vocabulary.(random (Array.length vocabulary)) in
  String.concat " " (List.init (1 + random 6) word)

let revise lines =
  let change revised line =
    match random 30 with
    | 0 -> revised
    | 1 -> random_line () :: line :: revised
    | 2 -> (line ^ " changed") :: revised
    | _ -> line :: revised
  in
  Array.of_list (List.rev (Array.fold_left change [] lines))

(* Entry (i, j) is the length of a longest common subsequence of the lines from i and from j. *)
let common_lengths before after =
  let rows = Array.length before and columns = Array.length after in
  let lengths = Array.make_matrix (rows + 1) (columns + 1) 0 in
  for i = rows - 1 downto 0 do
    let row = lengths.(i) and below = lengths.(i + 1) in
    for j = columns - 1 downto 0 do
      row.(j) <-
        (if String.equal before.(i) after.(j) then below.(j + 1) + 1
         else Int.max below.(j) row.(j + 1))
    done
  done;
  lengths

let diff before after =
  let rows = Array.length before and columns = Array.length after in
  let lengths = common_lengths before after in
  let rec walk i j edits =
    if i = rows && j = columns then List.rev edits
    else if i < rows && j < columns && before.(i) = after.(j) then
      walk (i + 1) (j + 1) (Keep before.(i) :: edits)
    else if j = columns || (i < rows && lengths.(i + 1).(j) >= lengths.(i).(j + 1)) then
      walk (i + 1) j (Delete before.(i) :: edits)
    else walk i (j + 1) (Insert after.(j) :: edits)
  in
  walk 0 0 []

let rec patch lines edits =
  match (edits, lines) with
  | [], _ -> lines
  | Insert line :: edits, _ -> line :: patch lines edits
  | Keep _ :: edits, line :: lines -> line :: patch lines edits
  | Delete _ :: edits, _ :: lines -> patch lines edits
  | _ -> failwith "the patch does not fit"

let format edits =
  let out = Buffer.create 16 in
  let add number mark line = Buffer.add_string out (string_of_int number ^ mark ^ line ^ "\n") in
  List.iteri
    (fun number edit ->
      match edit with
      | Keep _ -> ()
      | Delete line -> add number " - " line
      | Insert line -> add number " + " line)
    edits;
  Buffer.contents out

let () =
  let document = ref (Array.init 1000 random_line) in
  let changes = ref 0 and verified = ref 0 and digest = ref 0 in
  for _ = 1 to 40 do
    let revised = revise !document in
    let edits = diff !document revised in
    let patched = patch (Array.to_list !document) edits in
    if String.concat "\n" patched = String.concat "\n" (Array.to_list revised) then incr verified;
    changes := !changes + List.length (List.filter (function Keep _ -> false | _ -> true) edits);
    String.iter (fun c -> digest := ((!digest * 31) + Char.code c) mod 1000000007) (format edits);
    document := revised
  done;
  Printf.printf "lines %d\nchanges %d\n" (Array.length !document) !changes;
  Printf.printf "verified %d\npatches %d\n" !verified !digest
