//! How many of the `WHERE` rules in generated code have no `Val` in their signature or body.

use std::collections::HashMap;

/// The number of those, and of all rules. A rule that is another name for an earlier one counts as that does.
pub fn count_typed_rules(code: &str) -> (usize, usize) {
    let mut is_typed = HashMap::new();
    let mut rules = Vec::new();
    let items = code.split("\n\n").filter_map(|item| Some((item, item.split_once("\n    pub ")?.1)));
    for (item, declaration) in items {
        let mut words = declaration
            .split(|c: char| !c.is_alphanumeric() && c != '_' && c != '#')
            .filter(|word| !word.is_empty());
        let name = if declaration.starts_with("use ") { words.nth(3) } else { words.nth(1) };
        if declaration.starts_with("fn ") {
            is_typed.insert(name, words.all(|word| word != "Val"));
        }
        if item.contains("/// The rule `") {
            rules.push(name);
        }
    }
    (rules.iter().filter(|&name| is_typed[name]).count(), rules.len())
}
