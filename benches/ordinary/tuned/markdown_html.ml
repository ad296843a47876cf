(* Converts generated Markdown documents to HTML: headings, lists, quotes, code blocks,
   emphasis and links. *)

type block =
  | Heading of int * string
  | Paragraph of string
  | Bullets of string list
  | Code of string list
  | Quote of block list

let seed = ref 42

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let mix hash value = (hash * 31 + value) mod 1000000007

let words = [| "the"; "quick"; "parser"; "reads"; "a<b"; "every"; "line"; "R&D"; "of"; "text" |]
let word () = words.(random (Array.length words))

let rec phrase depth size = String.concat " " (List.init size (fun _ -> span depth))

and span depth =
  match if depth = 0 then 4 else random 20 with
  | 0 -> "_" ^ phrase (depth - 1) 2 ^ "_"
  | 1 -> "**" ^ phrase (depth - 1) 3 ^ "**"
  | 2 -> "`" ^ phrase 0 2 ^ "`"
  | 3 -> let label = phrase 0 2 in "[" ^ label ^ "](" ^ word () ^ ".html)"
  | _ -> word ()

let generate blocks =
  let out = Buffer.create 1024 in
  let add_lines prefix count =
    for _ = 1 to count do Buffer.add_string out (prefix ^ phrase 2 (3 + random 8) ^ "\n") done
  in
  for _ = 1 to blocks do
    (match random 8 with
     | 0 -> add_lines (String.make (1 + random 3) '#' ^ " ") 1
     | 1 -> add_lines "- " (2 + random 4)
     | 2 -> add_lines "    " (1 + random 5)
     | 3 -> add_lines "> " 2; add_lines "> - " 2; add_lines "> > " 1
     | _ -> add_lines "" (1 + random 5));
    Buffer.add_char out '\n'
  done;
  Buffer.contents out

let drop count text = String.sub text count (String.length text - count)

(* The leading lines that start with [prefix], without it, and the remaining lines. *)
let rec take_prefixed prefix taken = function
  | line :: rest when line <> "" && String.starts_with ~prefix line ->
    take_prefixed prefix (drop (String.length prefix) line :: taken) rest
  | lines -> (List.rev taken, lines)

let rec parse = function
  | [] -> []
  | "" :: rest -> parse rest
  | line :: rest as lines ->
    let starts prefix = String.starts_with ~prefix line in
    let group prefix make =
      let taken, others = take_prefixed prefix [] lines in
      make taken :: parse others
    in
    if starts "#" then
      let level = String.index line ' ' in
      Heading (level, drop (level + 1) line) :: parse rest
    else if starts "- " then group "- " (fun items -> Bullets items)
    else if starts "    " then group "    " (fun code -> Code code)
    else if starts "> " then group "> " (fun inner -> Quote (parse inner))
    else group "" (fun parts -> Paragraph (String.concat " " parts))

let add_escaped out = function
  | '<' -> Buffer.add_string out "&lt;"
  | '>' -> Buffer.add_string out "&gt;"
  | '&' -> Buffer.add_string out "&amp;"
  | c -> Buffer.add_char out c

let add_verbatim out text = String.iter (add_escaped out) text

let element out tag add_contents =
  Buffer.add_string out ("<" ^ tag ^ ">");
  add_contents ();
  Buffer.add_string out ("</" ^ tag ^ ">")

let occurs_at part text position =
  let size = String.length part in
  let rec matches i = i = size || (text.[position + i] = part.[i] && matches (i + 1)) in
  position + size <= String.length text && matches 0

let rec find part text from =
  if from >= String.length text then None
  else if occurs_at part text from then Some from
  else find part text (from + 1)

let rec add_inline out text =
  let rec scan i =
    if i < String.length text then
      match text.[i] with
      | '`' -> delimited i "`" "code" add_verbatim
      | '_' -> delimited i "_" "em" add_inline
      | '*' when occurs_at "**" text i -> delimited i "**" "strong" add_inline
      | '[' -> link i
      | _ -> literal i
  and literal i = add_escaped out text.[i]; scan (i + 1)
  and delimited i mark tag add =
    let start = i + String.length mark in
    match find mark text start with
    | None -> literal i
    | Some stop ->
      element out tag (fun () -> add out (String.sub text start (stop - start)));
      scan (stop + String.length mark)
  and link i =
    match (find "](" text i, find ")" text i) with
    | Some middle, Some stop when middle < stop ->
      Buffer.add_string out "<a href=\"";
      add_verbatim out (String.sub text (middle + 2) (stop - middle - 2));
      Buffer.add_string out "\">";
      add_inline out (String.sub text (i + 1) (middle - i - 1));
      Buffer.add_string out "</a>";
      scan (stop + 1)
    | _ -> literal i
  in
  scan 0

let rec add_block out block =
  let inline tag text = element out tag (fun () -> add_inline out text) in
  (match block with
   | Heading (level, text) -> inline ("h" ^ string_of_int level) text
   | Paragraph text -> inline "p" text
   | Bullets items -> element out "ul" (fun () -> List.iter (inline "li") items)
   | Code lines -> element out "pre" (fun () -> add_verbatim out (String.concat "\n" lines))
   | Quote blocks -> element out "blockquote" (fun () -> List.iter (add_block out) blocks));
  Buffer.add_char out '\n'

let () =
  let read = ref 0 and written = ref 0 and checksum = ref 0 in
  for _ = 1 to 350 do
    let source = generate 200 in
    let out = Buffer.create 1024 in
    List.iter (add_block out) (parse (String.split_on_char '\n' source));
    let html = Buffer.contents out in
    read := !read + String.length source;
    written := !written + String.length html;
    String.iter (fun c -> checksum := mix !checksum (Char.code c)) html
  done;
  Printf.printf "markdown %d\nhtml %d\nchecksum %d\n" !read !written !checksum
