//! The bill of materials.

use std::collections::BTreeSet;
use std::fmt;

use super::effectivity::Condition;
use super::totals::Scope;
use super::{Document, Error, Item, ItemId, Language, Quantity, Structure};
use crate::gost_r_2_525::{EskdProductType, EskdSource};

/// What a bill of materials lists.
#[derive(Debug, Clone, Default)]
pub struct BomOptions {
    direct: bool,
    purchased: bool,
    language: Language,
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

    /// The language of every form but JSON.
    pub fn language(self, language: Language) -> Self {
        BomOptions { language, ..self }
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
    pub(super) fn title(self, language: Language) -> String {
        let name = self.to_string();
        language.translated(name[..1].to_uppercase() + &name[1..])
    }

    pub(super) fn of(item: &Item) -> Section {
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
    pub(super) id: ItemId,
    pub(super) ranges: BTreeSet<&'s Condition>,
    /// Each item that uses it, with its share of the total.
    pub(super) uses: Vec<(ItemId, Quantity)>,
}

/// A bill of materials. Substitutes and raw materials are not in it.
#[derive(Debug, Clone)]
pub struct Bom<'s> {
    pub(super) lines: Vec<BomLine<'s>>,
    pub(super) documents: Vec<&'s Document>,
    pub(super) is_direct: bool,
    pub(super) language: Language,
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

impl Structure {
    /// The bill of materials for one of each of `roots`. Shared subassemblies are visited once.
    ///
    /// # Errors
    ///
    /// A total is too large for a number.
    pub fn bom(&self, roots: &[ItemId], options: &BomOptions) -> Result<Bom<'_>, Error> {
        let scope = if options.purchased { Scope::Source(EskdSource::Bought) } else { Scope::Leaves };
        let documents = roots
            .iter()
            .flat_map(|&root| &self[root].documents)
            .filter(|_| options.direct && !options.purchased);
        Ok(Bom {
            lines: self.totals(roots, scope, options.direct)?,
            documents: documents.collect(),
            is_direct: options.direct,
            language: options.language,
        })
    }
}
