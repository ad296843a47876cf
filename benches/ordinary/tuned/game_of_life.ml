(* Runs Conway's Game of Life from a random soup on an unbounded plane.
   The live cells are an ordered set, and neighbours are counted in a hash table. *)

let seed = ref 1970
let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

type cell = { x : int; y : int }

module Cells = Set.Make (struct
  type t = cell
  let compare a b = if a.x <> b.x then Int.compare a.x b.x else Int.compare a.y b.y
end)

let soup side =
  let live = ref Cells.empty in
  for x = 0 to side - 1 do
    for y = 0 to side - 1 do
      if random 100 < 35 then live := Cells.add { x; y } !live
    done
  done;
  !live

let offsets =
  let steps = [ -1; 0; 1 ] in
  List.concat_map (fun x -> List.map (fun y -> { x; y }) steps) steps
  |> List.filter (fun d -> d.x <> 0 || d.y <> 0)

let count_neighbours live =
  let counts = Hashtbl.create 16 in
  let touch cell d =
    let neighbour = { x = cell.x + d.x; y = cell.y + d.y } in
    let count = Option.value (Hashtbl.find_opt counts neighbour) ~default:0 in
    Hashtbl.replace counts neighbour (count + 1)
  in
  Cells.iter (fun cell -> List.iter (touch cell) offsets) live;
  counts

let step live =
  Hashtbl.fold
    (fun cell count next ->
      if count = 3 || (count = 2 && Cells.mem cell live) then Cells.add cell next else next)
    (count_neighbours live) Cells.empty

(* The least and the greatest of one coordinate. *)
let extent coordinate live =
  Cells.fold
    (fun cell (low, high) -> (Int.min low (coordinate cell), Int.max high (coordinate cell)))
    live (max_int, min_int)

let digest live =
  Cells.fold (fun c h -> ((h * 31) + abs ((c.x * 1009) + c.y)) mod 1000000007) live 0

let () =
  let live = ref (soup 100) and births = ref 0 and cell_generations = ref 0 in
  for _ = 1 to 220 do
    let next = step !live in
    births := !births + Cells.cardinal (Cells.diff next !live);
    cell_generations := !cell_generations + Cells.cardinal next;
    live := next
  done;
  let left, right = extent (fun cell -> cell.x) !live in
  let bottom, top = extent (fun cell -> cell.y) !live in
  Printf.printf "population %d\nbirths %d\n" (Cells.cardinal !live) !births;
  Printf.printf "cell generations %d\n" !cell_generations;
  Printf.printf "size %d by %d\ncells %d\n" (right - left + 1) (top - bottom + 1) (digest !live)
