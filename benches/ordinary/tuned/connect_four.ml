(* Plays games of Connect Four from random openings, choosing each move by alpha-beta search. *)

type cell = Empty | Red | Yellow
type board = { cells : cell array array; heights : int array }

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let columns = 7
let rows = 6
let victory = 100000
let search_depth = 6
let move_order = [ 3; 2; 4; 1; 5; 0; 6 ]
let directions = [ (1, 0); (0, 1); (1, 1); (1, -1) ]
let opponent = function Red -> Yellow | Yellow -> Red | Empty -> Empty

let play board column player =
  let row = board.heights.(column) in
  board.cells.(column).(row) <- player;
  board.heights.(column) <- row + 1

let undo board column =
  let row = board.heights.(column) - 1 in
  board.cells.(column).(row) <- Empty;
  board.heights.(column) <- row

let legal_moves board = List.filter (fun column -> board.heights.(column) < rows) move_order

(* How many of the player's discs follow a cell in one direction. *)
let rec run board (player : cell) column row dx dy =
  let x = column + dx and y = row + dy in
  if x >= 0 && x < columns && y >= 0 && y < rows && board.cells.(x).(y) = player then
    1 + run board player x y dx dy
  else 0

(* The length of the line that the player would make by playing in a column. *)
let line_length board player column (dx, dy) =
  let row = board.heights.(column) in
  1 + run board player column row dx dy + run board player column row (-dx) (-dy)

let wins board player column =
  List.exists (fun direction -> line_length board player column direction >= 4) directions

(* Rewards the long lines that are one move away, above all near the centre. *)
let prospects board player moves =
  List.fold_left
    (fun total column ->
       List.fold_left
         (fun total direction ->
            let size = line_length board player column direction in
            total + (size * size * (5 - abs (column - 3))))
         total directions)
    0 moves

let positions = ref 0

(* The score for the player to move, and the column that achieves it. *)
let rec search board player depth alpha beta =
  incr positions;
  let moves = legal_moves board in
  match (moves, List.find_opt (wins board player) moves) with
  | [], _ -> (0, -1)
  | _, Some column -> (victory + depth, column)
  | first :: _, None ->
    let rec try_moves alpha best = function
      | [] -> (alpha, best)
      | column :: rest ->
        play board column player;
        let reply, _ = search board (opponent player) (depth - 1) (-beta) (-alpha) in
        undo board column;
        let score = -reply in
        if score >= beta then (score, column)
        else if score > alpha then try_moves score column rest
        else try_moves alpha best rest
    in
    if depth = 0 then
      (prospects board player moves - prospects board (opponent player) moves, first)
    else try_moves alpha first moves

let rec play_game board player turn record =
  if turn = columns * rows then record ^ " draw"
  else
    let column =
      if turn < 4 then random columns
      else snd (search board player search_depth (-2 * victory) (2 * victory))
    in
    let record = record ^ string_of_int column in
    if wins board player column then record ^ if player = Red then " red" else " yellow"
    else begin
      play board column player;
      play_game board (opponent player) (turn + 1) record
    end

let () =
  for _ = 1 to 6 do
    let board = { cells = Array.make_matrix columns rows Empty; heights = Array.make columns 0 } in
    print_endline (play_game board Red 0 "")
  done;
  Printf.printf "positions %d\n" !positions
