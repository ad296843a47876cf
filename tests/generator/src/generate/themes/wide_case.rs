//! A `case` with many arms.
//!
//! All ways of running share the translation of patterns, so their agreement says nothing about
//! it. Here the generator does the matching as well, and the program fails if it takes another arm.

use super::super::Generator;
use crate::Feature;
use crate::model::{Base, Constructor, Data, Type, joined};
use crate::names::Name;

/// The message with which a program fails if it takes the wrong arm.
pub const WRONG_ARM: &str = "the wrong arm was taken";

const LABELS: &str = "a b c d e f g h i j k l m n o p q r s t u v w x y z";

/// A pattern. One that has no `Any` and no `Variable` is also a value.
#[derive(Clone)]
enum Tree {
    Any,
    /// It is always an integer.
    Variable(Name),
    Literal(String),
    Constructor(Name, Vec<Tree>),
    Variant(&'static str, Box<Tree>),
    Record(Vec<(&'static str, Tree)>),
}

impl Tree {
    fn text(&self) -> String {
        match self {
            Tree::Any => "_".to_owned(),
            Tree::Variable(name) => name.to_string(),
            Tree::Literal(text) => format!("({text})"),
            Tree::Constructor(name, parts) => {
                format!("({name} {})", joined(parts.iter().map(Tree::text), " "))
            }
            Tree::Variant(label, payload) => format!("(<{label}={}>)", payload.text()),
            Tree::Record(fields) => {
                let fields = fields.iter().map(|(label, part)| format!("{label}={}", part.text()));
                format!("{{{}}}", joined(fields, ", "))
            }
        }
    }

    /// If this matches `value`, the sum of what its variables are bound to.
    fn matches(&self, value: &Tree) -> Option<i64> {
        match (self, value) {
            (Tree::Any, _) => Some(0),
            (Tree::Variable(_), Tree::Literal(text)) => text.parse().ok(),
            (Tree::Literal(own), Tree::Literal(other)) if own == other => Some(0),
            (Tree::Constructor(own, parts), Tree::Constructor(other, values)) if own == other => {
                parts.iter().zip(values).map(|(part, value)| part.matches(value)).sum()
            }
            (Tree::Variant(own, part), Tree::Variant(other, value)) if own == other => {
                part.matches(value)
            }
            (Tree::Record(parts), Tree::Record(values)) => {
                parts.iter().map(|(label, part)| part.matches(field(values, label)?)).sum()
            }
            _ => None,
        }
    }
}

fn field<'t, T>(fields: &'t [(&str, T)], label: &str) -> Option<&'t T> {
    fields.iter().find(|field| field.0 == label).map(|field| &field.1)
}

/// How the literals of one `case` lie.
#[derive(Clone, Copy)]
struct Spread {
    count: usize,
    first: i64,
    stride: i64,
}

impl Generator<'_> {
    pub(super) fn wide_case(&mut self) -> String {
        self.note(Feature::WideCase);
        let mut text = String::new();
        let ty = self.matched_type(2, &mut text);
        let count = self.choices.weighted(&[(6, 8), (6, 16), (3, 30), (1, 70)]);
        let spread = Spread {
            count: if matches!(ty, Type::Base(_)) { count * 3 / 2 } else { 3 },
            first: self.choices.pick(&[0, 0, 1, -5, 2147483640, -(1 << 40)]),
            stride: self.choices.pick(&[1, 1, 1, 2, 1000]),
        };
        let mut arms = self.parts(count, 0, |this| {
            let mut variables = Vec::new();
            (this.arm_pattern(&ty, spread, &mut variables), variables)
        });
        arms.push((Tree::Any, Vec::new()));
        let arm = |(index, (pattern, variables)): (usize, &(Tree, Vec<Name>))| {
            let sum = joined(variables.iter().map(|name| format!(" + 100 * {name}")), "");
            format!("\n  | {} => {index}{sum}", pattern.text())
        };
        let (name, cases) = (Name::fresh('f'), joined(arms.iter().enumerate().map(arm), ""));
        text += &format!("def {name} (subject: {ty}) : Int = case subject of{cases};\n");
        // The subjects go through a list, so that the optimiser cannot choose the arms.
        text += &format!(
            "data Trials = End | Trial {ty} Int Trials;
def try (trials: Trials) : Unit = case trials of
  | End => unit
  | Trial s arm rest => if {name} s == arm then try rest else fail [Unit] \"{WRONG_ARM}\";\n"
        );
        let trials = self.parts(10, 0, |this| {
            let aim = &arms[this.choices.below(arms.len())].0;
            let value = this.instance(&ty, aim, spread);
            let mut results = arms
                .iter()
                .zip(0..)
                .filter_map(|(arm, index)| arm.0.matches(&value).map(|sum| index + 100 * sum));
            let result = results.next().expect("the last arm matches anything");
            format!("(Trial {} ({result})\n  ", value.text())
        });
        format!("{text}try {}End{};\n", trials.concat(), ")".repeat(trials.len()))
    }

    /// A type that is wide at the depth 2, and small below. Adds the declarations that it needs.
    fn matched_type(&mut self, depth: u32, declarations: &mut String) -> Type {
        let widths: &[usize] = if depth == 2 { &[2, 3, 6, 12, 24] } else { &[1, 2, 3] };
        let (width, grows) = (self.choices.pick(widths), depth as usize);
        let mut labelled = |this: &mut Self| {
            let part = |label| (label, this.matched_type(depth - 1, declarations));
            LABELS.split(' ').take(width).map(part).collect()
        };
        let forms = [(3, 0), (1, 1), (2 - grows, 2), (2 * grows, 3), (grows, 4), (2 * grows, 5)];
        match self.choices.weighted(&forms) {
            0 => Type::Base(Base::Int),
            1 => Type::Base(Base::String),
            2 => Type::BOOL,
            3 => Type::Record(labelled(self)),
            4 => Type::Variant(labelled(self)),
            _ => {
                let constructor = |_| {
                    let arity = self.choices.pick(&[0, 0, 1, 1, 2]);
                    let fields = (0..arity).map(|_| self.matched_type(depth - 1, declarations));
                    Constructor { name: Name::fresh('K'), fields: fields.collect() }
                };
                let constructors = (0..width).map(constructor).collect();
                let (key, name) = (self.choices.bits(), Name::fresh('D'));
                let data = Data { key, name, parameters: Vec::new(), constructors };
                *declarations += &data.declaration();
                self.data.push(data);
                Type::Data(name, Vec::new())
            }
        }
    }

    fn arm_pattern(&mut self, ty: &Type, spread: Spread, variables: &mut Vec<Name>) -> Tree {
        let mut part = |this: &mut Self, ty: &Type, tests: bool| match ty {
            _ if tests => this.arm_pattern(ty, spread, variables),
            Type::Base(Base::Int) if this.choices.percent(30) => {
                variables.push(Name::fresh('p'));
                Tree::Variable(variables[variables.len() - 1])
            }
            _ => Tree::Any,
        };
        let Type::Record(fields) = ty else {
            return self.any_form(ty, spread, |this, ty| {
                let tests = this.choices.percent(60);
                part(this, ty, tests)
            });
        };
        // Each arm tests a few fields of its own choice.
        let (first, mut parts) = (self.choices.below(fields.len()), Vec::new());
        for (index, (label, ty)) in fields.iter().enumerate() {
            let tests = index == first || self.choices.below(fields.len()) == 0;
            if tests || self.choices.percent(15) {
                parts.push((*label, part(self, ty, tests)));
            }
        }
        Tree::Record(parts)
    }

    /// One of the outermost forms of `ty`, with the parts that `part` makes.
    fn any_form(
        &mut self,
        ty: &Type,
        spread: Spread,
        mut part: impl FnMut(&mut Self, &Type) -> Tree,
    ) -> Tree {
        let number = spread.first + spread.stride * self.choices.below(spread.count) as i64;
        match ty {
            Type::Data(name, _) => {
                let constructors = self.constructors(*name, &[]);
                let Constructor { name, fields } = self.choices.pick(&constructors);
                Tree::Constructor(name, fields.iter().map(|ty| part(self, ty)).collect())
            }
            Type::Variant(cases) => {
                let (label, ty) = self.choices.pick(cases);
                Tree::Variant(label, Box::new(part(self, &ty)))
            }
            Type::Record(fields) => {
                Tree::Record(fields.iter().map(|(label, ty)| (*label, part(self, ty))).collect())
            }
            Type::Base(Base::Bool) => Tree::Literal(self.choices.percent(50).to_string()),
            Type::Base(Base::String) => Tree::Literal(format!("\"{number}\"")),
            _ => Tree::Literal(number.to_string()),
        }
    }

    /// A value that `pattern` matches.
    fn instance(&mut self, ty: &Type, pattern: &Tree, spread: Spread) -> Tree {
        match (pattern, ty) {
            (Tree::Literal(_), _) => pattern.clone(),
            (Tree::Constructor(name, parts), Type::Data(data, _)) => {
                let constructors = self.constructors(*data, &[]);
                let fields = constructors.iter().filter(|it| it.name == *name);
                let pairs = fields.flat_map(|it| &it.fields).zip(parts);
                let values = pairs.map(|(ty, part)| self.instance(ty, part, spread));
                Tree::Constructor(*name, values.collect())
            }
            (Tree::Variant(label, part), Type::Variant(cases)) => {
                let ty = field(cases, label).expect("the pattern fits the type");
                Tree::Variant(label, Box::new(self.instance(ty, part, spread)))
            }
            (Tree::Record(parts), Type::Record(fields)) => {
                let value = |(label, ty): &(&'static str, Type)| {
                    (*label, self.instance(ty, field(parts, label).unwrap_or(&Tree::Any), spread))
                };
                Tree::Record(fields.iter().map(value).collect())
            }
            _ => self.any_form(ty, spread, |this, ty| this.instance(ty, &Tree::Any, spread)),
        }
    }
}
