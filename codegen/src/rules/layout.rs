//! The few shapes of Rust that rules are made of, and where their lines may break.

use pretty::RcDoc;

pub(super) type Doc = RcDoc<'static>;

const INDENT: isize = 4;

/// What is left of 110 columns inside a module.
const WIDTH: usize = 106;

pub(super) fn text(text: impl ToString) -> Doc {
    Doc::text(text.to_string())
}

/// `before`, `doc` and `after`.
pub(super) fn around(before: impl ToString, doc: Doc, after: &str) -> Doc {
    text(before).append(doc).append(text(after))
}

/// On one line, or else with one line for each item.
pub(super) fn list(open: impl ToString, items: impl IntoIterator<Item = Doc>, close: &str) -> Doc {
    separated(open, items, Doc::line(), close)
}

/// On one line, or else with as many items on each as fit.
pub(super) fn filled_list(open: &str, items: impl IntoIterator<Item = Doc>, close: &str) -> Doc {
    separated(open, items, Doc::softline(), close)
}

fn separated(open: impl ToString, items: impl IntoIterator<Item = Doc>, space: Doc, close: &str) -> Doc {
    let mut items = items.into_iter().peekable();
    if items.peek().is_none() {
        return around(open, Doc::nil(), close);
    }
    let items = Doc::intersperse(items, text(",").append(space));
    let inner = Doc::line_().append(items).append(text(",").flat_alt(Doc::nil())).nest(INDENT);
    around(open, inner.append(Doc::line_()), close).group()
}

/// A call whose last argument, a closure or a slice, starts on the line of the call.
pub(super) fn hugging_call(callee: impl ToString, arguments: impl IntoIterator<Item = Doc>) -> Doc {
    around(callee.to_string() + "(", Doc::intersperse(arguments, text(", ")), ")")
}

/// On one line, or else with each operator at the start of one.
pub(super) fn chain(operator: &str, operands: impl IntoIterator<Item = Doc>) -> Doc {
    let mut operands = operands.into_iter();
    let first = operands.next().unwrap_or(Doc::nil());
    let rest = operands.map(|operand| Doc::line().append(text(format!("{operator} "))).append(operand));
    first.append(Doc::concat(rest).nest(INDENT)).group()
}

pub(super) fn block(lines: Vec<Doc>) -> Doc {
    if lines.is_empty() {
        return text("{}");
    }
    let lines = Doc::concat(lines.into_iter().map(|line| Doc::hardline().append(line)));
    around("{", lines.nest(INDENT).append(Doc::hardline()), "}")
}

/// `keyword head { lines }`.
pub(super) fn control(keyword: impl ToString, head: Doc, lines: Vec<Doc>) -> Doc {
    around(keyword.to_string() + " ", head.append(Doc::line()).group(), "").append(block(lines))
}

/// An expression that gets braces only if it does not fit on its line.
pub(super) fn braced_if_long(doc: Doc) -> Doc {
    let inner = Doc::line_().append(doc).nest(INDENT).append(Doc::line_());
    text("{").flat_alt(Doc::nil()).append(inner).append(text("}").flat_alt(Doc::nil())).group()
}

/// `target value;`, where the target ends in its operator.
pub(super) fn assignment(target: impl ToString, value: Doc) -> Doc {
    around(target.to_string() + " ", value, ";")
}

pub(super) fn render(doc: &Doc) -> String {
    doc.pretty(WIDTH).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_call_breaks_inside_its_brackets() {
        let call = |size| render(&list("cx.f(", [text("a".repeat(size)), text("b")], ")"));
        assert_eq!(call(1), "cx.f(a, b)");
        assert_eq!(call(100), format!("cx.f(\n    {},\n    b,\n)", "a".repeat(100)));
    }

    #[test]
    fn a_long_condition_breaks_before_its_operators() {
        let long = "a".repeat(100);
        let code = control("if", chain("&&", [text(&long), text("b")]), vec![text("break;")]);
        assert_eq!(render(&code), format!("if {long}\n    && b\n{{\n    break;\n}}"));
    }
}
