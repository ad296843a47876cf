//! Abbreviations and data types.

use super::Resolver;
use crate::check::scope::{Binding, TermMeaning, TypeMeaning};
use crate::errors::{Advice, Problem, Repeated};
use crate::source::Span;
use crate::syntax::ast::{self, Name};
use crate::typed::CommandKind;
use crate::types::{Constructor, DataId, TypeName, TypeParameter, Variance};

impl Resolver<'_> {
    pub fn abbreviate(
        &mut self,
        span: Span,
        name: Name,
        parameters: &[ast::TypeBinder],
        body: &ast::Type,
    ) -> Option<CommandKind> {
        self.forbid_repeats(Repeated::Parameter, parameters.iter().map(|binder| binder.name));
        let parameters: Vec<_> = parameters.iter().map(|binder| self.parameter(binder)).collect();
        let whole = self.under_binders(&parameters, |this| this.resolve_at(body, None));
        // `Twin = Pair Nat` is read as `Twin B = Pair Nat B`.
        let (mut signature, body) = self.tables.types.peel(whole);
        signature.insert_many(0, parameters.iter().map(|(name, kind)| (name.symbol, *kind)));
        let mut implied =
            self.findings.implied_types.iter().map(|&it| self.tables.types.var_info(it));
        if let Some(own) = implied.find(|info| info.name == name.symbol) {
            self.findings.report(own.span, Problem::NotRecursive(name.symbol));
        }
        if self.tables.types.summary(body).has_error {
            self.findings.advise(&[name], Advice::NotRecursive);
            self.define(Binding::Type(name.symbol, TypeMeaning::Broken), span.start);
            return None;
        }
        let alias = self.tables.types.declare_alias(name.symbol, name.span, &signature, body);
        self.define(
            Binding::Type(name.symbol, TypeMeaning::Named(TypeName::Alias(alias))),
            span.start,
        );
        Some(CommandKind::Abbreviate(alias))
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
            self.check_polarities(syntax, data);
        }
        group
    }

    fn declare_data(&mut self, syntax: &ast::Data, run: Span) -> DataId {
        self.forbid_repeats(Repeated::Parameter, syntax.parameters.iter().map(|each| each.0.name));
        let parameter = |(binder, declared): &(ast::TypeBinder, Option<Variance>)| TypeParameter {
            name: binder.name.symbol,
            kind: self.parameter(binder).1,
            variance: declared.unwrap_or(Variance::Unused),
        };
        let Name { symbol, span } = syntax.name;
        let parameters = syntax.parameters.iter().map(parameter).collect();
        let data = self.tables.types.declare_data(symbol, span, parameters);
        if self.file.is_library && &self.tables.names[symbol] == "List" {
            self.tables.library_list = Some(data);
        }
        self.define(Binding::Type(symbol, TypeMeaning::Named(TypeName::Data(data))), run.start);
        data
    }

    fn define_constructors(&mut self, syntax: &ast::Data, data: DataId, run: Span) {
        let parameters: Vec<_> = syntax.parameters.iter().map(|it| self.parameter(&it.0)).collect();
        let mut constructors = Vec::new();
        for (name, fields) in &syntax.constructors {
            let fields = self.under_binders(&parameters, |this| {
                fields.iter().map(|field| this.resolve_type(field)).collect()
            });
            constructors.push(Constructor { name: name.symbol, span: name.span, fields });
        }
        self.tables.types.define_constructors(data, constructors);
        for (id, (name, _)) in self.tables.types.constructors(data).zip(&syntax.constructors) {
            self.define(Binding::Term(name.symbol, TermMeaning::Constructor(id)), run.start);
        }
    }

    /// A quantifier in a field was first checked before the variances of its own run were known.
    fn check_polarities(&mut self, syntax: &ast::Data, data: DataId) {
        let (types, mut parts) = (&self.tables.types, Vec::new());
        let fields = types.data(data).constructors.iter().flat_map(|each| &each.fields);
        types.for_each_distinct(fields.copied(), |ty, _| parts.push(ty));
        parts.into_iter().for_each(|ty| _ = self.require_polarity(syntax.name.span, ty));
    }

    fn check_declared_variances(&mut self, syntax: &ast::Data, data: DataId) {
        for (position, &(ast::TypeBinder { name, .. }, declared)) in
            syntax.parameters.iter().enumerate()
        {
            let inferred = self.tables.types.data(data).parameters[position].variance;
            if let Some(declared) = declared.filter(|&declared| declared != inferred) {
                self.findings.report(
                    name.span,
                    Problem::Variance { parameter: name.symbol, declared, found: inferred },
                );
            }
        }
    }
}
