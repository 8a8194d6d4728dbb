//! One page that needs nothing else: the tree as a table, and the graph as SVG.

use super::Line;
use super::graph::{Edge, Graph};
use crate::html::escape;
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
        let title = escape(
            &self
                .rows
                .first()
                .map_or_else(|| language.translated("Product structure"), |root| root.item.to_string()),
        );
        let lines = self.lines();
        let graph = self.graph();
        let head: String =
            Tree::COLUMNS.iter().map(|column| format!("<th>{}</th>", language.translate(column))).collect();
        let has_children = |at: usize| lines.get(at + 1).is_some_and(|next| next.level > lines[at].level);
        let body: String =
            lines.iter().enumerate().map(|(at, line)| table_row(line, has_children(at), language)).collect();
        let drawing = svg(&graph).unwrap_or_else(|| {
            let advice = "With {} items the graph is too large to draw here. Choose a root further down.";
            format!("<p>{}</p>", language.fill(advice, &[&graph.nodes.len().to_string()]))
        });
        let [search, expand, collapse, found, heading] =
            ["Search", "Expand all", "Collapse all", "found", "Graph"].map(|word| language.translate(word));
        format!(
            r#"<!DOCTYPE html>
<html lang="{code}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<h1>{title}</h1>
<div class="tools">
<input id="search" type="search" placeholder="{search}" aria-label="{search}">
<button id="expand">{expand}</button> <button id="collapse">{collapse}</button> <span id="found" role="status" data-word="{found}"></span>
</div>
<table>
<thead><tr>{head}</tr></thead>
<tbody>
{body}</tbody>
</table>
<h2>{heading}</h2>
<div class="graph">{drawing}</div>
<script>
{script}</script>
</body>
</html>
"#,
            code = language.code(),
            style = include_str!("page.css"),
            script = include_str!("page.js"),
        )
    }
}

fn table_row(line: &Line, has_children: bool, language: Language) -> String {
    let level = line.level;
    let indent = line.level.min(DEEPEST_INDENT);
    let (class, item) = line.row.map_or_else(
        || ("detail".to_owned(), String::new()),
        |row| (row.relation.to_string(), row.id.0.to_string()),
    );
    let toggle = if has_children {
        format!(
            r#"<button class="toggle" aria-label="{}"></button>"#,
            language.translate("Show or hide the rows under this")
        )
    } else {
        String::new()
    };
    let [first, rest @ ..] = line.cells.each_ref().map(|cell| escape(cell.trim()));
    let rest: String = rest.iter().map(|cell| format!("<td>{cell}</td>")).collect();
    format!(
        "<tr class=\"{class}\" data-level=\"{level}\" data-item=\"{item}\"><td style=\"--level:{indent}\">{toggle}{first}</td>{rest}</tr>\n"
    )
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
