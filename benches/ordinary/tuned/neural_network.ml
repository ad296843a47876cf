(* Trains a dense neural network with two hidden layers by gradient descent on mini-batches,
   using matrix products. It learns to imitate a smaller random network. *)

type matrix = { rows : int; columns : int; cells : float array }
type layer = { weights : matrix; biases : float array }

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let batch_size = 32
let rate = 0.02
let get m i j = m.cells.((i * m.columns) + j)

let init rows columns f =
  let cells = Array.make (rows * columns) 0.0 in
  for i = 0 to rows - 1 do
    for j = 0 to columns - 1 do cells.((i * columns) + j) <- f i j done
  done;
  { rows; columns; cells }

let random_matrix rows columns scale =
  init rows columns (fun _ _ -> scale *. float_of_int (random 2001 - 1000) /. 1000.0)

let transpose m = init m.columns m.rows (fun i j -> get m j i)

let multiply a b =
  init a.rows b.columns (fun i j ->
      let total = ref 0.0 in
      for k = 0 to a.columns - 1 do total := !total +. (get a i k *. get b k j) done;
      !total)

(* The softsign function, and its derivative in terms of its result. *)
let activate x = x /. (1.0 +. Float.abs x)
let slope y = let gap = 1.0 -. Float.abs y in gap *. gap

let make_layer inputs outputs =
  let scale = 3.0 /. sqrt (float_of_int inputs) in
  { weights = random_matrix inputs outputs scale; biases = Array.make outputs 0.0 }

let forward input layer =
  let sums = multiply input layer.weights in
  init sums.rows sums.columns (fun i j -> activate (get sums i j +. layer.biases.(j)))

let predict layers input = List.fold_left forward input layers

let descend layer input delta =
  let gradient = multiply (transpose input) delta in
  let weights = layer.weights.cells in
  Array.iteri (fun i g -> weights.(i) <- weights.(i) -. (rate *. g)) gradient.cells;
  for i = 0 to delta.rows - 1 do
    for j = 0 to delta.columns - 1 do
      layer.biases.(j) <- layer.biases.(j) -. (rate *. get delta i j)
    done
  done

(* One step of backpropagation. Returns the gradient of the loss with respect to [input]. *)
let rec train layers input target =
  match layers with
  | [] -> init input.rows input.columns (fun i j -> get input i j -. get target i j)
  | layer :: rest ->
    let output = forward input layer in
    let error = train rest output target in
    let delta =
      init error.rows error.columns (fun i j -> get error i j *. slope (get output i j))
    in
    let input_error = multiply delta (transpose layer.weights) in
    descend layer input delta;
    input_error

let loss output target =
  let total = ref 0.0 in
  Array.iteri
    (fun i y ->
       let difference = y -. target.cells.(i) in
       total := !total +. (difference *. difference))
    output.cells;
  !total

let rec make_network = function
  | inputs :: (outputs :: _ as rest) ->
    let layer = make_layer inputs outputs in
    layer :: make_network rest
  | _ -> []

let () =
  let teacher = make_network [ 16; 12; 4 ] in
  let student = make_network [ 16; 48; 32; 4 ] in
  let test_input = random_matrix 256 16 1.0 in
  let test_target = predict teacher test_input in
  for epoch = 1 to 5 do
    for _ = 1 to 50 do
      let input = random_matrix batch_size 16 1.0 in
      ignore (train student input (predict teacher input))
    done;
    let error = loss (predict student test_input) test_target in
    Printf.printf "epoch %d loss %d\n" epoch (truncate (error *. 1000000.0))
  done
