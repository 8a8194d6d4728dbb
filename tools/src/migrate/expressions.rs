//! Compiles the EXPRESS of a plan into the old schema, with constructors for what the new one declares.

use std::collections::BTreeMap;
use std::ops::Range;

use express_runtime::internal::CONSTRUCTOR_MARK;
use express_sema::model::{Named, ValueSource};
use express_sema::{Diagnostic, Diagnostics, Loaded, Loader, Schema};

use super::directions::{declaration, literal, old_owner};
use super::plan::{Plan, Word};

/// What the loader calls the EXPRESS of a plan.
const FILE: &str = "<plan>";

/// An expression of a plan. Its number among [`Plan::expressions`] names its routine.
pub(super) struct Expression<'p> {
    /// The old entity that SELF is an instance of.
    pub entity: &'p str,
    pub text: &'p Word,
    /// The new `entity.attribute` that it is the value of, if any.
    pub target: Option<String>,
}

impl Plan {
    pub(super) fn expressions(&self, new: &Schema) -> Vec<Expression<'_>> {
        let defaults = self.defaults.iter().map(|(key, text)| Expression {
            entity: old_owner(self, key),
            text,
            target: Some(key.get_ref().clone()),
        });
        let mut all = Vec::from_iter(defaults);
        for case in self.cases_for(new) {
            let entity = case.entity.get_ref();
            all.extend(case.condition.iter().chain(&case.make).map(|text| Expression {
                entity,
                text,
                target: None,
            }));
            // No target, so that a bare word is always an old attribute, even where an item has its name.
            all.extend(case.sets.iter().map(|(_, text)| Expression { entity, text, target: None }));
        }
        all
    }
}

impl Expression<'_> {
    pub fn literal(&self, new: &Schema) -> Option<express_runtime::Parameter> {
        literal(new, self.target.as_ref()?, self.text.get_ref())
    }
}

/// The functions that stand in for constructors of the new schema, by the name that they construct.
struct Constructors<'s> {
    /// `None` for a plan of version 1, where a constructor is one of the old schema.
    new: Option<&'s Schema>,
    called: BTreeMap<String, Named>,
}

const STAND_IN_PREFIX: &str = "new_schema_";

impl Constructors<'_> {
    /// `text` with each call of a constructor made a call of its stand-in.
    fn redirected(&mut self, text: &str) -> String {
        let mut redirected = text.to_owned();
        for word in express_parser::words(text).into_iter().rev() {
            let name = text[word.clone()].to_lowercase();
            let before = text[..word.start].trim_end().to_lowercase();
            let is_call = text[word.end..].trim_start().starts_with('(') && !before.ends_with("function");
            if let Some(named) = self.new.filter(|_| is_call).and_then(|new| declaration(new, &name)) {
                redirected.insert_str(word.start, STAND_IN_PREFIX);
                self.called.insert(name, named);
            }
        }
        redirected
    }

    fn stand_ins(&self) -> String {
        let Some(new) = self.new else { return String::new() };
        self.called.iter().map(|(name, &named)| stand_in(new, name, named)).collect()
    }
}

/// See [`CONSTRUCTOR_MARK`] for what it returns. A typed value of `?` is `?`.
fn stand_in(new: &Schema, name: &str, named: Named) -> String {
    let (count, guard) = match named {
        Named::Entity(entity) => {
            let is_given = |source| matches!(source, ValueSource::Explicit { .. });
            (new.members(entity).iter().filter(|member| is_given(member.source)).count(), "")
        }
        Named::Type(_) => (1, "IF NOT EXISTS(argument_0) THEN RETURN (?); END_IF;"),
    };
    let arguments = |form: &dyn Fn(usize) -> String| Vec::from_iter((0..count).map(form)).join(", ");
    let parameters = if count == 0 {
        String::new()
    } else {
        format!("({} : GENERIC)", arguments(&|at| format!("argument_{at}")))
    };
    format!(
        "\nFUNCTION {STAND_IN_PREFIX}{name} {parameters} : GENERIC; {guard} RETURN (['{CONSTRUCTOR_MARK}', '{name}', [{}]]); END_FUNCTION;",
        arguments(&|at| format!("[argument_{at}]"))
    )
}

/// EXPRESS that is put together from pieces of a plan.
#[derive(Default)]
struct Source {
    text: String,
    /// For each line, where in the plan it comes from.
    places: Vec<Range<usize>>,
}

impl Source {
    fn add(&mut self, lines: &str, place: Range<usize>) {
        self.text.extend([lines, "\n"]);
        self.places.extend(lines.split('\n').map(|_| place.clone()));
    }
}

/// The old schema with a routine for each expression that needs one. A fault in one is shown in the plan.
pub(super) fn load_with_plan(old: &Loader, new: &Schema, plan: &Plan) -> Result<Loaded, Diagnostics> {
    let mut constructors = Constructors { new: (plan.version > 1).then_some(new), called: BTreeMap::new() };
    let mut source = Source::default();
    for (number, expression) in plan.expressions(new).iter().enumerate() {
        if expression.literal(new).is_none() {
            let opening = if source.text.is_empty() { "CONSTANT " } else { "" };
            let text = constructors.redirected(expression.text.get_ref());
            let name = Loader::expression_name(number);
            source.add(
                &format!("{opening}{name} : {} :=\n{text}\n;", expression.entity),
                expression.text.span(),
            );
        }
    }
    let expression_lines = source.places.len();
    if let Some(last) = source.places.last().cloned() {
        source.add("END_CONSTANT;", last);
    }
    let functions =
        plan.functions.as_ref().map(|text| constructors.redirected(text.get_ref())).unwrap_or_default();
    for (line, place) in functions.lines().zip(plan.lines_of_functions()) {
        source.add(line, place);
    }
    source.text += &constructors.stand_ins();
    let loader =
        if source.text.is_empty() { old.clone() } else { old.clone().rules_text(FILE, &source.text) };
    let in_plan = |fault: &Diagnostic| {
        let line = fault.place.as_ref().filter(|at| at.path == FILE)?.line;
        let place = source.places.get(line - 1).or(source.places.last())?;
        let quoting = "this is EXPRESS over the old instance, so text needs its own quotes: \"'text'\"";
        let help =
            fault.help.iter().take(1).cloned().chain((line <= expression_lines).then(|| quoting.to_owned()));
        Some(plan.error(place.clone(), fault.message.replace(STAND_IN_PREFIX, "")).with_help(help))
    };
    let loaded =
        loader.load(None).map_err(|faults| match Vec::from_iter(faults.iter().filter_map(in_plan)) {
            ours if ours.is_empty() => faults,
            ours => ours.into(),
        })?;
    // A plan serves several revisions of a schema, so its strings may start with a shorter name.
    let serious = loaded.warnings.iter().filter(|warning| warning.code != Some("schema-prefix"));
    let faults = Vec::from_iter(serious.filter_map(in_plan));
    if faults.is_empty() { Ok(loaded) } else { Err(faults.into()) }
}

impl Plan {
    /// The place of each line of the functions. Lines that TOML made of `\n` get the last one.
    fn lines_of_functions(&self) -> impl Iterator<Item = Range<usize>> {
        let span = self.functions.as_ref().map(Word::span).unwrap_or_default();
        let written = &self.text[span.clone()];
        let mut start = span.start;
        let places = Vec::from_iter(written.split('\n').map(|line| {
            let place = start..start + line.len();
            start = place.end + 1;
            place
        }));
        // TOML leaves out a line end that follows the opening quotes.
        let skipped = usize::from(written.trim_start_matches(['\'', '"']).starts_with('\n'));
        let last = places.last().cloned().unwrap_or_default();
        places.into_iter().skip(skipped).chain(std::iter::repeat(last))
    }
}
