(* Computes maximum flows through random layered networks by Dinic's algorithm, and checks
   each against the capacity of the minimum cut. *)

(* The edges [e] and [e lxor 1] are each other's reverse. *)
type edge = { target : int; capacity : int; mutable flow : int }
type network = { edges : edge array; outgoing : int list array; source : int; sink : int }

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let layered_network layers width =
  let source = layers * width in
  let sink = source + 1 in
  let outgoing = Array.make (sink + 1) [] in
  let edges = ref [] and count = ref 0 in
  let add_edge from target capacity =
    edges := { target; capacity; flow = 0 } :: !edges;
    outgoing.(from) <- !count :: outgoing.(from);
    incr count
  in
  let connect from target capacity = add_edge from target capacity; add_edge target from 0 in
  for i = 0 to width - 1 do
    connect source i 1000;
    connect (source - width + i) sink 1000
  done;
  for node = 0 to source - width - 1 do
    let next_layer = ((node / width) + 1) * width in
    for _ = 1 to 4 do
      let target = next_layer + random width in
      connect node target (1 + random 100)
    done
  done;
  { edges = Array.of_list (List.rev !edges); outgoing; source; sink }

(* Each node's distance from the source along edges with spare capacity, or -1. *)
let levels network =
  let level = Array.make (Array.length network.outgoing) (-1) in
  let queue = Array.make (Array.length network.outgoing) 0 in
  let front = ref 0 and back = ref 0 in
  let visit node distance = level.(node) <- distance; queue.(!back) <- node; incr back in
  visit network.source 0;
  while !front < !back do
    let node = queue.(!front) in
    incr front;
    List.iter
      (fun e ->
         let edge = network.edges.(e) in
         if edge.flow < edge.capacity && level.(edge.target) < 0 then
           visit edge.target (level.(node) + 1))
      network.outgoing.(node)
  done;
  level

(* Sends up to [limit] along one shortest path, and drops dead ends from [untried]. *)
let rec augment network level untried node limit =
  if node = network.sink then limit
  else
    match untried.(node) with
    | [] -> 0
    | e :: rest ->
      let edge = network.edges.(e) in
      let spare = edge.capacity - edge.flow in
      let sent =
        if spare > 0 && level.(edge.target) = level.(node) + 1 then
          augment network level untried edge.target (Int.min limit spare)
        else 0
      in
      if sent > 0 then begin
        let back = network.edges.(e lxor 1) in
        edge.flow <- edge.flow + sent;
        back.flow <- back.flow - sent;
        sent
      end else begin
        untried.(node) <- rest;
        augment network level untried node limit
      end

let rec max_flow network total =
  let level = levels network in
  if level.(network.sink) < 0 then total
  else
    let untried = Array.copy network.outgoing in
    let rec saturate total =
      match augment network level untried network.source max_int with
      | 0 -> total
      | sent -> saturate (total + sent)
    in
    max_flow network (saturate total)

let cut_capacity network =
  let level = levels network in
  let total = ref 0 in
  Array.iteri
    (fun e edge ->
       let from = network.edges.(e lxor 1).target in
       if level.(from) >= 0 && level.(edge.target) < 0 then total := !total + edge.capacity)
    network.edges;
  !total

let () =
  for round = 1 to 6 do
    let network = layered_network (20 + (5 * round)) 110 in
    let flow = max_flow network 0 in
    Printf.printf "flow %d cut %d\n" flow (cut_capacity network)
  done
