//! Messages for the user, from any stage of the compiler.

use codespan_reporting::diagnostic as codespan;

use crate::limits::Limit;
use crate::source::{FileId, Sources, Span};

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub code: Code,
    pub message: String,
    /// The first is where the fault is.
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
    pub fixes: Vec<Fix>,
}

/// An edit that a hint proposes, for an editor to make.
#[derive(Clone, Debug)]
pub struct Fix {
    pub title: String,
    pub span: Span,
    pub replacement: String,
}

#[derive(Clone, Debug)]
pub struct Label {
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

macro_rules! codes {
    ($($variant:ident $name:literal)+) => {
        /// The kinds of diagnostic. Their names are part of the output, and never change.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Code {
            $($variant,)+
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)+];

            pub fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)+
                }
            }
        }
    };
}

codes! {
    Unreadable "unreadable"
    Encoding "encoding"
    Syntax "syntax"
    LiteralTooLarge "literal-too-large"
    Import "import"
    ImportCycle "import-cycle"
    WrongSystem "wrong-system"
    UnknownName "unknown-name"
    Duplicate "duplicate"
    Arity "arity"
    Kind "kind"
    NoPolarity "no-polarity"
    NotRecursive "not-recursive"
    Variance "variance"
    Mismatch "mismatch"
    Bound "bound"
    Undecided "undecided"
    WrongShape "wrong-shape"
    Escape "escape"
    MissingCase "missing-case"
    UnreachableArm "unreachable-arm"
    EndedLet "ended-let"
    Assumption "assumption"
    RecursiveState "recursive-state"
    NoEffect "no-effect"
    UncompilableFix "uncompilable-fix"
    NeedsAnnotation "needs-annotation"
    Effect "effect"
    Limit "limit"
    Overflow "overflow"
    DivisionByZero "division-by-zero"
    OutOfRange "out-of-range"
    Failed "failed"
    StackExhausted "stack-exhausted"
    HeapExhausted "heap-exhausted"
    Interrupted "interrupted"
    InputOutput "input-output"
    Unsupported "unsupported"
    Internal "internal"
}

impl Diagnostic {
    pub fn error(code: Code, message: impl Into<String>) -> Diagnostic {
        let (message, labels, notes, fixes) = (message.into(), Vec::new(), Vec::new(), Vec::new());
        Diagnostic { severity: Severity::Error, code, message, labels, notes, fixes }
    }

    pub fn warning(code: Code, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(code, message) }
    }

    /// A state that the compiler should never have reached.
    pub fn internal(message: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::error(Code::Internal, format!("internal error: {message}"))
            .note("this is a fault in fsub and not in the program; please report it")
    }

    pub fn limit(span: Span, limit: Limit) -> Diagnostic {
        Diagnostic::error(Code::Limit, limit.to_string()).at(span, "")
    }

    /// Points at `span`, unless that lies in no file.
    pub fn at(mut self, span: Span, message: impl Into<String>) -> Diagnostic {
        if span != Span::default() {
            self.labels.push(Label { span, message: message.into() });
        }
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    pub fn fix(
        mut self,
        title: impl Into<String>,
        span: Span,
        replacement: impl Into<String>,
    ) -> Diagnostic {
        self.fixes.push(Fix { title: title.into(), span, replacement: replacement.into() });
        self
    }

    pub fn span(&self) -> Option<Span> {
        self.labels.first().map(|label| label.span)
    }

    /// The message with its notes, for a reader who sees no source snippet.
    pub fn full_message(&self) -> String {
        let label = self.labels.first().map(|label| &label.message).filter(|text| !text.is_empty());
        let lines = [&self.message].into_iter().chain(label).chain(&self.notes);
        lines.map(String::as_str).collect::<Vec<_>>().join("\n")
    }

    pub fn to_codespan(&self, sources: &Sources) -> codespan::Diagnostic<FileId> {
        let label = |(index, label): (usize, &Label)| {
            let (file, range) = sources.resolve(label.span)?;
            let style = if index == 0 {
                codespan::LabelStyle::Primary
            } else {
                codespan::LabelStyle::Secondary
            };
            Some(codespan::Label::new(style, file, range).with_message(&label.message))
        };
        let severity = match self.severity {
            Severity::Error => codespan::Severity::Error,
            Severity::Warning => codespan::Severity::Warning,
        };
        codespan::Diagnostic::new(severity)
            .with_code(self.code.name())
            .with_message(&self.message)
            .with_labels(self.labels.iter().enumerate().filter_map(label).collect())
            .with_notes(self.notes.clone())
    }
}
