(* Objects are OCaml's records with width subtyping. All are built from classes, so that making one
   costs no method table. *)

class item (weight : int) (price : int) = object
  method weight = weight
  method price = price
end

class book (pages : int) weight price = object
  inherit item weight price
  method pages = pages
end

class lamp (volts : int) (watts : int) weight price = object
  inherit item weight price
  method volts = volts
  method watts = watts
end

class crate (width : int) (height : int) (depth : int) weight price = object
  inherit item weight price
  method width = width
  method height = height
  method depth = depth
end

let better rate a b =
  if a#price - rate * a#weight >= b#price - rate * b#weight then a else b

let rec best rate champion = function
  | [] -> champion
  | item :: rest -> best rate (better rate champion item) rest

let book n = new book (n mod 900) (n mod 53) (n mod 1009)

let item n =
  match n mod 4 with
  | 0 -> new item (n mod 59) (n mod 1013)
  | 1 -> (book n :> item)
  | 2 -> (new lamp 230 (n mod 60) (n mod 61) (n mod 1019) :> item)
  | _ -> (new crate (n mod 7) (n mod 11) (n mod 13) (n mod 67) (n mod 1021) :> item)

let rec stock make n seed =
  if n = 0 then [] else make seed :: stock make (n - 1) (seed * 48271 mod 2147483647)

let items = stock item 1000 1
let books = stock book 1000 2

let rec rounds i total =
  if i = 0 then total
  else
    let rate = i mod 40 - 20 in
    let price = (best rate (item i) items)#price in
    let pages = (best rate (book i) books)#pages in
    rounds (i - 1) (total + price + pages)

let () = Printf.printf "%d\n" (rounds (int_of_string Sys.argv.(1)) 0)
