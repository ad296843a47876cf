(* Simulates cars and lorries on a ring road with three lanes and traffic lights,
   by the Nagel-Schreckenberg rules with lane changes. *)

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let mix hash value = (hash * 31 + value) mod 1000000007

type kind = Car | Lorry
type vehicle = { kind : kind; mutable lane : int; mutable position : int; mutable speed : int }

let lanes = 3
let road_length = 5000
let occupied = Array.make_matrix lanes road_length false
let top_speed = function Car -> 5 | Lorry -> 3
let is_red time position = position mod 250 = 0 && (time + position / 25) mod 60 < 15

(* The number of free cells ahead, up to a limit. *)
let gap time lane position limit =
  let rec scan free =
    let cell = (position + free + 1) mod road_length in
    if free = limit || occupied.(lane).(cell) || is_red time cell then free else scan (free + 1) in
  scan 0

let rec clear_behind lane position distance =
  distance < 0
  || (not occupied.(lane).((position - distance + road_length) mod road_length)
      && clear_behind lane position (distance - 1))

let place vehicle lane position =
  occupied.(vehicle.lane).(vehicle.position) <- false;
  occupied.(lane).(position) <- true;
  vehicle.lane <- lane;
  vehicle.position <- position

let lane_changes = ref 0
let travelled = ref 0

let change_lane time v =
  let wanted = v.speed + 1 in
  let ahead = gap time v.lane v.position wanted in
  if ahead < wanted then begin
    let lane = v.lane + 2 * random 2 - 1 in
    if lane >= 0 && lane < lanes && gap time lane v.position wanted > ahead
       && clear_behind lane v.position 3
    then (place v lane v.position; incr lane_changes)
  end

let choose_speed time v =
  let speed = gap time v.lane v.position (min (v.speed + 1) (top_speed v.kind)) in
  v.speed <- if speed > 0 && random 100 < 15 then speed - 1 else speed

let move v =
  place v v.lane ((v.position + v.speed) mod road_length);
  travelled := !travelled + v.speed

let rec new_vehicle () =
  let lane = random lanes in
  let position = random road_length in
  if occupied.(lane).(position) then new_vehicle ()
  else begin
    occupied.(lane).(position) <- true;
    { kind = (if random 5 = 0 then Lorry else Car); lane; position; speed = 0 }
  end

let duration = 2300

let () =
  let vehicles = Array.init 2000 (fun _ -> new_vehicle ()) in
  for time = 0 to duration - 1 do
    Array.iter (change_lane time) vehicles;
    Array.iter (choose_speed time) vehicles;
    Array.iter move vehicles
  done;
  let checksum =
    Array.fold_left (fun hash v -> mix hash (v.position * lanes + v.lane)) 0 vehicles in
  Printf.printf "travelled %d\nlane changes %d\nchecksum %d\n" !travelled !lane_changes checksum
