//! The plain types, and how they become a [`Val`] and are taken from one.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::rc::Rc;

use super::{Context, Logical, Val};
use crate::eval::Data;
use crate::store::InstanceId;

/// A reference to an instance. In a faulty file that need not be of the entity which the schema declares.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Instance {
    number: u32,
    /// A file can refer to an entity value that is a constant of the schema. The number then counts those.
    is_constant: bool,
}

/// An item of an enumeration, by its name in upper case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Item<'m>(pub &'m str);

/// An aggregate of any kind whose elements are `T` or `?`; or `?` itself. One that is stored in the model
/// is borrowed from there.
#[derive(Debug, Clone)]
pub struct List<'m, T>(pub(super) Val<'m>, PhantomData<T>);

impl<'m, T> List<'m, T> {
    /// `?`.
    pub const UNSET: Self = List(Val::UNSET, PhantomData);

    /// The same aggregate, for code that needs the defined types of its elements.
    pub fn as_val(&self) -> &Val<'m> {
        &self.0
    }
}

/// What the commonest operations need to know of an operand, which they can tell without making a [`Val`].
#[derive(Clone, Copy)]
pub enum Scalar<'m> {
    Unset,
    Integer(i64),
    Real(f64),
    Text(&'m str),
    Logical(Logical),
    Item(&'m str),
    Instance(InstanceId),
    /// Only its `Val` tells.
    Other,
}

/// A value of any of the types that generated rules have.
pub trait Operand<'m> {
    /// The value.
    fn val(&self, cx: Context<'_, 'm>) -> Cow<'_, Val<'m>>;

    #[doc(hidden)]
    fn scalar(&self) -> Scalar<'m>;
}

/// A type that a result can be asked for in. The generator asks only for one that can hold the result.
pub trait FromVal<'m>: Sized {
    /// The type without its `Option`.
    type Plain;

    /// The value.
    fn from_ref(cx: Context<'_, 'm>, value: &Val<'m>) -> Self;

    /// Likewise, for a caller that is done with it.
    #[inline]
    fn from_val(cx: Context<'_, 'm>, value: Val<'m>) -> Self {
        Self::from_ref(cx, &value)
    }
}

impl<'m> Val<'m> {
    /// Any value, as one whose type is known only at run time.
    #[inline]
    pub fn new(cx: Context<'_, 'm>, value: impl Operand<'m>) -> Self {
        value.val(cx).into_owned()
    }
}

impl<'m> Context<'_, 'm> {
    /// The same value in another type.
    #[inline]
    pub fn convert<R: FromVal<'m>>(self, value: impl Operand<'m>) -> R {
        R::from_ref(self, &value.val(self))
    }

    #[inline]
    pub(super) fn result<R: FromVal<'m>>(self, value: Val<'m>) -> R {
        R::from_val(self, value)
    }

    /// There are only as many as the schema's constants have, since each constant is evaluated once.
    #[cold]
    fn constant_instance(self, value: &Val<'m>) -> Option<Instance> {
        let Data::Built(built) = &value.data else { return None };
        let known = &mut *self.0.constant_instances.borrow_mut();
        let is_it = |other: &Val<'m>| matches!(&other.data, Data::Built(other) if Rc::ptr_eq(built, other));
        let number = known.iter().position(is_it).unwrap_or_else(|| {
            known.push(value.clone());
            known.len() - 1
        });
        Some(Instance { number: number as u32, is_constant: true })
    }

    #[cold]
    fn constant_value(self, instance: Instance) -> Val<'m> {
        self.0.constant_instances.borrow().get(instance.number as usize).cloned().unwrap_or(Val::UNSET)
    }
}

/// Gives a type and its `Option` both traits. The last part is what stands for a result that is not
/// there, which happens only once the evaluation has failed.
macro_rules! plain_types {
    ($($ty:ty {
        |$cx:pat_param, $plain:ident| $to_val:expr, $to_scalar:expr;
        |$cx_too:pat_param, $value:ident| $from_val:expr;
        $stand_in:expr
    })*) => {$(
        impl<'m> Operand<'m> for $ty {
            #[inline]
            fn val(&self, $cx: Context<'_, 'm>) -> Cow<'_, Val<'m>> {
                let $plain = *self;
                Cow::Owned($to_val)
            }

            #[inline]
            fn scalar(&self) -> Scalar<'m> {
                let $plain = *self;
                $to_scalar
            }
        }

        impl<'m> Operand<'m> for Option<$ty> {
            #[inline]
            fn val(&self, cx: Context<'_, 'm>) -> Cow<'_, Val<'m>> {
                match self {
                    Some(plain) => plain.val(cx),
                    None => Cow::Owned(Val::UNSET),
                }
            }

            #[inline]
            fn scalar(&self) -> Scalar<'m> {
                match self {
                    Some(plain) => plain.scalar(),
                    None => Scalar::Unset,
                }
            }
        }

        impl<'m> FromVal<'m> for Option<$ty> {
            type Plain = $ty;

            #[inline]
            fn from_ref($cx_too: Context<'_, 'm>, $value: &Val<'m>) -> Self {
                $from_val
            }
        }

        impl<'m> FromVal<'m> for $ty {
            type Plain = $ty;

            #[inline]
            fn from_ref(cx: Context<'_, 'm>, value: &Val<'m>) -> Self {
                Option::from_ref(cx, value).unwrap_or($stand_in)
            }
        }
    )*};
}

plain_types! {
    i64 {
        |_, whole| Val::integer(whole), Scalar::Integer(whole);
        |_, value| value.as_integer();
        0
    }
    f64 {
        |_, real| Val::real(real), Scalar::Real(real);
        |_, value| value.as_real();
        0.0
    }
    &'m str {
        |_, text| Val::text(text), Scalar::Text(text);
        |_, value| if let Data::Text(text) = value.data { Some(text) } else { None };
        ""
    }
    bool {
        |_, truth| Val::logical(truth.into()), Scalar::Logical(truth.into());
        |_, value| (value.truth() != Logical::Unknown).then(|| value.is_true());
        false
    }
    Logical {
        |_, truth| Val::logical(truth), Scalar::Logical(truth);
        |_, value| if let Data::Logical(truth) = value.data { Some(truth) } else { None };
        Logical::Unknown
    }
    Item<'m> {
        |cx, item| cx.0.schema.symbol(item.0).map_or(Val::UNSET, |symbol| Data::Item(symbol).into()), Scalar::Item(item.0);
        |cx, value| cx.0.as_item(value).map(Item);
        Item("")
    }
    Instance {
        |cx, it| if it.is_constant { cx.constant_value(it) } else { Val::instance(InstanceId(it.number)) },
            if it.is_constant { Scalar::Other } else { Scalar::Instance(InstanceId(it.number)) };
        |cx, value| match value.data {
            Data::Instance(id) => Some(Instance { number: id.0, is_constant: false }),
            Data::Unset => None,
            _ => cx.constant_instance(value),
        };
        Instance { number: u32::MAX, is_constant: true }
    }
}

impl<'m> Operand<'m> for Val<'m> {
    #[inline]
    fn val(&self, _: Context<'_, 'm>) -> Cow<'_, Val<'m>> {
        Cow::Borrowed(self)
    }

    #[inline]
    fn scalar(&self) -> Scalar<'m> {
        match self.data {
            Data::Instance(id) => Scalar::Instance(id),
            Data::Unset => Scalar::Unset,
            // The type of a select's value is part of its identity.
            _ if self.tag.is_selected() => Scalar::Other,
            Data::Integer(whole) => Scalar::Integer(whole),
            Data::Real(real) => Scalar::Real(real),
            Data::Text(text) => Scalar::Text(text),
            _ => Scalar::Other,
        }
    }
}

impl<'m> Operand<'m> for &Val<'m> {
    #[inline]
    fn val(&self, _: Context<'_, 'm>) -> Cow<'_, Val<'m>> {
        Cow::Borrowed(self)
    }

    #[inline]
    fn scalar(&self) -> Scalar<'m> {
        Val::scalar(self)
    }
}

impl<'m, T> Operand<'m> for List<'m, T> {
    #[inline]
    fn val(&self, _: Context<'_, 'm>) -> Cow<'_, Val<'m>> {
        Cow::Borrowed(&self.0)
    }

    #[inline]
    fn scalar(&self) -> Scalar<'m> {
        Scalar::Other
    }
}

impl<'m, T> Operand<'m> for &List<'m, T> {
    #[inline]
    fn val(&self, _: Context<'_, 'm>) -> Cow<'_, Val<'m>> {
        Cow::Borrowed(&self.0)
    }

    #[inline]
    fn scalar(&self) -> Scalar<'m> {
        Scalar::Other
    }
}

impl<'m> FromVal<'m> for Val<'m> {
    type Plain = Self;

    #[inline]
    fn from_ref(_: Context<'_, 'm>, value: &Val<'m>) -> Self {
        value.clone()
    }

    #[inline]
    fn from_val(_: Context<'_, 'm>, value: Val<'m>) -> Self {
        value
    }
}

impl<'m, T> FromVal<'m> for List<'m, T> {
    type Plain = Self;

    #[inline]
    fn from_ref(_: Context<'_, 'm>, value: &Val<'m>) -> Self {
        List(value.clone(), PhantomData)
    }

    #[inline]
    fn from_val(_: Context<'_, 'm>, value: Val<'m>) -> Self {
        List(value, PhantomData)
    }
}
