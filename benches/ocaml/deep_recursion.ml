let rec up_from (low : int) high = if low > high then [] else low :: up_from (low + 1) high

let rec map f = function
  | [] -> []
  | x :: rest ->
    let y = f x in
    y :: map f rest

let rec foldr f last = function
  | [] -> last
  | x :: rest -> f x (foldr f last rest)

let rec rounds i total =
  if i = 0 then total
  else
    let xs = map (fun x -> x * i) (up_from i (i + 1000000)) in
    rounds (i - 1) (total + foldr (fun x rest -> x - rest) 0 xs)

let () = Printf.printf "%d\n" (rounds (int_of_string Sys.argv.(1)) 0)
