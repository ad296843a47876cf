//! The compiler's side of the playground, held to the command line. `.ci/playground` tests the site.

mod scratch;

use fsub::playground::Playground;
use scratch::Scratch;
use serde_json::{Value, json};

/// The comment puts characters of every width before the code.
const PROGRAM: &str = "/* é ∀ 😀 */
// The heavier.
def heavier [S <: {weight: Int}] (a: S) (b: S) : S = if a.weight >= b.weight then a else b;
#sub All X<:Nat. X -> X <: All X<:Nat. X -> Nat;
";

fn program(text: &str) -> Value {
    let files = json!({ "lib/one.fsub": r#"import "../two"; one = two - 1;"#, "two.fsub": "two = 2;", "bad.fsub": "succ true;" });
    json!({ "name": "main.fsub", "text": text, "files": files })
}

/// The answer, and the pieces of output before it.
fn exchange(playground: &mut Playground, request: Value) -> (Value, Vec<Value>) {
    let mut pieces = Vec::new();
    let tell = &mut |piece: &str| pieces.push(serde_json::from_str(piece).unwrap());
    let answer = playground.answer(request.to_string().as_bytes(), tell).unwrap();
    (serde_json::from_str(&answer).unwrap(), pieces)
}

fn ask(kind: &str, text: &str) -> Value {
    exchange(&mut Playground::default(), json!({ "kind": kind, "program": program(text) })).0
}

fn run(text: &str) -> (Value, Vec<Value>) {
    let request =
        json!({ "kind": "run", "program": program(text), "input": "é\n", "arguments": ["a b"] });
    exchange(&mut Playground::default(), request)
}

fn command_line(arguments: &[&str], text: &str) -> (String, String) {
    let outcome =
        Scratch::with(&[("main.fsub", text)]).run(&[arguments, &["main.fsub"]].concat(), "");
    assert_eq!(outcome.status == Some(0), outcome.stderr.is_empty(), "{outcome:?}");
    (outcome.stdout, outcome.stderr)
}

fn covered(text: &str, stretch: &Value) -> String {
    let [start, end] = ["start", "end"].map(|key| stretch[key].as_u64().unwrap() as usize);
    String::from_utf16(&text.encode_utf16().collect::<Vec<_>>()[start..end]).unwrap()
}

#[test]
fn an_error_has_the_command_lines_words_and_the_editors_positions() {
    let text = format!("{PROGRAM}/* 😀 */ succ true;");
    let problems = ask("check", &text);
    assert_eq!(problems.as_array().unwrap().len(), 1);
    assert_eq!(covered(&text, &problems[0]), "true");
    assert_eq!(problems[0]["text"], command_line(&["run"], &text).1.trim_end());
    assert_eq!(ask("inspect", &text)["refusal"]["text"], problems[0]["text"]);
}

#[test]
fn a_hover_follows_the_text_as_it_changes() {
    let playground = &mut Playground::default();
    let mut hover = |text: &str, at: usize| {
        exchange(playground, json!({ "kind": "hover", "program": program(text), "at": at })).0
    };
    let at = |word| PROGRAM[..PROGRAM.find(word).unwrap()].encode_utf16().count();
    let found = hover(PROGRAM, at("a else"));
    assert_eq!(covered(PROGRAM, &found), "a");
    assert_eq!([&found["heading"], &found["encoding"]], ["a : S", r"S /\ {weight:Int}"]);
    assert_eq!(hover(PROGRAM, at("heavier ["))["comment"], "The heavier.");
    assert_eq!(hover("true;", 0)["heading"], "Bool");
    assert_eq!(hover("true;", usize::MAX), Value::Null);
}

#[test]
fn the_views_are_those_of_emit_and_compare() {
    let model = &ask("inspect", PROGRAM)["view"];
    for (index, id) in ["fwedge", "erased"].into_iter().enumerate() {
        assert_eq!(model["stages"][index]["text"], command_line(&["emit", id], PROGRAM).0);
    }
    let comparison = &ask("compare", PROGRAM)["view"];
    let record: Value =
        serde_json::from_str(&command_line(&["compare", "--json"], PROGRAM).0).unwrap();
    let (systems, verdicts): (Vec<_>, Vec<_>) =
        record["verdicts"].as_object().unwrap().iter().unzip();
    assert_eq!(comparison["systems"], json!(systems));
    assert_eq!(comparison["rows"][0]["verdicts"], json!(verdicts));
    assert_eq!(comparison["rows"][0]["line"], 4);
}

#[test]
fn a_run_has_its_imports_input_and_arguments() {
    let (ending, pieces) = run(
        "import \"lib/one\"; import \"std/list\";\nprint (readLine unit ++ argument 0);\nlength (Cons one Nil);\none / 0;",
    );
    assert_eq!(ending, "failed");
    assert_eq!(pieces[0], json!({ "kind": "printed", "text": "é\na b" }));
    assert_eq!(pieces[1], json!({ "kind": "result", "text": "1 : Nat\n", "line": 3 }));
    assert!(pieces[2]["text"].as_str().unwrap().starts_with("error[division-by-zero]"));
}

#[test]
fn a_faulty_import_is_marked_where_it_is_written() {
    for (text, words) in [
        (r#"1; import "bad";"#, "bad.fsub:1:6"),
        (r#"1; import "Cargo.toml";"#, "only its examples"),
    ] {
        let problem = &ask("check", text)[0];
        assert!(covered(text, problem).starts_with("import"), "{problem}");
        assert!(problem["text"].as_str().unwrap().contains(words), "{problem}");
    }
}

#[test]
fn endless_output_is_cut_between_characters() {
    let (ending, pieces) = run(r#"def go (n: Int) : Int = let _ = print "∀∀∀" in go n; go 0;"#);
    assert_eq!(ending, "flooded");
    let printed: String = pieces.iter().map(|piece| piece["text"].as_str().unwrap()).collect();
    assert_eq!(printed, "∀".repeat(33_333));
}
