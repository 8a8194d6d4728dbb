use express_sema::ir::{Calling, Condition, Expr, Shortcut, Test};
use express_sema::model::{FunctionId, Named};
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::{Local, Printer};
use crate::names::ident;

fn call(method: &str, arguments: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let (method, arguments) = (ident(method), arguments.into_iter());
    quote!(cx.#method(#(#arguments),*))
}

fn signed(is_negative: bool, size: Literal) -> TokenStream {
    if is_negative { quote!(-#size) } else { quote!(#size) }
}

fn number(value: u32) -> TokenStream {
    Literal::u32_unsuffixed(value).into_token_stream()
}

fn limit(most: Option<usize>) -> TokenStream {
    most.map(Literal::usize_unsuffixed).map_or(quote!(None), |most| quote!(Some(#most)))
}

impl Printer<'_, '_> {
    /// Code of the type `&Val`.
    pub(super) fn reference(&mut self, expr: &Expr) -> TokenStream {
        match expr {
            Expr::This => quote!(this),
            Expr::Variable(variable) => {
                self.locals[*variable].reads += 1;
                let Local { name, is_owned, .. } = &self.locals[*variable];
                if *is_owned { quote!(&#name) } else { quote!(#name) }
            }
            _ => {
                let value = self.value(expr);
                quote!(&#value)
            }
        }
    }

    fn references(&mut self, all: &[Expr]) -> Vec<TokenStream> {
        all.iter().map(|one| self.reference(one)).collect()
    }

    fn slice(&mut self, all: &[Expr]) -> TokenStream {
        let values = all.iter().map(|one| self.value(one));
        quote!(&[#(#values),*])
    }

    /// Code of the type `Val`.
    pub(super) fn value(&mut self, expr: &Expr) -> TokenStream {
        let entity = |printer: &mut Self, id| printer.emitter.id(Named::Entity(id));
        match expr {
            Expr::Unset => quote!(Val::UNSET),
            Expr::This => quote!(this.clone()),
            Expr::Variable(variable) => {
                self.locals[*variable].reads += 1;
                let name = &self.locals[*variable].name;
                quote!(#name.clone())
            }
            Expr::Integer(value) => {
                let value = signed(*value < 0, Literal::u64_unsuffixed(value.unsigned_abs()));
                quote!(Val::integer(#value))
            }
            Expr::Real(value) => {
                let value = signed(value.is_sign_negative(), Literal::f64_unsuffixed(value.abs()));
                quote!(Val::real(#value))
            }
            Expr::Text(text) => quote!(Val::text(#text)),
            Expr::Bits(bits) => quote!(Val::bits(#bits)),
            Expr::Logical(condition) => {
                let condition = self.condition(condition);
                quote!(Val::logical(#condition))
            }
            Expr::Item(ty, name) => call("item", [self.emitter.id(Named::Type(*ty)), quote!(#name)]),
            Expr::Constant(routine) => call("constant", [self.emitter.constant_id(*routine)]),
            Expr::Extent(id) => call("extent", [entity(self, *id)]),
            Expr::Share(id) => call("share", [entity(self, *id)]),
            Expr::Attribute(of, attribute) => {
                call("attribute", [self.reference(of), self.emitter.attribute_id(*attribute)])
            }
            Expr::AttributeNamed(of, name) => {
                self.emitter.uses.attribute_names.insert(name.clone());
                call("attribute_named", [self.reference(of), quote!(#name)])
            }
            Expr::Group(of, id) => call("group", [self.reference(of), entity(self, *id)]),
            Expr::Partial(of, id) => call("partial", [self.reference(of), entity(self, *id)]),
            Expr::UsedAs(of, id, attribute) => call(
                "used_as",
                [self.reference(of), entity(self, *id), self.emitter.attribute_id(*attribute)],
            ),
            Expr::TypesAmong(of, among) => {
                let of = self.reference(of);
                let among = among.iter().map(|&named| {
                    let id = self.emitter.id(named);
                    if let Named::Entity(_) = named {
                        quote!(Named::Entity(#id))
                    } else {
                        quote!(Named::Type(#id))
                    }
                });
                call("types_among", [of, quote!(&[#(#among),*])])
            }
            Expr::Operation(operation, operands) => call(operation.method(), self.references(operands)),
            Expr::Aggregate(items) => call("aggregate", [self.slice(items)]),
            Expr::Query(variable, source, test) => {
                let (source, test, name) =
                    (self.reference(source), self.test(test), &self.locals[*variable].name);
                call("query", [source, quote!(&mut |#name| #test)])
            }
            Expr::Call(function, arguments) => {
                let (name, arguments) = (self.function(*function), self.slice(arguments));
                match self.emitter.schema[*function].calling {
                    Calling::Remembered => call("call", [name, arguments]),
                    Calling::Direct => quote!(#name(cx, #arguments)),
                    Calling::Procedure => quote!(cx.enter(&mut || #name(cx, #arguments))),
                }
            }
            Expr::Construct(id, values) => {
                let (ids, values): (Vec<_>, Vec<_>) = values
                    .iter()
                    .map(|(id, value)| (self.emitter.attribute_id(*id), self.value(value)))
                    .unzip();
                call("construct", [entity(self, *id), quote!(&[#((#ids, #values)),*])])
            }
            Expr::AsKind(value, depth, kind) => {
                let kind = ident(&format!("{kind:?}"));
                call("as_kind", [self.reference(value), number(*depth), quote!(AggregateKind::#kind)])
            }
            Expr::WithBounds(operands, depth) => {
                let [value, low, high] = operands.each_ref().map(|operand| self.reference(operand));
                call("with_bounds", [value, number(*depth), low, high])
            }
            Expr::Typed(value, depth, ty) => call(
                "typed_elements",
                [self.reference(value), number(*depth), self.emitter.id(Named::Type(*ty))],
            ),
            Expr::Defect(message) => call("defect", [quote!(#message)]),
            Expr::Count(variable, source, test, most) => {
                let (source, test, name) =
                    (self.reference(source), self.test(test), &self.locals[*variable].name);
                call("count_where", [source, limit(*most), quote!(&mut |#name| #test)])
            }
            Expr::Shortcut(shortcut, operands) => self.shortcut(shortcut, operands),
            Expr::Fallback(both) => {
                let [planned, literal] = both.each_ref().map(|value| self.value(value));
                quote!(#planned.or_else(&|| #literal))
            }
        }
    }

    fn function(&mut self, function: FunctionId) -> TokenStream {
        self.emitter.uses.functions.insert(function);
        let name = self.emitter.names.function(function);
        quote!(functions::#name)
    }

    fn helper(&mut self, function: FunctionId) -> TokenStream {
        let function = self.function(function);
        quote!(Helper::Compiled(#function))
    }

    fn shortcut(&mut self, shortcut: &Shortcut, operands: &[Expr]) -> TokenStream {
        let (method, settings) = match *shortcut {
            Shortcut::Reachable { next, most } => ("reachable", vec![self.helper(next), limit(most)]),
            Shortcut::Gathered { next, own } => ("gathered", vec![self.helper(next), self.helper(own)]),
            Shortcut::Walk { function, visited } => {
                return call("walk", [self.helper(function), number(visited as u32), self.slice(operands)]);
            }
            Shortcut::Matching { key, how } => {
                let how = ident(&format!("{how:?}"));
                ("matching", vec![self.helper(key), quote!(Match::#how)])
            }
            Shortcut::ExtentAmong(entity) => ("extent_among", vec![self.emitter.id(Named::Entity(entity))]),
            Shortcut::OnlyUsed(ref roles) => {
                let entities: Vec<_> =
                    roles.iter().map(|role| self.emitter.id(Named::Entity(role.0))).collect();
                let attributes = roles.iter().map(|role| self.emitter.attribute_id(role.1));
                ("only_used", vec![quote!(&[#((#entities, #attributes)),*])])
            }
            Shortcut::Referents(attribute) => ("referents", vec![self.emitter.attribute_id(attribute)]),
            Shortcut::UsersAmong(ref entities) => {
                let entities = entities.iter().map(|&entity| self.emitter.id(Named::Entity(entity)));
                ("users_among", vec![quote!(&[#(#entities),*])])
            }
            Shortcut::ByType(function) => ("by_type", vec![self.helper(function)]),
        };
        call(method, settings.into_iter().chain(self.references(operands)))
    }

    /// Code of the type `Logical`.
    fn condition(&mut self, condition: &Condition) -> TokenStream {
        match condition {
            Condition::Literal(Some(true)) => quote!(Logical::True),
            Condition::Literal(Some(false)) => quote!(Logical::False),
            Condition::Literal(None) => quote!(Logical::Unknown),
            Condition::Value(value) => {
                let value = self.value(value);
                quote!(#value.truth())
            }
            Condition::Predicate(predicate, operands) => call(predicate.method(), self.references(operands)),
            Condition::IsA(value, named) => call(
                if let Named::Entity(_) = named { "is_entity" } else { "is_type" },
                [self.reference(value), self.emitter.id(*named)],
            ),
            Condition::Within(operands, [low, high]) => {
                call("within", self.references(&operands[..]).into_iter().chain([quote!([#low, #high])]))
            }
            Condition::Not(inner) => {
                let inner = self.condition(inner);
                quote!(!#inner)
            }
            Condition::And(all) | Condition::Or(all) => {
                let method = ident(if let Condition::And(_) = condition { "and" } else { "or" });
                let (first, rest) = (self.receiver(&all[0]), all[1..].iter().map(|one| self.condition(one)));
                quote!(#first #(.#method(&|| #rest))*)
            }
            Condition::Xor(both) => {
                let (first, second) = (self.receiver(&both[0]), self.condition(&both[1]));
                quote!(#first.xor(#second))
            }
        }
    }

    /// A condition that a method can be called on.
    fn receiver(&mut self, condition: &Condition) -> TokenStream {
        let code = self.condition(condition);
        if let Condition::Not(_) = condition { quote!((#code)) } else { code }
    }

    /// Code of the type `bool`.
    pub(super) fn test(&mut self, test: &Test) -> TokenStream {
        match test {
            Test::Is(condition, wanted) => {
                let condition = self.receiver(condition);
                if *wanted { quote!(#condition.is_true()) } else { quote!(#condition.is_false()) }
            }
            Test::Not(inner) => {
                let inner = self.operand(inner);
                quote!(!#inner)
            }
            Test::All(all) | Test::Any(all) => {
                let operands = all.iter().map(|one| self.operand(one));
                if let Test::All(_) = test { quote!(#(#operands)&&*) } else { quote!(#(#operands)||*) }
            }
        }
    }

    fn operand(&mut self, test: &Test) -> TokenStream {
        let code = self.test(test);
        if let Test::All(_) | Test::Any(_) = test { quote!((#code)) } else { code }
    }
}
