//! What could be typed at a cursor.
//!
//! A placeholder takes the place of the word at the cursor, the command around it is finished if
//! it does not parse, and the checker says what it has in scope when it meets the placeholder.

use std::ops::Range;

use fsub_frontend::check::{Environment, Index, Loader};
use fsub_frontend::names::Symbol;
use fsub_frontend::print::{Style, show_types};
use fsub_frontend::source::Span;
use fsub_frontend::syntax::{TokenKind, words_of_forms};
use fsub_frontend::tables::Tables;
use fsub_frontend::types::{Node, Type};

use super::fragment::{Fragment, finish, tokens};
use crate::input::{Input, library};

const VARIABLE: &str = "placeholder'";
const CAPITALISED: &str = "Placeholder'";
const DIRECTIVES: &[&str] = &["#check", "#equal", "#normalize", "#sub", "#system", "#type"];

/// The program that the text continues.
pub struct Context<'a> {
    pub tables: &'a Tables,
    pub environment: &'a Environment,
    pub loader: &'a mut dyn Loader,
    /// The name of the file that holds the text.
    pub name: &'a str,
    pub unicode: bool,
}

pub struct Completion {
    /// Where the word before the cursor starts.
    pub start: usize,
    /// Sorted, and not yet filtered by that word.
    pub candidates: Vec<Candidate>,
}

pub struct Candidate {
    pub name: String,
    pub role: Role,
    pub ty: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Variable,
    Constructor,
    Type,
    Field,
    Keyword,
    Module,
}

impl Context<'_> {
    /// The lines of `text` end in LF.
    pub fn complete(&mut self, text: &str, cursor: usize) -> Completion {
        let start = text[..cursor].trim_end_matches(continues_name).len();
        let end = text.len() - text[cursor..].trim_start_matches(continues_name).len();
        let start = end - text[start..end].trim_start_matches(['λ', 'Λ']).len();
        let start = start.min(cursor);
        let probe = format!("{}{VARIABLE}", &text[..start]);
        let mut preceding = tokens(&probe).rev();
        let (start, mut candidates) = match (preceding.next(), preceding.next()) {
            (Some((TokenKind::UnclosedText, string)), Some((TokenKind::Import, _))) => {
                (string.start + 1, words(library::paths(), Role::Module))
            }
            _ if text[..start].ends_with('#') => {
                (start - 1, words(DIRECTIVES.iter().copied(), Role::Keyword))
            }
            (Some((TokenKind::Lower, word)), _) if word == (start..probe.len()) => {
                (start, self.candidates(text, start..end))
            }
            // In a comment or a string.
            _ => (start, Vec::new()),
        };
        candidates.sort_by(|left, right| left.name.cmp(&right.name));
        Completion { start, candidates }
    }

    fn candidates(&mut self, text: &str, word: Range<usize>) -> Vec<Candidate> {
        let mut spoilt = word.clone();
        for placeholder in [VARIABLE, CAPITALISED] {
            let mut text = text.to_owned();
            text.replace_range(word.clone(), placeholder);
            let hole = word.start..word.start + placeholder.len();
            let command = Fragment::parse(self.name, &text).command_at(word.start);
            if let Some((command, false)) = command {
                spoilt = command.start..command.end.max(hole.end) - hole.len() + word.len();
                let Some(finished) = finish(self.name, &text[command.start..hole.end]) else {
                    continue;
                };
                text.replace_range(command.start..command.end.max(hole.end), &(finished + ";"));
            }
            if let Some(found) = self.ask_checker(text, hole) {
                return found;
            }
        }
        // The command is beyond repair, or the word is a new name: only the globals are known.
        let alone = format!("{}{VARIABLE};{}", &text[..spoilt.start], &text[spoilt.end..]);
        self.ask_checker(alone, spoilt.start..spoilt.start + VARIABLE.len()).unwrap_or_default()
    }

    /// `None` if the checker never looks the placeholder up, as a name or as a field.
    fn ask_checker(&mut self, text: String, hole: Range<usize>) -> Option<Vec<Candidate>> {
        let (mut tables, mut environment) = (self.tables.clone(), self.environment.clone());
        let is_capitalised = text[hole.start..].starts_with(CAPITALISED);
        let follows_dot = tokens(&text[..hole.start]).next_back().map(|token| token.0);
        let follows_dot = follows_dot == Some(TokenKind::Dot);
        let before = text[..hole.start].strip_suffix('.').unwrap_or_default();
        let qualifier = format!("{}.", &before[before.trim_end_matches(continues_name).len()..]);
        let input = Input::Text { name: self.name.to_owned(), text };
        let (file, _) = input.load(&mut tables.sources).ok()?;
        let origin = tables.sources.span(file).start;
        let hole = Span { start: origin + hole.start as u32, end: origin + hole.end as u32 };
        environment.index = Some(Index { cursor: Some(hole.end), ..Index::default() });
        let system = environment.check(&mut tables, file, &input.key(), self.loader).program.system;
        let index = environment.index?;

        let style = Style { system, unicode: self.unicode };
        if index.candidates.is_empty() {
            let record = projected(&index, hole).filter(|_| follows_dot)?;
            let fields = fields(&mut tables, record).into_iter();
            let field = |(label, ty)| describe(&tables, style, label, Some(ty), Role::Field);
            return Some(fields.map(field).collect());
        }
        let mut names = names(&tables, style, &index, is_capitalised);
        if names.iter().any(|it| it.name.starts_with(&qualifier)) {
            names.retain(|it| it.name.starts_with(&qualifier));
            names.iter_mut().for_each(|it| it.name.replace_range(..qualifier.len(), ""));
        }
        Some(names)
    }
}

fn continues_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\'' | '′')
}

fn words<'a>(names: impl IntoIterator<Item = &'a str>, role: Role) -> Vec<Candidate> {
    names.into_iter().map(|name| Candidate { name: name.to_owned(), role, ty: None }).collect()
}

fn describe(
    tables: &Tables,
    style: Style,
    name: Symbol,
    ty: Option<Type>,
    role: Role,
) -> Candidate {
    let ty = ty.filter(|&ty| !tables.types.summary(ty).has_error);
    let ty = ty.and_then(|ty| show_types(tables, style, &[ty]).texts.pop());
    Candidate { name: tables.names[name].to_owned(), role, ty }
}

/// The names in scope, and the keywords of their kind.
fn names(tables: &Tables, style: Style, index: &Index, needs_capital: bool) -> Vec<Candidate> {
    let has_capital =
        |name: &str| name.rsplit('.').next().is_some_and(|it| it.starts_with(char::is_uppercase));
    // Among terms there are always the predefined functions.
    let are_types = index.candidates.iter().all(|&(name, _)| has_capital(&tables.names[name]));
    let candidate = |&(name, ty): &(Symbol, Option<Type>)| {
        let role = match &tables.names[name] {
            _ if are_types => Role::Type,
            text if has_capital(text) => Role::Constructor,
            "_" | VARIABLE => return None,
            _ if needs_capital => return None,
            _ => Role::Variable,
        };
        Some(describe(tables, style, name, ty, role))
    };
    let fits = |word: &&str| if are_types { has_capital(word) } else { !has_capital(word) };
    let keywords = words_of_forms().filter(fits).filter(|_| are_types || !needs_capital);
    index.candidates.iter().filter_map(candidate).chain(words(keywords, Role::Keyword)).collect()
}

/// The type of `r` in `r.label`, where `label` is at `hole`.
fn projected(index: &Index, hole: Span) -> Option<Type> {
    let around = index.types.keys().filter(|span| span.end == hole.end && span.start < hole.start);
    let projection = around.max_by_key(|span| span.start)?;
    let before = Span { start: projection.start, end: hole.start };
    let inside = index.types.iter().filter(|(span, _)| before.contains(**span));
    inside.max_by_key(|(span, _)| span.end - span.start).map(|(_, &ty)| ty)
}

fn fields(tables: &mut Tables, record: Type) -> Vec<(Symbol, Type)> {
    let of_shape =
        |shape| if let Node::Record(fields) = shape { fields.to_vec() } else { Vec::new() };
    let record = tables.types.contents(record);
    let mut fields: Vec<_> = tables.types.shapes(record).into_iter().flat_map(of_shape).collect();
    fields.sort_by_key(|field| field.0);
    fields.dedup_by_key(|field| field.0);
    fields
}
