//! The REPL, through a pipe and on a terminal.

mod documentation;
#[cfg(target_os = "linux")]
mod terminal;

use std::fs;
use std::process::Command;

use tempfile::tempdir;

const FSUB: &str = env!("CARGO_BIN_EXE_fsub");

#[test]
fn entries_build_on_each_other_and_never_run_again() {
    let replies = piped(
        &[],
        "x = (println \"once\"; 20)\n\
         data Box A = Box A\n\
         def add (n: Nat) = Box {sum = n + x}\n\
         x = true\n\
         add 22; x\n\
         #sub Box Nat <: Box Int",
    );
    assert_eq!(replies.errors, "");
    assert_eq!(
        replies.lines()[..],
        [
            "once",
            "x : Nat",
            "data Box A = Box A",
            "add : Nat -> Box {sum:Nat}",
            "x : Bool",
            "Box {sum=42} : Box {sum:Nat}",
            "true : Bool",
            "yes"
        ]
    );
}

#[test]
fn an_entry_may_span_lines_without_a_semicolon() {
    let entries = "import \"std/list\"\n\
                   def total (xs: List Int) : Int =\n  case xs of\n  | Nil => 0\n  \
                   | Cons x rest => x + total rest\n\
                   let n = 5 in\r\ntotal (range 0 n)\r\n\
                   print \"no line end\"\n\
                   1";
    let expected = ["total : List Int -> Int", "10 : Int", "no line end", "1 : Nat"];
    assert_eq!(piped(&[], entries).lines(), expected);
}

#[test]
fn a_qualified_import_lasts_for_later_entries() {
    let entries =
        "import \"std/option\" as O\ndef twice (x: O.Option Nat) =\n  {x, x}\ntwice (O.Just 1)";
    let pair = "{O.Option Nat, O.Option Nat}";
    let expected =
        [format!("twice : O.Option Nat -> {pair}"), format!("{{Just 1, Just 1}} : {pair}")];
    assert_eq!(piped(&[], entries).lines(), expected);
}

#[test]
fn derived_functions_are_made_again_after_a_failed_entry() {
    let entries = "data C = R | G\n{R == G, show R, 1 + true}\n{R == G, show R, 1 / 0}\n{R == G, show R}\n\
                   {a, b} = {G == G, show G}\nb";
    let expected = [
        "data C = R | G",
        "{false, \"R\"} : {Bool, String}",
        "a : Bool",
        "b : String",
        "\"G\" : String",
    ];
    assert_eq!(piped(&[], entries).lines(), expected);
}

#[test]
fn a_later_entry_may_pass_one_cell_for_two_parameters() {
    let entries = "def bump (a: Array Nat) (b: Array Nat) (i: Nat) : Unit = \
          if i < 8 then (a.[i] := b.[0] + 1; bump a b (i + 1));
        xs = arrayMake 8 0;
        (bump xs xs 0; xs.[7]);";
    assert_eq!(piped(&[], entries).lines().last(), Some(&"2 : Nat"));
}

#[test]
fn a_refused_entry_defines_nothing() {
    let replies = piped(&[], "x = 1\nx = \"new\"; y = x + true\nx\ny\n(1 +");
    assert_eq!(replies.lines(), ["x : Nat", "1 : Nat"]);
    assert!(replies.errors.contains("<entry 2>:1:"), "{}", replies.errors);
    assert!(replies.errors.contains("x = \"new\"; y = x + true"), "{}", replies.errors);
    assert_eq!(replies.codes().last_chunk(), Some(&["unknown-name", "syntax"]));
}

#[test]
fn what_a_failed_entry_left_on_the_heap_stays_sound() {
    let entries = "cell = ref (lambda n:Nat. {kept = n})\n\
                   k = !(ref 5); cell := (lambda n:Nat. {lost = 0, kept = n + k}); 1 / 0\n\
                   k\n\
                   other = {fresh = \"text\"}\n\
                   (!cell) 1";
    for options in [&[][..], &["-O0"], &["--gc-stress"]] {
        let replies = piped(options, entries);
        assert_eq!(replies.codes(), ["division-by-zero", "unknown-name"]);
        assert!(replies.errors.contains("nothing that this entry defined is kept"));
        assert_eq!(replies.lines().last(), Some(&"{kept=6} : {kept:Nat}"));
    }
}

#[test]
fn a_failed_entry_gives_back_type_names_and_imports() {
    let entries = "T = Nat\nx = 1 as T\nimport \"std/list\"; T = Bool; 1 / 0\nx\nNil\n\
                   import \"std/list\"\nlength (range 0 3)";
    let replies = piped(&[], entries);
    assert_eq!(replies.lines()[..3], ["T = Nat", "x : T", "T = Bool"]);
    assert_eq!(replies.lines()[3], "1 : T");
    assert_eq!(replies.lines().last(), Some(&"3 : Nat"));
}

#[test]
fn the_session_outlives_its_limits() {
    let entries = "import \"std/list\"\nkept = range 0 1000\n\
                   def dive (n: Nat) : Nat = length (range 0 (dive (n + 1)))\ndive 0\n\
                   length (range 0 100000000)\nlength kept";
    let replies = piped(&["--max-stack", "1M", "--max-heap", "16M"], entries);
    assert_eq!(replies.codes(), ["stack-exhausted", "heap-exhausted"]);
    assert_eq!(replies.lines().last(), Some(&"1000 : Nat"));
}

#[test]
fn views_neither_run_nor_define() {
    let replies = piped(
        &[],
        "same = lambda X<:Nat. lambda x:X. x\n\
         :type (println \"ran\"; same)\n\
         :t X <: Nat, x: X |- same [X] x\n\
         :wedge All X<:Nat. X -> X\n\
         :wedge same\n\
         :erased same\n\
         :wedge ghost = 1\n\
         ghost",
    );
    assert_eq!(replies.codes(), ["unknown-name"]);
    assert_eq!(
        replies.lines()[1..],
        [
            "All^K X<:Nat. X -> X",
            "X",
            r"All X. X /\ Nat -> X",
            r"lambda X. lambda x:X /\ Nat. x",
            r"  : All X. X /\ Nat -> X /\ Nat",
            "lambda x. x",
            "ghost = 1;"
        ]
    );
}

#[test]
fn explain_shows_the_rules() {
    let subtyping = piped(&[], ":explain All^K X<:Nat. X <: All X<:Nat. Nat");
    assert!(subtyping.output.contains("-Loc"), "{}", subtyping.output);
    let definition = piped(&[], "next = lambda n:Nat. succ n\n:explain next");
    assert!(definition.output.contains("succ n : Nat"), "{}", definition.output);
}

#[test]
fn equations_see_the_definitions_that_were_kept() {
    let entries = "same = lambda n:Nat. n\nsame = lambda n:Nat. 0; 1 / 0\n\
                   #equal same = (lambda m:Nat. m) : Nat -> Nat";
    assert_eq!(piped(&[], entries).lines().last(), Some(&"yes"));
}

#[test]
fn time_runs_the_entry() {
    let replies = piped(&[], ":time x = 6 * 7\nx");
    assert!(replies.lines()[1].starts_with("compiled in "), "{}", replies.output);
    assert_eq!(replies.lines()[2], "42 : Nat");
}

#[test]
fn misused_commands_are_explained() {
    let replies = piped(&[], ":frob\n:type\n:reload\n:load absent.fsub\n:help\n:q\n\"unread\"");
    assert_eq!(replies.codes(), ["syntax", "syntax", "syntax", "unreadable"]);
    assert!(piped(&[], ":wedge Nat -> -> Nat").errors.contains("expected a type"));
    assert!(replies.output.contains(":wedge TERM") && !replies.output.contains("unread"));
}

#[test]
fn options_and_the_system_apply_to_every_entry() {
    let identity = ":type lambda X. lambda x:X. x";
    assert_eq!(piped(&["--system", "kernel"], identity).lines(), ["All X. X -> X"]);
    assert_eq!(piped(&[], &format!("#system kernel\n1\n{identity}")).lines()[1], "All X. X -> X");
    assert!(piped(&["--unicode"], identity).output.contains('∀'));
    assert_eq!(piped(&["--explicit"], "(lambda X. lambda x:X. x) 1").codes().len(), 1);
    assert_eq!(piped(&[], "#system wedge\n#system unified").codes(), ["wrong-system"]);

    let records = piped(&["--json"], "x = 1\nprint \"a\"\n:wedge Nat\n1 / 0").output;
    let kind = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["kind"].clone();
    let kinds: Vec<_> = records.lines().map(kind).collect();
    assert_eq!(kinds, ["definition", "output", "term", "output", "error"]);
}

#[test]
fn a_program_reads_the_lines_after_its_entry() {
    assert_eq!(piped(&[], "name = readLine unit\nAda\nname").lines()[1], r#""Ada\n" : String"#);
}

#[test]
fn the_manuals_session_is_real() {
    let manual = include_str!("../../docs/repl.md");
    for block in manual.split("```repl\n").skip(1) {
        let lines = block.lines().take_while(|line| *line != "```");
        let is_typed = |line: &&str| line.starts_with("fsub>") || line.starts_with("  ...");
        let (typed, shown): (Vec<_>, Vec<_>) = lines.partition(is_typed);
        let typed: Vec<_> = typed.iter().map(|line| line.get(6..).unwrap_or("")).collect();
        assert_eq!(piped(&[], &typed.join("\n")).lines(), shown);
    }
}

#[test]
fn a_line_in_a_string_or_a_comment_is_no_command() {
    let replies = piped(&[], "\"a\n:quit\n\"\n/*\n:help\n*/ 1");
    assert_eq!(replies.lines(), [r#""a\n:quit\n" : String"#, "1 : Nat"]);
}

struct Replies {
    output: String,
    errors: String,
}

impl Replies {
    fn lines(&self) -> Vec<&str> {
        self.output.lines().collect()
    }

    fn codes(&self) -> Vec<&str> {
        let errors = self.errors.lines().filter_map(|line| line.strip_prefix("error["));
        errors.filter_map(|line| line.split(']').next()).collect()
    }
}

/// The replies are the same in both engines, but for the times that they report.
fn piped(options: &[&str], entries: &str) -> Replies {
    let (usual, portable) =
        (answer(options, entries), answer(&[options, &["--interpret"]].concat(), entries));
    let timeless = |replies: &Replies| {
        let lines = replies.output.lines().filter(|line| !line.starts_with("compiled in"));
        lines.chain(replies.codes()).collect::<Vec<_>>().join("\n")
    };
    assert_eq!(timeless(&usual), timeless(&portable));
    usual
}

fn answer(options: &[&str], entries: &str) -> Replies {
    let folder = tempdir().unwrap();
    let input = folder.path().join("entries");
    fs::write(&input, entries).unwrap();
    let mut command = Command::new(FSUB);
    command.arg("repl").args(options).current_dir(&folder).stdin(fs::File::open(input).unwrap());
    let finished = command.output().unwrap();
    let [output, errors] =
        [finished.stdout, finished.stderr].map(|b| String::from_utf8(b).unwrap());
    assert!(finished.status.success(), "{errors}");
    Replies { output, errors }
}
