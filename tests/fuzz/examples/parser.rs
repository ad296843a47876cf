//! Any text becomes commands, with one error for each that is broken.
#![no_main]

use fsub_frontend::syntax::ast::CommandKind;
use fsub_frontend::syntax::parse;
use fsub_fuzz::{assert_quotable, load};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (mut tables, file) = load(text);
    let (commands, errors) = parse(&tables.sources, file, &mut tables.names);
    let broken = commands.iter().filter(|command| matches!(*command.kind, CommandKind::Broken(_)));
    assert_eq!(broken.count(), errors.len());
    for span in commands.iter().map(|command| command.span).chain(errors.iter().map(|e| e.0)) {
        assert_quotable(&tables.sources, span);
    }
});
