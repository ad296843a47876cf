//! A rough division of source text into tokens and commands.

/// The symbols of more than one character.
const SYMBOLS: [&str; 17] = [
    "==>", "->", "=>", "<:", ":=", "==", "!=", "<=", ">=", "&&", "||", "++", "|-", "/\\", "{*",
    "::", "|>",
];

/// The tokens of `text`, without its comments. A qualified name is one token.
pub fn tokens(mut text: &str) -> Vec<&str> {
    let (mut found, mut modules) = (Vec::new(), Vec::new());
    while let Some(first) = text.chars().next() {
        let mut length = token_length(text, first);
        // Only the imports tell `M.x` from the end of `lambda X.x`.
        if let [.., "import", _, "as"] = found[..] {
            modules.push(&text[..length]);
        } else if modules.contains(&&text[..length])
            && let Some(member) = text[length..].strip_prefix('.')
            && let Some(letter) = member.chars().next().filter(|it| it.is_alphabetic())
        {
            length += 1 + token_length(member, letter);
        }
        let (token, rest) = text.split_at(length);
        if !first.is_whitespace() && !token.starts_with("//") && !token.starts_with("/*") {
            found.push(token);
        }
        text = rest;
    }
    found
}

fn token_length(text: &str, first: char) -> usize {
    let through = |end: &str| text.find(end).map_or(text.len(), |at| at + end.len());
    let is_in_word = |character: char| {
        (character.is_alphanumeric() && !"λΛ".contains(character)) || "_'^#".contains(character)
    };
    let word = |text: &str| text.find(|character| !is_in_word(character)).unwrap_or(text.len());
    match first {
        '/' if text.starts_with("//") => through("\n"),
        '/' if text.starts_with("/*") => through("*/"),
        '"' | '\'' => {
            let mut is_escaped = false;
            let ends = |character| {
                !std::mem::replace(&mut is_escaped, false) && {
                    is_escaped = character == '\\';
                    character == first
                }
            };
            text[1..].find(ends).map_or(text.len(), |at| at + 2)
        }
        '0'..='9' => {
            // A fraction, or an exponent with a sign, goes on after its mark.
            let (head, rest) = text.split_at(word(text));
            let mark = if head.ends_with('e') { '-' } else { '.' };
            match rest.strip_prefix(mark).and_then(|rest| Some((rest, rest.chars().next()?))) {
                Some((rest, digit @ '0'..='9')) => head.len() + 1 + token_length(rest, digit),
                _ => head.len(),
            }
        }
        _ if is_in_word(first) => word(text),
        _ => {
            SYMBOLS.iter().find(|it| text.starts_with(**it)).map_or(first.len_utf8(), |it| it.len())
        }
    }
}

/// 1 for an opening bracket, −1 for a closing one, and otherwise 0.
pub fn nesting(token: &str) -> i32 {
    match token {
        "(" | "[" | "{" | "{*" => 1,
        ")" | "]" | "}" => -1,
        _ => 0,
    }
}

/// The commands, each with the `;` that ends it.
pub fn commands<'a>(tokens: &[&'a str]) -> Vec<Vec<&'a str>> {
    let mut depth = 0;
    let ends_command = |token: &&str| {
        depth += nesting(token);
        depth == 0 && *token == ";"
    };
    tokens.split_inclusive(ends_command).map(<[_]>::to_vec).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn literals_stay_whole_and_only_outer_semicolons_end_commands() {
        let found = commands(&tokens(r#"λx'. (f "a\";\\"; 2.5e-3); /* ; */ r.a->1; // ;"#));
        let spelled: Vec<_> = found.iter().map(|command| command.join(" ")).collect();
        assert_eq!(spelled, [r#"λ x' . ( f "a\";\\" ; 2.5e-3 ) ;"#, "r . a -> 1 ;"]);
    }

    #[test]
    fn characters_and_qualified_names_stay_whole() {
        let found = tokens(r#"import "m" as M; λX.M.f' ';' '\'' '"'::M.Nil|>r.a"#).join(" ");
        assert_eq!(found, r#"import "m" as M ; λ X . M.f' ';' '\'' '"' :: M.Nil |> r . a"#);
    }
}
