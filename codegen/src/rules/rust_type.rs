//! The Rust type that holds a value.

use proc_macro2::TokenStream;
use quote::quote;

use crate::infer::Holder;
use crate::infer::values::*;

/// A type that has no parts, and is `Copy`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Plain {
    Integer,
    Real,
    Text,
    Bool,
    Logical,
    Item,
    Instance,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum RustType {
    Plain(Plain),
    /// An `Option`, where `None` is `?`.
    Optional(Plain),
    /// So many `List`s inside each other.
    List(Plain, usize),
    /// `Val`, which holds anything.
    Val,
}

pub(crate) const BOOL: RustType = RustType::Plain(Plain::Bool);
pub(crate) const LOGICAL: RustType = RustType::Plain(Plain::Logical);
pub(crate) const WHOLE: RustType = RustType::Plain(Plain::Integer);

impl From<Holder> for RustType {
    fn from(Holder { values, is_exact }: Holder) -> RustType {
        if is_exact && values.is_tagged() { RustType::Val } else { RustType::of(values, 1) }
    }
}

impl RustType {
    fn of(values: Values, level: usize) -> RustType {
        let present = values.without(UNSET);
        let plain_types = [
            // What is never anything but `?` fits any type, and this is the commonest.
            (INSTANCE, Plain::Instance),
            (INTEGER, Plain::Integer),
            (REAL, Plain::Real),
            (TEXT, Plain::Text),
            (BOOLEAN, Plain::Bool),
            (BOOLEAN | UNKNOWN, Plain::Logical),
            (ITEM, Plain::Item),
        ];
        match plain_types.into_iter().find(|&(sorts, _)| present.is_only(sorts)) {
            Some((_, plain)) if values.may_be(UNSET) => RustType::Optional(plain),
            Some((_, plain)) => RustType::Plain(plain),
            None if present.is_only(AGGREGATE) && level < LEVELS => {
                RustType::of(values.elements(), level + 1).in_list()
            }
            None => RustType::Val,
        }
    }

    pub fn in_list(self) -> RustType {
        match self {
            RustType::Plain(plain) | RustType::Optional(plain) => RustType::List(plain, 1),
            RustType::List(plain, depth) => RustType::List(plain, depth + 1),
            RustType::Val => RustType::Val,
        }
    }

    /// The type in the `Option`, or the type itself if it is plain.
    pub fn plain(self) -> Option<Plain> {
        if let RustType::Plain(plain) | RustType::Optional(plain) = self { Some(plain) } else { None }
    }

    /// Any other is passed by reference.
    pub fn is_copy(self) -> bool {
        self.plain().is_some()
    }

    /// Whether it has a lifetime, which is that of the model.
    pub fn borrows(self) -> bool {
        matches!(self.plain(), None | Some(Plain::Text | Plain::Item))
    }

    /// As a `let` has it, with no lifetimes.
    pub fn tokens(self) -> TokenStream {
        self.spelled(false)
    }

    /// As a signature has it.
    pub fn with_lifetime(self) -> TokenStream {
        self.spelled(true)
    }

    fn spelled(self, has_lifetime: bool) -> TokenStream {
        let lifetime = has_lifetime.then(|| quote!(<'m>));
        match self {
            RustType::Plain(Plain::Integer) => quote!(i64),
            RustType::Plain(Plain::Real) => quote!(f64),
            RustType::Plain(Plain::Text) if has_lifetime => quote!(&'m str),
            RustType::Plain(Plain::Text) => quote!(&str),
            RustType::Plain(Plain::Bool) => quote!(bool),
            RustType::Plain(Plain::Logical) => quote!(Logical),
            RustType::Plain(Plain::Item) => quote!(Item #lifetime),
            RustType::Plain(Plain::Instance) => quote!(Instance),
            RustType::Optional(plain) => {
                let plain = RustType::Plain(plain).spelled(has_lifetime);
                quote!(Option<#plain>)
            }
            RustType::List(plain, depth) => {
                let element =
                    if depth == 1 { RustType::Plain(plain) } else { RustType::List(plain, depth - 1) };
                let element = element.spelled(has_lifetime);
                if has_lifetime { quote!(List<'m, #element>) } else { quote!(List<#element>) }
            }
            RustType::Val => quote!(Val #lifetime),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelled(values: impl Into<Values>, is_exact: bool) -> String {
        RustType::from(Holder { values: values.into(), is_exact }).tokens().to_string().replace(' ', "")
    }

    #[test]
    fn values_of_one_sort_get_a_plain_type() {
        assert_eq!(spelled(REAL | TAGGED | UNSET, false), "Option<f64>");
        assert_eq!(spelled(BOOLEAN | UNKNOWN, true), "Logical");
        assert_eq!(
            spelled(Values::from(TEXT | UNSET).in_aggregate().in_aggregate(), true),
            "List<List<&str>>"
        );
    }

    #[test]
    fn mixed_constructed_and_exact_values_do_not() {
        for values in
            [NUMBER.into(), ENTITY.into(), Values::from(NUMBER).in_aggregate(), Values::nested(UNSET)]
        {
            assert_eq!(spelled(values, false), "Val");
        }
        assert_eq!(spelled(REAL | TAGGED, true), "Val");
    }
}
