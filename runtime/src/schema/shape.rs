//! The layout of the instances that have one set of entities, simple or complex.

use std::ops::Range;
use std::sync::{Arc, PoisonError};

use super::*;
use crate::bits::BitSet;

#[derive(Debug, Default)]
pub(crate) struct Shape {
    /// The entities that are not supertypes of others here, in alphabetical order.
    pub leaves: Vec<EntityId>,
    /// Their names, joined by `+`.
    pub name: String,
    /// Every entity, supertypes first, with its slots. That is the order of a simple record.
    pub parts: Vec<Part>,
    pub slots: Vec<Slot>,
    /// Every attribute, stored or not.
    pub attributes: Vec<Member>,
    /// The `WHERE` rules, inverse cardinalities and checks of derived values that apply.
    pub rules: Vec<RuleId>,
    /// Why this combination is not legal.
    pub fault: Option<String>,
    pub standing: Standing,
    /// Whether [`Slot::is_real_in_part21`] holds for any.
    pub has_integers_as_reals: bool,
    entities: BitSet,
    selects: BitSet,
    hints: MemberHints,
    pub(super) member_positions: MemberPositions,
}

/// Where in [`Shape::attributes`] to look first, by the low bits of an attribute's id. Every read of an
/// attribute starts here, and an IFC entity can have forty of them.
#[derive(Debug)]
struct MemberHints([u8; 64]);

impl Default for MemberHints {
    fn default() -> Self {
        MemberHints([0; 64])
    }
}

impl MemberHints {
    fn new(members: &[Member]) -> Self {
        let mut hints = MemberHints::default();
        for (member, position) in members.iter().zip(0..=u8::MAX) {
            hints.0[member.attribute.index() % 64] = position;
        }
        hints
    }
}

/// The slots of an instance that one of its entities contributes.
pub(crate) type Part = (EntityId, Range<usize>);

/// A stored value's place.
#[derive(Debug)]
pub(crate) struct Slot {
    pub attribute: AttributeId,
    /// The attribute's latest name.
    pub name: String,
    /// Its narrowest type.
    pub domain: DomainId,
    /// Its type before any redeclaration, which decides how values are written.
    pub first_domain: DomainId,
    /// The types that other branches of the inheritance graph narrow it to, and earlier ones that ask more.
    pub other_domains: Vec<DomainId>,
    pub optional: bool,
    /// A subtype derives it, so Part 21 writes `*`.
    pub derived: bool,
    /// A subtype narrows its numbers to integers, which Part 21 still writes as reals (12.2.8).
    pub is_real_in_part21: bool,
}

#[derive(Debug)]
pub(crate) struct Member {
    pub attribute: AttributeId,
    pub name: String,
    pub domain: DomainId,
    pub access: Access,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Access {
    Slot(usize),
    Derived(RoutineId),
    Inverse(Inverse),
}

impl Slot {
    pub fn is_narrowed(&self) -> bool {
        self.domain != self.first_domain
    }
}

impl Shape {
    #[inline]
    pub fn is(&self, entity: EntityId) -> bool {
        self.entities.contains(entity.index())
    }

    #[inline]
    pub fn is_a(&self, named: Named) -> bool {
        match named {
            Named::Entity(entity) => self.is(entity),
            Named::Type(select) => self.selects.contains(select.index()),
        }
    }

    pub fn entities(&self) -> impl Iterator<Item = EntityId> {
        self.parts.iter().map(|part| part.0)
    }

    pub fn slots_of(&self, entity: EntityId) -> Range<usize> {
        self.parts.iter().find(|part| part.0 == entity).map_or(0..0, |part| part.1.clone())
    }

    #[inline]
    pub fn member(&self, attribute: AttributeId) -> Option<&Member> {
        match self.attributes.get(usize::from(self.hints.0[attribute.index() % 64])) {
            Some(member) if member.attribute == attribute => Some(member),
            _ => self.search_member(attribute),
        }
    }

    fn search_member(&self, attribute: AttributeId) -> Option<&Member> {
        self.attributes.iter().find(|member| member.attribute == attribute)
    }

    /// By its latest name, or else by its first.
    pub fn member_named(&self, name: &str, schema: &Schema) -> Option<&Member> {
        let latest = self.attributes.iter().rfind(|member| member.name == name);
        latest.or_else(|| self.attributes.iter().find(|member| schema[member.attribute].name == name))
    }

    pub fn derivation_of(&self, attribute: AttributeId) -> Option<RoutineId> {
        if let Access::Derived(routine) = self.member(attribute)?.access { Some(routine) } else { None }
    }

    pub fn slot_of(&self, attribute: AttributeId) -> Option<usize> {
        self.slots.iter().position(|slot| slot.attribute == attribute)
    }
}

impl Schema {
    /// `entities` and their supertypes, each once, supertypes first and left to right.
    pub(crate) fn ancestry(&self, entities: &[EntityId]) -> Vec<EntityId> {
        let mut order = Vec::new();
        let mut seen = BitSet::default();
        let mut pending: Vec<_> = entities.iter().rev().map(|&entity| (entity, false)).collect();
        while let Some((entity, expanded)) = pending.pop() {
            if expanded {
                order.push(entity);
            } else if seen.insert(entity.index()) {
                pending.push((entity, true));
                pending.extend(self[entity].supertypes.iter().rev().map(|&supertype| (supertype, false)));
            }
        }
        order
    }

    /// Those of `entities` that are not supertypes of others, in alphabetical order.
    pub(crate) fn leaves(&self, entities: &[EntityId]) -> Vec<EntityId> {
        let parents: Vec<_> =
            entities.iter().flat_map(|&entity| self[entity].supertypes.iter().copied()).collect();
        let above = self.ancestry(&parents);
        let mut leaves: Vec<_> = entities.iter().copied().filter(|entity| !above.contains(entity)).collect();
        leaves.sort_by_key(|&entity| &self[entity].naming.name);
        leaves.dedup();
        leaves
    }

    pub(crate) fn shared_shape(&self, entities: &[EntityId]) -> Arc<Shape> {
        /// A schema outlives its files, which can have any number of combinations.
        const MOST_KEPT: usize = 10_000;
        let shapes = || self.shapes.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = shapes().get(entities) {
            return Arc::clone(known);
        }
        let shape = Arc::new(self.shape(entities));
        let mut shapes = shapes();
        if shapes.len() < MOST_KEPT {
            shapes.insert(entities.to_vec(), Arc::clone(&shape));
        }
        shape
    }

    pub(crate) fn shape(&self, entities: &[EntityId]) -> Shape {
        let leaves = self.leaves(entities);
        let mut shape = Shape { name: self.list(&leaves, "+"), ..Shape::default() };
        // The entities whose declarations of each slot's type are in force.
        let mut narrowed_by: Vec<Vec<(EntityId, DomainId)>> = Vec::new();
        for entity in self.ancestry(&leaves) {
            let first_slot = shape.slots.len();
            for declaration in &self[entity].declarations {
                self.declare(&mut shape, &mut narrowed_by, entity, declaration);
            }
            shape.parts.push((entity, first_slot..shape.slots.len()));
            shape.entities.insert(entity.index());
            for select in &self[entity].selects {
                shape.selects.insert(select.index());
            }
            let is_local = |&&rule: &&RuleId| !matches!(self[rule].kind, RuleKind::Unique(..));
            shape.rules.extend(self[entity].rules.iter().filter(is_local));
        }
        for (slot, declarations) in shape.slots.iter_mut().zip(narrowed_by) {
            slot.other_domains =
                declarations.iter().map(|d| d.1).filter(|&domain| domain != slot.domain).collect();
        }
        for slot in shape.slots.iter_mut().filter(|slot| slot.is_narrowed()) {
            slot.is_real_in_part21 = matches!(
                [slot.first_domain, slot.domain].map(|domain| self.innermost(domain)),
                [Base::Plain(Domain::Number | Domain::Real), Base::Plain(Domain::Integer)]
            );
            shape.has_integers_as_reals |= slot.is_real_in_part21;
        }
        let standings = || leaves.iter().map(|&leaf| self[leaf].standing);
        let foreign = standings().find(|&standing| standing == Standing::Foreign);
        shape.standing = foreign.or_else(|| standings().min()).unwrap_or_default();
        shape.leaves = leaves;
        shape.hints = MemberHints::new(&shape.attributes);
        shape.fault = self.combination_fault(&shape);
        shape
    }

    /// What is left of a type without its aggregates, unless it nests without end.
    fn innermost(&self, domain: DomainId) -> Base<'_> {
        let element = |base: &Base| match *base {
            Base::Plain(Domain::Aggregate(of)) => Some(self.base(of.element)),
            _ => None,
        };
        let base = self.base(domain);
        std::iter::successors(Some(base), element).take(crate::limits::NESTING).last().unwrap_or(base)
    }

    fn declare(
        &self,
        shape: &mut Shape,
        narrowed_by: &mut Vec<Vec<(EntityId, DomainId)>>,
        entity: EntityId,
        declaration: &AttributeDeclaration,
    ) {
        let &AttributeDeclaration { attribute, ref name, domain, source } = declaration;
        let access = match source {
            ValueSource::Explicit { .. } => Access::Slot(shape.slots.len()),
            ValueSource::Derived(routine) => Access::Derived(routine),
            ValueSource::Inverse(inverse) => Access::Inverse(inverse),
        };
        let Some(member) = shape.attributes.iter_mut().find(|member| member.attribute == attribute) else {
            shape.attributes.push(Member { attribute, name: name.clone(), domain, access });
            if let ValueSource::Explicit { optional } = source {
                let name = name.clone();
                let other_domains = Vec::new();
                shape.slots.push(Slot {
                    attribute,
                    name,
                    domain,
                    first_domain: domain,
                    other_domains,
                    optional,
                    derived: false,
                    is_real_in_part21: false,
                });
                narrowed_by.push(vec![(entity, domain)]);
            }
            return;
        };
        member.domain = domain;
        if *name != self[attribute].name {
            member.name.clone_from(name);
        }
        if !matches!(access, Access::Slot(_)) {
            member.access = access;
        }
        let Some(at) = shape.slots.iter().position(|slot| slot.attribute == attribute) else { return };
        let slot = &mut shape.slots[at];
        slot.name.clone_from(&member.name);
        slot.domain = domain;
        match source {
            ValueSource::Explicit { optional } => slot.optional &= optional,
            _ => slot.derived = true,
        }
        let above = self.ancestry(&[entity]);
        narrowed_by[at]
            .retain(|&(earlier, wider)| !above.contains(&earlier) || self.asks_more(wider, domain));
        narrowed_by[at].push((entity, domain));
    }
}
