use super::*;

fn is_confirmed(original: &str, formatted: &str) -> bool {
    let mut sources = Sources::default();
    let file = sources.add("main.fsub", original).unwrap();
    confirm("main.fsub", &parse_outline(&sources, file).unwrap(), formatted).is_ok()
}

#[test]
fn the_last_guard_lets_only_layout_change() {
    assert!(is_confirmed("f  x /* a */;// b ", "f x /* a */;  // b\n"));
    for (original, formatted) in [
        ("f x;", "f y;"),
        ("λx. x;", "lambda x. x;"),
        ("f x; // a", "f x;"),
        ("f /* a */ x;", "f x /* a */;"),
        ("r.1 .2;", "r.1.2;"),
        ("f x;", "f (x;"),
        (r#"import "m" as M; M .a;"#, r#"import "m" as M; M.a;"#),
    ] {
        assert!(!is_confirmed(original, formatted), "{original} became {formatted}");
    }
}
