//! Any text becomes tokens that are in order, do not overlap and split no character, and a
//! word is the same token whatever follows it.
#![no_main]

use fsub_frontend::syntax::{Dialect, tokenize};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for dialect in [Dialect::Fsub, Dialect::Tapl] {
        let mut end = 0;
        for token in tokenize(text, 0, dialect) {
            let range = token.span.start as usize..token.span.end as usize;
            assert!(end <= range.start, "{token:?} overlaps the token before it");
            end = range.end;
            let word = text.get(range).expect("a token is a part of the text");
            if dialect == Dialect::Fsub && word.starts_with(char::is_alphabetic) {
                assert_eq!(tokenize(word, 0, dialect)[0].kind, token.kind, "{word}");
            }
        }
    }
});
