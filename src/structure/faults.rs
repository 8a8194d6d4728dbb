//! What makes a structure untrustworthy: a fault in an instance that it was read from, an instance of
//! an unknown entity that may belong to it, or a record that could not be read.

use express_runtime::{Findings, Kind, Parameter};
use rustc_hash::FxHashSet;

use super::data::{Data, Node};
use super::view::*;

/// A name that is nearly one of these is a misspelling, in a file of any schema.
const COUNTED: [Entity; 9] = [
    assembly_component_usage::ENTITY,
    assembly_component_usage_substitute::ENTITY,
    assembly_component_usage_substitute_with_ranking::ENTITY,
    applied_effectivity_assignment::ENTITY,
    dated_effectivity::ENTITY,
    next_assembly_usage_occurrence::ENTITY,
    product_definition_effectivity::ENTITY,
    quantified_assembly_component_usage::ENTITY,
    serial_numbered_effectivity::ENTITY,
];

fn is_misspelt(entity: &str) -> bool {
    COUNTED
        .into_iter()
        .map(Entity::name)
        .any(|name| name.len().abs_diff(entity.len()) <= 2 && strsim::damerau_levenshtein(name, entity) <= 2)
}

fn count_references(value: &Parameter, among: &FxHashSet<u64>) -> usize {
    match value {
        Parameter::Reference(name) => usize::from(among.contains(name)),
        Parameter::List(items) => items.iter().map(|item| count_references(item, among)).sum(),
        _ => 0,
    }
}

impl Data<'_> {
    /// Everything that has been found, once all has been read.
    pub fn finish(&self) -> Findings {
        self.unknown_instances();
        let mut read = Vec::from_iter(self.read.take());
        read.sort_unstable();
        let (known, partly_known): (Vec<_>, Vec<_>) = read
            .into_iter()
            .filter_map(|name| self.node(name))
            .partition(|node| node.class.foreign.is_empty() && node.class.unknown.is_empty());
        partly_known.into_iter().for_each(check_foreign);

        let mut all = Findings::default();
        // The editions of the protocols differ in what is optional. What is needed has been asked for.
        let is_unset = |name, path: &String| {
            self.store.instance(name).and_then(|one| one.attribute(path)) == Some(Parameter::Unset)
        };
        let faults =
            self.store.structural_faults(known.into_iter().map(Node::name)).into_iter().filter(|fault| {
                !(self.is_cad
                    && fault
                        .instance
                        .zip(fault.path.as_ref())
                        .is_some_and(|(name, path)| is_unset(name, path)))
            });
        let mut places = FxHashSet::default();
        for finding in faults.chain(self.findings.take()) {
            if places.insert((finding.instance, finding.path.clone(), finding.severity))
                || !finding.is_error()
            {
                all.push(finding);
            }
        }
        all
    }

    /// A record that could not be read may have been a usage.
    pub fn lost_records(&self) -> impl Iterator<Item = &express_runtime::Finding> {
        self.store.unread().errors().filter(|error| error.kind == Kind::Syntax)
    }

    fn unknown_instances(&self) {
        let names = |entity| self.all(entity).into_iter().map(Node::name).collect::<FxHashSet<_>>();
        let definitions = names(product_definition::ENTITY);
        let usages = names(product_definition_usage::ENTITY);
        let is_own_schema = self.store.header().schemas.iter().all(|name| self.store.schema().accepts(name));
        for class in self.classes.values() {
            let Some(entity) =
                class.unknown.iter().find(|entity| is_misspelt(entity)).or(class.unknown.first())
            else {
                continue;
            };
            let is_misspelt = is_misspelt(entity);
            for (_, instance) in class.members.iter().filter(|member| is_misspelt || !member.1.is_known()) {
                let mut values: Vec<_> =
                    instance.records().into_iter().flat_map(|record| record.parameters).collect();
                values.extend(instance.strays().into_iter().map(|key| key.1));
                let count = |among| values.iter().map(|value| count_references(value, among)).sum::<usize>();
                let may_count = count(&definitions) > 1 || count(&usages) > usize::from(self.is_cad);
                let is_worth_a_word = !self.is_cad && is_own_schema && !entity.starts_with('!');
                let Some(node) = (is_misspelt || may_count || is_worth_a_word)
                    .then(|| self.node(instance.name()))
                    .flatten()
                else {
                    continue;
                };
                if is_misspelt || may_count && !self.is_cad {
                    node.fail::<()>("", self.lacks(entity));
                } else if !may_count {
                    node.warn(format!("{}; left out", self.lacks(entity)));
                } else if !values.iter().any(|value| matches!(value, Parameter::List(_))) {
                    node.warn("it relates definitions or usages in a way that is not known; left out");
                }
            }
        }
        self.findings.borrow_mut().sort_by_key(|finding| (finding.line, finding.instance));
    }
}

/// What validation would say of an instance, if the schema had all its entities.
fn check_foreign(node: Node) {
    let data = node.data;
    let class = node.class;
    let records = node.instance.records();
    let is_attribute = |key: &str| {
        class.foreign.iter().flat_map(|foreign| foreign.attributes).any(|attribute| attribute.has_key(key))
    };
    let fault = match (&class.unknown[..], &class.foreign[..], &records[..]) {
        ([unknown, ..], ..) => {
            (!data.is_cad || node.is_a(product_definition_usage::ENTITY)).then(|| data.lacks(unknown))
        }
        (_, [only], [record]) if ![0, only.attributes.len()].contains(&record.parameters.len()) => {
            Some(format!(
                "{} takes {} parameters, found {}",
                record.keyword,
                only.attributes.len(),
                record.parameters.len()
            ))
        }
        _ => {
            let stray = node.instance.strays().into_iter().find(|key| !is_attribute(key.0));
            stray.map(|(key, _)| format!("\"{}\" is not an attribute of this entity", key.escape_debug()))
        }
    };
    if let Some(fault) = fault {
        node.fail::<()>("", fault);
    }
}
