//! `==` and `show`, on values that the generator knows.
//!
//! The expansion evaluates the operands, and then has the model's answer as a literal.

use super::super::terms::Fit;
use super::super::types::LABELS;
use super::super::{Generator, Value};
use super::lists::LIST;
use crate::Feature;
use crate::model::{self, Base, Cell, Constant, Data, Quantifier, Type, Variance, joined};
use crate::names::Name;

const FLOATS: [(&str, f64); 7] = [
    ("0.0", 0.0),
    ("(-0.0)", -0.0),
    ("2.5", 2.5),
    ("(-0.1)", -0.1),
    ("1e19", 1e19),
    ("(0.0 / 0.0)", f64::NAN),
    ("(-1.0 / 0.0)", f64::NEG_INFINITY),
];

/// Each is shown as it is written.
const STRINGS: [&str; 4] = ["\"\"", "\"a\"", "\"-a\"", "\"né\\\"\\n\\\\\""];

/// How a constant is to be made.
#[derive(Clone, Copy)]
struct Plan<'c> {
    /// Below this, data takes the constructor that is not recursive.
    depth: u32,
    /// A constant of the same type, from which it should differ little or not at all.
    model: Option<&'c Constant>,
    /// Whether its records may have more fields than their types.
    hides_fields: bool,
}

impl Plan<'_> {
    fn part(self, index: usize) -> Self {
        let model = self.model.and_then(|model| model.parts().get(index).copied());
        Plan { depth: self.depth.saturating_sub(1), model, ..self }
    }
}

impl Generator<'_> {
    pub(super) fn printed_comparison(&mut self) -> String {
        let ty = self.plain_type(2);
        // Operands without a written type are compared at the join of theirs.
        let plan = Plan { depth: 3, model: None, hides_fields: self.choices.percent(70) };
        let (left, first) = self.operand(&ty, plan);
        let (right, second) = self.operand(&ty, Plan { model: Some(&first), ..plan });
        let (operator, holds) =
            self.choices.pick(&[("==", first == second), ("!=", first != second)]);
        self.note(if first == second { Feature::EqualValues } else { Feature::UnequalValues });
        self.note_if(self.has_nested_data(&ty), Feature::NestedEquality);
        let feature = match ty {
            Type::Record(_) => Feature::RecordEquality,
            Type::Variant(_) => Feature::VariantEquality,
            _ => Feature::DataEquality,
        };
        let expansion = format!("(let _ = {left} in let _ = {right} in {holds})");
        let test = self.sugared(feature, format!("({left} {operator} {right})"), expansion);
        self.observation(&Value { text: test, ty: Type::BOOL }, 0)
    }

    pub(in crate::generate) fn printed_constant(&mut self) -> String {
        let any = Some(self.some_type()).filter(|ty| self.has_constants(ty, true, &mut Vec::new()));
        let ty = any.filter(|_| self.choices.percent(50)).unwrap_or_else(|| self.plain_type(2));
        let (term, constant) =
            self.operand(&ty, Plan { depth: 3, model: None, hides_fields: true });
        self.note_if(self.has_nested_data(&ty), Feature::NestedShow);
        let escaped = constant.shown().replace('\\', "\\\\").replace('"', "\\\"");
        let expansion = format!("(let _ = {term} in \"{escaped}\")");
        format!("(println {})", self.sugared(Feature::Show, format!("(show {term})"), expansion))
    }

    /// A value with much for patterns to look at.
    pub(super) fn plain_value(&mut self) -> Value {
        let ty = self.plain_type(2);
        Value { text: self.operand(&ty, Plan { depth: 3, model: None, hides_fields: true }).0, ty }
    }

    /// A record, a variant or data, that can be compared.
    fn plain_type(&mut self, depth: u32) -> Type {
        let part = |this: &mut Self| match depth > 0 && this.choices.percent(35) {
            true => this.plain_type(depth - 1),
            false => Type::Base(this.choices.pick(&[&Base::ALL[..], &Base::ALL[..2]].concat())),
        };
        let wants_nested = self.choices.percent(40) && self.data.iter().any(Data::is_nested);
        let declared = self.data.iter().filter(|data| !wants_nested || data.is_nested());
        let declared = self.choices.pick_stably(declared, |data| data.key).cloned();
        if let Some(data) = declared.filter(|_| self.choices.percent(60))
            && self.has_comparable_fields(data.name)
        {
            let argument = |(variance, _): &(Variance, _)| (*variance, part(self));
            return Type::Data(data.name, data.parameters.iter().map(argument).collect());
        }
        let (first, count) = (self.choices.below(LABELS.len()), 1 + self.choices.below(3));
        let labels = LABELS.iter().rev().cycle().skip(first).take(count);
        let fields: Vec<_> = labels.map(|label| (*label, part(self))).collect();
        match self.choices.below(3) {
            0 => Type::Record(fields),
            1 => Type::Variant(fields),
            _ => Type::tuple(fields.into_iter().map(|field| field.1).collect()),
        }
    }

    fn has_comparable_fields(&self, name: Name) -> bool {
        let data = self.data.iter().find(|data| data.name == name).expect("the type is declared");
        let arguments = data.parameters.iter().map(|it| (it.0, Type::NAT)).collect();
        !data.parameters.iter().any(|it| it.1.bound.is_operator())
            && self.has_constants(&Type::Data(name, arguments), false, &mut Vec::new())
    }

    /// Whether the model knows the values of `ty`. `seen` are the data types already looked into.
    fn has_constants(&self, ty: &Type, allows_placeholders: bool, seen: &mut Vec<Name>) -> bool {
        let mut parts: Vec<_> = ty.unfolded().parts().into_iter().cloned().collect();
        match ty.unfolded() {
            Type::Data(..) if parts.iter().any(Type::is_operator) => return false,
            Type::Data(name, arguments) if !seen.contains(name) => {
                seen.push(*name);
                parts.extend(
                    self.constructors(*name, arguments).into_iter().flat_map(|it| it.fields),
                );
            }
            Type::Base(_) | Type::Record(_) | Type::Variant(_) | Type::Data(..) => {}
            other => return allows_placeholders && placeholder(other).is_some(),
        }
        parts.iter().all(|part| self.has_constants(part, allows_placeholders, seen))
    }

    fn has_nested_data(&self, ty: &Type) -> bool {
        let mut types = self.data.iter().filter(|data| data.is_nested());
        types.any(|data| ty.any(&|part| matches!(part, Type::Data(name, _) if *name == data.name)))
    }

    /// A constant, which often goes by a route that the optimiser cannot follow.
    fn operand(&mut self, ty: &Type, plan: Plan) -> (String, Constant) {
        let (mut term, constant) = self.part(0, |this| this.constant(ty, plan));
        if plan.hides_fields {
            term = match self.choices.percent(50) {
                true => self.detour(ty, &[term], 0).into_term(),
                false => format!("({term} as {ty})"),
            };
        }
        (self.traced(&term), constant)
    }

    /// A term that checks at `ty`, and its value.
    fn constant(&mut self, ty: &Type, mut plan: Plan) -> (String, Constant) {
        plan.model = plan.model.filter(|_| !self.choices.percent(8));
        match ty.unfolded() {
            Type::Base(base) => {
                let all = base_constants(*base);
                let alike = all.iter().find(|it| Some(&it.1) == plan.model).cloned();
                alike.unwrap_or_else(|| self.choices.pick(&all))
            }
            Type::Record(fields) => {
                let (terms, parts) = self.constants(fields.iter().map(|field| &field.1), plan);
                let labels = || fields.iter().map(|field| field.0);
                let mut written: Vec<_> = labels().zip(terms).collect();
                let hidden = self.choices.pick(&LABELS);
                if plan.hides_fields && !labels().any(|label| label == hidden) {
                    written.push((hidden, self.new_string()));
                }
                let text = format!("{{{}}}", model::fields(&written, '='));
                (text, Constant::Record(labels().zip(parts).collect()))
            }
            Type::Variant(cases) => {
                let is_alike =
                    |label| matches!(plan.model, Some(Constant::Variant(own, _)) if *own == label);
                let alike = cases.iter().find(|case| is_alike(case.0)).cloned();
                let (label, payload) = alike.unwrap_or_else(|| self.choices.pick(cases));
                let (term, part) = self.constant(&payload, plan.part(0));
                (format!("(<{label}={term}>)"), Constant::Variant(label, part.into()))
            }
            Type::Data(name, arguments) => self.data_constant(*name, arguments, plan),
            other => {
                let shown = placeholder(other).expect("the type has constants");
                (self.small_term(ty, Fit::Checked), Constant::Shown(shown))
            }
        }
    }

    fn data_constant(
        &mut self,
        data: Name,
        arguments: &[(Variance, Type)],
        plan: Plan,
    ) -> (String, Constant) {
        let all = self.constructors(data, arguments);
        let index = match plan.model {
            _ if plan.depth == 0 => Some(0),
            Some(Constant::Constructor(own, _)) => {
                all.iter().position(|it| self.word(it.name) == *own)
            }
            Some(Constant::LibraryList(parts)) => Some(parts.len() / 2),
            _ => None,
        };
        let index = index.unwrap_or_else(|| self.choices.below(all.len() + 1).min(all.len() - 1));
        let (name, (terms, parts)) = (all[index].name, self.constants(&all[index].fields, plan));
        let types = joined(arguments.iter().map(|it| format!("[{}] ", it.1)), "");
        let constant = match data == LIST && !self.library.data.is_empty() {
            true => Constant::LibraryList(parts),
            false => Constant::Constructor(self.word(name), parts),
        };
        (format!("({name} {types}{})", terms.join(" ")), constant)
    }

    fn constants<'t>(
        &mut self,
        types: impl IntoIterator<Item = &'t Type>,
        plan: Plan,
    ) -> (Vec<String>, Vec<Constant>) {
        types.into_iter().zip(0..).map(|(ty, index)| self.constant(ty, plan.part(index))).unzip()
    }
}

fn base_constants(base: Base) -> Vec<(String, Constant)> {
    let integer = |number: &i64| (format!("({number})"), Constant::Integer(*number));
    let word = |text: &&'static str| ((*text).to_owned(), Constant::Shown(text));
    match base {
        Base::Nat => [0, 1, 2, (1 << 62) - 1].iter().map(integer).collect(),
        Base::Int => [0, 1, -1, -2, -(1 << 62)].iter().map(integer).collect(),
        Base::Float => {
            FLOATS.map(|(text, number)| (text.to_owned(), Constant::Float(number))).into()
        }
        Base::Bool => ["false", "true"].iter().map(word).collect(),
        Base::Unit => vec![word(&"unit")],
        Base::String => STRINGS.iter().map(word).collect(),
    }
}

/// What is shown for any value of `ty`, if nothing can be seen of one.
fn placeholder(ty: &Type) -> Option<&'static str> {
    match ty {
        Type::Top => Some("top"),
        Type::Var(var) if matches!(*var.bound, Type::Top) => Some("<abstract>"),
        Type::Arrow(..) | Type::Quantified(Quantifier::All, ..) => Some("<fun>"),
        Type::Quantified(Quantifier::Some, ..) => Some("<package>"),
        Type::Cell(Cell::Array, _) => Some("<array>"),
        Type::Cell(..) => Some("<ref>"),
        _ => None,
    }
}
