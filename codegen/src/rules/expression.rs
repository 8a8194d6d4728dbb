//! Values. Each operand that is a call of its own is first given a name.

use express_sema::ir::{Calling, Expr, Operation, Test, Variable};
use express_sema::model::{AggregateKind, AttributeId, EntityId, FunctionId, Named};

use super::Printer;
use super::code::{Code, Form};
use super::layout::{Doc, around, block, braced_if_long, chain, filled_list, hugging_call, list, text};
use super::logic::Exit;
use super::sorts::Sort;

/// A method of the context that gives a `Val`.
pub(super) fn call(method: &str, arguments: impl IntoIterator<Item = Doc>) -> Code {
    Code::new(list(format!("cx.{method}("), arguments, ")"), Sort::Value, Form::Call)
}

/// Likewise, with a list or a closure at the end.
pub(super) fn call_with_tail(method: &str, arguments: impl IntoIterator<Item = Doc>) -> Code {
    Code::new(hugging_call(format!("cx.{method}"), arguments), Sort::Value, Form::Call)
}

pub(super) fn quoted(string: &str) -> Doc {
    text(format!("{string:?}"))
}

/// Which operands the runtime's method takes as plain Rust values too.
fn takes_plain(operation: Operation, position: usize) -> bool {
    use Operation::*;
    match operation {
        Add | Div | Divide | Modulo | Multiply | Power | Subtract => true,
        Index | Nvl | Remove | Repeated | Slice | UsedIn => position > 0,
        Insert => position == 2,
        _ => false,
    }
}

impl Printer<'_, '_> {
    /// Of the type `&Val`.
    pub(super) fn reference(&mut self, expr: &Expr) -> Doc {
        self.named_or_short(expr).reference()
    }

    /// Of the type `&[Val]`.
    pub(super) fn slice(&mut self, all: &[Expr]) -> Doc {
        let items: Vec<_> = all.iter().map(|one| self.named_or_short(one)).collect();
        match items.first().map(|first| first.sort).filter(|&sort| sort != Sort::Value && items.len() > 1) {
            Some(sort) if items.iter().all(|item| item.sort == sort) => {
                list("&[", items.into_iter().map(|item| item.doc), &format!("].map({})", sort.constructor()))
            }
            _ => filled_list("&[", items.into_iter().map(Code::owned), "]"),
        }
    }

    /// Of the type `&[(AttributeId, Val)]`.
    pub(super) fn attribute_values<'i>(
        &mut self,
        all: impl Iterator<Item = (&'i AttributeId, &'i Expr)>,
    ) -> Doc {
        let pair =
            |(id, value): (&_, _)| list("(", [self.attribute(*id), self.named_or_short(value).owned()], ")");
        list("&[", all.map(pair), "]")
    }

    pub(super) fn id(&mut self, named: Named) -> Doc {
        text(self.emitter.id_path(named))
    }

    pub(super) fn entity(&mut self, entity: EntityId) -> Doc {
        self.id(Named::Entity(entity))
    }

    pub(super) fn attribute(&mut self, attribute: AttributeId) -> Doc {
        text(self.emitter.attribute_path(attribute))
    }

    pub(super) fn function(&mut self, function: FunctionId) -> String {
        self.emitter.uses.functions.insert(function);
        format!("functions::{}", self.emitter.names.function(function))
    }

    pub(super) fn value(&mut self, expr: &Expr) -> Code {
        let short = |code| Code { form: Form::Short, ..code };
        if let Some(code) = self.idiom(expr) {
            return code;
        }
        match expr {
            Expr::Unset => Code::literal("Val::UNSET", Sort::Value),
            Expr::This => Code::new(text("this"), Sort::Value, Form::Reference),
            Expr::Variable(variable) => self.variable(*variable),
            Expr::Integer(value) => Code::literal(value, Sort::Integer),
            Expr::Real(value) => Code::literal(format!("{value:?}"), Sort::Real),
            Expr::Text(string) => Code::new(quoted(string), Sort::Text, Form::Literal),
            Expr::Bits(bits) => Code::literal(format!("Val::bits({bits:?})"), Sort::Value),
            Expr::Logical(condition) => self.condition(condition),
            Expr::Item(ty, name) => short(call("item", [self.id(Named::Type(*ty)), quoted(name)])),
            Expr::Constant(routine) => call("constant", [text(self.emitter.constant_path(*routine))]),
            Expr::Extent(entity) => call("extent", [self.entity(*entity)]),
            Expr::PartOfExtent(entity) => call("part_of_extent", [self.entity(*entity)]),
            Expr::Attribute(of, id) => call("attribute", [self.reference(of), self.attribute(*id)]),
            Expr::AttributeNamed(of, name) => {
                self.emitter.uses.attribute_names.insert(name.clone());
                call("attribute_named", [self.reference(of), quoted(name)])
            }
            Expr::Group(of, entity) => call("group", [self.reference(of), self.entity(*entity)]),
            Expr::Partial(of, entity) => call("partial", [self.reference(of), self.entity(*entity)]),
            Expr::UsedAs(of, entity, id) => {
                call("used_as", [self.reference(of), self.entity(*entity), self.attribute(*id)])
            }
            Expr::TypesAmong(of, among) => self.types_among(of, among),
            Expr::Operation(operation, operands) => self.operation(*operation, operands, self.sorts.of(expr)),
            Expr::Aggregate(items) => call_with_tail("aggregate", [self.slice(items)]),
            Expr::Query(variable, source, test) => self.query("filter", None, *variable, source, test),
            Expr::Count(variable, source, test, most) => {
                let method = if most.is_some() { "count_up_to" } else { "count_all" };
                Code { sort: Sort::MaybeInteger, ..self.query(method, *most, *variable, source, test) }
            }
            Expr::Call(function, arguments) => self.function_call(*function, arguments),
            Expr::Construct(entity, values) => {
                let values = self.attribute_values(values.iter().map(|(id, value)| (id, value)));
                call_with_tail("construct", [self.entity(*entity), values])
            }
            Expr::AsKind(value, depth, kind) => self.as_kind(value, *depth, *kind),
            Expr::WithBounds(operands, depth) => {
                let [value, low, high] = operands.each_ref().map(|operand| self.named_or_short(operand));
                call("with_bounds", [value.reference(), text(depth), low.operand(), high.operand()])
            }
            Expr::Typed(value, 0, ty) => call("typed", [self.reference(value), self.id(Named::Type(*ty))]),
            Expr::Typed(value, depth, ty) => {
                call("typed_elements", [self.reference(value), text(depth), self.id(Named::Type(*ty))])
            }
            Expr::Defect(message) => call("defect", [quoted(message)]),
            Expr::Shortcut(shortcut, operands) => self.shortcut(shortcut, operands),
            Expr::Fallback(both) => self.fallback(both),
        }
    }

    fn operation(&mut self, operation: Operation, operands: &[Expr], sort: Sort) -> Code {
        let mut codes: Vec<_> = operands.iter().map(|operand| self.named_or_short(operand)).collect();
        if operation == Operation::SizeOf {
            let method = if sort == Sort::Integer { "len" } else { "size" };
            return Code::new(call(method, [codes.remove(0).reference()]).doc, sort, Form::Short);
        }
        if sort != Sort::Integer {
            let argument = |(position, code): (_, Code)| {
                if takes_plain(operation, position) { code.operand() } else { code.reference() }
            };
            return call(operation.method(), codes.into_iter().enumerate().map(argument));
        }
        let cannot_overflow = self.sorts.are_plain_integers(operands)
            && operands.iter().all(|operand| self.sorts.is_small(operand));
        let docs = codes.into_iter().map(|code| code.doc);
        match operation {
            Operation::Add if cannot_overflow => Code::new(chain("+", docs), sort, Form::Operator),
            Operation::Subtract if cannot_overflow => Code::new(chain("-", docs), sort, Form::Operator),
            _ => Code { sort, ..call(&format!("{}_integers", operation.method()), docs) },
        }
    }

    fn types_among(&mut self, of: &Expr, among: &[Named]) -> Code {
        let of = self.reference(of);
        let named = |&named: &Named| {
            let variant = if let Named::Entity(_) = named { "Named::Entity(" } else { "Named::Type(" };
            around(variant, self.id(named), ")")
        };
        call_with_tail("types_among", [of, list("&[", among.iter().map(named), "]")])
    }

    fn as_kind(&mut self, value: &Expr, depth: u32, kind: AggregateKind) -> Code {
        match value {
            Expr::Aggregate(items) if depth == 0 && kind != AggregateKind::Array => {
                call_with_tail(&format!("{kind:?}").to_lowercase(), [self.slice(items)])
            }
            _ => call(
                "as_kind",
                [self.reference(value), text(depth), text(format!("AggregateKind::{kind:?}"))],
            ),
        }
    }

    fn function_call(&mut self, function: FunctionId, arguments: &[Expr]) -> Code {
        let name = self.function(function);
        let arguments = self.slice(arguments);
        match self.emitter.schema[function].calling {
            Calling::Remembered => call_with_tail("call", [text(name), arguments]),
            Calling::Procedure => call_with_tail("perform", [text(name), arguments]),
            Calling::Direct => {
                Code::new(hugging_call(name, [text("cx"), arguments]), Sort::Value, Form::Call)
            }
        }
    }

    pub(super) fn query(
        &mut self,
        method: &str,
        most: Option<usize>,
        variable: Variable,
        source: &Expr,
        test: &Test,
    ) -> Code {
        let source = self.reference(source);
        let (mut lines, (name, last)) = self.in_inner_block(|this| {
            (this.introduce(variable, Form::Reference), this.last_test(&test.into(), Exit::Closure))
        });
        let body = if lines.is_empty() && last.form != Form::Tall {
            braced_if_long(last.doc)
        } else {
            lines.push(last.doc);
            block(lines)
        };
        let arguments = most.map(text).into_iter().chain([source, text(format!("&|{name}| ")).append(body)]);
        Code { form: Form::Tall, ..call_with_tail(method, arguments) }
    }
}
