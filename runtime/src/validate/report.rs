//! What a validation has found.

use std::collections::HashSet;
use std::fmt;
use std::time::Duration;

use crate::schema::{RuleId, RuleKind};
use crate::store::InstanceId;
use crate::{Code, Finding, Findings, Kind, Severity, Store};

/// How the evaluations of rules came out. A rule of an entity counts once for each instance.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleCounts {
    /// The rule was `TRUE`.
    pub passed: u64,
    /// The rule was `FALSE`.
    pub violated: u64,
    /// The rule was `UNKNOWN` or `?`, which is no violation.
    pub unknown: u64,
    /// The rule could not be evaluated.
    pub failed: u64,
    /// The rule was left out by name, or the bindings were generated without it.
    pub skipped: u64,
}

impl RuleCounts {
    fn plus(self, other: RuleCounts) -> RuleCounts {
        RuleCounts {
            passed: self.passed + other.passed,
            violated: self.violated + other.violated,
            unknown: self.unknown + other.unknown,
            failed: self.failed + other.failed,
            skipped: self.skipped + other.skipped,
        }
    }

    /// The one outcome of a global rule that was evaluated in parts: the worst of theirs.
    fn as_one(self) -> RuleCounts {
        let none = RuleCounts::default();
        match self {
            RuleCounts { failed: 1.., .. } => RuleCounts { failed: 1, ..none },
            RuleCounts { violated: 1.., .. } => RuleCounts { violated: 1, ..none },
            RuleCounts { unknown: 1.., .. } => RuleCounts { unknown: 1, ..none },
            _ => RuleCounts { passed: self.passed.min(1), skipped: self.skipped.min(1), ..none },
        }
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tally {
    pub counts: RuleCounts,
    pub time: Duration,
    pub steps: u64,
    /// How often the rule ran out of budget.
    pub runaways: u32,
    pub has_reported_runaway: bool,
    /// Whether the bindings lack the rule.
    pub is_absent: bool,
    /// The violations of a defective rule.
    pub excused: Excused,
    /// The evaluations of a defective rule that failed.
    pub excused_failures: Excused,
}

/// Outcomes of a defective rule that would be errors for any other.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Excused {
    count: u64,
    first: Option<InstanceId>,
}

impl Excused {
    pub fn add(&mut self, instance: Option<InstanceId>) {
        *self = self.plus(Excused { count: 1, first: instance });
    }

    fn plus(self, other: Excused) -> Excused {
        Excused { count: self.count + other.count, first: self.first.into_iter().chain(other.first).min() }
    }

    fn times(self) -> String {
        if self.count == 1 { String::new() } else { format!(" {} times", self.count) }
    }
}

/// The one warning for all that a defective rule has found, or could not find out.
fn defect_warning(store: &Store, rule: RuleId, violations: Excused, failures: Excused) -> Option<Finding> {
    let violated = format!("is violated{}", violations.times());
    let failed = format!("could not be evaluated{}", failures.times());
    let of_violations = store.schema[rule].kind.of_findings();
    let (kind, first, outcome) = match (violations.count, failures.count) {
        (0, 0) => return None,
        (_, 0) => (of_violations, violations.first, violated),
        (0, _) => (Kind::Evaluation, failures.first, failed),
        _ => (of_violations, violations.first, format!("{violated} and {failed}")),
    };
    let finding = store.finding_of_rule(rule, kind, first, &format!("{outcome}, but the rule is defective"));
    Some(Finding { severity: Severity::Warning, code: Code::RuleDefective, ..finding })
}

/// The result of validation. The order of its findings is the same on every run.
///
/// Two reports are equal if their findings and counts are.
#[derive(Clone)]
pub struct Report {
    pub(super) findings: Findings,
    counts: RuleCounts,
    times: Vec<(String, Duration)>,
    steps: u64,
    rule_warnings: Vec<(String, String)>,
    all_rules_ran: bool,
}

impl Report {
    /// `is_whole` if validation has tried every rule on every instance.
    pub(super) fn new(store: &Store, findings: Findings, shares: &[Vec<Tally>], is_whole: bool) -> Report {
        let mut report = Report {
            findings,
            counts: RuleCounts::default(),
            times: Vec::new(),
            steps: 0,
            rule_warnings: Vec::new(),
            all_rules_ran: false,
        };
        // A global rule that was evaluated in parts may have failed in each.
        let mut failed_rules = HashSet::new();
        report.findings.remove(|finding| {
            (finding.kind, finding.instance) == (Kind::Evaluation, None)
                && finding.rule.clone().is_some_and(|rule| !failed_rules.insert(rule))
        });
        let mut absent = 0;
        for (index, rule) in store.schema.rules.iter().enumerate() {
            let tallies = || shares.iter().map(|share| share[index]);
            let violations = tallies().map(|tally| tally.excused).fold(Excused::default(), Excused::plus);
            let mut failures =
                tallies().map(|tally| tally.excused_failures).fold(Excused::default(), Excused::plus);
            if let RuleKind::Global { .. } = rule.kind {
                failures.count = failures.count.min(1);
            }
            if let Some(warning) = defect_warning(store, RuleId(index as u32), violations, failures) {
                report.findings.push(warning);
            }
            let counts = tallies().map(|tally| tally.counts).fold(RuleCounts::default(), RuleCounts::plus);
            report.counts = report.counts.plus(if let RuleKind::Global { .. } = rule.kind {
                counts.as_one()
            } else {
                counts
            });
            if let (Some(warning), None) = (&rule.warning, &rule.defect)
                && counts != (RuleCounts { skipped: counts.skipped, ..RuleCounts::default() })
            {
                report.rule_warnings.push((rule.name.clone(), warning.clone()));
            }
            absent += usize::from(tallies().any(|tally| tally.is_absent));
            report.steps = tallies().map(|tally| tally.steps).fold(report.steps, u64::saturating_add);
            let time: Duration = tallies().map(|tally| tally.time).sum();
            if !time.is_zero() {
                report.times.push((rule.name.clone(), time));
            }
        }
        report.times.sort_by_key(|entry| std::cmp::Reverse(entry.1));
        if absent > 0 {
            let message = format!("{absent} rules were not run: the bindings were generated without them");
            report.findings.push(Finding::warning(Kind::Evaluation, message));
        }
        report.all_rules_ran = is_whole
            && report.counts.failed + report.counts.skipped == 0
            && report.findings.errors().all(|error| error.kind != Kind::Evaluation);
        report
    }

    /// Whether there is no error. A rule that could not be evaluated is one, unless it is known to be defective.
    pub fn is_valid(&self) -> bool {
        self.findings.error_count() == 0
    }

    /// Whether every rule was evaluated to its end, on all that it applies to. [`is_valid`](Report::is_valid)
    /// can hold without that: where options leave rules or instances out, or the bindings lack rules.
    pub fn all_rules_ran(&self) -> bool {
        self.all_rules_ran
    }

    /// Errors and warnings.
    pub fn findings(&self) -> &Findings {
        &self.findings
    }

    /// The errors.
    pub fn errors(&self) -> impl Iterator<Item = &Finding> {
        self.findings.errors()
    }

    /// The warnings.
    pub fn warnings(&self) -> impl Iterator<Item = &Finding> {
        self.findings.warnings()
    }

    /// How the rules came out.
    pub fn rules(&self) -> RuleCounts {
        self.counts
    }

    /// The rules with the time that each took in all, slowest first. Empty unless validation was
    /// [`timed`](crate::ValidateOptions::timed).
    pub fn slowest_rules(&self) -> impl Iterator<Item = (&str, Duration)> {
        self.times.iter().map(|(name, time)| (name.as_str(), *time))
    }

    /// The rules that were run although their schema draws a warning there, each with the warning.
    /// Such a rule may be checking nothing.
    pub fn rule_warnings(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        self.rule_warnings.iter().map(|(rule, warning)| (rule.as_str(), warning.as_str()))
    }

    /// The steps that all rules took, for tests of their cost. It depends on the number of threads.
    #[doc(hidden)]
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Puts the findings of reading the file in front, for one report on all of it.
    pub fn with_findings_of_reading(mut self, mut reading: Findings) -> Report {
        // Both say so when a value could not be made out, and the reader knows the column.
        let known: HashSet<_> = reading.errors().filter_map(|finding| finding.instance).collect();
        self.findings.remove(|finding| {
            finding.kind == Kind::Syntax && finding.instance.is_some_and(|name| known.contains(&name))
        });
        reading.append(self.findings);
        Report { findings: reading, ..self }
    }

    /// Drops the findings for which `keep` is false. The [counts of rules](Report::rules) stay as they were.
    pub fn retain(&mut self, mut keep: impl FnMut(&Finding) -> bool) {
        self.findings.remove(|finding| !keep(finding));
    }

    /// Makes every warning an error.
    pub fn deny_warnings(&mut self) {
        self.findings.deny_warnings();
    }
}

/// A line for each finding, and then one that counts the findings and the outcomes of rules.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.findings.iter().try_for_each(|finding| writeln!(f, "{finding}"))?;
        let counted = |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        write!(
            f,
            "{}, {}",
            counted(self.findings.error_count(), "error"),
            counted(self.findings.warning_count(), "warning")
        )?;
        if let omitted @ 1.. = self.findings.omitted() {
            write!(f, " ({omitted} not shown)")?;
        }
        let RuleCounts { passed, violated, unknown, failed, skipped } = self.counts;
        write!(
            f,
            "; rules: {passed} passed, {violated} violated, {unknown} unknown, {failed} failed, {skipped} skipped"
        )?;
        if self.all_rules_ran { Ok(()) } else { f.write_str("; not every rule ran") }
    }
}

/// Without the steps, which differ from run to run.
impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Report { findings, counts, times, rule_warnings, .. } = self;
        f.debug_struct("Report")
            .field("findings", findings)
            .field("counts", counts)
            .field("times", times)
            .field("rule_warnings", rule_warnings)
            .finish()
    }
}

impl PartialEq for Report {
    fn eq(&self, other: &Report) -> bool {
        self.findings == other.findings && self.counts == other.counts
    }
}
