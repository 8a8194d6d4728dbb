//! The macro calls that release 0.2 generated. Such code must keep building, so each is passed on to
//! the macro that does its job today.

/// `__tie_entity` and `__tie_subtype`. The first of the supertypes is the entity itself.
#[doc(hidden)]
#[macro_export]
macro_rules! __entity {
    (
        $entity:ident = $id:ident $name:literal;
        is $itself:ident $(, $supertype:ident)*;
        $($field:ident: $owner:ident::$attribute:ident,)*
    ) => {
        $crate::__tie_entity!($entity as $id $name with $($field($owner::$attribute)),*);
        $crate::__tie_subtype!($entity of $($supertype),*);
    };
}

/// `__declare_kinds`, which writes the same doc comment itself.
#[doc(hidden)]
#[macro_export]
macro_rules! __kinds {
    ($(#[$doc:meta])* pub enum $name:ident { $($entity:ident,)* }) => {
        $crate::__declare_kinds!(pub enum $name of $($entity),*);
    };
}

/// `__tie_member`.
#[doc(hidden)]
#[macro_export]
macro_rules! __member {
    ($entity:ident in $($select:ident),*) => {
        $crate::__tie_member!($entity of $($select),*);
    };
    ($entity:ident as $supertype:ident) => {
        $crate::__tie_member!($entity like $supertype);
    };
}

/// `__tie_attributes`.
#[doc(hidden)]
#[macro_export]
macro_rules! __attributes {
    ($name:ident $(: $supertype:ty)?) => {
        $crate::__tie_attributes!($name $(extends $supertype)?);
    };
}

/// A `From` for each source, whose value has the name in brackets.
#[doc(hidden)]
#[macro_export]
macro_rules! __from {
    ($name:ident($value:ident): $($source:ty => $result:expr,)*) => {$(
        impl From<$source> for $name {
            #[inline]
            fn from($value: $source) -> Self {
                $result
            }
        }
    )*};
}

/// `__tie_newtype`, and `Deref`.
#[doc(hidden)]
#[macro_export]
macro_rules! __newtype {
    ($name:ident($inner:ty) = $id:ident $(, $display:ident)?) => {
        $crate::__tie_newtype!($name as $id $(with $display)?);

        impl ::core::ops::Deref for $name {
            type Target = $inner;

            #[inline]
            fn deref(&self) -> &$inner {
                &self.0
            }
        }
    };
}

/// `__tie_enumeration`.
#[doc(hidden)]
#[macro_export]
macro_rules! __enumeration {
    ($name:ident = $id:ident $type_name:literal: $($variant:ident $item:literal),*) => {
        $crate::__tie_enumeration!($name as $id $type_name with $($variant($item)),*);
    };
}

/// `__tie_select`.
#[doc(hidden)]
#[macro_export]
macro_rules! __select {
    ($name:ident = $id:ident: $($position:literal $variant:ident),*) => {
        $crate::__tie_select!($name as $id with $($variant($position)),*);
    };
}
