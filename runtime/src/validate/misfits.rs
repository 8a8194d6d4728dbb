//! Instances that do not have the attributes of their entities, or whose entities are unknown.

use super::Checker;
use super::structure::Place;
use crate::finding::excerpt;
use crate::store::{Cell, InstanceId, State};
use crate::{Code, Finding, Instance, Kind, Parameter, Severity};

impl Checker<'_> {
    pub(super) fn strays(&mut self, id: InstanceId) {
        let store = self.cx.store;
        let strays = store.strays.get(&id).filter(|_| store.entry(id).state == State::Regular);
        for stray in strays.into_iter().flatten() {
            self.fault(id, Code::UnknownAttribute, None, || {
                format!("\"{}\" is not an explicit attribute of this entity", excerpt(&stray.name))
            });
        }
    }

    #[cold]
    pub(super) fn irregular(&mut self, id: InstanceId) {
        let store = self.cx.store;
        let schema = self.cx.schema;
        let shape = store.shape(id);
        let parts = store.written_parts(id).unwrap_or_default();
        let unknown: Vec<_> = store.unknown_keywords(id).collect();
        self.undefined_references(id);
        // A user-defined entity is legal in any file (ISO 10303-21, 11.3).
        for keyword in unknown.iter().filter(|keyword| !keyword.starts_with('!') && !schema.is_blank()) {
            self.fault(id, Code::UnknownEntity, None, || {
                format!("the schema {} has no entity {}", schema.name(), excerpt(keyword))
            });
        }
        if !unknown.is_empty() {
            return;
        }
        let is_complex = store.is_written_complex(id);
        for entity in if is_complex { shape.entities().collect() } else { shape.leaves.clone() } {
            let slots = if is_complex { &shape.slots[shape.slots_of(entity)] } else { &shape.slots };
            let keyword = &schema[entity].naming.keyword;
            match parts.iter().filter(|part| schema.entity_named(part.0) == Some(entity)).collect::<Vec<_>>()
                [..]
            {
                [] => self.fault(id, Code::EntityCombination, None, || {
                    format!("the complex instance lacks its supertype {keyword}")
                }),
                [(_, values)] if values.len() == slots.len() => {}
                [(_, values)] => self.fault(id, Code::ParameterCount, None, || {
                    let names: Vec<_> = slots.iter().map(|slot| slot.name.as_str()).collect();
                    format!(
                        "{keyword}({}) takes {} parameters, found {}",
                        names.join(", "),
                        names.len(),
                        values.len()
                    )
                }),
                _ => self.fault(id, Code::EntityCombination, None, || {
                    format!("the complex instance has {keyword} twice")
                }),
            }
        }
    }

    fn undefined_references(&mut self, id: InstanceId) {
        let instance = Instance { store: self.cx.store, id };
        let by_position = instance.records().into_iter().flat_map(|record| record.parameters);
        let values: Vec<_> = by_position.chain(instance.strays().into_iter().map(|key| key.1)).collect();
        for name in values.iter().flat_map(Parameter::references) {
            if instance.store.instance(name).is_none() && !self.is_referenced(&format!("#{name}")) {
                self.fault(id, Code::UndefinedReference, None, || format!("#{name} is not defined"));
            }
        }
    }

    /// Files of an earlier edition have a value for an attribute that the schema has come to derive.
    /// It is written back as it is, since readers of that edition need it.
    #[cold]
    pub(super) fn stored_for_derived(&mut self, cell: Cell, place: &Place) {
        let store = self.cx.store;
        let slot = place.slot;
        if cell == Cell::UNSET {
            self.wrong(place, Code::ValueForDerived, || {
                "expected `*`, since the attribute is derived".to_owned()
            });
        } else if self.value(cell, slot.first_domain, place) {
            let message = "a value stands for the `*` of a derived attribute; the derived one is used";
            let warning = || Finding {
                path: Some(slot.name.clone()),
                ..Finding::warning(Kind::Structure, message).with_code(Code::ValueForDerived)
            };
            self.findings.push_with(Severity::Warning, || store.locate(place.id, warning()));
        }
    }
}
