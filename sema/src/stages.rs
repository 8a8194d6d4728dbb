//! Takes loaded files through resolving, typing, checking and lowering.

use rustc_hash::FxHashSet;

use crate::code::Code;
use crate::diagnostic::suggestion;
use crate::load::Units;
use crate::resolve::Resolver;
use crate::resolve::scope::Scopes;
use crate::{Diagnostic, Diagnostics, Schema, check, defects, lower, typing};

/// What is to be made of warnings, and how rules are lowered.
#[derive(Debug, Clone, Default)]
pub(crate) struct Policy {
    pub is_strict: bool,
    pub allowed: Vec<String>,
    pub allows_missing_functions: bool,
    pub skipped_shortcuts: Vec<lower::LoweringShortcut>,
}

impl Policy {
    pub fn check_codes(&self) -> Result<(), Diagnostics> {
        let Some(code) = self.allowed.iter().find(|code| !Code::NAMES.contains(&code.as_str())) else {
            return Ok(());
        };
        let help = suggestion(code, Code::NAMES.iter().copied());
        let help = help.unwrap_or_else(|| format!("the codes are {}", Code::NAMES.join(", ")));
        Err(Diagnostics::unavailable(
            Diagnostic::error(format!("no warning has the code `{code}`")).with_help([help]),
        ))
    }

    fn shows(&self, diagnostic: &Diagnostic) -> bool {
        !self.allowed.iter().any(|code| Some(code.as_str()) == diagnostic.code)
    }

    /// The warnings in order, unless there is an error.
    pub fn judge(&self, mut all: Vec<Diagnostic>) -> Result<Vec<Diagnostic>, Diagnostics> {
        let mut seen = FxHashSet::default();
        // After an error, such as a missing schema, most warnings only follow from it.
        let has_error = all.iter().any(|one| one.is_error);
        all.retain(|one| one.is_error == has_error && self.shows(one) && seen.insert(one.clone()));
        all.sort_by_cached_key(|one| {
            one.place.as_ref().map(|place| (place.path.clone(), place.line, place.column))
        });
        all.iter_mut().for_each(|one| one.is_error |= self.is_strict);
        if all.iter().any(|one| one.is_error) { Err(all.into()) } else { Ok(all) }
    }
}

pub(crate) fn run(
    root: &str,
    units: &Units,
    policy: &Policy,
) -> Result<(Schema, Vec<Diagnostic>), Diagnostics> {
    let scopes = Scopes::new(units, root);
    let mut resolver = Resolver::new(&scopes, root);
    // An expression can reach a further entity or type, which can change what the strings and
    // attribute names in other expressions mean. Typing is then done again.
    let mut program = loop {
        let size = resolver.define_all_reached();
        let program = typing::run(&mut resolver, policy.allows_missing_functions);
        if size == resolver.size() {
            break program;
        }
    };
    resolver.finish();
    defects::run(&mut resolver, &program);

    let mut diagnostics: Vec<_> =
        units.values().flatten().flat_map(|unit| unit.file.warnings.clone()).collect();
    diagnostics.extend(resolver.interface_faults(true));
    // What a `REFERENCE` fails to bring is an error where it is used as anything but a function.
    diagnostics.extend(resolver.interface_faults(false).into_iter().map(|fault| {
        if policy.allows_missing_functions {
            Diagnostic { is_error: false, code: Some(Code::MissingFunction.name()), ..fault }
        } else {
            fault
        }
    }));
    diagnostics.append(&mut resolver.diagnostics);
    diagnostics.extend(check::run(&resolver, &mut program));
    for body in program.routines.iter_mut().chain(&mut program.functions) {
        body.diagnostics.retain(|one| policy.shows(one));
        diagnostics.extend(body.diagnostics.iter().cloned());
    }
    let warnings = policy.judge(diagnostics)?;
    Ok((lower::run(resolver, &program, &policy.skipped_shortcuts), warnings))
}
