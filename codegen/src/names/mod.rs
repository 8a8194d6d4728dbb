//! The identifiers of generated code. Sema's `rust_names` decides those that a program sees.

mod values;

use std::sync::LazyLock;

use express_sema::model::*;
pub(crate) use express_sema::rust_names::fields;
use express_sema::rust_names::{self, NEVER_NAMES, TypeNames, avoiding, distinct};
use rustc_hash::FxHashSet;

pub(crate) use values::{of_element, of_value};

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final fn for \
    gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try type \
    typeof unsafe unsized use virtual where while yield";

/// What the code of a rule calls its own things.
const TAKEN_VARIABLES: &str = "arguments cx this";

pub(crate) fn ident(name: &str) -> String {
    static WORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| KEYWORDS.split(' ').collect());
    if WORDS.contains(name) { format!("r#{name}") } else { name.to_owned() }
}

/// The names of the whole schema. They do not depend on which parts get code.
pub(crate) struct Names {
    types: TypeNames,
    routines: Vec<String>,
    functions: Vec<String>,
}

impl Names {
    pub fn new(schema: &Schema) -> Names {
        let function = |name| (name, avoiding(NEVER_NAMES, str::replace(name, '.', "_")));
        Names {
            types: TypeNames::new(schema),
            routines: distinct(schema.routines.iter().map(|routine| function(&routine.name)).collect()),
            functions: distinct(schema.functions.iter().map(|one| function(&one.name)).collect()),
        }
    }

    pub fn of(&self, named: Named) -> String {
        ident(self.types.of(named))
    }

    pub fn kind(&self, entity: EntityId) -> String {
        ident(&self.types.kind(entity))
    }

    pub fn routine(&self, routine: RoutineId) -> String {
        ident(&self.routines[routine.index()])
    }

    pub fn constant(&self, routine: RoutineId) -> String {
        id(&self.routines[routine.index()])
    }

    pub fn function(&self, function: FunctionId) -> String {
        ident(&self.functions[function.index()])
    }
}

pub(crate) fn variants(items: &[Item]) -> Vec<String> {
    rust_names::variants(items).iter().map(|name| ident(name)).collect()
}

pub(crate) fn method(field: &str) -> String {
    ident(&rust_names::method(field))
}

pub(crate) fn kind_method(fields: &[String]) -> String {
    ident(&rust_names::kind_method(fields))
}

pub(crate) fn role(field: &str) -> String {
    ident(&field.to_ascii_uppercase())
}

/// A variable of a rule: the first wanted name that is free, or else the first with a number.
pub(crate) fn local(wanted: &[String], is_taken: impl Fn(&str) -> bool) -> String {
    let allowed = |name: &String| avoiding(TAKEN_VARIABLES, avoiding(NEVER_NAMES, name.clone()));
    let numbered = (2..).map(|number| format!("{}_{number}", wanted[0]));
    wanted.iter().map(allowed).chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
}

/// The module of `ids` that has an entity's attributes.
pub(crate) fn id_module(entity: &str) -> String {
    ident(&avoiding(NEVER_NAMES, entity.to_owned()))
}

/// The constant for the id of an entity, type, attribute or constant.
pub(crate) fn id(name: &str) -> String {
    ident(&name.to_ascii_uppercase())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_keyword_is_raw_unless_that_does_not_help() {
        assert_eq!(["type", "gen", "self", "part"].map(id_module), ["r#type", "r#gen", "self_", "part"]);
    }

    #[test]
    fn a_variable_takes_the_first_free_name_and_none_of_the_rule_itself() {
        let wanted = ["size", "bolt_size"].map(str::to_owned);
        assert_eq!(local(&wanted, |name| name == "size"), "bolt_size");
        assert_eq!(local(&wanted, |name| name.ends_with("size")), "size_2");
        assert_eq!(local(&["cx".to_owned()], |_| false), "cx_");
    }
}
