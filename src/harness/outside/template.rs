//! A command with placeholders. It is split into words first and never given to a shell, so no
//! value can add a word or a command.

use std::path::Path;

use serde::Deserialize;

#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Template {
    /// At least one.
    words: Vec<String>,
}

impl TryFrom<String> for Template {
    type Error = String;

    fn try_from(command: String) -> Result<Self, String> {
        match shlex::split(&command) {
            Some(words) if words.is_empty() => Err("the command is empty".to_owned()),
            Some(words) => Ok(Self { words }),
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
