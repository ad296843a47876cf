//! The inspector: one web page that shows a program at every stage.
//!
//! The page is fixed text around a JSON model, which the scripts in `page/` display. Every part of
//! the model is tied to a stretch of source, and that is all that links one pane to another.

mod commands;
mod model;
mod phrases;
mod positions;

use fsub_frontend::check::Index;
use fsub_frontend::errors::Diagnostic;
use fsub_frontend::listing::Listing;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::Program;
use serde::Serialize;

use model::Model;

const STYLE: &str = concat!(include_str!("page/page.css"), include_str!("page/code.css"));
const BODY: &str = include_str!("page/page.html");
/// They share one scope, and each needs only those before it.
const SCRIPT: &str = concat!(
    include_str!("page/model.js"),
    include_str!("page/text.js"),
    include_str!("page/listing.js"),
    include_str!("page/panes.js"),
    include_str!("page/facts.js"),
    include_str!("page/main.js"),
);
/// The page can load nothing, whatever it holds.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// A checked program, and what the compiler made of it.
pub struct Subject<'a> {
    pub tables: &'a mut Tables,
    pub program: &'a Program,
    pub index: &'a Index,
    pub stages: &'a [Stage],
    pub unicode: bool,
}

pub struct Stage {
    pub caption: Caption,
    /// The pane shows the message of an error, such as that this platform has no machine code.
    pub listing: Result<Listing, Diagnostic>,
}

#[derive(Clone, Copy, Serialize)]
pub struct Caption {
    pub id: &'static str,
    pub title: &'static str,
    pub about: &'static str,
    /// Whether the pane is open at first.
    pub shown: bool,
}

pub fn page(subject: Subject) -> serde_json::Result<String> {
    // In JSON a `<` occurs only in strings. Without any, nothing can end the element early.
    let model = serde_json::to_string(&Model::new(subject))?.replace('<', "\\u003c");
    Ok(format!(
        r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>fsub</title>
<style>
{STYLE}</style>
{BODY}<script id="model" type="application/json">{model}</script>
<script type="module">
{SCRIPT}</script>
</html>
"#
    ))
}
