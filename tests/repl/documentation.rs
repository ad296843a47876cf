//! `:doc`, `:browse`, and the habits of other REPLs.

use super::piped;

#[test]
fn doc_shows_the_type_and_the_comment() {
    let entries = "// Twice\n// as much.\ndef double (n: Nat) : Nat = 2 * n\n\
                   // A box.\nprivate data Box A = Box A\nplain = 1\n\
                   :doc double\n:doc Box\n:d plain;\n:doc println\n:doc show";
    let expected = [
        "double : Nat -> Nat",
        "  Twice",
        "  as much.",
        "data Box A = Box A",
        "  A box.",
        "Box : All^K A. A -> Box A",
        "plain : Nat",
        "println : String -> Unit",
        "  Writes to standard output and ends the line.",
        "show",
    ];
    assert_eq!(piped(&[], entries).lines()[3..13], expected);
}

#[test]
fn doc_knows_the_library_and_imports_nothing() {
    let replies =
        piped(&[], ":doc length\nlength\n:doc nope\nimport \"std/list\" as L\n:doc L.length");
    let lines = replies.lines();
    assert_eq!(lines[0], "length : All^K A. List A -> Nat");
    assert_eq!(
        lines[2..4],
        ["  To use it, enter `import \"std/list\"`.", "L.length : All^K A. L.List A -> Nat"]
    );
    assert!(lines[1].contains("number of elements") && lines[4] == lines[1], "{lines:?}");
    assert_eq!(replies.codes(), ["unknown-name", "unknown-name"]);
}

#[test]
fn browse_lists_what_is_public_and_still_in_force() {
    let entries =
        "import \"std/list\"\nx = 1\nprivate y = 2\ndata T = A | B\nx = true\nz = 1 / 0\n:browse";
    assert_eq!(piped(&[], entries).lines()[4..], ["data T = A | B", "x : Bool"]);

    let folder = tempfile::tempdir().unwrap();
    let module = "import \"std/list\"; println \"ran\"; private secret = 1;\n\
                  opaque data Key = Key Nat; keys = [Key secret];";
    std::fs::write(folder.path().join("keys.fsub"), module).unwrap();
    let path = format!("{:?}", folder.path().join("keys").display().to_string().replace('\\', "/"));
    let replies = piped(&[], &format!(":browse {path}\nkeys\n:browse absent"));
    assert_eq!(replies.lines(), ["opaque data Key", "keys : List Key"]);
    assert_eq!(replies.codes(), ["unknown-name", "import"]);

    let qualified = piped(&[], "import \"std/math\" as M\n:browse M");
    assert!(qualified.lines().contains(&"M.intGcd : Int -> Int -> Nat"), "{}", qualified.output);
}

#[test]
fn habits_are_understood_unless_the_name_is_the_users() {
    assert_eq!(piped(&[], "help").output, piped(&[], ":help").output);
    for word in ["exit", "quit;;", "exit()"] {
        let replies = piped(&[], &format!("{word}\n1"));
        assert_eq!(replies.lines(), ["Goodbye. `:quit` and Ctrl-D leave too."]);
    }
    let own = piped(&[], "help = 1; exit = 2\nhelp\nexit");
    assert_eq!(own.lines()[2..], ["1 : Nat", "2 : Nat"]);

    let doubled = piped(&[], "1 + 1;;\n;;\n\";;\" // ;;");
    assert_eq!(doubled.lines(), ["2 : Nat", "\";;\" : String"]);
    assert!(doubled.codes().is_empty() && doubled.errors.matches("not needed").count() == 2);
}
