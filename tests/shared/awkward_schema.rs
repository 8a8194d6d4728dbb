//! Seeded schemas whose names and remarks are made to trip up generated code.

use std::collections::HashSet;

use crate::random::Random;

/// Rust's keywords and prelude, what generated code and its macros call their own things, and names that
/// meet once their case or underscores are changed.
const WORDS: &str = "as async await become box break const continue crate do dyn enum extern final fn gen impl let loop \
    macro macro_rules match move mut override priv pub raw ref safe static struct super trait try union unsafe \
    virtual yield option result vec some none ok err clone copy debug default drop eq hash into iterator ord send sized \
    bool char f64 i64 str u8 usize core std alloc serde serialize deserialize rt runtime ids types attributes functions \
    rules tables bindings model complex handle role cx this arguments val named step helper both either all any first \
    second element sum x_matches kind new id name names position member plain decode encode values variant target deref \
    display error output item upcast max min cmp fmt is a b d e f h i s t x t_ s_ m8 m_8 a_b ab aB x1 x_1 of_ like_ extends";

const REMARKS: [&str; 14] = [
    "```\n    panic!(\"a doc test\");\n```",
    "*/ /* //! /// #![deny(warnings)]",
    "\"; \\ \\u{0} r#\" \"# {} {{",
    "a | b\n--- | ---\n`x | <b>bold</b>`",
    "<script>alert(1)</script> [link](x) [`Missing`] http://x",
    "turned \u{202e} round \u{2066} \u{200b}",
    "a lone\rreturn, a\ttab, a \u{c} feed and \u{1b}[0m",
    "ends in cx\n.method(",
    "\n    pub fn f() {\n    }\n",
    "/",
    "Чертёж 图 🙂 \u{feff}",
    "# heading\n> quote\n1. one\n- item\n===",
    "\\",
    "",
];

const STRINGS: [&str; 7] = [
    "''",
    "'\"; \\ ``` {} */'",
    "'it''s cx'",
    "'a\tb\\'",
    "'\u{202e}я'",
    "\"0000000D0000000A00000000\"",
    "'#\" r#\"'",
];

struct Author<'r> {
    random: &'r mut Random,
    /// In lower case, as EXPRESS compares them.
    taken: HashSet<String>,
}

impl Author<'_> {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.below(choices.len())].clone()
    }

    /// A name that the schema does not have yet, and that is often close to one that it has.
    fn name(&mut self) -> String {
        loop {
            let mut words: Vec<_> = WORDS.split_whitespace().map(str::to_owned).collect();
            if self.random.below(3) == 0 && !self.taken.is_empty() {
                words = self.taken.iter().cloned().collect();
                words.sort();
            }
            let word = self.pick(&words);
            let name = match self.random.below(12) {
                0 => format!("{word}_"),
                1 => format!("{word}_kind"),
                2 => format!("{}Kind", word.trim_end_matches("_kind")),
                3 => word.to_uppercase(),
                4 => format!("{word}_2"),
                5 => word.replace('_', "__"),
                _ => word,
            };
            if self.taken.insert(name.to_lowercase()) {
                return name;
            }
        }
    }

    fn names<const N: usize>(&mut self) -> [String; N] {
        std::array::from_fn(|_| self.name())
    }

    fn remark(&mut self) -> String {
        format!("(* {} *)", self.pick(&REMARKS))
    }

    fn attributes(&mut self, types: &[&str]) -> String {
        let attribute = |_| {
            let wrapping = self.pick(&["", "", "OPTIONAL ", "LIST OF ", "ARRAY [1:2] OF OPTIONAL "]);
            format!("{}\n{} : {wrapping}{};\n", self.remark(), self.name(), self.pick(types))
        };
        (0..3).map(attribute).collect()
    }
}

/// One with every kind of declaration.
pub fn awkward_schema(random: &mut Random) -> String {
    let mut author = Author { random, taken: HashSet::new() };
    let [schema, text, real, renamed, list, items, inner, outer, empty] = author.names();
    let [top, left, right, both, lone, constant, function, procedure, rule] = author.names();
    let [one, two, three, number, next, derived, users, label, parameter, local, element] = author.names();
    let types =
        ["STRING", "INTEGER", "BINARY", "LOGICAL", &text, &renamed, &list, &items, &outer, &top, &lone];
    let [of_top, of_left, of_right, of_lone] = std::array::from_fn(|_| author.attributes(&types));
    let [r1, r2, r3, r4, r5, r6] = std::array::from_fn(|_| author.remark());
    let string = author.pick(&STRINGS);
    format!(
        "{r1} SCHEMA {schema};
        CONSTANT {constant} : INTEGER := 2; END_CONSTANT;
        {r2}
        TYPE {text} = STRING; WHERE {label} : SELF <> {string}; END_TYPE;
        TYPE {real} = REAL; END_TYPE;
        TYPE {renamed} = {real}; END_TYPE;
        TYPE {list} = LIST OF {outer}; END_TYPE;
        TYPE {items} = ENUMERATION OF ({one}, {r3} {two}, {three}); END_TYPE;
        TYPE {inner} = SELECT ({text}, {items}, {lone}); END_TYPE;
        TYPE {outer} = SELECT ({inner}, {list}, {real}, {left}, {right}); END_TYPE;
        TYPE {empty} = EXTENSIBLE SELECT; END_TYPE;
        {r4}
        ENTITY {top};
          {number} : INTEGER; {next} : SET OF {top}; {of_top}
        DERIVE {derived} : INTEGER := {function}(SELF) + {constant};
        INVERSE {users} : SET OF {top} FOR {next};
        WHERE
          {r5}
          {label} : SIZEOF(QUERY({element} <* {next} | ({element}.{number} > {derived}) OR ({element} :=: SELF))) = 0;
          ({number} > 0) AND ({number} < SIZEOF({users}));
        END_ENTITY;
        ENTITY {left} SUBTYPE OF ({top}); {of_left} END_ENTITY;
        ENTITY {right} SUBTYPE OF ({top}); {of_right} END_ENTITY;
        ENTITY {both} SUBTYPE OF ({left}, {right}); END_ENTITY;
        ENTITY {lone}; {of_lone} END_ENTITY;
        {r6}
        FUNCTION {function} ({parameter} : {top}) : INTEGER;
          LOCAL {local} : INTEGER := LENGTH({string}); END_LOCAL;
          REPEAT {element} := 1 TO SIZEOF({parameter}.{next});
            {procedure}({local}, {parameter}.{next}[{element}].{number} * {element});
          END_REPEAT;
          RETURN ({local});
        END_FUNCTION;
        PROCEDURE {procedure} (VAR {local} : INTEGER; {parameter} : INTEGER); {local} := {local} + {parameter}; END_PROCEDURE;
        RULE {rule} FOR ({left}); WHERE {label} : SIZEOF({left}) < {constant}; END_RULE;
        END_SCHEMA;"
    )
}
