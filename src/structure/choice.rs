//! Puts the elements of chosen solutions in the place of what they realize.

use rustc_hash::FxHashMap;

use super::data::Node;
use super::extract::{Reader, version_of};
use super::solutions::Element;
use super::{ItemId, Link, Notes, Organization, Relation};
use crate::gost_r_2_525::EskdSource;

/// By the version that is realized: its definition, and a solution with those that it refines.
pub(super) type ChosenSolutions<'d> = FxHashMap<u64, (Node<'d>, Vec<Node<'d>>)>;

impl<'d> Reader<'d> {
    /// `id` or `id@version` for each solution of the file.
    pub fn solution_names(&self) -> Vec<(Node<'d>, [String; 2])> {
        let named = |&(_, definition): &(_, Node<'d>)| {
            let solution = self.solutions.solution(definition, 0)?;
            Some((definition, [format!("{}@{}", solution.id, solution.version), solution.id]))
        };
        self.solutions.bases.iter().filter_map(named).collect()
    }

    pub fn choose(&self, wanted: &[String]) -> ChosenSolutions<'d> {
        let mut chosen = ChosenSolutions::default();
        let names = if wanted.is_empty() { Vec::new() } else { self.solution_names() };
        for (solution, _) in
            names.into_iter().filter(|(_, names)| names.iter().any(|name| wanted.contains(name)))
        {
            let (chain, Some(base)) = self.solutions.lineage(solution) else {
                solution.strict().fail::<()>("", "this solution refines itself, and realizes nothing");
                continue;
            };
            let Some((version, _)) = version_of(base) else { continue };
            let has =
                |chain: &[Node], solution: Node| chain.iter().any(|other| other.name() == solution.name());
            match chosen.get(&version.name()) {
                Some((_, earlier)) if has(earlier, solution) => {}
                Some((_, earlier)) if !has(&chain, earlier[0]) => {
                    let message = format!(
                        "this solution and #{} exclude each other; choose one, with @VERSION if need be",
                        earlier[0].name()
                    );
                    solution.strict().fail::<()>("", message);
                }
                _ => drop(chosen.insert(version.name(), (base, chain))),
            }
        }
        chosen
    }

    /// The item consists of the elements alone. If it is one of them itself, or there are none, it keeps what it has;
    /// and a supplier's solution that has none makes it bought.
    pub fn realize(&mut self, id: ItemId, version: u64, chain: &[Node<'d>]) {
        let elements = Vec::from_iter(chain.iter().flat_map(|&solution| self.solutions.elements(solution)));
        let (own, parts): (Vec<_>, Vec<_>) = elements
            .into_iter()
            .partition(|element| version_of(element.part).is_some_and(|(of, _)| of.name() == version));
        let mut links = Vec::new();
        for Element { part, quantity, is_selected } in parts {
            if quantity.value.is_some_and(|value| value <= 0.0) {
                chain[0].strict().fail::<()>(
                    "",
                    format!("the quantity of its element #{} is not above zero", part.name()),
                );
            }
            let Some(to) = self.item(part.strict()) else { continue };
            self.items[to.0].is_used = true;
            links.push(Link {
                to,
                relation: Relation::Component,
                position: String::new(),
                quantity,
                ranking: None,
                is_counted: true,
                notes: Notes { is_selected, ..Notes::default() },
            });
        }
        let supplier = chain
            .iter()
            .filter_map(|&solution| self.solutions.solution(solution, 0))
            .map(|solution| solution.supplier)
            .find(|name| !name.is_empty());
        let item = &mut self.items[id.0];
        if let Some(name) = supplier.filter(|_| links.is_empty()) {
            item.source = Some(EskdSource::Bought);
            item.organizations.push(Organization { name, role: "supplier".to_owned() });
        }
        if own.is_empty() && !links.is_empty() {
            item.links.clear();
        }
        item.is_assembly |= !links.is_empty();
        item.links.splice(0..0, links);
    }
}
