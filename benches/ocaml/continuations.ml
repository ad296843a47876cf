let return x = fun k -> k x
let ( let* ) m next = fun k -> m (fun x -> next x k)
let either first second = fun k -> first k + second k
let guard holds = fun k -> if holds then k () else 0

let rec between (low : int) high =
  let* () = guard (low <= high) in
  either (return low) (between (low + 1) high)

let perimeters limit =
  let* a = between 1 limit in
  let* b = between a limit in
  let* c = between b limit in
  let* () = guard (a * a + b * b = c * c) in
  return (a + b + c)

let () = Printf.printf "%d\n" (perimeters (int_of_string Sys.argv.(1)) (fun n -> n))
