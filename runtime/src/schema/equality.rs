//! Whether two schemas that were loaded apart describe the same data.

use std::collections::BTreeMap;

use super::{Named, Schema, Underlying, ValueSource};

impl Schema {
    /// The name of an entity or type that one of the two lacks, or declares in another way. Rules and
    /// bounds are not compared: they judge data, and do not change how it is held.
    pub(crate) fn first_difference<'s>(&'s self, other: &'s Schema) -> Option<&'s str> {
        let ours = self.outlines();
        let theirs = other.outlines();
        ours.keys().chain(theirs.keys()).copied().find(|name| ours.get(name) != theirs.get(name))
    }

    /// For each entity and type, the words that say how its data is held.
    fn outlines(&self) -> BTreeMap<&str, Vec<String>> {
        let name = |named| self.naming(named).name.clone();
        let entities = self.entities.iter().map(|entity| {
            let supertypes = entity.supertypes.iter().map(|&supertype| name(Named::Entity(supertype)));
            let attributes = entity.declarations.iter().map(|declared| {
                let source = match declared.source {
                    ValueSource::Explicit { optional: false } => "",
                    ValueSource::Explicit { optional: true } => "OPTIONAL",
                    ValueSource::Derived(_) => "DERIVE",
                    ValueSource::Inverse(_) => "INVERSE",
                };
                format!("{} : {source} {}", declared.name, self.describe(declared.domain))
            });
            (&*entity.naming.name, supertypes.chain(attributes).collect())
        });
        let types = self.types.iter().map(|ty| {
            let mut words = match &ty.underlying {
                Underlying::Domain(domain) => vec![format!("= {}", self.describe(*domain))],
                Underlying::Enumeration(items) => {
                    items.iter().map(|&item| format!(".{}.", self[item])).collect()
                }
                Underlying::Select(members) => {
                    members.iter().map(|&member| format!("| {}", name(member))).collect()
                }
            };
            // Extensions add items and members in the order in which their schemas were read.
            words.sort();
            (&*ty.naming.name, words)
        });
        entities.chain(types).collect()
    }
}
