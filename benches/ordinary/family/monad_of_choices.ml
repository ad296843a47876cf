(* One fold over any monad, at the continuation and list monads: subset sums. *)
let n = 2000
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
module C = Fold (struct
  type 'a t = ('a -> int) -> int
  let pure a k = k a
  let bind m f k = m (fun a -> f a k)
end)
module L = Fold (struct
  type 'a t = 'a list
  let pure a = [a]
  let bind m f = List.concat_map f m
end)
let both acc x k = k acc + k (acc + x)
let either acc x = [acc; acc + x]
let items = List.init 11 succ
let round i = C.fold both i items (fun s -> s mod 7) + List.fold_left (+) 0 (L.fold either i items)
let () = Printf.printf "%d\n" (repeat round 0 0)
