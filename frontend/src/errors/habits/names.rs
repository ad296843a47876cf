//! What other languages call things that have another name here.

use super::forms::{CASE, IMPORT, LAMBDA, LOOP, PACKAGE, TRY};

/// The type that `name` stands for elsewhere, with a capital or without.
pub(super) fn foreign_type(name: &str) -> Option<&'static str> {
    Some(match name.to_lowercase().as_str() {
        "nat" | "natural" | "char" | "usize" | "u32" | "u64" => "Nat",
        "int" | "integer" | "long" | "i32" | "i64" | "isize" => "Int",
        "float" | "double" | "real" | "number" | "f32" | "f64" => "Float",
        "bool" | "boolean" => "Bool",
        "string" | "str" | "text" => "String",
        "unit" | "void" => "Unit",
        "top" | "any" | "unknown" | "object" => "Top",
        "bot" | "bottom" | "nothing" | "never" => "Bot",
        "list" => "List",
        "array" => "Array",
        "option" | "maybe" | "optional" => "Option",
        "result" | "either" => "Result",
        _ => return None,
    })
}

/// What to write for a name that is unknown here, and the one name that replaces it if there is one.
pub(in crate::errors) fn foreign_name(
    name: &str,
    is_type: bool,
) -> Option<(String, Option<&'static str>)> {
    let own = if is_type { foreign_type(name) } else { foreign_term(name) };
    if let Some(own) = own.filter(|&own| own != name) {
        return Some((format!("here that is called `{own}`"), Some(own)));
    }
    let advice = match name {
        _ if is_type => return None,
        "null" | "nil" | "undefined" | "nullptr" => {
            "no type has a null; `std/option` has `None` and `Just x`"
        }
        "return" => "there is no `return`: the value of a function is that of its body",
        "fst" | "snd" => "the parts of a pair are `p.1` and `p.2`",
        "len" | "size" => "use `length` from `std/list`, `stringLength` or `arrayLength`",
        "for" | "while" | "do" | "loop" | "foreach" => LOOP,
        "begin" | "end" => "several steps go in parentheses: `(s; t)`",
        "match" | "switch" => CASE,
        "fun" | "fn" | "function" => LAMBDA,
        "open" | "use" | "require" | "include" => IMPORT,
        "catch" | "except" => TRY,
        "raise" | "throw" | "panic" => {
            "`fail \"message\"` stops the evaluation, and `try s with t` catches that"
        }
        "new" => {
            "there is no `new`: call a function or a constructor, or write a record, `{x = 1}`"
        }
        "this" | "self" => {
            "a record has no name for itself; `letrec self : T = {...} in self` gives it one"
        }
        "printf" | "format" | "sprintf" | "console" | "Printf" | "System" => {
            "`println` prints a text, which `++` and `show` build, as in `println (\"n = \" ++ show n)`"
        }
        "print_int" | "print_float" => "write `print (show n)`",
        "otherwise" => "the pattern `_` matches whatever is left",
        "elif" | "elsif" => "write `else if`",
        "pack" | "unpack" => PACKAGE,
        "deref" => "a reference is read by `!r`",
        _ => return None,
    };
    Some((advice.to_owned(), None))
}

fn foreign_term(name: &str) -> Option<&'static str> {
    Some(match name {
        "True" => "true",
        "False" => "false",
        "Nothing" => "None",
        "Ref" => "ref",
        "putStrLn" | "print_endline" | "puts" | "printLine" => "println",
        "putStr" | "print_string" => "print",
        "toString" | "to_string" | "str" | "string_of_int" | "string_of_float" => "show",
        "float" | "float_of_int" | "fromIntegral" => "toFloat",
        "int" | "int_of_float" => "truncate",
        "failwith" => "fail",
        "fold_left" | "foldLeft" | "reduce" => "foldl",
        "fold_right" | "foldRight" => "foldr",
        "rev" => "reverse",
        "iter" | "mapM_" => "forEach",
        _ => return None,
    })
}
