//! The commonest pairs of operations, as one call. That reads better, and spares rustc a value to drop.

use express_sema::ir::{Condition, Expr, Operation, Predicate, Test};
use express_sema::model::Named;
use proc_macro2::TokenStream;
use quote::quote;

use super::Printer;
use super::code::Code;
use super::sorts::Sort;

impl Printer<'_, '_> {
    pub(super) fn idiom(&mut self, expr: &Expr) -> Option<Code> {
        match expr {
            Expr::Attribute(of, attribute) if let Expr::Group(of, entity) = &**of => {
                let of = self.reference(of);
                let entity = self.entity(*entity);
                let attribute = self.attribute(*attribute);
                Some(Code::call(quote!(cx.attribute_as(#of, #entity, #attribute))))
            }
            Expr::Query(variable, source, test)
                if let Test::Is(Condition::IsA(Expr::Variable(tested), Named::Entity(entity)), true) =
                    **test
                    && tested == *variable =>
            {
                let source = self.reference(source);
                let entity = self.entity(entity);
                Some(Code::call(quote!(cx.those_of(#source, #entity))))
            }
            Expr::Operation(Operation::SizeOf, of) => self.size_idiom(&of[0]),
            _ => None,
        }
    }

    /// A test of an attribute whose value is not needed otherwise.
    pub(super) fn attribute_test(&mut self, condition: &Condition) -> Option<Code> {
        match condition {
            Condition::IsA(value, Named::Entity(entity)) => {
                let attribute = self.attribute_read_once(value)?;
                let entity = self.entity(*entity);
                Some(Code::call_of(Sort::Bool, quote!(cx.attribute_is_a(#attribute, #entity))))
            }
            Condition::Predicate(predicate @ (Predicate::Equal | Predicate::NotEqual), operands)
                if let [value, Expr::Text(text)] = &operands[..] =>
            {
                let attribute = self.attribute_read_once(value)?;
                let is_equal = Code::call_of(Sort::Logical, quote!(cx.attribute_is(#attribute, #text)));
                Some(if *predicate == Predicate::Equal { is_equal } else { is_equal.negated() })
            }
            _ => None,
        }
    }

    /// The two arguments that name it, if `value` is an attribute that nothing else in the body reads.
    fn attribute_read_once(&mut self, value: &Expr) -> Option<TokenStream> {
        let Expr::Attribute(of, attribute) = value else { return None };
        if self.repeated_path(value).is_some() {
            return None;
        }
        let of = self.reference(of);
        let attribute = self.attribute(*attribute);
        Some(quote!(#of, #attribute))
    }

    fn size_idiom(&mut self, aggregate: &Expr) -> Option<Code> {
        match aggregate {
            Expr::UsedAs(of, entity, attribute) => {
                let of = self.reference(of);
                let entity = self.entity(*entity);
                let attribute = self.attribute(*attribute);
                Some(Code::call_of(Sort::Integer, quote!(cx.count_users(#of, #entity, #attribute))))
            }
            Expr::TypesAmong(of, among) => {
                let entities = among.iter().map(|named| named.entity()).collect::<Option<Vec<_>>>()?;
                let of = self.reference(of);
                let entities = self.entities(&entities);
                Some(Code::call_of(Sort::Integer, quote!(cx.count_types(#of, #entities))))
            }
            Expr::Operation(Operation::Offenders, of) if let Expr::Query(variable, source, test) = &of[0] => {
                let (source, matches) = self.query(*variable, source, test);
                Some(Code::call_of(Sort::MaybeInteger, quote!(cx.count_offenders(#source, &#matches))))
            }
            _ => None,
        }
    }
}
