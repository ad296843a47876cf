(* Makes Sudoku puzzles by removing clues from a full grid for as long as the solution stays
   unique. The solver backtracks, and tries the cell with the fewest candidates first. *)

let seed = ref 42
let random bound = seed := !seed * 48271 mod 2147483647; !seed mod bound

(* An empty cell holds 0. Each row, column and box has a bit set of the digits in it. *)
type board = { cells : int array; rows : int array; columns : int array; boxes : int array }

let empty_board () =
  { cells = Array.make 81 0; rows = Array.make 9 0; columns = Array.make 9 0;
    boxes = Array.make 9 0 }

let row_of cell = cell / 9
let column_of cell = cell mod 9
let box_of cell = cell / 27 * 3 + cell mod 9 / 3
let bit digit = 1 lsl (digit - 1)

let toggle board cell digit =
  let flip sets i = sets.(i) <- sets.(i) lxor bit digit in
  flip board.rows (row_of cell);
  flip board.columns (column_of cell);
  flip board.boxes (box_of cell)

let place board cell digit = board.cells.(cell) <- digit; toggle board cell digit
let clear board cell = toggle board cell board.cells.(cell); board.cells.(cell) <- 0

let candidates board cell =
  511 lxor (board.rows.(row_of cell) lor board.columns.(column_of cell)
            lor board.boxes.(box_of cell))

let rec count_bits set = if set = 0 then 0 else 1 + count_bits (set land (set - 1))

let most_constrained board =
  let rec scan cell best fewest =
    if cell = 81 || fewest <= 1 then best
    else if board.cells.(cell) <> 0 then scan (cell + 1) best fewest
    else
      let choices = count_bits (candidates board cell) in
      if choices < fewest then scan (cell + 1) (Some cell) choices
      else scan (cell + 1) best fewest in
  scan 0 None 10

let placements = ref 0

(* Counts the solutions up to a limit, and leaves the board as it was. *)
let rec count_solutions board limit =
  match most_constrained board with
  | None -> 1
  | Some cell ->
    let allowed = candidates board cell in
    let rec try_from digit found =
      if digit > 9 || found >= limit then found
      else if allowed land bit digit = 0 then try_from (digit + 1) found
      else begin
        incr placements;
        place board cell digit;
        let more = count_solutions board (limit - found) in
        clear board cell;
        try_from (digit + 1) (found + more)
      end in
    try_from 1 0

let shuffled size =
  let items = Array.init size (fun i -> i) in
  for i = 1 to size - 1 do
    let j = random (i + 1) in
    let saved = items.(i) in
    items.(i) <- items.(j);
    items.(j) <- saved
  done;
  items

let rec fill_randomly board =
  match most_constrained board with
  | None -> true
  | Some cell ->
    let allowed = candidates board cell in
    let completes digit =
      allowed land bit digit <> 0
      && (place board cell digit; fill_randomly board || (clear board cell; false)) in
    Array.exists (fun i -> completes (i + 1)) (shuffled 9)

let make_puzzle _ =
  let board = empty_board () in
  if not (fill_randomly board) then failwith "no full grid";
  let try_removing cell =
    let digit = board.cells.(cell) in
    clear board cell;
    if count_solutions board 2 > 1 then place board cell digit in
  Array.iter try_removing (shuffled 81);
  board.cells

let count_clues cells = Array.fold_left (fun n digit -> if digit = 0 then n else n + 1) 0 cells
let show cells = String.concat "" (List.map string_of_int (Array.to_list cells))

let () =
  let puzzles = List.init 200 make_puzzle in
  let mix sum cells = Array.fold_left (fun sum d -> (sum * 31 + d) mod 1000000007) sum cells in
  Printf.printf "first: %s\n" (show (List.hd puzzles));
  Printf.printf "clues: %d\n" (List.fold_left (fun n cells -> n + count_clues cells) 0 puzzles);
  Printf.printf "placements: %d\n" !placements;
  Printf.printf "checksum: %d\n" (List.fold_left mix 0 puzzles)
