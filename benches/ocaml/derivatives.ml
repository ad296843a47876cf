type expr =
  | Number of int
  | X
  | Sum of expr * expr
  | Product of expr * expr
  | Power of expr * int
  | Exp of expr
  | Log of expr

let plus a b =
  match (a, b) with
  | Number m, Number n -> Number (m + n)
  | Number 0, _ -> b
  | _, Number 0 -> a
  | _ -> Sum (a, b)

let rec times a b =
  match (a, b) with
  | Number m, Number n -> Number (m * n)
  | Number 0, _ -> a
  | _, Number 0 -> b
  | Number 1, _ -> b
  | _, Number 1 -> a
  | Number m, Product (Number n, c) -> Product (Number (m * n), c)
  | _, Number _ -> times b a
  | _ -> Product (a, b)

let raise_to a n = if n = 0 then Number 1 else if n = 1 then a else Power (a, n)

let rec derive e =
  match e with
  | Number _ -> Number 0
  | X -> Number 1
  | Sum (a, b) -> plus (derive a) (derive b)
  | Product (a, b) -> plus (times (derive a) b) (times a (derive b))
  | Power (a, n) -> times (times (Number n) (raise_to a (n - 1))) (derive a)
  | Exp a -> times e (derive a)
  | Log a -> times (raise_to a (-1)) (derive a)

let rec nodes = function
  | Sum (a, b) | Product (a, b) -> nodes a + nodes b + 1
  | Power (a, _) | Exp a | Log a -> nodes a + 1
  | _ -> 1

let rec derive_times n e = if n = 0 then e else derive_times (n - 1) (derive e)

let rec rounds i total =
  if i = 0 then total
  else
    let f = Exp (Product (Power (X, 2 + i mod 5), Log (Sum (X, Number i)))) in
    rounds (i - 1) (total + nodes (derive_times 9 f))

let () = Printf.printf "%d\n" (rounds (int_of_string Sys.argv.(1)) 0)
