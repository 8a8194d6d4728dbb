//! One line of JSON for each file. It is written as it is made, since it can be longer than the data.

use std::io::{self, Write};

use express_runtime::{Finding, Findings};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::Checked;

#[derive(Serialize)]
struct Line<'a> {
    file: &'a str,
    schema: &'a str,
    instances: usize,
    rules: Value,
    #[serde(serialize_with = "each_finding")]
    findings: &'a Findings,
    rules_run: bool,
    rules_skipped: u64,
    findings_omitted: usize,
    findings_accepted: usize,
    unchecked_signatures: bool,
    rule_warnings: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    slowest_rules: Option<Value>,
}

#[derive(Serialize)]
struct Listed<'a> {
    severity: String,
    kind: String,
    rule: &'a Option<String>,
    instance: Option<u64>,
    line: Option<u32>,
    message: &'a str,
    column: Option<u32>,
    entity: &'a Option<String>,
    path: &'a Option<String>,
    rule_text: &'a Option<String>,
    remark: &'a Option<String>,
    explanation: &'a Option<String>,
    defect: &'a Option<String>,
}

fn each_finding<S: Serializer>(findings: &Findings, to: S) -> Result<S::Ok, S::Error> {
    to.collect_seq(findings.iter().map(|finding: &Finding| Listed {
        severity: finding.severity.to_string(),
        kind: finding.kind.to_string(),
        rule: &finding.rule,
        instance: finding.instance,
        line: finding.line,
        message: &finding.message,
        column: finding.column,
        entity: &finding.entity,
        path: &finding.path,
        rule_text: &finding.rule_text,
        remark: &finding.remark,
        explanation: &finding.explanation,
        defect: &finding.defect,
    }))
}

impl Checked<'_> {
    pub fn write_json(&self, to: &mut dyn Write) -> io::Result<()> {
        let (report, findings, rules) = (self.report, self.report.findings(), self.report.rules());
        let timed =
            |(rule, time): (&str, std::time::Duration)| json!({"rule": rule, "seconds": time.as_secs_f64()});
        let line = Line {
            file: &self.listing.path.to_string_lossy(),
            schema: self.store.schema().name(),
            instances: self.store.len(),
            rules: json!({"passed": rules.passed, "violated": rules.violated, "unknown": rules.unknown, "failed": rules.failed}),
            findings,
            rules_run: self.rules_run,
            rules_skipped: rules.skipped,
            findings_omitted: findings.omitted(),
            findings_accepted: self.counts.accepted,
            unchecked_signatures: self.is_signed(),
            rule_warnings: report
                .rule_warnings()
                .map(|(rule, message)| json!({"rule": rule, "message": message}))
                .collect(),
            slowest_rules: self
                .slowest_rules
                .map(|most| report.slowest_rules().take(most).map(timed).collect()),
        };
        let mut to = io::BufWriter::with_capacity(1 << 16, to);
        serde_json::to_writer(&mut to, &line)?;
        to.write_all(b"\n")?;
        to.flush()
    }
}
