//! The walk over a type, which gives each of its parts a function.

use super::build::{self, Form, abstracted, call, var};
use super::{Built, Deriver, Operation, equal};
use crate::limits::{self, Limit};
use crate::source::Span;
use crate::stack::deep;
use crate::typed::{Definition, Term, TermKind, TermVar};
use crate::types::{Binder, DataId, Node, Type};

impl Deriver<'_> {
    /// The operation on `operands`, the last of which is a value of `ty`.
    pub(super) fn apply(&mut self, ty: Type, operands: Vec<Term>) -> Built {
        self.steps += 1;
        if self.steps > limits::DERIVED_PARTS {
            return Err(Limit::Derived);
        }
        let (ty, types) = (self.tables.types.unfold(ty), &mut self.tables.types);
        if let Some(&function) = types.head_var(ty).and_then(|own| self.parameters.get(&own)) {
            let mut function = var(function);
            for argument in self.tables.types.parts(ty).iter().skip(1) {
                function =
                    call(build::instance(function, argument.ty), [self.function(argument.ty)?]);
            }
            return Ok(call(function, operands));
        }
        let inside = types.contents(ty);
        let shape = types.shapes(inside).into_iter().next();
        match shape {
            Some(Node::Record(_) | Node::Variant(_)) => Ok(call(self.function(ty)?, operands)),
            _ if inside != ty => Ok(call(self.function(ty)?, operands)),
            Some(Node::Data(data, arguments)) if !self.is_hidden(data) => {
                Ok(call(self.data_instance(data, &arguments)?, operands))
            }
            _ if self.operation == Operation::Equal => Ok(equal::plain(shape, operands)),
            _ => Ok(self.show_plain(inside, shape, operands)),
        }
    }

    /// The function for `ty` as a variable. It is defined once, however often the type occurs.
    fn function(&mut self, ty: Type) -> Built {
        let (ty, types) = (self.tables.types.unfold(ty), &mut self.tables.types);
        let passed = types
            .head_var(ty)
            .filter(|&own| types.var(own) == ty)
            .and_then(|own| self.parameters.get(&own));
        let defined = || self.scopes.iter().rev().find_map(|scope| scope.by_type.get(&ty));
        if let Some(&known) = passed.or_else(defined) {
            return Ok(var(known));
        }
        let name = self.function_name("Part");
        let value = deep(|| self.new_function(ty, name))?;
        let scope = self.scopes.last_mut().expect("every term is built with locals");
        scope.definitions.push((name, value));
        scope.by_type.insert(ty, name);
        Ok(var(name))
    }

    fn new_function(&mut self, ty: Type, name: TermVar) -> Built {
        let types = &mut self.tables.types;
        if let Node::Operator(operator) = *types.node(ty) {
            let own = types.declare_var(operator.name, operator.kind.top(), Span::default());
            let (body, parameter) = (types.open(operator.body, own), self.parameter_for(own));
            let inner = self.with_locals(|this| this.function(body))?;
            return Ok(Term::made(TermKind::TypeLambda(own, abstracted(&[parameter], inner))));
        }
        let (inside, recursive) = (types.contents(ty), types.recursive_above(ty));
        if let Some(recursive) = recursive.filter(|_| inside != Type::TOP) {
            return self.recursive_function(ty, recursive, name);
        }
        let shapes = self.tables.types.shapes(ty);
        self.lambda(ty, |this, operands| match shapes.first() {
            Some(Node::Record(own)) => {
                let fields = this.tables.types.all_fields(ty).unwrap_or_else(|| own.clone());
                match this.operation {
                    Operation::Equal => this.equal_records(&fields, &operands),
                    Operation::Show => this.show_record(&fields, &operands),
                }
            }
            Some(Node::Variant(cases)) => {
                let among = this.tables.types.intern(Node::Variant(cases.clone()));
                let forms =
                    cases.iter().map(|&(label, ty)| (Form::Variant(label, among), vec![ty]));
                this.by_cases(among, forms.collect(), &operands)
            }
            _ => this.apply(inside, operands),
        })
    }

    /// `recursive` is the `Rec` that `ty` is, or has as its bound.
    fn recursive_function(&mut self, ty: Type, recursive: Type, name: TermVar) -> Built {
        let inside = self.tables.types.unrolled(recursive).unwrap_or(Type::TOP);
        let values = if self.operation == Operation::Equal { 0.. } else { 2.. };
        let lambda = self.lambda(recursive, |this, mut operands| {
            for operand in &mut operands[values] {
                *operand = Term::made(TermKind::Unfold(recursive, operand.clone()));
            }
            this.with_locals(|this| {
                let own = [ty, this.tables.types.unfold(recursive)].map(|ty| (ty, name));
                this.scopes.last_mut().into_iter().for_each(|scope| scope.by_type.extend(own));
                this.apply(inside, operands)
            })
        })?;
        Ok(Term::made(TermKind::Fix(name, self.function_type(recursive), lambda)))
    }

    fn by_cases(&mut self, ty: Type, forms: Vec<(Form, Vec<Type>)>, operands: &[Term]) -> Built {
        match self.operation {
            // No value has a type without cases.
            Operation::Equal if forms.is_empty() => Ok(build::bool(true)),
            Operation::Show if forms.is_empty() => Ok(build::unit()),
            Operation::Equal => self.equal_cases(ty, forms, operands),
            Operation::Show => self.show_cases(ty, forms, operands),
        }
    }

    fn takes_function(&self, data: DataId, parameter: usize) -> bool {
        self.operation == Operation::Show || self.derived.held[&(data, self.viewer)][parameter]
    }

    fn data_instance(&mut self, data: DataId, arguments: &[Type]) -> Built {
        let key = (self.operation, data, self.viewer);
        if !self.derived.functions.contains_key(&key) {
            let suffix = self.tables.names[self.tables.types.data(data).name].to_owned();
            let name = self.function_name(&suffix);
            self.derived.functions.insert(key, name);
            self.agenda.push((data, name));
        }
        let mut function =
            arguments.iter().copied().fold(var(self.derived.functions[&key]), build::instance);
        for (position, &argument) in arguments.iter().enumerate() {
            if self.takes_function(data, position) {
                function = call(function, [self.function(argument)?]);
            }
        }
        Ok(function)
    }

    pub(super) fn data_function(&mut self, data: DataId, name: TermVar) -> Built<Definition> {
        let (vars, arguments) = self.tables.types.open_data(data);
        let mut passed = Vec::new();
        for (position, &own) in vars.iter().enumerate() {
            passed.extend(self.takes_function(data, position).then(|| self.parameter_for(own)));
        }
        let constructors = self.tables.types.constructors(data);
        let form = |id| (Form::Constructor(id), self.tables.types.field_types(id, &arguments));
        let forms = constructors.map(form).collect();
        let ty = self.tables.types.intern(Node::Data(data, arguments.into()));
        let lambda = self.lambda(ty, |this, operands| {
            this.with_locals(|this| match this.operation {
                Operation::Show if this.tables.library_list == Some(data) => {
                    this.show_list(ty, forms, &operands)
                }
                Operation::Show | Operation::Equal => this.by_cases(ty, forms, &operands),
            })
        })?;
        let binders: Vec<_> = vars
            .iter()
            .map(|&own| Binder::Type(own))
            .chain(passed.iter().map(|it| Binder::Term(it.1)))
            .collect();
        let (result, decoration) =
            (self.function_type(ty), self.file.system.abstraction_decoration());
        let ty = self.tables.types.generalize(&binders, result, decoration);
        let value = vars.iter().rfold(abstracted(&passed, lambda), |body, &own| {
            Term::made(TermKind::TypeLambda(own, body))
        });
        Ok(Definition { span: Span::default(), var: name, ty, is_declared: true, value })
    }
}
