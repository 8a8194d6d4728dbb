//! Expressions: literals, and the precedence of operators.

use super::{Children, Pair, Result, name, span};
use crate::ast::{Expression, ExpressionKind as Kind, Operator, Span, UnaryOperator};
use crate::grammar::Rule;
use crate::{MAX_EXPRESSION_DEPTH, SyntaxError};

/// Each operator with its precedence (12.1); a higher one binds tighter.
const OPERATORS: [(&str, Operator, u8); 21] = [
    ("=", Operator::Equal, 1),
    ("IN", Operator::In, 1),
    ("<>", Operator::NotEqual, 1),
    ("<", Operator::Less, 1),
    ("<=", Operator::LessOrEqual, 1),
    (">", Operator::Greater, 1),
    (">=", Operator::GreaterOrEqual, 1),
    (":=:", Operator::Same, 1),
    (":<>:", Operator::NotSame, 1),
    ("LIKE", Operator::Like, 1),
    ("+", Operator::Add, 2),
    ("-", Operator::Subtract, 2),
    ("OR", Operator::Or, 2),
    ("XOR", Operator::Xor, 2),
    ("*", Operator::Multiply, 3),
    ("/", Operator::Divide, 3),
    ("DIV", Operator::Div, 3),
    ("MOD", Operator::Mod, 3),
    ("AND", Operator::And, 3),
    ("||", Operator::Combine, 3),
    ("**", Operator::Power, 4),
];

pub(crate) fn spelling_and_precedence(operator: Operator) -> (&'static str, u8) {
    OPERATORS.iter().find(|entry| entry.1 == operator).map_or(("", 0), |entry| (entry.0, entry.2))
}

impl Children<'_> {
    pub(super) fn expression(&mut self) -> Result<Expression> {
        expression(self.required())
    }

    pub(super) fn optional_expression(&mut self) -> Result<Option<Expression>> {
        self.optional(Rule::expression).map(expression).transpose()
    }
}

/// An `expression`, or a `place`, which is one with no operators.
pub(crate) fn expression(pair: Pair) -> Result<Expression> {
    Builder::default().nested(pair)
}

pub(super) fn arguments(pair: Pair) -> Result<Vec<Expression>> {
    pair.into_inner().map(expression).collect()
}

#[derive(Default)]
struct Builder {
    /// The height of the tallest operand seen so far of the node being built.
    height: usize,
}

impl Builder {
    fn node(&mut self, kind: Kind, span: Span) -> Result<Expression> {
        self.height += 1;
        if self.height > MAX_EXPRESSION_DEPTH {
            let message = format!("this expression is more than {MAX_EXPRESSION_DEPTH} operations deep");
            return Err(SyntaxError::new(span, message));
        }
        Ok(Expression { kind, span })
    }

    fn operand_from(&mut self, build: impl FnOnce(&mut Builder) -> Result<Expression>) -> Result<Expression> {
        let mut inner = Builder::default();
        let operand = build(&mut inner);
        self.height = self.height.max(inner.height);
        operand
    }

    fn nested(&mut self, pair: Pair) -> Result<Expression> {
        self.operand_from(|inner| inner.climb(&mut Children::of(pair), 0))
    }

    fn boxed(&mut self, pair: Pair) -> Result<Box<Expression>> {
        self.nested(pair).map(Box::new)
    }

    fn climb(&mut self, items: &mut Children, above: u8) -> Result<Expression> {
        let mut left = self.operand(items)?;
        while let Some((_, operator, precedence)) = items.0.peek().and_then(|next| {
            OPERATORS.into_iter().find(|entry| entry.2 > above && entry.0.eq_ignore_ascii_case(next.as_str()))
        }) {
            items.required();
            let right = self.operand_from(|inner| inner.climb(items, precedence))?;
            let span = left.span.to(right.span);
            left = self.node(Kind::Operation(operator, Box::new(left), Box::new(right)), span)?;
        }
        Ok(left)
    }

    fn operand(&mut self, items: &mut Children) -> Result<Expression> {
        let signs: Vec<_> = items.all(Rule::sign).collect();
        let mut operand = self.primary(items)?;
        while let Some(qualifier) = items.0.next_if(|next| next.as_rule() != Rule::operator) {
            let rule = qualifier.as_rule();
            let span = operand.span.to(span(&qualifier));
            let base = Box::new(operand);
            let mut parts = Children::of(qualifier);
            let kind = match rule {
                Rule::attribute => Kind::Attribute(base, parts.name()),
                Rule::group => Kind::Group(base, parts.name()),
                _ => {
                    let first = self.boxed(parts.required())?;
                    Kind::Index(base, first, parts.0.next().map(|last| self.boxed(last)).transpose()?)
                }
            };
            operand = self.node(kind, span)?;
        }
        for sign in signs.iter().rev() {
            let operator = match sign.as_str() {
                "+" => UnaryOperator::Plus,
                "-" => UnaryOperator::Minus,
                _ => UnaryOperator::Not,
            };
            let span = span(sign).to(operand.span);
            operand = self.node(Kind::Unary(operator, Box::new(operand)), span)?;
        }
        Ok(operand)
    }

    fn primary(&mut self, items: &mut Children) -> Result<Expression> {
        let pair = items.required();
        let text = pair.as_str();
        let mut whole = span(&pair);
        let kind = match pair.as_rule() {
            Rule::brackets => {
                let inner = self.nested(Children::of(pair).required())?;
                return Ok(Expression { span: whole, ..inner });
            }
            Rule::name => match items.optional(Rule::arguments) {
                Some(list) => {
                    whole = whole.to(span(&list));
                    Kind::Call(
                        name(pair),
                        list.into_inner().map(|item| self.nested(item)).collect::<Result<_>>()?,
                    )
                }
                None => Kind::Name(name(pair)),
            },
            Rule::this => Kind::This,
            Rule::text => Kind::String(unquote(text)),
            Rule::encoded_text => Kind::String(decode_string(text, whole)?),
            Rule::number => number(text, whole)?,
            Rule::bits => Kind::Binary(text[1..].bytes().map(|digit| digit == b'1').collect()),
            Rule::query => {
                let mut parts = Children::of(pair);
                Kind::Query(parts.name(), self.boxed(parts.required())?, self.boxed(parts.required())?)
            }
            Rule::initializer => self.initializer(Children::of(pair))?,
            Rule::interval => interval(self.nested(Children::of(pair).required())?)?,
            _ => Kind::Unset,
        };
        self.node(kind, whole)
    }

    fn initializer(&mut self, mut parts: Children) -> Result<Kind> {
        let mut elements = Vec::new();
        while let Some(element) = parts.0.next() {
            let count =
                parts.optional(Rule::repetition).map(|count| self.nested(Children::of(count).required()));
            elements.push((self.nested(element)?, count.transpose()?));
        }
        Ok(Kind::Aggregate(elements))
    }
}

/// The inside of `{ }` parses as two chained comparisons.
fn interval(inside: Expression) -> Result<Kind> {
    use Operator::{Less, LessOrEqual};
    if let Kind::Operation(upper @ (Less | LessOrEqual), left, high) = inside.kind
        && let Kind::Operation(lower @ (Less | LessOrEqual), low, item) = left.kind
    {
        return Ok(Kind::Interval(Box::new([*low, *item, *high]), [lower, upper]));
    }
    Err(SyntaxError::new(inside.span, "an interval has the form `{low < item < high}`, with `<` or `<=`"))
}

fn number(text: &str, span: Span) -> Result<Kind> {
    let kind = if text.bytes().all(|b| b.is_ascii_digit()) {
        text.parse().ok().map(Kind::Integer)
    } else {
        text.parse().ok().filter(|real: &f64| real.is_finite()).map(Kind::Real)
    };
    kind.ok_or_else(|| SyntaxError::new(span, "this number does not fit in 64 bits"))
}

pub(super) fn unquote(literal: &str) -> String {
    literal[1..literal.len() - 1].replace("''", "'")
}

fn decode_string(literal: &str, span: Span) -> Result<String> {
    let character = |digits: &[u8]| {
        let digits = str::from_utf8(digits).ok().filter(|digits| digits.len() == 8)?;
        char::from_u32(u32::from_str_radix(digits, 16).ok()?)
    };
    let digits = &literal.as_bytes()[1..literal.len() - 1];
    digits.chunks(8).map(character).collect::<Option<_>>().ok_or_else(|| {
        SyntaxError::new(span, "an encoded string takes eight hexadecimal digits for each Unicode character")
    })
}
