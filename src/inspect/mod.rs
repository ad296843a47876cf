//! The inspector: one web page that shows a program at every stage.
//!
//! The page is fixed text around a JSON model, which the scripts in `page/` display. Every part of
//! the model is tied to a stretch of source, and that is all that links one pane to another.

mod commands;
mod files;
mod model;
mod phrases;
mod positions;

pub use model::Model;
pub use positions::{Stretch, Utf16};

const STYLE: &str = concat!(
    include_str!("page/base.css"),
    include_str!("page/page.css"),
    include_str!("page/code.css")
);
const BODY: &str = include_str!("page/page.html");
/// Each imports only from those before it, so without their imports they are one module.
const MODULES: &str = concat!(
    include_str!("page/model.js"),
    include_str!("page/text.js"),
    include_str!("page/listing.js"),
    include_str!("page/panes.js"),
    include_str!("page/facts.js"),
    include_str!("page/sidebar.js"),
    include_str!("page/theme.js"),
    include_str!("page/main.js"),
);
/// The page can load nothing, whatever it holds.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

pub fn page(model: &Model) -> serde_json::Result<String> {
    // In JSON a `<` occurs only in strings. Without any, nothing can end the element early.
    let model = serde_json::to_string(model)?.replace('<', "\\u003c");
    let script: String =
        MODULES.split_inclusive('\n').filter(|line| !line.starts_with("import ")).collect();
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
{script}</script>
</html>
"#
    ))
}
