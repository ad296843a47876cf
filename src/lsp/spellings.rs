//! URIs in which a client has left unescaped what it should not have, such as `[` or `é`.
//!
//! The server works with a proper spelling. The client gets its own back, since it may compare
//! URIs as strings.

use lsp_types::Uri;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use rustc_hash::FxHashMap;
use serde_json::Value;

const FORBIDDEN: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'#')
    .add(b'<')
    .add(b'>')
    .add(b'?')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// The client's spelling for each proper one that differs from it.
#[derive(Default)]
pub struct Spellings(FxHashMap<String, String>);

impl Spellings {
    /// Mends the URIs in what the client has sent.
    pub fn admit(&mut self, message: &mut Value) {
        for_each_uri(message, &mut |uri| {
            // In the name of a file, `#` and `?` start no fragment and no query.
            let is_cut = uri.starts_with("file:") && uri.contains(['#', '?']);
            if is_cut || uri.parse::<Uri>().is_err() {
                let original = std::mem::replace(uri, escaped(uri));
                self.0.insert(uri.clone(), original);
            }
        });
    }

    /// Spells the URIs in what the server is about to send as the client did.
    pub fn restore(&self, message: &mut Value) {
        if !self.0.is_empty() {
            for_each_uri(message, &mut |uri| {
                self.0.get(uri).into_iter().for_each(|original| uri.clone_from(original));
            });
        }
    }
}

fn escaped(uri: &str) -> String {
    let mut proper = String::new();
    for (index, part) in uri.split('%').enumerate() {
        let is_escape = part.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
        if index > 0 {
            proper += if is_escape { "%" } else { "%25" };
        }
        proper.extend(utf8_percent_encode(part, FORBIDDEN));
    }
    proper
}

fn for_each_uri(value: &mut Value, visit: &mut impl FnMut(&mut String)) {
    if let Value::Array(items) = value {
        items.iter_mut().for_each(|item| for_each_uri(item, visit));
    }
    for (name, field) in value.as_object_mut().into_iter().flatten() {
        match (name.as_str(), field) {
            ("uri" | "rootUri", Value::String(uri)) => visit(uri),
            // A workspace edit has URIs as its keys.
            ("changes", Value::Object(changes)) => {
                for (mut uri, edits) in std::mem::take(changes) {
                    visit(&mut uri);
                    changes.insert(uri, edits);
                }
            }
            (_, field) => for_each_uri(field, visit),
        }
    }
}
