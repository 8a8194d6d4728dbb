//! One root schema, flattened over its interfaces.

use std::ops::Index;

pub use express_parser::ast::{AggregateKind, SimpleKind};
use serde::{Deserialize, Serialize};

use crate::ir::{Function, Routine};

/// A type can contain itself, so aggregates are looked into only this deep.
pub(crate) const DEEPEST: u32 = 8;

macro_rules! ids {
    ($($id:ident => $table:ident: $item:ty;)*) => {$(
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $id(pub u32);

        impl $id {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$id> for Schema {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$table[id.index()]
            }
        }
    )*};
}

ids! {
    EntityId => entities: Entity;
    TypeId => types: DefinedType;
    RoutineId => routines: Routine;
    FunctionId => functions: Function;
}

/// An attribute: the entity that first declares it, and its place among that one's declarations.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct AttributeId {
    pub entity: EntityId,
    pub position: u32,
}

impl Index<AttributeId> for Schema {
    type Output = Attribute;

    fn index(&self, id: AttributeId) -> &Attribute {
        &self[id.entity].attributes[id.position as usize]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Named {
    Entity(EntityId),
    Type(TypeId),
}

/// A resolved schema, with all that it takes from others.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Schema {
    #[doc(hidden)]
    pub naming: Naming,
    #[doc(hidden)]
    pub includes: Vec<String>,
    #[doc(hidden)]
    pub entities: Vec<Entity>,
    #[doc(hidden)]
    pub types: Vec<DefinedType>,
    #[doc(hidden)]
    pub global_rules: Vec<GlobalRule>,
    #[doc(hidden)]
    pub routines: Vec<Routine>,
    #[doc(hidden)]
    pub functions: Vec<Function>,
    /// The passes that planning is to leave out, so that tests can compare.
    #[doc(hidden)]
    pub skipped_passes: Vec<&'static str>,
    /// The names that can stand before a declaration's in a string, each with the schemas whose
    /// declarations it can stand before, or with none if it can stand before any.
    pub(crate) prefixes: Vec<(String, Vec<String>)>,
    pub(crate) profile: Vec<ProfileEntry>,
    /// The schemas that it is made of, itself last.
    #[doc(hidden)]
    pub sources: Vec<SourceSchema>,
}

#[derive(Debug, Clone)]
pub struct SourceSchema {
    pub naming: Naming,
    /// The names of those that it interfaces, each with whether by `USE`.
    pub interfaces: Vec<(String, bool)>,
}

#[derive(Debug, Clone, Default)]
pub struct Naming {
    /// In lower case, and unique in the flattened schema.
    pub name: String,
    /// The same, in the author's letter case.
    pub spelled: String,
    /// `schema.name`, as it is declared.
    pub qualified: String,
    /// Its names in other schemas.
    pub aliases: Vec<String>,
    pub remarks: String,
}

#[derive(Debug, Clone, Default)]
pub struct Entity {
    pub naming: Naming,
    pub supertypes: Vec<EntityId>,
    /// Its supertypes at every level and then itself, in the order of a Part 21 record.
    pub ancestry: Vec<EntityId>,
    pub is_abstract: bool,
    pub standing: Standing,
    pub total_over: Vec<Vec<EntityId>>,
    pub subtypes: Vec<Subtypes>,
    /// Its own declarations and redeclarations.
    pub attributes: Vec<Attribute>,
    pub unique_rules: Vec<UniqueRule>,
    pub rules: Vec<Rule>,
}

/// How the root comes to have an entity or type (ISO 10303-11, clause 11).
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Standing {
    /// It is declared there, or `USE`d.
    #[default]
    Independent,
    /// It is `REFERENCE`d, or needed by something else. An instance must be used by another.
    Dependent,
    /// It is only a member of a select, or is local to an algorithm. Data cannot have it.
    Foreign,
}

#[derive(Debug, Clone)]
pub enum Subtypes {
    Entity(EntityId),
    OneOf(Vec<Subtypes>),
    And(Vec<Subtypes>),
    AndOr(Vec<Subtypes>),
}

#[derive(Debug, Clone)]
pub struct Attribute {
    /// The first declaration, which is this one unless it redeclares.
    pub id: AttributeId,
    pub name: String,
    pub spelled: String,
    pub ty: Type,
    pub source: ValueSource,
    pub remarks: String,
    /// Whether it is derived, and its value has rules or bounds to keep.
    pub is_checked: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ValueSource {
    Explicit { optional: bool },
    Derived(RoutineId),
    Inverse(AttributeId),
}

/// An attribute as one entity has it, after inheritance and redeclaration.
#[derive(Debug, Clone, Copy)]
pub struct Member<'s> {
    pub id: AttributeId,
    /// The entity with the latest declaration.
    pub owner: EntityId,
    pub name: &'s str,
    pub spelled: &'s str,
    pub ty: &'s Type,
    pub source: ValueSource,
    pub remarks: &'s str,
}

#[derive(Debug, Clone)]
pub struct UniqueRule {
    pub label: String,
    pub attributes: Vec<AttributeId>,
    pub remarks: String,
}

#[derive(Debug, Clone)]
pub struct Rule {
    pub label: String,
    pub routine: RoutineId,
    /// Its expression, on one line.
    pub line: String,
}

#[derive(Debug, Clone)]
pub struct GlobalRule {
    pub name: String,
    pub remarks: String,
    pub entities: Vec<EntityId>,
    /// Its text before `WHERE`.
    pub preamble: String,
    pub rules: Vec<Rule>,
}

#[derive(Debug, Clone)]
pub struct DefinedType {
    pub naming: Naming,
    pub underlying: Underlying,
    pub is_extensible: bool,
    pub standing: Standing,
    pub rules: Vec<Rule>,
}

#[derive(Debug, Clone)]
pub enum Underlying {
    Type(Type),
    /// With the items of its bases and extensions.
    Enumeration(Vec<Item>),
    /// With the members of its bases and extensions.
    Select(Vec<Named>),
}

#[derive(Debug, Clone)]
pub struct Item {
    pub name: String,
    pub spelled: String,
    pub remarks: String,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub enum Type {
    Simple(SimpleKind, Option<Width>),
    Entity(EntityId),
    Defined(TypeId),
    Aggregate(Box<Aggregate>),
    /// Also the type of what has an error, or is known only when it is evaluated.
    #[default]
    Generic,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Width {
    pub most: Bound,
    pub fixed: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Aggregate {
    /// `None` for `AGGREGATE`.
    pub kind: Option<AggregateKind>,
    pub low: Bound,
    pub high: Bound,
    pub optional: bool,
    pub unique: bool,
    pub element: Type,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Bound {
    Open,
    Fixed(i64),
    Computed(RoutineId),
}

#[derive(Debug, Clone)]
pub(crate) enum ProfileEntry {
    HeaderName(String),
    XmlNamespace(String),
    Alias(String),
    Identifier(String),
    /// A rule, and why no sensible file could meet it.
    Defect(RoutineId, String),
    SchemaName(String),
    ShortName(EntityId, String),
    TypeName {
        entity: EntityId,
        name: String,
        unless_key: Option<String>,
    },
    Key(AttributeId, String),
    Fold {
        attribute: AttributeId,
        target: EntityId,
        key: String,
    },
    BareValue {
        attribute: AttributeId,
        number: TypeId,
        text: TypeId,
    },
    /// With the year, month and day.
    Dates(EntityId, [AttributeId; 3]),
}

impl From<Named> for Type {
    fn from(named: Named) -> Type {
        match named {
            Named::Entity(entity) => Type::Entity(entity),
            Named::Type(ty) => Type::Defined(ty),
        }
    }
}

impl Type {
    pub(crate) fn aggregate(kind: Option<AggregateKind>, element: Type) -> Type {
        Type::Aggregate(Box::new(Aggregate {
            kind,
            low: Bound::Fixed(0),
            high: Bound::Open,
            optional: false,
            unique: false,
            element,
        }))
    }

    /// The entity or defined type inside any aggregates.
    pub fn named(&self) -> Option<Named> {
        match self {
            Type::Entity(entity) => Some(Named::Entity(*entity)),
            Type::Defined(ty) => Some(Named::Type(*ty)),
            Type::Aggregate(of) => of.element.named(),
            Type::Simple(..) | Type::Generic => None,
        }
    }
}

impl Schema {
    /// Its name, in lower case.
    pub fn name(&self) -> &str {
        &self.naming.name
    }

    /// The names of its entities, in lower case.
    pub fn entity_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.entities.iter().map(|entity| entity.naming.name.as_str())
    }

    /// The names of its defined types, in lower case.
    pub fn type_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.types.iter().map(|ty| ty.naming.name.as_str())
    }

    /// The number of its `WHERE` and `UNIQUE` rules, those of global rules included.
    pub fn rule_count(&self) -> usize {
        let of_entities = self.entities.iter().map(|entity| entity.rules.len() + entity.unique_rules.len());
        let of_types = self.types.iter().map(|ty| ty.rules.len());
        of_entities.chain(of_types).chain(self.global_rules.iter().map(|rule| rule.rules.len())).sum()
    }
}

#[doc(hidden)]
impl Schema {
    pub fn entity_ids(&self) -> impl Iterator<Item = EntityId> + use<> {
        (0..self.entities.len() as u32).map(EntityId)
    }

    pub fn type_ids(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.types.len() as u32).map(TypeId)
    }

    pub fn entity_named(&self, name: &str) -> Option<EntityId> {
        self.entity_ids().find(|&entity| self[entity].naming.name.eq_ignore_ascii_case(name))
    }

    pub fn naming(&self, named: Named) -> &Naming {
        match named {
            Named::Entity(entity) => &self[entity].naming,
            Named::Type(ty) => &self[ty].naming,
        }
    }

    /// `entity.attribute`.
    pub fn path(&self, attribute: AttributeId) -> String {
        format!("{}.{}", self[attribute.entity].naming.name, self[attribute].name)
    }

    /// Every attribute of an entity, inherited ones first.
    pub fn members(&self, entity: EntityId) -> Vec<Member<'_>> {
        let mut members: Vec<Member> = Vec::new();
        for &owner in &self[entity].ancestry {
            for Attribute { id, name, spelled, ty, source, remarks, .. } in &self[owner].attributes {
                let mut new = Member { id: *id, owner, name, spelled, ty, source: *source, remarks };
                let Some(old) = members.iter_mut().filter(|_| id.entity != owner).find(|old| old.id == *id)
                else {
                    members.push(new);
                    continue;
                };
                if *name == self[*id].name {
                    (new.name, new.spelled) = (old.name, old.spelled);
                }
                new.remarks = if remarks.is_empty() { old.remarks } else { remarks };
                new.source = match (old.source, new.source) {
                    (ValueSource::Explicit { optional: true }, _)
                    | (_, ValueSource::Derived(_) | ValueSource::Inverse(_)) => new.source,
                    _ => old.source,
                };
                *old = new;
            }
        }
        members
    }

    /// The latest declaration of the attribute that an entity has under `name`.
    pub fn attribute_named(&self, entity: EntityId, name: &str) -> Option<&Attribute> {
        let mut owners = self[entity].ancestry.iter().rev();
        owners.find_map(|&owner| self[owner].attributes.iter().find(|attribute| attribute.name == name))
    }

    /// What a defined type is made of, looking through those that it renames.
    pub fn base(&self, ty: TypeId) -> &Underlying {
        &self[self.lineage(ty).take(crate::MAX_ANCESTORS + 1).last().unwrap_or(ty)].underlying
    }

    /// `ty`, the type that it renames, and so on.
    pub fn lineage(&self, ty: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(ty), |&ty| match self[ty].underlying {
            Underlying::Type(Type::Defined(renamed)) => Some(renamed),
            _ => None,
        })
    }

    /// A simple or aggregation type in place of the name of one.
    pub fn plain<'s>(&'s self, ty: &'s Type) -> &'s Type {
        match ty {
            Type::Defined(id) if let Underlying::Type(plain) = self.base(*id) => plain,
            _ => ty,
        }
    }

    /// The type of an aggregate's elements.
    pub(crate) fn element_of(&self, ty: &Type) -> Type {
        if let Type::Aggregate(of) = self.plain(ty) { of.element.clone() } else { Type::Generic }
    }

    pub(crate) fn has_item(&self, ty: TypeId, name: &str) -> bool {
        matches!(self.base(ty), Underlying::Enumeration(items) if items.iter().any(|item| item.name.eq_ignore_ascii_case(name)))
    }

    /// How many levels of aggregate a type has, if that is certain.
    pub(crate) fn rank(&self, ty: &Type) -> Option<u32> {
        let mut level = ty;
        for rank in 0..DEEPEST {
            match self.plain(level) {
                Type::Aggregate(of) => level = &of.element,
                Type::Generic => return None,
                &Type::Defined(ty) if matches!(self.base(ty), Underlying::Select(_)) => return None,
                _ => return Some(rank),
            }
        }
        None
    }

    /// For a simple type, the widest whose values it can be compared with.
    pub(crate) fn family(&self, ty: &Type) -> Option<SimpleKind> {
        match self.plain(ty) {
            Type::Simple(SimpleKind::Integer | SimpleKind::Real, _) => Some(SimpleKind::Number),
            Type::Simple(SimpleKind::Boolean, _) => Some(SimpleKind::Logical),
            Type::Simple(kind, _) => Some(*kind),
            _ => None,
        }
    }

    /// The entities and types, other than selects, that a value of `ty` may belong to.
    pub fn leaves(&self, ty: TypeId) -> Vec<Named> {
        let (mut leaves, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        let mut pending = vec![Named::Type(ty)];
        while let Some(named) = pending.pop() {
            match named {
                _ if !seen.insert(named) => {}
                Named::Type(ty) if let Underlying::Select(members) = self.base(ty) => {
                    pending.extend(members.iter().rev())
                }
                leaf => leaves.push(leaf),
            }
        }
        leaves
    }

    /// Whether it is a select that another schema could give more members.
    pub(crate) fn is_open_select(&self, ty: TypeId) -> bool {
        let (mut pending, mut seen) = (vec![ty], rustc_hash::FxHashSet::default());
        while let Some(ty) = pending.pop() {
            let Underlying::Select(members) = self.base(ty) else { continue };
            if self.lineage(ty).take(crate::MAX_ANCESTORS).any(|ty| self[ty].is_extensible) {
                return true;
            }
            let selects = members
                .iter()
                .filter_map(|&member| if let Named::Type(ty) = member { Some(ty) } else { None });
            pending.extend(selects.filter(|&ty| seen.insert(ty)));
        }
        false
    }

    /// The type as EXPRESS writes it.
    pub fn describe(&self, ty: &Type) -> String {
        let bound = |bound| match bound {
            Bound::Open => "?".to_owned(),
            Bound::Fixed(value) => value.to_string(),
            Bound::Computed(routine) => self[routine].text.split_whitespace().collect::<Vec<_>>().join(" "),
        };
        let flag = |is_set, word| if is_set { word } else { "" };
        match ty {
            Type::Simple(kind, None) => format!("{kind:?}").to_uppercase(),
            Type::Simple(kind, Some(width)) => {
                format!(
                    "{}({}){}",
                    self.describe(&Type::Simple(*kind, None)),
                    bound(width.most),
                    flag(width.fixed, " FIXED")
                )
            }
            Type::Entity(entity) => self[*entity].naming.name.clone(),
            Type::Defined(ty) => self[*ty].naming.name.clone(),
            Type::Generic => "GENERIC".to_owned(),
            Type::Aggregate(of) => format!(
                "{} [{}:{}] OF {}{}{}",
                of.kind.map_or("AGGREGATE".to_owned(), |kind| format!("{kind:?}").to_uppercase()),
                bound(of.low),
                bound(of.high),
                flag(of.optional, "OPTIONAL "),
                flag(of.unique, "UNIQUE "),
                self.describe(&of.element)
            ),
        }
    }
}
