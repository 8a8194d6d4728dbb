//! A Rust expression, with what must be known of it to use it as a part of another.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::sorts::Sort;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Literal,
    /// The name of a `&Val`.
    Reference,
    /// The name of something that is used again, and so must not be moved.
    Variable,
    /// A name that is used once, or a call that is too short to need one.
    Short,
    Call,
    /// Needs brackets before a method.
    Operator,
    /// Needs them in another junction too.
    Junction,
}

#[derive(Clone)]
pub(super) struct Code {
    pub tokens: TokenStream,
    pub sort: Sort,
    pub form: Form,
}

impl ToTokens for Code {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}

/// A number with no suffix, so that it takes the type which its place asks for.
pub(super) fn number(value: impl Into<i128>) -> Literal {
    Literal::i128_unsuffixed(value.into())
}

/// A real in its shortest form: `1e100`, where `Literal::f64_unsuffixed` would write a hundred digits.
pub(super) fn real(value: f64) -> TokenStream {
    match format!("{value:?}").parse::<Literal>() {
        Ok(literal) => literal.into_token_stream(),
        Err(_) if value < 0.0 => quote!(f64::NEG_INFINITY),
        Err(_) => quote!(f64::INFINITY),
    }
}

impl Code {
    pub fn new(tokens: impl ToTokens, sort: Sort, form: Form) -> Code {
        Code { tokens: tokens.into_token_stream(), sort, form }
    }

    pub fn literal(literal: impl ToTokens, sort: Sort) -> Code {
        Code::new(literal, sort, Form::Literal)
    }

    /// A call that gives a `Val`.
    pub fn call(tokens: TokenStream) -> Code {
        Code { tokens, sort: Sort::Value, form: Form::Call }
    }

    /// A call that gives a plain Rust value.
    pub fn call_of(sort: Sort, tokens: TokenStream) -> Code {
        Code { tokens, sort, form: Form::Call }
    }

    /// Whether it reads well as an argument.
    pub fn is_short(&self) -> bool {
        !matches!(self.form, Form::Call | Form::Junction)
    }

    fn receiver(self) -> TokenStream {
        if matches!(self.form, Form::Operator | Form::Junction) { quote!((#self)) } else { self.tokens }
    }

    /// Calls a method that has no arguments.
    pub fn method(self, name: TokenStream, sort: Sort) -> Code {
        let form = if self.form == Form::Call { Form::Call } else { Form::Short };
        let receiver = self.receiver();
        Code::new(quote!(#receiver.#name()), sort, form)
    }

    pub fn negated(self) -> Code {
        let sort = self.sort;
        let operand = self.receiver();
        Code::new(quote!(!#operand), sort, Form::Operator)
    }

    /// Of the type `Val` or `&Val`, for a method to be called on.
    pub fn into_value(self) -> Code {
        if self.sort == Sort::Value { self } else { Code::new(self.owned(), Sort::Value, Form::Short) }
    }

    /// For a parameter that takes any `Operand`.
    pub fn operand(self) -> TokenStream {
        if self.sort == Sort::Value { self.reference() } else { self.tokens }
    }

    /// Of the type `&Val`.
    pub fn reference(self) -> TokenStream {
        match (self.sort, self.form) {
            (Sort::Value, Form::Reference) => self.tokens,
            (Sort::Value, _) => quote!(&#self),
            _ => {
                let owned = self.owned();
                quote!(&#owned)
            }
        }
    }

    /// Of the type `Val`.
    pub fn owned(self) -> TokenStream {
        match (self.sort, self.form) {
            (Sort::Value, Form::Reference | Form::Variable) => quote!(#self.clone()),
            (Sort::Value, _) => self.tokens,
            (sort, _) => {
                let constructor = sort.constructor();
                quote!(#constructor(#self))
            }
        }
    }

    /// Of the type `Val`, as the last thing that a function does.
    pub fn result(self) -> TokenStream {
        match (self.sort, self.form) {
            (Sort::Value, Form::Variable) => self.tokens,
            (Sort::Bool | Sort::Logical, Form::Literal | Form::Variable | Form::Short | Form::Call) => {
                quote!(#self.into())
            }
            _ => self.owned(),
        }
    }

    /// For a variable whose sort is this one's, or wider.
    pub fn widened(self, sort: Sort) -> TokenStream {
        match (self.sort, sort) {
            (_, Sort::Value) => self.owned(),
            (Sort::Integer, Sort::MaybeInteger) => quote!(Some(#self)),
            (Sort::Bool, Sort::Logical) => quote!(Logical::from(#self)),
            _ => self.tokens,
        }
    }
}
