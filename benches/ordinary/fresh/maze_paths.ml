(* Carves mazes by depth-first search, opens some extra walls, and finds shortest paths
   by breadth-first search and by A*. *)

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let mix hash value = (hash * 31 + value) mod 1000000007

module Frontier = Set.Make (struct
  type t = int * int
  let compare (a, x) (b, y) = if a <> b then Int.compare a b else Int.compare x y
end)

let side = 200
let cells = side * side

let neighbours cell =
  let x = cell mod side and y = cell / side in
  List.filter_map
    (fun (dx, dy) ->
      let x = x + dx and y = y + dy in
      if x >= 0 && x < side && y >= 0 && y < side then Some (y * side + x) else None)
    [ (1, 0); (0, 1); (-1, 0); (0, -1) ]

let choose options = List.nth options (random (List.length options))

(* A maze gives, for each cell, the cells that are one step away. *)
let generate () =
  let maze = Array.make cells [] and visited = Array.make cells false in
  let connect a b = maze.(a) <- b :: maze.(a); maze.(b) <- a :: maze.(b) in
  let rec carve = function
    | [] -> ()
    | cell :: rest as trail ->
      visited.(cell) <- true;
      match List.filter (fun next -> not visited.(next)) (neighbours cell) with
      | [] -> carve rest
      | options -> let next = choose options in connect cell next; carve (next :: trail) in
  carve [ 0 ];
  for _ = 1 to cells / 20 do
    let cell = random cells in
    connect cell (choose (neighbours cell))
  done;
  maze

let breadth_first maze start =
  let distance = Array.make cells (-1) in
  let rec spread layer steps =
    let visit found cell =
      if distance.(cell) >= 0 then found else (distance.(cell) <- steps; cell :: found) in
    match List.fold_left (fun found cell -> List.fold_left visit found maze.(cell)) [] layer with
    | [] -> distance
    | next -> spread next (steps + 1) in
  distance.(start) <- 0;
  spread [ start ] 1

let a_star maze start goal =
  let estimate cell = abs (cell mod side - goal mod side) + abs (cell / side - goal / side) in
  let best = Array.make cells max_int in
  let relax steps frontier cell =
    if steps >= best.(cell) then frontier
    else (best.(cell) <- steps; Frontier.add (steps + estimate cell, cell) frontier) in
  let rec search frontier =
    let (_, cell) as entry = Frontier.min_elt frontier in
    if cell = goal then best.(cell)
    else
      let rest = Frontier.remove entry frontier in
      search (List.fold_left (relax (best.(cell) + 1)) rest maze.(cell)) in
  search (relax 0 Frontier.empty start)

let mazes = 6

let () =
  let total = ref 0 and checksum = ref 0 in
  for _ = 1 to mazes do
    let maze = generate () in
    for _ = 1 to 8 do
      let start = random cells in
      let goal = random cells in
      let distance = breadth_first maze start and steps = a_star maze start goal in
      if steps <> distance.(goal) then failwith "the searches disagree";
      total := !total + steps;
      checksum := Array.fold_left mix !checksum distance
    done
  done;
  Printf.printf "steps %d\nchecksum %d\n" !total !checksum
