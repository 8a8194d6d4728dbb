//! The bill of materials.

use std::collections::{BTreeSet, HashMap};
use std::fmt;

use super::effectivity::natural_order;
use super::{Document, Error, Item, ItemId, Link, Quantity, Relation, Structure};
use crate::gost_r_2_525::{EskdProductType, EskdSource};

/// What a bill of materials lists.
#[derive(Debug, Clone, Default)]
pub struct BomOptions {
    direct: bool,
    purchased: bool,
}

impl BomOptions {
    /// Every item that has no components, totalled through all levels.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether to list only the roots' own components and documents, in the sections of an ESKD
    /// specification.
    pub fn direct(self, direct: bool) -> Self {
        BomOptions { direct, ..self }
    }

    /// Whether to list only what is bought. A bought assembly then counts whole, and so does a bought
    /// blank that an item is reworked from (GOST R 2.525, А.4.3.1).
    pub fn purchased(self, purchased: bool) -> Self {
        BomOptions { purchased, ..self }
    }
}

/// The sections of an ESKD specification (GOST R 2.106), in their order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Section {
    /// Документация.
    Documents,
    /// Комплексы.
    Complexes,
    /// Сборочные единицы, virtual ones too.
    Assemblies,
    /// Детали.
    Parts,
    /// Стандартные изделия.
    StandardItems,
    /// Прочие изделия: what is bought and not standard, software and data.
    OtherItems,
    /// Материалы.
    Materials,
    /// Комплекты.
    Kits,
}

impl Section {
    fn of(item: &Item) -> Section {
        match item.kind {
            EskdProductType::Material => Section::Materials,
            EskdProductType::Kit => Section::Kits,
            _ if item.is_standard => Section::StandardItems,
            _ if is_bought(item) => Section::OtherItems,
            EskdProductType::Software | EskdProductType::Data => Section::OtherItems,
            EskdProductType::Complex => Section::Complexes,
            EskdProductType::Assembly | EskdProductType::Virtual => Section::Assemblies,
            EskdProductType::Part => Section::Parts,
        }
    }
}

impl fmt::Display for Section {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Section::Documents => "documents",
            Section::Complexes => "complexes",
            Section::Assemblies => "assemblies",
            Section::Parts => "parts",
            Section::StandardItems => "standard items",
            Section::OtherItems => "other items",
            Section::Materials => "materials",
            Section::Kits => "kits",
        })
    }
}

fn is_bought(item: &Item) -> bool {
    item.source == Some(EskdSource::Bought)
}

/// The total of one item in one unit.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct BomLine<'s> {
    /// The item.
    pub item: &'s Item,
    /// Its total.
    pub quantity: Quantity,
    /// Its section.
    pub section: Section,
    /// Its positions, in a list of direct components.
    pub positions: Vec<&'s str>,
    /// Whether some of it is chosen at assembly, so that the total is only the likely one.
    pub is_selected: bool,
    /// The dates, serial numbers and lots to which some of its usages are limited, in words.
    pub conditions: BTreeSet<&'s str>,
}

/// A bill of materials. Substitutes and raw materials are not in it.
#[derive(Debug, Clone)]
pub struct Bom<'s> {
    pub(super) lines: Vec<BomLine<'s>>,
    pub(super) documents: Vec<&'s Document>,
    pub(super) is_direct: bool,
}

impl<'s> Bom<'s> {
    /// The lines, by designation; in a list of direct components, by section and position.
    pub fn lines(&self) -> &[BomLine<'s>] {
        &self.lines
    }

    /// The roots' documents, in a list of direct components.
    pub fn documents(&self) -> &[&'s Document] {
        &self.documents
    }
}

#[derive(Default)]
struct Totals<'s> {
    lines: Vec<BomLine<'s>>,
    places: HashMap<(ItemId, Option<&'s str>, Option<&'s str>), usize>,
}

impl<'s> Totals<'s> {
    fn add(&mut self, id: ItemId, item: &'s Item, each: &'s Quantity, times: Times<'s>) -> &mut BomLine<'s> {
        let (unit, words) = (each.kind().0, each.kind().1.or(times.err()));
        let place = *self.places.entry((id, unit, words)).or_insert(self.lines.len());
        if place == self.lines.len() {
            let quantity = Quantity { value: None, words: words.map(str::to_owned), unit: None };
            self.lines.push(BomLine {
                item,
                quantity,
                section: Section::of(item),
                positions: Vec::new(),
                is_selected: false,
                conditions: BTreeSet::new(),
            });
        }
        let total = &mut self.lines[place].quantity;
        total.value =
            each.value.zip(times.ok()).map(|(each, times)| total.value.unwrap_or(0.0) + each * times);
        total.unit = total.unit.take().or_else(|| each.unit.clone());
        &mut self.lines[place]
    }
}

/// How many of an assembly are needed; or the words that stand for a number above it.
type Times<'s> = Result<f64, &'s str>;

impl Structure {
    /// What an item is preferably made from, if that is a product and no raw material.
    fn blank<'s>(&self, item: &'s Item) -> Option<&'s Link> {
        let preferred = item.links.iter().find(|link| link.relation == Relation::Material);
        preferred.filter(|link| self[link.to].kind != EskdProductType::Material)
    }

    /// The bill of materials for one of each of `roots`. Shared subassemblies are visited once.
    ///
    /// # Errors
    ///
    /// A total is too large for a number.
    pub fn bom(&self, roots: &[ItemId], options: &BomOptions) -> Result<Bom<'_>, Error> {
        let mut totals = Totals::default();
        let is_listed = |item: &Item| is_bought(item) || !options.purchased;
        let mut needed: Vec<Option<Times>> = vec![None; self.items.len()];
        for &root in roots {
            needed[root.0] = Some(Ok(1.0));
            if !self[root].is_assembly && !options.direct && is_listed(&self[root]) {
                totals.add(root, &self[root], &Quantity::ONE, Ok(1.0));
            }
        }
        for &id in &self.order {
            let Some(times) = needed[id.0] else { continue };
            let is_reworked = options.purchased && !options.direct && !is_bought(&self[id]);
            let counted = self[id].links.iter().filter(|link| link.is_counted);
            for link in counted.chain(self.blank(&self[id]).filter(|_| is_reworked)) {
                let child = &self[link.to];
                let has_content = child.is_assembly || options.purchased && self.blank(child).is_some();
                if has_content && !options.direct && !(options.purchased && is_bought(child)) {
                    let more = link
                        .quantity
                        .value
                        .ok_or(link.quantity.words.as_deref().unwrap_or_default())
                        .and_then(|each| Ok(each * times?));
                    needed[link.to.0] =
                        Some(needed[link.to.0].unwrap_or(Ok(0.0)).and_then(|so_far| Ok(so_far + more?)));
                } else if is_listed(child) {
                    let line = totals.add(link.to, child, &link.quantity, times);
                    let is_new = options.direct
                        && !link.position.trim().is_empty()
                        && line.positions.last() != Some(&link.position.as_str());
                    line.positions.extend(is_new.then_some(link.position.as_str()));
                    line.is_selected |= link.notes.is_selected;
                    line.conditions.extend(link.notes.conditions.iter().map(String::as_str));
                }
            }
        }
        let documents = roots
            .iter()
            .flat_map(|&root| &self[root].documents)
            .filter(|_| options.direct && !options.purchased);
        Ok(Bom {
            lines: finish(totals.lines, options.direct)?,
            documents: documents.collect(),
            is_direct: options.direct,
        })
    }
}

/// Three times 0.1 m is 0.3 m, whatever binary fractions make of it.
pub(super) fn tidied(total: f64) -> f64 {
    if total.fract() == 0.0 { total } else { format!("{total:.12e}").parse().unwrap_or(total) }
}

fn finish(mut lines: Vec<BomLine>, is_direct: bool) -> Result<Vec<BomLine>, Error> {
    for line in &mut lines {
        match &mut line.quantity.value {
            Some(total) if !total.is_finite() => return Err(Error::Overflow(line.item.to_string())),
            Some(total) => *total = tidied(*total),
            None => {}
        }
    }
    lines.sort_by(|a, b| {
        natural_order(&a.item.designation, &b.item.designation).then_with(|| a.item.name.cmp(&b.item.name))
    });
    if is_direct {
        let position =
            |line: &BomLine<'_>| line.positions.first().map_or_else(String::new, ToString::to_string);
        lines.sort_by(|a, b| {
            a.section.cmp(&b.section).then_with(|| natural_order(&position(a), &position(b)))
        });
    }
    Ok(lines)
}
