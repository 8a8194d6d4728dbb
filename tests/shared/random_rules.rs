//! Seeded schemas whose rules and functions are random, but well typed; and data for them.

use crate::random::Random;

const DECLARATIONS: &str = r"
    TYPE count = INTEGER; END_TYPE;
    TYPE span = REAL; END_TYPE;
    TYPE mode = ENUMERATION OF (low, mid, high); END_TYPE;
    TYPE anything = SELECT (count, span, node); END_TYPE;
    ENTITY node;
      n : OPTIONAL count; r : OPTIONAL span; t : OPTIONAL STRING; m : OPTIONAL mode; f : OPTIONAL LOGICAL;
      next : OPTIONAL node; parts : OPTIONAL LIST OF node; b : OPTIONAL BAG OF INTEGER;
      s : OPTIONAL SET OF INTEGER; l : OPTIONAL LIST [0:3] OF INTEGER; rs : OPTIONAL LIST OF REAL; v : OPTIONAL anything;
    DERIVE ratio : REAL := 6 / n; twin : INTEGER := n;
    INVERSE users : SET OF node FOR next;
    END_ENTITY;
    ENTITY narrow SUBTYPE OF (node); SELF\node.b : OPTIONAL SET OF INTEGER; END_ENTITY;
    PROCEDURE bump (VAR a, c : INTEGER); a := a + 1; c := c * 2; END_PROCEDURE;";

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Integer,
    Real,
    Text,
    Mode,
    Logical,
    Node,
    Nodes,
    Bag,
    Set,
    List,
}

use Type::*;

/// Each with its letter in templates.
const TYPES: [(Type, char); 10] = [
    (Integer, 'I'),
    (Real, 'R'),
    (Text, 'T'),
    (Mode, 'M'),
    (Logical, 'F'),
    (Node, 'N'),
    (Nodes, 'P'),
    (Bag, 'B'),
    (Set, 'S'),
    (List, 'L'),
];

impl Type {
    /// The ways to declare it.
    fn spellings(self) -> &'static [&'static str] {
        match self {
            Integer => &["INTEGER", "INTEGER", "count"],
            Real => &["REAL", "REAL", "span", "NUMBER"],
            Text => &["STRING"],
            Mode => &["mode"],
            Logical => &["LOGICAL", "BOOLEAN"],
            Node => &["node"],
            Nodes => &["LIST OF node", "SET OF node"],
            Bag => &["BAG OF INTEGER"],
            Set => &["SET OF INTEGER"],
            List => &["LIST OF INTEGER", "LIST [0:4] OF count"],
        }
    }

    /// Its expressions that have no parts but `$N`, a node.
    fn leaves(self) -> &'static [&'static str] {
        match self {
            Integer => &["0", "1", "2", "3", "$N.n", "$N.n", "$N.twin", r"$N\node.n", "4611686018427387904"],
            Real => &["0.", "1.5", "2", "$N.r", "$N.r", "$N.ratio", "$N.n", "1.E300"],
            Text => &["'a'", "'b'", "$N.t", "$N.t"],
            Mode => &["low", "high", "$N.m", "$N.m"],
            Logical => &["TRUE", "FALSE", "UNKNOWN", "$N.f", "$N.f"],
            Node => &["$N.next", "$N.parts[1]"],
            Nodes => &["$N.parts", "$N.users", "USEDIN($N, 'RANDOM.NODE.PARTS')", "[$N, $N]"],
            Bag => &["$N.b", "$N.b", "$N.s", "[1, 1, 2]"],
            Set => &["$N.s", "[1, 2]", "[]"],
            List => &["$N.l", "[2, 1, 2]"],
        }
    }

    /// Its other expressions. `$I` is any integer, and so on; `$i` and `$x` are the variables of a query.
    fn operations(self) -> &'static [&'static str] {
        match self {
            Integer => &[
                "($I + $I)",
                "($I - $I)",
                "($I * $I)",
                "($I DIV $I)",
                "($I MOD $I)",
                "(-$I)",
                "ABS($I)",
                "NVL($I, $I)",
                "SIZEOF($B)",
                "SIZEOF($B)",
                "SIZEOF($S)",
                "SIZEOF($P)",
                "HIINDEX($L)",
                "HIBOUND($N.l)",
                "$N.l[$I]",
                "LENGTH($T)",
                "SIZEOF(TYPEOF($I))",
                "SIZEOF(TYPEOF($R))",
                "SIZEOF(TYPEOF($B))",
                "($I ** 2)",
            ],
            Real => &[
                "($R + $R)",
                "($R - $I)",
                "($R * $R)",
                "($R / $R)",
                "($I / $I)",
                "(-$R)",
                "ABS($R)",
                "SQRT($R)",
                "NVL($R, $R)",
                "$N.rs[$I]",
                "($R ** 2)",
            ],
            Text => &["($T + $T)", "NVL($T, $T)"],
            Mode => &["NVL($M, $M)"],
            Logical => &[
                "($I = $I)",
                "($I < $I)",
                "($I >= $I)",
                "($I <> $R)",
                "($R > $R)",
                "($R <= $I)",
                "($R = $R)",
                "($T = $T)",
                "($T < $T)",
                "($M = $M)",
                "($M <> $M)",
                "($M < $M)",
                "($F = $F)",
                "($N :=: $N)",
                "($N :<>: $N)",
                "($N = $N)",
                "($N IN $P)",
                "($I IN $B)",
                "($I IN [1, 2])",
                "($T IN ['a', 'c'])",
                "($M IN [low, mid])",
                "($B = $B)",
                "($N.v = $R)",
                "($F AND $F)",
                "($F AND $F)",
                "($F OR $F)",
                "($F OR $F)",
                "($F XOR $F)",
                "(NOT $F)",
                "{$I <= $I < $I}",
                "{0 < $R <= $R}",
                "EXISTS($I)",
                "EXISTS($N)",
                "EXISTS($P)",
                "EXISTS($F)",
                "ODD($I)",
                "($T LIKE 'a*')",
                "('RANDOM.NARROW' IN TYPEOF($N))",
                "('RANDOM.COUNT' IN TYPEOF($I))",
                "('RANDOM.SPAN' IN TYPEOF($N.v))",
                "(SIZEOF($P) > 0)",
                "(SIZEOF($P) = 0)",
                "(SIZEOF($B * $S) >= 1)",
            ],
            Node => &["$N.next", "$N.parts[$I]", "NVL($N, $N)"],
            Nodes => &["QUERY($x <* $P | $F)", "QUERY($x <* $P | $F)", "($P + $N)"],
            Bag => &["($B + $I)", "($B + $B)", "($B - $I)", "($B * $B)", "QUERY($i <* $B | $F)", "$S"],
            Set => &["($S + $I)", "($S * $S)", "QUERY($i <* $S | $F)"],
            List => &["($L + $I)", "[$I, $I]", "QUERY($i <* $L | $F)"],
        }
    }
}

struct Writer {
    random: Random,
    /// The variables in scope, and whether each can be assigned.
    variables: Vec<(String, Type, bool)>,
    /// The parameters and the result of each function so far.
    functions: Vec<(Vec<Type>, Type)>,
    names: usize,
}

impl Writer {
    fn pick<T: Clone>(&mut self, all: &[T]) -> T {
        all[self.random.below(all.len())].clone()
    }

    fn variable(&mut self, ty: Type, assignable: bool) -> Option<String> {
        let fits = |one: &&(String, Type, bool)| one.1 == ty && (one.2 || !assignable);
        let names: Vec<_> = self.variables.iter().filter(fits).map(|one| one.0.clone()).collect();
        (!names.is_empty()).then(|| self.pick(&names))
    }

    fn new_variable(&mut self, ty: Type, assignable: bool) -> String {
        self.names += 1;
        self.variables.push((format!("v{}", self.names), ty, assignable));
        format!("v{}", self.names)
    }

    fn expression(&mut self, ty: Type, depth: usize) -> String {
        let callable: Vec<_> = (0..self.functions.len()).filter(|&at| self.functions[at].1 == ty).collect();
        let choice = self.random.below(10);
        if (choice < 3 || depth == 0 && (choice < 7 || ty == Node))
            && let Some(name) = self.variable(ty, false)
        {
            name
        } else if depth == 0 || choice == 3 {
            let leaf = self.pick(ty.leaves());
            self.filled(leaf, 0)
        } else if choice < 6 && !callable.is_empty() {
            let function = self.pick(&callable);
            self.call(function, depth - 1)
        } else {
            let operation = self.pick(ty.operations());
            self.filled(operation, depth - 1)
        }
    }

    fn call(&mut self, function: usize, depth: usize) -> String {
        let parameters = self.functions[function].0.clone();
        let arguments: Vec<_> = parameters.into_iter().map(|ty| self.expression(ty, depth)).collect();
        format!("f{function}({})", arguments.join(", "))
    }

    fn filled(&mut self, template: &str, depth: usize) -> String {
        let scope = self.variables.len();
        let mut parts = template.split('$');
        let mut text = parts.next().unwrap().to_owned();
        let mut element = None;
        for part in parts {
            let letter = part.chars().next().unwrap();
            match TYPES.iter().find(|entry| entry.1 == letter) {
                Some(&(ty, _)) => {
                    text += &self.expression(ty, depth);
                    // The variable of a query is in scope once its source has been written.
                    self.variables.extend(element.take());
                }
                None => {
                    text += &self.new_variable(if letter == 'i' { Integer } else { Node }, false);
                    element = self.variables.pop();
                }
            }
            text += &part[1..];
        }
        self.variables.truncate(scope);
        text
    }

    fn statements(&mut self, result: Type, depth: usize) -> String {
        (0..1 + self.random.below(3)).map(|_| self.statement(result, depth)).collect()
    }

    fn statement(&mut self, result: Type, depth: usize) -> String {
        let (_, ty, _) = self.pick(&self.variables.clone());
        let target = self.variable(ty, true);
        match (self.random.below(if depth == 0 { 7 } else { 13 }), target) {
            (0..=2, Some(target)) => format!("{target} := {};", self.expression(ty, 2)),
            (3..=5, Some(target)) => match ty {
                Integer | Real | Bag | Set | List => {
                    format!("{target} := {target} + {};", self.expression(Integer, 1))
                }
                Nodes => format!("{target} := {target} + {};", self.expression(Node, 1)),
                Node => {
                    let change =
                        self.pick(&["@.n := $I;", "@.l := $L;", "@.parts := $P;", "bump(@.n, @.next.n);"]);
                    self.filled(change, 1).replace('@', &target)
                }
                _ => format!("{target} := {};", self.expression(ty, 1)),
            },
            (0..=6, _) => format!(
                "IF {} THEN RETURN ({}); END_IF;",
                self.expression(Logical, 2),
                self.expression(result, 1)
            ),
            (7 | 8, _) => {
                let condition = self.expression(Logical, 2);
                let [then, otherwise] = [(); 2].map(|()| self.statements(result, depth - 1));
                format!("IF {condition} THEN {then} ELSE {otherwise} END_IF;")
            }
            (9, _) => {
                let selector = self.pick(&[(Integer, "1, 2"), (Mode, "low"), (Text, "'a'")]);
                let value = self.expression(selector.0, 1);
                let [then, otherwise] = [(); 2].map(|()| self.statement(result, 0));
                format!("CASE {value} OF {} : {then} OTHERWISE : {otherwise} END_CASE;", selector.1)
            }
            _ => self.repeat(result, depth - 1),
        }
    }

    fn repeat(&mut self, result: Type, depth: usize) -> String {
        let scope = self.variables.len();
        let (source, element) = self.pick(&[(Nodes, Node), (List, Integer), (Set, Integer)]);
        let source = match self.variable(source, false) {
            Some(variable) if self.random.below(2) == 0 => variable,
            _ => self.filled(if element == Node { "$N.parts" } else { "$N.l" }, 0),
        };
        let control = if self.random.below(4) == 0 {
            format!("WHILE {}", self.expression(Logical, 1))
        } else {
            String::new()
        };
        let counter = self.new_variable(Integer, false);
        if self.random.below(4) > 0 {
            self.variables.pop();
        }
        if self.random.below(4) > 0 {
            self.variables.push((format!("{source}[{counter}]"), element, false));
        }
        let body = self.statements(result, depth);
        self.variables.truncate(scope);
        format!("REPEAT {counter} := 1 TO SIZEOF({source}) {control}; {body} END_REPEAT;")
    }

    fn declared(&mut self, ty: Type) -> String {
        let spelling = self.pick(ty.spellings());
        format!("{} : {spelling}", self.new_variable(ty, true))
    }

    fn function(&mut self) -> String {
        self.variables.clear();
        let parameters = vec![Node, self.pick(&TYPES).0, self.pick(&TYPES).0];
        let result =
            self.pick(&[Integer, Integer, Real, Logical, Logical, Text, Mode, Node, Nodes, Bag, List]);
        let declared: Vec<_> = parameters.iter().map(|&ty| self.declared(ty)).collect();
        let mut locals = String::new();
        for ty in [result, parameters[1], self.pick(&TYPES).0] {
            let value = if self.random.below(5) == 0 {
                String::new()
            } else {
                format!(":= {}", self.expression(ty, 1))
            };
            locals += &format!("{} {value};", self.declared(ty));
        }
        let body = self.statements(result, 2);
        let returned = self.expression(result, 1);
        let spelling = self.pick(result.spellings());
        self.functions.push((parameters, result));
        let number = self.functions.len() - 1;
        let declared = declared.join("; ");
        format!(
            "FUNCTION f{number} ({declared}) : {spelling}; LOCAL {locals} END_LOCAL; {body} RETURN ({returned}); END_FUNCTION;\n"
        )
    }

    /// A rule that shows something of what a function returns.
    fn rule_of(&mut self, function: usize) -> String {
        let call = self.call(function, 1);
        let template = match self.functions[function].1 {
            Integer => self.pick(&["@ > 1", "ODD(@)"]),
            Real => "@ > 1.5",
            Text => "@ = 'a'",
            Mode => "@ = low",
            Logical => "@",
            Node => "@.n > 1",
            Nodes | Bag | Set | List => "ODD(SIZEOF(@))",
        };
        template.replace('@', &call)
    }
}

/// The schema `random`, with this many functions and three rules for each.
pub fn schema(seed: u64, functions: usize) -> String {
    let mut writer =
        Writer { random: Random::new(seed), variables: Vec::new(), functions: Vec::new(), names: 0 };
    let algorithms: String = (0..functions).map(|_| writer.function()).collect();
    writer.variables = vec![("SELF".to_owned(), Node, false), ("one".to_owned(), Node, false)];
    let mut rules = String::new();
    for at in 0..functions {
        let [first, second, third] = [writer.rule_of(at), writer.rule_of(at), writer.expression(Logical, 3)];
        rules += &format!("a{at} : {first};\nb{at} : {second};\nc{at} : {third};\n");
    }
    format!(
        "SCHEMA random; {DECLARATIONS}\nENTITY tested SUBTYPE OF (node); one : node; WHERE\n{rules} END_ENTITY;\n{algorithms} END_SCHEMA;"
    )
}

/// Records for such a schema. In damaged data some values are of any type.
pub fn data(seed: u64, is_damaged: bool) -> String {
    const COUNT: usize = 9;
    let random = &mut Random::new(seed);
    let node = |random: &mut Random| format!("#{}", 1 + random.below(COUNT));
    let pick = |random: &mut Random, all: &[&str]| all[random.below(all.len())].to_owned();
    let integer = |random: &mut Random| pick(random, &["0", "1", "1", "2", "3", "-1"]);
    let real = |random: &mut Random| pick(random, &["0.", "1.", "1.5", "2.", "-3.25"]);
    let set = |random: &mut Random| pick(random, &["()", "(1)", "(1,2)", "(3,1,2)"]);
    let mut records = String::new();
    for name in 1..=COUNT {
        let entity = ["TESTED", "NODE", "NARROW"][name % 3];
        let mut values = vec![
            integer(random),
            real(random),
            pick(random, &["'a'", "'b'", "'ab'", "''"]),
            pick(random, &[".LOW.", ".MID.", ".HIGH."]),
            pick(random, &[".T.", ".F.", ".U."]),
            node(random),
            random.list(3, node),
            if entity == "NARROW" { set(random) } else { random.list(3, integer) },
            set(random),
            random.list(3, integer),
            random.list(3, real),
            pick(random, &["COUNT(2)", "SPAN(1.5)", "#1"]),
        ];
        for value in &mut values {
            *value = random.or_unset(&value);
        }
        values.extend((entity == "TESTED").then(|| node(random)));
        for value in &mut values {
            if is_damaged && random.below(5) == 0 {
                let wrong = [
                    "2",
                    "1.5",
                    "'a'",
                    ".LOW.",
                    ".ODD.",
                    ".T.",
                    "#2",
                    "#99",
                    "(1,$,'a')",
                    "(#1,2.)",
                    "((1))",
                    "SPAN(2.)",
                    "*",
                ];
                *value = pick(random, &wrong);
            }
        }
        records += &format!("#{name}={entity}({});\n", values.join(","));
    }
    records
}
