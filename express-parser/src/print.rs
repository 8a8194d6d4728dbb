//! Expressions as text, with the brackets that they need and the line breaks that their structure suggests.

use pretty::{Arena, DocAllocator, DocBuilder};

use crate::ast::{Expression, ExpressionKind as Kind, Name, Operator, UnaryOperator};
use crate::build::spelling_and_precedence;

pub(crate) const INDENT: isize = 2;
/// The precedence of a sign or `NOT`, and of what needs no brackets anywhere.
const UNARY: u8 = 5;
const PRIMARY: u8 = 6;

pub(crate) type Doc<'a> = DocBuilder<'a, Arena<'a>>;

/// `expression`, which was parsed from `source`, in lines of about `width` characters.
pub fn print_expression(expression: &Expression, source: &str, width: usize) -> String {
    let arena = Arena::new();
    Printer { arena: &arena, source, keeps_literals: false }.expression(expression).pretty(width).to_string()
}

/// A string literal. One that has control characters is encoded (7.5.4).
pub fn string_literal(text: &str) -> String {
    if text.contains(char::is_control) {
        format!("\"{}\"", text.chars().map(|c| format!("{:08X}", u32::from(c))).collect::<String>())
    } else {
        format!("'{}'", text.replace('\'', "''"))
    }
}

fn real_literal(value: f64) -> String {
    match format!("{value:?}") {
        text if text.contains('.') => text.replace('e', "E"),
        text => text.replace('e', ".0E"),
    }
}

fn precedence(expression: &Expression) -> u8 {
    match expression.kind {
        Kind::Operation(operator, ..) => spelling_and_precedence(operator).1,
        Kind::Unary(..) => UNARY,
        _ => PRIMARY,
    }
}

pub(crate) fn is_connective(expression: &Expression) -> bool {
    matches!(expression.kind, Kind::Operation(Operator::And | Operator::Or | Operator::Xor, ..))
}

/// Whether `left`, the first operand of `operator`, reads well without brackets at one precedence.
fn continues(left: Operator, operator: Operator) -> bool {
    use Operator::*;
    matches!((left, operator), (Add | Subtract, Add | Subtract) | (Multiply | Divide, Multiply | Divide))
        || left == operator && matches!(operator, And | Or | Xor | Combine)
}

pub(crate) struct Printer<'a> {
    pub arena: &'a Arena<'a>,
    pub source: &'a str,
    /// Whether they stay as they are written, in a source that has no remarks.
    pub keeps_literals: bool,
}

impl<'a> Printer<'a> {
    fn text(&self, text: impl Into<std::borrow::Cow<'a, str>>) -> Doc<'a> {
        self.arena.text(text)
    }

    fn name(&self, name: &Name) -> Doc<'a> {
        self.text(&self.source[name.span.range()])
    }

    pub fn expression(&self, expression: &Expression) -> Doc<'a> {
        match &expression.kind {
            Kind::Integer(_) | Kind::Real(_) | Kind::String(_) if self.keeps_literals => self.text(
                self.source[expression.span.range()]
                    .trim_matches(|c: char| c.is_whitespace() || "()".contains(c)),
            ),
            Kind::Unset => self.text("?"),
            Kind::This => self.text("SELF"),
            Kind::Integer(value) => self.text(value.to_string()),
            Kind::Real(value) => self.text(real_literal(*value)),
            Kind::String(text) => self.text(string_literal(text)),
            Kind::Binary(bits) => {
                self.text("%") + bits.iter().map(|&bit| if bit { '1' } else { '0' }).collect::<String>()
            }
            Kind::Name(name) => self.name(name),
            Kind::Call(name, arguments) => {
                self.name(name) + self.list(arguments.iter().map(|one| self.expression(one))).parens()
            }
            Kind::Attribute(of, name) => self.operand(of, PRIMARY) + "." + self.name(name),
            Kind::Group(of, name) => self.operand(of, PRIMARY) + "\\" + self.name(name),
            Kind::Index(of, first, last) => {
                let last = last.as_ref().map(|last| self.text(":") + self.expression(last));
                self.operand(of, PRIMARY) + (self.expression(first) + last).brackets()
            }
            Kind::Unary(operator, operand) => {
                let sign = match operator {
                    UnaryOperator::Plus => "+",
                    UnaryOperator::Minus => "-",
                    UnaryOperator::Not => "NOT ",
                };
                self.text(sign) + self.operand(operand, PRIMARY)
            }
            Kind::Operation(operator, left, right) => self.operation(*operator, left, right),
            Kind::Interval(operands, operators) => {
                let [low, item, high] = operands.each_ref().map(|operand| self.operand(operand, 2));
                let [first, second] = operators.map(|operator| spelling_and_precedence(operator).0);
                (low + " " + first + " " + item + " " + second + " " + high).braces()
            }
            Kind::Aggregate(elements) => {
                let element = |(value, count): &(Expression, Option<Expression>)| {
                    self.expression(value)
                        + count.as_ref().map(|count| self.text(" : ") + self.expression(count))
                };
                self.list(elements.iter().map(element)).brackets()
            }
            Kind::Query(name, source, condition) => {
                let head =
                    self.text("QUERY(") + self.name(name) + " <* " + self.operand(source, 2).nest(INDENT);
                (head + " |" + (self.arena.line() + self.expression(condition)).nest(INDENT) + ")").group()
            }
        }
    }

    /// As many on a line as fit.
    fn list(&self, mut items: impl Iterator<Item = Doc<'a>>) -> Doc<'a> {
        let first = items.next();
        self.arena.nil()
            + first
            + self
                .arena
                .concat(items.map(|item| (self.text(",") + self.arena.softline() + item).nest(INDENT)))
    }

    /// In brackets, unless its precedence is at least `least`.
    fn operand(&self, operand: &Expression, least: u8) -> Doc<'a> {
        let doc = self.expression(operand);
        match precedence(operand) >= least {
            true => doc,
            false => doc.parens().nest(if is_connective(operand) { INDENT } else { 0 }),
        }
    }

    fn operation(&self, operator: Operator, left: &Expression, right: &Expression) -> Doc<'a> {
        let mut first = left;
        let mut rest = vec![(operator, right)];
        while let Kind::Operation(earlier, left, right) = &first.kind
            && continues(*earlier, operator)
        {
            rest.push((*earlier, right));
            first = left;
        }
        // Few readers know that AND binds as `*` does.
        let is_logical = matches!(operator, Operator::And | Operator::Or | Operator::Xor);
        let least = if is_logical { UNARY } else { spelling_and_precedence(operator).1 + 1 };
        let rest = rest.into_iter().rev().map(|(operator, operand)| {
            let tail = self.text(spelling_and_precedence(operator).0) + " " + self.operand(operand, least);
            match operand.kind {
                _ if is_logical => self.arena.line() + tail,
                Kind::Integer(_) | Kind::Real(_) | Kind::Aggregate(_) => self.arena.space() + tail,
                _ => (self.arena.softline() + tail).nest(INDENT),
            }
        });
        (self.operand(first, least) + self.arena.concat(rest)).group()
    }
}

#[cfg(test)]
mod tests {
    use crate::ast::DeclarationKind;

    fn printed(expression: &str, width: usize) -> String {
        let text = format!("SCHEMA s; CONSTANT c : LOGICAL := {expression}; END_CONSTANT; END_SCHEMA;");
        let file = crate::parse(&text).unwrap();
        let DeclarationKind::Constant(_, value) = &file.schemas[0].declarations[0].kind else { panic!() };
        super::print_expression(value, &text, width)
    }

    #[test]
    fn only_the_brackets_that_mean_something_stay() {
        for (written, expected) in [
            ("( ( a - ( b - c ) ) - d )", "a - (b - c) - d"),
            ("(a * b) + (c DIV d) * e", "a * b + (c DIV d) * e"),
            ("a or b and (not (c)) or (d = e)", "a OR (b AND NOT c) OR (d = e)"),
            ("(a = b) = (-(-c) ** 2 < 1.e-9)", "(a = b) = (-(-c) ** 2 < 1.0E-9)"),
            ("SELF\\\n  Part . sizes [ 1 : 2 ]", "SELF\\Part.sizes[1:2]"),
            ("{ 0 < (n + 1) <= 9 }", "{0 < n + 1 <= 9}"),
            ("[ 'it''s' : 2, \"0000000A\", %01, ? ]", "['it''s' : 2, \"0000000A\", %01, ?]"),
        ] {
            assert_eq!(printed(written, 200), expected);
            assert_eq!(printed(expected, 200), expected);
        }
    }

    #[test]
    fn a_long_rule_breaks_at_its_queries_and_connectives() {
        assert_eq!(
            printed("SIZEOF(QUERY(b <* bolts | (b.size > 8.0) AND NOT EXISTS(b.spare))) = 0", 36),
            "SIZEOF(QUERY(b <* bolts |\n  (b.size > 8.0)\n  AND NOT EXISTS(b.spare))) = 0"
        );
        assert_eq!(
            printed("'S.BOLT' IN kinds(first, second)", 16),
            "'S.BOLT'\n  IN kinds(first,\n    second)"
        );
    }
}
