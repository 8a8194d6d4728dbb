//! Values. Each operand that is a call of its own is first given a name.

use express_sema::ir::{Expr, Operation, Test, Variable};
use express_sema::model::{AggregateKind, AttributeId, EntityId, FunctionId, Named};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Printer;
use super::code::{Code, Form, number, real};
use super::logic::Exit;
use super::rust_type::{Plain, RustType, WHOLE};
use crate::infer::Holder;
use crate::infer::values::{AGGREGATE, BUILT};

impl Printer<'_, '_> {
    /// For a parameter that takes any `Operand`.
    pub(super) fn operand(&mut self, expr: &Expr) -> TokenStream {
        self.named_or_short(expr).operand()
    }

    /// Likewise, for an operation that makes no difference between `?` and any other value that is no instance.
    pub(super) fn instance(&mut self, expr: &Expr) -> TokenStream {
        let is_mixed = self.type_of(expr) == RustType::Val && !self.values(expr).may_be(BUILT);
        self.named_or_short_as(expr, is_mixed.then_some(RustType::Optional(Plain::Instance))).operand()
    }

    /// Likewise, for any other value that is no aggregate.
    pub(super) fn aggregate(&mut self, expr: &Expr) -> Code {
        let values = self.values(expr).only(AGGREGATE);
        let wanted = values.may_be(AGGREGATE).then(|| Holder { values, is_exact: false }.into());
        self.named_or_short_as(expr, wanted)
    }

    /// An aggregate whose elements a variable is to have, one after the other.
    pub(super) fn source(&mut self, variable: Variable, source: &Expr) -> TokenStream {
        let source = self.aggregate(source);
        match source.ty {
            ty if ty == RustType::Val || ty == self.type_of_variable(variable).in_list() => source.operand(),
            RustType::List(..) => source.method(quote!(as_val), RustType::Val).tokens,
            _ => source.converted(RustType::Val).operand(),
        }
    }

    /// Of the type `&[&dyn Operand]`.
    pub(super) fn slice(&mut self, all: &[Expr]) -> TokenStream {
        let items = all.iter().map(|one| self.named_or_short(one).reference());
        quote!(&[#(#items),*])
    }

    pub(super) fn construct<'i>(
        &mut self,
        entities: &[EntityId],
        values: impl Iterator<Item = (&'i AttributeId, &'i Expr)>,
    ) -> TokenStream {
        let entities = self.entities(entities);
        let pairs = values.map(|(&id, value)| {
            let attribute = self.attribute(id);
            let value = self.named_or_short(value).reference();
            quote!((#attribute, #value))
        });
        quote!(cx.construct(#entities, &[#(#pairs),*]))
    }

    pub(super) fn id(&mut self, named: Named) -> TokenStream {
        self.emitter.id_path(named)
    }

    pub(super) fn entity(&mut self, entity: EntityId) -> TokenStream {
        self.id(Named::Entity(entity))
    }

    /// Of the type `&[EntityId]`.
    pub(super) fn entities(&mut self, entities: &[EntityId]) -> TokenStream {
        let entities = entities.iter().map(|&entity| self.entity(entity));
        quote!(&[#(#entities),*])
    }

    pub(super) fn attribute(&mut self, attribute: AttributeId) -> TokenStream {
        self.emitter.attribute_path(attribute)
    }

    pub(super) fn function(&mut self, function: FunctionId) -> TokenStream {
        self.emitter.uses.functions.insert(function);
        let name = self.emitter.names.function(function);
        quote!(functions::#name)
    }

    pub(super) fn value(&mut self, expr: &Expr) -> Code {
        if let Some(code) = self.idiom(expr) {
            return code;
        }
        let is_exact = self.inference.is_exact(expr);
        match expr {
            Expr::Unset => Code::new(quote!(Val::UNSET), RustType::Val, Form::Unset),
            Expr::This => self.this(),
            Expr::Variable(variable) => self.variable(*variable),
            Expr::Integer(value) => Code::literal(number(*value), Plain::Integer),
            Expr::Real(value) => Code::literal(real(*value), Plain::Real),
            Expr::Text(string) => Code::literal(string, Plain::Text),
            Expr::Bits(bits) => Code::new(quote!(Val::bits(#bits)), RustType::Val, Form::Short),
            Expr::Logical(condition) => self.condition(condition),
            Expr::Item(_, name) if !is_exact => Code::literal(quote!(Item(#name)), Plain::Item),
            Expr::Item(ty, name) => {
                let ty = self.id(Named::Type(*ty));
                Code::call(RustType::Val, quote!(cx.item(#ty, #name)))
            }
            // Nothing asks for the defined type.
            Expr::Typed(value, ..) if !is_exact && !self.values(value).may_be(AGGREGATE) => self.value(value),
            Expr::Operation(operation, operands) => self.operation(*operation, operands, self.type_of(expr)),
            Expr::Count(variable, source, test, most) => {
                let (source, matches) = self.query(*variable, source, test);
                let count = match most.map(|most| number(most as u64)) {
                    Some(most) => quote!(cx.count_up_to(#most, #source, &#matches)),
                    None => quote!(cx.count_all(#source, &#matches)),
                };
                Code::call(RustType::Optional(Plain::Integer), count)
            }
            Expr::Call(function, arguments) => self.function_call(*function, arguments),
            Expr::Fallback(both) => self.fallback(both, self.type_of(expr)),
            _ => Code::new(self.generic_call(expr), self.type_of(expr), Form::Generic),
        }
    }

    fn this(&self) -> Code {
        let Some(name) = &self.this else { return Code::new(quote!(Val::UNSET), RustType::Val, Form::Unset) };
        let ty = RustType::from(self.inference.this(self.id));
        Code::new(name, ty, if ty.is_copy() { Form::Variable } else { Form::Reference })
    }

    /// The expressions that are one call which gives its result in any type.
    fn generic_call(&mut self, expr: &Expr) -> TokenStream {
        match expr {
            Expr::Constant(routine) => {
                let constant = self.emitter.constant_path(*routine);
                quote!(cx.constant(#constant))
            }
            Expr::Extent(entity) => {
                let entity = self.entity(*entity);
                quote!(cx.extent(#entity))
            }
            Expr::PartOfExtent(entity) => {
                let entity = self.entity(*entity);
                quote!(cx.part_of_extent(#entity))
            }
            Expr::Attribute(of, attribute) => {
                let of = self.instance(of);
                let attribute = self.attribute(*attribute);
                quote!(cx.attribute(#of, #attribute))
            }
            Expr::AttributeNamed(of, name) => {
                self.emitter.uses.attribute_names.insert(name.clone());
                let of = self.instance(of);
                quote!(cx.attribute_named(#of, #name))
            }
            Expr::Group(of, entity) => {
                let of = self.instance(of);
                let entity = self.entity(*entity);
                quote!(cx.group(#of, #entity))
            }
            Expr::Partial(of, entity) => {
                let of = self.instance(of);
                let entity = self.entity(*entity);
                quote!(cx.partial(#of, #entity))
            }
            Expr::UsedAs(of, entity, attribute) => {
                let of = self.instance(of);
                let entity = self.entity(*entity);
                let attribute = self.attribute(*attribute);
                quote!(cx.used_as(#of, #entity, #attribute))
            }
            Expr::TypesAmong(of, among) => self.types_among(of, among),
            Expr::Aggregate(items) => {
                let items = self.slice(items);
                quote!(cx.aggregate(#items))
            }
            Expr::Query(variable, source, test) => {
                let (source, matches) = self.query(*variable, source, test);
                quote!(cx.filter(#source, &#matches))
            }
            Expr::Construct(entity, values) => {
                self.construct(&[*entity], values.iter().map(|(id, value)| (id, value)))
            }
            Expr::AsKind(value, depth, kind) => self.as_kind(value, *depth, *kind),
            Expr::WithBounds(operands, depth) => {
                let [value, low, high] = operands.each_ref().map(|operand| self.operand(operand));
                let depth = number(*depth);
                quote!(cx.with_bounds(#value, #depth, #low, #high))
            }
            Expr::Typed(value, depth, ty) => {
                let value = self.operand(value);
                let ty = self.id(Named::Type(*ty));
                if *depth == 0 {
                    return quote!(cx.typed(#value, #ty));
                }
                let depth = number(*depth);
                quote!(cx.typed_elements(#value, #depth, #ty))
            }
            Expr::Defect(message) => quote!(cx.defect(#message)),
            Expr::Shortcut(shortcut, operands) => self.shortcut(shortcut, operands),
            _ => unreachable!("`value` takes the others"),
        }
    }

    fn operation(&mut self, operation: Operation, operands: &[Expr], ty: RustType) -> Code {
        use Operation::*;
        let are_small = operands.iter().all(|operand| self.usage.is_small(operand));
        let codes: Vec<_> = match (operation, operands) {
            (AsReal, [Expr::Integer(whole)]) if ty != RustType::Val => {
                return Code::literal(real(*whole as f64), Plain::Real);
            }
            (Negate, [Expr::Integer(whole @ 0..)]) => return Code::literal(number(-whole), Plain::Integer),
            (Negate, [Expr::Real(value)]) => return Code::literal(real(-value), Plain::Real),
            (SizeOf | HiIndex | LoIndex | HiBound | LoBound, [aggregate]) => vec![self.aggregate(aggregate)],
            _ => operands.iter().map(|operand| self.named_or_short(operand)).collect(),
        };
        // Rust would take two literals for `i32`s.
        let cannot_overflow = are_small
            && codes.iter().all(|code| code.ty == WHOLE)
            && codes.iter().any(|code| code.form != Form::Literal);
        let codes = Vec::from_iter(codes.into_iter().map(Code::operand));
        match (operation, &codes[..]) {
            (SizeOf, [aggregate]) if ty == WHOLE => Code::new(quote!(cx.len(#aggregate)), ty, Form::Short),
            (SizeOf, [aggregate]) => {
                Code::new(quote!(cx.size(#aggregate)), RustType::Optional(Plain::Integer), Form::Short)
            }
            (Add, [left, right]) if cannot_overflow => {
                Code::new(quote!(#left + #right), WHOLE, Form::Operator)
            }
            (Subtract, [left, right]) if cannot_overflow => {
                Code::new(quote!(#left - #right), WHOLE, Form::Operator)
            }
            _ => {
                let method = format_ident!("{}", operation.method());
                Code::new(quote!(cx.#method(#(#codes),*)), ty, Form::Generic)
            }
        }
    }

    fn types_among(&mut self, of: &Expr, among: &[Named]) -> TokenStream {
        let of = self.operand(of);
        let among = among.iter().map(|&named| {
            let id = self.id(named);
            match named {
                Named::Entity(_) => quote!(Named::Entity(#id)),
                Named::Type(_) => quote!(Named::Type(#id)),
            }
        });
        quote!(cx.types_among(#of, &[#(#among),*]))
    }

    fn as_kind(&mut self, value: &Expr, depth: u32, kind: AggregateKind) -> TokenStream {
        match value {
            Expr::Aggregate(items) if depth == 0 && kind != AggregateKind::Array => {
                let make = format_ident!("{}", format!("{kind:?}").to_lowercase());
                let items = self.slice(items);
                quote!(cx.#make(#items))
            }
            _ => {
                let value = self.operand(value);
                let depth = number(depth);
                let kind = format_ident!("{}", format!("{kind:?}"));
                quote!(cx.as_kind(#value, #depth, AggregateKind::#kind))
            }
        }
    }

    fn function_call(&mut self, id: FunctionId, arguments: &[Expr]) -> Code {
        assert!(!self.inference.is_helper(id), "a plan calls its helpers only through the runtime");
        let called = self.inference.function(id);
        let function = self.function(id);
        let result = self.inference.result(called).into();
        let arguments = arguments.iter().enumerate().map(|(parameter, argument)| {
            let ty = RustType::from(self.inference.variable(called, parameter));
            let code = self.named_or_short_as(argument, Some(ty)).converted(ty);
            if code.is_short() { code } else { self.bind(&self.names_for(argument), code) }.operand()
        });
        Code::call(result, quote!(#function(cx #(, #arguments)*)))
    }

    /// The aggregate of a `QUERY`, and the name of a closure that tests one element. A closure with a
    /// `let` of its own is indented once, where one among arguments would be indented twice.
    pub(super) fn query(&mut self, variable: Variable, source: &Expr, test: &Test) -> (TokenStream, Ident) {
        let source = self.source(variable, source);
        let matches = self.reserve_step(&[format!("{}_matches", self.body.variables[variable].name)]);
        let (lines, (element, result)) = self.in_inner_block(|this| {
            (this.introduce(variable, Form::Variable), this.last_test(&test.into(), Exit::Closure))
        });
        let ty = self.with_lifetime(self.type_of_variable(variable));
        let body = if lines.is_empty() { result.tokens } else { quote!({ #lines #result }) };
        self.lines.extend(quote!(let #matches = |#element: #ty| #body;));
        (source, matches)
    }
}
