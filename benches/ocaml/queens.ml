let rec safe column distance = function
  | [] -> true
  | other :: rest ->
    other <> column && other <> column + distance && other <> column - distance
    && safe column (distance + 1) rest

let rec solutions size row placed =
  let rec attempt column found =
    if column = size then found
    else if safe column 1 placed then
      attempt (column + 1) (found + solutions size (row + 1) (column :: placed))
    else attempt (column + 1) found
  in
  if row = size then 1 else attempt 0 0

let () = Printf.printf "%d\n" (solutions (int_of_string Sys.argv.(1)) 0 [])
