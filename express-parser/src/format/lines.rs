//! Lays out code. Each clause and statement starts a line, and expressions go to the printer.

use std::ops::Range;

use pest::Parser;
use pest::iterators::Pair;
use pretty::{Arena, DocAllocator};

use super::WIDTH;
use super::tokens::tokens;
use crate::ast::{Expression, Remark};
use crate::grammar::{Grammar, Rule};
use crate::print::{Doc, INDENT, Printer, is_connective};
use crate::{SyntaxError, build, error};

/// A clause or a statement, on as many lines as it needs.
pub(super) struct Statement {
    pub indent: usize,
    /// Without the first line's indentation.
    pub text: String,
    /// Whether an empty line is to stand before it.
    pub stands_apart: bool,
}

pub(super) fn lay_out(code: &str, remarks: &[Remark]) -> Result<Vec<Statement>, SyntaxError> {
    let arena = Arena::new();
    let pairs = Grammar::parse(Rule::file, code).map_err(|_| error::explain(code))?;
    let printer = Printer { arena: &arena, source: code, keeps_literals: true };
    let mut writer =
        Writer { printer, remarks, done: Vec::new(), open: None, groups: Vec::new(), glued: true };
    pairs.filter(|pair| pair.as_rule() == Rule::schema).try_for_each(|schema| writer.node(schema, 0))?;
    writer.start(0, false, INDENT);
    Ok(writer.done)
}

struct Writer<'a> {
    printer: Printer<'a>,
    remarks: &'a [Remark],
    done: Vec<Statement>,
    /// The statement that is being written, and how far its later lines are indented.
    open: Option<(Statement, isize)>,
    /// Its content, and that of each list that is open in it.
    groups: Vec<Doc<'a>>,
    /// Whether the next token takes no space before it.
    glued: bool,
}

fn is_declaration(rule: Rule) -> bool {
    use Rule::*;
    matches!(rule, schema | entity | defined_type | function | procedure | global_rule | subtype_constraint)
}

fn has_block(rule: Rule) -> bool {
    matches!(rule, Rule::if_then | Rule::repeat | Rule::case | Rule::compound | Rule::alias)
}

/// How much deeper than its parent a child starts a line, if it starts one.
fn child_step(parent: Rule, child: Rule) -> Option<usize> {
    use Rule::*;
    match (parent, child) {
        (schema, constant) => Some(1),
        (schema, name | text) => None,
        (schema, _) | (block, _) => Some(0),
        (body, constant | local) => Some(2),
        (body, _) if is_declaration(child) => Some(1),
        (_, explicit | derived | inverse | unique_rule | domain_rule | case_arm) => Some(1),
        (entity | subtype_constraint, is_abstract) | (subtype_constraint, subtypes_any) => Some(1),
        (case_arm, _) if has_block(child) => Some(1),
        (case, _) if has_block(child) => Some(2),
        _ => None,
    }
}

/// Likewise for a keyword.
fn keyword_step(parent: Rule, keyword: &str) -> Option<usize> {
    match (parent, keyword) {
        (Rule::body, _) if keyword != ";" => Some(1),
        (Rule::entity, "SUPERTYPE" | "SUBTYPE") | (_, "TOTAL_OVER" | "OTHERWISE") => Some(1),
        (Rule::entity, "UNIQUE") | (_, "WHERE" | "DERIVE" | "INVERSE" | "ELSE" | "CONSTANT" | "END") => {
            Some(0)
        }
        _ => keyword.starts_with("END_").then_some(0),
    }
}

impl<'a> Writer<'a> {
    fn start(&mut self, level: usize, stands_apart: bool, hang: isize) {
        if let (Some((statement, hang)), Some(doc)) = (self.open.take(), self.groups.pop()) {
            let indented = self.printer.arena.text(" ".repeat(statement.indent))
                + doc.nest(statement.indent as isize + hang);
            let text = indented.pretty(WIDTH).to_string().split_off(statement.indent);
            self.done.push(Statement { text, ..statement });
        }
        self.open =
            Some((Statement { indent: level * INDENT as usize, text: String::new(), stands_apart }, hang));
        self.groups.push(self.printer.arena.nil());
        self.glued = true;
    }

    /// Adds what takes the place of a space.
    fn separate_by(&mut self, separator: Doc<'a>) {
        self.glued = true;
        self.add(separator);
        self.glued = true;
    }

    fn add(&mut self, doc: Doc<'a>) {
        let space = (!std::mem::take(&mut self.glued)).then_some(" ");
        let sum = self.groups.pop().map(|before| before + space + doc);
        self.groups.extend(sum);
    }

    fn node(&mut self, pair: Pair<'a, Rule>, level: usize) -> Result<(), SyntaxError> {
        let rule = pair.as_rule();
        let span = pair.as_span();
        let arena = self.printer.arena;
        match rule {
            Rule::name | Rule::text => self.add(arena.text(pair.as_str())),
            Rule::place => self.add(self.printer.expression(&build::expression(pair)?)),
            _ => {
                if rule == Rule::schema {
                    self.start(0, true, INDENT);
                }
                self.glued |= rule == Rule::arguments;
                let mut at = span.start();
                let mut previous = None;
                for child in pair.into_inner() {
                    self.tokens(rule, level, at..child.as_span().start(), previous);
                    at = child.as_span().end();
                    self.child(rule, child.clone(), level, previous)?;
                    previous = Some(child.as_rule());
                }
                self.tokens(rule, level, at..span.end(), previous);
            }
        }
        Ok(())
    }

    fn child(
        &mut self,
        parent: Rule,
        child: Pair<'a, Rule>,
        level: usize,
        previous: Option<Rule>,
    ) -> Result<(), SyntaxError> {
        let rule = child.as_rule();
        let step = child_step(parent, child.as_rule());
        let is_interface = |rule| matches!(rule, Rule::use_from | Rule::reference_from);
        if let Some(step) = step {
            let stands_apart = parent == Rule::schema
                && rule != Rule::constant
                && !(is_interface(rule) && previous.is_some_and(is_interface));
            // What goes on from a head must not look like the block under it.
            let is_head =
                has_block(rule) || matches!(rule, Rule::function | Rule::procedure | Rule::global_rule);
            self.start(level + step, stands_apart, if is_head { 2 * INDENT } else { INDENT });
        }
        if rule == Rule::expression {
            return build::expression(child).map(|expression| self.expression(parent, &expression));
        }
        self.node(child, level + step.unwrap_or(usize::from(rule == Rule::block)))
    }

    fn expression(&mut self, parent: Rule, expression: &Expression) {
        let doc = self.printer.expression(expression);
        // The printer indents all later lines itself, but those of an outermost AND or OR.
        let outdent = if is_connective(expression) { 0 } else { -INDENT };
        match parent {
            Rule::return_value => self.add(doc.parens().nest(outdent)),
            Rule::domain_rule => self.add(doc.nest(outdent)),
            Rule::assignment | Rule::derived | Rule::constant | Rule::local => {
                self.glued = true;
                self.add((self.printer.arena.line() + doc).group());
            }
            _ => self.add(doc),
        }
    }

    /// Those of a node that stand between its children, the last of which was `previous`.
    fn tokens(&mut self, rule: Rule, level: usize, within: Range<usize>, previous: Option<Rule>) {
        let code = self.printer.source;
        let arena = self.printer.arena;
        let first = tokens(code, within.clone()).next().map(|token| token.start);
        for range in tokens(code, within) {
            let token = code[range.clone()].to_ascii_uppercase();
            let goes_on = token == "SUPERTYPE" && previous == Some(Rule::is_abstract);
            if let Some(step) = keyword_step(rule, &token).filter(|_| !goes_on) {
                self.start(level + step, rule == Rule::schema && token != "END_CONSTANT", INDENT);
            }
            let is_list = matches!(rule, Rule::names | Rule::subtypes_one | Rule::imports);
            let is_tight =
                token == ":" && matches!(rule, Rule::bounds | Rule::generic_type | Rule::aggregate_type);
            match token.as_str() {
                ")" if is_list => {
                    self.close_list(range.start);
                    continue;
                }
                "ANDOR" | "AND" => self.separate_by(arena.softline()),
                ";" | "," | ")" | "]" | "." | "\\" => self.glued = true,
                "(" if rule == Rule::simple_type => self.glued = true,
                _ => self.glued |= is_tight,
            }
            self.add(arena.text(token.clone()));
            let is_among_parameters =
                previous == Some(Rule::parameter) && range.start == first.unwrap_or_default();
            match token.as_str() {
                "(" if is_list => self.open_list(),
                "," if is_list && rule != Rule::imports => self.separate_by(arena.line()),
                "," => self.separate_by(arena.softline()),
                ";" if is_among_parameters => self.separate_by(arena.softline()),
                _ => self.glued = is_tight || matches!(token.as_str(), "(" | "[" | "." | "\\"),
            }
        }
    }

    fn open_list(&mut self) {
        self.groups.push(self.printer.arena.nil());
        self.glued = true;
    }

    /// A list is on one line, unless it is too long or has remarks. Then each item has its own.
    fn close_list(&mut self, closing: usize) {
        let arena = self.printer.arena;
        let opening = self.printer.source[..closing].rfind('(').unwrap_or(0);
        let first_inside = self.remarks.partition_point(|remark| remark.span.range().start < opening);
        let has_remarks =
            self.remarks.get(first_inside).is_some_and(|remark| remark.span.range().start < closing);
        let items = self.groups.pop();
        let edge = if has_remarks { arena.hardline() } else { arena.line_() };
        // The statement's own hanging indent is that of the items of its outermost list.
        let (inner, outer) = if self.groups.len() > 1 { (INDENT, 0) } else { (0, -INDENT) };
        let list = (edge.clone() + items).nest(inner) + (edge + ")").nest(outer);
        self.glued = true;
        self.add(list.group());
    }
}
