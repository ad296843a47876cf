type numeral = { run : 'x. ('x -> 'x) -> 'x -> 'x }

let zero = { run = (fun _ z -> z) }
let successor n = { run = (fun s z -> s (n.run s z)) }
let add m n = { run = (fun s z -> m.run s (n.run s z)) }
let multiply m n = { run = (fun s z -> m.run (n.run s) z) }
let power m n = { run = (fun s z -> n.run m.run s z) }

let rec encode n = if n = 0 then zero else successor (encode (n - 1))
let decode n = n.run (fun k -> k + 1) 0

let rec rounds i total =
  if i = 0 then total
  else
    let product = multiply (encode (20 + i mod 7)) (multiply (encode 200) (encode (200 + i))) in
    let tower = power (encode 3) (encode (11 + i mod 3)) in
    rounds (i - 1) (total + decode (add product tower))

let () = Printf.printf "%d\n" (rounds (int_of_string Sys.argv.(1)) 0)
