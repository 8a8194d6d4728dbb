//! Finds the types and fields that a user's pattern names.

use express_sema::model::*;
use proc_macro2::Ident;
use syn::ext::IdentExt;

use crate::Error;
use crate::context::Context;
use crate::names;

/// Something in the generated code that can have attributes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Target {
    Type(Named),
    /// The enum of an entity's subtypes.
    Kinds(EntityId),
    /// The field of a struct, or the variant of an enum, at this position.
    Field(Named, usize),
}

struct Candidate<'s> {
    target: Target,
    rust: String,
    /// `None` for what the schema does not declare.
    express: Option<&'s str>,
}

impl<'s> Candidate<'s> {
    fn new(target: Target, rust: &Ident, express: Option<&'s str>) -> Self {
        Candidate { target, rust: rust.unraw().to_string(), express }
    }
}

/// `*`, or prost's `.`, is all that the schema declares. A name in Rust wins over one in EXPRESS, where
/// letter case has no meaning.
fn matching(candidates: &[Candidate], pattern: &str) -> Vec<Target> {
    let those = |is_meant: &dyn Fn(&Candidate) -> bool| -> Vec<_> {
        candidates.iter().filter(|one| is_meant(one)).map(|one| one.target).collect()
    };
    if pattern == "*" {
        return those(&|one| one.express.is_some());
    }
    let by_rust_name = those(&|one| one.rust == pattern.trim_start_matches("r#"));
    if !by_rust_name.is_empty() {
        return by_rust_name;
    }
    those(&|one| one.express.is_some_and(|name| name.eq_ignore_ascii_case(pattern)))
}

/// The pattern without the dot that starts a full path in prost.
fn normalized(pattern: &str) -> &str {
    match pattern.trim() {
        "." => "*",
        pattern => pattern.strip_prefix('.').unwrap_or(pattern),
    }
}

fn no_match(pattern: &str, wanted: &str, candidates: &[Candidate]) -> Error {
    let known = candidates.iter().filter_map(|one| one.express);
    Error::NoMatch {
        name: pattern.to_owned(),
        suggestion: express_sema::suggestion(&wanted.to_lowercase(), known),
    }
}

fn generated_types<'s>(
    Context { schema, selection, names, hierarchy, .. }: &Context<'s>,
) -> Vec<Candidate<'s>> {
    let mut candidates = Vec::new();
    for &named in &selection.kept {
        candidates.push(Candidate::new(
            Target::Type(named),
            &names.of(named),
            Some(&schema.naming(named).name),
        ));
        if let Some(entity) = named.entity().filter(|&entity| !hierarchy.descendants(entity).is_empty()) {
            candidates.push(Candidate::new(Target::Kinds(entity), &names.kind(entity), None));
        }
    }
    candidates
}

/// The fields of an entity's struct, or the variants of an enumeration or a select.
fn fields_of<'s>(Context { schema, names, .. }: &Context<'s>, owner: Named) -> Vec<Candidate<'s>> {
    let fields: Vec<(Ident, &str)> = match owner {
        Named::Entity(entity) => {
            let fields = names::explicit_fields(schema, entity);
            fields.map(|(field, member)| (names::ident(&field), member.name)).collect()
        }
        Named::Type(ty) => match &schema[ty].underlying {
            Underlying::Type(_) => Vec::new(),
            Underlying::Enumeration(items) => {
                names::variants(items).into_iter().zip(items.iter().map(|item| &*item.name)).collect()
            }
            Underlying::Select(members) => {
                members.iter().map(|&member| (names.of(member), &*schema.naming(member).name)).collect()
            }
        },
    };
    let candidate =
        |(position, (rust, express))| Candidate::new(Target::Field(owner, position), &rust, Some(express));
    fields.into_iter().enumerate().map(candidate).collect()
}

/// The types that `pattern` names: at least one.
pub(super) fn types(context: &Context, pattern: &str) -> Result<Vec<Target>, Error> {
    let candidates = generated_types(context);
    let found = matching(&candidates, normalized(pattern));
    if found.is_empty() { Err(no_match(pattern, normalized(pattern), &candidates)) } else { Ok(found) }
}

/// The fields and variants that `pattern` names: at least one. It is `type.field`, or `*` for all.
pub(super) fn fields(context: &Context, pattern: &str) -> Result<Vec<Target>, Error> {
    let (owner, field) = match normalized(pattern) {
        "*" => ("*", "*"),
        path => path.split_once('.').ok_or_else(|| Error::NoMatch {
            name: pattern.to_owned(),
            suggestion: Some(format!(
                "write `*.{path}` for the fields of that name, or `{path}.*` for those of a type"
            )),
        })?,
    };
    let types = generated_types(context);
    let owners = matching(&types, owner);
    if owners.is_empty() {
        return Err(no_match(pattern, owner, &types));
    }
    let mut found = Vec::new();
    let mut passed_over = Vec::new();
    for owner in owners {
        let Target::Type(owner) = owner else {
            let suggestion = Some("the variants of an enum of subtypes take no attributes".to_owned());
            return Err(Error::NoMatch { name: pattern.to_owned(), suggestion });
        };
        let candidates = fields_of(context, owner);
        found.extend(matching(&candidates, field));
        passed_over.extend(candidates);
    }
    if found.is_empty() { Err(no_match(pattern, field, &passed_over)) } else { Ok(found) }
}
