//! The graph of a tree, for Graphviz.

use crate::structure::{Relation, Tree};

/// A quoted label, in which Graphviz finds no escape or entity of the user's.
fn label(lines: &[&str]) -> String {
    let escape = |line: &&str| {
        line.trim()
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
            .replace(char::is_control, " ")
    };
    format!(
        "\"{}\"",
        lines.iter().filter(|line| !line.trim().is_empty()).map(escape).collect::<Vec<_>>().join("\\n")
    )
}

impl Tree<'_> {
    /// The graph, for Graphviz. Substitutes are dashed, and make-from materials dotted.
    pub fn to_dot(&self) -> String {
        let graph = self.graph();
        let mut lines = vec![
            "rankdir=LR".to_owned(),
            "node [shape=box, fontname=sans]".to_owned(),
            "edge [fontname=sans]".to_owned(),
        ];
        for (index, (_, item)) in graph.nodes.iter().enumerate() {
            let name = if item.name == item.designation { "" } else { &item.name };
            lines.push(format!("n{index} [label={}]", label(&[&item.designation, name, &item.version])));
            let documents = item
                .documents
                .iter()
                .filter(|_| self.options.documents)
                .map(|one| ("note", [&one.designation, &one.name]));
            let parties = item
                .organizations
                .iter()
                .filter(|_| self.options.organizations)
                .map(|one| ("ellipse", [&one.role, &one.name]));
            for (number, (shape, [first, second])) in documents.chain(parties).enumerate() {
                lines.push(format!("n{index}_{number} [shape={shape}, label={}]", label(&[first, second])));
                lines.push(format!("n{index} -> n{index}_{number} [arrowhead=none, color=gray]"));
            }
        }
        lines.extend(graph.edges.iter().map(|edge| {
            let style = match edge.relation {
                Relation::Substitute => "dashed",
                Relation::Material => "dotted",
                Relation::Root | Relation::Component => "solid",
            };
            format!("n{} -> n{} [label={}, style={style}]", edge.from, edge.to, label(&[&edge.label]))
        }));
        format!(
            "digraph structure {{\n{}}}\n",
            lines.iter().map(|line| format!("  {line};\n")).collect::<String>()
        )
    }
}
