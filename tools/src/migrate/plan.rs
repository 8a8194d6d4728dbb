//! The TOML file that says what the two schemas cannot.

use std::ops::Range;
use std::path::Path;

use express_sema::{Change, Diagnostic, Diagnostics, Excerpt};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// What is renamed, what may be dropped, and what new attributes get. `docs/migration.md` gives the format.
#[derive(Debug, Clone, Default)]
pub struct Plan {
    path: String,
    text: String,
    pub(super) renames: Vec<(Word, Word)>,
    pub(super) drops: Vec<Word>,
    /// Each with an EXPRESS expression.
    pub(super) defaults: Vec<(Word, Word)>,
}

pub(super) type Word = Spanned<String>;

impl Plan {
    /// One that says nothing.
    pub fn new() -> Plan {
        Plan::default()
    }

    /// Reads a file.
    ///
    /// # Errors
    ///
    /// It cannot be read, or is no plan.
    pub fn read(path: impl AsRef<Path>) -> Result<Plan, Diagnostics> {
        let text = express_runtime::internal::read_text_file(path.as_ref());
        Plan::parse(
            &path.as_ref().display().to_string(),
            &text.map_err(|error| vec![Diagnostic::error(error.to_string())])?,
        )
    }

    /// Reads the text of a plan; `name` is for diagnostics.
    ///
    /// # Errors
    ///
    /// It is no plan.
    pub fn parse(name: &str, text: &str) -> Result<Plan, Diagnostics> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let mut plan = Plan { path: name.to_owned(), text: text.clone(), ..Plan::default() };
        let table = DeTable::parse(&text)
            .map_err(|error| (error.span().unwrap_or_default(), error.message().to_owned()));
        let read = table.and_then(|table| plan.take(table.get_ref()));
        read.map_err(|(span, message)| vec![plan.error(span, message)])?;
        Ok(plan)
    }

    fn take(&mut self, table: &DeTable) -> Result<(), (Range<usize>, String)> {
        match table.iter().find(|entry| entry.0.get_ref() == "version").map(|entry| entry.1) {
            Some(version) if version.get_ref().as_integer().is_some_and(|number| number.as_str() == "1") => {}
            Some(version) => {
                return Err((version.span(), "this expressgen reads plans of version 1".to_owned()));
            }
            None => return Err((0..0, "a plan starts with `version = 1`".to_owned())),
        }
        let name = |value: &Spanned<DeValue>| match value.get_ref() {
            DeValue::String(name) => Ok(Spanned::new(value.span(), name.trim().to_lowercase())),
            _ => Err((value.span(), "expected a name in quotes".to_owned())),
        };
        for (key, value) in table {
            match (&**key.get_ref(), value.get_ref()) {
                ("version", _) => {}
                ("drop", DeValue::Array(names)) => {
                    self.drops = names.iter().map(name).collect::<Result<_, _>>()?
                }
                ("rename", DeValue::Table(table)) => {
                    self.renames = entries(table, "")
                        .into_iter()
                        .map(|(key, value)| Ok((key, name(value)?)))
                        .collect::<Result<_, _>>()?
                }
                ("default", DeValue::Table(table)) => {
                    let expression = |value: &Spanned<DeValue>| match value.get_ref() {
                        DeValue::String(text) => Ok(Spanned::new(value.span(), text.trim().to_owned())),
                        DeValue::Integer(_) | DeValue::Float(_) | DeValue::Boolean(_) => {
                            Ok(Spanned::new(value.span(), self.text[value.span()].to_owned()))
                        }
                        _ => Err((value.span(), "expected an EXPRESS expression in quotes".to_owned())),
                    };
                    self.defaults = entries(table, "")
                        .into_iter()
                        .map(|(key, value)| Ok((key, expression(value)?)))
                        .collect::<Result<_, _>>()?;
                }
                _ => {
                    return Err((
                        key.span(),
                        "a plan has `version`, the list `drop`, and the tables [rename] and [default]"
                            .to_owned(),
                    ));
                }
            }
        }
        Ok(())
    }

    pub(super) fn error(&self, span: Range<usize>, message: impl Into<String>) -> Diagnostic {
        let (before, after) = self.text.split_at(self.text.floor_char_boundary(span.start));
        let start = before.rsplit('\n').next().unwrap_or_default();
        let line = format!("{start}{}", after.lines().next().unwrap_or_default());
        Diagnostic::error(message).at(Excerpt::new(
            &self.path,
            before.matches('\n').count() + 1,
            &line,
            start.len()..start.len() + span.len(),
        ))
    }

    /// The text of a plan for these changes. What is evident is filled in, and each open question is a comment.
    pub fn skeleton(changes: &[Change]) -> String {
        let lines =
            |line: &dyn Fn(&Change) -> Option<String>| changes.iter().filter_map(line).collect::<String>();
        let drops = lines(&|change| {
            change
                .needs
                .drop
                .then(|| format!("  # \"{}\", # OPEN: may it be lost, or was it renamed?\n", change.name))
        });
        let renames = lines(&|change| {
            let new = change.renamed_to.as_ref().filter(|_| change.needs.rename)?;
            Some(format!("\"{}\" = \"{new}\" # check that it means the same\n", change.name))
        });
        let defaults = lines(&|change| {
            change
                .needs
                .default
                .as_ref()
                .map(|(name, ty)| format!("# \"{name}\" = \"\" # OPEN: an expression of type {ty}\n"))
        });
        format!(
            "# A plan for `expressgen migrate`. Only the questions that your files raise need an answer.\nversion = 1\n\ndrop = [\n{drops}]\n\n[rename]\n{renames}\n[default]\n{defaults}"
        )
    }
}

/// `a.b = 1` without quotes is a table in a table, and means the same here.
fn entries<'t, 'i>(table: &'t DeTable<'i>, prefix: &str) -> Vec<(Word, &'t Spanned<DeValue<'i>>)> {
    let entry = |(key, value): (&Spanned<std::borrow::Cow<str>>, &'t Spanned<DeValue<'i>>)| {
        let name = format!("{prefix}{}", key.get_ref().trim().to_lowercase());
        match value.get_ref() {
            DeValue::Table(inner) if prefix.is_empty() => entries(inner, &format!("{name}.")),
            _ => vec![(Spanned::new(key.span(), name), value)],
        }
    };
    table.iter().flat_map(entry).collect()
}
