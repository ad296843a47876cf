let digest seed =
  let scrambled = List.map (fun n -> (n * n + seed) * 48271 mod 65537) (List.init 5000 Fun.id) in
  let sorted = List.sort Int.compare (List.filter (fun n -> n mod 3 <> 0) scrambled) in
  let gaps = List.map2 ( - ) sorted (List.rev sorted) in
  List.fold_left (fun hash n -> (hash * 31 + n * n) mod 1000003) 0 gaps

let () =
  let seeds = List.init (int_of_string Sys.argv.(1)) Fun.id in
  Printf.printf "%d\n" (List.fold_left ( + ) 0 (List.map digest seeds))
