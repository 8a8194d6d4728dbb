//! What the later stages and the back ends ask of a schema's declarations.

use super::*;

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
                    new.name = old.name;
                    new.spelled = old.spelled;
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

    /// Whether it is a select, or renames one.
    pub fn is_select(&self, ty: TypeId) -> bool {
        matches!(self.base(ty), Underlying::Select(_))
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
                &Type::Defined(ty) if self.is_select(ty) => return None,
                _ => return Some(rank),
            }
        }
        None
    }

    /// For a simple type, the widest whose values it can be compared with.
    pub(crate) fn widest_kind(&self, ty: &Type) -> Option<SimpleKind> {
        match self.plain(ty) {
            Type::Simple(SimpleKind::Integer | SimpleKind::Real, _) => Some(SimpleKind::Number),
            Type::Simple(SimpleKind::Boolean, _) => Some(SimpleKind::Logical),
            Type::Simple(kind, _) => Some(*kind),
            _ => None,
        }
    }

    /// The entities and types, other than selects, that a value of `ty` may belong to.
    pub fn leaves(&self, ty: TypeId) -> Vec<Named> {
        let mut leaves = Vec::new();
        let mut seen = rustc_hash::FxHashSet::default();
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
        let mut pending = vec![ty];
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(ty) = pending.pop() {
            let Underlying::Select(members) = self.base(ty) else { continue };
            if self.lineage(ty).take(crate::MAX_ANCESTORS).any(|ty| self[ty].is_extensible) {
                return true;
            }
            let selects = members.iter().filter_map(|member| member.defined_type());
            pending.extend(selects.filter(|&ty| seen.insert(ty)));
        }
        false
    }

    /// The type as EXPRESS writes it, with names in lower case.
    pub fn describe(&self, ty: &Type) -> String {
        self.describe_with(ty, |naming| &naming.name)
    }

    /// The type as EXPRESS writes it, with names in their author's letter case.
    pub fn describe_as_spelled(&self, ty: &Type) -> String {
        self.describe_with(ty, |naming| &naming.spelled)
    }

    fn describe_with(&self, ty: &Type, name: fn(&Naming) -> &String) -> String {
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
            Type::Entity(entity) => name(&self[*entity].naming).clone(),
            Type::Defined(ty) => name(&self[*ty].naming).clone(),
            Type::Generic => "GENERIC".to_owned(),
            Type::Aggregate(of) => format!(
                "{} [{}:{}] OF {}{}{}",
                of.kind.map_or("AGGREGATE".to_owned(), |kind| format!("{kind:?}").to_uppercase()),
                bound(of.low),
                bound(of.high),
                flag(of.optional, "OPTIONAL "),
                flag(of.unique, "UNIQUE "),
                self.describe_with(&of.element, name)
            ),
        }
    }
}
