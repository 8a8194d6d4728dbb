//! What lowering does to spare work at run time. Each can be turned off, so that tests can compare
//! the verdicts with those of rules that are lowered plainly.

/// One way in which lowering spares work.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum LoweringShortcut {
    /// Cheap operands of `AND` and `OR` come first. One that decides also spares another that would fail.
    Order,
    /// An aggregate that is certain to have the declared kind is not converted.
    Kinds,
    /// A value that is certain to have the declared defined type is not given it again.
    Types,
    /// `s := s + x` adds in place.
    Appends,
    /// Declared bounds are kept only where `HIBOUND` or `LOBOUND` can ask for them.
    Bounds,
    /// `SELF\supertype.a` does not test that `SELF` is of the supertype.
    OwnGroups,
}

impl LoweringShortcut {
    /// Every shortcut.
    pub const ALL: [Self; 6] =
        [Self::Order, Self::Kinds, Self::Types, Self::Appends, Self::Bounds, Self::OwnGroups];
}
