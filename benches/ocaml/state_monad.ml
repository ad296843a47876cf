let return x = fun s -> (x, s)
let ( let* ) m next = fun s -> let x, later = m s in next x later
let get = fun s -> (s, s)
let put s = fun _ -> ((), s)

let random =
  let* seed = get in
  let* () = put (seed * 48271 mod 2147483647) in
  return (seed mod 100)

type tree = Leaf of int | Branch of tree * tree

let rec build depth = if depth = 0 then Leaf 0 else Branch (build (depth - 1), build (depth - 1))

let rec total = function
  | Leaf n -> n
  | Branch (left, right) -> total left + total right

let rec relabel = function
  | Leaf n ->
    let* r = random in
    return (Leaf (n + r))
  | Branch (left, right) ->
    let* l = relabel left in
    let* r = relabel right in
    return (Branch (l, r))

let rec rounds i tree =
  if i = 0 then return tree
  else
    let* next = relabel tree in
    rounds (i - 1) next

let () = Printf.printf "%d\n" (total (fst (rounds (int_of_string Sys.argv.(1)) (build 10) 1)))
