//! Values. Each operand that is a call of its own is first given a name.

use express_sema::ir::{Calling, Expr, Operation, Test, Variable};
use express_sema::model::{AggregateKind, AttributeId, EntityId, FunctionId, Named};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Printer;
use super::code::{Code, Form, number, real};
use super::logic::Exit;
use super::sorts::Sort;

/// Which operands the runtime's method takes as plain Rust values too.
fn takes_plain(operation: Operation, position: usize) -> bool {
    use Operation::*;
    match operation {
        Add | Div | Divide | Modulo | Multiply | Power | Subtract => true,
        Index | Nvl | Remove | Repeated | Slice | UsedIn => position > 0,
        Insert => position == 2,
        _ => false,
    }
}

impl Printer<'_, '_> {
    /// Of the type `&Val`.
    pub(super) fn reference(&mut self, expr: &Expr) -> TokenStream {
        self.named_or_short(expr).reference()
    }

    /// Of the type `&[Val]`.
    pub(super) fn slice(&mut self, all: &[Expr]) -> TokenStream {
        let items: Vec<_> = all.iter().map(|one| self.named_or_short(one)).collect();
        match items.first().map(|first| first.sort).filter(|&sort| sort != Sort::Value && items.len() > 1) {
            Some(sort) if items.iter().all(|item| item.sort == sort) => {
                let constructor = sort.constructor();
                quote!(&[#(#items),*].map(#constructor))
            }
            _ => {
                let items = items.into_iter().map(Code::owned);
                quote!(&[#(#items),*])
            }
        }
    }

    /// Of the type `&[(AttributeId, Val)]`.
    pub(super) fn attribute_values<'i>(
        &mut self,
        all: impl Iterator<Item = (&'i AttributeId, &'i Expr)>,
    ) -> TokenStream {
        let pairs = all.map(|(&id, value)| {
            let attribute = self.attribute(id);
            let value = self.named_or_short(value).owned();
            quote!((#attribute, #value))
        });
        quote!(&[#(#pairs),*])
    }

    pub(super) fn id(&mut self, named: Named) -> TokenStream {
        self.emitter.id_path(named)
    }

    pub(super) fn entity(&mut self, entity: EntityId) -> TokenStream {
        self.id(Named::Entity(entity))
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
        match expr {
            Expr::Unset => Code::literal(quote!(Val::UNSET), Sort::Value),
            Expr::This => Code::new(quote!(this), Sort::Value, Form::Reference),
            Expr::Variable(variable) => self.variable(*variable),
            Expr::Integer(value) => Code::literal(number(*value), Sort::Integer),
            Expr::Real(value) => Code::literal(real(*value), Sort::Real),
            Expr::Text(string) => Code::literal(string, Sort::Text),
            Expr::Bits(bits) => Code::literal(quote!(Val::bits(#bits)), Sort::Value),
            Expr::Logical(condition) => self.condition(condition),
            Expr::Item(ty, name) => {
                let ty = self.id(Named::Type(*ty));
                Code::new(quote!(cx.item(#ty, #name)), Sort::Value, Form::Short)
            }
            Expr::Operation(operation, operands) => self.operation(*operation, operands, self.sorts.of(expr)),
            Expr::Count(variable, source, test, most) => {
                let (source, matches) = self.query(*variable, source, test);
                let count = match most.map(|most| number(most as u64)) {
                    Some(most) => quote!(cx.count_up_to(#most, #source, &#matches)),
                    None => quote!(cx.count_all(#source, &#matches)),
                };
                Code::call_of(Sort::MaybeInteger, count)
            }
            Expr::Fallback(both) => self.fallback(both),
            _ => Code::call(self.call(expr)),
        }
    }

    /// The expressions that are one call which gives a `Val`.
    fn call(&mut self, expr: &Expr) -> TokenStream {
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
                let of = self.reference(of);
                let attribute = self.attribute(*attribute);
                quote!(cx.attribute(#of, #attribute))
            }
            Expr::AttributeNamed(of, name) => {
                self.emitter.uses.attribute_names.insert(name.clone());
                let of = self.reference(of);
                quote!(cx.attribute_named(#of, #name))
            }
            Expr::Group(of, entity) => {
                let of = self.reference(of);
                let entity = self.entity(*entity);
                quote!(cx.group(#of, #entity))
            }
            Expr::Partial(of, entity) => {
                let of = self.reference(of);
                let entity = self.entity(*entity);
                quote!(cx.partial(#of, #entity))
            }
            Expr::UsedAs(of, entity, attribute) => {
                let of = self.reference(of);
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
            Expr::Call(function, arguments) => self.function_call(*function, arguments),
            Expr::Construct(entity, values) => {
                let values = self.attribute_values(values.iter().map(|(id, value)| (id, value)));
                let entity = self.entity(*entity);
                quote!(cx.construct(#entity, #values))
            }
            Expr::AsKind(value, depth, kind) => self.as_kind(value, *depth, *kind),
            Expr::WithBounds(operands, depth) => {
                let value = self.reference(&operands[0]);
                let depth = number(*depth);
                let low = self.named_or_short(&operands[1]).operand();
                let high = self.named_or_short(&operands[2]).operand();
                quote!(cx.with_bounds(#value, #depth, #low, #high))
            }
            Expr::Typed(value, depth, ty) => {
                let value = self.reference(value);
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

    fn operation(&mut self, operation: Operation, operands: &[Expr], sort: Sort) -> Code {
        let mut codes: Vec<_> = operands.iter().map(|operand| self.named_or_short(operand)).collect();
        if operation == Operation::SizeOf {
            let aggregate = codes.remove(0).reference();
            let size =
                if sort == Sort::Integer { quote!(cx.len(#aggregate)) } else { quote!(cx.size(#aggregate)) };
            return Code::new(size, sort, Form::Short);
        }
        if sort != Sort::Integer {
            let method = format_ident!("{}", operation.method());
            let arguments = codes.into_iter().enumerate().map(|(position, code)| {
                if takes_plain(operation, position) { code.operand() } else { code.reference() }
            });
            return Code::call(quote!(cx.#method(#(#arguments),*)));
        }
        let cannot_overflow = self.sorts.are_plain_integers(operands)
            && operands.iter().all(|operand| self.sorts.is_small(operand));
        let (left, right) = (&codes[0], &codes[1]);
        match operation {
            Operation::Add if cannot_overflow => Code::new(quote!(#left + #right), sort, Form::Operator),
            Operation::Subtract if cannot_overflow => Code::new(quote!(#left - #right), sort, Form::Operator),
            _ => {
                let method = format_ident!("{}_integers", operation.method());
                Code::call_of(sort, quote!(cx.#method(#left, #right)))
            }
        }
    }

    fn types_among(&mut self, of: &Expr, among: &[Named]) -> TokenStream {
        let of = self.reference(of);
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
                let value = self.reference(value);
                let depth = number(depth);
                let kind = format_ident!("{}", format!("{kind:?}"));
                quote!(cx.as_kind(#value, #depth, AggregateKind::#kind))
            }
        }
    }

    fn function_call(&mut self, id: FunctionId, arguments: &[Expr]) -> TokenStream {
        let function = self.function(id);
        let arguments = self.slice(arguments);
        match self.emitter.schema[id].calling {
            Calling::Remembered => quote!(cx.call(#function, #arguments)),
            Calling::Procedure => quote!(cx.perform(#function, #arguments)),
            Calling::Direct => quote!(#function(cx, #arguments)),
        }
    }

    /// The aggregate of a `QUERY`, and the name of a closure that tests one element. A closure with a
    /// `let` of its own is indented once, where one among arguments would be indented twice.
    pub(super) fn query(&mut self, variable: Variable, source: &Expr, test: &Test) -> (TokenStream, Ident) {
        let source = self.reference(source);
        let matches = self.reserve_step(&[format!("{}_matches", self.body.variables[variable].name)]);
        let (lines, (element, result)) = self.in_inner_block(|this| {
            (this.introduce(variable, Form::Reference), this.last_test(&test.into(), Exit::Closure))
        });
        let body = if lines.is_empty() { result.tokens } else { quote!({ #lines #result }) };
        self.lines.extend(quote!(let #matches = |#element: &Val<'m>| #body;));
        (source, matches)
    }
}
