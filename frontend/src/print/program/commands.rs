//! Writing single commands.

use crate::print::terms::Place;
use crate::print::types::Place as TypePlace;
use crate::print::writer::{Entity, Piece, Writer};
use crate::source::Span;
use crate::system::System;
use crate::typed::{Assumption, Command, CommandKind, Definition, Origin, Question, TermKind};
use crate::types::{AliasId, DataId, Kind, Node, Type, TypeName, TypeParameter, Types, Variance};

/// How a definition reads as a `def`.
pub struct Signature {
    /// How many of its abstractions become parameters.
    parameters: usize,
    result: Type,
}

/// A signature for each definition of a command, if they are to be written with `def`.
pub fn signatures(types: &mut Types, system: System, kind: &CommandKind) -> Vec<Signature> {
    match kind {
        CommandKind::DefineRecursive(group) => {
            group.iter().map(|each| signature(types, system, each)).collect()
        }
        CommandKind::Define(definition) if definition.is_declared => {
            Some(signature(types, system, definition))
                .into_iter()
                .filter(|each| each.parameters > 0)
                .collect()
        }
        CommandKind::Evaluate(..)
        | CommandKind::Define(_)
        | CommandKind::Assume(_)
        | CommandKind::Abbreviate(_)
        | CommandKind::Data(_)
        | CommandKind::Open(_)
        | CommandKind::Judgment(..) => Vec::new(),
    }
}

fn signature(types: &mut Types, system: System, definition: &Definition) -> Signature {
    let (mut term, mut signature) =
        (&definition.value, Signature { parameters: 0, result: definition.ty });
    loop {
        (term, signature.result) = match (&*term.kind, types.node(signature.result).clone()) {
            (TermKind::Lambda(_, own, body), Node::Arrow(domain, result)) if *own == domain => {
                (body, result)
            }
            (TermKind::TypeLambda(var, body), Node::Quantified(all))
                if all.decoration == system.abstraction_decoration()
                    && (all.name, all.bound)
                        == (types.var_info(*var).name, types.var_info(*var).bound) =>
            {
                (body, types.open(all.body, *var))
            }
            _ => return signature,
        };
        signature.parameters += 1;
    }
}

impl Writer<'_> {
    pub(super) fn command(&mut self, command: &Command, signatures: &[Signature]) {
        self.from(command.span, |writer| match &command.kind {
            CommandKind::Evaluate(term, _) if command.origin == Origin::Main => {
                writer.group(2, |writer| writer.term(term));
            }
            CommandKind::Evaluate(term, _) => {
                writer.text("_");
                writer.bound_value(term, Place::ANY);
            }
            CommandKind::Define(definition) => writer.definition(definition, signatures.first()),
            CommandKind::DefineRecursive(group) => {
                writer.several(group.iter().zip(signatures), |writer, (definition, signature)| {
                    writer.from(definition.span, |writer| {
                        writer.definition(definition, Some(signature))
                    });
                });
            }
            CommandKind::Assume(assumption) => writer.top_level_assumption(assumption),
            CommandKind::Abbreviate(alias) => writer.abbreviation(*alias),
            CommandKind::Data(group) => writer.several(group, |writer, &data| writer.data(data)),
            CommandKind::Open(opening) => drop(writer.opening(opening)),
            CommandKind::Judgment(context, question) => {
                writer.group(2, |writer| writer.judgment(context, question))
            }
        });
        self.text(";");
    }

    fn several<Item>(
        &mut self,
        items: impl IntoIterator<Item = Item>,
        mut write: impl FnMut(&mut Self, Item),
    ) {
        for (index, item) in items.into_iter().enumerate() {
            if index > 0 {
                self.pieces.extend([Piece::Text(";".into()), Piece::NewLine]);
            }
            write(self, item);
        }
    }

    fn definition(&mut self, definition: &Definition, signature: Option<&Signature>) {
        let Some(signature) = signature else {
            if !definition.is_declared {
                self.binder(Entity::Term(definition.var));
                return self.bound_value(&definition.value, Place::ANY);
            }
            self.term_binder(definition.var, " : ", definition.ty);
            return self.bound_value(&definition.value, Place::CHECKED);
        };
        self.text("def ");
        self.binder(Entity::Term(definition.var));
        let mut term = &definition.value;
        for _ in 0..signature.parameters {
            self.group(4, Self::space);
            let (entity, closing, body) = if let TermKind::Lambda(var, ty, body) = &*term.kind {
                self.text("(");
                (self.term_binder(*var, ": ", *ty), ")", body)
            } else if let TermKind::TypeLambda(var, body) = &*term.kind {
                self.text("[");
                (self.type_binder(*var), "]", body)
            } else {
                break;
            };
            self.text(closing);
            self.enter(entity);
            term = body;
        }
        self.group(4, |writer| {
            writer.space();
            writer.text(": ");
            writer.annotation(signature.result, TypePlace::Any);
        });
        self.bound_value(term, Place::CHECKED);
        self.leave(signature.parameters);
    }

    pub(in crate::print) fn assumption(
        &mut self,
        assumption: &Assumption,
        separator: &'static str,
    ) -> Entity {
        match *assumption {
            Assumption::Type(var) => self.type_binder(var),
            Assumption::Term(var, ty) => self.term_binder(var, separator, ty),
        }
    }

    fn top_level_assumption(&mut self, assumption: &Assumption) {
        if let Assumption::Type(var) = *assumption
            && let Some(&(_, meaning)) = self.meanings.iter().find(|meaning| meaning.0 == var)
        {
            self.binder(assumption.into());
            self.text(" = ");
            return self.annotation(meaning, TypePlace::Any);
        }
        self.assumption(assumption, " : ");
        // Where `X` is also a constructor, `X;` would be an expression.
        if let Assumption::Type(var) = *assumption {
            let (types, info) = (&self.tables.types, self.tables.types.var_info(var));
            if info.bound == Type::TOP && types.has_constructor_named(info.name) {
                self.text(" <: Top");
            }
        }
    }

    /// Writes the parameters of a declaration, and starts their scopes.
    fn parameters(&mut self, parameters: &[TypeParameter], mark: impl Fn(usize) -> &'static str) {
        for (position, parameter) in parameters.iter().enumerate() {
            self.text(" ");
            self.text(mark(position));
            let is_operator = parameter.kind != Kind::STAR;
            self.text(if is_operator { "(" } else { "" });
            let entity = self.bound_variable(parameter.name);
            self.has_kind(parameter.kind);
            self.text(if is_operator { ")" } else { "" });
            self.enter(entity);
            self.bound.push((entity, Span::default()));
        }
    }

    fn end_parameters(&mut self) {
        self.leave(self.bound.len());
        self.bound.clear();
    }

    pub(in crate::print) fn abbreviation(&mut self, alias: AliasId) {
        let declaration = self.tables.types.alias(alias);
        self.binder(Entity::Type(TypeName::Alias(alias)));
        self.parameters(&declaration.parameters, |_| "");
        self.group(2, |writer| {
            writer.text(" =");
            writer.space();
            writer.annotation(declaration.body, TypePlace::Any);
        });
        self.end_parameters();
    }

    pub(in crate::print) fn data(&mut self, data: DataId) {
        let types = &self.tables.types;
        let parameters = &types.data(data).parameters;
        self.text("data ");
        self.binder(Entity::Type(TypeName::Data(data)));
        // The fields of an encoded type may no longer show that a parameter is contravariant.
        let is_contravariant =
            |position: usize| parameters[position].variance == Variance::Contravariant;
        self.parameters(parameters, |position| if is_contravariant(position) { "-" } else { "" });
        self.group(2, |writer| {
            for id in types.constructors(data) {
                writer.space();
                writer.text(if id.index == 0 { "= " } else { "| " });
                writer.binder(Entity::Constructor(id));
                for &field in &types.constructor(id).fields {
                    writer.group(4, Self::space);
                    writer.annotation(field, TypePlace::Argument);
                }
            }
        });
        self.end_parameters();
    }

    fn judgment(&mut self, context: &[Assumption], question: &Question) {
        self.text(match question {
            Question::Subtype(..) => "#sub ",
            Question::Check(..) => "#check ",
            Question::Type(..) => "#type ",
            Question::Normalize(..) => "#normalize ",
            Question::Equal(..) => "#equal ",
        });
        for (index, assumption) in context.iter().enumerate() {
            let entity = self.assumption(assumption, ":");
            self.enter(entity);
            match index + 1 < context.len() {
                true => self.text(","),
                false => self.notation(" |-", " ⊢"),
            }
            self.group(0, Self::space);
        }
        match question {
            Question::Subtype(sub, sup, _) => {
                self.annotation(*sub, TypePlace::Any);
                self.related_type("<: ", *sup);
            }
            Question::Check(term, ty, _) => {
                self.term_at(term, Place::CHECKED);
                self.related_type(": ", *ty);
            }
            Question::Type(term, _) | Question::Normalize(term, ..) => self.term(term),
            Question::Equal(left, right, ty, _) => {
                self.term_at(left, Place::BEFORE_EQUALS);
                self.bound_value(right, Place::CHECKED);
                self.related_type(": ", *ty);
            }
        }
        self.leave(context.len());
    }

    fn related_type(&mut self, relation: &'static str, ty: Type) {
        self.space();
        self.text(relation);
        self.annotation(ty, TypePlace::Any);
    }
}
