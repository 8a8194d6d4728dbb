//! The JSON Schema (2020-12) of a schema's STEP-JSON, as the writer gives it for valid data.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::FORMAT;
use super::keys::{Keys, SlotKey};
use super::write::quoted;
use crate::Schema;
use crate::schema::*;

/// A validator tries each condition in turn, so the types are first told apart in groups of this many.
const GROUP: usize = 32;

fn join(parts: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(parts).join(", ")
}

fn reference(name: &str) -> String {
    format!("{{\"$ref\": \"#/$defs/{name}\"}}")
}

fn any_of(mut options: Vec<String>) -> String {
    match options.len() {
        0 => "false".to_owned(),
        1 => options.remove(0),
        _ => format!("{{\"anyOf\": [{}]}}", join(options)),
    }
}

fn all_of(parts: impl IntoIterator<Item = String>) -> String {
    format!("{{\"allOf\": [{}]}}", join(parts.into_iter().chain(["true".to_owned()])))
}

/// If the instance's `type` meets `test`, the instance must meet `then`.
fn when(test: &str, then: &str) -> String {
    format!("\n      {{\"if\": {{\"properties\": {{\"type\": {test}}}}}, \"then\": {then}}}")
}

fn with_attributes(attributes: &str) -> String {
    format!("{{\"properties\": {{\"attributes\": {attributes}}}}}")
}

fn required(key: &SlotKey) -> String {
    any_of(
        [&key.key]
            .into_iter()
            .chain(&key.fold)
            .map(|key| format!("{{\"required\": [{}]}}", quoted(key)))
            .collect(),
    )
}

impl Schema {
    /// The JSON Schema (2020-12) of this schema's STEP-JSON. It checks keys, types and sizes, but no rule, and
    /// not what a reference leads to.
    pub fn to_json_schema(&self) -> String {
        let shapes = self.entities().map(|entity| self.shape(&[entity.id]));
        let shapes = Vec::from_iter(
            shapes
                .filter(|shape| shape.standing != Standing::Foreign)
                .map(|shape| (Keys::of(self, &shape), shape)),
        );
        let types = self.type_ids().map(|ty| (self[ty].naming.name.clone(), self.defined_type_in_json(ty)));
        let entities =
            shapes.iter().map(|(keys, shape)| (shape.name.clone(), self.attributes_in_json(keys, shape)));
        let definitions = String::from_iter(
            entities.chain(types).map(|(name, definition)| format!(",\n    \"{name}\": {definition}")),
        );
        format!(
            r##"{{
  "$schema": "https://json-schema.org/draft/2020-12/schema",
  "title": "STEP-JSON of {name}",
  "type": "object",
  "required": ["format", "schema", "instances"],
  "properties": {{
    "format": {{"const": "{FORMAT}"}},
    "schema": {{"type": "string"}},
    "instances": {{"type": "array", "items": {{"$ref": "#/$defs/an-instance"}}}}
  }},
  "$defs": {{
    "a-reference": {{"type": "string", "pattern": "^#[0-9]+$"}},
    "an-instance": {{
      "type": "object",
      "required": ["id", "type", "attributes"],
      "properties": {{"id": {{"$ref": "#/$defs/a-reference"}}, "type": {{"type": "string"}}, "attributes": {{"type": "object"}}}},
      "additionalProperties": false,
      "if": {{"properties": {{"type": {{"pattern": "\\+"}}}}}},
      "then": {{"$ref": "#/$defs/a-complex-instance"}},
      "else": {{"$ref": "#/$defs/a-simple-instance"}}
    }},
    "a-simple-instance": {simple},
    "a-complex-instance": {complex}{definitions}
  }}
}}
"##,
            name = self.name(),
            simple = simple_instance(&shapes),
            complex = self.complex_instance(&shapes),
        )
    }

    /// The other entities may derive or rename an attribute, which is then not required, or share its name.
    fn complex_instance(&self, shapes: &[(Keys, Shape)]) -> String {
        let mut attributes_by_name = HashMap::<_, BTreeSet<_>>::new();
        let all = || shapes.iter().flat_map(|(keys, shape)| shape.slots.iter().zip(&keys.slots));
        for (slot, key) in all() {
            attributes_by_name.entry(&key.key).or_default().extend([slot.attribute]);
        }
        let changed = all().filter(|(slot, _)| slot.derived || slot.name != self[slot.attribute].name);
        let changed = rustc_hash::FxHashSet::from_iter(changed.map(|(slot, _)| slot.attribute));
        let part = |(keys, shape): &(Keys, Shape)| {
            let demands = shape.slots.iter().zip(&keys.slots).flat_map(|(slot, key)| {
                let is_shared = attributes_by_name[&key.key].iter().any(|&other| other != slot.attribute);
                let long_key = is_shared.then(|| quoted(&self.attribute_path(slot.attribute)));
                let by_long_key = long_key.iter().map(|key| format!("{{\"required\": [{key}]}}"));
                let is_there = any_of([required(key)].into_iter().chain(by_long_key).collect());
                let ty = long_key.map(|key| {
                    format!("{{\"properties\": {{{key}: {}}}}}", self.domain_in_json(slot.first_domain))
                });
                ty.into_iter()
                    .chain((!slot.optional && !changed.contains(&slot.attribute)).then_some(is_there))
            });
            (shape.name.clone(), with_attributes(&all_of(demands.chain([reference(&shape.name)]))))
        };
        let parts = Vec::from_iter(shapes.iter().map(part));
        let among =
            |names: &[(String, String)]| Vec::from_iter(names.iter().map(|part| part.0.as_str())).join("|");
        let has = |names: &str| format!("{{\"pattern\": \"(^|\\\\+)({names})(\\\\+|$)\"}}");
        let groups = parts.chunks(GROUP).map(|group| {
            when(&has(&among(group)), &all_of(group.iter().map(|(name, then)| when(&has(name), then))))
        });
        all_of(
            [format!(
                "{{\"properties\": {{\"type\": {{\"pattern\": \"^(({})(\\\\+|$))+$\"}}}}}}",
                among(&parts)
            )]
            .into_iter()
            .chain(groups),
        )
    }

    /// The types of the keys, whether or not they are all there.
    fn attributes_in_json(&self, keys: &Keys, shape: &Shape) -> String {
        let property = |(slot, key): (&Slot, &SlotKey)| {
            let mut options = vec![self.domain_in_json(slot.first_domain)];
            options.extend(key.bare.map(|_| "{\"type\": [\"number\", \"string\"]}".to_owned()));
            if slot.optional || slot.derived {
                options.push("{\"type\": \"null\"}".to_owned());
            }
            let fold = key.fold.as_ref().map(|fold| format!(", {}: {{\"type\": \"string\"}}", quoted(fold)));
            format!("{}: {}{}", quoted(&key.key), any_of(options), fold.unwrap_or_default())
        };
        format!("{{\"properties\": {{{}}}}}", join(shape.slots.iter().zip(&keys.slots).map(property)))
    }

    fn defined_type_in_json(&self, ty: TypeId) -> String {
        match &self[ty].underlying {
            Underlying::Domain(domain) => self.domain_in_json(*domain),
            Underlying::Enumeration(items) if items.is_empty() => "false".to_owned(),
            Underlying::Enumeration(items) => {
                format!("{{\"enum\": [{}]}}", join(items.iter().map(|&item| format!("\".{}.\"", self[item]))))
            }
            Underlying::Select(_) => {
                let typed = self.value_types(ty).map(|member| {
                    let name = &self[member].naming.name;
                    format!(
                        "{{\"type\": \"object\", \"required\": [\"type\", \"value\"], \"maxProperties\": 2, \
                         \"properties\": {{\"type\": {{\"const\": \"{name}\"}}, \"value\": {}}}}}",
                        reference(name)
                    )
                });
                let has_entities = self.entities.iter().any(|entity| entity.selects.contains(&ty));
                any_of(has_entities.then(|| reference("a-reference")).into_iter().chain(typed).collect())
            }
        }
    }

    fn domain_in_json(&self, domain: DomainId) -> String {
        let limit = |keyword: &str, bound| {
            if let Bound::Fixed(count @ 0..) = bound {
                format!(", \"{keyword}\": {count}")
            } else {
                String::new()
            }
        };
        match &self[domain] {
            Domain::Integer => "{\"type\": \"integer\"}".to_owned(),
            Domain::Real | Domain::Number => "{\"type\": \"number\"}".to_owned(),
            Domain::Boolean => "{\"enum\": [\".T.\", \".F.\"]}".to_owned(),
            Domain::Logical => "{\"enum\": [\".T.\", \".F.\", \".U.\"]}".to_owned(),
            Domain::Binary(_) => "{\"type\": \"string\", \"pattern\": \"^[0-3][0-9A-Fa-f]*$\"}".to_owned(),
            Domain::Generic => "true".to_owned(),
            &Domain::String(Width { most, fixed }) => {
                format!(
                    "{{\"type\": \"string\"{}{}}}",
                    limit("minLength", if fixed { most } else { Bound::Open }),
                    limit("maxLength", most)
                )
            }
            Domain::Entity(_) => reference("a-reference"),
            Domain::Type(ty) => reference(&self[*ty].naming.name),
            Domain::Aggregate(of) => {
                let size = of.fixed_size().map_or(Bound::Open, |size| Bound::Fixed(size as i64));
                let (least, most) =
                    if of.kind == AggregateKind::Array { (size, size) } else { (of.low, of.high) };
                let items = any_of(
                    [self.domain_in_json(of.element)]
                        .into_iter()
                        .chain(of.optional.then(|| "{\"type\": \"null\"}".to_owned()))
                        .collect(),
                );
                let unique = if of.unique && !of.optional { ", \"uniqueItems\": true" } else { "" };
                format!(
                    "{{\"type\": \"array\", \"items\": {items}{}{}{unique}}}",
                    limit("minItems", least),
                    limit("maxItems", most)
                )
            }
        }
    }
}

fn simple_instance(shapes: &[(Keys, Shape)]) -> String {
    // A profile can give two entities one name.
    let mut by_type = BTreeMap::<_, Vec<_>>::new();
    for (keys, shape) in shapes.iter().filter(|(_, shape)| shape.fault.is_none()) {
        let demands = shape
            .slots
            .iter()
            .zip(&keys.slots)
            .filter(|(slot, _)| !slot.optional && !slot.derived)
            .map(|(_, key)| required(key));
        let names = join(
            keys.slots.iter().flat_map(|key| [&key.key].into_iter().chain(&key.fold)).map(|key| quoted(key)),
        );
        let known = if names.is_empty() {
            "{\"maxProperties\": 0}".to_owned()
        } else {
            format!("{{\"propertyNames\": {{\"enum\": [{names}]}}}}")
        };
        let attributes = all_of([reference(&shape.name), known].into_iter().chain(demands));
        let other_name = (shape.name != keys.type_name).then_some(&shape.name);
        for name in [&keys.type_name].into_iter().chain(other_name) {
            by_type.entry(quoted(name)).or_default().push(attributes.clone());
        }
    }
    let types = Vec::from_iter(by_type);
    let among = |types: &[(String, _)]| {
        format!("{{\"enum\": [{}]}}", join(types.iter().map(|entry| entry.0.clone())))
    };
    let one = |(name, options): &(String, Vec<String>)| {
        when(&format!("{{\"const\": {name}}}"), &with_attributes(&any_of(options.clone())))
    };
    let groups = types.chunks(GROUP).map(|group| when(&among(group), &all_of(group.iter().map(one))));
    all_of([format!("{{\"properties\": {{\"type\": {}}}}}", among(&types))].into_iter().chain(groups))
}
