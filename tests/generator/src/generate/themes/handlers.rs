//! Failures that travel far: a chain of functions from one that fails to one that catches.

use super::super::detours::delayed;
use super::super::terms::Fit;
use super::super::{Generator, Value};
use crate::Feature;
use crate::model::{Base, Type};
use crate::names::Name;

/// A function `Nat -> result` of the chain, whose body is being made.
struct Link<'a> {
    /// The function before it, which has the same type.
    callee: Name,
    n: Name,
    result: &'a Type,
}

type Body<'a> = fn(&mut Generator<'a>, &Link) -> String;

/// Every frame that is passed adds to this, so a skipped or repeated effect shows.
const TRACE: &str = "trace = ref [Int] 0;
def mark (step: Int) : Unit = trace := (!trace * 31 + step) % 1000003;\n";

impl<'a> Generator<'a> {
    pub(super) fn distant_handlers(&mut self) -> String {
        self.note(Feature::DistantHandler);
        let uses_library = self.choices.percent(25);
        let bodies: [(usize, Body<'a>); 8] = [
            (3, Self::frame_with_live_values),
            (3, Self::deep_frames),
            (2, Self::unknown_call),
            (3, Self::selective_handler),
            (2, Self::handler_that_reads_a_cell),
            (2, Self::retrying_loop),
            (1, Self::call_after_the_handler),
            (12 * usize::from(uses_library), Self::call_from_the_library),
        ];
        let fuel = self.choices.pick(&[0, 0, 1, 2]);
        let (result, mut last) = (self.ty(fuel), Name::fresh('f'));
        let mut text = if uses_library { "import \"std/list\";\n" } else { "" }.to_owned() + TRACE;
        text += &self.part(3, |this| this.link(&mut last, &result, Self::origin));
        let count = 1 + self.choices.below(4);
        text.extend(self.parts(count, 3, |this| {
            let body = this.choices.weighted(&bodies);
            this.link(&mut last, &result, body)
        }));
        text + &self.part(3, |this| this.trials(last, &result))
    }

    /// Defines a function that calls `last`, and takes its place.
    fn link(&mut self, last: &mut Name, result: &Type, body: Body<'a>) -> String {
        let link =
            Link { callee: std::mem::replace(last, Name::fresh('f')), n: Name::fresh('n'), result };
        let body = self.scoped(|this| {
            this.provide(Value::named(link.n, &Type::NAT));
            body(this, &link)
        });
        format!("def {last} ({}: Nat) : {result} = {body};\n", link.n)
    }

    /// Calls `function` on a few numbers, and shows what comes of each.
    fn trials(&mut self, function: Name, result: &Type) -> String {
        let call = Value { text: format!("({function} n)"), ty: result.clone() };
        let observation = self.observation(&call, 2);
        let trial = self.with_handler(&observation, |_| "mark 1".to_owned());
        let uncaught =
            if self.choices.percent(15) { format!("{function} 0;\n") } else { String::new() };
        format!(
            "def trials (n: Nat) : Unit =
  if n < 4 then ({trial}; println (showInt (!trace)); trials (n + 1)) else unit;
trials (argumentCount unit);\n{uncaught}"
        )
    }

    fn origin(&mut self, Link { n, result, .. }: &Link) -> String {
        let (period, raising) = (self.choices.pick(&[2, 3, 1]), self.raising());
        let value = self.guarded(|this| this.term(result, Fit::Checked));
        format!("(mark {n}; if {n} % {period} == 0 then (mark 2; {raising}) else {value})")
    }

    /// Names some new values. `inside` is given an integer that depends on them all.
    fn keeping(&mut self, inside: impl FnOnce(&mut Self, &str) -> String) -> String {
        self.scoped(|this| {
            let (mut text, mut kept) = (String::new(), Vec::new());
            for _ in 0..this.choices.pick(&[1, 2, 3, 9]) {
                let base = this.choices.pick(&[Base::Int, Base::Float, Base::String]);
                let (ty, name) = (Type::Base(base), Name::fresh('a'));
                let value = match base {
                    Base::String => this.new_string(),
                    _ => this.sized_term(1, &ty, Fit::Checked),
                };
                text += &format!("let {name} : {ty} = {value} in ");
                kept.push(Value::named(name, &ty));
            }
            let digest = this.digest_of_all(&kept, 0);
            format!("({text}{})", inside(this, &digest))
        })
    }

    fn frame_with_live_values(&mut self, Link { callee, n, .. }: &Link) -> String {
        self.keeping(|_, kept| format!("let r = {callee} {n} in (mark {kept}; r)"))
    }

    /// Each frame keeps a new string, and may have a handler that fails again.
    fn deep_frames(&mut self, Link { callee, n, result }: &Link) -> String {
        let call = self.choices.pick(&[
            "down (pred d)",
            "try down (pred d) with m => (mark (stringLength s); fail [Bot] m)",
            "if d % 7 == 3 then (try down (pred d) with m => fail [Bot] (m ++ s)) else down (pred d)",
        ]);
        format!(
            "letrec down : Nat -> {result} = lambda d:Nat. if iszero d then {callee} {n}
  else let s = showInt (d + {n}) in let r : {result} = {call} in (mark (stringLength s); r)
  in down {}",
            self.choices.pick(&[1, 4, 20, 150])
        )
    }

    fn unknown_call(&mut self, Link { callee, n, result }: &Link) -> String {
        let ty = Type::arrow(Type::NAT, (*result).clone());
        let functions = [self.small_term(&ty, Fit::Checked), callee.to_string()];
        format!("({} {n})", self.detour(&ty, &functions, 1).into_term())
    }

    /// Recovers from some failures, and fails anew on the others.
    fn selective_handler(&mut self, Link { callee, n, result }: &Link) -> String {
        self.keeping(|this, kept| {
            this.with_handler(&format!("{callee} {n}"), |this| {
                let (value, raising) = (this.term(result, Fit::Checked), this.raising());
                format!("(mark {kept}; if {n} > 1 then {value} else {raising})")
            })
        })
    }

    /// The cell does not escape, so the optimiser may keep it in a variable.
    fn handler_that_reads_a_cell(&mut self, Link { callee, n, .. }: &Link) -> String {
        let (ty, first, next, digest) = self.choices.pick(&[
            ("Int", "1", "!cell * 3", "!cell"),
            ("Float", "0.5", "!cell + 2.25", "truncate (!cell)"),
            ("String", "\"a\"", "!cell ++ showInt (!trace)", "stringLength (!cell)"),
        ]);
        let body = format!("(cell := {next}; let r = {callee} {n} in (cell := {next}; r))");
        let attempt =
            self.with_handler(&body, |_| format!("(mark ({digest}); {callee} (succ {n}))"));
        format!("let cell = ref [{ty}] {first} in let r = {attempt} in (mark ({digest}); r)")
    }

    /// The handler is in tail position, and carries the loop's variables on.
    fn retrying_loop(&mut self, Link { callee, n, result }: &Link) -> String {
        let retry = "again (pred k) (x * 1.5)".to_owned();
        let attempt = self.with_handler(&format!("{callee} ({n} * k)"), |_| retry);
        format!(
            "letrec again : Nat -> Float -> {result} = lambda k:Nat. lambda x:Float.
  if iszero k then (mark (truncate x); {callee} {n}) else {attempt} in again {} 1.0",
            self.choices.pick(&[1, 2, 3, 8])
        )
    }

    /// A closure that leaves a `try` has left its handler.
    fn call_after_the_handler(&mut self, Link { callee, n, result }: &Link) -> String {
        let body = format!("(mark 3; {})", delayed(&format!("{callee} {n}")));
        let attempt = self.with_handler(&body, |this| delayed(&this.term(result, Fit::Checked)));
        format!("let later : Unit -> {result} = {attempt} in later unit")
    }

    fn call_from_the_library(&mut self, Link { callee, n, result }: &Link) -> String {
        let numbers = format!("(Cons [Nat] (succ {n}) (Cons [Nat] {n} (Nil [Nat])))");
        format!("case map [Nat] [{result}] {callee} {numbers} of Cons r _ => r | Nil => error")
    }
}
