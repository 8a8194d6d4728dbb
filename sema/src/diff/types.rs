use super::rules::{comparable, rule_texts};
use super::{Action, Breaks, Differ, Pair, Subject, pair};
use crate::model::*;

fn members(schema: &Schema, underlying: &Underlying) -> Vec<(String, Option<Named>)> {
    match underlying {
        Underlying::Type(_) => Vec::new(),
        Underlying::Enumeration(items) => items.iter().map(|item| (item.name.clone(), None)).collect(),
        Underlying::Select(members) => {
            members.iter().map(|&member| (schema.naming(member).name.clone(), Some(member))).collect()
        }
    }
}

fn is_member(schema: &Schema, ty: TypeId) -> bool {
    let lists_it = |select: &DefinedType| matches!(&select.underlying, Underlying::Select(members) if members.contains(&Named::Type(ty)));
    !matches!(schema.base(ty), Underlying::Select(_)) && schema.types.iter().any(lists_it)
}

fn describe(schema: &Schema, underlying: &Underlying) -> String {
    match underlying {
        Underlying::Type(ty) => schema.describe(ty),
        Underlying::Enumeration(_) => "ENUMERATION".to_owned(),
        Underlying::Select(_) => "SELECT".to_owned(),
    }
}

/// Equal for types that are the same in Rust.
fn rust_form(schema: &Schema, ty: &Type) -> String {
    match ty {
        Type::Simple(SimpleKind::Number, _) => rust_form(schema, &Type::Simple(SimpleKind::Real, None)),
        Type::Simple(kind, _) => format!("{kind:?}"),
        Type::Aggregate(of) => format!("[{} {}]", of.optional, rust_form(schema, &of.element)),
        Type::Entity(_) => format!("#{}", schema.describe(ty)),
        _ => schema.describe(ty),
    }
}

impl Differ<'_> {
    pub(super) fn types(&mut self) {
        let named = |schema: &Schema| {
            schema.type_ids().map(|ty| (schema[ty].naming.name.clone(), ty)).collect::<Vec<_>>()
        };
        for (name, ids) in pair(named(self.old), named(self.new)) {
            match ids {
                // What used it has changed too. But a select also takes the types that rename its members.
                Pair::Old(ty) => {
                    let is_selectable =
                        self.old.lineage(ty).skip(1).any(|renamed| is_member(self.old, renamed));
                    self.note(Action::Removed, Subject::Type, &name, "", Breaks::new(is_selectable, true));
                }
                Pair::New(ty) => self.note(
                    Action::Added,
                    Subject::Type,
                    &name,
                    describe(self.new, &self.new[ty].underlying),
                    Breaks::NOTHING,
                ),
                Pair::Both(old, new) => self.defined_type(&name, old, new),
            }
        }
    }

    fn defined_type(&mut self, name: &str, old_id: TypeId, new_id: TypeId) {
        let (old, new) = (&self.old[old_id].underlying, &self.new[new_id].underlying);
        match (old, new) {
            (Underlying::Type(old), Underlying::Type(new)) => {
                self.retyped(Subject::Type, name, old, new, !self.widens(old, new))
            }
            (Underlying::Enumeration(_), Underlying::Enumeration(_))
            | (Underlying::Select(_), Underlying::Select(_)) => {
                self.choices(name, old, new, new_id);
            }
            _ => self.note(
                Action::Changed,
                Subject::Type,
                name,
                format!("{} -> {}", describe(self.old, old), describe(self.new, new)),
                Breaks::ALL,
            ),
        }
        self.rules(
            name,
            rule_texts(self.old, &self.old[old_id].rules).collect(),
            rule_texts(self.new, &self.new[new_id].rules).collect(),
        );
    }

    fn choices(&mut self, name: &str, old: &Underlying, new: &Underlying, new_id: TypeId) {
        let is_enumeration = matches!(old, Underlying::Enumeration(_));
        let (old, new) = (members(self.old, old), members(self.new, new));
        let kept = |these: &[(String, _)], those: &[(String, _)]| -> Vec<_> {
            these
                .iter()
                .map(|one| one.0.clone())
                .filter(|one| those.iter().any(|other| other.0 == *one))
                .collect()
        };
        if is_enumeration && kept(&old, &new) != kept(&new, &old) {
            self.note(
                Action::Changed,
                Subject::Type,
                name,
                "its items are in another order, which `<` and `>` in rules follow",
                Breaks::FILES,
            );
        }
        for (member, found) in pair(old, new) {
            let path = format!("{name}.{member}");
            match found {
                Pair::Old(gone) => {
                    let still_fits = gone.is_some_and(|gone| self.fits_select(&gone.into(), new_id));
                    self.note(Action::Removed, Subject::Member, &path, "", Breaks::new(!still_fits, true));
                }
                // A `match` on the enum no longer covers it.
                Pair::New(_) => self.note(Action::Added, Subject::Member, &path, "", Breaks::RUST),
                Pair::Both(..) => {}
            }
        }
    }

    /// Notes a change of type, if there is one.
    pub(super) fn retyped(
        &mut self,
        subject: Subject,
        name: &str,
        old: &Type,
        new: &Type,
        breaks_files: bool,
    ) {
        let (before, after) = (self.old.describe(old), self.new.describe(new));
        if comparable(self.old, &before) != comparable(self.new, &after) {
            let breaks = Breaks::new(breaks_files, rust_form(self.old, old) != rust_form(self.new, new));
            self.note(Action::Changed, subject, name, format!("{before} -> {after}"), breaks);
        }
    }

    /// Whether an entity of the old schema, or every member of a select, is in a new select.
    fn fits_select(&self, old: &Type, select: TypeId) -> bool {
        let leaves = self.new.leaves(select);
        let fits = |member: Named| match member {
            Named::Entity(entity) => leaves.iter().any(|&leaf| {
                self.widens(&Type::Entity(entity), &leaf.into()) && matches!(leaf, Named::Entity(_))
            }),
            Named::Type(ty) => {
                leaves.iter().any(|&leaf| self.new.naming(leaf).name == self.old[ty].naming.name)
            }
        };
        match *old {
            Type::Entity(entity) => fits(Named::Entity(entity)),
            Type::Defined(ty) => self.old.leaves(ty).into_iter().all(fits),
            _ => false,
        }
    }

    /// Whether every value of `old`, written as it was, is a value of `new`.
    pub(super) fn widens(&self, old: &Type, new: &Type) -> bool {
        let is_select = |schema: &Schema, ty: &Type| matches!(*ty, Type::Defined(ty) if matches!(schema.base(ty), Underlying::Select(_)));
        let has_rules = |ty: TypeId| self.new.lineage(ty).any(|ty| !self.new[ty].rules.is_empty());
        let at_most = |old: Bound, new: Bound| {
            new == Bound::Open || matches!((old, new), (Bound::Fixed(old), Bound::Fixed(new)) if old <= new)
        };
        match (old, new) {
            (&Type::Defined(old), &Type::Defined(new))
                if self.old.lineage(old).any(|ty| self.old[ty].naming.name == self.new[new].naming.name) =>
            {
                return true;
            }
            (_, &Type::Defined(ty)) if has_rules(ty) => return false,
            (_, &Type::Defined(select)) if is_select(self.new, new) => {
                return (is_select(self.old, old) || matches!(old, Type::Entity(_)))
                    && self.fits_select(old, select);
            }
            _ => {}
        }
        match (self.old.plain(old), self.new.plain(new)) {
            (&Type::Entity(old), Type::Entity(new)) => self
                .new
                .entity_named(&self.old[old].naming.name)
                .is_some_and(|same| self.new[same].ancestry.contains(new)),
            (Type::Simple(old, old_width), Type::Simple(new, new_width)) => {
                use SimpleKind::{Boolean, Integer, Logical, Number, Real};
                let width_holds = new_width.is_none_or(|new| {
                    old_width.is_some_and(|old| old == new || !new.fixed && at_most(old.most, new.most))
                });
                width_holds
                    && (old == new
                        || matches!(
                            (old, new),
                            (Integer | Real | Number, Real | Number) | (Boolean, Logical)
                        ))
            }
            (Type::Aggregate(old), Type::Aggregate(new))
                if old.element != Type::Generic && self.is_finite(&old.element) =>
            {
                let is_array = |of: &Aggregate| of.kind == Some(AggregateKind::Array);
                let is_unique = |of: &Aggregate| of.unique || of.kind == Some(AggregateKind::Set);
                let sizes_hold = match (is_array(old), is_array(new)) {
                    (false, false) => at_most(new.low, old.low) && at_most(old.high, new.high),
                    (old_is, new_is) => old_is == new_is && (old.low, old.high) == (new.low, new.high),
                };
                sizes_hold
                    && old.optional <= new.optional
                    && is_unique(old) >= is_unique(new)
                    && self.widens(&old.element, &new.element)
            }
            (&Type::Defined(old), &Type::Defined(new)) => match (self.old.base(old), self.new.base(new)) {
                (Underlying::Enumeration(old), Underlying::Enumeration(new)) => {
                    old.iter().all(|item| new.iter().any(|other| other.name == item.name))
                }
                _ => false,
            },
            _ => false,
        }
    }

    /// False for an old type that is an aggregate of itself.
    fn is_finite(&self, ty: &Type) -> bool {
        let levels = std::iter::successors(Some(ty), |&ty| {
            if let Type::Aggregate(of) = self.old.plain(ty) { Some(&of.element) } else { None }
        });
        levels.take(crate::MAX_ANCESTORS).count() < crate::MAX_ANCESTORS
    }
}
