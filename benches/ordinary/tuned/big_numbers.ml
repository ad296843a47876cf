(* Arithmetic on big natural numbers, as arrays of base-10000 digits with the lowest first:
   a factorial, digits of pi by Machin's formula, and a product of random numbers. *)

let seed = ref 314
let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let base = 10000
let digit a i = if i < Array.length a then a.(i) else 0

let trim a =
  let rec used n = if n > 0 && a.(n - 1) = 0 then used (n - 1) else n in
  Array.sub a 0 (used (Array.length a))

(* The number whose column i holds [column i], with carries and borrows passed on. *)
let of_columns size column =
  let result = Array.make size 0 and carry = ref 0 in
  for i = 0 to size - 1 do
    let total = column i + !carry in
    if total < 0 then (result.(i) <- total + base; carry := -1)
    else (result.(i) <- total mod base; carry := total / base)
  done;
  trim result

let add a b =
  of_columns (Int.max (Array.length a) (Array.length b) + 1) (fun i -> digit a i + digit b i)
let subtract a b = of_columns (Array.length a) (fun i -> a.(i) - digit b i)

(* The factor is below the square of the base. *)
let scale a factor = of_columns (Array.length a + 2) (fun i -> digit a i * factor)

let multiply a b =
  let columns = Array.make (Array.length a + Array.length b) 0 in
  for i = 0 to Array.length a - 1 do
    for j = 0 to Array.length b - 1 do
      columns.(i + j) <- columns.(i + j) + (a.(i) * b.(j))
    done
  done;
  of_columns (Array.length columns) (fun i -> columns.(i))

let divide a divisor =
  let result = Array.make (Array.length a) 0 in
  let rec loop i remainder =
    if i >= 0 then begin
      let current = (remainder * base) + a.(i) in
      result.(i) <- current / divisor;
      loop (i - 1) (current mod divisor)
    end
  in
  loop (Array.length a - 1) 0;
  trim result

let to_string a =
  let out = Buffer.create 16 and highest = Array.length a - 1 in
  for i = highest downto 0 do
    let text = string_of_int a.(i) in
    if i < highest then Buffer.add_string out (String.make (4 - String.length text) '0');
    Buffer.add_string out text
  done;
  Buffer.contents out

let factorial n =
  let rec loop i product = if i > n then product else loop (i + 1) (scale product i) in
  loop 1 [| 1 |]

(* The arctangent of 1/x, in fixed point with [one] as the unit. *)
let arctan_inverse one x =
  let rec loop k power total =
    if Array.length power = 0 then total
    else
      let term = divide power ((2 * k) + 1) in
      loop (k + 1) (divide power (x * x))
        (if k mod 2 = 0 then add total term else subtract total term)
  in
  loop 0 (divide one x) [||]

(* Two more places are computed than are kept, to absorb rounding. *)
let pi places =
  let one = Array.init (places + 3) (fun i -> if i = places + 2 then 1 else 0) in
  let result = subtract (scale (arctan_inverse one 5) 16) (scale (arctan_inverse one 239) 4) in
  divide result (base * base)

let rec random_product count =
  if count = 1 then trim (Array.init 50 (fun _ -> random base))
  else
    let left = random_product (count / 2) in
    multiply left (random_product (count - (count / 2)))

let describe name a =
  let text = to_string a in
  let digest = String.fold_left (fun h c -> ((h * 31) + Char.code c) mod 1000000007) 0 text in
  Printf.printf "%s %s... %d digits, digest %d\n" name (String.sub text 0 20)
    (String.length text) digest

let () =
  describe "factorial" (factorial 6000);
  describe "pi" (pi 1500);
  describe "product" (random_product 256)
