//! The tokens of the language.

use logos::Logos;

macro_rules! keywords {
    ($($word:literal $kind:ident)+) => {
        /// Every word that cannot name a variable or a type.
        pub const KEYWORDS: &[&str] = &[$($word),+];

        impl TokenKind {
            /// What a word is. The generated lexer cannot be left to find keywords: it takes one
            /// for a name if a character outside ASCII follows, as in `Nat→Nat`.
            pub(super) fn of_word(word: &str) -> TokenKind {
                match word {
                    $($word => TokenKind::$kind,)+
                    "_" => TokenKind::Underscore,
                    _ => TokenKind::of_name(word),
                }
            }
        }
    };
}

keywords! {
    "All" All
    "Bool" Bool
    "Float" Float
    "Nat" Nat
    "Some" Some
    "String" String
    "Top" Top
    "Unit" UnitType
    "as" As
    "case" Case
    "data" Data
    "def" Def
    "else" Else
    "false" False
    "fix" Fix
    "if" If
    "import" Import
    "in" In
    "inert" Inert
    "iszero" IsZero
    "lambda" Lambda
    "let" Let
    "letrec" LetRec
    "of" Of
    "pred" Pred
    "succ" Succ
    "then" Then
    "timesfloat" TimesFloat
    "true" True
    "unit" Unit
}

/// The keywords, and the words that begin a form only where they are not names.
pub fn words_of_forms() -> impl Iterator<Item = &'static str> {
    KEYWORDS.iter().copied().chain(["Rec", "opaque", "private", "try", "with"])
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{200B}\u{FEFF}]+")]
#[logos(skip r"//[^\n]*")]
#[rustfmt::skip]
pub enum TokenKind {
    /// A name that starts with anything but a capital.
    #[regex(r"[\p{XID_Start}_&&[^λΛ]][\p{XID_Continue}'′₀-₉]*")] Lower,
    Upper,
    /// `Heap.merge` and `Heap.Tree`, which only [`super::qualify`] makes.
    QualifiedLower,
    QualifiedUpper,
    #[regex(r"'([^'\\\n]|\\[^\nu0-9]|\\[0-9]+|\\u\{[0-9a-zA-Z]*\})'")] Character,
    #[regex(r"[0-9]+")] Integer,
    #[regex(r"[0-9]+\.[0-9]+([eE][+-]?[0-9]+)?")] #[regex(r"[0-9]+[eE][+-]?[0-9]+")] Decimal,
    /// The lexer reads on to the closing quote.
    #[token("\"")] Text,
    /// The lexer skips to the matching `*/`.
    #[token("/*")] Comment,
    #[regex(r"#[a-zA-Z]+")] Directive,

    #[token("∀")] All,
    #[token("∃")] Some,
    #[token("⊤")] Top,
    Bool,
    Float,
    Nat,
    String,
    UnitType,
    #[token("^K")] #[token("^{K}")] KernelMark,
    #[token("^T")] #[token("^⊤")] #[token("^{T}")] #[token("^{⊤}")] TopMark,

    As,
    Case,
    Data,
    Def,
    Else,
    False,
    Fix,
    If,
    Import,
    In,
    Inert,
    IsZero,
    #[token("λ")] #[token("Λ")] #[token("\\")] Lambda,
    Let,
    LetRec,
    Of,
    Pred,
    Succ,
    Then,
    TimesFloat,
    True,
    Unit,
    Underscore,

    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token(",")] Comma,
    #[token(".")] Dot,
    #[token(":")] Colon,
    #[token("::")] DoubleColon,
    #[token(";")] Semicolon,
    #[token("=")] Equals,
    #[token("|")] Bar,
    #[token("@")] At,
    #[token("!")] Bang,
    #[token("->")] #[token("→")] Arrow,
    #[token("=>")] #[token("==>")] #[token("⇒")] FatArrow,
    /// A `=>` between two kinds.
    KindArrow,
    #[token("/\\")] #[token("∧")] Wedge,
    #[token("<:")] #[token("≤")] Subtype,
    #[token("|-")] #[token("⊢")] Turnstile,

    #[token(":=")] Assign,
    #[token("|>")] Pipe,
    #[token("||")] Or,
    #[token("&&")] And,
    #[token("==")] Equal,
    #[token("!=")] NotEqual,
    #[token("<")] Less,
    #[token("<=")] LessOrEqual,
    #[token(">")] Greater,
    #[token(">=")] GreaterOrEqual,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("++")] Concat,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("%")] Percent,

    UnclosedText,
    UnclosedComment,
    /// A character that starts no token.
    Stray,
    End,
}

impl TokenKind {
    pub(super) fn of_name(name: &str) -> TokenKind {
        if name.starts_with(char::is_uppercase) { TokenKind::Upper } else { TokenKind::Lower }
    }

    /// Whether this is a keyword here but a name in TAPL's `fullfsub`.
    pub(crate) fn is_own_keyword(self) -> bool {
        matches!(self, TokenKind::Def | TokenKind::Data | TokenKind::Case | TokenKind::Of)
    }

    /// Whether this can name a type or a constructor.
    pub fn is_capitalised(self) -> bool {
        matches!(self, TokenKind::Upper | TokenKind::QualifiedUpper)
    }

    pub fn is_name(self) -> bool {
        self.is_capitalised() || matches!(self, TokenKind::Lower | TokenKind::QualifiedLower)
    }

    pub(crate) fn is_label(self) -> bool {
        self == TokenKind::Lower || self.is_own_keyword()
    }

    /// How this token changes the number of open brackets.
    pub fn nesting(self) -> isize {
        match self {
            TokenKind::OpenParen | TokenKind::OpenBrace | TokenKind::OpenBracket => 1,
            TokenKind::CloseParen | TokenKind::CloseBrace | TokenKind::CloseBracket => -1,
            _ => 0,
        }
    }
}
