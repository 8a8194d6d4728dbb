//! The macro behind `entities.rs`.

/// Makes the enum `Entity`, and for each entity a module with `ENTITY` and a constant for each attribute.
macro_rules! declare {
    ($($entity:ident { $($attribute:ident: $($word:ident)+ $(| $other:ident)*;)* })*) => {
        /// An entity that structures know. Code names one by the `ENTITY` of its module.
        #[derive(Clone, Copy, PartialEq, Eq)]
        #[allow(non_camel_case_types)]
        pub(in crate::structure) enum Entity {
            $($entity),*
        }

        impl Entity {
            pub const ALL: &[Entity] = &[$(Entity::$entity),*];

            pub fn name(self) -> &'static str {
                [$(stringify!($entity)),*][self as usize]
            }

            pub(super) fn attribute_constants(self) -> &'static [&'static str] {
                match self {
                    $(Entity::$entity => &[$(stringify!($attribute)),*]),*
                }
            }
        }

        // Not every entity is asked for itself, and some have no attributes.
        $(#[allow(dead_code, unused_imports, non_camel_case_types, clippy::upper_case_acronyms)]
        pub(in crate::structure) mod $entity {
            use super::super::{AnyAttribute, Attribute, Entity, sort};
            use super::declare;

            pub const ENTITY: Entity = Entity::$entity;

            enum Position {
                $($attribute),*
            }

            $(pub const $attribute: Attribute<declare!(@sort $($word)+)> = Attribute::new(
                AnyAttribute { entity: ENTITY, position: Position::$attribute as usize },
                declare!(@targets $($word)+ $($other)*),
            );)*
        })*
    };

    (@sort STRING) => { sort::Text };
    (@sort INTEGER) => { sort::Integer };
    (@sort NUMBER) => { sort::Number };
    (@sort ENUMERATION) => { sort::Item };
    (@sort GENERIC) => { sort::Generic };
    (@sort SET OF $target:ident) => { sort::List };
    (@sort OPTIONAL $target:ident) => { sort::Optional };
    (@sort $target:ident) => { sort::Required };

    (@targets $(STRING)? $(INTEGER)? $(NUMBER)? $(ENUMERATION)? $(GENERIC)? $(GENERIC_ENTITY)?) => { &[] };
    (@targets SET OF $($target:ident)+) => { declare!(@targets $($target)+) };
    (@targets OPTIONAL $($target:ident)+) => { declare!(@targets $($target)+) };
    (@targets $($target:ident)+) => { &[$(Entity::$target),+] };
}

pub(super) use declare;
