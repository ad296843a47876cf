type vector = { x : float; y : float; z : float }
type body = { mass : float; position : vector; velocity : vector }

let add a b = { x = a.x +. b.x; y = a.y +. b.y; z = a.z +. b.z }
let subtract a b = { x = a.x -. b.x; y = a.y -. b.y; z = a.z -. b.z }
let scale k a = { x = k *. a.x; y = k *. a.y; z = k *. a.z }
let dot a b = a.x *. b.x +. a.y *. b.y +. a.z *. b.z

let pull position velocity other =
  let offset = subtract other.position position in
  let square = dot offset offset +. 0.01 in
  add velocity (scale (0.001 *. other.mass /. (square *. sqrt square)) offset)

let move bodies body =
  let velocity = List.fold_left (pull body.position) body.velocity bodies in
  { body with position = add body.position (scale 0.001 velocity); velocity }

let rec simulate steps bodies =
  if steps = 0 then bodies else simulate (steps - 1) (List.map (move bodies) bodies)

let planet n =
  let radius = float n in
  { mass = (if n = 0 then 100.0 else 0.01);
    position = { x = radius; y = 0.0; z = 0.1 *. radius };
    velocity = { x = 0.0; y = (if n = 0 then 0.0 else sqrt (100.0 /. radius)); z = 0.0 } }

let () =
  let bodies = simulate (int_of_string Sys.argv.(1)) (List.init 5 planet) in
  let energy = List.fold_left (fun e b -> e +. b.mass *. dot b.velocity b.velocity) 0.0 bodies in
  Printf.printf "%d\n" (truncate (energy *. 1000000.0))
