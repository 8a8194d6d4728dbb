//! The commonest pairs of operations, as one call. That reads better, and spares rustc a value to drop.

use express_sema::ir::{Condition, Expr, Operation, Predicate, Test};
use express_sema::model::Named;
use proc_macro2::TokenStream;
use quote::quote;

use super::Printer;
use super::code::{Code, Form};
use super::rust_type::{LOGICAL, Plain, RustType, WHOLE};

impl Printer<'_, '_> {
    pub(super) fn idiom(&mut self, expr: &Expr) -> Option<Code> {
        let call = match expr {
            Expr::Attribute(of, attribute) if let Expr::Group(of, entity) = &**of => {
                let of = self.instance(of);
                let entity = self.entity(*entity);
                let attribute = self.attribute(*attribute);
                quote!(cx.attribute_as(#of, #entity, #attribute))
            }
            Expr::Query(variable, source, test)
                if let Test::Is(Condition::IsA(Expr::Variable(tested), Named::Entity(entity)), true) =
                    **test
                    && tested == *variable =>
            {
                let source = self.aggregate(source).operand();
                let entity = self.entity(entity);
                quote!(cx.those_of(#source, #entity))
            }
            Expr::Operation(Operation::SizeOf, of) => return self.size_idiom(&of[0]),
            _ => return None,
        };
        Some(Code::new(call, self.type_of(expr), Form::Generic))
    }

    /// Whether an attribute equals a string, if the predicate asks that or its opposite.
    pub(super) fn attribute_is(&mut self, predicate: Predicate, operands: &[Expr]) -> Option<Code> {
        let (Predicate::Equal | Predicate::NotEqual, [value, Expr::Text(text)]) = (predicate, operands)
        else {
            return None;
        };
        let attribute = self.attribute_read_once(value)?;
        Some(Code::call(LOGICAL, quote!(cx.attribute_is(#attribute, #text))))
    }

    /// The two arguments that name it, if `value` is an attribute that nothing else in the body reads.
    pub(super) fn attribute_read_once(&mut self, value: &Expr) -> Option<TokenStream> {
        let Expr::Attribute(of, attribute) = value else { return None };
        if self.repeated_path(value).is_some() {
            return None;
        }
        let of = self.instance(of);
        let attribute = self.attribute(*attribute);
        Some(quote!(#of, #attribute))
    }

    fn size_idiom(&mut self, aggregate: &Expr) -> Option<Code> {
        match aggregate {
            Expr::UsedAs(of, entity, attribute) => {
                let of = self.instance(of);
                let entity = self.entity(*entity);
                let attribute = self.attribute(*attribute);
                Some(Code::call(WHOLE, quote!(cx.count_users(#of, #entity, #attribute))))
            }
            Expr::TypesAmong(of, among) => {
                let entities = among.iter().map(|named| named.entity()).collect::<Option<Vec<_>>>()?;
                let of = self.instance(of);
                let entities = self.entities(&entities);
                Some(Code::call(WHOLE, quote!(cx.count_types(#of, #entities))))
            }
            Expr::Operation(Operation::Offenders, of) if let Expr::Query(variable, source, test) = &of[0] => {
                let (source, matches) = self.query(*variable, source, test);
                Some(Code::call(
                    RustType::Optional(Plain::Integer),
                    quote!(cx.count_offenders(#source, &#matches)),
                ))
            }
            _ => None,
        }
    }
}
