//! Explanations as JSON.

use fsub_frontend::print::{Figure, Proof};
use fsub_frontend::stack::deep;
use fsub_frontend::tables::Tables;
use fsub_frontend::typed::Assumption;
use fsub_frontend::types::{Decoration, Fields, Node, Quantifier, Type, TypeName};
use fsub_frontend::typing::Form;
use serde_json::{Map, Value, json};

use super::Explanation;

/// How many nodes of a type are written. As a tree, a type can be exponentially large.
const TYPE_NODES: u32 = 1_000;

/// The fields of one record for each derivation.
pub fn records(tables: &Tables, has_decorations: bool, explanation: &Explanation) -> Vec<Value> {
    let structured = |figure| tree(figure, Some(&Structure { tables, figure, has_decorations }));
    let record = |(form, figure): &(Form, Figure)| {
        json!({
            "name": explanation.name,
            "verdict": explanation.verdict.map(|verdict| verdict.to_string()),
            "form": if *form == Form::Algorithmic { "algorithmic" } else { "declarative" },
            "derivation": tree(figure, Some(&Structure { tables, figure, has_decorations })),
            "proof": explanation.proof.as_ref().map(structured),
            "counterexample": explanation.counterexample,
        })
    };
    explanation.derivations.iter().map(record).collect()
}

/// With its types only as text.
pub fn plain(figure: &Figure) -> Value {
    tree(figure, None)
}

fn tree(figure: &Figure, structure: Option<&Structure>) -> Value {
    let mut root = step(&figure.proof, structure);
    root["contexts"] = figure.contexts.iter().map(ToString::to_string).collect();
    root
}

fn step(proof: &Proof, structure: Option<&Structure>) -> Value {
    let mut fields = json!({
        "conclusion": proof.conclusion.to_string(),
        "rule": proof.rule,
        "verdict": proof.verdict.to_string(),
        "reason": proof.reason,
        "elided": proof.is_elided,
    });
    if proof.skipped > 0 {
        fields["skipped"] = proof.skipped.into();
    }
    if !proof.instance.0.is_empty() {
        fields["instance"] = proof.instance.to_string().into();
    }
    if let Some(structure) = structure {
        proof.types.iter().for_each(|&(place, ty)| fields[place] = structure.whole(ty));
        fields["assumes"] = proof
            .assumes
            .iter()
            .map(|(name, assumption)| structure.assumption(name, *assumption))
            .collect();
    }
    fields["premises"] =
        proof.premises.iter().map(|premise| deep(|| step(premise, structure))).collect();
    fields
}

/// Writes the types of one derivation as trees.
struct Structure<'a> {
    tables: &'a Tables,
    figure: &'a Figure,
    has_decorations: bool,
}

impl Structure<'_> {
    fn assumption(&self, name: &str, assumption: Assumption) -> Value {
        match assumption {
            Assumption::Type(var) => {
                json!({ "name": name, "bound": self.whole(self.tables.types.var_info(var).bound) })
            }
            Assumption::Term(_, ty) => json!({ "name": name, "type": self.whole(ty) }),
        }
    }

    fn whole(&self, ty: Type) -> Value {
        self.ty(ty, &mut { TYPE_NODES })
    }

    fn name(&self, name: TypeName) -> &str {
        self.figure.spellings.get(&name).map_or(self.tables.type_name(name), String::as_str)
    }

    fn ty(&self, ty: Type, nodes: &mut u32) -> Value {
        let Some(left) = nodes.checked_sub(1) else { return json!({ "kind": "elided" }) };
        *nodes = left;
        let mut part = |ty| deep(|| self.ty(ty, nodes));
        let mut applied = |kind, name, arguments: &[Type]| json!({ "kind": kind, "name": self.name(name), "arguments": arguments.iter().map(|&ty| part(ty)).collect::<Value>() });
        match *self.tables.types.node(ty) {
            Node::Top => json!({ "kind": "top" }),
            Node::Bot => json!({ "kind": "bot" }),
            Node::Recursive(name, body) => {
                json!({ "kind": "recursive", "name": &self.tables.names[name], "body": part(body) })
            }
            Node::Operator(operator) => json!({
                "kind": "operator",
                "name": &self.tables.names[operator.name],
                "bound": part(operator.kind.top()),
                "body": part(operator.body),
            }),
            Node::Applied(head, ref arguments) => json!({
                "kind": "application",
                "operator": part(head),
                "arguments": arguments.iter().map(|&ty| part(ty)).collect::<Value>(),
            }),
            Node::Base(base) => json!({ "kind": "base", "name": self.name(TypeName::Base(base)) }),
            Node::Var(var) => json!({ "kind": "variable", "name": self.name(TypeName::Var(var)) }),
            Node::Bound(index) => json!({ "kind": "bound", "index": index }),
            Node::Cell(cell, contents) => applied("cell", TypeName::Cell(cell), &[contents]),
            Node::Data(data, ref arguments) => applied("data", TypeName::Data(data), arguments),
            Node::Alias(alias, ref arguments) => {
                applied("abbreviation", TypeName::Alias(alias), arguments)
            }
            Node::Arrow(domain, result) => {
                json!({ "kind": "arrow", "domain": part(domain), "result": part(result) })
            }
            Node::Meet(left, right) => {
                json!({ "kind": "meet", "left": part(left), "right": part(right) })
            }
            Node::Quantified(quantified) => json!({
                "kind": if quantified.quantifier == Quantifier::All { "all" } else { "some" },
                "decoration": self.has_decorations.then_some(if quantified.decoration == Decoration::Kernel { "K" } else { "T" }),
                "name": &self.tables.names[quantified.name],
                "bound": part(quantified.bound),
                "body": part(quantified.body),
            }),
            Node::Record(ref fields) => {
                json!({ "kind": "record", "fields": self.fields(fields, nodes) })
            }
            Node::Variant(ref cases) => {
                json!({ "kind": "variant", "cases": self.fields(cases, nodes) })
            }
            Node::Hole | Node::Error => json!({ "kind": "unknown" }),
        }
    }

    fn fields(&self, fields: &Fields, nodes: &mut u32) -> Map<String, Value> {
        fields
            .iter()
            .map(|&(label, ty)| (self.tables.names[label].to_owned(), deep(|| self.ty(ty, nodes))))
            .collect()
    }
}
