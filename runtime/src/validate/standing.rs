//! Whether the schema lets an instance exist, by how it interfaces its entities (ISO 10303-11, 11).

use rustc_hash::FxHashSet;

use super::Checker;
use crate::Code;
use crate::schema::{Naming, Standing};
use crate::store::InstanceId;

/// The interface that would make a declaration the schema's own.
pub(super) fn interface_for(naming: &Naming) -> String {
    let (schema, name) = naming.qualified.split_once('.').unwrap_or_default();
    format!("`USE FROM {} ({});`", schema.to_lowercase(), name.to_lowercase())
}

impl Checker<'_> {
    /// For an instance that is not independent.
    #[cold]
    pub(super) fn standing(&mut self, id: InstanceId) {
        let schema = self.cx.schema;
        let shape = self.cx.store.shape(id);
        let Some(entity) =
            shape.leaves.iter().map(|&leaf| &schema[leaf]).find(|leaf| leaf.standing == shape.standing)
        else {
            return;
        };
        let fault = match shape.standing {
            Standing::Foreign => "has no instances in",
            _ if self.is_used_by_independent(id) => return,
            _ => "can exist only where another instance uses it, in",
        };
        self.fault(id, Code::NotInterfaced, None, || {
            let name = &entity.naming.name;
            let interface = interface_for(&entity.naming);
            format!("{name} {fault} the schema {}, which lacks {interface}", schema.name())
        });
    }

    /// Whether an independent instance uses it, directly or through others.
    fn is_used_by_independent(&mut self, id: InstanceId) -> bool {
        let store = self.cx.store;
        let mut path = vec![(id, 0)];
        let mut seen = FxHashSet::from_iter([id]);
        while let Some((last, tried)) = path.last_mut() {
            let known = self.used_by_independent.get(last).copied();
            if known == Some(true) || store.shape(*last).standing == Standing::Independent {
                self.used_by_independent.extend(path.into_iter().map(|(id, _)| (id, true)));
                return true;
            }
            let user = store.uses(*last).get(*tried).filter(|_| known.is_none()).map(|entry| entry.by);
            *tried += 1;
            match user {
                Some(user) => path.extend(seen.insert(user).then_some((user, 0))),
                None => drop(path.pop()),
            }
        }
        self.used_by_independent.extend(seen.into_iter().map(|id| (id, false)));
        false
    }
}
