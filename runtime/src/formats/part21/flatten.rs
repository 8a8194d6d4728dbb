//! Two things that almost no file has, and that the parser therefore does not look for: the scopes
//! of edition 1, and the print directives `\N\` and `\F\` outside strings (ISO 10303-21, 13).
//! A file that does not parse is read again without them. Its lines keep their numbers.

use crate::formats::notation::part21::parser::comment_end;
use crate::formats::notation::part21::string;

pub(crate) struct Flattened {
    pub text: String,
    pub had_scopes: bool,
}

/// `None` if the text has neither. The instances of a scope come to stand before their owner.
pub(crate) fn flatten(text: &str) -> Option<Flattened> {
    let bytes = text.as_bytes();
    let mut out = String::new();
    let mut owners = Vec::new();
    let mut at = 0;
    let mut copied = 0;
    let mut statement = 0;
    let mut had_scopes = false;
    while at < bytes.len() {
        let rest = &bytes[at..];
        let (left_out, replacement): (_, String) = match rest {
            [b'\\', b'N' | b'F', b'\\', ..] => (at..at + 3, String::new()),
            [b'&', ..] if rest.starts_with(b"&SCOPE") => {
                let owner = statement + text[statement..at].rfind('#')?;
                owners.push(text[owner..at].split_whitespace().collect::<String>());
                had_scopes = true;
                (owner.max(copied)..at + "&SCOPE".len(), String::new())
            }
            [b'E', ..] if rest.starts_with(b"ENDSCOPE") && !owners.is_empty() => {
                (at..after_exports(text, at + "ENDSCOPE".len()), owners.pop()?)
            }
            _ => {
                statement = if rest[0] == b';' { at } else { statement };
                at = match rest {
                    [b'\'', ..] => string::end(bytes, at + 1).map_or(bytes.len(), |end| end + 1),
                    [b'/', b'*', ..] => comment_end(bytes, at + 2).unwrap_or(bytes.len()),
                    _ => at + 1,
                };
                continue;
            }
        };
        out.push_str(&text[copied..left_out.start]);
        out.extend(text[left_out.clone()].matches('\n').chain([replacement.as_str()]));
        at = left_out.end;
        copied = left_out.end;
        statement = if left_out.len() > 3 { at } else { statement };
    }
    (copied > 0).then(|| Flattened { text: out + &text[copied..], had_scopes })
}

/// Past `/#1, #2/`, if that stands at `at`.
fn after_exports(text: &str, at: usize) -> usize {
    let is_listed = |c: char| c.is_ascii_digit() || c.is_whitespace() || matches!(c, '#' | ',');
    let after = text[at..]
        .trim_start()
        .strip_prefix('/')
        .and_then(|list| list.trim_start_matches(is_listed).strip_prefix('/'));
    after.map_or(at, |after| text.len() - after.len())
}

#[cfg(test)]
mod tests {
    fn flat(text: &str) -> Option<String> {
        super::flatten(text).map(|flattened| flattened.text)
    }

    #[test]
    fn scopes_nest_and_lines_stay() {
        let nested = "#1 =\n&SCOPE #2=&SCOPE #3=P();ENDSCOPE Q(#3);ENDSCOPE /#2,\n#3/ R(#2);";
        assert_eq!(flat(nested).unwrap(), "\n  #3=P();#2= Q(#3);\n#1= R(#2);");
    }

    #[test]
    fn strings_and_comments_are_left_alone() {
        assert_eq!(flat(r"#1=P('&SCOPE \N\'); /* \F\ */"), None);
        assert_eq!(flat(r"#1=P(\N\'\N\');").unwrap(), r"#1=P('\N\');");
    }
}
