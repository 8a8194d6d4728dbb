//! Every Rust name is decided here.
//!
//! A name depends on the EXPRESS name alone, so adding to a schema seldom renames what was there.
//! The few spellings that can still meet are told apart by underscores, the shortest first.

mod values;

use express_sema::model::*;
use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};
use rustc_hash::FxHashSet;

pub(crate) use values::{of_element, of_value};

/// What the prelude and the bindings themselves define. A glob import must not hide these.
const TAKEN_TYPES: &str = "AsMut AsRef Binary Bindings Box Clone Complex Copy Debug Default Drop Eq Err Extend Fn FnMut \
    FnOnce From FromIterator Future Hash Into IntoIterator Iterator Logical Model None Ok Option Ord PartialEq PartialOrd \
    Ref Result Self Send Sized Some String Sync ToOwned ToString TryFrom TryInto Unpin Vec";

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final fn for \
    gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try type \
    typeof unsafe unsized use virtual where while yield";

/// Keywords that `r#` does not help.
const NEVER_NAMES: &str = "crate self super";

/// Methods of `Ref` itself, which would hide an attribute's.
const TAKEN_METHODS: &str = "borrow borrow_mut clamp clone clone_from clone_into cmp deref eq fmt ge gt hash into le lt max \
    min ne partial_cmp serialize to_owned to_string try_into type_id upcast";

/// What the code of a rule calls its own things.
const TAKEN_VARIABLES: &str = "arguments cx this";

fn is_in(list: &str, name: &str) -> bool {
    list.split(' ').any(|word| word == name)
}

pub(crate) fn ident(name: &str) -> Ident {
    if is_in(KEYWORDS, name) {
        Ident::new_raw(name, Span::call_site())
    } else {
        Ident::new(name, Span::call_site())
    }
}

/// `product_definition` and `ProductDefinition` give `ProductDefinition`. An underscore stays where
/// no capital could show it, as in `M_8`; but `placement_3d` gives `Placement3d`.
fn camel(spelled: &str) -> String {
    let mut name = String::new();
    for (index, word) in spelled.split('_').enumerate() {
        if index > 0 && !word.bytes().any(|b| b.is_ascii_alphabetic()) {
            name.push('_');
        }
        name.push_str(&word.to_upper_camel_case());
    }
    name
}

fn snake(spelled: &str) -> String {
    spelled.split('_').map(ToSnakeCase::to_snake_case).collect::<Vec<_>>().join("_")
}

fn avoiding(taken: &str, name: String) -> String {
    if is_in(taken, name.trim_end_matches('_')) { name + "_" } else { name }
}

fn yielding(mut name: String, is_taken: impl Fn(&str) -> bool) -> String {
    while is_taken(&name) {
        name.push('_');
    }
    name
}

/// Makes the names distinct. Of those that meet, the shortest EXPRESS name keeps its Rust name.
fn distinct(wanted: Vec<(&str, String)>) -> Vec<String> {
    let mut order: Vec<_> = (0..wanted.len()).collect();
    order.sort_by_key(|&at| (wanted[at].0.len(), wanted[at].0));
    let mut taken = FxHashSet::default();
    let losers: Vec<_> = order.into_iter().filter(|&at| !taken.insert(wanted[at].1.clone())).collect();
    let mut names: Vec<_> = wanted.into_iter().map(|entry| entry.1).collect();
    for at in losers {
        while !taken.insert(names[at].clone()) {
            names[at].push('_');
        }
    }
    names
}

/// The names of the whole schema. They do not depend on which parts get code.
pub(crate) struct Names {
    entities: usize,
    /// Of the entities, then of the types.
    types: Vec<String>,
    /// Those of `types`, which an enum of subtypes must not take.
    taken: FxHashSet<String>,
    routines: Vec<String>,
    functions: Vec<String>,
}

impl Names {
    pub fn new(schema: &Schema) -> Names {
        let namings = schema
            .entities
            .iter()
            .map(|entity| &entity.naming)
            .chain(schema.types.iter().map(|ty| &ty.naming));
        let function = |name| (name, avoiding(NEVER_NAMES, str::replace(name, '.', "_")));
        let wanted =
            namings.map(|naming| (naming.name.as_str(), avoiding(TAKEN_TYPES, camel(&naming.spelled))));
        let types = distinct(wanted.collect());
        Names {
            entities: schema.entities.len(),
            taken: types.iter().cloned().collect(),
            types,
            routines: distinct(schema.routines.iter().map(|routine| function(&routine.name)).collect()),
            functions: distinct(schema.functions.iter().map(|one| function(&one.name)).collect()),
        }
    }

    /// A struct or enum, and a select's variant for it.
    pub fn of(&self, named: Named) -> Ident {
        ident(match named {
            Named::Entity(entity) => &self.types[entity.index()],
            Named::Type(ty) => &self.types[self.entities + ty.index()],
        })
    }

    /// The enum of an entity's subtypes. It gives way to any type of the schema.
    pub fn kind(&self, entity: EntityId) -> Ident {
        ident(&yielding(format!("{}Kind", self.types[entity.index()]), |name| self.taken.contains(name)))
    }

    pub fn routine(&self, routine: RoutineId) -> Ident {
        ident(&self.routines[routine.index()])
    }

    pub fn constant(&self, routine: RoutineId) -> Ident {
        id(&self.routines[routine.index()])
    }

    pub fn function(&self, function: FunctionId) -> Ident {
        ident(&self.functions[function.index()])
    }
}

pub(crate) fn variants(items: &[Item]) -> Vec<Ident> {
    let names = distinct(
        items.iter().map(|item| (item.name.as_str(), avoiding("Self", camel(&item.spelled)))).collect(),
    );
    names.iter().map(|name| ident(name)).collect()
}

/// The names of an entity's attributes. Two that share a name each get their entity's in front.
pub(crate) fn fields(schema: &Schema, members: &[Member]) -> Vec<String> {
    let field = |member: &Member| match members.iter().filter(|other| other.name == member.name).count() {
        1 => avoiding(NEVER_NAMES, snake(member.spelled)),
        _ => format!("{}_{}", snake(&schema[member.id.entity].naming.spelled), snake(member.spelled)),
    };
    // Inherited ones come first, and keep the names that they have in their own structs.
    distinct(members.iter().map(|member| ("", field(member))).collect())
}

pub(crate) fn method(field: &str) -> Ident {
    ident(&avoiding(TAKEN_METHODS, field.to_owned()))
}

/// The method that gives an instance's subtype. It gives way to an attribute.
pub(crate) fn kind_method(fields: &[String]) -> Ident {
    ident(&yielding("kind".to_owned(), |name| fields.iter().any(|field| field == name)))
}

pub(crate) fn role(field: &str) -> Ident {
    ident(&field.to_ascii_uppercase())
}

/// A variable of a rule: the first wanted name that is free, or else the first with a number.
pub(crate) fn local(wanted: &[String], is_taken: impl Fn(&str) -> bool) -> String {
    let allowed = |name: &String| avoiding(TAKEN_VARIABLES, avoiding(NEVER_NAMES, name.clone()));
    let numbered = (2..).map(|number| format!("{}_{number}", wanted[0]));
    wanted.iter().map(allowed).chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
}

/// The module of `ids` that has an entity's attributes.
pub(crate) fn id_module(entity: &str) -> Ident {
    ident(&avoiding(NEVER_NAMES, entity.to_owned()))
}

/// The constant for the id of an entity, type, attribute or constant.
pub(crate) fn id(name: &str) -> Ident {
    ident(&name.to_ascii_uppercase())
}
