(* Local references in a loop are how OCaml keeps floats in registers. *)
let escape_time cx cy =
  let x = ref 0.0 and y = ref 0.0 and n = ref 0 in
  while not (!n = 200 || !x *. !x +. !y *. !y > 4.0) do
    let next_x = !x *. !x -. !y *. !y +. cx in
    y := 2.0 *. !x *. !y +. cy;
    x := next_x;
    incr n
  done;
  !n

let grid size =
  let step = 2.5 /. float size in
  let total = ref 0 in
  for row = 0 to size - 1 do
    for column = 0 to size - 1 do
      total := !total + escape_time (float column *. step -. 2.0) (float row *. step -. 1.25)
    done
  done;
  !total

let () = Printf.printf "%d\n" (grid (int_of_string Sys.argv.(1)))
