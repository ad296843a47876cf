//! `:doc` and `:browse`, which say what names mean.

use std::io;

use fsub_frontend::check::{Sense, Visible};
use fsub_frontend::errors::{Code, Diagnostic};
use fsub_frontend::print::{Style, quote, show_declaration, show_type};
use fsub_frontend::source::{Sources, Span};
use fsub_frontend::tables::Tables;
use fsub_frontend::types::TypeName;

use super::{Session, predefined, views};
use crate::analysis::comment_after;
use crate::input::{Input, library};
use crate::pipeline::Compiler;

/// The name under which a module is imported in order to list it.
const BROWSED: &str = "Browsed'";

pub fn doc(session: &mut Session, name: &str) -> io::Result<()> {
    let style = session.style();
    if let Some(text) = explain(&mut session.compiler, style, name) {
        return session.say(&text);
    }
    if let Some(meaning) = predefined::meaning(name) {
        return session.say(&format!("{name}\n{}", indented(meaning)));
    }
    let Some(module) = library::defining(name) else {
        let error = Diagnostic::error(Code::UnknownName, format!("nothing is called `{name}`"));
        return session
            .report(&error.note("`:browse` lists your names, and `:browse std/list` a module's"));
    };
    let import = format!("import {}", quote(module));
    views::say(session, std::slice::from_ref(&import), |compiler, _| {
        Ok(match explain(compiler, style, name) {
            Some(text) => format!("{text}\n  To use it, enter `{import}`."),
            None => format!("`{name}` is private to {module}."),
        })
    })
}

/// `module` is a path, the name of a qualified import, or empty for the session's own names.
pub fn browse(session: &mut Session, module: &str) -> io::Result<()> {
    let (style, compiler) = (session.style(), &mut session.compiler);
    if module.is_empty() {
        let own = compiler.environment.public(&compiler.tables);
        let text = listing(&mut compiler.tables, style, &own, "");
        let advice = "Nothing is defined yet. `:browse std/list` lists a module.";
        return session.say(text.as_deref().unwrap_or(advice));
    }
    if let Some(text) = qualified_listing(compiler, style, module, false) {
        return session.say(&text);
    }
    // The plain import lets the module's types be shown without a qualifier, and the qualified one
    // tells its own names from those that it passes on.
    let path = quote(module.trim_matches('"'));
    views::say(session, &[format!("import {path}")], |compiler, _| {
        let text = format!("import {path} as {BROWSED}");
        compiler.check(&Input::Text { name: String::new(), text })?;
        let text = qualified_listing(compiler, style, BROWSED, true);
        Ok(text.unwrap_or_else(|| format!("{path} has no public names of its own.")))
    })
}

/// What `name` means as a type and as a term, each with its comment.
fn explain(compiler: &mut Compiler, style: Style, name: &str) -> Option<String> {
    let Compiler { tables, environment, .. } = compiler;
    let mut paragraphs = Vec::new();
    let mut last_comment = None;
    for visible in environment.visible(tables) {
        if &tables.names[visible.name] == name {
            paragraphs.push(heading(tables, style, name, visible.sense));
            // A constructor may share both its name and its comment with its type.
            let comment =
                comment(tables, name, visible).filter(|it| last_comment.as_ref() != Some(it));
            paragraphs.extend(comment.as_deref().map(indented));
            last_comment = comment;
        }
    }
    (!paragraphs.is_empty()).then(|| paragraphs.join("\n"))
}

fn qualified_listing(
    compiler: &mut Compiler,
    style: Style,
    qualifier: &str,
    hides_qualifier: bool,
) -> Option<String> {
    let Compiler { tables, environment, .. } = compiler;
    let (prefix, mut names) = (format!("{qualifier}."), environment.visible(tables));
    names.retain(|visible| tables.names[visible.name].starts_with(&prefix));
    listing(tables, style, &names, if hides_qualifier { &prefix } else { "" })
}

/// A line for each name, less its `prefix`. Constructors are shown by their types' declarations.
fn listing(tables: &mut Tables, style: Style, names: &[Visible], prefix: &str) -> Option<String> {
    let mut lines = Vec::new();
    for &visible in names {
        let name = tables.names[visible.name][prefix.len()..].to_owned();
        let file = visible.declared_at.and_then(|span| tables.sources.resolve(span));
        let is_internal = name.ends_with('\'')
            && file
                .is_some_and(|(file, _)| library::find(tables.sources.file_name(file)).is_some());
        if !is_internal && name != "_" && !matches!(visible.sense, Sense::Constructor(_)) {
            lines.push(heading(tables, style, &name, visible.sense));
        }
    }
    (!lines.is_empty()).then(|| lines.join("\n"))
}

/// As in `x : Nat` or `data T = A | B`.
fn heading(tables: &mut Tables, style: Style, name: &str, sense: Sense) -> String {
    let decoration = style.system.abstraction_decoration();
    let ty = match sense {
        Sense::Value(ty) => ty,
        Sense::Constructor(id) => tables.types.constructor_type(id, decoration),
        Sense::Predefined(predefined) => tables.predefined_type(predefined, decoration),
        Sense::Form => return name.to_owned(),
        Sense::Type(declared) => {
            let (text, _) = show_declaration(tables, style, declared);
            let is_opaque =
                matches!(declared, TypeName::Data(id) if tables.opaque.contains_key(&id));
            return match text.split_once(" = ").filter(|_| is_opaque) {
                Some((head, _)) => format!("opaque {head}"),
                None => text,
            };
        }
    };
    format!("{name} : {}", show_type(tables, style, ty, u32::MAX))
}

/// A constructor without a comment of its own has that of its type.
fn comment(tables: &Tables, name: &str, visible: Visible) -> Option<String> {
    let Some(binder) = visible.declared_at else {
        return predefined::meaning(name).map(String::from);
    };
    comment_above(&tables.sources, binder).or_else(|| {
        let Sense::Constructor(id) = visible.sense else { return None };
        comment_above(&tables.sources, tables.declared_at(TypeName::Data(id.data))?)
    })
}

/// A comment that is typed above a definition is an entry by itself, so earlier entries count too.
fn comment_above(sources: &Sources, binder: Span) -> Option<String> {
    let (file, bytes) = sources.resolve(binder)?;
    let is_entry = |file| Session::is_entry(sources.file_name(file));
    let earlier = sources.files().rev().skip_while(|&other| other >= file);
    let earlier = earlier.take_while(|&other| is_entry(file) && is_entry(other));
    let texts = [&sources.text(file)[..bytes.start]].into_iter();
    let texts = texts.chain(earlier.map(|other| sources.text(other)));
    comment_after(texts.flat_map(|text| text.rsplit('\n')))
}

fn indented(text: &str) -> String {
    text.lines()
        .map(|line| format!("  {line}").trim_end().to_owned())
        .collect::<Vec<_>>()
        .join("\n")
}
