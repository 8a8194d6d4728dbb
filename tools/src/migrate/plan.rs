//! The TOML file that says what the two schemas cannot.

use std::ops::Range;
use std::path::Path;

use express_sema::{Diagnostic, Diagnostics, Excerpt};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// What is renamed, what may be dropped, and what new attributes and instances there are to be.
/// `docs/migration.md` gives the format.
#[derive(Debug, Clone, Default)]
pub struct Plan {
    path: String,
    pub(super) text: String,
    pub(super) version: u8,
    pub(super) renames: Vec<(Word, Word)>,
    pub(super) drops: Vec<Word>,
    /// Each with an EXPRESS expression.
    pub(super) defaults: Vec<(Word, Word)>,
    /// Groups of types that mean the same.
    pub(super) alike: Vec<Vec<Word>>,
    /// EXPRESS declarations.
    pub(super) functions: Option<Word>,
    pub(super) cases: Vec<Case>,
    /// What is replaced in the header's description, and by what.
    pub(super) description: Vec<(String, String)>,
}

/// One `[[case]]`.
#[derive(Debug, Clone)]
pub(super) struct Case {
    pub entity: Word,
    /// What the new schema must declare for the case to count.
    pub needs: Option<Word>,
    pub condition: Option<Word>,
    pub becomes: Option<Word>,
    pub drops_instance: bool,
    pub drops: Vec<Word>,
    pub sets: Vec<(Word, Word)>,
    pub make: Option<Word>,
}

pub(super) type Word = Spanned<String>;
type Value<'i> = Spanned<DeValue<'i>>;
type Fault = (Range<usize>, String);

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

    fn take(&mut self, table: &DeTable) -> Result<(), Fault> {
        let version = table.iter().find(|entry| entry.0.get_ref() == "version").map(|entry| entry.1);
        let version = version.ok_or((0..0, "a plan starts with `version = 2`".to_owned()))?;
        self.version = match version.get_ref().as_integer().map(|number| number.as_str()) {
            Some("1") => 1,
            Some("2") => 2,
            _ => return Err((version.span(), "this expressgen reads plans of version 1 and 2".to_owned())),
        };
        for (key, value) in table {
            match (&**key.get_ref(), value.get_ref()) {
                ("version", _) => {}
                ("drop", DeValue::Array(_)) => self.drops = names(value)?,
                ("rename", DeValue::Table(table)) => self.renames = each_entry(table, name)?,
                ("default", DeValue::Table(table)) => {
                    self.defaults = each_entry(table, |it| self.expression(it))?
                }
                ("alike" | "functions" | "case" | "description", _) if self.version == 1 => {
                    return Err((key.span(), "this needs `version = 2`".to_owned()));
                }
                ("alike", DeValue::Array(groups)) => {
                    self.alike = groups.iter().map(names).collect::<Result<_, _>>()?
                }
                ("functions", _) => self.functions = Some(Spanned::new(value.span(), text(value)?)),
                ("case", DeValue::Array(cases)) => {
                    self.cases = cases.iter().map(|case| self.case(case)).collect::<Result<_, _>>()?;
                }
                ("description", DeValue::Table(table)) => {
                    for (pattern, replacement) in table {
                        self.description.push((pattern.get_ref().to_string(), text(replacement)?));
                    }
                }
                _ => {
                    let known = "a plan has `version`, `functions`, the lists `drop` and `alike`, the tables \
                                 [rename], [default] and [description], and any number of [[case]]";
                    return Err((key.span(), known.to_owned()));
                }
            }
        }
        Ok(())
    }

    fn case(&self, value: &Value) -> Result<Case, Fault> {
        let unnamed = || (value.span(), "a case names an old entity: `of = \"bolt\"`".to_owned());
        let table = value.get_ref().as_table().ok_or_else(unnamed)?;
        let mut case = Case {
            entity: name(table.iter().find(|entry| entry.0.get_ref() == "of").ok_or_else(unnamed)?.1)?,
            needs: None,
            condition: None,
            becomes: None,
            drops_instance: false,
            drops: Vec::new(),
            sets: Vec::new(),
            make: None,
        };
        for (key, value) in table {
            match (&**key.get_ref(), value.get_ref()) {
                ("of", _) => {}
                ("needs", _) => case.needs = Some(name(value)?),
                ("if", _) => case.condition = Some(self.expression(value)?),
                ("becomes", _) => case.becomes = Some(name(value)?),
                ("drop", &DeValue::Boolean(drops)) => case.drops_instance = drops,
                ("drop", _) => case.drops = names(value)?,
                ("set", DeValue::Table(table)) => case.sets = each_entry(table, |it| self.expression(it))?,
                ("make", _) => case.make = Some(self.expression(value)?),
                _ => {
                    let known =
                        "a case has `of`, `needs`, `if`, `becomes`, `drop`, `make` and the table `set`";
                    return Err((key.span(), known.to_owned()));
                }
            }
        }
        if case.drops_instance && (case.becomes.is_some() || case.make.is_some() || !case.sets.is_empty()) {
            return Err((
                case.entity.span(),
                "a case that drops the instance can do nothing else".to_owned(),
            ));
        }
        Ok(case)
    }

    fn expression(&self, value: &Value) -> Result<Word, Fault> {
        match value.get_ref() {
            DeValue::String(text) => Ok(Spanned::new(value.span(), text.trim().to_owned())),
            DeValue::Integer(_) | DeValue::Float(_) | DeValue::Boolean(_) => {
                Ok(Spanned::new(value.span(), self.text[value.span()].to_owned()))
            }
            _ => Err((value.span(), "expected an EXPRESS expression in quotes".to_owned())),
        }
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
}

fn text(value: &Value) -> Result<String, Fault> {
    value.get_ref().as_str().map(str::to_owned).ok_or((value.span(), "expected a text in quotes".to_owned()))
}

fn name(value: &Value) -> Result<Word, Fault> {
    let name = value.get_ref().as_str().ok_or((value.span(), "expected a name in quotes".to_owned()))?;
    Ok(Spanned::new(value.span(), name.trim().to_lowercase()))
}

fn names(value: &Value) -> Result<Vec<Word>, Fault> {
    let list = value.get_ref().as_array().ok_or((value.span(), "expected a list of names".to_owned()))?;
    list.iter().map(name).collect()
}

/// The entries of a table, with their keys in lower case. Two keys that differ only in case are a fault.
fn each_entry(
    table: &DeTable,
    read: impl Fn(&Value) -> Result<Word, Fault>,
) -> Result<Vec<(Word, Word)>, Fault> {
    let mut all: Vec<(Word, Word)> = Vec::new();
    for (key, value) in entries(table, "") {
        let value = read(value)?;
        if all.iter().any(|earlier| earlier.0 == key && earlier.1 != value) {
            return Err((key.span(), "this is given twice, in different ways".to_owned()));
        }
        all.push((key, value));
    }
    Ok(all)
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
