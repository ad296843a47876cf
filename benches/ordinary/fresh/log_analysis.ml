(* Generates and parses web server logs, then counts sessions and errors
   and finds the busiest paths and their latencies. *)

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let mix hash value = (hash * 31 + value) mod 1000000007

type entry = { time : int; client : string; path : string; status : int; latency : int }
type stats = { mutable hits : int; mutable errors : int; mutable latencies : int list }

let sections = [| "api"; "shop"; "static"; "blog"; "admin" |]

let generate lines =
  let out = Buffer.create 16 and time = ref 0 in
  let field text = Buffer.add_string out text; Buffer.add_char out ' ' in
  for _ = 1 to lines do
    time := !time + random 3;
    field (string_of_int !time);
    let host = random 3000 in
    field ("10.0." ^ string_of_int (host / 256) ^ "." ^ string_of_int (host mod 256));
    field (if random 4 = 0 then "POST" else "GET");
    let section = sections.(random 5) in
    field ("/" ^ section ^ "/" ^ string_of_int (random (1 + random 200)));
    field (match random 20 with 0 -> "500" | 1 -> "404" | _ -> "200");
    Buffer.add_string out (string_of_int (random (1 + random 2000)) ^ "\n")
  done;
  Buffer.contents out

let parse line =
  match String.split_on_char ' ' line with
  | [ time; client; _; path; status; latency ] ->
    Some { time = int_of_string time; client; path;
           status = int_of_string status; latency = int_of_string latency }
  | _ -> None

(* A session ends when its client has been silent for half an hour. *)
let count_sessions entries =
  let last_seen = Hashtbl.create 16 in
  List.fold_left
    (fun sessions entry ->
      let previous = Hashtbl.find_opt last_seen entry.client in
      Hashtbl.replace last_seen entry.client entry.time;
      match previous with
      | Some time when entry.time - time <= 1800 -> sessions
      | _ -> sessions + 1)
    0 entries

let by_path entries =
  let table = Hashtbl.create 16 in
  List.iter
    (fun entry ->
      let stats =
        match Hashtbl.find_opt table entry.path with
        | Some stats -> stats
        | None ->
          let stats = { hits = 0; errors = 0; latencies = [] } in
          Hashtbl.add table entry.path stats;
          stats in
      stats.hits <- stats.hits + 1;
      if entry.status >= 400 then stats.errors <- stats.errors + 1;
      stats.latencies <- entry.latency :: stats.latencies)
    entries;
  List.of_seq (Hashtbl.to_seq table)

let busier (p, a) (q, b) =
  if a.hits <> b.hits then Int.compare b.hits a.hits else String.compare p q

let percentile rank stats =
  List.nth (List.sort Int.compare stats.latencies) (stats.hits * rank / 100)

let days = 8

let () =
  for _ = 1 to days do
    let entries = List.filter_map parse (String.split_on_char '\n' (generate 40000)) in
    let paths = List.sort busier (by_path entries) in
    let checksum =
      List.fold_left (fun hash (_, s) -> mix (mix hash s.errors) (percentile 95 s)) 0 paths in
    Printf.printf "sessions %d busiest %s checksum %d\n"
      (count_sessions entries) (fst (List.hd paths)) checksum
  done
