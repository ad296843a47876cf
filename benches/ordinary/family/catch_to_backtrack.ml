(* Finds the first placement of n queens, backtracking by exceptions. *)
let n = 22
let rec check q d = function
  | [] -> ()
  | p :: rest -> if p = q || p - q = d || q - p = d then raise Exit else check q (d + 1) rest
let rec place row q placed =
  if row = n then placed
  else if q = n then raise Exit
  else try check q 1 placed; place (row + 1) 0 (q :: placed) with Exit -> place row (q + 1) placed
let () = print_endline (try String.concat " " (List.map string_of_int (place 0 0 [])) with Exit -> "none")
