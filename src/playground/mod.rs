//! The compiler as the playground sees it: a request in JSON, and an answer in JSON.
//!
//! `playground/site/protocol.js` describes the same shapes for the page. Positions count UTF-16 code
//! units of the program's text, whose lines end in LF. All of this may change in any release.

mod editor;
mod program;
mod report;
mod run;
mod views;

use fsub_frontend::stack::deep;
use fsub_frontend::syntax::words_of_forms;
use serde::{Deserialize, Serialize};

use editor::Editor;
use program::Program;

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Request {
    Keywords,
    Check { program: Program },
    Hover { program: Program, at: usize },
    Inspect { program: Program },
    Compare { program: Program },
    Run { program: Program, input: String, arguments: Vec<String> },
}

#[derive(Default)]
pub struct Playground {
    editor: Editor,
}

impl Playground {
    /// A program that runs also gives `tell` each piece of its output, in JSON, as it comes.
    pub fn answer(
        &mut self,
        request: &[u8],
        tell: &mut dyn FnMut(&str),
    ) -> serde_json::Result<String> {
        // WebAssembly does not know the size of its first stack, so every pass would make a new one.
        deep(|| match serde_json::from_slice(request)? {
            Request::Keywords => json(words_of_forms().collect::<Vec<_>>()),
            Request::Check { program } => json(self.editor.check(program)),
            Request::Hover { program, at } => json(self.editor.hover(program, at)),
            Request::Inspect { program } => json(views::inspect(&program)),
            Request::Compare { program } => json(views::compare(&program)),
            Request::Run { program, input, arguments } => {
                json(run::run(&program, &input, arguments, tell))
            }
        })
    }
}

fn json(answer: impl Serialize) -> serde_json::Result<String> {
    serde_json::to_string(&answer)
}
