//! Values that are defined elsewhere: by the `REFERENCE` section, or as a constant of the schema
//! (ISO 10303-21, 6.4.4).

use rustc_hash::FxHashSet;

use super::Checker;
use super::structure::Place;
use crate::Code;
use crate::eval::{Data, Val};
use crate::finding::excerpt;
use crate::schema::{Base, Domain, Named};

impl<'m> Checker<'m> {
    /// Whether the `REFERENCE` section defines `#12` or `@12`.
    pub(super) fn is_referenced(&self, name: &str) -> bool {
        let references = &self.cx.store.header.references;
        let names =
            || references.iter().map(|reference| reference.name.to_string()).collect::<FxHashSet<_>>();
        self.external_names.get_or_init(names).contains(name)
    }

    /// Whether a constant has the type. Of anything else that is defined elsewhere there is no telling.
    #[cold]
    pub(super) fn external(
        &mut self,
        name: &str,
        base: Base,
        place: &Place,
        expected: impl FnOnce() -> String,
    ) -> bool {
        let Some(constant) = self.cx.schema.constant(name) else {
            let is_undefined = self.cx.schema.lacks_constant(name) && !self.is_referenced(name);
            return is_undefined
                && self
                    .wrong(place, Code::UndefinedReference, || format!("{} is not defined", excerpt(name)));
        };
        self.evaluated(place, |cx, _| cx.constant(constant)).is_some_and(|value| {
            self.constant_fits(name, &value, base)
                || self.wrong(place, Code::WrongType, || {
                    format!("expected {}, found the constant {name}", expected())
                })
        })
    }

    /// Whether a constant's value is of the right kind. `#NAME` is for entity values alone.
    fn constant_fits(&self, name: &str, value: &Val<'m>, base: Base) -> bool {
        let is_entity = matches!(value.data, Data::Built(_));
        is_entity == name.starts_with('#')
            && match (base, &value.data) {
                (Base::Plain(Domain::Entity(entity)), _) => self.cx.has_type(value, Named::Entity(*entity)),
                (Base::Select(select), _) => self.cx.has_type(value, Named::Type(select)),
                (Base::Enumeration(items), Data::Item(item)) => items.contains(item),
                (Base::Plain(Domain::String(_)), _) => self.cx.text_of(value).is_some(),
                (Base::Plain(Domain::Aggregate(_)), _) => self.cx.items(value).is_some(),
                (Base::Plain(Domain::Generic), _)
                | (Base::Plain(Domain::Integer), Data::Integer(_))
                | (Base::Plain(Domain::Real | Domain::Number), Data::Integer(_) | Data::Real(_))
                | (Base::Plain(Domain::Boolean | Domain::Logical), Data::Logical(_))
                | (Base::Plain(Domain::Binary(_)), Data::Binary(_)) => true,
                _ => false,
            }
    }
}
