//! Lays out the erased core for people to read.
//!
//! The notation is the source language's where that has one. A variable keeps its source name,
//! with `#2`, `#3` and so on where a global or an earlier variable of its item has that name too.

use std::convert::Infallible;

use cranelift_entity::{EntityRef, SecondaryMap};
use fsub_frontend::listing::Listing;
use fsub_frontend::names::{Names, Symbol};
use fsub_frontend::source::Span;
use fsub_frontend::stack::deep;
use fsub_frontend::typed::TermVar;
use pretty::{Arena, DocAllocator, DocBuilder, Render, RenderAnnotated};
use rustc_hash::FxHashMap;

use super::{Expr, ExprKind, Global, Item, Label, Linkage, Nullary, Primitive, Program, Tag, Var};

const WIDTH: usize = 100;
/// Deeper levels are indented no further, which keeps the text linear in the program's size.
const MAX_INDENTS: usize = 24;

/// The text of a program, with each expression marked by its source.
pub fn print(program: &Program, names: &Names) -> Listing {
    print_where(program, names, |_| true)
}

/// As [`print()`], with only the definitions of `vars`.
pub fn print_definitions(program: &Program, names: &Names, vars: &[TermVar]) -> Listing {
    print_where(program, names, |var| var.is_some_and(|var| vars.contains(&var)))
}

/// `is_shown` is asked about each definition, and with `None` about all else.
fn print_where(
    program: &Program,
    names: &Names,
    is_shown: impl Fn(Option<TermVar>) -> bool,
) -> Listing {
    let globals = GlobalNames::new(program, names);
    let mut output = Output::default();
    for item in &program.items {
        let arena = Arena::new();
        let mut printer = Printer {
            arena: &arena,
            program,
            names,
            globals: &globals,
            locals: FxHashMap::default(),
            namesakes: FxHashMap::default(),
            indents: 0,
        };
        if let Some(text) = printer.item(item, &is_shown) {
            let Ok(()) = text.append(";").append(arena.hardline()).render_raw(WIDTH, &mut output);
        }
    }
    output.listing
}

type Doc<'a> = DocBuilder<'a, Arena<'a, Span>, Span>;

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Block,
    Operator,
    Application,
    Atom,
}

impl Precedence {
    fn of(kind: &ExprKind) -> Precedence {
        match kind {
            ExprKind::Int(number) if *number < 0 => Precedence::Operator,
            ExprKind::Float(number) if number.is_sign_negative() => Precedence::Operator,
            ExprKind::Primitive(primitive, _)
                if matches!(spelling(*primitive), Spelling::Infix(_)) =>
            {
                Precedence::Operator
            }
            ExprKind::Var(_)
            | ExprKind::Global(_)
            | ExprKind::Int(_)
            | ExprKind::Nullary(_)
            | ExprKind::Float(_)
            | ExprKind::String(_)
            | ExprKind::Record(_)
            | ExprKind::Project(..)
            | ExprKind::Field(..) => Precedence::Atom,
            ExprKind::Apply(..)
            | ExprKind::Force(_)
            | ExprKind::Construct(..)
            | ExprKind::Jump(..)
            | ExprKind::Primitive(..) => Precedence::Application,
            ExprKind::Lambda(..)
            | ExprKind::Suspend(_)
            | ExprKind::Let(..)
            | ExprKind::LetRecursive(..)
            | ExprKind::If(..)
            | ExprKind::Switch { .. }
            | ExprKind::Match { .. }
            | ExprKind::Try { .. }
            | ExprKind::Join { .. } => Precedence::Block,
        }
    }
}

/// Prints one item.
struct Printer<'a> {
    arena: &'a Arena<'a, Span>,
    program: &'a Program,
    names: &'a Names,
    globals: &'a GlobalNames,
    locals: FxHashMap<Var, String>,
    /// How many of `locals` have each source name.
    namesakes: FxHashMap<Symbol, usize>,
    indents: usize,
}

impl<'a> Printer<'a> {
    fn item(&mut self, item: &Item, is_shown: impl Fn(Option<TermVar>) -> bool) -> Option<Doc<'a>> {
        let definitions = &self.program.definitions;
        match item {
            Item::Define(global, value) => is_shown(definitions[*global])
                .then(|| self.hang(self.global(*global).append(" ="), value)),
            Item::DefineRecursive(group) => {
                let shown: Vec<_> = group.iter().filter(|it| is_shown(definitions[it.0])).collect();
                (!shown.is_empty())
                    .then(|| self.recursive_group(&shown, |printer, global| printer.global(global)))
            }
            Item::Report(number, value) => {
                is_shown(None).then(|| self.hang(self.text(format!("report {number}:")), value))
            }
        }
    }

    fn expr(&mut self, expr: &Expr) -> Doc<'a> {
        deep(|| self.unmarked(expr)).annotate(expr.span)
    }

    fn unmarked(&mut self, expr: &Expr) -> Doc<'a> {
        match &*expr.kind {
            ExprKind::Var(var) => self.var(*var),
            ExprKind::Global(global) => self.global(*global),
            ExprKind::Int(number) => self.text(number.to_string()),
            ExprKind::Nullary(Nullary::Top) => self.text("top"),
            ExprKind::Nullary(Nullary::Unit) => self.text("unit"),
            ExprKind::Nullary(Nullary::Bool(value)) => self.text(value.to_string()),
            ExprKind::Nullary(Nullary::Constructor(tag)) => self.tag(*tag),
            ExprKind::Float(number) => self.text(format!("{number:?}")),
            ExprKind::String(text) => self.text(format!("{text:?}")),
            ExprKind::Lambda(..) => self.lambda(expr),
            ExprKind::Apply(..) | ExprKind::Force(_) => self.application(expr),
            ExprKind::Suspend(body) => self.hang(self.text("lambda []."), body),
            ExprKind::Let(var, value, body) => {
                let head = self.text("let ").append(self.var(*var)).append(" =");
                let binding = self.hang(head, value);
                self.scope(binding, body)
            }
            ExprKind::LetRecursive(group, body) => {
                let bindings = self.recursive_group(&Vec::from_iter(group), Self::var);
                self.scope(bindings, body)
            }
            ExprKind::Record(fields) => self.bracketed("{", fields, "}", |printer, field| {
                printer.hang(printer.symbol(field.0).append(" ="), &field.1)
            }),
            ExprKind::Project(record, label) => {
                self.at_least(Precedence::Atom, record).append(".").append(self.symbol(*label))
            }
            ExprKind::Construct(tag, fields) => {
                self.tag(*tag).append(self.bracketed("(", fields, ")", Self::expr))
            }
            ExprKind::Field(var, index) => self.var(*var).append(format!("[{index}]")),
            ExprKind::If(condition, yes, no) => self.conditional(condition, yes, no),
            ExprKind::Switch { subject, cases, default } => {
                let cases = cases.iter().map(|(key, arm)| (self.text(key.to_string()), arm));
                self.choice("switch ", *subject, cases.collect(), Some(default))
            }
            ExprKind::Match { subject, cases, default } => {
                let cases = cases.iter().map(|(tag, arm)| (self.tag(*tag), arm));
                self.choice("case ", *subject, cases.collect(), default.as_ref())
            }
            ExprKind::Join { label, parameters, target, body } => {
                let head = self.text("let ").append(self.label(*label, parameters)).append(" =");
                let binding = self.hang(head, target);
                self.scope(binding, body)
            }
            ExprKind::Try { body, message, handler } => {
                let (attempt, with) = (self.hang(self.text("try"), body), self.text("with "));
                let head = with.append(self.var(*message)).append(" =>");
                attempt.append(self.arena.line()).append(self.hang(head, handler)).group()
            }
            ExprKind::Jump(label, arguments) => {
                self.text("jump ").append(self.label(*label, arguments))
            }
            ExprKind::Primitive(primitive, operands) => self.primitive(*primitive, operands),
        }
    }

    /// Directly nested functions share one `lambda`.
    fn lambda(&mut self, mut expr: &Expr) -> Doc<'a> {
        let mut head = self.text("lambda");
        while let ExprKind::Lambda(parameter, body) = &*expr.kind {
            head = head.append(" ").append(self.var(*parameter));
            expr = body;
        }
        self.hang(head.append("."), expr)
    }

    fn application(&mut self, mut function: &Expr) -> Doc<'a> {
        let mut arguments = Vec::new();
        while let ExprKind::Apply(inner, _) | ExprKind::Force(inner) = &*function.kind {
            arguments.push(function);
            function = inner;
        }
        let mut call = self.at_least(Precedence::Atom, function);
        for step in arguments.into_iter().rev() {
            let argument = self.indented(|printer| {
                printer.arena.line().append(if let ExprKind::Apply(_, argument) = &*step.kind {
                    printer.at_least(Precedence::Atom, argument)
                } else {
                    printer.text("[]")
                })
            });
            call = call.append(argument);
        }
        call.group()
    }

    fn recursive_group<Name: Copy>(
        &mut self,
        group: &[&(Name, Expr)],
        name: impl Fn(&mut Self, Name) -> Doc<'a>,
    ) -> Doc<'a> {
        let arena = self.arena;
        let heads: Vec<_> = group.iter().map(|binding| name(self, binding.0)).collect();
        let bindings = heads.into_iter().zip(group).enumerate().map(|(index, (head, binding))| {
            let keyword = self.text(if index == 0 { "letrec " } else { "and " });
            self.hang(keyword.append(head).append(" ="), &binding.1)
        });
        arena.intersperse(bindings, arena.hardline())
    }

    fn scope(&mut self, binding: Doc<'a>, body: &Expr) -> Doc<'a> {
        binding.append(" in").append(self.arena.hardline()).append(self.expr(body))
    }

    fn conditional(&mut self, condition: &Expr, yes: &Expr, no: &Expr) -> Doc<'a> {
        let condition = self.indented(|printer| printer.at_least(Precedence::Operator, condition));
        let yes = self.hang(self.text("if ").append(condition).append(" then"), yes);
        let no = if let ExprKind::If(..) = *no.kind {
            self.text("else ").append(self.expr(no))
        } else {
            self.hang(self.text("else"), no)
        };
        yes.append(self.arena.line()).append(no).group()
    }

    fn choice<'e>(
        &mut self,
        keyword: &'static str,
        subject: Var,
        mut cases: Vec<(Doc<'a>, &'e Expr)>,
        default: Option<&'e Expr>,
    ) -> Doc<'a> {
        cases.extend(default.map(|arm| (self.text("_"), arm)));
        let mut text = self.text(keyword).append(self.var(subject)).append(" of");
        for (pattern, arm) in cases {
            let arm = self.hang(self.text("| ").append(pattern).append(" =>"), arm);
            text = text.append(self.arena.hardline()).append(arm);
        }
        text
    }

    fn primitive(&mut self, primitive: Primitive, operands: &[Expr]) -> Doc<'a> {
        let (operator, left, right) = match (spelling(primitive), operands) {
            (Spelling::Infix(operator), [left, right]) => (operator, left, right),
            (Spelling::Infix(name) | Spelling::Prefix(name), _) => {
                let name = self.text(format!("@{name}"));
                return name.append(self.bracketed("(", operands, ")", Self::expr));
            }
        };
        let left = self.at_least(Precedence::Application, left);
        let right = self.indented(|printer| {
            let right = printer.at_least(Precedence::Application, right);
            printer.arena.line().append(operator).append(" ").append(right)
        });
        left.append(right).group()
    }

    fn at_least(&mut self, needed: Precedence, expr: &Expr) -> Doc<'a> {
        if Precedence::of(&expr.kind) >= needed {
            return self.expr(expr);
        }
        self.indented(|printer| printer.expr(expr)).parens()
    }

    /// `body` after `head`: on the same line if all of it fits, and otherwise indented below.
    fn hang(&mut self, head: Doc<'a>, body: &Expr) -> Doc<'a> {
        if matches!(*body.kind, ExprKind::Lambda(..)) {
            return head.append(" ").append(self.expr(body));
        }
        let body = self.indented(|printer| printer.arena.line().append(printer.expr(body)));
        head.append(body.group())
    }

    fn bracketed<T>(
        &mut self,
        open: &'static str,
        parts: &[T],
        close: &'static str,
        print: impl Fn(&mut Self, &T) -> Doc<'a>,
    ) -> Doc<'a> {
        let arena = self.arena;
        let inside = self.indented(|printer| {
            let parts = parts.iter().map(|part| print(printer, part));
            arena.line_().append(arena.intersperse(parts, arena.text(",").append(arena.line())))
        });
        inside.enclose(open, close).group()
    }

    fn indented(&mut self, print: impl FnOnce(&mut Self) -> Doc<'a>) -> Doc<'a> {
        self.indents += 1;
        let text = print(self);
        self.indents -= 1;
        if self.indents < MAX_INDENTS { text.nest(2) } else { text }
    }

    fn var(&mut self, var: Var) -> Doc<'a> {
        let name = self.locals.entry(var).or_insert_with(|| {
            let symbol = self.program.vars[var];
            let globals = self.globals.namesakes.get(&symbol).copied().unwrap_or(0);
            numbered(&self.names[symbol], self.namesakes.entry(symbol).or_insert(globals))
        });
        self.arena.text(name.clone())
    }

    fn global(&self, global: Global) -> Doc<'a> {
        self.arena.text(self.globals.spellings[global].as_str())
    }

    fn label(&mut self, label: Label, vars: &[Var]) -> Doc<'a> {
        let name = self.text(format!("join{}", label.index()));
        name.append(self.bracketed("(", vars, ")", |printer, var| printer.var(*var)))
    }

    fn tag(&self, tag: Tag) -> Doc<'a> {
        let name = self.symbol(tag.name);
        if tag.family.is_some() { name } else { name.angles() }
    }

    fn symbol(&self, symbol: Symbol) -> Doc<'a> {
        self.arena.text(&self.names[symbol])
    }

    fn text(&self, text: impl Into<std::borrow::Cow<'a, str>>) -> Doc<'a> {
        self.arena.text(text)
    }
}

/// How a primitive is written: between its operands, or before them.
pub(crate) enum Spelling {
    Infix(String),
    Prefix(String),
}

/// A dot marks an operator on floats, and a dollar sign one on strings.
pub(crate) fn spelling(primitive: Primitive) -> Spelling {
    use Spelling::{Infix, Prefix};
    match primitive {
        Primitive::Int(operation) | Primitive::Nat(operation) => {
            Infix(operation.symbol().to_owned())
        }
        Primitive::Float(operation) => Infix(format!("{}.", operation.symbol())),
        Primitive::CompareInts(comparison) => Infix(comparison.symbol().to_owned()),
        Primitive::CompareFloats(comparison) => Infix(format!("{}.", comparison.symbol())),
        Primitive::CompareStrings(comparison) => Infix(format!("{}$", comparison.symbol())),
        Primitive::Concat => Infix("++".to_owned()),
        Primitive::RefSet => Infix(":=".to_owned()),
        Primitive::FloatNegate => Prefix("negate".to_owned()),
        Primitive::Pred => Prefix("pred".to_owned()),
        Primitive::RefNew => Prefix("ref".to_owned()),
        Primitive::RefGet => Prefix("get".to_owned()),
        Primitive::Builtin(builtin) => Prefix(builtin.name().to_owned()),
    }
}

#[derive(Default)]
struct GlobalNames {
    spellings: SecondaryMap<Global, String>,
    /// How many globals have each source name.
    namesakes: FxHashMap<Symbol, usize>,
}

impl GlobalNames {
    fn new(program: &Program, names: &Names) -> GlobalNames {
        // A definition that has been left out takes no name from the others.
        let visible: Vec<_> = match program.linkage {
            Linkage::Closed => program.items.iter().flat_map(Item::globals).collect(),
            Linkage::Open => program.globals.keys().collect(),
        };
        let mut globals = GlobalNames::default();
        for global in visible {
            let symbol = program.globals[global];
            let earlier = globals.namesakes.entry(symbol).or_default();
            globals.spellings[global] = numbered(&names[symbol], earlier);
        }
        globals
    }
}

/// Spells one more variable called `name`. No source name holds a `#`, so the result is new.
fn numbered(name: &str, namesakes: &mut usize) -> String {
    *namesakes += 1;
    if *namesakes == 1 { name.to_owned() } else { format!("{name}#{namesakes}") }
}

/// Turns the annotations of a document into the marks of a listing.
#[derive(Default)]
struct Output {
    listing: Listing,
    open_marks: Vec<(usize, Span)>,
}

impl Render for Output {
    type Error = Infallible;

    fn write_str(&mut self, text: &str) -> Result<usize, Infallible> {
        self.listing.push(text);
        Ok(text.len())
    }

    fn fail_doc(&self) -> Infallible {
        unreachable!("the printer builds no failing document")
    }
}

impl RenderAnnotated<'_, Span> for Output {
    fn push_annotation(&mut self, origin: &Span) -> Result<(), Infallible> {
        self.open_marks.push((self.listing.text.len(), *origin));
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), Infallible> {
        if let Some((start, origin)) = self.open_marks.pop() {
            self.listing.mark_from(start, origin);
        }
        Ok(())
    }
}
