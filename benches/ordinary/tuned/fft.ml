(* Multiplies polynomials with an in-place radix-2 fast Fourier transform, and checks each
   product by evaluating it at a point. *)

let seed = ref 42
let random bound = seed := !seed * 48271 mod 2147483647; !seed mod bound

type signal = { re : float array; im : float array }

let size = 16384
let products = 150
let modulus = 1000000007

let roots =
  let angle k = -2.0 *. Float.pi *. float_of_int k /. float_of_int size in
  { re = Array.init (size / 2) (fun k -> cos (angle k));
    im = Array.init (size / 2) (fun k -> sin (angle k)) }

let swap (array : float array) i j =
  let saved = array.(i) in
  array.(i) <- array.(j);
  array.(j) <- saved

(* Adds one to a number whose bits are in reverse order. *)
let rec next_reversed j bit =
  if j land bit = 0 then j lor bit else next_reversed (j lxor bit) (bit lsr 1)

let reorder { re; im } =
  let j = ref 0 in
  for i = 1 to size - 1 do
    j := next_reversed !j (size / 2);
    if i < !j then begin swap re i !j; swap im i !j end
  done

(* The direction is 1.0 for the transform, and -1.0 for its inverse without the scaling. *)
let transform direction ({ re; im } as signal) =
  reorder signal;
  let rec pass half =
    if half < size then begin
      let blocks = size / (2 * half) in
      for block = 0 to blocks - 1 do
        for k = 0 to half - 1 do
          let w_re = roots.re.(k * blocks) and w_im = direction *. roots.im.(k * blocks) in
          let i = 2 * half * block + k in
          let j = i + half in
          let t_re = w_re *. re.(j) -. w_im *. im.(j) in
          let t_im = w_re *. im.(j) +. w_im *. re.(j) in
          re.(j) <- re.(i) -. t_re;
          im.(j) <- im.(i) -. t_im;
          re.(i) <- re.(i) +. t_re;
          im.(i) <- im.(i) +. t_im
        done
      done;
      pass (2 * half)
    end in
  pass 1

let spectrum coefficients =
  let signal = { re = Array.make size 0.0; im = Array.make size 0.0 } in
  Array.iteri (fun i c -> signal.re.(i) <- float_of_int c) coefficients;
  transform 1.0 signal;
  signal

let multiply p q =
  let a = spectrum p and b = spectrum q in
  for i = 0 to size - 1 do
    let re = a.re.(i) *. b.re.(i) -. a.im.(i) *. b.im.(i) in
    let im = a.re.(i) *. b.im.(i) +. a.im.(i) *. b.re.(i) in
    a.re.(i) <- re;
    a.im.(i) <- im
  done;
  transform (-1.0) a;
  Array.map (fun x -> truncate (x /. float_of_int size +. 0.5)) a.re

let evaluate coefficients =
  Array.fold_right (fun c value -> (value * 12345 + c) mod modulus) coefficients 0

let random_polynomial () = Array.init (size / 2) (fun _ -> random 1000)

let () =
  let correct = ref 0 and checksum = ref 0 in
  for _ = 1 to products do
    let p = random_polynomial () in
    let q = random_polynomial () in
    let value = evaluate (multiply p q) in
    if value = evaluate p * evaluate q mod modulus then incr correct;
    checksum := (!checksum * 31 + value) mod modulus
  done;
  Printf.printf "correct products: %d\n" !correct;
  Printf.printf "checksum: %d\n" !checksum
