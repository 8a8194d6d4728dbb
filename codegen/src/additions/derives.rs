//! Which generated types can have `Copy`, `Eq` and `Hash`.

use express_sema::model::*;

/// A trait that [`Config::derive`](crate::Config::derive) adds to each generated type that can have it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Derive {
    /// For the types that hold no string, binary or aggregate.
    Copy,
    /// For the types that hold no real, and with `PartialEq` for the enums of subtypes.
    Eq,
    /// For the types that hold no real, and for the enums of subtypes.
    Hash,
    /// For the enums of subtypes. All other types always have it.
    PartialEq,
}

/// Each list says of every defined type whether it has the quality.
#[derive(Default)]
pub(super) struct Derivable {
    wanted: Vec<Derive>,
    is_copy: Vec<bool>,
    has_no_real: Vec<bool>,
}

/// Whether a type has some quality, given which defined types have it.
type Quality = fn(&Type, &[bool]) -> bool;

fn is_copy(ty: &Type, defined: &[bool]) -> bool {
    match ty {
        Type::Simple(kind, _) => !matches!(kind, SimpleKind::String | SimpleKind::Binary),
        Type::Entity(_) => true,
        Type::Defined(ty) => defined[ty.index()],
        Type::Aggregate(_) | Type::Generic => false,
    }
}

fn has_no_real(ty: &Type, defined: &[bool]) -> bool {
    match ty {
        Type::Simple(kind, _) => !matches!(kind, SimpleKind::Real | SimpleKind::Number),
        Type::Entity(_) => true,
        Type::Defined(ty) => defined[ty.index()],
        Type::Aggregate(of) => has_no_real(&of.element, defined),
        Type::Generic => false,
    }
}

/// Which defined types have a quality that all their parts must have. A type that contains itself, and
/// has no other part that decides, keeps the answer `in_a_cycle`.
fn settle(schema: &Schema, quality: Quality, in_a_cycle: bool) -> Vec<bool> {
    let mut known = vec![in_a_cycle; schema.types.len()];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for id in schema.type_ids() {
            let has_it = match &schema[id].underlying {
                Underlying::Type(inner) => quality(inner, &known),
                Underlying::Enumeration(_) => true,
                Underlying::Select(members) => members.iter().all(|&member| quality(&member.into(), &known)),
            };
            has_changed |= std::mem::replace(&mut known[id.index()], has_it) != has_it;
        }
    }
    known
}

impl Derivable {
    pub fn new(schema: &Schema, wanted: &[Derive]) -> Derivable {
        if wanted.is_empty() {
            return Derivable::default();
        }
        // A select that contains itself does so through a `Box`, which is not `Copy`.
        let is_copy = settle(schema, is_copy, false);
        Derivable { wanted: wanted.to_vec(), is_copy, has_no_real: settle(schema, has_no_real, true) }
    }

    /// The wanted traits that can hold for the struct of an entity, or for a defined type.
    pub fn for_type(&self, schema: &Schema, named: Named) -> impl Iterator<Item = &'static str> {
        let holds = move |quality: Quality, defined: &[bool]| match named {
            Named::Type(ty) => defined[ty.index()],
            Named::Entity(entity) => {
                let members = schema.members(entity);
                members.iter().all(|member| !member.source.is_explicit() || quality(member.ty, defined))
            }
        };
        let copy = self.wanted.contains(&Derive::Copy) && holds(is_copy, &self.is_copy);
        let exact = |derive| self.wanted.contains(&derive) && holds(has_no_real, &self.has_no_real);
        [copy.then_some("Copy"), exact(Derive::Eq).then_some("Eq"), exact(Derive::Hash).then_some("Hash")]
            .into_iter()
            .flatten()
    }

    /// The wanted traits for an enum of subtypes. It holds only references, and is always `Copy`.
    pub fn for_kinds(&self) -> Vec<&'static str> {
        let wants = |derive| self.wanted.contains(&derive);
        let traits = [
            (wants(Derive::PartialEq) || wants(Derive::Eq)).then_some("PartialEq"),
            wants(Derive::Eq).then_some("Eq"),
            wants(Derive::Hash).then_some("Hash"),
        ];
        traits.into_iter().flatten().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trait_holds_if_it_does_for_all_parts_and_a_cycle_stops_only_copy() {
        let text = "SCHEMA s;
            TYPE a_list = LIST OF b_tree; END_TYPE;
            TYPE b_tree = SELECT (a_list, e); END_TYPE;
            TYPE c_outer = SELECT (d_mass, e); END_TYPE;
            TYPE d_mass = REAL; END_TYPE;
            ENTITY e; n : OPTIONAL INTEGER; DERIVE r : REAL := 1.0; END_ENTITY;
        END_SCHEMA;";
        let schema = crate::Loader::new().text("s.exp", text).load(None).unwrap().schema;
        let derivable = Derivable::new(&schema, &[Derive::Copy, Derive::Eq]);
        let mut all = Vec::from_iter(schema.type_ids().map(Named::Type).chain([Named::Entity(EntityId(0))]));
        all.sort_by_key(|&named| &schema.naming(named).name);
        let traits = |named| Vec::from_iter(derivable.for_type(&schema, named)).join(" ");
        assert_eq!(Vec::from_iter(all.into_iter().map(traits)), ["Eq", "Eq", "Copy", "Copy", "Copy Eq"]);
    }
}
