//! One line of JSON for each file. It is written as it is made, since it can be longer than the data.

use std::io::{self, Write};

use express_runtime::Finding;
use rayon::prelude::*;
use serde::Serialize;
use serde_json::{Value, json};

use crate::validate::Validated;

/// So many findings are written out at a time, on all cores.
const BATCH: usize = 4096;
const SHARE: usize = 256;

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
    code: String,
}

/// With a comma before each.
fn listed(findings: &[Finding]) -> io::Result<Vec<u8>> {
    let mut text = Vec::with_capacity(findings.len() * 400);
    for finding in findings {
        let listed = Listed {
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
            code: finding.code.to_string(),
        };
        text.push(b',');
        serde_json::to_writer(&mut text, &listed)?;
    }
    Ok(text)
}

/// Those of an object, without its braces.
fn members(object: &Value) -> String {
    let text = object.to_string();
    text[1..text.len() - 1].to_owned()
}

impl Validated {
    /// Writes the report as one line of JSON, whose keys are in `docs/reports.md`.
    ///
    /// # Errors
    ///
    /// Those of the writer.
    pub fn write_json(&self, to: &mut dyn Write) -> io::Result<()> {
        let report = &self.report;
        let findings = self.report.findings();
        let rules = self.report.rules();
        let before = json!({
            "file": self.path.to_string_lossy(),
            "schema": self.store.schema().name(),
            "instances": self.store.len(),
            "rules": {"passed": rules.passed, "violated": rules.violated, "unknown": rules.unknown, "failed": rules.failed},
        });
        let mut after = json!({
            "rules_run": self.rules_run,
            "rules_skipped": rules.skipped,
            "findings_omitted": findings.omitted(),
            "findings_accepted": self.counts.accepted,
            "unchecked_signatures": self.is_signed(),
            "rule_warnings": Vec::from_iter(report.rule_warnings().map(|(rule, message)| json!({"rule": rule, "message": message}))),
        });
        if let Some(most) = self.checks.slowest_rules {
            let slowest = report.slowest_rules().take(most);
            after["slowest_rules"] =
                slowest.map(|(rule, time)| json!({"rule": rule, "seconds": time.as_secs_f64()})).collect();
        }
        write!(to, "{{{},\"findings\":[", members(&before))?;
        let shares =
            findings.chunks(BATCH).flat_map(|batch| batch.par_chunks(SHARE).map(listed).collect::<Vec<_>>());
        for (at, share) in shares.enumerate() {
            to.write_all(&share?[usize::from(at == 0)..])?;
        }
        writeln!(to, "],{}}}", members(&after))?;
        to.flush()
    }
}
