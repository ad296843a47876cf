//! What the command does to files.

use std::fs::{self, File};
use std::time::SystemTime;

use crate::scratch::Scratch;

const UNTIDY: &str = "x=1;y=\"é\";\n";
const TIDY: &str = "x = 1;\ny = \"é\";\n";

fn text(scratch: &Scratch, name: &str) -> String {
    fs::read_to_string(scratch.path(name)).unwrap()
}

#[test]
fn each_file_is_rewritten_unless_it_is_faulty() {
    let scratch = Scratch::with(&[("a.fsub", UNTIDY), ("bad.fsub", "x=(1;"), ("b.f", "def=1;")]);
    let outcome = scratch.run(&["fmt", "a.fsub", "bad.fsub", "b.f"], "");
    assert_eq!((outcome.status, &*outcome.stdout), (Some(1), ""));
    assert!(outcome.stderr.contains("error[syntax]") && outcome.stderr.contains("bad.fsub:1:"));
    let texts = ["a.fsub", "bad.fsub", "b.f"].map(|name| text(&scratch, name));
    assert_eq!(texts, [TIDY, "x=(1;", "def = 1;\n"]);
    assert_eq!(fs::read_dir(scratch.path("")).unwrap().count(), 3);
    assert_eq!(scratch.run(&["fmt", "missing.fsub"], "").status, Some(2));
}

#[test]
fn check_only_reports() {
    let scratch = Scratch::with(&[("a.fsub", UNTIDY), ("b.fsub", TIDY)]);
    let outcome = scratch.run(&["fmt", "--check", "a.fsub", "b.fsub"], "");
    assert_eq!((outcome.status, &*outcome.stdout), (Some(1), "a.fsub is not formatted\n"));
    let record = scratch.run(&["fmt", "--check", "--json", "a.fsub"], "").stdout;
    assert!(record.starts_with(r#"{"kind":"unformatted","file":"a.fsub""#), "{record}");
    assert_eq!(text(&scratch, "a.fsub"), UNTIDY);
    assert_eq!(scratch.run(&["fmt", "--check", "b.fsub"], "").status, Some(0));
}

#[test]
fn standard_input_is_filtered() {
    let scratch = Scratch::with(&[]);
    for (input, status, output) in [(UNTIDY, 0, TIDY), (TIDY, 0, TIDY), ("x=(1;", 1, "")] {
        let outcome = scratch.run(&["fmt", "-"], input);
        assert_eq!((outcome.status, &*outcome.stdout), (Some(status), output));
    }
}

#[test]
fn encodings_marks_and_line_ends_are_kept() {
    let encodings: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| text.chars().map(|character| character as u8).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let scratch = Scratch::with(&[]);
    for (encode, line_end) in encodings.into_iter().zip(["\r", "\r\n", "\n"].into_iter().cycle()) {
        let [untidy, tidy] = [UNTIDY, TIDY].map(|text| encode(&text.replace('\n', line_end)));
        fs::write(scratch.path("a.fsub"), untidy).unwrap();
        assert_eq!(scratch.run(&["fmt", "a.fsub"], "").status, Some(0));
        assert_eq!(fs::read(scratch.path("a.fsub")).unwrap(), tidy);
    }
}

#[test]
fn a_file_is_left_alone_if_its_encoding_would_be_mistaken() {
    // Only the no-break space shows that this is Windows-1252.
    let (scratch, bytes) = (Scratch::with(&[]), b"x\xA0= \"\xC3\xA9\";\n");
    fs::write(scratch.path("a.fsub"), bytes).unwrap();
    assert!(scratch.run(&["fmt", "a.fsub"], "").stderr.contains("save it as UTF-8"));
    assert_eq!(fs::read(scratch.path("a.fsub")).unwrap(), bytes);
}

#[test]
fn a_formatted_file_is_not_touched() {
    let scratch = Scratch::with(&[("a.fsub", TIDY)]);
    let path = scratch.path("a.fsub");
    File::options().write(true).open(&path).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    assert_eq!(scratch.run(&["fmt", "a.fsub"], "").status, Some(0));
    assert_eq!(fs::metadata(path).unwrap().modified().unwrap(), SystemTime::UNIX_EPOCH);
}

#[test]
fn a_read_only_file_is_refused() {
    let scratch = Scratch::with(&[("a.fsub", UNTIDY)]);
    let mut permissions = fs::metadata(scratch.path("a.fsub")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(scratch.path("a.fsub"), permissions).unwrap();
    let outcome = scratch.run(&["fmt", "a.fsub"], "");
    assert!(outcome.status == Some(2) && outcome.stderr.contains("read-only"), "{outcome:?}");
    assert_eq!(text(&scratch, "a.fsub"), UNTIDY);
}

#[cfg(unix)]
#[test]
fn the_file_behind_a_link_is_replaced_whole_and_keeps_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let scratch = Scratch::with(&[("real/a.fsub", UNTIDY)]);
    let real = scratch.path("real/a.fsub");
    fs::set_permissions(&real, fs::Permissions::from_mode(0o750)).unwrap();
    symlink("real/a.fsub", scratch.path("link.fsub")).unwrap();
    let reader = File::open(&real).unwrap();
    assert_eq!(scratch.run(&["fmt", "link.fsub"], "").status, Some(0));
    assert!(scratch.path("link.fsub").is_symlink());
    assert_eq!(text(&scratch, "real/a.fsub"), TIDY);
    assert_eq!(fs::metadata(real).unwrap().permissions().mode() & 0o777, 0o750);
    assert_eq!(std::io::read_to_string(reader).unwrap(), UNTIDY);
}

#[cfg(unix)]
#[test]
fn hard_links_are_not_parted() {
    let scratch = Scratch::with(&[("a.fsub", UNTIDY)]);
    fs::hard_link(scratch.path("a.fsub"), scratch.path("b.fsub")).unwrap();
    let outcome = scratch.run(&["fmt", "a.fsub"], "");
    assert!(outcome.status == Some(2) && outcome.stderr.contains("hard links"), "{outcome:?}");
    assert_eq!(text(&scratch, "a.fsub"), UNTIDY);
}
