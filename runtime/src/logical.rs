//! EXPRESS's three-valued logic (ISO 10303-11, 12.4).

use std::fmt;

/// An EXPRESS `LOGICAL`. Its values are ordered `False < Unknown < True`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "lowercase"))]
pub enum Logical {
    /// `FALSE`, `.F.`.
    False,
    /// `UNKNOWN`, `.U.`.
    Unknown,
    /// `TRUE`, `.T.`.
    True,
}

impl Logical {
    /// Whether this is `TRUE`.
    #[inline]
    pub fn is_true(self) -> bool {
        self == Logical::True
    }

    /// Whether this is `FALSE`.
    #[inline]
    pub fn is_false(self) -> bool {
        self == Logical::False
    }

    /// `AND`. `other` is not evaluated if this is `FALSE`.
    pub fn and(self, other: &dyn Fn() -> Logical) -> Logical {
        if self.is_false() { self } else { self.min(other()) }
    }

    /// `OR`. `other` is not evaluated if this is `TRUE`.
    pub fn or(self, other: &dyn Fn() -> Logical) -> Logical {
        if self.is_true() { self } else { self.max(other()) }
    }

    /// `XOR`.
    #[inline]
    pub fn xor(self, other: Logical) -> Logical {
        if self == Logical::Unknown || other == Logical::Unknown {
            Logical::Unknown
        } else {
            (self != other).into()
        }
    }
}

impl std::ops::Not for Logical {
    type Output = Logical;

    #[inline]
    fn not(self) -> Logical {
        self.xor(Logical::True)
    }
}

/// `AND`.
impl<T: Into<Logical>> std::ops::BitAndAssign<T> for Logical {
    fn bitand_assign(&mut self, other: T) {
        *self = other.into().min(*self);
    }
}

/// `OR`.
impl<T: Into<Logical>> std::ops::BitOrAssign<T> for Logical {
    fn bitor_assign(&mut self, other: T) {
        *self = other.into().max(*self);
    }
}

impl From<bool> for Logical {
    #[inline]
    fn from(value: bool) -> Self {
        if value { Logical::True } else { Logical::False }
    }
}

impl From<Option<bool>> for Logical {
    #[inline]
    fn from(value: Option<bool>) -> Self {
        value.map_or(Logical::Unknown, Logical::from)
    }
}

impl fmt::Display for Logical {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Logical::False => "false",
            Logical::Unknown => "unknown",
            Logical::True => "true",
        })
    }
}
