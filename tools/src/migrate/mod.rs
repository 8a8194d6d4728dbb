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
mod plan;

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use express_runtime::internal::Directions;
use express_runtime::{Error, Finding, Report, Schema, Store, ValidateOptions};
use express_sema::{Diagnostic, Loaded};
pub use express_sema::{Diagnostics, Loader};

pub use plan::Plan;

/// Two schemas, and the way from one to the other.
#[derive(Debug)]
pub struct Migration {
    old: Arc<Schema>,
    new: Arc<Schema>,
    directions: Directions,
    paths: Vec<PathBuf>,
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
        let (old, new) =
            if !plan.defaults.iter().any(|default| directions::depends_on_new(default.1.get_ref())) {
                both(|| with_expressions(old, &Default::default(), plan), || new.load(None))
            } else {
                let new = new.load(None)?;
                (with_expressions(old, &new.schema, plan), Ok(new))
            };
        let old = old?;
        let new = new?;
        let directions = plan.directions(&old.schema, &new.schema)?;
        let interpret = |schema: &express_sema::Schema| {
            express_interpreter::interpret(schema.clone())
                .map_err(|error| vec![Diagnostic::error(error.to_string())])
        };
        let (from, to) = both(|| interpret(&old.schema), || interpret(&new.schema));
        let paths = [old.paths, new.paths].concat();
        Ok(Migration { old: from?, new: to?, directions, paths })
    }

    /// The schema to read old files with.
    pub fn old_schema(&self) -> &Arc<Schema> {
        &self.old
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
        if Arc::ptr_eq(old.schema(), &self.old) {
            return old.carried(&self.new, &self.directions);
        }
        // The plan's expressions are routines of the migration's own copy of the schema.
        old.under_equal_schema(&self.old)?.carried(&self.new, &self.directions)
    }

    /// The errors that `new`, which [`carry`](Migration::carry) made, has and `old` has not. Every
    /// check and rule runs on `new`.
    pub fn new_violations(&self, old: &Store, new: &Store) -> Report {
        let mut report = new.validate();
        report.retain(Finding::is_error);
        if !report.is_valid() {
            // Only a rule that is violated now can excuse anything, so the others are not run on the old file.
            let violated: HashSet<_> = report.errors().filter_map(|error| error.rule.as_ref()).collect();
            let rules = old.schema().rule_names().filter(|rule| violated.contains(&self.renamed_rule(rule)));
            let rules = Vec::from_iter(rules);
            let options = ValidateOptions::new().rules(!rules.is_empty());
            let before = old.validate_with(&rules.into_iter().fold(options, ValidateOptions::only_rule));
            let known: HashSet<_> = before.errors().map(|error| self.key(error, true)).collect();
            report.retain(|error| !known.contains(&self.key(error, false)));
            new.explain(&mut report);
        }
        report
    }

    fn renamed_rule(&self, rule: &str) -> String {
        let (owner, label) = rule.split_once('.').unwrap_or((rule, ""));
        format!("{}.{label}", self.directions.renames.get(owner).map_or(owner, String::as_str))
    }

    /// What makes two findings the same, in the names of the new schema.
    fn key(&self, finding: &Finding, is_old: bool) -> impl std::hash::Hash + Eq + use<> {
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
        (finding.instance, finding.code, rule, path)
    }
}

/// The old schema with a routine for each default that needs one. A fault in one is shown in the plan.
fn with_expressions(old: &Loader, new: &express_sema::Schema, plan: &Plan) -> Result<Loaded, Diagnostics> {
    let mut loader = old.clone();
    let mut places = Vec::new();
    for (number, (key, text)) in plan.defaults.iter().enumerate() {
        if directions::literal(new, key.get_ref(), text.get_ref()).is_none() {
            loader = loader.expression(number, directions::old_owner(plan, key), text.get_ref());
            places.push((Loader::expression_file(number), text.span()));
        }
    }
    let in_plan = |fault: &Diagnostic| {
        let (_, span) =
            places.iter().find(|place| fault.place.as_ref().is_some_and(|at| at.path == place.0))?;
        let help =
            "a default is EXPRESS over the old instance, so text needs its own quotes: \"'text'\"".to_owned();
        Some(
            plan.error(span.clone(), &fault.message)
                .with_help(fault.help.iter().take(1).cloned().chain([help])),
        )
    };
    let loaded =
        loader.load(None).map_err(|faults| match Vec::from_iter(faults.iter().filter_map(in_plan)) {
            ours if ours.is_empty() => faults,
            ours => ours.into(),
        })?;
    let faults = Vec::from_iter(loaded.warnings.iter().filter_map(in_plan));
    if faults.is_empty() { Ok(loaded) } else { Err(faults.into()) }
}
