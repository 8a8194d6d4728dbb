//! Whether two types can have a value in common (ISO 10303-11, 12.11), and whether one is a
//! specialization of the other (9.2.7).

use crate::model::*;

/// One of the things that a value of some type can be.
#[derive(Clone, Copy)]
pub(super) enum Sort<'s> {
    Anything,
    /// The widest kind of its family.
    Simple(SimpleKind),
    Enumeration(TypeId),
    Entity(EntityId),
    Aggregate(&'s Aggregate),
}

pub(super) struct Compatibility<'s> {
    schema: &'s Schema,
    /// For each entity, one entity of its graph of subtypes and supertypes, the same for all in it.
    graphs: Vec<EntityId>,
    /// By type.
    sorts: Vec<Vec<Sort<'s>>>,
}

impl<'s> Compatibility<'s> {
    pub fn new(schema: &'s Schema) -> Self {
        let mut graphs: Vec<_> = schema.entity_ids().collect();
        let find = |graphs: &mut Vec<EntityId>, mut entity: EntityId| {
            while graphs[entity.index()] != entity {
                graphs[entity.index()] = graphs[graphs[entity.index()].index()];
                entity = graphs[entity.index()];
            }
            entity
        };
        for entity in schema.entity_ids() {
            for &supertype in &schema[entity].supertypes {
                let (below, above) = (find(&mut graphs, entity), find(&mut graphs, supertype));
                graphs[below.index()] = above;
            }
        }
        let graphs = schema.entity_ids().map(|entity| find(&mut graphs, entity)).collect();
        let mut types = Compatibility { schema, graphs, sorts: Vec::new() };
        types.sorts = schema.type_ids().map(|id| types.sorts_of(id)).collect();
        types
    }

    /// Whether `test` holds for something that a value of `ty` can be.
    pub fn any_sort<'t>(&'t self, ty: &'t Type, test: &mut dyn FnMut(Sort<'t>) -> bool) -> bool {
        match ty {
            Type::Defined(id) => self.sorts[id.index()].iter().any(|&sort| test(sort)),
            _ => test(self.plain_sort(ty)),
        }
    }

    fn plain_sort<'t>(&self, ty: &'t Type) -> Sort<'t> {
        match ty {
            Type::Entity(entity) => Sort::Entity(*entity),
            Type::Aggregate(of) => Sort::Aggregate(of),
            _ => self.schema.widest_kind(ty).map_or(Sort::Anything, Sort::Simple),
        }
    }

    fn sorts_of(&self, ty: TypeId) -> Vec<Sort<'s>> {
        let sort = |leaf| match leaf {
            Named::Entity(entity) => Sort::Entity(entity),
            Named::Type(ty) => match self.schema.base(ty) {
                Underlying::Type(plain) => self.plain_sort(plain),
                _ => Sort::Enumeration(ty),
            },
        };
        let sorts: Vec<_> = self.schema.leaves(ty).into_iter().map(sort).collect();
        if sorts.is_empty() || self.schema.is_open_select(ty) { vec![Sort::Anything] } else { sorts }
    }

    pub fn may_be(&self, ty: &Type, kind: SimpleKind) -> bool {
        self.overlap(ty, &Type::Simple(kind, None))
    }

    pub fn may_be_entity(&self, ty: &Type) -> bool {
        self.any_sort(ty, &mut |sort| matches!(sort, Sort::Anything | Sort::Entity(_)))
    }

    pub fn may_be_aggregate(&self, ty: &Type) -> bool {
        self.any_sort(ty, &mut |sort| matches!(sort, Sort::Anything | Sort::Aggregate(_)))
    }

    pub fn may_be_list(&self, ty: &Type) -> bool {
        self.any_sort(ty, &mut |sort| match sort {
            Sort::Aggregate(of) => matches!(of.kind, None | Some(AggregateKind::List)),
            other => matches!(other, Sort::Anything),
        })
    }

    /// Whether `aggregate` may have a value of `element` among its elements.
    pub fn may_hold(&self, aggregate: &Type, element: &Type) -> bool {
        self.any_sort(aggregate, &mut |sort| match sort {
            Sort::Aggregate(of) => self.overlap(&of.element, element),
            other => matches!(other, Sort::Anything),
        })
    }

    /// Whether a value can be of both types, whatever the kinds of their aggregates.
    pub fn overlap(&self, left: &Type, right: &Type) -> bool {
        self.overlap_at(left, right, 0)
    }

    fn overlap_at(&self, left: &Type, right: &Type, depth: u32) -> bool {
        // Selects of aggregates multiply the work at each level.
        const DEEPEST: u32 = 3;
        let overlap = |ours: Sort, theirs: Sort| match (ours, theirs) {
            (Sort::Anything, _) | (_, Sort::Anything) => true,
            (Sort::Simple(ours), Sort::Simple(theirs)) => ours == theirs,
            (Sort::Enumeration(ours), Sort::Enumeration(theirs)) => self.share_an_item(ours, theirs),
            (Sort::Entity(ours), Sort::Entity(theirs)) => self.may_combine(ours, theirs),
            (Sort::Aggregate(ours), Sort::Aggregate(theirs)) => {
                depth >= DEEPEST || self.overlap_at(&ours.element, &theirs.element, depth + 1)
            }
            _ => false,
        };
        left == right
            || self.any_sort(left, &mut |ours| self.any_sort(right, &mut |theirs| overlap(ours, theirs)))
    }

    fn share_an_item(&self, ours: TypeId, theirs: TypeId) -> bool {
        matches!(self.schema.base(ours), Underlying::Enumeration(items)
            if items.is_empty() || items.iter().any(|item| self.schema.has_item(theirs, &item.name)))
    }

    /// Whether one instance can be of both entities.
    pub fn may_combine(&self, left: EntityId, right: EntityId) -> bool {
        let (ours, theirs) = (&self.schema[left].ancestry, &self.schema[right].ancestry);
        if self.graphs[left.index()] != self.graphs[right.index()] {
            return false;
        }
        let mut constraints =
            ours.iter().filter(|one| theirs.contains(one)).flat_map(|&one| &self.schema[one].subtypes);
        ours.contains(&right)
            || theirs.contains(&left)
            || !constraints.any(|subtypes| separates(subtypes, ours, theirs))
    }

    /// Whether every value of `narrow` is one of `wide`. A defined type counts as what it is made of.
    pub fn specializes(&self, narrow: &Type, wide: &Type) -> bool {
        self.specializes_at(narrow, wide, 0)
    }

    fn specializes_at(&self, narrow: &Type, wide: &Type, depth: u32) -> bool {
        let schema = self.schema;
        let members = |ty: TypeId| schema.leaves(ty).into_iter().map(Type::from);

        match (schema.plain(narrow), schema.plain(wide)) {
            _ if narrow == wide || depth >= DEEPEST => true,
            (Type::Generic, _) | (_, Type::Generic) => true,
            (_, &Type::Defined(wide)) if schema.is_open_select(wide) => true,
            (&Type::Defined(narrow), _) if schema.is_select(narrow) => {
                members(narrow).all(|member| self.specializes_at(&member, wide, depth + 1))
            }
            (_, &Type::Defined(wide)) if schema.is_select(wide) => {
                members(wide).any(|member| self.specializes_at(narrow, &member, depth + 1))
            }
            (Type::Defined(narrow), Type::Defined(wide)) => {
                matches!(schema.base(*narrow), Underlying::Enumeration(items) if items.iter().all(|item| schema.has_item(*wide, &item.name)))
            }
            (Type::Entity(narrow), Type::Entity(wide)) => schema[*narrow].ancestry.contains(wide),
            (Type::Simple(narrow, narrow_width), Type::Simple(wide, wide_width)) => {
                use SimpleKind::*;
                (narrow == wide
                    || matches!(
                        (narrow, wide),
                        (Integer, Real | Number) | (Real, Number) | (Boolean, Logical)
                    ))
                    && wide_width.is_none_or(|wide| {
                        narrow_width.is_some_and(|narrow| {
                            is_at_most(narrow.most, wide.most) && (narrow.fixed || !wide.fixed)
                        })
                    })
            }
            (Type::Aggregate(narrow), Type::Aggregate(wide)) => {
                is_kind_of(narrow.kind, wide.kind)
                    && (wide.kind.is_none()
                        || is_at_most(wide.low, narrow.low) && is_at_most(narrow.high, wide.high))
                    && (narrow.unique || !wide.unique)
                    && (wide.optional || !narrow.optional)
                    && self.specializes_at(&narrow.element, &wide.element, depth + 1)
            }
            _ => false,
        }
    }
}

fn is_kind_of(narrow: Option<AggregateKind>, wide: Option<AggregateKind>) -> bool {
    wide.is_none() || narrow == wide || (narrow, wide) == (Some(AggregateKind::Set), Some(AggregateKind::Bag))
}

/// Also if that is known only at run time.
fn is_at_most(low: Bound, high: Bound) -> bool {
    match (low, high) {
        (Bound::Fixed(low), Bound::Fixed(high)) => low <= high,
        (Bound::Open, Bound::Fixed(_)) => false,
        _ => true,
    }
}

/// Whether a `ONEOF` keeps the one ancestry from the other.
fn separates(subtypes: &Subtypes, left: &[EntityId], right: &[EntityId]) -> bool {
    let operands = subtypes.operands();
    let sides = || operands.iter().map(|operand| (names_any(operand, left), names_any(operand, right)));
    let is_apart = matches!(subtypes, Subtypes::OneOf(_))
        && sides().any(|side| side == (true, false))
        && sides().any(|side| side == (false, true))
        && sides().all(|side| side != (true, true));
    is_apart || operands.iter().any(|operand| separates(operand, left, right))
}

fn names_any(subtypes: &Subtypes, entities: &[EntityId]) -> bool {
    matches!(subtypes, Subtypes::Entity(entity) if entities.contains(entity))
        || subtypes.operands().iter().any(|operand| names_any(operand, entities))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether the two types overlap, and whether the first specializes the second.
    fn relation(first: &str, second: &str) -> (bool, bool) {
        let schema = crate::testing::loaded(&format!(
            "ENTITY pair; first : {first}; second : {second}; END_ENTITY;
             ENTITY part SUPERTYPE OF (ONEOF (bolt, nut) ANDOR painted); END_ENTITY; ENTITY tool; END_ENTITY;
             ENTITY bolt SUBTYPE OF (part); END_ENTITY; ENTITY nut SUBTYPE OF (part); END_ENTITY;
             ENTITY stud SUBTYPE OF (bolt); END_ENTITY; ENTITY painted SUBTYPE OF (part); END_ENTITY;
             TYPE mm = REAL; END_TYPE; TYPE item = SELECT (bolt, tool, mm); END_TYPE;
             TYPE open = EXTENSIBLE SELECT; END_TYPE;"
        ))
        .schema;
        let [first, second] =
            [0, 1].map(|at| &schema[schema.entity_named("pair").unwrap()].attributes[at].ty);
        let types = Compatibility::new(&schema);
        assert_eq!(types.overlap(first, second), types.overlap(second, first));
        (types.overlap(first, second), types.specializes(first, second))
    }

    #[test]
    fn specializations() {
        for (narrow, wide) in [
            ("INTEGER", "mm"),
            ("stud", "item"),
            ("tool", "open"),
            ("STRING(3)", "STRING(5)"),
            ("SET [1:2] OF stud", "BAG [0:3] OF part"),
        ] {
            assert_eq!(relation(narrow, wide), (true, true), "{narrow}, {wide}");
        }
    }

    #[test]
    fn types_that_only_overlap() {
        for (first, second) in [
            ("REAL", "INTEGER"),
            ("item", "part"),
            ("stud", "painted"),
            ("STRING", "STRING(5)"),
            ("LIST OF bolt", "SET OF bolt"),
            ("SET [0:3] OF bolt", "SET [1:3] OF bolt"),
        ] {
            assert_eq!(relation(first, second), (true, false), "{first}, {second}");
        }
    }

    #[test]
    fn types_that_are_apart() {
        for (first, second) in
            [("stud", "nut"), ("part", "tool"), ("item", "STRING"), ("nut", "item"), ("SET OF mm", "mm")]
        {
            assert_eq!(relation(first, second), (false, false), "{first}, {second}");
        }
    }
}
