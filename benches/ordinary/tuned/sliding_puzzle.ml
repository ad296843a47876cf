(* Solves scrambled 15-puzzles optimally by A* search with the Manhattan distance,
   a hash table of the boards seen and a bucket queue. *)

let seed = ref 15
let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let side = 4
let cells = side * side

type node = { board : int array; blank : int; moves : int; estimate : int }

let neighbours =
  Array.init cells (fun cell ->
    let row = cell / side and column = cell mod side in
    List.filter
      (fun other ->
        abs ((other / side) - row) + abs ((other mod side) - column) = 1)
      (List.init cells Fun.id))

(* Tile n belongs in cell n, and 0 is the blank. *)
let distance tile cell =
  abs ((tile / side) - (cell / side)) + abs ((tile mod side) - (cell mod side))

(* The last cell follows from the others, so 60 bits identify a board. *)
let key board =
  let rec pack cell code =
    if cell = cells - 1 then code else pack (cell + 1) ((code * cells) + board.(cell))
  in
  pack 0 0

let slide node cell =
  let board = Array.copy node.board in
  let tile = board.(cell) in
  board.(node.blank) <- tile;
  board.(cell) <- 0;
  let estimate = node.estimate - distance tile cell + distance tile node.blank in
  { board; blank = cell; moves = node.moves + 1; estimate }

let scramble steps =
  let rec walk node previous =
    if node.moves = steps then { node with moves = 0 }
    else
      let choices = List.filter (fun cell -> cell <> previous) neighbours.(node.blank) in
      walk (slide node (List.nth choices (random (List.length choices)))) node.blank
  in
  walk { board = Array.init cells Fun.id; blank = 0; moves = 0; estimate = 0 } (-1)

(* The length of a shortest solution, and the number of boards seen. *)
let solve start =
  let fewest = Hashtbl.create 16 in
  let buckets = Array.make 100 [] in
  let offer node =
    let code = key node.board in
    match Hashtbl.find_opt fewest code with
    | Some moves when moves <= node.moves -> ()
    | _ ->
      let cost = node.moves + node.estimate in
      Hashtbl.replace fewest code node.moves;
      buckets.(cost) <- node :: buckets.(cost)
  in
  let rec search cost =
    match buckets.(cost) with
    | [] -> search (cost + 1)
    | node :: _ when node.estimate = 0 -> (node.moves, Hashtbl.length fewest)
    | node :: rest ->
      buckets.(cost) <- rest;
      if Hashtbl.find fewest (key node.board) = node.moves then
        List.iter (fun cell -> offer (slide node cell)) neighbours.(node.blank);
      search cost
  in
  offer start;
  search 0

let () =
  let total = ref 0 and longest = ref 0 and seen = ref 0 in
  for _ = 1 to 48 do
    let moves, boards = solve (scramble 34) in
    total := !total + moves;
    longest := max !longest moves;
    seen := !seen + boards
  done;
  Printf.printf "moves %d\nlongest %d\nboards %d\n" !total !longest !seen
