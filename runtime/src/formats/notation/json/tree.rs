//! One JSON value, as a flat list of nodes that borrow from the text.

use std::borrow::Cow;
use std::fmt::Write;

#[derive(Debug)]
pub(crate) enum Token<'a> {
    Null,
    Bool(bool),
    Number(&'a str),
    String(Cow<'a, str>),
    Array,
    /// Its children are keys and values in turn.
    Object,
}

/// A value, followed in the list of nodes by all that is inside it.
#[derive(Debug)]
pub(crate) struct Node<'a> {
    pub token: Token<'a>,
    pub at: usize,
    /// How many nodes it takes, itself included.
    pub size: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Json<'n>(&'n [Node<'n>]);

impl<'n> Json<'n> {
    pub fn of(nodes: &'n [Node<'n>]) -> Self {
        Json(nodes)
    }

    pub fn token(self) -> &'n Token<'n> {
        &self.0[0].token
    }

    pub fn at(self) -> usize {
        self.0[0].at
    }

    pub fn as_str(self) -> Option<&'n str> {
        match self.token() {
            Token::String(text) => Some(text),
            _ => None,
        }
    }

    pub fn children(self) -> impl Iterator<Item = Json<'n>> {
        let mut rest = &self.0[1..];
        std::iter::from_fn(move || {
            let child;
            (child, rest) = rest.split_at(rest.first()?.size);
            Some(Json(child))
        })
    }

    /// The keys and values of an object; nothing for any other value.
    pub fn members(self) -> impl Iterator<Item = (Json<'n>, Json<'n>)> {
        let mut children =
            Json(if matches!(self.token(), Token::Object) { self.0 } else { &self.0[..1] }).children();
        std::iter::from_fn(move || children.next().zip(children.next()))
    }

    /// The value of a key, whatever its capitals and spaces.
    pub fn member(self, name: &str) -> Option<Json<'n>> {
        let is_it = |key: Json| key.as_str().is_some_and(|key| key.trim().eq_ignore_ascii_case(name));
        self.members().find(|member| is_it(member.0)).map(|member| member.1)
    }

    /// The value as strict JSON.
    pub fn to_text(self) -> String {
        let mut out = String::new();
        match self.token() {
            Token::Null => out.push_str("null"),
            Token::Bool(value) => out.push_str(if *value { "true" } else { "false" }),
            Token::Number(digits) => out.push_str(digits),
            Token::String(text) => push_string(text, &mut out),
            Token::Array => {
                out = format!("[{}]", self.children().map(Json::to_text).collect::<Vec<_>>().join(", "))
            }
            Token::Object => {
                let members: Vec<_> =
                    self.members().map(|(key, value)| key.to_text() + ": " + &value.to_text()).collect();
                out = format!("{{{}}}", members.join(", "));
            }
        }
        out
    }
}

pub(crate) fn push_string(text: &str, out: &mut String) {
    out.push('"');
    let mut rest = text;
    while let Some(at) = rest.bytes().position(|b| b < b' ' || b == b'"' || b == b'\\') {
        out.push_str(&rest[..at]);
        match rest.as_bytes()[at] {
            b'\n' => out.push_str("\\n"),
            byte @ (b'"' | b'\\') => out.extend(['\\', char::from(byte)]),
            control => drop(write!(out, "\\u{control:04x}")),
        }
        rest = &rest[at + 1..];
    }
    out.push_str(rest);
    out.push('"');
}
