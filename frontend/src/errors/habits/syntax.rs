//! The habits that are syntax errors. The first that fits is taken, so the particular come before the
//! general, and last comes the form of whatever the parser was reading.

use super::forms::{
    BOUND, CASE, CLASS, COMMENT, DATA_TYPE, DEF, IMPORT, LAMBDA, LOOP, PACKAGE, TRY,
    TYPE_AFTER_NAME, TYPE_ARGUMENT, UPDATE, VARIANT,
};
use super::names::foreign_type;
use super::pattern::Tokens;
use crate::errors::Diagnostic;

pub struct Habit {
    /// How what the parser expected begins, with `¦` between choices. Empty for anything.
    expected: &'static str,
    pattern: &'static str,
    advice: &'static str,
    /// What to put for so many tokens at the error.
    fix: Option<(usize, &'static str)>,
}

const fn habit(pattern: &'static str, advice: &'static str) -> Habit {
    Habit { expected: "", pattern, advice, fix: None }
}

impl Habit {
    const fn expecting(self, expected: &'static str) -> Habit {
        Habit { expected, ..self }
    }

    const fn fix(self, tokens: usize, replacement: &'static str) -> Habit {
        Habit { fix: Some((tokens, replacement)), ..self }
    }
}

pub const PARTICULAR: &[&[Habit]] = &[COMMENTS, DECLARATIONS, TYPES, FUNCTIONS, MATCHES, DATA];
pub const GENERAL: &[&[Habit]] = &[OPERATORS, FORMS];

pub fn advise(
    tokens: &Tokens,
    position: usize,
    expected: &str,
    groups: &[&[Habit]],
    error: Diagnostic,
) -> Option<Diagnostic> {
    let fits = |habit: &&Habit| {
        habit.expected.split('¦').any(|start| expected.starts_with(start))
            && tokens.matches(position, habit.pattern)
    };
    let habit = groups.iter().copied().flatten().find(fits)?;
    if habit.advice == CAPITAL
        && let Some(name) = foreign_type(tokens.text(position))
    {
        let error = error.note(format!("{CAPITAL}, and this one is called `{name}`"));
        return Some(error.fix(format!("write `{name}`"), tokens.span(position, 1), name));
    }
    let error = error.note(habit.advice);
    let Some((count, text)) = habit.fix else { return Some(error) };
    let title =
        if text.is_empty() { "remove this".to_owned() } else { format!("write `{}`", text.trim()) };
    Some(error.fix(title, tokens.span(position, count), text))
}

const BLOCK: &str = "braces make a record; a block is written in parentheses: `(let x = s; t; u)`";
const SUBTYPE: &str = "the symbol for subtyping is `<:`";
const DECORATION: &str =
    "the decorations are written `All^K` and `All^T`, with a capital and no space";
const ASCRIPTION: &str =
    "a term is given a type by `t as T`, and `#check t : T;` asks whether it has one";
const CONS: &str = "a list is built and matched with two colons: `x :: xs`";
const CAPITAL: &str = "the name of a type starts with a capital";
const IF: &str = "a conditional is written `if c then s else t`, or `... else if d then ...`";
const TYPE_VARIABLE: &str = "a type variable is a capitalised name, which must be bound:\n\
                             `All A. A -> A`, `lambda A. lambda x:A. x` or `def f [A] (x: A) ...`";
const TYPE_APPLICATION: &str =
    "a type takes its arguments after it, without brackets, as in `List Nat`";
const TUPLE_TYPE: &str = "the type of a tuple is written `{S, T}`";
const QUESTION: &str = "to ask whether one type is below another, write `#sub S <: T;`";
const TYPE_PARAMETER: &str =
    "each type parameter has its own square brackets, as in `def f [A] [B] (x: A) ...`";
const CELL: &str =
    "a variable never changes: make a reference with `r = ref 0;`, and write `r := !r + 1`";

const COMMENTS: &[Habit] = &[
    habit("( ~ ‸ * ... * ~ )", COMMENT),
    habit("START ( ~ ‸ * NAME¦TYPE NAME¦TYPE", COMMENT),
    habit("START - ~ - ... ‸", COMMENT),
    habit("START { ~ - ... ‸", COMMENT),
    habit("‸ # ~ NUMBER", "the parts of a tuple are `p.1`, `p.2` and so on"),
    habit("‸ #", COMMENT),
    habit("START ‸ ;", "one `;` ends a command").fix(1, ""),
];

const DECLARATIONS: &[Habit] = &[
    habit("START TYPE <:¦≤ .. ‸ =", "subtyping is never declared: write `Name = T;`, and it follows from the structure"),
    habit("def¦letrec ... and NAME ( ... ‸", "there is no `and`: adjacent `def`s with result types can call each other"),
    habit("letrec NAME .. ‸ =", "`letrec` needs the type: `letrec f (x: S) : T = s in t`").expecting("`:`"),
    habit("import TEXT as ‸ NAME", "the name of an import starts with a capital"),
    habit("( NAME : TYPE ‸ <:¦≤", "a bound belongs to a type parameter: `def f [S <: T] (x: S) ...`"),
    habit("‸ < :", SUBTYPE).fix(2, "<:"),
    habit("‸ : ~ <", SUBTYPE).expecting("`<:`¦`]`¦`.`").fix(2, "<:"),
    habit("#sub ‸ NAME", "`#sub` takes two types; `#check t : T;` asks about a term").expecting("a type"),
    habit("START TYPE¦|¦_¦NUMBER¦<¦[ .. ‸ =>", "a `;` ends the whole `case`; its arms are separated by `|`"),
    habit("START ‸ | .. =>", "a `;` ends the whole `case`, so none may come between its arms"),
    habit("START ‸ : ~ NAME", "a command with a colon is for the REPL; in a file, write `#type t;` or `#sub S <: T;`"),
    habit("( let ( ( ... ‸", "a binding is written `let x = s in t`"),
    habit("START ( define¦defun¦defn ... ‸", DEF),
    habit("START int¦long¦float¦double¦bool¦boolean¦string¦char¦auto¦void NAME ( ... ‸", DEF),
    habit("START int¦long¦float¦double¦bool¦boolean¦string¦char¦auto NAME ‸ =", TYPE_AFTER_NAME),
    habit("START ‸ Nat¦Bool¦String¦Float NAME =", TYPE_AFTER_NAME),
    habit("START TYPE NAME ‸ =", TYPE_AFTER_NAME).expecting("`;`"),
    habit("START def rec ‸ NAME", "a `def` with a result type is recursive without `rec`"),
    habit("START def NAME ~ ‸ - ~ NAME", "a name has no hyphens: write `isSmall` or `is_small`"),
    habit("START def NAME .. ‸ NUMBER¦TEXT¦|", "a function has one definition, whose body tells the cases apart:\n`def f (n: Int) : T = case n of | 0 => s | k if k < 0 => t | _ => u;`").expecting("a parameter¦`=`"),
    habit("= { let ... ‸", BLOCK),
    habit("START #equal .. ‸", "an equation is asked at a type: `#equal s = t : T;`"),
    habit("START #check .. ‸", "`#check t : T;` asks about a term, and `#sub S <: T;` about two types").expecting("`:`"),
    habit("START ‸ #eval¦#run¦#print¦#reduce¦#compute", "a term alone, `t;`, is evaluated and printed"),
    habit("ANY ‸ #sub¦#check¦#type¦#equal¦#normalize", "a question is a command of its own, and gives no value that a program can use"),
    habit("START #type ‸ Nat¦Bool¦String¦Float¦Unit¦Top¦All", "`#type` takes a term; to ask about types, write `#sub S <: T;`"),
    habit(
        "let rec ... ‸",
        "a recursive function is defined as `def f (x: S) : T = body;`,\nor inside a term as `letrec f (x: S) : T = body in ...`",
    ),
    habit("let mut ... ‸", CELL),
    habit(
        "START pub¦export¦public¦static¦async ... ‸",
        "a definition is seen by importers unless it is marked `private`, and a function is\n`def f [A] (x: S) (y: T) : U = body;`",
    ),
    habit("NAME¦) [ ¬TYPE .. ] ‸ =", "an element of an array is written by `a.[i] := x`")
        .expecting("`;`¦`)`"),
    habit("NAME¦) . [ .. ] ‸ =", "an element of an array is written by `a.[i] := x`").fix(1, ":="),
    habit("START var NAME .. ‸", CELL),
    habit("START val¦const NAME .. ‸", "a definition needs no keyword: `x = t;` or `x : T = t;`"),
    habit("START fn¦fun¦func¦function NAME ( ... ‸", DEF),
    habit("START fn¦fun¦func¦function NAME .. ‸ =¦<¦{", DEF),
    habit("START type¦newtype¦datatype¦enum TYPE¦NAME .. ‸ .. |", DATA_TYPE),
    habit(
        "START type¦typedef TYPE¦NAME¦' ... ‸",
        "an abbreviation needs no keyword: `Point = {x: Nat};`\nand a new type is declared as `data Shape A = Dot | Box A A;`",
    ),
    habit("START newtype¦datatype¦enum TYPE¦NAME¦' ... ‸", DATA_TYPE),
    habit(
        "START struct¦class¦interface¦trait¦record TYPE ... ‸",
        CLASS,
    ),
    habit("START case class ... ‸", DATA_TYPE),
    habit(
        "START module¦namespace¦object TYPE ... ‸",
        "each file is a module, which another names by `import \"file\" as Name;`",
    ),
    habit("START import ‸", IMPORT),
    habit("START from¦use¦open¦require ... ‸ import¦::¦*", IMPORT),
    habit("‸ #include¦#use¦#load¦#require", IMPORT),
    habit(
        "START NAME :: TYPE¦(¦[¦NAME ... ‸ ->¦=>¦TYPE",
        "a function has no separate signature: `def f (x: S) : T = body;`",
    ),
    habit("START NAME :: ‸ TYPE", "a value has no separate signature: `x : T = t;`"),
    habit("where NAME .. ‸ =", "there is no `where`: write `let y = s in t`"),
    habit("let .. and NAME .. ‸ =", "bind one name at a time: `let x = s in let y = t in ...`"),
    habit("START let NAME ‸ NAME", DEF),
    habit(
        "let¦letrec NAME ‸ NAME",
        "the parameters of a local function need types: `let f (x: T) = ... in`",
    ),
    habit(
        "START let¦letrec .. ‸ END",
        "outside a term, write `x = t;` without `let`, or `def` for a function",
    )
    .expecting("`in`"),
    habit(
        "‸ ;",
        "`let` needs `in`, unless it is a step of a sequence in parentheses: `(let y = s; t)`",
    )
    .expecting("`in`"),
    habit("START NAME . NAME ‸ =", UPDATE),
    habit("‸ =", "`=` only defines a name: equality is written `==`, and assignment `:=`")
        .expecting("`then`¦`=>`¦`of`"),
    habit("START NAME ¬. .. ‸ =", DEF).expecting("`;`"),
    habit(
        "START TYPE = ‸ NUMBER¦TEXT¦true¦false¦-",
        "a capitalised name is that of a type; a value's starts with a small letter",
    ),
    habit(
        "START def ‸ TYPE",
        "a capitalised name is that of a type; a function's starts with a small letter",
    ),
    habit("START def NAME .. [ TYPE <:¦≤ .. ‸ ,", "each type parameter has its own square brackets and one bound, as in `[A <: {a: S, b: T}] [B]`").expecting("`]`"),
    habit("START def NAME ‸ <", TYPE_PARAMETER),
    habit("START def NAME .. [ TYPE ‸ ,", TYPE_PARAMETER),
    habit(
        "START def NAME .. ‸ ->¦=>",
        "the result type follows a colon: `def f (x: S) : T = body;`",
    )
    .expecting("a parameter")
    .fix(1, ":"),
    habit(
        "def¦let¦letrec NAME .. ( NAME : .. ‸ ,",
        "each parameter has its own parentheses: `def f (x: S) (y: T) ...`",
    )
    .expecting("`)`")
    .fix(1, ") ("),
    habit("START def NAME .. ‸", DEF).expecting("a parameter¦`=`"),
    habit(
        "START def NAME .. ( NAME ‸",
        "each parameter needs its type: `def f (x: S) (y: T) : U = body;`",
    )
    .expecting("`:`"),
    habit("START NAME : .. ‸ :=", "a definition is written with `=`").fix(1, "="),
    habit("START ‸ TYPE .. <:¦≤", QUESTION),
    habit("START ‸ ( .. ) .. <:¦≤", QUESTION),
    habit("START ¬#sub¦#check¦#type¦#equal¦#normalize¦def .. ‸ <:¦≤", QUESTION).expecting("`;`"),
    habit("START {¦(¦< ... ‸ ... }¦)¦> <:¦≤", QUESTION).expecting("`,` or `}`¦a term¦`)`"),
    habit("#sub .. ‸ :¦>¦>=¦<¦<=", "write the smaller type first, and then `<:`: `#sub S <: T;`"),
    habit("#sub .. ‸", QUESTION).expecting("`<:`"),
];

const TYPES: &[Habit] = &[
    habit("All¦Some¦∀¦∃ ‸ ^¦_", DECORATION),
    habit("All_K¦All_T¦AllK¦AllT .. ‸", DECORATION),
    habit("pack¦unpack¦open .. ‸", PACKAGE).expecting("`;`¦`)`¦a term"),
    habit("unpack¦open NAME as ... ‸", PACKAGE),
    habit("{ ‸ * TYPE", PACKAGE).expecting("a pattern"),
    habit("All¦∀ ‸ [¦<¦{", "a quantifier takes no brackets: `All X <: S. T`"),
    habit("‸ ⟨", "a tuple is written `{a, b}`"),
    habit("{ ‸ TYPE .. } as { Some¦∃", PACKAGE),
    habit("inl¦inr ... ‸", VARIANT),
    habit(":¦=¦->¦as TYPE ‸ + TYPE", VARIANT),
    habit("‸ mu¦rec¦fix TYPE .", "a recursive type is written `Rec X. T`").fix(1, "Rec"),
    habit(
        "{¦, ‸ mutable¦mut¦var¦readonly¦val NAME",
        "a field never changes, unless it holds a reference: `{balance: Ref Int}`",
    ),
    habit(
        "{¦, ‸ NAME ~ ?",
        "a field that may be missing has the type `Option T`, from `std/option`",
    ),
    habit("{¦, TEXT ‸ =", "a label has no quotes: `{name = 1}`; `std/map` has tables with keys")
        .expecting("`,` or `}`"),
    habit("{¦, TYPE ‸ =¦:", "a label starts with a small letter").expecting("`,` or `}`"),
    habit("< NAME ‸ :", VARIANT).expecting("`=`").fix(1, " ="),
    habit("<¦, NAME ‸ ,¦>", VARIANT).expecting("`:` and a type"),
    habit(
        "‸ ref¦list¦array¦option TYPE",
        "the name of a type starts with a capital, as in `Ref Nat` or `List Int`",
    )
    .expecting("a type"),
    habit("All¦∀ TYPE <:¦≤ .. ‸ ,", "a dot comes before the body of a quantifier: `All X<:S. T`")
        .fix(1, "."),
    habit("TYPE extends ... ‸", BOUND),
    habit("TYPE ‸ extends", BOUND).fix(1, "<:"),
    habit("TYPE ‸ > ~ :", "a type variable can have only an upper bound, `X <: T`"),
    habit("lambda¦All¦Some¦[ TYPE ‸ :", "a bound is written `X <: T`, and a kind `X :: * => *`"),
    habit("lambda¦All¦Some¦[ TYPE ‸ <¦<=", BOUND).fix(1, "<:"),
    habit(
        "‸ forall¦Forall",
        "a polymorphic type is written `All A. A -> A`, with a capitalised variable",
    ),
    habit("Exists¦Exist TYPE .. ‸ .¦<:¦,", "an existential type is written `{Some X, T}`"),
    habit("Forall¦ForAll TYPE .. ‸ .¦<:¦,", "a polymorphic type is written `All A. A -> A`"),
    habit("‸ /\\ TYPE", "a type abstraction is written `lambda X. t` or `ΛX. t`")
        .expecting("a term")
        .fix(1, "lambda "),
    habit("‸ exists", "an existential type is written `{Some X, T}`"),
    habit("{ Some¦∃ .. ‸ .", "an existential type is written `{Some X, T}`").fix(1, ","),
    habit(
        "All¦∀ TYPE ‸ TYPE¦,",
        "each variable needs its own quantifier, and a dot: `All A. All B. T`",
    ),
    habit("‸ '", TYPE_VARIABLE).expecting("a type¦a capitalised"),
    habit("All¦∀¦Some¦∃¦[ ‸ NAME", TYPE_VARIABLE).expecting("a capitalised"),
    habit("{¦, ‸ NAME =", "a record type has colons, `{x: Nat}`, and a record `=`, `{x = 1}`")
        .expecting("a type"),
    habit("{¦, ‸ NAME ::", "a record type is written `{x: Nat}`").expecting("a type"),
    habit("( ‸ )", "the type of `()` is `Unit`").expecting("a type"),
    habit("‸ [", "the type of a list is written `List T`, and that of an array `Array T`")
        .expecting("a type"),
    habit("TYPE ‸ [ ]", "the type of a list is written `List T`, and that of an array `Array T`"),
    habit("START data TYPE ‸ <¦[¦{¦NAME", DATA_TYPE),
    habit("‸ <¦[ TYPE", TYPE_APPLICATION).expecting("`)`¦`.`¦`=`¦`;`¦`,` or `}`¦`]`"),
    habit("NAME ~ < ‸ TYPE", TYPE_ARGUMENT),
    habit("NAME ~ < TYPE ‸ >", TYPE_ARGUMENT),
    habit(
        "‸ NAME list¦array¦option¦ref",
        "a type has a capital, and takes its argument after it: `List Int`",
    )
    .expecting("a type"),
    habit(
        "TYPE ‸ list¦array¦option¦ref",
        "a type has a capital, and takes its argument after it: `List Int`",
    ),
    habit("TYPE ‸ *¦× TYPE", TUPLE_TYPE),
    habit(
        "START data .. TYPE ( .. ‸ ,",
        "the fields of a constructor follow it, without commas: `Box Int Int`",
    ),
    habit(
        ":¦->¦<:¦= ( TYPE .. ‸ , TYPE",
        "the type of a tuple is written `{S, T}`, and of a function of two arguments `S -> T -> U`",
    ),
    habit(": ( TYPE .. ) ‸ => TYPE", "the type of a function is written `S -> T`").fix(1, "->"),
    habit(
        "START def NAME .. ( ‸ NUMBER¦TEXT",
        "a parameter is a name with its type; `case` tells values apart",
    ),
    habit(":¦-> TYPE ‸ => TYPE", "the type of a function is written `S -> T`").fix(1, "->"),
    habit(
        "START TYPE .. = .. ‸ |",
        "there are no unions: declare constructors, as in `data Id = Unknown | Number Nat | Name String;`",
    ),
    habit(": TYPE ‸ | TYPE¦NAME", "there are no unions; a variant type is written `<a: S, b: T>`"),
    habit("TYPE ‸ & TYPE", "a meet is written `S /\\ T`, and needs `#system wedge;`"),
    habit("TYPE ~ ‸ ?", "a value that may be missing has the type `Option T`, from `std/option`"),
    habit("lambda NAME : ‸ NAME .¦->", CAPITAL).expecting("a type"),
    habit(
        "lambda NAME : ‸",
        "a colon is for the parameter's type, and the body follows a dot: `lambda x:T. body`",
    )
    .expecting("a type"),
    habit("START def .. : ‸ return¦if¦LINE", DEF).expecting("a type"),
    habit("‸ NAME )¦.¦=¦,¦}¦]¦>¦->¦<¦[¦;", CAPITAL).expecting("a type"),
    habit("‸ NAME END", CAPITAL).expecting("a type"),
];

const FUNCTIONS: &[Habit] = &[
    habit("function ‸ |", "write `lambda x. case x of | pattern => term`"),
    habit("fun¦fn¦function ... ‸ ->¦=>", LAMBDA),
    habit("fun¦fn¦function .. ( NAME .. ‸ :¦,", LAMBDA),
    habit("lambda ‸ ( NAME ,", LAMBDA),
    habit("lambda .. ( NAME .. ‸ ,", "parameters follow each other, as in `lambda (x: S) (y: T). body`"),
    habit("lambda .. ‸ ,", "parameters follow each other, as in `lambda (x: S) (y: T). body`").expecting("`.`"),
    habit("‸ ->¦=>", "the body of a `lambda` follows a dot: `lambda x:T. body`").expecting("`.`").fix(1, "."),
    habit("lambda .. ‸", "a dot must come before the body: `lambda x:T. body`").expecting("`.`").fix(0, "."),
    habit("|¦of ( NAME ‸ : NAME¦[¦Nil", CONS).fix(1, "::"),
    habit("|¦of TYPE ( .. ‸ ,", "the fields of a constructor follow it, without commas: `Box w h`").expecting("`)`"),
    habit("|¦of ( .. ‸ ,", "the pattern for a tuple is written `{a, b}`").expecting("`)`"),
    habit("¬|¦of ( NAME ‸ :¦, .. ) =>¦->", LAMBDA),
    habit("( NAME ‸ :¦, .. ) : .. =>", LAMBDA),
    habit("def¦let¦letrec NAME .. ( ‸ {", "only a `lambda` has patterns for parameters: name this one, and write `let {a, b} = p in ...`"),
    habit("=¦( ‸ |¦|| .. |", LAMBDA).expecting("a term"),
    habit("‸ _", "`_` makes no function: write `lambda x. ...`").expecting("a term"),
    habit("( ‸ +¦*¦/¦++¦==¦<¦>¦::", "an operator stands between its operands, and is no function: write `a + b`, or `lambda a b. a + b`").expecting("a term"),
    habit("‸ succ¦pred¦iszero¦fix¦timesfloat", "this keyword is no function, and needs its operand:\nas an argument, write `(succ n)` or `(lambda n. succ n)`").expecting("`;`¦`)`¦a term"),
    habit("succ¦pred¦iszero ‸", "this keyword is no function, and needs its operand:\nas an argument, write `(succ n)` or `(lambda n. succ n)`").expecting("a term"),
    habit("NAME¦]¦) ‸ Nat¦Bool¦String¦Float¦Unit¦Top", TYPE_ARGUMENT).expecting("`;`¦`)`"),
    habit("‸ @ TYPE", TYPE_ARGUMENT),
    habit("NAME¦TYPE ~ ( .. ‸ ,", "the arguments of a call follow it without commas: `f a b`"),
];

const MATCHES: &[Habit] = &[
    habit("if try .. with NAME => .. ‸", "after `with`, a name and `=>` take the message: put a `try` that is a guard in parentheses").expecting("`=>`"),
    habit("|¦of < NAME ‸ >", "a variant always has a value: write `<none = _>`, and make one with `<none = ()>`"),
    habit("< NAME ‸ >", "a variant always has a value, as in `<none = ()>`").expecting("`=`"),
    habit("try ... ‸ catch¦except¦finally", TRY),
    habit("try ... catch¦except ... ‸", TRY),
    habit("try .. with .. ‸ |¦->", TRY),
    habit("match¦switch ... ‸ |¦->¦=>¦case¦:", CASE),
    habit("case .. with .. ‸", CASE).expecting("`of`"),
    habit("‸ when", "a guard is written with `if`: `| x if x > 0 => ...`").fix(1, "if"),
    habit("TYPE when ... ‸", "a guard is written with `if`: `| x if x > 0 => ...`").expecting("`=>`"),
    habit("|¦of NAME ‸ NAME¦(", "a constructor starts with a capital, and a variant is matched by `<label = x>`").expecting("`=>`"),
    habit("‸ as", "a name for the whole comes first: `whole @ pattern`").expecting("`=>`"),
    habit("‸ ->", "an arm is written `| pattern => term`").expecting("`=>`").fix(1, "=>"),
    habit("( NAME ‸ : NAME¦[ )", CONS).fix(1, "::"),
    habit("NAME¦NUMBER ‸ : NAME¦[¦Nil", CONS).expecting("`=>`¦`;`").fix(1, "::"),
    habit("case .. of .. => .. ‸ =>", "a `|` must come before each arm"),
    habit("‸ Some", "`Some` is a quantifier here; `std/option` has the constructors `Just` and `None`").expecting("a term¦a pattern"),
    habit("‸ Some¦All", "`All` and `Some` are quantifiers, and cannot name a constructor").expecting("a term¦a pattern¦a capitalised"),
    habit("[ .. ‸ . ~ .", "the rest of a list is matched by `x :: rest`").expecting("a pattern"),
    habit("[ .. for .. ‸ in", "there are no comprehensions: use `map` and `filter`, from `std/list`"),
    habit("if .. ‸ =>", "\"at least\" is written `>=`, and a conditional `if c then s else t`").expecting("`then`"),
    habit("elif¦elsif¦elseif .. ‸", "write `else if`"),
    habit("if .. ‸", IF).expecting("`then`"),
    habit("for¦while¦loop¦do ... ‸ in¦:¦=¦;¦let¦.", LOOP),
    habit("NAME¦)¦NUMBER ‸ if", "an `if` that is an argument needs parentheses around it,\nand its condition comes first: `if c then s else t`").expecting("`;`¦`)`"),
    habit("NAME¦)¦NUMBER ‸ let¦letrec¦case", "as an argument this needs parentheses around it, and as a new command a `;` before it").expecting("`;`¦`)`"),
    habit("‸ ?", IF),
    habit("=¦( .. NAME¦) ‸ =>", LAMBDA),
];

const DATA: &[Habit] = &[
    habit("START data .. ‸ of", "the types of the fields follow a constructor directly: `B Int`")
        .fix(1, ""),
    habit("START data .. ‸ deriving", "`==` and `show` work on a data type without being derived"),
    habit("START data .. ‸", DATA_TYPE),
    habit("{ ‸ . ~ . ~ .", UPDATE),
    habit("{ NAME ‸ | NAME =", UPDATE).fix(1, "with"),
    habit("{¦, NAME¦TEXT ‸ :", "a record is written with `=`, as in `{x = 1, y = 2}`")
        .expecting("`,` or `}`")
        .fix(1, " ="),
    habit("{¦, NAME =¦: .. ‸ ; NAME =¦:", "the fields of a record are separated by commas")
        .fix(1, ","),
    habit(
        "{ .. ‸ ;",
        BLOCK,
    ),
    habit(
        "[ ‸ |",
        "an array is made by `arrayMake n x`, or by `arrayFromList [a, b]` from `std/array`",
    ),
    habit("[ .. ‸ ; ... ]", "the elements of a list are separated by commas").fix(1, ","),
    habit(
        "NUMBER¦NAME . ~ ‸ .",
        "`range a b`, from `std/list`, lists the integers from `a` up to, but without, `b`",
    ),
    habit("[ .. ‸ |¦in", "there are no comprehensions: use `map` and `filter`, from `std/list`"),
    habit("( .. ‸ ,", "a tuple is written `{a, b}`, and the arguments of a function or a constructor `f a b`"),
    habit(
        ". ‸ (",
        "an element of an array is `a.[i]`, and there is no operator that composes functions",
    ),
    habit("TYPE ~ . ~ ‸ TYPE", "no import has this name: write `import \"file\" as Name;` in this file,\nor import the file plainly and leave the prefix out").expecting("a label"),
    habit("NUMBER ~ . ‸ END", "a command ends in `;`, and a `Float` has a digit after its dot, as in `1.0`").expecting("a label"),
    habit("NUMBER ~ . ‸", "a `Float` needs a digit on each side of its dot, as in `1.0`")
        .expecting("a label"),
    habit("+¦-¦*¦/ ~ ‸ .", "`Float`s have the same operators as integers").fix(1, ""),
    habit("‸ . ~ NUMBER", "a `Float` needs a digit on each side of its dot, as in `0.5`")
        .expecting("a term")
        .fix(1, "0."),
    habit("‸ ' ~ (", "a list is written `[1, 2, 3]`, after `import \"std/list\";`"),
    habit("‸ '", "single quotes hold one character; a string needs double quotes: \"text\""),
    habit(
        "‸ `",
        "a string needs double quotes, and a function comes before its arguments: `f a b`",
    ),
];

const OPERATORS: &[Habit] = &[
    habit("and¦andalso¦or¦orelse .. ‸", "the Boolean operators are `&&` and `||`").expecting("no comparison"),
    habit("/ ~ ‸ =", "`!=` tests that two values differ"),
    habit("< ~ ‸ >", "`!=` tests that two values differ"),
    habit("==¦!= ~ ‸ =", "equality is written `==`, and its opposite `!=`").fix(1, ""),
    habit("+¦-¦* ~ ‸ =", CELL),
    habit("NAME ~ ++ ‸ END", CELL),
    habit("NAME ~ ++ ‸ )", CELL),
    habit("* ~ ‸ *", "a power is `pow x y` for `Float`s; `std/math` has one for integers"),
    habit("NAME¦NUMBER¦TEXT¦) ‸ ^", "strings are joined with `++`, and `pow x y` is a power of `Float`s"),
    habit("‸ @", "lists are joined by `append xs ys`, from `std/list`").expecting("`;`¦`)`"),
    habit("‸ $", "write `f (g x)` with parentheses, or `g x |> f`"),
    habit("‸ &", "write `&&` for Booleans, or `bitAnd a b`"),
    habit("‸ TILDE", "write `-n` for the opposite of a number, and `not b` for that of a Boolean"),
    habit("< ~ ‸ <", "bits are shifted by `shiftLeft n places`"),
    habit("> ~ ‸ >¦>=", "there are no operators of one's own: `x |> f` is `f x`, and `shiftRight n places` shifts bits"),
    habit("‸ * NAME", "a reference is read by `!r`").expecting("a term").fix(1, "!"),
    habit("‸ =", "`=` only defines a name, at the start of a command or after `let`:\nequality is written `==`, and assignment `:=`").expecting("`;`¦`)`¦`,` or `]`"),
    habit("¬NAME ‸ :¦:: TYPE¦{¦(", ASCRIPTION).expecting("`;`¦`)`"),
    habit("‸ : TYPE¦{¦( .. END", ASCRIPTION).expecting("`;`"),
    habit("( NAME ‸ : TYPE .. ) END", ASCRIPTION).expecting("`)`"),
    habit("¬NAME¦= ‸ Nat¦Bool¦String¦Float¦Unit¦Top", "a type cannot stand where a term is needed").expecting("a term"),
    habit("START NAME = ‸ TYPE", "a type cannot stand where a term is needed; an abbreviation has a capital, as in `Age = Nat;`").expecting("a term"),
    habit("‸ |", CASE).expecting("`;`¦`)`"),
    habit("NAME¦) ‸ ->¦=>", LAMBDA).expecting("`;`¦`)`"),
];

const FORMS: &[Habit] = &[
    habit("‸ as¦case¦data¦def¦fix¦import¦in¦inert¦of¦pred¦succ¦then¦unit", "a keyword cannot be a name; choose another, or add a prime").expecting("a lower-case¦a pattern¦a label"),
    habit("START ‸ as¦case¦data¦def¦in¦of¦then =", "a keyword cannot be a name; choose another, or add a prime"),
    habit("START case¦data¦def¦fix¦inert¦pred¦succ¦unit ‸ =", "a keyword cannot be a name; choose another, or add a prime"),
    habit("START ‸ else", "a `;` ends the whole command, so none may come before `else`;\nseveral steps go in parentheses: `(s; t)`"),
    habit("‸ def¦data¦import", "this begins a command, so a `;` must come before it, and it cannot stand inside a term;\na local function is `letrec f (x: S) : T = s in t`").expecting("a term¦`;`¦`)`"),
    habit("; ‸ )", "`;` stands between the steps of a sequence, and not after the last").expecting("a term"),
    habit("‸", "a binding is written `let x = s in t`").expecting("`in`"),
    habit("‸", CASE).expecting("`of`¦`=>`"),
    habit("of¦| ‸", CASE).expecting("a pattern"),
    habit("‸", TRY).expecting("`with`"),
    habit("‸", "write `a < b && b < c`").expecting("no comparison"),
    habit("‸ END", "a bracket that was opened has not been closed").expecting("`)`¦`]`¦`}`¦`,` or"),
    habit("[ .. ‸ (¦:¦=", "a bracket that was opened has not been closed").expecting("`]`"),
    habit("‸ )¦]¦}", "no bracket is open here").expecting("`;`"),
];
