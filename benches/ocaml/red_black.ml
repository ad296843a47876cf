type colour = Red | Black
type tree = Leaf | Node of colour * tree * int * tree

let balance_left left key right =
  match left with
  | Node (Red, Node (Red, a, x, b), y, c) | Node (Red, a, x, Node (Red, b, y, c)) ->
    Node (Red, Node (Black, a, x, b), y, Node (Black, c, key, right))
  | _ -> Node (Black, left, key, right)

let balance_right left key right =
  match right with
  | Node (Red, Node (Red, b, y, c), z, d) | Node (Red, b, y, Node (Red, c, z, d)) ->
    Node (Red, Node (Black, left, key, b), y, Node (Black, c, z, d))
  | _ -> Node (Black, left, key, right)

let rec place key tree =
  match tree with
  | Leaf -> Node (Red, Leaf, key, Leaf)
  | Node (Red, left, k, right) ->
    if key < k then Node (Red, place key left, k, right)
    else if key > k then Node (Red, left, k, place key right)
    else tree
  | Node (Black, left, k, right) ->
    if key < k then balance_left (place key left) k right
    else if key > k then balance_right left k (place key right)
    else tree

let insert key tree =
  match place key tree with
  | Node (Red, left, k, right) -> Node (Black, left, k, right)
  | other -> other

let rec member key = function
  | Leaf -> false
  | Node (_, left, k, right) ->
    if key < k then member key left else if key > k then member key right else true

let rec fill n seed tree =
  if n = 0 then tree else fill (n - 1) (seed * 48271 mod 2147483647) (insert (seed mod 200000) tree)

let rec hits key tree found =
  if key < 0 then found else hits (key - 1) tree (if member key tree then found + 1 else found)

let rec rounds i total =
  if i = 0 then total else rounds (i - 1) (hits 200000 (fill 100000 i Leaf) total)

let () = Printf.printf "%d\n" (rounds (int_of_string Sys.argv.(1)) 0)
