//! Any text is refused with messages that can be shown, or else verifies in F∧, erases, and is
//! printed as a program that checks without inference.
#![no_main]

use fsub_frontend::check::Options;
use fsub_frontend::print::show_program;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::Program;
use fsub_fuzz::{assert_quotable, check, load, load_as};
use fsub_middle::erase::Eraser;
use fsub_middle::erased::{self, Linkage};
use fsub_middle::wedge::{Encoder, Failure, Verifier};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (mut tables, file) = load(text);
    let checked = check(&mut tables, file, Options::default());
    for label in checked.diagnostics.iter().flat_map(|diagnostic| &diagnostic.labels) {
        assert_quotable(&tables.sources, label.span);
    }
    if !checked.has_errors() {
        assert_reads_back(&mut tables, &checked.program);
        if let Err(Failure::IllTyped(_, fault)) = elaborate(&mut tables, checked.program) {
            panic!("in F∧, {fault}");
        }
    }
});

fn elaborate(tables: &mut Tables, program: Program) -> Result<(), Failure> {
    let encoded = Encoder::default().encode(tables, program)?;
    let verified = Verifier::default().verify(tables, encoded)?;
    assert_reads_back(tables, verified.program());
    let erased = Eraser::default().erase(tables, &verified, Linkage::Closed, |_| false)?;
    erased::verify(&erased).expect("the erasure is well formed");
    Ok(())
}

fn assert_reads_back(tables: &mut Tables, program: &Program) {
    let Ok(listing) = show_program(tables, program, false) else { return };
    let (mut tables, file) = load_as("printed.fsub", &listing.text);
    let checked = check(&mut tables, file, Options { system: None, explicit: true });
    assert!(!checked.has_errors(), "{}\n{:#?}", listing.text, checked.diagnostics);
}
