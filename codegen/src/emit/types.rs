//! Defined types: newtypes, enumerations and selects.

use express_sema::model::*;

use super::Emitter;
use super::text::{braced, conversions, function, implementation, tying_macro};
use crate::docs::Docs;
use crate::names;

const ORDERED: &str = "PartialEq, Eq, PartialOrd, Ord, Hash";

impl Emitter<'_> {
    pub(super) fn defined_type(&mut self, id: TypeId) -> String {
        let ty = &self.schema[id];
        let name = self.names.of(Named::Type(id));
        let type_id = self.id(Named::Type(id));
        let definition = match &ty.underlying {
            Underlying::Type(inner) => self.newtype(id, &name, &type_id, inner),
            Underlying::Enumeration(items) => self.enumeration(id, &name, &type_id, items),
            Underlying::Select(members) => self.select(id, &name, &type_id, members),
        };
        format!("{}{definition}", self.declaration_docs("TYPE", &ty.naming, &ty.rules))
    }

    fn newtype(&self, id: TypeId, name: &str, type_id: &str, inner: &Type) -> String {
        use SimpleKind::{Binary, Number, Real, String};
        let (traits, display) = match self.schema.base(id) {
            Underlying::Type(Type::Simple(String | Binary, _)) => {
                (format!("Default, {ORDERED}"), ", Display")
            }
            Underlying::Type(Type::Simple(Real | Number, _)) => {
                ("Copy, PartialEq, PartialOrd".to_owned(), ", Display")
            }
            Underlying::Type(Type::Simple(..)) | Underlying::Enumeration(_) => {
                (format!("Copy, {ORDERED}"), ", Display")
            }
            _ => ("PartialEq".to_owned(), ""),
        };
        let inner_type = self.rust_type(inner, false, "");
        let mut sources = vec![(inner_type.clone(), "Self(value)".to_owned())];
        if let Underlying::Type(base) = self.schema.base(id) {
            let further = [
                (base != inner).then(|| self.rust_type(base, false, "")),
                matches!(base, Type::Simple(String, _)).then(|| "&str".to_owned()),
            ];
            sources.extend(
                further.into_iter().flatten().map(|source| (source, "Self(value.into())".to_owned())),
            );
        }
        self.derive(&format!("Debug, Clone, {traits}"))
            + &format!("pub struct {name}(pub {inner_type});\n")
            + &implementation(name, self.value_method(id))
            + &format!("\nruntime::__newtype!({name}({inner_type}) = {type_id}{display});\n")
            + &conversions(name, sources)
    }

    /// For a number or a logical.
    fn value_method(&self, id: TypeId) -> Option<String> {
        let Underlying::Type(base @ Type::Simple(kind, _)) = self.schema.base(id) else { return None };
        let body = if self.schema.lineage(id).nth(1).is_some() { "self.0.value()" } else { "self.0" };
        let docs = Docs::default().line("The plain value inside.");
        let result = self.rust_type(base, false, "");
        (!matches!(kind, SimpleKind::String | SimpleKind::Binary))
            .then(|| function(&docs, "const fn value", &["self".to_owned()], &result, body))
    }

    fn enumeration(&self, id: TypeId, name: &str, type_id: &str, items: &[Item]) -> String {
        let variants = names::variants(items);
        let declaration = |(item, variant): (&Item, &String)| {
            let docs = Docs::remarks(&item.remarks).line(format!("`.{}.`", item.name.to_uppercase()));
            let rename = self.serde.then(|| format!("#[serde(rename = {:?})]\n", item.name));
            format!("{docs}{}{variant},\n", rename.unwrap_or_default())
        };
        let named = items.iter().zip(&variants).map(|(item, variant)| format!("{variant} {:?}", item.name));
        self.derive(&format!("Debug, Clone, Copy, {ORDERED}"))
            + &braced(&format!("pub enum {name}"), items.iter().zip(&variants).map(declaration))
            + &tying_macro(
                "enumeration",
                &format!("{name} = {type_id} {:?}", self.schema[id].naming.name),
                named,
            )
    }
}
