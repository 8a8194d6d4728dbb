//! The frame of every page; the pages of schemas and algorithms; and what the search looks through.

use express_sema::model::*;
use maud::{Markup, PreEscaped, html};

use super::code::{remarks, summary};
use super::index::{Algorithm, Index, kind_of};
use crate::html::{Shell, Style, Text, joined};

const NOTATION: [&str; 2] = [
    "The diagrams are EXPRESS-G (ISO 10303-11, annex D), and each box is a link. A solid box is an \
    entity, and one with a bar on the right a simple type such as STRING. A dashed box is a defined type: a select with a \
    bar on the left, an enumeration with one on the right. A box with a rounded one inside belongs to another schema, and \
    a rounded box stands for what is drawn or listed elsewhere.",
    "A line leads to its circle. A thick one leads to a \
    subtype, and those that branch at a 1 exclude each other. A dashed one is an optional attribute or, between schemas, \
    REFERENCE FROM. S, L, B and A are sets, lists, bags and arrays. ABS is abstract, DER derived, INV inverse, RT \
    redeclared and EX extensible.",
];

pub(super) struct Page {
    kind: &'static str,
    name: String,
    pub body: Vec<Markup>,
    contents: Vec<Markup>,
}

impl Page {
    pub fn new(kind: &'static str, name: &str) -> Page {
        Page { kind, name: name.to_owned(), body: Vec::new(), contents: Vec::new() }
    }

    /// One with no content is left out. An id has a hyphen, or is on a page with no attributes.
    pub fn section(&mut self, id: &str, title: &str, content: Markup) {
        if !content.0.is_empty() {
            self.contents.push(html! { a href={ "#" (id) } { (title) } });
            self.body.extend([html! { "\n" h2 id=(id) { (title) } "\n" }, content]);
        }
    }
}

/// A diagram has no text but the names of a schema, which need no escaping.
pub(super) fn figure(svg: Option<String>) -> Markup {
    html! { @if let Some(svg) = svg { figure { (PreEscaped(svg)) } } }
}

pub(super) fn list(items: impl IntoIterator<Item = Markup>) -> Markup {
    let items = Vec::from_iter(items);
    html! { @if !items.is_empty() { ul { @for item in items { li { (item) } } } } }
}

pub(super) fn table(head: &[&str], rows: Vec<Vec<Markup>>) -> Markup {
    html! {
        @if !rows.is_empty() {
            table {
                tr { @for title in head { th { (title) } } } "\n"
                @for cells in rows { tr { @for cell in cells { td { (cell) } } } "\n" }
            }
        }
    }
}

/// Names with the first sentences of their remarks.
fn catalogue<'r>(entries: impl Iterator<Item = (Markup, &'r str)> + Clone) -> Markup {
    if entries.clone().all(|entry| entry.1.is_empty()) {
        return list(entries.map(|entry| entry.0));
    }
    table(&[], entries.map(|(link, remarks)| vec![link, html! { (Text(&summary(remarks))) }]).collect())
}

impl Index<'_> {
    pub fn finish(&self, Page { kind, name, body, contents }: Page) -> String {
        let schema = &self.schema.naming.spelled;
        let title = &format!("{name} in {schema}");
        Shell { language: "en", title, style: Style::OfSite, is_for_print: false }.around(html! {
            nav { a.home href="index.html" { (schema) } (joined(contents, "")) } "\n"
            main { "\n"
                input id="search-box" type="search" placeholder="Search: press /" aria-label="Search" autocomplete="off"; "\n"
                div id="search-results" hidden {} "\n"
                article { "\n"
                    h1 { small { (kind) } " " (name) } "\n"
                    (joined(body, "")) "\n"
                } "\n"
            } "\n"
            script src="search.js" {} "\n"
        })
    }

    pub fn algorithm_link(&self, name: &str) -> Markup {
        html! { a href=(self.algorithm_page(name).unwrap_or_default()) { (name) } }
    }

    /// The root's lists all declarations, and another's its own.
    fn schema_start(&self, source: &SourceSchema, diagram: Option<String>) -> Page {
        let mut page = Page::new("schema", &source.naming.spelled);
        let name = &source.naming.name;
        page.body.push(remarks(&source.naming.remarks));
        page.section("diagram", "Its own declarations", figure(diagram));
        page.section("interfaces", "Interfaces", figure(self.interfaces(source)));
        let mut all = self.all();
        all.retain(|&named| name == self.schema.name() || self.home(named) == name);
        for (kind, id, title) in [("entity", "entities", "Entities"), ("type", "types", "Types")] {
            let entries = all.iter().filter(|&&named| kind_of(named) == kind);
            page.section(
                id,
                title,
                catalogue(
                    entries.map(|&named| (self.link(named), self.schema.naming(named).remarks.as_str())),
                ),
            );
        }
        page
    }

    fn front_page(&self, mut page: Page) -> String {
        for (kind, title) in
            [("rule", "Global rules"), ("function", "Functions and procedures"), ("constant", "Constants")]
        {
            let entries = self.algorithms.iter().filter(|(_, all)| all[0].kind() == kind);
            page.section(
                &format!("{kind}s"),
                title,
                catalogue(entries.map(|(name, all)| (self.algorithm_link(name), all[0].remarks()))),
            );
        }
        let mut others = Vec::from_iter(
            self.schema
                .sources
                .iter()
                .map(|source| &source.naming)
                .filter(|naming| naming.name != self.schema.name()),
        );
        others.sort_by_key(|naming| &naming.name);
        let entry = |naming: &&'_ Naming| {
            html! { a href=(self.schema_page(&naming.name)) { (naming.spelled) } }
        };
        page.section(
            "schemas",
            "Schemas",
            catalogue(others.iter().map(|naming| (entry(naming), naming.remarks.as_str()))),
        );
        page.section("notation", "Notation", html! { @for paragraph in NOTATION { p { (paragraph) } } });
        self.finish(page)
    }

    /// The front page first. Then the page of each other schema, and each diagram alone, to put in a document.
    pub fn schema_files(&self) -> Vec<(String, String)> {
        let mut front = Page::new("schema", self.schema.name());
        let mut files = Vec::new();
        for source in &self.schema.sources {
            let name = &source.naming.name;
            let diagram = self.whole(source);
            files.extend(diagram.clone().map(|svg| (format!("schema.{name}.svg"), svg)));
            let page = self.schema_start(source, diagram);
            if name == self.schema.name() {
                front = page;
            } else {
                files.push((self.schema_page(name), self.finish(page)));
            }
        }
        files.insert(0, ("index.html".to_owned(), self.front_page(front)));
        files
    }

    pub fn algorithm_pages(&self) -> impl Iterator<Item = (String, String)> {
        self.algorithms.iter().map(|(name, all)| {
            let mut page = Page::new(all[0].kind(), name);
            for algorithm in all {
                page.body.push(remarks(algorithm.remarks()));
                page.body.push(match algorithm {
                    Algorithm::Function(function) => {
                        self.code(&express_parser::format_declaration(&function.text), None)
                    }
                    Algorithm::Constant(constant) => self.code(&constant.text, None),
                    Algorithm::Rule(rule) => self.global_rule(rule),
                });
            }
            (self.algorithm_page(name).unwrap_or_default(), self.finish(page))
        })
    }

    /// A line of JavaScript: the name, kind, page and summary of all that can be found.
    pub fn search_entries(&self) -> String {
        let schema = self.schema;
        let mut entries = Vec::new();
        for named in self.all() {
            let naming = schema.naming(named);
            let page = self.page(named);
            let parts: Vec<_> = match named {
                Named::Entity(entity) => schema[entity]
                    .attributes
                    .iter()
                    .map(|own| ("attribute", &own.spelled, &own.remarks))
                    .collect(),
                Named::Type(ty) if let Underlying::Enumeration(items) = &schema[ty].underlying => {
                    items.iter().map(|item| ("item", &item.spelled, &item.remarks)).collect()
                }
                Named::Type(_) => Vec::new(),
            };
            entries.extend(parts.into_iter().map(|(kind, name, remarks)| {
                [
                    format!("{}.{name}", naming.spelled),
                    kind.to_owned(),
                    format!("{page}#{}", name.to_lowercase()),
                    summary(remarks),
                ]
            }));
            entries.push([naming.spelled.clone(), kind_of(named).to_owned(), page, summary(&naming.remarks)]);
        }
        entries.extend(self.algorithms.iter().map(|(&name, all)| {
            [
                name.to_owned(),
                all[0].kind().to_owned(),
                self.algorithm_page(name).unwrap_or_default(),
                summary(all[0].remarks()),
            ]
        }));
        format!("const ENTRIES = {};\n", serde_json::Value::from_iter(entries.into_iter().map(Vec::from)))
    }
}
