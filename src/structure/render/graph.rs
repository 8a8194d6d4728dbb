//! A tree as a graph, in which a shared item stands once.

use std::collections::{HashMap, HashSet};

use crate::structure::{Item, ItemId, Relation, Row, Tree};

pub(super) struct Graph<'t> {
    pub nodes: Vec<(ItemId, &'t Item)>,
    pub edges: Vec<Edge>,
}

/// From a node to one that it uses.
pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    pub relation: Relation,
    pub label: String,
}

impl Tree<'_> {
    /// Usages that differ in nothing, as a CAD system's six bolts do, are one edge.
    pub(super) fn graph(&self) -> Graph<'_> {
        let mut nodes = Vec::new();
        let mut positions = HashMap::new();
        let language = self.options.language;
        let mut groups: Vec<(&Row, usize)> = Vec::new();
        let mut places = HashMap::new();
        let mut seen = HashSet::new();
        for row in &self.rows {
            if *positions.entry(row.id).or_insert(nodes.len()) == nodes.len() {
                nodes.push((row.id, row.item));
            }
            // Each usage has a quantity of its own, so its address tells a usage that is listed again.
            if row.from.is_some() && seen.insert(std::ptr::from_ref(row.quantity)) {
                let place = *places
                    .entry((
                        row.from,
                        row.id,
                        row.relation,
                        row.usage_notes(language),
                        language.amount(row.quantity),
                    ))
                    .or_insert(groups.len());
                groups.resize(groups.len().max(place + 1), (row, 0));
                groups[place].1 += 1;
            }
        }
        let edge = |(row, count): (&Row, usize)| {
            let above = positions[&row.from.unwrap_or(row.id)];
            let below = positions[&row.id];
            let amount = match (count, row.quantity.value) {
                (1, _) => language.amount(row.quantity),
                (_, Some(1.0)) => format!("{count}{}", &language.amount(row.quantity)[1..]),
                _ => format!("{count} × {}", language.amount(row.quantity)),
            };
            let note = row.usage_notes(language).join(", ");
            let (from, to) = if self.is_inverted { (below, above) } else { (above, below) };
            Edge {
                from,
                to,
                relation: row.relation,
                label: if note.is_empty() { amount } else { format!("{amount}, {note}") },
            }
        };
        Graph { edges: groups.into_iter().map(edge).collect(), nodes }
    }
}
