//! Rules and algorithms are compared by their text. There is no telling whether a changed one is
//! stricter, so it counts as breaking files.

use super::{Action, Breaks, Differ, Pair, Subject, pair};
use crate::ir::RoutineKind;
use crate::model::{Rule, Schema};

/// EXPRESS text without its layout, and in lower case but for the strings that are data.
fn normal(schema: &Schema, text: &str) -> String {
    let is_qualified_name = |text: &str| {
        let (prefix, rest) = text.split_once('.').unwrap_or_default();
        let name = rest.split('.').next().unwrap_or_default();
        prefix.eq_ignore_ascii_case(schema.name())
            || schema.entity_names().chain(schema.type_names()).any(|known| known.eq_ignore_ascii_case(name))
    };
    let piece = |(index, piece): (usize, &str)| match index % 2 {
        1 if !is_qualified_name(piece) => piece.to_owned(),
        _ => piece.split_whitespace().collect::<String>().to_ascii_lowercase(),
    };
    text.split('\'').enumerate().map(piece).collect::<Vec<_>>().join("'").replace("'+'", "")
}

/// Long forms name themselves in their strings, so the schema's name is left out.
pub(super) fn comparable(schema: &Schema, text: &str) -> String {
    normal(schema, text).replace(&format!("'{}.", schema.name()), "'.")
}

pub(super) fn rule_texts<'s>(
    schema: &'s Schema,
    rules: &'s [Rule],
) -> impl Iterator<Item = (String, String)> {
    rules.iter().map(|rule| (rule.label.clone(), comparable(schema, &schema[rule.routine].text)))
}

impl Differ<'_> {
    /// Compares the rules of one owner, each a label and its comparable text.
    pub(super) fn rules(&mut self, owner: &str, old: Vec<(String, String)>, new: Vec<(String, String)>) {
        for (label, texts) in pair(old.clone(), new) {
            let name = format!("{owner}.{label}");
            let is_stricter = |text: &String| Breaks::new(old.iter().all(|rule| rule.1 != *text), false);
            match texts {
                Pair::Old(_) => self.note(Action::Removed, Subject::Rule, &name, "", Breaks::NOTHING),
                Pair::New(text) => self.note(Action::Added, Subject::Rule, &name, "", is_stricter(&text)),
                Pair::Both(old, new) if old != new => {
                    self.note(Action::Changed, Subject::Rule, &name, "", is_stricter(&new))
                }
                Pair::Both(..) => {}
            }
        }
    }

    pub(super) fn algorithms(&mut self) {
        let global_rules = |schema: &Schema| -> Vec<_> {
            let of = |rule: &crate::model::GlobalRule| {
                let preamble = comparable(schema, &rule.preamble);
                (
                    rule.name.clone(),
                    rule_texts(schema, &rule.rules)
                        .map(|(label, text)| (label, format!("{preamble}{text}")))
                        .collect::<Vec<_>>(),
                )
            };
            schema.global_rules.iter().map(of).collect()
        };
        for (name, rules) in pair(global_rules(self.old), global_rules(self.new)) {
            match rules {
                Pair::Old(_) => self.note(Action::Removed, Subject::Rule, &name, "", Breaks::NOTHING),
                Pair::New(_) => self.note(Action::Added, Subject::Rule, &name, "", Breaks::FILES),
                Pair::Both(old, new) => self.rules(&name, old, new),
            }
        }
        let texts = |schema: &Schema| -> Vec<_> {
            let functions =
                schema.functions.iter().map(|function| (Subject::Function, &function.name, &function.text));
            let constants = schema.routines.iter().filter(|routine| routine.kind == RoutineKind::Constant);
            let all = functions
                .chain(constants.map(|constant| (Subject::Constant, &constant.name, &constant.text)));
            all.map(|(subject, name, text)| ((subject, name.clone()), comparable(schema, text))).collect()
        };
        for ((subject, name), texts) in pair(texts(self.old), texts(self.new)) {
            match texts {
                Pair::Old(_) => self.note(Action::Removed, subject, &name, "", Breaks::NOTHING),
                Pair::New(_) => self.note(Action::Added, subject, &name, "", Breaks::NOTHING),
                Pair::Both(old, new) if old != new => {
                    self.note(Action::Changed, subject, &name, "", Breaks::FILES)
                }
                Pair::Both(..) => {}
            }
        }
    }
}
