//! How each form is written, for the habits of several kinds that lead to it.

pub const COMMENT: &str = "a comment is written `// to the end of the line` or `/* ... */`";
pub const LAMBDA: &str = "a function is written `lambda x:T. body`";
pub const LOOP: &str = "there are no loops: use recursion, or `forEach` from `std/list`, as in\n\
                        `forEach (lambda i. println (show i)) (range 0 10)`";
pub const CASE: &str = "a match is written `case t of | pattern => term | pattern => term`";
pub const DEF: &str = "a function is defined as `def f (x: S) (y: T) : U = body;`";
pub const TYPE_ARGUMENT: &str = "a type argument goes in square brackets, as in `f [Nat] x`";
pub const TRY: &str = "a failure is caught by `try s with t`, or `try s with message => t`";
pub const IMPORT: &str =
    "an import is written `import \"std/list\";`, or `import \"std/list\" as List;`";
pub const UPDATE: &str = "a record is never changed: `{r with a = t}` is a copy with a new `a`";
pub const BOUND: &str = "a bound is written with `<:`, as in `lambda X <: T. t` or `[X <: T]`";
pub const PACKAGE: &str =
    "a package is made by `{*S, t} as {Some X, T}`, and opened by `let {X, x} = p in t`";
pub const VARIANT: &str =
    "a variant type is written `<a: S, b: Unit>`, and a value or a pattern `<a = t>`";
pub const CLASS: &str =
    "there are no classes: a record type is named by `Point = {x: Int, move: Int -> Int};`";
pub const DATA_TYPE: &str = "a data type is declared as `data Shape A = Dot | Box A A;`";
pub const TYPE_AFTER_NAME: &str =
    "a definition is written `x = t;`, or with its type `x : Int = t;`";
