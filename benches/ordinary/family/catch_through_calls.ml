(* Fails with a message through a fold and a few calls. *)
let n = 8000000
let rec checked depth x =
  if depth = 0 then (if x mod 23 = 0 then failwith "multiple" else x) else 1 + checked (depth - 1) (x + 1)
let items = List.init 12 Fun.id
let total seed = List.fold_left (fun sum x -> sum + checked 3 (seed + x)) 0 items
let rec loop i acc =
  if i = n then acc
  else loop (i + 1) ((acc + (try total i with Failure message -> String.length message)) mod 1000003)
let () = Printf.printf "%d\n" (loop 0 0)
