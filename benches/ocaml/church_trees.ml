type tree = { fold : 'x. (int -> 'x) -> ('x -> 'x -> 'x) -> 'x }

let leaf n = { fold = (fun l _ -> l n) }
let branch left right = { fold = (fun l b -> b (left.fold l b) (right.fold l b)) }

let rec build depth label =
  if depth = 0 then leaf label
  else branch (build (depth - 1) (2 * label)) (build (depth - 1) (2 * label + 1))

let map_tree f tree = { fold = (fun l b -> tree.fold (fun n -> l (f n)) b) }
let mirror tree = { fold = (fun l b -> tree.fold l (fun x y -> b y x)) }

let total tree = tree.fold (fun n -> n) (fun x y -> x + y)
let skew tree = tree.fold (fun n -> n) (fun x y -> 2 * x - y)

let rec rounds tree i sum =
  if i = 0 then sum
  else
    let shifted = map_tree (fun n -> n + i) tree in
    rounds tree (i - 1) (sum + total shifted + skew (mirror shifted))

let () = Printf.printf "%d\n" (rounds (build 20 1) (int_of_string Sys.argv.(1)) 0)
