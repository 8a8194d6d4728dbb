//! One line of JSON for each file.

use serde_json::json;

use super::Checked;

impl Checked<'_> {
    pub fn json(&self) -> String {
        let (report, findings, rules) = (self.report, self.report.findings(), self.report.rules());
        let listed = findings.iter().map(|finding| {
            json!({
                "severity": finding.severity.to_string(),
                "kind": finding.kind.to_string(),
                "rule": finding.rule,
                "instance": finding.instance,
                "line": finding.line,
                "message": finding.message,
                "column": finding.column,
                "entity": finding.entity,
                "path": finding.path,
                "rule_text": finding.rule_text,
                "remark": finding.remark,
                "explanation": finding.explanation,
                "defect": finding.defect,
            })
        });
        let mut line = json!({
            "file": self.listing.path.to_string_lossy(),
            "schema": self.store.schema().name(),
            "instances": self.store.len(),
            "rules": {"passed": rules.passed, "violated": rules.violated, "unknown": rules.unknown, "failed": rules.failed},
            "findings": listed.collect::<Vec<_>>(),
            "rules_run": self.rules_run,
            "rules_skipped": rules.skipped,
            "findings_omitted": findings.omitted(),
            "findings_accepted": self.counts.accepted,
            "unchecked_signatures": self.is_signed(),
            "rule_warnings": Vec::from_iter(report.rule_warnings().map(|(rule, message)| json!({"rule": rule, "message": message}))),
        });
        if let Some(most) = self.slowest_rules {
            let slowest = report.slowest_rules().take(most);
            line["slowest_rules"] =
                slowest.map(|(rule, time)| json!({"rule": rule, "seconds": time.as_secs_f64()})).collect();
        }
        format!("{line}\n")
    }
}
