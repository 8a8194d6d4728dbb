//! One parsed file, and the text and remarks of its parts.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;

use express_parser::ast::{self, Remark, Span};

use crate::code::Code;
use crate::{Diagnostic, Excerpt};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    Path(PathBuf),
    Memory { name: String, content: Arc<[u8]>, profile: Option<&'static str> },
}

impl Origin {
    pub fn read(&self) -> Result<Cow<'_, [u8]>, Diagnostic> {
        /// Far above any schema; it keeps a device or a wrong file from filling the memory.
        const LARGEST: u64 = 256 << 20;
        let path = match self {
            Origin::Memory { content, .. } => return Ok(Cow::Borrowed(content)),
            Origin::Path(path) => path,
        };
        let mut bytes = Vec::new();
        let read = std::fs::File::open(path).and_then(|file| file.take(LARGEST).read_to_end(&mut bytes));
        match read {
            Ok(length) if length as u64 == LARGEST => {
                Err(Diagnostic::error(format!("{} is larger than the limit of 256 MiB", path.display())))
            }
            Ok(_) => Ok(bytes.into()),
            Err(error) => Err(Diagnostic::error(format!("{}: {error}", path.display()))),
        }
    }
}

/// A file's name and text, for pointing into.
pub(crate) struct Text {
    pub name: String,
    pub content: String,
    /// How many lines were put before those of the file.
    added_lines: usize,
    line_starts: OnceCell<Vec<usize>>,
}

impl Text {
    fn new(name: String, content: String) -> Text {
        Text { name, content, added_lines: 0, line_starts: OnceCell::new() }
    }

    fn decoded(name: String, bytes: &[u8], warnings: &mut Vec<Diagnostic>) -> Text {
        let decoded = express_parser::decode(bytes);
        let warning = |note: &str| Diagnostic::coded(Code::Encoding, format!("{name} {note}"));
        let help = ["save it as UTF-8".to_owned()];
        warnings
            .extend(decoded.guess_summary.map(|summary| warning(&format!("is {summary}")).with_help(help)));
        if decoded.had_end_marker {
            warnings.push(warning("ends in a NUL or Ctrl-Z character; ignored"));
        }
        Text::new(name, decoded.text)
    }

    pub fn excerpt(&self, span: Span) -> Excerpt {
        let starts = self.line_starts.get_or_init(|| {
            [0].into_iter().chain(self.content.match_indices('\n').map(|found| found.0 + 1)).collect()
        });
        let range = span.range();
        let line = starts.partition_point(|&start| start <= range.start);
        let start = starts[line - 1];
        let end = starts.get(line).map_or(self.content.len(), |next| next - 1);
        Excerpt::new(
            &self.name,
            line.saturating_sub(self.added_lines).max(1),
            &self.content[start..end],
            range.start - start..range.end - start,
        )
    }
}

pub(crate) struct File {
    text: Text,
    pub ast: ast::File,
    pub profile: Option<Text>,
    pub warnings: Vec<Diagnostic>,
    /// Its own path and its profile's, if they are on disk.
    pub paths: Vec<PathBuf>,
    tagged: Vec<usize>,
}

impl std::ops::Deref for File {
    type Target = Text;

    fn deref(&self) -> &Text {
        &self.text
    }
}

impl File {
    pub(crate) fn parse(origin: &Origin, bytes: &[u8]) -> Result<File, Diagnostic> {
        File::parse_with(origin, bytes, None)
    }

    /// A text with no schema in it is put inside one, if there is a `default_name`.
    fn parse_with(origin: &Origin, bytes: &[u8], default_name: Option<&str>) -> Result<File, Diagnostic> {
        let mut warnings = Vec::new();
        let (name, profile, paths) = match origin {
            Origin::Memory { name, profile, .. } => (
                name.clone(),
                profile.map(|profile| Text::new(format!("the profile of {name}"), profile.to_owned())),
                Vec::new(),
            ),
            Origin::Path(path) => {
                let beside =
                    Some(path.with_extension("toml")).filter(|beside| beside.is_file() && beside != path);
                let read = |path: &PathBuf| {
                    Ok(Text::decoded(
                        path.display().to_string(),
                        &Origin::Path(path.clone()).read()?,
                        &mut warnings,
                    ))
                };
                (
                    path.display().to_string(),
                    beside.as_ref().map(read).transpose()?,
                    [path.clone()].into_iter().chain(beside).collect(),
                )
            }
        };
        let mut text = Text::decoded(name, bytes, &mut warnings);
        if let Some(name) = default_name.filter(|_| express_parser::schema_names(&text.content).is_empty()) {
            text.content = format!("SCHEMA {name};\n{}\nEND_SCHEMA;", text.content);
            text.added_lines = 1;
        }
        let ast = express_parser::parse(&text.content)
            .map_err(|error| Diagnostic::error(error.message).at(text.excerpt(error.span)))?;
        let tagged = (0..ast.remarks.len()).filter(|&index| ast.remarks[index].tag.is_some()).collect();
        Ok(File { text, ast, profile, warnings, paths, tagged })
    }

    /// A file of rules for the schema `root`. It may leave out `SCHEMA`, and one with no interface
    /// sees all of `root`. `name` is for a schema that has none.
    pub(crate) fn parse_rules(
        origin: &Origin,
        bytes: &[u8],
        name: &str,
        root: &str,
    ) -> Result<File, Diagnostic> {
        let mut file = File::parse_with(origin, bytes, Some(name))?;
        let model = format!("SCHEMA s; USE FROM {root}; REFERENCE FROM {root}; END_SCHEMA;");
        let model = express_parser::parse(&model).map(|file| file.schemas);
        for schema in file.ast.schemas.iter_mut().filter(|schema| schema.interfaces.is_empty()) {
            schema.interfaces = model.iter().flatten().flat_map(|model| model.interfaces.clone()).collect();
            schema.interfaces.iter_mut().for_each(|interface| interface.schema.span = schema.name.span);
        }
        Ok(file)
    }

    /// A name in its author's letter case.
    pub fn spelling(&self, name: &ast::Name) -> String {
        self.content[name.span.range()].to_owned()
    }

    fn first_remark_from(&self, offset: u32) -> usize {
        self.ast.remarks.partition_point(|remark| remark.span.start < offset)
    }

    /// The text of `span`, without remarks, empty lines or common indentation.
    pub fn code(&self, span: Span) -> String {
        let mut code = String::new();
        let mut at = span.range().start;
        for remark in &self.ast.remarks[self.first_remark_from(span.start)..self.first_remark_from(span.end)]
        {
            code.extend([&self.content[at..remark.span.range().start], " "]);
            at = remark.span.range().end;
        }
        code.push_str(&self.content[at..span.range().end]);
        dedent(code.lines().filter(|line| !line.trim().is_empty()))
    }

    fn starts_line(&self, span: Span) -> bool {
        let before = self.content[..span.range().start].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with('\n')
    }

    /// The `--` remarks that stand, each alone on its line, right under the one at `index` and in its column.
    fn continuations(&self, index: usize) -> &[Remark] {
        let text = self.content.as_str();
        let column = |remark: &Remark| {
            text[..remark.span.range().start].chars().rev().take_while(|&c| c != '\n').count()
        };
        let continues = |pair: &&[Remark]| {
            let gap = &text[pair[0].span.range().end..pair[1].span.range().start];
            pair.iter().all(|remark| text[remark.span.range()].starts_with("--"))
                && gap.trim_start().is_empty()
                && gap.matches('\n').count() < 2
                && column(&pair[0]) == column(&pair[1])
        };
        let later = &self.ast.remarks[index..];
        &later[1..=later.windows(2).take_while(continues).count()]
    }

    /// From a declaration's name to the `;` that ends its heading, if that is on the same line.
    pub fn heading(&self, name: Span) -> Span {
        let rest = &self.content[name.range().end..];
        let next_remark =
            self.ast.remarks.get(self.first_remark_from(name.end)).map(|remark| remark.span.start);
        match rest.find([';', '\n']).filter(|&at| rest[at..].starts_with(';')).map(|at| name.end + at as u32)
        {
            Some(end) if next_remark.is_none_or(|start| end <= start) => Span { end, ..name },
            _ => name,
        }
    }

    /// The remarks that stand just above `span`, on the line where `head` ends, or under a tag
    /// that ends in `path`.
    pub fn remarks(&self, span: Span, head: Span, path: &str) -> String {
        let all = &self.ast.remarks;
        let text = self.content.as_str();
        let mut next = span.range().start;
        let stands_above = |remark: &&Remark| {
            let gap = &text[remark.span.range().end..std::mem::replace(&mut next, remark.span.range().start)];
            let before = text[..next].trim_end_matches([' ', '\t']);
            gap.trim_start().is_empty()
                && gap.matches('\n').count() < 2
                && (before.is_empty()
                    || before.ends_with('\n')
                    || !gap.contains('\n') && !before.ends_with([';', ',']))
        };
        let earlier = &all[..self.first_remark_from(span.start)];
        let mut first = earlier.len() - earlier.iter().rev().take_while(stands_above).count();
        // Those that go on from the end of an earlier line belong to what that line declares.
        if first > 0 && !self.starts_line(all[first - 1].span) {
            first += self.continuations(first - 1).len();
        }
        let mut remarks: Vec<_> = earlier.iter().skip(first).collect();
        let tail = self.first_remark_from(head.end);
        // The bracket after the last item of a list may stand between, if that item has a line to itself.
        let between: &[u8] = if self.starts_line(head) { b" \t;,)" } else { b" \t;," };
        if let Some(remark) = all.get(tail)
            && text[head.range().end..remark.span.range().start].bytes().all(|byte| between.contains(&byte))
        {
            remarks.extend([remark].into_iter().chain(self.continuations(tail)));
        }
        remarks.retain(|remark| remark.tag.is_none());
        let names_it =
            |tag: &str| tag.strip_suffix(path).is_some_and(|scope| scope.is_empty() || scope.ends_with('.'));
        remarks.extend(
            self.tagged
                .iter()
                .map(|&index| &all[index])
                .filter(|remark| remark.tag.as_deref().is_some_and(names_it)),
        );
        let texts = remarks.iter().map(|remark| dedent(remark.text.trim_matches('*').trim().lines()));
        texts.filter(|text| text.chars().any(char::is_alphanumeric)).collect::<Vec<_>>().join("\n")
    }
}

/// The first line has lost its indentation already, so the others decide.
fn dedent<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> String {
    let indent_of = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let indent =
        lines.clone().skip(1).filter(|line| !line.trim().is_empty()).map(indent_of).min().unwrap_or(0);
    lines.map(|line| line[indent.min(indent_of(line))..].trim_end()).collect::<Vec<_>>().join("\n")
}
