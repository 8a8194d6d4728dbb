//! What the declarations of all types have in common: Rust types, impls and doc comments.

use express_sema::model::*;
use proc_macro2::TokenStream;
use quote::quote;

use crate::context::Context;
use crate::docs::{Docs, span};

pub(super) fn is_optional(member: &Member) -> bool {
    member.source == ValueSource::Explicit { optional: true }
}

/// `impl name { members }`, or nothing if there are no members.
pub(super) fn inherent_impl(name: &proc_macro2::Ident, members: TokenStream) -> Option<TokenStream> {
    (!members.is_empty()).then(|| quote!(impl #name { #members }))
}

/// `impl From<source> for name`. `result` makes a `Self` of `value`.
pub(super) fn conversion(
    name: &proc_macro2::Ident,
    source: &TokenStream,
    result: TokenStream,
) -> TokenStream {
    quote! {
        impl From<#source> for #name {
            #[inline]
            fn from(value: #source) -> Self {
                #result
            }
        }
    }
}

impl Context<'_> {
    /// The Rust type for `ty`, inside the module `types`.
    pub(super) fn rust_type(&self, ty: &Type, is_optional: bool) -> TokenStream {
        self.rust_type_through(&TokenStream::new(), ty, is_optional)
    }

    /// The Rust type for `ty`, where `path` leads to the generated types.
    pub(super) fn rust_type_through(&self, path: &TokenStream, ty: &Type, is_optional: bool) -> TokenStream {
        let required = match ty {
            Type::Simple(SimpleKind::Binary, _) => quote!(Binary),
            Type::Simple(SimpleKind::Boolean, _) => quote!(bool),
            Type::Simple(SimpleKind::Integer, _) => quote!(i64),
            Type::Simple(SimpleKind::Logical, _) => quote!(Logical),
            Type::Simple(SimpleKind::Number | SimpleKind::Real, _) => quote!(f64),
            Type::Simple(SimpleKind::String, _) => quote!(String),
            Type::Generic => quote!(runtime::Parameter),
            Type::Entity(entity) => {
                let entity = self.names.of(Named::Entity(*entity));
                quote!(Ref<#path #entity>)
            }
            Type::Defined(ty) => {
                let ty = self.names.of(Named::Type(*ty));
                quote!(#path #ty)
            }
            Type::Aggregate(of) => {
                let element = self.rust_type_through(path, &of.element, of.optional);
                quote!(Vec<#element>)
            }
        };
        if is_optional { quote!(Option<#required>) } else { required }
    }

    /// The attribute's remarks, and its declaration.
    pub(super) fn member_docs(&self, member: &Member) -> Docs {
        let name = member.spelled;
        let ty = self.schema.describe_as_spelled(member.ty);
        Docs::remarks(member.remarks).line(span(&match member.source {
            ValueSource::Explicit { optional: true } => format!("{name} : OPTIONAL {ty}"),
            ValueSource::Explicit { optional: false } => format!("{name} : {ty}"),
            ValueSource::Derived(_) => format!("DERIVE {name} : {ty}"),
            ValueSource::Inverse(forward) => {
                format!("INVERSE {name} : {ty} FOR {}", self.schema[forward].spelled)
            }
        }))
    }

    /// The declaration's remarks, its name, and its rules.
    pub(super) fn declaration_docs(&self, keyword: &str, naming: &Naming, rules: &[Rule]) -> Docs {
        let docs = Docs::remarks(&naming.remarks).line(format!("`{keyword} {}`", naming.spelled));
        let label =
            |rule: &Rule| span(self.schema[rule.routine].spelled.rsplit('.').next().unwrap_or_default());
        if rules.is_empty() {
            return docs;
        }
        docs.line(format!(
            "Validation checks its rules: {}.",
            Vec::from_iter(rules.iter().map(label)).join(", ")
        ))
    }
}
