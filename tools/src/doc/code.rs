//! EXPRESS and remarks as HTML, with links for the names.

use express_sema::model::*;

use super::index::Index;
use crate::html::{escape, escape_lines};

pub(super) fn remarks(text: &str) -> String {
    text.split("\n\n")
        .filter(|part| !part.trim().is_empty())
        .map(|part| format!("<p>{}</p>", escape_lines(part)))
        .collect()
}

/// Its first sentence.
pub(super) fn summary(remarks: &str) -> String {
    let text = Vec::from_iter(remarks.split_whitespace().take(60)).join(" ");
    text.split_inclusive(". ").next().unwrap_or_default().trim_end().to_owned()
}

impl Index<'_> {
    pub fn rule(&self, routine: RoutineId, owner: Option<EntityId>) -> String {
        let text = &self.schema[routine].text;
        self.code(&express_sema::lay_out(text, 100).unwrap_or_else(|| text.clone()), owner)
    }

    pub fn type_text(&self, ty: &Type) -> String {
        let text = self.schema.describe(ty);
        match ty.named() {
            Some(named) => {
                text[..text.len() - self.schema.naming(named).name.len()].to_owned() + &self.link(named)
            }
            None => text,
        }
    }

    /// The attributes of `owner` are linked too.
    pub fn code(&self, text: &str, owner: Option<EntityId>) -> String {
        let mut html = String::new();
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
                html += &if first == '\n' { "\n".to_owned() } else { escape(token) };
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
            html += &match (target, first) {
                (Some(target), _) => format!("<a href=\"{target}\">{}</a>", escape(token)),
                (None, '\'') => format!("<q>{}</q>", escape_lines(token)),
                (None, _) => token.to_owned(),
            };
        }
        format!("<pre>{html}</pre>")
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
