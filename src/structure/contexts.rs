//! The kinds of structure (GOST 2.053, 6.2 and 6.4), told by the name or the stage of a context.

#[derive(Clone, Copy, Default)]
pub(super) struct StructureKind {
    pub name: &'static str,
    /// The letter that follows a designation.
    pub code: &'static str,
    /// How the words for it start.
    stems: &'static [&'static str],
}

const fn kind(name: &'static str, code: &'static str, stems: &'static [&'static str]) -> StructureKind {
    StructureKind { name, code, stems }
}

const KINDS: [StructureKind; 6] = [
    kind("design", "", &["конструктивн", "design"]),
    kind("functional", "Ф", &["функциональн", "functional"]),
    kind("manufacturing", "Т", &["производственно", "технологическ", "manufactur"]),
    kind("physical", "С", &["физическ", "physical", "as-built", "as built"]),
    kind("operational", "Э", &["эксплуатационн", "operational", "maintenance"]),
    kind("combined", "Б", &["совмещ", "combined"]),
];

/// `names` are in lower case.
pub(super) fn kind_of(names: &[String]) -> Option<StructureKind> {
    names.iter().find_map(|name| {
        KINDS.into_iter().find(|kind| kind.stems.iter().any(|start| name.starts_with(start)))
    })
}

/// Whether `wanted`, in lower case, is one word for the kind of that context, or its code.
pub(super) fn is_of_kind(names: &[String], wanted: &str) -> bool {
    let is_called = |kind: StructureKind| {
        kind.name == wanted
            || !kind.code.is_empty() && kind.code.to_lowercase() == wanted
            || super::Language::Russian.translate(kind.name) == wanted
    };
    kind_of(names).is_some_and(is_called)
}
