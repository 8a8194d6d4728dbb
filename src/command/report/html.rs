//! One page for all the files, with the findings of each rule folded under it. It has no script,
//! and needs nothing else.

use std::path::Path;

use express_runtime::Finding;
use expressgen::html::{escape, escape_lines};

use super::FileReport;
use crate::findings::{groups, laid_out, omission, subject};
use crate::outcome::{Failure, count};

/// Unless all are asked for, this many findings of a group are listed, and this many with their source lines.
const ROWS: usize = 500;
const SOURCE_LINES: usize = 50;
/// With more groups than this, all start folded.
const OPEN_GROUPS: usize = 3;

#[derive(Default)]
pub struct Page {
    files: Vec<String>,
    body: String,
}

impl Page {
    fn open_section(&mut self, path: &Path) {
        let name = escape(&path.display().to_string());
        if self.files.last() != Some(&name) {
            self.body += &format!("<h2>{name}</h2>\n");
            self.files.push(name);
        }
    }

    pub fn add_failure(&mut self, path: &Path, failure: &Failure) {
        self.open_section(path);
        self.body += &format!(
            "<p class=\"verdict error\">Could not be checked</p>\n<pre>{}</pre>\n",
            escape_lines(&failure.to_string())
        );
    }

    pub fn add(&mut self, file_report: &FileReport) {
        self.open_section(file_report.listing.path);
        let findings = file_report.report.findings();
        let header = file_report.store.header();
        let (class, verdict) =
            if file_report.report.is_valid() { ("valid", "No errors") } else { ("error", "Errors") };
        let origin = [file_report.store.schema().name(), &header.originating_system, &header.time_stamp];
        let origin: Vec<_> = origin.into_iter().filter(|part| !part.trim().is_empty()).collect();
        self.body += &format!(
            "<p><span class=\"verdict {class}\">{verdict}</span> {}</p>\n<p class=\"faint\">{}</p>\n",
            escape(&file_report.summary()),
            escape(&origin.join(" · "))
        );
        let mut groups = groups(findings);
        groups.sort_by_key(|group| std::cmp::Reverse((group[0].severity, group.len())));
        self.body.extend(groups.iter().map(|group| file_report.group(group, groups.len() <= OPEN_GROUPS)));
        let notes = omission(findings).into_iter().chain(file_report.rule_warnings());
        self.body.extend(notes.map(|note| format!("<p class=\"faint\">Note: {}</p>\n", escape(&note))));
    }

    pub fn finish(self) -> String {
        let title = if let [only] = &self.files[..] { only.clone() } else { count(self.files.len(), "file") };
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>Validation of {title}</title>\n\
             <style>\n{}</style>\n</head>\n<body>\n<h1>Validation report</h1>\n{}</body>\n</html>\n",
            include_str!("page.css"),
            self.body
        )
    }
}

impl FileReport<'_> {
    fn group(&self, group: &[&Finding], is_open: bool) -> String {
        let first = group[0];
        let severity = first.severity;
        let open = if is_open { " open" } else { "" };
        let title = first
            .rule
            .as_ref()
            .map_or_else(|| escape(&first.message), |rule| format!("<code>{}</code>", escape(rule)));
        let aside = first
            .remark
            .as_deref()
            .or(first.defect.as_ref().map(|_| "the rule is defective"))
            .unwrap_or_default();
        let mut html = format!(
            "<details{open}>\n<summary><span class=\"count {severity}\">{}</span> {title} <span class=\"faint\">{}</span></summary>\n",
            count(group.len(), &severity.to_string()),
            escape(aside)
        );
        html.extend(first.defect.iter().map(|reason| format!("<p>{}</p>\n", escape(reason))));
        html.extend(
            first.rule_text.iter().map(|rule| format!("<pre>{}</pre>\n", escape_lines(&laid_out(rule)))),
        );
        let shown = if self.listing.all { group.len() } else { group.len().min(ROWS) };
        html += "<table>\n<tr><th>Line</th><th>Instance</th><th>Finding</th></tr>\n";
        html.extend(
            group[..shown].iter().enumerate().map(|(at, finding)| self.row(finding, at < SOURCE_LINES)),
        );
        html += "</table>\n";
        if shown < group.len() {
            html += &format!(
                "<p class=\"faint\">{} more, which <code>--all</code> lists</p>\n",
                group.len() - shown
            );
        }
        html + "</details>\n"
    }

    fn row(&self, finding: &Finding, has_source: bool) -> String {
        let marked = self
            .listing
            .source
            .filter(|_| has_source)
            .and_then(|source| source.marked_line(finding, Some(self.store)));
        let line = marked.as_ref().map(|marked| marked.line).or(finding.line).map(|line| line.to_string());
        let source = marked.map(|marked| {
            let [before, mark, after] = marked.parts.each_ref().map(|part| escape(part));
            format!("<pre>{}<mark>{mark}</mark>{after}</pre>", before.trim_start())
        });
        let message = finding
            .rule
            .as_ref()
            .and_then(|rule| finding.message.strip_prefix(rule))
            .unwrap_or(&finding.message)
            .trim();
        let message =
            Some(message).filter(|&message| message != "is violated" || finding.explanation.is_none());
        format!(
            "<tr><td>{}</td><td>{}</td><td>{}{}</td></tr>\n",
            line.unwrap_or_default(),
            escape(&subject(finding)).replace('+', "+<wbr>"),
            escape(&Vec::from_iter(message.into_iter().chain(finding.explanation.as_deref())).join(": ")),
            source.unwrap_or_default()
        )
    }
}
