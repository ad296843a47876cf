//! The wording of a name that is not in scope.

use super::habits::foreign_name;
use super::report::Report;
use super::{Advice, Code, Diagnostic, NameKind};
use crate::names::Symbol;
use crate::source::Span;
use crate::syntax::{Dialect, tokenize};

pub(super) fn rest_of_sequence(name: &str) -> String {
    format!("to bind it for the rest of the sequence, write `let {name} = ...;` without `in`")
}

impl Report<'_> {
    pub(super) fn unknown_name(&self, kind: NameKind, name: Symbol, advice: Advice) -> Diagnostic {
        let (names, name) = (&self.tables.names, &self.tables.names[name]);
        let noun = match kind {
            NameKind::Variable => "variable",
            NameKind::Constructor => "constructor",
            NameKind::Type => "type",
        };
        let error = Diagnostic::error(Code::UnknownName, format!("unknown {noun} `{name}`"))
            .at(self.span, "");
        let foreign = foreign_name(name, kind == NameKind::Type);
        let (error, foreign) = match (advice, foreign) {
            (Advice::None | Advice::Spelling(_) | Advice::IsAType, Some((note, own))) => {
                (self.replacing(error, own), Some(note))
            }
            (Advice::Spelling(other) | Advice::Qualified(other), _) if !self.is_list_syntax() => {
                (self.replacing(error, Some(&names[other])), None)
            }
            (Advice::Import(path), _) => (self.importing(error, path), None),
            _ => (error, None),
        };
        error.note(match advice {
            _ if let Some(note) = foreign => note,
            Advice::NotRecursiveValue => format!(
                "this form of definition cannot use itself: write `def {name} (x: S) : T = ...;`,\n\
                 or inside a term `letrec {name} (x: S) : T = ... in`"
            ),
            Advice::FBound => format!(
                "a bound cannot mention its own variable: F-bounds are not supported\n\
                 leave `{name}` unbounded and pass its operations as an argument, as in `(less: {name} -> {name} -> Bool)`,\n\
                 or bound an operator, as in `[F <: Comparable]`, and use the type `Rec {name}. F {name}`"
            ),
            Advice::Private(declared) => return self.private_name(name, declared),
            Advice::Opaque(data) => return self.opaque_constructor(name, data),
            Advice::Qualified(_) if self.is_list_syntax() => {
                "brackets and `::` need a plain `Nil` and `Cons`: import their file without `as` too".to_owned()
            }
            Advice::Qualified(other) => {
                format!("its file is imported under a name: write `{}`", &names[other])
            }
            Advice::EndedLet => format!("its `let` ends at the `;`\n{}", rest_of_sequence(name)),
            Advice::Import(path) if self.is_list_syntax() => {
                format!("lists are made of `Nil` and `Cons`: add `import \"{path}\";`")
            }
            Advice::None if let Some((module, _)) = name.split_once('.') => {
                format!(
                    "`{module}` names only what its file itself defines, and not what that imports"
                )
            }
            Advice::Spelling(other) => format!("did you mean `{}`?", &names[other]),
            Advice::Import(path) => {
                format!("the standard library has it: add `import \"{path}\";`")
            }
            Advice::ResultType => {
                format!("to use itself, `def {name}` needs a result type before its `=`")
            }
            Advice::NotRecursive => {
                "an abbreviation cannot mention itself; use `Rec X. T`, or a `data` type".to_owned()
            }
            Advice::EndedDef => {
                "its `def` ends at the first `;`: a sequence is written `(s; t)`".to_owned()
            }
            Advice::IsAType => {
                format!("`{name}` is a type, and no term; as a type argument it goes in brackets: `f [{name}]`")
            }
            Advice::IsAConstructor(data) => {
                let data = &names[self.tables.types.data(data).name];
                format!("`{name}` is a constructor, and its values have the type `{data}`")
            }
            Advice::None if kind == NameKind::Type => {
                format!(
                    "bind it with `lambda {name}.` or a parameter `[{name}]`, \
                     or assume it with `{name};`"
                )
            }
            Advice::None => "a name must be defined before it is used".to_owned(),
        })
    }

    fn replacing(&self, error: Diagnostic, name: Option<&str>) -> Diagnostic {
        name.into_iter()
            .fold(error, |error, name| error.fix(format!("write `{name}`"), self.span, name))
    }

    /// The import goes before the first command of the file that is no `#system`.
    fn importing(&self, error: Diagnostic, path: &str) -> Diagnostic {
        let sources = &self.tables.sources;
        let Some((file, _)) = sources.resolve(self.span) else { return error };
        let tokens = tokenize(sources.text(file), sources.span(file).start, Dialect::Fsub);
        let skipped = if sources.snippet(tokens[0].span) == "#system" { 3 } else { 0 };
        let Some(start) = tokens.get(skipped).map(|token| token.span.start) else { return error };
        let import = format!("import \"{path}\";");
        error.fix(format!("add `{import}`"), Span { start, end: start }, import + "\n")
    }
}
