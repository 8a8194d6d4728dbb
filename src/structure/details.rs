//! What is known of an item besides its components: documents, organizations, properties, and the
//! files that hold the rest of it.

use rustc_hash::FxHashSet;

use super::data::{ByInstance, Data, Node, by_instance};
use super::{Document, Organization, Property, Quantity};

/// A definition, its version and its product, from the most general.
pub(super) type Levels<'d> = [Node<'d>; 3];

const ITEM: &[&str] = &["product_definition", "product_definition_formation", "product"];

pub(super) struct Details<'d> {
    documents: ByInstance<Node<'d>>,
    organizations: ByInstance<Organization>,
    properties: ByInstance<Property>,
    files: ByInstance<Node<'d>>,
    /// By file.
    locations: ByInstance<String>,
}

fn all_of<'t, T: Clone>(table: &'t ByInstance<T>, levels: Levels<'t>) -> impl Iterator<Item = T> {
    levels.into_iter().flat_map(|level| table.of(level)).cloned()
}

impl<'d> Details<'d> {
    pub fn new(data: &'d Data<'d>) -> Self {
        let all = |entity| data.all(entity).into_iter().map(Node::lenient_in_cad).collect::<Vec<_>>();
        let document = |link: Node<'d>| {
            let item = link.required("document_product_association.related_product", ITEM);
            item.zip(link.required("document_product_association.relating_document", &["document"]))
        };
        let file = |reference: Node<'d>| {
            let file = reference.required("document_reference.assigned_document", &["document"]);
            let items = reference.each("applied_document_reference.items", &[]);
            items.into_iter().filter_map(move |item| Some((item, file?)))
        };
        let location = |assignment: Node<'d>| {
            let name = "identification_assignment.assigned_id";
            let files = "applied_external_identification_assignment.items";
            assignment.each(files, &[]).into_iter().map(move |file| (file, assignment.text(name)))
        };
        Details {
            documents: by_instance(all("document_product_association"), document),
            organizations: by_instance(all("eskd_organization_product_assignment"), organization),
            properties: by_instance(all("property_definition_representation"), properties),
            files: by_instance(all("applied_document_reference"), file),
            locations: by_instance(all("applied_external_identification_assignment"), location),
        }
    }

    fn listed_documents(&self, definition: Node<'d>) -> Vec<Node<'d>> {
        const ENTITY: &str = "product_definition_with_associated_documents";
        let listed =
            || definition.lenient_in_cad().each(&format!("{ENTITY}.documentation_ids"), &["document"]);
        definition.is(ENTITY).then(listed).unwrap_or_default()
    }

    pub fn documents(&self, levels: Levels<'d>) -> Vec<Document> {
        let mut seen = FxHashSet::default();
        let document = |node: Node| Document {
            designation: node.text("document.id"),
            name: node.text("document.name"),
            version: node.text("eskd_document_version.version"),
            kind: (node.optional("document.kind", &["document_type"]))
                .map(|kind| kind.text("document_type.product_data_type"))
                .unwrap_or_default(),
        };
        let all = all_of(&self.documents, levels).chain(self.listed_documents(levels[2]));
        all.filter(|node| seen.insert(node.name())).map(document).collect()
    }

    pub fn organizations(&self, levels: Levels) -> Vec<Organization> {
        all_of(&self.organizations, levels).collect()
    }

    pub fn properties(&self, levels: Levels) -> Vec<Property> {
        all_of(&self.properties, levels).collect()
    }

    pub fn zone(&self, usage: Node) -> String {
        let is_zone =
            |property: &&Property| ["зона", "zone"].contains(&property.name.trim().to_lowercase().as_str());
        self.properties.of(usage).iter().find(is_zone).map(|zone| zone.value.clone()).unwrap_or_default()
    }

    /// The name of the STEP file that an item is described in, and the instance that gives it.
    pub fn file(&self, levels: Levels<'d>) -> Option<(String, Node<'d>)> {
        let is_step = |name: &String| {
            let name = name.trim().to_ascii_lowercase();
            [".stp", ".step", ".p21", ".stpz"]
                .iter()
                .any(|ending| name.trim_end_matches(".gz").ends_with(ending))
        };
        let documents = levels
            .iter()
            .flat_map(|&level| self.files.of(level))
            .copied()
            .chain(self.listed_documents(levels[2]));
        documents.filter(|document| document.is("document_file")).find_map(|file| {
            let own = ["document.id", "document.name"].map(|path| file.text(path));
            Some((self.locations.of(file).iter().cloned().chain(own).find(is_step)?, file))
        })
    }
}

fn organization(assignment: Node<'_>) -> Option<(Node<'_>, Organization)> {
    let name =
        |path, entity: &str| Some(assignment.required(path, &[entity])?.text(&format!("{entity}.name")));
    let organization = Organization {
        name: name("organization_assignment.assigned_organization", "organization").unwrap_or_default(),
        role: name("organization_assignment.role", "organization_role").unwrap_or_default(),
    };
    Some((assignment.required("eskd_organization_product_assignment.assigned_product", ITEM)?, organization))
}

/// The measures and descriptions that one representation gives to an item or a usage.
fn properties(link: Node<'_>) -> Vec<(Node<'_>, Property)> {
    let found = || {
        let property = link.required("property_definition_representation.definition", &[])?;
        let name = property.text("property_definition.name");
        let item = property.optional("property_definition.definition", &[])?;
        // Validation properties are checksums of the geometry.
        if !ITEM.iter().chain(&["product_definition_usage"]).any(|entity| item.is(entity))
            || property.is("product_definition_shape")
            || name.contains("validation")
        {
            return None;
        }
        let representation =
            link.required("property_definition_representation.used_representation", &["representation"])?;
        let described = |part: Node| {
            let value = match part.is("measure_with_unit") {
                true => Quantity::of(part)?,
                false => Quantity::of_words(&part.text("descriptive_representation_item.description")),
            };
            let name = Some(part.text("representation_item.name"))
                .filter(|own| !own.trim().is_empty())
                .unwrap_or_else(|| name.clone());
            Some((item, Property::new(&name, &value)))
                .filter(|(_, property)| !property.value.trim().is_empty())
        };
        Some(representation.each("representation.items", &[]).into_iter().filter_map(described).collect())
    };
    found().unwrap_or_default()
}
