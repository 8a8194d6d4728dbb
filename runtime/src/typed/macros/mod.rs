//! The parts of generated code that are the same for every entity or type, and that nobody needs to read.
//!
//! Generated code calls them as `rt::entity!` and so on. A call has only names, literals, commas and
//! brackets, since prettyplease prints those well inside a macro and puts spaces around anything else.
//!
//! They name `Bindings`, `attributes` and `ids` as generated code has them. Their functions are
//! `#[inline]`, so that rustc makes machine code only for those that a program uses. Their type
//! parameters start with an underscore, which no name from a schema does.

mod release_0_2;

/// Ties a struct to its entity, and each of its fields to an attribute.
#[doc(hidden)]
#[macro_export]
macro_rules! __tie_entity {
    ($entity:ident as $id:ident $name:literal $(with $($field:ident($owner:ident::$attribute:ident)),*)?) => {
        impl $crate::Entity for $entity {
            type Bindings = Bindings;
            type Attributes = attributes::$entity;
            const NAME: &'static str = $name;
            const ID: $crate::__private::EntityId = ids::$id;

            #[inline]
            fn decode(from: &$crate::__private::Decoder<'_>) -> $crate::Result<Self> {
                $crate::__decode!(from [$($($field)*)?] $($($field ids::$owner::$attribute),*)?)
            }

            #[inline]
            fn values(&self, _visit: &mut dyn $crate::__private::Visitor) {
                $($(_visit.field(ids::$owner::$attribute, stringify!($field), &self.$field);)*)?
            }
        }

        impl ::core::fmt::Debug for $entity {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::__private::debug(self, stringify!($entity), f)
            }
        }

        impl $crate::SubtypeOf<$entity> for $entity {}
    };
}

/// The body of `decode`. One call for all fields is less work for rustc, and takes up to eight.
#[doc(hidden)]
#[macro_export]
macro_rules! __decode {
    ($from:ident [$a:tt $b:tt $c:tt $d:tt $e:tt $f:tt $g:tt $h:tt $($more:tt)+] $($field:ident $id:expr),*) => {
        Ok(Self { $($field: $from.field($id)?),* })
    };
    ($from:ident $few:tt $($field:ident $id:expr),*) => {
        match $from.fields(&[$($id),*]) {
            Ok(($($field,)*)) => Ok(Self { $($field),* }),
            Err(error) => Err(error),
        }
    };
}

/// Names an entity's supertypes, at every level.
#[doc(hidden)]
#[macro_export]
macro_rules! __tie_subtype {
    ($entity:ident of $($supertype:ident),*) => {
        $(impl $crate::SubtypeOf<$supertype> for $entity {})*
    };
}

/// Declares the enum of an entity's subtypes. The entity itself comes first.
#[doc(hidden)]
#[macro_export]
macro_rules! __declare_kinds {
    ($(#[$attribute:meta])* pub enum $name:ident of $entity:ident $(, $subtype:ident)*) => {
        #[doc = concat!("The most specific entity that an instance of [`", stringify!($entity), "`] has.")]
        #[derive(Debug, Clone, Copy)]
        $(#[$attribute])*
        #[non_exhaustive]
        #[allow(missing_docs)]
        pub enum $name {
            $entity($crate::Ref<$entity>),
            $($subtype($crate::Ref<$subtype>),)*
            /// It has several of these at once, which `Model::kinds` gives.
            Complex($crate::Ref<$entity>),
        }

        impl $crate::Supertype for $entity {
            type Kind = $name;

            #[inline]
            fn variant(entity: $crate::__private::EntityId, handle: $crate::__private::Handle) -> Option<$name> {
                Some(match entity {
                    <$entity as $crate::Entity>::ID => $name::$entity(handle.typed()),
                    $(<$subtype as $crate::Entity>::ID => $name::$subtype(handle.typed()),)*
                    _ => return None,
                })
            }

            #[inline]
            fn complex(handle: $crate::__private::Handle) -> $name {
                $name::Complex(handle.typed())
            }
        }
    };
}

/// Says which selects can hold an entity: those that are listed, or those that can hold its supertype.
#[doc(hidden)]
#[macro_export]
macro_rules! __tie_member {
    ($entity:ident of $($select:ident),*) => {
        $(impl $crate::MemberOf<$select> for $entity {})*
    };
    ($entity:ident like $supertype:ident) => {
        impl<_S> $crate::MemberOf<_S> for $entity where $supertype: $crate::MemberOf<_S> {}
    };
}

/// Ties the type that has the methods of one entity to its handle, and to its supertype's methods. Those
/// of `AnyRef` come last, so that they hide no attribute.
#[doc(hidden)]
#[macro_export]
macro_rules! __tie_attributes {
    ($name:ident) => {
        $crate::__tie_attributes!($name extends $crate::AnyRef);
    };
    ($name:ident extends $supertype:ty) => {
        impl $crate::__private::Attributes for $name {
            #[inline]
            fn new(handle: $crate::__private::Handle) -> Self {
                Self($crate::__private::Attributes::new(handle))
            }

            #[inline]
            fn handle(self) -> $crate::__private::Handle {
                $crate::__private::Attributes::handle(self.0)
            }
        }

        impl ::core::ops::Deref for $name {
            type Target = $supertype;

            #[inline]
            fn deref(&self) -> &$supertype {
                &self.0
            }
        }
    };
}

/// Ties a struct of one field to its defined type.
#[doc(hidden)]
#[macro_export]
macro_rules! __tie_newtype {
    ($name:ident as $id:ident with Display) => {
        $crate::__tie_newtype!($name as $id);

        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Display::fmt(&self.0, f)
            }
        }
    };
    ($name:ident as $id:ident) => {
        $crate::__typed! {
            $name,
            decode(value, from) { from.wrapped(value, Self) }
            encode(self, to) { to.defined(ids::$id, &self.0) }
            plain() { $crate::__private::Typed::plain(&self.0) }

            #[inline]
            fn from_cell(cell: $crate::__private::Cell, store: &$crate::Store) -> Option<Self> {
                $crate::__private::Typed::from_cell(cell, store).map(Self)
            }
        }
    };
}

/// Ties an enum to its enumeration, and each variant to the name of an item.
#[doc(hidden)]
#[macro_export]
macro_rules! __tie_enumeration {
    ($name:ident as $id:ident $type_name:literal $(with $($variant:ident($item:literal)),*)?) => {
        impl $name {
            /// Every item, in the schema's order.
            #[inline]
            pub const fn all() -> &'static [Self] {
                &[$($(Self::$variant),*)?]
            }

            #[inline]
            const fn names() -> &'static [&'static str] {
                &[$($($item),*)?]
            }

            #[inline]
            const fn position(self) -> usize {
                $crate::__position!(self $($($variant)*)?)
            }
        }

        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad(Self::names()[self.position()])
            }
        }

        impl ::core::str::FromStr for $name {
            type Err = $crate::ParseItemError;

            #[inline]
            fn from_str(text: &str) -> ::core::result::Result<Self, $crate::ParseItemError> {
                Ok(Self::all()[$crate::__private::item_named(text, $type_name, Self::names())?])
            }
        }

        $crate::__typed! {
            $name,
            decode(value, from) { Ok(Self::all()[from.item(ids::$id, value).ok_or($crate::__private::Mismatch)?]) }
            encode(self, to) { to.item(ids::$id, self.position()) }
            plain() { $crate::__private::Plain::Item(Self::names()[self.position()]) }
        }
    };
}

/// An extensible enumeration may have no items, and such an enum cannot be cast.
#[doc(hidden)]
#[macro_export]
macro_rules! __position {
    ($value:ident) => {
        match $value {}
    };
    ($value:ident $($variant:ident)+) => {
        $value as usize
    };
}

/// Ties an enum to its select, and each variant to its position there.
#[doc(hidden)]
#[macro_export]
macro_rules! __tie_select {
    ($name:ident as $id:ident $(with $($variant:ident($position:literal)),*)?) => {
        impl $name {
            #[inline]
            fn member(&self) -> &dyn $crate::__private::Typed {
                match *self {
                    $($(Self::$variant(ref value) => value,)*)?
                }
            }
        }

        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Display::fmt(&self.member().plain(), f)
            }
        }

        $crate::__typed! {
            $name,
            decode(value, from) {
                match from.member(ids::$id, value) {
                    $($(Some($position) => from.wrapped(value, Self::$variant),)*)?
                    _ => Err($crate::__private::Mismatch),
                }
            }
            encode(self, to) { self.member().encode(to) }
            plain() { self.member().plain() }
        }
    };
}

/// The conversion to a select from a reference to any entity that it can hold.
#[doc(hidden)]
#[macro_export]
macro_rules! __from_members {
    ($name:ident) => {
        impl<_T: $crate::MemberOf<$name>> From<$crate::Ref<_T>> for $name {
            #[inline]
            fn from(value: $crate::Ref<_T>) -> Self {
                $crate::__private::select(value)
            }
        }
    };
}

/// Implements `Typed` with these three bodies, and any further methods.
#[doc(hidden)]
#[macro_export]
macro_rules! __typed {
    ($name:ident, decode($value:ident, $from:ident) $decode:block encode($this:ident, $to:ident) $encode:block plain() $plain:block $($more:item)*) => {
        impl $crate::__private::Typed for $name {
            #[inline]
            fn decode<'m>(
                $value: &$crate::__private::Val<'m>,
                $from: &$crate::__private::Decoder<'m>,
            ) -> ::core::result::Result<Self, $crate::__private::Mismatch> $decode

            #[inline]
            fn encode(&$this, $to: &mut $crate::__private::Encoder<'_>) -> $crate::__private::Cell $encode

            #[inline]
            fn plain(&$this) -> $crate::__private::Plain<'_> $plain

            $($more)*
        }
    };
}
