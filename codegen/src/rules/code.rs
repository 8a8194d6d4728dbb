//! A Rust expression, with what must be known of it to use it as a part of another.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::rust_type::{BOOL, LOGICAL, Plain, RustType};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Literal,
    /// `?`, which can be had in any type that has one.
    Unset,
    /// The name of a reference to a `Val` or a `List`.
    Reference,
    /// The name of something that is used again, and so must not be moved.
    Variable,
    /// A name that is used once, or a call that is too short to need one.
    Short,
    Call,
    /// A call that gives whatever type its place asks for, and so needs a place that asks for one.
    Generic,
    /// Needs brackets before a method.
    Operator,
    /// Needs them in another junction too.
    Junction,
}

#[derive(Clone)]
pub(super) struct Code {
    pub tokens: TokenStream,
    pub ty: RustType,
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
    pub fn new(tokens: impl ToTokens, ty: RustType, form: Form) -> Code {
        Code { tokens: tokens.into_token_stream(), ty, form }
    }

    pub fn literal(literal: impl ToTokens, plain: Plain) -> Code {
        Code::new(literal, RustType::Plain(plain), Form::Literal)
    }

    pub fn call(ty: RustType, tokens: TokenStream) -> Code {
        Code { tokens, ty, form: Form::Call }
    }

    /// Whether it reads well as an argument.
    pub fn is_short(&self) -> bool {
        !matches!(self.form, Form::Call | Form::Generic | Form::Junction)
    }

    fn receiver(self) -> TokenStream {
        if matches!(self.form, Form::Operator | Form::Junction) { quote!((#self)) } else { self.tokens }
    }

    /// Calls a method that has no arguments.
    pub fn method(self, name: TokenStream, ty: RustType) -> Code {
        let form = if self.form == Form::Call { Form::Call } else { Form::Short };
        let receiver = self.receiver();
        Code::new(quote!(#receiver.#name()), ty, form)
    }

    pub fn negated(self) -> Code {
        let ty = self.ty;
        let operand = self.receiver();
        Code::new(quote!(!#operand), ty, Form::Operator)
    }

    /// The `Logical` that the runtime makes of a value of any type.
    pub fn truth(self) -> Code {
        let operand = self.operand();
        Code::call(LOGICAL, quote!(cx.truth(#operand)))
    }

    /// For a parameter of its own type, or one that takes any `Operand`.
    pub fn operand(self) -> TokenStream {
        if self.ty.is_copy() || self.form == Form::Reference { self.tokens } else { quote!(&#self) }
    }

    /// Of the type `&dyn Operand`.
    pub fn reference(self) -> TokenStream {
        if self.form == Form::Reference {
            return self.tokens;
        }
        let value = self.receiver();
        quote!(&#value)
    }

    /// The same value in a type that can hold it.
    pub fn converted(self, ty: RustType) -> Code {
        let form = if self.form == Form::Call { Form::Call } else { Form::Short };
        let tokens = match (self.ty, ty) {
            _ if self.form == Form::Generic => return Code { ty, ..self },
            (_, RustType::Optional(_)) if self.form == Form::Unset => quote!(None),
            (_, RustType::List(..)) if self.form == Form::Unset => quote!(List::UNSET),
            (_, RustType::Val) if self.form == Form::Unset => quote!(Val::UNSET),
            (from, to) if from == to => return self,
            (BOOL, LOGICAL) if self.form == Form::Literal => {
                if self.tokens.to_string() == "true" {
                    quote!(Logical::True)
                } else {
                    quote!(Logical::False)
                }
            }
            (BOOL, LOGICAL) => quote!(Logical::from(#self)),
            (RustType::Plain(from), RustType::Optional(to))
                if from == to || (from, to) == (Plain::Bool, Plain::Logical) =>
            {
                let plain = self.converted(RustType::Plain(to));
                quote!(Some(#plain))
            }
            (_, RustType::Val) => {
                let operand = self.operand();
                quote!(Val::new(cx, #operand))
            }
            _ => {
                let operand = self.operand();
                return Code::new(quote!(cx.convert(#operand)), ty, Form::Generic);
            }
        };
        Code::new(tokens, ty, form)
    }

    /// For a place that takes the value for its own.
    pub fn owned(self) -> TokenStream {
        let is_borrowed = !self.ty.is_copy() && matches!(self.form, Form::Reference | Form::Variable);
        if is_borrowed { quote!(#self.clone()) } else { self.tokens }
    }

    /// Likewise, as the last thing that a function does.
    pub fn result(self) -> TokenStream {
        if self.form == Form::Variable { self.tokens } else { self.owned() }
    }
}
