//! Commands of the shapes that terms made at random seldom have. Each [`Theme`] has a file.

mod closures;
mod depth;
mod handlers;
mod kernels;
mod library;
mod lifetimes;
mod modules;
mod pressure;
mod wide_case;

pub use modules::Global;
pub use wide_case::WRONG_ARM;

use super::{Generator, Value};
use crate::Theme;
use crate::model::{Type, joined};
use crate::names::Name;

impl Generator<'_> {
    pub(super) fn themed_commands(&mut self) -> String {
        // The other themes count on their terms to end, and to need little room.
        self.settings.family = match self.settings.theme {
            Theme::General | Theme::Library | Theme::Modules | Theme::Closures => {
                self.settings.family
            }
            theme => theme == Theme::Handlers && !self.settings.core_only,
        };
        self.settings.sugar = match self.settings.theme {
            _ if self.settings.core_only => false,
            Theme::General | Theme::Library | Theme::Handlers => self.settings.sugar,
            theme => theme == Theme::Modules,
        };
        match self.settings.theme {
            _ if self.settings.core_only => self.general_commands(),
            Theme::General => self.general_commands(),
            Theme::Library => self.library_commands(),
            Theme::Modules => self.modules(),
            Theme::Handlers => self.distant_handlers(),
            Theme::Closures => self.meeting_closures(),
            Theme::Pressure => self.many_live_variables(),
            Theme::Kernels => self.kernels(),
            Theme::WideCase => self.wide_case(),
            Theme::Lifetimes => self.large_data(),
            Theme::Deep => self.deepening_recursion(),
            Theme::Endless => self.endless_recursion(),
        }
    }
}

/// New variables of these types. They are not brought into scope.
fn variables(types: &[Type]) -> Vec<Value> {
    types.iter().map(|ty| Value::named(Name::fresh('a'), ty)).collect()
}

/// Parameters as a `def` or a `lambda` has them.
fn binders(parameters: &[Value]) -> String {
    joined(parameters.iter().map(|it| format!("({}: {})", it.text, it.ty)), " ")
}

fn curried(parameters: &[Type], result: &Type) -> Type {
    parameters.iter().rfold(result.clone(), |result, domain| Type::arrow(domain.clone(), result))
}
