(* Finds the convex hulls of random point clouds by Andrew's monotone chain and by Quickhull,
   checks that their areas agree, and measures their diameters. *)

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let mix hash value = (hash * 31 + value) mod 1000000007

type point = { x : int; y : int }

let radius = 1000000

let rec random_point () =
  let x = random (2 * radius) - radius in
  let y = random (2 * radius) - radius in
  if x * x + y * y <= radius * radius then { x; y } else random_point ()

let compare_points a b = if a.x <> b.x then Int.compare a.x b.x else Int.compare a.y b.y

(* Positive if the way from o by a to b turns left. *)
let cross o a b = (a.x - o.x) * (b.y - o.y) - (a.y - o.y) * (b.x - o.x)

let rec push chain p =
  match chain with
  | a :: (o :: _ as rest) when cross o a p <= 0 -> push rest p
  | _ -> p :: chain

let monotone_chain points =
  let sorted = List.sort compare_points points in
  let half points = List.rev (List.tl (List.fold_left push [] points)) in
  half sorted @ half (List.rev sorted)

(* The corners from a up to, but without, b, put before those already found. *)
let rec expand a b points found =
  match List.filter (fun p -> cross a b p < 0) points with
  | [] -> a :: found
  | first :: _ as outside ->
    let far =
      List.fold_left (fun p q -> if cross a b q < cross a b p then q else p) first outside in
    expand a far outside (expand far b outside found)

let quickhull points =
  let first = List.hd points in
  let left = List.fold_left (fun p q -> if compare_points q p < 0 then q else p) first points in
  let right = List.fold_left (fun p q -> if compare_points q p > 0 then q else p) first points in
  expand left right points (expand right left points [])

let double_area hull =
  let origin = List.hd hull in
  fst (List.fold_left (fun (area, last) p -> (area + cross origin last p, p)) (0, origin) hull)

let squared_diameter hull =
  let squared a b = (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) in
  List.fold_left
    (fun best a -> List.fold_left (fun best b -> max best (squared a b)) best hull)
    0 hull

let clouds = 50

let () =
  let corners = ref 0 and checksum = ref 0 in
  for _ = 1 to clouds do
    let points = List.init 20000 (fun _ -> random_point ()) in
    let hull = monotone_chain points in
    let area = double_area hull in
    if area <> double_area (quickhull points) then failwith "the hulls disagree";
    corners := !corners + List.length hull;
    checksum := mix (mix !checksum area) (squared_diameter hull)
  done;
  Printf.printf "corners %d\nchecksum %d\n" !corners !checksum
