//! A Rust expression, with what must be known of it to use it as a part of another.

use super::layout::{Doc, around, text};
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
    /// A call with a closure, which may take several lines.
    Tall,
    /// The negation of one.
    TallOperator,
    /// Needs brackets before a method.
    Operator,
    /// Needs them in another junction too.
    Junction,
}

#[derive(Clone)]
pub(super) struct Code {
    pub doc: Doc,
    pub sort: Sort,
    pub form: Form,
}

impl Code {
    pub fn new(doc: Doc, sort: Sort, form: Form) -> Code {
        Code { doc, sort, form }
    }

    pub fn literal(literal: impl ToString, sort: Sort) -> Code {
        Code::new(text(literal), sort, Form::Literal)
    }

    /// Whether it reads well as an argument.
    pub fn is_short(&self) -> bool {
        !matches!(self.form, Form::Call | Form::Tall | Form::TallOperator | Form::Junction)
    }

    fn receiver(self) -> Doc {
        if matches!(self.form, Form::TallOperator | Form::Operator | Form::Junction) {
            around("(", self.doc, ")")
        } else {
            self.doc
        }
    }

    pub fn method(self, name: &str, sort: Sort) -> Code {
        let form = if matches!(self.form, Form::Call | Form::Tall) { self.form } else { Form::Short };
        Code::new(self.receiver().append(text(format!(".{name}()"))), sort, form)
    }

    pub fn negated(self) -> Code {
        let sort = self.sort;
        let is_tall = self.form == Form::Tall;
        Code::new(
            text("!").append(self.receiver()),
            sort,
            if is_tall { Form::TallOperator } else { Form::Operator },
        )
    }

    /// Of the type `Val` or `&Val`, for a method to be called on.
    pub fn into_value(self) -> Code {
        if self.sort == Sort::Value { self } else { Code::new(self.owned(), Sort::Value, Form::Short) }
    }

    /// For a parameter that takes any `Operand`.
    pub fn operand(self) -> Doc {
        if self.sort == Sort::Value { self.reference() } else { self.doc }
    }

    /// Of the type `&Val`.
    pub fn reference(self) -> Doc {
        match (self.sort, self.form) {
            (Sort::Value, Form::Reference) => self.doc,
            (Sort::Value, _) => text("&").append(self.doc),
            _ => text("&").append(self.owned()),
        }
    }

    /// Of the type `Val`.
    pub fn owned(self) -> Doc {
        match (self.sort, self.form) {
            (Sort::Value, Form::Reference | Form::Variable) => self.doc.append(text(".clone()")),
            (Sort::Value, _) => self.doc,
            (sort, _) => around(format!("{}(", sort.constructor()), self.doc, ")"),
        }
    }

    /// Of the type `Val`, as the last thing that a function does.
    pub fn result(self) -> Doc {
        match (self.sort, self.form) {
            (Sort::Value, Form::Variable) => self.doc,
            (
                Sort::Bool | Sort::Logical,
                Form::Literal | Form::Variable | Form::Short | Form::Call | Form::Tall,
            ) => self.doc.append(text(".into()")),
            _ => self.owned(),
        }
    }

    /// For a variable whose sort is this one's, or wider.
    pub fn widened(self, sort: Sort) -> Doc {
        match (self.sort, sort) {
            (_, Sort::Value) => self.owned(),
            (Sort::Integer, Sort::MaybeInteger) => around("Some(", self.doc, ")"),
            (Sort::Bool, Sort::Logical) => around("Logical::from(", self.doc, ")"),
            _ => self.doc,
        }
    }
}
