//! Values on their way out of an evaluation: whole for programs, and short for messages.

use super::{Cx, Data, Val};
use crate::finding::excerpt;
use crate::schema::Symbol;
use crate::{Instance, Parameter, Record, limits};

/// How many elements of an aggregate a message shows.
const SHOWN: usize = 4;

impl<'m> Cx<'m> {
    pub(crate) fn parameter(&self, value: &Val<'m>) -> Parameter {
        self.parameter_within(value, limits::NESTING)
    }

    fn parameter_within(&self, value: &Val<'m>, depth: usize) -> Parameter {
        let Some(depth) = depth.checked_sub(1).filter(|_| self.has_steps_left()) else {
            self.fail(format!("its value is nested more than {} levels deep", limits::NESTING));
            return Parameter::Unset;
        };
        let item = |item: Symbol| Parameter::Enumeration(self.schema[item].to_string());
        let plain = match (&value.data, self.items(value)) {
            (_, Some(items)) => {
                Parameter::List(items.iter().map(|item| self.parameter_within(&item, depth)).collect())
            }
            _ if let Some(value) = value.written_integer() => Parameter::Integer(value),
            (&Data::Real(value), _) => Parameter::Real(value),
            (&Data::Logical(value), _) => item(Symbol::of(value)),
            (&Data::Item(value), _) => item(value),
            (&Data::Instance(id), _) => Parameter::Reference(self.store.entry(id).name),
            (Data::Binary(bits), _) => Parameter::Binary(bits.to_vec().into()),
            (Data::Built(built), _) => {
                let parameters = built.shape.slots.iter().map(|slot| match built.get(slot.attribute) {
                    _ if slot.derived => Parameter::Derived,
                    value => self.parameter_within(&value.unwrap_or(Val::UNSET), depth),
                });
                let keyword = built.shape.name.to_uppercase();
                Parameter::Constructed(Box::new(Record { keyword, parameters: parameters.collect() }))
            }
            _ => self.text_of(value).map_or(Parameter::Unset, |text| Parameter::String(text.to_owned())),
        };
        match value.tag.ty().filter(|_| value.tag.is_selected()) {
            Some(ty) => Parameter::Typed(self.schema[ty].naming.keyword.clone(), Box::new(plain)),
            None => plain,
        }
    }

    /// A value in a few words. An instance has its entity beside it.
    pub fn describe(&self, value: &Val<'m>) -> String {
        match (&value.data, self.items(value)) {
            (&Data::Instance(id), _) => {
                format!("{} ({})", self.brief(value), Instance { store: self.store, id }.entity())
            }
            (_, Some(items)) => {
                let shown: Vec<_> = items.iter().take(SHOWN).map(|item| self.brief(&item)).collect();
                let more = (items.len() > SHOWN).then(|| format!(", and {} more", items.len() - SHOWN));
                format!("[{}{}]", shown.join(", "), more.unwrap_or_default())
            }
            _ => self.brief(value),
        }
    }

    /// As [`Cx::describe`], but shorter still.
    pub fn brief(&self, value: &Val<'m>) -> String {
        match (&value.data, self.items(value)) {
            (Data::Unset, _) => "?".to_owned(),
            (Data::Logical(value), _) => format!("{value:?}").to_uppercase(),
            (_, Some(items)) if items.len() > SHOWN => format!("[{} elements]", items.len()),
            _ => excerpt(&format!("{:#}", self.parameter(value))),
        }
    }

    /// Whether it is an instance of the model.
    pub fn is_instance(&self, value: &Val<'m>) -> bool {
        value.as_instance().is_some()
    }
}
