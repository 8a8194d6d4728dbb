//! From the rows under the header to items and links.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::Sheet;
use super::grid::{Cell, Row};
use super::headings::{Role, normalized};
use super::hierarchy::Above;
use super::values::{self, RowKind};
use crate::gost_r_2_525::{EskdProductType, EskdSource};
use crate::structure::join::top_down;
use crate::structure::{Error, Item, ItemId, Link, Relation};

/// The rows of the structure, with what they say.
pub(super) struct Listed<'r> {
    pub rows: Vec<&'r Row>,
    pub kinds: Vec<Option<RowKind>>,
    /// `None` for a document, an organization or a property.
    pub ids: Vec<Option<ItemId>>,
    pub items: Vec<Item>,
    /// By item: the row that first has it.
    pub first_rows: Vec<&'r Row>,
}

/// The sections of standard and other items do not say whether one is a part.
fn is_bought_part(item: &Item) -> bool {
    item.kind == EskdProductType::Part && item.source == Some(EskdSource::Bought)
}

impl Sheet {
    pub(super) fn items(&mut self, all: &[Row], name: &str) -> Vec<Item> {
        let (rows, kinds) = self.body(&all[self.header.at + 1..]);
        if rows.is_empty() {
            return self
                .fault(&all[self.header.at], Role::Designation, "there is no item under the header")
                .unwrap_or_default();
        }
        self.has_decimal_commas |= rows
            .iter()
            .flat_map(|row| [Role::Quantity, Role::Mass].map(|role| self.header.text(row, role)))
            .any(|text| text.starts_with("0,"));
        let (above, numbered) = self.hierarchy(&rows);
        let mut listed = Listed { rows, kinds, ids: Vec::new(), items: Vec::new(), first_rows: Vec::new() };
        self.identify(&mut listed);
        self.link(&mut listed, &above, numbered, name);
        for item in listed
            .items
            .iter_mut()
            .filter(|item| item.is_assembly && (!item.states_kind || is_bought_part(item)))
        {
            item.kind = EskdProductType::Assembly;
        }
        if let Err(Error::Cycle(path)) = top_down(&listed.items) {
            let at = listed.items.iter().position(|item| item.to_string() == path[0]).unwrap_or_default();
            self.fault::<()>(listed.first_rows[at], Role::Designation, Error::Cycle(path));
        }
        listed.items
    }

    /// Leaves out the titles of sections, which it takes note of, repeated headers, and totals.
    fn body<'r>(&mut self, all: &'r [Row]) -> (Vec<&'r Row>, Vec<Option<RowKind>>) {
        let mut rows = Vec::new();
        let mut kinds = Vec::new();
        let mut section = None;
        let mut unused = BTreeSet::new();
        let mut passed = Vec::new();
        let last_column = self.header.headings.iter().map(|heading| heading.0).max().unwrap_or_default();
        for row in all {
            if let [(_, only)] = &row.cells[..]
                && let Some(kind) = values::row_kind(only.text())
            {
                section = Some(kind);
            } else if self.is_total_or_remark(row) {
                passed.push(row.number.to_string());
            } else if !self.repeats_header(row) {
                self.check_cells(row, last_column, &mut unused);
                rows.push(row);
                kinds.push(self.row_kind(row, section));
            }
        }
        let unused = Vec::from_iter(unused.into_iter().map(|column| self.header.label(column)));
        if !unused.is_empty() {
            self.notes.push(format!("not carried over: the columns {}", unused.join(", ")));
        }
        if !passed.is_empty() {
            self.notes.push(format!(
                "rows that have no item are passed over: {}",
                passed[..passed.len().min(10)].join(", ")
            ));
        }
        if !self.header.has(Role::Quantity) {
            self.notes.push("no column has quantities: each row counts as one piece".to_owned());
        }
        (rows, kinds)
    }

    fn is_total_or_remark(&self, row: &Row) -> bool {
        let is_total =
            |text: &str| ["итого", "всего", "total", "totals"].contains(&normalized(text).as_str());
        let is_remark =
            |column: usize| !self.header.is_used(column) || self.header.column(Role::Note) == Some(column);
        row.cells.first().is_some_and(|(_, cell)| is_total(cell.text()))
            || row.cells.iter().all(|(column, _)| is_remark(*column))
    }

    fn repeats_header(&self, row: &Row) -> bool {
        row.cells.iter().all(|(column, cell)| self.header.heading(*column) == Some(cell.text()))
    }

    /// Adds to `unused` the columns that have something in this row, and no role.
    fn check_cells(&mut self, row: &Row, last_column: usize, unused: &mut BTreeSet<usize>) {
        for &(column, ref cell) in &row.cells {
            if column > last_column {
                let message = "the header has no such column; a separator in a cell needs quotes";
                self.fault_at::<()>(row, column, message);
            } else if !self.header.is_used(column) {
                unused.insert(column);
            } else if let Cell::Unusable(reason) = cell {
                self.fault_at::<()>(row, column, reason);
            }
        }
    }

    /// Its own kind prevails over its section, unless that says that it is bought.
    fn row_kind(&mut self, row: &Row, last_title: Option<RowKind>) -> Option<RowKind> {
        let own =
            self.meaning(row, Role::Kind, "a kind of item, such as деталь or assembly", values::row_kind);
        let section = self.meaning(row, Role::Section, "a section of a specification", values::row_kind);
        match section.or(last_title) {
            bought @ Some(RowKind::Standard | RowKind::Other) => bought,
            section => own.or(section),
        }
    }

    /// Rows are of one item if they have its designation, or else its name, and its version.
    fn identify(&mut self, listed: &mut Listed) {
        let mut known = HashMap::new();
        for (&row, &row_kind) in listed.rows.iter().zip(&listed.kinds) {
            if matches!(row_kind, Some(RowKind::Document | RowKind::Organization | RowKind::Property)) {
                listed.ids.push(None);
                continue;
            }
            let item = self.item(row, row_kind);
            if item.designation.is_empty() && item.name.is_empty() {
                self.fault::<()>(row, Role::Designation, "the row has neither a designation nor a name");
            }
            let called = if item.designation.is_empty() { &item.name } else { &item.designation };
            let key = (called.clone(), item.version.clone(), self.header.text(row, Role::Instance));
            let id = *known.entry(key).or_insert(ItemId(listed.items.len()));
            match listed.items.get_mut(id.0) {
                Some(first) => self.complete(first, listed.first_rows[id.0].number, item, row),
                None => {
                    listed.items.push(item);
                    listed.first_rows.push(row);
                }
            }
            listed.ids.push(Some(id));
        }
    }

    fn link<'r>(&mut self, listed: &mut Listed<'r>, above: &[Above<'r>], numbered: Option<Role>, name: &str) {
        let by_label = listed.labels();
        let mut named = HashMap::new();
        // By the item that they are in, and the row that spells it out there.
        let mut lists = BTreeMap::<(ItemId, usize), Vec<(&Row, Link)>>::new();
        let mut tops = Vec::new();
        for (at, &row) in listed.rows.clone().iter().enumerate() {
            let standing = self.standing(row);
            let place = match above[at] {
                Above::Nothing => {
                    tops.push(at);
                    continue;
                }
                // A substitute stands under its base, and is a component of what that is in.
                Above::Row(base) if standing.relation == Relation::Substitute => match above[base] {
                    Above::Row(user) => listed.ids[user].map(|id| (id, user)),
                    _ => None,
                },
                Above::Row(user) => listed.ids[user].map(|id| (id, user)),
                Above::Item(label) => match by_label.get(label).map(Vec::as_slice) {
                    Some([only]) => Some((*only, 0)),
                    Some(_) => self
                        .fault(row, Role::Parent, format!("several items are called {label}"))
                        .or(Some((ItemId(0), 0))),
                    None => Some((*named.entry(label).or_insert_with(|| listed.add(label, row)), 0)),
                },
            };
            match (place, listed.ids[at]) {
                (None, _) => {
                    self.fault(row, Role::Level, "what it is under cannot have it").unwrap_or_default()
                }
                (Some((user, _)), None) => self.detail(row, listed.kinds[at], &mut listed.items[user.0]),
                (Some(place), Some(id)) => {
                    lists.entry(place).or_default().push((row, self.usage(row, id, standing, numbered)))
                }
            }
        }
        let named = Vec::from_iter(BTreeSet::from_iter(named.into_keys()).into_iter().take(10));
        if !named.is_empty() {
            self.notes.push(format!(
                "parents that have no row of their own are taken as assemblies: {}",
                named.join(", ")
            ));
        }

        let has_content = |at: usize| {
            listed.ids[at].is_some_and(|id| lists.range((id, 0)..=(id, usize::MAX)).next().is_some())
        };
        if !tops.iter().all(|&at| self.is_root(listed.rows[at], has_content(at), tops.len() == 1)) {
            let root = listed.add(name, listed.rows[0]);
            self.notes
                .push(format!("no row is the top assembly: one is made, and called {name} after the file"));
            for at in tops {
                let row = listed.rows[at];
                let standing = self.standing(listed.rows[at]);
                match listed.ids[at] {
                    Some(id) => lists
                        .entry((root, 0))
                        .or_default()
                        .push((row, self.usage(row, id, standing, numbered))),
                    None => self.detail(row, listed.kinds[at], &mut listed.items[root.0]),
                }
            }
        }
        self.assign_components(listed, lists);
    }

    /// Whether a row that is under no other is a top assembly, and not a component of one that has no row.
    fn is_root(&self, row: &Row, has_content: bool, is_alone: bool) -> bool {
        let is_counted_as_root = match self.header.text(row, Role::Quantity) {
            "" => is_alone || self.header.has(Role::Quantity),
            "1" => is_alone,
            _ => false,
        };
        self.header.text(row, Role::Level) == "0"
            || has_content && (self.header.has(Role::Parent) || is_counted_as_root)
    }

    /// An assembly that is spelled out in several places must have the same components in each.
    fn assign_components(
        &mut self,
        listed: &mut Listed,
        lists: BTreeMap<(ItemId, usize), Vec<(&Row, Link)>>,
    ) {
        let mut firsts = HashMap::<_, (usize, Vec<_>)>::new();
        for ((user, place), list) in lists {
            let content = |link: &Link| (link.to, link.relation as u8, link.quantity.key());
            let mut contents = Vec::from_iter(list.iter().map(|(_, link)| content(link)));
            contents.sort();
            if let Some((first, known)) = firsts.get(&user) {
                if *known != contents {
                    let differing =
                        list.iter().find(|(_, link)| known.binary_search(&content(link)).is_err());
                    let message =
                        format!("{} has other components here than under row {first}", listed.items[user.0]);
                    self.fault::<()>(
                        differing.map_or(listed.rows[place], |entry| entry.0),
                        Role::Quantity,
                        message,
                    );
                }
                continue;
            }
            firsts.insert(user, (listed.rows[place].number, contents));
            let item = &mut listed.items[user.0];
            let mut links = Vec::from_iter(list.into_iter().map(|entry| entry.1));
            links.sort_by_key(|link| link.relation == Relation::Material);
            item.is_assembly = links.iter().any(|link| link.relation == Relation::Component);
            item.links = links;
        }
    }
}

impl<'r> Listed<'r> {
    /// An assembly that has no row of its own.
    fn add(&mut self, label: &str, row: &'r Row) -> ItemId {
        self.items.push(Item { designation: label.to_owned(), name: label.to_owned(), ..Item::blank() });
        self.first_rows.push(row);
        ItemId(self.items.len() - 1)
    }

    /// The items that a column of parents can mean by each text: a designation, or else a name.
    fn labels(&self) -> HashMap<String, Vec<ItemId>> {
        let by = |label: fn(&Item) -> &String| {
            let mut all = HashMap::<_, Vec<_>>::new();
            for (at, item) in self.items.iter().enumerate() {
                all.entry(label(item).clone()).or_default().push(ItemId(at));
            }
            all
        };
        by(|item| &item.name).into_iter().chain(by(|item| &item.designation)).collect()
    }
}
