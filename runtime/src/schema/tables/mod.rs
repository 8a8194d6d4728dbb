//! Reads the tables that `express-sema` writes. `form.md`, beside this file, gives their form.
//!
//! Generated code holds them as one string, which costs the compiler nothing, and the interpreter
//! hands over the same string, so both see one schema.

mod profile;
mod words;

use words::Words;

use super::*;
use crate::{Error, Result};

const VERSION: &str = "1";

type Parsed<T> = std::result::Result<T, String>;

impl Schema {
    pub(crate) fn read_tables(tables: &str) -> Result<Schema> {
        let mut reader = Reader::default();
        // In the order of `Logical`, which `Symbol::of` relies on.
        for name in ["F", "U", "T"] {
            reader.symbol(name);
        }
        for pass in [Reader::declare, Reader::define] {
            reader.entities_passed = 0;
            reader.types_passed = 0;
            for line in tables.lines().map(str::trim).filter(|line| !line.is_empty()) {
                pass(&mut reader, &mut Words(line))
                    .map_err(|fault| Error::Tables(format!("{fault} in `{line}`")))?;
            }
        }
        reader.schema.close_selects();
        reader.schema.prepare_quick_checks();
        reader.schema.prepare_readings();
        Ok(reader.schema)
    }
}

#[derive(Default)]
struct Reader {
    schema: Schema,
    attributes: FxHashMap<String, AttributeId>,
    entities_passed: u32,
    types_passed: u32,
    /// What the indented lines belong to; `None` in a global rule.
    owner: Option<Named>,
    owner_name: String,
}

impl Reader {
    /// Notes which declaration the lines from here on belong to.
    fn enter(&mut self, keyword: &str, words: &mut Words) -> Parsed<()> {
        self.owner = match keyword {
            "entity" => Some(Named::Entity(EntityId(self.entities_passed))),
            "type" => Some(Named::Type(TypeId(self.types_passed))),
            "rule" => None,
            _ => return Ok(()),
        };
        self.entities_passed += u32::from(keyword == "entity");
        self.types_passed += u32::from(keyword == "type");
        self.owner_name = words.word()?.to_owned();
        Ok(())
    }

    /// The first pass gives every name its id, so that the second may refer forwards.
    fn declare(&mut self, words: &mut Words) -> Parsed<()> {
        let keyword = words.word()?;
        self.enter(keyword, words)?;
        match (keyword, self.owner) {
            ("tables", _) if words.word()? != VERSION => {
                return Err("a newer express-runtime is needed".to_owned());
            }
            ("entity" | "type", Some(named)) => {
                let name = self.owner_name.clone();
                let naming = Naming {
                    keyword: name.to_uppercase(),
                    qualified: words.word()?.to_uppercase(),
                    name,
                    spelled: None,
                };
                self.schema.by_name.insert(naming.keyword.as_str().into(), named);
                match named {
                    Named::Entity(_) => {
                        self.schema.entities.push(EntityInfo { naming, ..EntityInfo::default() })
                    }
                    Named::Type(_) => self.schema.types.push(TypeInfo {
                        naming,
                        underlying: Underlying::Enumeration(Vec::new()),
                        rules: Vec::new(),
                        selects: Vec::new(),
                        leaves: Vec::new(),
                        has_select_rules: false,
                        is_foreign: false,
                        member_positions: Default::default(),
                    }),
                }
            }
            ("explicit" | "derived" | "inverse", Some(Named::Entity(entity))) => {
                let name = words.word()?.to_owned();
                if !words.flag("=") {
                    let id = AttributeId(self.schema.attributes.len() as u32);
                    self.attributes.insert(format!("{}.{name}", self.owner_name), id);
                    let qualified =
                        format!("{}.{}", self.schema[entity].naming.qualified, name.to_uppercase());
                    self.schema.attributes.push(AttributeInfo { entity, name, spelled: None, qualified });
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn define(&mut self, words: &mut Words) -> Parsed<()> {
        let keyword = words.word()?;
        self.enter(keyword, words)?;
        match (keyword, self.owner) {
            ("tables" | "rule", _) => {}
            ("schema", _) => self.schema.name = words.rest(),
            ("includes", _) => self.schema.includes.extend(words.map(str::to_owned)),
            ("constants", _) => {
                let constants = self.schema.constants.get_or_insert_default();
                while let Some(name) = words.next() {
                    constants.insert(name.to_uppercase().into(), words.routine()?);
                }
            }
            ("prefix", _) => {
                let prefix = words.word()?.to_uppercase().into();
                self.schema.prefixes.insert(prefix, words.map(str::to_uppercase).collect());
            }
            ("warning", _) => self.last_rule()?.warning = Some(words.rest()),
            ("remark", _) => self.last_rule()?.remark = Some(words.rest()),
            ("foreign", Some(Named::Type(ty))) => self.schema.types[ty.index()].is_foreign = true,
            ("spelled", Some(named)) => self.spellings(named, words)?,
            ("profile", _) => self.profile(words)?,
            ("alias", Some(named)) => {
                self.schema.by_name.entry(words.word()?.to_uppercase().into()).or_insert(named);
            }
            ("type", Some(Named::Type(ty))) => {
                words.word()?;
                self.schema.types[ty.index()].underlying = self.underlying(words)?;
            }
            ("where" | "where_each", owner) => {
                let label = words.word()?;
                let routine = words.routine()?;
                let kind = if owner.is_some() {
                    RuleKind::Where(routine)
                } else {
                    RuleKind::Global { routine, is_divisible: keyword == "where_each" }
                };
                self.rule(label, words.rest(), kind);
            }
            (_, Some(Named::Entity(entity))) => self.entity_line(entity, keyword, words)?,
            _ => return Err("an unknown line".to_owned()),
        }
        Ok(())
    }

    fn entity_line(&mut self, entity: EntityId, keyword: &str, words: &mut Words) -> Parsed<()> {
        let constraint = match keyword {
            "abstract" => Constraint::Abstract,
            "total_over" => {
                Constraint::TotalOver(words.map(|name| self.entity(name)).collect::<Parsed<_>>()?)
            }
            "subtypes" => Constraint::Subtypes(self.subtypes(words)?),
            "dependent" | "foreign" => {
                let standing = if keyword == "foreign" { Standing::Foreign } else { Standing::Dependent };
                self.schema.entities[entity.index()].standing = standing;
                return Ok(());
            }
            "checked" => {
                let derived = self.schema[entity].declarations.last().ok_or("it follows no attribute")?;
                let name = derived.name.clone();
                let kind = RuleKind::Derived(derived.attribute, derived.domain);
                self.rule(&name, format!("DERIVE {name} : {}", self.schema.describe(derived.domain)), kind);
                return Ok(());
            }
            "entity" => {
                for name in words.skip(1) {
                    let supertype = self.entity(name)?;
                    self.schema.entities[entity.index()].supertypes.push(supertype);
                }
                return Ok(());
            }
            "unique" => {
                let label = words.word()?;
                let attributes: Vec<_> = words.map(|path| self.attribute(path)).collect::<Parsed<_>>()?;
                let names: Vec<_> = attributes.iter().map(|&id| self.schema[id].name.as_str()).collect();
                self.rule(
                    label,
                    format!("UNIQUE {}", names.join(", ")),
                    RuleKind::Unique(entity, attributes),
                );
                return Ok(());
            }
            _ => return self.attribute_line(entity, keyword, words),
        };
        self.schema.entities[entity.index()].constraints.push(constraint);
        Ok(())
    }

    fn attribute_line(&mut self, entity: EntityId, keyword: &str, words: &mut Words) -> Parsed<()> {
        let name = words.word()?.to_owned();
        let path =
            if words.flag("=") { words.word()?.to_owned() } else { format!("{}.{name}", self.owner_name) };
        let source = match keyword {
            "explicit" => ValueSource::Explicit { optional: words.flag("optional") },
            "derived" => ValueSource::Derived(words.routine()?),
            "inverse" => {
                let attribute = self.attribute(words.word()?)?;
                let entity = self.entity(words.0.rsplit(' ').next().unwrap_or_default())?;
                ValueSource::Inverse(Inverse { entity, attribute })
            }
            _ => return Err("an unknown line".to_owned()),
        };
        let attribute = self.attribute(&path)?;
        let domain = self.domain(words)?;
        if let ValueSource::Inverse(inverse) = source {
            let unbounded = matches!(self.schema[domain], Domain::Aggregate(of) if of.low == Bound::Fixed(0) && of.high == Bound::Open);
            if !unbounded {
                let ty = self.schema.describe(domain);
                let by = &self.schema[inverse.attribute].name;
                self.rule(
                    &name,
                    format!("INVERSE {name} : {ty} FOR {by}"),
                    RuleKind::Inverse(inverse, domain),
                );
            }
        }
        self.schema.entities[entity.index()].declarations.push(AttributeDeclaration {
            attribute,
            name,
            domain,
            source,
        });
        Ok(())
    }

    fn spellings(&mut self, named: Named, words: &mut Words) -> Parsed<()> {
        let naming = match named {
            Named::Entity(entity) => &mut self.schema.entities[entity.index()].naming,
            Named::Type(ty) => &mut self.schema.types[ty.index()].naming,
        };
        naming.spelled = Some(words.word()?.into());
        for spelled in words {
            let attribute =
                self.attribute(&format!("{}.{}", self.owner_name, spelled.to_ascii_lowercase()))?;
            self.schema.attributes[attribute.index()].spelled = Some(spelled.into());
        }
        Ok(())
    }

    fn last_rule(&mut self) -> Parsed<&mut Rule> {
        self.schema.rules.last_mut().ok_or_else(|| "it follows no rule".to_owned())
    }

    fn rule(&mut self, label: &str, text: String, kind: RuleKind) {
        let id = RuleId(self.schema.rules.len() as u32);
        self.schema.rules.push(Rule {
            name: format!("{}.{label}", self.owner_name),
            text,
            kind,
            warning: None,
            remark: None,
            defect: None,
        });
        match self.owner {
            Some(Named::Entity(entity)) => self.schema.entities[entity.index()].rules.push(id),
            Some(Named::Type(ty)) => self.schema.types[ty.index()].rules.push(id),
            None => {}
        }
    }

    fn subtypes(&self, words: &mut Words) -> Parsed<Subtypes> {
        let wrap = match words.word()? {
            "oneof(" => Subtypes::OneOf,
            "and(" => Subtypes::And,
            "andor(" => Subtypes::AndOr,
            name => return self.entity(name).map(Subtypes::Entity),
        };
        let mut operands = Vec::new();
        while !words.flag(")") {
            operands.push(self.subtypes(words)?);
        }
        Ok(wrap(operands))
    }

    fn underlying(&mut self, words: &mut Words) -> Parsed<Underlying> {
        Ok(if words.flag("enumeration") {
            Underlying::Enumeration(words.map(|item| self.symbol(item)).collect())
        } else if words.flag("select") {
            Underlying::Select(words.map(|member| self.named(member)).collect::<Parsed<_>>()?)
        } else {
            Underlying::Domain(self.domain(words)?)
        })
    }

    fn domain(&mut self, words: &mut Words) -> Parsed<DomainId> {
        let domain = match words.word()? {
            "integer" => Domain::Integer,
            "real" => Domain::Real,
            "number" => Domain::Number,
            "boolean" => Domain::Boolean,
            "logical" => Domain::Logical,
            "generic" => Domain::Generic,
            "string" => Domain::String(words.width()?),
            "binary" => Domain::Binary(words.width()?),
            "array" => self.aggregate(AggregateKind::Array, words)?,
            "bag" => self.aggregate(AggregateKind::Bag, words)?,
            "list" => self.aggregate(AggregateKind::List, words)?,
            "set" => self.aggregate(AggregateKind::Set, words)?,
            name => match self.named(name)? {
                Named::Entity(entity) => Domain::Entity(entity),
                Named::Type(ty) => Domain::Type(ty),
            },
        };
        self.schema.domains.push(domain);
        Ok(DomainId(self.schema.domains.len() as u32 - 1))
    }

    fn aggregate(&mut self, kind: AggregateKind, words: &mut Words) -> Parsed<Domain> {
        Ok(Domain::Aggregate(AggregateDomain {
            kind,
            low: words.bound()?,
            high: words.bound()?,
            optional: words.flag("optional"),
            unique: words.flag("unique") || kind == AggregateKind::Set,
            element: self.domain(words)?,
        }))
    }

    fn symbol(&mut self, name: &str) -> Symbol {
        let Schema { symbols, by_symbol, .. } = &mut self.schema;
        *by_symbol.entry(name.to_uppercase().into()).or_insert_with_key(|name| {
            symbols.push(name.clone());
            Symbol(symbols.len() as u32 - 1)
        })
    }

    fn named(&self, name: &str) -> Parsed<Named> {
        self.schema.named(name).ok_or_else(|| format!("`{name}` is not declared"))
    }

    fn entity(&self, name: &str) -> Parsed<EntityId> {
        self.schema.entity_named(name).ok_or_else(|| format!("`{name}` is not an entity"))
    }

    fn attribute(&self, path: &str) -> Parsed<AttributeId> {
        self.attributes.get(path).copied().ok_or_else(|| format!("`{path}` is not an attribute"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FORM: &str = include_str!("form.md");

    fn fault(tables: &str) -> String {
        Schema::read_tables(tables).unwrap_err().to_string()
    }

    #[test]
    fn the_example_of_the_form_is_read() {
        let example = FORM.split("```").nth(1).unwrap().trim_start_matches("text");
        let schema = Schema::read_tables(example).unwrap();
        let attributes = schema.entity("bolt").unwrap().attributes();
        let types = Vec::from_iter(attributes.iter().map(|attribute| &attribute.type_name));
        assert_eq!(types, ["REAL", "SET OF bolt", "REAL"]);
        assert_eq!(Vec::from_iter(schema.rule_names()), ["bolt.positive"]);
    }

    #[test]
    fn the_form_has_every_word_that_the_reader_knows() {
        let source = [
            include_str!("mod.rs").split("#[cfg(test)]").next().unwrap(),
            include_str!("profile.rs"),
            include_str!("words.rs"),
        ]
        .concat();
        let is_keyword = |text: &&str| {
            text.len() > 2 && text.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'_' | b'('))
        };
        let keywords = Vec::from_iter(source.split('"').filter(is_keyword));
        assert!(keywords.contains(&"where_each") && keywords.contains(&"bare_value"));
        let in_code =
            Vec::from_iter(FORM.split('`').skip(1).step_by(2).flat_map(|code| code.split([' ', '[', ']'])));
        for keyword in keywords {
            assert!(in_code.contains(&keyword), "form.md lacks `{keyword}`");
        }
    }

    #[test]
    fn another_version_and_an_unknown_line_are_refused() {
        assert!(fault("tables 2").contains("a newer express-runtime is needed"));
        assert!(fault("tables 1\ncolour red").contains("an unknown line in `colour red`"));
        assert!(fault("entity a s.a\nexplicit b c").contains("`c` is not declared"));
    }
}
