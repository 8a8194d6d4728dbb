//! What is known of a product, whichever version of it an item is: its other versions, its alternates and its families.

use super::data::{ByInstance, Data, Node, by_instance};
use super::effectivity::natural_order;
use super::view::*;

/// How the name of a relationship shows that it leads from a family, or a base, to a member (GOST R 2.525, А.2.3.1).
const MEMBERSHIPS: [&str; 7] =
    ["исполнен", "модификац", "семейств", "вариант", "variant", "family", "modification"];

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Product {
    pub description: String,
    pub versions: Vec<Version>,
    pub alternates: Vec<Alternate>,
    /// The designations of those that it is a variant of.
    pub families: Vec<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Version {
    pub id: String,
    pub description: String,
    /// The name of each relationship, and the version that it leads to.
    pub relations: Vec<(String, String)>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Alternate {
    pub label: String,
    pub basis: String,
    pub description: String,
}

pub(super) struct Products {
    versions: ByInstance<Version>,
    alternates: ByInstance<Alternate>,
    families: ByInstance<String>,
}

fn product_of(version: Node<'_>) -> Option<Node<'_>> {
    version.get(product_definition_formation::OF_PRODUCT)
}

fn relation(link: Node<'_>) -> Option<(Node<'_>, (String, String))> {
    let from = link.get(product_definition_formation_relationship::RELATING_PRODUCT_DEFINITION_FORMATION);
    let to = link.get(product_definition_formation_relationship::RELATED_PRODUCT_DEFINITION_FORMATION);
    let (from, to) = from.zip(to)?;
    let (ours, theirs) = product_of(from).zip(product_of(to))?;
    let prefix = if ours.name() == theirs.name() { String::new() } else { theirs.get(product::ID) + "@" };
    Some((
        from,
        (
            link.get(product_definition_formation_relationship::NAME),
            prefix + &to.get(product_definition_formation::ID),
        ),
    ))
}

fn alternate(link: Node<'_>) -> Option<(Node<'_>, Alternate)> {
    let other = link.get(alternate_product_relationship::ALTERNATE)?;
    let (id, name) = (other.get(product::ID), other.get(product::NAME));
    let basis = link.get(alternate_product_relationship::BASIS);
    let description = link.get(alternate_product_relationship::DEFINITION);
    let label = if id.contains(&name) { id } else { format!("{id} {name}") };
    Some((link.get(alternate_product_relationship::BASE)?, Alternate { label, basis, description }))
}

fn membership(link: Node<'_>) -> Option<(Node<'_>, String)> {
    let name = link.get(product_relationship::NAME).to_lowercase();
    let family = link
        .get(product_relationship::RELATING_PRODUCT)
        .filter(|_| MEMBERSHIPS.iter().any(|word| name.contains(word)))?;
    Some((link.get(product_relationship::RELATED_PRODUCT)?, family.get(product::ID)))
}

impl Products {
    /// None of this changes a bill, so its faults are left to validation.
    pub fn new<'d>(data: &'d Data<'d>) -> Self {
        let all = |entity| Vec::from_iter(data.all(entity).into_iter().map(Node::lenient));
        let relations = by_instance(all(product_definition_formation_relationship::ENTITY), relation);
        let version = |version: Node<'d>| {
            let id = version.get(product_definition_formation::ID);
            let description = version.get(product_definition_formation::DESCRIPTION);
            Some((
                product_of(version)?,
                Version { id, description, relations: relations.of(version).to_vec() },
            ))
        };
        Products {
            versions: by_instance(all(product_definition_formation::ENTITY), version),
            alternates: by_instance(all(alternate_product_relationship::ENTITY), alternate),
            families: by_instance(all(product_relationship::ENTITY), membership),
        }
    }

    pub fn of(&self, product: Node) -> Product {
        let mut versions = self.versions.of(product).to_vec();
        versions.sort_by(|a, b| natural_order(&a.id, &b.id));
        Product {
            description: product.lenient().get(product::DESCRIPTION),
            versions,
            alternates: self.alternates.of(product).to_vec(),
            families: self.families.of(product).to_vec(),
        }
    }
}
