//! The modules of rules and functions, and the table by which the runtime finds a rule.

use std::collections::{BTreeMap, BTreeSet};

use express_sema::model::RoutineId;
use rustc_hash::FxHashMap;

use super::text::module;
use super::threads::print_all;
use super::{ALLOW, Context, Emitter, Uses};
use crate::rules::Item;

/// Rules are translated as they are written, idle variables and all.
const ALLOW_IN_RULES: &str =
    "#[allow(unused_variables, unused_assignments, unused_mut, unreachable_patterns)]";

const IMPORTS: &str = "use ::express_runtime::Logical;
use ::express_runtime::__private::{AggregateKind, Cx, Helper, Match, Named, Step, Val};
use super::{functions, ids};";

/// More routines get a module for each first letter, since rustc gives one module to one core.
const MOST_IN_ONE_MODULE: usize = 500;

pub(super) struct Routines {
    /// In order of name.
    routines: Vec<(RoutineId, Item)>,
    functions: Vec<Item>,
}

impl Routines {
    /// The selected rules, and all that they and the attributes use.
    pub fn new(context: &Context, uses: &mut Uses) -> Routines {
        uses.routines.extend(context.selection.routines(context.schema));
        let mut routines = Vec::new();
        let mut functions = Vec::new();
        let mut done_routines = BTreeSet::new();
        let mut done_functions = BTreeSet::new();
        loop {
            uses.add_derivations(context.schema);
            let new_routines =
                Vec::from_iter(uses.routines.iter().copied().filter(|&id| done_routines.insert(id)));
            let new_functions =
                Vec::from_iter(uses.functions.iter().copied().filter(|&id| done_functions.insert(id)));
            if new_routines.is_empty() && new_functions.is_empty() {
                break;
            }
            routines.extend(new_routines.iter().copied().zip(print_all(
                context,
                &new_routines,
                uses,
                Emitter::routine,
            )));
            functions.extend(print_all(context, &new_functions, uses, Emitter::function));
        }
        routines.sort_by_key(|(id, _)| (&context.schema[*id].name, *id));
        functions.sort_by(|first, second| first.name.cmp(&second.name));
        Routines { routines, functions }
    }

    fn module_of(&self, routine: &Item) -> String {
        let letter = &routine.name.trim_start_matches("r#")[..1];
        if self.routines.len() > MOST_IN_ONE_MODULE { format!("rules_{letter}") } else { "rules".to_owned() }
    }

    /// A routine that has the code of an earlier one is another name for that.
    pub fn modules(&self) -> String {
        let mut modules = BTreeMap::<String, Vec<String>>::new();
        let mut firsts = FxHashMap::default();
        for (_, routine @ Item { docs, name, code }) in &self.routines {
            let first: &Item = firsts.entry(code.split_once('{').map(|parts| parts.1)).or_insert(routine);
            modules.entry(self.module_of(routine)).or_default().push(if first.name == *name {
                format!("{docs}{code}")
            } else {
                format!("{docs}pub use super::{}::{} as {name};", self.module_of(first), first.name)
            });
        }
        let functions =
            self.functions.iter().map(|Item { docs, code, .. }| format!("{docs}{code}")).collect();
        let attributes = format!("{ALLOW}\n{ALLOW_IN_RULES}");
        let all = modules.into_iter().chain([("functions".to_owned(), functions)]);
        Vec::from_iter(all.map(|(name, items)| module(&attributes, &format!("mod {name}"), IMPORTS, items)))
            .join("\n")
    }

    pub fn table(&self) -> String {
        let count = self.routines.iter().map(|(id, _)| id.index() + 1).max().unwrap_or(0);
        let mut entries = vec!["    None,\n".to_owned(); count];
        for (id, routine) in &self.routines {
            entries[id.index()] =
                format!("    Some(super::{}::{}),\n", self.module_of(routine), routine.name);
        }
        format!("pub static ROUTINES: [Option<Routine>; {count}] = [\n{}];\n", entries.concat())
    }
}
