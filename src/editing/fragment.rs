//! Asking the parser about a piece of text, apart from any program.

use std::ops::Range;

use fsub_frontend::names::Names;
use fsub_frontend::source::Sources;
use fsub_frontend::syntax::ast::CommandKind;
use fsub_frontend::syntax::{Dialect, Surroundings, TokenKind, parse_with, tokenize};

/// What can end a construct that is open. The later ones also fit where nothing is open.
const CLOSERS: &[&str] = &[
    ")",
    "}",
    "]",
    "in unit",
    "else unit",
    "then unit",
    "of _ => unit",
    "=> unit",
    "= unit",
    ". unit",
    ". Top",
    "<: Top",
    ": Top",
    ", Top",
    ">",
    "with unit",
    "as Top",
];
const MAX_CLOSERS: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// More text could mend it.
    Unfinished,
    Malformed,
}

/// The outline of a text whose lines end in LF.
#[derive(Default)]
pub struct Fragment {
    /// The first syntax error.
    pub fault: Option<Fault>,
    /// The offset of that error.
    pub fault_at: Option<usize>,
    /// The bytes of each command, and whether it is well formed.
    commands: Vec<(Range<usize>, bool)>,
}

impl Fragment {
    /// Reads `text` as a file called `name` would be read.
    pub fn parse(name: &str, text: &str) -> Fragment {
        let mut sources = Sources::default();
        let Some(file) = sources.add(name, text) else {
            return Fragment { fault: Some(Fault::Malformed), ..Fragment::default() };
        };
        let read = |modules| {
            let surroundings = Surroundings { modules, ..Surroundings::default() };
            parse_with(&sources, file, &mut Names::default(), &surroundings, 0)
        };
        let (mut commands, mut errors) = read(Vec::new());
        // An earlier entry at the prompt may have imported a file under a name.
        if errors.first().is_some_and(|(_, error)| !error.is_early_end()) {
            (commands, errors) = read(qualifiers(text));
        }
        let fault = errors.first().map(|(_, error)| {
            if error.is_early_end() { Fault::Unfinished } else { Fault::Malformed }
        });
        let commands = commands.iter().filter_map(|command| {
            let is_broken = matches!(*command.kind, CommandKind::Broken(_));
            Some((sources.resolve(command.span)?.1, !is_broken))
        });
        let fault_at = errors.first().and_then(|(span, _)| Some(sources.resolve(*span)?.1.start));
        Fragment { fault, fault_at, commands: commands.collect() }
    }

    /// The bytes of the command that holds `offset`, and whether it is well formed.
    pub(super) fn command_at(&self, offset: usize) -> Option<(Range<usize>, bool)> {
        self.commands.iter().find(|(bytes, _)| bytes.contains(&offset)).cloned()
    }
}

/// The capitalised names that stand directly before a dot, and that nothing binds there.
fn qualifiers(text: &str) -> Vec<String> {
    use TokenKind::{All, Dot, Lambda, Upper};
    let tokens: Vec<_> = tokens(text).collect();
    let qualifier = |[before, name, dot]: &[(TokenKind, Range<usize>); 3]| {
        let is_qualifier = (name.0, dot.0) == (Upper, Dot) && !matches!(before.0, All | Lambda);
        is_qualifier.then(|| text[name.1.clone()].to_owned())
    };
    tokens.array_windows().filter_map(qualifier).collect()
}

/// The beginning of a command, continued until it parses. The parser judges each attempt, so the
/// grammar is not repeated here.
pub(super) fn finish(name: &str, beginning: &str) -> Option<String> {
    let mut text = beginning.to_owned();
    let mut fault = Fragment::parse(name, &text).fault;
    for _ in 0..MAX_CLOSERS {
        if fault != Some(Fault::Unfinished) {
            break;
        }
        (fault, text) = CLOSERS
            .iter()
            .map(|closer| format!("{text} {closer}"))
            .map(|longer| (Fragment::parse(name, &longer).fault, longer))
            .find(|(fault, _)| *fault != Some(Fault::Malformed))?;
    }
    fault.is_none().then_some(text)
}

/// The tokens of `text` with their bytes.
pub fn tokens(text: &str) -> impl DoubleEndedIterator<Item = (TokenKind, Range<usize>)> + use<> {
    let tokens = tokenize(text, 0, Dialect::Fsub).into_iter();
    tokens
        .filter(|token| token.kind != TokenKind::End)
        .map(|token| (token.kind, token.span.start as usize..token.span.end as usize))
}

#[cfg(test)]
mod tests {
    use super::finish;

    #[test]
    fn any_open_construct_is_closed() {
        for beginning in [
            "f {a = (g [T",
            "let x = if y",
            "def f (x: T",
            "lambda x: List T",
            "case x",
            "try s.x",
            "case x of | Cons y",
            "#sub All X <: T",
            "#check f <a = x",
            "{*T, x",
            "x : {Some X <: T",
        ] {
            assert!(finish("", beginning).is_some(), "{beginning}");
        }
        assert_eq!(finish("", "(let x = y").as_deref(), Some("(let x = y in unit )"));
        assert_eq!(finish("", "1 + ) x"), None);
    }
}
