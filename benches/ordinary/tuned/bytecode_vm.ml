(* Assembles three programs for a stack machine and interprets them: recursive Fibonacci, the
   sieve of Eratosthenes, and insertion sort. *)

let seed = ref 42
let random bound = seed := !seed * 48271 mod 2147483647; !seed mod bound

type instruction =
  | Push of int
  | Get of int | Set of int  (* a slot of the current frame *)
  | Load | Store  (* a cell of the memory *)
  | Add | Sub | Mul | Less
  | Jump of int | JumpIfZero of int
  | Call of int | Return  (* a function has one argument, in slot 0 *)
  | Halt

(* Source code is a series of words. A word such as "loop:" is a label, and the operand of an
   instruction follows a dot. *)
let assemble source =
  let words = List.filter (fun word -> word <> "") (String.split_on_char ' ' source) in
  let is_label word = String.ends_with ~suffix:":" word in
  let rec address label position = function
    | [] -> failwith ("unknown label " ^ label)
    | word :: rest ->
      if word = label ^ ":" then position
      else address label (if is_label word then position else position + 1) rest in
  let translate word =
    match String.split_on_char '.' word with
    | ["get"; slot] -> Get (int_of_string slot)
    | ["set"; slot] -> Set (int_of_string slot)
    | ["jump"; label] -> Jump (address label 0 words)
    | ["unless"; label] -> JumpIfZero (address label 0 words)
    | ["call"; label] -> Call (address label 0 words)
    | _ ->
      match word with
      | "load" -> Load | "store" -> Store
      | "+" -> Add | "-" -> Sub | "*" -> Mul | "<" -> Less
      | "return" -> Return | "halt" -> Halt
      | _ -> Push (int_of_string word) in
  Array.of_list (List.map translate (List.filter (fun word -> not (is_label word)) words))

(* Runs the code with its argument in slot 0, and returns the top of the stack. *)
let run code memory argument =
  let stack = Array.make 1024 0 and calls = Array.make 1024 0 in
  let rec step pc top frame depth =
    match code.(pc) with
    | Push n -> stack.(top + 1) <- n; step (pc + 1) (top + 1) frame depth
    | Get slot -> stack.(top + 1) <- stack.(frame + slot); step (pc + 1) (top + 1) frame depth
    | Set slot -> stack.(frame + slot) <- stack.(top); step (pc + 1) (top - 1) frame depth
    | Load -> stack.(top) <- memory.(stack.(top)); step (pc + 1) top frame depth
    | Store -> memory.(stack.(top - 1)) <- stack.(top); step (pc + 1) (top - 2) frame depth
    | Add -> stack.(top - 1) <- stack.(top - 1) + stack.(top); step (pc + 1) (top - 1) frame depth
    | Sub -> stack.(top - 1) <- stack.(top - 1) - stack.(top); step (pc + 1) (top - 1) frame depth
    | Mul -> stack.(top - 1) <- stack.(top - 1) * stack.(top); step (pc + 1) (top - 1) frame depth
    | Less ->
      stack.(top - 1) <- (if stack.(top - 1) < stack.(top) then 1 else 0);
      step (pc + 1) (top - 1) frame depth
    | Jump target -> step target top frame depth
    | JumpIfZero target -> step (if stack.(top) = 0 then target else pc + 1) (top - 1) frame depth
    | Call target ->
      calls.(depth) <- pc + 1;
      calls.(depth + 1) <- frame;
      step target top top (depth + 2)
    | Return ->
      stack.(frame) <- stack.(top);
      step calls.(depth - 2) frame calls.(depth - 1) (depth - 2)
    | Halt -> stack.(top) in
  stack.(0) <- argument;
  step 0 0 0 0

let fibonacci = assemble (
  "call.fib halt " ^
  "fib: get.0 2 < unless.recur get.0 return " ^
  "recur: get.0 1 - call.fib get.0 2 - call.fib + return")

(* Slots: the limit, the candidate, its multiple, and the count of primes. *)
let sieve = assemble (
  "2 0 0 " ^
  "test: get.1 get.0 < unless.done get.1 load unless.prime jump.next " ^
  "prime: get.3 1 + set.3 get.1 get.1 * set.2 " ^
  "mark: get.2 get.0 < unless.next get.2 1 store get.2 get.1 + set.2 jump.mark " ^
  "next: get.1 1 + set.1 jump.test " ^
  "done: get.3 halt")

(* Slots: the length, the next index, the index of the gap, and the value to insert. *)
let insertion_sort = assemble (
  "1 0 0 " ^
  "outer: get.1 get.0 < unless.done get.1 set.2 get.1 load set.3 " ^
  "inner: get.2 unless.place get.3 get.2 1 - load < unless.place " ^
  "get.2 get.2 1 - load store get.2 1 - set.2 jump.inner " ^
  "place: get.2 get.3 store get.1 1 + set.1 jump.outer " ^
  "done: 0 load halt")

let () =
  Printf.printf "fibonacci: %d\n" (run fibonacci [||] 32);
  let limit = 1000000 in
  Printf.printf "primes: %d\n" (run sieve (Array.make limit 0) limit);
  let numbers = Array.init 4000 (fun _ -> random 1000000) in
  Printf.printf "smallest: %d\n" (run insertion_sort numbers (Array.length numbers));
  Printf.printf "sorted: %d\n"
    (Array.fold_left (fun sum n -> (sum * 31 + n) mod 1000000007) 0 numbers)
