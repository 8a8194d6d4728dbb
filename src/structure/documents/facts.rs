//! Lists of what is stored about the items.

use super::{DESIGNATION, NAME, Order, UNIT, joined};
use crate::structure::contexts::kind_of;
use crate::structure::table::Cell;
use crate::structure::{Item, Table};

/// The first of each product, and all of its items.
fn by_product<'i, 's>(items: &'i [&'s Item]) -> impl Iterator<Item = (&'s Item, &'i [&'s Item])> {
    items
        .chunk_by(|a, b| (&a.designation, a.instances[1]) == (&b.designation, b.instances[1]))
        .map(|all| (all[0], all))
}

impl Order<'_> {
    pub(super) fn properties(self) -> Table {
        let mut table = self.table(
            "Properties",
            &[DESIGNATION, NAME, ("property", "Property", 40), UNIT, ("value", "Value", 33)],
        );
        for item in self.items() {
            for (name, value) in item.properties.iter().map(|property| (&property.name, property.quantity()))
            {
                table.row([
                    (&item.designation).into(),
                    (&item.name).into(),
                    name.into(),
                    Cell::unit(&value),
                    Cell::number(&value),
                ]);
            }
        }
        table
    }

    pub(super) fn alternates(self) -> Table {
        let columns = [
            DESIGNATION,
            NAME,
            ("alternate", "Alternate", 60),
            ("conditions", "Conditions", 50),
            ("description", "Description", 50),
        ];
        let mut table = self.table("Alternates", &columns);
        for (item, _) in by_product(&self.items()) {
            for other in &item.product.alternates {
                table.row(
                    [&item.designation, &item.name, &other.label, &other.basis, &other.description]
                        .map(Cell::from),
                );
            }
        }
        table
    }

    pub(super) fn versions(self) -> Table {
        let columns = [
            DESIGNATION,
            NAME,
            ("version", "Version", 16),
            ("used", "In the structure", 20),
            ("description", "Description", 60),
            ("relation", "Relation", 50),
        ];
        let mut table = self.table("Versions", &columns);
        for (item, all) in by_product(&self.items()) {
            for version in &item.product.versions {
                let used = if all.iter().any(|item| item.version == version.id) {
                    self.language.say("yes")
                } else {
                    ""
                };
                let relations =
                    joined(version.relations.iter().map(|(name, other)| format!("{name}: {other}")));
                table.row(
                    [&item.designation, &item.name, &version.id, used, &version.description, &relations]
                        .map(Cell::from),
                );
            }
        }
        table
    }

    pub(super) fn structures(self) -> Table {
        let columns = [
            ("context", "Context", 90),
            ("kind", "Kind", 60),
            ("code", "Code", 12),
            ("definitions", "Definitions", 23),
        ];
        let mut table = self.table("Kinds of structure", &columns);
        for (names, &count) in &self.structure.contexts {
            let (kind, code, _) = kind_of(names).unwrap_or_default();
            let label = joined(names.iter().take(if names[0] == names[1] { 1 } else { 2 }).cloned());
            table.row([
                label.into(),
                self.language.say(kind).into(),
                code.into(),
                Cell::Number(count as f64),
            ]);
        }
        table
    }
}
