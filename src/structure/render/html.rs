//! One page that needs nothing else: the tree as a table, and the graph as SVG.

use super::Line;
use super::graph::Graph;
use crate::html::escape;
use crate::structure::{Language, Tree};

/// A larger graph would be too slow to draw and too dense to read.
const MOST_NODES: usize = 2000;
const DEEPEST_INDENT: usize = 24;
const NODE: (usize, usize) = (230, 44);
const PITCH: (usize, usize) = (420, 62);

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
                .map_or_else(|| language.word("Product structure"), |root| root.item.to_string()),
        );
        let (lines, graph) = (self.lines(), self.graph());
        let head: String =
            Tree::COLUMNS.iter().map(|column| format!("<th>{}</th>", language.say(column))).collect();
        let has_children = |at: usize| lines.get(at + 1).is_some_and(|next| next.level > lines[at].level);
        let body: String =
            lines.iter().enumerate().map(|(at, line)| table_row(line, has_children(at), language)).collect();
        let drawing = match graph.nodes.len() {
            ..=MOST_NODES => svg(&graph),
            count => {
                let advice = "With {} items the graph is too large to draw here. Choose a root further down.";
                format!("<p>{}</p>", language.fill(advice, &[&count.to_string()]))
            }
        };
        let [search, expand, collapse, found, heading] =
            ["Search", "Expand all", "Collapse all", "found", "Graph"].map(|word| language.say(word));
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
    let (level, indent) = (line.level, line.level.min(DEEPEST_INDENT));
    let (class, item) = line.row.map_or_else(
        || ("detail".to_owned(), String::new()),
        |row| (row.relation.to_string(), row.id.0.to_string()),
    );
    let toggle = if has_children {
        format!(
            r#"<button class="toggle" aria-label="{}"></button>"#,
            language.say("Show or hide the rows under this")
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

/// The top left corner of each node: a column for each length of the longest path to it, and in
/// the column a place no higher than the first node that uses it.
fn layout(graph: &Graph) -> Vec<(usize, usize)> {
    let count = graph.nodes.len();
    let (mut children, mut waiting) = (vec![Vec::new(); count], vec![0; count]);
    for edge in &graph.edges {
        children[edge.from].push(edge.to);
        waiting[edge.to] += 1;
    }
    let (mut cells, mut next_free) = (vec![(0, usize::MAX); count], vec![0; count]);
    let mut ready: Vec<_> = (0..count).rev().filter(|&node| waiting[node] == 0).collect();
    while let Some(node) = ready.pop() {
        let (column, wanted) = cells[node];
        let row = next_free[column].max(if column == 0 { 0 } else { wanted });
        (cells[node].1, next_free[column]) = (row, row + 1);
        for &child in children[node].iter().rev() {
            cells[child] = (cells[child].0.max(column + 1), cells[child].1.min(row));
            waiting[child] -= 1;
            ready.extend((waiting[child] == 0).then_some(child));
        }
    }
    cells.into_iter().map(|(column, row)| (10 + column * PITCH.0, 16 + row * PITCH.1)).collect()
}

fn svg(graph: &Graph) -> String {
    let corners = layout(graph);
    // The edges into one node share out its height, so that their labels do not overlap.
    let (mut incoming, mut drawn) = (vec![0; corners.len()], vec![0; corners.len()]);
    graph.edges.iter().for_each(|edge| incoming[edge.to] += 1);
    let edges = graph.edges.iter().map(|edge| {
        drawn[edge.to] += 1;
        let (x1, y1) = (corners[edge.from].0 + NODE.0, corners[edge.from].1 + NODE.1 / 2);
        let (x2, y2) = (corners[edge.to].0, corners[edge.to].1 + NODE.1 * (2 * drawn[edge.to] - 1) / (2 * incoming[edge.to]));
        let (bend, level) = (x1 + 20, x1 + 44);
        format!(
            "<g class=\"edge {}\"><path d=\"M{x1} {y1}C{bend} {y1} {bend} {y2} {level} {y2}H{x2}\"/><text x=\"{}\" y=\"{}\">{}<title>{}</title></text></g>\n",
            edge.relation,
            x2 - 6,
            y2 - 4,
            shortened(&edge.label, 26),
            escape(&edge.label)
        )
    });
    let nodes = graph.nodes.iter().zip(&corners).map(|((id, item), (x, y))| {
        format!(
            "<g class=\"node\" data-item=\"{}\" transform=\"translate({x} {y})\"><title>{}</title><rect width=\"{}\" height=\"{}\" rx=\"5\"/>\
             <text x=\"8\" y=\"18\" class=\"name\">{}</text><text x=\"8\" y=\"35\">{}</text></g>\n",
            id.0,
            escape(&item.to_string()),
            NODE.0,
            NODE.1,
            shortened(&item.name, 26),
            shortened(&item.designation, 28)
        )
    });
    let (width, height) = corners.iter().fold((0, 0), |size, corner| {
        (size.0.max(corner.0 + NODE.0 + 10), size.1.max(corner.1 + NODE.1 + 10))
    });
    format!(
        "<svg width=\"{width}\" height=\"{height}\" role=\"img\" aria-label=\"Graph\">\n{}</svg>",
        edges.chain(nodes).collect::<String>()
    )
}
