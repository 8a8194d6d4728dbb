//! Follows every link of a site.

use std::collections::{HashMap, HashSet};

fn values<'t>(text: &'t str, attribute: &'t str) -> impl Iterator<Item = &'t str> {
    text.split(attribute).skip(1).filter_map(|rest| rest.split('"').next())
}

/// Those that lead to no file, or to no place in it; and how many links there are.
pub fn dead_links(files: &[(String, String)]) -> (Vec<String>, usize) {
    let places = HashMap::<_, HashSet<_>>::from_iter(
        files.iter().map(|(name, text)| (name.as_str(), values(text, " id=\"").collect())),
    );
    assert_eq!(places.len(), files.len(), "two files have one name");
    let mut dead = Vec::new();
    let mut count = 0;
    for (name, text) in files.iter().filter(|file| !file.0.ends_with(".js")) {
        for link in values(text, " href=\"").chain(values(text, " src=\"")) {
            let (file, place) =
                link.split_once('#').map_or((link, None), |(file, place)| (file, Some(place)));
            let found = places.get(if place.is_some() && file.is_empty() { name.as_str() } else { file });
            dead.extend(
                found
                    .is_none_or(|ids| place.is_some_and(|place| !ids.contains(place)))
                    .then(|| format!("{name}: {link}")),
            );
            count += 1;
        }
    }
    (dead, count)
}
