//! Like occurrences under one parent as one link, for people to read.

use std::collections::HashMap;

use super::{Link, Relation};

/// `None` if no two are alike. A usage with substitutes stays apart, and so do quantities at
/// different positions; single pieces, as a CAD system lists them, join whatever their positions.
pub(super) fn like_occurrences(links: &[Link]) -> Option<Vec<Link>> {
    let mut places = HashMap::new();
    let mut grouped = Vec::<Link>::new();
    for (at, link) in links.iter().enumerate() {
        let has_substitute = links.get(at + 1).is_some_and(|next| next.relation == Relation::Substitute);
        let Some(value) =
            link.quantity.value.filter(|_| link.relation == Relation::Component && !has_substitute)
        else {
            grouped.push(link.clone());
            continue;
        };
        let position = link.quantity.unit.as_ref().map(|_| link.position.trim());
        let key = (link.to, link.quantity.kind(), position, &link.notes.conditions);
        let place = *places.entry(key).or_insert(grouped.len());
        match grouped.get_mut(place) {
            Some(first) => {
                first.quantity.value =
                    first.quantity.value.map(|so_far| super::totals::without_float_noise(so_far + value));
                first.notes.occurrences.extend(link.notes.occurrences.iter().cloned());
                if !link.position.trim().is_empty()
                    && first.position.rsplit(", ").next() != Some(&link.position)
                {
                    first.position += if first.position.trim().is_empty() { "" } else { ", " };
                    first.position += &link.position;
                }
            }
            None => grouped.push(link.clone()),
        }
    }
    (grouped.len() < links.len()).then_some(grouped)
}
