//! Formulas and the user's text, as LaTeX that pdflatex can always set.

use std::fmt::Write;

use fsub_frontend::print::{Formula, Token};
use fsub_frontend::syntax::words_of_forms;

use crate::explain::abridge;

/// How many characters of a name or a string are shown, and how many lines of a formula.
const MAX_WORD: usize = 40;
const MAX_LINES: usize = 12;
/// The width of a character that is shown by its code, in ordinary characters.
const CODE_WIDTH: usize = 4;

/// The longest come first. TeX puts its own room around these.
const SYMBOLS: [(&str, &str); 25] = [
    ("⊢ₐ", r"\fsubTurnstile_A "),
    ("⊢ₘ", r"\fsubTurnstile_M "),
    ("^K ", r"^{\fsubKernel}"),
    ("^⊤ ", r"^{\fsubTop}"),
    ("...", r"\ldots "),
    ("Θ*", r"\fsubContext^{*}"),
    ("<:", r"\fsubBelow "),
    ("=>", r"\Rightarrow "),
    (":=", ":="),
    ("<=", r"\leq "),
    (">=", r"\geq "),
    ("!=", r"\neq "),
    ("⊢", r"\fsubTurnstile "),
    ("⊣", r"\dashv "),
    ("→", r"\fsubArrow "),
    ("∧", r"\fsubMeet "),
    ("=", "="),
    (":", ":"),
    (",", ","),
    ("|", r"\mid "),
    ("∀", r"\fsubAll "),
    ("∃", r"\fsubSome "),
    ("⊤", r"\fsubTop "),
    ("λ", r"\fsubLambda "),
    ("Λ", r"\fsubTypeLambda "),
];

/// A formula for math mode, on as many lines as it needs.
pub struct Math {
    pub source: String,
    pub width: usize,
    pub lines: usize,
}

/// A piece of a formula that is not broken.
struct Atom {
    source: String,
    width: usize,
    /// Whether a space beside it is left to TeX.
    is_spaced: bool,
}

impl Math {
    pub fn new(formula: &Formula, room: usize) -> Math {
        let mut lines = vec![(String::new(), 0)];
        let mut follows_spaced = true;
        let atoms: Vec<Option<Atom>> = formula.0.iter().flat_map(atoms).collect();
        for word in atoms.split(Option::is_none).filter(|word| !word.is_empty()) {
            let mut whole = word.iter().flatten().map(|atom| atom.width).sum::<usize>();
            for (index, atom) in word.iter().flatten().enumerate() {
                // A word is broken only if no line could hold it.
                let (count, needed) = (
                    lines.len(),
                    if whole > room { atom.width } else { std::mem::take(&mut whole) },
                );
                let (source, width) = &mut lines[count - 1];
                if *width > 0
                    && needed > 0
                    && *width + needed >= room
                    && !atom.source.starts_with('^')
                {
                    lines.push((format!("\\quad{{}}{}", atom.source), atom.width + 2));
                } else {
                    *source +=
                        if index > 0 || follows_spaced || atom.is_spaced { "" } else { "\\;" };
                    *source += &atom.source;
                    *width += atom.width + usize::from(index == 0);
                }
                follows_spaced = atom.is_spaced;
            }
        }
        if lines.len() > MAX_LINES {
            lines.splice(
                MAX_LINES / 2..=lines.len() - MAX_LINES / 2,
                [("\\quad\\vdots".to_owned(), 0)],
            );
        }
        let (width, count) = (lines.iter().map(|line| line.1).max().unwrap_or(0), lines.len());
        let rows = lines.into_iter().map(|line| line.0).collect::<Vec<_>>().join("\\\\\n");
        let source = if count > 1 {
            format!("\\begin{{array}}[b]{{@{{}}l@{{}}}}{rows}\\end{{array}}")
        } else {
            rows
        };
        Math { source, width, lines: count }
    }
}

/// `None` is a space.
fn atoms(token: &Token) -> Vec<Option<Atom>> {
    let atom = |source, text: &str| Some(Atom { source, width: width(text), is_spaced: false });
    let mut rest = match token {
        Token::Space => return vec![None],
        Token::Name(text) => return vec![atom(name(&shorten(text)), &shorten(text))],
        Token::Quotation(text) => {
            return vec![atom(
                format!("\\fsubString{{{}}}", typewriter(&shorten(text))),
                &shorten(text),
            )];
        }
        Token::Syntax(text) => text.as_str(),
    };
    let mut atoms = Vec::new();
    while let Some(first) = rest.chars().next() {
        let is_word = |character: char| character.is_alphanumeric() || "_'".contains(character);
        let word = &rest[..rest.find(|character| !is_word(character)).unwrap_or(rest.len())];
        let (length, next) = if let Some(&(text, source)) =
            SYMBOLS.iter().find(|symbol| rest.starts_with(symbol.0))
        {
            let is_spaced = !"∀∃⊤λΛ^.Θ".contains(first);
            (
                text.len(),
                Some(Atom {
                    source: source.to_owned(),
                    width: 1 + usize::from(is_spaced),
                    is_spaced,
                }),
            )
        } else if let Some(number) =
            word.strip_prefix('Θ').filter(|number| number.parse::<u32>().is_ok())
        {
            (word.len(), atom(format!("\\fsubContext_{{{number}}}"), number))
        } else if words_of_forms().any(|own| own == word) {
            (word.len(), atom(format!("\\fsubKeyword{{{word}}}"), word))
        } else if first.is_ascii_digit() {
            (word.len(), atom(format!("\\mbox{{{}}}", prose(&shorten(word))), &shorten(word)))
        } else if !word.is_empty() {
            (word.len(), atom(name(&shorten(word)), &shorten(word)))
        } else if "{}".contains(first) {
            (1, atom(format!("\\{first}"), "."))
        } else if first == ' ' {
            (1, None)
        } else if "()[].;+-*/<>!?".contains(first) {
            // TeX would put room around the signs.
            (
                1,
                atom(
                    if "()[].".contains(first) {
                        first.to_string()
                    } else {
                        format!("{{{first}}}")
                    },
                    ".",
                ),
            )
        } else {
            (first.len_utf8(), atom(format!("\\mbox{{{}}}", prose(&rest[..first.len_utf8()])), "."))
        };
        atoms.push(next);
        rest = &rest[length..];
    }
    atoms
}

fn shorten(text: &str) -> String {
    let limit = MAX_WORD * text.chars().count() / width(text).max(1);
    if text.chars().count() <= limit { text.to_owned() } else { abridge(text, limit.max(4)) }
}

fn width(text: &str) -> usize {
    text.chars()
        .map(|character| {
            if character.is_ascii() || has_glyph(character) || greek(character).is_some() {
                1
            } else {
                CODE_WIDTH
            }
        })
        .sum()
}

/// The digits at the end of a name become a subscript.
fn name(text: &str) -> String {
    let stem = text.trim_end_matches(|it: char| it.is_ascii_digit() || it == '\'');
    let mut source = match stem.as_bytes() {
        [letter] if letter.is_ascii_alphabetic() => stem.to_owned(),
        bytes if bytes.iter().all(u8::is_ascii_alphanumeric) => format!("\\fsubName{{{stem}}}"),
        _ => format!("\\mbox{{\\itshape {}}}", prose(stem)),
    };
    for run in text.as_bytes()[stem.len()..]
        .chunk_by(|one, other| one.is_ascii_digit() == other.is_ascii_digit())
    {
        let run = String::from_utf8_lossy(run);
        source = if run.starts_with('\'') {
            format!("{{{source}}}{run}")
        } else {
            format!("{{{source}}}_{{{run}}}")
        };
    }
    source
}

/// The name of a rule, whose digits are subscripts.
pub fn label(rule: &str) -> String {
    let piece = |character: char| {
        if character.is_ascii_digit() {
            format!("$_{character}$")
        } else {
            prose(&character.to_string())
        }
    };
    rule.chars().map(piece).collect()
}

fn greek(character: char) -> Option<&'static str> {
    const GREEK: [&str; 25] = [
        "\\alpha",
        "\\beta",
        "\\gamma",
        "\\delta",
        "\\epsilon",
        "\\zeta",
        "\\eta",
        "\\theta",
        "\\iota",
        "\\kappa",
        "\\lambda",
        "\\mu",
        "\\nu",
        "\\xi",
        "o",
        "\\pi",
        "\\rho",
        "\\varsigma",
        "\\sigma",
        "\\tau",
        "\\upsilon",
        "\\phi",
        "\\chi",
        "\\psi",
        "\\omega",
    ];
    GREEK.get((character as usize).checked_sub('α' as usize)?).copied()
}

/// Whether LaTeX's usual fonts have this letter of Latin-1.
fn has_glyph(character: char) -> bool {
    ('À'..='ÿ').contains(&character) && !"Ð×Þð÷þ".contains(character)
}

/// Any text, for text mode.
pub fn prose(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars().filter(|&character| character != '`') {
        let symbol =
            SYMBOLS.iter().find(|symbol| !character.is_ascii() && symbol.0.chars().eq([character]));
        let _ = match (symbol.map(|symbol| symbol.1).or(greek(character)), character) {
            (Some(symbol), _) => write!(escaped, "${{{symbol}}}$"),
            (_, '<' | '>' | '|') => write!(escaped, "${{{character}}}$"),
            (_, '\\') => write!(escaped, "$\\backslash$"),
            (_, '"') => write!(escaped, "\\texttt{{\\char34}}"),
            (_, '#' | '$' | '%' | '&' | '_' | '{' | '}') => write!(escaped, "\\{character}"),
            (_, '^' | '~') => write!(escaped, "\\{character}{{}}"),
            // The braces keep two of them from becoming a dash.
            (_, '-') => write!(escaped, "{{-}}"),
            _ if (' '..='~').contains(&character) || has_glyph(character) => {
                write!(escaped, "{character}")
            }
            // pdflatex has no glyph for most of Unicode.
            _ => write!(escaped, "{{\\tiny U+{:04X}}}\\allowbreak{{}}", u32::from(character)),
        };
    }
    escaped
}

/// Any text, for a typewriter font, which has all of ASCII.
pub fn typewriter(text: &str) -> String {
    let piece = |character: char| match character {
        ' ' => "\\ ".to_owned(),
        _ if character.is_ascii_alphanumeric() || ".,;:()[]=+*/".contains(character) => {
            character.to_string()
        }
        _ if character.is_ascii_graphic() => format!("{{\\char{}}}", u32::from(character)),
        _ => prose(&character.to_string()),
    };
    text.chars().map(piece).collect()
}
