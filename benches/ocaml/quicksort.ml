let swap (array : int array) i j =
  let saved = array.(i) in
  array.(i) <- array.(j);
  array.(j) <- saved

let partition (array : int array) low high =
  let pivot = array.(high) and split = ref low in
  for i = low to high - 1 do
    if array.(i) < pivot then begin
      swap array i !split;
      incr split
    end
  done;
  swap array !split high;
  !split

let rec quicksort array low high =
  if low < high then begin
    let split = partition array low high in
    quicksort array low (split - 1);
    quicksort array (split + 1) high
  end

let rec fill array i seed =
  if i < Array.length array then begin
    array.(i) <- seed;
    fill array (i + 1) (seed * 48271 mod 2147483647)
  end

let rec rounds array i total =
  if i = 0 then total
  else begin
    fill array 0 i;
    quicksort array 0 (Array.length array - 1);
    rounds array (i - 1) (total + array.(Array.length array / 2))
  end

let () = Printf.printf "%d\n" (rounds (Array.make 1000000 0) (int_of_string Sys.argv.(1)) 0)
