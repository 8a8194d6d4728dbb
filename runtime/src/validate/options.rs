//! What a validation runs, and within which budgets.

use std::fmt;
use std::sync::Arc;

use super::watch::Listener;
use crate::store::InstanceId;
use crate::threads::Threads;
use crate::{Schema, Store};

/// What to check, and with what budget.
#[derive(Clone)]
pub struct ValidateOptions {
    pub(super) rules: bool,
    pub(super) steps: Option<u64>,
    pub(super) depth: Option<u32>,
    pub(super) timed: bool,
    pub(super) excuses_defects: bool,
    pub(super) threads: Threads,
    pub(super) listener: Option<Arc<Listener>>,
    pub(super) reports_unknown: bool,
    /// None means all.
    instances: Vec<u64>,
    only: Vec<String>,
    skip: Vec<String>,
    progress: Option<Arc<dyn Fn(usize, usize) + Send + Sync>>,
}

impl ValidateOptions {
    /// Every check, on all cores, with the default budgets.
    pub fn new() -> Self {
        ValidateOptions {
            rules: true,
            steps: None,
            depth: None,
            timed: false,
            excuses_defects: true,
            threads: Threads(true),
            listener: None,
            reports_unknown: false,
            instances: Vec::new(),
            only: Vec::new(),
            skip: Vec::new(),
            progress: None,
        }
    }

    /// Whether `WHERE`, `UNIQUE`, `INVERSE` and global rules run. Types, bounds, references and
    /// combinations of entities are always checked.
    pub fn rules(mut self, rules: bool) -> Self {
        self.rules = rules;
        self
    }

    /// Leaves out one rule (`product.wr1`), or all of an entity, type or global rule (`product`).
    pub fn skip_rule(mut self, name: impl Into<String>) -> Self {
        self.skip.push(name.into().to_ascii_lowercase());
        self
    }

    /// Runs this rule, or these as for [`skip_rule`](Self::skip_rule), and skips those that no such call names.
    pub fn only_rule(mut self, name: impl Into<String>) -> Self {
        self.only.push(name.into().to_ascii_lowercase());
        self
    }

    /// Checks the instance `#name`, and none that no such call names. `UNIQUE` and global rules run
    /// on the whole model, but of their violations only those of these instances are reported.
    pub fn only_instance(mut self, name: u64) -> Self {
        self.instances.push(name);
        self
    }

    /// Whether each evaluation that is `UNKNOWN` or `?` gives a warning.
    pub fn report_unknown(mut self, report: bool) -> Self {
        self.reports_unknown = report;
        self
    }

    /// Whether the violations of a rule that the schema's profile calls defective are one warning,
    /// as they are by default, rather than an error each.
    pub fn excuse_defects(mut self, excuse: bool) -> Self {
        self.excuses_defects = excuse;
        self
    }

    /// The steps that one evaluation of one rule may take: by default 30 million, and 200 more
    /// for each instance.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.steps = Some(steps);
        self
    }

    /// How deep calls may nest: by default 20,000.
    pub fn max_depth(mut self, depth: u32) -> Self {
        self.depth = Some(depth);
        self
    }

    /// Whether to measure each rule, for [`Report::slowest_rules`](crate::Report::slowest_rules).
    pub fn timed(mut self, timed: bool) -> Self {
        self.timed = timed;
        self
    }

    /// Whether large models are checked on all cores. The report is the same either way.
    pub fn parallel(mut self, parallel: bool) -> Self {
        self.threads = Threads(parallel);
        self
    }

    /// Calls `report` from time to time with the parts of the job that are done, and their total.
    pub fn on_progress(mut self, report: impl Fn(usize, usize) + Send + Sync + 'static) -> Self {
        self.progress = Some(Arc::new(report));
        self
    }

    /// Calls `report` about ten times a second, from another thread, with the name of a rule that
    /// is running.
    pub fn on_running_rule(mut self, report: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.listener = Some(Arc::new(report));
        self
    }

    /// The names given to [`skip_rule`](Self::skip_rule) or [`only_rule`](Self::only_rule) that match no rule of `schema`.
    pub fn unknown_rules<'a>(&'a self, schema: &'a Schema) -> impl Iterator<Item = &'a str> {
        self.skip
            .iter()
            .chain(&self.only)
            .map(String::as_str)
            .filter(|name| !schema.rule_names().any(|rule| covers(name, rule)))
    }

    pub(super) fn skipped(&self, schema: &Schema) -> Vec<bool> {
        let is_among = |names: &[String], rule| names.iter().any(|name| covers(name, rule));
        let is_skipped =
            |rule| is_among(&self.skip, rule) || !self.only.is_empty() && !is_among(&self.only, rule);
        schema.rule_names().map(is_skipped).collect()
    }

    /// Whether findings about this instance, or about none, are wanted.
    #[inline]
    pub(super) fn covers(&self, store: &Store, id: Option<InstanceId>) -> bool {
        self.instances.is_empty() || id.is_some_and(|id| self.instances.contains(&store.entry(id).name))
    }

    /// Whether rules run, on all instances. Those that are left out by name are counted as skipped.
    pub(super) fn leave_nothing_out(&self) -> bool {
        self.rules && self.instances.is_empty()
    }

    pub(super) fn report_progress(&self, done: usize, total: usize) {
        if let Some(report) = &self.progress {
            report(done, total);
        }
    }
}

fn covers(name: &str, rule: &str) -> bool {
    rule.strip_prefix(name).is_some_and(|label| label.is_empty() || label.starts_with('.'))
}

impl Default for ValidateOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for ValidateOptions {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("ValidateOptions")
            .field("rules", &self.rules)
            .field("skip", &self.skip)
            .finish_non_exhaustive()
    }
}
