//! The attributes of entities: redeclared, inherited and inverse (ISO 10303-11, 9.2).

use express_parser::ast::{self, AttributeKind, Name};

use super::Checker;
use super::declarations::TypeUse;
use crate::code::Code;
use crate::model::*;

impl Checker<'_> {
    pub(super) fn entity(&mut self, id: EntityId, ast: &ast::Entity) {
        let unique_labels = ast.unique_rules.iter().flat_map(|rule| &rule.label);
        let mut where_labels: Vec<_> = ast.rules.iter().flat_map(|rule| &rule.label).collect();
        where_labels.retain(|label| unique_labels.clone().any(|other| other.text == label.text));
        self.distinct("label", unique_labels.chain(where_labels));

        let entity = &self.schema[id];
        for written in &ast.attributes {
            let name = written.name.renamed.as_ref().unwrap_or(&written.name.name);
            let may_be_general = entity.is_abstract || matches!(written.kind, AttributeKind::Derived(_));
            self.written_type(
                name,
                &written.ty,
                if may_be_general { TypeUse::General } else { TypeUse::Concrete },
            );
            // One that could not be declared has its error.
            let Some(attribute) = entity.attributes.iter().find(|attribute| attribute.name == name.text)
            else {
                continue;
            };
            if attribute.id.entity == id {
                self.new_attribute(id, name);
            } else {
                self.redeclaration(id, attribute, name);
            }
            if let (ValueSource::Inverse(forward), AttributeKind::Inverse { attribute: written, .. }) =
                (attribute.source, &written.kind)
            {
                self.inverse(id, attribute, forward, written);
            }
        }
    }

    /// The declarations of attributes in the supertypes of an entity, with whose they are.
    fn inherited(&self, entity: EntityId) -> impl DoubleEndedIterator<Item = (EntityId, &Attribute)> {
        let supertypes = self.schema[entity].ancestry.iter().filter(move |&&owner| owner != entity);
        supertypes
            .flat_map(|&owner| self.schema[owner].attributes.iter().map(move |attribute| (owner, attribute)))
    }

    fn new_attribute(&mut self, entity: EntityId, name: &Name) {
        self.name(name);
        let namesake =
            self.inherited(entity).rfind(|(_, other)| other.name == name.text).map(|found| found.0);
        if let Some(owner) = namesake {
            let owner = &self.schema[owner].naming.name;
            let message = format!(
                "`{}` is inherited from `{owner}`, so this is a second attribute of that name",
                name.text
            );
            let help = format!("to narrow the first, write `SELF\\{owner}.{}`", name.text);
            self.warn(Code::DuplicateName, name.span, message, Some(&help));
        }
    }

    fn redeclaration(&mut self, entity: EntityId, attribute: &Attribute, name: &Name) {
        let fault = |(owner, earlier): (EntityId, &Attribute)| match (earlier.source, attribute.source) {
            (ValueSource::Explicit { optional: false }, ValueSource::Explicit { optional: true }) => {
                Some("a required attribute cannot be made OPTIONAL; it stays required".to_owned())
            }
            (ValueSource::Derived(_), ValueSource::Explicit { .. }) => {
                Some("a derived attribute cannot be made explicit; it stays derived".to_owned())
            }
            _ if self.types.specializes(&attribute.ty, &earlier.ty) => None,
            _ => {
                let [narrow, wide] = [&attribute.ty, &earlier.ty].map(|ty| self.schema.describe(ty));
                Some(format!(
                    "{narrow} is not a kind of {wide}, its type in `{}`",
                    self.schema[owner].naming.name
                ))
            }
        };
        let fault =
            self.inherited(entity).filter(|(_, earlier)| earlier.id == attribute.id).rev().find_map(fault);
        if let Some(fault) = fault {
            self.warn(
                Code::Redeclaration,
                name.span,
                fault,
                Some("a subtype can only narrow an attribute; values must fit both declarations"),
            );
        }
    }

    fn inverse(&mut self, entity: EntityId, attribute: &Attribute, forward: AttributeId, written: &Name) {
        let declared = &self.schema[forward];
        let path = self.schema.path(forward);
        let is_explicit = declared.source.is_explicit();
        let fault = match self.schema.plain(&declared.ty) {
            _ if forward == attribute.id => return,
            plain if !is_explicit || matches!(plain, Type::Simple(..)) => {
                format!("`{path}` is no explicit attribute that refers to instances")
            }
            _ if self.may_refer(&declared.ty, &Type::Entity(entity)) => return,
            _ => format!(
                "`{path}` is {}, so it never refers to {}",
                self.describe(&declared.ty),
                self.schema[entity].naming.name
            ),
        };
        self.warn(Code::InverseTarget, written.span, fault, None);
    }
}
