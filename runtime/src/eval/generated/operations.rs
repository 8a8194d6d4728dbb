//! Operators and built-in functions that only convert their operands and their result.

use super::{Context, FromVal, Logical, Operand, Val};
use crate::schema::{RoutineId, TypeId};

macro_rules! operations {
    ($($doc:literal $method:ident($($operand:ident),*);)*) => {$(
        #[doc = $doc]
        #[inline]
        pub fn $method<R: FromVal<'m>>(self, $($operand: impl Operand<'m>),*) -> R {
            self.result(self.0.$method($(&*$operand.val(self)),*))
        }
    )*};
}

macro_rules! predicates {
    ($($doc:literal $method:ident($($operand:ident),*);)*) => {$(
        #[doc = $doc]
        #[inline]
        pub fn $method(self, $($operand: impl Operand<'m>),*) -> Logical {
            self.0.$method($(&*$operand.val(self)),*)
        }
    )*};
}

impl<'m> Context<'_, 'm> {
    operations! {
        "`+`: a sum, a concatenation or a union." add(left, right);
        "`-`: a difference of numbers or of aggregates." subtract(left, right);
        "`*`: a product or an intersection." multiply(left, right);
        "`/`, whose result is always real." divide(left, right);
        "`DIV`." div(left, right);
        "`MOD`, whose result has the sign of `right`." modulo(left, right);
        "`**`." power(base, exponent);
        "Unary `-`." negate(value);
        "`ABS`." abs(value);
        "`ACOS`." acos(value);
        "`ASIN`." asin(value);
        "`ATAN`." atan(rise, run);
        "`COS`." cos(value);
        "`EXP`." exp(value);
        "`LOG`." log(value);
        "`LOG2`." log2(value);
        "`LOG10`." log10(value);
        "`SIN`." sin(value);
        "`SQRT`." sqrt(value);
        "`TAN`." tan(value);
        "An integer that is given to something declared as a `REAL`." as_real(value);
        "`NVL`: the value, or if it is `?` the substitute." nvl(value, substitute);
        "`LENGTH`." length(text);
        "`BLENGTH`." blength(bits);
        "`FORMAT`." format(number, format);
        "`VALUE`: the number that a string spells." value(text);
        "`of[first:last]`." slice(of, first, last);
        "`of[index]`. The first index is 1, unless it is an array." index(of, index);
        "`LOINDEX`." lo_index(aggregate);
        "`HIINDEX`: the last index." hi_index(aggregate);
        "`LOBOUND`." lo_bound(aggregate);
        "`HIBOUND`." hi_bound(aggregate);
        "`[item : count]`." repeated(item, count);
        "The list after `INSERT`." insert(list, item, position);
        "The list after `REMOVE`." remove(list, position);
        "`left || right`: an entity value with the parts of both." combine(left, right);
        "`TYPEOF`." type_of(value);
        "`ROLESOF`." roles_of(instance);
        "`USEDIN`, with a role that is known only now." used_in(instance, role);
        "The `SET` of the elements of a `USEDIN`." set_of(users);
        "A `BAG` of the instances that a value is, or has as elements." instances_in(value);
        "Notes the instances that a global rule objects to, and gives them back." offenders(found);
        "`visited + more`, in a function that [`Context::walk`] has called." visit(visited, more);
    }

    predicates! {
        "`item IN aggregate`." is_in(item, aggregate);
        "`item IN visited`, in a function that [`Context::walk`] has called." is_visited(item, visited);
        "`VALUE_IN`." value_in(aggregate, item);
        "`VALUE_UNIQUE`." value_unique(aggregate);
        "`LIKE`." like(text, pattern);
        "`ODD`." odd(value);
        "Whether `other` equals all of `whole`, or just its `part`." eq_as_group(whole, part, other);
    }

    /// The value of a constant.
    pub fn constant<R: FromVal<'m>>(self, routine: RoutineId) -> R {
        self.result(self.0.constant(routine))
    }

    /// An item that keeps its enumeration, which `TYPEOF` and `<` need.
    pub fn item(self, enumeration: TypeId, name: &str) -> Val<'m> {
        self.0.item(enumeration, name)
    }

    /// A value that is given to something declared with the defined type `ty`.
    pub fn typed<R: FromVal<'m>>(self, value: impl Operand<'m>, ty: TypeId) -> R {
        self.result(self.0.typed(&value.val(self), ty))
    }

    /// Likewise for the elements that lie `depth` levels inside `value`.
    pub fn typed_elements<R: FromVal<'m>>(self, value: impl Operand<'m>, depth: u32, ty: TypeId) -> R {
        self.result(self.0.typed_elements(&value.val(self), depth, ty))
    }

    /// Fails because of a defect in the schema that was found when it was compiled.
    pub fn defect<R: FromVal<'m>>(self, message: &str) -> R {
        self.result(self.0.defect(message))
    }
}
