(* Spreads heat from fixed sources over a plate with insulated edges and uneven diffusivity,
   by an explicit five-point stencil on two grids that swap roles. *)

let seed = ref 451
let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let rows = 200
let columns = 300
let steps = 3000

type source = { row : int; column : int; temperature : float }

let make_grid cell = Array.init rows (fun _ -> Array.init columns (fun _ -> cell ()))

let make_source _ =
  let row = 1 + random (rows - 2) in
  let column = 1 + random (columns - 2) in
  { row; column; temperature = float_of_int (200 + random 800) }

let diffusivity = make_grid (fun () -> 0.05 +. (float_of_int (random 200) /. 1000.0))
let sources = Array.init 25 make_source

let apply_sources grid = Array.iter (fun s -> grid.(s.row).(s.column) <- s.temperature) sources

(* An edge cell copies its inner neighbour, so no heat crosses the edge. *)
let insulate (grid : float array array) =
  for r = 1 to rows - 2 do
    grid.(r).(0) <- grid.(r).(1);
    grid.(r).(columns - 1) <- grid.(r).(columns - 2)
  done;
  for c = 0 to columns - 1 do
    grid.(0).(c) <- grid.(1).(c);
    grid.(rows - 1).(c) <- grid.(rows - 2).(c)
  done

let diffuse current next =
  for r = 1 to rows - 2 do
    let above = current.(r - 1) and here = current.(r) and below = current.(r + 1) in
    let rate = diffusivity.(r) and result = next.(r) in
    for c = 1 to columns - 2 do
      let around = above.(c) +. below.(c) +. here.(c - 1) +. here.(c + 1) in
      result.(c) <- here.(c) +. (rate.(c) *. (around -. (4.0 *. here.(c))))
    done
  done

let rec simulate remaining current next =
  if remaining = 0 then current
  else begin
    diffuse current next;
    apply_sources next;
    insulate next;
    simulate (remaining - 1) next current
  end

let fold_grid f start grid = Array.fold_left (Array.fold_left f) start grid
let thousandths x = truncate (x *. 1000.0)

let () =
  let initial = make_grid (fun () -> float_of_int (10 + random 20)) in
  let plate = simulate steps initial (make_grid (fun () -> 0.0)) in
  Printf.printf "total %d\n" (thousandths (fold_grid ( +. ) 0.0 plate));
  Printf.printf "coldest %d\n" (thousandths (fold_grid Float.min 1000.0 plate));
  Printf.printf "centre %d\n" (thousandths plate.(rows / 2).(columns / 2));
  Printf.printf "hot cells %d\n" (fold_grid (fun n t -> if t > 100.0 then n + 1 else n) 0 plate)
