//! Counting loops over arrays and strings, with floats of every size in every kind of cell.
//!
//! The arrays may be one and the same, indices lie close together, and now and then a loop runs out of
//! range or overflows part of the way through.

use super::super::Generator;
use crate::Feature;
use crate::model::joined;
use crate::names::Name;

/// In these, `$` and a letter stand for one of that letter's [`alternatives`].
const STATEMENTS: &[&str] = &[
    "arraySet [Float] $A $X ($F)",
    "arraySet [Int] ns $X ($I)",
    "sum := !sum + $F",
    "count := $I",
    "if $F < $F then arraySet [Float] $A $X ($F) else unit",
    "if $I < $I then count := !count + 1 else unit",
    "arraySet [Top] tops $X ($F)",
    "arraySet [Top] tops $X (if i == k then ({i} as Top) else (($F) as Top))",
    "arraySet [Array Float] rows $R $A",
    "point := {x = $F, y = (!point).x}",
    "arraySet [Pair] pairs $X (Pair ($F) ($F))",
    "count := !count + name ($S) + (if $S < $S then 1 else 0) + (if $S == $S then 2 else 0)",
    "exchange [Float] $A $X $X",
];

/// These are all that a loop may do for its rounds to be taken in pairs.
const ELEMENTWISE: &str = "arraySet [Float] $A $U ($E)";

/// What a letter may stand for, and how many of those, from the first, do not have that letter again.
fn alternatives(letter: char) -> (&'static [&'static str], usize) {
    match letter {
        'A' => (&["a", "b", "c", "a", "b", "xs", "(arrayGet [Array Float] rows $R)"], 7),
        'R' => (&["0", "1", "(k % 2)"], 3),
        'U' => (&["i", "i", "i", "(i + 1)", "(i - 1)", "(i + k)", "(i + 2)"], 7),
        'X' => (
            &[
                "$U",
                "$U",
                "$U",
                "k",
                "(2 * i)",
                "(k * i)",
                "(size - i)",
                "(k * k + i)",
                "(i * i % 7)",
                "(!count % 3 + 2)",
            ],
            10,
        ),
        'E' => (
            &[
                "arrayGet [Float] $A $U",
                "arrayGet [Float] $A $U",
                "s",
                "$L",
                "($E + $E)",
                "($E - $E)",
                "($E * $E)",
                "($E / $E)",
                "(-($E))",
                "sqrt ($E)",
            ],
            4,
        ),
        'F' => (
            &[
                "arrayGet [Float] $A $X",
                "s",
                "$L",
                "!sum",
                "(!point).y",
                "first (arrayGet [Pair] pairs $X)",
                "toFloat ($I)",
                "$E",
                "($F + $F)",
                "($F * $F)",
                "(if i % 2 == 0 then $F else $F)",
            ],
            8,
        ),
        'L' => (&["0.5", "3.0", "0.0", "1e-30", "1e200"], 5),
        'I' => (
            &[
                "arrayGet [Int] ns $X",
                "i",
                "k",
                "!count",
                "codeAt text $X",
                "k * large",
                "i * large",
                "($I + $I)",
                "($I - $I)",
                "($I / 3)",
            ],
            7,
        ),
        _ => (
            &[
                "\"ab\"",
                "\"abΩabcdefgh\"",
                "fromCode (i * i * i + 94)",
                "substring text (k % 2) $X",
                "substring text $X 20",
                "fromCodeArray ns $X",
                "($S ++ $S)",
            ],
            6,
        ),
    }
}

const PRELUDE: &str = "\
data Pair = Pair Float Float;
data Best = Nothing | Best Int Float;
def first (pair: Pair) : Float = case pair of Pair x _ => x;
def fill [A] (array: Array A) (f: Int -> A) (i: Int) : Array A =
  if i == arrayLength [A] array then array else (arraySet [A] array i (f i); fill [A] array f (i + 1));
def make [A] (n: Int) (f: Int -> A) : Array A = fill [A] (arrayMake [A] n (f 0)) f 1;
def exchange [A] (array: Array A) (i: Int) (j: Int) : Unit =
  if i > j then (exchange [A] array j i; unit)
  else let x = arrayGet [A] array i in (arraySet [A] array i (arrayGet [A] array j); arraySet [A] array j x);
def largest (array: Array Float) (i: Int) (best: Best) : Int =
  if i < 0 then (case best of Nothing => -1 | Best at _ => at)
  else
    let x = arrayGet [Float] array i in
    (print (showFloat x ++ \" \");
     if (case best of Nothing => x == x | Best _ y => x > y) then largest array (i - 1) (Best i x)
     else largest array (i - 1) best);
def name (s: String) : Int =
  case s of \"ab\" => 1 | \"bΩ\" => 2 | \"abΩ\" => 3 | \"abab\" => 4 | \"_\" => 5 | \"f\" => 6 | \"y\" => 7 | \"^\" => 8 | _ => 0;
size = argumentCount unit + 12;
xs = make [Float] (size + 9) (lambda i: Int. toFloat i + 0.25);
ys = make [Float] (size + 8) (lambda i: Int. 1e-25 / toFloat (i + 1));
zs = make [Float] (size + 7) (lambda i: Int. toFloat (3 - i));
ns = make [Int] (size + 7) (lambda i: Int. 97 + i * i);
pairs = make [Pair] (size + 7) (lambda i: Int. Pair (toFloat i) 1e-40);
rows = arrayMake [Array Float] 2 ys;
tops = arrayMake [Top] (size + 7) 1e-30;
sum = ref [Float] 0.0;
count = ref [Int] 0;
point = ref [{x: Float, y: Float}] {x = 1.0, y = 1e30};
";

const ENDING: &str = "\
{largest xs 20 Nothing, largest ys 19 Nothing, largest zs 18 Nothing, !sum, !count, (!point).x};
{first (arrayGet [Pair] pairs 3), arrayGet [Top] tops 3, fromCodeArray ns 19, showFixed 3 (!sum)};
";

impl Generator<'_> {
    pub(super) fn kernels(&mut self) -> String {
        self.note(Feature::Kernel);
        let large = self.choices.weighted(&[(9, "1000"), (1, "576460752303423488")]);
        let text = self.choices.pick(&["abcdefghijklmnopqrstuvwxyz", "abΩabcdefghijklmnopqrstuv"]);
        let mut program = format!("{PRELUDE}large = size * 0 + {large};\ntext = \"{text}\";\n");
        // These share the polymorphic functions between floats and other elements.
        for shared in ["exchange [Int] ns 3 1;\n", "exchange [Top] tops 2 0;\n", "!point;\n"] {
            program += if self.choices.percent(25) { shared } else { "" };
        }
        let count = 1 + self.choices.below(2);
        self.parts(count, 1, |this| program += &this.kernel());
        program + ENDING
    }

    fn kernel(&mut self) -> String {
        let is_elementwise = self.choices.percent(40);
        let mut statements = vec!["unit".to_owned()];
        let count = 1 + self.choices.below(3);
        self.parts(count, 1, |this| {
            let template = if is_elementwise { ELEMENTWISE } else { this.choices.pick(STATEMENTS) };
            statements.push(this.expand(template, 3));
        });
        let (test, step) = self.choices.weighted(&[
            (8, ("i < end", 1)),
            (2, ("end >= i", 1)),
            (2, ("i != end", 1)),
            (1, ("i < end", 2)),
            (2, ("i > end", -1)),
            (1, ("i != end", -1)),
            (1, ("i >= end", -3)),
        ]);
        let (name, body) = (Name::fresh('f'), joined(statements, ";\n    "));
        let mut text = format!(
            "def {name} (a: Array Float) (b: Array Float) (c: Array Float) (k: Int) (s: Float) (i: Int) (end: Int) : Unit =\n  \
             if {test} then ({body};\n    {name} a b c k s (i + ({step})) end) else unit;\n"
        );
        for _ in 0..=self.choices.below(3) {
            let arrays = joined((0..3).map(|_| self.choices.pick(&["xs", "ys", "zs"])), " ");
            let (k, low) =
                (self.choices.below(4), self.choices.weighted(&[(14, 1), (1, 0), (4, 2)]));
            let high = self.choices.weighted(&[(8, 8), (8, 9), (3, 12), (1, 3), (1, 19)]);
            let (start, end) = if step > 0 { (low, high) } else { (high, low) };
            let known = self.choices.pick(&["", " + size - 12"]);
            text += &format!(
                "{name} {arrays} ({k}{known}) {} {start} ({end}{known});\n",
                self.expand("$L", 0)
            );
        }
        text
    }

    fn expand(&mut self, template: &str, depth: u32) -> String {
        let mut pieces = template.split('$');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (all, plain) = alternatives(piece.chars().next().expect("a letter follows"));
            let chosen = self.choices.pick(if depth == 0 { &all[..plain] } else { all });
            text += &(self.expand(chosen, depth.saturating_sub(1)) + &piece[1..]);
        }
        text
    }
}
