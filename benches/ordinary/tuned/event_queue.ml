(* Simulates jobs that travel through a network of service stations, one event at a time.
   Pending events are kept in a persistent leftist heap. *)

let seed = ref 31337
let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

type 'a heap = Empty | Node of int * 'a * 'a heap * 'a heap

let rank = function Empty -> 0 | Node (r, _, _, _) -> r
let join x a b =
  if rank a >= rank b then Node (rank b + 1, x, a, b) else Node (rank a + 1, x, b, a)

let rec meld before a b =
  match (a, b) with
  | Empty, heap | heap, Empty -> heap
  | Node (_, x, left_a, right_a), Node (_, y, left_b, right_b) ->
    if before x y then join x left_a (meld before right_a b)
    else join y left_b (meld before a right_b)

type job = { born : int; visits : int }
type action = Spawn | Arrive of int * job | Finish of int * job
type event = { time : int; serial : int; action : action }

(* The waiting line is a queue of two lists. *)
type station = { mutable busy : bool; mutable front : job list; mutable back : job list }

let station_count = 500
let job_count = 120000
let stations = Array.init station_count (fun _ -> { busy = false; front = []; back = [] })
let scheduled = ref 0
let spawned = ref 0
let delayed = ref 0
let total_stay = ref 0
let longest_stay = ref 0

let earlier a b = a.time < b.time || (a.time = b.time && a.serial < b.serial)

let schedule time action agenda =
  incr scheduled;
  meld earlier (Node (1, { time; serial = !scheduled; action }, Empty, Empty)) agenda

let rec next_in_line station =
  match (station.front, station.back) with
  | [], [] -> None
  | [], back ->
    station.front <- List.rev back;
    station.back <- [];
    next_in_line station
  | job :: rest, _ ->
    station.front <- rest;
    Some job

let serve now place job agenda = schedule (now + 1 + random 800) (Finish (place, job)) agenda

let send now job agenda =
  let delay = 1 + random 200 in
  schedule (now + delay) (Arrive (random station_count, job)) agenda

let handle { time = now; action; _ } agenda =
  match action with
  | Spawn ->
    incr spawned;
    let agenda = send now { born = now; visits = 1 + random 11 } agenda in
    if !spawned < job_count then schedule (now + random 13) Spawn agenda else agenda
  | Arrive (place, job) ->
    let station = stations.(place) in
    if station.busy then (incr delayed; station.back <- job :: station.back; agenda)
    else (station.busy <- true; serve now place job agenda)
  | Finish (place, job) ->
    let station = stations.(place) in
    let agenda =
      match next_in_line station with
      | Some next -> serve now place next agenda
      | None -> station.busy <- false; agenda
    in
    if job.visits > 1 then send now { job with visits = job.visits - 1 } agenda
    else begin
      total_stay := !total_stay + now - job.born;
      longest_stay := Int.max !longest_stay (now - job.born);
      agenda
    end

let rec simulate now = function
  | Empty -> now
  | Node (_, event, left, right) -> simulate event.time (handle event (meld earlier left right))

let () =
  let finish = simulate 0 (schedule 0 Spawn Empty) in
  Printf.printf "events %d\nfinish %d\ndelayed %d\n" !scheduled finish !delayed;
  Printf.printf "total stay %d\nlongest stay %d\n" !total_stay !longest_stay
