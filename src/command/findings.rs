//! Findings as a person reads them: each with its source line, and repeats grouped under the first.

use std::collections::HashMap;
use std::path::Path;

use express_runtime::{Finding, Findings, Source};
use express_sema::{Diagnostic, Excerpt};

use crate::outcome::{count, render_all, tell, wants_colour};

/// Unless all are asked for, this many groups are shown, and this many repeats in each.
const GROUPS: usize = 100;
const REPEATS: usize = 5;

pub struct Listing<'a> {
    pub path: &'a Path,
    pub source: &'a Source,
    pub all: bool,
}

impl Listing<'_> {
    pub fn tell(&self, findings: &Findings) {
        tell(&self.render(findings, wants_colour(&std::io::stderr())));
    }

    /// Warnings come first, so that errors are the last thing on the screen.
    pub fn render(&self, findings: &Findings, colour: bool) -> String {
        let (mut groups, mut positions): (Vec<Vec<&Finding>>, _) = (Vec::new(), HashMap::new());
        for finding in findings.errors().chain(findings.warnings()) {
            let key = (finding.severity, finding.kind, finding.rule.as_ref().unwrap_or(&finding.message));
            let position = *positions.entry(key).or_insert(groups.len());
            groups.resize_with(groups.len().max(position + 1), Vec::new);
            groups[position].push(finding);
        }
        let hidden: usize = groups
            .drain(if self.all { groups.len() } else { groups.len().min(GROUPS) }..)
            .map(|group| group.len())
            .sum();
        groups.sort_by_key(|group| group[0].is_error());
        let mut text =
            render_all(&groups.iter().map(|group| self.diagnostic(group)).collect::<Vec<_>>(), colour);
        if hidden > 0 {
            text += &format!("{} not shown; `validate --all` shows them\n", count(hidden, "further finding"));
        }
        if findings.omitted() > 0 {
            let limit = express_runtime::limits::FINDINGS;
            text += &format!(
                "{} counted but not kept: the limit is {limit} of each severity\n",
                count(findings.omitted(), "further finding")
            );
        }
        text
    }

    fn diagnostic(&self, group: &[&Finding]) -> Diagnostic {
        let (first, repeats) = (group[0], &group[1..]);
        let title = [subject(first), first.message.clone()]
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join(": ");
        let mut help: Vec<_> = first.rule_text.iter().map(|text| format!("the rule: {text}")).collect();
        let shown = if self.all { repeats.len() } else { repeats.len().min(REPEATS) };
        if !repeats.is_empty() {
            let lines = repeats[..shown].iter().map(|repeat| {
                let line = repeat.line.map(|line| format!("line {line}"));
                let message = (repeat.message != first.message).then(|| repeat.message.clone());
                let parts = [line, Some(subject(repeat)), message]
                    .into_iter()
                    .flatten()
                    .filter(|part| !part.is_empty());
                format!("\n{}", parts.collect::<Vec<_>>().join(": "))
            });
            let more = if shown < repeats.len() { "\n..." } else { "" };
            help.push(format!(
                "likewise in {}:{}{more}",
                count(repeats.len(), "more place"),
                lines.collect::<String>()
            ));
        }
        let diagnostic = if first.is_error() { Diagnostic::error(title) } else { Diagnostic::warning(title) };
        self.excerpt(first).into_iter().fold(diagnostic, Diagnostic::at).with_help(help)
    }

    /// Marks the finding's column, or else its instance's name, or else the start of the line.
    fn excerpt(&self, finding: &Finding) -> Option<Excerpt> {
        let (line, text) = finding.line.and_then(|line| Some((line, self.source.line(line)?)))?;
        let by_column = finding
            .column
            .map(|column| text.char_indices().nth(column as usize - 1).map_or(text.len(), |(at, _)| at));
        let by_name = || {
            let name = format!("#{}", finding.instance?);
            let is_definition = |&at: &usize| text[at + name.len()..].trim_start().starts_with(['=', '"']);
            text.match_indices(&name).map(|found| found.0).find(is_definition)
        };
        let start = by_column.or_else(by_name).unwrap_or(text.len() - text.trim_start().len());
        let mut rest = text[start..].char_indices().skip(1);
        let end = rest
            .find(|(_, c)| !c.is_ascii_alphanumeric() && *c != '_')
            .map_or(text.len(), |(length, _)| start + length);
        Some(Excerpt::new(&self.path.display().to_string(), line as usize, text, start..end))
    }
}

pub fn only_warnings(findings: &Findings) -> Findings {
    let mut warnings = Findings::default();
    findings.warnings().for_each(|warning| warnings.push(warning.clone()));
    warnings
}

/// `#12 product.name`.
fn subject(finding: &Finding) -> String {
    let name = finding.instance.map(|name| format!("#{name}"));
    let entity = finding.entity.as_ref().map(|entity| format!(" {entity}"));
    [name, entity, finding.path.as_ref().map(|path| format!(".{path}"))].into_iter().flatten().collect()
}
