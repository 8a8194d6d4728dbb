//! Reads the notation of `mapping.txt`. That file is part of the program, so a slip in it is a panic, which any
//! test of the modules meets.

use express_runtime::Parameter;

use super::table::{Attribute, Binding, Declaration, IDENTITY, Line, Need, Node, Statement, Step, Term};

type Text = &'static str;

/// A line with those that are indented under it.
struct Block {
    text: Text,
    clause: Text,
    inner: Vec<Block>,
}

fn blocks(table: Text) -> Vec<Block> {
    let mut top = Vec::<Block>::new();
    for line in table.lines() {
        let (code, comment) = line.split_once("--").unwrap_or((line, ""));
        if code.trim().is_empty() {
            continue;
        }
        let (mut siblings, mut clause) = (&mut top, "");
        for _ in 0..(code.len() - code.trim_start().len()) / 2 {
            let parent = siblings.last_mut().expect("a line is indented one step under another");
            (siblings, clause) = (&mut parent.inner, parent.clause);
        }
        let clause = if comment.is_empty() { clause } else { comment.trim() };
        siblings.push(Block { text: code.trim(), clause, inner: Vec::new() });
    }
    top
}

/// The text before and after a separator, if that is there.
fn split(text: Text, separator: &str) -> (Text, Option<Text>) {
    text.split_once(separator).map_or((text, None), |(before, after)| (before, Some(after)))
}

fn strip(text: Text, prefix: &str) -> (Text, bool) {
    text.strip_prefix(prefix).map_or((text, false), |rest| (rest, true))
}

fn literal(text: Text) -> Parameter {
    text.parse().expect("a literal is a value of Part 21")
}

fn attribute(entity: Text, text: Text) -> Attribute {
    let (entity, name) = text.split_once('.').unwrap_or((entity, text));
    let bare = name.trim_end_matches("[i]");
    Attribute { name: bare, path: format!("{entity}.{bare}"), is_aggregate: bare != name }
}

pub fn parse(table: Text) -> Vec<Declaration> {
    let top = blocks(table);
    let mut parser = Parser { top: &top, embedded: Vec::new(), prefix: None, steps: 0 };
    let declarations = top.iter().filter(|block| !block.text.starts_with("path "));
    declarations.map(|block| parser.declaration(block)).collect()
}

struct Parser<'b> {
    top: &'b [Block],
    embedded: Vec<(Text, Text)>,
    /// Inside `include … as @name`, that name, with its `?` if it has one.
    prefix: Option<Text>,
    /// How many steps have been read, which gives each backward one a key of its own.
    steps: usize,
}

impl Parser<'_> {
    fn declaration(&mut self, block: &Block) -> Declaration {
        let (text, is_sign) = strip(block.text, "sign ");
        let (text, called) = split(text, " called ");
        let (names, entity) = text.split_once(" : ").expect("a declaration names a MIM entity");
        let (arm, supertype) = split(names, " < ");
        let node = self.node(entity, &block.inner, block.clause);
        let called = called.unwrap_or(arm).to_lowercase();
        Declaration { arm, supertype, is_sign, called, node, embedded: std::mem::take(&mut self.embedded) }
    }

    fn node(&mut self, entity: Text, blocks: &[Block], clause: Text) -> Node {
        let mut lines = Vec::new();
        for block in blocks {
            let clause = if block.clause.is_empty() { clause } else { block.clause };
            if let Some(included) = block.text.strip_prefix("include ") {
                lines.extend(self.included(entity, included, clause));
                continue;
            }
            let (text, guard) = match (split(block.text, " when "), split(block.text, " unless ")) {
                ((text, Some(name)), _) => (text, Some((name, true))),
                (_, (text, name)) => (text, name.map(|name| (name, false))),
            };
            let statements = self.statements(entity, text, &block.inner, clause);
            lines.extend(statements.into_iter().map(|statement| Line { statement, guard, clause }));
        }
        Node { entity, lines }
    }

    fn included(&mut self, entity: Text, text: Text, clause: Text) -> Vec<Line> {
        let (name, prefix) = split(text, " as @");
        let is_it = |block: &&Block| split(strip(block.text, "path ").0, " ").0 == name;
        let block = self.top.iter().find(is_it).expect("what is included is declared");
        let outer = self.prefix;
        if let Some(prefix) = prefix {
            self.prefix = Some(prefix);
            let embedded = (prefix.trim_end_matches('?'), name);
            self.embedded.retain(|&known| known != embedded);
            self.embedded.push(embedded);
        }
        let lines = self.node(entity, &block.inner, clause).lines;
        self.prefix = outer;
        lines
    }

    fn statements(&mut self, entity: Text, text: Text, inner: &[Block], clause: Text) -> Vec<Statement> {
        let need = match text.as_bytes()[0] {
            b'{' => Need::Required,
            b'!' => Need::Forbidden,
            _ => Need::Optional,
        };
        let text = text.trim_matches(['!', '{', '}']);
        let statement = if let Some(rest) = text.strip_prefix("derived ") {
            Statement::Step(self.derived(rest, need, clause))
        } else if let Some(target) = text.strip_prefix("<- ") {
            let (path, is_shared) = strip(target, "shared ");
            self.steps += 1;
            let (attribute, key) = (attribute("", path), self.steps.to_string());
            let node = self.node(split(path, ".").0, inner, clause);
            Statement::Step(Step { attribute, is_backward: true, is_shared, need, key, node })
        } else if let Some((name, target)) = text.split_once(" -> ") {
            let (target, is_shared) = strip(target, "shared ");
            let (attribute, key) = (attribute(entity, name), format!("{name} {target}"));
            let node = self.node(target, inner, clause);
            Statement::Step(Step { attribute, is_backward: false, is_shared, need, key, node })
        } else if text == "identity" {
            Statement::Identity(self.variable(IDENTITY))
        } else if let Some(other) = text.strip_prefix("also ") {
            Statement::Also(other)
        } else if let Some(others) = text.strip_prefix("maybe ") {
            Statement::Maybe(others.split(" | ").collect())
        } else {
            let (names, rest) = [" = ", " ~ ", " or= ", " is "]
                .iter()
                .find_map(|operator| text.find(operator))
                .map(|at| text.split_at(at))
                .expect("a line has an operator");
            let about = |name| self.about(attribute(entity, name), rest.trim(), need);
            return names.split(", ").map(about).collect();
        };
        vec![statement]
    }

    /// ISO 10303-41 derives the id, name or description of some entities from an instance that refers to them.
    fn derived(&mut self, text: Text, need: Need, clause: Text) -> Step {
        let (name, rest) = text.split_once(' ').expect("a line has an operator");
        let path = match name {
            "id" => "id_attribute.identified_item",
            "name" => "name_attribute.named_item",
            _ => "description_attribute.described_item",
        };
        let entity = split(path, ".").0;
        let statement = self.about(attribute(entity, "attribute_value"), rest, need);
        let node = Node { entity, lines: vec![Line { statement, guard: None, clause }] };
        Step {
            attribute: attribute("", path),
            is_backward: true,
            is_shared: false,
            need,
            key: name.into(),
            node,
        }
    }

    /// `text` is an operator and what follows it.
    fn about(&self, attribute: Attribute, text: Text, need: Need) -> Statement {
        let term = |text: Text| match text.strip_prefix('@') {
            Some(name) => Term::Variable(self.variable(name)),
            None => Term::Literal(literal(text)),
        };
        match text.split_once(' ').expect("an operator has an operand") {
            ("is", entity) => Statement::RefersTo(attribute, entity),
            ("~", terms) => Statement::Filler(attribute, terms.split(" | ").map(term).collect()),
            ("or=", name) => Statement::Fallback(attribute, self.variable(&name[1..])),
            (_, values) if need == Need::Required => {
                Statement::Constant(attribute, values.split(" | ").map(literal).collect())
            }
            (_, binding) => Statement::Value(attribute, self.binding(binding)),
        }
    }

    fn binding(&self, text: Text) -> Binding {
        let (text, entities) = split(text, " : ");
        let (text, no_value) = split(text, " or ");
        let (before, name) = text.trim_end_matches(')').split_once('@').expect("a value is an ARM attribute");
        Binding {
            variable: self.variable(name.trim_end_matches('?')),
            is_optional: name.ends_with('?') || self.prefix.is_some_and(|prefix| prefix.ends_with('?')),
            no_value: no_value.map(literal),
            measure: before.strip_suffix('('),
            entities: entities.into_iter().flat_map(|names| names.split(" | ")).collect(),
        }
    }

    fn variable(&self, name: &str) -> String {
        match self.prefix {
            Some(prefix) => format!("{}.{name}", prefix.trim_end_matches('?')),
            None => name.to_owned(),
        }
    }
}
