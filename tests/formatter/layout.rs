//! What the formatter makes of a text.

use std::fs;
use std::path::Path;

use fsub::internal::on_large_stack;
use fsub_frontend::errors::Code;
use fsub_frontend::format::format_source;

fn formatted(text: &str) -> String {
    format_source("main.fsub", text).unwrap()
}

#[test]
fn samples_have_their_recorded_layout() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formatter/samples");
    for name in ["commands.fsub", "comments.fsub", "notation.fsub", "terms.fsub", "textbook.f"] {
        let text = fs::read_to_string(folder.join(name)).unwrap();
        insta::assert_snapshot!(name, format_source(name, &text).unwrap());
    }
}

#[test]
fn a_line_has_100_columns_of_the_screen() {
    let definition = |letters: &str| formatted(&format!("x = \"{letters}\";")).lines().count();
    assert_eq!([93, 94].map(|count| definition(&"λ".repeat(count))), [1, 2]);
    assert_eq!([46, 47].map(|count| definition(&"語".repeat(count))), [1, 2]);
}

#[test]
fn the_ends_of_a_text_are_tidied() {
    for (text, expected) in [
        ("", ""),
        (" \n\n", ""),
        ("\n\n1", "1\n"),
        ("\n  // only this  \n\n", "// only this\n"),
        ("#!/usr/bin/env fsub", "#!/usr/bin/env fsub\n"),
        ("\u{FEFF}1;2;\r\n3;\n", "\u{FEFF}1;\r\n2;\r\n3;\r\n"),
    ] {
        assert_eq!(formatted(text), expected);
    }
}

#[test]
fn try_and_rec_are_names_if_an_import_may_have_defined_them() {
    let text = "try 1 with m=>2; import \"words\"; try  x; lambda x:Rec X.x;";
    let expected = "try 1 with m => 2;\nimport \"words\";\ntry x;\nlambda x: Rec X. x;\n";
    assert_eq!(formatted(text), expected);
    for text in ["try x;", "import \"std/list\"; try x;", "import \"words\"; try x +;"] {
        let refusal = format_source("main.fsub", text).unwrap_err();
        assert_eq!(refusal.diagnostics[0].code, Code::Syntax, "{text}");
    }
}

#[test]
fn deep_and_long_programs_stay_in_proportion() {
    const COUNT: usize = 6_000;
    for (before, middle, after) in [
        ("(", "1", ")"),
        ("f (lambda x. ", "x", ")"),
        ("{a = ", "1", "}"),
        ("let x = 1 in ", "x", ""),
        ("let x = ", "1", " in x"),
        ("if a then b else ", "c", ""),
        ("case x of | A => ", "x", ""),
        ("1 :: ", "[]", ""),
        ("", "r", ".a"),
        ("x = 1; /* a */ ", "x", " /* b */"),
    ] {
        let text = before.repeat(COUNT) + middle + &after.repeat(COUNT);
        let once = on_large_stack(|| formatted(&text)).unwrap();
        assert!(once.len() < 300 * COUNT, "{before}: {} bytes", once.len());
        assert!(on_large_stack(|| formatted(&once)).unwrap() == once, "{before}");
    }
    let refusal = on_large_stack(|| format_source("main.fsub", &"(".repeat(60_000))).unwrap();
    assert!(refusal.unwrap_err().diagnostics[0].message.contains("nesting limit"));
}
