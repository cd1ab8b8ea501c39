//! Commands as a user would type them.

/// A word for a POSIX shell. zsh would expand one that starts with `=`.
pub fn word(word: &str) -> String {
    let is_plain = word.starts_with(|c| c != '=') && word.chars().all(|c| c.is_alphanumeric() || "-_./=".contains(c));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

/// A program with its arguments, quoted for a shell.
pub fn line_of(program: &str, words: &[String]) -> String {
    Vec::from_iter([program].into_iter().chain(words.iter().map(String::as_str)).map(word)).join(" ")
}

/// This program with these arguments.
pub fn line(words: &[String]) -> String {
    line_of(&crate::host::program_name(), words)
}
