//! Closures that reach one call by different routes.
//!
//! A few functions of one type get their arguments in two stages. The first stage calls a function
//! by its name, or after a detour. The partial applications are stored together, and each is then
//! taken out and given the other arguments.

use std::ops::Range;

use super::super::detours::delayed;
use super::super::terms::Fit;
use super::super::{Generator, Value};
use super::{binders, curried, variables};
use crate::Feature;
use crate::model::{Base, Type, joined};
use crate::names::Name;

const INT: Type = Type::Base(Base::Int);

/// Among how many functions one that is an argument takes its detour. With none it takes no detour.
const FEW: &[usize] = &[0, 1, 1, 1, 1, 2, 7];
const MANY: &[usize] = &[0, 1, 2, 7, 7, 7, 7];

struct Family {
    functions: Vec<String>,
    parameters: Vec<Type>,
    /// The definitions that the terms made so far need.
    commands: String,
}

impl Family {
    /// The type of a function that has had `given` arguments.
    fn ty(&self, given: usize) -> Type {
        curried(&self.parameters[given..], &INT)
    }
}

impl Generator<'_> {
    pub(super) fn meeting_closures(&mut self) -> String {
        self.note(Feature::MeetingClosures);
        let captured = self.choices.weighted(&[(12, 1), (3, 2), (1, 3), (1, 7)]);
        let mut parameters = vec![self.captured_type()];
        let others = captured - 1 + self.choices.pick(&[1, 1, 1, 1, 2, 3, 4, 5, 5, 6, 8, 10]);
        parameters.extend((0..others).map(|_| self.ty(0)));
        parameters.swap(0, self.choices.below(captured));
        let count = self.choices.pick(&[1, 2, 2, 2, 2, 3]);
        let functions: Vec<_> = (0..count).map(|_| Name::fresh('f').to_string()).collect();
        let commands = functions.iter().map(|name| self.member(name, &parameters)).collect();
        let family = &mut Family { functions, parameters, commands };

        let count = self.choices.pick(&[2, 2, 2, 3]);
        let partial = |index| self.part(0, |this| this.partial(family, captured, index % 2 == 1));
        let partials: Vec<_> = (0..count).map(partial).collect();
        let (ty, rest) = (family.ty(captured), family.parameters[captured..].to_vec());
        let arguments = joined(rest.iter().map(|ty| self.sized_term(0, ty, Fit::Checked)), " ");
        let calls = if self.choices.percent(30) {
            let chosen = self.choices.below(count);
            format!("{} {arguments};\n", self.one_of(family, &ty, &partials, chosen))
        } else {
            let store = |(index, term)| format!("arraySet [{ty}] made {index} {term};\n");
            let stores = joined(partials.iter().enumerate().skip(1).map(store), "");
            let calls = (0..count).map(|index| format!("call {index};\n"));
            format!(
                "made = arrayMake [{ty}] {count} {};
{stores}def call (index: Nat) : Int = arrayGet [{ty}] made index {arguments};\n{}",
                partials[0],
                joined(calls, "")
            )
        };
        format!("{}{}{calls}", self.order_of_labels(), family.commands)
    }

    /// Mostly types whose values differ in layout or in representation.
    fn captured_type(&mut self) -> Type {
        self.part(1, |this| match this.choices.weighted(&[(4, 0), (5, 1), (1, 2)]) {
            0 => this.record_type().expect("there is always one"),
            1 => Type::arrow(this.ty(0), INT),
            _ => this.some_type(),
        })
    }

    fn member(&mut self, name: &str, types: &[Type]) -> String {
        let parameters = variables(types);
        let split = match self.choices.percent(15) {
            true => 1 + self.choices.below(types.len()),
            false => types.len(),
        };
        let body = self.scoped(|this| {
            parameters.iter().for_each(|parameter| this.provide(parameter.clone()));
            let mut used = parameters.clone();
            used.retain(|it| !this.choices.percent(if it.ty.size() > 1 { 10 } else { 70 }));
            this.digest_of_all(&used, 2)
        });
        // An effect between two parameters makes the first of them a call of its own.
        let body = match &parameters[split..] {
            [] => body,
            later => format!("(print \"{split}\"; lambda {}. {body})", binders(later)),
        };
        let result = curried(&types[split..], &INT);
        format!("def {name} {} : {result} = {body};\n", binders(&parameters[..split]))
    }

    /// A function of the family, mostly the first, that has had `given` arguments.
    fn partial(&mut self, family: &mut Family, given: usize, is_indirect: bool) -> String {
        let mut functions = family.functions.clone();
        if self.choices.percent(15) {
            functions.rotate_left(1);
        }
        if !is_indirect {
            return self.applied(family, &functions[0], 0..given, FEW);
        }
        let earlier = self.choices.below(given);
        let (ty, are_hidden) = (family.ty(earlier), self.choices.percent(70));
        let mut candidate = |function: &String| {
            let term = self.applied(family, function, 0..earlier, FEW);
            if are_hidden { self.one_of(family, &ty, &[term], 0) } else { term }
        };
        let candidates: Vec<_> = functions.iter().map(&mut candidate).collect();
        let callee = match self.choices.percent(60) {
            // Only when the optimiser has resolved one call can it see what the next one is.
            true => {
                let delayed: Vec<_> = candidates.iter().map(|term| delayed(term)).collect();
                format!("({} unit)", self.one_of(family, &Type::arrow(Type::UNIT, ty), &delayed, 0))
            }
            false => self.one_of(family, &ty, &candidates, 0),
        };
        self.applied(family, &callee, earlier..given, MANY)
    }

    fn applied(
        &mut self,
        family: &mut Family,
        callee: &str,
        positions: Range<usize>,
        counts: &[usize],
    ) -> String {
        let types = family.parameters[positions].to_vec();
        let arguments =
            types.iter().map(|ty| self.part(0, |this| this.argument(family, ty, counts)));
        format!("({})", joined([callee.to_owned()].into_iter().chain(arguments), " "))
    }

    /// An argument of which the optimiser knows everything, something or nothing.
    fn argument(&mut self, family: &mut Family, ty: &Type, counts: &[usize]) -> String {
        let counts = match ty {
            Type::Arrow(..) => counts,
            _ if ty.size() > 1 => &[0, 0, 0, 0, 1, 2],
            _ => &[0],
        };
        let count = self.choices.pick(counts);
        let mut terms: Vec<_> = (0..count.max(1)).map(|_| self.distinct_value(ty)).collect();
        let chosen = self.choices.below(terms.len());
        let term =
            if count == 0 { terms.remove(0) } else { self.one_of(family, ty, &terms, chosen) };
        if self.choices.percent(20) {
            return term;
        }
        // With the argument at hand, nothing stands between the calls before and after it.
        let name = Name::fresh('g');
        family.commands += &format!("{name} = {term};\n");
        name.to_string()
    }

    /// A value that is unlike the others of its type, in what it computes or where its fields are.
    fn distinct_value(&mut self, ty: &Type) -> String {
        match ty {
            Type::Arrow(domain, result) if result.equals(&INT) => {
                let parameter = [Value::named(Name::fresh('a'), domain)];
                format!("(lambda {}. {})", binders(&parameter), self.digest_of_all(&parameter, 0))
            }
            _ => {
                let lower = self.subtype(ty);
                self.part(0, |this| this.introduction(&lower, Fit::Below))
            }
        }
    }

    fn one_of(
        &mut self,
        family: &mut Family,
        ty: &Type,
        terms: &[String],
        chosen: usize,
    ) -> String {
        let detour = self.detour(ty, terms, chosen);
        match self.choices.percent(90) {
            true => detour.into_commands(&mut family.commands),
            false => detour.into_term(),
        }
    }
}
