//! `explain` in LaTeX.

use std::fs;
use std::process::Command;

use crate::scratch::Scratch;
use crate::{GHELLI, output};

fn latex(source: &str) -> String {
    output(&["explain", "--format", "latex"], source)
}

#[test]
fn a_document_has_the_papers_notation() {
    insta::assert_snapshot!("ghelli_in_latex", latex(GHELLI));
    let instance = latex("#type X1, t : All X. X |- t [X1]");
    assert!(instance.contains(r"t\{{X}_{1}\}"), "{instance}");
}

#[test]
fn no_premise_is_lost_among_many() {
    let text = latex("{10, 20, 30, 40, 50, 60};");
    assert_eq!(text.matches(r"\fsubRule{const}").count(), 6);
    assert!(
        text.contains(r"\AxiomC{$\fsubPart{1}\quad\fsubPart{2}$}") && !text.contains("vdots"),
        "{text}"
    );
}

#[test]
#[ignore = "needs pdflatex with bussproofs"]
fn all_of_it_compiles() {
    let long = "字".repeat(300);
    let awkward = format!(
        r#""^K ^K "; {{a = "{long}", b = "{long}", c = "\\ % $ # & _ ~ {{ }} ` \n é ß"}};
        é_1' = 1.5e300; θ = {{_ñ = -1, x'1 = <l=é_1'>}}; {long} = lambda X''. lambda x:X''. x; {long} [Nat] 1 <= 2 && true || false;
        {}; {};
        #equal f : String -> Nat |- f "%\\{long}" = f "}}" : Nat; #check {{a = 1}}.b : Nat;"#,
        format_args!("{{{}}}", vec!["1"; 300].join(", ")),
        "lambda x:Nat. ".repeat(400) + "x",
    );
    let examples = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/paper")).unwrap();
    let sources = examples
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().unwrap() == "fsub");
    let sources: Vec<_> =
        sources.map(|path| fs::read_to_string(path).unwrap()).chain([awkward]).collect();
    let mut documents: Vec<_> = sources.iter().map(|source| latex(source)).collect();
    let fragments = [&["--algorithmic"][..], &["--rules", "strong"], &["--wedge"]].map(|options| {
        output(&[&["explain", "--format", "latex-fragment"], options].concat(), GHELLI)
    });
    let own = r"\documentclass{article}\usepackage{amssymb,bussproofs,graphicx}\newcommand{\fsubBelow}{\leq}";
    documents.push(format!("{own}\\begin{{document}}\n{}\\end{{document}}", fragments.concat()));
    for document in documents {
        let scratch = Scratch::with(&[("page.tex", &document)]);
        let mut pdflatex = Command::new("pdflatex");
        let done = pdflatex
            .args(["-halt-on-error", "page.tex"])
            .current_dir(scratch.path(""))
            .output()
            .unwrap();
        assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stdout));
    }
}
