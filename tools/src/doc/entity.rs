//! The pages of entities and types.

use express_sema::model::*;
use express_sema::rust_names;
use maud::{Markup, html};

use super::code::remarks;
use super::examples::Example;
use super::index::{Index, kind_of};
use super::pages::{Page, figure, list, table};
use crate::html::{joined, lines};

impl Index<'_> {
    /// Each of the `facts` ends in a space.
    fn declaration_start(&self, named: Named, facts: Markup) -> Page {
        let naming = self.schema.naming(named);
        let home = self.home(named);
        let mut page = Page::new(kind_of(named), &naming.spelled);
        page.body.push(html! {
            p.facts {
                (facts)
                @if let Some(source) = self.source(home) {
                    "In " a href=(self.schema_page(home)) { (source.naming.spelled) } ". "
                }
                "In Rust it is " code { (self.rust.of(named)) } "."
            }
            (remarks(&naming.remarks))
            (figure(self.neighbourhood(named)))
        });
        page
    }

    fn rules(&self, rules: &[Rule], owner: Option<EntityId>) -> Markup {
        html! {
            @for rule in rules {
                h3 { (rule.label) } (remarks(&self.schema[rule.routine].remarks)) (self.rule(rule.routine, owner))
            }
        }
    }

    pub(super) fn global_rule(&self, rule: &GlobalRule) -> Markup {
        let whole = express_parser::format_declaration(&format!("{} TRUE; END_RULE;", rule.preamble));
        let preamble = whole.rsplit_once("\nWHERE").map_or(whole.as_str(), |parts| parts.0);
        html! { (self.code(preamble, None)) (self.rules(&rule.rules, None)) }
    }

    fn entity_links<'e>(&self, entities: impl IntoIterator<Item = &'e EntityId>) -> Vec<Markup> {
        entities.into_iter().map(|&entity| self.link(Named::Entity(entity))).collect()
    }

    /// What refers to it, and the selects and types that hold it; for an entity also by a supertype.
    fn uses(&self, page: &mut Page, named: Named, kinds: &[Named]) {
        let by_kind = |items: &dyn Fn(Named) -> Vec<Markup>| {
            html! {
                @for &kind in kinds {
                    @if kind == named {
                        (list(items(kind)))
                    } @else if !items(kind).is_empty() {
                        p { "As " (self.link(kind)) ": " a href=(self.page(kind)) { "see there" } "." }
                    }
                }
            }
        };
        let referrers = |kind| {
            self.referrers(kind)
                .iter()
                .map(|&(owner, attribute)| self.attribute_link(owner, attribute))
                .collect()
        };
        page.section("is-referred-to-by", "Referred to by", by_kind(&referrers));
        let users = |kind| self.users(kind).iter().map(|&user| self.link(Named::Type(user))).collect();
        page.section("is-part-of", "In selects and types", by_kind(&users));
    }

    fn attributes(&self, page: &mut Page, entity: EntityId) {
        let schema = self.schema;
        let members = self.schema.members(entity);
        let mut stored = Vec::new();
        let mut computed = Vec::new();
        for (member, field) in members.iter().zip(rust_names::fields(schema, &members)) {
            let ty = self.type_text(member.ty);
            let declared = match member.source {
                ValueSource::Explicit { optional } => html! { @if optional { "OPTIONAL " } (ty) },
                ValueSource::Derived(routine) => {
                    html! { "DERIVE " (ty) " :=" (self.rule(routine, Some(member.owner))) }
                }
                ValueSource::Inverse(forward) => {
                    html! { "INVERSE " (ty) " FOR " (self.attribute_link(forward.entity, &schema[forward])) }
                }
            };
            let cells = [
                html! { code id=(member.name) { (member.spelled) } },
                html! { div.code { (declared) } (remarks(member.remarks)) },
                html! {
                    (self.link(Named::Entity(member.id.entity)))
                    @if member.owner != member.id.entity { ", redeclared in " (self.link(Named::Entity(member.owner))) }
                },
                html! { code { (field) } },
            ];
            match schema[member.id].source {
                ValueSource::Explicit { .. } => {
                    stored.push([html! { (stored.len() + 1) }].into_iter().chain(cells).collect())
                }
                _ => computed.push(cells.to_vec()),
            }
        }
        let head = ["", "name", "type", "from", "in Rust"];
        page.section("its-attributes", "Attributes, in the order of Part 21", table(&head, stored));
        page.section("its-computed", "Derived and inverse attributes", table(&head[1..], computed));
    }

    fn entity_rules(&self, id: EntityId) -> Markup {
        let schema = self.schema;
        let entity = &schema[id];
        let has_rules = |&&above: &&EntityId| {
            above != id && schema[above].rules.len() + schema[above].unique_rules.len() > 0
        };
        let inherited = self.entity_links(entity.ancestry.iter().filter(has_rules));
        html! {
            @for rule in &entity.unique_rules {
                @let attributes = rule.attributes.iter().map(|&it| self.attribute_link(it.entity, &schema[it]));
                h3 { (rule.label) } (remarks(&rule.remarks)) pre { "UNIQUE " (joined(attributes, ", ")) }
            }
            (self.rules(&entity.rules, Some(id)))
            @if !inherited.is_empty() { p { "It has the rules of " (joined(inherited, ", ")) " too." } }
        }
    }

    pub fn entity_page(&self, id: EntityId, example: Example) -> (String, String) {
        let entity = &self.schema[id];
        let named = Named::Entity(id);
        let facts = html! {
            @if entity.is_abstract { "Abstract. " }
            @if !entity.supertypes.is_empty() { "A subtype of " (joined(self.entity_links(&entity.supertypes), " and ")) ". " }
        };
        let mut page = self.declaration_start(named, facts);
        self.attributes(&mut page, id);
        let examples = example.iter().zip(["Part 21", "STEP-JSON"]).filter(|_| !entity.is_abstract);
        let examples =
            html! { @for (text, format) in examples { h3 { (format) } pre.wraps { (lines(text)) } } };
        page.section("an-instance", "An instance, with made-up values", examples);
        page.section("its-rules", "Rules", self.entity_rules(id));
        let global = self.schema.global_rules.iter().filter(|rule| rule.entities.contains(&id));
        page.section(
            "its-global-rules",
            "Global rules",
            list(global.map(|rule| self.algorithm_link(&rule.name))),
        );
        page.section("its-subtypes", "Subtypes", list(self.entity_links(self.subtypes(id))));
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
        let mut page = self.declaration_start(named, html! { @if ty.is_extensible { "Extensible. " } });
        let (title, content) = match &ty.underlying {
            Underlying::Type(underlying) => {
                ("Underlying type", html! { pre { (self.type_text(underlying)) } })
            }
            Underlying::Select(members) => ("Members", list(members.iter().map(|&member| self.link(member)))),
            Underlying::Enumeration(items) => {
                let row = |(item, variant): (&Item, String)| {
                    vec![
                        html! { code id=(item.name) { (item.spelled) } },
                        html! { code { "." (item.name.to_uppercase()) "." } },
                        html! { code { (variant) } },
                        remarks(&item.remarks),
                    ]
                };
                let rows = items.iter().zip(rust_names::variants(items)).map(row).collect();
                ("Items", table(&["name", "in a file", "in Rust", ""], rows))
            }
        };
        page.section("is-made-of", title, content);
        page.section("its-rules", "Rules", self.rules(&ty.rules, None));
        self.uses(&mut page, named, &[named]);
        (self.page(named), self.finish(page))
    }
}
