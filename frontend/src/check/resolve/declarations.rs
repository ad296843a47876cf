//! Abbreviations and data types.

use super::Resolver;
use crate::check::scope::{Binding, TermMeaning, TypeMeaning};
use crate::errors::{Advice, Problem, Repeated};
use crate::names::Symbol;
use crate::source::Span;
use crate::syntax::ast::{self, Name};
use crate::typed::CommandKind;
use crate::types::{
    Constructor, ConstructorId, DataId, Node, Type, TypeName, TypeParameter, Variance,
};

impl Resolver<'_> {
    pub fn abbreviate(
        &mut self,
        span: Span,
        name: Name,
        parameters: &[Name],
        body: &ast::Type,
    ) -> Option<CommandKind> {
        self.forbid_repeats(Repeated::Parameter, parameters.iter().copied());
        let mut symbols: Vec<_> = parameters.iter().map(|parameter| parameter.symbol).collect();
        let body = self.under_binders(parameters, |this| {
            if let ast::TypeKind::Named(head, given) = &*body.kind
                && let Some(ty) = this.partial_application(*head, given, &mut symbols)
            {
                return ty;
            }
            this.resolve_type(body)
        });
        if self.tables.types.summary(body).has_error {
            self.findings.advise(&[name], Advice::NotRecursive);
            self.define(Binding::Type(name.symbol, TypeMeaning::Broken), span.start);
            return None;
        }
        let alias = self.tables.types.declare_alias(name.symbol, name.span, &symbols, body);
        self.define(
            Binding::Type(name.symbol, TypeMeaning::Named(TypeName::Alias(alias))),
            span.start,
        );
        Some(CommandKind::Abbreviate(alias))
    }

    /// Reads `Twin = Pair Nat` as `Twin B = Pair Nat B`, and adds to `parameters` accordingly.
    fn partial_application(
        &mut self,
        head: Name,
        given: &[ast::Type],
        parameters: &mut Vec<Symbol>,
    ) -> Option<Type> {
        let &TypeMeaning::Named(name) = self.scope.types.get(&head.symbol)? else {
            return None;
        };
        let missing = match name {
            TypeName::Alias(alias) => {
                self.tables.types.alias(alias).parameters.get(given.len()..)?
            }
            TypeName::Data(data) => self.tables.types.data(data).parameters.get(given.len()..)?,
            TypeName::Var(_) | TypeName::Base(_) | TypeName::Cell(_) => return None,
        };
        let count = missing.len() as u32;
        parameters.extend(missing.iter().map(|parameter| parameter.name));
        self.binders += count;
        let mut arguments: Vec<Type> = given.iter().map(|ty| self.resolve_type(ty)).collect();
        self.binders -= count;
        arguments
            .extend((0..count).rev().map(|index| self.tables.types.intern(Node::Bound(index))));
        Some(self.apply_name(head, name, arguments))
    }

    /// Declares a run of adjacent data types, which may all mention each other.
    pub fn data_types(&mut self, span: Span, run: &[ast::Command]) -> Vec<DataId> {
        let members = run.iter().filter_map(|command| {
            let ast::CommandKind::Data(data) = &*command.kind else { return None };
            Some(data)
        });
        let members: Vec<&ast::Data> = members.collect();
        let constructors = members.iter().flat_map(|data| &data.constructors);
        self.forbid_repeats(Repeated::DataType, members.iter().map(|data| data.name));
        self.forbid_repeats(Repeated::Constructor, constructors.map(|each| each.0));

        let group: Vec<DataId> = members.iter().map(|data| self.declare_data(data, span)).collect();
        for (syntax, &data) in members.iter().zip(&group) {
            self.define_constructors(syntax, data, span);
        }
        self.tables.types.infer_variances(&group);
        for (syntax, &data) in members.iter().zip(&group) {
            self.check_declared_variances(syntax, data);
        }
        group
    }

    fn declare_data(&mut self, syntax: &ast::Data, run: Span) -> DataId {
        self.forbid_repeats(Repeated::Parameter, syntax.parameters.iter().map(|each| each.0));
        let parameter = |&(name, declared): &(Name, Option<Variance>)| TypeParameter {
            name: name.symbol,
            variance: declared.unwrap_or(Variance::Unused),
        };
        let Name { symbol, span } = syntax.name;
        let parameters = syntax.parameters.iter().map(parameter).collect();
        let data = self.tables.types.declare_data(symbol, span, parameters);
        self.define(Binding::Type(symbol, TypeMeaning::Named(TypeName::Data(data))), run.start);
        data
    }

    fn define_constructors(&mut self, syntax: &ast::Data, data: DataId, run: Span) {
        let parameters: Vec<Name> = syntax.parameters.iter().map(|each| each.0).collect();
        let mut constructors = Vec::new();
        for (index, (name, fields)) in syntax.constructors.iter().enumerate() {
            let fields = self.under_binders(&parameters, |this| {
                fields.iter().map(|field| this.resolve_type(field)).collect()
            });
            constructors.push(Constructor { name: name.symbol, span: name.span, fields });
            let meaning = TermMeaning::Constructor(ConstructorId { data, index: index as u32 });
            self.define(Binding::Term(name.symbol, meaning), run.start);
        }
        self.tables.types.define_constructors(data, constructors);
    }

    fn check_declared_variances(&mut self, syntax: &ast::Data, data: DataId) {
        for (position, &(name, declared)) in syntax.parameters.iter().enumerate() {
            let inferred = self.tables.types.data(data).parameters[position].variance;
            if let Some(declared) = declared.filter(|&declared| declared != inferred) {
                self.findings
                    .report(name.span, Problem::Variance { parameter: name.symbol, declared });
            }
        }
    }
}
