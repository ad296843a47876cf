(* Builds the suffix array of a DNA-like text by prefix doubling, then finds its longest repeat
   with Kasai's algorithm and counts occurrences of patterns by binary search. *)

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let mix hash value = (hash * 31 + value) mod 1000000007

(* Random letters, with copies of earlier passages among them. *)
let generate size =
  let text = Bytes.create size in
  let rec fill position =
    if position < size then
      if position > 1000 && random 200 = 0 then begin
        let from = random (position - 500) in
        let count = min (random 300) (size - position) in
        for i = 0 to count - 1 do Bytes.set text (position + i) (Bytes.get text (from + i)) done;
        fill (position + count)
      end else begin
        Bytes.set text position "acgt".[random 4];
        fill (position + 1)
      end
  in
  fill 0;
  Bytes.to_string text

(* A stable sort by keys that are below [limit]. *)
let counting_sort limit key items =
  let starts = Array.make (limit + 1) 0 in
  Array.iter (fun item -> let k = key item + 1 in starts.(k) <- starts.(k) + 1) items;
  for k = 1 to limit do starts.(k) <- starts.(k) + starts.(k - 1) done;
  let sorted = Array.make (Array.length items) 0 in
  Array.iter
    (fun item ->
       let k = key item in
       sorted.(starts.(k)) <- item;
       starts.(k) <- starts.(k) + 1)
    items;
  sorted

let suffix_array text =
  let size = String.length text in
  let positions = Array.init size (fun i -> i) in
  (* [rank] orders the suffixes by their first [span] letters, from 1 to at most [highest]. *)
  let rec refine (rank : int array) highest span =
    let first i = rank.(i) in
    let second i = if i + span < size then rank.(i + span) else 0 in
    let order = counting_sort (highest + 1) first (counting_sort (highest + 1) second positions) in
    let next = Array.make size 1 in
    for k = 1 to size - 1 do
      let a = order.(k - 1) and b = order.(k) in
      next.(b) <- (if first a = first b && second a = second b then next.(a) else next.(a) + 1)
    done;
    let classes = next.(order.(size - 1)) in
    if classes = size then order else refine next classes (2 * span)
  in
  refine (Array.init size (fun i -> Char.code text.[i])) 255 1

(* For each suffix in order, the length of the prefix that it shares with the one before. *)
let common_prefixes text order =
  let size = String.length text in
  let place = Array.make size 0 and shared = Array.make size 0 in
  Array.iteri (fun k i -> place.(i) <- k) order;
  let rec extend i j count =
    if i + count < size && j + count < size && text.[i + count] = text.[j + count] then
      extend i j (count + 1)
    else count
  in
  let known = ref 0 in
  for i = 0 to size - 1 do
    let k = place.(i) in
    if k > 0 then shared.(k) <- extend i order.(k - 1) !known;
    known := Int.max 0 (shared.(k) - 1)
  done;
  shared

(* How many elements pass [test], given that those come first. *)
let bisect test items =
  let rec search low high =
    if low = high then low
    else
      let middle = (low + high) / 2 in
      if test items.(middle) then search (middle + 1) high else search low middle
  in
  search 0 (Array.length items)

let occurrences text order pattern =
  let prefix i = String.sub text i (Int.min (String.length pattern) (String.length text - i)) in
  bisect (fun i -> prefix i <= pattern) order - bisect (fun i -> prefix i < pattern) order

let () =
  let size = 300000 in
  let text = generate size in
  let order = suffix_array text in
  let shared = common_prefixes text order in
  let found = ref 0 in
  for _ = 1 to 50000 do
    let start = random (size - 20) in
    found := !found + occurrences text order (String.sub text start (6 + random 14))
  done;
  Printf.printf "order %d\n" (Array.fold_left mix 0 order);
  Printf.printf "longest repeat %d\n" (Array.fold_left Int.max 0 shared);
  Printf.printf "substrings %d\n" ((size * (size + 1) / 2) - Array.fold_left ( + ) 0 shared);
  Printf.printf "occurrences %d\n" !found
