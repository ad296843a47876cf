//! Erasure: from F∧ to the untyped core.
//!
//! Subsumption, ascription and packing leave nothing behind. Neither does a type abstraction whose
//! body is a value; any other suspends its body, since evaluating under it could loop, and would
//! let two instances share one reference.

mod errors;
mod matching;
mod recursion;
mod strings;
mod terms;

use std::sync::Arc;

use cranelift_entity::PrimaryMap;
use fsub_frontend::names::Symbol;
use fsub_frontend::source::Span;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::{Command, CommandKind, Opening, Origin, Term, TermVar};
use fsub_frontend::types::DataId;
use rustc_hash::FxHashMap;

use crate::erased::{Expr, ExprKind, Global, Item, Linkage, Nullary, Program, Tag, Var};
use crate::wedge::{Failure, Verified};

/// The globals of the programs erased so far.
#[derive(Clone, Default)]
pub struct Eraser {
    globals: PrimaryMap<Global, Symbol>,
    places: FxHashMap<TermVar, Global>,
    /// Those of the places that hold an [outcome](errors).
    outcomes: FxHashMap<TermVar, Global>,
}

impl Eraser {
    /// Erases the commands that can run.
    ///
    /// The value of an expression of the main file is reported under the index of its command. If the
    /// command survives an `error`, that value is 0 for one, and else has the result as its one field.
    /// The end of any other command for which `is_milestone` holds is reported likewise.
    pub fn erase(
        &mut self,
        tables: &mut Tables,
        program: &Verified,
        linkage: Linkage,
        is_milestone: impl Fn(usize) -> bool,
    ) -> Result<Program, Failure> {
        let [temporary, value_name] = ["t", "Value"].map(|name| tables.names.intern(name));
        let mut erasure = Erasure {
            eraser: self,
            tables,
            program: Program { linkage, ..Program::default() },
            locals: FxHashMap::default(),
            tags: FxHashMap::default(),
            labels: 0,
            temporary,
            value_name,
        };
        for (index, command) in program.program().commands.iter().enumerate() {
            let shown = if command.is_open { None } else { erasure.command(command)? };
            let signal = || is_milestone(index).then(|| unit(command.span));
            erasure
                .program
                .items
                .extend(shown.or_else(signal).map(|value| Item::Report(index as u32, value)));
        }
        Ok(Program { globals: erasure.eraser.globals.clone(), ..erasure.program })
    }
}

type Erased<T = Expr> = Result<T, Failure>;

fn unit(span: Span) -> Expr {
    Expr::new(span, ExprKind::Nullary(Nullary::Unit))
}

/// How the value of a source variable is had.
#[derive(Clone)]
enum Access {
    Local(Var),
    Global(Global),
    /// By calling this function, which evaluates a recursive definition afresh.
    Call(Arc<Access>),
    /// A recursive record of functions, whose fields can be had without the whole.
    Record {
        whole: Arc<Access>,
        fields: Arc<FxHashMap<Symbol, Var>>,
    },
}

impl Access {
    fn expr(&self, span: Span) -> Expr {
        let kind = match self {
            Access::Local(var) => ExprKind::Var(*var),
            Access::Global(global) => ExprKind::Global(*global),
            Access::Call(function) | Access::Record { whole: function, .. } => {
                ExprKind::Apply(function.expr(span), unit(span))
            }
        };
        Expr::new(span, kind)
    }
}

struct Erasure<'a> {
    eraser: &'a mut Eraser,
    tables: &'a Tables,
    program: Program,
    locals: FxHashMap<TermVar, Access>,
    tags: FxHashMap<DataId, Vec<Tag>>,
    labels: u32,
    /// The name of the variables that erasure makes up.
    temporary: Symbol,
    value_name: Symbol,
}

impl Erasure<'_> {
    /// Adds the items of a command, and returns the value that it shows.
    fn command(&mut self, command: &Command) -> Erased<Option<Expr>> {
        match &command.kind {
            CommandKind::Evaluate(term, _) if command.origin == Origin::Main => {
                return self.top_level(term, command.survives_error).map(Some);
            }
            CommandKind::Evaluate(term, _) => {
                let value = self.top_level(term, command.survives_error)?;
                let item = Item::Define(self.eraser.globals.push(self.temporary), value);
                self.program.items.push(item);
            }
            CommandKind::Define(definition) => {
                self.define(definition.var, &definition.value, command)?
            }
            CommandKind::Open(Opening { var, package, .. }) => {
                self.define(*var, package, command)?
            }
            CommandKind::DefineRecursive(group) => self.define_recursive(group)?,
            CommandKind::Assume(_)
            | CommandKind::Abbreviate(_)
            | CommandKind::Data(_)
            | CommandKind::Judgment(..) => {}
        }
        Ok(None)
    }

    fn define(&mut self, var: TermVar, value: &Term, command: &Command) -> Erased<()> {
        let is_outcome = command.survives_error && !recursion::is_function(value);
        let (value, global) = (self.top_level(value, is_outcome)?, self.bind_global(var));
        self.eraser.outcomes.extend(is_outcome.then_some((var, global)));
        self.program.items.push(Item::Define(global, value));
        Ok(())
    }

    fn top_level(&mut self, term: &Term, survives_error: bool) -> Erased {
        let expr = self.term(term)?;
        Ok(if survives_error { self.outcome(expr) } else { expr })
    }

    fn bind_global(&mut self, var: TermVar) -> Global {
        let global = self.eraser.globals.push(self.tables.vars[var].name);
        self.eraser.places.insert(var, global);
        self.program.definitions[global] = Some(var);
        global
    }

    fn bind(&mut self, var: TermVar) -> Var {
        let local = self.program.vars.push(self.tables.vars[var].name);
        self.locals.insert(var, Access::Local(local));
        local
    }

    fn fresh(&mut self) -> Var {
        self.program.vars.push(self.temporary)
    }

    fn access(&self, var: TermVar, span: Span) -> Erased<Access> {
        let global = || self.eraser.places.get(&var).copied().map(Access::Global);
        let access = self.locals.get(&var).cloned().or_else(global);
        access.ok_or(Failure::IllTyped(span, "a term that runs depends on an assumption"))
    }
}

#[cfg(test)]
mod tests {
    use crate::erased::print;
    use crate::tests::{assert_has, erase, flatten};

    fn erased(source: &str) -> String {
        let (tables, program) = erase(source);
        flatten(&print(&program, &tables.names).text)
    }

    #[test]
    fn types_and_packages_leave_nothing() {
        assert_has(&erased("id = lambda X. lambda x: X. x as Top;"), "id = lambda x. x");
        assert_has(&erased("p = {*Nat, 3} as {Some X, X};"), "p = 3");
    }

    #[test]
    fn a_type_abstraction_suspends_its_work() {
        assert_has(&erased("s = lambda X. n + 1; s [Nat];"), "s = lambda []. n + 1");
    }

    #[test]
    fn a_case_reads_only_the_fields_that_it_uses() {
        let listing = erased("f = lambda xs: List Nat. case xs of | Nil => 0 | Cons x _ => x;");
        assert_has(&listing, "Cons =>; let x = xs[0] in; x");
    }
}
