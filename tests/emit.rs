//! What `fsub emit` shows of a program with imports, and by which names.

mod scratch;

use scratch::{Outcome, Scratch};

const EARLY: [&str; 3] = ["core", "fwedge", "erased"];
const LATE: [&str; 4] = ["optimized", "closures", "clif", "asm"];

const HEAP: &str = r#"
import "std/list";
data Tree = Leaf | Node Tree Int Tree;
def merge (a: Tree) (b: Tree) : Tree =
  case {a, b} of
  | {Leaf, _} => b
  | {_, Leaf} => a
  | {Node l x r, Node m y s} => if x <= y then Node (merge r b) x l else Node (merge s a) y m;
private def single (x: Int) : Tree = Node Leaf x Leaf;
def insert (x: Int) (h: Tree) : Tree = merge (single x) h;
def drain (h: Tree) : List Int = case h of | Leaf => Nil | Node l x r => Cons x (drain (merge l r));
def spareFunction (h: Tree) : Tree = h;
spareTree = Node Leaf 1 Leaf;
def onlyJudged (n: Int) : Int = n;
greeting = println "loaded";
"#;

const MAIN: &str = r#"
import "std/map";
import "heap" as Heap;
def merge (a: List Int) (b: List Int) : List Int = append a b;
def unused (b: Bool) : Bool = b;
def double (k: Int) : Int = k + k;
def seven (k: Int) : Int = k + 4;
def heapSort (xs: List Int) : List Int =
  letrec fill (h: Heap.Tree) (rest: List Int) : Heap.Tree =
    case rest of | [] => h | x :: more => fill (Heap.insert x h) more in
  Heap.drain (fill Heap.Leaf (map (lambda x: Int. double x) xs));
def even (k: Int) : Bool = if k == 0 then true else odd (k - 1);
def odd (k: Int) : Bool = if k == 0 then false else even (k - 1);
count = argumentCount unit;
heapSort (merge [seven 3] [count]);
even count;
#type Heap.onlyJudged;
"#;

/// The arguments are the stage and then the options, separated by spaces.
fn try_emit(arguments: &str) -> Outcome {
    let mut arguments: Vec<_> = arguments.split(' ').collect();
    arguments.splice(..1, ["emit", arguments[0], "main.fsub"]);
    Scratch::with(&[("main.fsub", MAIN), ("heap.fsub", HEAP)]).run(&arguments, "")
}

fn emit(arguments: &str) -> String {
    let outcome = try_emit(arguments);
    assert_eq!((outcome.status, &*outcome.stderr), (Some(0), ""), "{arguments}");
    outcome.stdout
}

fn emit_text(stage: &str, program: &str) -> String {
    Scratch::with(&[]).run(&["emit", stage, "-O0", "-"], program).stdout
}

/// The names of the functions that a late stage defines, without their numbers.
fn functions(listing: &str) -> Vec<&str> {
    let heading = |line| str::strip_prefix(line, "function ").or(line.strip_prefix("; "));
    let names = listing.lines().filter_map(|line| heading(line)?.split('(').next());
    let mut names: Vec<_> = names.map(|name| name.rsplit_once('.').map_or("", |it| it.0)).collect();
    names.sort_unstable();
    names.dedup();
    names
}

#[test]
fn no_stage_shows_an_import_that_is_not_reached() {
    for stage in EARLY.into_iter().chain(LATE) {
        let listing = emit(&format!("{stage} -O0"));
        for name in ["spareFunction", "spareTree", "intSmallest", "reverse"] {
            assert!(!listing.contains(name), "{stage} has {name}");
        }
        assert!(listing.contains("drain") && listing.contains("println"), "{stage}");
        assert_eq!(listing.contains("unused"), EARLY.contains(&stage), "{stage}");
        assert_eq!(listing.contains("onlyJudged"), EARLY[..2].contains(&stage), "{stage}");
    }
}

#[test]
fn what_is_left_out_takes_no_name_and_changes_no_number() {
    let program = r#"import "std/list"; length = 3; length;"#;
    let optimized = emit_text("optimized", program);
    let number = optimized.split_once("report ").unwrap().1.split(':').next().unwrap();
    assert_eq!(emit_text("erased", program), format!("length = 3;\nreport {number}: length;\n"));
}

#[test]
fn only_takes_a_definition_out_of_its_group() {
    let typed = "def odd (k: Int) : Bool = if k == 0 then false else even (k - 1);\n";
    assert_eq!(emit("core --only odd"), typed);
    assert_eq!(emit("fwedge --only odd"), typed);
    let erased = "letrec odd = lambda k. if k == 0 then false else even (k - 1);\n";
    assert_eq!(emit("erased --only odd"), erased);
}

#[test]
fn only_takes_several_names_and_keeps_the_programs_order() {
    let expected = "unused = lambda b. b;\ndouble = lambda k. k + k;\n";
    assert_eq!(emit("erased --only double unused double"), expected);
    assert_eq!(emit("erased --only double --only unused"), expected);
}

#[test]
fn only_tells_a_qualified_name_from_a_plain_one() {
    for stage in EARLY.into_iter().chain(["optimized", "closures"]) {
        let [own, imported] =
            ["merge", "Heap.merge"].map(|name| emit(&format!("{stage} -O0 --only {name}")));
        assert!(own.contains("append") && !own.contains("Node"), "{own}");
        assert!(imported.contains("Node") && !imported.contains("append"), "{imported}");
    }
}

#[test]
fn only_finds_private_and_unreached_definitions_and_types() {
    for name in ["single", "Heap.single"] {
        let listing = emit(&format!("erased --only {name}"));
        assert_eq!(listing, "single = lambda x. Node(Leaf, x, Leaf);\n");
    }
    assert_eq!(emit("erased --only Heap.spareFunction"), "spareFunction = lambda h. h;\n");
    for name in ["Heap.Tree", "Heap.Leaf"] {
        let listing = emit(&format!("core --only {name}"));
        assert_eq!(listing, "data Tree = Leaf | Node Tree Int Tree;\n");
    }
}

#[test]
fn only_brings_local_functions_and_copies() {
    let local = |stage| emit(&format!("{stage} -O0 --only heapSort"));
    for stage in ["optimized", "closures"] {
        assert_eq!(functions(&local(stage)), ["", "fill", "heapSort"]);
    }
    for stage in ["clif", "asm"] {
        assert_eq!(functions(&local(stage)), ["heapSort", "heapSort.fill", "heapSort.lambda"]);
    }
    let copies = |listing: &str| listing.matches("function drain.").count();
    let (excerpt, whole) = (emit("optimized --only Heap.drain"), emit("optimized"));
    assert!(copies(&excerpt) > 1 && copies(&excerpt) == copies(&whole), "{excerpt}");
    assert!(excerpt.split("\n\n").all(|function| whole.contains(function)), "{excerpt}");
}

#[test]
fn only_shows_a_value_by_the_code_that_computes_it() {
    for stage in LATE {
        assert!(emit(&format!("{stage} --only count")).contains("argumentCount"), "{stage}");
    }
}

#[test]
fn only_says_why_a_definition_has_no_code() {
    for (stage, comment) in LATE.into_iter().zip(["//", "//", ";", ";"]) {
        let notes = [
            "`Heap.Tree` is a type, and types have been erased",
            "`unused` is never used, so it has no code",
            "`double` has no function of its own: it was inlined into `map`",
            "`seven` has no code left: it was inlined and simplified away, or computed at compile time",
        ];
        let expected = notes.map(|note| format!("{comment} {note}\n")).concat();
        assert_eq!(emit(&format!("{stage} --only Heap.Tree unused double seven")), expected);
    }
    let open = Scratch::with(&[]).run(&["emit", "erased", "-", "--only", "y"], "x : Nat; y = x;");
    assert_eq!(open.stdout, "// `y` rests on an assumption, so it has no code\n");
}

#[test]
fn an_unknown_name_is_bad_usage_and_gets_near_ones() {
    for (name, note) in [
        ("heapsrot", "did you mean `heapSort`"),
        ("Heap.drian", "did you mean `Heap.drain`"),
        ("Hep.insert", "did you mean `Heap.insert`"),
        ("println", "is predefined"),
        ("nothingLikeIt", "top-level definitions"),
    ] {
        let Outcome { status, stdout, stderr } = try_emit(&format!("asm --only double {name}"));
        assert_eq!((status, &*stdout), (Some(2), ""), "{name}");
        assert!(stderr.starts_with("error[unknown-name]") && stderr.contains(note), "{stderr}");
    }
}

#[test]
fn the_erased_core_names_values_without_parts() {
    let program = "data Color = Red | Green; {Red, Green, false, true, unit, top, 0, not true};";
    let fields = "1 = Red, 2 = Green, 3 = false, 4 = true, 5 = unit, 6 = top, 7 = 0";
    let listing = emit_text("erased", program).split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(listing.contains(fields) && listing.contains("then false else true"), "{listing}");
}

#[test]
fn generated_code_names_what_it_defines_and_calls() {
    let program = r#"def greet (n: Int) : Int = (println ("n is " ++ showInt n); n); greet 1 + 1;"#;
    let [clif, asm] = ["clif", "asm"].map(|stage| emit_text(stage, program));
    assert!(clif.contains("function greet.f1(") && clif.contains("call greet.f1("), "{clif}");
    assert!(!clif.contains(" u0:") && !clif.contains("userextname"), "{clif}");
    let calls: Vec<_> =
        asm.lines().filter(|it| it.contains(" call ") || it.contains(" bl")).collect();
    assert!(calls.iter().any(|call| call.ends_with(" greet.f1")), "{asm}");
    for name in ["runtime.println", "runtime.concat", "runtime.showInt", "runtime.report"] {
        assert!(clif.contains(&format!("call {name}(")), "{clif}");
        assert!(calls.iter().any(|call| call.ends_with(name)), "{asm}");
    }
}

#[test]
fn optimised_may_be_spelled_either_way() {
    assert_eq!(emit("optimised"), emit("optimized"));
}
