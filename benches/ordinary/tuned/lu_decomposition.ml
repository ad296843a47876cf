(* Solves dense linear systems by LU decomposition with partial pivoting. A matrix is an array
   of row arrays. *)

let seed = ref 42
let random bound = seed := !seed * 48271 mod 2147483647; !seed mod bound

let random_float _ = float_of_int (random 20001 - 10000) /. 10000.0

let swap array i j =
  let saved = array.(i) in
  array.(i) <- array.(j);
  array.(j) <- saved

(* The sum of a.(i) * b.(i), from first up to, but without, stop. *)
let dot a b first stop =
  let sum = ref 0.0 in
  for i = first to stop - 1 do sum := !sum +. a.(i) *. b.(i) done;
  !sum

let pivot_row matrix column =
  let best = ref column in
  for i = column + 1 to Array.length matrix - 1 do
    if abs_float matrix.(i).(column) > abs_float matrix.(!best).(column) then best := i
  done;
  !best

(* Overwrites the matrix with its factors L and U, and returns the order of the rows. *)
let decompose matrix =
  let n = Array.length matrix in
  let order = Array.init n (fun i -> i) in
  for k = 0 to n - 1 do
    let best = pivot_row matrix k in
    swap matrix k best;
    swap order k best;
    let pivot = matrix.(k) in
    for i = k + 1 to n - 1 do
      let row = matrix.(i) in
      let factor = row.(k) /. pivot.(k) in
      row.(k) <- factor;
      for j = k + 1 to n - 1 do
        row.(j) <- row.(j) -. factor *. pivot.(j)
      done
    done
  done;
  order

let solve factors order right_side =
  let n = Array.length factors in
  let x = Array.map (fun i -> right_side.(i)) order in
  for i = 0 to n - 1 do
    x.(i) <- x.(i) -. dot factors.(i) x 0 i
  done;
  for i = n - 1 downto 0 do
    x.(i) <- (x.(i) -. dot factors.(i) x (i + 1) n) /. factors.(i).(i)
  done;
  x

let size = 400
let systems = 20

let () =
  let log_determinants = ref 0.0 and magnitude = ref 0.0 and accurate = ref 0 in
  for _ = 1 to systems do
    let matrix = Array.init size (fun _ -> Array.init size random_float) in
    let right_side = Array.init size random_float in
    let factors = Array.map Array.copy matrix in
    let order = decompose factors in
    let x = solve factors order right_side in
    for i = 0 to size - 1 do
      log_determinants := !log_determinants +. log (abs_float factors.(i).(i));
      magnitude := !magnitude +. abs_float x.(i);
      if abs_float (dot matrix.(i) x 0 size -. right_side.(i)) < 1e-8 then incr accurate
    done
  done;
  Printf.printf "log determinants: %d\n" (truncate (!log_determinants *. 1000.0));
  Printf.printf "solution magnitude: %d\n" (truncate (!magnitude *. 1000.0));
  Printf.printf "equations satisfied: %d\n" !accurate
