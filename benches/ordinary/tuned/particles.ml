(* Moves discs of different masses in a box under gravity, with elastic collisions.
   A uniform grid finds the pairs that may touch. *)

let seed = ref 1234
let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let uniform low high = low +. ((high -. low) *. float_of_int (random 1000000) /. 1000000.0)

type particle = {
  mutable x : float;
  mutable y : float;
  mutable vx : float;
  mutable vy : float;
  radius : float;
  mass : float;
}

let grid_side = 50
let cell_width = 2.0
let box = float_of_int grid_side *. cell_width
let time_step = 0.02
let gravity = 0.1
let collisions = ref 0
let bounces = ref 0

let make_particle _ =
  let x = uniform 1.0 (box -. 1.0) in
  let y = uniform 1.0 (box -. 1.0) in
  let vx = uniform (-5.0) 5.0 in
  let vy = uniform (-5.0) 5.0 in
  let radius = uniform 0.3 0.9 in
  { x; y; vx; vy; radius; mass = radius *. radius }

let move p =
  p.vy <- p.vy -. (gravity *. time_step);
  p.x <- p.x +. (p.vx *. time_step);
  p.y <- p.y +. (p.vy *. time_step);
  if (p.x < p.radius && p.vx < 0.0) || (p.x > box -. p.radius && p.vx > 0.0) then begin
    p.vx <- -.p.vx;
    incr bounces
  end;
  if (p.y < p.radius && p.vy < 0.0) || (p.y > box -. p.radius && p.vy > 0.0) then begin
    p.vy <- -.p.vy;
    incr bounces
  end

let collide p q =
  let dx = q.x -. p.x and dy = q.y -. p.y in
  let squared = (dx *. dx) +. (dy *. dy) and reach = p.radius +. q.radius in
  if squared < reach *. reach && squared > 0.0 then begin
    let distance = sqrt squared in
    let nx = dx /. distance and ny = dy /. distance in
    let closing = ((p.vx -. q.vx) *. nx) +. ((p.vy -. q.vy) *. ny) in
    if closing > 0.0 then begin
      let impulse = 2.0 *. closing /. (p.mass +. q.mass) in
      p.vx <- p.vx -. (impulse *. q.mass *. nx);
      p.vy <- p.vy -. (impulse *. q.mass *. ny);
      q.vx <- q.vx +. (impulse *. p.mass *. nx);
      q.vy <- q.vy +. (impulse *. p.mass *. ny);
      incr collisions
    end
  end

let cell_of position = Int.max 0 (Int.min (grid_side - 1) (truncate (position /. cell_width)))

(* Each particle meets those already in the grid and then joins them, so a pair is met once. *)
let step grid particles =
  Array.iter move particles;
  Array.fill grid 0 (Array.length grid) [];
  Array.iter
    (fun p ->
      let row = cell_of p.y and column = cell_of p.x in
      for r = Int.max 0 (row - 1) to Int.min (grid_side - 1) (row + 1) do
        for c = Int.max 0 (column - 1) to Int.min (grid_side - 1) (column + 1) do
          List.iter (collide p) grid.((r * grid_side) + c)
        done
      done;
      let cell = (row * grid_side) + column in
      grid.(cell) <- p :: grid.(cell))
    particles

let () =
  let particles = Array.init 2000 make_particle in
  let grid = Array.make (grid_side * grid_side) [] in
  for _ = 1 to 2200 do
    step grid particles
  done;
  let total measure =
    truncate (1000.0 *. Array.fold_left (fun sum p -> sum +. measure p) 0.0 particles)
  in
  Printf.printf "collisions %d\nbounces %d\n" !collisions !bounces;
  Printf.printf "energy %d\n"
    (total (fun p -> 0.5 *. p.mass *. ((p.vx *. p.vx) +. (p.vy *. p.vy))));
  Printf.printf "positions %d %d\n" (total (fun p -> p.x)) (total (fun p -> p.y))
