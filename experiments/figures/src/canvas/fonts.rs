//! The glyph of each character. The font is built in, so plots look alike on every computer. The system's fonts are
//! searched only for a character that it lacks.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

use fontdb::{Database, FaceInfo, Style, Weight};
use ttf_parser::{Face, GlyphId};

/// The box that every font has for the characters that it lacks.
const MISSING: GlyphId = GlyphId(0);

pub(super) struct Font {
    pub(super) family: String,
    pub(super) face: Face<'static>,
    /// The place of the face in its file, which may hold several.
    pub(super) index: u32,
}

pub(super) static BUILT_IN: LazyLock<Font> = LazyLock::new(|| Font {
    family: "DejaVu Sans".into(),
    face: Face::parse(dejavu::sans::regular(), 0).expect("the built-in font parses"),
    index: 0,
});

static OF_THE_SYSTEM: LazyLock<Mutex<Fallbacks>> = LazyLock::new(|| {
    let mut installed = Database::new();
    installed.load_system_fonts();
    Mutex::new(Fallbacks::new(installed))
});

impl Font {
    /// Each font is loaded once, so its address tells it from the others.
    pub(super) fn is(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }

    /// A length of its design, in ems.
    pub(super) fn ems(&self, length: impl Into<f64>) -> f64 {
        length.into() / f64::from(self.face.units_per_em())
    }

    /// In ems. A missing character gets the room of a Chinese one, since a viewer of SVG may have it after all.
    pub(super) fn advance(&self, glyph: GlyphId) -> f64 {
        if glyph == MISSING { 1.0 } else { self.ems(self.face.glyph_hor_advance(glyph).unwrap_or(0)) }
    }
}

/// Whether a face has a character as an outline that PDF can embed, and not only as a bitmap.
fn draws(face: &Face, character: char) -> bool {
    let has_outlines = face.tables().glyf.is_some() || face.tables().cff.is_some();
    let is_visible = |glyph| character.is_whitespace() || face.glyph_bounding_box(glyph).is_some();
    has_outlines && face.glyph_index(character).is_some_and(|glyph| glyph != MISSING && is_visible(glyph))
}

struct Fallbacks {
    installed: Database,
    /// The installed faces, those most like the built-in one first.
    candidates: Vec<FaceInfo>,
    loaded: Vec<&'static Font>,
    /// The outcome of each search so far.
    found: HashMap<char, Option<&'static Font>>,
}

impl Fallbacks {
    fn new(installed: Database) -> Self {
        let mut candidates = Vec::from_iter(installed.faces().cloned());
        // macOS has a font that claims every character, and draws a placeholder.
        candidates.retain(|face| !face.post_script_name.contains("LastResort"));
        candidates.sort_by_cached_key(|face| {
            let name = face.post_script_name.clone();
            let boldness = face.weight.0.abs_diff(Weight::NORMAL.0);
            (face.style != Style::Normal, boldness, face.monospaced, !name.contains("Sans"), name)
        });
        Self { installed, candidates, loaded: Vec::new(), found: HashMap::new() }
    }

    /// Loads the first candidate that has the character. It stays for the rest of the process.
    fn load_for(&mut self, character: char) -> Option<&'static Font> {
        let load = |candidate: &FaceInfo| {
            let copy_if_fit =
                |file: &[u8], index| draws(&Face::parse(file, index).ok()?, character).then(|| file.to_vec());
            let file = self.installed.with_face_data(candidate.id, copy_if_fit)??;
            let (family, _language) = candidate.families.first()?.clone();
            Some(Font { family, face: Face::parse(file.leak(), candidate.index).ok()?, index: candidate.index })
        };
        let font = Box::leak(Box::new(self.candidates.iter().find_map(load)?));
        self.loaded.push(font);
        Some(font)
    }

    fn font_for(&mut self, character: char) -> Option<&'static Font> {
        if let Some(&known) = self.found.get(&character) {
            return known;
        }
        let loaded = self.loaded.iter().copied().find(|font| draws(&font.face, character));
        let font = loaded.or_else(|| self.load_for(character));
        self.found.insert(character, font);
        font
    }
}

/// A character that no font has is a box of the built-in one.
pub(super) fn glyph_of(character: char) -> (&'static Font, GlyphId) {
    let within = |font: &'static Font| Some((font, font.face.glyph_index(character)?));
    let of_the_system = || OF_THE_SYSTEM.lock().unwrap_or_else(PoisonError::into_inner).font_for(character);
    within(&BUILT_IN).or_else(|| within(of_the_system()?)).unwrap_or((&BUILT_IN, MISSING))
}

/// Whether any font here has the character.
pub(crate) fn has_glyph(character: char) -> bool {
    glyph_of(character).1 != MISSING
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_installed_font_is_loaded_once_for_what_the_built_in_one_lacks() {
        // Of the DejaVu fonts, only those with serifs have the italic letters of mathematics.
        let [italic_a, italic_b] = ['\u{1d434}', '\u{1d435}'];
        assert!(!draws(&BUILT_IN.face, italic_a));
        let mut installed = Database::new();
        installed.load_font_data(b"no font".into());
        installed.load_font_data(dejavu::sans::regular().into());
        installed.load_font_data(dejavu::serif::regular().into());
        let mut fallbacks = Fallbacks::new(installed);
        let font = fallbacks.font_for(italic_a).unwrap();
        assert_eq!(font.family, "DejaVu Serif");
        assert!(fallbacks.font_for(italic_b).unwrap().is(font));
        assert!(fallbacks.font_for('图').is_none());
    }
}
