//! The pages of entities and types.

use express_sema::model::*;
use express_sema::rust_names;

use super::code::remarks;
use super::examples::Example;
use super::index::{Index, kind_of};
use super::pages::{Page, figure, list, table};
use crate::html::escape_lines;

impl Index<'_> {
    fn declaration_start(&self, named: Named, facts: &[String]) -> Page {
        let naming = self.schema.naming(named);
        let home = self.home(named);
        let spelled = self.source(home).map(|source| &source.naming.spelled);
        let home = spelled.map(|spelled| format!("In <a href=\"{}\">{spelled}</a>.", self.schema_page(home)));
        let rust = format!("In Rust it is <code>{}</code>.", self.rust.of(named));
        let facts = Vec::from_iter(facts.iter().cloned().chain(home).chain([rust])).join(" ");
        let mut page = Page::new(kind_of(named), &naming.spelled);
        page.body += &format!(
            "<p class=\"facts\">{facts}</p>{}{}",
            remarks(&naming.remarks),
            figure(self.neighbourhood(named))
        );
        page
    }

    fn rules(&self, rules: &[Rule], owner: Option<EntityId>) -> String {
        let rule = |rule: &Rule| {
            format!(
                "<h3>{}</h3>{}{}",
                rule.label,
                remarks(&self.schema[rule.routine].remarks),
                self.rule(rule.routine, owner)
            )
        };
        rules.iter().map(rule).collect()
    }

    pub(super) fn global_rule(&self, rule: &GlobalRule) -> String {
        let whole = express_parser::format_declaration(&format!("{} TRUE; END_RULE;", rule.preamble));
        self.code(whole.rsplit_once("\nWHERE").map_or(&whole, |parts| parts.0), None)
            + &self.rules(&rule.rules, None)
    }

    /// What refers to it, and the selects and types that hold it; for an entity also by a supertype.
    fn uses(&self, page: &mut Page, named: Named, kinds: &[Named]) {
        let by_kind = |items: &dyn Fn(Named) -> Vec<String>| {
            let group = |&kind: &Named| match (list(items(kind)), kind == named) {
                (items, false) if !items.is_empty() => {
                    format!("<p>As {}: <a href=\"{}\">see there</a>.</p>", self.link(kind), self.page(kind))
                }
                (items, _) => items,
            };
            String::from_iter(kinds.iter().map(group))
        };
        let referrers = |kind| {
            self.referrers(kind)
                .iter()
                .map(|&(owner, attribute)| self.attribute_link(owner, attribute))
                .collect()
        };
        page.section("is-referred-to-by", "Referred to by", by_kind(&referrers));
        page.section(
            "is-part-of",
            "In selects and types",
            by_kind(&|kind| self.users(kind).iter().map(|&user| self.link(Named::Type(user))).collect()),
        );
    }

    fn attributes(&self, page: &mut Page, entity: EntityId) {
        let schema = self.schema;
        let members = self.schema.members(entity);
        let mut stored = Vec::new();
        let mut computed = Vec::new();
        for (member, field) in members.iter().zip(rust_names::fields(schema, &members)) {
            let ty = self.type_text(member.ty);
            let ty = match member.source {
                ValueSource::Explicit { optional } => {
                    format!("{}{ty}", if optional { "OPTIONAL " } else { "" })
                }
                ValueSource::Derived(routine) => {
                    format!("DERIVE {ty} :={}", self.rule(routine, Some(member.owner)))
                }
                ValueSource::Inverse(forward) => {
                    format!("INVERSE {ty} FOR {}", self.attribute_link(forward.entity, &schema[forward]))
                }
            };
            let redeclared = (member.owner != member.id.entity)
                .then(|| format!(", redeclared in {}", self.link(Named::Entity(member.owner))));
            let origin = self.link(Named::Entity(member.id.entity)) + &redeclared.unwrap_or_default();
            let name = format!("<code id=\"{}\">{}</code>", member.name, member.spelled);
            let cells = [
                name,
                format!("<div class=\"code\">{ty}</div>{}", remarks(member.remarks)),
                origin,
                format!("<code>{field}</code>"),
            ];
            match schema[member.id].source {
                ValueSource::Explicit { .. } => {
                    stored.push([(stored.len() + 1).to_string()].into_iter().chain(cells).collect())
                }
                _ => computed.push(cells.to_vec()),
            }
        }
        page.section(
            "its-attributes",
            "Attributes, in the order of Part 21",
            table(&["", "name", "type", "from", "in Rust"], stored),
        );
        page.section(
            "its-computed",
            "Derived and inverse attributes",
            table(&["name", "type", "from", "in Rust"], computed),
        );
    }

    pub fn entity_page(&self, id: EntityId, example: Example) -> (String, String) {
        let schema = self.schema;
        let entity = &self.schema[id];
        let named = Named::Entity(id);
        let links = |entities: &[EntityId]| {
            Vec::from_iter(entities.iter().map(|&entity| self.link(Named::Entity(entity))))
        };
        let above = (!entity.supertypes.is_empty())
            .then(|| format!("A subtype of {}.", links(&entity.supertypes).join(" and ")));
        let facts =
            Vec::from_iter(entity.is_abstract.then(|| "Abstract.".to_owned()).into_iter().chain(above));
        let mut page = self.declaration_start(named, &facts);
        self.attributes(&mut page, id);
        let examples = example.iter().zip(["Part 21", "STEP-JSON"]).map(|(text, format)| {
            format!("<h3>{format}</h3><pre class=\"wraps\">{}</pre>", escape_lines(text))
        });
        page.section(
            "an-instance",
            "An instance, with made-up values",
            examples.filter(|_| !entity.is_abstract).collect(),
        );

        let unique = entity.unique_rules.iter().map(|rule| {
            let attributes = rule
                .attributes
                .iter()
                .map(|&attribute| self.attribute_link(attribute.entity, &schema[attribute]));
            format!(
                "<h3>{}</h3>{}<pre>UNIQUE {}</pre>",
                rule.label,
                remarks(&rule.remarks),
                Vec::from_iter(attributes).join(", ")
            )
        });
        let mut rules = String::from_iter(unique) + &self.rules(&entity.rules, Some(id));
        let has_rules = |&&above: &&EntityId| {
            above != id && schema[above].rules.len() + schema[above].unique_rules.len() > 0
        };
        let inherited = links(&Vec::from_iter(entity.ancestry.iter().filter(has_rules).copied()));
        if !inherited.is_empty() {
            rules += &format!("<p>It has the rules of {} too.</p>", inherited.join(", "));
        }
        page.section("its-rules", "Rules", rules);
        let global = schema.global_rules.iter().filter(|rule| rule.entities.contains(&id));
        page.section(
            "its-global-rules",
            "Global rules",
            list(global.map(|rule| self.algorithm_link(&rule.name))),
        );
        page.section("its-subtypes", "Subtypes", list(links(self.subtypes(id))));
        self.uses(
            &mut page,
            named,
            &Vec::from_iter(entity.ancestry.iter().rev().copied().map(Named::Entity)),
        );
        (self.page(named), self.finish(page))
    }

    pub fn type_page(&self, id: TypeId) -> (String, String) {
        let ty = &self.schema[id];
        let named = Named::Type(id);
        let mut page = self
            .declaration_start(named, &Vec::from_iter(ty.is_extensible.then(|| "Extensible.".to_owned())));
        let (title, content) = match &ty.underlying {
            Underlying::Type(underlying) => {
                ("Underlying type", format!("<pre>{}</pre>", self.type_text(underlying)))
            }
            Underlying::Select(members) => ("Members", list(members.iter().map(|&member| self.link(member)))),
            Underlying::Enumeration(items) => {
                let row = |(item, variant): (&Item, String)| {
                    let name = format!("<code id=\"{}\">{}</code>", item.name, item.spelled);
                    vec![
                        name,
                        format!("<code>.{}.</code>", item.name.to_uppercase()),
                        format!("<code>{variant}</code>"),
                        remarks(&item.remarks),
                    ]
                };
                (
                    "Items",
                    table(
                        &["name", "in a file", "in Rust", ""],
                        items.iter().zip(rust_names::variants(items)).map(row).collect(),
                    ),
                )
            }
        };
        page.section("is-made-of", title, content);
        page.section("its-rules", "Rules", self.rules(&ty.rules, None));
        self.uses(&mut page, named, &[named]);
        (self.page(named), self.finish(page))
    }
}
