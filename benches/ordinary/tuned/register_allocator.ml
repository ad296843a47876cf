(* Allocates registers for random procedures: liveness analysis, an interference graph, and
   optimistic graph colouring. *)

module Ints = Set.Make (Int)
module Int_map = Map.Make (Int)

type instruction =
  | Constant of int  (* the temporary that is written comes first *)
  | Move of int * int
  | Binary of int * int * int
  | Branch of int * int  (* the temporary that is tested, and where to jump *)
  | Return of int

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let mix hash value = (hash * 31 + value) mod 1000000007

let registers = 12

(* Instruction [i] may write temporary [i / 2], and reads temporaries written shortly before. *)
let generate size =
  Array.init size (fun i ->
      let target = i / 2 in
      let recent () = Int.max 0 (target - 1 - random (if random 10 = 0 then 40 else 8)) in
      if i = size - 1 then Return (recent ())
      else if i < 2 then Constant target
      else
        match random (if i mod 2 = 0 then 8 else 10) with
        | 0 -> Constant target
        | 1 | 2 -> Move (target, recent ())
        | 8 | 9 ->
          let tested = recent () in
          Branch (tested, Int.max 0 (Int.min (size - 1) (i - 20 + random 24)))
        | _ -> let left = recent () in Binary (target, left, recent ()))

let written = function
  | Constant target | Move (target, _) | Binary (target, _, _) -> Some target
  | Branch _ | Return _ -> None

let read = function
  | Constant _ -> []
  | Move (_, source) | Branch (source, _) | Return source -> [ source ]
  | Binary (_, left, right) -> [ left; right ]

let live_after live i = function
  | Return _ -> Ints.empty
  | Branch (_, label) -> Ints.union live.(i + 1) live.(label)
  | _ -> live.(i + 1)

(* The temporaries that are live before each instruction. *)
let liveness code =
  let live = Array.make (Array.length code) Ints.empty in
  let changed = ref true in
  while !changed do
    changed := false;
    for i = Array.length code - 1 downto 0 do
      let after = live_after live i code.(i) in
      let kept = match written code.(i) with Some t -> Ints.remove t after | None -> after in
      let before = List.fold_left (fun set t -> Ints.add t set) kept (read code.(i)) in
      if Ints.cardinal before > Ints.cardinal live.(i) then begin
        live.(i) <- before;
        changed := true
      end
    done
  done;
  live

let interference code live =
  let graph = Array.make ((Array.length code + 1) / 2) Ints.empty in
  let connect a b =
    if a <> b then begin
      graph.(a) <- Ints.add b graph.(a);
      graph.(b) <- Ints.add a graph.(b)
    end
  in
  Array.iteri
    (fun i instruction ->
       let after = live_after live i instruction in
       match (instruction, written instruction) with
       | Move (target, source), _ -> Ints.iter (connect target) (Ints.remove source after)
       | _, Some target -> Ints.iter (connect target) after
       | _, None -> ())
    code;
  graph

(* Removes a node of least degree again and again. The last to go comes first in the result. *)
let simplify graph =
  let size = Array.length graph in
  let degree = Array.map Ints.cardinal graph and removed = Array.make size false in
  let key node = (degree.(node) * size) + node in
  let lower queue node =
    if removed.(node) then queue
    else begin
      let others = Ints.remove (key node) queue in
      degree.(node) <- degree.(node) - 1;
      Ints.add (key node) others
    end
  in
  let rec drain queue stack =
    match Ints.min_elt_opt queue with
    | None -> stack
    | Some least ->
      let node = least mod size in
      removed.(node) <- true;
      let rest = Ints.remove least queue in
      drain (Ints.fold (fun other queue -> lower queue other) graph.(node) rest) (node :: stack)
  in
  drain (Ints.of_list (List.init size key)) []

(* The register of each temporary. Those that are left out are spilled. *)
let colour graph =
  let assign colours node =
    let note other taken =
      match Int_map.find_opt other colours with Some r -> Ints.add r taken | None -> taken
    in
    let taken = Ints.fold note graph.(node) Ints.empty in
    let rec first_free r = if Ints.mem r taken then first_free (r + 1) else r in
    let register = first_free 0 in
    if register < registers then Int_map.add node register colours else colours
  in
  List.fold_left assign Int_map.empty (simplify graph)

let () =
  let edges = ref 0 and spills = ref 0 and checksum = ref 0 in
  for _ = 1 to 120 do
    let code = generate (200 + random 400) in
    let graph = interference code (liveness code) in
    let colours = colour graph in
    edges := !edges + (Array.fold_left (fun sum set -> sum + Ints.cardinal set) 0 graph / 2);
    spills := !spills + Array.length graph - Int_map.cardinal colours;
    checksum := Int_map.fold (fun node r hash -> mix (mix hash node) r) colours !checksum
  done;
  Printf.printf "edges %d\nspills %d\nchecksum %d\n" !edges !spills !checksum
