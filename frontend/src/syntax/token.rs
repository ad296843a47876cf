//! The tokens of the language.

use logos::Logos;

/// Every word that cannot name a variable or a type.
pub const KEYWORDS: &[&str] = &[
    "All",
    "Bool",
    "Float",
    "Nat",
    "Some",
    "String",
    "Top",
    "Unit",
    "as",
    "case",
    "data",
    "def",
    "else",
    "false",
    "fix",
    "if",
    "import",
    "in",
    "inert",
    "iszero",
    "lambda",
    "let",
    "letrec",
    "of",
    "pred",
    "succ",
    "then",
    "timesfloat",
    "true",
    "unit",
];

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{200B}\u{FEFF}]+")]
#[logos(skip r"//[^\n]*")]
#[rustfmt::skip]
pub enum TokenKind {
    /// A name that starts with anything but a capital.
    #[regex(r"[\p{XID_Start}_&&[^λΛ]][\p{XID_Continue}'′₀-₉]*")] Lower,
    Upper,
    #[regex(r"[0-9]+")] Integer,
    #[regex(r"[0-9]+\.[0-9]+([eE][+-]?[0-9]+)?")] #[regex(r"[0-9]+[eE][+-]?[0-9]+")] Decimal,
    /// The lexer reads on to the closing quote.
    #[token("\"")] Text,
    /// The lexer skips to the matching `*/`.
    #[token("/*")] Comment,
    #[regex(r"#[a-zA-Z]+")] Directive,

    #[token("All")] #[token("∀")] All,
    #[token("Some")] #[token("∃")] Some,
    #[token("Top")] #[token("⊤")] Top,
    #[token("Bool")] Bool,
    #[token("Float")] Float,
    #[token("Nat")] Nat,
    #[token("String")] String,
    #[token("Unit")] UnitType,
    #[token("^K")] KernelMark,
    #[token("^T")] #[token("^⊤")] TopMark,

    #[token("as")] As,
    #[token("case")] Case,
    #[token("data")] Data,
    #[token("def")] Def,
    #[token("else")] Else,
    #[token("false")] False,
    #[token("fix")] Fix,
    #[token("if")] If,
    #[token("import")] Import,
    #[token("in")] In,
    #[token("inert")] Inert,
    #[token("iszero")] IsZero,
    #[token("lambda")] #[token("λ")] #[token("Λ")] #[token("\\")] Lambda,
    #[token("let")] Let,
    #[token("letrec")] LetRec,
    #[token("of")] Of,
    #[token("pred")] Pred,
    #[token("succ")] Succ,
    #[token("then")] Then,
    #[token("timesfloat")] TimesFloat,
    #[token("true")] True,
    #[token("unit")] Unit,
    #[token("_", priority = 10)] Underscore,

    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token(",")] Comma,
    #[token(".")] Dot,
    #[token(":")] Colon,
    #[token(";")] Semicolon,
    #[token("=")] Equals,
    #[token("|")] Bar,
    #[token("!")] Bang,
    #[token("->")] #[token("→")] Arrow,
    #[token("=>")] #[token("==>")] #[token("⇒")] FatArrow,
    #[token("/\\")] #[token("∧")] Wedge,
    #[token("<:")] #[token("≤")] Subtype,
    #[token("|-")] #[token("⊢")] Turnstile,

    #[token(":=")] Assign,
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
    /// Whether this is a keyword here but a name in TAPL's `fullfsub`.
    pub fn is_own_keyword(self) -> bool {
        matches!(self, TokenKind::Def | TokenKind::Data | TokenKind::Case | TokenKind::Of)
    }

    pub fn is_label(self) -> bool {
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
