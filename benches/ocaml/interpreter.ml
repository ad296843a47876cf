type term =
  | Literal of int
  | Variable of int
  | Subtract of term * term
  | If_less of term * term * term * term
  | Function of term
  | Recursive of term
  | Apply of term * term

type value = Number of int | Closure of term * value list | Loop of term * value list

let rec look_up index = function
  | [] -> failwith "unbound variable"
  | value :: outer -> if index = 0 then value else look_up (index - 1) outer

let number = function
  | Number n -> n
  | _ -> failwith "not a number"

let rec evaluate term scope =
  match term with
  | Literal n -> Number n
  | Variable index -> look_up index scope
  | Subtract (a, b) -> Number (number (evaluate a scope) - number (evaluate b scope))
  | If_less (a, b, yes, no) ->
    if number (evaluate a scope) < number (evaluate b scope) then evaluate yes scope
    else evaluate no scope
  | Function body -> Closure (body, scope)
  | Recursive body -> Loop (body, scope)
  | Apply (f, a) -> (
    let callee = evaluate f scope in
    let value = evaluate a scope in
    match callee with
    | Closure (body, outer) -> evaluate body (value :: outer)
    | Loop (body, outer) -> evaluate body (value :: callee :: outer)
    | Number _ -> failwith "not a function")

let call f a b c = Apply (Apply (Apply (f, a), b), c)

let takeuchi =
  let self = Variable 3 and x = Variable 2 and y = Variable 1 and z = Variable 0 in
  let turn a b c = call self (Subtract (a, Literal 1)) b c in
  Recursive
    (Function (Function (If_less (y, x, call self (turn x y z) (turn y z x) (turn z x y), z))))

let () =
  let size = int_of_string Sys.argv.(1) in
  let program = call takeuchi (Literal (3 * size)) (Literal (2 * size)) (Literal (size + 1)) in
  Printf.printf "%d\n" (number (evaluate program []))
