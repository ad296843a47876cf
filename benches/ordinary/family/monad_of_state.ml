(* A fold over any monad, at the state monad. *)
let n = 30000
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
  type 'a t = int -> 'a * int
  let pure a s = (a, s)
  let bind m k s = let a, t = m s in k a t
end)
let step acc x s = (acc + s, (s * 5 + x) land 65535)
let items = List.init 1000 Fun.id
let () = Printf.printf "%d\n" (repeat (fun i -> let a, s = F.fold step 0 items i in a + s) 0 0)
