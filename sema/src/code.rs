//! The codes of warnings. Users allow warnings by them, so none is ever renamed or removed.
//! `docs/warnings.md` says what each means.

macro_rules! codes {
    ($($variant:ident $name:literal,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq)]
        pub(crate) enum Code {
            $($variant,)*
        }

        impl Code {
            pub const NAMES: &[&str] = &[$($name,)*];

            pub fn name(self) -> &'static str {
                Code::NAMES[self as usize]
            }
        }
    };
}

codes! {
    AggregateKind "aggregate-kind",
    AmbiguousItem "ambiguous-item",
    ArgumentCount "argument-count",
    ArgumentType "argument-type",
    AssignmentType "assignment-type",
    Bounds "bounds",
    Comparison "comparison",
    Cycle "cycle",
    DuplicateName "duplicate-name",
    Encoding "encoding",
    Extent "extent",
    GenericType "generic-type",
    ImpossibleType "impossible-type",
    Index "index",
    InverseTarget "inverse-target",
    Misplaced "misplaced",
    MissingFunction "missing-function",
    MissingReturn "missing-return",
    NotASubtype "not-a-subtype",
    NotAssignable "not-assignable",
    NotInterfaced "not-interfaced",
    NotLogical "not-logical",
    OperandType "operand-type",
    Redeclaration "redeclaration",
    ReservedWord "reserved-word",
    SchemaPrefix "schema-prefix",
    StaleDefect "stale-defect",
    SubtypeAttribute "subtype-attribute",
    UnderlyingType "underlying-type",
    UnknownAttribute "unknown-attribute",
    UnknownItem "unknown-item",
    UnknownName "unknown-name",
    UnknownString "unknown-string",
    Value "value",
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_has_every_code() {
        let manual = std::fs::read_to_string("../docs/warnings.md").unwrap();
        super::Code::NAMES.iter().for_each(|code| assert!(manual.contains(&format!("`{code}`")), "{code}"));
    }
}
