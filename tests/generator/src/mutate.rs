//! Random edits of existing programs.
//!
//! The edits know brackets and the sorts of tokens, so that most results parse, but nothing of
//! types or scopes. They reach programs that generation by types never plans.

use std::ops::Range;

use crate::Seed;
use crate::choices::Choices;
use crate::tokens::{commands, nesting, tokens};

/// About so many of a program's expressions and questions are kept, which makes it cheap to run.
const USES_KEPT: usize = 5;

const KEYWORDS: &str = "All All^K All^T Some Some^K Some^T as case data def else fix if import in \
    lambda λ Λ let letrec of opaque private then";

/// What may stand before a definition, to keep it from other files.
const VISIBILITIES: [&str; 2] = ["private", "opaque"];

/// Tokens that can stand for each other.
const FAMILIES: [&str; 10] = [
    "+ - * / % ++",
    "== != < <= > >=",
    "&& ||",
    "succ pred iszero fix ref not",
    "All All^K All^T",
    "Some Some^K Some^T",
    "Nat Int Float Bool String Unit Top",
    "Ref Source Sink Array ArraySource ArraySink",
    "let letrec",
    "true false",
];

const NUMBERS: &str = "0 1 2 3 (-1) 7 64 4611686018427387903 (-4611686018427387904)";
const ATOMS: &str = "_ {} unit top 0 (-1) 1.5 \"\" true Nil None (fail\"mutant\") (lambda(m).m)";

/// What is put before and after an atom. Most leave its value as it was.
const WRAPPINGS: [(&str, &str); 12] = [
    ("((lambda m. m)", ")"),
    ("((lambda m. lambda n. n m)", "(lambda m. m))"),
    ("(let m =", "in m)"),
    ("(if iszero (argumentCount unit) then", "else fail \"mutant\")"),
    ("(!(ref", "))"),
    ("(arrayGet (arrayMake 2", ") 1)"),
    ("({m =", "}.m)"),
    ("(case <m =", "> of <m = m> => m)"),
    ("(print \"m\";", ")"),
    ("(lambda m.", "m)"),
    ("((lambda M.", ") [Top])"),
    ("{", "}"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Keyword,
    Symbol,
    Variable,
    Capitalised,
    Number,
    Text,
    Bracket,
}

fn sort(token: &str) -> Sort {
    let name = if token.starts_with(char::is_uppercase) { unqualified(token) } else { token };
    match name.chars().next() {
        _ if nesting(token) > 0 => Sort::Bracket,
        _ if KEYWORDS.split(' ').any(|keyword| keyword == token) => Sort::Keyword,
        Some('"') => Sort::Text,
        Some('0'..='9' | '\'') => Sort::Number,
        Some(first) if first.is_uppercase() => Sort::Capitalised,
        Some(first) if first.is_lowercase() || first == '_' => Sort::Variable,
        _ => Sort::Symbol,
    }
}

fn unqualified(name: &str) -> &str {
    name.split_once('.').map_or(name, |(_, member)| member)
}

/// `command` without its `private` or `opaque`.
fn unmarked<'c, 'a>(command: &'c [&'a str]) -> &'c [&'a str] {
    match command {
        [first, next, ..] if VISIBILITIES.contains(first) && sort(next) != Sort::Symbol => {
            &command[1..]
        }
        _ => command,
    }
}

/// `original` with a few edits, and without some of the commands that define nothing.
pub fn mutant(original: &str, seed: &Seed) -> String {
    let mut choices = Choices::new(seed);
    let mut commands = commands(&tokens(original));
    let uses = commands.iter().filter(|command| is_use(command)).count();
    commands.retain(|command| !is_use(command) || choices.below(uses) < USES_KEPT);
    for _ in 0..choices.pick(&[1, 1, 1, 2, 2, 3]) {
        let choices = choices.part(0);
        if !choices.are_simplest() && !commands.is_empty() {
            Editor::edit_one(choices, &mut commands);
        }
    }
    // Each command is a part, so that shrinking can remove it.
    commands.retain(|_| !choices.part(0).are_simplest());
    commands.iter().map(|command| command.join(" ") + "\n").collect()
}

fn is_use(command: &[&str]) -> bool {
    let command = unmarked(command);
    // A pattern in brackets counts as one name.
    let head = atoms(command).next().filter(|atom| atom.start == 0).map_or(1, |atom| atom.end);
    let binds = matches!(command[head..], ["=" | ":" | "<:" | "@", ..]) || command[1..] == [";"];
    let declares = matches!(command[0], "def" | "data" | "import" | "#system");
    !binds && !declares && (sort(command[0]) != Sort::Capitalised || !command.contains(&"="))
}

struct Editor<'a, 's> {
    choices: Choices<'s>,
    command: Vec<&'a str>,
    /// Where new tokens come from: this command, or the whole program.
    donor: Vec<&'a str>,
}

type Edit<'a, 's> = fn(&mut Editor<'a, 's>) -> Option<()>;

impl<'a, 's> Editor<'a, 's> {
    fn edit_one(mut choices: Choices<'s>, commands: &mut [Vec<&'a str>]) {
        let lengths: Vec<_> = commands.iter().map(Vec::len).zip(0..).collect();
        let index = choices.weighted(&lengths);
        let donor = if choices.percent(30) { commands.concat() } else { commands[index].clone() };
        let mut editor = Editor { choices, command: std::mem::take(&mut commands[index]), donor };
        let edits: [(usize, Edit<'a, 's>); 10] = [
            (5, Self::replace_by_relative),
            (5, Self::replace_by_same_sort),
            (2, Self::replace_by_any_atom),
            (5, Self::wrap),
            (6, Self::remove_annotation),
            (2, Self::swap_neighbours),
            (1, Self::remove_atom),
            (1, Self::repeat_atom),
            (1, Self::change_visibility),
            (2, Self::remove_qualifier),
        ];
        // An edit gives up if the command has no place for it.
        (0..10).find_map(|_| editor.choices.weighted(&edits)(&mut editor));
        commands[index] = editor.command;
    }

    fn pick<T: Clone>(&mut self, items: impl Iterator<Item = T>) -> Option<T> {
        let items: Vec<_> = items.collect();
        (!items.is_empty()).then(|| self.choices.pick(&items))
    }

    /// An atom after the first `=`, where edits seldom spoil the syntax.
    fn atom(&mut self) -> Option<Range<usize>> {
        let header = self.command.iter().position(|token| *token == "=");
        let start = header.filter(|_| !is_use(&self.command)).unwrap_or(0);
        let binds = |atom: &Range<usize>| {
            let before = atom.start.checked_sub(1).map(|index| self.command[index]);
            matches!(before, Some("lambda" | "let" | "letrec" | "import"))
                || matches!(self.command.get(atom.end), Some(&("=" | ":")))
        };
        let all: Vec<_> =
            atoms(&self.command).filter(|atom| atom.start >= start && !binds(atom)).collect();
        self.pick(all.into_iter())
    }

    fn replace(&mut self, place: Range<usize>, new: &[&'a str]) -> Option<()> {
        let differs = self.command[place.clone()] != *new;
        self.command.splice(place, new.iter().copied());
        differs.then_some(())
    }

    fn replace_by_relative(&mut self) -> Option<()> {
        let family = |token: &str| match token.parse::<u64>() {
            Ok(_) => Some(NUMBERS),
            Err(_) => FAMILIES.into_iter().find(|it| it.split(' ').any(|member| member == token)),
        };
        let places: Vec<_> =
            self.command.iter().zip(0..).filter_map(|(it, at)| Some((at, family(it)?))).collect();
        let (at, family) = self.pick(places.into_iter())?;
        let new = self.pick(family.split(' '))?;
        self.replace(at..at + 1, &[new])
    }

    fn replace_by_same_sort(&mut self) -> Option<()> {
        let (place, donor) = (self.atom()?, self.donor.clone());
        let old = self.command[place.start];
        let is_alike = |new: &str| sort(new) == sort(old) && (nesting(old) == 0 || new == old);
        let new = self.pick(atoms(&donor).filter(|atom| is_alike(donor[atom.start])))?;
        self.replace(place, &donor[new])
    }

    fn replace_by_any_atom(&mut self) -> Option<()> {
        let (place, donor) = (self.atom()?, self.donor.clone());
        let new = match self.choices.percent(50) {
            true => donor[self.pick(atoms(&donor))?].to_vec(),
            false => tokens(self.pick(ATOMS.split(' '))?),
        };
        self.replace(place, &new)
    }

    fn wrap(&mut self) -> Option<()> {
        let (place, (before, after)) = (self.atom()?, self.choices.pick(&WRAPPINGS));
        let is_type = self.command[place.start] == "[" || is_capitalised(self.command[place.start]);
        let is_label = place.start > 0 && self.command[place.start - 1] == ".";
        let new = [&tokens(before), &self.command[place.clone()], &tokens(after)].concat();
        (!is_type && !is_label).then(|| self.replace(place, &new))?
    }

    /// Removes a type argument, or the type of a `lambda`'s parameter.
    fn remove_annotation(&mut self) -> Option<()> {
        let command = self.command.clone();
        let arguments = atoms(&command).filter(|atom| command[atom.start] == "[");
        let is_def = unmarked(&command)[0] == "def";
        let header = command.iter().position(|token| *token == "=").filter(|_| is_def);
        let parameters = (2..command.len())
            .filter(|&at| command[at] == ":" && matches!(command[at - 2], "lambda" | "λ"))
            .filter_map(|at| Some(at..at + command[at..].iter().position(|it| *it == ".")?));
        let place = self.pick(arguments.filter(|it| Some(it.start) > header).chain(parameters))?;
        self.replace(place, &[])
    }

    fn swap_neighbours(&mut self) -> Option<()> {
        let first = self.atom()?;
        let second = atoms(&self.command).find(|atom| atom.start >= first.end)?;
        let parts = [second.clone(), first.end..second.start, first.clone()];
        let new = parts.map(|part| &self.command[part]).concat();
        (second.start <= first.end + 1).then(|| self.replace(first.start..second.end, &new))?
    }

    fn remove_atom(&mut self) -> Option<()> {
        let place = self.atom()?;
        (place.len() < self.command.len()).then(|| self.replace(place, &[]))?
    }

    fn repeat_atom(&mut self) -> Option<()> {
        let place = self.atom()?;
        self.replace(place.clone(), &self.command[place].repeat(2))
    }

    /// Adds, changes or removes the `private` or `opaque` of a definition.
    fn change_visibility(&mut self) -> Option<()> {
        let rest = unmarked(&self.command);
        let (place, is_data) = (0..self.command.len() - rest.len(), rest[0] == "data");
        if is_use(rest) || matches!(rest[0], "import" | "#system") {
            return None;
        }
        let words = &VISIBILITIES[..1 + usize::from(is_data)];
        let new = self.pick(words.iter().map(|word| vec![*word]).chain([Vec::new()]))?;
        self.replace(place, &new)
    }

    fn remove_qualifier(&mut self) -> Option<()> {
        let is_qualified =
            |token: &str| token.starts_with(char::is_uppercase) && token.contains('.');
        let places: Vec<_> =
            (0..self.command.len()).filter(|&at| is_qualified(self.command[at])).collect();
        let at = self.pick(places.into_iter())?;
        self.replace(at..at + 1, &[unqualified(self.command[at])])
    }
}

fn is_capitalised(token: &str) -> bool {
    sort(token) == Sort::Capitalised
}

/// The names, the literals, and the brackets with what they enclose.
fn atoms(tokens: &[&str]) -> impl Iterator<Item = Range<usize>> {
    let starts = |&at: &usize| !matches!(sort(tokens[at]), Sort::Keyword | Sort::Symbol);
    (0..tokens.len()).filter(starts).filter_map(|start| {
        let mut depth = 0;
        let closes = |token: &&str| {
            depth += nesting(token);
            depth == 0
        };
        Some(start..start + tokens[start..].iter().position(closes)? + 1)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marked_definitions_and_those_of_patterns_are_no_uses() {
        let text = "private x = 1; opaque data D = K; {a = p, b = q} = r; {a = 1}; private + 1;";
        let uses: Vec<_> = commands(&tokens(text)).iter().map(|command| is_use(command)).collect();
        assert_eq!(uses, [false, false, false, true, true]);
    }

    #[test]
    fn edits_reach_qualifiers_and_visibility() {
        let original = "import \"m\" as M; opaque data D = K; private x = M.y;";
        let all: Vec<_> = (0..500).map(|number| mutant(original, &Seed::new(number))).collect();
        for line in ["private data D = K ;", "x = M.y ;", "private x = y ;"] {
            assert!(all.iter().any(|text| text.lines().any(|own| own == line)), "{line}");
        }
    }
}
