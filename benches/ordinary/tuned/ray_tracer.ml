(* Renders spheres above a chequered floor, with shadows, highlights and reflections, and sums
   the colours of the pixels. *)

let seed = ref 42
let random bound = seed := !seed * 48271 mod 2147483647; !seed mod bound

let uniform low high = low +. (high -. low) *. float_of_int (random 10000) /. 10000.0

type vector = { x : float; y : float; z : float }

let vector x y z = { x; y; z }
let add a b = { x = a.x +. b.x; y = a.y +. b.y; z = a.z +. b.z }
let sub a b = { x = a.x -. b.x; y = a.y -. b.y; z = a.z -. b.z }
let mul a b = { x = a.x *. b.x; y = a.y *. b.y; z = a.z *. b.z }
let scale k a = { x = k *. a.x; y = k *. a.y; z = k *. a.z }
let dot a b = a.x *. b.x +. a.y *. b.y +. a.z *. b.z
let norm a = sqrt (dot a a)
let normalize a = scale (1.0 /. norm a) a

type ray = { origin : vector; direction : vector }
type material = { colour : vector; mirror : float }
type light = { position : vector; intensity : vector }
type shape = Sphere of vector * float * material | Floor

let epsilon = 1e-6

let random_vector low high =
  let x = uniform low.x high.x in
  let y = uniform low.y high.y in
  vector x y (uniform low.z high.z)

let random_sphere _ =
  let centre = random_vector (vector (-7.0) 0.5 5.0) (vector 7.0 5.0 16.0) in
  let radius = uniform 0.4 1.2 in
  let colour = random_vector (vector 0.1 0.1 0.1) (vector 1.0 1.0 1.0) in
  Sphere (centre, radius, { colour; mirror = uniform 0.0 0.7 })

let scene = Floor :: List.init 30 random_sphere
let lights =
  [ { position = vector (-10.0) 12.0 0.0; intensity = vector 0.7 0.6 0.5 };
    { position = vector 8.0 15.0 4.0; intensity = vector 0.3 0.4 0.5 } ]

(* How far along the ray the shape is first met. *)
let intersect ray = function
  | Floor ->
    if ray.direction.y < -.epsilon then Some (-.ray.origin.y /. ray.direction.y) else None
  | Sphere (centre, radius, _) ->
    let offset = sub centre ray.origin in
    let along = dot offset ray.direction in
    let discriminant = along *. along -. dot offset offset +. radius *. radius in
    if discriminant < 0.0 then None
    else
      let distance = along -. sqrt discriminant in
      if distance > epsilon then Some distance else None

let nearest_hit ray =
  let closer best shape =
    match intersect ray shape, best with
    | None, _ -> best
    | Some distance, Some (least, _) when least <= distance -> best
    | Some distance, _ -> Some (distance, shape) in
  List.fold_left closer None scene

let is_blocked ray limit =
  List.exists (fun shape -> match intersect ray shape with Some d -> d < limit | None -> false)
    scene

(* The normal and the material at a point of a shape. *)
let surface point = function
  | Sphere (centre, _, material) -> (normalize (sub point centre), material)
  | Floor ->
    let shade = if truncate (floor point.x +. floor point.z) mod 2 = 0 then 0.9 else 0.2 in
    (vector 0.0 1.0 0.0, { colour = vector shade shade shade; mirror = 0.25 })

let rec trace ray depth =
  match nearest_hit ray with
  | None -> scale (1.0 -. 0.5 *. ray.direction.y) (vector 0.4 0.6 0.9)
  | Some (distance, shape) ->
    let point = add ray.origin (scale distance ray.direction) in
    let normal, material = surface point shape in
    let reflected = sub ray.direction (scale (2.0 *. dot ray.direction normal) normal) in
    let illuminate total light =
      let to_light = sub light.position point in
      let direction = normalize to_light in
      let diffuse = dot normal direction in
      if diffuse <= 0.0 || is_blocked { origin = point; direction } (norm to_light) then total
      else
        let highlight = Float.max 0.0 (dot reflected direction) ** 30.0 in
        let lit = add (scale diffuse material.colour) (vector highlight highlight highlight) in
        add total (mul light.intensity lit) in
    let direct = List.fold_left illuminate (scale 0.1 material.colour) lights in
    if depth = 0 then direct
    else
      let bounced = trace { origin = point; direction = reflected } (depth - 1) in
      add (scale (1.0 -. material.mirror) direct) (scale material.mirror bounced)

let width = 800
let height = 600
let to_byte channel = truncate (255.0 *. Float.min 1.0 channel)

let () =
  let red = ref 0 and green = ref 0 and blue = ref 0 in
  for row = 0 to height - 1 do
    for column = 0 to width - 1 do
      let x = (float_of_int (column - width / 2) +. 0.5) /. float_of_int height in
      let y = (float_of_int (height / 2 - row) -. 0.5) /. float_of_int height in
      let ray = { origin = vector 0.0 2.5 (-2.0); direction = normalize (vector x y 1.0) } in
      let colour = trace ray 4 in
      red := !red + to_byte colour.x;
      green := !green + to_byte colour.y;
      blue := !blue + to_byte colour.z
    done
  done;
  Printf.printf "red: %d\ngreen: %d\nblue: %d\n" !red !green !blue
