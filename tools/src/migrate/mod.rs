//! Carries data from one version of a schema to another.
//!
//! ```
//! use express_runtime::{Parameter, ReadOptions, Source};
//! use express_tools::migrate::{Loader, Migration, Plan};
//!
//! let version = |attributes| Loader::new().text("shop.exp", format!("SCHEMA shop; ENTITY bolt; {attributes} END_ENTITY; END_SCHEMA;"));
//! let plan = Plan::parse("plan.toml", "version = 1\n[default]\n'bolt.radius' = 'size / 2'")?;
//! let migration = Migration::new(&version("size : REAL;"), &version("radius, size : REAL;"), &plan)?;
//!
//! let file = Source::from_bytes("ISO-10303-21; DATA; #7=BOLT(6.); ENDSEC; END-ISO-10303-21;", &ReadOptions::new())?;
//! let (old, _findings) = file.read(migration.old_schema().clone())?;
//! let new = migration.carry(&old)?;
//! assert_eq!(new.instance(7).unwrap().get("radius")?, Parameter::Real(3.0));
//! assert!(migration.new_violations(&old, &new).is_valid());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod directions;
mod expressions;
mod header;
mod plan;
mod shipped;
mod skeleton;
mod summary;

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use express_runtime::internal::Directions;
use express_runtime::{Code, Error, Finding, Findings, Kind, Report, Schema, Store};
use express_sema::Diagnostic;
pub use express_sema::{Diagnostics, Loader};

pub use plan::Plan;
pub use summary::Summary;

/// Two schemas, and the way from one to the other.
#[derive(Debug)]
pub struct Migration {
    old: Arc<Schema>,
    new: Arc<Schema>,
    directions: Directions,
    /// What is replaced in the header's description, and by what.
    description: Vec<(String, String)>,
    shipped_plan: Option<&'static str>,
    paths: Vec<PathBuf>,
}

/// What [`Migration::attempt`] made of a file.
#[derive(Debug)]
#[non_exhaustive]
pub struct Migrated {
    /// The data under the new schema. What an error among the findings is about is unset or left out.
    pub store: Store,
    /// An error for each value or instance that the plan does not settle, and a warning for each
    /// attribute whose values may now mean something else.
    pub findings: Findings,
    /// What the plan dropped, made and changed.
    pub summary: Summary,
}

/// Both at once, since schemas are slow to load.
fn both<A, B: Send>(first: impl FnOnce() -> A, second: impl FnOnce() -> B + Send) -> (A, B) {
    std::thread::scope(|scope| {
        let second = scope.spawn(second);
        (first(), second.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

impl Migration {
    /// Loads the root of each loader.
    ///
    /// # Errors
    ///
    /// A schema cannot be loaded, or the plan names what they do not have, or an expression of it is faulty.
    pub fn new(old: &Loader, new: &Loader, plan: &Plan) -> Result<Migration, Diagnostics> {
        let depends_on_new = plan.version > 1 && !(plan.cases.is_empty() && plan.defaults.is_empty())
            || plan.defaults.iter().any(|(_, text)| directions::depends_on_new(text.get_ref()));
        let (with_plan, new) = if depends_on_new {
            let new = new.load(None)?;
            (expressions::load_with_plan(old, &new.schema, plan), Ok(new))
        } else {
            both(|| expressions::load_with_plan(old, &Default::default(), plan), || new.load(None))
        };
        // A misspelt entity makes each attribute in its expressions unknown, so the names are told first.
        if let (Err(_), Ok(new)) = (&with_plan, &new) {
            plan.check(&old.load(None)?.schema, &new.schema)?;
        }
        let (old, new) = (with_plan?, new?);
        plan.check(&old.schema, &new.schema)?;
        let directions = plan.directions(&old.schema, &new.schema);
        let shipped_plan = shipped::fitting(old.schema.name(), new.schema.name());
        let interpret = |schema: &express_sema::Schema| {
            express_interpreter::interpret(schema.clone())
                .map_err(|error| vec![Diagnostic::error(error.to_string())])
        };
        let (from, to) = both(|| interpret(&old.schema), || interpret(&new.schema));
        let paths = [old.paths, new.paths].concat();
        Ok(Migration {
            old: from?,
            new: to?,
            directions,
            description: plan.description.clone(),
            shipped_plan,
            paths,
        })
    }

    /// The schema to read old files with.
    pub fn old_schema(&self) -> &Arc<Schema> {
        &self.old
    }

    /// The name of the [shipped plan](Plan::shipped) for these two schemas, if there is one.
    pub fn shipped_plan(&self) -> Option<&'static str> {
        self.shipped_plan
    }

    /// The files that the schemas came from.
    #[doc(hidden)]
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    /// The same instances, with the same names, under the new schema.
    ///
    /// # Errors
    ///
    /// [`Error::Loss`] lists each value that would be dropped or invented although the plan does not say so.
    /// It is also an error if `old` has other entities or types than [`old_schema`](Migration::old_schema).
    /// A `Model` of bindings that were generated from that schema will do.
    pub fn carry(&self, old: &Store) -> Result<Store, Error> {
        let Migrated { store, findings, .. } = self.attempt(old)?;
        if findings.error_count() == 0 { Ok(store) } else { Err(Error::Loss(findings)) }
    }

    /// Like [`carry`](Migration::carry), but it goes on where the plan is silent, and tells what it did.
    ///
    /// # Errors
    ///
    /// `old` has other entities or types than [`old_schema`](Migration::old_schema).
    pub fn attempt(&self, old: &Store) -> Result<Migrated, Error> {
        let mut carried = if Arc::ptr_eq(old.schema(), &self.old) {
            old.carried(&self.new, &self.directions)?
        } else {
            // The plan's expressions are routines of the migration's own copy of the schema.
            old.under_equal_schema(&self.old)?.carried(&self.new, &self.directions)?
        };
        for (pattern, replacement) in &self.description {
            for line in &mut carried.store.header_mut().description {
                *line = header::replaced(line, pattern, replacement);
            }
        }
        Ok(Migrated { store: carried.store, findings: carried.findings, summary: Summary(carried.tally) })
    }

    /// The errors that `new`, which [`carry`](Migration::carry) made, has and `old` has not. Every
    /// check and rule runs on `new`.
    pub fn new_violations(&self, old: &Store, new: &Store) -> Report {
        let mut report = new.validate();
        report.retain(Finding::is_error);
        if !report.is_valid() {
            let before = old.validate();
            let known: HashSet<_> = before.errors().flat_map(|error| self.keys(error, true)).collect();
            report.retain(|error| !self.keys(error, false).any(|key| known.contains(&key)));
            new.explain(&mut report);
        }
        report
    }

    fn renamed_rule(&self, rule: &str) -> String {
        let (owner, label) = rule.split_once('.').unwrap_or((rule, ""));
        format!("{}.{label}", self.directions.renames.get(owner).map_or(owner, String::as_str))
    }

    /// What makes two findings the same, in the names of the new schema. A rule is known by its name,
    /// and also by its text, since a new version often gives the same rule another label.
    fn keys(&self, finding: &Finding, is_old: bool) -> impl Iterator<Item = Key> + use<> {
        let rule =
            finding.rule.as_ref().map(|rule| if is_old { self.renamed_rule(rule) } else { rule.clone() });
        let path = finding.path.as_ref().map(|path| {
            let (name, indexes) = path.split_at(path.find('[').unwrap_or(path.len()));
            let renames = self
                .directions
                .renames
                .iter()
                .filter(|(old, _)| is_old && old.split_once('.').is_some_and(|parts| parts.1 == name));
            format!("{}{indexes}", renames.map(|rename| rename.1.as_str()).min().unwrap_or(name))
        });
        let (instance, code) = (finding.instance, finding.code);
        // Too many users and too few are different faults, which only the count in the message tells apart.
        let count =
            (finding.kind == Kind::Inverse).then(|| finding.message.replace(|c: char| !c.is_numeric(), ""));
        let path = count.map(|count| format!("{} {count}", path.as_deref().unwrap_or_default())).or(path);
        let text = finding.rule_text.as_deref().map(bare_text);
        [rule].into_iter().chain(text.map(Some)).map(move |rule| (instance, code, rule, path.clone()))
    }
}

/// The instance, the sort of fault, the rule and the way to the value.
type Key = (Option<u64>, Code, Option<String>, Option<String>);

/// A rule without its layout and letter case, and without the schema's name at the start of strings.
fn bare_text(rule: &str) -> String {
    let piece = |(at, piece): (usize, &str)| match piece.split_once('.') {
        _ if at % 2 == 0 => piece.split_whitespace().collect::<String>().to_lowercase(),
        Some((_, name)) if !piece.contains(char::is_lowercase) && !piece.starts_with(char::is_numeric) => {
            name.to_owned()
        }
        _ => piece.to_owned(),
    };
    Vec::from_iter(rule.split('\'').enumerate().map(piece)).join("'")
}
