//! Multiplies quantities through the levels.

use std::collections::{BTreeSet, HashMap};

use super::effectivity::natural_order;
use super::{BomLine, Error, Item, ItemId, Link, Quantity, Relation, Section, Structure};
use crate::gost_r_2_525::{EskdProductType, EskdSource};

/// What is totalled.
#[derive(Clone, Copy)]
pub(super) enum Scope<'f> {
    /// What has no components.
    Leaves,
    /// What comes from there, which counts whole.
    Source(EskdSource),
    /// The materials of all that is not bought.
    Materials,
    /// Every item, and the components of those for which this holds.
    Everything(&'f dyn Fn(ItemId) -> bool),
}

#[derive(Default)]
struct Totals<'s> {
    lines: Vec<BomLine<'s>>,
    places: HashMap<(ItemId, Option<&'s str>, Option<&'s str>), usize>,
}

/// How many of an assembly are needed; or the words that stand for a number above it.
type Times<'s> = Result<f64, &'s str>;

impl<'s> Totals<'s> {
    fn add(
        &mut self,
        (id, item): (ItemId, &'s Item),
        user: Option<ItemId>,
        each: &'s Quantity,
        times: Times<'s>,
    ) -> &mut BomLine<'s> {
        let (unit, words) = each.kind();
        let words = words.or(times.err());
        let nothing = || Quantity { value: None, words: words.map(str::to_owned), unit: None };
        let place = *self.places.entry((id, unit, words)).or_insert(self.lines.len());
        if place == self.lines.len() {
            self.lines.push(BomLine {
                item,
                quantity: nothing(),
                section: Section::of(item),
                positions: Vec::new(),
                is_selected: false,
                conditions: BTreeSet::new(),
                id,
                ranges: BTreeSet::new(),
                uses: Vec::new(),
            });
        }
        let line = &mut self.lines[place];
        line.uses.extend(
            user.filter(|&user| line.uses.last().is_none_or(|last| last.0 != user))
                .map(|user| (user, nothing())),
        );
        for total in line.uses.last_mut().map(|last| &mut last.1).into_iter().chain([&mut line.quantity]) {
            total.value =
                each.value.zip(times.ok()).map(|(each, times)| total.value.unwrap_or(0.0) + each * times);
        }
        line.quantity.unit = line.quantity.unit.take().or_else(|| each.unit.clone());
        line
    }
}

impl Structure {
    /// What an item is preferably made from, if that counts. For a bill of purchases it does if it is a
    /// product and no raw material (GOST R 2.525, А.4.3.1).
    fn made_from<'s>(&self, item: &'s Item, scope: Scope) -> Option<&'s Link> {
        let preferred = item.links.iter().find(|link| link.relation == Relation::Material)?;
        let counts = match scope {
            Scope::Source(source) => {
                item.source != Some(source) && self[preferred.to].kind != EskdProductType::Material
            }
            Scope::Materials => true,
            Scope::Leaves | Scope::Everything(_) => false,
        };
        counts.then_some(preferred)
    }

    /// Whether an item is listed, and whether what it consists of is counted.
    fn treatment(&self, id: ItemId, scope: Scope) -> (bool, bool) {
        let item = &self[id];
        let has_content = item.is_assembly || self.made_from(item, scope).is_some();
        let is_bought = item.source == Some(EskdSource::Bought);
        let is_material = item.kind == EskdProductType::Material;
        match scope {
            Scope::Leaves if self.group.is_some() => (true, has_content),
            Scope::Leaves => (!has_content, has_content),
            Scope::Source(source) => (item.source == Some(source), item.source != Some(source) && !is_bought),
            Scope::Materials => (is_material, !is_material && !is_bought),
            Scope::Everything(opens) => (true, opens(id)),
        }
    }

    pub(super) fn totals(
        &self,
        roots: &[ItemId],
        scope: Scope,
        is_direct: bool,
    ) -> Result<Vec<BomLine<'_>>, Error> {
        let mut totals = Totals::default();
        let mut needed = vec![None::<Times>; self.items.len()];
        for &root in roots {
            needed[root.0] = Some(Ok(1.0));
            if !self[root].is_assembly && !is_direct && self.treatment(root, scope).0 {
                totals.add((root, &self[root]), None, &Quantity::ONE, Ok(1.0));
            }
        }
        for &id in &self.order {
            let Some(times) = needed[id.0] else { continue };
            let counted = self[id].links.iter().filter(|link| link.is_counted);
            for link in counted.chain(self.made_from(&self[id], scope).filter(|_| !is_direct)) {
                let (is_listed, is_opened) = self.treatment(link.to, scope);
                if is_opened && !is_direct {
                    let more = link
                        .quantity
                        .value
                        .ok_or(link.quantity.words.as_deref().unwrap_or_default())
                        .and_then(|each| Ok(each * times?));
                    needed[link.to.0] =
                        Some(needed[link.to.0].unwrap_or(Ok(0.0)).and_then(|so_far| Ok(so_far + more?)));
                }
                if is_listed || is_direct && matches!(scope, Scope::Leaves) {
                    let line = totals.add((link.to, &self[link.to]), Some(id), &link.quantity, times);
                    let is_new = is_direct
                        && !link.position.trim().is_empty()
                        && line.positions.last() != Some(&link.position.as_str());
                    if is_new {
                        line.positions.push(link.position.as_str());
                    }
                    line.is_selected |= link.notes.is_selected;
                    line.conditions.extend(link.notes.conditions.iter().map(String::as_str));
                    line.ranges.extend(&link.notes.ranges);
                }
            }
        }
        totals.lines.retain(|line| self.is_in_group(line.item) || matches!(scope, Scope::Everything(_)));
        finish(totals.lines, is_direct)
    }
}

/// Three times 0.1 m is 0.3 m, whatever binary fractions make of it.
pub(super) fn without_float_noise(total: f64) -> f64 {
    if total.fract() == 0.0 { total } else { format!("{total:.12e}").parse().unwrap_or(total) }
}

fn finish(mut lines: Vec<BomLine>, is_direct: bool) -> Result<Vec<BomLine>, Error> {
    for line in &mut lines {
        match &mut line.quantity.value {
            Some(total) if !total.is_finite() => return Err(Error::Overflow(line.item.to_string())),
            Some(total) => *total = without_float_noise(*total),
            None => {}
        }
        line.uses.iter_mut().for_each(|(_, share)| share.value = share.value.map(without_float_noise));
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
