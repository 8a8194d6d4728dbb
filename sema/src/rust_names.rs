//! The names that bindings show to a program. They are decided here, before the generator, so that
//! `diff` can compare them.
//!
//! A name depends on the EXPRESS name alone, so adding to a schema seldom renames what was there.
//! The few spellings that can still meet are told apart by underscores, the shortest first.

use heck::{ToSnakeCase, ToUpperCamelCase};
use rustc_hash::FxHashSet;

use crate::model::*;

/// What the prelude and the bindings themselves define. A glob import must not hide these.
const TAKEN_TYPES: &str = "AsMut AsRef Binary Bindings Box Clone Complex Copy Debug Default Drop Eq Err Extend Fn FnMut \
    FnOnce From FromIterator Future Hash Into IntoIterator Iterator Logical Model None Ok Option Ord PartialEq PartialOrd \
    Ref Result Self Send Sized Some String Sync ToOwned ToString TryFrom TryInto Unpin Vec";

/// Keywords that `r#` does not help.
pub const NEVER_NAMES: &str = "crate self super";

/// Methods of `Ref` itself, which would hide an attribute's.
const TAKEN_METHODS: &str = "borrow borrow_mut clamp clone clone_from clone_into cmp deref eq fmt ge gt hash into le lt max \
    min ne partial_cmp serialize to_owned to_string try_into type_id upcast";

pub fn is_in(list: &str, name: &str) -> bool {
    list.contains(name) && list.split(' ').any(|word| word == name)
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

/// `GlobalId` gives `global_id`. Every underscore stays, so a name in lower case is left as it is.
pub fn snake(spelled: &str) -> String {
    if !spelled.bytes().any(|byte| byte.is_ascii_uppercase()) {
        return spelled.to_owned();
    }
    spelled.split('_').map(ToSnakeCase::to_snake_case).collect::<Vec<_>>().join("_")
}

pub fn avoiding(taken: &str, name: String) -> String {
    if is_in(taken, name.trim_end_matches('_')) { name + "_" } else { name }
}

fn first_free(mut name: String, is_taken: impl Fn(&str) -> bool) -> String {
    while is_taken(&name) {
        name.push('_');
    }
    name
}

/// Makes the names distinct. Of those that meet, the shortest EXPRESS name keeps its Rust name.
pub fn distinct(wanted: Vec<(&str, String)>) -> Vec<String> {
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

/// The names of a schema's entities and types.
pub struct TypeNames {
    entities: usize,
    /// Of the entities, then of the types.
    all: Vec<String>,
    taken: FxHashSet<String>,
}

impl TypeNames {
    pub fn new(schema: &Schema) -> TypeNames {
        let namings = schema
            .entities
            .iter()
            .map(|entity| &entity.naming)
            .chain(schema.types.iter().map(|ty| &ty.naming));
        let wanted =
            namings.map(|naming| (naming.name.as_str(), avoiding(TAKEN_TYPES, camel(&naming.spelled))));
        let all = distinct(wanted.collect());
        TypeNames { entities: schema.entities.len(), taken: all.iter().cloned().collect(), all }
    }

    /// A struct or enum, and a select's variant for it.
    pub fn of(&self, named: Named) -> &str {
        match named {
            Named::Entity(entity) => &self.all[entity.index()],
            Named::Type(ty) => &self.all[self.entities + ty.index()],
        }
    }

    /// The enum of an entity's subtypes. It gives way to any type of the schema.
    pub fn kind(&self, entity: EntityId) -> String {
        first_free(format!("{}Kind", self.all[entity.index()]), |name| self.taken.contains(name))
    }
}

pub fn variants(items: &[Item]) -> Vec<String> {
    distinct(items.iter().map(|item| (item.name.as_str(), avoiding("Self", camel(&item.spelled)))).collect())
}

/// The names of an entity's attributes. Two that share a name each get their entity's in front.
pub fn fields(schema: &Schema, members: &[Member]) -> Vec<String> {
    let field = |member: &Member| match members.iter().filter(|other| other.name == member.name).count() {
        1 => avoiding(NEVER_NAMES, snake(member.spelled)),
        _ => format!("{}_{}", snake(&schema[member.id.entity].naming.spelled), snake(member.spelled)),
    };
    // Inherited ones come first, and keep the names that they have in their own structs.
    distinct(members.iter().map(|member| ("", field(member))).collect())
}

pub fn method(field: &str) -> String {
    avoiding(TAKEN_METHODS, field.to_owned())
}

/// The method that gives an instance's subtype. It gives way to an attribute.
pub fn kind_method(fields: &[String]) -> String {
    first_free("kind".to_owned(), |name| fields.iter().any(|field| field == name))
}

/// The method that lends the elements of a stored aggregate, if `member` is one. It gives way to an
/// attribute.
pub fn elements_method(schema: &Schema, member: &Member, field: &str, fields: &[String]) -> Option<String> {
    let is_stored = matches!(member.source, ValueSource::Explicit { .. });
    let is_aggregate = matches!(schema.plain(member.ty), Type::Aggregate(_));
    (is_stored && is_aggregate)
        .then(|| first_free(format!("{field}_iter"), |name| fields.iter().any(|field| field == name)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_underscore_stays_where_no_capital_could_show_it() {
        let names = ["product_definition", "IfcWall", "placement_3d", "m_8"];
        assert_eq!(names.map(camel), ["ProductDefinition", "IfcWall", "Placement3d", "M_8"]);
        assert_eq!(["GlobalId", "u_1"].map(snake), ["global_id", "u_1"]);
    }

    #[test]
    fn of_names_that_meet_the_shortest_keeps_its_own_whatever_the_order() {
        let wanted = |names: [&'static str; 2]| distinct(names.map(|name| (name, camel(name))).into());
        assert_eq!(wanted(["cap_3d", "cap3d"]), ["Cap3d_", "Cap3d"]);
        assert_eq!(wanted(["cap3d", "cap_3d"]), ["Cap3d", "Cap3d_"]);
    }

    fn fields_of(declarations: &str, entity: &str) -> Vec<String> {
        let schema = crate::testing::loaded(declarations).schema;
        fields(&schema, &schema.members(schema.entity_named(entity).unwrap()))
    }

    #[test]
    fn a_type_hides_nothing_of_the_prelude_and_an_enum_of_subtypes_gives_way() {
        let declarations =
            "ENTITY box; END_ENTITY; ENTITY part; END_ENTITY; TYPE part_kind = STRING; END_TYPE;";
        let schema = crate::testing::loaded(declarations).schema;
        let names = TypeNames::new(&schema);
        let [boxed, part] = ["box", "part"].map(|name| schema.entity_named(name).unwrap());
        assert_eq!(names.of(Named::Entity(boxed)), "Box_");
        assert_eq!(names.kind(part), "PartKind_");
    }

    #[test]
    fn attributes_of_one_name_get_their_entities_in_front() {
        let declarations =
            "ENTITY Left; name, size : REAL; END_ENTITY; ENTITY RightSide; Name : REAL; END_ENTITY;
        ENTITY both SUBTYPE OF (Left, RightSide); left_name, crate : REAL; END_ENTITY;";
        assert_eq!(
            fields_of(declarations, "both"),
            ["left_name", "size", "right_side_name", "left_name_", "crate_"]
        );
        assert_eq!(fields_of(declarations, "left"), ["name", "size"]);
    }

    #[test]
    fn only_a_stored_aggregate_lends_its_elements_and_that_method_gives_way() {
        let declarations = "TYPE row = LIST OF REAL; END_TYPE;
        ENTITY e; a : row; b : SET OF e; b_iter : REAL; DERIVE c : row := a; END_ENTITY;";
        let schema = crate::testing::loaded(declarations).schema;
        let members = schema.members(schema.entity_named("e").unwrap());
        let fields = fields(&schema, &members);
        let methods =
            members.iter().zip(&fields).map(|(one, field)| elements_method(&schema, one, field, &fields));
        assert_eq!(Vec::from_iter(methods), [Some("a_iter".into()), Some("b_iter_".into()), None, None]);
    }

    #[test]
    fn a_method_hides_none_of_a_reference_and_kind_gives_way() {
        assert_eq!(["upcast", "clone_", "name"].map(method), ["upcast_", "clone__", "name"]);
        assert_eq!(kind_method(&["kind".to_owned(), "kind_".to_owned()]), "kind__");
    }
}
