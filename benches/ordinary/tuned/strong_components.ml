(* Finds the strongly connected components of random directed graphs by Tarjan's algorithm,
   sorts the components topologically by Kahn's, and finds the heaviest path through them. *)

let seed = ref 99
let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

(* Most edges lead a little forwards and some a little backwards, which makes small cycles. *)
let generate size =
  let edges = Array.make size [] in
  for _ = 1 to 3 * size do
    let source = random size in
    let target = if random 3 = 0 then source - random 12 else source + random 40 in
    if target >= 0 && target < size then edges.(source) <- target :: edges.(source)
  done;
  edges

(* The number of components, and the component of each vertex. *)
let components edges =
  let size = Array.length edges in
  let index = Array.make size (-1) and low = Array.make size 0 in
  let on_stack = Array.make size false and component = Array.make size 0 in
  let stack = ref [] and visited = ref 0 and found = ref 0 in
  let rec pop_until root =
    match !stack with
    | [] -> failwith "empty stack"
    | v :: rest ->
      stack := rest;
      on_stack.(v) <- false;
      component.(v) <- !found;
      if v <> root then pop_until root
  in
  let rec visit v =
    index.(v) <- !visited;
    low.(v) <- !visited;
    incr visited;
    stack := v :: !stack;
    on_stack.(v) <- true;
    List.iter
      (fun w ->
        if index.(w) < 0 then (visit w; low.(v) <- Int.min low.(v) low.(w))
        else if on_stack.(w) then low.(v) <- Int.min low.(v) index.(w))
      edges.(v);
    if low.(v) = index.(v) then (pop_until v; incr found)
  in
  for v = 0 to size - 1 do
    if index.(v) < 0 then visit v
  done;
  (!found, component)

let condense edges count component =
  let links = Array.make count [] in
  Array.iteri
    (fun v targets ->
      let c = component.(v) in
      List.iter (fun w -> if component.(w) <> c then links.(c) <- component.(w) :: links.(c))
        targets)
    edges;
  links

let topological_order links =
  let waiting = Array.make (Array.length links) 0 in
  Array.iter (List.iter (fun c -> waiting.(c) <- waiting.(c) + 1)) links;
  let release ready c =
    waiting.(c) <- waiting.(c) - 1;
    if waiting.(c) = 0 then c :: ready else ready
  in
  let rec drain ready order =
    match ready with
    | [] -> List.rev order
    | c :: rest -> drain (List.fold_left release rest links.(c)) (c :: order)
  in
  drain (List.filter (fun c -> waiting.(c) = 0) (List.init (Array.length links) Fun.id)) []

let heaviest_path links weights order =
  let best = Array.copy weights in
  List.iter
    (fun c -> List.iter (fun d -> best.(d) <- Int.max best.(d) (best.(c) + weights.(d))) links.(c))
    order;
  Array.fold_left Int.max 0 best

let () =
  let total = ref 0 and largest = ref 0 and paths = ref 0 and digest = ref 0 in
  for _ = 1 to 26 do
    let edges = generate 30000 in
    let count, component = components edges in
    let weights = Array.make count 0 in
    Array.iter (fun c -> weights.(c) <- weights.(c) + 1) component;
    let links = condense edges count component in
    let order = topological_order links in
    total := !total + count;
    largest := Array.fold_left Int.max !largest weights;
    paths := !paths + heaviest_path links weights order;
    digest := List.fold_left (fun h c -> ((h * 31) + c) mod 1000000007) !digest order
  done;
  Printf.printf "components %d\nlargest %d\npaths %d\norder %d\n" !total !largest !paths !digest
