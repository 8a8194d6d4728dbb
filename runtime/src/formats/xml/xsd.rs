//! The XML Schema of what we write.
//!
//! XSD has no multiple inheritance, so each entity's type lists all of its attributes, and each place
//! for a reference lists all entities that can stand there.

use std::collections::{BTreeMap, BTreeSet};

use super::vocabulary::*;
use crate::Schema;
use crate::schema::*;

/// What the XSD of any schema imports.
const COMMON_FILE: &str = "iso_10303_28.xsd";

impl Schema {
    /// The XML Schema of this schema's XML; and the name and text of a file that it imports from beside it.
    ///
    /// It checks the types and sizes that entities first declare, but no rule.
    pub fn to_xsd(&self) -> (String, [(&'static str, &'static str); 1]) {
        let shapes = Vec::from_iter(self.entities().map(|entity| self.shape(&[entity.id])));
        let mut xsd = Xsd { schema: self, shapes: &shapes, shared: BTreeMap::new() };
        let derived = shapes.iter().flat_map(|shape| &shape.slots).filter(|slot| slot.derived);
        let derived = BTreeSet::from_iter(derived.map(|slot| slot.attribute));
        let entities = String::from_iter(shapes.iter().map(|shape| xsd.entity(shape, &derived)));
        let types = String::from_iter(self.type_ids().map(|ty| xsd.defined_type(ty)));
        let namespace = namespace(self);
        let shared = String::from_iter(xsd.shared.into_values());
        let text = format!(
            r#"<?xml version="1.0" encoding="UTF-8"?>
<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:ex="{COMMON_NAMESPACE}"
    xmlns="{namespace}" targetNamespace="{namespace}" elementFormDefault="qualified">
  <xs:import namespace="{COMMON_NAMESPACE}" schemaLocation="{COMMON_FILE}"/>
  <xs:element name="uos" type="ex:uos" substitutionGroup="ex:uos"/>
{entities}{types}{shared}</xs:schema>
"#
        );
        (text, [(COMMON_FILE, include_str!("common.xsd"))])
    }
}

struct Xsd<'s> {
    schema: &'s Schema,
    /// By entity.
    shapes: &'s [Shape],
    /// The declarations that the schema has no names for, by the names that we give them.
    shared: BTreeMap<String, String>,
}

fn extension(content: &str, base: &str, inner: &str) -> String {
    format!("<xs:{content}Content><xs:extension base=\"{base}\">{inner}</xs:extension></xs:{content}Content>")
}

fn complex_type(name: &str, inner: &str) -> String {
    format!("  <xs:complexType name=\"{name}\">{inner}</xs:complexType>\n")
}

fn restriction(name: &str, base: &str, facets: &str) -> String {
    format!(
        "  <xs:simpleType name=\"{name}\"><xs:restriction base=\"{base}\">{facets}</xs:restriction></xs:simpleType>\n"
    )
}

/// The type of an element that can be an item of an aggregate.
fn with_position(content: &str, base: &str) -> String {
    let inner = extension(content, base, "<xs:attributeGroup ref=\"ex:instanceAttributes\"/>");
    format!("<xs:complexType>{inner}</xs:complexType>")
}

impl Xsd<'_> {
    fn is_instantiable(&self, entity: EntityId) -> bool {
        let entity = &self.schema[entity];
        entity.standing != Standing::Foreign
            && !entity.constraints.iter().any(|one| matches!(one, Constraint::Abstract))
    }

    /// Its element, and that of its part in a complex instance, where the `derived` may be missing.
    fn entity(&mut self, shape: &Shape, derived: &BTreeSet<AttributeId>) -> String {
        let entity = shape.leaves[0];
        let mut text = String::new();
        let name = self.schema[entity].naming.spelled();
        let mut declare = |name: &str, head: &str, slots: &[Slot], may_lack: &dyn Fn(&Slot) -> bool| {
            let mut elements = String::new();
            for (slot, name) in
                slots.iter().zip(slot_names(self.schema, slots)).filter(|(slot, _)| !slot.derived)
            {
                let optional = if may_lack(slot) { " minOccurs=\"0\" nillable=\"true\"" } else { "" };
                elements += &format!(
                    "\n    <xs:element name=\"{name}\" type=\"{}\"{optional}/>",
                    self.type_of(slot.first_domain)
                );
            }
            let content = extension("complex", head, &format!("<xs:sequence>{elements}\n  </xs:sequence>"));
            format!(
                "  <xs:element name=\"{name}\" type=\"{name}\" substitutionGroup=\"{head}\" nillable=\"true\"/>\n"
            ) + &complex_type(name, &content)
        };
        let whole = declare(name, "ex:Entity", &shape.slots, &|slot| slot.optional);
        let own = &shape.slots[shape.slots_of(entity)];
        let part = declare(&format!("{name}{PART}"), "ex:Single-Entity", own, &|slot| {
            slot.optional || derived.contains(&slot.attribute)
        });
        text.extend([Some(whole).filter(|_| self.is_instantiable(entity)).unwrap_or_default(), part]);
        text
    }

    fn defined_type(&mut self, ty: TypeId) -> String {
        let schema = self.schema;
        let name = self.schema[ty].naming.spelled();
        let (is_aggregate, is_binary) = match schema.base_of_type(ty) {
            Base::Plain(plain) => (
                matches!(plain, Domain::Aggregate(_) | Domain::Entity(_) | Domain::Generic),
                matches!(plain, Domain::Binary(_)),
            ),
            _ => (false, false),
        };
        let content = if is_aggregate { "complex" } else { "simple" };
        let declaration = match &schema[ty].underlying {
            Underlying::Select(_) => return complex_type(name, &self.choice(Named::Type(ty), "")),
            Underlying::Enumeration(items) => {
                let item = |&item: &Symbol| {
                    format!("\n    <xs:enumeration value=\"{}\"/>", schema[item].to_lowercase())
                };
                restriction(name, "xs:token", &String::from_iter(items.iter().map(item)))
            }
            &Underlying::Domain(domain) if is_aggregate || is_binary => {
                complex_type(name, &extension(content, &self.type_of(domain), ""))
            }
            &Underlying::Domain(domain) => restriction(name, &self.type_of(domain), ""),
        };
        format!(
            "  <xs:element name=\"{name}\" nillable=\"true\">{}</xs:element>\n{declaration}",
            with_position(content, name)
        )
    }

    fn declare_once(&mut self, name: String, declare: impl FnOnce(&mut Self, &str) -> String) -> String {
        if !self.shared.contains_key(&name) {
            let declaration = declare(self, &name);
            self.shared.insert(name.clone(), declaration);
        }
        name
    }

    /// One of the elements that can stand for an entity or a select.
    fn choice(&mut self, named: Named, occurs: &str) -> String {
        let schema = self.schema;
        let shapes = self.shapes;
        let name = self.declare_once(format!("{}-choice", schema.naming(named).spelled()), |xsd, name| {
            let entities =
                Vec::from_iter(shapes.iter().filter(|shape| shape.is_a(named)).map(|shape| shape.leaves[0]));
            let complex = (!entities.is_empty()).then(|| format!("ex:{COMPLEX}"));
            let simple =
                entities.into_iter().filter(|&entity| xsd.is_instantiable(entity)).map(Named::Entity);
            let types = match named {
                Named::Type(select) => schema.value_types(select).collect(),
                Named::Entity(_) => Vec::new(),
            };
            let names = simple
                .chain(types.into_iter().map(Named::Type))
                .map(|member| schema.naming(member).spelled());
            let elements = String::from_iter(
                names.chain(complex.as_deref()).map(|name| format!("\n    <xs:element ref=\"{name}\"/>")),
            );
            format!("  <xs:group name=\"{name}\"><xs:choice>{elements}\n  </xs:choice></xs:group>\n")
        });
        format!("<xs:group ref=\"{name}\"{occurs}/>")
    }

    /// The type of an element that holds a value of `domain`.
    fn type_of(&mut self, domain: DomainId) -> String {
        let schema = self.schema;
        match &schema[domain] {
            Domain::Integer => "xs:long".to_owned(),
            Domain::Real | Domain::Number => "xs:double".to_owned(),
            Domain::Boolean => "xs:boolean".to_owned(),
            Domain::Logical => "ex:logical".to_owned(),
            Domain::Binary(_) => "ex:hexBinary".to_owned(),
            Domain::Generic => "xs:anyType".to_owned(),
            &Domain::String(Width { most: Bound::Fixed(most @ 0..), fixed }) => {
                let facet = if fixed { "length" } else { "maxLength" };
                self.declare_once(format!("string-{facet}-{most}"), |_, name| {
                    restriction(name, "xs:string", &format!("<xs:{facet} value=\"{most}\"/>"))
                })
            }
            Domain::String(_) => "xs:string".to_owned(),
            Domain::Type(ty) => schema[*ty].naming.spelled().to_owned(),
            &Domain::Entity(entity) => self
                .declare_once(format!("{}-ref", schema[entity].naming.spelled()), |xsd, name| {
                    complex_type(name, &xsd.choice(Named::Entity(entity), ""))
                }),
            Domain::Aggregate(of) => self.aggregate(of),
        }
    }

    fn aggregate(&mut self, of: &AggregateDomain) -> String {
        let schema = self.schema;
        let count =
            |bound| if let Bound::Fixed(count @ 0..=1_000_000) = bound { Some(count as usize) } else { None };
        let (least, most) = match of.kind {
            AggregateKind::Array => (of.fixed_size().filter(|_| !of.optional), of.fixed_size()),
            _ => (count(of.low), count(of.high)),
        };
        let least = least.unwrap_or(0);
        let most = most.map_or("unbounded".to_owned(), |most| most.to_string());
        let occurs = format!(" minOccurs=\"{least}\" maxOccurs=\"{most}\"");
        let kind = collection_type(of);
        let item = item_name(schema, of.element);
        let inner = self.type_of(of.element);
        let items = match (schema.base(of.element), &schema[of.element]) {
            (Base::Select(select), _) => self.choice(Named::Type(select), &occurs),
            (Base::Plain(&Domain::Entity(entity)), _) => self.choice(Named::Entity(entity), &occurs),
            (_, Domain::Aggregate(_)) => format!(
                "<xs:element name=\"{item}\"{occurs}>{}</xs:element>",
                with_position("complex", &inner)
            ),
            _ => format!("<xs:element ref=\"{item}\"{occurs}/>"),
        };
        self.declare_once(format!("{kind}-{least}-{most}-{}", inner.replace(':', ".")), |_, name| {
            complex_type(
                name,
                &format!(
                    "<xs:sequence>{items}</xs:sequence><xs:attributeGroup ref=\"ex:aggregateAttributes\"/>"
                ),
            )
        })
    }
}
