//! pest's pairs to the syntax tree.

mod declaration;
mod expression;
mod statement;

pub(crate) use expression::{expression, spelling_and_precedence};

use pest::iterators::Pairs;

use crate::SyntaxError;
use crate::ast::{Import, Interface, Name, Schema, Span};
use crate::grammar::Rule;

type Pair<'a> = pest::iterators::Pair<'a, Rule>;
type Result<T> = std::result::Result<T, SyntaxError>;

/// The children of a pair, taken in order.
struct Children<'a>(std::iter::Peekable<Pairs<'a, Rule>>);

impl<'a> Children<'a> {
    fn of(pair: Pair<'a>) -> Self {
        Children(pair.into_inner().peekable())
    }

    fn required(&mut self) -> Pair<'a> {
        self.0.next().expect("the grammar requires this child")
    }

    fn optional(&mut self, rule: Rule) -> Option<Pair<'a>> {
        self.0.next_if(|pair| pair.as_rule() == rule)
    }

    fn flag(&mut self, rule: Rule) -> bool {
        self.optional(rule).is_some()
    }

    fn all(&mut self, rule: Rule) -> impl Iterator<Item = Pair<'a>> {
        std::iter::from_fn(move || self.optional(rule))
    }

    fn name(&mut self) -> Name {
        name(self.required())
    }

    fn optional_name(&mut self) -> Option<Name> {
        self.optional(Rule::name).map(name)
    }

    /// A list of names in brackets, if there is one.
    fn names(&mut self) -> Vec<Name> {
        self.optional(Rule::names).map_or_else(Vec::new, |list| list.into_inner().map(name).collect())
    }
}

/// Without the white space that the last token took.
fn span(pair: &Pair) -> Span {
    let whole = pair.as_span();
    Span::from(whole.start()..whole.start() + whole.as_str().trim_ascii_end().len())
}

fn name(pair: Pair) -> Name {
    Name { text: pair.as_str().to_ascii_lowercase(), span: span(&pair) }
}

pub(crate) fn schemas(file: Pairs<Rule>) -> Result<Vec<Schema>> {
    file.filter(|pair| pair.as_rule() == Rule::schema).map(schema).collect()
}

fn schema(pair: Pair) -> Result<Schema> {
    let span = span(&pair);
    let mut children = Children::of(pair);
    let name = children.name();
    let version = children.optional(Rule::text).map(|text| expression::unquote(text.as_str()));
    let mut interfaces = Vec::new();
    let mut declarations = Vec::new();
    for child in children.0 {
        match child.as_rule() {
            Rule::use_from | Rule::reference_from => interfaces.push(interface(child)),
            _ => declarations.push(declaration::declaration(child)?),
        }
    }
    Ok(Schema { name, version, interfaces, declarations, span })
}

fn interface(pair: Pair) -> Interface {
    let import = |pair| {
        let mut children = Children::of(pair);
        Import { name: children.name(), alias: children.optional_name() }
    };
    let is_use = pair.as_rule() == Rule::use_from;
    let mut children = Children::of(pair);
    Interface {
        is_use,
        schema: children.name(),
        items: children.optional(Rule::imports).map(|list| list.into_inner().map(import).collect()),
    }
}
