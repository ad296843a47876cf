(* Fails and catches next to the handler. *)
let n = 100000000
let rec loop i acc =
  if i = n then acc
  else
    let x = (acc * 31 + i) land 1048575 in
    loop (i + 1) (try if x mod 3 = 0 then raise_notrace Exit else x + 1 with Exit -> x / 2)
let () = Printf.printf "%d\n" (loop 0 1)
