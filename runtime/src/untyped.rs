//! Reading instances by the names of their attributes, for a schema that is known only at run time.

use crate::eval::{Budget, Cx, Val};
use crate::schema::{Access, ReadAs, ambiguous_name};
use crate::store::InstanceId;
use crate::{AttributeDef, Error, Instance, Parameter, Result, Store};

impl Store {
    /// Every instance of the entity of that name, in the order of the file: those of subtypes and complex
    /// ones too.
    ///
    /// # Errors
    ///
    /// The schema has no such entity.
    pub fn instances_of(&self, entity: &str) -> Result<impl Iterator<Item = Instance<'_>> + use<'_>> {
        Ok(self.ids_of(self.schema.entity(entity)?.id).map(|id| Instance { store: self, id }))
    }
}

impl<'a> Instance<'a> {
    /// The attributes of its entities, in the order of [`EntityDef::attributes`](crate::EntityDef::attributes).
    pub fn attributes(self) -> Vec<AttributeDef> {
        self.store.schema.attribute_defs(self.store.shape(self.id))
    }

    /// The value of any attribute: explicit, derived or inverse. It is [`Parameter::Unset`] if there is none.
    ///
    /// # Errors
    ///
    /// It has no such attribute, its record is out of step with its attributes, or a derivation fails. Or two
    /// supertypes give it attributes of this name with different values: `entity.name` then says which.
    pub fn get(self, name: &str) -> Result<Parameter> {
        let value = self.value_of(name)?;
        let namesakes = self.store.schema.namesakes(self.store.shape(self.id), name);
        if namesakes.iter().any(|other| self.value_of(other).is_ok_and(|theirs| theirs != value)) {
            return Err(ambiguous_name(&namesakes));
        }
        Ok(value)
    }

    fn value_of(self, name: &str) -> Result<Parameter> {
        let store = self.store;
        let member = store.schema.known_member(store.shape(self.id), name)?;
        let error = |message| {
            Error::attribute(Some(self.name()), store.schema.attribute_path(member.attribute), message)
        };
        store.check_in_step(self.id, member.attribute).map_err(error)?;
        if let Access::Slot(slot) = member.access {
            return Ok(store.parameter(store.cell(self.id, slot)));
        }
        let cx = Cx::new(store);
        let first_declared = store.schema[store.schema[member.attribute].entity].declarations.iter();
        let mut first_declared = first_declared.filter(|one| one.attribute == member.attribute);
        let names_its_type =
            first_declared.any(|one| store.schema.reading(one.domain).sort == ReadAs::Anything);
        // Only a select's value names its type, even if it comes from a faulty one that has it written around it.
        let value = || match cx.parameter(&cx.attribute(&Val::instance(self.id), member.attribute)) {
            Parameter::Typed(_, inner) if !names_its_type => *inner,
            value => value,
        };
        cx.evaluate(Budget::default_for(store), value)
            .map_err(|failure| error(format!("cannot be derived: {}", failure.message)))
    }

    /// The instances that it refers to, each once, in the order of the file.
    pub fn references(self) -> Vec<Instance<'a>> {
        let mut targets = Vec::new();
        self.store.for_each_use(self.id, |target, _| targets.push(target));
        self.each_once(targets)
    }

    /// The instances that refer to it, each once, in the order of the file.
    pub fn referrers(self) -> Vec<Instance<'a>> {
        self.each_once(self.store.uses(self.id).iter().map(|entry| entry.by).collect())
    }

    fn each_once(self, mut ids: Vec<InstanceId>) -> Vec<Instance<'a>> {
        ids.sort_unstable();
        ids.dedup();
        ids.into_iter().map(|id| Instance { id, ..self }).collect()
    }
}
