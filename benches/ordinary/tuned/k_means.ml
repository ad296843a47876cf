(* Clusters random float vectors by k-means: Lloyd's iteration from farthest-point seeds. *)

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let mix hash value = (hash * 31 + value) mod 1000000007

let dimensions = 12
let point_count = 8000
let round_limit = 25
let uniform () = float_of_int (random 1000000) /. 1000000.0

(* Points in overlapping clouds around hidden centres. *)
let generate clouds =
  let centres = Array.init clouds (fun _ -> Array.init dimensions (fun _ -> 10.0 *. uniform ())) in
  let blur x =
    let up = uniform () in
    let down = uniform () in
    x +. (6.0 *. (up -. down))
  in
  Array.init point_count (fun _ -> Array.map blur centres.(random clouds))

let squared_distance a b =
  let total = ref 0.0 in
  for i = 0 to Array.length a - 1 do
    let difference = a.(i) -. b.(i) in
    total := !total +. (difference *. difference)
  done;
  !total

(* The index of the nearest centroid, and the squared distance to it. *)
let nearest centroids point =
  let best = ref 0 and least = ref (squared_distance centroids.(0) point) in
  for c = 1 to Array.length centroids - 1 do
    let distance = squared_distance centroids.(c) point in
    if distance < !least then begin best := c; least := distance end
  done;
  (!best, !least)

(* Adds the point that is farthest from all centroids, until there are [k]. *)
let rec choose_seeds points k centroids =
  if Array.length centroids = k then centroids
  else
    let farther (best, greatest) point =
      let _, distance = nearest centroids point in
      if distance > greatest then (point, distance) else (best, greatest)
    in
    let farthest, _ = Array.fold_left farther (points.(0), 0.0) points in
    choose_seeds points k (Array.append centroids [| farthest |])

let means points labels k =
  let sums = Array.make_matrix k dimensions 0.0 and sizes = Array.make k 0 in
  Array.iteri
    (fun p point ->
       let label = labels.(p) in
       let sum = sums.(label) in
       sizes.(label) <- sizes.(label) + 1;
       Array.iteri (fun i x -> sum.(i) <- sum.(i) +. x) point)
    points;
  Array.init k (fun c -> Array.map (fun x -> x /. float_of_int (max 1 sizes.(c))) sums.(c))

let cluster points k =
  let labels = Array.make (Array.length points) (-1) in
  let rec refine centroids round =
    let moved = ref 0 and error = ref 0.0 in
    Array.iteri
      (fun p point ->
         let label, distance = nearest centroids point in
         error := !error +. distance;
         if label <> labels.(p) then begin labels.(p) <- label; incr moved end)
      points;
    if !moved = 0 || round = round_limit then (labels, round, !error)
    else refine (means points labels k) (round + 1)
  in
  refine (choose_seeds points k [| points.(0) |]) 1

let () =
  let points = generate 20 in
  for step = 1 to 4 do
    let k = 6 * step in
    let labels, rounds, error = cluster points k in
    Printf.printf "k %d rounds %d error %d labels %d\n" k rounds (truncate error)
      (Array.fold_left mix 0 labels)
  done
