//! The files that a program imports. Its text carries them in comments, so it is still one text.

const START: &str = "/* The file ";
const END: &str = "*/\n";

pub fn comment_with_file(name: &str, text: &str) -> String {
    format!("{START}{name}\n{text}{END}")
}

/// The name and the text of each file that must lie beside `program`.
pub fn imported_files(program: &str) -> Vec<(&str, &str)> {
    program.split(START).skip(1).filter_map(|it| it.split_once(END)?.0.split_once('\n')).collect()
}
