(* A fold over any monad, at the option monad. *)
let n = 60000
module type MONAD = sig
  type 'a t
  val pure : 'a -> 'a t
  val bind : 'a t -> ('a -> 'b t) -> 'b t
end
module Fold (M : MONAD) = struct
  let rec fold f acc = function
    | [] -> M.pure acc
    | x :: rest -> M.bind (f acc x) (fun next -> fold f next rest)
end
let rec repeat round i acc = if i = n then acc else repeat round (i + 1) ((acc + round i) mod 1000003)
module F = Fold (struct
  type 'a t = 'a option
  let pure = Option.some
  let bind = Option.bind
end)
let step acc x = let next = (acc * 5 + x) land 4095 in if next = 7 then None else Some next
let items = List.init 1000 Fun.id
let () = Printf.printf "%d\n" (repeat (fun i -> Option.value ~default:1 (F.fold step i items)) 0 0)
