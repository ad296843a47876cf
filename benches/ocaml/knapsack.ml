let consider best weight value =
  for load = Array.length best - 1 downto weight do
    let candidate = best.(load - weight) + value in
    if candidate > best.(load) then best.(load) <- candidate
  done

let rec pack best items seed =
  if items = 0 then best.(Array.length best - 1)
  else begin
    consider best (1 + seed mod 997) (seed mod 1009);
    pack best (items - 1) (seed * 48271 mod 2147483647)
  end

let () = Printf.printf "%d\n" (pack (Array.make 100001 0) (int_of_string Sys.argv.(1)) 1)
