//! EXPRESS and remarks as HTML, with links for the names.

use express_sema::model::*;
use maud::{Markup, html};

use super::index::Index;
use crate::html::{Text, joined, lines};

pub(super) fn remarks(text: &str) -> Markup {
    html! { @for part in text.split("\n\n").filter(|part| !part.trim().is_empty()) { p { (lines(part)) } } }
}

/// Its first sentence.
pub(super) fn summary(remarks: &str) -> String {
    let text = Vec::from_iter(remarks.split_whitespace().take(60)).join(" ");
    text.split_inclusive(". ").next().unwrap_or_default().trim_end().to_owned()
}

impl Index<'_> {
    pub fn rule(&self, routine: RoutineId, owner: Option<EntityId>) -> Markup {
        let text = &self.schema[routine].text;
        self.code(&express_sema::lay_out(text, 100).unwrap_or_else(|| text.clone()), owner)
    }

    pub fn type_text(&self, ty: &Type) -> Markup {
        let text = self.schema.describe(ty);
        match ty.named() {
            Some(named) => {
                html! { (text[..text.len() - self.schema.naming(named).name.len()]) (self.link(named)) }
            }
            None => html! { (text) },
        }
    }

    /// The attributes of `owner` are linked too.
    pub fn code(&self, text: &str, owner: Option<EntityId>) -> Markup {
        let mut parts = Vec::new();
        let mut rest = text;
        let mut scope = owner;
        let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
        while let Some(first) = rest.chars().next() {
            let length = match first {
                '\'' => rest[1..].find('\'').map_or(rest.len(), |at| at + 2),
                _ if is_word(first) => rest.find(|c| !is_word(c)).unwrap_or(rest.len()),
                _ => first.len_utf8(),
            };
            let token = &rest[..length];
            let before = text[..text.len() - rest.len()].chars().next_back();
            rest = &rest[length..];
            if !is_word(first) && first != '\'' {
                parts.push(html! { @if first == '\n' { "\n" } @else { (Text(token)) } });
                continue;
            }
            let name = token.to_ascii_lowercase();
            let target = match (first, before) {
                ('\'', _) => self.named_in_string(&name),
                (_, Some('.')) => self.attribute_anchor(scope, &name),
                (_, Some('\\')) => self.declaration_page(&name),
                _ => self.attribute_anchor(owner, &name).or_else(|| self.declaration_page(&name)),
            };
            // After a dot, only `SELF` or a group tells whose attribute it is.
            scope = match (before, self.named.get(name.as_str())) {
                (Some('\\'), Some(&Named::Entity(group))) => Some(group),
                _ => owner.filter(|_| name == "self"),
            };
            parts.push(match (target, first) {
                (Some(target), _) => html! { a href=(target) { (Text(token)) } },
                (None, '\'') => html! { q { (lines(token)) } },
                (None, _) => html! { (token) },
            });
        }
        html! { pre { (joined(parts, "")) } }
    }

    fn declaration_page(&self, name: &str) -> Option<String> {
        self.named.get(name).map(|&named| self.page(named)).or_else(|| self.algorithm_page(name))
    }

    fn attribute_anchor(&self, entity: Option<EntityId>, name: &str) -> Option<String> {
        let mut owners = self.schema[entity?].ancestry.iter().rev();
        let owner =
            owners.find(|&&owner| self.schema[owner].attributes.iter().any(|own| own.name == name))?;
        Some(format!("{}#{name}", self.page(Named::Entity(*owner))))
    }

    /// `'schema.entity'`, or `'schema.entity.attribute'`.
    fn named_in_string(&self, literal: &str) -> Option<String> {
        let mut parts = literal.trim_matches('\'').split('.').skip(1);
        match (*self.named.get(parts.next()?)?, parts.next()) {
            (Named::Entity(entity), Some(attribute)) => self.attribute_anchor(Some(entity), attribute),
            (named, _) => Some(self.page(named)),
        }
    }
}
