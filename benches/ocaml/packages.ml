type 's step = Done | Skip of 's | Yield of int * 's
type stream = Stream : { start : 's; next : 's -> 's step } -> stream

let up_to limit =
  let next n = if n > limit then Done else Yield (n, n + 1) in
  Stream { start = 1; next }

let transform f (Stream inner) =
  let next state =
    match inner.next state with
    | Yield (x, later) -> Yield (f x, later)
    | other -> other
  in
  Stream { start = inner.start; next }

let keep test (Stream inner) =
  let next state =
    match inner.next state with
    | Yield (x, later) -> if test x then Yield (x, later) else Skip later
    | other -> other
  in
  Stream { start = inner.start; next }

let running_sums (Stream inner) =
  let next (sum, state) =
    match inner.next state with
    | Done -> Done
    | Skip later -> Skip (sum, later)
    | Yield (x, later) -> Yield (sum + x, (sum + x, later))
  in
  Stream { start = (0, inner.start); next }

let total (Stream inner) =
  let rec drain state sum =
    match inner.next state with
    | Done -> sum
    | Skip later -> drain later sum
    | Yield (x, later) -> drain later (sum + x)
  in
  drain inner.start 0

let rec pipeline plan =
  if plan = 0 then up_to 10000
  else
    let source = pipeline (plan / 3) in
    match plan mod 3 with
    | 0 -> keep (fun x -> x mod 5 <> 0) source
    | 1 -> transform (fun x -> x * 3 + 1) source
    | _ -> transform (fun x -> x mod 1000) (running_sums source)

let rec rounds i sum = if i = 0 then sum else rounds (i - 1) (sum + total (pipeline i))

let () = Printf.printf "%d\n" (rounds (int_of_string Sys.argv.(1)) 0)
