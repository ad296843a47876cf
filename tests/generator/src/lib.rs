//! Random types, programs and near misses, as source text.
//!
//! This crate shares no code with the compiler. `model` has types and subtyping of its own, and
//! `generate` builds terms to fit them, so it knows what the checker must answer. Whatever it makes
//! is a function of [`Settings`] and a [`Seed`], and is made smaller by [`Seed::shrink`].
//! [`mutant`] is a second source of programs, which knows nothing of types.

mod choices;
mod features;
mod files;
mod generate;
mod library;
mod model;
mod mutate;
mod names;
mod seed;
mod tokens;

pub use choices::Choices;
pub use features::{Feature, Features};
pub use files::imported_files;
pub use generate::{Chain, Fault, Program, TopQuantifier, Typing, WRONG_ARM};
pub use generate::{chain, top_quantifier, typing};
pub use generate::{doubtful_program, expansion, ill_typed_program, program};
pub use mutate::mutant;
pub use seed::Seed;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub system: System,
    pub quantifiers: Quantifiers,
    /// Only the paper's calculus: `Top`, variables, arrows and `All`. The theme is then ignored.
    pub core_only: bool,
    /// Also `Bot`, exceptions, recursive types and operators, unless `core_only` forbids them.
    pub family: bool,
    /// Also the forms that the front end expands. Only whole programs have them.
    pub sugar: bool,
    pub annotations: Annotations,
    /// Roughly how many constructs a term has, beyond those that its type demands.
    pub size: u32,
    pub theme: Theme,
}

/// What a program is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Theme {
    /// Any commands and terms.
    General,
    /// Calls of the standard library.
    Library,
    /// Several files, which [`imported_files`] finds in the text.
    Modules,
    /// Failures that pass through many frames to their handlers.
    Handlers,
    /// Partial applications that reach one call by different routes.
    Closures,
    /// Many parameters and live variables.
    Pressure,
    /// Counting loops over arrays of floats, and comparisons of strings.
    Kernels,
    /// A `case` with many arms. If it takes a wrong one, the program fails with [`WRONG_ARM`].
    WideCase,
    /// Large data that is shared or soon dead. Less than 32 KiB is live at any time.
    Lifetimes,
    /// A recursion that is run ever deeper. The program prints `depth N` after each run.
    Deep,
    /// A recursion that never reaches its base case.
    Endless,
}

/// The system in which the text is to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    Unified,
    Kernel,
}

/// The decorations of the quantifiers that are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifiers {
    Kernel,
    Top,
    Mixed,
}

/// Which type arguments and parameter types are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Annotations {
    All,
    /// Some are left out where an argument or the expected type determines them.
    Needed,
    /// Some are left out at random, so the checker may refuse the program.
    Few,
}

impl Settings {
    /// All but the family and sugar, with every annotation, and only the plain quantifiers of `system`.
    pub fn plain(system: System) -> Settings {
        let quantifiers = match system {
            System::Unified => Quantifiers::Top,
            System::Kernel => Quantifiers::Kernel,
        };
        let (annotations, theme) = (Annotations::All, Theme::General);
        Settings {
            system,
            quantifiers,
            core_only: false,
            family: false,
            sugar: false,
            annotations,
            size: 12,
            theme,
        }
    }

    /// Neighbouring seeds go through all the combinations. Themes that cost more to run are rarer.
    pub fn of_seed(number: u64) -> Settings {
        let plain = Settings::plain([System::Unified, System::Kernel][(number % 2) as usize]);
        Settings {
            quantifiers: if number.is_multiple_of(3) {
                Quantifiers::Mixed
            } else {
                plain.quantifiers
            },
            family: number % 19 < 9,
            sugar: number % 23 < 11,
            annotations: if number % 5 < 2 { Annotations::Needed } else { Annotations::All },
            size: if number % 17 == 16 {
                24
            } else {
                [4, 4, 5, 5, 5, 8, 11][(number % 7) as usize]
            },
            theme: match number % 37 {
                0..11 => Theme::General,
                11..13 => Theme::Modules,
                13..15 => Theme::Handlers,
                15..21 => Theme::Library,
                21..25 => Theme::Closures,
                25..28 => Theme::Kernels,
                28..31 => Theme::WideCase,
                31 => Theme::Pressure,
                32..34 => Theme::Lifetimes,
                34 => Theme::Deep,
                _ => Theme::Endless,
            },
            ..plain
        }
    }

    /// The same, but with one of the two themes in which every term is made at random.
    pub fn with_free_terms(self) -> Settings {
        let is_general = matches!(self.theme, Theme::General | Theme::Modules);
        let theme = if is_general { Theme::General } else { Theme::Library };
        Settings { theme, ..self }
    }

    /// The command that selects the system.
    pub fn header(&self) -> &'static str {
        match self.system {
            System::Unified => "#system unified;\n",
            System::Kernel => "#system kernel;\n",
        }
    }
}
