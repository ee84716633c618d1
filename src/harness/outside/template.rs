//! A command with placeholders. It is split into words first and never given to a shell, so no
//! value can add a word or a command.

use std::path::Path;

use serde::Deserialize;

#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Template {
    /// At least one.
    words: Vec<String>,
    text: String,
}

impl TryFrom<String> for Template {
    type Error = String;

    fn try_from(command: String) -> Result<Self, String> {
        match shlex::split(&command) {
            Some(words) if words.is_empty() => Err("the command is empty".to_owned()),
            Some(words) => Ok(Self { words, text: command }),
            None => {
                Err(format!("the command {command:?} ends inside a quotation or after a backslash"))
            }
        }
    }
}

impl Template {
    pub fn program(&self) -> &str {
        &self.words[0]
    }

    /// The command as it was written.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The first thing in it that only a shell would act on.
    pub fn shell_syntax(&self) -> Option<String> {
        let is_name = |name: &str| {
            !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        };
        if self.program().split_once('=').is_some_and(|(name, _)| is_name(name)) {
            return Some(self.program().to_owned());
        }
        let (mut quote, mut is_escaped, mut previous) = (None, false, ' ');
        self.text.chars().find_map(|character| {
            let before = std::mem::replace(&mut previous, character);
            match (quote, character) {
                _ if std::mem::take(&mut is_escaped) => {}
                (Some(open), _) if open == character => quote = None,
                (None | Some('"'), '\\') => is_escaped = true,
                (None, '\'' | '"') => quote = Some(character),
                (None, '>') if before == '2' => return Some("2>".to_owned()),
                (None, '|' | '>' | '<' | '&' | ';' | '$' | '`') => {
                    return Some(character.to_string());
                }
                (None, '~') if before.is_whitespace() => return Some("~".to_owned()),
                _ => {}
            }
            None
        })
    }

    pub fn words(&self) -> &[String] {
        &self.words
    }

    pub fn mentions(&self, name: &str) -> bool {
        let placeholder = format!("{{{name}}}");
        self.words.iter().any(|word| word.contains(&placeholder))
    }

    /// The words, with only `{here}` filled in.
    pub fn words_in(&self, here: &Path) -> Vec<String> {
        self.words.iter().map(|word| word.replace("{here}", &here.display().to_string())).collect()
    }
}

/// Fills in each `{name}` that `value` knows. Other braces stay, since scripts have them too.
pub(super) fn fill<E>(
    word: &str,
    mut value: impl FnMut(&str) -> Result<Option<String>, E>,
) -> Result<String, E> {
    let mut parts = word.split('{');
    let mut filled = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let known = match part.split_once('}') {
            Some((name, rest)) => value(name)?.map(|value| value + rest),
            None => None,
        };
        filled += &known.unwrap_or_else(|| format!("{{{part}"));
    }
    Ok(filled)
}
