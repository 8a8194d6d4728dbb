//! Seeded changes to a schema, with data for the old one: `diff` and `migrate` against full validation.

use std::collections::BTreeSet;

use express_runtime::{Format, Report};
use express_sema::model::*;
use express_sema::{Loader, diff};
use expressgen::migrate::{Migration, Plan};

use crate::random::Random;
use crate::support::*;

/// One of the alternatives between each pair of `«»` is taken.
const SCHEMA: &str = "SCHEMA s;
CONSTANT limit : INTEGER := «1¦1¦2¦0»; END_CONSTANT;
TYPE grade = ENUMERATION OF («low, high¦high, low¦low, mid, high¦low, high, top»); END_TYPE;
TYPE mm = «REAL¦INTEGER¦NUMBER»; «¦¦WHERE w : SELF >= 0;¦WHERE w : SELF > 0;» END_TYPE;
TYPE depth = «mm¦mm¦REAL»; END_TYPE;
TYPE row = «LIST¦BAG¦SET¦LIST [1:2]¦ARRAY [1:2]¦ARRAY [0:1]» OF INTEGER; END_TYPE;
TYPE thing = SELECT («part, mm¦bolt, nut, mm¦part, tool, mm¦part, depth¦part, mm, inner»); END_TYPE;
TYPE inner = SELECT («tool¦tool, bolt¦nut, row¦tool, depth»); END_TYPE;
ENTITY root «¦¦ABSTRACT SUPERTYPE¦SUPERTYPE OF (ONEOF (part, other))»; «¦¦¦tag : OPTIONAL INTEGER;» END_ENTITY;
ENTITY other SUBTYPE OF (root); «¦¦fine : BOOLEAN;¦fine : OPTIONAL BOOLEAN;¦DERIVE e : INTEGER := 0;¦DERIVE d : INTEGER := 0;» END_ENTITY;
ENTITY part «¦ABSTRACT» SUPERTYPE «OF (bolt ANDOR nut)¦OF (ONEOF (bolt, nut))¦OF (ONEOF (bolt, nut))¦OF (bolt AND nut)» SUBTYPE OF (root);
  «n : INTEGER; g : grade;¦g : grade; n : INTEGER;¦n : OPTIONAL INTEGER; g : grade;¦n : REAL; g : grade;¦n : mm; g : grade;¦n : depth; g : grade;»
  «¦¦DERIVE d : INTEGER := n;¦DERIVE d : INTEGER := -n;¦DERIVE d : mm := n - 1;»
  «¦¦INVERSE kits : SET [0:1] OF kit FOR what;¦INVERSE kits : SET OF kit FOR what;¦INVERSE kits : BAG [0:1] OF kit FOR parts;¦INVERSE kits : SET [0:1] OF kit FOR parts;»
  «¦¦UNIQUE u : n;¦UNIQUE u : n, g;¦UNIQUE u : g;»
WHERE w : «TRUE¦n > 0¦n >= 0¦n >= limit¦big(n)¦(n > 0) OR (g = high)¦g > low¦{0 <= n <= 1}¦NOT ('INTEGER' IN TYPEOF(n))¦NOT ('S.MM' IN TYPEOF(n))»;
END_ENTITY;
ENTITY bolt SUBTYPE OF (part); r : «row¦row¦LIST OF INTEGER¦BAG OF INTEGER¦SET OF INTEGER¦ARRAY [1:2] OF INTEGER¦LIST OF REAL»;
  «¦¦UNIQUE v : r;»
WHERE w : «TRUE¦n > 0¦r[1] > 0¦SIZEOF(QUERY(x <* r | x > 1)) = 0¦SIZEOF(QUERY(x <* r | x > 0)) = 0¦SIZEOF(r + 1) > SIZEOF(r)¦NOT EXISTS(HIBOUND(r))»;
END_ENTITY;
ENTITY nut SUBTYPE OF (part); «¦¦fine : OPTIONAL BOOLEAN;¦fine : BOOLEAN;¦fine : LOGICAL;¦close : BOOLEAN;» END_ENTITY;
ENTITY tool «¦¦SUBTYPE OF (root)¦SUBTYPE OF (other)»; name : «STRING¦STRING(1)¦STRING(2)¦STRING(1) FIXED»;
  «¦¦note : OPTIONAL STRING;¦DERIVE d : INTEGER := 0;¦DERIVE e : INTEGER := 0;» END_ENTITY;
ENTITY kit; what : «thing¦thing¦part¦root¦inner¦bolt»; parts : «LIST¦SET¦BAG¦LIST [0:1]» OF «part¦root¦bolt¦thing»;
WHERE w : «TRUE¦NOT ('S.INNER' IN TYPEOF(what))¦NOT ('S.ROOT' IN TYPEOF(what))¦NVL(what.d, 1) > 0¦NVL(what.fine, TRUE)¦NVL(what.tag, 1) > 0¦parts[1] <> parts[2]¦SIZEOF(QUERY(p <* parts | p = what)) = SIZEOF(parts)¦SIZEOF(TYPEOF(what)) < 6¦NOT has(what, 'OTHER')¦SIZEOF(ROLESOF(what)) < 2»;
END_ENTITY;
ENTITY pair; a, b : «thing¦root¦inner»; size : «REAL¦mm¦depth¦thing»;
WHERE w : «a = b¦SIZEOF(QUERY(x <* [a] | x = b)) = 1¦SIZEOF(QUERY(x <* [a] | x <> b)) = 0¦VALUE_UNIQUE([a, b])¦NVL(a.d, 1) > 0¦NVL(a.e, 1) > 0¦NOT EXISTS(a.fine)¦TYPEOF(a) = TYPEOF(b)¦NOT ('S.MM' IN TYPEOF(size))»;
END_ENTITY;
FUNCTION big (x : NUMBER) : LOGICAL; RETURN (x > «0¦0¦1¦limit»); END_FUNCTION;
FUNCTION has (x : GENERIC; name : STRING) : LOGICAL; RETURN (('S.' + name) IN TYPEOF(x)); END_FUNCTION;
«¦¦RULE few FOR (root); WHERE w : SIZEOF(root) <= 1; END_RULE;¦RULE few FOR (root); WHERE w : SIZEOF(root) <= 2; END_RULE;»
«¦¦¦SUBTYPE_CONSTRAINT all FOR part; TOTAL_OVER (bolt, nut); END_SUBTYPE_CONSTRAINT;¦ENTITY pin SUBTYPE OF (part); END_ENTITY;»
END_SCHEMA;";

fn text(choices: &[usize]) -> String {
    let mut choices = choices.iter();
    let piece = |(at, piece): (usize, &'static str)| match Vec::from_iter(piece.split('¦')) {
        all if at % 2 == 1 => all[choices.next().unwrap() % all.len()],
        _ => piece,
    };
    SCHEMA.split(['«', '»']).enumerate().map(piece).collect()
}

fn variant(choices: &[usize]) -> Loader {
    Loader::new().text("s.exp", text(choices))
}

/// A few instances, whose values mostly fit their types.
struct Maker<'m> {
    schema: &'m Schema,
    random: &'m mut Random,
    /// The entities of each instance.
    instances: Vec<Vec<EntityId>>,
}

impl Maker<'_> {
    fn pick<T: Clone>(&mut self, all: &[T]) -> Option<T> {
        all.get(self.random.below(all.len().max(1))).cloned()
    }

    fn value(&mut self, ty: &Type) -> String {
        let schema = self.schema;
        let picked = match schema.plain(ty) {
            Type::Simple(SimpleKind::Integer, _) => self.pick(&["0", "1", "2"]).map(str::to_owned),
            Type::Simple(SimpleKind::String, _) => {
                self.pick(&["''", "'a'", "'ab'", "'abc'"]).map(str::to_owned)
            }
            Type::Simple(SimpleKind::Boolean | SimpleKind::Logical, _) => {
                self.pick(&[".T.", ".F.", ".U."]).map(str::to_owned)
            }
            Type::Simple(..) => self.pick(&["0.", "1.", "1.5", "2.", "-1."]).map(str::to_owned),
            Type::Aggregate(of) => Some(format!(
                "({})",
                Vec::from_iter((0..self.random.below(4).min(2)).map(|_| self.value(&of.element))).join(",")
            )),
            Type::Entity(entity) => {
                let fitting = Vec::from_iter(
                    (0..self.instances.len()).filter(|&at| self.instances[at].contains(entity)),
                );
                self.pick(&fitting).map(|at| format!("#{}", at + 1))
            }
            &Type::Defined(ty) if let Underlying::Enumeration(items) = schema.base(ty) => {
                self.pick(items).map(|item| format!(".{}.", item.name.to_uppercase()))
            }
            &Type::Defined(select) => {
                let leaves = schema.leaves(select);
                let renaming = schema
                    .type_ids()
                    .filter(|&ty| schema.lineage(ty).skip(1).any(|ty| leaves.contains(&Named::Type(ty))));
                self.pick(&[leaves.clone(), renaming.map(Named::Type).collect()].concat()).map(|member| {
                    match member {
                        Named::Type(ty) => format!(
                            "{}({})",
                            schema[ty].naming.name.to_uppercase(),
                            self.value(&member.into())
                        ),
                        Named::Entity(_) => self.value(&member.into()),
                    }
                })
            }
            Type::Generic => None,
        };
        picked.unwrap_or_else(|| "$".to_owned())
    }

    fn values(&mut self, entities: &[EntityId]) -> String {
        let attributes = entities.iter().flat_map(|&entity| &self.schema[entity].attributes);
        let values = attributes.filter_map(|attribute| match attribute.source {
            ValueSource::Explicit { optional: true } if self.random.below(2) == 0 => Some("$".to_owned()),
            ValueSource::Explicit { .. } => Some(self.value(&attribute.ty)),
            _ => None,
        });
        Vec::from_iter(values).join(",")
    }

    fn data(&mut self) -> String {
        let schema = self.schema;
        let leaves = Vec::from_iter((0..=self.random.below(3)).map(|_| {
            let names = self
                .pick(&[
                    "root",
                    "other",
                    "part",
                    "bolt",
                    "bolt",
                    "nut",
                    "tool",
                    "kit",
                    "kit",
                    "pair",
                    "pair",
                    "bolt nut",
                    "other nut",
                ])
                .unwrap();
            Vec::from_iter(names.split(' ').map(|name| schema.entity_named(name).unwrap()))
        }));
        let entities = |leaves: &Vec<EntityId>| {
            BTreeSet::from_iter(
                leaves
                    .iter()
                    .flat_map(|&leaf| &schema[leaf].ancestry)
                    .map(|&one| (&schema[one].naming.name, one)),
            )
        };
        self.instances =
            leaves.iter().map(|leaves| entities(leaves).into_iter().map(|entry| entry.1).collect()).collect();
        let keyword = |entity: EntityId| schema[entity].naming.name.to_uppercase();
        let records = leaves.iter().zip(1..).map(|(leaves, name)| match leaves[..] {
            [only] => format!("#{name}={}({});", keyword(only), self.values(&schema[only].ancestry)),
            _ => format!(
                "#{name}=({});",
                String::from_iter(entities(leaves).into_iter().map(|(_, part)| format!(
                    "{}({})",
                    keyword(part),
                    self.values(&[part])
                )))
            ),
        });
        records.collect()
    }
}

#[test]
fn no_file_breaks_where_diff_says_so_and_migrate_reports_what_does() {
    let mut kept_promises = 0;
    let mut broken_files = 0;
    let seeds = std::env::var("EXPRESSGEN_SEEDS").map_or(200, |count| count.parse().unwrap());
    for seed in 0..seeds {
        let random = &mut Random::new(seed);
        let before = Vec::from_iter(SCHEMA.matches('«').map(|_| random.below(2520 * 11)));
        let mut after = before.clone();
        (0..=random.below(2)).for_each(|_| after[random.below(before.len())] = random.below(2520 * 11));
        let [old, new] = [&before, &after].map(|choices| variant(choices).load(None).unwrap().schema);
        let changes = diff(&old, &new);
        let migration = Migration::new(&variant(&before), &variant(&after), &Plan::new()).unwrap();
        let part21 = changes.iter().any(|change| change.breaks.part21);
        let json = changes.iter().any(|change| change.breaks.json);
        let new = express_interpreter::interpret(new).unwrap();
        let mut maker = Maker { schema: &old, random, instances: Vec::new() };
        for _ in 0..150 {
            let data = maker.data();
            let (store, reading) = read_data(migration.old_schema(), &data);
            if !store.validate().with_findings_of_reading(reading).is_valid() {
                continue;
            }
            let context = || {
                let (old, new) = (text(&before), text(&after));
                format!(
                    "seed {seed}: {data}\n{old}\nbecomes {:#?}",
                    Vec::from_iter(new.lines().filter(|line| !old.contains(line)))
                )
            };
            for (format, breaks) in [(Format::Part21, part21), (Format::Json, json)] {
                let (again, reading) = read(&new, store.to_text(format).unwrap());
                let report = again.validate().with_findings_of_reading(reading);
                assert!(breaks || report.is_valid(), "{format:?} {report:?}, {}", context());
                kept_promises += usize::from(!breaks && !changes.is_empty());
                broken_files += usize::from(!report.is_valid());
            }
            let errors = |report: Report| brief(report.errors());
            match migration.carry(&store) {
                Ok(carried) => {
                    // As `validate` would see it: written, and read again.
                    let (again, reading) = read(&new, carried.to_text(Format::Part21).unwrap());
                    let found = errors(again.validate().with_findings_of_reading(reading));
                    assert_eq!(errors(migration.new_violations(&store, &carried)), found, "{}", context());
                }
                Err(error) => assert!(json, "{error}, {}", context()),
            }
        }
    }
    assert!(kept_promises > 1000 && broken_files > 200, "{kept_promises} {broken_files}");
}
