(* Ranks the pages of a random link graph by power iteration, for several damping factors.
   Links favour pages that are already popular. *)

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let mix hash value = (hash * 31 + value) mod 1000000007

type page = { out_degree : int; incoming : int array }

let size = 27000

(* Half of the links copy the target of an earlier link. *)
let generate () =
  let targets = Array.make (size * 12) 0 and links = ref 0 in
  let incoming = Array.make size [] in
  let degrees = Array.init size (fun _ -> random 12) in
  for source = 0 to size - 1 do
    for _ = 1 to degrees.(source) do
      let target = if !links > 0 && random 2 = 0 then targets.(random !links) else random size in
      targets.(!links) <- target;
      incr links;
      incoming.(target) <- source :: incoming.(target)
    done
  done;
  Array.init size (fun i -> { out_degree = degrees.(i); incoming = Array.of_list incoming.(i) })

let step pages damping ranks =
  let dangling = ref 0.0 in
  let shares =
    Array.init size (fun i ->
        match pages.(i).out_degree with
        | 0 -> dangling := !dangling +. ranks.(i); 0.0
        | degree -> ranks.(i) /. float degree) in
  let base = (1.0 -. damping +. damping *. !dangling) /. float size in
  Array.map
    (fun page ->
      base +. damping *. Array.fold_left (fun sum i -> sum +. shares.(i)) 0.0 page.incoming)
    pages

let distance a b =
  let sum = ref 0.0 in
  for i = 0 to size - 1 do
    sum := !sum +. Float.abs (a.(i) -. b.(i))
  done;
  !sum

let rec converge pages damping ranks rounds =
  let next = step pages damping ranks in
  if distance ranks next < 1e-12 then (next, rounds) else converge pages damping next (rounds + 1)

let report pages percent =
  let uniform = Array.make size (1.0 /. float size) in
  let ranks, rounds = converge pages (float percent /. 100.0) uniform 1 in
  let order =
    List.stable_sort (fun a b -> Float.compare ranks.(b) ranks.(a)) (List.init size Fun.id) in
  let checksum =
    List.fold_left (fun hash i -> mix hash (i + truncate (ranks.(i) *. 1e9))) 0 order in
  Printf.printf "damping %d rounds %d best %d checksum %d\n"
    percent rounds (List.hd order) checksum

let () =
  let pages = generate () in
  for level = 0 to 3 do
    report pages (70 + 5 * level)
  done
