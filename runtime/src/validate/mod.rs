//! Checks a store against its schema: types and structure, then every rule.

mod baseline;
mod derived;
mod explain;
mod external;
mod misfits;
mod numbers;
mod options;
mod report;
mod rules;
mod standing;
mod structure;
mod watch;

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

pub use baseline::Baseline;
pub use options::ValidateOptions;
pub use report::{Report, RuleCounts};

use crate::eval::Cx;
use crate::eval::ExtentPart;
use crate::schema::{Rule, RuleId, RuleKind};
use crate::store::InstanceId;
use crate::threads::Threads;
use crate::{Finding, Findings, Instance, Kind, Store};
use report::Tally;
use watch::{Running, watching};

enum Task {
    Instances(Range<usize>),
    /// A `UNIQUE` or global rule.
    Rule(RuleId, ExtentPart),
}

/// One thread's share of the checking.
struct Checker<'m> {
    cx: Cx<'m>,
    options: &'m ValidateOptions,
    /// By rule.
    skipped: &'m [bool],
    tallies: Vec<Tally>,
    findings: Findings,
    /// How often a bound ran out of budget.
    bound_runaways: u32,
    /// The names that the `REFERENCE` section defines.
    external_names: OnceCell<FxHashSet<String>>,
    /// Whether an independent instance uses each dependent one that has been asked about.
    used_by_independent: FxHashMap<InstanceId, bool>,
    passed_numbers: numbers::PassedNumbers,
    /// Set when a rule has run out of budget, if the threads are to stop at that.
    runaway: Option<&'m AtomicBool>,
    running: &'m Running,
}

impl<'m> Checker<'m> {
    fn new(
        store: &'m Store,
        options: &'m ValidateOptions,
        skipped: &'m [bool],
        running: &'m Running,
    ) -> Self {
        let tallies = vec![Tally::default(); skipped.len()];
        Checker {
            cx: Cx::new(store),
            options,
            skipped,
            tallies,
            findings: Findings::default(),
            bound_runaways: 0,
            external_names: OnceCell::new(),
            used_by_independent: FxHashMap::default(),
            passed_numbers: numbers::PassedNumbers::default(),
            runaway: None,
            running,
        }
    }

    fn must_stop(&self) -> bool {
        self.runaway.is_some_and(|flag| flag.load(Relaxed))
    }

    fn instance(&mut self, id: InstanceId) {
        self.structure(id);
        if self.options.rules {
            self.cx.store.shape(id).rules.iter().for_each(|&rule| self.local_rule(rule, id));
        }
    }

    /// The report will have at least `earlier` errors before these.
    fn task(&mut self, task: &Task, earlier: usize) -> Findings {
        self.findings = Findings::after(earlier);
        match task {
            Task::Instances(block) => {
                let store = self.cx.store;
                let options = self.options;
                store
                    .ids_in(block.clone())
                    .filter(|&id| options.covers(store, Some(id)))
                    .for_each(|id| self.instance(id))
            }
            Task::Rule(rule, part) => self.population_rule(*rule, *part),
        }
        self.running.set(None);
        std::mem::take(&mut self.findings).without_earlier(earlier)
    }
}

impl Store {
    /// Checks everything that the schema demands.
    pub fn validate(&self) -> Report {
        self.validate_with(&ValidateOptions::new())
    }

    /// [`Store::validate`], with options.
    pub fn validate_with(&self, options: &ValidateOptions) -> Report {
        if let Some(reason) = self.mixed_schemas() {
            let mut findings = Findings::default();
            findings.push(Finding::error(Kind::Evaluation, reason));
            return Report::new(self, findings, &[], false);
        }
        let blocks = self.blocks((self.len() / 128).clamp(256, 1 << 16)).into_iter().map(Task::Instances);
        let rules = self.schema.rules.iter().zip(0..).filter(|_| options.rules).flat_map(|(rule, id)| {
            let count = match rule.kind {
                RuleKind::Global { is_divisible: true, .. } => (self.len() / 1000).clamp(1, 8),
                RuleKind::Global { .. } | RuleKind::Unique(..) => 1,
                RuleKind::Where(_) | RuleKind::Inverse(..) | RuleKind::Derived(..) => 0,
            };
            (0..count).map(move |number| Task::Rule(RuleId(id), ExtentPart { number, count }))
        });
        let tasks: Vec<_> = blocks.chain(rules).collect();
        let threads = options.threads.only_if(self.len() > if options.rules { 1000 } else { 20_000 });
        // What a runaway rule is allowed depends on what came before, so one thread must do it all.
        let attempts = [threads, Threads(false)];
        attempts
            .into_iter()
            .find_map(|threads| self.run(&tasks, options, threads))
            .expect("one thread never stops early")
    }

    /// What is wrong with the entities, attributes and types of the instances that have these names.
    #[doc(hidden)]
    pub fn structural_faults(&self, names: impl IntoIterator<Item = u64>) -> Findings {
        self.without_rules(|checker| {
            names.into_iter().filter_map(|name| self.id_of(name)).for_each(|id| checker.instance(id))
        })
    }

    /// Likewise for the values of one instance, which need not be in any index yet.
    pub(crate) fn type_faults(&self, id: InstanceId) -> Findings {
        self.without_rules(|checker| checker.values(id))
    }

    /// The errors that each of these instances has by itself, as a kind and perhaps a rule. One that
    /// could not be evaluated is left out.
    pub(crate) fn local_faults(
        &self,
        ids: BTreeSet<InstanceId>,
    ) -> BTreeSet<(InstanceId, u8, Option<String>)> {
        let options = ValidateOptions::new();
        let skipped = vec![false; self.schema.rules.len()];
        let running = Running::new();
        let mut checker = Checker::new(self, &options, &skipped, &running);
        let mut faults = BTreeSet::new();
        for id in ids {
            checker.instance(id);
            let findings = std::mem::take(&mut checker.findings);
            let errors = findings.errors().filter(|error| error.kind != Kind::Evaluation);
            faults.extend(errors.map(|error| (id, error.kind as u8, error.rule.clone())));
        }
        faults
    }

    fn without_rules(&self, check: impl FnOnce(&mut Checker)) -> Findings {
        let options = ValidateOptions::new().rules(false);
        let running = Running::new();
        let mut checker = Checker::new(self, &options, &[], &running);
        check(&mut checker);
        checker.findings
    }

    fn run(&self, tasks: &[Task], options: &ValidateOptions, threads: Threads) -> Option<Report> {
        let skipped = options.skipped(&self.schema);
        let next = AtomicUsize::new(0);
        let done = AtomicUsize::new(0);
        let runaway = AtomicBool::new(false);
        let first_rule = tasks.partition_point(|task| matches!(task, Task::Instances(_)));
        let error_counts = Mutex::new(BTreeMap::new());
        let running: Vec<_> = (0..threads.count()).map(|_| Running::new()).collect();
        let work = |running| {
            let mut checker = Checker::new(self, options, &skipped, running);
            checker.runaway = (threads.count() > 1).then_some(&runaway);
            let mut results = Vec::new();
            while let index = next.fetch_add(1, Relaxed)
                && index < tasks.len()
                && !checker.must_stop()
            {
                // Rules first, since one global rule can take longer than all the instances.
                let index = (index + first_rule) % tasks.len();
                let finished = || error_counts.lock().unwrap_or_else(PoisonError::into_inner);
                let earlier = finished().range(..index).map(|(_, count)| count).sum();
                let findings = checker.task(&tasks[index], earlier);
                finished().extend(Some((index, findings.error_count())).filter(|entry| entry.1 > 0));
                results.push((index, findings));
                options.report_progress(done.fetch_add(1, Relaxed) + 1, tasks.len());
            }
            (results, checker.take_tallies())
        };
        let listener = options.listener.as_deref();
        let shares =
            watching(listener, &self.schema, &running, || threads.map(running.iter().collect(), work));
        let (results, tallies): (Vec<_>, Vec<_>) = shares.into_iter().unzip();
        let mut results: Vec<_> = results.into_iter().flatten().collect();
        results.sort_by_key(|result| result.0);
        let mut findings = Findings::default();
        for result in results {
            findings.append(result.1);
        }
        if self.schema.is_blank() {
            let message = "there is no schema, so only syntax and references were checked";
            findings.push(Finding::error(Kind::Evaluation, message));
        }
        (!runaway.into_inner()).then(|| Report::new(self, findings, &tallies, options.leave_nothing_out()))
    }
}

impl Instance<'_> {
    /// Checks this instance alone: its types, `WHERE` rules and inverse attributes. `UNIQUE` and
    /// global rules belong to the whole model, and are not run.
    pub fn validate(self) -> Report {
        let options = ValidateOptions::new();
        let skipped = options.skipped(&self.store.schema);
        let running = Running::new();
        let mut checker = Checker::new(self.store, &options, &skipped, &running);
        checker.instance(self.id);
        let tallies = checker.take_tallies();
        let is_local = |rule: &Rule| !matches!(rule.kind, RuleKind::Global { .. } | RuleKind::Unique(..));
        Report::new(self.store, checker.findings, &[tallies], self.store.schema.rules.iter().all(is_local))
    }
}
