//! The identifiers of generated code. Sema's `rust_names` decides those that a program sees.

mod values;

use std::sync::LazyLock;

use express_sema::model::*;
pub(crate) use express_sema::rust_names::fields;
use express_sema::rust_names::{self, NEVER_NAMES, TypeNames, avoiding, distinct, snake};
use proc_macro2::{Ident, Span};
use rustc_hash::FxHashSet;

pub(crate) use values::{of_element, of_value};

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final fn for \
    gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try type \
    typeof unsafe unsized use virtual where while yield";

/// What the code of a rule calls its own things.
const TAKEN_VARIABLES: &str = "arguments body cx";

fn is_keyword(name: &str) -> bool {
    static WORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| KEYWORDS.split(' ').collect());
    WORDS.contains(name)
}

/// The identifier of that name, which is raw if the name is a keyword.
pub(crate) fn ident(name: &str) -> Ident {
    if is_keyword(name) {
        Ident::new_raw(name, Span::call_site())
    } else {
        Ident::new(name, Span::call_site())
    }
}

/// The names of the whole schema. They do not depend on which parts get code.
pub(crate) struct Names {
    types: TypeNames,
    /// In snake case, as all that follow are. Those of the entities, and then of the types.
    declarations: Vec<String>,
    /// By entity, of the attributes that it declares.
    attributes: Vec<Vec<String>>,
    routines: Vec<String>,
    functions: Vec<String>,
}

/// A different name in snake case for each of these spellings.
fn snake_names<'s>(spellings: impl Iterator<Item = &'s String>) -> Vec<String> {
    let wanted = |spelled: &'s String| (&**spelled, avoiding(NEVER_NAMES, snake(&spelled.replace('.', "_"))));
    distinct(spellings.map(wanted).collect())
}

impl Names {
    pub fn new(schema: &Schema) -> Names {
        let entities = schema.entities.iter().map(|entity| &entity.naming.spelled);
        let attributes = |entity: &Entity| snake_names(entity.attributes.iter().map(|one| &one.spelled));
        Names {
            types: TypeNames::new(schema),
            declarations: snake_names(entities.chain(schema.types.iter().map(|ty| &ty.naming.spelled))),
            attributes: schema.entities.iter().map(attributes).collect(),
            routines: snake_names(schema.routines.iter().map(|routine| &routine.spelled)),
            functions: snake_names(schema.functions.iter().map(|function| &function.spelled)),
        }
    }

    /// A struct or enum, and a variant for it.
    pub fn of(&self, named: Named) -> Ident {
        ident(self.types.of(named))
    }

    /// The enum of an entity's subtypes.
    pub fn kind(&self, entity: EntityId) -> Ident {
        ident(&self.types.kind(entity))
    }

    /// The constant in `ids` for an entity or a type.
    pub fn id(&self, named: Named) -> Ident {
        constant(match named {
            Named::Entity(entity) => &self.declarations[entity.index()],
            Named::Type(ty) => &self.declarations[self.attributes.len() + ty.index()],
        })
    }

    /// The module of `ids` that has an entity's attributes.
    pub fn id_module(&self, entity: EntityId) -> Ident {
        ident(&self.declarations[entity.index()])
    }

    /// The constant for an attribute, in the module of its entity.
    pub fn attribute_id(&self, id: AttributeId) -> Ident {
        constant(&self.attributes[id.entity.index()][id.position as usize])
    }

    pub fn routine(&self, routine: RoutineId) -> Ident {
        ident(&self.routines[routine.index()])
    }

    /// The constant in `ids::Constant` for a `CONSTANT`.
    pub fn constant(&self, routine: RoutineId) -> Ident {
        constant(&self.routines[routine.index()])
    }

    pub fn function(&self, function: FunctionId) -> Ident {
        ident(&self.functions[function.index()])
    }

    /// The constant in `ids::Function` for a function.
    pub fn function_id(&self, function: FunctionId) -> Ident {
        constant(&self.functions[function.index()])
    }
}

fn constant(snake_name: &str) -> Ident {
    ident(&snake_name.to_ascii_uppercase())
}

/// The fields of an entity's struct, each with its name.
pub(crate) fn explicit_fields(
    schema: &Schema,
    entity: EntityId,
) -> impl Iterator<Item = (String, Member<'_>)> {
    let members = schema.members(entity);
    fields(schema, &members).into_iter().zip(members).filter(|(_, member)| member.source.is_explicit())
}

pub(crate) fn variants(items: &[Item]) -> Vec<Ident> {
    rust_names::variants(items).iter().map(|name| ident(name)).collect()
}

pub(crate) fn method(field: &str) -> Ident {
    ident(&rust_names::method(field))
}

pub(crate) fn elements_method(
    schema: &Schema,
    member: &Member,
    field: &str,
    fields: &[String],
) -> Option<Ident> {
    rust_names::elements_method(schema, member, field, fields).map(|name| ident(&name))
}

pub(crate) fn kind_method(fields: &[String]) -> Ident {
    ident(&rust_names::kind_method(fields))
}

pub(crate) fn role(field: &str) -> Ident {
    constant(field)
}

/// The names to try for `SELF` in the routine `owner.label`: the last word of the owner, as `date` is of
/// `calendar_date`, or the last two if that is a keyword. `3d` and the like are passed over, and so is all from a
/// preposition on: a `measure_with_unit` is a measure.
pub(crate) fn of_this(routine: &str) -> Vec<String> {
    let owner = snake(routine.split('.').next().unwrap_or_default());
    let is_word = |word: &&str| word.len() > 2 && word.bytes().all(|byte| byte.is_ascii_lowercase());
    let is_preposition = |word: &&str| "at by for from in of on to with".split(' ').any(|one| one == *word);
    let words = owner.split('_').take_while(|word| !is_preposition(word)).filter(is_word);
    let name = match words.collect::<Vec<_>>()[..] {
        [.., before, last] if is_keyword(last) => Some(format!("{before}_{last}")),
        [.., last] if !is_keyword(last) => Some(last.to_owned()),
        _ => None,
    };
    name.into_iter().chain(["this".to_owned()]).collect()
}

/// A variable of a rule: the first wanted name that is free, or else the first with a number.
pub(crate) fn local(wanted: &[String], is_taken: impl Fn(&str) -> bool) -> String {
    let allowed = |name: &String| avoiding(TAKEN_VARIABLES, avoiding(NEVER_NAMES, name.clone()));
    let numbered = (2..).map(|number| format!("{}_{number}", wanted[0]));
    wanted.iter().map(allowed).chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_keyword_is_raw_unless_that_does_not_help() {
        let names = snake_names(["type", "gen", "self", "IfcWall.WR1"].map(str::to_owned).iter());
        let idents: Vec<_> = names.iter().map(|name| ident(name)).collect();
        assert_eq!(idents, ["r#type", "r#gen", "self_", "ifc_wall_wr1"]);
    }

    #[test]
    fn self_is_named_after_the_end_of_its_entity() {
        let routines = [
            "calendar_date.wr1",
            "IfcPolyLoop.wr1",
            "axis2_placement_3d.p",
            "second_in_minute.wr1",
            "type.wr1",
            "e.w",
        ];
        assert_eq!(
            routines.map(|one| of_this(one).remove(0)),
            ["date", "poly_loop", "placement", "second", "this", "this"]
        );
    }

    #[test]
    fn a_variable_takes_the_first_free_name_and_none_of_the_rule_itself() {
        let wanted = ["size", "bolt_size"].map(str::to_owned);
        assert_eq!(local(&wanted, |name| name == "size"), "bolt_size");
        assert_eq!(local(&wanted, |name| name.ends_with("size")), "size_2");
        assert_eq!(local(&["cx".to_owned()], |_| false), "cx_");
    }
}
