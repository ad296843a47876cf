//! Types as text. Every type is printed as an atom.

use std::fmt::{self, Display};

use super::{Decoration, Kind, Quantifier, Type, Var};

impl Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Top => f.write_str("Top"),
            Type::Bot => f.write_str("Bot"),
            Type::Base(base) => write!(f, "{base:?}"),
            Type::Var(var) => var.name.fmt(f),
            Type::Arrow(domain, result) => write!(f, "({domain} -> {result})"),
            Type::Quantified(quantifier, decoration, var, body) => {
                let mark = if *decoration == Decoration::Kernel { "^K" } else { "^T" };
                match quantifier {
                    Quantifier::All => write!(f, "(All{mark} {var}. {body})"),
                    Quantifier::Some => write!(f, "{{Some{mark} {var}, {body}}}"),
                }
            }
            Type::Record(labelled) => write!(f, "{{{}}}", fields(labelled, ':')),
            Type::Variant(cases) => write!(f, "<{}>", fields(cases, ':')),
            Type::Cell(cell, contents) => write!(f, "({cell:?} {contents})"),
            Type::Data(name, arguments) if !arguments.is_empty() => {
                write!(f, "({name} {})", joined(arguments.iter().map(|each| &each.1), " "))
            }
            Type::Alias(name, arguments, _) if !arguments.is_empty() => {
                write!(f, "({name} {})", joined(arguments, " "))
            }
            Type::Data(name, _) | Type::Alias(name, ..) => name.fmt(f),
            Type::Rec(var, body) => write!(f, "(Rec {var}. {body})"),
            Type::Labelled(label, ty) => write!(f, "({label}: {ty})"),
            Type::Lambda(var, body) => write!(f, "(lambda {var}. {body})"),
            Type::Applied(var, arguments, _) => {
                write!(f, "({} {})", var.name, joined(arguments, " "))
            }
        }
    }
}

impl Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Kind::Proper => f.write_str("*"),
            Kind::Operator(parameter, result) if **parameter == Kind::Proper => {
                write!(f, "* => {result}")
            }
            Kind::Operator(parameter, result) => write!(f, "({parameter}) => {result}"),
        }
    }
}

/// The variable as a binder.
impl Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.bound {
            Type::Top => self.name.fmt(f),
            Type::Lambda(..) if !self.is_bounded() => write!(f, "{} :: {}", self.name, self.kind()),
            bound => write!(f, "{} <: {bound}", self.name),
        }
    }
}

/// The parameters of an abbreviation or a data type.
pub fn parameters<'a>(vars: impl IntoIterator<Item = &'a Var>) -> String {
    let text =
        |var: &Var| if var.bound.is_operator() { format!("({var})") } else { var.to_string() };
    joined(vars.into_iter().map(text), " ")
}

pub fn joined(items: impl IntoIterator<Item: Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// The inside of a record. A label that is its field's position is left out.
pub fn fields(labelled: &[(&str, impl Display)], sign: char) -> String {
    let field = |((label, part), position): (&(&str, _), usize)| match label.parse() == Ok(position)
    {
        true => format!("{part}"),
        false => format!("{label}{sign}{part}"),
    };
    joined(labelled.iter().zip(1..).map(field), ", ")
}
