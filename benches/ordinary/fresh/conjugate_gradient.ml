(* Solves a dense, symmetric, positive definite linear system for many right-hand sides
   by the method of conjugate gradients. *)

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let mix hash value = (hash * 31 + value) mod 1000000007

let size = 400
let systems = 50
let random_float () = float (random 2001 - 1000) /. 1000.0

(* The diagonal is just large enough to make all eigenvalues positive. *)
let random_matrix () =
  let matrix = Array.make_matrix size size 0.0 in
  for i = 0 to size - 1 do
    for j = 0 to i - 1 do
      let value = random_float () in
      matrix.(i).(j) <- value;
      matrix.(j).(i) <- value
    done;
    matrix.(i).(i) <- 1.25 *. sqrt (float size)
  done;
  matrix

let dot a b =
  let sum = ref 0.0 in
  for i = 0 to size - 1 do
    sum := !sum +. a.(i) *. b.(i)
  done;
  !sum

let multiply matrix vector result =
  for i = 0 to size - 1 do
    result.(i) <- dot matrix.(i) vector
  done

(* Sets result to a + scale * b. *)
let combine result a scale b =
  for i = 0 to size - 1 do
    result.(i) <- a.(i) +. scale *. b.(i)
  done

let solve matrix target =
  let solution = Array.make size 0.0 and image = Array.make size 0.0 in
  let residual = Array.copy target and direction = Array.copy target in
  let rec iterate error steps =
    if error < 1e-20 || steps = size then steps
    else begin
      multiply matrix direction image;
      let alpha = error /. dot direction image in
      combine solution solution alpha direction;
      combine residual residual (-.alpha) image;
      let next = dot residual residual in
      combine direction residual (next /. error) direction;
      iterate next (steps + 1)
    end in
  let steps = iterate (dot residual residual) 0 in
  (solution, steps)

let () =
  let matrix = random_matrix () in
  let iterations = ref 0 and checksum = ref 0 in
  for _ = 1 to systems do
    let solution, steps = solve matrix (Array.init size (fun _ -> random_float ())) in
    iterations := !iterations + steps;
    checksum := mix !checksum (truncate (dot solution solution *. 1e6))
  done;
  Printf.printf "iterations %d\nchecksum %d\n" !iterations !checksum
