//! What one row says of its item, and of its usage.

use std::sync::Arc;

use super::Sheet;
use super::grid::Row;
use super::headings::{Role, normalized};
use super::values::{self, RowKind};
use crate::gost_r_2_525::{EskdProductType, EskdSource};
use crate::structure::products::Product;
use crate::structure::{
    Document, Item, ItemId, Language, Link, Notes, Organization, Property, Quantity, Relation,
};

/// How a row stands to the item above.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    pub relation: Relation,
    /// Whether it is chosen at assembly.
    is_selected: bool,
    is_counted: bool,
}

const STANDINGS: [(&str, Standing); 5] = [
    ("component", Standing { relation: Relation::Component, is_selected: false, is_counted: true }),
    ("substitute", Standing { relation: Relation::Substitute, is_selected: false, is_counted: false }),
    ("selected", Standing { relation: Relation::Substitute, is_selected: true, is_counted: true }),
    (
        "selected, not counted",
        Standing { relation: Relation::Substitute, is_selected: true, is_counted: false },
    ),
    ("make-from material", Standing { relation: Relation::Material, is_selected: false, is_counted: false }),
];

fn add_once<T: PartialEq>(all: &mut Vec<T>, one: T) {
    if !all.contains(&one) {
        all.push(one);
    }
}

impl Sheet {
    pub(super) fn item(&mut self, row: &Row, row_kind: Option<RowKind>) -> Item {
        let [designation, name, version, description, supplier, format] =
            [Role::Designation, Role::Name, Role::Version, Role::Description, Role::Supplier, Role::Format]
                .map(|role| self.header.text(row, role));
        // Bolts of all sizes have one standard, so that alone does not tell them apart.
        let is_shared =
            values::is_standard_number(designation) && !name.is_empty() && !self.header.has(Role::Version);
        let source = self.meaning(row, Role::Source, "a source, such as покупное or buy", values::source);
        let kind = row_kind
            .map(|row_kind| if let RowKind::Item(kind) = row_kind { kind } else { EskdProductType::Part });
        let mut mass = self.amount(row, Role::Mass);
        if let Some(mass) = mass.as_mut().filter(|mass| mass.unit.is_none() && mass.value.is_some()) {
            mass.unit = Some("кг".to_owned());
            add_once(&mut self.notes, "the masses have no unit: kilograms are taken".to_owned());
        }
        let format = (!format.is_empty()).then(|| Property::new("формат", &Quantity::of_words(format)));
        Item {
            designation: match designation {
                _ if is_shared && name.contains(designation) => name.to_owned(),
                _ if is_shared => format!("{name} {designation}"),
                _ => designation.to_owned(),
            },
            name: name.to_owned(),
            version: version.to_owned(),
            kind: kind.unwrap_or(EskdProductType::Part),
            states_kind: kind.is_some(),
            source: source
                .or(matches!(row_kind, Some(RowKind::Standard | RowKind::Other))
                    .then_some(EskdSource::Bought)),
            is_standard: self
                .meaning(row, Role::Standard, "yes or no", values::flag)
                .unwrap_or(row_kind == Some(RowKind::Standard)),
            organizations: Vec::from_iter(
                (!supplier.is_empty())
                    .then(|| Organization {
                        name: supplier.to_owned(), role: "Поставщик".to_owned()
                    }),
            ),
            properties: mass.map(|mass| Property::new("масса", &mass)).into_iter().chain(format).collect(),
            product: Arc::new(Product { description: description.to_owned(), ..Product::default() }),
            ..Item::blank()
        }
    }

    /// Takes in what a later row says of an item. It may say less than the first did, but nothing else.
    pub(super) fn complete(&mut self, item: &mut Item, first: usize, later: Item, row: &Row) {
        let clash = |name: &str| {
            later
                .property(&[name])
                .zip(item.property(&[name]))
                .filter(|(a, b)| a != b)
                .map(|(_, known)| known.value.clone())
        };
        let clashes = [
            (
                Role::Name,
                (!later.name.is_empty()
                    && !item.name.is_empty()
                    && normalized(&later.name) != normalized(&item.name))
                .then(|| item.name.clone()),
            ),
            (
                if self.header.has(Role::Kind) { Role::Kind } else { Role::Section },
                (later.states_kind && item.states_kind && later.kind != item.kind)
                    .then(|| item.kind.to_string()),
            ),
            (
                Role::Source,
                item.source
                    .filter(|&known| later.source.is_some_and(|source| source != known))
                    .map(|known| known.to_string()),
            ),
            (Role::Mass, clash("масса")),
            (Role::Format, clash("формат")),
        ];
        for (role, known) in clashes.into_iter().filter_map(|(role, known)| Some((role, known?))) {
            self.fault::<()>(row, role, format!("row {first} has the same item, and says {known}"));
        }
        if item.name.is_empty() {
            item.name = later.name;
        }
        if !item.states_kind {
            item.kind = later.kind;
            item.states_kind = later.states_kind;
        }
        if item.product.description.is_empty() {
            item.product = later.product;
        }
        item.source = item.source.or(later.source);
        item.is_standard |= later.is_standard;
        for one in later.organizations {
            add_once(&mut item.organizations, one);
        }
        for one in later.properties {
            add_once(&mut item.properties, one);
        }
    }

    /// A row that is a document, an organization or a property of the item above.
    pub(super) fn detail(&mut self, row: &Row, row_kind: Option<RowKind>, item: &mut Item) {
        let [designation, name, version, note] = [Role::Designation, Role::Name, Role::Version, Role::Note]
            .map(|role| self.header.text(row, role).to_owned());
        match row_kind {
            Some(RowKind::Document) => {
                add_once(&mut item.documents, Document { designation, name, version, kind: note })
            }
            Some(RowKind::Organization) => {
                add_once(&mut item.organizations, Organization { name, role: note })
            }
            _ => {
                // Its value is any text, unless it is plainly a number.
                let text = self.header.text(row, Role::Quantity);
                let faults = self.faults.len();
                let is_number = text.replace(',', ".").parse::<f64>().is_ok()
                    && (!text.starts_with('0') || text.len() == 1 || text[1..].starts_with(['.', ',']));
                let value = is_number.then(|| self.amount(row, Role::Quantity)).flatten();
                self.faults.truncate(faults);
                add_once(
                    &mut item.properties,
                    Property::new(&name, &value.unwrap_or_else(|| Quantity::of_words(text))),
                );
            }
        }
    }

    pub(super) fn standing(&mut self, row: &Row) -> Standing {
        let named = |text: &str| {
            STANDINGS
                .iter()
                .find(|one| {
                    [one.0, Language::Russian.translate(one.0)].contains(&text.to_lowercase().as_str())
                })
                .map(|one| one.1)
        };
        self.meaning(row, Role::Relation, "a relation, such as substitute", named).unwrap_or(STANDINGS[0].1)
    }

    /// `numbered` is the column of item numbers, whose last part is the position unless another column has that.
    pub(super) fn usage(
        &mut self,
        row: &Row,
        to: ItemId,
        Standing { relation, is_selected, is_counted }: Standing,
        numbered: Option<Role>,
    ) -> Link {
        let [position, rationale, occurrence, remark, zone] =
            [Role::Position, Role::Rationale, Role::Occurrences, Role::Note, Role::Zone]
                .map(|role| self.header.text(row, role));
        let position = if numbered == Some(Role::Position) {
            super::hierarchy::item_number(position)
                .and_then(|number| number.rsplit('.').next())
                .unwrap_or_default()
        } else {
            position
        };
        let quantity = match self.amount(row, Role::Quantity) {
            Some(quantity) if quantity.value.is_some_and(|value| value <= 0.0) => {
                self.fault(row, Role::Quantity, format!("a quantity is above zero, and this is {quantity}"))
            }
            None if self.header.has(Role::Quantity)
                && self.faults.last().is_none_or(|fault| fault.0 != row.number) =>
            {
                self.fault(row, Role::Quantity, "the quantity is missing")
            }
            other => other,
        };
        let ranges = self.conditions(row).unwrap_or_default();
        Link {
            to,
            relation,
            position: position.to_owned(),
            quantity: quantity.unwrap_or(Quantity::ONE),
            ranking: self.meaning(row, Role::Ranking, "a whole number", |text| text.parse().ok()),
            is_counted,
            notes: Notes {
                occurrences: Vec::from_iter((!occurrence.is_empty()).then(|| occurrence.to_owned())),
                rationale: rationale.to_owned(),
                is_selected,
                ranges,
                remark: remark.to_owned(),
                zone: zone.to_owned(),
                ..Notes::default()
            },
        }
    }
}
