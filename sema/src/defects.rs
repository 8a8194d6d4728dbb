//! Ties a profile's claim that a rule is defective to the content of that rule, so that a mended
//! edition is not excused.

use std::collections::BTreeSet;

use express_parser::format_declaration;

use crate::Diagnostic;
use crate::code::Code;
use crate::model::{FunctionId, ProfileEntry, RoutineId, Schema};
use crate::resolve::Resolver;
use crate::typing::tree::{Kind, Program};

/// Puts the claims that hold into the profile. One that does not draws a warning, if it is the user's.
pub(crate) fn run(resolver: &mut Resolver, program: &Program) {
    for (defect, place) in std::mem::take(&mut resolver.claimed_defects) {
        let schema = &resolver.schema;
        let name = defect.rule.to_ascii_lowercase();
        let rules = (schema.entities.iter().map(|entity| (&entity.rules, "")))
            .chain(schema.types.iter().map(|ty| (&ty.rules, "")))
            .chain(schema.global_rules.iter().map(|rule| (&rule.rules, rule.preamble.as_str())));
        let found = rules
            .flat_map(|(rules, preamble)| rules.iter().map(move |rule| (rule.routine, preamble)))
            .find(|(routine, _)| schema[*routine].name == name);
        let fault = match found
            .map(|(routine, preamble)| (routine, fingerprint(schema, program, routine, preamble)))
        {
            Some((routine, content)) if content == defect.content => {
                resolver.schema.profile.push(ProfileEntry::Defect(routine, defect.reason));
                continue;
            }
            Some((_, content)) => {
                format!(
                    "{name} is not excused; if it has this defect as it is now, write `content = \"{content}\"`"
                )
            }
            None => format!("the schema has no WHERE rule {}", name.escape_debug()),
        };
        resolver.diagnostics.extend(place.map(|place| Diagnostic::coded(Code::StaleDefect, fault).at(place)));
    }
}

fn formatted(expression: &str) -> String {
    crate::lay_out(expression, 100).unwrap_or_default()
}

/// Of the formatted text of the rule and of all that it calls, and of how many of their strings name nothing.
/// Profiles store it, so it never changes.
fn fingerprint(schema: &Schema, program: &Program, rule: RoutineId, preamble: &str) -> String {
    let head = format_declaration(&format!("{preamble} TRUE; END_RULE;"));
    let mut texts = BTreeSet::from([head, formatted(&schema[rule].text)].map(|text| without_layout(&text)));
    let mut pending = vec![&program.routines[rule.index()]];
    let mut seen = BTreeSet::new();
    let mut unknown_strings = 0;
    while let Some(body) = pending.pop() {
        let mut functions = Vec::<FunctionId>::new();
        let mut constants = Vec::new();
        body.for_each_call(&mut |function, _| functions.push(function));
        body.for_each_expr(&mut |expr| match expr.kind {
            Kind::Constant(constant) => constants.push(constant),
            Kind::IsA(_, None) | Kind::UsedAs(_, None) => unknown_strings += 1,
            _ => {}
        });
        let functions = functions
            .into_iter()
            .map(|id| (format_declaration(&schema[id].text), &program.functions[id.index()]));
        let constants =
            constants.into_iter().map(|id| (formatted(&schema[id].text), &program.routines[id.index()]));
        for (text, body) in
            functions.chain(constants).filter(|(_, body)| seen.insert(std::ptr::from_ref(*body)))
        {
            texts.insert(without_layout(&text));
            pending.push(body);
        }
    }
    let content = format!("{unknown_strings} {}", Vec::from_iter(texts).join(" "));
    let fnv_1a = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", content.bytes().fold(0xcbf2_9ce4_8422_2325, fnv_1a))
}

/// Outside strings, without white space and in lower case.
fn without_layout(text: &str) -> String {
    let part = |(at, part): (usize, &str)| {
        if at % 2 == 1 { part.to_owned() } else { part.split_whitespace().collect::<String>().to_lowercase() }
    };
    text.split('\'').enumerate().map(part).collect::<Vec<_>>().join("'")
}
