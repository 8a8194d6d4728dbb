//! The few shapes of Rust that declarations are made of. Each item ends in a line feed, and one that
//! follows a type starts with an empty line.

use crate::docs::Docs;

/// What is left of 110 columns inside a module, an `impl` and a function.
const WIDTH: usize = 98;

fn push_indented(text: &mut String, item: &str) {
    item.lines().for_each(|line| text.extend([if line.is_empty() { "" } else { "    " }, line, "\n"]));
}

pub(super) fn braced(head: &str, items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut text = format!("{head} {{\n");
    let items = Vec::from_iter(items);
    text.reserve(items.iter().map(|item| item.as_ref().len()).sum::<usize>() / 4 * 5);
    items.iter().for_each(|item| push_indented(&mut text, item.as_ref()));
    if text.len() == head.len() + " {\n".len() {
        text.pop();
    }
    text + "}\n"
}

/// With empty lines between the items.
fn spaced(head: &str, items: impl IntoIterator<Item = String>) -> String {
    let items = items.into_iter().filter(|item| !item.is_empty()).enumerate();
    braced(head, items.flat_map(|(at, item)| [if at == 0 { String::new() } else { "\n".to_owned() }, item]))
}

pub(super) fn module(
    attributes: &str,
    head: &str,
    imports: &str,
    items: impl IntoIterator<Item = String>,
) -> String {
    spaced(format!("{attributes}\n{head}").trim_start(), [imports.to_owned()].into_iter().chain(items))
}

/// Nothing, if there are no items.
pub(super) fn implementation(name: &str, items: impl IntoIterator<Item = String>) -> String {
    let mut items = items.into_iter().peekable();
    if items.peek().is_some() { spaced(&format!("\nimpl {name}"), items) } else { String::new() }
}

/// It is `#[inline]`, so that rustc makes machine code for it only if a program uses it.
pub(super) fn function(docs: &Docs, head: &str, parameters: &[String], result: &str, body: &str) -> String {
    let signature = listed(&format!("pub {head}("), parameters, &format!(") -> {result}"));
    braced(&format!("{docs}#[inline]\n{signature}"), [body])
}

/// On one line, or else with one line for each item.
pub(super) fn listed(open: &str, items: &[String], close: &str) -> String {
    let line = format!("{open}{}{close}", items.join(", "));
    if line.len() <= WIDTH {
        return line;
    }
    let lines: String = items.iter().map(|item| format!("    {item},\n")).collect();
    format!("{}\n{lines}{}", open.trim_end(), close.trim_start())
}

/// Items with commas between them, in lines that start with `indent`.
pub(super) fn filled(items: impl Iterator<Item = String>, indent: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if line.len() + item.len() < WIDTH => line.extend([", ", &item]),
            _ => lines.push(format!("{indent}{item}")),
        }
    }
    lines.join(",\n")
}

/// A call of the runtime's macro that ties an enum to its declaration.
pub(super) fn tying_macro(sort: &str, head: &str, variants: impl Iterator<Item = String>) -> String {
    braced(&format!("\nruntime::__{sort}!"), [format!("{head}:"), filled(variants, "")])
}

/// A `From` for each source type, with the expression that converts its `value`.
pub(super) fn conversions(name: &str, sources: Vec<(String, String)>) -> String {
    let arms = sources.iter().map(|(source, result)| format!("{source} => {result},"));
    let lines = [format!("{name}(value):")].into_iter().chain(arms);
    if sources.is_empty() { String::new() } else { braced("\nruntime::__from!", lines) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_breaks_only_when_it_is_too_long() {
        let list = |size| listed("Self { ", &["a".repeat(size), "b".to_owned()], " }");
        assert_eq!(list(1), "Self { a, b }");
        assert_eq!(list(99), format!("Self {{\n    {},\n    b,\n}}", "a".repeat(99)));
    }

    #[test]
    fn empty_lines_stand_between_items_and_are_not_indented() {
        assert_eq!(braced("struct A", [""; 0]), "struct A {}\n");
        let items = ["a\n\nb\n", "", "c\n"].map(str::to_owned);
        assert_eq!(module("", "mod m", "", items), "mod m {\n    a\n\n    b\n\n    c\n}\n");
    }
}
