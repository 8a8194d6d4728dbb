//! The kinds of structure (GOST 2.053, 6.2 and 6.4), told by the name or the stage of a context.

/// Its name, its code, and how the words for it start.
pub(super) type StructureKind = (&'static str, &'static str, &'static [&'static str]);

const KINDS: [StructureKind; 6] = [
    ("design", "", &["конструктивн", "design"]),
    ("functional", "Ф", &["функциональн", "functional"]),
    ("manufacturing", "Т", &["производственно", "технологическ", "manufactur"]),
    ("physical", "С", &["физическ", "physical", "as-built", "as built"]),
    ("operational", "Э", &["эксплуатационн", "operational", "maintenance"]),
    ("combined", "Б", &["совмещ", "combined"]),
];

/// `names` are in lower case.
pub(super) fn kind_of(names: &[String]) -> Option<StructureKind> {
    names
        .iter()
        .find_map(|name| KINDS.into_iter().find(|kind| kind.2.iter().any(|start| name.starts_with(start))))
}

/// Whether `wanted`, in lower case, is one word for the kind of that context, or its code.
pub(super) fn is_of_kind(names: &[String], wanted: &str) -> bool {
    let is_called = |kind: StructureKind| {
        kind.0 == wanted
            || !kind.1.is_empty() && kind.1.to_lowercase() == wanted
            || super::Language::Russian.say(kind.0) == wanted
    };
    kind_of(names).is_some_and(is_called)
}
