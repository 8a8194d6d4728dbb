//! What each diagram shows: a declaration's neighbourhood, a small schema, or the interfaces between schemas.

use std::collections::HashMap;

use express_sema::model::*;

use super::express_g::{Diagram, Line, Node, Stroke, Symbol};
use super::index::Index;

/// Of each kind of neighbour. One more box leads to the list of all.
const MOST_NEIGHBOURS: usize = 12;
const MOST_DECLARATIONS: usize = 50;
const MOST_SCHEMAS: usize = 16;

/// The subtypes that each `ONEOF` lists by themselves.
fn exclusive_sets(subtypes: &Subtypes) -> Vec<Vec<EntityId>> {
    let entity =
        |operand: &Subtypes| if let Subtypes::Entity(entity) = operand { Some(*entity) } else { None };
    match subtypes {
        Subtypes::Entity(_) => Vec::new(),
        Subtypes::OneOf(operands) => vec![operands.iter().filter_map(entity).collect()],
        Subtypes::And(operands) | Subtypes::AndOr(operands) => {
            operands.iter().flat_map(exclusive_sets).collect()
        }
    }
}

/// ` S[1:?]` for each level of aggregate, with `*` before one whose items are unique.
fn bounds(ty: &Type) -> String {
    let Type::Aggregate(of) = ty else { return String::new() };
    let bound = |bound| if let Bound::Fixed(value) = bound { value.to_string() } else { "?".to_owned() };
    let letter = format!("{:?}", of.kind.unwrap_or(AggregateKind::List)).remove(0);
    format!(
        " {}{letter}[{}:{}]{}",
        if of.unique { "*" } else { "" },
        bound(of.low),
        bound(of.high),
        bounds(&of.element)
    )
}

fn innermost(ty: &Type) -> &Type {
    if let Type::Aggregate(of) = ty { innermost(&of.element) } else { ty }
}

impl Diagram {
    /// Leads a line that would close a cycle to a rounded box instead, as to another page.
    fn connect(&mut self, from: usize, to: usize, line: Line) {
        let mut pending = vec![to];
        let mut seen = vec![false; self.nodes.len()];
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                pending.extend(self.lines.iter().filter(|line| line.0 == node).map(|line| line.1));
            }
        }
        let text =
            self.nodes[to].text.lines().last().unwrap_or_default().trim_start_matches("(ABS) ").to_owned();
        let elsewhere =
            Node { symbol: Symbol::Elsewhere, text, href: self.nodes[to].href.clone(), is_focus: false };
        let to = if seen[from] { self.add(elsewhere) } else { to };
        self.lines.push((from, to, line));
    }
}

impl Index<'_> {
    fn node(&self, ty: &Type) -> Node {
        let Some(named) = ty.named() else {
            let text = self.schema.describe(innermost(ty));
            return Node {
                symbol: Symbol::Simple,
                text,
                href: "index.html#notation".to_owned(),
                is_focus: false,
            };
        };
        let (symbol, mark) = match named {
            Named::Entity(entity) => (Symbol::Entity, self.schema[entity].is_abstract.then_some("(ABS) ")),
            Named::Type(ty) => {
                let symbol = match self.schema[ty].underlying {
                    Underlying::Select(_) => Symbol::Select,
                    Underlying::Enumeration(_) => Symbol::Enumeration,
                    Underlying::Type(_) => Symbol::Defined,
                };
                (symbol, self.schema[ty].is_extensible.then_some("(EX) "))
            }
        };
        let text = format!("{}{}", mark.unwrap_or_default(), self.schema.naming(named).spelled);
        Node { symbol, text, href: self.page(named), is_focus: false }
    }

    fn inheritance(&self, supertype: EntityId, subtype: EntityId) -> Line {
        // Of several, only the largest is marked.
        let largest = self.schema[supertype].subtypes.iter().flat_map(exclusive_sets).max_by_key(Vec::len);
        let is_one_of = largest.is_some_and(|set| set.len() > 1 && set.contains(&subtype));
        Line { stroke: Stroke::Thick { is_one_of }, ..Line::default() }
    }

    /// With the inverses that `target` has for it.
    fn attribute_line(&self, owner: EntityId, attribute: &Attribute, target: Option<Named>) -> Line {
        let redeclares = if attribute.id.entity == owner { "" } else { "(RT) " };
        let derived = if matches!(attribute.source, ValueSource::Derived(_)) { "(DER) " } else { "" };
        let theirs =
            if let Some(Named::Entity(target)) = target { &self.schema[target].attributes[..] } else { &[] };
        let inverses = theirs.iter().filter(|theirs| theirs.source == ValueSource::Inverse(attribute.id));
        Line {
            stroke: if attribute.source == (ValueSource::Explicit { optional: true }) {
                Stroke::Dashed
            } else {
                Stroke::Plain
            },
            label: format!("{derived}{redeclares}{}{}", attribute.spelled, bounds(&attribute.ty)),
            below: Vec::from_iter(
                inverses.map(|inverse| format!("(INV) {}{}", inverse.spelled, bounds(&inverse.ty))),
            )
            .join(", "),
        }
    }

    /// The lines that its own declaration gives: to the types of its attributes, its members, or what it is made of.
    fn outgoing(&self, named: Named) -> Vec<(Type, Line)> {
        match named {
            Named::Entity(entity) => {
                let own = self.schema[entity]
                    .attributes
                    .iter()
                    .filter(|own| !matches!(own.source, ValueSource::Inverse(_)));
                own.map(|own| (own.ty.clone(), self.attribute_line(entity, own, own.ty.named()))).collect()
            }
            Named::Type(ty) => match &self.schema[ty].underlying {
                Underlying::Type(ty) => {
                    vec![(ty.clone(), Line { label: bounds(ty).trim().to_owned(), ..Line::default() })]
                }
                _ => self
                    .parts(ty)
                    .into_iter()
                    .map(|member| (member.into(), Line { stroke: Stroke::Branch, ..Line::default() }))
                    .collect(),
            },
        }
    }

    /// The attributes that its inverses are for.
    fn inverted(&self, entity: EntityId) -> Vec<(Type, Line)> {
        let forward = |own: &Attribute| {
            if let ValueSource::Inverse(forward) = own.source { Some(forward) } else { None }
        };
        let mut forwards = Vec::from_iter(self.schema[entity].attributes.iter().filter_map(forward));
        forwards.sort();
        forwards.dedup();
        let line =
            |id: AttributeId| self.attribute_line(id.entity, &self.schema[id], Some(Named::Entity(entity)));
        forwards.into_iter().map(|id| (Type::Entity(id.entity), line(id))).collect()
    }

    pub fn neighbourhood(&self, named: Named) -> Option<String> {
        let mut diagram = Diagram::default();
        let focus = diagram.add(Node { is_focus: true, ..self.node(&named.into()) });
        let mut add = |neighbours: Vec<(Type, Line)>, is_incoming: bool, list: Option<&str>| {
            let shown = if list.is_some() && neighbours.len() > MOST_NEIGHBOURS + 1 {
                MOST_NEIGHBOURS
            } else {
                neighbours.len()
            };
            let more = neighbours.get(shown).map(|(_, line)| {
                let text = format!("{} more", neighbours.len() - shown);
                let href = format!("{}#{}", self.page(named), list.unwrap_or_default());
                let stroke = if is_incoming { Stroke::Plain } else { line.stroke };
                (
                    Node { symbol: Symbol::Elsewhere, text, href, is_focus: false },
                    Line { stroke, ..Line::default() },
                )
            });
            for (node, line) in
                neighbours[..shown].iter().map(|(ty, line)| (self.node(ty), line.clone())).chain(more)
            {
                let node = diagram.add(node);
                diagram.lines.push(if is_incoming { (node, focus, line) } else { (focus, node, line) });
            }
        };
        if let Named::Entity(entity) = named {
            let above = self.schema[entity]
                .supertypes
                .iter()
                .map(|&above| (Type::Entity(above), self.inheritance(above, entity)));
            add(above.collect(), true, None);
            add(self.inverted(entity), true, None);
        }
        let referrers = self.referrers(named).iter().map(|&(owner, attribute)| {
            (Type::Entity(owner), self.attribute_line(owner, attribute, Some(named)))
        });
        add(referrers.filter(|(_, line)| line.below.is_empty()).collect(), true, Some("is-referred-to-by"));
        add(
            self.users(named).iter().map(|&user| (Type::Defined(user), Line::default())).collect(),
            true,
            Some("is-part-of"),
        );
        add(self.outgoing(named), false, matches!(named, Named::Type(_)).then_some("is-made-of"));
        if let Named::Entity(entity) = named {
            let mut below = Vec::from_iter(
                self.subtypes(entity)
                    .iter()
                    .map(|&below| (Type::Entity(below), self.inheritance(entity, below))),
            );
            below.sort_by_key(|(_, line)| line.stroke == Stroke::Thick { is_one_of: false });
            add(below, false, Some("its-subtypes"));
        }
        diagram.svg()
    }

    /// The declarations of one schema, and those of others that they name; if it is small.
    pub fn whole(&self, source: &SourceSchema) -> Option<String> {
        let own =
            Vec::from_iter(self.all().into_iter().filter(|&named| self.home(named) == source.naming.name));
        if own.len() > MOST_DECLARATIONS {
            return None;
        }
        let mut diagram = Diagram::default();
        let mut places = HashMap::<_, _>::from_iter(
            own.iter().map(|&named| (named, diagram.add(self.node(&named.into())))),
        );
        // A foreign declaration is drawn once where lines start, and anew where each ends.
        let mut place = |diagram: &mut Diagram, ty: &Type, is_start: bool| match ty.named() {
            None => diagram.add(self.node(ty)),
            Some(named) if !is_start && !own.contains(&named) => diagram.add(self.foreign(source, named)),
            Some(named) => *places.entry(named).or_insert_with(|| diagram.add(self.foreign(source, named))),
        };
        let entities = own.iter().filter_map(|named| named.entity());
        let mut lines = Vec::new();
        for entity in entities {
            let supertypes = self.schema[entity]
                .supertypes
                .iter()
                .map(|&above| (Type::Entity(above), self.inheritance(above, entity)));
            lines.extend(supertypes.map(|(above, line)| (above, Type::Entity(entity), line)));
            let is_foreign = |ty: &Type| ty.named().is_some_and(|named| !own.contains(&named));
            lines.extend(
                self.inverted(entity)
                    .into_iter()
                    .filter(|(from, _)| is_foreign(from))
                    .map(|(from, line)| (from, Type::Entity(entity), line)),
            );
        }
        lines.extend(own.iter().flat_map(|&named| {
            self.outgoing(named).into_iter().map(move |(to, line)| (named.into(), to, line))
        }));
        for (from, to, line) in lines {
            let from = place(&mut diagram, &from, true);
            let to = place(&mut diagram, &to, false);
            diagram.connect(from, to, line);
        }
        diagram.svg()
    }

    fn foreign(&self, seen_from: &SourceSchema, named: Named) -> Node {
        let home = self.home(named);
        let ways = Vec::from_iter(seen_from.interfaces.iter().filter(|interface| interface.0 == home));
        let symbol = Symbol::Foreign { is_used: ways.is_empty() || ways.iter().any(|interface| interface.1) };
        let home = self.source(home).map_or(home, |source| &source.naming.spelled);
        Node {
            symbol,
            text: format!("{home}.\n{}", self.schema.naming(named).spelled),
            href: self.page(named),
            is_focus: false,
        }
    }

    /// Those of one schema in both directions; or for the root all, if there are few.
    pub fn interfaces(&self, focus: &SourceSchema) -> Option<String> {
        let sources = &self.schema.sources;
        let name = focus.naming.name.as_str();
        let shows_all = name == self.schema.name() && sources.len() <= MOST_SCHEMAS;
        let mut diagram = Diagram::default();
        let mut places = HashMap::new();
        let mut seen = Vec::new();
        for (from, (to, is_use)) in
            sources.iter().rev().flat_map(|from| from.interfaces.iter().map(move |to| (from, to)))
        {
            let Some(to) = self.source(to).filter(|_| shows_all || from.naming.name == name || to == name)
            else {
                continue;
            };
            let [from, to] = [from, to].map(|SourceSchema { naming, .. }| {
                let node = Node {
                    symbol: Symbol::Schema,
                    text: naming.spelled.clone(),
                    href: self.schema_page(&naming.name),
                    is_focus: naming.name == name,
                };
                *places.entry(&naming.name).or_insert_with(|| diagram.add(node))
            });
            if !seen.contains(&(from, to, is_use)) {
                seen.push((from, to, is_use));
                diagram.connect(
                    from,
                    to,
                    Line { stroke: if *is_use { Stroke::Plain } else { Stroke::Dashed }, ..Line::default() },
                );
            }
        }
        diagram.svg()
    }
}
