(* Finds minimum spanning forests of random graphs by Kruskal's algorithm, with a union-find
   structure that uses ranks and path compression. *)

type edge = { source : int; target : int; weight : int }
type partition = { parent : int array; rank : int array }

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let mix hash value = (hash * 31 + value) mod 1000000007

let singletons size = { parent = Array.init size (fun node -> node); rank = Array.make size 0 }

let rec root sets node =
  let parent = sets.parent.(node) in
  if parent = node then node
  else begin
    let top = root sets parent in
    sets.parent.(node) <- top;
    top
  end

(* Merges the sets of two nodes, and tells whether they were apart. *)
let union sets first second =
  let a = root sets first and b = root sets second in
  if a = b then false
  else begin
    let rank_a = sets.rank.(a) and rank_b = sets.rank.(b) in
    if rank_a < rank_b then sets.parent.(a) <- b else sets.parent.(b) <- a;
    if rank_a = rank_b then sets.rank.(a) <- rank_a + 1;
    true
  end

let kruskal nodes edges =
  let sorted = Array.copy edges in
  Array.stable_sort (fun a b -> Int.compare a.weight b.weight) sorted;
  let sets = singletons nodes in
  Array.fold_left
    (fun forest edge -> if union sets edge.source edge.target then edge :: forest else forest)
    [] sorted

(* Edges between any two nodes. *)
let scattered_graph nodes =
  Array.init (4 * nodes) (fun _ ->
      let source = random nodes in
      let target = random nodes in
      { source; target; weight = random 1000000 })

(* Edges to the right and downwards on a square grid that wraps around. *)
let grid_graph side =
  Array.init (2 * side * side) (fun i ->
      let source = i / 2 in
      let row = source / side and column = source mod side in
      let target =
        if i mod 2 = 0 then (row * side) + ((column + 1) mod side)
        else ((row + 1) mod side * side) + column
      in
      { source; target; weight = random 1000 })

let count_leaves nodes forest =
  let degree = Array.make nodes 0 in
  let touch node = degree.(node) <- degree.(node) + 1 in
  List.iter (fun edge -> touch edge.source; touch edge.target) forest;
  Array.fold_left (fun leaves d -> if d = 1 then leaves + 1 else leaves) 0 degree

let report name nodes edges =
  let forest = kruskal nodes edges in
  let weight = List.fold_left (fun sum edge -> sum + edge.weight) 0 forest in
  let checksum =
    List.fold_left (fun hash edge -> mix (mix hash edge.source) edge.target) 0 forest
  in
  Printf.printf "%s: trees %d weight %d leaves %d checksum %d\n" name
    (nodes - List.length forest) weight (count_leaves nodes forest) checksum

let () =
  for round = 1 to 3 do
    let side = 140 + (30 * round) in
    report "scattered" (side * side) (scattered_graph (side * side));
    report "grid" (side * side) (grid_graph side)
  done
