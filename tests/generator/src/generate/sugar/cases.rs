//! Guards, alternatives and `x @ p`.
//!
//! The expansion tries plain patterns one at a time, each in a `case` of its own, so it owes nothing
//! to the way in which the compiler combines arms.

use super::super::patterns::{Form, filled};
use super::super::terms::Fit;
use super::super::{Generator, Value};
use super::lists::element_type;
use crate::Feature;
use crate::model::{self, Base, Type, joined};
use crate::names::Name;

/// The expansion repeats an arm for each way, so a pattern with this many gets no more alternatives.
const ENOUGH_WAYS: usize = 3;

struct Pattern {
    text: String,
    /// In the order in which they are tried.
    ways: Vec<Way>,
    variables: Vec<Value>,
}

/// One way to match: a plain pattern, and then further terms that must each match one.
#[derive(Clone)]
struct Way {
    plain: String,
    further: Vec<(String, String)>,
}

impl Pattern {
    fn plain(text: String, variables: Vec<Value>) -> Pattern {
        Pattern { ways: vec![Way { plain: text.clone(), further: Vec::new() }], text, variables }
    }

    /// The alternatives of a later part are exhausted before an earlier part moves on.
    fn around(template: &str, parts: Vec<Pattern>) -> Pattern {
        let combinations = parts.iter().fold(vec![Vec::new()], |starts: Vec<Vec<&Way>>, part| {
            let longer = |start| part.ways.iter().map(move |way| [start, &[way][..]].concat());
            starts.iter().map(Vec::as_slice).flat_map(longer).collect()
        });
        let way = |ways: &Vec<&Way>| Way {
            plain: filled(template, ways.iter().map(|way| &way.plain)),
            further: ways.iter().flat_map(|way| way.further.clone()).collect(),
        };
        Pattern {
            text: filled(template, parts.iter().map(|part| &part.text)),
            ways: combinations.iter().map(way).collect(),
            variables: parts.iter().flat_map(|part| part.variables.clone()).collect(),
        }
    }
}

struct Arm {
    pattern: Pattern,
    guard: Option<String>,
    body: String,
}

impl Arm {
    fn text(&self) -> String {
        let guard = self.guard.as_ref().map_or(String::new(), |guard| format!(" if {guard}"));
        format!("{}{guard} => {}", self.pattern.text, self.body)
    }

    /// A term that takes this arm for `subject`, or else evaluates `rest`.
    fn expansion(&self, subject: Name, rest: String, goal: &Type) -> String {
        self.pattern.ways.iter().rfold(rest, |rest, way| {
            let next = Name::fresh('g');
            let taken = match &self.guard {
                Some(guard) => format!("(if {guard} then {} else {next} unit)", self.body),
                None => self.body.clone(),
            };
            let test = |inside, (term, plain): &(String, String)| {
                format!("(case {term} of {plain} => {inside} | _ => {next} unit)")
            };
            let inside = way.further.iter().rfold(taken, test);
            let tests = test(inside, &(subject.to_string(), way.plain.clone()));
            format!("(let {next} = (lambda _:Unit. ({rest} as {goal})) in {tests})")
        })
    }
}

impl Generator<'_> {
    pub(super) fn guarded_case(&mut self, goal: &Type, fit: Fit) -> String {
        let known = self.some_variable().filter(|_| self.choices.percent(30));
        let Value { text, ty } = known.unwrap_or_else(|| self.plain_value());
        let subject = self.traced(&text);
        let (count, fuel) = (self.choices.pick(&[1, 1, 2, 2, 3]), self.choices.fuel() * 2 / 3);
        let arms = self.parts(count, fuel, |this| this.scoped(|this| this.arm(&ty, goal)));
        let (cover, last) = (self.cover(&ty), self.small_term(goal, Fit::Checked));

        let written = joined(arms.iter().map(|arm| arm.text() + " | "), "");
        let sugar = format!("(case {subject} of {written}{cover} => {last})");
        let name = Name::fresh('g');
        let tests = arms.iter().rfold(last, |rest, arm| arm.expansion(name, rest, goal));
        let expansion = format!("(let {name} = {subject} in {tests})");
        let text = self.sugared(Feature::SugaryCase, sugar, expansion);
        if fit == Fit::Checked { text } else { format!("({text} as {goal})") }
    }

    /// `_`, or alternatives that leave nothing out.
    fn cover(&mut self, ty: &Type) -> String {
        if self.choices.percent(50) {
            return "_".to_owned();
        }
        let forms = self.forms(ty);
        let any = |form| filled(&self.form_template(form).0, std::iter::repeat("_"));
        joined(forms.iter().map(any), " | ")
    }

    /// The guard, or else the body, prints what the pattern has bound.
    fn arm(&mut self, ty: &Type, goal: &Type) -> Arm {
        let pattern = self.sugary_pattern(ty, 3, true);
        let shown = self.observations(&pattern.variables, 1);
        let mark = format!("print \"?{}\"; {shown}", self.choices.below(1000));
        let body = self.small_term(goal, Fit::Checked);
        if !self.choices.percent(65) {
            return Arm { pattern, guard: None, body: format!("({mark}; {body})") };
        }
        self.note(Feature::Guard);
        self.note_if(pattern.ways.len() > 1, Feature::GuardedAlternatives);
        let guard = format!("({mark}; {})", self.sized_term(1, &Type::BOOL, Fit::Checked));
        Arm { pattern, guard: Some(guard), body }
    }

    fn sugary_pattern(&mut self, ty: &Type, depth: u32, may_branch: bool) -> Pattern {
        if depth > 0 && self.choices.percent(20) {
            self.note(Feature::NamedPattern);
            let whole = self.variable_pattern(ty);
            let (name, inner) = (whole.text, self.sugary_pattern(ty, depth - 1, may_branch));
            let way = |way: Way| Way {
                plain: name.clone(),
                further: [vec![(name.clone(), way.plain)], way.further].concat(),
            };
            return Pattern {
                text: format!("({name} @ {})", inner.text),
                ways: inner.ways.into_iter().map(way).collect(),
                variables: [whole.variables, inner.variables].concat(),
            };
        }
        // On a recursive type, even `_ | _` gets an `unfold` that `--explicit` does without.
        if may_branch && !matches!(ty.exposed(), Type::Rec(..)) && self.choices.percent(35) {
            return self.pattern_alternatives(ty);
        }
        let Some((template, types)) = self.shape(ty).filter(|_| depth > 0) else {
            let tests = self.choices.percent(30);
            let it = if tests { self.refutable_pattern(ty, 1) } else { self.variable_pattern(ty) };
            return Pattern::plain(it.text, it.variables);
        };
        let mut ways = 1;
        let part = |ty| {
            let part = self.sugary_pattern(ty, depth - 1, may_branch && ways < ENOUGH_WAYS);
            ways *= part.ways.len();
            part
        };
        Pattern::around(&template, types.iter().map(part).collect())
    }

    /// Alternatives that bind one variable, in places whose types have an obvious join, or none.
    fn pattern_alternatives(&mut self, ty: &Type) -> Pattern {
        self.note(Feature::Alternatives);
        let (name, count) = (Name::fresh('p'), self.choices.pick(&[2, 2, 3]));
        let mut places: Vec<_> = (0..6).map(|_| self.pattern_binding(name, ty, 2)).collect();
        let first = places[0].1.clone();
        let is_integer = |ty: &Type| matches!(ty, Type::Base(Base::Nat | Base::Int));
        places.retain(|(_, ty)| {
            ty.to_string() == first.to_string() || (is_integer(ty) && is_integer(&first))
        });
        places.truncate(count);
        let (mut variables, mut further) = (Vec::new(), Vec::new());
        let texts: Vec<_> = if places.len() > 1 && places[0].0 != name.to_string() {
            self.note(Feature::BindingAlternatives);
            let mut types = places.iter().map(|place| &place.1);
            let join = types.find(|ty| !ty.is_below(&first)).unwrap_or(&first);
            variables.push(Value::named(name, join));
            self.provide(variables[0].clone());
            further.push((format!("({name} as {join})"), name.to_string()));
            places.iter().map(|place| place.0.clone()).collect()
        } else {
            (0..count).map(|_| self.closed_pattern(ty, 2)).collect()
        };
        let way = |plain: &String| Way { plain: plain.clone(), further: further.clone() };
        let ways = texts.iter().map(way).collect();
        Pattern { text: format!("({})", texts.join(" | ")), ways, variables }
    }

    /// A plain pattern whose only variable is `name`, and the type of that.
    fn pattern_binding(&mut self, name: Name, ty: &Type, depth: u32) -> (String, Type) {
        let shape = self.shape(ty).filter(|shape| depth > 0 && !shape.1.is_empty());
        let Some((template, types)) = shape else { return (name.to_string(), ty.clone()) };
        let mut parts: Vec<_> = types.iter().map(|ty| self.part_of_closed_pattern(ty, 0)).collect();
        let (place, depth) = (self.choices.below(types.len()), self.choices.pick(&[0, depth - 1]));
        let bound;
        (parts[place], bound) = self.pattern_binding(name, &types[place], depth);
        (filled(&template, parts), bound)
    }

    /// A plain pattern without variables.
    fn closed_pattern(&mut self, ty: &Type, depth: u32) -> String {
        if let Type::Base(base) = ty.exposed() {
            return self.literal(*base).to_owned();
        }
        let Some((template, types)) = self.shape(ty).filter(|_| depth > 0) else {
            return "_".to_owned();
        };
        filled(&template, types.iter().map(|ty| self.part_of_closed_pattern(ty, depth - 1)))
    }

    fn part_of_closed_pattern(&mut self, ty: &Type, depth: u32) -> String {
        if self.choices.percent(30) { self.closed_pattern(ty, depth) } else { "_".to_owned() }
    }

    /// A pattern for `ty` with a `$` for each part, and the types of those.
    fn shape(&mut self, ty: &Type) -> Option<(String, Vec<Type>)> {
        if let Some(element) = element_type(ty) {
            let (count, mut types) = (self.choices.pick(&[0, 1, 1, 2, 2, 3]), Vec::new());
            let has_rest = count > 0 && self.choices.percent(50);
            types.resize(count, element.clone());
            types.extend(has_rest.then(|| ty.exposed().clone()));
            return Some((self.list_pattern(count, has_rest), types));
        } else if let Type::Record(fields) = ty.exposed() {
            let holes: Vec<_> = fields.iter().map(|field| (field.0, '$')).collect();
            let types = fields.iter().map(|field| field.1.clone()).collect();
            return Some((format!("{{{}}}", model::fields(&holes, '=')), types));
        }
        let mut forms = self.forms(ty);
        let form = forms.swap_remove(self.choices.below(forms.len()));
        (!matches!(form, Form::Any(_))).then(|| self.form_template(&form))
    }
}
