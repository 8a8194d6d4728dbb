//! One page that needs nothing else: the tree as a table, and the graph as SVG.

use express_tools::html::{Shell, Style, Text, escape};
use maud::{Markup, PreEscaped, html};

use super::Line;
use super::graph::{Edge, Graph};
use crate::structure::{Language, Tree};
use express_tools::layout::{self, Rectangle};

/// A larger graph would be too slow to draw and too dense to read.
const MOST_NODES: usize = 2000;
const DEEPEST_INDENT: usize = 24;
const NODE: (i32, i32) = (230, 44);
const LONGEST_LABEL: usize = 26;
/// The most that one takes, in pixels.
const LABEL_CHARACTER: i32 = 7;

fn shortened(text: &str, most: usize) -> String {
    let text = text.trim();
    escape(
        &text.char_indices().nth(most).map_or_else(|| text.to_owned(), |(at, _)| format!("{}…", &text[..at])),
    )
}

impl Tree<'_> {
    /// A page with a collapsible, searchable tree and a drawn graph. It works offline.
    pub fn to_html(&self) -> String {
        let language = self.options.language;
        let title = &self
            .rows
            .first()
            .map_or_else(|| language.translated("Product structure"), |root| root.item.to_string());
        let lines = self.lines();
        let graph = self.graph();
        let has_children = |at: usize| lines.get(at + 1).is_some_and(|next| next.level > lines[at].level);
        let too_large = "With {} items the graph is too large to draw here. Choose a root further down.";
        let [search, expand, collapse, found, heading] =
            ["Search", "Expand all", "Collapse all", "found", "Graph"].map(|word| language.translate(word));
        let style = Style::Inline(include_str!("page.css"));
        Shell { language: language.code(), title, style, is_for_print: false }.around(html! {
            h1 { (Text(title)) } "\n"
            div.tools { "\n"
                input id="search" type="search" placeholder=(search) aria-label=(search); "\n"
                button id="expand" { (expand) } " "
                button id="collapse" { (collapse) } " "
                span id="found" role="status" data-word=(found) {} "\n"
            } "\n"
            table { "\n"
                thead { tr { @for column in Tree::COLUMNS { th { (language.translate(column)) } } } } "\n"
                tbody { "\n"
                    @for (at, line) in lines.iter().enumerate() { (table_row(line, has_children(at), language)) "\n" }
                } "\n"
            } "\n"
            h2 { (heading) } "\n"
            div.graph {
                @match svg(&graph) {
                    Some(svg) => (PreEscaped(svg)),
                    None => p { (language.fill(too_large, &[&graph.nodes.len().to_string()])) },
                }
            } "\n"
            script { "\n" (PreEscaped(include_str!("page.js"))) } "\n"
        })
    }
}

fn table_row(line: &Line, has_children: bool, language: Language) -> Markup {
    let class = line.row.map_or_else(|| "detail".to_owned(), |row| row.relation.to_string());
    let item = line.row.map(|row| row.id.0.to_string()).unwrap_or_default();
    let [first, rest @ ..] = line.cells.each_ref().map(|cell| Text(cell.trim()));
    html! {
        tr class=(class) data-level=(line.level) data-item=(item) {
            td style={ "--level:" (line.level.min(DEEPEST_INDENT)) } {
                @if has_children { button.toggle aria-label=(language.translate("Show or hide the rows under this")) {} }
                (first)
            }
            @for cell in rest { td { (cell) } }
        }
    }
}

fn svg(graph: &Graph) -> Option<String> {
    let edge = |edge: &Edge| {
        let characters = edge.label.trim().chars().count().min(LONGEST_LABEL + 1) as i32;
        let label = layout::LabelRoom { width: LABEL_CHARACTER * characters, above: 12, below: 2 };
        layout::Edge { from: edge.from, to: edge.to, label, trunk: Some(edge.relation as u8) }
    };
    let sizes = vec![NODE; graph.nodes.len()];
    let edges = Vec::from_iter(graph.edges.iter().map(edge));
    let layout = (sizes.len() <= MOST_NODES).then(|| layout::arrange(&sizes, &edges))??;
    let edges = graph.edges.iter().zip(&layout.lines).map(|(edge, corners)| {
        let (x, y) = corners[corners.len() - 1];
        format!(
            "<g class=\"edge {}\"><path d=\"{}\"/><text x=\"{}\" y=\"{}\">{}<title>{}</title></text></g>\n",
            edge.relation,
            layout::path(corners),
            x - 6,
            y - 3,
            shortened(&edge.label, LONGEST_LABEL),
            escape(&edge.label)
        )
    });
    let nodes = graph.nodes.iter().zip(&layout.boxes).map(|((id, item), Rectangle { x, y, width, height })| {
        format!(
            "<g class=\"node\" data-item=\"{}\" transform=\"translate({x} {y})\"><title>{}</title><rect width=\"{width}\" height=\"{height}\" rx=\"5\"/>\
             <text x=\"8\" y=\"18\" class=\"name\">{}</text><text x=\"8\" y=\"35\">{}</text></g>\n",
            id.0,
            escape(&item.to_string()),
            shortened(&item.name, 26),
            shortened(&item.designation, 28)
        )
    });
    let (width, height) = layout.size;
    let content = String::from_iter(edges.chain(nodes));
    Some(format!(
        "<svg width=\"{width}\" height=\"{height}\" role=\"img\" aria-label=\"Graph\">\n{content}</svg>"
    ))
}
