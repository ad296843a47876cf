type tree = Leaf | Node of tree * int * tree

let rec build depth label =
  if depth = 0 then Leaf
  else Node (build (depth - 1) (label + 1), label, build (depth - 1) (label + 2))

let rec total = function
  | Leaf -> 0
  | Node (left, label, right) -> total left + label + total right

let rec churn depth trees sum =
  if trees = 0 then sum else churn depth (trees - 1) (sum + total (build depth trees))

let rec depths depth trees =
  if depth >= 4 then begin
    Printf.printf "%d\n" (churn depth trees 0);
    depths (depth - 4) (trees * 16)
  end

let () =
  let size = int_of_string Sys.argv.(1) in
  let long_lived = build size 0 in
  depths size 4;
  Printf.printf "%d\n" (total long_lived)
