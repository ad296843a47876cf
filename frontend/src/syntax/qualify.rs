//! Qualified names. `Heap.merge` is one name only where an import is called `Heap`, since
//! `lambda X.x` is none.

use rustc_hash::FxHashSet;

use super::lexer::Token;
use super::token::TokenKind as T;
use crate::source::Span;

/// Joins the tokens of each qualified name in `text`, which starts at the position `origin`. `earlier`
/// are the names of imports that the text does not make itself.
pub fn qualify(tokens: &mut Vec<Token>, text: &str, origin: u32, earlier: &[String]) {
    let slice = |span: Span| &text[(span.start - origin) as usize..(span.end - origin) as usize];
    let own = tokens.array_windows().filter_map(|[import, path, word, name]| {
        let kinds = [import, path, word, name].map(|token| token.kind);
        (kinds == [T::Import, T::Text, T::As, T::Upper]).then(|| slice(name.span))
    });
    let modules: FxHashSet<&str> = own.chain(earlier.iter().map(String::as_str)).collect();
    if modules.is_empty() {
        return;
    }
    for token in std::mem::take(tokens) {
        if let [.., module, dot] = tokens[..]
            && let (T::Upper, T::Dot, T::Lower | T::Upper) = (module.kind, dot.kind, token.kind)
            && (module.span.end, dot.span.end) == (dot.span.start, token.span.start)
            && modules.contains(slice(module.span))
        {
            let kind = if token.kind == T::Upper { T::QualifiedUpper } else { T::QualifiedLower };
            tokens.truncate(tokens.len() - 2);
            tokens.push(Token { kind, span: module.span.to(token.span) });
        } else {
            tokens.push(token);
        }
    }
}
