//! The compiler and the heap that all entries share.
//!
//! An entry takes effect as a whole or not at all. Taking one back only forgets its names: before
//! it failed it may have stored a closure in an older reference, so its code, its globals and its
//! text must all stay.

use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use fsub_backend::Engine;
use fsub_frontend::check::Checked;
use fsub_frontend::errors::{Code, Diagnostic};
use fsub_frontend::print::Style;
use fsub_frontend::source::Span;
use fsub_frontend::system::System;
use fsub_middle::erased::Linkage;
use fsub_runtime::StandardInput;
use indicatif::HumanBytes;
use rustc_hash::FxHashSet;

use super::screen::Screen;
use crate::execute::{self, Console, Ending, Machine, interruption};
use crate::input::{Decoding, Input, library};
use crate::output::{Event, Sink, Terminal};
use crate::pipeline::Compiler;

/// How the name of each entry starts, where a file's name would stand.
const ENTRY: &str = "<entry";

pub struct Session<'a> {
    pub(super) compiler: Compiler,
    pub(super) unicode: bool,
    pub(super) in_color: bool,
    /// Programs read it, and without a terminal the entries come from it too.
    pub(super) stdin: Decoding<StandardInput>,
    engine: Engine,
    screen: Screen<'a>,
    /// The system of entries, once there has been one.
    system: Option<System>,
    entries: usize,
    last_file: Option<PathBuf>,
    /// The keys of the files that have been loaded.
    loaded: FxHashSet<String>,
}

impl<'a> Session<'a> {
    pub fn new(
        mut compiler: Compiler,
        engine: Engine,
        terminal: &'a mut Terminal,
        unicode: bool,
        in_color: bool,
    ) -> Self {
        compiler.linkage = Linkage::Open;
        Session {
            compiler,
            unicode,
            in_color,
            stdin: Decoding::new(StandardInput),
            engine,
            screen: Screen::new(terminal),
            system: None,
            entries: 0,
            last_file: None,
            loaded: FxHashSet::default(),
        }
    }

    /// Does `work` and shows all its output. Gives `None` if Ctrl-C cut either short.
    pub(super) fn take_turn<R>(
        &mut self,
        work: impl FnOnce(&mut Self) -> io::Result<R>,
    ) -> io::Result<Option<R>> {
        match work(self).and_then(|result| self.screen.flush().map(|()| result)) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {
                self.report(&interruption()).map(|()| None)
            }
            outcome => outcome.map(Some),
        }
    }

    pub(super) fn begin_entry(&mut self) {
        self.entries += 1;
        self.screen.terminal.start_file(self.input("").name());
    }

    /// `text` as the source of the current entry.
    pub(super) fn input(&self, text: &str) -> Input {
        Input::Text { name: format!("{ENTRY} {}>", self.entries), text: text.to_owned() }
    }

    pub(super) fn is_entry(source_name: &str) -> bool {
        source_name.starts_with(ENTRY)
    }

    pub(super) fn defines(&self, name: &str) -> bool {
        let Compiler { tables, environment, .. } = &self.compiler;
        environment.visible(tables).iter().any(|visible| &tables.names[visible.name] == name)
    }

    /// How the types of the next entry would be shown.
    pub(super) fn style(&self) -> Style {
        Style {
            system: self.system.unwrap_or(self.compiler.environment.usual_system()),
            unicode: self.unicode,
        }
    }

    pub(super) fn evaluate(&mut self, text: &str) -> io::Result<Ending> {
        self.run(&self.input(text))
    }

    pub(super) fn time(&mut self, text: &str) -> io::Result<()> {
        let (before, started) = (self.engine.statistics(), Instant::now());
        if self.evaluate(text)? == Ending::Refused {
            return Ok(());
        }
        let compiling: Duration = self.compiler.timings.iter().map(|phase| phase.1).sum();
        let running = started.elapsed().saturating_sub(compiling);
        let allocated = self.engine.statistics().allocated_bytes - before.allocated_bytes;
        let allocated = HumanBytes(allocated);
        self.say(&format!(
            "compiled in {compiling:.2?}, ran in {running:.2?}, allocated {allocated}"
        ))
    }

    pub(super) fn load(&mut self, path: &Path) -> io::Result<()> {
        let input = Input::File(path.to_owned());
        if !self.loaded.insert(input.key()) {
            self.compiler.environment.forget_imports(|key| library::find(key).is_none());
        }
        self.last_file = Some(path.to_owned());
        self.screen.terminal.start_file(input.name());
        self.run(&input).map(drop)
    }

    pub(super) fn reload(&mut self) -> io::Result<()> {
        match self.last_file.clone() {
            Some(path) => self.load(&path),
            None => self.refuse("no file has been loaded".to_owned(), "write `:load FILE` first"),
        }
    }

    fn run(&mut self, input: &Input) -> io::Result<Ending> {
        self.compiler.timings.clear();
        let checkpoint = self.compiler.environment.checkpoint(&self.compiler.tables);
        let remembered = self.compiler.remembered.commands().len();
        let ending = match self.check(input) {
            Ok(checked) => self.execute(checked, matches!(input, Input::File(_))),
            Err(error) => self.report(&error).map(|()| Ending::Refused),
        };
        if !matches!(ending, Ok(Ending::Finished)) {
            self.compiler.environment.restore(&mut self.compiler.tables, checkpoint);
            self.compiler.remembered.truncate(remembered);
        }
        self.compiler.environment.set_system(self.system);
        self.screen.has_defined = false;
        ending.and_then(|ending| self.screen.end_line().map(|()| ending))
    }

    /// A file is read in its own system, and an entry in that of the entries before it.
    fn check(&mut self, input: &Input) -> Result<Checked, Diagnostic> {
        let has_meets = self.system == Some(System::Wedge);
        if matches!(input, Input::File(_)) && !self.system.is_some_and(is_binding) {
            self.compiler.environment.set_system(None);
        }
        let has_definitions = !self.compiler.remembered.commands().is_empty();
        let checked = self.check_until_interrupted(input)?;
        if has_definitions
            && self.system.and_then(System::sole_rule) != checked.program.system.sole_rule()
        {
            let message = "this session cannot change between `top`, `full` and the other systems";
            return Err(Diagnostic::error(Code::WrongSystem, message)
                .note("its definitions were typed by other rules; start another session"));
        }
        if has_meets && checked.program.system != System::Wedge {
            return Err(Diagnostic::error(Code::WrongSystem, "this session cannot leave F∧")
                .note("the types of its definitions may hold meets; start another session"));
        }
        Ok(checked)
    }

    pub(super) fn check_until_interrupted(&mut self, input: &Input) -> Result<Checked, Diagnostic> {
        self.compiler.tables.interrupt = Some(&fsub_runtime::INTERRUPTED);
        let checked = self.compiler.check(input);
        self.compiler.tables.interrupt = None;
        if fsub_runtime::take_interrupt() { Err(interruption()) } else { checked }
    }

    fn execute(&mut self, checked: Checked, is_file: bool) -> io::Result<Ending> {
        let system = checked.program.system;
        let mut console = Console {
            unicode: self.unicode,
            catches_interrupts: true,
            ..Console::new(&mut self.stdin)
        };
        let machine = Machine::Engine(&mut self.engine);
        let ending =
            execute::run(&mut self.compiler, checked, machine, &mut console, &mut self.screen)?;
        if ending == Ending::Finished && (!is_file || is_binding(system)) {
            self.system = Some(system);
        }
        Ok(ending)
    }

    /// Writes some lines of the REPL's own.
    pub(super) fn say(&mut self, text: &str) -> io::Result<()> {
        self.show(Event::Output(&format!("{}\n", text.trim_end())))
    }

    pub(super) fn show(&mut self, event: Event) -> io::Result<()> {
        self.screen.event(&self.compiler.tables.sources, Span::default(), event)
    }

    pub(super) fn report(&mut self, diagnostic: &Diagnostic) -> io::Result<()> {
        self.screen.diagnostic(&self.compiler.tables.sources, diagnostic)
    }

    /// Reports the misuse of a command.
    pub(super) fn refuse(&mut self, message: String, advice: &str) -> io::Result<()> {
        self.report(&Diagnostic::error(Code::Syntax, message).note(advice))
    }
}

/// Whether what is defined in `system` can be used only in that system.
fn is_binding(system: System) -> bool {
    !system.has_decorations()
}
