//! Any text, as LaTeX that sets it.

use pdmlab_formula::{Script, scripts};

/// A space at which no line ends.
pub(crate) const NO_BREAK: char = '\u{a0}';
const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
const LOWERED: &str = "₀₁₂₃₄₅₆₇₈₉";

/// What every TeX sets as this character. One that pdfTeX would stop at becomes a question mark.
fn escaped(character: char) -> String {
    const MATHEMATICS: [(char, &str); 24] = [
        ('÷', r"\div"),
        ('·', r"\cdot"),
        ('×', r"\times"),
        ('√', r"\surd"),
        ('−', "-"),
        ('≤', r"\le"),
        ('≥', r"\ge"),
        ('<', "<"),
        ('>', ">"),
        ('|', "|"),
        ('⌈', r"\lceil"),
        ('⌉', r"\rceil"),
        ('⌊', r"\lfloor"),
        ('⌋', r"\rfloor"),
        ('ε', r"\varepsilon"),
        ('α', r"\alpha"),
        ('β', r"\beta"),
        ('δ', r"\delta"),
        ('Θ', r"\Theta"),
        ('Ω', r"\Omega"),
        ('→', r"\to"),
        ('…', r"\ldots"),
        ('\\', r"\backslash"),
        ('⅔', "2/3"),
    ];
    match (character, MATHEMATICS.iter().find(|(known, _)| *known == character)) {
        (_, Some((_, command))) => format!("${command}$"),
        ('#' | '$' | '%' | '&' | '_' | '{' | '}', _) => format!("\\{character}"),
        ('^' | '~', _) => format!("\\{character}{{}}"),
        (NO_BREAK, _) => "~".into(),
        _ if character.is_control() || character.is_whitespace() => " ".into(),
        _ if "ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ".contains(character) => "?".into(),
        (' '..='~' | 'À'..='ſ' | '–' | '—' | '‘' | '’' | '“' | '”', _) => character.into(),
        _ => "?".into(),
    }
}

/// Text, with Unicode's small figures and the marked scripts set as scripts.
pub(crate) fn typeset(text: &str) -> String {
    let mut characters = Vec::new();
    for (script, piece) in scripts(text) {
        let piece = Vec::from_iter(piece.chars());
        let among = |small: &str, at: usize| {
            small.chars().position(|c| Some(&c) == piece.get(at)).and_then(|digit| "0123456789−".chars().nth(digit))
        };
        characters.extend(piece.iter().enumerate().map(|(at, &character)| {
            match (among(RAISED, at), among(LOWERED, at)) {
                (Some(digit), _) => (Script::Raised, digit),
                (_, Some(digit)) => (Script::Lowered, digit),
                _ if character == '·' && at > 0 && among(RAISED, at - 1).and(among(RAISED, at + 1)).is_some() => {
                    (Script::Raised, '.')
                }
                _ => (script, character),
            }
        }));
    }
    let run = |run: &[(Script, char)]| {
        let text = String::from_iter(run.iter().map(|&(_, character)| escaped(character))).replace("$$", "${}$");
        match run[0].0 {
            Script::Plain => text,
            Script::Lowered => format!("\\raisebox{{-0.5ex}}{{\\scriptsize {text}}}"),
            Script::Raised => format!("\\raisebox{{0.8ex}}{{\\scriptsize {text}}}"),
        }
    };
    characters.chunk_by(|a, b| a.0 == b.0).map(run).collect()
}

/// Whether a character is set as itself, and not as a question mark.
pub(crate) fn can_typeset(character: char) -> bool {
    character == '?' || RAISED.contains(character) || LOWERED.contains(character) || escaped(character) != "?"
}
