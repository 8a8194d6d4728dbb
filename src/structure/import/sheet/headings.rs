//! Which row is the header, and what each column holds.

use super::grid::{Row, letters};

macro_rules! roles {
    ($($role:ident $name:literal: $headings:literal)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(super) enum Role {
            $($role),*
        }

        /// Each with its name for `--column`, and its headings. One after `|` gives way to those before.
        const ROLES: &[(Role, &str, &str)] = &[$((Role::$role, $name, $headings)),*];
    };
}

roles! {
    Level "level": "уровень ур уровеньвхождения уровеньвложенности level lvl bomlevel indentlevel depth"
    Position "position": "поз позиция noпоз noпозиции номерпозиции pos position itemno itemnumber findno findnumber | item | no noпп пп"
    Parent "parent": "родитель входитв кудавходит входимость обозначениеродителя родительскаясборка parent parentid parentpartnumber parentpartno parentitem parentassembly nextassembly usedin | сборка assembly"
    Designation "designation": "обозначение обозн децимальныйномер обозначениеизделия обозначениедсе номердетали partnumber partno pn designation | id артикул код code number drawingnumber"
    Name "name": "наименование наим название наименованиеизделия наименованиедсе name partname itemname title"
    Description "description": "описание description desc partdescription"
    Version "version": "версия ревизия version revision rev | изм"
    Kind "kind": "вид видизделия kind | тип типизделия type"
    Section "section": "раздел разделспецификации разделсп section"
    Quantity "quantity": "кол колво количество кво колнасборку колвонасборку количествонасборку qty quantity qtyper qtyperassembly | count itemqty"
    Unit "unit": "ед едизм еи единица единицаизмерения единицыизмерения unit units uom um unitofmeasure"
    Source "source": "источник способполучения source makebuy makeorbuy procurementtype"
    Standard "standard": "стандартное isstandard"
    Supplier "supplier": "поставщик supplier vendor"
    Mass "mass": "масса массаед вес mass massofone weight unitweight"
    Format "format": "формат format"
    Zone "zone": "зона zone"
    Note "note": "примечание примечания прим комментарий note notes remark remarks comment comments"
    Relation "relation": "связь relation"
    Ranking "ranking": "приоритет ranking"
    Conditions "conditions": "условияприменения conditions"
    Effectivity "effectivity": "effectivitydata"
    Rationale "rationale": "обоснование rationale"
    Occurrences "occurrences": "вхождения occurrences"
    Instance "instance": "экземпляр instance"
}

/// The headings that the user has given a role, or none.
pub(super) type ColumnChoices = Vec<(Option<Role>, String)>;

/// Only its letters and digits, in lower case.
pub(super) fn normalized(text: &str) -> String {
    text.to_lowercase()
        .replace('ё', "е")
        .replace(['№', '#'], "no")
        .chars()
        .filter(|c| c.is_alphanumeric())
        .collect()
}

pub(super) fn chosen(columns: &[(String, String)]) -> Result<ColumnChoices, String> {
    let role = |name: &str| {
        ROLES.iter().find(|role| role.1 == name).map(|role| Some(role.0)).or((name == "none").then_some(None))
    };
    let unknown = |name| {
        format!(
            "no column has the role `{name}`; the roles are {} and none",
            Vec::from_iter(ROLES.iter().map(|role| role.1)).join(", ")
        )
    };
    columns
        .iter()
        .map(|(name, heading)| {
            Ok((role(&name.to_lowercase()).ok_or_else(|| unknown(name))?, heading.clone()))
        })
        .collect()
}

/// `Масса, кг` and `Mass (kg)` as the heading and its unit.
fn split_unit(heading: &str) -> (&str, &str) {
    heading
        .split_once([',', '(', '['])
        .map_or((heading, ""), |(name, unit)| (name, unit.trim_matches([' ', ')', ']'])))
}

/// The role of a heading, and how weak a claim it has. The user's is the strongest.
fn role_of(heading: &str, chosen: &ColumnChoices) -> Option<(Role, usize)> {
    if let Some(choice) = chosen.iter().find(|choice| {
        choice.1.trim() == heading
            || !normalized(heading).is_empty() && normalized(&choice.1) == normalized(heading)
    }) {
        return Some((choice.0?, 0));
    }
    let rank = |headings: &str, word: &str| {
        headings.split('|').position(|rank| rank.split_whitespace().any(|known| known == word))
    };
    let find = |word: String| ROLES.iter().find_map(|role| Some((role.0, rank(role.2, &word)? + 1)));
    find(normalized(heading)).or_else(|| {
        find(normalized(split_unit(heading).0)).filter(|found| matches!(found.0, Role::Quantity | Role::Mass))
    })
}

pub(super) struct Header {
    /// Its place among the rows.
    pub at: usize,
    pub headings: Vec<(usize, String)>,
    columns: Vec<(Role, usize)>,
}

impl Header {
    /// How many rows it can be down.
    pub const SEARCHED: usize = 50;

    /// How many roles a row has, if it can be the header at all.
    pub fn score(row: &Row, chosen: &ColumnChoices) -> usize {
        let roles = Vec::from_iter(
            row.cells.iter().filter_map(|cell| role_of(cell.1.text(), chosen)).map(|found| found.0),
        );
        let names_items =
            roles.iter().any(|role| matches!(role, Role::Designation | Role::Name | Role::Description));
        if names_items && roles.len() > 1 { roles.len() } else { 0 }
    }

    pub fn find(rows: &[Row], chosen: &ColumnChoices) -> Result<Header, String> {
        let scores = rows
            .iter()
            .take(Header::SEARCHED)
            .enumerate()
            .map(|(at, row)| (Header::score(row, chosen), std::cmp::Reverse(at)));
        let Some((1.., std::cmp::Reverse(at))) = scores.max() else {
            return Err("no row has headings such as Обозначение, Наименование and Кол., or Part Number, Description and Qty; name them with `--column designation=HEADING`".to_owned());
        };
        let headings =
            Vec::from_iter(rows[at].cells.iter().map(|(column, cell)| (*column, cell.text().to_owned())));
        let mut header = Header { at, headings, columns: Vec::new() };
        let number = rows[at].number;
        if let Some((_, missing)) = chosen.iter().find(|choice| {
            header.headings.iter().all(|heading| normalized(&heading.1) != normalized(&choice.1))
        }) {
            return Err(format!("row {number}: no column has the heading «{missing}»"));
        }
        let claims = Vec::from_iter(
            header.headings.iter().filter_map(|(column, heading)| Some((role_of(heading, chosen)?, *column))),
        );
        for &(role, name, _) in ROLES {
            let strongest = claims
                .iter()
                .filter(|claim| claim.0.0 == role)
                .map(|claim| claim.0)
                .min_by_key(|claim| claim.1);
            match Vec::from_iter(
                claims.iter().filter(|claim| Some(claim.0) == strongest).map(|claim| claim.1),
            )[..]
            {
                [] => {}
                [only] => header.columns.push((role, only)),
                [first, second, ..] => {
                    let [first, second] = [first, second].map(|column| header.label(column));
                    return Err(format!(
                        "row {number}, column {second}: column {first} holds the {name} too; choose with `--column {name}=HEADING`, or rename one"
                    ));
                }
            }
        }
        if !header.has(Role::Name) {
            for column in header.columns.iter_mut().filter(|column| column.0 == Role::Description) {
                column.0 = Role::Name;
            }
        }
        Ok(header)
    }

    pub fn column(&self, role: Role) -> Option<usize> {
        self.columns.iter().find(|column| column.0 == role).map(|column| column.1)
    }

    pub fn has(&self, role: Role) -> bool {
        self.column(role).is_some()
    }

    pub fn is_used(&self, column: usize) -> bool {
        self.columns.iter().any(|used| used.1 == column)
    }

    pub fn heading(&self, column: usize) -> Option<&str> {
        self.headings.iter().find(|heading| heading.0 == column).map(|heading| heading.1.as_str())
    }

    /// The unit that a column's heading gives.
    pub fn unit(&self, role: Role) -> &str {
        self.column(role).and_then(|column| self.heading(column)).map_or("", |heading| split_unit(heading).1)
    }

    /// `F (Кол.)`.
    pub fn label(&self, column: usize) -> String {
        self.heading(column)
            .map_or_else(|| letters(column), |heading| format!("{} ({heading})", letters(column)))
    }

    /// A row's cell, or nothing if that has only a dash.
    pub fn text<'r>(&self, row: &'r Row, role: Role) -> &'r str {
        let text = self.column(role).and_then(|column| row.cell(column)).map_or("", |cell| cell.text());
        if text.chars().all(|c| "-–—".contains(c)) { "" } else { text }
    }
}
