//! Gives the findings of rules their explanations, where the schema's back end can.

use rustc_hash::FxHashMap;

use super::Report;
use crate::eval::{Budget, Cx, Val};
use crate::schema::RuleKind;
use crate::{Kind, Store};

/// How many findings of one rule are explained.
const MOST_FOR_A_RULE: usize = 1000;

impl Store {
    /// Fills in [`explanation`](crate::Finding::explanation) and [`attribute`](crate::Finding::attribute)
    /// for the `WHERE` rules of entities and for global rules, in a report on this data.
    ///
    /// It needs a schema from `express-interpreter`, and does nothing with generated bindings. Of each
    /// rule it explains the first 1,000 findings, or as many as a sixth of a rule's budget allows.
    pub fn explain(&self, report: &mut Report) {
        let schema = &self.schema;
        let cx = Cx::new(self);
        let Some(routines) = cx.routines else { return };
        let full = Budget::default_for(self);
        let mut allowances = FxHashMap::default();
        for finding in report.findings.kept_mut() {
            if !matches!(finding.kind, Kind::Where | Kind::Global) || finding.path.is_some() {
                continue;
            }
            let (rule, count, steps) = allowances
                .entry((finding.rule.clone(), finding.rule_text.clone()))
                .or_insert_with(|| (schema.rule_of(finding), MOST_FOR_A_RULE, full.steps / 6));
            let Some(kind) = rule.map(|rule| &rule.kind).filter(|_| *count > 0 && *steps > 0) else {
                continue;
            };
            let Some(routine) = kind.routine() else { continue };
            let id = finding.instance.and_then(|name| self.id_of(name));
            let subject = id.map_or(Val::UNSET, Val::instance);
            let this = if let RuleKind::Where(_) = kind { &subject } else { &Val::UNSET };
            let explained = cx.evaluate(Budget { steps: *steps, ..full }, || {
                routines.explain(routine, &cx, [this, &subject])
            });
            *count -= 1;
            *steps = cx.steps_left.get();
            if let Ok(Some(explanation)) = explained {
                let slot = id.zip(explanation.attribute).and_then(|(id, attribute)| {
                    let shape = self.shape(id);
                    Some(&shape.slots[shape.slot_of(attribute)?])
                });
                finding.explanation = Some(explanation.text);
                finding.attribute = slot.map(|slot| slot.name.clone());
            }
        }
    }
}
