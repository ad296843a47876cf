//! The minimal type of what is under the cursor, its encoding in F∧, and its comment.

use fsub_frontend::print::{Style, show_declaration, show_types};
use fsub_frontend::source::Span;
use fsub_frontend::syntax::{Token, TokenKind};
use fsub_frontend::system::System;
use fsub_frontend::typed::{CommandKind, Program};
use fsub_frontend::types::{Node, Type, TypeName, Types};
use fsub_middle::wedge::Encoder;

use super::Analysis;
use super::comments::comment;

pub struct Hover {
    pub span: Span,
    pub heading: String,
    pub encoding: Option<String>,
    pub comment: Option<String>,
}

/// What a hover is about.
struct Subject {
    span: Span,
    /// As in `x : Nat` or `X <: Top`.
    heading: String,
    /// The type to show in F∧.
    ty: Option<Type>,
}

pub fn hover(analysis: &mut Analysis, point: u32) -> Option<Hover> {
    let token = analysis.token_at(point)?;
    let binder = analysis.index.references.get(&token.span).copied().unwrap_or(token.span);
    let subject = token.kind.is_capitalised().then(|| declaration(analysis, token.span, binder));
    let Subject { span, heading, ty } = subject.flatten().or_else(|| innermost(analysis, token))?;
    let encoding = ty.and_then(|ty| encoding(analysis, ty));
    let comment = comment(&analysis.tables.sources, binder).filter(|_| token.kind.is_name());
    Some(Hover { span, heading, encoding, comment })
}

/// The smallest term or type around `token`.
fn innermost(analysis: &Analysis, token: Token) -> Option<Subject> {
    let around = analysis.index.types.iter().filter(|(span, _)| span.contains(token.span));
    let (&span, &ty) = around.min_by_key(|(span, _)| span.end - span.start)?;
    let (text, shown) = (analysis.tables.sources.snippet(span), analysis.show(ty)?);
    let is_named = matches!(token.kind, TokenKind::Lower | TokenKind::QualifiedLower)
        && span.end == token.span.end;
    let is_path = is_named && !text.contains(char::is_whitespace) && text.len() <= 60;
    let heading = if is_path { format!("{text} : {shown}") } else { shown };
    Some(Subject { span, heading, ty: Some(ty) })
}

/// The type name or the constructor that is declared at `binder`.
fn declaration(analysis: &mut Analysis, span: Span, binder: Span) -> Option<Subject> {
    let Analysis { tables, index, checked, style, .. } = analysis;
    let commands = checked.program.commands.iter();
    let mut names: Vec<_> = commands.flat_map(|command| command.kind.declared_types()).collect();
    let constructor = names.iter().find_map(|name| {
        let TypeName::Data(data) = *name else { return None };
        tables.types.constructors(data).find(|&id| tables.types.constructor(id).span == binder)
    });
    if let Some(constructor) = constructor {
        let ty = tables.types.constructor_type(constructor, style.system.abstraction_decoration());
        let heading = format!("{} : {}", analysis.tables.sources.snippet(span), analysis.show(ty)?);
        return Some(Subject { span, heading, ty: Some(ty) });
    }
    // A local type variable is known only through its uses.
    let uses = index.references.iter().filter(|(_, target)| **target == binder);
    let types = uses.filter_map(|(usage, _)| index.types.get(usage));
    names.extend(types.filter_map(|&ty| Some(TypeName::Var(tables.types.head_var(ty)?))));
    let name = names.into_iter().find(|&name| tables.declared_at(name) == Some(binder))?;
    let ty = match name {
        TypeName::Var(var) => Some(tables.types.var(var)),
        TypeName::Alias(alias) => {
            let alias = tables.types.alias(alias);
            alias.parameters.is_empty().then_some(alias.body)
        }
        TypeName::Data(_) | TypeName::Bot | TypeName::Base(_) | TypeName::Cell(_) => None,
    };
    Some(Subject { span, heading: show_declaration(tables, *style, name).0, ty })
}

/// `ty` in F∧. Abbreviations are unfolded if the encoding changes anything, lest they hide it.
fn encoding(analysis: &mut Analysis, ty: Type) -> Option<String> {
    let Analysis { tables, checked, style, .. } = analysis;
    if style.system == System::Wedge {
        return None;
    }
    let commands = checked.program.commands.iter();
    let data = commands.filter(|command| matches!(command.kind, CommandKind::Data(_)));
    let mut encoder = Encoder::default();
    encoder
        .encode(tables, Program { system: style.system, commands: data.cloned().collect() })
        .ok()?;

    let is_alias = |types: &Types, ty| matches!(types.node(ty), Node::Alias(..));
    let unfolded = tables.types.unfold_where(ty, &is_alias);
    let [folded_wedge, unfolded_wedge] = [ty, unfolded].map(|ty| encoder.encode_type(tables, ty));
    if tables.types.renew_allowance() {
        return None;
    }
    let style = Style { system: System::Wedge, ..*style };
    let show = |ty| show_types(tables, style, &[ty]).texts.pop();
    show(if show(unfolded_wedge) == show(unfolded) { folded_wedge } else { unfolded_wedge })
}
