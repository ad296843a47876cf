(* Finds shortest paths in a road network, a grid with a few long-distance links, by Dijkstra's
   algorithm with a binary heap. *)

let seed = ref 42
let random bound = seed := !seed * 48271 mod 2147483647; !seed mod bound

type edge = { target : int; weight : int }
type entry = { priority : int; node : int }
type heap = { mutable items : entry array; mutable size : int }

let vacant = { priority = 0; node = 0 }
let create_heap () = { items = Array.make 16 vacant; size = 0 }

let rec sift_up items i entry =
  let parent = (i - 1) / 2 in
  if i > 0 && entry.priority < items.(parent).priority then begin
    items.(i) <- items.(parent);
    sift_up items parent entry
  end else items.(i) <- entry

let rec sift_down items size i entry =
  let left = 2 * i + 1 in
  let child =
    if left + 1 < size && items.(left + 1).priority < items.(left).priority then left + 1
    else left in
  if child < size && items.(child).priority < entry.priority then begin
    items.(i) <- items.(child);
    sift_down items size child entry
  end else items.(i) <- entry

let push heap entry =
  if heap.size = Array.length heap.items then
    heap.items <- Array.append heap.items (Array.make heap.size vacant);
  sift_up heap.items heap.size entry;
  heap.size <- heap.size + 1

let pop heap =
  if heap.size = 0 then None
  else begin
    let least = heap.items.(0) in
    heap.size <- heap.size - 1;
    sift_down heap.items heap.size 0 heap.items.(heap.size);
    Some least
  end

let road_network side =
  let nodes = side * side in
  let graph = Array.make nodes [] in
  let connect a b weight =
    graph.(a) <- { target = b; weight } :: graph.(a);
    graph.(b) <- { target = a; weight } :: graph.(b) in
  for node = 0 to nodes - 1 do
    if node mod side + 1 < side then connect node (node + 1) (1 + random 100);
    if node + side < nodes then connect node (node + side) (1 + random 100);
    if random 200 = 0 then
      let far = random nodes in connect node far (500 + random 2000)
  done;
  graph

(* The distance to each node, and the node before it on a shortest path. *)
let shortest_paths graph source =
  let distance = Array.make (Array.length graph) max_int in
  let previous = Array.make (Array.length graph) (-1) in
  let heap = create_heap () in
  let relax node edge =
    let candidate = distance.(node) + edge.weight in
    if candidate < distance.(edge.target) then begin
      distance.(edge.target) <- candidate;
      previous.(edge.target) <- node;
      push heap { priority = candidate; node = edge.target }
    end in
  let rec visit () =
    match pop heap with
    | None -> ()
    | Some { priority; node } ->
      if priority = distance.(node) then List.iter (relax node) graph.(node);
      visit () in
  distance.(source) <- 0;
  push heap { priority = 0; node = source };
  visit ();
  (distance, previous)

let rec path_to previous node path =
  if node < 0 then path else path_to previous previous.(node) (node :: path)

let () =
  let graph = road_network 300 in
  let total = ref 0 and longest = ref 0 and stops = ref 0 in
  for _ = 1 to 16 do
    let distance, previous = shortest_paths graph (random (Array.length graph)) in
    total := Array.fold_left ( + ) !total distance;
    longest := Array.fold_left Int.max !longest distance;
    stops := !stops + List.length (path_to previous (random (Array.length graph)) [])
  done;
  Printf.printf "total distance: %d\n" !total;
  Printf.printf "longest distance: %d\n" !longest;
  Printf.printf "stops on sample routes: %d\n" !stops
