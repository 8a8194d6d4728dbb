//! The report on one validated file, as text, JSON or a part of a page.

mod html;
mod json;

use std::collections::HashMap;

use express_runtime::{Finding, Findings, Kind, Report, Store};

use crate::findings::Listing;
use crate::outcome::count;
pub use html::Page;

pub struct FileReport<'a> {
    pub listing: Listing<'a>,
    pub store: &'a Store,
    pub report: &'a Report,
    pub counts: Counts,
    pub rules_run: bool,
    /// Those of `--instance`.
    pub instances: &'a [u64],
    pub slowest_rules: Option<usize>,
}

/// Counts of findings. The report's own are of evaluations, and one of a global rule can give many findings.
pub struct Counts {
    violated: usize,
    failed: usize,
    left_out: usize,
    accepted: usize,
}

impl Counts {
    /// Take them before warnings are made errors.
    pub fn of(findings: &Findings, left_out: usize, accepted: usize) -> Counts {
        let of_rules = || findings.errors().filter(|error| error.rule_text.is_some());
        let failed = of_rules().filter(|error| error.kind == Kind::Evaluation).count();
        Counts { violated: of_rules().count() - failed, failed, left_out, accepted }
    }
}

impl FileReport<'_> {
    pub fn text(&self, colour: bool) -> String {
        let mut text = self.listing.render(self.report.findings(), colour);
        text.extend(self.rule_warnings().into_iter().map(|note| format!("note: {note}\n")));
        for (name, time) in self.report.slowest_rules().take(self.slowest_rules.unwrap_or(0)) {
            text += &format!("{:10.1} ms  {name}\n", time.as_secs_f64() * 1000.0);
        }
        let schema = Some(self.store.schema().name()).filter(|name| !name.is_empty()).unwrap_or("no schema");
        format!("{text}{}{} ({schema}): {}\n", self.tally(), self.listing.path.display(), self.summary())
    }

    /// A line for each rule and each other kind of finding, if there are several.
    fn tally(&self) -> String {
        let mut counts = HashMap::<_, usize>::new();
        let what = |finding: &Finding| finding.rule.clone().unwrap_or_else(|| format!("({})", finding.kind));
        for finding in self.report.findings() {
            *counts.entry((finding.severity, what(finding))).or_default() += 1;
        }
        let mut counts: Vec<_> =
            counts.into_iter().map(|((severity, what), count)| (severity, count, what)).collect();
        counts.sort();
        let line = |(severity, number, what): &(express_runtime::Severity, usize, String)| {
            let counted = count(*number, &severity.to_string());
            format!("{number:7} {:9} {what}\n", counted.split(' ').nth(1).unwrap_or_default())
        };
        if counts.len() > 1 { counts.iter().map(line).collect() } else { String::new() }
    }

    fn is_signed(&self) -> bool {
        !self.store.header().signatures.is_empty() || crate::signatures::detached(self.listing.path).is_some()
    }

    fn summary(&self) -> String {
        let findings = self.report.findings();
        let rules = self.report.rules();
        let Counts { violated, failed, left_out, accepted } = self.counts;
        let some = |number: usize, text: String| (number > 0).then_some(text);
        let others = findings.error_count() - violated - failed;
        let parts = [
            some(violated, count(violated, "violation")),
            some(failed, count(failed, "failure")),
            Some(count(others, "other")),
        ];
        let parts = (others > 0 && self.rules_run)
            .then(|| format!(" ({})", Vec::from_iter(parts.into_iter().flatten()).join(", ")));
        let skipped =
            some(rules.skipped as usize, format!(", {} skipped", rules.skipped)).unwrap_or_default();
        let outcomes = format!(
            "{} passed, {violated} violated, {} unknown, {failed} failed{skipped}",
            rules.passed, rules.unknown
        );
        let names: Vec<_> = self.instances.iter().map(|name| format!("#{name}")).collect();
        let clauses = [
            Some(format!(
                "{}, {}{}, {}",
                count(self.store.len(), "instance"),
                count(findings.error_count(), "error"),
                parts.filter(|_| violated + failed > 0).unwrap_or_default(),
                count(findings.warning_count(), "warning")
            )),
            Some(format!("rules: {}", if self.rules_run { &outcomes } else { "not run" })),
            some(names.len(), format!("only {} checked", names.join(", "))),
            self.is_signed().then(|| "signed, which was not checked: `verify` does that".to_owned()),
            some(left_out, format!("{} not asked for", count(left_out, "other finding"))),
            some(accepted, format!("{} accepted by the baseline", count(accepted, "finding"))),
        ];
        Vec::from_iter(clauses.into_iter().flatten()).join("; ")
    }

    fn rule_warnings(&self) -> Vec<String> {
        const SHOWN: usize = 3;
        let shown = self.report.rule_warnings().take(if self.listing.all { usize::MAX } else { SHOWN });
        let more = self.report.rule_warnings().len() - shown.len();
        let note = |(rule, warning)| {
            format!("{rule} may be checking nothing, since its schema has a warning: {warning}")
        };
        let rest = format!("so may {}, which `--all` lists", count(more, "more rule"));
        shown.map(note).chain((more > 0).then_some(rest)).collect()
    }
}
