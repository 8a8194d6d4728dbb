//! What is known of a product, whichever version of it an item is: its other versions, its alternates and its families.

use super::data::{ByInstance, Data, Node, by_instance};
use super::effectivity::natural_order;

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
    version.required("product_definition_formation.of_product", &["product"])
}

fn relation(link: Node<'_>) -> Option<(Node<'_>, (String, String))> {
    let [from, to] = ["relating", "related"].map(|end| {
        link.required(
            &format!("product_definition_formation_relationship.{end}_product_definition_formation"),
            &["product_definition_formation"],
        )
    });
    let (from, to) = from.zip(to)?;
    let (ours, theirs) = product_of(from).zip(product_of(to))?;
    let prefix = if ours.name() == theirs.name() { String::new() } else { theirs.text("product.id") + "@" };
    Some((
        from,
        (
            link.text("product_definition_formation_relationship.name"),
            prefix + &to.text("product_definition_formation.id"),
        ),
    ))
}

fn alternate(link: Node<'_>) -> Option<(Node<'_>, Alternate)> {
    let other = link.required("alternate_product_relationship.alternate", &["product"])?;
    let [id, name] = ["product.id", "product.name"].map(|path| other.text(path));
    let [basis, description] =
        ["basis", "definition"].map(|name| link.text(&format!("alternate_product_relationship.{name}")));
    let label = if id.contains(&name) { id } else { format!("{id} {name}") };
    Some((
        link.required("alternate_product_relationship.base", &["product"])?,
        Alternate { label, basis, description },
    ))
}

fn membership(link: Node<'_>) -> Option<(Node<'_>, String)> {
    let name = link.text("product_relationship.name").to_lowercase();
    let family = link
        .required("product_relationship.relating_product", &["product"])
        .filter(|_| MEMBERSHIPS.iter().any(|word| name.contains(word)))?;
    Some((link.required("product_relationship.related_product", &["product"])?, family.text("product.id")))
}

impl Products {
    /// None of this changes a bill, so its faults are left to validation.
    pub fn new(data: &Data) -> Self {
        let all = |entity| Vec::from_iter(data.all(entity).into_iter().map(Node::lenient));
        let relations = by_instance(all("product_definition_formation_relationship"), relation);
        let version = |version| {
            let [id, description] =
                ["product_definition_formation.id", "product_definition_formation.description"]
                    .map(|path| Node::text(version, path));
            Some((
                product_of(version)?,
                Version { id, description, relations: relations.of(version).to_vec() },
            ))
        };
        Products {
            versions: by_instance(all("product_definition_formation"), version),
            alternates: by_instance(all("alternate_product_relationship"), alternate),
            families: by_instance(all("product_relationship"), membership),
        }
    }

    pub fn of(&self, product: Node) -> Product {
        let mut versions = self.versions.of(product).to_vec();
        versions.sort_by(|a, b| natural_order(&a.id, &b.id));
        Product {
            description: product.lenient().text("product.description"),
            versions,
            alternates: self.alternates.of(product).to_vec(),
            families: self.families.of(product).to_vec(),
        }
    }
}
